"""Values so far from the rest that they cannot be motion, such as a logger's -9999."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from duffing.inference.likelihood.observations import spread_indices
from duffing.inference.result import Finding
from duffing.series import Series

# In widths of the range that holds 96 % of the values. For a normal density, 14 deviations out.
_MARGIN = 3.0
_MARGIN_OF_MOTION = 50.0  # For values that are reached smoothly, as a seldom seen well is.


def without_spikes(series: Series) -> tuple[Series, list[Finding]]:
    """The series with such values marked as missing, and a finding if there were any."""
    sample = np.concatenate([piece[spread_indices(piece.size, 20_000)] for piece in series.pieces])
    if np.isnan(sample).all():
        return series, []
    low, high = np.nanquantile(sample, [0.02, 0.98])
    width = high - low

    def beyond(margin: float) -> list[NDArray[np.bool_]]:
        return [(x < low - margin * width) | (x > high + margin * width) for x in series.pieces]

    wild = beyond(_MARGIN)
    if _reached_smoothly(series, wild, width):
        wild = beyond(_MARGIN_OF_MOTION)
    count = sum(int(mask.sum()) for mask in wild)
    if not count or not width:
        return series, []
    pairs = list(zip(series.pieces, wild, strict=True))
    example = next(piece[mask][0] for piece, mask in pairs if mask.any())
    message = (
        f"Values far outside the range of the rest were left out: {count} in all, the first being "
        f"{example:.6g}. If they are faults of the detector, mark them as missing. If they are "
        "real, the model does not describe them."
    )
    pieces = tuple(np.where(mask, np.nan, piece) for piece, mask in pairs)
    return replace(series, pieces=pieces), [Finding("spikes", message)]


def _reached_smoothly(series: Series, marked: list[NDArray[np.bool_]], width: float) -> bool:
    """Whether most marked values are a small step from the one before, as in a seldom seen well."""
    pairs = zip(series.pieces, marked, strict=True)
    steps = np.abs(np.concatenate([x[1:][mask[1:]] - x[:-1][mask[1:]] for x, mask in pairs]))
    return bool(2 * np.count_nonzero((steps > 0) & (steps < width)) > steps.size)
