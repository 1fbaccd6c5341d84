"""Samples that are no measurements: clipped, repeated, or filled in by straight lines.

Each kind shows as a pile-up where a smooth distribution has none: of values at the ends of their
range, of increments at zero, or of second differences at zero. Such samples are marked as missing.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_opening

from duffing.inference.result import Finding
from duffing.model import Floats
from duffing.series import Series

Mask = NDArray[np.bool_]

_SAMPLE = 60_000  # Differences, among which a pile-up of a thousandth shows.
_PILE = 4.0  # Times the density beside it. The extremes of a sine reach 3.2.
_CLOSENESS = (1e-7, 1e-4, 1e-3, 4e-3, 0.015, 0.05)  # In typical differences.
_CHANCE = 2e-3  # The share of sound samples that may be left out with the damaged ones.
_MOST_FILLED = 0.5  # Of the samples. More point to resampling.
_MOST_HELD = 0.04  # Of the samples. A median filter, whose harm is larger, repeats far more.
_MOST_DIGITS = 6  # Significant ones. Single precision does not keep more.


def without_damage(series: Series) -> tuple[Series, list[Finding], float]:
    """The series with such samples marked as missing, a finding for each kind, and the share of
    the samples that repeat the one before, if they are few enough to count in the errors."""
    findings, held = [], 0.0
    for find, explain in _KINDS:
        # Pieces are joined with a NaN between them, so that no difference spans two.
        x = np.concatenate([part for piece in series.pieces for part in (piece, [np.nan])])
        if (marked := find(x)) is not None and marked.any():
            findings.append(explain(marked, series.samples))
            held += marked.sum() / series.samples * (find is _held)
            ends = np.cumsum([piece.size + 1 for piece in series.pieces])
            pieces = np.split(np.where(marked, np.nan, x), ends[:-1])
            series = replace(series, pieces=tuple(piece[:-1] for piece in pieces))
    return series, findings, held * (held < _MOST_HELD)


def check_over_range(series: Series) -> list[Finding]:
    """For the values that the file itself marked as beyond the instrument's range."""
    count = series.over_range
    return [_clipping(count, count, series.samples + count)] if count else []


def _clipped(x: Floats) -> Mask | None:
    """A rail holds far more values than the levels just inside it."""
    low, high = np.fmin.reduce(x), np.fmax.reduce(x)
    marked = None
    for rail, inside in (
        (low, x < low + 0.05 * (high - low)),
        (high, x > high - 0.05 * (high - low)),
    ):
        depths = np.abs(x[inside] - rail)
        if not depths.any():
            continue
        # Exactly on the rail, or close to it if noise was added after the clipping.
        for width in (depths[depths > 0].min() / 2, 0.002 * (high - low), 0.01 * (high - low)):
            piled, beside = depths <= width, depths[depths > width]
            if not beside.size:
                continue
            levels = np.unique(beside, return_counts=True)[1][:4].mean()
            expected = max(np.count_nonzero(beside <= 5 * width) / 4, levels)
            if piled.sum() > _PILE * expected + 5 * math.sqrt(expected):
                on_rail = np.abs(x - rail) <= width
                marked = on_rail if marked is None else marked | on_rail
                break
    return marked


def _held(x: Floats) -> Mask | None:
    x = _evenly_rounded(x)
    found = _closeness(np.diff(_stretches(x)).ravel(), order=1)
    return None if found is None else np.abs(np.diff(x, prepend=np.nan)) <= found[0]


def _interpolated(x: Floats) -> Mask | None:
    x = _evenly_rounded(x)
    found = _closeness(np.diff(_stretches(x), 2).ravel(), order=2)
    if found is None:
        return None
    width, chance = found
    straight = np.abs(np.diff(x, 2, prepend=np.nan, append=np.nan)) <= width
    run = math.ceil(math.log(_CHANCE) / math.log(chance)) if 0 < chance < 1 else 1
    return binary_opening(straight, np.ones(run, bool))


