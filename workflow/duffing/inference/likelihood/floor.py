"""A resonance on a floor of noise, which an anti-alias filter has made to look like motion.

Such a floor may hold most of the variance, and a broad oscillator would then fit it.
"""

import math

import numpy as np

from duffing.inference.likelihood.observations import SPREAD_SAMPLES, Observations
from duffing.inference.likelihood.periodogram import of_samples
from duffing.inference.likelihood.screening import FEWEST_RELAXATIONS
from duffing.inference.likelihood.whittle import WHOLE, Range, Whittle

# Radians a sample. Half the power of flat noise lies above this, if it reaches an eighth of the
# sampling rate. That of a well-sampled trap lies far below.
_FAST = math.tau / 16
_TOWERING = 10.0  # Times the floor's density, for a peak that anyone would take for the signal.


def resonance_above_floor(data: Observations) -> Range | None:
    """The frequencies about the strongest peak, if it towers over a stronger and fast rest."""
    rough = of_samples(data.excerpt(SPREAD_SAMPLES))
    if not rough.power[rough.frequencies > _FAST].sum() > rough.power.sum() / 5:
        return None  # A floor would put a quarter of the power there.
    whittle = Whittle.of(data, of_samples(data), WHOLE)
    for peak in whittle.peaks[:1]:
        reach = max(4 * peak.width, peak.frequency / 20)  # A nonlinear force may move it.
        span = peak.frequency - reach, peak.frequency + reach
        omega, parts = whittle.frequencies, whittle.power * np.diff(whittle.edges)
        rest = np.cumsum(parts * ((omega < span[0]) | (omega > span[1])))
        middle = np.searchsorted(rest, rest[-1] / 2)
        floor = max(whittle.power[middle], rest[middle] / omega[middle])
        fast = rest[-1] > parts.sum() / 2 and omega[middle] > _FAST
        measurable = peak.relaxations(data.duration) > FEWEST_RELAXATIONS
        if fast and measurable and peak.variance / peak.width > _TOWERING * floor:
            return span
    return None
