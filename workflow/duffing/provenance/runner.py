"""Runs one job's script and writes down what it used and made."""

import gc
import glob
import json
import os
import runpy
import sys
import zlib
from datetime import UTC, datetime
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path
from typing import Any

from duffing.errors import InputError
from duffing.files import write_text
from duffing.hashing import hash_file
from duffing.provenance import machine
from duffing.provenance.code import code_digest, code_hashes, code_name, display_hashes, script_path
from duffing.provenance.job import Job
from duffing.provenance.layout import (
    FORMAT_VERSION,
    portable,
    portable_data,
    project_file,
    record_name,
)

_COPIED = ("script", "wildcards", "settings", "overrides", "timed", "threads")


def main() -> int:
    """Run the job that standard input describes, and return the exit code."""
    # Most jobs are mostly imports, which make many objects and little garbage.
    gc.set_threshold(50_000)
    try:
        run(json.load(sys.stdin))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        error.add_note("Install duffing with pip, or environment.yml with conda, to get it.")
        raise
    # Spares Python a last search for garbage as it exits.
    gc.freeze()
    return 0


def run(request: dict[str, Any]) -> None:
    """Run the job that `rules.Launcher` described, and write its record."""
    if request["folder"]:
        os.chdir(request["folder"])
    job = Job(
        inputs={name: list(map(Path, paths)) for name, paths in request["inputs"].items()},
        outputs={name: list(map(Path, paths)) for name, paths in request["outputs"].items()},
        settings=request["settings"],
        wildcards=request["wildcards"],
        threads=request["threads"],
    )
    code = code_hashes(request["script"])
    if code_digest(code) != request["code"]:
        raise InputError("the code was edited after Snakemake started; start it again")
    if not job.outputs:
        # Records belong to outputs, and a target that publishes has none.
        _run_script(request["script"], job, code)
        return
    record_path = Path(record_name(portable(job.all_outputs[0])))
    _remove_scraps([*job.all_outputs, record_path])
    record = {
        "format_version": FORMAT_VERSION,
        **{key: portable_data(request[key]) for key in _COPIED},
        "inputs": _hashes(job.inputs),
        "code": code,
        "git": machine.git_state(),
        "machine": machine.processor(),
        "started": _now(),
    }
    _run_script(request["script"], job, code)
    record |= {
        "finished": _now(),
        "outputs": _hashes(job.outputs),
        "packages": machine.loaded_packages(),
    }
    write_text(record_path, json.dumps(record, indent=1) + "\n")


def _run_script(script: str, job: Job, code: dict[str, str]) -> None:
    # Threaded linear algebra sums in an order that depends on the number of threads.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    for folder in {str(project_file(name).parent) for name in code}:
        sys.path_importer_cache[folder] = FileFinder(folder, (_ContentLoader, [".py"]))
    before = _loaded_code()
    runpy.run_path(str(script_path(script)))["main"](job)
    printing = display_hashes() if "duffing.inference.display" in sys.modules else {}
    if unwatched := sorted(_loaded_code() - before - {*code, *printing}):
        raise RuntimeError(
            f"an edit to {', '.join(unwatched)} would not rerun this job: "
            f"import these modules by their full names in {script}.py"
        )


class _ContentLoader(SourceFileLoader):
    """Dates bytecode by its source's content, so that the code that runs is the code we hashed."""

    def path_stats(self, path: str) -> dict[str, int]:
        source = self.get_data(path)
        return {"mtime": zlib.crc32(source), "size": len(source)}


def _loaded_code() -> set[str]:
    modules = [module for name, module in sys.modules.items() if name.startswith("duffing.")]
    return {code_name(Path(module.__file__).resolve()) for module in modules if module.__file__}


def _remove_scraps(paths: list[Path]) -> None:
    """Delete what `files.atomic` left of these files when an earlier run was killed."""
    for path in paths:
        for scrap in path.parent.glob(f".partial-????????-{glob.escape(path.name)}"):
            scrap.unlink(missing_ok=True)


def _hashes(files: dict[str, list[Path]]) -> dict[str, str]:
    return {portable(path): hash_file(path) for paths in files.values() for path in paths}


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
