import shutil
import sys
import tomllib
import zipfile

import nptdms
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from duffing.provenance.compare import agree
from duffing.provenance.template import template_files
from projects import ROOT, Project, run
from recordings.lab import DT, X, write_hdf5

PACKAGE = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PACKAGE["optional-dependencies"]


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}
PLATFORMS = [
    INTEL_MAC,
    {"sys_platform": "darwin", "platform_machine": "arm64"},
    {"sys_platform": "linux", "platform_machine": "x86_64"},
]
FOR_TARGETS = [line for extra in ("article", "hdf5", "tdms") for line in EXTRAS[extra]]


def applying(lines, platform):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate(platform)]


def pins(platform):
    lock = applying((ROOT / "requirements.lock").read_text().splitlines(), platform)
    assert len({pin.name for pin in lock}) == len(lock)
    return {pin.name: Version(str(pin.specifier).removeprefix("==")) for pin in lock}


def test_the_conda_environment_has_all_that_any_target_needs():
    def versions(lines):
        return {r.name.removesuffix("-base"): r.specifier for r in applying(lines, PLATFORMS[-1])}

    *conda, by_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert versions(conda + by_pip["pip"]) == versions(
        [f"python{PACKAGE['requires-python']}", "pip", *PACKAGE["dependencies"], *FOR_TARGETS]
    )


@pytest.mark.parametrize("platform", PLATFORMS)
@pytest.mark.parametrize("python", ["3.11.0", "3.13.0"])
def test_the_lock_meets_the_requirements_of_the_package(platform, python):
    locked = pins(platform | {"python_full_version": python})
    for wanted in applying([*PACKAGE["dependencies"], *FOR_TARGETS], platform):
        assert locked[canonicalize_name(wanted.name)] in wanted.specifier


def lowest(lines):
    """Each requirement that has a lower bound, as a pin to that bound."""
    return [
        f"{requirement.name}=={bound.version}"
        for requirement in map(Requirement, lines)
        for bound in requirement.specifier
        if bound.operator == ">="
    ]


def test_every_dependency_has_a_lowest_version_and_the_snakefile_knows_its_own():
    declared = applying([*PACKAGE["dependencies"], *FOR_TARGETS], PLATFORMS[-1])
    floors = dict(pin.split("==") for pin in lowest(map(str, declared)))
    assert floors.keys() == {requirement.name for requirement in declared}
    assert f'min_version("{floors["snakemake"]}")' in (ROOT / "workflow/Snakefile").read_text()


def test_intel_macs_get_the_last_llvmlite_with_a_wheel_and_what_suits_it():
    locked = pins(INTEL_MAC)
    assert locked["llvmlite"] < Version("0.46")
    assert locked["numpy"] < Version("2.4")


