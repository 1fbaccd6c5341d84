"""The sample sheet and the target `recordings`."""

import csv
import json

import pytest

from duffing import Fit
from duffing.errors import InputError
from duffing.provenance.job import Job
from duffing.recordings import read
from duffing.recordings.samples import Sample, parse_options, read_samples
from duffing.studies.recordings import summary as summarise
from recordings.lab import save, text
from scripts import fit_recording

ODD = '=1+1 "bead\'s" {7}<b>/$(touch gone)'


def test_a_sheet_saved_by_a_spreadsheet(tmp_path):
    content = (
        "# 1, 2, 3\r\nName;File;Time column;dt;log;\r\nµ;a b.csv;t;0,5;Yes;\r\n;;;;\r\n;c.npy\r\n"
    )
    samples = read_samples(save(tmp_path, content.encode("utf-16")))
    assert list(samples) == ["µ", "c"]
    assert parse_options(samples["µ"].options) == ({"time_column": "t", "dt": 0.5, "log": True}, {})


def test_every_name_gets_a_folder_of_its_own(tmp_path):
    names = ["..", "../up", "a/b", "a%2Fb", "A", "a", "a", "summary.csv", "{x}", "#1", "é" * 300]
    samples = read_samples(save(tmp_path, ["name,file", *(f"{name},x.csv" for name in names)]))
    assert [sample.name for sample in samples.values()] == names
    for folder in samples:
        (tmp_path / folder).mkdir()
    assert len([*tmp_path.glob("[!.]*/")]) == len(names)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,file,colum\n", "'colum'"),
        ("name,dt\n", "'file'"),
        ("", "'file'"),
        ("name,file\nbead, 7,a.csv\n", "no column"),
        ("# format_version: 2\nname,file\n", "format 2"),
    ],
)
def test_a_faulty_sheet_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_samples(save(tmp_path, content))


def test_a_pattern_gives_pieces_unless_it_is_a_name(tmp_path):
    paths = [save(tmp_path, "", name) for name in ("run1.csv", "run2.csv", "run[1].csv")]
    assert Sample("", "run?.csv", {}).files(tmp_path) == paths[:2]
    assert Sample("", "run[1].csv", {}).files(tmp_path) == paths[2:]
    assert Sample("", "", {}).files(tmp_path) == []
    save(tmp_path, "", "run{3}.csv")
    assert Sample("", "run*.csv", {}).files(tmp_path) == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "recording.csv: which column"), ({"dt": "soon"}, "dt must be a number")],
)
def test_a_row_that_fails_stores_its_cause(tmp_path, options, cause):
    inputs = {"files": [save(tmp_path, text("{t},{x},{x}", "t,x,y"))]}
    outputs = {
        "fit": [tmp_path / "f.json"],
        "png": [tmp_path / "s.png"],
        "pdf": [tmp_path / "s.pdf"],
    }
    settings = {"sample": vars(Sample("$x_{$", "recording.csv", options))}
    fit_recording.main(Job(inputs, outputs, settings, wildcards={}, threads=1))
    assert json.loads((tmp_path / "f.json").read_text())["error"].startswith(cause)
    assert (tmp_path / "s.pdf").exists()


def summary(project):
    with (project.path / "results/recordings/summary.csv").open() as table:
        return list(csv.DictReader(table))


def test_a_missing_file_costs_only_its_row(project):
    save(project.path, text(), "bead 'one'.csv")
    with (project.path / "config/recordings.csv").open("w", newline="") as sheet:
        csv.writer(sheet).writerows([["name", "file"], [ODD, "bead 'one'.csv"], ["", "late.csv"]])
    project.snakemake("recordings")

    fitted, late = summary(project)
    assert fitted["name"] == f"'{ODD}"
    stored = json.loads(next(project.path.glob("results/recordings/=*/fit.json")).read_text())
    for name, value in stored["estimates"].items():
        assert float(fitted[name]) == pytest.approx(value)
    assert (late["verdict"], late["error"]) == ("failed", "there is no readable file 'late.csv'")
    assert not (project.path / "gone").exists()


@pytest.mark.slow
def test_the_shipped_sheet_needs_no_download_and_a_late_file_is_noticed(project):
    with (project.path / "config/recordings.csv").open("a") as sheet:
        sheet.write("late,late.csv\n")
    project.snakemake("recordings")
    example, _ = summary(project)
    assert abs(float(example["b"]) + 2) < 4 * float(example["b_err"])
    assert project.duffing("audit").returncode == 0

    save(project.path, text(), "late.csv")
    assert project.planned("recordings") == {"fit_recording": 1, "summarise_recordings": 1}


def test_the_summary_shows_units_and_repeats_and_keeps_names_as_text(tmp_path):
    recording = read(save(tmp_path, text(header="t (ms),x (nm)")))
    stored = Fit("likelihood", "inertial", {"eta": 2.0}, {"eta": 0.1}, 400, 0.1).to_dict()
    records = [stored | recording.provenance({}) | {"name": name} for name in ("x;=1+2", "again")]
    table = summarise([*records, {"name": "lost", "error": "no file 'y;=1+2'"}])
    first, second, _ = csv.DictReader(table.csv().splitlines())
    assert [first[key] for key in ("name", "position_unit", "time_unit", "eta", "note")] == [
        "x;=1+2",
        "nm",
        "ms",
        "2",
        "",
    ]
    assert second["note"].startswith("the same data as x")
    assert "| nm, ms |" in table.markdown()
    rows = csv.reader(table.csv().splitlines(), delimiter=";")
    assert not any(cell.startswith("=") for row in rows for cell in row)
