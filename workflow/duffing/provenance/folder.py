"""A folder of results, wherever it has been copied, and the project to hold it against."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from duffing.errors import InputError
from duffing.hashing import hash_file
from duffing.provenance.history import History, Record, read_stored, record_files
from duffing.provenance.layout import MANIFEST, PROJECT, RECORDS, RESULTS, project_file


@dataclass
class ResultsFolder:
    """`project` is None for results that stand alone; the installed workflow then stands in."""

    path: Path
    project: Path | None
    manifest: dict[str, Any] = field(init=False, default_factory=dict)
    in_manifest: list[Record] = field(init=False, default_factory=list)
    unreadable: dict[str, str] = field(init=False, default_factory=dict)
    history: History = field(init=False)
    _hashes: dict[str, str | None] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        if self.locate(MANIFEST).is_file():
            self.manifest, self.in_manifest = self._read(self.locate(MANIFEST))
        loose = [job for path in record_files(self.locate(RECORDS)) for job in self._read(path)[1]]
        self.history = History([*self.in_manifest, *loose])

    @property
    def workflow(self) -> Path:
        """The project whose code counts as the present code."""
        return self.project or PROJECT

    def locate(self, name: str) -> Path:
        """The file that a name in a record stands for."""
        if name.startswith(RESULTS):
            return self.path / name.removeprefix(RESULTS)
        return project_file(name, self.workflow)

    def name_of(self, path: Path) -> str:
        """What records call a file in this folder."""
        return RESULTS + path.relative_to(self.path).as_posix()

    def digest(self, name: str) -> str | None:
        """The present hash of a file, or None if it is gone."""
        if name not in self._hashes:
            path = self.locate(name)
            self._hashes[name] = hash_file(path) if path.exists() else None
        return self._hashes[name]

    def identify(self, path: Path) -> str:
        """The name of a result, from its place or, for a copy, from its content."""
        path = path.resolve()
        if path.is_relative_to(self.path) and self.name_of(path) in self.history.maker:
            return self.name_of(path)
        if not path.exists():
            raise InputError(f"there is no file {path}, and no record of one")
        digest = hash_file(path)
        for name, job in self.history.maker.items():
            if job.outputs[name] == digest:
                return name
        raise InputError(f"no job recorded in {self.path} made {path.name}, or a file equal to it")

    def _read(self, path: Path) -> tuple[dict[str, Any], list[Record]]:
        try:
            return read_stored(path)
        except InputError as error:
            self.unreadable[self.name_of(path)] = str(error).removeprefix(f"{path} ")
            return {}, []


def find_results(path: Path, project: Path | None = None) -> ResultsFolder:
    """The results in the folder `path`, or those that hold the file `path`."""
    path = path.resolve()
    places = [path] if path.is_dir() else [*path.parents, Path.cwd()]
    if path == Path.cwd():
        places += path.parents
    for folder in (folder for place in places for folder in (place / RESULTS, place)):
        if holds_results(folder):
            return ResultsFolder(folder, project_of(folder, project))
    raise InputError(
        f"found no results with a manifest or records at {path}; "
        "name their folder, or make them with `snakemake --cores all`"
    )


def holds_results(folder: Path) -> bool:
    """Whether a folder has a manifest or records of jobs."""
    return any((folder / name.removeprefix(RESULTS)).exists() for name in (MANIFEST, RECORDS))


def project_of(results: Path, given: Path | None) -> Path | None:
    """The project that was `given`, or else the one around the results."""
    project = given.resolve() if given else results.parent
    if (project / "workflow" / "run_job.py").is_file():
        return project
    if given:
        raise InputError(f"{given} is no checkout and no folder made by `duffing init`")
    return None
