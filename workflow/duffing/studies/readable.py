"""A study's table as people read it: a conclusion, a few plain columns, and how it was measured."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from duffing.tables.table import Table

Row = dict[str, Any]


def named_rows(table: Table) -> list[Row]:
    """Each row by the names of its columns."""
    return [dict(zip(map(str, table.columns), row, strict=True)) for row in table.rows]


def shown_as(
    table: Table,
    conclusion: str,
    columns: Mapping[str, str | Callable[[Row], str]],
    notes: Sequence[str],
    rows: Iterable[Row] | None = None,
) -> Table:
    """The same CSV, with these headings elsewhere. Each names a column, or is made from the row."""
    cells = [
        [source(row) if callable(source) else _text(row[source]) for source in columns.values()]
        for row in (named_rows(table) if rows is None else rows)
    ]
    return replace(table, display=Table(list(columns), cells, conclusion, notes))


def rounded(value: float, digits: int = 2) -> str:
    """To significant digits, without an exponent. NaN is left empty."""
    if not math.isfinite(value) or not value:
        return "" if math.isnan(value) else f"{value:g}"
    places = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{round(value, places):,.{max(places, 0)}f}"


def percent(share: float) -> str:
    """In whole per cent, but with a decimal where that would make it look like all or none."""
    if math.isnan(share):
        return ""
    whole = f"{100 * share:.0f}"
    return f"{100 * share:.1f}" if whole in ("0", "100") and share not in (0, 1) else whole


def words(name: str) -> str:
    """A name from the code, as text."""
    return name.replace("_over_", "/").replace("_", " ")


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return rounded(cell)
    return f"{cell:,}" if isinstance(cell, int) else words(cell)
