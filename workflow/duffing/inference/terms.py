"""The instrument as a fit reports it: its terms, and the baseline beside the data."""

import math
from dataclasses import replace

import numpy as np

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.likelihood import lines
from duffing.inference.likelihood.kernels.lanes import BASELINE
from duffing.inference.likelihood.search import Subtracted
from duffing.inference.likelihood.units import Estimates
from duffing.inference.result import Term
from duffing.series import Series

_ORDER = ("exposure", "lag", "baseline", "line", "mode")
_LINE_LIFETIMES = 100.0  # In the record. Fewer would give a resonance's damping to worse than 15 %.


def fitted_terms(result: Estimates, subtracted: Subtracted, baseline: Series | None) -> list[Term]:
    """In the order of their kinds. All forms of baseline make one term."""
    duration = subtracted.original.duration * subtracted.original.dt
    terms = [_named(Term(*term), duration) for term in result.terms if term[0] != "baseline"]
    terms = [term for term in terms if any(term.values.values())]  # An exposure of 0 is none.
    if baseline is not None:
        values = {
            "range": float(np.ptp(np.concatenate([p[~np.isnan(p)] for p in baseline.pieces])))
        }
        errors: dict[str, float] = {}
        for _, more_values, more_errors in (t for t in result.terms if t[0] == "baseline"):
            values, errors = values | more_values, errors | more_errors
        if (stairs := subtracted.staircase) is not None:
            spread = float(stairs.std() * subtracted.original.scale)
            values |= {"steps": float(np.count_nonzero(np.diff(stairs))), "level_rms": spread}
        terms.append(Term("baseline", values, errors))
    terms += line_terms(subtracted)
    kinds = {kind: k for k, kind in enumerate(_ORDER)}
    return sorted(
        terms, key=lambda t: (kinds.get(t.kind, len(kinds)), t.values.get("frequency", 0))
    )


def _named(term: Term, duration: float) -> Term:
    """A very narrow mode is reported as the line that it is, with its width."""
    if term.kind != "mode":
        return term
    frequency, quality = term.values["frequency"], term.values["quality_factor"]
    if math.tau * frequency / quality * duration > _LINE_LIFETIMES:
        return term
    values, errors = (
        {"frequency": given["frequency"], "amplitude": math.sqrt(2) * given["rms"]}
        for given in (term.values, term.errors)
    )
    values["width"] = frequency / quality
    errors["width"] = values["width"] * term.errors["quality_factor"] / quality
    return Term("line", values, errors)


def line_terms(subtracted: Subtracted) -> list[Term]:
    clusters = lines.clusters(subtracted.lines)
    return [Term("line", *lines.report(subtracted.original, cluster)) for cluster in clusters]


def baseline_series(series: Series, seen: Inspection, stride: int) -> Series | None:
    """What was subtracted and what the filter followed, at each sample, in the data's units.

    Straight lines bridge the samples that the trace does not have.
    """
    original, stairs = seen.subtracted.original, seen.subtracted.staircase
    followed = any(block.slow for block in seen.traced.model.blocks)
    if not followed and stairs is None:
        return None
    values = np.zeros(original.size) if stairs is None else stairs
    if followed:
        places = np.arange(original.size)
        traced = np.linspace(0, original.size - 1, seen.part.size)
        if not seen.traced.model.passband:
            traced = original.excerpt_indices(seen.part.size).astype(float)
        if traced.size == seen.part.size:
            values = values + np.interp(places, traced, seen.traced.trace[BASELINE])
    pieces, used = [], 0
    for piece in series.pieces:
        present, filled = ~np.isnan(piece), np.full(piece.size, np.nan)
        own = values[used : (used := used - (-int(present.sum()) // stride))]
        filled[present] = original.scale * np.repeat(own, stride)[: present.sum()]
        pieces.append(filled)
    return replace(series, pieces=tuple(pieces))
