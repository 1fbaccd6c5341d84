"""The workflow inside another: as a Snakemake module, from a folder or a URL."""

import csv
import json
import os
import shutil
import sys
import sysconfig
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from projects import ROOT, Project, run
from recordings.lab import save, text

MODULE = """
module oscillator:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: {prefix!r}

use rule * from oscillator as oscillator_*
"""
WITHOUT_THE_PACKAGE = """
import os, sys
sys.path[:] = [path for path in sys.path if not os.path.isfile(f"{path}/duffing/__init__.py")]
"""
SMALL = yaml.safe_load((ROOT / "config/small.yaml").read_text())


def user(folder, snakefile=ROOT / "workflow/Snakefile", config=None, prefix=None, first=""):
    folder.mkdir(exist_ok=True)
    module = MODULE.format(snakefile=str(snakefile), config=config, prefix=prefix)
    (folder / "Snakefile").write_text(first + module)
    return Project(folder)


def with_a_sheet(project, name="config/recordings.csv"):
    for folder in ("config", "data"):
        (project.path / folder).mkdir()
    (project.path / name).write_text("name,file\nmine,data/bead.csv\n")
    save(project.path, text(), "data/bead.csv")
    return project


def test_a_module_takes_the_users_sheet_and_files(tmp_path):
    printed = with_a_sheet(user(tmp_path)).snakemake("oscillator_recordings", "--dry-run").stdout
    assert "input: data/bead.csv\n    output: results/recordings/mine/fit.json" in printed


def test_a_sheet_that_the_user_names_must_exist(tmp_path):
    project = user(tmp_path, config={"recordings": {"samples": "mine.csv"}})
    done = project.snakemake("oscillator_recordings", "--dry-run", check=False)
    assert "mine.csv does not exist" in done.stdout


@pytest.mark.slow
def test_under_a_prefix_the_results_are_the_same_and_can_be_audited(original, tmp_path):
    config = SMALL | {"recordings": {"samples": "sheet.csv"}}
    project = with_a_sheet(user(tmp_path, config=config, prefix="results/a b"), "sheet.csv")
    targets = ("oscillator_all", "oscillator_recordings", "oscillator_reference")
    project.snakemake(*targets, "--report", "report.html", "--report-after-run")
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["a b"]

    inner = Project(tmp_path / "results/a b")
    assert original.hashes().items() <= inner.hashes().items()
    assert "reference/table1.md" in inner.hashes()
    with (inner.path / "results/recordings/summary.csv").open() as summary:
        (row,) = csv.DictReader(summary)
    assert (row["name"], row["error"]) == ("mine", "")
    manifest = json.loads((inner.path / "results/provenance/manifest.json").read_text())
    assert "results/tables/table1.csv" in manifest["results"]
    assert project.duffing("audit", inner.path, "--project", ROOT).returncode == 0

    recording = tmp_path / "data/bead.csv"
    assert project.planned(*targets[:2]) == {}
    recording.write_text("".join(recording.read_text().splitlines(keepends=True)[:-1]))
    os.utime(recording, (1e9, 1e9))
    assert "data/bead.csv has changed" in project.duffing("audit", inner.path).stdout
    assert project.planned(*targets[:2]) == {
        "oscillator_fit_recording": 1,
        "oscillator_summarise_recordings": 1,
    }


@pytest.fixture
def url(tmp_path):
    """The Snakefile on a web server of this test's."""
    shutil.copytree(
        ROOT / "workflow", tmp_path / "served", ignore=shutil.ignore_patterns("duffing")
    )
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/Snakefile"
        server.shutdown()


def test_rules_from_a_url_say_what_to_install(url, tmp_path):
    project = user(tmp_path / "user", url, first=WITHOUT_THE_PACKAGE)
    done = project.snakemake("--dry-run", check=False, env={"no_proxy": "127.0.0.1"})
    assert done.returncode
    assert "pip install git+URL@REVISION" in done.stdout
    assert "ModuleNotFoundError" not in done.stdout


@pytest.fixture
def installed(wheel, tmp_path):
    """The variables of a user who has installed the wheel."""
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    return {"no_proxy": "127.0.0.1", "PYTHONPATH": str(tmp_path / "site")}


@pytest.mark.slow
def test_rules_from_a_url_make_the_paper_and_its_report(url, installed, original, tmp_path):
    project = user(tmp_path / "user", url, SMALL)
    project.snakemake("--report", "report.html", "--report-after-run", env=installed)
    assert project.hashes() == original.hashes()
    page = (project.path / "report.html").read_text()
    assert "up to its first zero" in page
    assert "The stationary density of x at A = 1.1" in page


# Answers what Snakemake asks of conda. Its environment has our dependencies, and no duffing.
CONDA = """#!/bin/bash
case $1 in
--version) echo "conda 25.1.0" ;;
info) echo '{{"conda_prefix": "{base}", "platform": "linux-64"}}' ;;
config) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
env)
    prefix=${{@: -1}}
    "{python}" -m venv --without-pip "$prefix"
    echo "{packages}" > "$(echo "$prefix"/lib/python*/site-packages)/dependencies.pth"
    ;;
esac
"""
ACTIVATE = 'export PATH="$1/bin:$PATH"; unset PYTHONPATH'


@pytest.fixture
def conda(tmp_path):
    """The variable that puts a stand-in for conda on the path."""
    tools = tmp_path / "conda/bin"
    tools.mkdir(parents=True)
    places = {"base": tools.parent, "python": sys.executable}
    (tools / "conda").write_text(CONDA.format(**places, packages=sysconfig.get_path("purelib")))
    (tools / "conda").chmod(0o755)
    (tools / "activate").write_text(ACTIVATE)
    return {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}


@pytest.mark.slow
def test_rules_from_a_url_run_in_conda_environments(url, installed, conda, original, tmp_path):
    # It stands for the packages beside an installed duffing, which suit another Python.
    (tmp_path / "site/llvmlite.py").write_text("raise SystemExit('built for another Python')")
    project = user(tmp_path / "user", url, SMALL)
    project.snakemake("results/densities/A_1.1.json", "--sdm", "conda", env=installed | conda)
    assert "densities/A_1.1.json" in project.hashes()
    assert project.hashes().items() <= original.hashes().items()
    (python,) = project.path.glob(".snakemake/conda/*/bin/python")
    assert run([python, "-I", "-c", "import duffing.errors"], tmp_path, check=False).returncode
