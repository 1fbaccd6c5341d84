"""The validation's results as tables."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from duffing.inference.result import Fit
from duffing.studies.paper.table1 import with_bar
from duffing.studies.readable import Row, percent, shown_as
from duffing.studies.validation.grid import AXES
from duffing.studies.validation.impostors.catalogue import NEARLY_RIGHT
from duffing.studies.validation.scores import PARAMETERS, RATIOS, Scores, mean
from duffing.tables.table import Table, plus_minus

_METHODS = {"volterra": "paper's method", "likelihood": "likelihood"}
_BOUNDED = ("a", "b", "c")
_TERMS = (
    "The largest bias is the mean error of a, b, c or A in the worst cell, and coverage is that of "
    "95 % intervals. Both leave out the fits that gave no answer: those that were rejected, or "
    "where the method did not apply. The paper's method hardly checks its model, and is never ok. "
    "A one-well fit of a record that stays in one of two is scored by that well's stiffness."
)
_COMPARED: dict[str, Callable[[Row], str]] = {
    "Fits": lambda row: f"{_count(row['likelihood']):,}",
    "ok, %": lambda row: percent(_share(row["likelihood"], "ok")),
    "Coverage, %": lambda row: percent(_coverage(row["likelihood"])),
    "Largest bias, %": lambda row: _largest_bias(row["likelihood"]),
    "Paper's method answers, %": lambda row: percent(_share(row["volterra"], "ok", "doubtful")),
    "Its largest bias, %": lambda row: _largest_bias(row["volterra"]),
}


def cell_table(scores: Sequence[Scores]) -> Table:
    """One row for each cell and method."""
    columns = ["study", *AXES, "method", "replicates", "ok", "failed", "overdamped", "gross_misses"]
    columns += [f"{name}_bias{part}" for name in PARAMETERS for part in ("", "_err")]
    columns += [f"{name}_bias" for name in RATIOS]
    columns += [f"{name}_scatter" for name in _BOUNDED]
    columns += [f"{name}_coverage" for name in PARAMETERS] + ["coverage"]
    rows = [
        [
            *(one.cell[key] for key in ("study", *AXES)),
            *(one.method, len(one.outcomes), one.share("ok"), one.failure_share),
            *(one.overdamped_share, len(one.gross_misses)),
            *(number for name in PARAMETERS for number in one.bias(name)),
            *(one.bias(name)[0] for name in RATIOS),
            *(one.scatter_over_bound(name) for name in _BOUNDED),
            *(mean(one.covered(name)) for name in PARAMETERS),
            mean(one.covered()),
        ]
        for one in scores
    ]
    shown = []
    for study, group in _by_study(scores).items():
        varied = [axis for axis in AXES if len({one.cell[axis] for one in group}) > 1]
        settings = [", ".join(f"{axis} {one.cell[axis]:g}" for axis in varied) for one in group]
        for setting in dict.fromkeys(settings):
            cell = [one for one, its in zip(group, settings, strict=True) if its == setting]
            shown.append({"study": study, "setting": setting, **_by_method(cell)})
    return _compared(Table(columns, rows), {"Study": "study", "Setting": "setting"}, shown, scores)


def study_table(scores: Sequence[Scores]) -> Table:
    """One row for each study and method, and for all studies together."""
    groups: dict[tuple[str, str], list[Scores]] = {}
    for pooled in (False, True):
        for one in scores:
            study = "all" if pooled else one.cell["study"]
            groups.setdefault((study, one.method), []).append(one)
    columns = ["study", "method", "fits", "ok", "failed", "gross_misses"]
    columns += [f"{name}_worst_bias" for name in PARAMETERS] + ["coverage", "worst_cell_coverage"]
    columns += ["term_added"]
    rows: list[list[Any]] = []
    for (study, method), group in groups.items():
        sizes = [len(one.outcomes) for one in group]
        rows.append(
            [
                *(study, method, sum(sizes)),
                np.average([one.share("ok") for one in group], weights=sizes),
                np.average([one.failure_share for one in group], weights=sizes),
                sum(len(one.gross_misses) for one in group),
                *(_furthest([one.bias(name)[0] for one in group], 0) for name in PARAMETERS),
                mean([flag for one in group for flag in one.covered()]),
                _furthest([mean(one.covered()) for one in group], 1),
                mean([bool(fit.get("terms")) for one in group for fit in one.outcomes]),
            ]
        )
    studies = _by_study(scores) | {"all": scores}
    shown = [{"study": study, **_by_method(group)} for study, group in studies.items()]
    return _compared(Table(columns, rows), {"Study": "study"}, shown, scores)


def impostor_table(scores: Sequence[Scores]) -> Table:
    """One row for each kind of series that does not come from the model."""
    columns = ["impostor", "replicates", "ok_without_finding", "ok", "doubtful", "rejected"]
    rows = [
        [
            *(one.cell["impostor"], len(one.outcomes)),
            mean([fit["verdict"] == "ok" and not fit["findings"] for fit in one.outcomes]),
            *(one.share("ok"), one.share("doubtful"), one.failure_share, mean(one.covered())),
            ", ".join(f"{code} {count}" for code, count in one.finding_counts.most_common(4)),
        ]
        for one in scores
    ]
    near = [one for one in scores if one.cell["impostor"] in NEARLY_RIGHT]
    wrong = [one for one in scores if one.cell["impostor"] not in NEARLY_RIGHT]
    misses = sum(len(one.gross_misses) for one in wrong)
    passes = sum(len(one.only("ok").outcomes) for one in near)
    conclusion = (
        f"{misses} of {_count(wrong)} series from other models are wrongly ok, and {passes} of "
        f"{_count(near)} that nearly follow the model are ok."
    )
    shown: dict[str, Any] = {
        "Series": "impostor",
        "Nearly the model": lambda row: "yes" if row["impostor"] in NEARLY_RIGHT else "no",
        "ok, %": lambda row: percent(row["ok"]),
        "Coverage, %": lambda row: percent(row["coverage"]),
        "Commonest findings": lambda row: ", ".join(row["commonest_findings"].split(", ")[:2]),
    }
    note = (
        "A series in range is fitted only near the peak of its spectrum. A coloured force may be "
        "ok if the estimates are right. Coverage is that of 95 % intervals."
    )
    table = Table([*columns, "coverage", "commonest_findings"], rows)
    return shown_as(table, conclusion, shown, [note])


def both_methods(
    sweep: Sequence[float],
    volterra: Sequence[Fit],
    likelihood: Sequence[Fit],
    a: float,
    b: float,
    c: float,
) -> Table:
    """Table I with each estimate by the paper's method beside that by the likelihood."""
    heads = [(name, method) for name in PARAMETERS for method in _METHODS]
    bars = {
        A: [
            with_bar(fit, name) if name in fit.estimates else (math.nan, math.nan)
            for name in PARAMETERS
            for fit in fits
        ]
        for A, *fits in sorted(zip(sweep, volterra, likelihood, strict=True), key=lambda r: r[0])
    }
    display = Table(
        ["A", *(f"{name}, {_METHODS[method]}" for name, method in heads)],
        [[str(A), *(plus_minus(*bar) for bar in row)] for A, row in bars.items()],
        caption=_distances(bars, {"a": a, "b": b, "c": c}),
        notes=[
            f"Both fit the same simulations, with a = {a:g}, b = {b:g} and c = {c:g}. The "
            "uncertainties are three standard deviations."
        ],
    )
    columns = [f"{name}_{part}_{method}" for name, method in heads for part in ("hat", "err")]
    rows = [[A, *(number for bar in row for number in bar)] for A, row in bars.items()]
    return Table(["A", *columns], rows, display=display)


