"""Arrays and data frames, as they are handed to `duffing.fit`, to a `Recording`.

`as_series` takes each row of an array and each column of a frame for a piece. What is plainly a
table with a time, or with tracks down its columns, is here read as such or refused by name.
"""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from duffing.errors import InputError
from duffing.labelled import Vector, columns_of, vector, vectors
from duffing.model import Floats
from duffing.recordings.account import Recording
from duffing.recordings.clock.continuity import jumps_at
from duffing.recordings.clock.grid import find_grid
from duffing.recordings.clock.source import unit_of_interval, unit_of_time
from duffing.recordings.clock.timebase import Rows, fill_gaps, packet_interval, place_by_stamps
from duffing.recordings.columns.traits import is_counter, is_regular, one_way, recur, steps_of
from duffing.recordings.formats.container import PACKINGS, units_among, unpacked
from duffing.recordings.formats.layout import SHORTEST_TRACK, runs_along_rows
from duffing.recordings.reading import with_common_units
from duffing.recordings.table import HEAD_ROWS
from duffing.recordings.units import unit_of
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
    """The series of `to_recording`."""
    return to_recording(x, dt, times, drive=drive).series


def to_recording(x: Any, dt: Any = None, times: Any = None, *, drive: Any = None) -> Recording:
    """`as_series`, but aware of columns of times, of indices, of rounded stamps and of units.

    `drive` is an array shaped like `x`, or the name of a column if `x` is a DataFrame.
    """
    columns = columns_of(x)
    if np.isscalar(drive):
        if (names := [column.name for column in columns]).count(str(drive)) != 1 or not names[1:]:
            found = listing(map(quoted, names)) or "none, as it is no DataFrame"
            raise InputError(f"x needs one column {drive!r} beside the positions, but has {found}")
        drive = [columns.pop(names.index(str(drive)))]
    if isinstance(getattr(x, "series", x), Series | str | PathLike):
        series = with_drive(as_series(x, dt, times), drive)
        return replace(x, series=series) if isinstance(x, Recording) else Recording(series, ())
    timed = dt is not None or times is not None
    pieces, own = _of_frame(columns, timed) if columns else _of_array(x, timed)
    clocks = own or ([p.index for p in pieces if p.index] if times is None else vectors(times))
    stamped = own or times is not None or (clocks and not timed and names_time(clocks[0].name))
    stored = {*PACKINGS, "_FillValue"}
    values = [
        replace(p, values=unpacked(p.values, p.attributes)) if stored & {*p.attributes} else p
        for p in pieces
    ]
    series = with_drive(as_series(values, dt, clocks if stamped else None), drive)
    if dt is None:
        series = series if series.times is None else _on_grid(series, series.times)
        # Plain numbers that are passed as the times are the caller's word, as dt is.
        units = [
            unit_of_time(t.name, _unit(t), t.values[0], series.dt, timed and not t.name)
            for t in clocks
            if t.values.size
        ]
    else:
        series = _with_gaps(series, [piece.index for piece in pieces])
        of_index = (unit_of_interval(t.name, _unit(t), t.values, series.dt) for t in clocks[:1])
        units = [(_unit(vector(dt)) or "".join(of_index), "")]
    return with_common_units(series, (), [*map(_unit, pieces)], units)


def _unit(labelled: Vector) -> str:
    return unit_of(labelled.name, False, units_among(labelled.attributes), "")


def _is_clock(values: Floats) -> bool:
    """Whether the values advance as no recorded position does."""
    if np.count_nonzero(steps := steps_of(values)) < _SHORTEST_CLOCK:
        return False
    # A smooth signal may rise for long too, but then each step is much like the one before.
    rough = one_way(values) == 1 and np.abs(np.diff(steps)).mean() > 0.1 * steps.std()
    return one_way(values) > 0.9 and (is_regular(values) or rough)


def _of_frame(columns: list[Vector], timed: bool) -> tuple[list[Vector], list[Vector]]:
    """The pieces of a frame, and its column of times if it has one."""
    clocks, others = list[Vector](), list[Vector]()
    for column in columns if columns[1:] else []:
        name, values = column.name, column.values[:HEAD_ROWS]
        if column.dated or names_only_time(name):
            clocks.append(column)
        elif values.dtype.kind in "fiu":
            labels = not any(map(str.isdigit, name)) and (names_track(name) or names_counter(name))
            if one_way(values := values.astype(float)) > 0.9 and names_time(name):
                clocks.append(column)
            elif _is_clock(values):
                (others if is_counter(values) else clocks).append(column)
            elif labels and not (np.nan_to_num(values) % 1).any():
                others.append(column)
    if not others and (not clocks or (len(clocks) == len(columns) - 1 == 1 and not timed)):
        return [column for column in columns if column not in clocks], clocks
    found = [f"a time column {quoted(column.name)}" for column in clocks]
    found += [f"a column of counts or labels {quoted(column.name)}" for column in others]
    raise InputError(
        f"each column of a DataFrame is a piece, but this one has {listing(found)}: pass the "
        "positions alone, as in fit(frame['x'], times=frame['t']), or a list of them, one a track"
    )


