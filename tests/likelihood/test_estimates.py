"""Recovery of known parameters. Each estimate must lie within four of its standard errors."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from scipy.stats import chi2

import duffing
from duffing import Fit, InputError, Oscillator
from duffing.inference.surrogate import density, surrogate
from duffing.simulation import Motion, simulate_overdamped
from duffing.studies.validation.scores import information_bound
from likelihood.scenes import assert_right, record

PAPER = Oscillator(a=1, b=-2, c=1, A=1.1)


def measure(oscillator, duration, interval, noise=0.0, seed=0, **options):
    x = duffing.simulate(oscillator, duration, interval, seed=seed, **options)
    return (x + noise * np.random.default_rng(seed).normal(size=x.shape)).squeeze()


def assert_recovers(fit, truth, **more):
    truth = (asdict(truth) if isinstance(truth, Oscillator) else truth) | more
    found, errors = fit.estimates, fit.standard_errors
    distances = {name: (found[name] - truth.get(name, 0)) / errors[name] for name in found}
    assert max(map(abs, distances.values())) < 4, distances
    assert fit.verdict == "ok", fit


def codes(fit):
    return {finding.code for finding in fit.findings}


@pytest.fixture(scope="module")
def trace():
    return measure(PAPER, 3000, 0.1, noise=0.1)


@pytest.fixture(scope="module")
def fitted(trace):
    return duffing.fit(trace, dt=0.1)


@pytest.mark.parametrize(
    ("oscillator", "interval", "noise", "remarks"),
    [
        (PAPER, 0.5, 0.3, set()),
        (Oscillator(0.05, -2, 1, 1.1), 0.2, 0.05, set()),
        (Oscillator(10, -2, 1, 3.5), 0.1, 0.0, {"heavy_damping"}),
        (Oscillator(1, 1, 1, 1.5), 0.25, 0.1, set()),
        (Oscillator(1, 2, 0, 1.1), 0.25, 0.1, {"linear"}),
    ],
)
def test_recovers_each_regime(oscillator, interval, noise, remarks):
    fit = duffing.fit(measure(oscillator, 4000, interval, noise) + 3, dt=interval)
    assert_recovers(fit, oscillator, offset=3, noise=noise)
    assert codes(fit) - {"exposure_assumed"} == remarks


def test_infers_the_well_that_the_record_never_visits():
    oscillator = Oscillator(1, -2, 1, 0.35)
    x = measure(oscillator, 1e4, 0.25)
    fit = duffing.fit(x, dt=0.25)
    assert x.min() * x.max() > 0
    assert_recovers(fit, oscillator)
    assert codes(fit) == {"one_well_seen"}


@pytest.mark.slow
def test_errors_reach_the_information_bound_and_match_the_scatter():
    fits = [duffing.fit(x, dt=0.1) for x in measure(PAPER, 1000, 0.1, trajectories=32)]
    for name, bound in information_bound(PAPER, 1000).items():
        errors = np.array([fit.standard_errors[name] for fit in fits])
        misses = np.array([fit.estimates[name] - getattr(PAPER, name) for fit in fits])
        assert 0.95 < np.median(errors) / bound < 1.15
        assert chi2.ppf(0.001, 32) < np.sum((misses / errors) ** 2) < chi2.ppf(0.999, 32)


def test_measurement_noise_costs_no_more_than_it_must():
    """Whittle's information on a, for the paper's well at A = 0.6 taken as harmonic."""
    interval, duration, truth = 0.1, 1e4, np.array([1, 4, 0.6, 0.1])
    nyquist = np.pi / interval
    omega = (np.arange(2000) + 0.5) * nyquist / 2000 + 2 * nyquist * np.arange(-20, 21)[:, None]

    def log_spectrum(a, b, A, noise):
        motion = A**2 / ((b - omega**2) ** 2 + (a * omega) ** 2)
        return np.log(motion.sum(axis=0) + noise**2 * interval)

    slopes = np.array([log_spectrum(*truth + 1e-20j * axis).imag * 1e20 for axis in np.eye(4)])
    information = duration / (2 * interval) * slopes @ slopes.T / 2000
    least = np.linalg.inv(information)[0, 0] ** 0.5
    well = Oscillator(1, 4, 0, 0.6)
    assert least / information_bound(well, duration)["a"] == pytest.approx(1.51, abs=0.005)
    fit = duffing.fit(measure(well, duration, interval, noise=0.1), dt=interval)
    # An error from at least 128 blocks is itself uncertain by up to 1/16.
    assert fit.standard_errors["a"] == pytest.approx(least, rel=3 / 16)


def test_takes_gaps_uneven_times_and_short_pieces():
    rng = np.random.default_rng(5)
    fine = measure(PAPER, 2000, 0.01, noise=0.02)
    chosen = np.sort(rng.choice(fine.size, 15_000, replace=False))
    gappy = np.where(rng.random(20_000) < 0.4, np.nan, fine[::10])
    gappy[5000:6000] = np.nan
    pieces = measure(PAPER, 0.8, 0.1, noise=0.02, trajectories=2000)
    for fit in (
        duffing.fit(fine[chosen], times=0.01 * chosen),
        duffing.fit(gappy, dt=0.1),
        duffing.fit([piece[: 5 + k % 4] for k, piece in enumerate(pieces)], dt=0.1),
    ):
        assert_recovers(fit, PAPER, noise=0.02)


@pytest.mark.parametrize(("degree", "c"), [(1, 0), (3, 0.1)])
def test_a_resonator_keeps_no_false_phase_over_long_gaps(degree, c):
    motion = Motion.odd(0.005, 1, c, 0.1)
    x = record(motion, 60_000, 0.4, noise=0.003)
    for first in range(500, 59_000, 301):
        x[first : first + 20 + 7 * first % 40] = np.nan
    assert_right(duffing.fit(x, 0.4, degree=degree, exposure=0, search=False), motion)


def test_a_long_record_is_fitted_whole():
    fit = duffing.fit(measure(PAPER, 5e4, 0.1, noise=0.1), dt=0.1)
    assert_recovers(fit, PAPER, noise=0.1)
    assert fit.details["predictions"] == 499_999


def test_units_and_origin_do_not_matter(trace, fitted):
    length, time = 1e-9, 1e-6
    units = {"a": 1 / time, "b": time**-2, "c": (length * time) ** -2, "A": length / time**1.5}
    moved = duffing.fit((trace + 1000) * length, dt=0.1 * time)
    for name, value in fitted.estimates.items():
        unit, error = units.get(name, length), fitted.standard_errors[name]
        expected = value + 1000 * (name == "offset")
        assert moved.estimates[name] / unit == pytest.approx(expected, abs=0.01 * error)
        assert moved.standard_errors[name] / unit == pytest.approx(error, rel=0.01)


def test_suggests_a_tilt_and_then_recovers_it():
    oscillator = Oscillator(1, -2, 1, 1.1, tilt=0.25)
    x = measure(oscillator, 4000, 0.25) - 2
    assert "tilt" in codes(duffing.fit(x, dt=0.25))
    fit = duffing.fit(x, dt=0.25, tilt=True)
    assert_recovers(fit, oscillator, offset=-2)
    for name, well in zip(("well_left", "well_right"), oscillator.wells, strict=True):
        assert abs(fit.derived[name] + 2 - well) < 4 * fit.derived_errors[name]


@pytest.mark.parametrize("noise", [0.0, 0.1])
def test_overdamped_data_give_only_the_ratios(noise):
    x = simulate_overdamped(-1, 1, 0.7, 2000, 0.1, seed=6)[0]
    fit = duffing.fit(x + noise * np.random.default_rng(6).normal(size=x.size), dt=0.1)
    assert (fit.model, "a" in fit.estimates) == ("overdamped", False)
    assert_recovers(fit, {"b_over_a": -1, "c_over_a": 1, "A_over_a": 0.7}, noise=noise)


def test_an_exposure_time_is_not_taken_for_inertia():
    x = simulate_overdamped(-1, 1, 0.7, 2000, 0.005, seed=7)[0].reshape(-1, 20).mean(axis=1)
    fit = duffing.fit(x, dt=0.1)
    assert codes(fit) - {"wide_errors"} == {"overdamped", "smoothed"}
    assert_recovers(fit, {"b_over_a": -1, "c_over_a": 1, "A_over_a": 0.7})


def test_errors_allow_for_inertia_that_passes_for_an_exposure_time():
    oscillator = Oscillator(a=10, b=4, c=0.6, A=9)
    fit = duffing.fit(measure(oscillator, 2e4, 0.4), dt=0.4, model="overdamped")
    assert_recovers(fit, {"b_over_a": 0.4, "c_over_a": 0.06, "A_over_a": 0.9})


def test_derived_quantities_match_their_closed_forms(fitted):
    expected = {
        "well_left": -(2**0.5),
        "well_right": 2**0.5,
        "frequency": 1 / np.pi,
        "quality_factor": 2,
        "barrier_over_noise": 2 / 1.1**2,
    }
    for name, value in expected.items():
        assert abs(fitted.derived[name] - value) < 4 * fitted.derived_errors[name]
    errors = np.sqrt(np.diag(fitted.covariance))
    assert errors == pytest.approx(list(fitted.standard_errors.values()))


def test_the_hopping_rate_matches_a_count_of_hops():
    x = measure(Oscillator(1, -2, 1, 0.7), 5e4, 0.5)
    hops = np.count_nonzero(np.diff(np.sign(x[np.abs(x) > 2**0.5])))
    expected = duffing.fit(x, dt=0.5).derived["hopping_rate"] * 5e4
    # Kramers' rate is good to about a fifth at four noise levels.
    assert abs(expected - hops) < 0.2 * hops + 3 * hops**0.5


def test_surrogate_data_follow_the_fitted_density(fitted):
    x = surrogate(fitted, 200_000).pieces[0]
    grid, step = np.linspace(-4, 4, 801, retstep=True)
    weights = density(fitted, grid) * step
    blocks = (x**2).reshape(50, -1).mean(axis=1)
    assert weights.sum() == pytest.approx(1, abs=1e-4)
    assert abs(blocks.mean() - weights @ grid**2) < 4 * blocks.std() / 50**0.5


def test_a_fit_survives_json(fitted):
    for fit in (fitted, duffing.fit(np.ones(100), dt=1)):
        stored = json.loads(json.dumps(fit.to_dict(), allow_nan=False))
        assert Fit.from_dict(stored).to_dict() == stored
    with pytest.raises(InputError, match="format 1, not 2"):
        Fit.from_dict(stored | {"format_version": 2})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "bayes"}, "method must be one of"),
        ({"model": "linear"}, "model must be one of"),
        ({"stride": 0}, "stride must be a whole number"),
        ({"stride": 2000}, "too few samples.*at stride 2000"),
        ({"method": "volterra", "tilt": True}, "need the likelihood method"),
        ({"reading": "xi"}, "belongs to the volterra method"),
    ],
)
def test_a_bad_option_is_named(trace, options, cause):
    with pytest.raises(InputError, match=cause):
        duffing.fit(trace, dt=0.1, **options)