def _distances(bars: dict[float, list[tuple[float, float]]], fixed: dict[str, float]) -> str:
    """How far each method's estimates lie from the truth."""
    errors: list[list[float]] = [[], []]
    for A, row in bars.items():
        for k, (value, _) in enumerate(row):
            if true := (fixed | {"A": A})[PARAMETERS[k // 2]]:
                errors[k % 2].append(100 * abs(value / true - 1))
    theirs, ours = (_furthest(values, 0) for values in errors)
    paper = "gives none" if math.isnan(theirs) else f"is up to {theirs:.1f} % off"
    return f"The likelihood's estimates are up to {ours:.1f} % off, and the paper's method {paper}."


def _compared(table: Table, keys: Row, rows: list[Row], scores: Sequence[Scores]) -> Table:
    """Both methods side by side."""
    pooled = {heading: cell(_by_method(scores)) for heading, cell in _COMPARED.items()}
    conclusion = (
        "Of {Fits} clean series the default fit is ok on {ok, %} %, and {Coverage, %} % of its "
        "intervals hold the truth; the paper's method answers on {Paper's method answers, %} %."
    ).format_map(pooled)
    return shown_as(table, conclusion, keys | _COMPARED, [_TERMS], rows)


def _by_study(scores: Sequence[Scores]) -> dict[str, Sequence[Scores]]:
    studies = dict.fromkeys(one.cell["study"] for one in scores)
    return {study: [one for one in scores if one.cell["study"] == study] for study in studies}


def _by_method(scores: Sequence[Scores]) -> dict[str, list[Scores]]:
    return {method: [one for one in scores if one.method == method] for method in _METHODS}


def _count(group: Sequence[Scores]) -> int:
    return sum(len(one.outcomes) for one in group)


def _share(group: Sequence[Scores], *verdicts: str) -> float:
    return mean([fit["verdict"] in verdicts for one in group for fit in one.outcomes])


def _coverage(group: Sequence[Scores]) -> float:
    return mean([flag for one in group for flag in one.covered()])


def _largest_bias(group: Sequence[Scores]) -> str:
    biases = [(one.bias(name)[0], name) for one in group for name in PARAMETERS]
    known = [pair for pair in biases if math.isfinite(pair[0])]
    bias, name = max(known, key=lambda pair: abs(pair[0]), default=(0, ""))
    return name and f"{100 * bias:+.1f} in {name}"


def _furthest(values: list[float], ideal: float) -> float:
    known = [value for value in values if not math.isnan(value)]
    return max(known, key=lambda value: abs(value - ideal), default=math.nan)
