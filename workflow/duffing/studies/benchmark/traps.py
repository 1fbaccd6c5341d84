"""Beads in an optical trap, in nanometres and seconds, for ourselves and the peers."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from duffing.simulation.bead import Bead
from duffing.simulation.instrument import Instrument
from duffing.simulation.measurement import measure
from duffing.simulation.motion import Motion
from duffing.studies.benchmark.programs import run_program

RATE = 78_125.0
CORNER = 500.0
SAMPLES = 156_250

# The bead is the one that Tweezepy's start assumes. It moves by 12 nm rms.
_DIFFUSION = 4.6e5
_BEAD = Motion.odd(1, math.tau * CORNER, 0, math.sqrt(2 * _DIFFUSION), inertial=False)
_NOISE = 0.5
_MAINS = 50.07

# The terms, and the frequency above which the spectrum is clear of them.
CASES: dict[str, tuple[dict[str, Any], float | None]] = {
    "clean": ({}, None),
    "blurred": ({"exposure": 1 / RATE}, None),
    "photodiode": ({"lag": 1 / (math.tau * 1e4), "share": 0.6}, None),
    "drifting": ({"drift": 10, "wander": 200}, 100),
    "hum": ({"lines": [(_MAINS, 6), (2 * _MAINS, 2), (3 * _MAINS, 3)]}, 160),
}

# Polystyrene spheres in water, with hydrodynamic memory, by their diameters in metres.
SPHERES = {"sphere_1": 1e-6, "sphere_2": 2e-6, "sphere_4.5": 4.5e-6}
_WATER: dict[str, Any] = {"viscosity": 8.9e-4, "temperature": 298.15, "density": (1050.0, 997.0)}
# Pylake models neither noise nor aliases. Up to its 23 kHz, this filter's loss and each of these
# is about 0.1 % of the spectrum.
_ANTI_ALIAS = "butterworth", 8, 35e3
_SPHERE_TERMS: dict[str, Any] = CASES["photodiode"][0] | {"lowpass": _ANTI_ALIAS, "noise": 1e-11}


@contextmanager
def stored_series(case: str, series: int, seed: int, samples: int = SAMPLES) -> Iterator[Path]:
    """A temporary file of series, which are quicker made again than kept."""
    bead: Bead | Motion
    if case in SPHERES:
        drag = Bead(1.0, SPHERES[case], **_WATER).drag
        bead = Bead(math.tau * CORNER * drag, SPHERES[case], **_WATER)
        instrument, nanometres = Instrument(**_SPHERE_TERMS), 1e9
    else:
        bead, instrument, nanometres = _BEAD, Instrument(noise=_NOISE, **CASES[case][0]), 1.0
    with TemporaryDirectory() as folder:
        path = Path(folder, "series.npy")
        rows = np.lib.format.open_memmap(path, "w+", shape=(series, samples))
        for index in range(series):
            entropy = seed, [*CASES, *SPHERES].index(case), index
            rows[index] = (
                nanometres * measure(bead, instrument, samples, 1 / RATE, entropy).recorded
            )
        del rows
        yield path


def fit_series(
    program: Path,
    tool: str,
    case: str,
    path: Path,
    lock: Path | None = None,
    only: Sequence[str] = (),
    pinned: bool = False,
) -> dict[str, list[dict[str, Any]]]:
    """One tool's fits of the stored series, by recipe. A peer needs the `lock`.

    A program whose times are to be used must be `pinned` to one core.
    """
    terms, clear_above = (_SPHERE_TERMS, None) if case in SPHERES else CASES[case]
    facts = {
        "rate": RATE,
        "exposure": terms.get("exposure"),
        "photodiode": "lag" in terms,
        "corner": CORNER,
        "hum": [frequency for frequency, _ in terms.get("lines", [])],
        "clear_above": clear_above,
        "lowpass": terms.get("lowpass"),
        "sphere": {"diameter": SPHERES[case], **_WATER} if case in SPHERES else None,
    }
    arguments = {"tool": tool, "path": str(path), "facts": facts, "only": only, "cores": pinned}
    return run_program(program, arguments, lock=lock)