def _evenly_rounded(x: Floats) -> Floats:
    """Values of a few significant digits lie on several grids. Put them on the coarsest."""
    sizes = np.abs(x[:: x.size // 500 + 1])
    sizes = sizes[sizes > 1e-300]
    if not sizes.size:
        return x
    decades = np.floor(np.log10(sizes))
    for digits in range(1, _MOST_DIGITS + 1):
        whole = sizes / 10 ** (decades + 1 - digits)
        if np.all(np.abs(whole - whole.round()) < 2e-7 * whole):  # Also after storage as float32.
            step = 10 ** (np.quantile(decades, 0.98, method="higher") + 1 - digits)
            return np.round(x / step) * step
    return x


def _stretches(x: Floats) -> Floats:
    """Enough of a long record to show a pile-up, in rows from all over it."""
    if x.size <= 2 * _SAMPLE:
        return x[None]
    return x[: x.size // 200 * 200].reshape(200, -1)[:, : _SAMPLE // 200]


def _closeness(differences: Floats, order: int) -> tuple[float, float] | None:
    """The least width that holds a pile-up at zero, and the share that chance puts within it."""
    sizes = np.sort(np.abs(differences[~np.isnan(differences)]))
    usual = sizes[: math.ceil(0.99 * sizes.size)]
    if sizes.size < 30 or not usual.any():
        return None
    typical = usual @ usual / usual.sum()  # Zeros do not change this.
    # A digitiser's step, or that of the last digit, is the least gap between differences.
    gaps = np.diff(usual)
    gaps = gaps[gaps > 1e-6 * typical]
    quantum = float(np.median(gaps)) if 0 < gaps.size < usual.size / 4 else 0.0
    # Rounding moves a second difference by one step at most, and leaves a repeat exact.
    least = (order - 0.5) * quantum
    if least > 0.25 * typical or not gaps.size:
        return None  # The distribution's own peak is as narrow.
    widths = np.maximum(typical * np.array(_CLOSENESS), least)
    if quantum:
        widths = (np.floor(widths / quantum) + 0.5) * quantum
    piled = np.searchsorted(sizes, widths, side="right")
    reach = np.maximum(3 * widths, 0.1 * typical)
    expected = (np.searchsorted(sizes, reach, side="right") - piled) * widths / (reach - widths)
    # Values on a grid give a comb of differences, in which the tooth at zero is no pile-up.
    for k, width in enumerate(widths):
        beside = sizes[piled[k] : np.searchsorted(sizes, reach[k])]
        teeth = np.searchsorted(beside, beside + 2 * width, side="right") - np.arange(beside.size)
        if teeth.size and teeth.max() / 2 > 2 * expected[k] + 3:
            expected[k] = teeth.max() / 2
    excess = piled - expected
    clear = (excess > 6 * np.sqrt(expected + 1)) & (excess > 0.5 * expected)
    if not clear.any():
        return None
    certain = (excess - 3 * np.sqrt(expected))[clear].max()
    k = int(np.argmax(clear & (excess >= 0.95 * certain)))
    return float(widths[k]), float(expected[k] / sizes.size)


def _clipping(count: int, visits: int, samples: int) -> Finding:
    # Each visit hides one outward innovation, at 3 deviations, where c has 10 times the leverage.
    harmless = 10 * visits < math.sqrt(samples) and count < 0.005 * samples
    message = (
        f"{count:,} samples ({count / samples:.2%}) lie at the limit of the detector's range, and "
        "were left out. "
    )
    if harmless:
        return Finding("clipped", message + "They are too few to matter.", "ok")
    message += (
        "What is left lacks the largest excursions, so the well looks harder than it is. Record "
        "again with a wider range."
    )
    return Finding("clipped", message)


def _explain_clipped(marked: Mask, samples: int) -> Finding:
    return _clipping(int(marked.sum()), int((marked[1:] & ~marked[:-1]).sum()), samples)


def _explain_held(marked: Mask, samples: int) -> Finding:
    share = marked.sum() / samples
    message = f"{share:.1%} of the samples repeat the one before, and were left out. "
    if share < _MOST_HELD:
        message += "The errors allow for a camera that ran slower than stated by as much."
        return Finding("held_samples", message, "ok")
    message += (
        "That is right if frames were dropped and the others are on time. It is not if a slower "
        "camera was resampled, or a median filter was used: then fit the original frames. If you "
        "know the repeats to be dropped frames, mark them as missing."
    )
    return Finding("held_samples", message)


def _explain_interpolated(marked: Mask, samples: int) -> Finding:
    share = marked.sum() / samples
    message = (
        f"{share:.1%} of the samples lie on straight lines between their neighbours, as where gaps "
        "were filled in. They were left out."
    )
    if share < _MOST_FILLED:
        return Finding("interpolated", message, "ok")
    return Finding("interpolated", message + " So many point to resampling: fit the original data.")


_KINDS: list[tuple[Callable[[Floats], Mask | None], Callable[[Mask, int], Finding]]] = [
    (_clipped, _explain_clipped),
    (_held, _explain_held),
    (_interpolated, _explain_interpolated),
]
