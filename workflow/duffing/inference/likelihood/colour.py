"""How far a spectrum departs from a model's, and what that does to the estimates."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from duffing.inference.likelihood.linear import Linear
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, STIFFNESS
from duffing.inference.likelihood.scoring import invert
from duffing.inference.likelihood.whittle import Whittle

# With about twenty tests, a correct model then meets a false alarm once in a hundred fits.
SIGNIFICANCE = 5e-4
_BANDS_IN_A_GROUP = 7  # Enough to show a broad misfit, and few enough to locate it.
_FEWEST_VALUES = 16  # In a group, so that its mean is nearly normal.


class Colour(NamedTuple):
    """`ratio` is the data's power over the model's, in the worst group of bands that can move an
    estimate. `size` is its logarithm, less what chance explains.

    `shifts` has the model as each group that misfits would move it.
    """

    size: float
    p_value: float
    frequency: float
    ratio: float
    shifts: list[Linear]

    def exceeds(self, size: float, significance: float = SIGNIFICANCE) -> bool:
        return self.size > size and self.p_value < significance


def colour(whittle: Whittle, linear: Linear) -> Colour:
    spectrum, slopes = whittle.slopes(linear.model, linear.theta)
    firsts, totals = [0], np.append(0, np.cumsum(whittle.counts))
    for k in range(_BANDS_IN_A_GROUP, spectrum.size - 2):
        enough = min(totals[k] - totals[firsts[-1]], totals[-1] - totals[k]) >= _FEWEST_VALUES
        firsts += [k] * bool(enough and k >= firsts[-1] + _BANDS_IN_A_GROUP)
    if len(firsts) < 3 or not np.isfinite(slopes).all():
        return Colour(0.0, 1.0, 0.0, 1.0, [])
    counts, excess = np.add.reduceat(whittle.counts, firsts), whittle.power / spectrum - 1
    ratios = np.add.reduceat(whittle.counts * excess, firsts) / counts + 1 + 1e-300
    deviances = 2 * counts * (ratios - 1 - np.log(ratios))

    covariance = invert(slopes * whittle.counts @ slopes.T)
    moves = covariance @ np.add.reduceat(slopes * whittle.counts * excess, firsts, axis=1)
    watched = [LOG_DAMPING, LOG_AMPLITUDE, STIFFNESS]
    harmful = (moves[watched] ** 2 > covariance.diagonal()[watched, None] / 4).any(axis=0)
    sizes = np.where(harmful, np.abs(np.log(ratios)) - 2 / np.sqrt(counts), 0.0)
    worst = int(sizes.argmax())
    p_value = min(
        chdtrc(counts.size - 1, deviances.sum()), counts.size * chdtrc(1, deviances.max())
    )
    moves[STIFFNESS] = linear.stiffness * np.expm1(
        np.clip(moves[STIFFNESS] / linear.stiffness, -5, 5)
    )
    shifts = [Linear(linear.model, linear.theta + move) for move in moves.T[deviances > 4]]
    frequency = np.add.reduceat(whittle.counts * whittle.frequencies, firsts)[worst] / counts[worst]
    return Colour(float(sizes[worst]), float(p_value), float(frequency), ratios[worst], shifts)
