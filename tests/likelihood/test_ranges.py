"""A fit range, stated or found."""

import numpy as np
import pytest

import duffing
from duffing import InputError
from duffing.inference.likelihood.scoring import TOLERANCE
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
