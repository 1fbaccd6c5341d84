"""Stage 1: xi and sigma by maximum likelihood in Eq. (8), and a histogram."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import brentq

from duffing.errors import InputError
from duffing.inference.volterra.stages import Density
from duffing.model import Floats
from duffing.theory.bessel import square_moments

_BINS = 256  # Fine enough to draw the density as a curve.
_BLOCK = 1 << 16  # Samples at a time, so that memory does not grow with the record.
_LOG_Z_RANGE = (-40.0, 60.0)  # A bracket from no barrier to a vast one.


def estimate_density(pieces: Sequence[Floats] | Floats) -> Density:
    """Fit Eq. (8) to pieces of trajectory, in which NaN marks a missing value.

    Eq. (8) is an exponential family in x^2 and x^4, so the likelihood is greatest where the
    mean and the variance of x^2 equal those of the sample.

    Args:
        pieces: Positions, as a list of 1-D arrays or the rows of one array.

    Returns:
        A histogram with `xi`, in units of position, and `sigma`, in position squared; or with the
            `problem` that prevents them.
    """
    extremes = [(np.abs(x).min(), np.abs(x).max()) for x in _blocks(pieces)]
    if not extremes:
        raise InputError("x holds no samples")
    low, high = float(np.min(extremes)), float(np.max(extremes))
    scale = high or 1.0
    edges = np.linspace(low, max(high, low + 1e-9 * scale), _BINS + 1)
    counts, sums = np.zeros(2 * _BINS), np.zeros(2)
    for x in _blocks(pieces):
        bins = np.minimum((np.abs(x) - low) * (_BINS / np.ptp(edges)), _BINS - 1).astype(np.intp)
        counts += np.bincount(bins + _BINS * (x >= 0), minlength=counts.size)
        # Measured from the largest x^2, the variance keeps its digits at weak noise.
        shifted = (x / scale) ** 2 - 1
        sums += shifted.sum(), (shifted * shifted).sum()
    histogram = edges, counts[:_BINS], counts[_BINS:]
    first, second = (sums / counts.sum()).tolist()
    if high - low <= 1e-12 * high:
        return Density(*histogram, problem="|x| does not vary, so there is no density to fit")
    spread = (second - first**2) / (1 + first) ** 2
    if spread >= _spread(_LOG_Z_RANGE[0]):
        problem = "the density shows one well at x = 0, and the method needs two on either side"
        return Density(*histogram, problem=problem)
    spread = max(spread, _spread(_LOG_Z_RANGE[1]))
    z = math.exp(brentq(lambda log_z: _spread(log_z) - spread, *_LOG_Z_RANGE, xtol=1e-14))
    xi = scale * math.sqrt((1 + first) / square_moments(z)[0])
    return Density(*histogram, xi=xi, sigma=xi * xi / (2 * math.sqrt(z)))


def _blocks(pieces: Sequence[Floats] | Floats) -> Iterator[Floats]:
    for piece in pieces:
        for start in range(0, len(piece), _BLOCK):
            block = np.asarray(piece[start : start + _BLOCK], dtype=float)
            if (block := block[~np.isnan(block)]).size:
                yield block


def _spread(log_z: float) -> float:
    """The variance of x^2 over its squared mean, which falls as z rises."""
    mean, variance = square_moments(math.exp(log_z))
    return variance / mean**2
