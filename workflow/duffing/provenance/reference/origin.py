"""What made a committed copy: the records of all jobs behind it, boiled down to one."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from duffing.errors import InputError
from duffing.files import write_text
from duffing.provenance.folder import ResultsFolder
from duffing.provenance.history import Record
from duffing.provenance.layout import RESULTS
from duffing.provenance.lineage import circumstances
from duffing.provenance.reference.catalogue import Copy
from duffing.provenance.reference.fingerprint import fingerprint
from duffing.provenance.replay import PlannedJob

FORMAT_VERSION = 1

# The folder in results/reference/ that holds NAME.json for each copy.
ORIGINS = "provenance"


@dataclass(frozen=True)
class Origin:
    """docs/audit.md explains the fields."""

    target: str
    source: str
    sha256: str
    finished: str
    circumstances: dict[str, list[str]]
    overrides: dict[str, Any]
    code: dict[str, str]
    jobs: list[PlannedJob]

    def write(self, path: Path) -> None:
        """Store it as JSON."""
        data = {"format_version": FORMAT_VERSION, **asdict(self)}
        write_text(path, json.dumps(data, indent=1) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Origin":
        """Open what `write` stored."""
        try:
            data = json.loads(path.read_bytes())
            if (version := data.pop("format_version")) == FORMAT_VERSION:
                return cls(**data | {"jobs": [PlannedJob(**job) for job in data["jobs"]]})
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(f"its record is damaged: {error!r}") from error
        raise InputError(f"its record has format {version}; this release reads {FORMAT_VERSION}")


def origin_file(reference: Path, name: str) -> Path:
    """Where the origin of a copy is stored."""
    return reference / ORIGINS / f"{name}.json"


def trace(folder: ResultsFolder, copy: Copy) -> Origin:
    """The origin of a result, if the records in `folder` account for it without a gap."""
    jobs = folder.history.upstream([copy.source])
    sha256 = folder.digest(copy.source) or ""
    links = [(copy.source, sha256), *(link for job in jobs for link in job.inputs.items())]
    for name, digest in links:
        maker = folder.history.maker.get(name)
        if name.startswith(RESULTS) and not (maker and maker.outputs[name] == digest):
            raise InputError(
                f"{copy.source} was not published, as no record says what made this version of "
                f"{name}; make it again with `snakemake --cores all {copy.target} --forceall`"
            )
    last = folder.history.maker[copy.source]
    return Origin(
        target=copy.target,
        source=copy.source,
        sha256=sha256,
        finished=last.finished,
        circumstances=circumstances(jobs),
        overrides=last.overrides,
        code=_code_behind(folder, jobs),
        jobs=[PlannedJob(j.script, j.settings, list(j.inputs), list(j.outputs)) for j in jobs],
    )


def _code_behind(folder: ResultsFolder, jobs: list[Record]) -> dict[str, str]:
    """The fingerprint of each file that the jobs ran or read, and that no job made.

    A file that was edited after a job used it keeps the hash that the job saw, so that the edit
    still shows.
    """
    used = {link for job in jobs for link in (job.code | job.inputs).items()}
    used = {(name, digest) for name, digest in used if not name.startswith(RESULTS)}
    edited = {name: digest for name, digest in sorted(used) if folder.digest(name) != digest}
    return {name: edited.get(name) or fingerprint(folder.locate(name)) for name, _ in sorted(used)}
