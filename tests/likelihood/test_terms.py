"""The search for what an instrument did, on recordings from code that the filter does not share."""

import json
import re

import numpy as np
import pytest

import duffing
from duffing import Fit
from duffing.inference.likelihood.screening import Screen
from duffing.simulation.instrument import Instrument
from duffing.simulation.measurement import measure
from duffing.simulation.motion import Motion
from duffing.studies.validation.recordings.catalogue import series
from duffing.studies.validation.recordings.systems import resonator
from likelihood.scenes import (
    MASSLESS_WELLS,
    TRAP,
    WELLS,
    assert_right,
    assert_term,
    fitted,
    kinds,
    message,
    record,
    verdicts,
)

RINGING = resonator(1, 50, 0.7, 0)
HARMONIC = {"degree": 1}


def test_clean_data_get_no_term_and_the_same_numbers_as_without_the_search():
    x = record(WELLS, 20_000, 0.2, noise=0.03)
    fit = duffing.fit(x, dt=0.2)
    assert (fit.instrument, fit.estimates) == ([], duffing.fit(x, dt=0.2, search=False).estimates)


def test_an_exposure_is_used_if_stated_and_else_its_shift_is_given():
    x = record(WELLS, 40_000, 0.2, exposure=0.2, noise=0.03)
    stated, assumed = duffing.fit(x, dt=0.2, exposure=0.2), duffing.fit(x, dt=0.2)
    assert_right(stated, WELLS)
    assert (kinds(stated), verdicts(stated)) == (["exposure"], {})
    (remark,) = (f.message for f in assumed.findings if f.code == "exposure_assumed")
    quoted = float(remark.split("A by ")[1].split("%")[0]) / 100
    actual = stated.estimates["A"] / assumed.estimates["A"] - 1
    assert quoted == pytest.approx(actual, abs=2 * stated.standard_errors["A"])


def test_noise_hides_an_exposure_of_overdamped_wells_but_its_shift_is_given():
    fit = fitted(MASSLESS_WELLS, 60_000, 0.1, {"model": "overdamped"}, exposure=0.1, noise=0.16)
    (remark,) = (f.message for f in fit.findings if f.code == "exposure_assumed")
    assert "c/a by +" in remark


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr("duffing.inference.likelihood.request._WORK", 0)
    fit = fitted(WELLS, 6_000, 0.2, noise=0.03)
    assert (fit.details["search"], "search_incomplete" in verdicts(fit)) == ("out of budget", True)


def test_a_photodiode_is_found():
    fit = fitted(TRAP, 60_000, 0.05, HARMONIC | {"model": "overdamped"}, lag=0.1, share=0.6)
    assert_right(fit, TRAP)
    (lag,) = fit.instrument
    assert_term(lag, time=0.1, share=0.6)


def test_a_photodiode_that_an_excerpt_takes_for_a_whole_lag_is_found():
    # This record's excerpt leads to a share near 1, where the spectrum has no slope in the share.
    bead = Motion.odd(1, 2 * np.pi * 500, 0, np.sqrt(9.2e5), inertial=False)
    detector = Instrument(noise=0.5, lag=1 / (2 * np.pi * 1e4), share=0.6)
    x = measure(bead, detector, 156_250, 1 / 78_125, (0, 2, 46)).recorded
    fit = duffing.fit(x, 1 / 78_125, model="overdamped", degree=1)
    assert_right(fit, bead)
    assert_term(fit.instrument[0], time=detector.lag, share=0.6)


def test_a_bead_behind_a_lag_is_given_no_mass_and_errors_that_allow_for_one():
    fit = fitted(TRAP, 40_000, 0.05, HARMONIC, lag=0.1)
    assert fit.model == "overdamped"
    assert "--model overdamped" in message(fit, "inertia_or_lag")
    assert_right(fit, TRAP)
    # The mass with the same spectrum, whose two rates are the trap's and the lag's.
    assert_right(fit, Motion.odd(11, 10, 0, 10))


@pytest.mark.parametrize("terms", [{"drift": 3e-4}, {"wander": 4e-5}, {"flicker": 0.05}])
def test_a_baseline_is_followed(terms):
    x, level = (record(WELLS, 20_000, 0.2, noise=0.03, **more) for more in (terms, {}))
    fit = duffing.fit(x, dt=0.2)
    assert_right(fit, WELLS)
    assert kinds(fit) == ["baseline"]
    assert np.std(fit.baseline.pieces[0] - (x - level)) < 0.7 * np.std(x - level)


