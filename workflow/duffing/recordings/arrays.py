"""Arrays and data frames, as they are handed to `duffing.fit`, to a `Series`.

`as_series` takes each row of an array and each column of a frame for a piece. What is plainly a
table with a time, or with tracks down its columns, is here read as such or refused by name.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.clock.grid import find_grid
from duffing.recordings.clock.timebase import fill_gaps
from duffing.recordings.columns.traits import is_counter, is_regular, one_way, steps_of
from duffing.recordings.formats.layout import SHORTEST_TRACK, runs_along_rows
from duffing.recordings.table import HEAD_ROWS
from duffing.recordings.words import (
    listing,
    names_counter,
    names_only_time,
    names_time,
    names_track,
    quoted,
)
from duffing.series import Series, as_series, with_drive

# Fewer values than this may rise all the way by chance.
_SHORTEST_CLOCK = 30


def to_series(x: Any, dt: Any = None, times: Any = None, *, drive: Any = None) -> Series:
    """`as_series`, but aware of columns of times and of stamps that were rounded.

    `drive` is an array shaped like `x`, or the name of a column if `x` is a DataFrame.
    """
    timed = dt is not None or times is not None
    if drive is not None and np.isscalar(drive):
        x, drive = _without_column(x, drive)
    if isinstance(x, Mapping) or (isinstance(x, np.ndarray) and x.dtype.names):
        names = listing(
            quoted(str(name)) for name in (x if isinstance(x, Mapping) else x.dtype.fields or ())
        )
        raise InputError(
            f"x is a table with the fields {names}: pass the positions alone, "
            "as in fit(x['x'], times=x['t'])"
        )
    if isinstance(x, np.matrix):
        x = np.asarray(x)
    if hasattr(x, "columns") and hasattr(x, "iloc"):
        if pair := _of_frame(x, timed):
            x, times = pair
    elif (corner := _corner(x)) is not None and (pair := _of_matrix(x, corner, timed)):
        x, times = pair
    series = as_series(x, dt, times)
    series = series if drive is None else with_drive(series, drive)
    ready = isinstance(getattr(x, "series", x), Series)
    return series if ready or series.times is None else _on_grid(series, series.times)


def _without_column(frame: Any, name: Any) -> tuple[Any, Any]:
    """The rest of a frame, and its column of the drive."""
    if not hasattr(frame, "columns"):
        raise InputError(
            f"drive={name!r} names a column, but x is no DataFrame: pass an array shaped like x, "
            "or name a file's column in duffing.recordings.read"
        )
    if list(frame.columns).count(name) != 1 or len(frame.columns) < 2:
        names = listing(quoted(str(column)) for column in frame.columns)
        raise InputError(f"x needs one column {name!r} beside the positions, but has {names}")
    return frame.drop(columns=name), frame[name]


def _is_clock(values: Floats) -> bool:
    """Whether the values advance as no recorded position does."""
    if np.count_nonzero(steps_of(values)) < _SHORTEST_CLOCK:
        return False
    return one_way(values) > 0.9 and (is_regular(values) or _never_turns(values))


def _never_turns(values: Floats) -> bool:
    # A smooth signal may rise for long too, but then each step is much like the one before.
    steps = steps_of(values)
    return one_way(values) == 1 and np.abs(np.diff(steps)).mean() > 0.1 * steps.std()


def _of_frame(frame: Any, timed: bool) -> tuple[Any, Any] | None:
    """The positions and times of a frame that has both, or None if all columns are pieces."""
    if frame.shape[1] < 2:
        return None
    names = [str(name) for name in frame.columns]
    clocks, others = list[int](), list[int]()
    for k, name in enumerate(names):
        column = frame.iloc[:HEAD_ROWS, k]
        if column.dtype.kind in "mM" or names_only_time(name):
            clocks.append(k)
        elif column.dtype.kind in "fiu":
            values = column.to_numpy(dtype=float, na_value=np.nan)
            if names_time(name) and one_way(values) > 0.9:
                clocks.append(k)
            elif _is_clock(values):
                (others if is_counter(values) else clocks).append(k)
            elif _only_labels(name) and not (np.nan_to_num(values) % 1).any():
                others.append(k)
    if not clocks and not others:
        return None
    if len(clocks) == 1 and not others and len(names) == 2 and not timed:
        return frame.iloc[:, 1 - clocks[0]], frame.iloc[:, clocks[0]]
    found = [f"a time column {quoted(names[k])}" for k in clocks]
    found += [f"a column of counts or labels {quoted(names[k])}" for k in others]
    raise InputError(
        f"each column of a DataFrame is a piece, but this one has {listing(found)}: pass the "
        "positions alone, as in fit(frame['x'], times=frame['t']), or a list of them, one a track"
    )


def _only_labels(name: str) -> bool:
    numbered = any(character.isdigit() for character in name)
    return not numbered and (names_track(name) or names_counter(name))


def _corner(x: Any) -> Floats | None:
    """The first rows and columns of a matrix or of a list of equal rows, if `x` is one."""
    if not isinstance(x, list | tuple | np.ndarray):
        return None
    try:
        corner = np.array([row[:HEAD_ROWS] for row in x[: HEAD_ROWS // 5]])
    except (TypeError, ValueError, IndexError, KeyError):
        return None
    return corner.astype(float) if corner.ndim == 2 and corner.dtype.kind in "fiu" else None


def _of_matrix(x: Any, corner: Floats, timed: bool) -> tuple[Any, Any] | None:
    """The positions and times of a matrix that has both, or None if all rows are pieces."""
    height, width = len(x), len(x[0])
    if min(height, width) < 2:
        return None
    listed = not isinstance(x, np.ndarray) and isinstance(x[0], np.ndarray) and width > 3
    down = height > width and not listed and _runs_down(corner)
    axis, lines = ("column", corner.T) if down else ("row", corner)
    clocks = [k for k, values in enumerate(lines[:SHORTEST_TRACK]) if _is_clock(values)]
    if len(clocks) == len(lines[:SHORTEST_TRACK]):
        clocks = []
    if not down and not clocks:
        return None
    if len(clocks) == 1 and len(lines) == 2 and not timed and not is_counter(lines[clocks[0]]):
        both = np.ma.asarray(x).T if down else x
        return both[1 - clocks[0]], both[clocks[0]]
    layout = f"x is {height:,} x {width:,}, and each row would be a piece, but"
    if not clocks:
        raise InputError(
            f"{layout} time seems to run down the columns: pass one column, as in x[:, 0], "
            "or x.T if each column is a track, or list(x) if each row is one after all"
        )
    time, position = (
        f"x[:, {k}]" if down else f"x[{k}]"
        for k in (clocks[0], min(set(range(len(lines))) - set(clocks)))
    )
    raise InputError(
        f"{layout} {axis} {clocks[0]} holds times or counts: pass the positions alone, "
        f"as in fit({position}, times={time}) or fit({position}, dt)"
    )


def _runs_down(corner: Floats) -> bool:
    height, width = corner.shape
    if height < SHORTEST_TRACK:
        return False
    if width <= 3:  # No piece is so short.
        return True
    # Independent pieces differ from each other as much as any two values of theirs do.
    known = np.ma.masked_invalid(corner)
    follows = (np.diff(known, axis=0) ** 2).mean(axis=0) < known.var(axis=0)
    if height < _SHORTEST_CLOCK or np.ma.filled(follows, False).mean() <= 0.5:
        return False
    return width < SHORTEST_TRACK or not runs_along_rows(corner, guess=False)


def _on_grid(series: Series, times: tuple[Floats, ...]) -> Series:
    """The series at even steps, if its stamps are uneven only as they were rounded."""
    t, x = np.concatenate(times), np.concatenate(series.pieces)
    cuts = np.cumsum([piece.size for piece in series.pieces])[:-1] - 1
    if min(map(len, times)) < 2:
        return series
    joined = np.ones(t.size - 1, dtype=bool)
    joined[cuts] = False
    grid = find_grid(t, x, joined)
    # Exact stamps with some left out can serve as they stand.
    if grid is None or grid.cuts.size or (grid.gaps.size and grid.departure < 1e-6 * grid.dt):
        return series
    drive = series.drive and tuple(fill_gaps([np.concatenate(series.drive)], grid, cuts))
    pieces = tuple(fill_gaps([x], grid, cuts))
    return replace(series, pieces=pieces, dt=grid.dt, times=None, drive=drive)
