import ast
import hashlib
import json
import re
import socket
import sys
from dataclasses import fields
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest

from duffing.provenance import code, machine
from duffing.provenance.compare import agree
from duffing.provenance.folder import ResultsFolder
from duffing.provenance.history import History, Record
from duffing.provenance.layout import portable, portable_data, project_file
from duffing.provenance.rerun import _close, repeatable
from projects import ROOT, run


def manifest_of(project):
    return json.loads((project.path / "results/provenance/manifest.json").read_text())


def test_the_manifest_has_the_true_hash_of_every_result(original):
    manifest = manifest_of(original)
    recorded = {name: digest for job in manifest["jobs"] for name, digest in job["outputs"].items()}
    assert manifest["format_version"] == 1
    assert recorded == {
        f"results/{name}": hashlib.sha256(
            (original.path / "results" / name).read_bytes()
        ).hexdigest()
        for name in original.hashes()
    }


def test_a_record_has_the_seed_code_and_packages_of_its_job(original):
    job = next(job for job in manifest_of(original)["jobs"] if job["script"] == "simulate")
    assert job["settings"]["seed"] == 0
    assert "workflow/duffing/simulation/integrator.py" in job["code"]
    assert job["packages"]["numpy"] == np.__version__
    assert job["machine"]["cpu"]


def test_provenance_names_no_folder_or_host(original):
    for path in (original.path / "results/provenance").rglob("*.json"):
        text = path.read_text()
        assert '"/' not in text
        assert original.path.parent.name not in text
        assert f'"{socket.gethostname()}"' not in text


def test_the_commit_is_recorded_and_whether_the_tree_was_dirty(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "PROJECT", tmp_path)
    assert machine.git_state() is None
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@invalid"]
    run([*git, "init"], tmp_path)
    run([*git, "commit", "--allow-empty", "--message", "Start"], tmp_path)
    commit = run([*git, "rev-parse", "HEAD"], tmp_path).stdout.strip()
    assert machine.git_state() == {"commit": commit, "dirty": False}
    (tmp_path / "new.py").touch()
    assert machine.git_state() == {"commit": commit, "dirty": True}


@pytest.mark.parametrize(
    ("project", "path", "name"),
    [
        ("/srv/paper", "results/a.csv", "results/a.csv"),
        ("/srv/paper", "../srv/paper/config/a.csv", "config/a.csv"),
        ("/srv/paper", "/srv/data/a.csv", "../data/a.csv"),
        ("/srv/paper", "/home/someone/a.csv", "~/a.csv"),
        ("/home/someone/paper", "/home/someone/a.csv", "../a.csv"),
    ],
)
def test_paths_are_relative_and_name_no_user(monkeypatch, project, path, name):
    monkeypatch.setenv("HOME", "/home/someone")
    assert portable(path, Path("/scratch"), Path(project)) == name


def test_only_paths_among_settings_are_rewritten(tmp_path):
    settings = {"files": [str(tmp_path / "data/a.h5")], "column": "/no such folder/x", "rate": 1}
    assert portable_data(settings, tmp_path / "paper") == settings | {"files": ["../data/a.h5"]}


def test_the_crate_holds_each_file_that_it_lists(original):
    crate = original.path / "results/provenance/crate"
    graph = json.loads((crate / "ro-crate-metadata.json").read_text())["@graph"]
    entities = {entity["@id"]: entity for entity in graph}
    assert len(entities) == len(graph)
    parts = [part["@id"] for part in entities["./"]["hasPart"]]
    assert {"Snakefile", "results/tables/table1.csv"} <= set(parts)
    for part in parts:
        digest = hashlib.sha256((crate / unquote(part)).read_bytes()).hexdigest()
        assert entities[part]["identifier"] == f"sha256:{digest}"
    for action in (entity for entity in graph if entity["@type"] == "CreateAction"):
        links = [action["instrument"], *action["object"], *action["result"]]
        assert all(link["@id"] in entities for link in links)


@pytest.mark.slow
def test_the_crate_passes_the_validator(built, tmp_path):
    tools = tmp_path / "tools"
    run([sys.executable, "-m", "venv", tools], tmp_path)
    run([tools / "bin/pip", "install", "roc-validator==0.13.0"], tmp_path)
    # Offline, the validator needs the JSON-LD context inlined. This release ships version 1.1.
    run([tools / "bin/pip", "install", "--no-deps", "rocrate==0.13.0"], tmp_path)
    context = json.loads(next(tools.rglob("rocrate/data/ro-crate.jsonld")).read_text())
    file = built.path / "results/provenance/crate/ro-crate-metadata.json"
    metadata = json.loads(file.read_text())
    assert metadata["@context"] == context["@id"]
    file.write_text(json.dumps(metadata | {"@context": context["@context"]}))
    options = ["--offline", "--profile-identifier", "workflow-run-crate-0.5"]
    options += ["--output-format", "json", "--output-file", "verdict.json"]
    run([tools / "bin/rocrate-validator", "validate", *options, file.parent], tmp_path, check=False)
    verdict = json.loads((tmp_path / "verdict.json").read_text())
    assert (verdict["passed"], verdict["issues"]) == (True, [])


