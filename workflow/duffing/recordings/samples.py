"""The sample sheet of the workflow: a row for each recording, with its options.

The Snakefile imports this module, so it must not import NumPy.
"""

import csv
import glob
import io
import os
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from duffing.errors import InputError
from duffing.recordings.formats.decoding import find_encoding
from duffing.recordings.options import FIT_OPTIONS, Options
from duffing.recordings.units import seconds_in
from duffing.recordings.words import listing, quoted

FORMAT_VERSION = 1

_OPTIONS = (*(field.name for field in fields(Options)), *FIT_OPTIONS, "no_search")
_COLUMNS = ("name", "file", "note", *_OPTIONS)
_YES_OR_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
# What would leave the folder, hide it, pass for a wildcard or clash with the summary.
_UNSAFE = re.compile(r"[/\\{}<>%\x00-\x1f]|^\.|(?<=^summary)\.", re.IGNORECASE)
# Snakemake would try to fill these in, and stop every other row too.
_PLACEHOLDER = re.compile(r"\{.+\}|<.+>")


@dataclass(frozen=True)
class Sample:
    """One row. Its `options` are still text, so that a mistake in one fails only this row."""

    name: str
    file: str
    options: dict[str, str]

    def files(self, project: Path) -> list[Path]:
        """The row's file, or those that match it as a pattern; none if any is no fit input."""
        pattern = str(Path(self.file).expanduser())
        literal = (project / pattern).is_file()
        names = [pattern] if literal else glob.glob(pattern, root_dir=project)  # noqa: PTH207
        paths = sorted(project / name for name in names if (project / name).is_file())
        readable = all(os.access(path, os.R_OK) for path in paths)
        return paths if readable and not any(map(_PLACEHOLDER.search, names)) else []

    def absence(self) -> str:
        """Why `files` found none."""
        caveat = " without {} or <> in its name" if re.search("[{<*?]", self.file) else ""
        return f"there is no readable file {self.file!r}{caveat}"


def read_samples(path: Path) -> dict[str, Sample]:
    """The rows of a sheet, by the name of the folder that gets their results."""
    header, *rows = _rows(path) or [[]]
    header = [re.sub("[- ]", "_", cell.lower().removeprefix("--")) for cell in header]
    if unknown := [quoted(cell) for cell in header if cell and cell not in _COLUMNS]:
        raise InputError(f"{path} has the column {unknown[0]}, not one of {listing(_COLUMNS, 99)}")
    if "file" not in header or any(header.count(cell) > 1 for cell in header if cell):
        raise InputError(f"{path} needs a header with the column 'file', and no column twice")
    samples, seen = {}, Counter[str]()
    for row in rows:
        if any(cell for k, cell in enumerate(row) if k >= len(header) or not header[k]):
            raise InputError(f"{path}: the row {quoted(row[0])} has a cell with no column")
        cells = {key: cell for key, cell in zip(header, row, strict=False) if cell}
        name = cells.get("name") or Path(cells.get("file", "unnamed")).stem or "unnamed"
        folder = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", name)
        folder = folder.encode()[:200].decode(errors="ignore")
        # Some file systems do not tell capitals from small letters.
        seen[folder.casefold()] += 1
        if seen[folder.casefold()] > 1:
            folder += f"%%{seen[folder.casefold()]}"
        options = {key: cell for key, cell in cells.items() if key in _OPTIONS}
        samples[folder] = Sample(name, cells.get("file", ""), options)
    return samples


def parse_options(cells: dict[str, str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A row's options as keywords of `read`, and as keywords of `fit`."""
    values = {}
    for key, cell in cells.items():
        parse, expected = _PARSERS.get(key, (str, "text"))
        try:
            values[key] = parse(cell)
        except (ValueError, KeyError):
            raise InputError(f"{key} must be {expected}, not {quoted(cell)}") from None
    if "no_search" in values:
        values["search"] = not values.pop("no_search")
    fitting = {key: values.pop(key) for key in FIT_OPTIONS if key in values}
    return values, fitting


def _rows(path: Path) -> list[list[str]]:
    if not path.is_file():
        raise InputError(f"the sample sheet {path} does not exist")
    content = path.read_bytes()
    text = content.decode(find_encoding(content, None, []), "replace").removeprefix("\ufeff")
    version = re.search(r"^\W*format_version: (\d+)", text, re.MULTILINE)
    if version and int(version[1]) != FORMAT_VERSION:
        raise InputError(f"{path} has format {version[1]}; this release reads {FORMAT_VERSION}")
    lines = [line for line in io.StringIO(text, None) if not re.match(r'"?#(\s|$)|\s*$', line)]
    delimiter = max(",;\t", key="".join(lines[:1]).count)
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return [cells for row in rows if any(cells := [cell.strip() for cell in row])]


def _number(cell: str) -> float:
    # 1,000 could be a thousand or one.
    return float(cell if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell) else cell.replace(",", "."))


def _integer(cell: str) -> int:
    # pandas writes whole numbers as 5.0 in a column with empty cells.
    return int(cell.removesuffix(".0"))


def _key(cell: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", cell)


def _pair(cell: str) -> tuple[float, float]:
    low, high = re.split(r"\s*(?:;|,\s|\bto\b|(?<=\d) ?[-\u2013])\s*|\s+", cell.strip("()[]"))
    return _number(low), _number(high)


def _lowpass(cell: str) -> tuple[str, int, float]:
    kind, order, corner = re.split(r"\s*(?:;|,\s)\s*|\s+", cell.strip("()[]"))
    return kind.strip("'\"").lower(), _integer(order), _number(corner)


def _yes_or_no(cell: str) -> bool:
    return _YES_OR_NO[cell.lower().removesuffix(".0")]


_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    **dict.fromkeys(("dt", "rate", "exposure"), (_number, "a number")),
    **dict.fromkeys(("temperature", "scale", "diameter", "viscosity"), (_number, "a number")),
    **dict.fromkeys(("start", "stop", "stride", "degree"), (_integer, "a whole number")),
    **dict.fromkeys(
        ("log", "tilt", "search", "no_search", "nonlinear_damping"), (_yes_or_no, "yes or no")
    ),
    **dict.fromkeys(
        ("band", "fit_range", "density"), (_pair, "two numbers with a space between them")
    ),
    **dict.fromkeys(("column", "time_column", "track_column", "drive", "sheet"), (_key, "text")),
    "time_unit": (lambda cell: cell if seconds_in(cell) else _number(cell), "a unit or a number"),
    "lowpass": (_lowpass, "a kind, an order and a corner, such as bessel 8 2000"),
    "missing": (lambda cell: [mark.strip() for mark in cell.split("|")], "text"),
}
