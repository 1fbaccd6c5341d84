"""The cells of the studies in the config. The Snakefile imports this, so it needs no NumPy."""

from collections.abc import Mapping
from itertools import product
from typing import Any

AXES = ("a", "b", "c", "A", "interval", "noise", "duration")

BLOCK = 5  # series of each cell in one job

Cell = dict[str, Any]


def cells(validation: Mapping[str, Any]) -> dict[str, Cell]:
    """Each study's combinations of values, and each impostor, by a name that suits a file.

    A study takes the axes that it does not list from `base`.
    """
    base, found = validation["base"], {}
    for study, settings in validation["studies"].items():
        replicates = _replicates(validation, settings)
        for values in product(*(settings.get(axis, [base[axis]]) for axis in AXES)):
            cell = dict(zip(AXES, map(float, values), strict=True))
            name = "_".join(f"{axis}{value!r}" for axis, value in cell.items())
            if replicates:
                found[f"{study}/{name}"] = {"study": study, **cell, "replicates": replicates}
    impostors = validation["impostors"]
    if replicates := _replicates(validation, impostors):
        for kind in impostors["kinds"]:
            sampling = {axis: float(base[axis]) for axis in ("interval", "duration")}
            found[f"impostors/{kind}"] = {"impostor": kind, **sampling, "replicates": replicates}
    return found


def recording_blocks(validation: Mapping[str, Any]) -> dict[str, list[str]]:
    """The blocks of each study of simulated recordings, as `study/first-last`."""
    tables = {}
    for study, wanted in validation.get("recordings", {}).items():
        if count := min(wanted, validation["most_replicates"]):
            starts = range(0, count, BLOCK)
            tables[study] = [f"{study}/{i}-{min(i + BLOCK, count) - 1}" for i in starts]
    return tables


def _replicates(validation: Mapping[str, Any], settings: Mapping[str, Any]) -> int:
    return min(settings["replicates"], validation["most_replicates"])
