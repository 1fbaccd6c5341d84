"""Cells as text that CSV, Markdown and LaTeX leave as it is."""

import math
import re
from collections.abc import Iterable, Sequence

Cell = str | float | bool | None

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def cell_text(cell: Cell, digits: int) -> str:
    """A cell with numbers cut to `digits` significant digits. None and NaN are left empty."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell)


def csv_cell(cell: Cell) -> str:
    """A number to ten significant digits, or text that cannot pass for a spreadsheet's formula."""
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{cell}"
    return cell_text(cell, 10)


def csv_text(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """Rows of such cells."""
    lines = (
        ",".join(_field(csv_cell(cell), k) for k, cell in enumerate(row))
        for row in (columns, *rows)
    )
    return "".join((line or '""') + "\n" for line in lines)


def _field(text: str, column: int) -> str:
    """Many spreadsheets split at semicolons or tabs, and then heed only a line's first quote."""
    guarded = re.sub(r'[;\t][ "]*(?=[-=+@])', r"\g<0>'", text)
    if guarded == text and not re.search(r'[",\r\n]', text):
        return text
    return '"' + (guarded if column else text).replace('"', '""') + '"'


def markdown_text(text: str) -> str:
    """Text on one line, with all that Markdown or HTML would act on escaped."""
    markup = r"[\\`*|\[\]~$]|<(?=\S)|&(?=\S)|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(markup, r"\\\g<0>", " ".join(text.split()))


def latex_text(text: str) -> str:
    """Text on one line, with all that LaTeX would act on escaped."""
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))
