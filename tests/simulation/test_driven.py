"""Nonlinear damping, drives and ring-downs, against closed forms and SciPy's integrator."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from duffing import InputError
from duffing.simulation import Instrument, Motion, RandomDrive, Sweep, Tone, measure


@pytest.mark.parametrize(("a", "eta"), [(0.1, 0), (0.1, 0.5), (-3, 3)])
@pytest.mark.parametrize("sweep", [None, Sweep(0.1, 0.4, 0.5)])
def test_a_ring_down_follows_the_equation(a, eta, sweep):
    def slope(t, state):
        x, v = state
        u = 0.5 * math.cos(math.tau * (0.1 * t + 0.3 * t * t / 20)) if sweep else 0
        return v, 0.2 + 1.5 * u - (a + eta * x * x) * v - x - 0.3 * x**3

    times = 0.1 * np.arange(100)
    exact = solve_ivp(slope, (0, 10), (1.8, 0), t_eval=times, rtol=1e-8, atol=1e-10).y
    motion = Motion.odd(a, 1, 0.3, 0, tilt=0.2, eta=eta, drive=sweep, gain=1.5, released_at=1.8)
    v, x = measure(motion, Instrument(sensor="velocity"), 100, 0.1)
    assert np.array([x, v]) == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(("mu", "amplitude", "period"), [(0.01, 2, 6.2832), (5, 2.0215, 11.612)])
def test_van_der_pol_starts_on_its_cycle(mu, amplitude, period):
    x = measure(Motion.odd(-mu, 1, 0, 0, eta=mu), Instrument(), 1500, 0.02).path
    rises = np.flatnonzero((x[:-1] < 0) & (x[1:] >= 0))
    crossings = 0.02 * (rises - x[rises] / (x[rises + 1] - x[rises]))
    assert (x.max(), np.diff(crossings).mean()) == pytest.approx((amplitude, period), rel=3e-4)


def test_nonlinear_friction_takes_the_power_that_noise_gives():
    motion = Motion.odd(0.1, -2, 1, 1.1, eta=0.6)
    v, x = measure(motion, Instrument(sensor="velocity"), 40_000, 0.2)
    power = ((0.1 + 0.6 * x * x) * v * v).reshape(40, -1).mean(axis=1)
    assert power.mean() == pytest.approx(1.1**2 / 2, abs=4 * power.std() / 40**0.5)


def test_a_random_drive_fills_its_band_and_moves_x_by_the_transfer_function():
    motion = Motion.odd(0.5, 4, 0, 0, drive=RandomDrive(0.2, 1.2, 3), gain=2)
    made = measure(motion, Instrument(), 8000, 0.2, seed=1)
    # The band holds 1600 independent complex amplitudes.
    assert made.drive.var() == pytest.approx(9, rel=4 / 1600**0.5)
    u, x = np.fft.rfft(np.hanning(8000) * [made.drive, made.path])
    f = np.fft.rfftfreq(8000, 0.2)
    assert abs(u[(f < 0.19) | (f > 1.21)]).max() < 1e-3 * abs(u).max()
    expected = 2 * u / (4 + 0.5j * math.tau * f - (math.tau * f) ** 2)
    assert np.linalg.norm(x - expected) < 0.02 * np.linalg.norm(x)


def test_noise_and_drive_add_up_in_a_linear_oscillator():
    def path(A, gain):
        motion = Motion.odd(1, 1, 0, A, drive=Tone(0.1, 1), gain=gain)
        return measure(motion, Instrument(), 100, 0.1, seed=3).path

    alone = measure(Motion.odd(1, 1, 0, 0.7), Instrument(), 100, 0.1, seed=3).path
    assert path(0.7, 2) == pytest.approx(alone + 2 * path(0, 1), abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_units_do_not_matter(seed):
    length, time = 10.0 ** np.random.default_rng(seed).uniform([-10, -7], [3, 3])

    def path(L, T):
        drive, eta = Tone(0.2 / T, 1), 0.4 / T / L**2
        more = {"eta": eta, "drive": drive, "gain": L / T**2, "correlation_time": 0.1 * T}
        motion = Motion.odd(1 / T, 1 / T**2, 0.2 / (L * T) ** 2, 0.3 * L / T**1.5, **more)
        return measure(motion, Instrument(), 50, 0.05 * T).path / L

    assert path(length, time) == pytest.approx(path(1, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Motion.odd(-1, 1, 0, 1), "unless there is an eta"),
        (lambda: Motion.odd(1, 1, 0, 0), "A must be positive"),
        (lambda: Motion.odd(1, 1, 0, 1, eta=-1), "eta must not be negative"),
        (lambda: Motion.odd(1, 1, 0, 1, eta=1, inertial=False), "needs inertial"),
        (lambda: Motion.odd(1, 1, 0, 1, drive=(1, 1)), "Tone, Sweep or RandomDrive"),
        (lambda: RandomDrive(2, 1, 1), "must rise"),
        (lambda: measure(Motion((0, 1), 1, drive=Tone(5, 1)), Instrument(), 9, 0.1), "half the"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
