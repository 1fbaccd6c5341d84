"""A fit's numbers as rows for people, with what they came for first."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from duffing.readout.units import (
    FREQUENCY,
    NUMBER,
    POSITION,
    RATE,
    SIGNAL,
    TIME,
    Dimension,
    Units,
)

if TYPE_CHECKING:
    from duffing.inference.result import Fit

# The terms of the equation. The drive's unit is not known, so neither is that of its gain.
_FORCES = {
    "b": ("linear stiffness", Dimension(0, -2)),
    "c": ("cubic stiffness", Dimension(-2, -2)),
    "A": ("random force", Dimension(1, -1.5)),
    "tilt": ("constant force", Dimension(1, -2)),
    "gain": ("force per unit of the drive", NUMBER),
    **{f"c{n}": (f"coefficient of x^{n}", Dimension(1 - n, -2)) for n in range(4, 10)},
}
_QUANTITIES = {
    **_FORCES,
    **{
        f"{name}_over_a": (
            f"{meaning} over damping",
            unit._replace(time=unit.time and unit.time + 1),
        )
        for name, (meaning, unit) in _FORCES.items()
    },
    "a": ("damping", RATE),
    "A": ("amplitude of the random force", _FORCES["A"][1]),
    "eta": ("nonlinear damping", Dimension(-2, -1)),
    "offset": ("position of x = 0", SIGNAL),
    "noise": ("measurement noise", SIGNAL),
    "well": ("position of the well that the record stays in", POSITION),
    "cycle_amplitude": ("of the limit cycle", POSITION),
    "cycle_frequency": ("of the limit cycle", FREQUENCY),
    "frequency": ("of small swings", FREQUENCY),
    "relaxation_time": ("", TIME),
    "barrier_over_noise": ("barrier in units of kT", NUMBER),
    "hopping_rate": ("hops per unit of time", RATE),
}
_CYCLE = ("cycle_frequency", "cycle_amplitude")
_HOPS = ("barrier_over_noise", "hopping_rate")
_WELL = ("frequency", "quality_factor", "relaxation_time", "well")


class Row(NamedTuple):
    name: str
    value: str
    meaning: str


def headline(fit: "Fit") -> str:
    """What was fitted to what."""
    stride, ends = fit.details.get("stride", 1), fit.details.get("fit_range")
    return (
        f"{fit.model.capitalize()} model by the {fit.method} method, {fit.samples:,} samples"
        + f" at stride {stride}" * (stride > 1)
        + "; ± is one standard deviation"
        + (f". Fit range {Units.of(fit).interval(ends[0], ends[1], FREQUENCY)}" if ends else "")
    )


def numbers(fit: "Fit", physical: Sequence[tuple[str, str, str]]) -> list[list[Row]]:
    """The `physical` values, a limit cycle or a single well, the estimates, and the rest."""
    rest = [name for name in fit.derived if name not in {row[0] for row in physical}]
    leading = _CYCLE if _CYCLE[0] in rest else _WELL if "well" in rest else ()
    # A lone well at x = 0 says no more than the offset does.
    if "well" in rest and fit.derived["well"] in (fit.estimates.get("offset"), 0):
        rest.remove("well")
    groups = (
        [name for name in leading if name in rest],
        fit.estimates,
        sorted((name for name in rest if name not in leading), key=lambda n: n not in _HOPS),
    )
    rows = [[Row(*row) for row in physical], *([_row(fit, n) for n in group] for group in groups)]
    return [group for group in rows if group]


def _row(fit: "Fit", name: str) -> Row:
    value, units = (fit.derived | fit.estimates)[name], Units.of(fit)
    error = (fit.derived_errors | fit.standard_errors).get(name, math.nan)
    meaning, dimension = _QUANTITIES.get(name, ("", POSITION if name[:4] == "well" else NUMBER))
    low, high = fit.details.get("range", (-math.inf, math.inf))
    # A range of frequencies without zero says nothing of a constant.
    if name == "offset" and fit.details.get("fit_range", [0])[0] and error > high - low:
        value = math.nan
    if name == "relaxation_time" and value > 0:
        corner = 1 / (math.tau * value)
        meaning = f"corner frequency {units.text(corner, corner * error / value, FREQUENCY)}"
    if dimension == FREQUENCY and not units.time:
        meaning += ", in cycles per unit of time"
    return Row(name, units.text(value, error, dimension), meaning)
