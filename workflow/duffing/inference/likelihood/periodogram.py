"""Periodograms of values with gaps and pieces, and the peaks in them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from duffing.inference.likelihood.blocks.block import Peak
from duffing.inference.likelihood.observations import Observations
from duffing.model import Floats

_LONGEST_GRID = 4  # Times the samples. Gaps are shortened to keep within that.
_PEAK_EVIDENCE = 7.0  # In log-likelihood, against the power on either side.


@dataclass(frozen=True, eq=False)
class Periodogram:
    """`power[k]` is at k times the angular frequency `spacing`. White noise has its variance.

    It is the mean over `averages` pieces. Padding and a taper make neighbours alike, so that only
    the share `independent` of them count.
    """

    power: Floats
    spacing: float
    averages: int
    independent: float

    def peaks(self, first: int, last: int) -> list[Peak]:
        """The bumps between two indices that stand out from both their flanks, largest first."""
        found, width, halves = [], 2, self.power[first:last]
        while halves.size >= 16:
            # Sums over a window of this width, and over twice as much on either side of it.
            windows = halves[1:] + halves[:-1]
            wide = windows[2:] + windows[:-2]
            inner, flanks = windows[5:-5], np.maximum(wide[:-8], wide[8:]) / 2
            count = width * self.independent
            needed = _PEAK_EVIDENCE + math.log(halves.size) / 2
            high = np.flatnonzero(
                inner > flanks * (1 + (needed / count) + (3 * needed / count) ** 0.5)
            )
            ratios = inner[high] / (flanks[high] + 1e-300)
            gains = count * (3 * np.log((ratios + 2) / 3) - np.log(ratios))
            for k in np.argsort(-gains)[: min(np.count_nonzero(gains > needed), 50)]:
                start = first + (high[k] + 5) * width // 2
                found.append((gains[k], start, width, flanks[high[k]] / width))
            width, halves = 2 * width, windows[::2]
        peaks: list[Peak] = []
        for _, start, width, floor in sorted(found, reverse=True):
            near = (abs(p.frequency / self.spacing - start - width / 2) for p in peaks)
            if all(
                d > width + 3 * p.width / self.spacing for d, p in zip(near, peaks, strict=True)
            ):
                excess = np.cumsum(np.maximum(self.power[start : start + width] - floor, 0))
                low, middle, high = start + np.searchsorted(
                    excess, excess[-1] * np.arange(1, 4) / 4
                )
                sizes = np.array([middle, max(high - low, 2) / 2, excess[-1] / math.pi])
                peaks.append(Peak(*sizes * self.spacing))
        return sorted(peaks, key=lambda peak: -peak.variance)

    @cached_property
    def frequencies(self) -> Floats:
        return np.arange(self.power.size, dtype=float) * self.spacing


def of_samples(data: Observations) -> Periodogram:
    """Tapered against leakage. Straight lines bridge any gaps, which is fit only for a start."""
    tapered, weights = data.values * data.taper, data.taper[data.taper < 1] ** 2
    total, squares = data.size + (weights - 1).sum(), data.size + (weights**2 - 1).sum()
    places = None if data.unbroken else _places(data.steps)
    if places is not None:
        tapered = np.interp(np.arange(places[-1] + 1), places, tapered)
    return _averaged([tapered], total * tapered.size / data.size, total**2 / squares)


def of_innovations(data: Observations, innovations: Floats) -> Periodogram:
    """Of all pieces end to end, with zeros in the gaps and for NaN."""
    count = int(np.count_nonzero(~np.isnan(innovations))) or 1
    return _averaged([_gridded(innovations, data.steps)], count, count)


def by_piece(data: Observations, values: Floats) -> Periodogram:
    """The mean over the longest pieces, in each of which a line has a phase of its own."""
    ends = np.append(data.firsts[1:], data.size)
    long = ends - data.firsts >= (ends - data.firsts).max() / 2
    pieces = [slice(*span) for span in zip(data.firsts[long], ends[long], strict=True)][:256]
    grids = [_gridded(values[piece], data.steps[piece]) for piece in pieces]
    return _averaged(grids, sum(map(len, grids)), max(map(len, grids)))


def _places(steps: Floats) -> Floats | None:
    """Of the samples on an even grid, if they are not already."""
    if (steps[1:] == 1).all():
        return None
    strides = np.where(np.isinf(steps), 1.0, steps)
    if strides.sum() > _LONGEST_GRID * strides.size:
        strides = np.minimum(strides, _LONGEST_GRID)
    return np.cumsum(strides) - strides[0]


def _gridded(values: Floats, steps: Floats) -> Floats:
    values, places = np.where(np.isnan(values), 0.0, values), _places(steps)
    return values if places is None else np.bincount(np.rint(places).astype(np.intp), values)  # type: ignore[return-value]


def _averaged(grids: list[Floats], weight: float, effective: float) -> Periodogram:
    padded = fft.next_fast_len(max(map(len, grids)), real=True)
    power = np.zeros(padded // 2 + 1)
    for grid in grids:
        spectrum = fft.rfft(grid, padded)
        power += spectrum.real**2 + spectrum.imag**2
    power /= weight
    return Periodogram(power, math.tau / padded, len(grids), effective / padded)
