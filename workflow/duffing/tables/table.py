"""A table that writes itself as CSV, Markdown, HTML or LaTeX."""

import html
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from duffing.errors import InputError
from duffing.files import write_text
from duffing.notation import Formula, plus_minus
from duffing.tables.text import Cell, cell_text, csv_text, latex_text, markdown_text

__all__ = ["Formula", "Table", "plus_minus"]

_READING_DIGITS = 4
_PAGE_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Table</title>
<style>
body { font: 15px/1.4 system-ui, sans-serif; margin: 1.5em; color: #111; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3em .8em; text-align: left; vertical-align: top; border-bottom: 1px solid #ccc }
th { border-bottom: 2px solid #111 }
</style>"""


@dataclass(frozen=True)
class Table:
    """Rows of text and numbers. `caption` and `notes` go above and below, but not into CSV.

    CSV is for programs and the other formats are for people, who may want the same numbers laid out
    otherwise. If so, `display` is the table that they get.
    """

    columns: Sequence[str | Formula]
    rows: Sequence[Sequence[Cell | Formula]]
    caption: str = ""
    notes: Sequence[str] = ()
    display: "Table | None" = None

    def frame(self) -> pd.DataFrame:
        """The cells, each with its own type, and formulas as plain text."""
        rows = [[_plain(cell) for cell in row] for row in self.rows]
        return pd.DataFrame(rows, columns=[_plain(name) for name in self.columns], dtype=object)

    def csv(self) -> str:
        """The cells, with numbers to ten significant digits."""
        return csv_text([*map(str, (frame := self.frame()).columns)], frame.to_numpy().tolist())

    def markdown(self) -> str:
        """The caption, a pipe table and the notes."""
        if self.display:
            return self.display.markdown()
        # Not `to_markdown`, which pads every row to the longest sentence in its column.
        texts = self._texts()
        header, *body = (list(map(markdown_text, row)) for row in (texts.columns, *texts.values))
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body)]
        blocks = [markdown_text(self.caption), "\n".join(lines), *map(markdown_text, self.notes)]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def html(self) -> str:
        """A page that stands alone."""
        if self.display:
            return self.display.html()
        table = self._texts().to_html(index=False, border=0, justify="left")
        caption, *notes = (f"<p>{html.escape(text)}</p>" for text in (self.caption, *self.notes))
        lines = [_PAGE_HEAD, caption, table, *notes]
        return "\n".join(lines) + "\n"

    def latex(self) -> str:
        """A `table` environment that needs no package."""
        if self.display:
            return self.display.latex()
        header, *body = (
            " & ".join(map(_latex, row)) + r" \\" for row in (self.columns, *self.rows)
        )
        lines = [
            r"\begin{table}",
            *([rf"\caption{{{latex_text(self.caption)}}}"] if self.caption else []),
            r"\centering\smallskip\renewcommand{\arraystretch}{1.25}",
            rf"\begin{{tabular}}{{l{'c' * (len(self.columns) - 1)}}}",
            *(r"\hline", header, r"\hline", *body, r"\hline"),
            r"\end{tabular}",
            *(rf"\par\raggedright\footnotesize {latex_text(note)}" for note in self.notes),
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"

    def write(self, *paths: str | os.PathLike[str]) -> None:
        """Write each path atomically, in the format of its suffix: .csv, .md, .html or .tex."""
        formats = {".csv": self.csv, ".md": self.markdown, ".html": self.html, ".tex": self.latex}
        for path in map(Path, paths):
            if path.suffix not in formats:
                raise InputError(
                    f"a table is written as .csv, .md, .html or .tex, not as {path.name}"
                )
            write_text(path, formats[path.suffix]())

    def _texts(self) -> pd.DataFrame:
        # On one line, since `to_html` would spell a line break as \n.
        return self.frame().map(lambda cell: " ".join(cell_text(cell, _READING_DIGITS).split()))


def _plain(cell: Cell | Formula) -> Cell:
    return cell.plain if isinstance(cell, Formula) else cell


def _latex(cell: Cell | Formula) -> str:
    if isinstance(cell, Formula):
        return f"${cell.latex}$"
    # The braces keep a leading [ or * from being read as an argument of the row break before it.
    text = latex_text(cell_text(cell, _READING_DIGITS))
    return f"{{{text}}}" if text.startswith(("[", "*")) else text
