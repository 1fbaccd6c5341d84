"""Each part of the error model, on a record whose answer would be wrong without it."""

from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

import duffing
from duffing import Oscillator
from duffing.inference.likelihood import closure
from duffing.inference.likelihood.closure import CLOSURE_REMAINDER, gaussian_distance
from duffing.inference.likelihood.model import LOG_AMPLITUDE
from duffing.inference.likelihood.units import values_at
from duffing.simulation.motion import Motion
from likelihood.scenes import (
    WELLS,
    assert_right,
    distances,
    fitted,
    kinds,
    optimum,
    record,
    verdicts,
)


@pytest.fixture(scope="module")
def coarse():
    """The corner of the core study at which the two filters lie furthest apart."""
    x = duffing.simulate(Oscillator(1, -2, 1, 0.6), 1e5, 0.5, trajectories=4)
    return x + 0.3 * np.random.default_rng(0).normal(size=x.shape)


@pytest.mark.slow
def test_the_closures_remainder_is_the_bias_over_the_distance_between_the_filters(coarse):
    best = optimum(coarse, 0.5, search=False)
    bias = np.log(values_at(best, best.point)["A"] / 0.6)
    distance, error = gaussian_distance(best)[LOG_AMPLITUDE], best.error(LOG_AMPLITUDE)
    assert bias > 3 * error
    assert bias / distance == pytest.approx(CLOSURE_REMAINDER, abs=3 * error / distance)


@pytest.mark.slow
def test_the_closures_bias_is_taken_out(coarse):
    fit = duffing.fit(coarse, dt=0.5, search=False)
    best = optimum(coarse, 0.5, search=False)
    assert fit.verdict == "ok"
    assert fit.details["error_shares"]["filter"]["A"] > 0.1
    assert fit.estimates["A"] < values_at(best, best.point)["A"]
    # The surrogates that measure the bias are shorter than this record, so their chance counts.
    assert fit.estimates["A"] == pytest.approx(0.6, abs=3 * fit.standard_errors["A"])


def test_surrogates_measure_a_bias_that_is_made_on_purpose(monkeypatch):
    """Without third cumulants the filter has a large bias, known from the filters' distance."""
    best = optimum(record(WELLS, 10_000, 0.5, noise=0.3), 0.5, search=False)
    expected = (1 + CLOSURE_REMAINDER) * gaussian_distance(best)[LOG_AMPLITUDE]
    monkeypatch.setattr(closure, "Filter", partial(closure.Filter, skewed=False))
    measured, share = closure._on_surrogates(best)
    error = best.error(LOG_AMPLITUDE) * share**0.5
    assert expected > 6 * error
    assert measured[LOG_AMPLITUDE] == pytest.approx(expected, abs=3 * error)


@pytest.mark.slow
def test_an_exposure_that_is_not_stated_does_not_soften_the_force():
    motion = Motion.odd(1, 0, 1, 1.1, inertial=False)
    x = record(motion, 200_000, 0.1, exposure=0.1)
    fit = duffing.fit(x, dt=0.1, model="overdamped")
    assert "smoothed" in verdicts(fit)
    assert_right(fit, motion)
    assert abs(distances(fit, motion)["b_over_a"]) < 1


@pytest.mark.parametrize("terms", [{}, {"wander": 2e-3}], ids=["filter", "spectrum"])
def test_errors_allow_for_inertia_that_is_too_weak_to_be_seen(terms):
    motion = Motion.odd(25, 50, 0, 25)
    x = record(motion, 20_000, 0.1, noise=0.3, **terms)
    told = {"dt": 0.1, "degree": 1, "exposure": 0}
    fit, certain = (duffing.fit(x, model=model, **told) for model in ("auto", "overdamped"))
    assert (fit.model, kinds(fit)) == ("overdamped", ["baseline"] * len(terms))
    assert fit.standard_errors["A_over_a"] > 1.1 * certain.standard_errors["A_over_a"]
    assert abs(distances(fit, motion)["A_over_a"]) < 3


def test_errors_match_the_scatter_under_kicks_with_heavy_tails():
    """With a kurtosis of 24, the variance of A is several times what the information says."""
    rng, kept, count = np.random.default_rng(0), np.exp(-0.1), 40
    kicks = rng.normal(size=(count, 6000)) * np.where(rng.random((count, 6000)) < 0.1, 3, 1 / 3)
    rows = lfilter([np.sqrt((1 - kept**2) / 2)], [1, -kept], kicks)
    told = {"dt": 0.1, "degree": 1, "model": "overdamped", "search": False, "exposure": 0}
    fits = [duffing.fit(x, **told) for x in rows]
    misses = [(fit.estimates["A_over_a"] - 1) / fit.standard_errors["A_over_a"] for fit in fits]
    assert chi2.ppf(0.001, count) < np.sum(np.square(misses)) < chi2.ppf(0.999, count)


def test_a_term_that_falls_short_of_its_evidence_widens_the_errors():
    told = {"model": "overdamped", "degree": 1}
    trap = Motion.odd(1, 1, 0, 1, inertial=False)
    for flicker in np.arange(0.02, 0.1, 0.005):
        fit = fitted(trap, 20_000, 0.05, told, flicker=flicker, noise=0.03)
        if fit.instrument:
            break
        last = fit
    plain = duffing.fit(last.series, search=False, **told)
    assert last.estimates == plain.estimates
    assert last.standard_errors["A_over_a"] > 1.5 * plain.standard_errors["A_over_a"]
