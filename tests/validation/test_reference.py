"""The manual's measured tables are those that are committed."""

import json
from dataclasses import fields
from pathlib import Path

import pytest

from duffing.errors import InputError
from duffing.files import write_text
from duffing.hashing import hash_file
from duffing.provenance.history import Record
from duffing.provenance.reference.catalogue import COPIES
from duffing.studies.reference import pages, refresh, with_excerpts
from duffing.tables.table import Table

ROOT = Path(__file__).resolve().parents[2]
STUDIES = next(copy for copy in COPIES if copy.name == "validation/studies.md")
TABLE = Table(
    ["study", "method", "failed", "ok %"],
    [["core", "new", None, 0.5], ["core", "old", 1, 0.25]],
    "Caption",
    ["Note"],
)


def test_each_excerpt_is_up_to_date():
    for path in pages(ROOT):
        page = path.read_text(encoding="utf-8")
        assert with_excerpts(page, ROOT / "results/reference") == page, path.name


def record(project, output, *inputs):
    """Write down that a job has just made `output`."""
    data = {field.name: {} for field in fields(Record)} | {
        "format_version": 1,
        "script": "toy",
        "finished": "1",
        "overrides": {"files": {}, "values": {}},
        "machine": {"cpu": "", "system": "", "architecture": ""},
        "inputs": {name: hash_file(project / name) for name in inputs},
        "outputs": {output: hash_file(project / output)},
    }
    write_text(project / f"results/provenance/jobs/{output}.json", json.dumps(data))


@pytest.fixture
def made(tmp_path):
    write_text(tmp_path / "results/cell.json", "1")
    record(tmp_path, "results/cell.json")
    TABLE.write(tmp_path / STUDIES.source)
    record(tmp_path, STUDIES.source, "results/cell.json")
    return tmp_path


def test_a_refresh_copies_a_table_and_rewrites_only_its_excerpt(made):
    page = "Before\n<!-- validation/studies.md: ok %, study; new -->\n{}<!-- end -->\n| mine |\n"
    (made / "README.md").write_text(page.format("| stale |\n"))
    refresh(made, [STUDIES])
    expected = "| ok % | study |\n| --- | --- |\n| 0.5 | core |\n"
    assert (made / "README.md").read_text() == page.format(expected)
    assert (made / "results/reference/validation/studies.md").read_text() == TABLE.markdown()


def test_an_excerpt_may_be_the_conclusion_or_all_and_may_wait(tmp_path):
    page = "<!-- a.md: conclusion -->\n{}<!-- end -->\ntext\n<!-- a.md: * -->\n{}<!-- end -->\n"
    assert with_excerpts(page.format("", ""), tmp_path) == page.format("", "")
    TABLE.write(tmp_path / "a.md")
    expected = page.format("Caption\n", TABLE.markdown().removesuffix("\nNote\n"))
    assert with_excerpts(page.format("Old\n", "Old\n\n| old |\n"), tmp_path) == expected


def test_a_page_that_asks_for_a_lost_column_stops_nothing(made, capsys):
    (made / "README.md").write_text("<!-- validation/studies.md: gone -->\n<!-- end -->")
    refresh(made, [STUDIES])
    assert "has no column 'gone'" in capsys.readouterr().err
    assert (made / "results/reference/validation/studies.md").exists()


@pytest.mark.parametrize("name", [STUDIES.source, "results/cell.json"])
def test_a_table_that_its_records_do_not_account_for_is_not_published(made, name):
    write_text(made / name, "2")
    if name != STUDIES.source:
        record(made, name)
    with pytest.raises(InputError, match=f"this version of {name}"):
        refresh(made, [STUDIES])
    assert not (made / "results/reference").exists()
