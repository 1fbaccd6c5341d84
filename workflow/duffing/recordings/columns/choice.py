"""Which columns hold the positions, and which hold the time and the tracks' labels of each."""

import re
from dataclasses import dataclass, field

import numpy as np

from duffing.errors import InputError
from duffing.recordings.clock.source import Clock, check_same_clock, find_clock
from duffing.recordings.columns.times import TimeFinder, with_other_half
from duffing.recordings.columns.traits import (
    are_tracks,
    is_constant,
    keeps_books,
    labels_tracks,
    steps_of,
)
from duffing.recordings.options import Options, check_size
from duffing.recordings.table import Table
from duffing.recordings.units import split_unit
from duffing.recordings.words import listing, names_thing, quoted, tokens

NONE = "none"

# A column with fewer values than this, beside one with ten times as many, holds settings.
_FEW_VALUES = 20


@dataclass(frozen=True)
class Choice:
    """Indices of the columns of positions that share a clock and labels of tracks.

    `idle` columns were passed over because they start constant. They must stay so. `drives` has
    a column for each position, or none.
    """

    clock: Clock
    track: tuple[int, ...]
    positions: list[int] = field(default_factory=list)
    idle: list[int] = field(default_factory=list)
    drives: list[int] = field(default_factory=list)

    @property
    def used(self) -> list[int]:
        """The positions, then their drives, the time and the track."""
        return [*self.positions, *self.drives, *self.clock.time, *self.track]


def choose(table: Table, options: Options) -> list[Choice]:
    """Take the columns that were asked for, and find the others or list the choices."""
    positions = list(
        dict.fromkeys(k for key in options.columns for k in _find(table, key, "column"))
    )
    track = _named(table, options.track_column, "track-column")
    time = _named(table, options.time_column, "time-column")
    drives = [] if options.drive is None else _find(table, options.drive, "drive")
    taken = [*positions, *drives, *(track or []), *(time or [])]
    if len(set(taken)) < len(taken):
        raise InputError(f"one {table.axis} cannot be two of position, drive, time and track")
    if time and table.columns[time[0]].kind == "text":
        raise InputError(f"{table.axis} {table.label(time[0])} holds neither numbers nor dates")
    time = time and with_other_half(table, time)
    free = sorted(set(range(len(table.columns))) - {*taken, *(time or [])})
    labels = [k for k in free if labels_tracks(table, k)]
    free = sorted(set(free) - set(labels))
    finder = TimeFinder(table, free, options, tracked=bool(labels or track))
    idle = []
    if not positions:
        free = free if time is not None else sorted(set(free) - finder.every_time())
        positions = _find_positions(table, free, options)
        passed = (k for k in set(free) - set(positions) if not _is_sparse(table, k, positions[0]))
        idle = sorted(k for k in passed if is_constant(table, k))
    check_size(sum(table.columns[k].length or 0 for k in positions))

    choices: dict[tuple[Clock, tuple[int, ...]], Choice] = {}
    for k in (*positions, *drives):
        if table.columns[k].kind != "number":
            raise InputError(f"{table.axis} {table.label(k)} does not hold numbers")
    if drives[1:] and len(drives) != len(positions):
        raise _ambiguous(table, str(options.drive), "drive", drives)
    for number, k in enumerate(positions):
        clock = find_clock(table, k, finder.time_of(k) if time is None else time, options)
        key = clock, tuple(_labels_of(table, k, labels) if track is None else track)
        if shared := set(clock.time) & set(key[1]):
            raise InputError(f"{table.axis} {table.label(min(shared))} is part of the time")
        if not key[1] and track is None and len(positions) < _FEW_VALUES:
            _check_one_channel(table, k, sorted(set(free) - {k, *clock.time}))
        choices.setdefault(key, Choice(*key)).positions.append(k)
        if drives:
            choices[key].drives.append(drive := drives[number % len(drives)])
            own = finder.time_of(drive) if time is None else time
            check_same_clock(table, k, clock, drive, own)
    next(iter(choices.values())).idle.extend(idle)
    return list(choices.values())


def which_position(table: Table, candidates: list[int]) -> InputError:
    """The error that lists the columns which could hold the positions."""
    return InputError(
        f"which {table.axis} is the position? Give --column with one of "
        f"{_choices(table, candidates)}, or --tracks {table.axis}s if each is a track"
    )


def _choices(table: Table, indices: list[int] | range) -> str:
    return listing(table.label(k) for k in indices)


def _named(table: Table, key: str | int | None, role: str) -> list[int] | None:
    if key is None:
        return None
    if str(key).lower() == NONE:
        return []
    found = _find(table, key, role)
    if len(found) > 1:
        raise _ambiguous(table, key, role, found)
    return found


