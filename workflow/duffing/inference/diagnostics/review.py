"""All the checks together, with the likeliest causes first."""

import math
from collections.abc import Mapping

import numpy as np

from duffing.inference.diagnostics import instrument, regime, sampling, ties
from duffing.inference.diagnostics.degree import check_degree
from duffing.inference.diagnostics.density import check_density, check_tilt
from duffing.inference.diagnostics.drift import check_drift
from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.diagnostics.misfit import Flaw
from duffing.inference.diagnostics.residuals import (
    check_across_positions,
    check_friction,
    check_linearity,
    check_normality,
)
from duffing.inference.diagnostics.whiteness import check_whiteness
from duffing.inference.likelihood.closure import Bias
from duffing.inference.likelihood.model import LOG_DAMPING
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.units import Estimates
from duffing.inference.result import Finding, Term
from duffing.model import Floats

_HARMLESS_BOUND = 0.05  # Relative. Beyond this, a misfit is large enough to mean a wrong model.


def find_flaws(seen: Inspection, closure: Bias, held: float) -> list[Flaw]:
    """Departures from the model. Those that have one cause come before those that have many."""
    return [
        *sampling.check_clock(seen.optimum, held),
        *check_linearity(seen),
        *check_friction(seen),
        *check_tilt(seen.optimum),
        *check_degree(seen, closure.shift),
        *check_across_positions(seen.optimum, seen.traced),
        *check_drift(seen),
        *check_whiteness(seen),
        *check_normality(seen),
        *check_density(seen),
    ]


def bounded_by_drive(optimum: Optimum, flaws: list[Flaw]) -> tuple[list[Flaw], float]:
    """The flaws, and a multiple of the inverse information that counts in the errors for them.

    If all that the model leaves were systematic, it could move each estimate by its error times
    the root of the number of samples. Where a drive explains nearly all of the motion, that is
    little. Then every flaw is a remark, and that bound counts as three deviations.
    """
    multiple = optimum.evaluation.predictions / 9
    gauges = optimum.evaluation.force_gauge, np.eye(optimum.model.size)[LOG_DAMPING]
    bound = math.sqrt(multiple * max(map(optimum.variance, gauges)))
    grave = [flaw.finding for flaw in flaws if flaw.finding and flaw.finding.verdict != "ok"]
    if not (optimum.model.driven and grave and bound < _HARMLESS_BOUND):
        return flaws, 0.0
    note = (
        " The drive explains so much of the motion that this can move the friction and the force "
        f"by only about {bound:.1%}. The errors allow for that."
    )
    return [Flaw(Finding(each.code, each.message + note, "ok")) for each in grave], multiple


def review(
    seen: Inspection,
    result: Estimates,
    terms: list[Term],
    flaws: list[Flaw],
    closure: Bias,
    parts: Mapping[str, Floats],
) -> list[Finding]:
    """The findings on a fit. `parts` are those of its covariance."""
    optimum = seen.optimum
    findings = [
        *ties.check_sensor(seen.choice),
        *sampling.check_interval(optimum, closure),
        *instrument.check_lines(seen),
        *(flaw.finding for flaw in flaws if flaw.finding),
        *sampling.check_length(optimum, result, np.sum([*parts.values()], axis=0)),
        *sampling.check_convergence(optimum),
        *ties.check_inertia_or_lag(seen.choice, result),
        *instrument.check_band(seen, terms),
        *ties.check_exposure(seen.choice, result),
        *ties.check_shares(result),
        *ties.check_budget(seen.choice),
    ]
    if any(finding.verdict == "rejected" for finding in findings):
        # Remarks on a model that is wrong anyway would only bury the reasons.
        findings = [finding for finding in findings if finding.verdict != "ok"]
    else:
        findings += regime.check_potential(optimum, result)
    return [
        *findings,
        *regime.check_dynamics(optimum, result),
        *instrument.check_range(seen.choice),
    ]
