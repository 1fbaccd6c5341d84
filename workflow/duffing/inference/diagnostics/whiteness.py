"""Whether the prediction errors are white, as they must be, and the data not, as they must not."""

import math

import numpy as np
from scipy.special import chdtrc

from duffing.inference.diagnostics.inspection import LONGEST_TRACE, Inspection
from duffing.inference.diagnostics.misfit import Flaw, Misfit
from duffing.inference.likelihood.colour import SIGNIFICANCE, colour
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.ranges import HARMLESS_COLOUR
from duffing.inference.result import Finding
from duffing.model import Floats

_LAGS = 10  # Ljung and Box's usual number.
_LEAST_MOTION = 1e-4  # Of the record's rms. Less is under three steps of a 16-bit converter.


def lack_of_dynamics(data: Observations) -> Finding | None:
    """A finding if there is nothing to fit: a constant, lines alone, or independent samples."""
    if data.scale == 0:
        message = "The series is constant. Check that the right column was read."
        return Finding("constant", message, "rejected")
    x = data.excerpt(LONGEST_TRACE).values
    if x.std() < _LEAST_MOTION:
        message = (
            "The record is a steady oscillation and nothing else: no noise drives it, and it never "
            "relaxes. Check that the column holds the position and not a drive."
        )
        return Finding("too_short", message, "rejected")
    if _straight(x[:: x.size // 2_000 + 1]):
        message = "The record is a straight line. Check that the column is no time or counter."
        return Finding("too_short", message, "rejected")
    # Signs, because a few wild values would hide any correlation.
    signs = np.sign(x - np.median(x))
    signs -= signs.mean()
    products = np.array([signs[lag:] @ signs[:-lag] for lag in range(1, _LAGS + 1)])
    if chdtrc(_LAGS, x.size * np.sum((products / (signs @ signs)) ** 2)) < 10 * SIGNIFICANCE:
        return None
    message = (
        "Successive samples look independent, like white noise, so they show no dynamics. "
        "Check that the right column was read, or sample faster and for longer."
    )
    return Finding("no_dynamics", message, "rejected")


def _straight(x: Floats) -> bool:
    """Whether nine in ten steps, which leaves out the joints of an excerpt, are the same."""
    steps = np.diff(x)
    usual = np.median(steps)
    return bool(np.mean(np.abs(steps - usual) < _LEAST_MOTION * abs(usual)) > 0.9)


def check_whiteness(seen: Inspection) -> list[Flaw]:
    _, screen, present, *_ = seen.choice
    found = colour(screen.whittle, present)
    message = (
        f"The prediction errors are not white: near frequency "
        f"{found.frequency / (math.tau * seen.data.dt):.3g} they have {found.ratio:.2f} times the "
        f"power that they should, which may move A by {abs(found.size) / 2:.0%} and the rates by "
        "more. Look in the spectrum for a coloured or periodic drive, another mode or a filter."
    )
    shifts = [moved.shift_from(present, seen.optimum) for moved in found.shifts]
    misfit = Misfit(found.size, found.p_value)
    return misfit.judged("correlated_residuals", message, (HARMLESS_COLOUR, 0.15, 0.7), shifts)
