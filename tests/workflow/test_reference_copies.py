"""results/reference/ knows what made it, also in a clone that has no other result."""

import json
import re
import shlex
import shutil
import sys

import pytest

from duffing.provenance.reference.catalogue import COPIES
from duffing.provenance.reference.fingerprint import fingerprint
from projects import ROOT, Project, run

REFERENCE = "results/reference"
PAPER = {copy.name for copy in COPIES if copy.target == "reference"}
PICTURES = {name for name in PAPER if name.endswith(".png")}


def clone_of(project, path):
    """What git would keep, with new time stamps."""
    ignored = shutil.ignore_patterns(".snakemake", "logs", "results", "__pycache__")
    shutil.copytree(project.path, path, ignore=ignored, copy_function=shutil.copyfile)
    shutil.copytree(project.path / REFERENCE, path / REFERENCE, copy_function=shutil.copyfile)
    return Project(path)


@pytest.fixture(scope="module")
def published(original, tmp_path_factory):
    project = original.copy(tmp_path_factory.mktemp("published") / "project")
    (project.path / REFERENCE).mkdir()
    (project.path / REFERENCE / "table1.md").write_text("newer than its source, and wrong")
    project.snakemake("reference")
    return project


@pytest.fixture
def clone(published, tmp_path):
    return clone_of(published, tmp_path / "clone")


@pytest.fixture
def unplanned(monkeypatch):
    """Spares a test the start of Snakemake, which only the config's check needs."""
    monkeypatch.setattr("duffing.provenance.reference.audit.plan", lambda folder, run: [])


def named(audit, kind):
    return set(re.findall(rf"^{kind}: {REFERENCE}/(.*)", audit.stdout, re.MULTILINE))


def append(project, name, text="EDITED = True\n"):
    with (project.path / name).open("a") as file:
        file.write(text)


def test_each_committed_file_has_a_target():
    files = (path for path in (ROOT / REFERENCE).rglob("[!.]*") if path.is_file())
    names = {path.relative_to(ROOT / REFERENCE).as_posix() for path in files}
    assert {n for n in names if not n.startswith("provenance/")} <= {copy.name for copy in COPIES}
    assert len({copy.name for copy in COPIES}) == len(COPIES)


def test_copies_are_refreshed_whatever_their_dates(published):
    for copy in (copy for copy in COPIES if copy.name in PAPER):
        made = (published.path / copy.source).read_bytes()
        assert (published.path / REFERENCE / copy.name).read_bytes() == made


def test_a_clone_passes_after_edits_to_docs_comments_and_unrelated_settings(clone):
    append(clone, "config/README.md", "More words.\n")
    append(clone, "workflow/duffing/simulation/integrator.py", '# Why.\n"""What."""\n')
    append(clone, "workflow/duffing/inference/likelihood/__init__.py")
    clone.configure(validation={"most_replicates": 3})
    audit = clone.duffing("audit", REFERENCE)
    assert audit.stdout == f"Checked {len(PAPER)} files: all intact and up to date.\n"
    assert audit.returncode == 0


@pytest.mark.parametrize(
    ("edited", "stale"),
    [
        ("workflow/duffing/plots/style.py", PICTURES),
        ("workflow/duffing/simulation/integrator.py", PAPER),
        ("config/published_table1.csv", {"table1_comparison.md"}),
    ],
)
def test_an_edit_outdates_what_depends_on_it(clone, unplanned, edited, stale):
    append(clone, edited)
    audit = clone.duffing("audit", REFERENCE)
    assert (audit.returncode, named(audit, "stale") - {"claims.md"}) == (1, stale - {"claims.md"})
    assert f"has changed in {edited}\n  target: reference\n" in audit.stdout


def test_damage_is_named(clone, unplanned):
    reference = clone.path / REFERENCE
    append(clone, f"{REFERENCE}/table1.md", "A better number.")
    (reference / "fig1.png").unlink()
    (reference / "provenance/fig2.png.json").write_text("[]")
    (reference / "provenance/fig3.png.json").write_text('{"format_version": 99}')
    audit = clone.duffing("audit", REFERENCE)
    assert audit.returncode == 1
    assert (named(audit, "altered"), named(audit, "missing")) == ({"table1.md"}, {"fig1.png"})
    assert named(audit, "unchecked") == {"fig2.png", "fig3.png"}
    assert "has format 99" in audit.stdout


def test_a_copy_from_before_there_were_records_is_stale(project):
    (project.path / REFERENCE / "validation").mkdir(parents=True)
    assert project.duffing("audit", REFERENCE).returncode == 2
    (project.path / REFERENCE / "validation/scan.md").write_text("| old |")
    audit = project.duffing("audit", REFERENCE)
    assert (audit.returncode, named(audit, "stale")) == (1, {"validation/scan.md"})
    assert audit.stdout.endswith("snakemake --cores all reference_validation_scan\n")


