"""The instrument's terms in words, whatever their kind."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from duffing.readout.units import FREQUENCY, NUMBER, SIGNAL, TIME, Dimension, Units

if TYPE_CHECKING:
    from duffing.inference.result import Term

MOST_OF_A_KIND = 3

_DIMENSIONS = {
    **dict.fromkeys(("frequency", "corner", "width"), FREQUENCY),
    **dict.fromkeys(("amplitude", "rms", "range", "level_rms", "flicker"), SIGNAL),
    "diffusion": Dimension(time=-1, signal=2),
}
# Values that a word says better than a number, or that go without saying.
_WORDS: dict[tuple[str, float], str] = {
    ("derivative", 1): "velocity",
    ("derivative", 2): "acceleration",
    ("share", 1): "",
}


def in_words(term: "Term", units: Units) -> str:
    """Such as `frequency 50.01 ± 0.02 Hz, amplitude 150 ± 10 mV`."""
    parts: list[str] = []
    for name, value in term.values.items():
        dimension = TIME if name.endswith("time") else _DIMENSIONS.get(name, NUMBER)
        number = units.text(value, term.errors.get(name, math.nan), dimension)
        parts.append(_WORDS.get((name, value), f"{name.replace('_', ' ')} {number}"))
    return ", ".join(filter(None, parts))


def described(term: "Term", units: Units) -> str:
    """Such as `line (frequency 50.01 ± 0.02, amplitude 0.15 ± 0.01)`."""
    return f"{term.kind} ({in_words(term, units)})"


def folded(terms: Sequence["Term"], units: Units) -> list[tuple[str, str]]:
    """Each term's kind and words. Of a long list, the strongest and a count of the rest."""
    rows = []
    for kind in dict.fromkeys(term.kind for term in terms):
        alike = [term for term in terms if term.kind == kind]
        # To count a single one would save no line.
        shown = len(alike) if len(alike) <= MOST_OF_A_KIND + 1 else MOST_OF_A_KIND
        ranks = sorted(range(len(alike)), key=lambda k: -_strength(alike[k]))
        rows += [(kind, in_words(alike[k], units)) for k in sorted(ranks[:shown])]
        if rest := [alike[k].values.get("frequency", math.nan) for k in ranks[shown:]]:
            where = "" if math.isnan(sum(rest)) else units.interval(min(rest), max(rest), FREQUENCY)
            rows.append((kind, f"and {len(rest)} weaker" + f", from {where}" * bool(where)))
    return rows


def counted(terms: Sequence["Term"]) -> str:
    """Such as `lag, 12 lines`."""
    counts = Counter(term.kind.replace("_", " ") for term in terms)
    return ", ".join(f"{n} {kind}s" if n > 1 else kind for kind, n in counts.items())


def _strength(term: "Term") -> float:
    return term.values.get("amplitude", term.values.get("rms", 0.0))
