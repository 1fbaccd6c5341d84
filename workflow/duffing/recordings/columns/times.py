"""Which column holds the stamps of a signal, or at least counts its samples."""

import re
from collections import Counter
from functools import cache

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.columns.traits import (
    are_whole,
    counts_frames,
    counts_rows,
    is_counter,
    is_regular,
    is_staircase,
    lies_on_grid,
    one_way,
    recur,
    steps_of,
)
from duffing.recordings.formats.dates import DAY
from duffing.recordings.options import Options
from duffing.recordings.statements import Place
from duffing.recordings.table import Table
from duffing.recordings.units import seconds_in
from duffing.recordings.words import (
    listing,
    mentions,
    names_only_time,
    names_other_quantity,
    names_time,
    number_in,
    qualifiers,
)


class TimeFinder:
    """Looks among the `free` columns of a table. `tracked` says that rows have labels."""

    def __init__(self, table: Table, free: list[int], options: Options, tracked: bool) -> None:
        self._table, self._options, self._tracked = table, options, tracked
        self._families: dict[tuple[Place, int | None], list[int]] = {}
        for k in free:
            column = table.columns[k]
            self._families.setdefault((column.group, column.length), []).append(k)
        self._ranks = cache(self._rank)
        # Among thousands of stamps in one group, `x7` finds `t7` by its number.
        self._numbered: dict[tuple[Place, str], list[int]] = {}
        for k in free:
            if number := number_in(qualifiers(table.columns[k].name or "")):
                self._numbered.setdefault((table.columns[k].group, number), []).append(k)

    def every_time(self) -> set[int]:
        """The columns that look like the time of any signal, before one is chosen."""
        found = set()
        alike = Counter(key[1] for key, members in self._families.items() for _ in members)
        for key in self._families:
            for k in next(filter(None, self._ranks(key, alike[key[1]] > 1)), []):
                found.update(with_other_half(self._table, [k]))
        return found

    def time_of(self, signal: int) -> list[int]:
        """The stamps of the signal's own length in its group, or else in the nearest above it."""
        table, column = self._table, self._table.columns[signal]
        for depth in range(len(column.group), -1, -1):
            for rank in self._ranks((column.group[:depth], column.length), True):
                alike = self._numbered.get((column.group[:depth], number_in(column.words)), [])
                own = (
                    self._named_after(signal, alike) if column.length and not column.stamps else []
                )
                found = [k for k in own if k in rank] or [k for k in rank if k != signal]
                if column.stamps is not None:
                    found = [k for k in found if table.columns[k].place == column.stamps]
                if found := self._own(signal, found):
                    return with_other_half(table, _agreed(table, found))
        return []

    def _rank(self, family: tuple[Place, int | None], spare: bool) -> list[list[int]]:
        """The candidates among the columns of one group and length, the surest kind first."""
        table, free = self._table, self._families.get(family, [])
        columns = table.columns
        dated = [k for k in free if columns[k].kind in ("date", "clock")]
        numeric = [k for k in free if columns[k].kind == "number"]
        counters = [k for k in numeric if counts_rows(table, k)]
        others = [
            k for k in numeric if names_other_quantity(columns[k].name or "", columns[k].unit)
        ]
        numeric = sorted(set(numeric) - {*counters, *others})
        running = [k for k in numeric if one_way(table.head(k)) > 0.75]
        called = [k for k in numeric if names_time(columns[k].name or "")]
        named = sorted({*called} & {*running})
        disordered = [k for k in called if self._is_disordered(k)]
        # Any other column has to prove itself, and must leave one for the positions.
        unnamed = [k for k in sorted({*running} - {*called}) if spare and self._proves_itself(k)]
        counters = [k for k in counters if counts_frames(table, k) or one_way(table.head(k)) > 0.75]
        if self._tracked:
            # Numbers that never recur are those of the rows, and not of a track's samples.
            counters = [k for k in counters if counts_frames(table, k) or recur(table.head(k))]
        frames = [k for k in counters if counts_frames(table, k)]
        if frames or self._tracked:  # Whole numbers are then likely the spots' own.
            unnamed = [k for k in unnamed if not are_whole(table.head(k))]
        return [dated + named, disordered, _best(table, unnamed), frames[:1], counters[-1:]]

    def _is_disordered(self, index: int) -> bool:
        """T may be a temperature, but a `time` that does not run has rows out of order."""
        column, values = self._table.columns[index], self._table.head(index)
        if column.length is None and np.isnan(values).all():
            return False
        if names_only_time(column.name or ""):
            return True
        return (self._tracked or bool(seconds_in(column.unit))) and lies_on_grid(values)

    def _proves_itself(self, index: int) -> bool:
        values = self._table.head(index)
        if one_way(values) <= 0.9 or steps_of(values).size < min(values.size - 1, 10):
            return False
        if is_staircase(values):
            return False
        nameless = self._table.columns[index].name is None and self._options.interval is None
        return nameless or is_regular(values)

    def _own(self, signal: int, candidates: list[int]) -> list[int]:
        """Of the candidates, those that are not another signal's by their names or their order."""
        columns = self._table.columns
        shared_rows = columns[signal].length is None
        if shared_rows and len(candidates) < 2:
            return candidates
        if shared_rows and (block := _in_block(self._table, signal, candidates)):
            return block
        own = self._named_after(signal, candidates)
        return own or [k for k in candidates if not self._names_another(k)]

    def _named_after(self, signal: int, times: list[int]) -> list[int]:
        columns = self._table.columns
        name = (columns[signal].name or "").rpartition("/")[2]
        whose = {k: qualifiers(columns[k].name or "") for k in times if k != signal}
        return [k for k in whose if whose[k] and mentions(name, whose[k])]

    def _names_another(self, time: int) -> bool:
        whose = qualifiers(self._table.columns[time].name or "")
        names = (c.name or "" for k, c in enumerate(self._table.columns) if k != time)
        return bool(whose) and any(mentions(name, whose) and not names_time(name) for name in names)


