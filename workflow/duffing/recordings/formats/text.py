"""A table of text: its form is found from the first lines, and the rest is read in blocks."""

import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing

from duffing.model import Floats
from duffing.recordings.formats.dialect import COMMENT, find_dialect
from duffing.recordings.formats.header import find_header, trimmed
from duffing.recordings.formats.preamble import statements_in
from duffing.recordings.formats.scan import CellReader, Scan, not_a_value
from duffing.recordings.options import Options, check_size
from duffing.recordings.table import HEAD_ROWS, Content, Table, padded

Blocks = Callable[[], Generator[list[str], None, None]]

_HEAD_CHARACTERS = 1 << 20
_WIDEST_LINE = 1 << 16


class TextTable(Table):
    """Each call of `blocks()` starts again at the top of the file."""

    def __init__(self, blocks: Blocks, options: Options, notes: list[str]) -> None:
        lines = _first_lines(blocks)
        self._blocks = blocks
        self._missing = options.marks
        self._dialect = find_dialect(lines, options)
        self._header = find_header(lines, self._dialect, self._missing, notes)
        data = lines[len(self._header.lines) :]
        if self._dialect.decimal == ",":
            notes.append("commas were read as decimal marks")
        super().__init__(
            self._header.columns, notes, statements_in(self._header.lines, self._dialect)
        )
        self.first_rows = self._first_rows(data)

    def head(self, index: int) -> Floats:
        return self.first_rows[:, index]

    def load(self, wanted: Sequence[int]) -> Content:
        readers = {k: self._reader(k) for k in wanted}
        scan = Scan(self._dialect, self._header, readers, self.notes)
        for number, lines in self._data_blocks():
            scan.add(lines, number)
        content = scan.finish()
        columns = dict(zip(readers, content.columns, strict=True))  # Tracks may share a drive.
        content.columns = [columns[k] for k in wanted]
        return content

    def rows(self) -> Sequence[tuple[str | None, Floats]]:
        """Each row's label and numbers. Rows may differ in length."""
        labelled = self.columns[0].kind == "text"
        reader = CellReader("number", self._dialect.decimal, self._missing)
        rows, samples = [], 0
        for first, lines in self._data_blocks():
            for number, line in enumerate(lines, first):
                if COMMENT.match(line) or not (cells := trimmed(self._dialect.split(line))):
                    continue
                label = cells.pop(0) if labelled else None
                values, faults = reader.convert(cells)
                if faults:
                    raise not_a_value(number, cells[faults[0]], "number")
                rows.append((label, values))
                check_size(samples := samples + values.size)
        return rows

    def _reader(self, index: int) -> CellReader:
        column = self._header.columns[index]
        name = f"{column.name} {column.unit}"
        return CellReader(column.kind, self._dialect.decimal, self._missing, name)

    def _first_rows(self, lines: list[str]) -> Floats:
        """The first rows, with NaN for whatever cannot be read: `load` reports that."""
        width = len(self._header.columns)
        split = (self._dialect.split(line, width) for line in lines if not COMMENT.match(line))
        rows = [cells for cells in split if any(cells) and not self._header.has_key(cells)]
        columns = []
        for k in range(width):
            reader = self._reader(k)
            values, _ = reader.convert([cells[k] if k < len(cells) else "" for cells in rows])
            columns.append(reader.finish(values, []))
        return padded(columns).T

    def _data_blocks(self) -> Iterator[tuple[int, list[str]]]:
        """The blocks below the header, each with the number of its first line."""
        done = 0
        with closing(self._blocks()) as blocks:
            for lines in blocks:
                skip = max(len(self._header.lines) - done, 0)
                if skip < len(lines):
                    yield done + skip + 1, lines[skip:]
                done += len(lines)


def _first_lines(blocks: Blocks) -> list[str]:
    """Enough lines to tell the file's form. One that holds a whole long track is cut short."""
    lines: list[str] = []
    characters = 0
    with closing(blocks()) as source:
        for line in (line for block in source for line in block):
            if len(line) > _WIDEST_LINE:
                line = re.sub(r"[^\s;,]*,?[^\s;,]*$", "", line[:_WIDEST_LINE], count=1)
            lines.append(line)
            characters += len(line)
            if len(lines) == HEAD_ROWS or characters > _HEAD_CHARACTERS:
                break
    return lines
