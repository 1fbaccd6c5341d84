"""Where the data of a text file begin, and what the lines above them call the columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

import numpy as np

from duffing.errors import InputError
from duffing.recordings.formats.cells import is_missing, is_number, to_number
from duffing.recordings.formats.dates import date_kind
from duffing.recordings.formats.decoding import JOINED
from duffing.recordings.formats.dialect import COMMENT, Dialect, spread
from duffing.recordings.formats.preamble import statements_in
from duffing.recordings.table import Column, Kind
from duffing.recordings.units import is_unit, unit_of
from duffing.recordings.words import count, names_time, quoted

_HEADING_LINES = 5
_LONGEST_SETTINGS = 30  # lines
_DESCRIBED = 50  # Remarks are searched for the units of so many columns.
# So many like rows with numbers are no titles.
_SHORTEST_RUN = 3
_FIELDS = re.compile(r"(?i)(columns?|fields?|names|labels)\s*[:=]\s*|(?-i:FIELDS)\s+")
_NUMBERED_NAME = re.compile(r"(?i)(?:col(?:umn|\.)? ?|\$)?(\d+)(?:[:=] ?|[.)] | - )([^\W\d].*)")
_SETTING = re.compile(r"[^\W\d][^(\[]*[:=]\s*[-+]?\.?\d.*")


@dataclass(frozen=True)
class Header:
    """The columns, and the lines that stand above the first row of data.

    `keys` are the words that start those lines, where a row of data would have a value.
    """

    columns: list[Column]
    lines: list[str]
    keys: frozenset[str] = frozenset()

    def has_key(self, cells: list[str]) -> bool:
        """Whether a line is one of the header's again, though perhaps with other values."""
        return cells[0] in self.keys


def find_header(lines: list[str], dialect: Dialect, missing: list[str], notes: list[str]) -> Header:
    """Find the header among the first lines of a file. `missing` are the user's marks."""
    rows = {
        number: ["NaN" if cell in missing else cell for cell in cells]
        for number, line in enumerate(lines)
        if not COMMENT.match(line) and (cells := trimmed(dialect.split(line)))
    }
    if not rows:
        raise InputError("it holds no data")
    sample = [dialect.split(line) for line in spread([lines[number] for number in rows])]
    sample = [["NaN" if cell in missing else cell for cell in cells] for cells in sample]
    kinds = [_usual_kind(cells) for cells in zip_longest(*map(trimmed, sample), fillvalue="")]
    if kinds[1:] and sum(not cells[0] for cells in sample) > len(sample) / 2 and kinds[0] == "text":
        kinds[0] = None  # An empty first column, but for the headers of further segments.
    start = _first_row(rows, kinds)
    keys = frozenset(
        cells[0] for n, cells in rows.items() if n < start and _kind(cells[0]) == "text"
    )
    keys = frozenset() if kinds[0] == "text" else keys
    data = [cells for number, cells in rows.items() if number >= start and cells[0] not in keys]
    if _numbers_the_columns(data, dialect):
        notes.append(f"line {start + 1} only numbers the columns, and was taken as their header")
        return Header([Column(kind=kind or "number") for kind in kinds], lines[: start + 1])
    width = _usual_width(data)
    kinds = kinds[:width] + [_usual_kind(_cells_of(data, k)) for k in range(len(kinds), width)]
    above = [line for line in lines[:start] if any(dialect.split(line)) and line != JOINED]
    headings = _headings(above, dialect, kinds, data)
    if above and not headings:
        _check_commas(above[-1], dialect, data)
    columns = _with_units(_columns(headings, kinds), above)
    if skipped := len(above) - bool(headings) - any(map(_are_units, headings[1:])):
        notes.append(f"skipped {count(skipped, 'line')} of titles or comments above the data")
        if any(map(is_number, dialect.split(above[-1]))) and not COMMENT.match(above[-1]):
            notes[-1] += f", down to {quoted(above[-1])}"
    return Header(columns, lines[:start], keys)


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end."""
    size = len(cells)
    while size and not cells[size - 1]:
        size -= 1
    return cells[:size]


def _usual_width(data: list[list[str]]) -> int:
    """The number of columns. A few rows that are wider than the rest are faulty."""
    widths = sorted(map(len, data), reverse=True)
    return widths[0 if len(data) < 20 else 1 + len(data) // 50]


def _cells_of(rows: list[list[str]], index: int) -> tuple[str, ...]:
    return tuple(cells[index] for cells in rows if index < len(cells))


def _kind(cell: str) -> Kind | None:
    if is_missing(cell):
        return None
    return "number" if is_number(cell) else date_kind(cell) or "text"


def _usual_kind(cells: tuple[str, ...]) -> Kind | None:
    kinds = Counter(filter(None, map(_kind, cells)))
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default=None)


def _matches(cells: list[str], kinds: list[Kind | None]) -> list[bool]:
    """For each filled cell in a column of values, whether it is of that column's kind."""
    found = zip(map(_kind, cells[:50]), kinds, strict=False)
    return [
        # A clock may come to show days.
        kind == usual or {kind, usual} == {"clock", "date"}
        for kind, usual in found
        if kind and usual not in (None, "text")
    ]


