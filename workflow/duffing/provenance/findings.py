"""The outcome of an audit as text."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from duffing.provenance.audit import Problem, dependents
from duffing.provenance.history import History


def describe_problems(history: History, problems: list[Problem]) -> Iterator[str]:
    """Files with the same problem, its reason, and what depends on them."""
    groups = defaultdict(list)
    for problem in problems:
        groups[problem.kind, problem.reason].append(problem.name)
    for (kind, reason), names in sorted(groups.items()):
        yield from (f"{kind}: {name}" for name in sorted(names))
        yield from indented(f"reason: {reason}".splitlines())
        if affected := dependents(history, names):
            yield f"  depending on {'it' if len(names) == 1 else 'them'}:"
            yield from indented(indented(affected))
        yield ""


def summarise(history: History, problems: list[Problem]) -> str:
    """One line that counts the files and the problems."""
    if not problems:
        return f"Checked {count_files(len(history.maker))}: all intact and up to date."
    counts = Counter(kind for kind, _ in {(problem.kind, problem.name) for problem in problems})
    found = ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
    affected = dependents(history, [problem.name for problem in problems])
    checked = count_files(len(history.maker))
    return f"Checked {checked}: {found}, and {len(affected)} depending on them."


def mending_command(history: History, problems: list[Problem]) -> str | None:
    """The call of Snakemake that makes the bad results again, with or without .snakemake/."""
    bad = {problem.name for problem in problems if problem.kind != "unchecked"}
    bad &= history.maker.keys()
    if not bad:
        return None
    later = history.downstream(bad)
    first = {history.maker[name] for name in bad} - set(later)
    last = [job for job in history.last_jobs() if job in first or job in later]
    overrides = max([*first, *later], key=lambda job: job.finished).overrides
    words = ["snakemake", "--cores", "all", *(job.name for job in last)]
    words += ["--forcerun", *sorted(job.name for job in first)]
    if overrides["files"]:
        words += ["--configfile", *overrides["files"]]
    if overrides["values"]:
        words += ["--config", *(f"{key}={value}" for key, value in overrides["values"].items())]
    return shlex.join(words)


def describe_rerun(outcomes: Mapping[str, str]) -> Iterator[str]:
    """The files that came out differently, and a count of the others."""
    yield from (f"different: {n}" for n in sorted(outcomes) if outcomes[n] == "different")
    counts = Counter(outcomes.values())
    close = (
        f", {counts['close']} within tolerance on this other platform" if counts["close"] else ""
    )
    yield (
        f"Made {count_files(len(outcomes))} again: {counts['identical']} identical bit for bit"
        f"{close}, {counts['different']} different."
    )


def count_files(count: int) -> str:
    """A number of files, in words."""
    return f"{count} file{'' if count == 1 else 's'}"


def indented(lines: Iterable[str]) -> Iterator[str]:
    """The lines, one step to the right."""
    return (f"  {line}" for line in lines)
