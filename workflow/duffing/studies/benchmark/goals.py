"""The project's own goals of speed and size, beside what was measured."""

from collections.abc import Iterator, Mapping
from typing import Any

from duffing.studies.benchmark import commands, simulators
from duffing.studies.benchmark.commands import Cost
from duffing.studies.benchmark.tables import Scores, step_time, with_machine
from duffing.tables.table import Table


def goals_table(timings: Mapping[str, Any], scores: Scores, costs: Mapping[str, Cost]) -> Table:
    """Each goal of the project beside its measured figure."""
    goals = [*_simulation_goals(timings), *_inference_goals(scores), *_command_goals(costs)]
    rows = [
        (name, value, f"{sense} {bound:g}", "yes" if _meets(value, sense, bound) else "no")
        for name, value, sense, bound in goals
    ]
    return Table(
        ("figure", "measured", "goal", "met"), rows, "Goals of speed and size.", with_machine()
    )


_Goals = Iterator[tuple[str, float, str, float]]


def _simulation_goals(timings: Mapping[str, Any]) -> _Goals:
    cpu = {name: step_time(timing) for name, timing in timings.items()}
    ours, plain = cpu[simulators.ENSEMBLE], cpu[simulators.PLAIN]
    diffrax = min(cpu[simulators.DIFFRAX], cpu[simulators.WIDE_DIFFRAX])
    one, two = (
        step_time(timings[n], "wall") for n in (simulators.ENSEMBLE, simulators.TWO_THREADS)
    )
    yield "speed of an ensemble over the plain loop", plain / ours, "≥", 10
    yield "the same with AVX-512 off", plain / cpu[simulators.NO_AVX512], "≥", 10
    yield "speed of an ensemble over Diffrax at its fastest", diffrax / ours, "≥", 30
    yield "speed of two threads over one", one / two, "≥", 1.8
    yield "speed of one trajectory over the plain loop", plain / cpu[simulators.SINGLE], "≥", 2


def _inference_goals(scores: Scores) -> _Goals:
    pairs = [(cell["likelihood"], cell["sfi_parametric"]) for cell in scores.values()]
    speed = min(peer.warm["cpu"] / ours.warm["cpu"] for ours, peer in pairs)
    error = max(float("inf") if ours.failed else ours.pooled / peer.pooled for ours, peer in pairs)
    yield "speed of a fit over parametric SFI, worst cell", speed, "≥", 30
    yield "RMS error of a fit over parametric SFI, worst cell", error, "≤", 1


def _command_goals(costs: Mapping[str, Cost]) -> _Goals:
    def ratio(name: str, base: str, key: str = "wall") -> float:
        return costs[name][key] / costs[base][key]

    yield (
        "time of the paper over an empty Snakefile",
        ratio(commands.CLEAN, commands.EMPTY),
        "≤",
        15,
    )
    yield "the same with nothing to do", ratio(commands.NO_OP, commands.EMPTY), "≤", 1.5
    yield "time at ten times the duration", ratio(commands.LONG, commands.CLEAN), "≤", 11
    yield "largest job at that duration, MB", costs[commands.LONG]["peak_mb"], "≤", 1000
    growth = ratio(commands.LONG_FILE, commands.SHORT_FILE, "peak_mb")
    yield "memory of simulating to disk ten times as long", growth, "≤", 1.05
    yield "time to fit ten times the rows", ratio(commands.LARGE_CSV, commands.SMALL_CSV), "≤", 12
    yield "memory for those rows, MB", costs[commands.LARGE_CSV]["peak_mb"], "≤", 1000


def _meets(value: float, sense: str, bound: float) -> bool:
    return value >= bound if sense == "≥" else value <= bound
