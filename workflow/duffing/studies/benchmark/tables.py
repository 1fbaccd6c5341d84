"""The benchmark's tables of simulators, estimators and whole commands."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from duffing.model import Floats
from duffing.provenance.machine import processor
from duffing.studies.benchmark import commands, simulators
from duffing.studies.benchmark.accuracy import PARAMETERS, Score, least_effort
from duffing.studies.benchmark.commands import Cost
from duffing.studies.readable import Row, named_rows, rounded, shown_as
from duffing.tables.table import Table

Scores = Mapping[tuple[float, float], Mapping[str, Score]]

MOMENT_ERRORS = (0.01, 0.001)
ESTIMATORS = {
    "likelihood": "duffing, likelihood",
    "volterra": "the paper's method",
    "sfi_linear": "SFI, linear",
    "sfi_parametric": "SFI, parametric",
}
# What each table of costs times, beside what, and why it may be empty.
_COSTS = {
    "trap_speed": ("Our fit of a long trap", "Pylake", "there was no trap"),
    "release_speed": ("A clean fit", "the last release", "git's history does not hold the release"),
    "recording_costs": ("A measured recording", "a clean fit", "their folder holds no recording"),
    "term_costs": ("A hard record", "a clean fit", "there was no record"),
}


def step_time(timing: Mapping[str, Any], clock: str = "cpu") -> float:
    """Warm nanoseconds for one step of one trajectory."""
    return 1e9 * timing["warm"][clock] / timing["steps"]


def steps_table(timings: Mapping[str, Any]) -> Table:
    """Time for each step, warm, and for the first call."""
    ours = step_time(timings[simulators.ENSEMBLE], "wall")
    columns = ("simulator", "cpu_ns", "wall_ns", "wall_over_ours", "first_call_cpu_s")
    rows = [
        (name, step_time(it), wall := step_time(it, "wall"), wall / ours, it["first"]["cpu"])
        for name, it in timings.items()
    ]
    cpu = {name: step_time(timing) for name, timing in timings.items()}
    diffrax = min(cpu[simulators.DIFFRAX], cpu[simulators.WIDE_DIFFRAX])
    over_plain, over_diffrax = (
        t / cpu[simulators.ENSEMBLE] for t in (cpu[simulators.PLAIN], diffrax)
    )
    conclusion = (
        f"An ensemble is simulated {rounded(over_plain)} times as fast as by a plain Numba loop, "
        f"and {rounded(over_diffrax)} times as fast as by Diffrax."
    )
    shown = {"Simulator": "simulator", "Step, ns": "wall_ns", "First call, s": "first_call_cpu_s"}
    note = (
        "Times are for one step of one trajectory, in float64, keeping every twentieth position. "
        "A first call includes imports and compiling."
    )
    table = Table(columns, rows)
    # Switching off what the CPU lacks shows nothing.
    idle = "" if "avx512" in processor()["features"] else simulators.NO_AVX512
    kept = (row for row in named_rows(table) if row["simulator"] != idle)
    return shown_as(table, conclusion, shown, with_machine(note), kept)


def moments_table(runs: Mapping[str, Any], exact: Floats) -> Table:
    """Time to reach each of MOMENT_ERRORS."""
    rows = [
        (name, error, effort.seconds, effort.dt, _how(effort.reached, effort.seconds))
        for error in MOMENT_ERRORS
        for name in runs
        for effort in [least_effort(runs[name], exact, error)]
    ]
    table = Table(("simulator", "error", "cpu_s", "dt", "basis"), rows)
    by_name: dict[str, Row] = {name: {"simulator": name} for name in runs}
    for row in named_rows(table):
        bound = "≥ " * (row["basis"] == "lower bound")
        by_name[row["simulator"]][str(row["error"])] = bound + rounded(row["cpu_s"]) or "never"
    fastest = min(
        (row for row in rows[: len(runs)] if row[2] > 0), key=lambda r: r[2], default=None
    )
    aim = f"the means of x², x⁴ and v² to {100 * MOMENT_ERRORS[0]:g} %"
    conclusion = f"The first to reach {aim} is {fastest[0]}." if fastest else f"None reaches {aim}."
    shown = {f"Time to {100 * error:g} %, s": str(error) for error in MOMENT_ERRORS}
    note = (
        "CPU times at each simulator's best step are scaled from a run's variance and bias. A "
        "lower bound comes from a run too short to show such a bias."
    )
    shown = {"Simulator": "simulator", **shown}
    return shown_as(table, conclusion, shown, with_machine(note), by_name.values())


def inference_table(scores: Scores) -> Table:
    """Errors and times of each estimator in each cell."""
    columns = (
        *("interval", "noise", "estimator", *(f"{name}_rms" for name in PARAMETERS), "rms"),
        *("failed", "cpu_s", "wall_s", "first_call_cpu_s", "smaller_rms", "beats_likelihood_on"),
    )
    rows: list[Any] = [
        (
            *(*cell, ESTIMATORS[name], *map(float, 100 * score.rms), 100 * score.pooled),
            *(score.failed, score.warm["cpu"], score.warm["wall"], score.first["cpu"]),
            _smaller(name, by_name),
            ", ".join(_wins(score, by_name["likelihood"])),
        )
        for cell, by_name in scores.items()
        for name, score in by_name.items()
    ]
    rival = ESTIMATORS["sfi_parametric"]
    wins = Counter(_smaller("sfi_parametric", by_name) for by_name in scores.values())
    speed = min(
        c["sfi_parametric"].warm["cpu"] / c["likelihood"].warm["cpu"] for c in scores.values()
    )
    conclusion = (
        f"The default fit is at least {rounded(speed)} times as fast as SFI's parametric "
        f"estimator; its error is smaller in {wins['likelihood']} of {len(scores)} cases, and "
        f"larger in {wins[rival] or 'none'}."
    )
    names = [name for name in ESTIMATORS if name in next(iter(scores.values()))]
    side_by_side: list[Row] = [
        {"interval": f"{interval:g}", "noise": f"{noise:g}"}
        | {name: _error_and_time(by_name[name]) for name in names}
        for (interval, noise), by_name in scores.items()
    ]
    shown = {"Interval": "interval", "Noise": "noise", **{ESTIMATORS[n]: n for n in names}}
    note = (
        "Each cell has the RMS error of a, b, c and A over the same series, and the median CPU "
        "time of a warm fit. SFI is StochasticForceInference. An error counts as smaller only "
        "beyond the paired 95 % interval."
    )
    return shown_as(Table(columns, rows), conclusion, shown, with_machine(note), side_by_side)


def workflow_table(costs: Mapping[str, Cost]) -> Table:
    """Time and memory of runs of Snakemake."""
    clean, cold = (rounded(costs[name]["wall"]) for name in (commands.CLEAN, commands.COLD))
    return _commands_table(costs, f"The paper takes {clean} s, and {cold} s the first time.")


def files_table(costs: Mapping[str, Cost]) -> Table:
    """Time and memory of commands on large files."""
    small, large = costs[commands.SMALL_CSV], costs[commands.LARGE_CSV]
    conclusion = (
        f"A CSV file with ten times the rows takes {rounded(large['wall'] / small['wall'])} times "
        f"as long to fit: {rounded(large['wall'])} s, in {rounded(large['peak_mb'])} MB."
    )
    return _commands_table(costs, conclusion)


def costs_table(part: str, comparisons: Sequence[Sequence[Any]]) -> Table:
    """Each cost of a fit over the one that it was measured beside."""
    rows = [
        (name, _rounded(cost), other, _rounded(base), unit, _rounded(cost / base))
        for name, cost, other, base, unit in comparisons
    ]
    table = Table(("fit", "cost", "beside", "its_cost", "unit", "ratio"), rows)
    subject, rival, absence = _COSTS[part]
    conclusion = f"Nothing was timed, as {absence}."
    if ratios := [row["ratio"] for row in named_rows(table) if row["unit"] == "s"]:
        span = f"{rounded(min(ratios))} to {rounded(max(ratios))}"
        conclusion = f"{subject} takes {span} times as long as {rival}."
    shown: Row = {
        "Fit": "fit",
        "Cost": lambda row: f"{rounded(row['cost'])} {row['unit']}",
        rival[0].upper() + rival[1:]: lambda row: f"{rounded(row['its_cost'])} {row['unit']}",
        "Ratio": "ratio",
    }
    note = "Times are CPU times of warm fits in one run, diagnostics included."
    return shown_as(table, conclusion, shown, with_machine(note))


def _commands_table(costs: Mapping[str, Cost], conclusion: str) -> Table:
    rows = [(name, cost["wall"], cost["cpu"], cost["peak_mb"]) for name, cost in costs.items()]
    table = Table(("command", "wall_s", "cpu_s", "peak_mb"), rows)
    shown = {"Command": "command", "Time, s": "wall_s", "Memory, MB": "peak_mb"}
    note = "The memory is the resident peak of the largest process."
    return shown_as(table, conclusion, shown, with_machine(note))


def _error_and_time(score: Score) -> str:
    if score.failed == len(score.errors):
        return "no answer"
    failures = f", {score.failed} failed" * bool(score.failed)
    return f"{rounded(100 * score.pooled)} % in {rounded(score.warm['cpu'])} s{failures}"


def _wins(score: Score, ours: Score) -> list[str]:
    if score.failed:
        return []
    better = [name for name, wins in zip(PARAMETERS, score.rms < ours.rms, strict=True) if wins]
    return [*better, "time"] if score.warm["cpu"] < ours.warm["cpu"] else better


def _smaller(name: str, scores: Mapping[str, Score]) -> str:
    if name == "likelihood" or scores[name].failed:
        return ""
    return scores["likelihood"].over(scores[name]).winner("likelihood", ESTIMATORS[name])


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _how(reached: bool, seconds: float) -> str:
    return "measured" if reached else "lower bound" if seconds > 0 else "biased at every step tried"


def with_machine(*notes: str) -> Sequence[str]:
    """The notes of a table of times, and the CPU."""
    machine = processor()
    return [*notes, f"CPU: {machine['cpu']} ({machine['features']})."]
