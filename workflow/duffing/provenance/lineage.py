"""A file's lineage as text: its job, that job's inputs, and so on back to config and seed."""

from collections.abc import Iterator
from typing import Any

from duffing.provenance.code import code_digest
from duffing.provenance.history import History, Record
from duffing.provenance.settings import describe

_SHORT = 12


def describe_lineage(history: History, name: str, states: dict[str, str]) -> Iterator[str]:
    """The lines of a tree. `states` has a word for each file that is not in order."""
    job = history.maker[name]
    yield from _branch(history, name, job.outputs[name], states, set())
    yield from ["", f"Code of {job.script}:"]
    yield from (f"  {digest[:_SHORT]}  {path}" for path, digest in job.code.items())
    yield ""
    yield from describe_circumstances(circumstances(history.upstream([name])))


def _branch(
    history: History, name: str, digest: str, states: dict[str, str], shown: set[Record]
) -> Iterator[str]:
    title = f"{name}  sha256:{digest[:_SHORT]}" + (f"  [{states[name]}]" if name in states else "")
    job = history.maker.get(name)
    if job is None or job in shown:
        yield f"{title}  ({'see above' if job else 'an input of the workflow'})"
        return
    shown.add(job)
    yield title
    yield f"  made by {job.script} (code {code_digest(job.code)}) at {job.finished}"
    if job.settings:
        yield f"  with {describe(job.settings)}"
    for source, recorded in job.inputs.items():
        yield from (f"    {line}" for line in _branch(history, source, recorded, states, shown))


def circumstances(jobs: list[Record]) -> dict[str, list[str]]:
    """The configs, commits, packages and machines that these jobs ran with."""
    found = {
        "Config": {describe_config(job.overrides) for job in jobs},
        "Commit": {_commit(job) for job in jobs},
        "Packages": {f"{name} {version}" for job in jobs for name, version in job.packages.items()},
        "Machine": {"{cpu}, {system} {architecture}".format_map(job.machine) for job in jobs},
    }
    return {label: sorted(values) for label, values in found.items()}


def describe_circumstances(found: dict[str, list[str]]) -> list[str]:
    """A line for each kind."""
    return [f"{label}: {'; '.join(values)}" for label, values in found.items()]


def describe_config(overrides: dict[str, Any]) -> str:
    """The layers of a run's config."""
    values = [f"--config {describe(overrides['values'])}"] if overrides["values"] else []
    return ", then ".join(["config/config.yaml", *overrides["files"], *values])


def _commit(job: Record) -> str:
    if not job.git or not job.git["commit"]:
        return "none, not a git checkout"
    return job.git["commit"] + (" with uncommitted changes" if job.git["dirty"] else "")
