"""The one shape in which every file format shows its content."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from duffing.model import Floats
from duffing.recordings.options import check_size
from duffing.recordings.statements import Filed, Place, Statement, filed
from duffing.recordings.units import split_unit
from duffing.recordings.words import quoted, tokens

HEAD_ROWS = 5000

Kind = Literal["number", "date", "clock", "text"]


@dataclass(frozen=True)
class Column:
    """A column's heading. `name` is None where the file has no header.

    Dates and times of day (`clock`) are read as seconds, and text as one number for each word.

    The rest is known only in a container. A column of stamps serves those of its `length` at or
    below its `group`, but for any that name other `stamps`. `remark` is for whoever chooses it.
    """

    name: str | None = None
    unit: str = ""
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()
    place: Place = ()
    group: Place = ()
    length: int | None = None
    stamps: Place | None = None
    remark: str = ""

    @property
    def words(self) -> frozenset[str]:
        """Those of its own name, without its groups and its unit."""
        return frozenset(tokens(split_unit((self.name or "").rpartition("/")[2])[0]))


@dataclass
class Content:
    """Whole columns. Empty rows and repeated headers are given by the count of rows above them.

    `statements` are those that stand among the data. `retitled` holds the lines among them that
    repeat one of the header's with other words, by their rows.
    """

    columns: list[Floats]
    empty_rows: list[int] = field(default_factory=list)
    headers: list[int] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    retitled: dict[int, str] = field(default_factory=dict)


@dataclass(eq=False)
class Table(ABC):
    """Columns are chosen by their names and first rows, so that only those need to be loaded.

    `notes` tell the user what was inferred or left out. `axis` is what the user would call a
    column of this table.
    """

    columns: list[Column]
    notes: list[str]
    statements: list[Statement] = field(default_factory=list)
    axis: Literal["column", "row"] = "column"

    @abstractmethod
    def head(self, index: int) -> Floats:
        """The first values of a column."""

    @abstractmethod
    def load(self, wanted: Sequence[int]) -> Content:
        """The columns with these indices."""

    @cached_property
    def filed(self) -> Filed:
        """The statements, filed so that each of thousands of columns finds its own at once."""
        return filed(self.statements)

    @cached_property
    def wordings(self) -> set[frozenset[str]]:
        """The words of each column's own name."""
        return {column.words for column in self.columns}

    @cached_property
    def longest(self) -> int:
        """The longest column that is no track of a matrix or cell."""
        return int(
            np.argmax([(c.length or 0) * ("#" not in (c.name or "#")) for c in self.columns])
        )

    def label(self, index: int) -> str:
        """A column as messages name it: `2 'x'`."""
        name = self.columns[index].name
        return f"{index + 1} {quoted(name)}" if name else str(index + 1)


class ArrayTable(Table):
    """Columns that stay on disk until their reader is called, with the rows that are wanted."""

    def __init__(
        self, columns: list[Column], readers: Sequence[Callable[[slice], Floats]], notes: list[str]
    ) -> None:
        super().__init__(columns, notes)
        self._readers = readers
        self._heads: dict[int, Floats] = {}

    def head(self, index: int) -> Floats:
        if index not in self._heads:
            self._heads[index] = self._readers[index](slice(HEAD_ROWS))
        return self._heads[index]

    def load(self, wanted: Sequence[int]) -> Content:
        check_size(max(self.columns[k].length or 0 for k in wanted))
        return Content([self._readers[k](slice(None)) for k in wanted])


def padded(rows: Sequence[Floats]) -> Floats:
    """A matrix of the rows, the short ones filled up with NaN."""
    matrix = np.full((len(rows), max(map(len, rows))), np.nan)
    for target, row in zip(matrix, rows, strict=True):
        target[: len(row)] = row
    return matrix
