"""A table for each study of recordings."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from duffing.studies.readable import Row, percent, shown_as, words
from duffing.studies.validation.outcomes import Outcome
from duffing.studies.validation.recordings.bound import harmonic_bound
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.catalogue import CELLS
from duffing.studies.validation.scores import GROSS_MISS, Scores, mean
from duffing.tables.table import Table

LEAST_SHARE = 0.9  # of ok fits, and of intervals that hold the truth
MOST_BIAS = 0.02
MOST_WIDENING = 1.5
ALLOWANCE = 2.0  # standard errors of a figure, by which chance may take it past its goal

_MISS = (
    f"A fit is wrongly ok if a parameter lies over {GROSS_MISS:g} standard errors from the truth, "
    "or if it has inertia where there is none. Coverage is that of 95 % intervals."
)
_BIAS = (
    "The bias is that of the parameter in which it is largest beyond its sampling error. Bias and "
    "coverage, which is that of 95 % intervals, leave out rejected fits."
)
_ACCURACY: Row = {
    "ok, %": lambda row: percent(row["ok %"] / 100),
    "Coverage, %": lambda row: percent(row["coverage %"] / 100),
    "Bias, %": lambda row: (
        row["bias_of"]
        and f"{row['bias %']:+.1f} ± {row['bias_err']:.1f} in {words(row['bias_of'])}"
    ),
}
_FITS = {"default": "the default", "degree_1": "degree=1"}
_VERDICTS: Row = {
    "Series": "series",
    "ok, %": _ACCURACY["ok, %"],
    "Their coverage, %": lambda row: percent(row["coverage_of_ok %"] / 100),
    "Wrongly ok": "gross_misses",
}


def instrument_table(scores: Sequence[Scores]) -> Table:
    """Each term on each oscillator, beside the same paths without it."""
    clean = {_names(one)[0]: one for one in scores if _names(one)[1] == "none"}
    rows = []
    for one in scores:
        row, ratio = _accuracy(one), error_ratio(one, clean[_names(one)[0]])
        missed = [*row.pop("goals_missed"), *["errors"] * (ratio > MOST_WIDENING)]
        added = _commonest(kind for fit in one.outcomes for kind in set(fit.get("terms", ())))
        rows.append(row | {"error_ratio": ratio, "terms": added, "goals_missed": missed})
    shown = {"Oscillator": "oscillator", "Instrument": "instrument", **_ACCURACY}
    note = (
        "The widening is the median standard error over that of the same path with white noise "
        "alone, at equal length, for the worst of a, b and c. Where it is large, the instrument "
        "has destroyed information or the fit does not use it."
    )
    conclusion = _conclusion("Through an instrument", scores)
    return shown_as(_table(rows), conclusion, shown | {"Widening": "error_ratio"}, [_BIAS, note])


def degree_table(scores: Sequence[Scores]) -> Table:
    """Forces of degree 5 and 7."""
    shown = {"Oscillator and degree": "oscillator", "Instrument": "instrument", **_ACCURACY}
    conclusion = _conclusion("With a force of degree 5 or 7", scores)
    return shown_as(_table([_accuracy(one) for one in scores]), conclusion, shown, [_BIAS])


def dynamics_table(scores: Sequence[Scores]) -> Table:
    """Nonlinear damping, stated and not, and recorded drives."""
    rows, stated, moved = [], [], []
    for one in scores:
        row = _accuracy(one)
        if row["instrument"] == "unstated":
            row["goals_missed"] = []
            given = (fit for fit in one.outcomes if fit["estimates"].get("a") is not None)
            moved += [fit for fit in given if one.distance(fit, "a") > GROSS_MISS]
        else:
            stated.append(one)
        named = _percent(["nonlinear_damping" in fit["findings"] for fit in one.outcomes])
        rows.append(row | {"flag_named %": named})
    conclusion = _conclusion("With nonlinear damping stated, or a drive", stated).removesuffix(".")
    conclusion += (
        f"; where unstated damping moves a by {GROSS_MISS:g} errors, "
        f"{sum(fit['verdict'] == 'ok' for fit in moved)} of {len(moved)} are ok."
    )
    shown = {"Oscillator": "oscillator", "Damping or drive": "instrument", **_ACCURACY}
    shown["Advised to state it, %"] = lambda row: percent(row["flag_named %"] / 100)
    note = "The number beside Van der Pol's name is mu, in x'' + mu (x^2 - 1) x' + x."
    return shown_as(_table(rows), conclusion, shown, [_BIAS, note])


def damage_table(scores: Sequence[Scores]) -> Table:
    """Each kind of damage, pooled over the oscillators."""
    kinds = dict.fromkeys(_names(one)[1] for one in scores)
    groups = {kind: [one for one in scores if _names(one)[1] == kind] for kind in kinds}
    rows = [{"damage": kind, **_verdicts(group)} for kind, group in groups.items()]
    conclusion = _passed("damaged or filtered series", scores)
    return shown_as(_table(rows), conclusion, {"Damage": "damage", **_VERDICTS}, [_MISS])


def scan_table(scores: Sequence[Scores]) -> Table:
    """Each kind of random oscillator."""
    rows = [{"oscillator": _names(one)[0], **_verdicts([one])} for one in scores]
    conclusion = _passed(
        "random oscillators, behind random instruments and in random units", scores
    )
    return shown_as(_table(rows), conclusion, {"Oscillator": "oscillator", **_VERDICTS}, [_MISS])


def trap_table(scores: Sequence[Scores]) -> Table:
    """Each length of record, and all together, with no flag and with degree 1."""
    rows: list[Row] = []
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
    pooled: Row = {row["fit"]: row["scatter_over_bound"] for row in rows if row["trap"] == "all"}
    conclusion = "A harmonic trap's stiffness scatters by " + ", and by ".join(
        f"{ratio:.2f} times the Cramer-Rao bound with {_FITS[fit]}" for fit, ratio in pooled.items()
    )
    shown = {
        "Trap and its length": "trap",
        "Fitted with": lambda row: _FITS[row["fit"]],
        **{heading: _ACCURACY[heading] for heading in ("ok, %", "Coverage, %")},
        "False second wells": "second_wells",
        "Scatter over the bound": lambda row: (
            f"{row['scatter_over_bound']:.2f} ± {row['scatter_err']:.2f}"
        ),
    }
    note = "The traps are clean, and lengths are in relaxation times. The stiffness is b, or b/a."
    return shown_as(_table(rows), conclusion + ".", shown, [note])


TABLES: dict[str, Callable[[Sequence[Scores]], Table]] = {
    "instrument": instrument_table,
    "damaged": damage_table,
    "scan": scan_table,
    "traps": trap_table,
    "degrees": degree_table,
    "dynamics": dynamics_table,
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


def _conclusion(subject: str, scores: Sequence[Scores]) -> str:
    fits = _fits(scores)
    coverage = percent(mean([flag for one in scores for flag in one.covered()]))
    biased = sum("bias" in _accuracy(one)["goals_missed"] for one in scores)
    return (
        f"{subject}, {sum(fit['verdict'] == 'ok' for fit in fits):,} of {len(fits):,} fits are ok, "
        f"{coverage or 0} % of the intervals hold the truth, and {biased} of {len(scores)} cases "
        f"have a clear bias of over {100 * MOST_BIAS:g} %."
    )


def _passed(subject: str, scores: Sequence[Scores]) -> str:
    fits, misses = _fits(scores), sum(len(one.gross_misses) for one in scores)
    ok = sum(fit["verdict"] == "ok" for fit in fits)
    return f"Of {len(fits):,} {subject}, {ok:,} are ok, {misses} of them wrongly."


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


def _table(rows: Sequence[Row]) -> Table:
    def cell(column: str, value: Any) -> Any:
        if isinstance(value, float):
            return round(float(value), 1 if column.startswith(("ok", "coverage")) else 2)
        return ", ".join(value) if isinstance(value, list) else value

    cells = [[cell(*item) for item in row.items()] for row in rows]
    return Table(list(rows[0]), cells)
