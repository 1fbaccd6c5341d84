"""The variables of a container as the columns of one table."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.formats.container import (
    PACKINGS,
    Container,
    Variable,
    as_text,
    numbered,
    numbers_in,
    units_among,
)
from duffing.recordings.formats.layout import SHORTEST_TRACK, runs_along_rows
from duffing.recordings.options import Options, check_size, is_oversize
from duffing.recordings.statements import Place, Statement, statement
from duffing.recordings.table import ArrayTable, Column, Table
from duffing.recordings.units import size_of, unit_of
from duffing.recordings.words import listing, names_time, quoted

# So many rows and columns of a matrix show which way its tracks run.
_CORNER = 1000
_FACTOR = re.compile(
    r"(?i)(scal(e|ing)|conversion|calibration|gain|slope|multiplier)([ _]?factor)?"
)


def table_of(container: Container, options: Options, notes: list[str]) -> Table:
    """A column for each vector and for each track of a matrix. Scalars may state intervals."""
    arrays = _arrays(container, options)
    if container.left_out:
        notes.append(f"left out what cannot be a position: {listing(container.omissions(), 4)}")
    lengths = {array.shape[0] for array in arrays if len(array.shape) == 1}
    columns: list[Column] = []
    readers: list[Callable[[slice], Floats]] = []
    by_rows = False
    remarks = {place: _on_units(settings) for place, settings in container.attributes.items()}
    for array in arrays:
        column = _column(array, remarks)
        if len(array.shape) == 1:
            columns.append(column)
            readers.append(array.read)
            continue
        by_rows = _tracks_are_rows(array, lengths, options, alone=len(arrays) == 1)
        tracks, length = array.shape if by_rows else array.shape[::-1]
        # A matrix of times serves its neighbours, and a time within any other matrix only that.
        group = column.group if names_time(array.name) else array.place
        for k in range(tracks):
            name = "/".join(numbered(array.place, k + 1)) if len(arrays) > 1 else None
            place = (*array.place, str(k + 1))
            columns.append(replace(column, name=name, place=place, group=group, length=length))
            readers.append(partial(_track, array, k, by_rows))
    table = ArrayTable(columns, readers, notes)
    table.axis = "row" if by_rows and len(arrays) == 1 else "column"
    table.statements = list(_statements(container))
    return table


def _arrays(container: Container, options: Options) -> list[Variable]:
    """The vectors and matrices. One that is too large stops the reading only if it is wanted."""
    arrays = []
    for array in (variable for variable in container.variables if variable.shape):
        if not is_oversize(math.prod(array.shape)):
            arrays.append(array)
        elif not options.columns and len([v for v in container.variables if v.shape]) > 1:
            raise InputError(f"{quoted(array.name)} is over the limit of size: give --column")
        elif _is_asked(array.place, options):
            check_size(math.prod(array.shape))
        else:
            container.left_out[array.place] = "too large"
    if not arrays:
        found = listing(container.omissions()) or "single numbers"
        raise InputError(f"it holds no vector or matrix of real numbers, only {found}")
    usable = {alias.casefold() for array in arrays for alias in _aliases(array.place)}
    for key in (str(key).casefold() for key in options.columns):
        for place, why in container.left_out.items():
            if key not in usable and key in map(str.casefold, _aliases(place)):
                raise InputError(f"{quoted('/'.join(place))} cannot be a position ({why})")
    return arrays


def _aliases(place: Place) -> tuple[str, ...]:
    """The whole name, each end of it, and that of the records whose field it is."""
    ends = ["/".join(place[k:]) for k in range(len(place))]
    return (*ends, *(re.sub(r"#\d+", "", end) for end in ends))


def _is_asked(place: Place, options: Options) -> bool:
    """Whether a variable may be among the columns that were asked for."""
    keys = [re.sub(r"#\d+$", "", str(key)).casefold() for key in options.columns]
    names = set(map(str.casefold, _aliases(place)))
    return not keys or any(key.isdecimal() or key in names for key in keys)


def _on_units(attributes: Mapping[str, Any]) -> str:
    """The attributes that speak of units, as the lines of a text file's header would."""
    lines = (f"{key}: {as_text(value)}" for key, value in attributes.items())
    return "\n".join(line[:500] for line in lines if re.search(r"(?i)unit|\bin\b", line))


def _column(array: Variable, remarks: dict[Place, str]) -> Column:
    name, group = "".join(array.place[-1:]), array.place[:-1]
    above = "\n".join(remarks.get(group[:depth], "") for depth in range(len(array.place)))
    unit = unit_of(
        re.sub(r"#\d+$", "", name), names_time(name), units_among(array.attributes), above.strip()
    )
    notes = [array.remark] * bool(array.remark)
    for key in filter(_FACTOR.fullmatch, array.attributes):
        if (factor := numbers_in(array.attributes, key)[:1].prod()) != 1:
            notes.append(f"its {key} of {factor:g} was {'' if key in PACKINGS else 'not '}applied")
    # The values may or may not be in the unit, if a factor of unknown meaning stands beside them.
    unit += "?" * bool(size_of(unit) and re.search("not (be )?applied", "".join(notes)))
    return Column(
        None if not name or array.name.startswith("arr_") else array.name,
        unit,
        "date" if array.dates else "number",
        _aliases(array.place),
        array.place,
        group,
        array.shape[0],
        array.stamps,
        "; ".join(notes),
    )


def _track(matrix: Variable, index: int, by_rows: bool, samples: slice) -> Floats:
    return matrix.read(index, samples) if by_rows else matrix.read(samples, index)


def _tracks_are_rows(matrix: Variable, lengths: set[int], options: Options, alone: bool) -> bool:
    height, width = matrix.shape
    if not _is_asked(matrix.place, options) and not names_time(matrix.name):
        return width > height
    if options.tracks:
        return options.tracks == "rows"
    down, across = (size in lengths and size >= SHORTEST_TRACK for size in matrix.shape)
    if down != across:
        return across
    if min(height, width) < SHORTEST_TRACK:
        return width > height
    sure = max(height, width) >= 10 * min(height, width)
    # Among several arrays, the first question is which of them is meant.
    if sure or not (alone or options.columns):
        return runs_along_rows(matrix.read(slice(_CORNER), slice(_CORNER)), width > height)
    return runs_along_rows(matrix.read(slice(_CORNER), slice(_CORNER)))


def _statements(container: Container) -> Iterator[Statement]:
    for place, attributes in container.attributes.items():
        yield from _stated_in(attributes, place, place)
    for variable in container.variables:
        place, group = variable.place, variable.place[:-1]
        if variable.shape:
            yield from _stated_in(variable.attributes, place, place)
            continue
        if place:
            unit = "".join(units_among(variable.attributes)[:1])
            scalar = {place[-1]: variable.raw(), f"{place[-1]}_unit": unit}
            yield from _stated_in(scalar, group, group)
        if names_time(variable.name):  # A start time that carries the rate, as in NWB.
            yield from _stated_in(variable.attributes, place, group)


def _stated_in(attributes: Mapping[str, Any], owner: Place, place: Place) -> Iterator[Statement]:
    for key, value in attributes.items():
        if statement(key, "2 s") or statement(key, "2 Hz"):
            names = (
                ["wf_xunit_string"] if key == "wf_increment" else [f"{key}_unit", f"{key}_units"]
            )
            unit = "".join(as_text(attributes.get(name)) for name in names)
            if found := statement(key, f"{as_text(value)} {unit}", place):
                yield replace(found, key="/".join((*owner, key)))
