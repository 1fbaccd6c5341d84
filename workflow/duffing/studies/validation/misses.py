"""How often the verdict ok goes with a wrong number, over every study."""

import math
from collections.abc import Sequence

from duffing.studies.readable import Row, named_rows, shown_as
from duffing.studies.validation.grid import AXES
from duffing.studies.validation.scores import GROSS_MISS, Scores
from duffing.tables.table import Table

_COLUMNS = (
    *("study", "series", "ok", "gross_misses", "share_of_ok %", "which"),
    "nonlinear_damping_findings",
)


def miss_table(scores: Sequence[Scores]) -> Table:
    """The default fit's gross misses in each study and in all. The CSV names the series."""
    scores = [one for one in scores if one.method == "likelihood"]
    studies = dict.fromkeys(map(_study, scores))
    groups = {name: [one for one in scores if _study(one) == name] for name in studies}
    rows = []
    for name, group in (groups | {"all": scores}).items():
        fits = [fit for one in group for fit in one.outcomes]
        ok = sum(fit["verdict"] == "ok" for fit in fits)
        misses = [f"{_name(one)} {fit['index']}" for one in group for fit in one.gross_misses]
        rows.append(
            (
                *(name, len(fits), ok, len(misses)),
                round(100 * len(misses) / ok, 2) if ok else math.nan,
                ", ".join(misses) if name in groups else "",
                sum("nonlinear_damping" in fit["findings"] for fit in fits),
            )
        )
    table = Table(_COLUMNS, rows)
    by_study: dict[str, Row] = {row["study"]: row for row in named_rows(table)}
    pooled = by_study["all"]
    conclusion = f"Over every study, {pooled['gross_misses']} of {pooled['ok']:,} ok fits are wrong"
    conclusion += f", or {pooled['share_of_ok %']:.2f} %." if pooled["ok"] else "."
    notes = [
        f"An ok fit is wrong if a parameter lies over {GROSS_MISS:g} standard errors from the "
        "truth, if it has inertia where there is none, or if the series comes from another model."
    ]
    if clean := by_study.get("clean"):
        found = f"{clean['nonlinear_damping_findings']} of the {clean['series']:,} clean series"
        notes.append(f"Nonlinear damping is falsely found in {found}.")
    shown = {"Study": "study", "Series": "series", "ok": "ok", "Wrongly ok": "gross_misses"}
    return shown_as(table, conclusion, shown, notes)


def _study(one: Scores) -> str:
    if "impostor" in one.cell:
        return "impostors"
    return one.cell["study"] if "name" in one.cell else "clean"


def _name(one: Scores) -> str:
    if name := one.cell.get("name", one.cell.get("impostor")):
        return name
    return f"{one.cell['study']}/" + "_".join(f"{axis}{one.cell[axis]!r}" for axis in AXES)
