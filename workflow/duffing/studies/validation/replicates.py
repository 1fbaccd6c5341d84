"""Simulate the series of one cell, fit each, and keep only the results."""

import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from duffing.model import Floats, Oscillator
from duffing.simulation.ensemble import simulate
from duffing.studies.validation.grid import AXES, Cell
from duffing.studies.validation.impostors import catalogue
from duffing.studies.validation.outcomes import Outcome, outcome

FORMAT_VERSION = 1

_BATCH = 16  # The simulator's vector width.


def run_cell(cell: Cell, seed: int) -> dict[str, Any]:
    """The outcome of each replicate, by method, as JSON data. Impostors get the likelihood only."""
    impostor, keywords = cell.get("impostor", ""), {"dt": cell["interval"]}
    if impostor in catalogue.IN_RANGE:
        impostor, keywords["fit_range"] = catalogue.IN_RANGE[impostor]
    truth = catalogue.truth(impostor) if impostor else {name: cell[name] for name in "abcA"}
    outcomes: dict[str, list[Outcome]] = {}
    for index, x in enumerate(
        _impostors(impostor, cell, seed) if impostor else _recordings(cell, seed)
    ):
        for method in ("likelihood",) if impostor else ("likelihood", "volterra"):
            found = outcome(x, truth or {}, method=method, **keywords)
            outcomes.setdefault(method, []).append({"index": index, **found})
    return {"format_version": FORMAT_VERSION, "cell": cell, "truth": truth, "outcomes": outcomes}


def _recordings(cell: Cell, seed: int) -> Iterator[Floats]:
    oscillator = Oscillator(*(cell[name] for name in "abcA"))
    key = ("validation", cell["study"], *(cell[axis] for axis in AXES))
    for first in range(0, cell["replicates"], _BATCH):
        count = min(_BATCH, cell["replicates"] - first)
        times = cell["duration"], cell["interval"]
        batch = simulate(oscillator, *times, trajectories=count, seed=seed, key=key, first=first)
        for index, x in enumerate(batch, start=first):
            yield x + cell["noise"] * _stream(seed, key, index).standard_normal(x.size)


def _impostors(kind: str, cell: Cell, seed: int) -> Iterator[Floats]:
    make = (catalogue.WRONG | catalogue.NEARLY_RIGHT)[kind]
    for index in range(cell["replicates"]):
        rng = _stream(seed, kind, index)
        yield make(catalogue.Source(cell["duration"], cell["interval"], rng))


def _stream(seed: int, key: object, index: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(repr(key).encode()), index])
