"""Each result of which a copy is committed, and the target that makes and publishes it."""

from dataclasses import dataclass
from pathlib import PurePosixPath

from duffing.provenance.layout import RESULTS


@dataclass(frozen=True)
class Copy:
    """`name` is its path in results/reference/, and `source` the result that it copies."""

    name: str
    source: str
    target: str


def _together(target: str, *results: str) -> list[Copy]:
    return [Copy(PurePosixPath(path).name, RESULTS + path, target) for path in results]


def _one_by_one(folder: str, *names: str) -> list[Copy]:
    target = f"reference_{folder}_"
    return [
        Copy(f"{folder}/{name}", f"{RESULTS}{folder}/{name}", target + PurePosixPath(name).stem)
        for name in names
    ]


COPIES = [
    *_together(
        "reference",
        "tables/table1.csv",
        "tables/table1.md",
        "tables/table1_comparison.md",
        "tables/claims.md",
        *(f"figures/fig{number}.png" for number in range(1, 5)),
    ),
    *_together("reference_article", "article.pdf", "tables/bias.csv"),
    *_one_by_one(
        "validation",
        "cells.md",
        "studies.md",
        "impostors.md",
        "table1_both.md",
        "instrument.md",
        "damaged.md",
        "scan.md",
        "misses.md",
        "traps.md",
        "degrees.md",
        "dynamics.md",
    ),
    *_one_by_one(
        "benchmarks",
        "goals.md",
        "steps.md",
        "moments.md",
        "inference.md",
        "workflow.md",
        "files.md",
        "trap_peers.md",
        "trap_speed.md",
        "term_costs.md",
        "sphere_peers.md",
        "release_speed.md",
        "recording_costs.md",
    ),
    *_one_by_one(
        "manual",
        "example.png",
        "lopsided.png",
        "tilted.png",
        "bead.png",
        "beam.png",
        "soft.png",
        "damping.png",
        "shaken.png",
    ),
]


def copies_by_target() -> dict[str, list[Copy]]:
    """What each target publishes. Each folder also has a target for all that is in it."""
    targets: dict[str, list[Copy]] = {}
    for copy in COPIES:
        targets.setdefault(copy.target, []).append(copy)
        if folder := copy.name.rpartition("/")[0]:
            targets.setdefault(f"reference_{folder}", []).append(copy)
    return targets
