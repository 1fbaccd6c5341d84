"""Stage 2: the autocorrelation function inside the wells, or that of x itself."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from duffing.errors import InputError, positive
from duffing.inference.volterra.lags import Runs, pair_counts, product_sums
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats

READINGS = ("stay_mean", "pooled_mean", "joined", "xi")

_FIRST_LAGS = 160  # A first try, which grows until the first zero shows.
_FIRST_ZEROS = 12  # Lags are kept to this many times the first zero, to show the tail too.
_LEAST_PAIRS = 10  # At a lag. The mean of fewer products is mostly chance.


def local_correlation(
    pieces: Sequence[Floats] | Floats,
    dt: float,
    density: Density,
    reading: str = "stay_mean",
    max_lag: float | None = None,
) -> Correlation:
    """The autocorrelation function of the paper's x_epsilon, pooled over stays.

    A stay is a longest run of samples in one well with ||x| - xi| <= epsilon. The paper does not
    say how stays become one function, so `reading` does: pairs within a stay, centred on that
    stay's mean ("stay_mean"), on the mean of all stays ("pooled_mean") or on xi ("xi"); or the
    stays of a piece end to end, centred on the mean of all ("joined").

    Args:
        pieces: Positions, as a list of 1-D arrays or the rows of one array. NaN is missing.
        dt: The time between samples.
        density: What `estimate_density` gave for them.
        max_lag: The longest lag, as a time. By default 12 times the first zero, or while pairs
            last.
    """
    dt = positive("dt", dt)
    if reading not in READINGS:
        raise InputError(f"reading must be one of {', '.join(READINGS)}, not {reading!r}")
    if density.problem:
        return _failed(dt, reading, density.problem)
    if density.epsilon >= density.xi:
        sizes = f"epsilon = {density.epsilon:.4g} is not below xi = {density.xi:.4g}"
        cause = "the noise is too strong to tell the wells apart, or x is not centred on zero"
        return _failed(dt, reading, f"{sizes}: {cause}")
    centre = _pooled_mean(pieces, density) if reading in ("pooled_mean", "joined") else 0.0

    def centred() -> Iterator[Runs]:
        for stays in _stays(pieces, density):
            if reading == "stay_mean":
                means = np.add.reduceat(stays.values, stays.starts) / stays.lengths
                yield Runs(stays.values - np.repeat(means, stays.lengths), stays.lengths)
            elif reading == "joined":
                yield Runs(stays.values - centre, np.array([stays.values.size]))
            else:
                yield Runs(stays.values - centre, stays.lengths)

    return replace(_correlate(centred, dt, reading, max_lag), smoothness=_smoothness(pieces))


def plain_correlation(
    pieces: Sequence[Floats] | Floats, dt: float, max_lag: float | None = None
) -> Correlation:
    """The autocorrelation function of x. `pieces`, `dt` and `max_lag` are `local_correlation`'s.

    Each piece is centred on its own mean, because at weak noise it stays in the well it began in.
    """

    def centred() -> Iterator[Runs]:
        for x in map(np.asarray, pieces):
            runs = _runs(x, ~np.isnan(x))
            if runs.values.size:
                yield Runs(runs.values - runs.values.mean(), runs.lengths)

    found = _correlate(centred, positive("dt", dt), "plain", max_lag)
    return replace(found, smoothness=_smoothness(pieces))


def _stays(pieces: Sequence[Floats] | Floats, density: Density) -> Iterator[Runs]:
    """The stays of each piece that has any, as |x| - xi."""
    for x in map(np.asarray, pieces):
        excursion = np.abs(x) - density.xi
        inside = np.abs(excursion) <= density.epsilon
        # The sign counts: as epsilon nears xi, a hop can pass the gap between two samples.
        wells = (inside & (x > 0)).astype(np.int8) - (inside & (x < 0))
        if inside.any():
            yield _runs(excursion, wells)


def _runs(values: Floats, labels: NDArray[np.int8 | np.bool]) -> Runs:
    """The longest runs of one label, without those labelled zero."""
    starts = np.flatnonzero(np.concatenate([[labels.size > 0], labels[1:] != labels[:-1]]))
    lengths = np.diff(starts, append=labels.size)
    return Runs(values[labels != 0], lengths[labels[starts] != 0])


def _pooled_mean(pieces: Sequence[Floats] | Floats, density: Density) -> float:
    total, count = 0.0, 0
    for stays in _stays(pieces, density):
        total, count = total + stays.values.sum(), count + stays.values.size
    return total / max(count, 1)


def _smoothness(pieces: Sequence[Floats] | Floats) -> float:
    """Taken from x itself, because the ends of the stays put a kink into the local function."""
    single = double = 0.0
    for x in map(np.asarray, pieces):
        step = np.diff(x)
        first, second = step[:-1], step[1:]
        known = ~np.isnan(first + second)
        single += np.sum((first**2 + second**2) / 2, where=known)
        double += np.sum((first + second) ** 2, where=known)
    return math.log2(double / single) if double else 0.0


def _correlate(
    source: Callable[[], Iterator[Runs]], dt: float, reading: str, max_lag: float | None
) -> Correlation:
    if max_lag is not None:
        return _pool(source(), dt, reading, round(positive("max_lag", max_lag) / dt) + 1)
    lags = _FIRST_LAGS
    while True:
        found = _pool(source(), dt, reading, lags)
        wanted = 16 * lags if math.isnan(found.t0) else math.ceil(_FIRST_ZEROS * found.t0 / dt) + 1
        if wanted <= lags or found.chi.size < lags:
            return replace(found, chi=found.chi[:wanted], pairs=found.pairs[:wanted])
        lags = wanted


def _pool(source: Iterator[Runs], dt: float, reading: str, lags: int) -> Correlation:
    sums, pairs = np.zeros(lags), np.zeros(lags)
    for runs in source:
        reach = min(lags, int(runs.lengths.max()))
        sums[:reach] += product_sums(runs, reach)
        pairs[:reach] += pair_counts(runs, reach)
    enough = pairs >= _LEAST_PAIRS
    if not enough[0] or sums[0] <= 0:
        return _failed(dt, reading, "too few consecutive samples vary to give an autocorrelation")
    covariance = sums[enough] / pairs[enough]
    return Correlation(dt, reading, covariance / covariance[0], pairs[enough])


def _failed(dt: float, reading: str, problem: str) -> Correlation:
    return Correlation(dt, reading, np.empty(0), np.empty(0), problem=problem)
