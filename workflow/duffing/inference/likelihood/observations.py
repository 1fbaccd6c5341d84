"""A series in the model's terms: zero mean, unit variance, time in samples, nothing missing."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from duffing.model import Floats
from duffing.series import Series

_EXCERPT_STRETCHES = 16  # Enough to span a record, and few enough that each stays long.
_TAPERED = 0.02  # Of a run, at each end. That costs about 2 % of the information.
# Enough to give a density's shape as well as its correlated samples allow.
SPREAD_SAMPLES = 20_000
# Splines of this degree follow a band-limited drive to 2e-4 up to a third of the sampling rate.
_SPLINE_DEGREE = 11


@dataclass(frozen=True, eq=False)
class Observations:
    """Values, and the time since the value before, which is infinite where a piece begins.

    A measured value is `centre + scale * value` and a time is `dt * step`; the usual step is 1.
    `correlation_time` is that in which the motion crosses a well. `positions` is a sample of x
    itself, for values that differ much from it. Row i of `drive` is a polynomial in the share of
    the step before sample i, in units of `drive_scale`. After a start, `settling` samples do
    not count.
    """

    values: Floats
    steps: Floats
    centre: float = 0.0
    scale: float = 1.0
    dt: float = 1.0
    even: bool = True
    correlation_time: float = 1.0
    positions: Floats | None = None
    drive: Floats | None = None
    drive_scale: float = 1.0
    settling: int = 0

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def reach(self) -> float:
        """The longest gap that the filter bridges; its closure would not hold over more.
        Nor is a drive known within a gap."""
        return 1.5 * max(1.0, self.correlation_time * (self.drive is None or not self.even))

    @cached_property
    def unbroken(self) -> bool:
        """Whether it is one piece, with even steps and no gap."""
        return bool((self.steps[1:] == 1).all())

    @cached_property
    def duration(self) -> float:
        """The time under observation, without the gaps that are not bridged."""
        return self.size - 1.0 if self.unbroken else self.steps.sum(where=self.steps <= self.reach)

    @cached_property
    def firsts(self) -> NDArray[np.intp]:
        """The index at which each piece begins."""
        return np.flatnonzero(self.steps == math.inf)

    @cached_property
    def increments(self) -> Floats:
        """The change from the value before, or NaN across a gap that is not bridged."""
        return np.where(self.steps <= self.reach, np.diff(self.values, prepend=0.0), np.nan)

    @cached_property
    def taper(self) -> Floats:
        """A weight for each sample. It rises from zero at both ends of each unbroken run."""
        weights = np.ones(self.size)
        firsts = np.flatnonzero(self.steps > self.reach)
        for first, length in zip(firsts, np.diff(firsts, append=self.size), strict=True):
            if count := int(_TAPERED * length):
                ramp = np.sin(np.pi / 2 * (np.arange(count) + 0.5) / count) ** 2
                weights[first : first + count] = ramp
                weights[first + length - count : first + length] = ramp[::-1]
        return weights

    @cached_property
    def spread_sample(self) -> Floats:
        """Positions from all over the record, few enough to handle quickly."""
        if self.positions is not None:
            return self.positions
        return self.values[spread_indices(self.size)]

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The range of the positions, without the rarest."""
        low, high = np.quantile(self.spread_sample, [0.001, 0.999])
        return float(low), float(high)

    @cached_property
    def position_mean(self) -> float:
        return 0.0 if self.positions is None else float(self.positions.mean())

    @cached_property
    def position_scale(self) -> float:
        return 1.0 if self.positions is None else float(self.positions.std()) + 1e-9

    def moments(self, count: int, noise: float) -> Floats:
        """The means of x^0, x^1 and so on, if the values hold white noise of this variance."""
        if self.positions is not None:
            return self._moments[:count]
        moments = np.array([1.0, 0.0, 1.0, *(self._moments[3:] if count > 3 else ())])
        return moments[:count] * max(1 - noise, 0) ** (np.arange(count) / 2)

    @cached_property
    def _moments(self) -> Floats:
        return np.vander(self.spread_sample[::5], 9, increasing=True).mean(axis=0)

    def excerpt(self, size: float) -> "Observations":
        """About `size` samples, in unbroken stretches from all over the record."""
        if self.size <= 1.5 * size:
            return self
        chosen = self.excerpt_indices(size)
        steps = self.steps[chosen]
        steps[:: chosen.size // self._stretches] = math.inf
        return self.subset(chosen, steps)

    def excerpt_indices(self, size: float) -> NDArray[np.intp]:
        """Where the samples of `excerpt(size)` are."""
        if self.size <= 1.5 * size:
            return np.arange(self.size)
        length = int(size) // self._stretches
        firsts = np.linspace(0, self.size - length, self._stretches).astype(np.intp)
        return (firsts[:, None] + np.arange(length)).ravel()

    @property
    def _stretches(self) -> int:
        return 1 if self.settling else _EXCERPT_STRETCHES

    def unsettled(self) -> "Observations":
        """For samples that do not show which well x is in. The filter learns that from a hop."""
        typical = self.size / np.count_nonzero(self.steps > self.reach)
        return replace(self, settling=int(min(100 * self.correlation_time, typical / 20)))

    def subset(self, chosen: NDArray[np.intp] | slice, steps: Floats) -> "Observations":
        drive = None if self.drive is None else self.drive[chosen]
        return replace(self, values=self.values[chosen], steps=steps, drive=drive)


def standardise(series: Series, stride: int = 1) -> Observations:
    """Join every `stride`-th sample of the pieces, and take out their units.

    A constant series gets `scale` 0.
    """
    pieces, steps, drives = [], [], []
    for index, piece in enumerate(series.pieces):
        missing = np.isnan(piece)
        if series.times is None and series.drive is None and not missing.any():
            pieces.append(piece[::stride])
            steps.append(np.full(pieces[-1].size, float(stride)))
        else:
            times = (
                np.arange(1.0 * piece.size)
                if series.times is None
                else series.times[index] / series.dt
            )
            times = times[~missing]
            pieces.append(piece[~missing][::stride])
            steps.append(np.diff(times[::stride], prepend=0.0))
            if series.drive is not None:
                drives.append(
                    drive_polynomials(times, series.drive[index][~missing], times[::stride])
                )
        steps[-1][:1] = math.inf
    values, step = np.concatenate(pieces), np.concatenate(steps)
    some = step[spread_indices(step.size)]
    usual = float(np.quantile(np.append(some[some < math.inf], stride), 0.5, method="lower"))
    low, high = float(values.min()), float(values.max())
    centre, scale = float(values.mean()), 0.0
    values -= centre
    if high > low:
        values /= high - low  # First, so that no square overflows or underflows.
        spread = math.sqrt(values @ values / values.size)
        values /= spread
        scale = spread * (high - low)
    step /= usual
    data = Observations(values, step, centre, scale, series.dt * usual, series.times is None)
    if not drives:
        return data
    drive = np.concatenate(drives)
    scale = drive.sum(axis=1).std() or 1.0
    return replace(data, drive=drive / scale, drive_scale=scale)


def spread_indices(size: int, most: int = SPREAD_SAMPLES) -> NDArray[np.intp]:
    """One index from each of `most` equal parts, placed so as to lock onto no period."""
    if size <= most:
        return np.arange(size)
    parts = np.arange(most)
    golden = parts * ((1 + math.sqrt(5)) / 2)
    return ((parts + golden - np.floor(golden)) * (size / most)).astype(np.intp)


def drive_polynomials(times: Floats, drive: Floats, ends: Floats) -> Floats:
    """The drive in the step before each of `ends`, through six Chebyshev points."""
    from scipy.interpolate import make_interp_spline

    shares = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
    if times.size < 2:
        return np.outer(drive, shares == 0)
    lengths = np.diff(ends, prepend=ends[0])
    spline = make_interp_spline(times, drive, _SPLINE_DEGREE if times.size > _SPLINE_DEGREE else 1)
    nodes = spline(ends[:, None] - lengths[:, None] * (1 - shares))
    return nodes @ np.linalg.inv(np.vander(shares, increasing=True)).T