# What a fit imports only to show itself or to predict. A job that loads one unwatched fails.
SHOWING = r"^duffing\.(plots|inference\.(display|notebook|surrogate))\."


def imports_by_parsing(node):
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports_by_parsing(child)


def test_a_job_watches_every_module_that_a_parser_finds():
    for script in (ROOT / "workflow/scripts").glob("*.py"):
        watched = code.code_hashes(script.stem)
        for name in (name for name in watched if name.endswith(".py")):
            for imported in imports_by_parsing(ast.parse(project_file(name).read_bytes())):
                module = Path("workflow", *imported.split("."))
                files = {
                    f"{stem}.py" for stem in (module, module.parent) if stem.name != "workflow"
                }
                unwatched = {file for file in files if (ROOT / file).is_file()} - watched.keys()
                shows = name.endswith("inference/result.py") and re.search(SHOWING, imported)
                assert shows or not unwatched, (script.name, name)


def record(output, *inputs, wildcards=None, timed=False, finished="1"):
    blank = dict.fromkeys(field.name for field in fields(Record))
    known = {"script": output.rstrip("0123456789"), "wildcards": wildcards, "timed": timed}
    files = {"inputs": dict.fromkeys(inputs, ""), "outputs": {output: ""}}
    return Record(**blank | known | files | {"finished": finished})


def test_jobs_that_a_sweep_has_dropped_are_leftovers():
    fits = [record(f"fit{n}", wildcards={"A": n}) for n in (1, 2)]
    sheets = [record(f"sheet{n}", f"fit{n}", wildcards={"A": n}) for n in (1, 2)]
    tables = [record("table", "fit1", "fit2"), record("table", "fit1", finished="2")]
    assert [job.name for job in History(fits + sheets + tables).leftovers()] == ["fit2", "sheet2"]


@pytest.mark.parametrize(("number", "close"), [("1.2345679001", True), ("1.3", False)])
def test_an_article_from_another_machine_is_judged_by_its_numbers(tmp_path, number, close):
    job = record("results/article.pdf", "results/figure.pdf", "results/table.csv")
    folders = []
    for name, cell in {"here": "1.2345678901", "there": number}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "table.csv").write_text(f"x,{cell}")
        for picture in ("article.pdf", "figure.pdf"):
            (tmp_path / name / picture).write_bytes(b"\xff" + name.encode())
        folders.append(ResultsFolder(tmp_path / name, None))
    job.outputs[job.name] = folders[0].digest(job.name)
    assert _close(*folders, job, job.name) == close


def test_a_rerun_leaves_out_timings_and_what_follows_from_them():
    jobs = [record("series"), record("times", "series", timed=True), record("plot", "times")]
    assert [job.name for job in repeatable(History(jobs)).jobs] == ["series"]


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("x,1.2345678901", "x,1.2345679001", True),
        ("x,1.2345678901", "x,1.2345778901", False),
        ("1.2345678901e-09", "1.2345778901e-09", False),
        ("| 1.17 ± 0.20 |", "| 1.18 ± 0.20 |", True),
        ("| 1.17 ± 0.20 |", "| 1.19 ± 0.20 |", False),
        ("1.5,1.5,1e-17", "1.5,1.5,-2e-17", True),
        ("32 cells", "31 cells", False),
        ("holds 1.5", "fails 1.5", False),
        ("1.5", "1.5,1.5", False),
        ("1.5", "-1.5", False),
    ],
)
def test_texts_agree_up_to_rounding(tmp_path, first, second, same):
    (tmp_path / "a.csv").write_text(first)
    (tmp_path / "b.csv").write_text(second)
    assert agree(tmp_path / "a.csv", tmp_path / "b.csv") == same


@pytest.mark.parametrize(
    ("second", "same"), [("1.159,4265,1", True), ("1.197,4275,0", False), ("1.159,4000,0", False)]
)
def test_texts_agree_more_loosely_once_trajectories_have_drifted(tmp_path, second, same):
    (tmp_path / "a.csv").write_text("1.155,4275,0")
    (tmp_path / "b.csv").write_text(second)
    assert agree(tmp_path / "a.csv", tmp_path / "b.csv", drifted=True) == same
    assert not agree(tmp_path / "a.csv", tmp_path / "b.csv")


@pytest.mark.parametrize(("error", "same"), [(1e-8, True), (1e-4, False)])
def test_arrays_agree_up_to_rounding_in_any_unit(tmp_path, error, same):
    x = 1e-9 * np.random.default_rng(0).standard_normal((2, 100))
    np.save(tmp_path / "a.npy", x)
    np.save(tmp_path / "b.npy", x + 1e-9 * error)
    assert agree(tmp_path / "a.npy", tmp_path / "b.npy") == same
