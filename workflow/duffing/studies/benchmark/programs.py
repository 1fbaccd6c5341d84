"""Runs the timed programs of timed/, in our environment or in the peers' own."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from duffing.errors import InputError
from duffing.files import write_text
from duffing.hashing import hash_file
from duffing.provenance.layout import LIBRARY


def peers_python(lock: Path) -> Path:
    """The Python of an environment with the packages in `lock`, built if it is not there yet.

    It is large and no result, so it lies in the user's cache.
    """
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "duffing" / f"peers-{sys.implementation.cache_tag}-{hash_file(lock)[-12:]}"
    python, stamp = folder / "bin" / "python", folder / "complete"
    if not (stamp.exists() and python.exists()):
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", "--no-deps", "--requirement", str(lock)]
        if subprocess.run([python, *install], check=False).returncode:
            raise InputError(f"pip could not install the peers in {lock}; its reason is above")
        write_text(stamp, "")
    return python


def run_program(
    program: Path,
    arguments: Mapping[str, Any],
    cache: str | None = None,
    lock: Path | None = None,
    variables: Mapping[str, str] | None = None,
    library: Path = LIBRARY,
) -> Any:
    """Run a program in a new process and return its answer; with `lock`, among the peers.

    `library` is the package duffing that it imports. Numba and JAX keep their compiled code in the
    folder `cache`, or else where they usually do.
    """
    environment = {
        **os.environ,
        **(variables or {}),
        **({"NUMBA_CACHE_DIR": cache, "SFI_JAX_CACHE_DIR": cache} if cache else {}),
        "PYTHONPATH": "" if lock else str(library.parent),
    }
    with tempfile.TemporaryDirectory() as scratch:
        answer = Path(scratch, "answer.json")
        command = [peers_python(lock) if lock else Path(sys.executable), program, answer]
        subprocess.run(command, input=json.dumps(arguments).encode(), env=environment, check=True)
        return json.loads(answer.read_bytes())
