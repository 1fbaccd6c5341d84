"""What the name and the first values of a column say about its part in a recording."""

import re

import numpy as np

from duffing.model import Floats
from duffing.recordings.table import Table
from duffing.recordings.units import seconds_in
from duffing.recordings.words import (
    names_counter,
    names_frame,
    names_thing,
    names_time,
    names_track,
)

# Fewer columns than this may well be the coordinates of one thing.
_MANY_COLUMNS = 4
# A signal may go straight on for fewer steps than this.
_SHORTEST_RAMP = 30
# Larger whole numbers are seconds since 1970 sooner than labels.
_EARLIEST_EPOCH = 1e8


def steps_of(values: Floats) -> Floats:
    """The changes from each known value to the next."""
    return np.diff(values[np.isfinite(values)])


def one_way(values: Floats) -> float:
    """The share of the changes that go in the commoner direction."""
    steps = steps_of(values)
    up, down = int((steps > 0).sum()), int((steps < 0).sum())
    return max(up, down) / (up + down) if up + down else 0.0


def is_counter(values: Floats) -> bool:
    """Whether the values are whole numbers that mostly advance by one."""
    steps = np.abs(steps_of(values))
    return one_way(values) > 0.75 and bool((steps % 1 == 0).all() and (steps == 1).mean() > 0.3)


def is_regular(values: Floats) -> bool:
    """Whether the values advance as a clock does, and not as a slowly changing signal."""
    steps = np.abs(steps_of(values))
    if not (steps := steps[steps > 0]).size:
        return False
    return bool((np.abs(steps / np.quantile(steps, 0.5, method="lower") - 1) < 0.01).mean() > 0.4)


def lies_on_grid(values: Floats) -> bool:
    """Whether the values, in whatever order, could be some of the ticks of a clock."""
    steps = steps_of(np.unique(values))
    if steps.size < 2:
        return False
    multiples = steps / steps.min()
    return bool((np.abs(multiples - np.rint(multiples)) < 0.1).mean() > 0.6)


def are_whole(values: Floats) -> bool:
    """Whether there are values, and all are whole numbers."""
    known = values[np.isfinite(values)]
    return known.size > 0 and not (known % 1).any()


def is_staircase(values: Floats) -> bool:
    """Whether the values are whole numbers that mostly stand still, as labels do."""
    still = steps_of(values) == 0
    small = are_whole(values) and np.nanmax(values) < _EARLIEST_EPOCH
    return bool(small and 2 * still.sum() > still.size)


def recur(values: Floats) -> bool:
    """Whether any value comes twice."""
    known = values[np.isfinite(values)]
    return np.unique(known).size < known.size


def counts_frames(table: Table, index: int) -> bool:
    """Whether a column numbers the frames of a film, in whatever order."""
    column = table.columns[index]
    if column.kind != "number" or not (names_frame(column.name or "") or names_frame(column.unit)):
        return False
    return are_whole(values := table.head(index)) and bool(steps_of(values).any())


def counts_rows(table: Table, index: int) -> bool:
    """Whether a column numbers rows or frames, which tells their order but not their interval."""
    column = table.columns[index]
    if column.kind != "number":
        return False
    if counts_frames(table, index):
        return True
    name, values = column.name or "", table.head(index)
    if index == 0 and column.name in ("", "Unnamed: 0") and are_whole(values):
        return True  # The index of a data frame, which keeps its numbers when rows are sorted.
    if any(re.search(r"[^\W\d]", text) and names_counter(text) for text in (name, column.unit)):
        steady = one_way(values) > 0.75 and is_regular(values)
        return is_counter(values) or (steady and are_whole(values))
    return not names_time(name) and not seconds_in(column.unit) and _only_counts(values)


def _only_counts(values: Floats) -> bool:
    # A signal in a converter's counts also moves by one, but not always one way.
    return is_counter(values) and one_way(values) > 0.9


def is_constant(table: Table, index: int) -> bool:
    """Whether a column of numbers starts with several values, all the same."""
    if table.columns[index].kind != "number":
        return False
    steps = steps_of(table.head(index))
    return steps.size > 0 and not steps.any()


def labels_tracks(table: Table, index: int) -> bool:
    """Whether a column is called like a label of tracks, and holds whole numbers or words."""
    name = (table.columns[index].name or "").rpartition("/")[2]
    # MTrackJ's labels. One is also the Scandinavian for time.
    tid = name in ("TID", "CID") and any(
        names_time(c.name or "") or names_frame(c.name or "")
        for c in table.columns
        if c.name != name
    )
    thing = names_thing(name) and _times_recur(table)
    if not (names_track(name) or tid or thing) or re.search(r"\d", name):
        return False
    values = table.head(index)
    known = values[np.isfinite(values)]
    # Among thousands of tracks, none may recur within the first rows.
    plain = tid or (bool(re.fullmatch(r"(?i)particle|(?!id).+id", name)) and len(table.columns) > 2)
    return are_whole(values) and ((plain and not thing) or np.unique(known).size <= known.size / 2)


def _times_recur(table: Table) -> bool:
    """Whether a column of times or frames comes back to a value, or holds a frame twice."""
    for k, column in enumerate(table.columns):
        if counts_frames(table, k) and recur(table.head(k)):
            return True
        if names_time(column.name or "") and column.kind != "text":
            values = table.head(k)
            if recur(values) and (one_way(values) < 1 or (values[np.isfinite(values)] % 1).any()):
                return True
    return False


def keeps_books(table: Table, index: int) -> bool:
    """Whether a column is a further clock or counter."""
    column = table.columns[index]
    if column.kind != "number" or counts_rows(table, index):
        return True
    values = table.head(index)
    regular = steps_of(values).size >= _SHORTEST_RAMP and is_regular(values)
    return one_way(values) > 0.9 and (names_time(column.name or "") or regular)


def are_tracks(table: Table, indices: list[int]) -> bool:
    """Whether the columns are repeats of one measurement, by their names and their steps."""
    names = [table.columns[k].name or "" for k in indices]
    stems = {re.sub(r"\d+", "", name) for name in names}
    if len(stems) > 1 and table.axis == "column":
        return False
    stem = stems.pop()
    if names_track(stem):
        return True
    if table.axis == "column" and "#" not in stem and len(indices) < _MANY_COLUMNS:
        return False
    return have_like_steps([table.head(k) for k in indices])


def have_like_steps(tracks: list[Floats]) -> bool:
    """Whether the tracks move by steps of like size, as far as they show any."""
    if not (steps := [step for step in map(steps_of, tracks) if step.any()]):
        return True
    low, high = np.quantile([np.sqrt(np.mean(step**2)) for step in steps], (0.1, 0.9))
    # Short tracks differ by chance, and among many of them some differ in earnest.
    allowed = 1.2 + 15 / np.sqrt(min(map(len, steps))) + 0.3 * (len(steps) - 2)
    return bool(high < low * min(allowed, 6))
