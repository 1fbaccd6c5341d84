"""One pass over the rows of a text file, in which no row is lost without a word."""

import re
from array import array
from collections import Counter
from collections.abc import Callable
from itertools import groupby

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.formats.cells import is_missing, is_number, is_over_range, to_number
from duffing.recordings.formats.dates import DateReader
from duffing.recordings.formats.decoding import JOINED
from duffing.recordings.formats.dialect import COMMENT, Dialect
from duffing.recordings.formats.header import Header, trimmed
from duffing.recordings.formats.preamble import statements_in
from duffing.recordings.options import check_size
from duffing.recordings.table import Content, Kind
from duffing.recordings.words import count, quoted, tokens

_LONGEST_FOOTER = 30
# So many different lines among the data are searched for a change of the interval.
_MOST_ASIDES = 5000


class CellReader:
    """Turns the cells of one column into numbers. `missing` are the user's marks for no value."""

    def __init__(self, kind: Kind, decimal: str, missing: list[str], name: str = "") -> None:
        self.kind, self._decimal = kind, decimal
        self._missing = {mark for mark in missing if not is_over_range(mark)}
        self._dates = DateReader(name)
        codes: dict[str, int] = {}
        readers: dict[Kind, Callable[[str], float | None]] = {
            "number": lambda cell: to_number(cell, decimal),
            "text": lambda cell: codes.setdefault(cell, len(codes)),
        }
        self._read = readers.get(kind, self._dates)

    def convert(self, cells: list[str]) -> tuple[Floats, list[int]]:
        """The values of the cells, and the indices of those that cannot be read."""
        if self.kind == "number" and (text := _with_points("\n".join(cells), self._decimal)):
            try:
                return np.array([cell or "nan" for cell in text.split("\n")], dtype=float), []
            except ValueError:
                pass
        values = [np.nan if c in self._missing or is_missing(c) else self._read(c) for c in cells]
        return np.array(values, dtype=float), [k for k, v in enumerate(values) if v is None]

    def finish(self, values: Floats, notes: list[str]) -> Floats:
        """The final values, from all that `convert` returned."""
        return self._dates.finish(values, notes) if self.kind in ("date", "clock") else values


