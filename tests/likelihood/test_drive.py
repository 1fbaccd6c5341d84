"""Fits with a recorded drive, and their free runs."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import duffing
from duffing import InputError, NotApplicableError
from duffing.inference.likelihood.observations import drive_polynomials
from duffing.simulation import Instrument, Motion, RandomDrive, Sweep, Tone, measure
from likelihood.scenes import WELLS, assert_not_wrong, assert_right, assert_same, message, record

SHAKEN = Motion.odd(0.3, 1, 0.5, 0.02, drive=RandomDrive(0, 0.5, 1), gain=0.7)


def driven(motion, samples, interval, **terms):
    measured = measure(motion, Instrument(noise=0.003, **terms), samples, interval)
    return measured.recorded, measured.drive


@pytest.fixture(scope="module")
def shaken():
    x, u = driven(SHAKEN, 4_000, 0.25)
    return x + 2, u, duffing.fit(x + 2, 0.25, drive=u)


def test_the_drive_is_band_limited_between_its_samples():
    times, shares = np.arange(200.0), np.linspace(0, 1, 9)
    rows = drive_polynomials(times, np.cos(2 * times), times)
    between = np.polynomial.polynomial.polyval(shares, rows.T)
    assert np.abs(between - np.cos(2 * (times[:, None] - 1 + shares)))[30:-30].max() < 1e-3


def test_a_random_drive_gives_the_gain_and_the_rest_of_the_force(shaken):
    assert_right(shaken[2], SHAKEN)
    assert shaken[2].standard_errors["gain"] < 0.01


@pytest.mark.parametrize(
    "motion",
    [
        Motion.odd(0.25, -1, 1, 0.02, drive=Tone(1 / np.pi / 2, 0.4)),
        replace(SHAKEN, drive=Sweep(0.05, 0.4, 1), eta=0.1),
        Motion.odd(1, -1, 1, 0.2, inertial=False, drive=RandomDrive(0, 0.3, 1), gain=-0.5),
    ],
    ids=["chaos", "sweep", "overdamped"],
)
def test_the_record_need_not_be_stationary_nor_whole(motion):
    x, u = driven(motion, 5_000, 0.1)
    x[1000:1003], x[3000:3400] = np.nan, np.nan
    assert_right(duffing.fit(x, 0.1, drive=u, nonlinear_damping=bool(motion.eta)), motion)


@pytest.mark.parametrize(
    "told", [{"sensor": "velocity"}, {"lowpass": ("bessel", 4, 1)}], ids=["sensor", "lowpass"]
)
def test_the_fit_and_the_free_run_pass_through_the_instrument(told):
    x, u = driven(SHAKEN, 3_000, 0.25, **told)
    fit = duffing.fit(x, 0.25, drive=u, search=False, **told)
    assert_right(fit, SHAKEN)
    unexplained = x - driven(replace(SHAKEN, A=0), 3_000, 0.25, **told)[0]
    assert np.std((x - fit.predict(u))[200:]) < 1.2 * unexplained.std()


def test_the_drive_may_explain_everything():
    x, u = driven(replace(SHAKEN, A=0), 4_000, 0.25)
    assert_right(duffing.fit(x, 0.25, drive=u), replace(SHAKEN, A=0))


@pytest.mark.slow
def test_hum_beside_a_drive_gives_true_values_or_is_not_ok():
    x, u = driven(SHAKEN, 4_000, 0.25, lines=[(1.2, 0.05)])
    assert_not_wrong(duffing.fit(x, 0.25, drive=u), SHAKEN)


@pytest.mark.parametrize("strength", [1, 30], ids=["within the record", "far beyond it"])
def test_the_free_run_solves_the_fitted_equation(shaken, strength):
    fit, times = shaken[2], 0.25 * np.arange(300)
    a, b, c, gain, offset = (fit.estimates[name] for name in ("a", "b", "c", "gain", "offset"))

    def drive(t):
        return strength * np.sin(1.3 * t) * (1 - np.exp(-(t**2) / 9))

    def rate(t, z):
        return z[1], gain * drive(t) - a * z[1] - b * z[0] - c * z[0] ** 3

    exact = solve_ivp(rate, (0, times[-1]), (0, 0), t_eval=times, rtol=1e-9, atol=1e-11).y[0]
    assert fit.predict(drive(times)) == pytest.approx(exact + offset, abs=2e-3 * strength)


def test_a_drive_that_throws_the_oscillator_out_of_its_well_has_no_free_run(shaken):
    softening = replace(shaken[2], estimates=shaken[2].estimates | {"c": -0.05})
    assert np.isfinite(softening.predict(np.full(200, 0.5))).all()
    with pytest.raises(NotApplicableError, match="does not keep the motion bounded"):
        softening.predict(np.full(200, 5.0))


def test_what_cannot_be_predicted_is_named(shaken):
    with pytest.raises(InputError, match="one piece with no missing value"):
        shaken[2].predict([0, np.nan, 1, 2])
    with pytest.raises(NotApplicableError, match="had no drive"):
        duffing.fit(np.ones(100), 1).predict(np.zeros(9))


def test_the_drives_units_do_not_matter(shaken):
    x, u, fit = shaken
    moved = duffing.fit(1e-6 * x, 0.25e-3, drive=50 * u)
    assert_same(moved, fit, length=1e-6, time=1e-3, drive=50)


def test_repeating_a_record_does_not_shrink_its_errors(shaken):
    """A misfit that the drive causes comes back in each period, and is no new evidence."""
    x, u, _ = shaken
    once = duffing.fit(x, 0.25, drive=u, degree=1, search=False)
    often = duffing.fit(np.tile(x, 9), 0.25, drive=np.tile(u, 9), degree=1, search=False)
    # Independent records would give a third.
    assert often.standard_errors["b"] > 0.7 * once.standard_errors["b"]


def test_a_tone_that_moves_the_oscillator_names_the_flag():
    x = record(replace(WELLS, drive=Tone(0.3, 0.4)), 15_000, 0.2)
    assert "--drive" in message(duffing.fit(x, 0.2), "periodic_force")