def test_a_step_of_the_baseline_is_no_second_well():
    fit = fitted(TRAP, 20_000, 0.05, steps=[(300, 4.0), (700, -4.0)], noise=0.03)
    assert_right(fit, TRAP)
    assert "well_left" not in fit.derived
    assert fit.instrument[0].values["steps"] == 2


def test_hum_is_found_with_its_harmonics_and_an_alias():
    lines = [(0.27, 0.15), (0.54, 0.05), (0.81, 0.08), (6.85, 0.05)]
    fit = fitted(WELLS, 20_000, 0.2, lines=lines, noise=0.03)
    assert_right(fit, WELLS)
    for term, (frequency, amplitude) in zip(fit.instrument, lines, strict=True):
        assert_term(term, frequency=frequency % 5, amplitude=amplitude)


def test_the_band_chooses_among_modes():
    x = record(RINGING, 30_000, 0.1, modes=[(1.7, 80, 1.0)], noise=0.03)
    strongest, chosen = (duffing.fit(x, dt=0.1, degree=1, band=b) for b in (None, (0.7, 1.3)))
    assert abs(strongest.derived["frequency"] - 1.7) < 4 * strongest.derived_errors["frequency"]
    assert "other_modes" in verdicts(strongest)
    assert_right(chosen, RINGING)
    assert_term(*chosen.instrument, frequency=1.7, quality_factor=80, rms=1.0)
    assert verdicts(duffing.fit(x, dt=0.1, degree=1, band=(3, 4)))["outside_band"] == "doubtful"


def test_terms_work_together_with_gaps_and_pieces_in_any_units():
    terms = {"exposure": 0.2, "wander": 4e-5, "lines": [(0.54, 0.1)], "modes": [(1.6, 20, 0.1)]}
    x = record(WELLS, 16_000, 0.2, noise=0.03, **terms)
    x[np.random.default_rng(0).random(x.size) < 0.03] = np.nan
    length, time = 1e-7, 1e-3
    fit = duffing.fit(length * x.reshape(2, -1), dt=0.2 * time, exposure=0.2 * time)
    scaled = Motion.odd(1 / time, -2 / time**2, (length * time) ** -2, 1.1 * length / time**1.5)
    assert_right(fit, scaled)
    assert kinds(fit) == ["exposure", "baseline", "line", "mode"]
    assert_term(fit.instrument[-1], frequency=1.6 / time, rms=0.1 * length)
    stored = json.loads(json.dumps(fit.to_dict(), allow_nan=False))
    assert Fit.from_dict(stored).instrument == fit.instrument
    assert all(kind in repr(fit) for kind in kinds(fit))


@pytest.mark.slow
@pytest.mark.parametrize(("cell", "index"), [("trap/drift", 3), ("resonance/drift", 24)])
def test_a_steady_drift_raises_no_doubt(cell, index):
    """In the first the baseline could pass for the trap; in the second it is too smooth."""
    x, case = series("instrument", cell, index)
    assert_right(duffing.fit(x, **case.told), case.motion)


@pytest.mark.parametrize("degree", [1, 3])
def test_what_a_screening_found_is_kept_though_it_spent_the_budget(monkeypatch, degree):
    explore = Screen.explore

    def spendthrift(screen, *arguments):
        rounds = explore(screen, *arguments)
        screen.budget.left = -1
        return rounds

    monkeypatch.setattr(Screen, "explore", spendthrift)
    fit = fitted(TRAP, 20_000, 0.05, {"degree": degree}, noise=0.03, modes=[(4.3, 20, 0.15)])
    assert (kinds(fit), fit.details["search"]) == (["mode"], "out of budget")
    assert_right(fit, TRAP)


def test_the_test_for_nonlinear_damping_is_as_sharp_as_its_fit():
    """Score and likelihood-ratio tests agree, so the share that the finding names is eta's."""
    motion = Motion.odd(0.03, 1, 0.05, 0.25, eta=0.008)
    x = record(motion, 120_000, 0.5, noise=0.03)
    unstated, stated = (duffing.fit(x, 0.5, nonlinear_damping=told) for told in (False, True))
    share = int(re.search(r"about (\d+)%", message(unstated, "nonlinear_damping"))[1]) / 100
    assert unstated.verdict == "doubtful"
    assert share == pytest.approx(1 - stated.estimates["a"] / unstated.estimates["a"], abs=0.02)