class Scan:
    """Collects the columns that have a reader from blocks of lines."""

    def __init__(
        self, dialect: Dialect, header: Header, readers: dict[int, CellReader], notes: list[str]
    ) -> None:
        self._dialect, self._readers, self._notes = dialect, readers, notes
        self._width = len(header.columns)
        self._header, self._asides = header, dict[str, None]()
        self._header_lines = {line.strip() for line in header.lines}
        self._titles = {
            k: [*g] for k, g in groupby(sorted(map(_title, header.lines)), lambda t: t[:1])
        }
        self._numeric = all(column.kind == "number" for column in header.columns)
        # These grow in place, where a list of blocks would need twice the memory in the end.
        self._columns = [array("d") for _ in readers]
        self._content = Content([])
        self._tally: Counter[str] = Counter()
        self._footer: list[tuple[str, InputError]] = []

    def add(self, lines: list[str], first: int) -> None:
        """Read a block whose first line has the number `first`."""
        columns = self._read_at_once(lines) or self._read_line_by_line(lines, first)
        for store, values in zip(self._columns, columns, strict=True):
            store.frombytes(values.tobytes())
        check_size(len(self._columns[0]))

    def finish(self) -> Content:
        """The columns, after the last block."""
        for what, number in self._tally.items():
            self._notes.append(what.format(count(number, "line")))
        if self._footer:
            lines, first = count(len(self._footer), "line"), quoted(self._footer[0][0])
            self._notes.append(f"skipped {lines} below the data, starting with {first}")
        for reader, store in zip(self._readers.values(), self._columns, strict=True):
            self._content.columns.append(reader.finish(np.frombuffer(store), self._notes))
        self._content.statements = statements_in(list(self._asides), self._dialect)
        return self._content

    def _read_at_once(self, lines: list[str]) -> list[Floats] | None:
        """NumPy's fast parser, for a block that holds nothing but full rows of numbers."""
        text = _with_points("\n".join(lines) + "\n", self._dialect.decimal)
        if not self._numeric or self._footer or not text or text.isspace():
            return None
        mark = self._dialect.delimiter
        if mark != " ":
            text = text.replace(f"{mark}\n", f"{mark}nan\n").replace(mark * 2, f"{mark}nan{mark}")
            if text.startswith(mark):
                text = "nan" + text.replace(f"\n{mark}", f"\nnan{mark}")
        try:
            delimiter = None if mark == " " else mark
            block = np.loadtxt(text.split("\n"), delimiter=delimiter, comments=None, ndmin=2)
        except ValueError:
            return None
        # Named columns at the end may be empty, but between blanks a lacking cell could be any.
        needed = self._width if mark == " " else max(self._readers) + 1
        full = len(block) == len(lines) and block.shape[1] >= needed
        if not full or not np.isnan(block[:, self._width :]).all():
            return None
        return [block[:, k] for k in self._readers]

    def _read_line_by_line(self, lines: list[str], first: int) -> list[Floats]:
        rows: list[list[str]] = []
        numbers: list[int] = []
        faults: dict[int, InputError] = {}
        for number, line in enumerate(lines, first):
            if cells := self._cells(line, len(self._columns[0]) + len(rows)):
                if len(cells) != self._width and (fault := self._misfit(cells, number)):
                    faults[len(rows)] = fault
                rows.append(cells)
                numbers.append(number)
        columns = []
        for k, reader in self._readers.items():
            cells = [row[k] if k < len(row) else "" for row in rows]
            values, unread = reader.convert(cells)
            columns.append(values)
            for row in unread:
                faults.setdefault(row, not_a_value(numbers[row], cells[row], reader.kind))
        good = min(faults, default=len(rows))
        # A fault is forgiven only in a footer: a few lines with no data below them.
        if self._footer and good:
            raise self._footer[0][1]
        for row in range(good, len(rows)):
            if row not in faults or len(self._footer) == _LONGEST_FOOTER:
                raise self._footer[0][1]
            self._footer.append((lines[numbers[row] - first], faults[row]))
        return [values[:good] for values in columns]

    def _cells(self, line: str, rows_above: int) -> list[str] | None:
        """The cells of a line of data. Any other line is accounted for."""
        if line == JOINED:
            return None
        cells = self._dialect.split(line, self._width)
        if not any(cells):
            # CSV writers quote a row's only cell if it is empty, to tell it from an empty row.
            if '"' in line and self._width == 1:
                return [""]
            self._content.empty_rows.append(rows_above)
        elif self._header.has_key(cells) or (
            line.strip() in self._header_lines and not line.strip().isdigit()
        ):
            self._content.headers.append(rows_above)
            self._tally["skipped {} where the header comes again"] += 1
        elif COMMENT.match(line):
            self._tally["skipped {} of comments among the data"] += 1
        else:
            return cells
        if len(self._asides) < _MOST_ASIDES:
            self._asides[line] = None
            if (title := _title(line)) not in self._titles.get(title[:1], [title]):
                self._content.retitled.setdefault(rows_above, line)
        return None

    def _misfit(self, cells: list[str], number: int) -> InputError | None:
        short, extra = len(cells) < self._width, trimmed(cells[self._width :])
        if any(map(is_number, extra)) or (short and self._dialect.delimiter == " "):
            return InputError(
                f"line {number} has {count(len(trimmed(cells)), 'cell')} where the table has "
                f"{self._width}, so its cells cannot be given to columns"
            )
        if extra:
            self._tally["ignored a remark after the last column on {}"] += 1
        if len(cells) <= max(self._readers):
            self._tally["{} ended early: the lacking cells count as missing"] += 1
        return None


def _title(line: str) -> tuple[str, ...]:
    """A line's words and the numbers of its channels. One with a time of day has none."""
    words = re.sub(
        r"(?i)(\b(ch|chan|channel|ai|input)\W{0,3}\d+)|\d+(e[-+]?\d+)?", r"\1 ", line[:500]
    )
    return () if re.search(r"\d:\d\d", line) else tuple(tokens(words))


def not_a_value(number: int, cell: str, kind: Kind) -> InputError:
    """The error for a cell on line `number` that cannot be read."""
    if kind == "number" and is_number(cell):
        return InputError(
            f"line {number}: {quoted(cell)} has a decimal mark that the lines above do not use. "
            "Correct it, or give --decimal"
        )
    expected = "a number" if kind == "number" else "a date or time"
    return InputError(
        f"line {number}: {quoted(cell)} is not {expected} like the rest of its column. "
        "Correct it, or give it to --missing if it marks a missing value"
    )


def _with_points(text: str, decimal: str) -> str | None:
    """The text with decimal points, or None if a plain parser would misread it."""
    if "_" in text or (decimal == "," and "." in text):
        return None
    return text.replace(decimal, ".")
