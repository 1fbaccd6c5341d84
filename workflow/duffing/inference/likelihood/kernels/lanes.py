"""A model in each vector lane, and the sums that give the derivatives.

A filter is one long chain of dependent steps, which cannot be vectorised over time. The lanes carry
neighbours of the model instead, in as many groups of eight as there are parameters to vary. Their
differences from lane 0 stand in for derivatives.
"""

from typing import Any

import numpy as np

from duffing.jit import inline
from duffing.model import Floats
from duffing.simd import load, store

Lanes = Any  # A `duffing.simd` vector.
Rows = tuple[Lanes, ...]

WIDTH = 8  # A model and the seven neighbours of a plain cubic fit.

# The rows of the law of motion. First the coefficients of the restoring force G, lowest power
# first. Then those of the friction, a + slope x + curvature x^2; A^2; the gain of the drive; and
# the stiffness that the linear step was made with.
FORCE_ROWS = 10
DAMPING, FRICTION_SLOPE, FRICTION_CURVATURE, INTENSITY, GAIN, REFERENCE = range(10, 16)
# Then a sample's constant part, and the variance of its white noise.
LEVEL, NOISE, LAW_ROWS = range(16, 19)

# The rows of a trace.
INNOVATION, PREDICTED, FILTERED, FILTERED_VARIANCE, BASELINE, TRACE_ROWS = range(6)

# What a sample costs if the filter breaks down on it: as much as an error of ten deviations.
BREAKDOWN_COST = 50.0

fused = inline(fastmath={"contract"})


@fused
def averaged_force(x: Lanes, pxx: Lanes, law: Rows, degree: int) -> Rows:
    """The means of G, G', G''/2 and G'''/6 over a normal density."""
    f0, f1, f2, f3 = law[0], law[1], law[2], law[3]
    curvature = f2 + 3.0 * f3 * x
    mean = f0 + x * (f1 + x * (f2 + f3 * x)) + curvature * pxx
    slope = f1 + x * (f2 + curvature) + 3.0 * f3 * pxx
    if degree > 3:
        m3, m2, m1 = x, x * x + pxx, x * (x * x + 3.0 * pxx)  # The moments n - 3, n - 2 and n - 1.
        for n in range(4, FORCE_ROWS):  # Unrolled, since its ends are fixed.
            if n > degree:
                break
            m0, coefficient = x * m1 + (n - 1.0) * pxx * m2, law[n]
            mean += coefficient * m0
            slope += n * coefficient * m1
            curvature += n * (n - 1) / 2 * coefficient * m2
            f3 += n * (n - 1) * (n - 2) / 6 * coefficient * m3
            m3, m2, m1 = m2, m1, m0
    return mean, slope, curvature, f3


@fused
def drive_at(drive: Floats, i: int, share: float) -> float:
    """Row i holds a polynomial in the share of the step before sample i."""
    value = 0.0
    for power in range(drive.shape[1] - 1, -1, -1):
        value = value * share + drive[i, power]
    return value


def aligned_zeros(size: int) -> Floats:
    """Zeros from the start of a cache line, since a vector that straddles two loads slowly."""
    room = np.zeros(size + WIDTH)
    first = WIDTH - room.ctypes.data // 8 % WIDTH
    return room[first : first + size]


@fused
def plausible(error: float, variance: float) -> bool:
    return 0 < variance < 1e4 and abs(error) < 1e4


@fused
def tally(errors: Floats, variances: Floats, row: int, scores: Floats, information: Floats) -> None:
    """Add a sample's score to a row of `scores`, and its information to the upper triangle."""
    lanes, e, p = errors.size, errors[0], 1.0 / variances[0]
    for first in range(0, lanes, WIDTH):
        shift, growth = load(errors, first, WIDTH) - e, load(variances, first, WIDTH) * p - 1.0
        score = 0.5 * (e * e * p - 1.0) * growth - e * p * shift
        store(scores, row * lanes + first, load(scores, row * lanes + first, WIDTH) + score)
        shift, growth = p * shift, 0.5 * growth
        for other in range(0, first + 1, WIDTH):
            shifts = load(errors, other, WIDTH) - e
            growths = load(variances, other, WIDTH) * p - 1.0
            for k in range(WIDTH):
                at = (other + k) * lanes + first
                added = load(information, at, WIDTH) + shifts[k] * shift + growths[k] * growth
                store(information, at, added)
