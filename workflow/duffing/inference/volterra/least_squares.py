"""Least squares by Levenberg and Marquardt's method, for a few parameters of order one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from duffing.model import Floats

Residuals = Callable[[Floats], Floats]

_EVALUATIONS = 600  # So that a fit that does not converge still ends.
# Eq. (10) has a long, flat valley, so the search must go on to the limit of rounding.
_TOLERANCES = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-15)


class Minimum(NamedTuple):
    """Where a search ended, with the sum of squared residuals and their Jacobian there."""

    point: Floats
    cost: float
    converged: bool
    jacobian: Floats


def minimise(function: Residuals, start: Floats) -> Minimum:
    """The local minimum of the sum of squares of `function` that `start` leads to."""
    # A wild trial may overflow, and is then simply refused.
    with np.errstate(all="ignore"):
        end = least_squares(
            function, start, "3-point", method="lm", x_scale=1, max_nfev=_EVALUATIONS, **_TOLERANCES
        )
    return Minimum(end.x, 2 * float(end.cost), bool(end.success), end.jac)
