"""Hands the results to the article's text as data, and typesets it."""

import csv
import json
import math
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from duffing.errors import InputError
from duffing.files import atomic
from duffing.hashing import hash_file

MAIN = "article.typ"

_WORDS = {"": None, "yes": True, "no": False}
# As many as `duffing audit` prints.
_HASH_DIGITS = 12
# Typst draws a missing glyph as a box without a word, except in PDF/A, which also needs a date.
_PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"


class Source(NamedTuple):
    """A table or figure, and the rule that made it."""

    path: Path
    rule: str


def stage(
    folder: Path, text: Iterable[Path], sources: Mapping[str, Source], facts: Mapping[str, Any]
) -> Path:
    """Put the text, the figures and data.json into `folder`, and return the main file.

    Nothing is ever pasted into the text. Typst reads data.json, and shows its strings as they are.
    """
    described = {}
    for path in text:
        shutil.copyfile(path, folder / path.name)
        described[path.name] = _describe(Source(path, "typeset_article"))
    for name, source in sources.items():
        described[name] = _describe(source)
        if source.path.suffix == ".csv":
            described[name]["rows"] = _read_rows(source.path)
        else:
            shutil.copyfile(source.path, folder / source.path.name)
    data = json.dumps({**facts, "sources": described}, allow_nan=False)
    (folder / "data.json").write_text(data, encoding="utf-8")
    return folder / MAIN


def typeset(
    output: Path, text: Iterable[Path], sources: Mapping[str, Source], facts: Mapping[str, Any]
) -> None:
    """Write the PDF. With no date and only Typst's own fonts, equal inputs give equal bytes.

    The machine's fonts are used only if the facts hold a character that Typst's own lack.
    """
    try:
        import typst
    except ImportError as error:
        raise InputError(
            "the article needs the package typst, which is in the extra `article`: "
            "run `pip install typst` and ask for the article again"
        ) from error
    with TemporaryDirectory(prefix="duffing-article-") as folder:
        main = stage(Path(folder), text, sources, facts)
        lacking = _unprintable(json.dumps(facts, ensure_ascii=False), system_fonts=False)
        if lacking and (nowhere := _unprintable(lacking, system_fonts=True)):
            named = ", ".join(f"{each} (U+{ord(each):04X})" for each in nowhere)
            raise InputError(
                f"no font on this machine has {named}, so the article would show boxes. Install "
                "one that does, such as Noto Serif CJK for Chinese, Japanese and Korean, or spell "
                "article.authors in Latin letters, and ask for the article again"
            )
        try:
            pdf = typst.compile(main, root=main.parent, ignore_system_fonts=not lacking)
        except typst.TypstError as error:
            raise InputError(f"the article's text does not compile:\n{error.diagnostic}") from error
    with atomic(output) as scratch:
        scratch.write_bytes(pdf)


def _unprintable(text: str, system_fonts: bool) -> str:
    """The characters of `text` that no font has."""
    import typst

    rare = [character for character in dict.fromkeys(text) if not character.isascii()]
    if not rare:
        return ""
    fonts = typst.Fonts(include_system_fonts=system_fonts)

    def prints(character: str) -> bool:
        try:
            typst.compile(
                _PROBE, font_paths=fonts, sys_inputs={"text": character}, pdf_standards="a-2b"
            )
        except typst.TypstError:
            return False
        return True

    return "".join(character for character in rare if not prints(character))


def _describe(source: Source) -> dict[str, Any]:
    digest = hash_file(source.path)[:_HASH_DIGITS]
    return {"file": source.path.name, "rule": source.rule, "hash": digest}


def _read_rows(path: Path) -> list[dict[str, Any]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [{key: _value(cell) for key, cell in row.items()} for row in csv.DictReader(stream)]


def _value(cell: str) -> str | float | bool | None:
    if cell in _WORDS:
        return _WORDS[cell]
    try:
        number = float(cell)
    except ValueError:
        # The apostrophe only keeps a spreadsheet from running the text.
        return cell.removeprefix("'")
    return number if math.isfinite(number) else None
