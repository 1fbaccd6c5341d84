"""Sums of lagged products within many runs of very unequal length."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duffing.model import Floats

Indices = NDArray[np.intp]

_BATCH = 1 << 18  # Values in one Fourier transform, which bounds its memory.


class Runs(NamedTuple):
    """Runs of consecutive samples, stored end to end in `values`."""

    values: Floats
    lengths: Indices

    @property
    def starts(self) -> Indices:
        """Where in `values` each run begins."""
        return np.cumsum(self.lengths) - self.lengths


def pair_counts(runs: Runs, lags: int) -> Floats:
    """How many pairs lie within one run, at lags 0 to `lags` - 1."""
    short = np.bincount(np.minimum(runs.lengths, lags), minlength=lags + 1)
    longer_than_lag = np.cumsum(short[::-1])[::-1][1:]
    return (runs.lengths.sum() - np.cumsum(longer_than_lag) + longer_than_lag).astype(float)


def product_sums(runs: Runs, lags: int) -> Floats:
    """The sum of y(t) y(t + lag) over the same pairs.

    Long runs are cut into blocks that overlap by `lags`, which bounds the memory. The pairs inside
    an overlap are then counted twice, and so are taken off once.
    """
    block = (1 << (8 * lags).bit_length()) - 2 * lags
    cuts = -(-runs.lengths // block)
    skipped = (np.arange(cuts.sum()) - np.repeat(np.cumsum(cuts) - cuts, cuts)) * block
    starts = np.repeat(runs.starts, cuts) + skipped
    lengths = np.minimum(np.repeat(runs.lengths, cuts) - skipped, block + lags)
    long = lengths > block
    overlaps = _segment_sums(runs.values, starts[long] + block, lengths[long] - block, lags)
    return _segment_sums(runs.values, starts, lengths, lags) - overlaps


def _segment_sums(values: Floats, starts: Indices, lengths: Indices, lags: int) -> Floats:
    """Segments that need the same size of FFT are transformed together."""
    sums = np.zeros(lags)
    powers = np.ceil(np.log2(lengths + np.minimum(lengths, lags))).astype(int)
    for power in np.flatnonzero(np.bincount(powers)):
        size, members = 1 << int(power), np.flatnonzero(powers == power)
        spectrum = np.zeros(size // 2 + 1)
        for batch in np.array_split(members, min(members.size, 1 + members.size * size // _BATCH)):
            offsets = np.arange(lengths[batch].max())
            rows = values.take(starts[batch, None] + offsets, mode="clip")
            transform = np.fft.rfft(rows * (offsets < lengths[batch, None]), size)
            spectrum += (transform.real**2 + transform.imag**2).sum(axis=0)
        reach = min(lags, lengths[members].max())
        sums[:reach] += np.fft.irfft(spectrum)[:reach]
    return sums