def test_one_copy_tells_its_origin(clone, unplanned):
    append(clone, "workflow/duffing/plots/style.py")
    audit = clone.duffing("audit", f"{REFERENCE}/table1.csv")
    assert audit.returncode == 0
    assert "a copy of results/tables/table1.csv" in audit.stdout
    assert "simulate (2)" in audit.stdout
    assert clone.duffing("audit", REFERENCE, "--rerun").returncode == 2


def test_origins_have_a_version_and_name_no_folder(published):
    for name in PAPER:
        text = (published.path / REFERENCE / f"provenance/{name}.json").read_text()
        assert json.loads(text)["format_version"] == 1
        assert '"/' not in text
        assert published.path.parent.name not in text


@pytest.mark.slow
def test_a_changed_setting_or_rule_is_named(clone):
    clone.configure(figures={"weak_A": 0.2})
    assert named(clone.duffing("audit", REFERENCE), "stale") - {"claims.md"} == {"fig2.png"}
    clone.configure(seed=1)
    audit = clone.duffing("audit", REFERENCE)
    assert named(audit, "stale") == PAPER
    assert "seed was 0 and is now 1" in audit.stdout
    clone.configure(sed=1)
    assert named(clone.duffing("audit", REFERENCE), "unchecked") == PAPER


@pytest.mark.slow
def test_a_copy_that_equals_a_result_is_traced_through_it(published):
    audit = published.duffing("audit", f"{REFERENCE}/table1.csv")
    assert (audit.returncode, audit.stdout.split()[0]) == (0, "results/tables/table1.csv")


@pytest.mark.slow
def test_an_edit_to_the_likelihood_outdates_its_tables_and_their_target_mends_them(
    published, tmp_path
):
    project = published.copy(tmp_path / "project")
    project.snakemake("reference_validation_table1_both", "--config", "article={replicates: 4}")
    append(project, "workflow/duffing/inference/likelihood/__init__.py")
    audit = clone_of(project, tmp_path / "clone").duffing("audit", REFERENCE)
    assert (audit.returncode, named(audit, "stale")) == (1, {"validation/table1_both.md"})
    assert "was made with config/config.yaml, then --config article" in audit.stdout

    # Publishing again, with nothing made again, must not pass old numbers off as new.
    run([sys.executable, "-m", "duffing.studies.reference"], project.path, env=own(project))
    assert named(project.duffing("audit", REFERENCE), "stale") == {"validation/table1_both.md"}

    project.snakemake(*shlex.split(audit.stdout.splitlines()[-1])[3:])
    assert clone_of(project, tmp_path / "mended").duffing("audit", REFERENCE).returncode == 0


def own(project):
    return {"PYTHONPATH": str(project.path / "workflow")}


@pytest.mark.slow
def test_every_target_can_be_planned_and_the_timed_paper_watches_its_own_code(original, tmp_path):
    project = Project.small(tmp_path / "project")
    shutil.copy(ROOT / "config/config.yaml", project.path / "config")
    targets = {copy.target for copy in COPIES} | {"reference_validation", "reference_benchmarks"}
    assert targets <= project.planned(*targets).keys()
    printed = project.snakemake("reference_benchmarks_workflow", "--dry-run").stdout
    watched = set(re.search(r"rule time_workflow:\n +input: (.*)", printed)[1].split(", "))
    manifest = json.loads((original.path / "results/provenance/manifest.json").read_text())
    assert {name for job in manifest["jobs"] for name in job["code"]} <= watched
    assert [name for name in watched if "likelihood/" in name or name.endswith(".md")] == []


SOURCE = '''
"""A module."""
def f(x, /, *, y=None):
    """A function."""
    return [f"{x:>{y}} é", 0, None, b"", ...]
class C: ...
'''


def fingerprint_of(folder, text):
    (folder / "code.py").write_text(text)
    return fingerprint(folder / "code.py")


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("A module.", "Other words.", True),
        ('    """A function."""\n', "    # A comment.\n\n", True),
        ("0, None", "0,\n        None", True),
        (" 0,", " 0.0,", False),
        (" 0,", " False,", False),
        (" 0,", " None,", False),
        (" None,", "", False),
        (" é", " e", False),
        ('b""', '""', False),
        ("*, y", "y", False),
        ("def f(", "def f((", False),
    ],
)
def test_a_fingerprint_follows_what_the_code_does(tmp_path, old, new, same):
    assert old in SOURCE
    edited = fingerprint_of(tmp_path, SOURCE.replace(old, new))
    assert (edited == fingerprint_of(tmp_path, SOURCE)) == same


def test_a_fingerprint_is_the_one_that_stored_origins_hold(tmp_path):
    assert fingerprint_of(tmp_path, SOURCE).startswith("cbd5579065294c86")