def test_init_from_the_wheel_gives_the_files_of_the_checkout(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    run([sys.executable, "-m", "duffing", "init", tmp_path / "paper"], tmp_path / "site")
    expected = {name: path.read_bytes() for name, path in template_files().items()}
    copied = files_in(tmp_path / "paper")
    assert copied.keys() == expected.keys()
    assert [name for name in copied if copied[name] != expected[name]] == []


@pytest.mark.parametrize("name", ["config/config.yaml", "workflow", "Snakefile/notes.txt"])
def test_init_never_overwrites(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    done = Project(tmp_path).duffing("init", ".")
    assert done.returncode == 2
    assert name.split("/")[0] in done.stdout
    assert files_in(tmp_path) == {name: b"mine"}


def test_init_leaves_other_files_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert Project(tmp_path).duffing("init", ".").returncode == 0
    assert files_in(tmp_path).keys() == {"notes.txt", *template_files()}


# The system then refuses to write a larger file, part of the way through it, as a full disk does.
WITH_LITTLE_ROOM = """
import resource, sys
from duffing.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))
sys.exit(main(["init", sys.argv[1]]))
"""


@pytest.mark.parametrize("folder", [".", "new/paper"])
def test_init_on_a_full_disk_leaves_nothing_and_can_be_tried_again(tmp_path, folder):
    (tmp_path / "config").mkdir()
    (tmp_path / "notes.txt").write_text("mine")
    command = [sys.executable, "-B", "-c", WITH_LITTLE_ROOM, tmp_path / folder]
    done = run(command, ROOT / "workflow", check=False)
    assert done.returncode == 2
    assert f"nothing was copied to {tmp_path / folder}: File too large" in done.stdout
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["config", "notes.txt"]
    assert Project(tmp_path).duffing("init", folder).returncode == 0


def test_init_completes_what_a_killed_one_left_but_refuses_a_whole_project(project):
    shutil.copy(ROOT / "config/config.yaml", project.path / "config")
    whole = files_in(project.path)
    assert project.duffing("init", ".").returncode == 2
    shutil.rmtree(project.path / "workflow/scripts")
    assert project.duffing("init", ".").returncode == 0
    assert files_in(project.path) == whole


def git_url(folder):
    """A repository of the work tree as it is now, committed or not."""
    Project(folder.parent).duffing("init", folder)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "--message", "Start"]):
        run([*git, *arguments], folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.slow
def test_both_installs_make_the_paper_without_a_checkout(wheel, original, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    tools = tmp_path / "venv/bin"
    run([sys.executable, "-m", "venv", tools.parent], tmp_path)
    sources = {"wheel": f"{wheel}[article]", "git": git_url(tmp_path / "repository")}
    for name, source in sources.items():
        run(
            [tools / "pip", "install", "--constraint", ROOT / "requirements.lock", source], tmp_path
        )
        paper = tmp_path / name
        run([tools / "duffing", "init", paper], tmp_path)
        small = ["--cores", "2", "--configfile", "config/small.yaml"]
        run([tools / "snakemake", *small], paper)
        assert Project(paper).hashes() == original.hashes()
        if name == "wheel":
            run([tools / "snakemake", "article", *small], paper)
            lineage = run([tools / "duffing", "audit", "results/article.pdf"], paper).stdout
            assert "made by typeset_article" in lineage
        run([tools / "duffing", "audit"], paper)
        alone = shutil.copytree(paper / "results", tmp_path / f"{name} results")
        run([tools / "duffing", "audit", "--rerun", "tables/table1.csv"], alone)
        run([tools / "pip", "uninstall", "--yes", "duffing"], tmp_path)
    # With the package gone, the workflow still has its own copy of the library.
    run([tools / "snakemake", "--cores", "2", "results/trajectories/A_0.5.npy"], paper)


def add_a_recording_of_each_binary_format(project):
    pd.DataFrame({"x": X}).to_excel(project.path / "x.xlsx", index=False)
    write_hdf5(project.path / "x.h5", {"x": X})
    with nptdms.TdmsWriter(project.path / "x.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("run", "x", X)])
    rows = [f"{end},x.{end},{DT}\n" for end in ("xlsx", "h5", "tdms")]
    rows.append("example,results/examples/double_well.csv,\n")
    (project.path / "config/recordings.csv").write_text("".join(["name,file,dt\n", *rows]))


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info[:2] > (3, 12), reason="the oldest versions have no wheels")
def test_the_lowest_declared_versions_make_the_paper(wheel, original, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    tools = tmp_path / "venv/bin"
    run([sys.executable, "-m", "venv", tools.parent], tmp_path)
    floors = lowest([*PACKAGE["dependencies"], *FOR_TARGETS, *EXTRAS["slurm"]])
    run([tools / "pip", "install", "--prefer-binary", wheel, *floors], tmp_path)
    project = Project.small(tmp_path / "paper")
    add_a_recording_of_each_binary_format(project)
    snakemake = [tools / "snakemake", "--cores", "2"]
    targets = ["all", "recordings", "article", "reference"]
    run([*snakemake, *targets, "--report", "report.html", "--report-after-run"], project.path)
    run([*snakemake, "--profile", "workflow/profiles/slurm", "--dry-run"], project.path)
    run([tools / "duffing", "audit"], project.path)
    run([tools / "duffing", "audit", "results/reference"], project.path)

    logs = {path.name: path.read_text() for path in project.path.glob("logs/**/*.log")}
    assert {name: text for name, text in logs.items() if "Warning" in text} == {}
    summary = pd.read_csv(project.path / "results/recordings/summary.csv", index_col="name")
    assert summary["error"].isna().all()
    assert summary.loc["example", "verdict"] == "ok"
    table = "results/tables/table1.csv"
    assert agree(project.path / table, original.path / table, drifted=True)
