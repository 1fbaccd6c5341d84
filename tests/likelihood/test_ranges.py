"""A fit range, stated or found."""

import numpy as np
import pytest
from scipy import signal

import duffing
from duffing import InputError
from duffing.inference.likelihood.floor import resonance_above_floor
from duffing.inference.likelihood.observations import standardise
from duffing.inference.likelihood.scoring import TOLERANCE
from duffing.recordings.arrays import to_series
from duffing.simulation import Motion
from likelihood.scenes import assert_right, assert_same, record, verdicts

RANGE = (0.08, 0.4)
MOTIONS = {1: Motion.odd(0.1, 1, 0, 0.4), 3: Motion.odd(0.1, 1, 0.2, 0.4)}


def outside(size, rng, interval=0.3):
    """Noise, a resonance and a tone, each as strong as the motion, with no power in the range."""
    f = np.fft.rfftfreq(size, interval)
    shapes = (f < 0.07) / (f + 0.003), f > 0.45, (f > 0.45) / np.hypot(f - 0.6, 0.005)
    parts = [np.fft.irfft(np.fft.rfft(rng.normal(size=size)) * shape, size) for shape in shapes]
    return sum(part / part.std() for part in parts) + np.cos(5.1 * interval * np.arange(size))


@pytest.mark.parametrize("degree", [1, 3])
def test_nothing_outside_the_range_moves_the_estimates_or_the_verdict(degree):
    x = record(MOTIONS[degree], 15_000, 0.3, noise=0.01)
    spoilt = x + 30 * outside(x.size, np.random.default_rng(0))
    clean, fit = (duffing.fit(y, 0.3, degree=degree, fit_range=RANGE) for y in (x, spoilt))
    assert_right(clean, MOTIONS[degree])
    assert clean.details["fit_range"] == pytest.approx(RANGE)
    # Each climb may stop this far from the top.
    assert_same(fit, clean, within=2 * TOLERANCE**0.5)


@pytest.mark.parametrize("degree", [1, pytest.param(3, marks=pytest.mark.slow)])
def test_the_range_narrows_by_itself_among_many_modes(degree):
    modes = [(0.45 + 0.13 * k, 40, 0.15) for k in range(8)]
    fit = duffing.fit(record(MOTIONS[degree], 20_000, 0.3, modes=modes), 0.3, degree=degree)
    assert_right(fit, MOTIONS[degree])
    assert verdicts(fit)["band_limited"] == "ok"
    low, high = fit.details["fit_range"]
    assert low < 1 / (2 * np.pi) < high < 1


def test_a_resonance_that_short_pieces_do_not_resolve_is_no_line():
    pieces = record(MOTIONS[1], 30_000, 0.3, noise=0.01).reshape(100, -1)
    assert_right(duffing.fit(pieces, 0.3, degree=1, fit_range=RANGE), MOTIONS[1])


def test_a_range_needs_stretches_to_filter():
    pieces = record(MOTIONS[3], 3_000, 0.3).reshape(-1, 15)
    with pytest.raises(InputError, match="too short for so narrow a fit range"):
        duffing.fit(pieces, 0.3, fit_range=RANGE)


def on_a_floor(motion, samples, rms, seed):
    """With noise of this rms, which an anti-alias filter ends at a quarter of the rate."""
    sections = signal.butter(4, 0.5, output="sos")
    noise = signal.sosfilt(sections, np.random.default_rng(seed).normal(size=samples))
    return record(motion, samples, 0.25) + noise * rms / noise.std()


@pytest.mark.parametrize("degree", [1, 3])
def test_a_resonance_is_told_from_filtered_noise_with_more_variance(degree):
    cantilever = Motion.odd(0.02, 1, 0, 0.2)  # Its rms is 1.
    assert_right(duffing.fit(on_a_floor(cantilever, 60_000, 2, 0), 0.25, degree=degree), cantilever)


@pytest.mark.parametrize(
    "motion", [Motion.odd(0.02, 4, 0, 0.4), Motion.odd(1, 1, 0, 1, inertial=False)], ids=str
)
def test_an_oscillator_that_holds_the_variance_stands_on_no_floor(motion):
    x = record(motion, 20_000, 0.25, modes=[(0.05, 50, 0.2)])
    assert resonance_above_floor(standardise(to_series(x, 0.25, None))) is None


def test_a_tone_within_a_stated_range_is_taken_out_for_a_nonlinear_force():
    motion = Motion.odd(0.05, 1, 0.05, 0.3)
    x = record(motion, 40_000, 0.25, noise=0.03, lines=[(0.2, 0.4)])
    fit = duffing.fit(x, 0.25, fit_range=(0.08, 0.35))
    assert_right(fit, motion)
    assert fit.instrument[0].values["frequency"] == pytest.approx(0.2, rel=1e-3)
