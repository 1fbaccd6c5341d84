"""What a study keeps of one fit."""

import math
from collections.abc import Mapping
from typing import Any

from duffing.errors import InputError
from duffing.inference.fitting import fit
from duffing.model import Floats

Outcome = dict[str, Any]

_FORCE = ("b", "c", "b_over_a", "c_over_a")


def outcome(x: Floats, truth: Mapping[str, float], **keywords: Any) -> Outcome:
    """Fit `x`, which is all that the fit sees besides the keywords, and return JSON data.

    A record that stays in one of two wells may be fitted with one. It then says nothing of b and
    c, and that well's `stiffness` stands in their place.
    """
    try:
        stored = fit(x, **keywords).to_dict()
    except InputError:
        return {"verdict": "failed", "findings": [], "estimates": {}, "standard_errors": {}}
    estimates, errors = stored["estimates"], stored["standard_errors"]
    two_wells = truth.get("b", truth.get("b_over_a", 0)) < 0
    if two_wells and "well" in stored["derived"] and abs(x.mean()) > x.std():
        for name in _FORCE:
            estimates.pop(name, None)
            errors.pop(name, None)
        for name, (value, error) in _stiffness(stored["derived"], stored["derived_errors"]).items():
            estimates[name], errors[name] = value, error
    if "trap_stiffness" in truth and "stiffness" in stored["derived"]:
        estimates["trap_stiffness"] = stored["derived"]["stiffness"]
        errors["trap_stiffness"] = stored["derived_errors"]["stiffness"]
    return {
        "verdict": stored["verdict"],
        "findings": [finding["code"] for finding in stored["findings"]],
        "estimates": estimates,
        "standard_errors": errors,
        "terms": [term["kind"] for term in stored.get("instrument", [])],
        "second_well": "well_left" in stored["derived"],
    }


def with_stiffness(truth: Mapping[str, float]) -> dict[str, float]:
    """The truth, and the curvature in each well if b and c make two."""
    pairs = ("stiffness", "b"), ("stiffness_over_a", "b_over_a")
    return {**truth, **{name: -2 * truth[b] for name, b in pairs if truth.get(b, 0) < 0}}


def _stiffness(derived: Outcome, errors: Outcome) -> dict[str, tuple[float, float | None]]:
    for name, source, factor, power in (
        ("stiffness", "frequency", math.tau, 2),
        ("stiffness_over_a", "relaxation_time", 1, -1),
    ):
        if value := derived.get(source):
            stiffness, error = (factor * value) ** power, errors.get(source)
            return {name: (stiffness, error and abs(power) * stiffness * error / value)}
    return {}
