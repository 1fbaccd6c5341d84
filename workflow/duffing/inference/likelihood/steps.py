"""Steps of the baseline, which are subtracted."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from duffing.inference.likelihood.observations import SPREAD_SAMPLES, Observations
from duffing.model import Floats

Indices = NDArray[np.intp]

MOST_STEPS = 12  # More jumps than this are motion, such as hops between wells.

_JUMP = 6.5  # Standard deviations, which chance gives once in 10^10 samples.
_LASTING = 4  # Samples that a step must last, and within which jumps count as one.


def jumps(data: Observations) -> tuple[Indices, Floats]:
    """Where the values jump and stay, and by how much. There are none if there are too many."""
    changes = np.diff(data.values, prepend=0.0)
    late = np.flatnonzero(data.steps > 1)
    bridged = data.steps[late] <= data.reach
    changes[late] *= bridged * np.sqrt(1 / data.steps[late])
    # A jump stands out of smooth motion only once the last increment is taken off.
    carried = max(float(changes[1:] @ changes[:-1] / (changes @ changes + 1e-300)), 0.0)
    if carried:
        changes[1:] -= carried * changes[:-1]
    sizes = np.abs(changes)
    wild = np.flatnonzero(sizes > _JUMP * 1.25 * sizes.mean())
    wild = wild[np.diff(wild, prepend=-_LASTING - 1) > _LASTING]
    wild = wild[(wild > _LASTING) & (wild < data.size - _LASTING)]
    if wild.size > 2 * MOST_STEPS:
        return wild[:0], np.zeros(0)
    after = data.values[wild[:, None] + np.arange(_LASTING)] - data.values[wild - 1, None]
    lasting = np.all(after / after[:, :1] > 0.4, axis=1)
    return wild[lasting], changes[wild[lasting]]


def hops(data: Observations, left: float, right: float, noise: float) -> Indices:
    """Where the values pass from one of two levels to the other.

    They are averaged until white noise of this variance makes no false passage.
    """
    if right - left > 1.5 * _JUMP * np.diff(data.values[:SPREAD_SAMPLES]).std():
        return np.zeros(0, np.intp)  # So high a step would have shown as a jump.
    window = min(math.ceil(max(noise, 0) * (_JUMP / (right - left)) ** 2 * 4), data.size // 50)
    smooth = uniform_filter1d(data.values, window) if window > 1 else data.values
    sides = np.sign((smooth > right).astype(float) - (smooth < left))
    settled = np.flatnonzero(sides)
    crossings = np.flatnonzero(np.diff(sides[settled]))
    if crossings.size > MOST_STEPS:
        return crossings[:0]
    spans = [(settled[k], settled[k + 1]) for k in crossings]
    places = [a + 1 + np.argmax(sides[b] * np.diff(smooth[a : b + 1])) for a, b in spans]
    return np.array(places, np.intp)


def level_changes(data: Observations, places: Indices) -> Floats:
    """Of the mean, from each stretch between these places to the next."""
    return np.diff([stretch.mean() for stretch in np.split(data.values, places)])


def without_steps(
    data: Observations, places: Indices, heights: Floats
) -> tuple[Observations, Floats]:
    """The observations with a new piece at each step, and the staircase that was subtracted."""
    staircase, steps = np.zeros(data.size), data.steps.copy()
    staircase[places], steps[places] = heights, math.inf
    staircase = np.cumsum(staircase)
    staircase -= staircase.mean()
    return replace(data, values=data.values - staircase, steps=steps), staircase
