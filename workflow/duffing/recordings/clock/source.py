"""What gives a signal its interval: a flag, its stamps, or what the file states for it."""

import math
from dataclasses import dataclass

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.columns.traits import (
    are_whole,
    counts_rows,
    is_counter,
    labels_tracks,
    one_way,
)
from duffing.recordings.options import Options
from duffing.recordings.statements import Filed, Statement
from duffing.recordings.table import HEAD_ROWS, Column, Table
from duffing.recordings.units import seconds_in
from duffing.recordings.words import listing, mentions, names_bare_time, names_time, quoted, tokens

# Two statements of one interval, or one and its stamps, may differ so much by their rounding.
_SAME_STATEMENT, _SAME_STAMPS = 0.01, 0.05
# A signal with so many times the samples of another may have been recorded at another rate.
_MUCH_LONGER = 5
# Seconds since 1900, 1904 or 1970. Other stamps do not start so many intervals from zero.
_EPOCH_SECONDS, _LATEST_START = (1e8, 5e9), 5e7


@dataclass(frozen=True)
class Clock:
    """`time` has two columns where the date and the time of day stand apart.

    Without an `interval` they give it, and otherwise only the order and the gaps. `stated` is
    where the interval comes from, unless it was given. With `per_count` it is that of one count.
    """

    time: tuple[int, ...]
    interval: float | None = None
    stated: Statement | None = None
    per_count: bool = False


def find_clock(table: Table, signal: int, time: list[int], options: Options) -> Clock:
    """The clock of a signal whose stamps or counter, if it has any, are in the columns `time`."""
    if options.dt and options.time_unit and time and not counts_rows(table, time[0]):
        raise InputError(
            f"--time-unit could be that of --dt or of {table.axis} {table.label(time[0])}: give "
            "--time-unit alone, or --dt alone in seconds"
        )
    if time and options.time_column is not None:
        return Clock(tuple(time), options.interval)
    own, nearest = _nearest_statements(table, signal)
    stated = nearest[0] if nearest and agree(nearest) else None
    stamps = table.columns[time[0]] if time and not counts_rows(table, time[0]) else None
    if stamps and stated and not _is_default(stated):
        ratio = _ratio(table, time[0], stated)
        if ratio != 1 and (own or len(stated.place) > len(stamps.group)):
            if ratio is None:
                note = f"disagrees with {stated.label()}, and was taken for another signal's time"
                table.notes.append(f"{table.label(time[0])} {note}")
            time, stamps = time if ratio else [], None
        elif ratio is None and options.interval is None:
            _check_stamps_are_sure(table, time[0], stated)
    if options.interval is not None:
        return Clock(tuple(time), options.interval)
    if (stamps and (stated or not _may_count(table, time[0]))) or (
        time and options.time_unit and not stated
    ):
        return Clock(tuple(time))
    if stated is None:
        raise _no_time_base(table, signal, nearest)
    _note_unsure_statement(table, signal, stated)
    return Clock(tuple(time), stated.interval, stated, bool(time) and counts_rows(table, time[0]))


def unit_of_time(
    name: str, unit: str, start: float, interval: float, trusted: bool = False
) -> tuple[str, str]:
    """The unit of a clock, and why it cannot be taken for seconds if it has none that is known."""
    last = name.rpartition("/")[2]
    unit, clock = unit or last * bool(seconds_in(last)), quoted(name) if name else "the time"
    if seconds_in(unit):
        return unit, ""
    if unit:
        return unit, f"{clock} is in {quoted(unit)}"
    if not names_bare_time(name):
        return "", f"the name {clock} does not tell it"
    low, high = _EPOCH_SECONDS
    if abs(start) > _LATEST_START * interval and not low < start < high:
        return "", f"{clock} starts at {start:.6g}, as days or ticks since some date do"
    # Thermal motion is sampled within a second, so longer steps are sooner counts or milliseconds.
    return "", f"{clock} advances by {interval:.6g}, and may count anything" * (
        interval > 0.999 and not trusted
    )


def unit_of_interval(name: str, unit: str, stamps: Floats, interval: float) -> str:
    """An interval that was given is in the unit of the stamps only if it is their step."""
    unit, doubt = unit_of_time(name, unit, 0, interval)
    return unit if unit and not doubt and has_step(stamps[:HEAD_ROWS], interval) else ""


def check_same_clock(table: Table, signal: int, clock: Clock, drive: int, time: list[int]) -> None:
    """Refuse a drive that was not sampled with the signal. `time` holds its own stamps, if any."""
    pair = f"the position {table.label(signal)} and the drive {table.label(drive)}"
    if (lengths := [table.columns[k].length for k in (signal, drive)])[0] != lengths[1]:
        raise InputError(f"{pair} differ in length, with {lengths[0]:,} and {lengths[1]:,} samples")
    stated = [s for k in (signal, drive) for s in _nearest_statements(table, k)[1][:1]]
    apart = len(set(stated)) > 1 and not agree(stated)
    if time and clock.time and not counts_rows(table, time[0]):
        ours, theirs = table.head(clock.time[0]), table.head(time[0])
        apart |= bool((np.abs(ours - theirs)[1:] > np.abs(np.diff(ours)).mean() / 2).any())
    if apart:
        raise InputError(f"{pair} were sampled at different times: resample the drive")


def agree(statements: list[Statement]) -> bool:
    """Whether the statements give one interval."""
    intervals = [statement.interval for statement in statements]
    return bool(np.max(intervals) <= np.min(intervals) * (1 + _SAME_STATEMENT))


