"""From measured cases to the table of verdicts."""

from collections.abc import Mapping

from duffing.studies.paper.claims.criteria import Claim
from duffing.tables.table import Table
from duffing.tables.text import Cell

# The figure in each case of a claim, by the case's label; or, as text, why there is none.
Cases = Mapping[str, float | str]

_MOST_NAMED = 12


def claims_table(claims: Mapping[str, Claim], measured: Mapping[str, Cases]) -> Table:
    """One row a claim, with its verdict."""
    rows = [[name, *_judge(claim, measured[name])] for name, claim in claims.items()]
    display = Table(
        ["Claim", "The paper says", "Measured", "Criterion", "Verdict"],
        [row[:5] for row in rows],
        caption="A claim holds if all its cases pass, holds in part if some do, and fails if none "
        "does. Cases that cannot be measured do not count. Verdicts on the local function depend "
        "on the setting correlation.reading.",
    )
    words = ["claim", "statement", "measured", "criterion", "verdict"]
    return Table([*words, "cases", "passed", "lowest", "highest"], rows, display=display)


def tally(claim: Claim, cases: Cases) -> tuple[int, int, str]:
    """How many cases were measured, how many of those pass, and the verdict."""
    figures = [value for value in cases.values() if not isinstance(value, str)]
    passed = sum(map(claim.passes, figures))
    if not figures:
        return 0, 0, "not measurable"
    verdict = "holds" if passed == len(figures) else "holds in part" if passed else "fails"
    return len(figures), passed, verdict


def _judge(claim: Claim, cases: Cases) -> list[Cell]:
    figures = {label: value for label, value in cases.items() if not isinstance(value, str)}
    failed = [label for label, value in figures.items() if not claim.passes(value)]
    _, passed, verdict = tally(claim, cases)
    lowest, highest = min(figures.values(), default=None), max(figures.values(), default=None)
    sentences = []
    if figures:
        span = " to ".join(dict.fromkeys(f"{value:.3g}" for value in (lowest, highest)))
        sentences.append(f"{span}; {passed} of {len(figures)} pass.")
    if failed and passed:
        sentences.append(f"Not passed: {_named(failed)}.")
    if missing := {label: why for label, why in cases.items() if isinstance(why, str)}:
        if figures:
            sentences.append(f"Not measured: {_named(list(missing))}.")
        first, why = next(iter(missing.items()))
        sentences.append(f"For {first}, {why}.")
    words = [claim.statement, " ".join(sentences), claim.criterion, verdict]
    return [*words, len(figures), passed, lowest, highest]


def _named(labels: list[str]) -> str:
    more = len(labels) - _MOST_NAMED
    return ", ".join(labels[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
