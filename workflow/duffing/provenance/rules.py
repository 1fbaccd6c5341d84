"""The Snakefile's side of a job: the `params` and the shell command that every rule shares."""

import json
import os
import re
import shlex
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from duffing.hashing import hash_data
from duffing.provenance.code import code_digest, code_hashes
from duffing.provenance.contents import content_hash
from duffing.provenance.layout import PROJECT, RESULTS, project_file
from duffing.provenance.settings import describe

RUN = "{params.command.line} > {log:q} 2>&1"
_REQUEST = re.compile(r" <<< ('\{.*\}') > ")


@dataclass(frozen=True)
class Command:
    """A job's shell command. It holds this machine's paths, so the report must not print it."""

    script: str
    line: str = field(repr=False)


@dataclass(frozen=True)
class Launcher:
    """Makes the `params` of rules.

    `overrides` is what was added to the project's config. `results` is where Snakemake puts what
    the rules call results/, which a module's `prefix` changes. `scripts` are those of the rules so
    far.
    """

    python: str
    overrides: dict[str, Any]
    results: str = RESULTS
    scripts: set[str] = field(default_factory=set)
    _shipped: set[str] = field(default_factory=set)

    @property
    def prefix(self) -> str:
        """The folder that holds results/, where jobs run. Empty for the working folder."""
        return self.results.removesuffix(RESULTS) if self.results.endswith(f"/{RESULTS}") else ""

    def shipped(self, name: str | Path) -> str:
        """An input that no rule makes, by its path from the project's top folder."""
        path = project_file(str(Path(name).expanduser()))
        # Snakemake would put the prefix before a relative path.
        self._shipped.add(found := str(path) if self.prefix else os.path.relpath(path))
        return found

    def job(self, script: str, *, timed: bool = False, **settings: Any) -> dict[str, Any]:
        """The `params` of a rule that runs `main(job)` in workflow/scripts/`script`.py.

        Each setting is JSON data, or a function of the wildcards that returns some. `timed`
        marks a job whose outputs hold timings, which no rerun can give again.
        """
        self.scripts.add(script)

        # Hashed on demand, so that a run pays only for the rules that it needs.
        @cache
        def code() -> str:
            return code_digest(code_hashes(script))

        def resolve(wildcards: Any) -> dict[str, Any]:
            return {
                key: item(wildcards) if callable(item) else item for key, item in settings.items()
            }

        # Snakemake reruns a job when a function of the wildcards alone changes. It does not watch
        # one of the files or threads, so the command may differ from one machine to the next.
        # It calls them in order, so `command` can tell `contents` what the inputs are.
        outside: dict[tuple[str, ...], list[str]] = {}

        def contents(wildcards: Any) -> str:
            hashes = [content_hash(Path(path)) for path in outside[tuple(wildcards)]]
            return hash_data(hashes)[:16] if hashes else "none"

        def command(wildcards: Any, input: Any, output: Any, threads: int) -> Command:
            outside[tuple(wildcards)] = list(filter(self._is_outside, input))
            request = {
                "script": script,
                "code": code(),
                "timed": timed,
                "settings": resolve(wildcards),
                "overrides": self.overrides,
                "wildcards": dict(wildcards.items()),
                "folder": self.prefix,
                "inputs": self._by_name(input),
                "outputs": self._by_name(output),
                "threads": threads,
            }
            runner = shlex.join([self.python, str(PROJECT / "workflow" / "run_job.py")])
            return Command(script, f"{runner} <<< {shlex.quote(json.dumps(request))}")

        return {
            "command": command,
            "outside_inputs": contents,
            "code": lambda wildcards: code(),
            # The report puts this into a <script> as it is, and settings hold users' text.
            "settings": lambda wildcards: describe(resolve(wildcards)).replace("<", r"\x3c"),
        }

    def _is_outside(self, path: str) -> bool:
        return path in self._shipped or not path.startswith(self.results)

    def _by_name(self, files: Any) -> dict[str, list[str]]:
        """Snakemake's list of files as a mapping, with those that have no name under `unnamed`."""
        named = {name: [it] if isinstance(it, str) else list(it) for name, it in files.items()}
        taken = {path for paths in named.values() for path in paths}
        if unnamed := [path for path in files if path not in taken]:
            named = {"unnamed": unnamed, **named}
        return {name: list(map(self._seen_by_job, paths)) for name, paths in named.items()}

    def _seen_by_job(self, path: str) -> str:
        if path.startswith(self.prefix):
            return str(path).removeprefix(self.prefix)
        return str(Path(path).absolute())


def printed_requests(printed: str) -> list[dict[str, Any]]:
    """The jobs in what `snakemake --printshellcmds` printed."""
    return [json.loads(shlex.split(quoted)[0]) for quoted in _REQUEST.findall(printed)]
