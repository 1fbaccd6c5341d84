"""Whether the force needs a higher power."""

import math

import numpy as np
from scipy.special import ndtr

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.diagnostics.misfit import Flaw, Misfit, score_test
from duffing.inference.likelihood.model import CONSTANT_FORCE, NOISE
from duffing.inference.statements import DEGREES
from duffing.model import Floats

# The most that a filter's closure fakes of the next power, over its bias in a or A.
_BENDING = 3.0


def check_degree(seen: Inspection, closure: Floats) -> list[Flaw]:
    """The score test for the next odd power, whose score is nearly that of a constant force times
    that power of the predicted position. The bias of the `closure` bends the force too."""
    traced, degree = seen.traced, seen.optimum.model.degree + 2
    if degree > max(DEGREES) or not traced.force_information > 0:
        return []
    x = np.nan_to_num(traced.predicted - seen.data.position_mean) / seen.data.position_scale
    score, square = traced.scores[:, CONSTANT_FORCE] * x, x * x
    for _ in range(degree // 2):
        score *= square
    deviations, _, shift = score_test(seen, score)
    faked = _BENDING * np.abs(closure[:NOISE]).max() * math.sqrt(traced.force_information)
    real = max(abs(deviations) - faked, 0.0)
    size = math.sqrt(max(real**2 - 1, 0) / traced.force_information)
    message = (
        f"A term in x^{degree} would change the force by about {size:.1%} of its typical size, and "
        f"the lower coefficients by more. Fit again with --degree {degree}."
    )
    limits = (0.01, 0.05 if degree == 3 else 0.03, math.inf)
    shifts = [shift * real / abs(deviations) / 2] if real else []
    return Misfit(size, 2 * ndtr(-real)).judged("higher_degree", message, limits, shifts)