def _is_data(cells: list[str], kinds: list[Kind | None]) -> bool:
    # A row may hold a faulty cell. It is still data then, and the fault is reported later.
    return any(matches := _matches(cells, kinds)) and (matches[0] or sum(matches) > 2)


def _first_row(rows: dict[int, list[str]], kinds: list[Kind | None]) -> int:
    numbers, table = list(rows), list(rows.values())
    for position, cells in enumerate(table):
        if not _is_data(cells, kinds):
            continue
        # A number among the titles, such as a count or a date, has more text below it.
        following = [_matches(below, kinds) for below in table[position + 1 : position + 3]]
        if not all(any(matches) or not matches for matches in following):
            continue
        if _is_setting(table[position : position + _LONGEST_SETTINGS], kinds):
            continue
        position -= _rows_of_data_above(table[:position], kinds)
        while position and all(map(is_missing, table[position - 1])):
            if is_unit(table[position - 1][-1]) or position == 1 < len(kinds):
                break
            position -= 1
        return numbers[position]
    example = quoted(" ".join(table[len(table) // 2]))
    raise InputError(f"it has no column of numbers; one of its lines is {example}")


def _is_setting(rows: list[list[str]], kinds: list[Kind | None]) -> bool:
    """Whether the first row is a key with its values, as names of columns follow further down."""
    if _kind(rows[0][0]) != "text":
        return False
    for cells in rows[1:]:
        if _kind(cells[0]) != "text" and kinds[0] != "text":
            return False
        if (matches := _matches(cells, kinds)) and not any(matches):
            return True
    return False


def _rows_of_data_above(above: list[list[str]], kinds: list[Kind | None]) -> int:
    """How many of the last rows are data too, though not of the form of those further down.

    Such rows have a number and are all alike, where each title has words of its own. Even their
    words may differ, if they have several numbers and are more than any list of settings.
    """

    def last_run(words: bool) -> tuple[int, int]:
        forms = (
            [cell if words and _kind(cell) == "text" else _kind(cell) for cell in cells]
            for cells in reversed(above)
        )
        form, run = next(groupby(forms), ([], iter(())))
        return form.count("number"), len(list(run))

    numbers, size = last_run(words=False)
    if numbers > 1 and size > _LONGEST_SETTINGS:
        return size
    numbers, size = last_run(words=True)
    return size if numbers and size >= _SHORTEST_RUN else 0


def _numbers_the_columns(data: list[list[str]], dialect: Dialect) -> bool:
    """Whether the first row is the header `0,1,2` that pandas gives to columns with no names."""
    labels = data[0][1:] if data[0][0] == "" else data[0]
    counts = [[str(k + first) for k in range(len(labels))] for first in (0, 1)]
    if len(data) < 4 or labels not in counts[: 1 + (len(labels) > 2)]:
        return False
    if len(labels) > 2 or data[0][0] == "":
        return True
    # So short a row may be a sample, if the first column goes on smoothly from its 0.
    values = [to_number(cells[0], dialect.decimal) or 0.0 for cells in data[:20]]
    first, *others = np.abs(np.diff(values, 2))
    return bool(first > 1.5 * max(others) + 0.05 * abs(values[2] - values[1]))


def _headings(
    above: list[str], dialect: Dialect, kinds: list[Kind | None], data: list[list[str]]
) -> list[list[str]]:
    """The lines that can be read as a label for each column, from the top down."""
    comments = {line: line[mark.end() :].strip() for line in above if (mark := COMMENT.match(line))}
    listed = [name for text in comments.values() if (name := _NUMBERED_NAME.fullmatch(text))]
    if [name[1] for name in listed] == [str(k + 1) for k in range(len(kinds))]:
        return [[name[2] for name in listed]]
    near: list[list[str]] = []
    for line in reversed(above[-_HEADING_LINES:]):
        cells = _heading(line, dialect, kinds, data)
        named = any(not _are_units(below) and not _has_values(below) for below in near)
        # Settings above the names end the heading, and a stated interval is never part of it.
        if named and line not in comments and (not cells or _has_values(cells)):
            break
        if cells and not statements_in([line], dialect):
            near.insert(0, cells)
    if near and above[-1] not in comments:
        return near
    # Other comments may follow the one with the names, which then has to say that it is so.
    found = [(text, _heading(line, dialect, kinds, data)) for line, text in comments.items()]
    if declared := [cells for text, cells in found if cells and _FIELDS.match(text)]:
        return declared[-1:]
    timed = [c for _, c in found if c and c[1:] and names_time(c[0]) and not _has_values(c)]
    return [cells for cells in timed[-1:] if cells not in near] + near


def _has_values(cells: list[str]) -> bool:
    return any(_kind(cell) not in (None, "text") for cell in cells)


def _heading(
    line: str, dialect: Dialect, kinds: list[Kind | None], data: list[list[str]]
) -> list[str] | None:
    """The line as one label for each column, if it can be read so."""
    comment = COMMENT.match(line)
    if comment and not re.match(r"#[,;\t]", line):
        line = line[comment.end() :].strip()
        line = line[declared.end() :] if (declared := _FIELDS.match(line)) else line
        if _SETTING.fullmatch(line):
            return None
    if re.fullmatch(r"[-=_*\s,;|+]*", line) and re.search(r"[-=_*]{2}", line):
        return None  # A rule.
    splits = [dialect.split(line)]
    if comment or dialect.delimiter == " ":
        words = re.findall(r"\S+(?:\s+(?:\(.*?\)|\[.*?\]))?", line)
        splits = [re.split(r"\s*[,;\t]\s*|\s{2,}", line.strip()), *splits, words]
    width = len(kinds)
    for cells in splits:
        if len(cells) == width - 1 > 0:
            cells = _fill_in_label(cells, kinds, data)
        # Named columns may be empty so far, but words of a title must not pass for such names.
        exact = comment or dialect.delimiter == " "
        if len(cells) >= width and not (exact and len(trimmed(cells)) > width):
            filled = sum(map(bool, cells))
            if filled > 1 or width == 1 or cells[width - 1] or _are_units(cells):
                return cells[: max(width, len(trimmed(cells)))]
    return None


def _fill_in_label(cells: list[str], kinds: list[Kind | None], data: list[list[str]]) -> list[str]:
    """Add the label that is lacking above a date's time of day, or above R's row names."""
    if "clock" in kinds[1:] and kinds[(at := kinds.index("clock", 1)) - 1] == "date":
        return [*cells[:at], cells[at - 1], *cells[at:]]
    if [row[0] for row in data[:3]] == ["1", "2", "3"]:
        return ["", *cells]
    return cells


def _are_units(cells: list[str]) -> bool:
    return all(map(is_unit, cells))


def _columns(headings: list[list[str]], kinds: list[Kind | None]) -> list[Column]:
    if not headings:
        return [Column(kind=kind or "number") for kind in kinds]

    def merit(cells: list[str]) -> tuple[bool, ...]:
        timed = any(map(names_time, cells))
        return not _are_units(cells), not _has_values(cells), timed

    names = max(reversed(headings), key=merit)
    below = headings[headings.index(names) + 1 :]
    units = next(filter(_are_units, below), [])
    levels = _levels(names, headings)
    repeats = len(set(filter(None, names))) < len(list(filter(None, names)))
    columns = []
    for k, (name, kind) in enumerate(zip_longest(names, kinds)):
        unit = units[k].strip("()[]") if k < len(units) else ""
        parts = _cells_of(levels, k)
        paths = ["/".join(filter(None, parts[first:])) for first in range(len(parts))]
        name = paths[0] if repeats and paths else name
        if (numbered := _NUMBERED_NAME.fullmatch(name or "")) and int(numbered[1]) == k + 1:
            name = numbered[2]
        columns.append(
            Column(name or "", unit, kind or "number", (*_cells_of(headings, k), *paths))
        )
    return columns


def _with_units(columns: list[Column], above: list[str]) -> list[Column]:
    """Add the units that names hold, and that lines such as `units: ms um` give."""
    remarks, listed = "\n".join(line[:500] for line in above[:500]), [""] * len(columns)
    if line := re.search(r"(?im)^\W*(?:column )?units?\W+(.*)", remarks):
        units = re.findall(r'[^\s,;|"()\[\]]+', line[1])
        listed = units if len(units) == len(columns) and _are_units(units) else listed
    found = []
    for k, column in enumerate(columns):
        name = column.name or ""
        timed = names_time(name) or (not name and k == 0 < len(columns) - 1)
        unit = unit_of(name, timed, (column.unit, listed[k]), remarks * (k < _DESCRIBED))
        found.append(replace(column, unit=unit))
    return found


def _levels(names: list[str], headings: list[list[str]]) -> list[list[str]]:
    """The names, below the rows that sort them into groups, as `nose` does with `x` and `y`."""
    levels = [names]
    for cells in reversed(headings[: headings.index(names)]):
        # The first cell may be the row's own title. One that is all the same sorts nothing.
        groups = len(set(cells[1:]))
        if len(cells) != len(names) or groups == len(cells[1:]) or any(map(is_number, cells)):
            break
        if groups > 1 or len(levels) == 1:
            levels.insert(0, cells)
    return levels


def _check_commas(line: str, dialect: Dialect, data: list[list[str]]) -> None:
    names, width = len(trimmed(dialect.split(line))), max(map(len, data))
    whole_numbers = not any("." in cell for cells in data[:50] for cell in cells)
    if dialect.delimiter == "," and 1 < names < width and whole_numbers:
        raise InputError(
            f"the header has {names} names but rows have {width} cells. If commas mark both "
            "decimals and cells, the two cannot be told apart: save it with semicolons"
        )
