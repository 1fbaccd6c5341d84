"""Simulated recordings and what the tests ask of their fits."""

import numpy as np
import pytest

import duffing
from duffing.inference.likelihood.observations import Observations, standardise
from duffing.inference.likelihood.request import Request
from duffing.inference.likelihood.search import Search
from duffing.recordings.arrays import to_series
from duffing.simulation.instrument import Instrument
from duffing.simulation.measurement import measure
from duffing.simulation.motion import Motion

WELLS = Motion.odd(1, -2, 1, 1.1)
MASSLESS_WELLS = Motion.odd(1, -2, 1, 1.1, inertial=False)
TRAP = Motion.odd(1, 1, 0, 1, inertial=False)


def record(motion, samples, interval, **terms):
    return measure(motion, Instrument(**terms), samples, interval).recorded


def fitted(motion, samples, interval, told=None, **terms):
    return duffing.fit(record(motion, samples, interval, **terms), dt=interval, **told or {})


def optimum(x, interval, **request):
    """The maximum of the likelihood, before any correction."""
    data = standardise(to_series(x, interval, None))
    return Search(data, Request(**request), lambda _: False).run().optimum


def observations(values, times, correlation_time=50.0):
    """As they are, without a change of units."""
    steps = np.diff(times, prepend=-np.inf)
    return Observations(np.asarray(values), steps, correlation_time=correlation_time)


def distances(fit, motion):
    """From the truth, in standard errors."""
    truth = motion.coefficients()
    if fit.model == "overdamped":
        truth = {f"{name}_over_a": value / motion.a for name, value in truth.items()}
    return {
        name: (value - truth.get(name, 0)) / fit.standard_errors[name]
        for name, value in fit.estimates.items()
        if name not in ("offset", "noise")
    }


def assert_right(fit, motion):
    """`ok`, and within four errors, which chance exceeds once in 16,000 estimates."""
    assert fit.verdict == "ok", fit
    assert max(map(abs, distances(fit, motion).values())) < 4, fit


def assert_not_wrong(fit, motion):
    if fit.verdict == "ok":
        assert_right(fit, motion)


def verdicts(fit):
    return {finding.code: finding.verdict for finding in fit.findings}


def kinds(fit):
    return [term.kind for term in fit.instrument]


def message(fit, code):
    assert code in verdicts(fit), fit
    return next(finding.message for finding in fit.findings if finding.code == code)


def assert_term(term, **truth):
    for name, value in truth.items():
        assert abs(term.values[name] - value) < 4 * term.errors[name], term


def assert_same(fit, other, length=1.0, time=1.0, drive=1.0, within=0.02):
    """The findings, and the dynamics to `within` an error, if `fit` is in other units."""
    units = {"a": 1 / time, "b": time**-2, "c": (length * time) ** -2, "A": length / time**1.5}
    units |= {"eta": length**-2 / time, "gain": length / time**2 / drive}
    assert verdicts(fit) == verdicts(other)
    for name in units.keys() & other.estimates.keys():
        value, error, unit = other.estimates[name], other.standard_errors[name], units[name]
        assert fit.estimates[name] / unit == pytest.approx(value, abs=within * error), name
        assert fit.standard_errors[name] / unit == pytest.approx(error, rel=within), name
