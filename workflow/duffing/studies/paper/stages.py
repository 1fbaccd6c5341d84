"""What the studies of the paper's method share: its stages in one call, and their parts."""

import math

import numpy as np
from numpy.typing import NDArray

from duffing.inference.result import Fit
from duffing.inference.volterra.correlation import local_correlation
from duffing.inference.volterra.curve import fit_correlation
from duffing.inference.volterra.density import estimate_density
from duffing.inference.volterra.least_squares import Minimum
from duffing.inference.volterra.stages import Density
from duffing.model import Floats

# Samples belong to one piece while they have the same label. Those labelled 0 are dropped.
Labels = NDArray[np.int8]


def apply_method(x: Floats, dt: float, reading: str) -> Fit:
    """The paper's estimates from the rows of `x`; NaN where the method does not apply."""
    density = estimate_density(x)
    return fit_correlation(local_correlation(x, dt, density, reading), density)


def stay_labels(x: Floats, density: Density) -> Labels:
    """For each sample the sign of the well in whose window it lies, or 0."""
    return (np.sign(x) * (np.abs(np.abs(x) - density.xi) <= density.epsilon)).astype(np.int8)


def is_worse(end: Minimum, best: Minimum) -> bool:
    """Whether a search has ended elsewhere than the best one: over 1 % higher, rounding apart."""
    return end.cost > 1.01 * best.cost + 1e-20


def applies(fit: Fit) -> bool:
    """Whether the method gave estimates."""
    return math.isfinite(fit.estimates["a"])
