"""A fit as text for a terminal."""

import textwrap

from duffing.inference import calibration
from duffing.inference.result import Fit
from duffing.readout.rows import headline, numbers
from duffing.readout.terms import folded
from duffing.readout.units import Units

_WIDTH = 88  # Columns, which a terminal and a notebook's cell both hold.
_GLUE = "\N{NO-BREAK SPACE}"


def as_text(fit: Fit) -> str:
    """The numbers, the instrument's terms, the verdict and its findings."""
    groups, terms = numbers(fit, calibration.rows(fit)), folded(fit.instrument, Units.of(fit))
    rows = [row for group in groups for row in group]
    names = max((len(row[0]) for row in [*rows, *terms]), default=0)
    values = max((len(row.value) for row in rows), default=0)
    tables = [[f"  {n:{names}}  {v:{values}}  {note}".rstrip() for n, v, note in g] for g in groups]
    tables.append([_filled(f"  {kind:{names}}  {_glued(w)}", names + 4) for kind, w in terms])
    findings = [_filled(f"  [{f.code}] {f.message}", 4) for f in fit.findings]
    parts = [headline(fit).split(". "), *tables, [f"Verdict: {fit.verdict}", *findings]]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _filled(text: str, indent: int) -> str:
    lines = textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)
    return lines.replace(_GLUE, " ")


def _glued(words: str) -> str:
    """So that a line ends only after a comma."""
    return ", ".join(part.replace(" ", _GLUE) for part in words.split(", "))
