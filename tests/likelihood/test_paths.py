"""The model's own paths, which measure the filter's bias and draw the sheet."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from duffing.inference.likelihood import paths
from duffing.inference.likelihood.blocks.oscillator import (
    Drive,
    Inertial,
    NonlinearDamping,
    Overdamped,
)
from duffing.inference.likelihood.model import Model
from duffing.inference.likelihood.observations import drive_polynomials
from likelihood.scenes import observations
from likelihood.test_linear import CENTRE, SETUPS, built, exact_covariance

LIKE = observations(np.random.default_rng(0).normal(size=2000), np.arange(2000.0))


def test_a_path_without_noise_converges_in_second_order(monkeypatch):
    blocks = Drive({"gain": 0.1}), NonlinearDamping({"slope": 0.05, "eta": 0.1})
    model, theta = Model(Inertial(), blocks), np.array([np.log(0.3), 0, 0, 0, -0.1, 0, 0.1])
    times = np.arange(40.0)

    def rate(t, z):
        x, v = z
        return v, 0.1 * (np.cos(0.5 * t) + x - x**3) - (0.3 + 0.05 * x + 0.1 * (x * x - 1)) * v

    exact = solve_ivp(rate, (0, 39), (1.5, 0), t_eval=times[1:], rtol=1e-10, atol=1e-12).y[0]
    drive, errors = drive_polynomials(times, np.cos(0.5 * times), times)[1:], []
    for finer in (8, 16, 32):
        monkeypatch.setattr(paths, "_FINER_WITHOUT_NOISE", finer)
        path = paths.sample_path(LIKE, model, theta, drive, None, 1.5)
        errors.append(np.abs(path.samples - exact).max())
    assert np.log2(errors[:-1]) - np.log2(errors[1:]) == pytest.approx([2, 2], abs=0.1)


@pytest.mark.parametrize("setup", [SETUPS[1], SETUPS[6], SETUPS[8]], ids=str)
def test_a_linear_path_has_the_exact_covariance(setup):
    size, lags = 40_000, np.arange(4)
    y = paths.sample_path(LIKE, *built(*setup), np.zeros((size, 0)), np.random.default_rng(1))[0]
    y -= CENTRE
    exact = exact_covariance(*setup, np.arange(300.0))
    # Half the squared increments, which the slow baseline leaves alone.
    for lag in lags[1:]:
        blocks = (np.square(y - np.roll(y, lag)) / 2).reshape(100, -1).mean(axis=1)
        assert abs(blocks.mean() - exact[0] + exact[lag]) < 4 * blocks.std() / 10


@pytest.mark.slow
def test_the_steps_leave_the_virial_right_to_a_thousandth(monkeypatch):
    """In equilibrium the mean of x G(x) is the noise level. Overdamped wells are the hardest case.

    The error is measured with long steps, and its second order carries it to `_FINER`.
    """
    model, theta = Model(Overdamped()), np.array([0, np.log(0.4), 0, 0, -0.2, 0, 0.2])
    size, finer, errors, chance = 16_000_000, paths._FINER, [], []
    monkeypatch.setattr(paths, "substeps_for", lambda *_: 1)
    like = replace(LIKE, values=0.9 * LIKE.values)
    for count in (2, 4):
        monkeypatch.setattr(paths, "_FINER", count)
        x = paths.sample_path(
            like, model, theta, np.zeros((size, 0)), np.random.default_rng(count)
        )[0]
        blocks = (0.2 * x * x * (x * x - 1) / 0.08 - 1).reshape(400, -1).mean(axis=1)
        errors.append(abs(blocks.mean()))
        chance.append(blocks.std() / 20)
    monkeypatch.undo()
    assert errors[0] > 10 * chance[0]
    assert errors[1] < errors[0] / 4 + 3 * chance[1]
    assert errors[0] * (2 / finer / paths.substeps_for(like, model, theta)) ** 2 < 1e-3