def _find(table: Table, key: str | int, role: str) -> list[int]:
    """The columns that a number or name stands for. Only numbered arrays may be several."""
    text, columns = str(key).strip(), table.columns
    every = range(len(columns))
    if re.fullmatch(r"#?[0-9]{1,9}", text) and (number := int(text.lstrip("#")) - 1) in every:
        if found := [
            k for k in every if columns[k].name == text.lstrip("#") == text and k != number
        ]:
            raise InputError(
                f"--{role} {text} is ambiguous: give '#{text}' for {table.axis} "
                f"{table.label(number)}, or '#{found[0] + 1}' for {table.label(found[0])}"
            )
        return [number]
    for plain in (str, str.casefold, _without_unit, _only_words):
        wanted = plain(text)
        named = [k for k in every if plain(columns[k].name or "") == wanted]
        found = named or [k for k in every if wanted in map(plain, columns[k].aliases)]
        found = found or [
            k for k in every if columns[k].group and plain(columns[k].group[-1]) == wanted
        ]
        if found[1:] and columns[found[0]].length is not None and "-" not in role:
            found = [k for k in found if not keeps_books(table, k)] or found
            if len({re.sub(r"\d+", "", "/".join(columns[k].place)) for k in found}) == 1:
                return found
        if found[1:]:
            raise _ambiguous(table, key, role, found)
        if found and wanted:
            return found
    raise InputError(
        f"it has no {table.axis} {quoted(text)}; --{role} takes the number or name of one "
        f"of {_choices(table, every)}"
    )


def _without_unit(name: str) -> str:
    return split_unit(name)[0].casefold()


def _only_words(name: str) -> str:
    return " ".join(tokens(split_unit(name)[0])) or name


def _ambiguous(table: Table, key: str | int, role: str, found: list[int]) -> InputError:
    return InputError(f"--{role} {key} matches {_choices(table, found)}: give a number")


def _labels_of(table: Table, signal: int, labels: list[int]) -> list[int]:
    """The labels of the signal's rows. An `id` or `object` may be a spot: the last resort."""
    column = table.columns[signal]
    own = [
        k
        for k in labels
        if table.columns[k].length == column.length
        and column.group[: len(table.columns[k].group)] == table.columns[k].group
    ]
    names = {k: (table.columns[k].name or "").rpartition("/")[2] for k in own}
    return [k for k in own if names[k].lower() != "id" and not names_thing(names[k])] or own[:1]


def _check_one_channel(table: Table, signal: int, others: list[int]) -> None:
    """Ask about a column of labels that keep changing, if the rows of each follow one another."""
    x = table.head(signal)
    if (
        x.size < 2 * _FEW_VALUES
        or not (near := steps_of(x) ** 2).size
        or near.mean() <= np.nanvar(x)
    ):
        return
    for k in (k for k in others if table.columns[k].length == table.columns[signal].length):
        labels = table.head(k)
        few = labels.size == x.size and np.unique(labels).size < x.size / _FEW_VALUES
        if few and 2 * np.mean(steps_of(x[labels.argsort(kind="stable")]) ** 2) < near.mean():
            raise InputError(
                f"the channels that {table.axis} {table.label(k)} names seem to take turns in "
                f"{table.label(signal)}: give --track-column {k + 1} if they are tracks of one "
                "experiment, or else save each alone"
            )


def _is_sparse(table: Table, index: int, beside: int) -> bool:
    few, many = (np.count_nonzero(~np.isnan(table.head(k))) for k in (index, beside))
    return bool(few < _FEW_VALUES and 10 * few < many)


def _find_positions(table: Table, free: list[int], options: Options) -> list[int]:
    numeric = [k for k in free if table.columns[k].kind == "number"]
    if not numeric:
        contents = (
            f"{table.label(k)} holds {_content(table, k)}" for k in range(len(table.columns))
        )
        raise InputError(f"it has no {table.axis} of positions: {listing(contents)}")
    signals = [k for k in numeric if not keeps_books(table, k)] or numeric
    if len(signals) == 1 or options.tracks:
        return signals
    varying = [k for k in signals if steps_of(table.head(k)).any()]
    if len(varying) > 1 and are_tracks(table, varying):
        table.notes.append(f"each {table.axis} was taken as a track, as they are alike")
        # A track may start further down than the head reaches.
        return [k for k in signals if not is_constant(table, k)]
    fullest = max(varying, key=lambda k: steps_of(table.head(k)).size, default=signals[0])
    if len(varying := [k for k in varying if not _is_sparse(table, k, fullest)]) == 1:
        return varying
    raise which_position(table, varying or signals)


def _content(table: Table, index: int) -> str:
    if table.columns[index].kind == "text":
        return "text, not plain numbers"
    return "labels" if labels_tracks(table, index) else "times"
