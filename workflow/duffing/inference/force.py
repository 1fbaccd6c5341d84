"""A polynomial restoring force G, by its coefficients with the lowest power first."""

import numpy as np
from numpy.polynomial import polynomial

from duffing.model import Floats


def stiffness(force: Floats, x: float) -> float:
    """The slope of the restoring force at x."""
    slope = 0.0
    for n in range(force.size - 1, 0, -1):
        slope = slope * x + n * force[n]
    return float(slope)


def translated(force: Floats, origin: Floats | float) -> Floats:
    """The coefficients of G(origin + y) in y. Each column of `force` may have its own origin."""
    shifted = force + 0 * origin
    for lowest in range(len(force) - 1):
        for n in range(len(force) - 2, lowest - 1, -1):
            shifted[n] += origin * shifted[n + 1]
    return shifted


def real_roots(coefficients: Floats) -> list[float]:
    """In rising order. There are none if the coefficients are not finite."""
    try:
        return sorted(float(r.real) for r in polynomial.polyroots(coefficients) if not r.imag)
    except np.linalg.LinAlgError:
        return []
