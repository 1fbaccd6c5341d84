"""Describes the interface as data. `stored/README.md` says how that of each release was kept."""

import inspect
import json
import re
import sys
from importlib import import_module
from pathlib import Path

import yaml

from duffing.cli import build_parser

SCHEMA = "workflow/schemas/config.schema.yaml"


def arguments(item):
    """The name, kind and default of each argument. A default that is no plain value is `...`."""

    def default(value):
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, str | float | int | tuple | None) else "..."

    if not callable(item) or (inspect.isclass(item) and issubclass(item, Exception)):
        return []
    parameters = inspect.signature(item).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in parameters]


def flags():
    """The flags of each subcommand. One that takes only certain words is listed with each."""
    commands = build_parser()._subparsers._group_actions[0].choices
    return {
        name: sorted(
            f"{flag} {word}".strip()
            for flag, action in parser._option_string_actions.items()
            for word in ["", *(action.choices or ())]
        )
        for name, parser in commands.items()
    }


def config_keys(project):
    """Each key that the config may have, with dots between its levels."""

    def keys(schema):
        if not isinstance(schema, dict):
            return []
        parts = {**schema.get("properties", {}), "*": schema.get("additionalProperties")}
        below = [f"{name}.{key}" for name, part in parts.items() for key in keys(part)]
        return [*schema.get("properties", {}), *below]

    return sorted(keys(yaml.safe_load((project / SCHEMA).read_text())))


def finding_codes(project):
    """The codes that the manual's tables of findings explain."""
    pages = "\n".join(page.read_text() for page in project.glob("docs/*.md"))
    tables = "".join(re.findall(r"^\| Code \|.*\n(?:\|.*\n)*", pages, re.M))
    return sorted(set(re.findall(r"^\| `(\w+)` \|", tables, re.M)))


def _public_names(project):
    listed = re.findall(r"^- \[`(\S+)`\]\S+: (.*)", (project / "docs/api.md").read_text(), re.M)
    names = {}
    for module, line in listed:
        for name in re.findall(r"`(\w+)`", line):
            item = names[f"{module}:{name}"] = getattr(import_module(module), name)
            if inspect.isclass(item):
                fields = getattr(item, "__dataclass_fields__", getattr(item, "_fields", ()))
                members = (key for key in vars(item) if key[0] != "_" and key not in fields)
                names |= {f"{module}:{name}.{key}": getattr(item, key) for key in members}
    return names


def _describe(project):
    return {
        "names": {name: arguments(item) for name, item in sorted(_public_names(project).items())},
        "flags": flags(),
        "config_keys": config_keys(project),
        "finding_codes": finding_codes(project),
    }


if __name__ == "__main__":
    text = json.dumps(_describe(Path.cwd()))
    sys.stdout.write(re.sub(r'(?<=[{,]) ?(?="[^"]+": )', "\n", text) + "\n")
