"""A fit for people to read: its rows, and their text for a terminal."""

import math
import textwrap
from collections.abc import Mapping

from duffing.inference import calibration
from duffing.inference.result import Fit
from duffing.notation import plus_minus

_WIDTH = 88
_MEANINGS = {
    "a": "damping",
    "b": "linear stiffness",
    "c": "cubic stiffness",
    "A": "amplitude of the random force",
    "tilt": "constant force",
    "b_over_a": "linear stiffness over damping",
    "c_over_a": "cubic stiffness over damping",
    "A_over_a": "random force over damping",
    "tilt_over_a": "constant force over damping",
    **{f"c{n}": f"coefficient of x^{n}" for n in range(4, 10)},
    **{f"c{n}_over_a": f"coefficient of x^{n} over damping" for n in range(4, 10)},
    "well": "position of the well that the record stays in",
    "eta": "nonlinear damping",
    "gain": "force per unit of the drive",
    "gain_over_a": "force per unit of the drive, over damping",
    "cycle_amplitude": "of the limit cycle",
    "cycle_frequency": "of the limit cycle",
    "offset": "position of x = 0",
    "noise": "measurement noise",
    "barrier_over_noise": "barrier in units of kT",
    "frequency": "cycles per unit of time",
    "hopping_rate": "hops per unit of time",
}
_WELL = ("well", "frequency", "quality_factor", "relaxation_time")

Row = tuple[str, str, str]


def as_text(fit: Fit) -> str:
    """The estimates, what follows from them, the verdict and its findings."""
    rows = groups(fit)
    names, values = (max((len(r[k]) for g in rows for r in g), default=0) for k in (0, 1))
    tables = [
        "\n".join(f"  {name:{names}}  {value:{values}}  {note}".rstrip() for name, value, note in g)
        for g in rows
    ]
    findings = [
        textwrap.fill(
            f"[{f.code}] {f.message}", _WIDTH, initial_indent="  ", subsequent_indent="    "
        )
        for f in fit.findings
    ]
    return "\n\n".join([headline(fit), *tables, "\n".join([f"Verdict: {fit.verdict}", *findings])])


def headline(fit: Fit) -> str:
    """What was fitted to what."""
    stride = fit.details.get("stride", 1)
    return (
        f"{fit.model.capitalize()} model by the {fit.method} method, {fit.samples:,} samples"
        f"{f' at stride {stride}' if stride > 1 else ''}; ± is one standard deviation"
    )


def with_error(value: float, error: float) -> str:
    """A value rounded to its error, or in words if the data do not determine it."""
    if not math.isfinite(value):
        return "undetermined"
    if not (math.isfinite(error) and error > 0):
        return f"{value:.4g}"
    return plus_minus(value, error).plain


def groups(fit: Fit) -> list[list[Row]]:
    """The name, rounded value and meaning of the estimates, the derived quantities, the physical
    ones and the instrument's. A record that stays in one well has that well first."""
    derived = {name: v for name, v in fit.derived.items() if name not in calibration.NAMES}
    well = {name: derived.pop(name) for name in _WELL if "well" in fit.derived and name in derived}
    first, last = _rows(well, fit.derived_errors), _rows(derived, fit.derived_errors)
    physical, estimates = calibration.rows(fit), _rows(fit.estimates, fit.standard_errors)
    ordered = [first, physical, estimates, last] if well else [estimates, last, physical]
    return [group for group in (*ordered, _instrument(fit)) if group]


def _instrument(fit: Fit) -> list[Row]:
    kinds, rows = [term.kind for term in fit.instrument], []
    for index, term in enumerate(fit.instrument):
        several = term.kind != "baseline" and kinds.count(term.kind) > 1
        label = term.kind + f" {kinds[: index + 1].count(term.kind)}" * several
        rows += [
            (f"{label} {name}", value, "") for name, value, _ in _rows(term.values, term.errors)
        ]
    return rows


def _rows(values: Mapping[str, float], errors: Mapping[str, float]) -> list[Row]:
    return [
        (name, with_error(value, errors.get(name, math.nan)), _MEANINGS.get(name, ""))
        for name, value in values.items()
    ]
