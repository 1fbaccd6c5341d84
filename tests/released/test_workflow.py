import json
import shutil

import numpy as np
import pytest

from released import RELEASES, STORED, lost, stored_json

TARGETS = ["all", "supplement", "recordings", "validation", "benchmark"]

# As docs/workflow.md showed it.
RULE = """
rule measure_variance:
    input:
        trajectories=TRAJECTORIES,
        published=shipped("config/published_table1.csv"),
    output:
        variance=reported("results/variances/A_{A}.json", "Mine", "{A}"),
    log:
        "logs/measure_variance/A_{A}.log",
    conda:
        ENVIRONMENT
    params:
        **job("measure_variance", ddof=1),
    shell:
        RUN
"""
SCRIPT = """
import numpy as np

import duffing.validation.grid
from duffing.inference.result import Fit
from duffing.tables import comparison


def main(job):
    print(Fit("volterra", "inertial", {}, {}, 1, 0.1))
    assert comparison.read_published(job.input("published"))
    assert duffing.validation.grid.__doc__
    x = np.load(job.input("trajectories"))
    job.write("variance", x.var(ddof=job.settings["ddof"]))
"""


@pytest.mark.parametrize(
    "release",
    [pytest.param(RELEASES["708d78d"], marks=pytest.mark.slow), RELEASES["7808417"]],
    ids=RELEASES,
)
def test_the_released_config_gives_every_released_target(project, release):
    for file in (release / "config.yaml", release / "small.yaml", STORED / "recordings.csv"):
        shutil.copy(file, project.path / "config")
    files = (release / "targets.txt").read_text().split()
    rules = (release / "rules.txt").read_text().split()
    planned = project.snakemake(
        *files, *TARGETS, "--dry-run", "--quiet", "rules", "--configfile", "config/small.yaml"
    )
    assert "fit_replicates" in planned.stdout
    listed = project.snakemake("--list-rules").stdout.splitlines()
    assert set(rules) <= {line.partition(" ")[0] for line in listed}


@pytest.mark.parametrize(
    "name",
    [
        "densities/A_1.1.json",
        "correlations/local/A_1.1.json",
        "fits/A_1.1.json",
        "provenance/manifest.json",
    ],
)
def test_results_keep_their_keys(original, name):
    old = stored_json(f"results/{name}")
    for job in old.get("jobs", []):
        job.update(code={}, packages={}, git=None, overrides={}, inputs={}, outputs={})
        job.update(settings={}, wildcards={})
    assert lost(old, json.loads((original.path / "results" / name).read_text())) == []


def test_a_users_rule_runs(built):
    with (built.path / "workflow/Snakefile").open("a") as snakefile:
        snakefile.write(RULE)
    (built.path / "workflow/scripts/measure_variance.py").write_text(SCRIPT)
    built.snakemake("results/variances/A_1.1.json")
    variance = json.loads((built.path / "results/variances/A_1.1.json").read_text())
    assert variance == np.load(built.path / "results/trajectories/A_1.1.npy").var(ddof=1)
