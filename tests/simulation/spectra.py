"""Compares a series with a spectrum in closed form."""

import math

import numpy as np
import pytest
from scipy.signal import periodogram


def folded(spectrum, f, interval):
    """The one-sided density of samples, from the two-sided one of the signal in omega."""
    aliases = f + np.arange(-200, 201)[:, None] / interval
    return 2 * spectrum(math.tau * aliases).sum(axis=0)


def assert_spectrum(x, interval, expected, bands=8):
    """In each band, the periodogram over its expectation has the mean 1."""
    f, power = (part[16:-1] for part in periodogram(x, 1 / interval, window="hann"))
    coarse = np.unique(np.r_[np.geomspace(f[0], f[-1], 300), np.linspace(f[0], f[-1], 1500)])
    ratios = power / np.exp(np.interp(f, coarse, np.log(expected(coarse))))
    for band in np.array_split(ratios, bands):
        # A Hann window leaves every second ordinate independent.
        assert band.mean() == pytest.approx(1, abs=4 * math.sqrt(2 / band.size))
