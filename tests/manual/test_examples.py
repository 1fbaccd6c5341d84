"""Each page's examples, in order, in a copy of the small paper."""

import re
import shlex
import sys

import pytest

from manual.pages import PAGES, blocks
from projects import SNAKEMAKE, run
from recordings.lab import REAL

# tests/workflow/test_install.py installs, and these tests cannot start themselves.
NOT_RUN = ("pip", "conda", "git", "pytest", ".ci/run")
# The small paper has no committed copies; tests/workflow/test_reference_copies.py makes some.
AUDIT_OF_COPIES = ["duffing", "audit", "results/reference"]
# These take long or need a cluster, so they are only planned.
LONG = re.compile(r"benchmark|validation|supplement|--config$|--profile")
NO_SLURM_PLUGIN = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash"]
RECORDING = re.compile(r"[\w-]+\.(csv|txt|mat|tt)")


def commands(text):
    lines = (shlex.split(line, comments=True) for line in text.replace("\\\n", "").splitlines())
    return [words[1:] if words[0] == "./run" else words for words in lines if words]


def run_command(project, page, words):
    """What the command printed."""
    program, *arguments = words
    if words == AUDIT_OF_COPIES:
        return ""
    if program == "duffing":
        if arguments[0] == "fit":
            bring_recordings(project, arguments)
        done = project.duffing(*arguments)
        assert done.returncode == 0, f"{shlex.join(words)}\n{done.stdout}"
        return done.stdout
    if program == "snakemake":
        if "--profile" in arguments and "--executor" not in arguments:
            arguments += NO_SLURM_PLUGIN
        if any(map(LONG.match, arguments)):
            arguments.append("--dry-run")
        return run([*SNAKEMAKE, *arguments], project.path).stdout
    if program == "python":
        return run([sys.executable, *arguments], project.path).stdout
    assert program in NOT_RUN, f"{page}: no test runs {program}; mark the block `not run`"
    return ""


def bring_recordings(project, arguments):
    for name in filter(RECORDING.fullmatch, arguments):
        if not (project.path / name).exists():
            if not REAL.is_dir():
                pytest.skip(f"{name} is in ../shared/recordings, which is absent")
            (project.path / name).symlink_to(REAL / name)


def add_to_file(project, name, text):
    path = project.path / name
    path.parent.mkdir(exist_ok=True)
    with path.open("a") as file:
        file.write(f"\n{text}")
    if path.name == "Snakefile" and path.parent.name != "workflow":
        run([*SNAKEMAKE, "--cores", "1", "--dry-run"], path.parent)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"sh", "python"} & {b.language for b in blocks(page)}]
)
def test_the_examples_run_and_give_the_verdicts_shown(page, built, monkeypatch):
    monkeypatch.chdir(built.path)
    names, printed = {}, ""
    for language, text in blocks(page):
        if language == "sh":
            printed = "".join(run_command(built, page, words) for words in commands(text))
        elif file := re.match(r"# (\w+/[\w/.]+)\n", text):
            add_to_file(built, file[1], text)
        elif language == "python":
            exec(compile(text, page, "exec"), names)
            printed = ""
        elif printed:
            for verdict in re.findall(r"^Verdict: \w+", text, re.MULTILINE):
                assert verdict in printed
