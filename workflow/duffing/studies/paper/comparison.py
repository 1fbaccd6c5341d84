"""Our Table I beside the published one, cell by cell."""

import csv
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from duffing.errors import InputError
from duffing.inference.result import Fit
from duffing.studies.paper.table1 import COLUMNS, PARAMETERS, with_bar
from duffing.tables.table import Formula, Table, plus_minus
from duffing.tables.text import Cell

# The published table is about this oscillator (a, b, c) and no other.
PUBLISHED_OSCILLATOR = (1.0, -2.0, 1.0)

Published = Mapping[float, Mapping[str, float]]


class Pair(NamedTuple):
    """One cell of both tables. `distance` is ours less theirs, in published bars."""

    A: float
    parameter: str
    truth: float
    estimate: float
    error: float
    published: float
    published_error: float
    distance: float
    error_ratio: float
    inside: bool | None


class Agreement(NamedTuple):
    """Of the `cells` that the paper has too, how many lie `inside` its bars, and how far off."""

    cells: int
    inside: int
    rms_distance: float


def read_published(path: str | os.PathLike[str]) -> Published:
    """The rows of a CSV file with the columns of table1.csv, by A."""
    lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    records = csv.DictReader(line for line in lines if not line.startswith("#"))
    try:
        rows = [{name: float(record[name]) for name in COLUMNS} for record in records]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} needs numbers under {','.join(COLUMNS)}: {error!r}") from error
    if not all(row[f"{name}_err"] > 0 for row in rows for name in PARAMETERS):
        raise InputError(f"{path} has an error bar that is not positive")
    return {row["A"]: row for row in rows}


def comparison(
    fits: Mapping[float, Fit], a: float, b: float, c: float, published: Published
) -> Table:
    """One row for each cell of our table. Cells that the paper lacks have our side alone."""
    pairs = pair_cells(fits, a, b, c, published)
    display = Table(
        ["A", "Parameter", "Truth", "Ours", "Published", "Distance", "Ratio of bars", "Inside"],
        [_displayed(pair) for pair in pairs],
        caption=_summary(agreement(fits, a, b, c, published), agreement_of_truth(pairs)),
        notes=["Bars are three standard deviations. Distance is ours less theirs, in their bars."],
    )
    return Table(Pair._fields, pairs, display=display)


def agreement(
    fits: Mapping[float, Fit], a: float, b: float, c: float, published: Published
) -> Agreement:
    """A whole table beside the published one. A cell without an estimate is not inside."""
    compared = _compared(pair_cells(fits, a, b, c, published))
    return _agreement([pair.distance for pair in compared])


def agreement_of_truth(pairs: Sequence[Pair]) -> Agreement:
    """What the true parameters would score in place of our estimates: the mark to beat."""
    return _agreement([(p.truth - p.published) / p.published_error for p in _compared(pairs)])


def pair_cells(
    fits: Mapping[float, Fit], a: float, b: float, c: float, published: Published
) -> list[Pair]:
    """Each cell of our table with the published one, which is NaN if the paper lacks it."""
    if (a, b, c) != PUBLISHED_OSCILLATOR:
        published = {}
    return [
        _pair(A, name, truth, fit, published)
        for A, fit in sorted(fits.items())
        for name, truth in zip(PARAMETERS, (a, b, c, A), strict=True)
    ]


def _compared(pairs: Sequence[Pair]) -> list[Pair]:
    return [pair for pair in pairs if pair.inside is not None]


def _agreement(distances: Sequence[float]) -> Agreement:
    squares = [distance**2 for distance in distances if math.isfinite(distance)]
    rms = math.sqrt(sum(squares) / len(squares)) if squares else math.nan
    return Agreement(len(distances), sum(map(_inside, distances)), rms)


def _inside(distance: float) -> bool:
    # The end of a bar belongs to it, though 1.37 - 1.2 exceeds 0.17 in binary.
    return abs(distance) <= 1 + 1e-9


def _pair(A: float, name: str, truth: float, fit: Fit, published: Published) -> Pair:
    row = next((row for key, row in published.items() if math.isclose(key, A)), {})
    theirs, their_bar = row.get(f"{name}_hat", math.nan), row.get(f"{name}_err", math.nan)
    ours, our_bar = with_bar(fit, name)
    distance = (ours - theirs) / their_bar
    inside = _inside(distance) if row else None
    return Pair(
        A, name, truth, ours, our_bar, theirs, their_bar, distance, our_bar / their_bar, inside
    )


def _displayed(pair: Pair) -> list[Cell | Formula]:
    return [
        str(pair.A),
        pair.parameter,
        pair.truth,
        plus_minus(pair.estimate, pair.error),
        plus_minus(pair.published, pair.published_error),
        round(pair.distance, 2),
        round(pair.error_ratio, 2),
        pair.inside,
    ]


def _summary(ours: Agreement, truth: Agreement) -> str:
    if not ours.cells:
        return "The published table has no cell for these parameters."
    inside = f"{ours.inside} of {ours.cells} cells lie inside the published bars."
    if not math.isfinite(ours.rms_distance):
        return inside
    return (
        f"The RMS distance is {ours.rms_distance:.2f} bars. {inside} For comparison, the true "
        f"parameters lie at {truth.rms_distance:.2f} bars, with {truth.inside} cells inside."
    )
