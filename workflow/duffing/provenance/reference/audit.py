"""Holds the committed copies against their origins, and those against today's code and config."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from duffing.errors import InputError
from duffing.hashing import hash_file
from duffing.provenance.audit import Problem, changed_rule
from duffing.provenance.folder import ResultsFolder, holds_results, project_of
from duffing.provenance.layout import REFERENCE
from duffing.provenance.reference.catalogue import COPIES
from duffing.provenance.reference.fingerprint import fingerprint
from duffing.provenance.reference.origin import ORIGINS, Origin, origin_file
from duffing.provenance.replay import PlannedJob, Run, plan

# So many changed files or settings are named for one copy. The rest are counted.
_NAMED = 3


def find_reference(path: Path) -> Path | None:
    """The folder of committed copies that `path` is, or lies in."""
    path = path.resolve()
    for place in (path, *path.parents):
        if holds_results(place) or (place / "Snakefile").exists():
            return None
        if place.match(REFERENCE) or (place.name == "reference" and (place / ORIGINS).is_dir()):
            return place
    return None


@dataclass
class ReferenceAudit:
    """All are by the copy's path in results/reference/."""

    folder: ResultsFolder
    names: list[str]
    origins: dict[str, Origin] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def target(self, name: str) -> str | None:
        """The target that makes a copy again, if any does."""
        if name in self.origins:
            return self.origins[name].target
        return next((copy.target for copy in COPIES if copy.name == name), None)


def audit_reference(reference: Path, path: Path, project: Path | None = None) -> ReferenceAudit:
    """Check the copy `path`, or all below it. This needs none of the results that they copy."""
    names = [name for name in _names(reference) if (reference / name).is_relative_to(path)]
    if not names:
        raise InputError(f"found no committed copy at {path}; `snakemake reference` makes some")
    audit = ReferenceAudit(ResultsFolder(reference, project_of(reference.parent, project)), names)
    for name in names:
        audit.problems += _open(audit, name)
    audit.problems += _edited_code(audit)
    if audit.folder.project:
        audit.problems += _against_plans(audit)
    return audit


def _names(reference: Path) -> list[str]:
    """Of each file that is there or has an origin."""
    files = (path.relative_to(reference) for path in reference.rglob("*") if path.is_file())
    shown = (path for path in files if not any(part.startswith(".") for part in path.parts))
    return sorted(
        {
            (p.relative_to(ORIGINS).with_suffix("") if p.parts[0] == ORIGINS else p).as_posix()
            for p in shown
        }
    )


def _open(audit: ReferenceAudit, name: str) -> Iterator[Problem]:
    copy, stored = audit.folder.path / name, origin_file(audit.folder.path, name)
    if not stored.exists():
        yield Problem(name, "stale", "no record says what made it")
        return
    try:
        origin = audit.origins[name] = Origin.read(stored)
    except InputError as error:
        yield Problem(name, "unchecked", str(error))
        return
    if not copy.exists():
        yield Problem(name, "missing", "deleted since it was published")
    elif hash_file(copy) != origin.sha256:
        yield Problem(name, "altered", "the content is not what was published")


def _edited_code(audit: ReferenceAudit) -> Iterator[Problem]:
    folder = audit.folder
    files = {file for origin in audit.origins.values() for file in origin.code}
    present = {
        file: (folder.digest(file), fingerprint(folder.locate(file)))
        for file in files
        if folder.digest(file)
    }
    for name, origin in audit.origins.items():
        if edited := [f for f, digest in origin.code.items() if digest not in present.get(f, ())]:
            yield Problem(name, "stale", f"the code has changed in {_some(edited, ', ')}")


def _against_plans(audit: ReferenceAudit) -> Iterator[Problem]:
    runs = defaultdict(list)
    for name, origin in audit.origins.items():
        runs[json.dumps(origin.overrides)].append(name)
    for overrides, names in runs.items():
        run = Run([audit.origins[name].source for name in names], json.loads(overrides))
        try:
            planned = {name: job for job in plan(audit.folder, run) for name in job.outputs}
        except InputError as error:
            yield from (Problem(name, "unchecked", str(error)) for name in names)
            continue
        for name in names:
            if reasons := _changed_rules(audit.origins[name], planned):
                yield Problem(name, "stale", _some(reasons, "\n"))


def _changed_rules(origin: Origin, planned: dict[str, PlannedJob]) -> list[str]:
    # A job that is no longer planned shows in the inputs of the job that used it.
    pairs = ((job, planned[name]) for job in origin.jobs for name in job.outputs if name in planned)
    return list(dict.fromkeys(reason for job, now in pairs for reason in changed_rule(job, now)))


def _some(items: list[str], separator: str) -> str:
    rest = [f"and {len(items) - _NAMED} more"] if len(items) > _NAMED else []
    return separator.join([*items[:_NAMED], *rest])