def _in_block(table: Table, signal: int, times: list[int]) -> list[int]:
    """The signal's time where columns come in like blocks, as in `t x t y` or `x t y t`."""
    stems = {re.sub(r"[\d\W_]+", "", table.columns[k].name or "") for k in times}
    if len(stems) > 1 or min(np.diff(times)) < 2:
        return []
    left, right = [k for k in times if k < signal], [k for k in times if k > signal]
    return right[:1] if times[-1] == len(table.columns) - 1 and times[0] else left[-1:]


def _best(table: Table, candidates: list[int]) -> list[int]:
    """Of columns with no telling name, prefer one that is regular, fine and no mere counter."""

    def merit(values: Floats) -> tuple[bool, ...]:
        return is_regular(values), not is_counter(values), (steps_of(values) != 0).mean() > 0.5

    merits = {k: merit(table.head(k)) for k in candidates}
    best = max(merits.values(), default=None)
    return [k for k in candidates if merits[k] == best]


def _agreed(table: Table, candidates: list[int]) -> list[int]:
    """The finest of several columns of times, provided that they run at one rate."""
    clocks = {with_other_half(table, [k])[0]: k for k in candidates}
    stamps = {k: np.sum([table.head(j) for j in with_other_half(table, [k])], 0) for k in clocks}
    spans = {k: span for k, t in stamps.items() if (span := abs(steps_of(t).sum()))}
    if spans and max(spans.values()) > 1.05 * min(spans.values()):
        raise InputError(
            f"which {table.axis} is the time? Give --time-column with one of "
            f"{listing(map(table.label, sorted(spans)))}"
        )
    return [max(stamps, key=lambda k: np.count_nonzero(steps_of(stamps[k])))]


def with_other_half(table: Table, time: list[int]) -> list[int]:
    """Add the time of day that stands right of a date, or the date left of a time of day."""
    for first in (k + shift for k in time for shift in (0, -1)):
        if first >= 0 and [c.kind for c in table.columns[first : first + 2]] == ["date", "clock"]:
            whole_days = not (steps_of(table.head(first)) % DAY).any()
            return [first, first + 1] if whole_days else time
    return time
