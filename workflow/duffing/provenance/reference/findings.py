"""The outcome of an audit of the committed copies as text."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterator

from duffing.provenance.findings import count_files, indented
from duffing.provenance.layout import REFERENCE
from duffing.provenance.lineage import describe_circumstances, describe_config
from duffing.provenance.reference.audit import ReferenceAudit
from duffing.provenance.reference.origin import Origin


def describe_origin(name: str, origin: Origin) -> Iterator[str]:
    """Where one copy came from."""
    scripts = Counter(job.script for job in origin.jobs)
    yield f"{REFERENCE}{name}  sha256:{origin.sha256}"
    yield f"  a copy of {origin.source}, made at {origin.finished} for the target {origin.target}"
    yield f"  by {', '.join(f'{script} ({count})' for script, count in sorted(scripts.items()))}"
    yield from ["", *describe_circumstances(origin.circumstances), ""]


def describe_audit(audit: ReferenceAudit) -> Iterator[str]:
    """Each bad copy with its target, the reasons, a count, and the command that mends them."""
    yield from _problems(audit)
    for name, origin in audit.origins.items():
        if any(origin.overrides.values()):
            yield f"Note: {REFERENCE}{name} was made with {describe_config(origin.overrides)}"
    counts = Counter(kind for kind, _ in {(each.kind, each.name) for each in audit.problems})
    found = ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
    yield f"Checked {count_files(len(audit.names))}: {found or 'all intact and up to date'}."
    targets = {audit.target(each.name) for each in audit.problems if each.kind != "unchecked"}
    if audit.folder.project and (words := sorted(filter(None, targets))):
        yield "To make them again, with any or all of these targets:"
        yield "  " + shlex.join(["snakemake", "--cores", "all", *words])


def _problems(audit: ReferenceAudit) -> Iterator[str]:
    reasons: dict[tuple[str, str], list[str]] = defaultdict(list)
    for problem in audit.problems:
        reasons[problem.kind, problem.name] += f"reason: {problem.reason}".splitlines()
    groups = defaultdict(list)
    for (kind, name), lines in sorted(reasons.items()):
        groups[kind, (*lines, f"target: {audit.target(name) or 'none makes it'}")].append(name)
    for (kind, details), names in groups.items():
        yield from (f"{kind}: {REFERENCE}{name}" for name in names)
        yield from [*indented(details), ""]
