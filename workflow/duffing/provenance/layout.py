"""Where things lie in a project, and how a path is written so that it holds on any machine."""

import os
import re
from pathlib import Path
from typing import Any

LIBRARY = Path(__file__).resolve().parents[1]
LIBRARY_NAME = "workflow/duffing/"

# The project that this library came with: a copy inside the wheel, or the folder around it.
PROJECT = LIBRARY / "template" if (LIBRARY / "template").is_dir() else LIBRARY.parents[1]

# Of job records and the manifest.
FORMAT_VERSION = 1

RESULTS = "results/"
REFERENCE = "results/reference/"
PROVENANCE = "results/provenance/"
RECORDS = "results/provenance/jobs/"
MANIFEST = "results/provenance/manifest.json"


def record_name(output: str) -> str:
    """Where the record lies of the job whose first output is `output`."""
    return f"{RECORDS}{output.removeprefix(RESULTS)}.json"


def project_file(name: str, project: Path = PROJECT) -> Path:
    """The file that a portable name stands for. An installed library lies outside its project."""
    if project == PROJECT and name.startswith(LIBRARY_NAME):
        return LIBRARY / name.removeprefix(LIBRARY_NAME)
    return project / (Path.home() / name[2:] if name.startswith("~/") else name)


def portable(path: str | Path, working: Path | None = None, project: Path = PROJECT) -> str:
    """A result relative to the working folder, and any other file relative to the project."""
    working = working or Path.cwd()
    absolute = Path(os.path.normpath(working / path))
    if absolute.is_relative_to(working / RESULTS):
        return absolute.relative_to(working).as_posix()
    # From outside the home folder, the way into it would spell out the user's name.
    if absolute.is_relative_to(Path.home()) and not project.is_relative_to(Path.home()):
        return f"~/{absolute.relative_to(Path.home()).as_posix()}"
    return os.path.relpath(absolute, project)


def portable_data(data: Any, project: Path = PROJECT) -> Any:
    """JSON data with each absolute path in it made portable."""
    if isinstance(data, dict):
        return {key: portable_data(value, project) for key, value in data.items()}
    if isinstance(data, list):
        return [portable_data(value, project) for value in data]
    return portable(data, project, project) if _is_absolute_path(data) else data


def _is_absolute_path(value: Any) -> bool:
    # The name of a dataset in an HDF5 file starts with a slash too.
    top = re.match(r"/[\w.-]+/", value) if isinstance(value, str) else None
    return top is not None and Path(top[0]).is_dir()
