"""One test for each misprint and remark: a printed slip fails, and the other form passes."""

import numpy as np
import pytest
from scipy.linalg import expm, logm

from duffing import Oscillator, simulate
from duffing.theory import VolterraSeries, chi1, stationary_density, theta1, theta2
from duffing.theory.density import double_well_density, quadrature

# Nothing is 1 here, so that no misplaced factor can hide.
a, b, c, A = 0.8, -2.0, 1.5, 1.1
OSCILLATOR = Oscillator(a, b, c, A)
SERIES, XI, OMEGA = VolterraSeries(OSCILLATOR), OSCILLATOR.xi, np.sqrt(-2 * b - a * a / 4)
G1 = SERIES.G1
STEP = 0.005
TIMES = np.arange(0, 50, STEP)
FREQUENCIES = np.linspace(-200, 200, 20001)


def decides(truth, right, printed, tolerance):
    """The right form is within the relative tolerance, and the printed one ten times outside."""
    errors = [np.abs(form - truth).max() / np.abs(truth).max() for form in (right, printed)]
    return errors[0] < tolerance and errors[1] > 10 * tolerance


def static_cubic_coefficient():
    """The f^3 term of the root of b x + c x^3 = f near xi."""
    forces = np.linspace(-0.02, 0.02, 9)
    return np.polyfit(forces, [np.roots([c, 0, b, -f]).real.max() for f in forces], 6)[-4]


def misfit(functions, target):
    basis = np.transpose(functions)
    return np.abs(basis @ np.linalg.lstsq(basis, target)[0] - target).max() / target[0]


def test_eq_6_and_19_damping_term_needs_its_dot():
    f = np.sin(TIMES) + 2
    gamma = SERIES.response(f, STEP)[0]
    speed = np.gradient(gamma, STEP)
    rest = np.gradient(speed, STEP) - 2 * b * gamma
    inner = slice(2, -2)
    assert decides(f[inner], (rest + a * speed)[inner], (rest + a * gamma)[inner], 1e-3)


def test_eq_8_is_exact():
    x, v = np.meshgrid(np.linspace(-2, 2, 9), np.linspace(-2, 2, 9))
    h = 1e-4

    def p(x, v):
        return double_well_density(x, XI, OSCILLATOR.sigma) * np.exp(-a * v**2 / A**2)

    def push(v):
        return (a * v + b * x + c * x**3) * p(x, v)

    drift = (v * (p(x + h, v) - p(x - h, v)) - push(v + h) + push(v - h)) / (2 * h)
    diffusion = A**2 / 2 * (p(x, v + h) - 2 * p(x, v) + p(x, v - h)) / h**2
    assert np.abs(drift - diffusion).max() < 1e-5 * np.abs(diffusion).max()


def test_eq_9_divides_by_the_mean_square():
    gamma = simulate(Oscillator(a, -2 * b, 0, A), 5000, 0.5, trajectories=16, seed=0)
    product = np.mean(gamma[:, 1:] * gamma[:, :-1])
    right, printed = product / np.mean(gamma**2), product / np.mean(gamma) ** 2
    assert decides(chi1(OSCILLATOR, 0.5), right, printed, 0.02)


def test_the_moments_that_vanish_are_the_odd_ones():
    x, weights = quadrature(Oscillator(a, -b, c, A))
    assert [weights @ x, weights @ x**3] == pytest.approx([0, 0], abs=1e-14)
    assert min(weights @ x**2, weights @ x**4) > 0.1


def test_eq_25_second_form_needs_the_factor_minus_c():
    printed = G1(0) ** 2 * (G1(0) ** 2 + 6 * XI * SERIES.G2(0, 0))
    assert decides(static_cubic_coefficient(), -c * printed, printed, 1e-5)


def test_eq_26_and_27_exponents_need_one_sign():
    w, t = 1.3, 0.7
    result = G1(w) * np.exp(1j * w * t)
    right, printed = (
        np.trapezoid(SERIES.g1(TIMES) * np.exp(sign * 1j * w * (t - TIMES)), TIMES)
        for sign in (1, -1)
    )
    assert decides(result, right, printed, 1e-4)


def test_eq_30_bracket_has_a_plus():
    right, printed = (-c * G1(0) ** 4 * (1 + sign * 18 * b * G1(0)) for sign in (1, -1))
    assert decides(static_cubic_coefficient(), right, printed, 1e-5)


def test_eq_30_is_not_symmetric_until_averaged():
    def unsymmetric(u, v, w):
        return -c * G1(u + v + w) * G1(u) * G1(v) * G1(w) * (1 + 18 * b * G1(v + w))

    turns = [unsymmetric(*np.roll([0.3, 1.1, -2.0], k)) for k in range(3)]
    assert decides(SERIES.G3(0.3, 1.1, -2.0), np.mean(turns), turns[0], 1e-12)


