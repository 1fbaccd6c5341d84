"""Holds results against their records, and the records against the present code and config."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from duffing.errors import InputError
from duffing.provenance.folder import ResultsFolder
from duffing.provenance.history import History, Record, outputs_of
from duffing.provenance.layout import MANIFEST, PROVENANCE, REFERENCE, RESULTS
from duffing.provenance.replay import PlannedJob, plan, runs_behind
from duffing.provenance.settings import changes

# What the repository itself keeps in results/, and the records, which no job lists as outputs.
_NOT_RESULTS = (f"{RESULTS}README.md", REFERENCE, PROVENANCE)


@dataclass(frozen=True)
class Problem:
    """Why a file cannot be trusted."""

    name: str
    kind: Literal["altered", "missing", "stale", "unchecked"]
    reason: str


def current_jobs(folder: ResultsFolder) -> History:
    """The jobs that a whole audit checks."""
    return History(set(folder.history.jobs) - set(folder.history.leftovers()))


def find_problems(folder: ResultsFolder, history: History) -> list[Problem]:
    """All that is wrong with what the jobs in `history` made. Time stamps play no part."""
    problems = [Problem(name, "altered", f"it {why}") for name, why in folder.unreadable.items()]
    for job in history.jobs:
        problems += _damage(folder, job)
        reasons = [*_edited_code(folder, job), *_changed_inputs(folder, job)]
        problems += [Problem(name, "stale", reason) for reason in reasons for name in job.outputs]
    if MANIFEST in history.maker:
        problems += _outdated_manifest(folder)
    if folder.project:
        problems += _against_plans(folder, history)
    return list(dict.fromkeys(problems))


def unaudited_files(folder: ResultsFolder, history: History) -> list[str]:
    """Files in the folder that none of the jobs in `history` made."""
    known = (*_NOT_RESULTS, *(f"{name}/" for name in history.maker))
    names = (folder.name_of(path) for path in folder.path.rglob("[!.]*") if path.is_file())
    return sorted(n for n in names if n not in history.maker and not n.startswith(known))


def dependents(history: History, names: list[str]) -> list[str]:
    """The files that were made from any of these, directly or not."""
    return sorted(set(outputs_of(history.downstream(names))) - set(names))


def _damage(folder: ResultsFolder, job: Record) -> Iterator[Problem]:
    for name, recorded in job.outputs.items():
        if folder.digest(name) is None:
            yield Problem(name, "missing", "deleted since it was made")
        elif folder.digest(name) != recorded:
            yield Problem(name, "altered", "the content is not what its job wrote")


def _edited_code(folder: ResultsFolder, job: Record) -> Iterator[str]:
    for name, recorded in job.code.items():
        if folder.digest(name) != recorded:
            yield f"the code in {name} has changed"


def _changed_inputs(folder: ResultsFolder, job: Record) -> Iterator[str]:
    for name, recorded in job.inputs.items():
        if maker := folder.history.maker.get(name):
            if maker.outputs[name] != recorded:
                yield f"made from another version of {name}"
        # Results that stand alone cannot be expected to come with their recordings.
        elif folder.digest(name) is None and folder.project:
            yield f"the input {name} is gone"
        elif folder.digest(name) not in (None, recorded):
            yield f"the input {name} has changed"


def _outdated_manifest(folder: ResultsFolder) -> Iterator[Problem]:
    for listed in folder.in_manifest:
        job = folder.history.maker.get(listed.name, listed)
        if (job.code, job.settings, job.outputs) != (listed.code, listed.settings, listed.outputs):
            yield Problem(MANIFEST, "stale", "it describes jobs that have since run again")


def _against_plans(folder: ResultsFolder, history: History) -> Iterator[Problem]:
    judged = set()
    for run in runs_behind(history):
        try:
            planned = plan(folder, run)
        except InputError as error:
            yield from (Problem(name, "unchecked", str(error)) for name in run.targets)
            continue
        for job in planned:
            if job.outputs[0] not in judged:
                judged.add(job.outputs[0])
                yield from _against_plan(folder, job)


def _against_plan(folder: ResultsFolder, planned: PlannedJob) -> Iterator[Problem]:
    for name in planned.outputs:
        if job := folder.history.maker.get(name):
            yield from (Problem(name, "stale", reason) for reason in changed_rule(job, planned))
        elif folder.locate(name).exists():
            yield Problem(name, "stale", "no record says what made it")
        else:
            yield Problem(name, "missing", "the present config calls for it")


def changed_rule(job: Record | PlannedJob, planned: PlannedJob) -> Iterator[str]:
    """How a job that has run differs from the one that would run today, its code apart."""
    if job.script != planned.script:
        yield f"made by {job.script}, and the rule now runs {planned.script}"
    if changed := changes(job.settings, planned.settings):
        yield f"the config has changed: {'; '.join(changed)}"
    elif list(job.inputs) != list(dict.fromkeys(planned.inputs)):
        yield "the rule now has other inputs"