def applying(table: Table, signal: int, statements: Filed) -> dict[Statement, float]:
    """The statements that hold for a signal, each with its depth. Its own are the deepest."""
    column = table.columns[signal]
    place = column.place or (str(signal),)
    name = " ".join((column.name or "", *column.place))
    return {
        s: math.inf if s.whose or s.place == place else len(s.place)
        for depth in range(len(place) + 1)
        for number in ("", *filter(str.isdigit, tokens(name)))
        for s in statements.get((place[:depth], number), ())
        # `dt_x` is that of `x_raw`, unless the file also holds a plain `x`.
        if not s.whose
        or s.whose == column.words
        or (mentions(name, s.whose) and s.whose not in table.wordings)
    }


def _is_default(stated: Statement) -> bool:
    """LabVIEW writes an increment of 1 for data that have no timing."""
    return stated.key.rpartition("/")[2] in ("wf_increment", "Delta_X") and stated.interval == 1


def _is_called_time(column: Column) -> bool:
    name = column.name or ""
    timed = seconds_in(column.unit) or seconds_in(name) or any(map(names_time, tokens(name)))
    return column.kind != "number" or bool(timed) or names_time(name)


def _may_count(table: Table, time: int) -> bool:
    """Whole numbers under a name that is no time may count anything, at whatever stride."""
    column = table.columns[time]
    return bool(column.name) and not _is_called_time(column) and are_whole(table.head(time))


def _note_unsure_statement(table: Table, signal: int, stated: Statement) -> None:
    if _is_default(stated):
        table.notes.append("LabVIEW also writes an interval of 1 for data without one (see --dt)")
    length, other = table.columns[signal].length or math.inf, table.columns[k := table.longest]
    longer = (other.length or 0) >= _MUCH_LONGER * length and "#" not in (other.name or "#")
    if longer and stated in _nearest_statements(table, k)[1]:
        table.notes.append(
            f"{stated.label()} may be meant for the far longer {table.label(k)} (see --dt)"
        )


def _nearest_statements(table: Table, signal: int) -> tuple[bool, list[Statement]]:
    """Whether they are the signal's own, and those of its own or of the nearest group above."""
    depths = applying(table, signal, table.filed)
    deepest = max(depths.values(), default=0)
    nearest = [statement for statement, depth in depths.items() if depth == deepest]
    # A rate is as a rule exact, where an interval is rounded.
    return deepest == math.inf, sorted(nearest, key=lambda s: len(f"{1 / s.interval:.9g}"))


def has_step(stamps: Floats, interval: float) -> bool:
    """Whether the stamps advance by this interval, as a rule or on average."""
    if (distinct := np.unique(stamps[np.isfinite(stamps)])).size < 2:
        return False
    steps = np.median(np.diff(distinct)), np.ptp(distinct) / (stamps.size - 1)
    return any(abs(step / interval - 1) < _SAME_STAMPS for step in steps)


def _ratio(table: Table, time: int, stated: Statement) -> float | None:
    """The stamps' step over the stated one, if a change of unit can explain it."""
    column, values = table.columns[time], table.head(time)
    if stated.unit and (unit := 1.0 if column.kind != "number" else seconds_in(column.unit)):
        return 1.0 if has_step(values, stated.interval / unit) else None
    factors = (1.0, 1e-3, 1e-6, 1e-9, 1e3, 1e6)
    return next((f for f in factors if has_step(values, stated.interval / f)), None)


def _check_stamps_are_sure(table: Table, time: int, stated: Statement) -> None:
    """Stamps outrank a statement, unless they could as well be a ramp or a count of samples."""
    column = table.columns[time]
    named = column.kind != "number" or bool(seconds_in(column.unit))
    if named or (names_time(column.name or "") and not is_counter(table.head(time))):
        table.notes.append(f"the stamps were used, and not {stated.label()}")
    else:
        raise InputError(
            f"{table.axis} {table.label(time)} looks like a time, but disagrees with "
            f"{stated.label()}: give --time-column {time + 1} or --dt {stated.interval:.8g}"
        )


def _no_time_base(table: Table, signal: int, conflicting: list[Statement]) -> InputError:
    flags = "give --dt (the interval) or --rate (in Hz)"
    if conflicting:
        return InputError(f"it states no single interval, but {_labels(conflicting)}: {flags}")
    length, others = table.columns[signal].length, []
    for k, column in enumerate(table.columns):
        if k == signal or column.kind == "text":
            continue
        if column.length == length:
            if (
                one_way(table.head(k)) > 0.9
                and not counts_rows(table, k)
                and not labels_tracks(table, k)
            ):
                others.append(k)
        elif names_time(column.name or "") and column.group == table.columns[signal].group:
            sizes = f"{table.label(signal)} has {length:,} and {table.label(k)} {column.length:,}"
            return InputError(f"positions and times differ in length, as {sizes}: {flags}")
    if others:
        flags += f", or --time-column with one of {listing(map(table.label, others))}"
    for k, column in enumerate(table.columns):
        if column.kind == "text" and names_time(column.name or ""):
            flags += f". {table.label(k)} holds neither plain numbers nor dates of a known form"
    if table.statements:
        flags += f". It states {_labels(table.statements)}, but not for this signal"
    return InputError(f"it has no time base: {flags}")


def _labels(statements: list[Statement]) -> str:
    return listing((statement.label() for statement in statements), most=4)
