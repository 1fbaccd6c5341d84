"""The limit cycle of a self-driven oscillator, x'' + (a + eta x^2) x' + G(x) = 0 with a < 0."""

import math

import numpy as np
from scipy.optimize import brentq

from duffing.jit import inline, kernel
from duffing.model import Floats

_STEPS = 300  # In the fastest time scale, for a relative error under 1e-9.


def limit_cycle(force: Floats, a: float, eta: float) -> dict[str, float]:
    """Half its range, and its frequency in cycles. Nothing, if no cycle surrounds x = 0."""
    if not a < 0 < eta:
        return {}
    guess = 2 * math.sqrt(-a / eta)  # Exact for a harmonic cycle.
    slope = np.abs(force[1:] * np.arange(1, force.size) * (2 * guess) ** np.arange(force.size - 1))
    h = 1 / (_STEPS * max(math.sqrt(slope.sum()), -a))
    try:
        top = brentq(
            lambda x: _swing(force, a, eta, x, h)[0] - x, 0.7 * guess, 2 * guess, rtol=1e-11
        )
    except ValueError:
        return {}
    _, bottom, period = _swing(force, a, eta, top, h)
    return (
        {"cycle_amplitude": (top - bottom) / 2, "cycle_frequency": 1 / period} if period > 0 else {}
    )


@inline
def _rate(force: Floats, a: float, eta: float, z: complex) -> complex:
    """Of x + i v."""
    restoring = 0.0
    for coefficient in force[::-1]:
        restoring = restoring * z.real + coefficient
    return complex(z.imag, -restoring - (a + eta * z.real**2) * z.imag)


@kernel
def _swing(force: Floats, a: float, eta: float, top: float, h: float) -> tuple[float, float, float]:
    """From rest at `top` to the next top: that, the bottom on the way, and the time."""
    z, bottom = complex(top), math.nan
    for count in range(10_000 * _STEPS):
        k1 = _rate(force, a, eta, z)
        k2 = _rate(force, a, eta, z + h / 2 * k1)
        k3 = _rate(force, a, eta, z + h / 2 * k2)
        before, z = z, z + h / 6 * (k1 + 2 * k2 + 2 * k3 + _rate(force, a, eta, z + h * k3))
        if before.imag * z.imag < 0:
            share = before.imag / (before.imag - z.imag)
            turn = before.real + before.imag * share * h / 2
            if z.imag < 0:
                return turn, bottom, (count + share) * h
            bottom = turn
    return 0.0, math.nan, math.nan
