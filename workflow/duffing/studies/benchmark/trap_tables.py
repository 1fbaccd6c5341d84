"""Our errors on harmonic traps beside those of Pylake and Tweezepy."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from duffing.model import Floats
from duffing.studies.benchmark.accuracy import RmsRatio
from duffing.studies.benchmark.traps import CORNER, RATE, SAMPLES, SPHERES
from duffing.studies.readable import Row, named_rows, shown_as
from duffing.tables.table import Table

Fits = Mapping[str, Sequence[Mapping[str, Any]]]

_TRAPS = (
    "duffing has degree=1, and is told the exposure and, behind the photodiode, the model. Each "
    "peer is told where hum and drift lie. The samples have no anti-alias filter, which Pylake's "
    "widest ranges assume."
)
_SPHERES = (
    "The spheres have hydrodynamic memory, behind a photodiode and an anti-alias filter that is "
    "flat over Pylake's range. Both tools are told the sphere and the fluid, and duffing the "
    "filter."
)


def trap_table(ours: Mapping[str, Fits], peers: Mapping[str, Mapping[str, Fits]]) -> Table:
    """A row for each case and peer, by the recipe that served the peer best in that case."""
    columns = (
        *("trap", "peer", "recipe", "peer_rms %", "our_rms %", "our_failures"),
        *("ours_over_peer", "ratio_err", "better"),
    )
    rows: list[Any] = []
    for case, by_peer in peers.items():
        our_errors = _errors(ours[case]["degree=1"])
        given = ~np.isnan(our_errors)
        for peer, recipes in by_peer.items():
            errors = {name: _errors(fits) for name, fits in recipes.items()}
            best = min((np.nan_to_num(_rms(e), nan=math.inf), name) for name, e in errors.items())[
                1
            ]
            ratio = RmsRatio.of(our_errors[given] ** 2, errors[best][given] ** 2)
            figures = 100 * _rms(errors[best]), 100 * _rms(our_errors[given])
            rows.append(
                (
                    *(case, peer, best, *(round(figure, 2) for figure in figures)),
                    *(int((~given).sum()), round(ratio.value, 2), round(ratio.error, 2)),
                    ratio.winner("duffing", peer),
                )
            )
    table, spheres = Table(columns, rows), set(peers) <= set(SPHERES)
    wins = Counter(row["better"] for row in named_rows(table))
    conclusion = (
        f"Our error of the {'stiffness' if spheres else 'corner frequency'} is smaller than "
        f"{'Pylake' if spheres else 'the peer'}'s in {wins['duffing']} of {len(rows)} comparisons, "
        f"and larger in {len(rows) - wins['duffing'] - wins['neither'] or 'none'}."
    )
    shown: Row = {"Trap": "trap", "Peer": "peer"}
    if spheres:
        shown = {"Diameter, µm": lambda row: f"{1e6 * SPHERES[row['trap']]:g}"}
    shown |= {
        "Pylake's error, %" if spheres else "Its error, %": "peer_rms %",
        "Our error, %": "our_rms %",
        "Our failures": "our_failures",
        "Better": "better",
    }
    method = (
        f"These are RMS errors over the same {our_errors.size} series of {SAMPLES:,} samples at "
        f"{RATE:,g} Hz, with a corner at {CORNER:g} Hz. A peer has the best in hindsight of "
        "several recipes. One is better if the paired 95 % interval of the ratio excludes 1."
    )
    return shown_as(table, conclusion, shown, [method, _SPHERES if spheres else _TRAPS])


def _errors(fits: Sequence[Mapping[str, Any]]) -> Floats:
    return np.array([fit["corner"] for fit in fits], dtype=float) / CORNER - 1


def _rms(errors: Floats) -> float:
    return math.sqrt(np.mean(errors**2))