def _of_array(x: Any, timed: bool) -> tuple[list[Vector], list[Vector]]:
    """The pieces of anything but a frame, and the row or column of times if it has one."""
    if isinstance(x, Mapping) or getattr(getattr(x, "dtype", None), "names", None):
        names = listing(
            quoted(str(name)) for name in (x if isinstance(x, Mapping) else x.dtype.names)
        )
        raise InputError(
            f"x is a table with the fields {names}: pass the positions alone, "
            "as in fit(x['x'], times=x['t'])"
        )
    if (corner := _corner(x)) is None:
        return vectors(x), []
    height, width = getattr(x, "shape", None) or (len(x), len(vector(x[0]).values))
    listed = isinstance(x, list | tuple) and hasattr(x[0], "shape") and width > 3
    down = height > width and not listed and _runs_down(corner)
    axis, lines = ("column", corner.T) if down else ("row", corner)
    clocks = [k for k, values in enumerate(lines[:SHORTEST_TRACK]) if _is_clock(values)]
    if len(clocks) == len(lines[:SHORTEST_TRACK]):
        clocks = []
    if not down and not clocks:
        return vectors(x), []
    if len(clocks) == 1 and len(lines) == 2 and not timed and not is_counter(lines[clocks[0]]):
        both = vectors(vector(x).values.T if down else x)
        return [both[1 - clocks[0]]], [both[clocks[0]]]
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


def _corner(x: Any) -> Floats | None:
    """The first rows and columns of a matrix or of a list of equal rows, if `x` is one."""
    try:
        rows = x[: HEAD_ROWS // 5]
        rows = rows if isinstance(x, list | tuple) else vector(rows).values
        corner = np.array([vector(row).values[:HEAD_ROWS] for row in rows])
    except (TypeError, ValueError, IndexError, KeyError):
        return None
    numeric = corner.ndim == 2 and min(corner.shape) > 1 and corner.dtype.kind in "fiu"
    return corner.astype(float) if numeric else None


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
    if packets := packet_interval(t, x, joined, grid):
        raise InputError(
            f"the times seem to mark the arrival of packets, as x runs on across their pauses: "
            f"pass dt={packets[0]:.6g} in their place, or each burst as a piece"
        )
    # Exact stamps with some left out can serve as they stand.
    if grid is None or grid.cuts.size or (grid.gaps.size and grid.departure < 1e-6 * grid.dt):
        return series
    drive = series.drive and fill_gaps([np.concatenate(series.drive)], grid, cuts)
    return replace(series, pieces=fill_gaps([x], grid, cuts), dt=grid.dt, times=None, drive=drive)


def _with_gaps(series: Series, indices: list[Vector | None]) -> Series:
    """The series at the interval that was given, in the order and with the gaps of its indices."""
    pieces, drive = list[Floats](), list[Floats]()
    for k, index in enumerate(indices):
        columns = (series.pieces[k], *(series.drive or ())[k : k + 1])
        try:
            if index and _is_uneven_clock(index, columns[0]):
                rows = Rows(list(columns), index.values.astype(float))
                columns = place_by_stamps(rows, series.dt, None, []).pieces
        except InputError as error:
            raise InputError(
                "the index of x repeats, or is not that of even samples: pass a list with a Series "
                "for each track, or leave out dt, or pass x.to_numpy() to ignore the index"
            ) from error
        size = len(columns) // (1 + bool(series.drive))
        pieces += columns[:size]
        drive += columns[size:]
    return replace(series, pieces=tuple(pieces), drive=tuple(drive) or None)


def _is_uneven_clock(index: Vector, x: Floats) -> bool:
    """Whether an index tells of gaps or of another order."""
    if index.values.dtype.kind not in "fiu" or not steps_of(index.values).any():
        return False
    steps, whole = np.diff(t := index.values.astype(float)), index.values.dtype.kind != "f"
    if steps.min() <= 0 and recur(t) and (whole or steps.min() < 0):
        raise InputError("it repeats")
    if not whole or index.name or not steps.min() < steps.max():
        return not np.ptp(steps) <= 1e-6 * steps.min()
    # Plain numbers may be those of the rows of a larger table. Then x shows no jump at their holes.
    usual = steps == steps.min()
    return steps.min() > 0 and usual.mean() > 0.4 and jumps_at(x, ~usual, usual) is not False
