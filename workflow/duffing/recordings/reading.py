"""`read`: one or several files as the pieces of one experiment."""

import os
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from duffing.errors import InputError
from duffing.recordings.account import Recording, Source
from duffing.recordings.extraction import Extract, extract
from duffing.recordings.options import Options, Progress
from duffing.recordings.words import listing, seconds_in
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
    contents = dict(_extract(file, settings, progress) for file in files)
    extracts = [part for parts in contents.values() for part in parts]
    _check_intervals(contents)
    return Recording(
        _joined(extracts),
        tuple(contents),
        _common_unit([part.position_unit for part in extracts], "position"),
        _common_unit([part.time_unit for part in extracts], "time"),
    )


def _extract(
    file: Path, options: Options, progress: Progress | None
) -> tuple[Source, list[Extract]]:
    try:
        return extract(file, options, progress)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error


def _check_intervals(contents: dict[Source, list[Extract]]) -> None:
    found = {part.placed.dt: source.path for source, parts in contents.items() for part in parts}
    if max(found) > 50 * min(found):
        intervals = listing(f"{dt:g} in {path}" for dt, path in found.items())
        raise InputError(f"the times seem to be in different units: intervals are {intervals}")


def _joined(extracts: list[Extract]) -> Series:
    parts = [part.placed for part in extracts]
    dt = max(parts, key=lambda part: sum(piece.size for piece in part.pieces)).dt
    over_range = sum(part.over_range for part in extracts)
    pieces = tuple(piece for part in parts for piece in part.pieces)
    series = Series(pieces, dt, None, over_range)
    if any(part.times or abs(part.dt / dt - 1) >= _SAME_RATE for part in parts):
        times = (
            part.times or [np.arange(x.size, dtype=float) * part.dt for x in part.pieces]
            for part in parts
        )
        series = Series(pieces, dt, tuple(chain.from_iterable(times)), over_range)
    drive = [u for part in parts for u in part.drive]
    return with_drive(series, drive) if drive else series


def _common_unit(units: list[str], quantity: str) -> str:
    stated = sorted(set(filter(None, units)))
    if len({seconds_in(unit) or unit for unit in stated}) > 1:
        raise InputError(f"the files give the {quantity} in different units: {listing(stated)}")
    return stated[0] if stated else ""
