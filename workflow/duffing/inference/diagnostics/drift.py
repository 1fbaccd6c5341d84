"""Whether the parameters are the same in every part of the record."""

import math

import numpy as np

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.diagnostics.misfit import Flaw, variation
from duffing.inference.likelihood.model import CONSTANT_FORCE, LOG_AMPLITUDE, LOG_DAMPING
from duffing.inference.result import Finding

_PARTS = (6, 48)  # For a trend and for a wander.
_FEWEST_ROWS = 40  # Of scores in a part, so that their sum is nearly normal.


def check_ring_down(seen: Inspection) -> list[Finding]:
    """A swing that begins far above the rest of the record and dies away."""
    data = seen.subtracted.original
    x = data.values[: np.append(data.firsts, data.size)[1]]
    if data.drive is not None or x.size < 10 * _PARTS[1]:
        return []
    powers = x[: x.size // _PARTS[1] * _PARTS[1]].reshape(_PARTS[1], -1).var(axis=1)
    powers = powers[int(powers[: _PARTS[0]].argmax()) :]
    floor = np.median(powers[-_PARTS[0] :])
    # Chance in a stationary record gives neither so deep a fall nor so steady a one.
    fall = powers[: int(np.argmax(powers < math.sqrt(powers[0] * floor))) + 1]
    deep = powers[0] > 30 * floor and powers[fall.size :].max(initial=0) < powers[0] / 3
    steady = np.all(np.diff(powers[:: _PARTS[0] // 2]) < 0)
    if not (seen.optimum.inertial and (steady or (deep and np.all(fall[1:] < 1.2 * fall[:-1])))):
        return []
    message = (
        "The record is a ring-down: a swing that dies away, and not motion that noise keeps up. A "
        "is then meaningless, and the errors of a and b are not to be trusted. Fit the part after "
        "it has died away (--start), or give the push that began it as --drive."
    )
    return [Finding("ring_down", message, "rejected")]


def check_drift(seen: Inspection) -> list[Flaw]:
    """At most one finding, for whatever drifts the most."""
    optimum = seen.optimum
    evaluation = optimum.evaluation if len(optimum.evaluation.scores) > 1 else seen.traced
    axes, force = np.eye(evaluation.score.size), np.zeros(evaluation.score.size)
    force[optimum.model.force] = optimum.force
    # A constant force as large as the typical one moves the well by about its own width.
    baseline = axes[CONSTANT_FORCE] * evaluation.typical_force
    watched = [
        ("baseline", "of a well's width", baseline, (0.05, 0.12, 0.4)),
        ("strength of the noise", "of its mean", axes[LOG_AMPLITUDE], (0.03, 0.08, 0.25)),
        ("restoring force", "of its typical size", force, (0.02, 0.08, 0.3)),
    ]
    if optimum.inertial:
        watched.append(("friction", "of its mean", axes[LOG_DAMPING], (0.1, 0.2, 0.6)))

    rows = len(evaluation.scores)
    splits = [np.arange(rows) * parts // rows for parts in _PARTS if rows >= _FEWEST_ROWS * parts]
    found = []
    for name, unit, direction, limits in watched:
        scores = evaluation.scores @ direction
        information = float(direction @ evaluation.information @ direction)
        for parts in splits:
            misfit = variation(scores, parts, information).best_of(len(watched) * len(splits))
            message = (
                f"The record is not stationary: the {name} varies between its parts by about "
                f"{misfit.size:.0%} {unit}, so the estimates are averages. Fit a steady "
                "stretch (--start, --stop) or pieces that are alike, or remove the drift first."
            )
            for flaw in misfit.judged("not_stationary", message, limits):
                found.append(
                    (sum(misfit.size > at for at in limits), misfit.size / limits[1], flaw)
                )
    return [max(found, key=lambda entry: entry[:2])[2]] if found else []
