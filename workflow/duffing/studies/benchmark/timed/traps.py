"""Estimates the corner frequency of each series in a file, by Pylake, Tweezepy or duffing.

A peer gets what its user would read off the spectrum: roughly where the corner is, where the hum
lies, and above which frequency the spectrum is clear of drift and hum. For a sphere with
hydrodynamic memory, the corner is the stiffness that a tool reports over 2 pi times Stokes's drag.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import serve, timed

Facts = dict[str, Any]
Recipes = dict[str, Callable[[Any], float]]

_BEAD = {"bead_diameter": 1.06, "temperature": 25}  # These do not enter the corner frequency.
_LOWEST = 10.0  # Hz
_PYLAKE_HIGHEST = 23e3  # Hz, its default
_POINTS_PER_BLOCK = 100  # the fewest that Pylake advises
_WELCH_SEGMENTS = 15


def duffing_recipes(facts: Facts) -> Recipes:
    import duffing

    def corner(x: Any, **keywords: Any) -> float:
        model: Any = "overdamped" if facts["photodiode"] else "auto"
        fit = duffing.fit(x, 1 / facts["rate"], model=model, exposure=facts["exposure"], **keywords)
        if fit.verdict == "rejected":
            return math.nan
        if fit.model == "inertial":
            return fit.derived["frequency"] * fit.derived["quality_factor"]
        return 1 / (math.tau * fit.derived["relaxation_time"])

    def of_sphere(x: Any, **keywords: Any) -> float:
        fit = duffing.fit(x, 1 / facts["rate"], degree=1, **facts["sphere"], **keywords)
        return math.nan if fit.verdict == "rejected" else _corner(fit.derived["stiffness"], facts)

    if facts["sphere"]:
        return {"degree=1": partial(of_sphere, lowpass=tuple(facts["lowpass"]))}
    return {"degree=1": partial(corner, degree=1), "default": corner}


def pylake_recipes(facts: Facts) -> Recipes:
    """Its tutorial's advice: fit the diode if there is one, exclude peaks, end below the floor."""
    from lumicks import pylake

    def corner(x: Any, **keywords: Any) -> float:
        settings = {"sample_rate": facts["rate"], "fast_sensor": not facts["photodiode"], **_BEAD}
        if not (sphere := facts["sphere"]):
            return pylake.calibrate_force(x, **settings | keywords).corner_frequency
        settings |= {
            "bead_diameter": 1e6 * sphere["diameter"],
            "temperature": sphere["temperature"] - 273.15,
            "viscosity": sphere["viscosity"],
            "rho_bead": sphere["density"][0],
            "rho_sample": sphere["density"][1],
            "hydrodynamically_correct": True,
        }
        return _corner(1e-3 * pylake.calibrate_force(x, **settings | keywords).stiffness, facts)

    recipes: Recipes = {"default": corner}
    for low in _low_ends(facts):
        for high in (4 * facts["corner"], 16 * facts["corner"], _PYLAKE_HIGHEST):
            recipes[f"{low:g} to {high:g} Hz"] = partial(
                corner,
                fit_range=(low, high),
                fast_sensor=not facts["photodiode"] or high == 4 * facts["corner"],
                num_points_per_block=_POINTS_PER_BLOCK,
                excluded_ranges=[(line - 5, line + 5) for line in facts["hum"]],
            )
    return recipes


def tweezepy_recipes(facts: Facts) -> Recipes:
    """Both of its methods, with tracking error, and with cutoffs for what they do not model."""
    from tweezepy import AV, PSD

    def corner(method: Any, x: Any, **keywords: Any) -> float:
        calibration = method(x, facts["rate"])
        calibration.mlefit(**keywords)
        return calibration.results["k"] / (math.tau * calibration.results["g"])

    spectrum = partial(corner, partial(PSD, bins=_WELCH_SEGMENTS))
    shape = "lansdorpPSD" if facts["exposure"] else "aliasPSD"
    recipes: Recipes = {}
    for low in _low_ends(facts):
        for high in [facts["rate"] / 2] + [4 * facts["corner"]] * facts["photodiode"]:
            span, whole = f"{low:g} to {high:.0f} Hz", high == facts["rate"] / 2
            recipes[f"spectrum, {span}"] = partial(
                spectrum, fitfunc=shape, cutoffs=[low, high], tracking_error=whole
            )
            times = [0 if whole else 0.5 / high, 0.5 / low]
            recipes[f"Allan variance, {span}"] = partial(
                corner, AV, cutoffs=times, tracking_error=whole
            )
    return recipes


def _corner(stiffness: float, facts: Facts) -> float:
    drag = 3 * math.pi * facts["sphere"]["viscosity"] * facts["sphere"]["diameter"]
    return stiffness / (math.tau * drag)


def _low_ends(facts: Facts) -> list[float]:
    return sorted({_LOWEST, facts["clear_above"] or _LOWEST})


TOOLS = {"duffing": duffing_recipes, "Pylake": pylake_recipes, "Tweezepy": tweezepy_recipes}


def fit_each(tool: str, path: str, facts: Facts, only: list[str]) -> dict[str, list[Any]]:
    """The corner frequency and the times of each fit, by each recipe or by those in `only`."""
    import numpy as np

    warnings.simplefilter("ignore")
    recipes = TOOLS[tool](facts)
    fits: dict[str, list[Any]] = {name: [] for name in only or recipes}
    for x in np.load(path, mmap_mode="r"):
        for name, found in fits.items():
            corner, times = timed(_attempt, recipes[name], np.array(x))
            found.append({"corner": corner, **times})
    return fits


def _attempt(recipe: Callable[[Any], float], x: Any) -> float | None:
    try:
        corner = float(recipe(x))
    except (RuntimeError, ValueError):  # a fit that does not converge, or a singular Hessian
        return None
    return corner if math.isfinite(corner) else None


if __name__ == "__main__":
    serve(fit_each)
