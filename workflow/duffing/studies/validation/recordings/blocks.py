"""Fit a block of series in every cell of a study, and gather blocks into scores."""

from collections.abc import Iterable, Sequence
from typing import Any

from duffing.studies.validation.outcomes import Outcome, outcome, with_stiffness
from duffing.studies.validation.recordings.catalogue import CELLS, series
from duffing.studies.validation.scores import Scores

FORMAT_VERSION = 1


def run_block(
    study: str, indices: Sequence[int], seed: int, cells: Iterable[str] | None = None
) -> dict[str, Any]:
    """The outcomes of these series in each cell, or in the named ones, as JSON data."""
    outcomes = {
        cell: [_fitted(study, cell, index, seed) for index in indices]
        for cell in cells or CELLS[study]
    }
    return {"format_version": FORMAT_VERSION, "study": study, "outcomes": outcomes}


def gather(blocks: Iterable[dict[str, Any]]) -> list[Scores]:
    """The scores of each cell, over all its blocks."""
    cells: dict[tuple[str, str], list[Outcome]] = {}
    for block in blocks:
        for name, outcomes in block["outcomes"].items():
            cells.setdefault((block["study"], name), []).extend(outcomes)
    return [
        Scores({"study": study, "name": name}, "likelihood", outcomes[0]["truth"], outcomes)
        for (study, name), outcomes in cells.items()
    ]


def _fitted(study: str, cell: str, index: int, seed: int) -> Outcome:
    x, case = series(study, cell, index, seed)
    try:
        found = outcome(x, case.truth, **case.told)
    except Exception as error:
        error.add_note(f"in the fit of series({study!r}, {cell!r}, {index}, seed={seed})")
        raise
    return {"index": index, "samples": x.size, "truth": with_stiffness(case.truth), **found}
