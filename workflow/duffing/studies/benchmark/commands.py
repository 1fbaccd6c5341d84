"""Time and peak memory of whole commands: the workflow, and the command line on large files."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from duffing.errors import InputError
from duffing.provenance.layout import LIBRARY
from duffing.provenance.template import copy_template

Cost = dict[str, float]

EMPTY, COLD, CLEAN = "empty Snakefile", "paper, nothing compiled", "paper, clean"
NO_OP, LONG = "paper, nothing to do", "paper, ten times the duration"
HELP, SMALL_CSV, LARGE_CSV = "duffing --help", "fit a CSV file", "fit ten times the rows"
SHORT_FILE, LONG_FILE = "simulate to disk", "simulate ten times as long"

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
_TO_DISK = """
import sys
from duffing import Oscillator
from duffing.simulation import simulate_to_file
simulate_to_file("x.npy", Oscillator(1, -2, 1, 1.1), float(sys.argv[1]), 0.1, trajectories=16)
"""


@dataclass(frozen=True)
class Scratch:
    """A temporary folder with a cache of compiled code of its own, at first empty."""

    root: Path

    def measure(self, *arguments: str, folder: str = ".") -> Cost:
        """Seconds on the wall and the CPU for `python ARGUMENTS`, and its largest process in MB."""
        variables = {"NUMBA_CACHE_DIR": str(self.root / "cache"), "PYTHONPATH": str(LIBRARY.parent)}
        start = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, *arguments], cwd=self.root / folder, env=os.environ | variables
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        if process.returncode:
            raise InputError(f"a timed command failed: python {' '.join(arguments)}")
        return {"wall": wall, "cpu": cpu, "peak_mb": usage.ru_maxrss * _RSS_UNIT / 1e6}

    def snakemake(self, folder: str, cores: int) -> Cost:
        """A run of the Snakefile in `folder`."""
        return self.measure("-m", "snakemake", "--cores", str(cores), folder=folder)

    def paper(self, config: Mapping[str, Any], cores: int) -> Cost:
        """A run of the project in paper/ with no results and no memory of any."""
        for name in ("results", "logs", ".snakemake"):
            shutil.rmtree(self.root / "paper" / name, ignore_errors=True)
        (self.root / "paper/config/config.yaml").write_text(yaml.safe_dump(config))
        return self.snakemake("paper", cores)


def time_workflow(config: Mapping[str, Any], cores: int, repeats: int) -> dict[str, Cost]:
    """The paper in a scratch copy, in turns with Snakemake doing nothing at all."""
    simulation = config["simulation"]
    longer = {**config, "simulation": {**simulation, "duration": 10 * simulation["duration"]}}
    with _scratch() as scratch:
        copy_template(scratch.root / "paper")
        (scratch.root / "Snakefile").touch()
        cold = scratch.paper(config, cores)
        turns = [
            {
                CLEAN: scratch.paper(config, cores),
                NO_OP: scratch.snakemake("paper", cores),
                EMPTY: scratch.snakemake(".", cores),
            }
            for _ in range(repeats)
        ]
        return {COLD: cold, **_medians(turns), LONG: scratch.paper(longer, cores)}


def time_files(rows: int, repeats: int, seed: int) -> dict[str, Cost]:
    """`duffing fit` on two CSV files, and simulation to disk at two durations.

    The longer of each runs once, since start-up hardly disturbs it.
    """
    duration = rows * 0.1
    with _scratch() as scratch:
        for name, length in ("small.csv", duration), ("large.csv", 10 * duration):
            options = ("--duration", str(length), "--dt", "0.1", "--noise", "0.1")
            scratch.measure("-m", "duffing", "simulate", name, *options, "--seed", str(seed))
        commands = {
            HELP: ("-m", "duffing", "--help"),
            SMALL_CSV: ("-m", "duffing", "fit", "small.csv"),
            LARGE_CSV: ("-m", "duffing", "fit", "large.csv"),
            SHORT_FILE: ("-c", _TO_DISK, str(duration)),
            LONG_FILE: ("-c", _TO_DISK, str(10 * duration)),
        }
        for compiling in (SMALL_CSV, SHORT_FILE):
            scratch.measure(*commands[compiling])
        long = {name: scratch.measure(*commands[name]) for name in (LARGE_CSV, LONG_FILE)}
        turns = [
            {name: long.get(name) or scratch.measure(*it) for name, it in commands.items()}
            for _ in range(repeats)
        ]
        return _medians(turns)


@contextmanager
def _scratch() -> Iterator[Scratch]:
    with TemporaryDirectory() as root:
        yield Scratch(Path(root))


def _medians(turns: list[dict[str, Cost]]) -> dict[str, Cost]:
    return {
        name: {key: statistics.median(turn[name][key] for turn in turns) for key in cost}
        for name, cost in turns[0].items()
    }