def test_eq_34_first_factor_depends_on_lambda():
    w = 1.3
    truth = 2 * np.trapezoid(theta2(OSCILLATOR, TIMES) * np.cos(w * TIMES), TIMES)
    factor = -9 * b * c * A**4 / np.pi * abs(G1(w)) ** 2
    right, printed = (
        factor * np.trapezoid(np.abs(G1(first) * G1(w - FREQUENCIES)) ** 2, FREQUENCIES)
        for first in (FREQUENCIES, w)
    )
    assert decides(truth, right, printed, 1e-6)


def test_after_eq_34_the_square_of_A_multiplies():
    integral = np.trapezoid(np.abs(G1(FREQUENCIES)) ** 2, FREQUENCIES) / (2 * np.pi)
    assert decides(-(A**2) / (4 * a * b), A**2 * integral, integral / A**2, 1e-5)


def test_eq_35_second_harmonic_decays_twice_as_fast():
    s = np.arange(-10000, 10001) * STEP
    t = np.arange(0, 8, 0.1)
    target = np.array([chi1(OSCILLATOR, lag - s) @ chi1(OSCILLATOR, s) ** 2 for lag in t]) * STEP
    slow, fast = np.exp(-a * t / 2), np.exp(-a * t)
    first = [fast, slow * np.sin(OMEGA * t), slow * np.cos(OMEGA * t)]
    second = np.array([np.sin(2 * OMEGA * t), np.cos(2 * OMEGA * t)])
    assert misfit([*first, *fast * second], target) < 1e-9
    assert misfit([*first, *slow * second], target) > 1e-3

    # The constants as docs/theory.md gives them.
    k = -2 * b
    D = 3 * k * (2 * a**2 - 9 * k) * (2 * a**2 + k)
    constants = [
        a * k / (OMEGA**2 * (2 * a**2 + k)),
        2 * a**2 * (4 * a**4 - 16 * a**2 * k - 19 * k**2) / (OMEGA * D),
        4 * a * (4 * a**4 - 8 * a**2 * k - 15 * k**2) / D,
        -(a**2) * (4 * a**4 - 16 * a**2 * k + 11 * k**2) / (OMEGA * D),
        a * (a**2 - 2 * k) * (4 * a**4 - 16 * a**2 * k + 3 * k**2) / (2 * OMEGA**2 * D),
    ]
    assert np.dot(constants, [*first, *fast * second]) == pytest.approx(target, abs=1e-9)


def test_after_eq_35_the_exponentials_decay_and_start_at_half_the_damping():
    t = np.array([3, 4]) * 2 * np.pi / OMEGA
    for theta in (theta1, theta2):
        early, late = theta(OSCILLATOR, t)
        assert np.log(late / early) / (t[1] - t[0]) == pytest.approx(-a / 2, rel=0.01)


def test_eq_38_errs_at_the_third_power_of_the_step():
    drift, friction, kick = np.array([[[0, 1], [0, 0]], [[0, 0], [0, -a]], [[0, 0], [2 * b, 0]]])

    def error(h):
        halves = expm(drift * h / 2), expm(friction * h / 2)
        product = halves[0] @ halves[1] @ expm(kick * h) @ halves[1] @ halves[0]
        return np.linalg.norm(logm(product) - (drift + friction + kick) * h)

    assert np.log2(error(0.02) / error(0.01)) == pytest.approx(3, abs=0.01)


def test_eq_31_leaves_out_a_term_of_the_same_order_as_theta2():
    weak = Oscillator(1, -2, 1, 0.02)
    x, weights = quadrature(weak)
    excess = weights @ x**2 - (weights @ np.abs(x)) ** 2 - theta1(weak, 0)
    assert excess / weak.noise_level**2 == pytest.approx(15 / 64, rel=0.01)
    assert theta2(weak, 0) / weak.noise_level**2 == pytest.approx(11 / 64)


def test_coarse_sampling_does_not_bias_the_histogram():
    x = simulate(OSCILLATOR, 50_000, 10, 0.01, trajectories=16, seed=0)
    barrier = np.linspace(-XI / 2, XI / 2, 201)
    expected = np.trapezoid(stationary_density(OSCILLATOR, barrier), barrier)
    assert np.mean(np.abs(x) < XI / 2) == pytest.approx(
        expected, abs=4 * np.sqrt(expected / x.size)
    )


def test_units_cannot_remove_b():
    # The depth of the first trough has no units, so no choice of them could change it.
    troughs = [chi1(Oscillator(1, stiffness, 1, 1), TIMES).min() for stiffness in (-2, -8)]
    assert troughs == pytest.approx([-0.444, -0.673], abs=1e-3)
