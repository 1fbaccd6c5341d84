"""What a fit costs: beside Pylake and the last release, and on records that are hard to fit."""

import hashlib
import io
import statistics
import subprocess
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from numba.core.event import install_recorder

from duffing.inference.fitting import fit
from duffing.model import Floats
from duffing.provenance.layout import LIBRARY_NAME, PROJECT
from duffing.recordings.reading import read
from duffing.recordings.samples import parse_options, read_samples
from duffing.studies.benchmark.programs import run_program
from duffing.studies.benchmark.traps import fit_series, stored_series
from duffing.studies.validation.impostors.catalogue import WRONG, Source
from duffing.studies.validation.recordings.catalogue import series
from duffing.studies.validation.recordings.systems import SYSTEMS

RELEASE = "7808417"
TRAP_SAMPLES = 781_250
HOPELESS_SAMPLES = 100_000

_HOPELESS = ("van_der_pol", "state_dependent_noise", "three_wells", "sine")
_INTERVAL = 0.1


class Comparison(NamedTuple):
    """What is measured and its figure, beside those of what it is compared with."""

    fit: str
    cost: float
    beside: str
    its_cost: float
    unit: str = "s"


def beside_pylake(program: Path, lock: Path, repeats: int, seed: int) -> Iterator[Comparison]:
    """Median warm CPU times on long traps. Each tool's first series pays for its start."""
    for case, subject in {"clean": "a trap", "sphere_2": "a sphere with memory"}.items():
        with stored_series(case, repeats + 1, seed, TRAP_SAMPLES) as path:
            peer = fit_series(program, "Pylake", case, path, lock, ["default"], pinned=True)
            ours = fit_series(program, "duffing", case, path, pinned=True)
        for name, fits in ours.items():
            label = f"{name} fit of {subject}, {TRAP_SAMPLES:,} samples"
            yield Comparison(label, _warm(fits), "Pylake's calibrate_force", _warm(peer["default"]))


def beside_release(program: Path, repeats: int, seed: int) -> Iterator[Comparison]:
    """Median warm CPU times of the default fit on clean series. Without the history, none."""
    with TemporaryDirectory() as folder:
        if not _unpack_release(Path(folder)):
            return
        for system in SYSTEMS:
            made = [series("instrument", f"{system}/none", k, seed) for k in range(repeats + 1)]
            np.save(path := Path(folder, "series.npy"), [x for x, _ in made])
            arguments = {"estimator": "likelihood", "path": str(path), "dt": made[0][1].interval}
            then = run_program(program, arguments, library=Path(folder, LIBRARY_NAME))
            now = run_program(program, arguments)
            yield Comparison(system, _warm(now), f"release {RELEASE}", _warm(then))


def on_recordings(sheet: Path, folder: Path, seed: int) -> Iterator[Comparison]:
    """Each recording of a sample sheet that is in `folder`, beside a clean fit of its length."""
    for sample in read_samples(sheet).values():
        if files := sample.files(folder):
            reading, fitting = parse_options(sample.options)
            recording = read(files, **reading).series
            sound = _default_fit(Source.motion, recording.samples, seed)
            # Other people's files are no inputs of the job, so its log says which they were.
            print(sample.name, *(hashlib.sha256(file.read_bytes()).hexdigest() for file in files))
            label = f"{sample.name}, {recording.samples:,} samples"
            seconds = _seconds(partial(fit, recording, **fitting))
            yield Comparison(label, seconds, "a clean double well", _seconds(sound))


def with_terms(repeats: int, seed: int) -> Iterator[Comparison]:
    """Each of the instrument study's oscillators behind its mixture of terms: time and memory."""
    for system in SYSTEMS:
        seconds, peaks = [], []
        for term in ("mixture", "none"):
            made = (series("instrument", f"{system}/{term}", k, seed) for k in range(repeats))
            calls = [partial(fit, x, **case.told) for x, case in made]
            seconds.append(statistics.median(map(_seconds, calls)))
            peaks.append(_peak(calls[0]))
        label, clean = f"{system} behind four kinds of term", "the same without terms"
        yield Comparison(label, seconds[0], clean, seconds[1])
        yield Comparison(label, peaks[0], clean, peaks[1], "MB")


def on_hopeless_records(seed: int) -> Iterator[Comparison]:
    """Series from other models beside a sound one of the same length."""
    sound = _seconds(_default_fit(Source.motion, HOPELESS_SAMPLES, seed))
    for kind in _HOPELESS:
        seconds = _seconds(_default_fit(WRONG[kind], HOPELESS_SAMPLES, seed))
        label = f"another model ({kind}), {HOPELESS_SAMPLES:,} samples"
        yield Comparison(label, seconds, "a clean double well", sound)


def _unpack_release(folder: Path) -> bool:
    command = ["git", "archive", "--format=zip", RELEASE, LIBRARY_NAME]
    try:
        archive = subprocess.run(command, cwd=PROJECT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return True


def _default_fit(make: Callable[[Source], Floats], samples: int, seed: int) -> Callable[[], object]:
    x = make(Source(_INTERVAL * samples, _INTERVAL, np.random.default_rng(seed)))
    return partial(fit, x, dt=_INTERVAL)


def _warm(fits: list[dict[str, Any]]) -> float:
    return statistics.median(one["cpu"] for one in fits[1:])


def _seconds(call: Callable[[], object]) -> float:
    """The CPU time of a warm call. One that had to import or compile is made again."""
    for _ in range(2):
        modules, start = len(sys.modules), time.process_time()
        with install_recorder("numba:compile") as compilations:
            call()
        seconds = time.process_time() - start
        if len(sys.modules) == modules and not compilations.buffer:
            break
    return seconds


def _peak(call: Callable[[], object]) -> float:
    """The most that the call allocates at once, in MB."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
