"""The statistics of a series that the diagnostic sheet shows, in bounded memory."""

from collections.abc import Iterator

import numpy as np

from duffing.model import Floats
from duffing.series import Series

_MOST_VALUES = 1 << 21
_MOST_SEGMENTS = 2000
_LONGEST_SEGMENT = 1 << 17
_TAPERED = 20  # One part in so many, at each end of a row.


def thinned(series: Series) -> Floats:
    """The known values, or an even selection of them if there are very many."""
    stride = series.samples // _MOST_VALUES + 1
    values = np.concatenate([piece[::stride] for piece in series.pieces])
    return values[~np.isnan(values)]


def histogram(values: Floats) -> tuple[Floats, Floats]:
    """The density in bins, and their edges."""
    low, high = np.quantile(values, [1e-4, 1 - 1e-4])
    bins = int(np.clip(2 * values.size ** (1 / 3), 10, 70))
    levels = np.unique(values[:50_000])
    if 1 < levels.size < 1000 and high > low:
        # Values from a converter come in steps, and each bin must hold as many of them.
        step = np.median(np.diff(levels))
        width = step * np.ceil((high - low) / bins / step)
        edges = np.arange(low - step / 2, high + width, width)
        return np.histogram(values, edges, density=True)
    margin = 0 if high > low else 0.01 * abs(low) or 1
    return np.histogram(values, bins, (low - margin, high + margin), density=True)


def segments(series: Series) -> Floats:
    """Even stretches from all over the series, one a row, with NaN where there is no value."""
    longest = max(piece.size for piece in series.pieces)
    length = min(longest, max(series.samples // 8, 512), _LONGEST_SEGMENT)
    starts = [(k, at) for k, x in enumerate(series.pieces) for at in range(0, x.size, length)]
    stride = (len(starts) - 1) // min(_MOST_VALUES // length, _MOST_SEGMENTS) + 1
    rows = np.full((len(starts[::stride]), length), np.nan)
    for row, (k, at) in zip(rows, starts[::stride], strict=True):
        x = series.pieces[k][at : at + length]
        slots = np.arange(x.size)
        if series.times is not None:
            t = series.times[k][at : at + length]
            slots = np.rint((t - t[0]) / series.dt).astype(int)
        row[slots[slots < length]] = x[slots < length]
    return rows


def autocorrelation(rows: Floats) -> Floats:
    """The autocorrelation at lags of up to half a row, from the pairs that are both known."""
    known = ~np.isnan(rows)
    length = rows.shape[1]

    def lagged_products(values: Floats) -> Floats:
        power = np.zeros(length + 1)
        for row in values:
            power += np.abs(np.fft.rfft(row, 2 * length)) ** 2
        return np.fft.irfft(power)[: length // 2 + 1]

    pairs = lagged_products(known.astype(float))
    covariance = lagged_products(np.where(known, rows - np.nanmean(rows), 0))
    covariance /= np.where(pairs > 0.5, pairs, np.nan)
    return covariance / covariance[0] if covariance[0] > 0 else np.full(pairs.size, np.nan)


def welch(rows: Floats, dt: float) -> tuple[Floats, Floats]:
    """The positive frequencies and the one-sided power density, by Welch's method."""
    length = rows.shape[1]
    power, weight = np.zeros(length // 2 + 1), 0.0
    for _, _, x in _filled(rows - np.nanmean(rows)):
        window = np.hanning(x.size + 2)[1:-1]
        power += np.abs(np.fft.rfft(x * window, length)) ** 2
        weight += float(window @ window)
    return np.arange(1.0, power.size) / (length * dt), 2 * dt * power[1:] / weight


def banded(
    frequencies: Floats, power: Floats, low: float, high: float, count: int, log: bool = True
) -> tuple[Floats, Floats, Floats]:
    """The mean frequency, mean power and size of at most `count` bands from `low` to `high`."""
    edges = (np.geomspace if log else np.linspace)(max(low, frequencies[0]), high, count + 1)
    kept = (edges[0] <= frequencies) & (frequencies <= edges[-1])
    bands = np.searchsorted(edges[1:-1], frequencies[kept])
    sizes = np.bincount(bands)
    places, powers = (np.bincount(bands, values[kept]) for values in (frequencies, power))
    used = sizes > 0
    return places[used] / sizes[used], powers[used] / sizes[used], sizes[used].astype(float)


def within(rows: Floats, dt: float, low: float, high: float) -> Floats:
    """What lies between two frequencies. The ends of each row are tapered, and then left out."""
    mean, passed = np.nanmean(rows), np.full(rows.shape, np.nan)
    for k, first, x in _filled(rows - mean):
        edge, frequencies = x.size // _TAPERED, np.fft.rfftfreq(x.size, dt)
        ramp = np.hanning(2 * edge + 2)[1:-1]
        taper = np.insert(ramp, edge, np.ones(x.size - 2 * edge))
        x = np.fft.irfft(
            np.fft.rfft(x * taper) * (low <= frequencies) * (frequencies <= high), x.size
        )
        passed[k, first + edge : first + x.size - edge] = x[edge : x.size - edge]
    return np.where(np.isnan(rows), np.nan, passed + mean * (low == 0))


def _filled(rows: Floats) -> Iterator[tuple[int, int, Floats]]:
    """Each row's number and first place, and its values from there with lines across the gaps."""
    for k, row in enumerate(rows):
        if (known := np.flatnonzero(~np.isnan(row))).size:
            yield k, known[0], np.interp(np.arange(known[0], known[-1] + 1), known, row[known])


def envelope(series: Series, bins: int) -> tuple[Floats, Floats, Floats]:
    """The least and greatest value in bins of time, with the pieces laid end to end."""
    starts = piece_starts(series)
    width = max(starts[-1] / bins, series.dt)
    low, high = np.full((2, int(starts[-1] / width) + 2), np.nan)
    for k, piece in enumerate(series.pieces):
        for at in range(0, piece.size, _MOST_VALUES):
            part = slice(at, at + _MOST_VALUES)
            index = np.rint((starts[k] + elapsed(series, k, part)) / width).astype(int)
            np.fmin.at(low, index, piece[part])
            np.fmax.at(high, index, piece[part])
    return width * np.arange(low.size), low, high


def piece_starts(series: Series) -> Floats:
    """When each piece starts if they are laid end to end, and when the last one ends."""
    ends = [elapsed(series, k, slice(-1, None)).sum() for k in range(len(series.pieces))]
    return np.cumsum([0.0, *(end + series.dt for end in ends)])


def elapsed(series: Series, piece: int, part: slice) -> Floats:
    """The times of a part of a piece, since that piece's start."""
    if series.times is None:
        return series.dt * np.arange(*part.indices(series.pieces[piece].size), dtype=float)
    return series.times[piece][part] - series.times[piece][:1]
