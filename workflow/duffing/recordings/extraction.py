"""One file to pieces in time, with the account of it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.account import Recording, Source
from duffing.recordings.clock.continuity import jumps_at
from duffing.recordings.clock.source import Clock, agree, applying, unit_of_interval, unit_of_time
from duffing.recordings.clock.timebase import Rows, place_by_stamps, place_evenly, trimmed
from duffing.recordings.columns.choice import Choice, choose, which_position
from duffing.recordings.columns.traits import have_like_steps, steps_of
from duffing.recordings.columns.values import clean
from duffing.recordings.formats.dates import DAY, from_digits
from duffing.recordings.formats.opening import open_table
from duffing.recordings.options import Options, Progress
from duffing.recordings.statements import filed
from duffing.recordings.table import Content, Table, padded
from duffing.recordings.words import count, listing, names_age, quoted
from duffing.series import rescaled

_LATEST = 1e100  # Sums of the squares of larger stamps could overflow.


# Infinite and huge values are reported by name once the columns are chosen.
@np.errstate(over="ignore", invalid="ignore")
def extract(
    path: Path, options: Options, progress: Progress | None
) -> tuple[Source, list[Recording]]:
    """Read one file."""
    notes: list[str] = []
    with open_table(path, options, notes, progress) as table:
        choices = choose(table, options)
        contents = [table.load([*choice.used, *choice.idle]) for choice in choices]
    parts = [_place(table, *pair, options) for pair in zip(choices, contents, strict=True)]
    position = _position(table, choices, options)
    if not any(part.series.pieces for part in parts):
        raise InputError(f"all values are missing in {position}")
    times = dict.fromkeys(_time(table, choice.clock, options) for choice in choices)
    source = Source(path, position, listing(times, most=3), tuple(dict.fromkeys(notes)))
    return source, [part for part in parts if part.series.pieces]


def _place(table: Table, choice: Choice, content: Content, options: Options) -> Recording:
    clock, notes = choice.clock, table.notes
    for k in reversed(choice.idle):
        if steps_of(content.columns.pop()).any():
            raise which_position(table, sorted([*choice.positions, k]))
    _check_restated(table, choice, content)
    notes += [
        f"{table.label(k)}: {table.columns[k].remark}"
        for k in choice.used
        if table.columns[k].remark
    ]
    rows = _rows(table, choice, content, options)
    positions, drives = (
        rows.positions[: len(choice.positions)],
        rows.positions[len(choice.positions) :],
    )
    over_range = clean(positions, options, options.start or 0, notes)
    if drives:
        over_range += clean(drives, replace(options, log=False), 0, notes)
        for x, u in zip(positions, drives, strict=True):
            x[np.isnan(u)] = np.nan
    del positions, drives  # Columns that are replaced by copies can then be freed.
    backward = None if options.direction is None else options.direction == "backward"
    if rows.stamps is None:
        assert clock.interval is not None
        placed = place_evenly(rows, clock.interval, bool(backward))
    else:
        if backward is None and names_age(table.columns[clock.time[0]].name or ""):
            notes.append("the stamps are ages, so the largest is the earliest (see --direction)")
            rows.stamps = -rows.stamps
        placed = place_by_stamps(rows, None if clock.per_count else clock.interval, backward, notes)
        placed = rescaled(placed, clock.interval if clock.per_count and clock.interval else 1)
    series = replace(trimmed(placed, bool(choice.drives), notes), over_range=over_range)
    unit = "" if options.log else table.columns[choice.positions[0]].unit
    part = Recording(series, (), unit, *_time_unit(table, clock, series.dt, options))
    part = part.with_time_unit(options.time_unit)
    if part.time_doubt:
        notes.append(f"the unit of time is unknown: {part.time_doubt} (see --time-unit and --dt)")
    return part


def _check_restated(table: Table, choice: Choice, content: Content) -> None:
    """A stated interval must hold to the end of the file."""
    if stated := choice.clock.stated:
        for other in applying(table, choice.positions[0], filed(content.statements)):
            if other.key == stated.key and not agree([stated, other]):
                raise InputError(
                    f"it states {stated.label()} and further down {other.label()}: "
                    "split the file there, or give --dt"
                )


def _rows(table: Table, choice: Choice, content: Content, options: Options) -> Rows:
    columns = _of_equal_length(table, choice, content.columns)
    first_time = len(choice.positions) + len(choice.drives)
    first_label = first_time + len(choice.clock.time)
    rows = Rows(columns[:first_time])
    if choice.clock.time:
        rows.stamps = _stamps(table, choice.clock.time[0], columns[first_time:first_label])
    if choice.track:
        rows.tracks = _tracks(columns[first_label:])
    elif content.headers and not choice.clock.time:
        rows.tracks = np.cumsum(np.isin(np.arange(columns[0].size), content.headers), dtype=float)
    if not (options.tracks or choice.track):
        _check_one_signal(rows, content, options)
    # An empty row before a repeated header only sets it off.
    headers = set(content.headers)
    empty = [row for row in content.empty_rows if row not in headers]
    _place_empty_rows(rows, empty, options, table.notes)
    _cut_to_range(rows, options)
    # From here on, a column that is replaced by a copy can be freed.
    content.columns.clear()
    return rows


def _check_one_signal(rows: Rows, content: Content, options: Options) -> None:
    """Ask where the recording begins anew under a header, with other words or other steps."""
    x, t, edges = rows.positions[0], rows.stamps, sorted({*content.headers, *content.retitled})
    start, stop = options.start or 0, min(options.stop or x.size, x.size)
    edges = [row for row in edges if start < row < stop and (t is None or t[row] <= t[row - 1])]
    for first, row, last in zip([start, *edges], edges, [*edges[1:], stop], strict=False):
        title = content.retitled.get(row)
        if title or not have_like_steps([x[first:row], x[row:last]]):
            raise InputError(
                f"another signal seems to follow under {quoted(title or 'the header again')}: "
                f"give --stop {row} or --start {row} for one, or --tracks columns for both"
            )


def _of_equal_length(table: Table, choice: Choice, columns: list[Floats]) -> list[Floats]:
    """Columns that share their times must be as long as these. Only ragged rows may end early."""
    lengths = [column.size for column in columns]
    if len(set(lengths)) == 1 or not (choice.clock.time or choice.track or choice.drives):
        return columns
    if table.axis == "row" and lengths[-1] == max(lengths):
        return list(padded(columns))
    others = "drive" if choice.drives else "times"
    sizes = (f"{table.label(k)} has {n:,}" for k, n in zip(choice.used, lengths, strict=True))
    raise InputError(f"positions and {others} differ in length: {listing(sizes)}")


def _tracks(labels: list[Floats]) -> Floats:
    """One number for each combination of labels, such as a run and a particle."""
    if not labels[1:]:
        return labels[0]
    combined = np.column_stack(labels)
    numbers = np.unique(np.nan_to_num(combined), axis=0, return_inverse=True)[1].ravel()
    return np.where(np.isnan(combined).any(axis=1), np.nan, numbers)


def _stamps(table: Table, time: int, columns: list[Floats]) -> Floats:
    """The stamps from one column, or from a column of dates and one of times of day."""
    stamps = columns[0] + columns[1] % DAY if columns[1:] else columns[0]
    if (wild := (stamps > _LATEST) | (stamps < -_LATEST)).any():
        raise InputError(f"time stamp {wild.argmax() + 1} is infinite, or too large for a time")
    if (seconds := from_digits(stamps, table.notes)) is None:
        return stamps
    table.columns[time] = replace(table.columns[time], unit="s")
    return seconds


def _place_empty_rows(rows: Rows, empty: list[int], options: Options, notes: list[str]) -> None:
    """Without stamps, an empty row is either a missing sample or nothing at all."""
    x = rows.positions[0]
    inside = np.array([row for row in empty if 0 < row < x.size], dtype=np.intp)
    if not inside.size:
        return
    missing, reason = rows.stamps is None and options.empty_rows == "missing", ""
    if rows.stamps is None and options.empty_rows is None:
        joined = rows.joined()
        missing = bool(jumps_at(x, joined & np.isin(np.arange(1, x.size), inside), joined))
        evidence = "jump" if missing else "show no jump"
        reason = f", as the positions {evidence} there (see --empty-rows)"
    action = "took {} as missing values" if missing else "skipped {}"
    notes.append(action.format(count(inside.size, "empty row")) + reason)
    if missing:
        rows.positions = [np.insert(column, inside, np.nan) for column in rows.positions]
        rows.tracks = None if rows.tracks is None else np.insert(rows.tracks, inside, np.nan)


def _cut_to_range(rows: Rows, options: Options) -> None:
    size = max(x.size for x in rows.positions)
    if options.start is not None and options.start >= size:
        raise InputError(f"--start is {options.start}, but there are only {count(size, 'sample')}")
    rows.keep(slice(options.start, options.stop))


def _position(table: Table, choices: list[Choice], options: Options) -> str:
    positions = [k for choice in choices for k in choice.positions]
    text = (
        f"{table.axis}{'s' if positions[1:] else ''} {listing(map(table.label, positions), most=3)}"
    )
    if options.log:
        text = f"the logarithm of {text}"
    if options.start or options.stop:
        text += f", samples {options.start or 0} to {options.stop or 'the end'}"
    if drives := dict.fromkeys(k for choice in choices for k in choice.drives):
        text += f", driven by {table.axis} {listing(map(table.label, drives), most=3)}"
    if track := choices[0].track:
        text += f", in tracks by {table.axis} {' and '.join(map(table.label, track))}"
    used = {k for choice in choices for k in choice.used}
    unused = [table.label(k) for k in range(len(table.columns)) if k not in used]
    return f"{text} (not {listing(unused, most=4)})" if unused and not options.columns else text


def _time(table: Table, clock: Clock, options: Options) -> str:
    columns = f"{table.axis} {' and '.join(map(table.label, clock.time))}"
    if clock.interval is None:
        return f"time from {columns}"
    origin = "--dt" if options.dt else "--rate"
    origin = f"the file's {quoted(clock.stated.key)}" if clock.stated else origin
    return f"interval from {origin}" + (f", order from {columns}" if clock.time else "")


def _time_unit(table: Table, clock: Clock, dt: float, options: Options) -> tuple[str, str]:
    if options.rate:
        return "s", ""
    if clock.stated:
        return unit_of_time("", clock.stated.unit, 0, dt)
    if not clock.time:
        return "", ""
    column, stamps = table.columns[clock.time[0]], table.head(clock.time[0])
    name, unit = column.name or "", column.unit if column.kind == "number" else "s"
    if options.dt:
        return unit_of_interval(name, unit, stamps, dt), ""
    return unit_of_time(name, unit, np.fmin.reduce(stamps, initial=np.nan), dt)
