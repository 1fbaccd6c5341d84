"""The error bar on A = sigma sqrt(a c) by several formulas, to learn which the paper used."""

import math
from collections.abc import Mapping
from itertools import product

from duffing.inference.result import Fit
from duffing.studies.paper.comparison import Published
from duffing.studies.paper.stages import applies
from duffing.studies.paper.table1 import with_bar
from duffing.tables.table import Table
from duffing.tables.text import Cell

# The published table has two decimals.
_ROUNDING = 0.005


def published_bars(published: Published) -> Table:
    """Each published bar on A beside what its own row gives, without sigma and with it.

    A formula `fits` if numbers that round to the row's give a bar that rounds to the printed one.
    """
    rows: list[list[Cell]] = []
    for A, row in sorted(published.items()):
        printed = [row[name] for name in ("A_hat", "a_hat", "a_err", "c_hat", "c_err")]
        unrounded = product(*((number - _ROUNDING, number + _ROUNDING) for number in printed))
        ranges = zip(*(_independent_bars(*numbers) for numbers in unrounded), strict=True)
        fits = [min(bars) - _ROUNDING <= row["A_err"] <= max(bars) + _ROUNDING for bars in ranges]
        rows.append([A, row["A_err"], *_independent_bars(*printed), *fits])
    formulas = "without_sigma", "with_sigma"
    return Table(["A", "printed", *formulas, *(f"{name}_fits" for name in formulas)], rows)


def our_bars(fits: Mapping[float, Fit]) -> Table:
    """Our bar on A as Table I has it, with the correlation of a and c, and by both formulas."""
    rows = [
        [
            A,
            *with_bar(fit, "A"),
            *_independent_bars(fit.estimates["A"], *with_bar(fit, "a"), *with_bar(fit, "c")),
        ]
        for A, fit in sorted(fits.items())
        if applies(fit)
    ]
    return Table(["A", "A_hat", "correlated", "without_sigma", "with_sigma"], rows)


def _independent_bars(
    A: float, a: float, a_bar: float, c: float, c_bar: float
) -> tuple[float, float]:
    """The bars on sqrt(a c) and on A, which is sigma times that, if a and c err independently."""
    relative = math.hypot(a_bar / a, c_bar / c) / 2
    return math.sqrt(a * c) * relative, A * relative
