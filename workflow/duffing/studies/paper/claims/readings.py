"""The claims on the local autocorrelation function, under each way to form that function."""

from collections.abc import Mapping, Sequence

from duffing.studies.paper.claims.criteria import claims
from duffing.studies.paper.claims.sweep import Row, label, measure_context, measure_sweep
from duffing.studies.paper.claims.verdicts import tally
from duffing.tables.table import Table
from duffing.tables.text import Cell

# For each reading, the rows by A.
Readings = Mapping[str, Mapping[float, Row]]


def claims_by_reading(readings: Readings, sweep: Sequence[float], shown: float) -> Table:
    """Each verdict over the sweep, and the figure at the amplitude `shown` in Figs. 2 to 4."""
    # None of these claims is one of exact agreement, so the sampling error has no say.
    criteria = claims(sampling_error=0)
    table: list[list[Cell]] = []
    for reading, rows in readings.items():
        for name, cases in measure_sweep(list(rows.values()), rows[shown]).items():
            figure = _number(cases[label(rows[shown].truth)])
            passes = None if figure is None else criteria[name].passes(figure)
            if shown not in sweep and len(cases) > 1:
                cases = {label(rows[A].truth): cases[label(rows[A].truth)] for A in sweep}
            table.append([reading, name, *tally(criteria[name], cases), figure, passes])
    return Table(["reading", "claim", "cases", "passed", "verdict", "shown", "shown_passes"], table)


def context(readings: Readings, shown: float) -> Table:
    """For each reading, the figures of `measure_context` at the amplitude `shown`."""
    found = {reading: measure_context(rows[shown]) for reading, rows in readings.items()}
    table = [[reading, *map(_number, figures.values())] for reading, figures in found.items()]
    return Table(["reading", *next(iter(found.values()))], table)


def _number(figure: float | str) -> float | None:
    return None if isinstance(figure, str) else figure
