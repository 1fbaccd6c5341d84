"""The finely stepped path of a `Motion`, block after block."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duffing.errors import InputError
from duffing.jit import inline, kernel
from duffing.model import Floats
from duffing.simulation.drives import Signal
from duffing.simulation.filters import Relaxation
from duffing.simulation.motion import Motion

_BLOCK = 2**16  # steps that are held at once


class _Dynamics(NamedTuple):
    inertial: bool
    step: float
    decay: float
    gain: float
    kick: float
    low: float
    high: float
    eta: float


def fine_path(
    motion: Motion,
    start: tuple[float, float],
    step: float,
    steps: range,
    drive: Signal | None,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """Rows of x and v at the end of each step. Step number n begins at the time n `step`."""
    force, state = np.array(motion.force[::-1]), np.array(start)
    colour = Relaxation(step / motion.correlation_time) if motion.correlation_time else None
    # A drive may act alone, so it cannot be measured in units of A.
    dynamics = _dynamics(motion, step, 1.0 if drive else motion.A)
    first = steps.start
    while first < steps.stop:
        held = motion.released_at is not None and first < 0
        count = min(_BLOCK, (min(steps.stop, 0) if held else steps.stop) - first)
        pushes = rng.standard_normal(count)
        if colour:
            pushes = colour(pushes)
        if drive:
            u = drive(step * (first + 0.5 + np.arange(count)))
            pushes = motion.A * pushes + motion.gain * math.sqrt(step) * u
        yield state[:, None].repeat(count, 1) if held else _advance(force, dynamics, state, pushes)
        if not np.isfinite(state).all():
            raise InputError("the path diverged: the force is too steep to be simulated")
        first += count


def _dynamics(motion: Motion, step: float, amplitude: float) -> _Dynamics:
    decay = math.exp(-motion.a * step)
    gain = math.sqrt(decay) if motion.inertial else 1 / motion.a
    kick = gain * amplitude * math.sqrt(step)
    low, high = map(float, motion.walls)
    return _Dynamics(bool(motion.inertial), step, decay, gain * step, kick, low, high, motion.eta)


@kernel(fastmath={"contract"})
def _advance(force: Floats, k: _Dynamics, state: Floats, pushes: Floats) -> Floats:
    x, v = state[0], state[1]
    path = np.empty((2, pushes.size))
    for i, z in enumerate(pushes):
        if k.eta:  # The splitting below, with half of the further friction on each side.
            x += 0.5 * k.step * v
            kept = math.exp(-0.5 * k.step * k.eta * x * x)
            v = kept * (k.decay * kept * v + k.kick * z - k.gain * _horner(force, x))
            x += 0.5 * k.step * v
        elif k.inertial:  # The paper's splitting.
            x += 0.5 * k.step * v
            v = (k.decay * v + k.kick * z) - k.gain * _horner(force, x)
            x += 0.5 * k.step * v
        else:  # Heun's method.
            pushed = x + k.kick * z
            guess = pushed - k.gain * _horner(force, x)
            x = 0.5 * (pushed + guess) - 0.5 * k.gain * _horner(force, guess)
        if x < k.low or x > k.high:
            mirrored = 2 * (k.low if x < k.low else k.high) - x
            x, v = min(max(mirrored, k.low), k.high), -v
        path[0, i], path[1, i] = x, v
    state[0], state[1] = x, v
    return path


@inline(fastmath={"contract"})
def _horner(coefficients: Floats, x: float) -> float:
    value = coefficients[0]
    for index in range(1, coefficients.size):
        value = value * x + coefficients[index]
    return value
