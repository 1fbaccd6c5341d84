"""Publishes results to results/reference/, and keeps the manual's excerpts of them in step.

The targets `reference*` do this for what they make. `python -m duffing.studies.reference`, at the
project's top, makes nothing, and publishes the tables of the long studies that are in results/.
An excerpt in a page looks like

    <!-- validation/studies.md: study, ok; likelihood -->
    | study | ok | ...
    <!-- end -->

It names a table, its columns, and after the semicolon a cell that each of its rows must have. In
place of the columns, `conclusion` gives the sentence above the table, and `*` both that and the
whole table. An empty excerpt waits until its table is published.
"""

import fcntl
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from duffing.errors import InputError
from duffing.files import write_text
from duffing.provenance.folder import ResultsFolder
from duffing.provenance.layout import PROVENANCE, REFERENCE, RESULTS
from duffing.provenance.reference.catalogue import COPIES, Copy
from duffing.provenance.reference.publish import publish

_EXCERPT = re.compile(
    r"^(<!-- (\S+\.md): ([^;\n]+)(?:; (.+))? -->\n)(?:(?!<!--|#).*\n)*(?=<!-- end -->)", re.M
)


def pages(project: Path) -> list[Path]:
    """The pages that may hold excerpts."""
    return sorted([*project.glob("README.md"), *project.glob("docs/*.md")])


def table_cells(path: Path) -> list[list[str]]:
    """The lines of the Markdown table in a file: its header, the rule below that, and its rows."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]


def with_excerpts(page: str, reference: Path) -> str:
    """The text of a page, with each excerpt as the table in the folder `reference` has it."""

    def excerpt(match: re.Match[str]) -> str:
        marker, name, columns, wanted = match.groups()
        if not (reference / name).exists():
            if match[0] == marker:
                return marker
            raise InputError(f"{REFERENCE}{name} has not been published")
        if columns in ("conclusion", "*"):
            blocks = (reference / name).read_text(encoding="utf-8").strip().split("\n\n")
            return marker + "\n\n".join(blocks[: 1 + (columns == "*")]) + "\n"
        header, rule, *rows = table_cells(reference / name)
        if absent := [column for column in columns.split(", ") if column not in header]:
            raise InputError(f"{REFERENCE}{name} has no column {absent[0]!r}")
        kept = [header.index(column) for column in columns.split(", ")]
        titles = [title.replace("_", " ") for title in header]
        shown = [titles, rule, *(row for row in rows if not wanted or wanted in row)]
        return marker + "".join(f"| {' | '.join(row[k] for k in kept)} |\n" for row in shown)

    return _EXCERPT.sub(excerpt, page)


def refresh(project: Path, copies: Sequence[Copy]) -> None:
    """Publish all of these copies that can be, and rewrite the pages whose excerpts differ."""
    folder, failures = ResultsFolder(project / RESULTS, None), []
    with _in_turn(project):
        for copy in copies:
            try:
                publish(folder, copy)
                print(f"Published {REFERENCE}{copy.name}")
            except InputError as error:
                failures.append(str(error))
        for path in pages(project):
            page = path.read_text(encoding="utf-8")
            try:
                if (new := with_excerpts(page, project / REFERENCE)) != page:
                    write_text(path, new)
            except InputError as error:
                # To fail for a page would stop the studies that are still running.
                print(f"warning: {path.name} was not rewritten: {error}", file=sys.stderr)
    if failures:
        raise InputError("\n".join(failures))


@contextmanager
def _in_turn(project: Path) -> Iterator[None]:
    """Two targets that end together must not undo each other's work on a page."""
    (project / PROVENANCE).mkdir(parents=True, exist_ok=True)
    with (project / PROVENANCE / ".publishing").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


if __name__ == "__main__":
    made = [copy for copy in COPIES if "/" in copy.name and Path(copy.source).exists()]
    try:
        refresh(Path.cwd(), made)
    except InputError as error:
        sys.exit(f"error: {error}")
