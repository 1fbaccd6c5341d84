"""`read`: one or several files as the pieces of one experiment."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from duffing.errors import InputError
from duffing.recordings.account import Recording, Source
from duffing.recordings.extraction import extract
from duffing.recordings.options import Options, Progress
from duffing.recordings.units import size_of
from duffing.recordings.words import listing
from duffing.series import Series, with_drive

PathLike = str | os.PathLike[str]

# Files whose intervals differ by less than this share were recorded at one rate.
_SAME_RATE = 1e-3


def read(
    paths: PathLike | Sequence[PathLike], *, progress: Progress | None = None, **options: Any
) -> Recording:
    """Read a file, or several as independent pieces of one experiment.

    Where a file is ambiguous, an InputError lists the choices. Print the result to see what was
    read, and pass it to `duffing.fit`.

    Args:
        paths: The file or files.
        progress: Called with the bytes of a text file that are read, and their total.
        options: The flags of `duffing fit`, as keywords: `column`, `time_column`, `dt`, `rate`,
            `start`, `stop` and the others in docs/files.md.
    """
    settings = Options(**options)
    files = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(p) for p in paths]
    if not files:
        raise InputError("no file was given")
    if len({file.resolve() for file in files}) < len(files):
        raise InputError("a file is given twice, which would make the errors too small")
    contents: dict[Source, list[Recording]] = {}
    for file in files:
        try:
            contents.update([extract(file, settings, progress)])
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
    found = {part.series.dt: source.path for source, parts in contents.items() for part in parts}
    if max(found) > 50 * min(found):
        intervals = listing(f"{dt:g} in {path}" for dt, path in found.items())
        raise InputError(f"the times seem to be in different units: intervals are {intervals}")
    parts = [part for parts in contents.values() for part in parts]
    units = [part.position_unit for part in parts], [(p.time_unit, p.time_doubt) for p in parts]
    return with_common_units(_joined([part.series for part in parts]), tuple(contents), *units)


def with_common_units(
    series: Series, sources: tuple[Source, ...], positions: list[str], times: list[tuple[str, str]]
) -> Recording:
    """A recording of pieces with these units, and with these doubts about the times."""
    unit, doubt = _common_unit([unit for unit, _ in times], "time"), max(d for _, d in times)
    if size_of(unit) not in (None, 1) and not all(unit for unit, _ in times):
        doubt = f"only some pieces say that it is {unit}"
    return Recording(series, sources, _common_unit(positions, "position"), unit, doubt)


def _joined(parts: list[Series]) -> Series:
    dt = max(parts, key=lambda part: sum(map(len, part.pieces))).dt
    pieces, times = tuple(x for part in parts for x in part.pieces), None
    if any(part.times or abs(part.dt / dt - 1) >= _SAME_RATE for part in parts):
        times = tuple(
            t
            for part in parts
            for t in part.times or (part.dt * np.arange(x.size, dtype=float) for x in part.pieces)
        )
    series = Series(pieces, dt, times, sum(part.over_range for part in parts))
    return with_drive(series, [u for part in parts for u in part.drive or ()] or None)


def _common_unit(units: list[str], quantity: str) -> str:
    stated = sorted(set(filter(None, units)))
    if len({size_of(unit) or unit for unit in stated}) > 1:
        raise InputError(f"the pieces give the {quantity} in different units: {listing(stated)}")
    return stated[0] if stated else ""
