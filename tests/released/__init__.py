"""What the releases promised: programs written against them run, and what they stored opens."""

import json
from pathlib import Path

STORED = Path(__file__).with_name("stored")
# The folder of each release's files, by its commit.
RELEASES = {"708d78d": STORED, "7808417": STORED / "7808417"}


def stored_json(name):
    return json.loads((STORED / name).read_text())


def lost(old, new, place=""):
    """The places where `new` lacks a key of `old`. It may have more."""
    if isinstance(old, dict):
        return [
            found
            for key, item in old.items()
            for found in (lost(item, new[key], f"{place}/{key}") if key in new else [(place, key)])
        ]
    if isinstance(old, list) and old and new:
        return lost(old[0], new[0], f"{place}/0")
    return []
