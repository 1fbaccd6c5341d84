from duffing.provenance.code import code_hashes
from duffing.provenance.template import template_files

BENCHMARK = config["benchmark"]
BENCHMARK_CELLS = {"interval": BENCHMARK["intervals"], "noise": BENCHMARK["noises"]}
BENCHMARK_MODEL = oscillator_at(BENCHMARK["A"])
BENCHMARK_PARTS = [
    "steps",
    "moments",
    "inference",
    "workflow",
    "files",
    "goals",
    "trap_speed",
    "term_costs",
    "release_speed",
    "recording_costs",
]
BENCHMARK_TABLE = "results/benchmarks/{part}.csv"
MEASURED = "results/benchmarks/raw/{name}.json"
BENCHMARK_SERIES = "results/benchmarks/series/{interval}_{noise}.npy"
PEER_FITS = "results/benchmarks/raw/{estimator}_{interval}_{noise}.json"
PEERS = {
    "lock": shipped("workflow/duffing/studies/benchmark/timed/peers.lock"),
    "versions": "results/benchmarks/raw/peers.txt",
}


def timed_program(name):
    return {
        "program": shipped(f"workflow/duffing/studies/benchmark/timed/{name}.py"),
        "harness": shipped("workflow/duffing/studies/benchmark/timed/harness.py"),
    }


def measurements(*parts):
    """The raw files behind these parts of the benchmark, by name."""
    if "goals" in parts:
        return measurements("steps", "inference", "workflow", "files")
    files = {part: MEASURED.format(name=part) for part in parts if part != "inference"}
    if "inference" in parts:
        files["ours"] = MEASURED.format(name="ours")
        for name in ("sfi_linear", "sfi_parametric"):
            files[name] = expand(PEER_FITS, estimator=name, **BENCHMARK_CELLS)
    return files


def paper_sources(wildcards):
    """What a timed run of the paper runs: Snakemake's side of the workflow, and the jobs' code."""
    jobs = {name for script in PAPER_SCRIPTS for name in code_hashes(script)}
    around = ("Snakefile", "profiles/", "workflow/Snakefile", "workflow/rules/")
    around += ("workflow/run_job.py", "workflow/duffing/provenance/")
    return [shipped(name) for name in template_files() if name in jobs or name.startswith(around)]


def command_sources(wildcards):
    """What a timed `duffing fit` or simulation may run."""
    names = (name for name in template_files() if name.startswith("workflow/duffing/"))
    return [shipped(name) for name in names if Path(name).parts[2] not in ("studies", "provenance")]


def all_cores(wildcards):
    """A job that is timed takes every core, so that nothing runs beside it."""
    return workflow.cores
