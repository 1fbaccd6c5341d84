"""Forces of other degrees than 3, and records that stay in one well."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

import duffing
from duffing import InputError
from duffing.simulation.motion import Motion
from likelihood.scenes import TRAP, WELLS, assert_right, fitted, record, verdicts

THREE_WELLS = Motion.odd(1, 2, -2.5, 1.1, c5=0.5)


@pytest.mark.parametrize("inertial", [True, False])
def test_a_quintic_force_is_suggested_and_then_recovered(inertial):
    motion, dt = replace(THREE_WELLS, inertial=inertial), 0.2 if inertial else 0.02
    x = record(motion, 15_000, dt, noise=0.01)
    told = {"dt": dt, "model": "inertial" if inertial else "overdamped"}
    assert "--degree 5" in repr(duffing.fit(x, search=False, **told))
    fit = duffing.fit(x, degree=5, **told)
    assert_right(fit, motion)
    # The force is x (x^2 - 1)(x^2 - 4) / 2.
    for name, well in (("well_left", -2), ("well_right", 2), ("well_3", 0)):
        assert abs(fit.derived[name] - well) < 4 * fit.derived_errors[name]
    barrier = (11 / 24 + 2 / 3) / motion.noise_level  # U(1) - U(2)
    error = fit.derived_errors["barrier_over_noise"]
    assert fit.derived["barrier_over_noise"] == pytest.approx(barrier, abs=4 * error)


def test_a_needless_power_is_named_and_a_tilt_frees_the_even_ones():
    x = record(WELLS, 15_000, 0.2)
    assert verdicts(duffing.fit(x, dt=0.2, degree=5))["lower_degree"] == "ok"
    assert {"c4", "c5", "tilt"} <= set(duffing.fit(x, dt=0.2, degree=5, tilt=True).estimates)


def test_a_harmonic_trap_agrees_with_the_autoregression():
    """Without noise, least squares of each sample on the last is the maximum of the likelihood."""
    kept = np.exp(-0.1)
    x = lfilter([1], [1, -kept], np.random.default_rng(0).normal(size=50_000))
    fit = duffing.fit(x, dt=0.1, degree=1, model="overdamped", exposure=0)
    rate = -np.log(np.polyfit(x[:-1], x[1:], 1)[0]) / 0.1
    least = np.sqrt((1 - kept**2) / x.size) / (0.1 * kept)
    assert list(fit.estimates) == ["b_over_a", "A_over_a", "offset", "noise"]
    assert fit.estimates["b_over_a"] == pytest.approx(rate, abs=least)
    assert fit.standard_errors["b_over_a"] == pytest.approx(least, rel=0.2)


def test_a_stiffness_that_a_needless_cubic_term_leaves_open_is_not_ok():
    x = record(TRAP, 1_500, 0.1, noise=0.03)
    assert verdicts(duffing.fit(x, 0.1))["imprecise"] == "doubtful"
    assert_right(duffing.fit(x, 0.1, degree=1), TRAP)


def test_a_trap_is_ok_and_shows_one_well():
    fit = fitted(TRAP, 6_000, 0.1, noise=0.03)
    assert_right(fit, TRAP)
    assert "well" in fit.derived
    assert "well_left" not in fit.derived


def test_a_slight_skew_makes_no_second_well():
    x = record(TRAP, 100_000, 0.1)
    fit = duffing.fit(x + 0.01 * x**2, dt=0.1, model="overdamped")
    assert (fit.verdict, "well_left" in fit.derived) == ("ok", False)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"degree": 4}, "degree must be one of"),
        ({"degree": 1, "tilt": True}, "only moves the well"),
        ({"exposure": 0.2}, "between 0 and the interval, 0.1"),
        ({"exposure": -0.01}, "between 0 and the interval"),
        ({"band": 3}, "two frequencies"),
        ({"band": (2, 1)}, "must rise"),
        ({"band": (6, 7)}, "above half the sampling rate, 5"),
        ({"method": "volterra", "degree": 5}, "need the likelihood method"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        duffing.fit(np.arange(100.0), dt=0.1, **options)
