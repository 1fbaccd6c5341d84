"""The filter against exact results: Kalman's for a linear force, and quadrature for any other."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import lsq_linear

from duffing import Oscillator, simulate
from duffing.inference.likelihood.blocks.highpass import Highpass
from duffing.inference.likelihood.blocks.oscillator import Drive, Inertial, Overdamped
from duffing.inference.likelihood.blocks.shutter import Shutter
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.kernels.moments import _inertial_rates, _overdamped_rates
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, Model
from duffing.inference.likelihood.observations import drive_polynomials
from duffing.inference.likelihood.parametrisation import Parametrisation
from duffing.inference.likelihood.scoring import bounded_step, invert
from likelihood.scenes import WELLS, observations, record

INERTIAL = Model(Inertial())


def theta(b, c, a, A, noise):
    return np.array([np.log(a), np.log(A), noise**2, 0, b, 0, c])


def kalman_log_likelihood(y, steps, drift, A, noise):
    """For a linear system, with its exact transition, given the first sample."""
    variance = A**2 / (2 * np.prod(-drift[-1]))
    stationary = np.diag([variance, -drift[-1, 0] * variance][: len(drift)])
    mean, covariance, total = np.zeros(len(drift)), stationary, 0.0
    for i, value in enumerate(y):
        if i:
            move = expm(drift * steps[i])
            mean, covariance = move @ mean, stationary + move @ (covariance - stationary) @ move.T
        error, spread = value - mean[0], covariance[0, 0] + noise**2
        total -= 0.5 * (error**2 / spread + np.log(spread)) if i else 0
        gain = covariance[0] / spread
        mean, covariance = mean + gain * error, covariance - np.outer(gain, gain) * spread
    return total


@pytest.mark.parametrize("inertial", [True, False])
@pytest.mark.parametrize("noise", [0.0, 0.2])
def test_a_linear_force_gives_kalmans_likelihood(inertial, noise):
    rng = np.random.default_rng(1)
    y, steps = 0.05 * rng.normal(size=60).cumsum(), rng.uniform(0.1, 0.4, 60)
    a, b, A = 0.7 if inertial else 1.0, 2.0, 1.1
    drift = np.array([[0, 1], [-b, -a]]) if inertial else np.array([[-b]])
    model = Model(Inertial(1) if inertial else Overdamped(1))
    point = theta(b, 0, a, A, noise)[: model.size]
    ours = Filter(observations(y, steps.cumsum())).evaluate(model, point, least_substeps=400)
    expected = kalman_log_likelihood(y, steps, drift, A, noise)
    assert ours.log_likelihood == pytest.approx(expected, abs=1e-6)


def rates_by_quadrature(force, friction, push, A, skewness, inertial):
    """Ito's formula for the mean and the central moments, under a Gram-Charlier density.

    Its fourth and fifth cumulants vanish, and a cubic force reaches no higher.
    """
    nodes, weights = np.polynomial.hermite_e.hermegauss(10)
    one, other = (weights * (1 + s * (nodes**3 - 3 * nodes) / 6) / weights.sum() for s in skewness)
    weights, z = np.outer(one, other).ravel(), np.reshape(np.meshgrid(nodes, nodes), (2, -1))
    dx, dv = np.array([[0.4, 0.2], [-0.3 * inertial, 0.5 * inertial]]) @ z
    x, v = 0.7 + dx, -0.4 * inertial + dv
    pull = push - np.polyval(force[::-1], x) - np.polyval(friction[::-1], x) * v
    fx, fv = (v, pull) if inertial else (pull, v)

    def mean(i, j, factor=1.0):
        return weights @ (dx**i * dv**j * factor) if min(i, j) >= 0 else 0.0

    state, rates = [weights @ x, weights @ v], [weights @ fx, weights @ fv]
    for i, j in [(order - j, j) for order in (2, 3) for j in range(order + 1)]:
        state.append(mean(i, j))
        drift = i * mean(i - 1, j, fx - rates[0]) + j * mean(i, j - 1, fv - rates[1])
        spread = j * (j - 1) * mean(i, j - 2) if inertial else i * (i - 1) * mean(i - 2, j)
        rates.append(drift + A**2 / 2 * spread)
    return tuple(state), rates


@pytest.mark.parametrize(("inertial", "damped"), [(True, True), (True, False), (False, False)])
@pytest.mark.parametrize(("degree", "skewness"), [(3, (0.5, -0.3)), (9, (0, 0))])
def test_the_moment_equations_are_itos(inertial, damped, degree, skewness):
    force = np.random.default_rng(0).normal(size=degree + 1)
    friction, gain, drive, A = [0.6, 0.3 * damped, 0.8 * damped], 1.5, 0.4, 1.1
    state, expected = rates_by_quadrature(force, friction, gain * drive, A, skewness, inertial)
    law = np.zeros(lanes.LAW_ROWS)
    law[: degree + 1], law[lanes.INTENSITY], law[lanes.GAIN] = force, A**2, gain
    law[[lanes.DAMPING, lanes.FRICTION_SLOPE, lanes.FRICTION_CURVATURE]] = friction
    rates = _inertial_rates if inertial else _overdamped_rates
    used, unused = (range(9), (0.0,) * 7) if inertial else ((0, 2, 5), (0.0,) * 2)
    state = (*(state[k] for k in used), *unused)
    found = rates.py_func(state, tuple(law), drive, (inertial, degree, damped, 1.0))
    assert found[: len(used)] == pytest.approx([expected[k] for k in used], abs=1e-10)


@pytest.mark.parametrize("drive", [0.0, 0.1])
def test_an_exposure_follows_a_force_that_is_steady_within_a_sample(drive):
    """With R = 1 and no random force, the innovations are the errors of a free run."""
    model, times = (
        Model(Overdamped(), (Shutter({"time": 1.0}), Drive({"gain": drive}))),
        np.arange(300.0),
    )

    def rate(t, z):
        return 0.2 + drive * np.cos(0.05 * t) - 0.1 * z[0] - 0.1 * z[0] ** 3, z[0]

    light = solve_ivp(rate, (-1, 299), (0, 0), t_eval=np.arange(-1, 300), rtol=1e-10, atol=1e-12).y[
        1
    ]
    data = observations(np.diff(light), times)
    data = replace(data, drive=drive_polynomials(times, np.cos(0.05 * times), times))
    found = Filter(data).evaluate(model, np.array([0, -12, 1, -0.2, 0.1, 0, 0.1]), least_substeps=8)
    # The force is taken at mid-step, so its slope moves the exposure's mean by a twelfth of itself.
    assert np.abs(found.innovations[100:]).max() < 0.1 * 0.05 / 12


def test_third_cumulants_remove_the_gaussian_closures_bias():
    x = simulate(Oscillator(1, -2, 1, 1.1), 1e5, 0.5, seed=3)[0]
    x += 0.3 * np.random.default_rng(3).normal(size=x.size)
    data = observations(x, np.arange(x.size), correlation_time=1.0)

    def bias_in_a_and_A(skewed):
        at_truth = Filter(data, skewed).evaluate(
            INERTIAL, theta(-0.5, 0.25, 0.5, 1.1 / 8**0.5, 0.3)
        )
        covariance = invert(at_truth.information)
        return (covariance @ at_truth.score)[[LOG_DAMPING, LOG_AMPLITUDE]], np.sqrt(
            np.diag(covariance)
        )[[LOG_DAMPING, LOG_AMPLITUDE]]

    (skewed, errors), (normal, _) = bias_in_a_and_A(True), bias_in_a_and_A(False)
    assert np.all(np.abs(skewed) < 0.015 + 3 * errors)
    assert np.all(normal - skewed > 0.07)


def test_without_measurement_noise_it_does_not_break_down_behind_a_block():
    x, times = record(WELLS, 15_000, 0.2, highpass=0.005), np.arange(15_000.0)
    data = replace(observations(x, times, 5.0), positions=record(WELLS, 15_000, 0.2))
    truth = np.append(theta(-0.08, 0.04, 0.2, 1.1 * 0.2**1.5, 0), [np.log(0.001), 0])
    assert Filter(data).evaluate(INERTIAL.plus(Highpass()), truth).breakdowns == 0


@pytest.mark.parametrize(("shape", "anchor"), [("general", 0), ("centred", 0.3), ("well", 2.3)])
def test_each_parametrisation_holds_a_shifted_double_well(shape, anchor):
    force = np.polynomial.Polynomial([0, -2, 0, 0.5])(np.polynomial.Polynomial([-0.3, 1]))
    model = np.array([0.2, -0.1, 0.01, *force.coef])
    family = Parametrisation(INERTIAL, shape, pivot=0.7)
    assert family.theta(family.point(model, anchor)) == pytest.approx(model)


def test_bounded_steps_agree_with_scipy():
    rng = np.random.default_rng(4)
    for _ in range(50):
        design, target = rng.normal(size=(9, 6)), 3 * rng.normal(size=9)
        least, most = -rng.random(6) * (rng.random(6) < 0.8), rng.random(6)
        expected = lsq_linear(design, target, (least, most), method="bvls").x
        step = bounded_step(design.T @ target, design.T @ design, least, most)
        assert step == pytest.approx(expected, abs=1e-8)
