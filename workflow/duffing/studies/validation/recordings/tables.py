"""A table for each study of recordings, and one of the gross misses in all."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from duffing.studies.validation.outcomes import Outcome
from duffing.studies.validation.recordings.bound import harmonic_bound
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.catalogue import CELLS
from duffing.studies.validation.scores import GROSS_MISS, Scores, mean
from duffing.tables.table import Table

Row = dict[str, Any]

LEAST_SHARE = 0.9  # of ok fits, and of intervals that hold the truth
MOST_BIAS = 0.02
MOST_WIDENING = 1.5
ALLOWANCE = 2.0  # standard errors of a figure, by which chance may take it past its goal

_MISS = (
    f"A gross miss is an ok fit with a parameter over {GROSS_MISS:g} standard errors from the "
    "truth, or with inertia where there is none. Coverage is that of 95 % intervals."
)
_GOALS = (
    f"The goals are {100 * LEAST_SHARE:g} % for ok and coverage and {100 * MOST_BIAS:g} % for the "
    f"bias, each with an allowance of {ALLOWANCE:g} sampling errors. The bias is that of the "
    "parameter which comes closest to failing. Bias and coverage leave out rejected fits."
)


def instrument_table(scores: Sequence[Scores]) -> Table:
    """Each term on each oscillator, beside the same paths without it."""
    clean = {_names(one)[0]: one for one in scores if _names(one)[1] == "none"}
    rows = []
    for one in scores:
        row, ratio = _accuracy(one), error_ratio(one, clean[_names(one)[0]])
        missed = [*row.pop("goals_missed"), *["errors"] * (ratio > MOST_WIDENING)]
        added = _commonest(kind for fit in one.outcomes for kind in set(fit.get("terms", ())))
        rows.append(row | {"error_ratio": ratio, "terms": added, "goals_missed": missed})
    note = (
        "The error ratio is the median standard error over that of the same path with white noise "
        f"alone, for the worst of a, b and c; its goal is {MOST_WIDENING:g}. Terms counts the fits "
        "that report each."
    )
    return _table(rows, "Oscillators seen through an instrument.", _GOALS, note, _MISS)


def degree_table(scores: Sequence[Scores]) -> Table:
    """Forces of degree 5 and 7."""
    caption = "Forces of degree 5 and 7, fitted with that degree."
    return _table([_accuracy(one) for one in scores], caption, _GOALS, _MISS)


def damage_table(scores: Sequence[Scores]) -> Table:
    """Each kind of damage, pooled over the oscillators."""
    kinds = dict.fromkeys(_names(one)[1] for one in scores)
    groups = {kind: [one for one in scores if _names(one)[1] == kind] for kind in kinds}
    rows = [{"damage": kind, **_verdicts(group)} for kind, group in groups.items()]
    return _table(rows, "Damaged and filtered series of the four oscillators.", _MISS)


def scan_table(scores: Sequence[Scores]) -> Table:
    """Each kind of random oscillator."""
    rows = [{"oscillator": _names(one)[0], **_verdicts([one])} for one in scores]
    return _table(rows, "Random oscillators behind random instruments, in random units.", _MISS)


def trap_table(scores: Sequence[Scores]) -> Table:
    """Each length of record, and all together, with no flag and with degree 1."""
    rows = []
    for variant in dict.fromkeys(_names(one)[1] for one in scores):
        group = [one for one in scores if _names(one)[1] == variant]
        for name, cells in [*((_names(one)[0], [one]) for one in group), ("all", group)]:
            fits = _fits(cells)
            scatter, error = _scatter_over_bound(cells)
            rows.append(
                {
                    "trap": name,
                    "fit": variant,
                    "series": len(fits),
                    "ok %": _percent([fit["verdict"] == "ok" for fit in fits]),
                    "second_wells": _false_wells(fits),
                    "term_added %": _percent([bool(fit.get("terms")) for fit in fits]),
                    "coverage %": _percent([flag for one in cells for flag in one.covered()]),
                    **{"scatter_over_bound": scatter, "scatter_err": error},
                }
            )
    note = "The scatter is that of the stiffness, b or b/a, over its Cramer-Rao bound."
    return _table(rows, "Clean harmonic traps, by their length in relaxation times.", note)


def miss_table(scores: Sequence[Scores]) -> Table:
    """The gross misses of each study and of all, with the names of the series."""
    studies = dict.fromkeys(one.cell["study"] for one in scores)
    groups = {name: [one for one in scores if one.cell["study"] == name] for name in studies}
    rows = []
    for name, group in (groups | {"all": list(scores)}).items():
        ok = sum(fit["verdict"] == "ok" for fit in _fits(group))
        misses = [f"{one.cell['name']} {fit['index']}" for one in group for fit in one.gross_misses]
        rows.append(
            {
                **{"study": name, "series": len(_fits(group)), "ok": ok},
                "gross_misses": len(misses),
                "share_of_ok %": 100 * len(misses) / ok if ok else math.nan,
                "which": misses if name in groups else [],
            }
        )
    return _table(rows, "How often the verdict ok goes with a wrong number.", _MISS)


TABLES: dict[str, Callable[[Sequence[Scores]], Table]] = {
    "instrument": instrument_table,
    "damaged": damage_table,
    "scan": scan_table,
    "traps": trap_table,
    "degrees": degree_table,
    "dynamics": degree_table,
    "misses": miss_table,
}


def error_ratio(one: Scores, clean: Scores) -> float:
    """The median over the paths of the ratio of standard errors, for the worst of a, b and c."""
    medians = []
    for name in ("a", "b", "c", "b_over_a", "c_over_a"):
        pairs = [
            [fit["standard_errors"].get(name) for fit in pair]
            for pair in zip(one.outcomes, clean.outcomes, strict=True)
        ]
        if ratios := [through / direct for through, direct in pairs if through and direct]:
            medians.append(float(np.median(ratios)))
    lengths = [cell.outcomes[0]["samples"] for cell in (one, clean)]
    return max(medians, default=math.nan) * math.sqrt(lengths[0] / lengths[1])


def _accuracy(one: Scores) -> Row:
    biases = {name: one.bias(name) for name in one.truth}
    excess = {n: abs(b) - ALLOWANCE * error for n, (b, error) in biases.items() if math.isfinite(b)}
    worst = max(excess, key=excess.__getitem__, default="")
    bias, error = biases.get(worst, (math.nan, math.nan))
    ok, coverage, count = one.share("ok"), mean(one.covered()), len(one.outcomes)
    least = LEAST_SHARE - ALLOWANCE * math.sqrt(LEAST_SHARE * (1 - LEAST_SHARE) / count)
    met = {
        "ok": ok >= least,
        "bias": excess.get(worst, math.inf) < MOST_BIAS,
        "coverage": coverage >= least,
    }
    return {
        **dict(zip(("oscillator", "instrument"), _names(one), strict=True)),
        **{"series": count, "ok %": 100 * ok, "coverage %": 100 * coverage},
        **{"bias_of": worst.replace("_over_", "/"), "bias %": 100 * bias, "bias_err": 100 * error},
        "gross_misses": len(one.gross_misses),
        "goals_missed": [goal for goal, reached in met.items() if not reached],
    }


def _verdicts(group: Sequence[Scores]) -> Row:
    fits = _fits(group)
    trusted = [one.only("ok") for one in group]
    return {
        "series": len(fits),
        "ok %": _percent([fit["verdict"] == "ok" for fit in fits]),
        "coverage_of_ok %": _percent([flag for one in trusted for flag in one.covered()]),
        "gross_misses": sum(len(one.gross_misses) for one in group),
        "false_second_wells": _false_wells(fits),
        "commonest_findings": _commonest(code for fit in fits for code in fit["findings"]),
    }


def _scatter_over_bound(cells: Sequence[Scores]) -> tuple[float, float]:
    """Pooled over the cells, each about its own mean, and the sampling error of that."""
    squares, freedom = 0.0, 0
    for one in cells:
        case = CELLS["traps"][one.cell["name"]]
        assert isinstance(case, Case)
        name = "b" if "a" in case.truth else "b_over_a"
        if (errors := one.errors(name) / harmonic_bound(case)[name]).size > 1:
            squares, freedom = squares + errors.size * errors.var(), freedom + errors.size - 1
    if not freedom:
        return math.nan, math.nan
    return (ratio := math.sqrt(squares / freedom)), ratio / math.sqrt(2 * freedom)


def _false_wells(fits: Sequence[Outcome]) -> int:
    single = (fit for fit in fits if fit["truth"]["b_over_a"] > 0 and fit["verdict"] != "rejected")
    return sum(fit.get("second_well", False) for fit in single)


def _names(one: Scores) -> list[str]:
    return one.cell["name"].split("/")


def _fits(group: Sequence[Scores]) -> list[Outcome]:
    return [fit for one in group for fit in one.outcomes]


def _percent(flags: list[bool]) -> float:
    return 100 * mean(flags)


def _commonest(words: Iterable[str]) -> list[str]:
    return [f"{word} {count}" for word, count in Counter(sorted(words)).most_common(4)]


def _table(rows: Sequence[Row], caption: str, *notes: str) -> Table:
    def cell(column: str, value: Any) -> Any:
        if isinstance(value, float):
            return round(float(value), 1 if column.startswith(("ok", "coverage")) else 2)
        return ", ".join(value) if isinstance(value, list) else value

    cells = [[cell(*item) for item in row.items()] for row in rows]
    return Table(list(rows[0]), cells, caption, notes)
