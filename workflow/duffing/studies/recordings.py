"""The summary of the recordings in the sample sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from duffing.inference import calibration
from duffing.inference.result import Fit
from duffing.readout.terms import described
from duffing.readout.units import Units, with_error
from duffing.tables.table import Table
from duffing.tables.text import Cell

FAILED = "failed"

_ESTIMATES = (
    *("a", "b", "c", "A", "tilt"),
    *("b_over_a", "c_over_a", "A_over_a", "tilt_over_a"),
    *("offset", "noise"),
)
_HIGHER = tuple(f"c{power}{suffix}" for suffix in ("", "_over_a") for power in range(4, 10))
_FURTHER = ("eta", "gain", "gain_over_a")
_DERIVED = (
    *("frequency", "quality_factor", "relaxation_time", "barrier_over_noise"),
    *calibration.NAMES,
)
_FACTS = ("name", "verdict", "method", "model", "samples", "dt")


def summary(records: Sequence[Mapping[str, Any]]) -> Table:
    """A row for each stored fit, or for the `error` that stands in its place.

    The CSV always has the same columns, with physical values in SI. People get only the columns
    that are in use, and a lab's units.
    """
    rows = [_row(record) for record in records]
    first: dict[str, int] = {}
    for k, record in enumerate(records):
        for source in record.get("inputs", ()):
            if (earlier := first.setdefault(f"{source['sha256']} {source['position']}", k)) != k:
                rows[k]["note"] = f"the same data as {rows[earlier]['name']}"
    columns = [*_FACTS, *_with_errors(_ESTIMATES), "findings", "error", "instrument"]
    columns += _with_errors([*_DERIVED, *_HIGHER, *_FURTHER])
    columns += ["position_unit", "time_unit", "note"]
    return Table(columns, [[row.get(key) for key in columns] for row in rows], display=_shown(rows))


def _with_errors(names: Sequence[str]) -> list[str]:
    return [f"{name}{suffix}" for name in names for suffix in ("", "_err")]


def _row(record: Mapping[str, Any]) -> dict[str, Any]:
    if "error" in record:
        return {"name": record["name"], "verdict": FAILED, "error": record["error"]}
    fit = Fit.from_dict(record)
    return {
        **{key: record[key] for key in _FACTS},
        **{key: record.get("recording", {}).get(key, "") for key in ("position_unit", "time_unit")},
        **({"time_unit": "s"} if "calibration" in fit.details else {}),
        **fit.estimates,
        **fit.derived,
        **{
            f"{name}_err": error
            for name, error in (fit.standard_errors | fit.derived_errors).items()
        },
        "findings": " ".join(finding.code for finding in fit.findings),
        "instrument": "; ".join(described(term, Units()) for term in fit.instrument),
    }


def _shown(rows: list[dict[str, Any]]) -> Table:
    numbers = (*_ESTIMATES, *_HIGHER, *_FURTHER, *calibration.NAMES)
    used = [name for name in numbers if any(name in row for row in rows)]
    used += ["instrument"] * any(row.get("instrument") for row in rows)

    def cells(row: dict[str, Any]) -> list[Cell]:
        values = [_text(row, name) if name in row else None for name in used]
        remark = row.get("error") or row["findings"].replace(" ", ", ")
        units = ", ".join(row.get(key) or "?" for key in ("position_unit", "time_unit"))
        facts = [row["name"], row["verdict"], row.get("samples"), None if "error" in row else units]
        return [*facts, *values, "; ".join(filter(None, [remark, row.get("note")]))]

    return Table(
        [
            "name",
            "verdict",
            "samples",
            "units",
            *(name.replace("_over_", "/") for name in used),
            "findings",
        ],
        [cells(row) for row in rows],
        caption="Fits of the recordings in the sample sheet",
        notes=[
            "Errors are one standard deviation. Numbers without a unit are in the row's units "
            "of position and time, with ? for one that is not stated."
        ],
    )


def _text(row: dict[str, Any], name: str) -> str:
    if name == "instrument":
        return row[name]
    if name in calibration.NAMES:
        return calibration.in_lab_units(name, row[name], row[f"{name}_err"])
    return with_error(row[name], row[f"{name}_err"])
