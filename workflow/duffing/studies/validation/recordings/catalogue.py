"""Each study's cells by name, and their series by seed.

A cell is named `subject/variant`. The variants of a subject share their paths.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from duffing.model import Floats
from duffing.simulation.instrument import Instrument
from duffing.simulation.motion import Motion
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.damage import DAMAGE
from duffing.studies.validation.recordings.dynamics import dynamics
from duffing.studies.validation.recordings.scan import random_case
from duffing.studies.validation.recordings.setups import setups
from duffing.studies.validation.recordings.systems import NOISE, SYSTEMS, TERMS, resonator

_DAMAGED_SAMPLES = 20_000
_FORCES = {
    5: Motion.odd(1, 2, -2.5, 1.1, c5=0.5),  # three wells
    7: Motion.odd(1, -2, 2.2, 1.0, c5=-0.6, c7=0.06),  # two, with walls softer than a quartic's
}


def _instrument() -> dict[str, Case]:
    cells = {f"{name}/{t}": SYSTEMS[name].through(t) for name, t in product(SYSTEMS, TERMS)}
    subjects = [*SYSTEMS, "bead"]
    by_subject = sorted(
        (cells | setups()).items(), key=lambda c: subjects.index(c[0].split("/")[0])
    )
    return dict(by_subject)


def _damaged() -> dict[str, Case]:
    return {
        f"{name}/{kind}": replace(system.through("none"), samples=_DAMAGED_SAMPLES, damage=damage)
        for (name, system), (kind, damage) in product(SYSTEMS.items(), DAMAGE.items())
    }


def _traps() -> dict[str, Case]:
    """Named by their length in relaxation times, which are a/b, or 2/a with inertia."""
    ringing, noise = resonator(0.5, 5, 0.7, 0), Instrument(noise=NOISE)
    traps = {f"overdamped_{n}": (SYSTEMS["trap"].motion, n) for n in (150, 500, 1500, 5000)}
    traps["inertial_150"] = ringing, round(150 * 2 / ringing.a)
    return {
        f"{name}/{variant}": Case(motion, noise, 10 * duration, 0.1, degree=degree)
        for name, (motion, duration) in traps.items()
        for variant, degree in (("default", None), ("degree_1", 1))
    }


def _degrees() -> dict[str, Case]:
    cells = {}
    for (degree, motion), model in product(_FORCES.items(), ("inertial", "overdamped")):
        moved = replace(motion, inertial=model == "inertial")
        system = replace(SYSTEMS[f"{model}_wells"], motion=moved)
        for term in ("none", "mixture") if degree == 5 else ("none",):
            cells[f"{model}_{degree}/{term}"] = replace(system.through(term), degree=degree)
    return cells


def _random(system: str) -> Callable[[np.random.Generator], Case]:
    return lambda rng: random_case(system, rng)


CELLS: dict[str, dict[str, Case] | dict[str, Callable[[np.random.Generator], Case]]] = {
    "instrument": _instrument(),
    "damaged": _damaged(),
    "scan": {f"{system}/random": _random(system) for system in SYSTEMS},
    "traps": _traps(),
    "degrees": _degrees(),
    "dynamics": dynamics(),
}


def series(study: str, cell: str, index: int, seed: int = 0) -> tuple[Floats, Case]:
    """Series number `index` of a cell, and its case. Fit it with `fit(x, **case.told)`."""
    subject = cell.partition("/")[0]
    entropy = [seed, zlib.crc32(f"{study}/{subject}".encode()), index]
    case = CELLS[study][cell]
    if not isinstance(case, Case):
        case = case(np.random.default_rng([*entropy, 1]))
    return case.record(entropy)
