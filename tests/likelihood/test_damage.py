"""Samples that are no measurements are named, and never leave a wrong number that is ok."""

import numpy as np
import pytest
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import butter, savgol_filter, sosfilt

import duffing
from duffing.inference.diagnostics.damage import without_damage
from duffing.series import Series
from likelihood.scenes import TRAP, WELLS, assert_not_wrong, assert_right, record, verdicts


@pytest.fixture(scope="module")
def x():
    return record(TRAP, 10_000, 0.05, noise=0.03)


def marked(values):
    series, findings, _ = without_damage(Series((values,), 1.0))
    return np.isnan(series.pieces[0]), {finding.code: finding.verdict for finding in findings}


def test_clipped_samples_are_found_exactly(x):
    missing, found = marked(np.minimum(x, 1.2))
    assert found == {"clipped": "doubtful"}
    np.testing.assert_array_equal(missing, x >= 1.2)


@pytest.mark.parametrize("jitter", [0, 1e-4])
def test_repeated_frames_are_found(x, jitter):
    rng = np.random.default_rng(1)
    held = (rng.random(x.size) < 0.2) & (np.arange(x.size) > 0)
    last = np.maximum.accumulate(np.where(held, 0, np.arange(x.size)))
    missing, found = marked(x[last] + jitter * rng.normal(size=x.size))
    assert found == {"held_samples": "doubtful"}
    assert missing[held].mean() > 0.9
    assert missing[~held].mean() < 0.01


def test_a_few_held_frames_are_a_remark_that_counts_in_the_errors(x):
    held = x.copy()
    held[1::40] = held[::40]
    fit = duffing.fit(held, dt=0.05, degree=1, model="overdamped")
    assert (fit.verdict, verdicts(fit)["held_samples"]) == ("ok", "ok")
    share = fit.details["error_shares"]["flaws"]["b_over_a"]
    counted = fit.standard_errors["b_over_a"] * share**0.5 / fit.estimates["b_over_a"]
    assert counted == pytest.approx(1 / 40, rel=0.1)


def test_filled_gaps_are_fitted_as_gaps(x):
    t = np.arange(x.size)
    gaps = (t % 100 > 60) & (t % 100 < 75)
    fit = duffing.fit(np.interp(t, t[~gaps], x[~gaps]), dt=0.05, degree=1)
    assert verdicts(fit)["interpolated"] == "ok"
    assert fit.estimates == duffing.fit(np.where(gaps, np.nan, x), dt=0.05, degree=1).estimates
    assert_right(fit, TRAP)


@pytest.mark.parametrize("seed", range(12))
def test_sound_samples_are_left_alone_whatever_their_rounding(seed):
    rng = np.random.default_rng(seed)
    motion, step = (TRAP, WELLS)[seed % 2], 10 ** rng.uniform(-5, -1)
    values = record(motion, int(10 ** rng.uniform(2.5, 4.3)), 10 ** rng.uniform(-1.7, -0.5))
    assert marked(np.round(values / step) * step * 10 ** rng.uniform(-9, 9))[1] == {}


@pytest.mark.parametrize("digits", [2, 3, 4, 5])
@pytest.mark.parametrize("motion", [TRAP, WELLS])
def test_few_significant_digits_are_no_damage_and_hide_none(motion, digits):
    values = np.array([float(f"{v:.{digits}g}") for v in 1e-8 * record(motion, 8_000, 0.1)])
    assert marked(values)[1] == {}
    values[1::4] = values[::4]
    assert digits == 2 or "held_samples" in marked(values)[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "smooth",
    [
        lambda x: median_filter(x, 3),
        lambda x: uniform_filter1d(x, 3),
        lambda x: savgol_filter(x, 7, 2),
        lambda x: sosfilt(butter(1, 0.004, "high", output="sos"), x),
    ],
    ids=["median", "moving average", "Savitzky-Golay", "high-pass"],
)
def test_filtered_data_give_true_values_or_are_not_ok(smooth):
    fit = duffing.fit(smooth(record(WELLS, 6_000, 0.1, noise=0.03)), dt=0.1)
    assert_not_wrong(fit, WELLS)
