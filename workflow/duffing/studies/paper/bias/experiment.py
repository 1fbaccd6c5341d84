"""A factorial experiment on the bias in a. Each of three suspects is switched on and off.

- `form`, the form of the well, which the article calls anharmonicity: the motion is the folded
  Duffing path. Otherwise it is that of the harmonic oscillator that is tangent to a well, whose
  autocorrelation function Eq. (10) holds exactly.
- `selection`: the path is cut where it leaves the window. Otherwise it is cut at the times at
  which a distant stretch of the Duffing path does so, which say nothing about it.
- `centring`: each piece is centred on its own mean. Otherwise all are on their common mean.

With all three on, this is the reading `stay_mean`; without centring, `pooled_mean`.
"""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from duffing.errors import NotApplicableError
from duffing.inference.volterra.correlation import local_correlation
from duffing.inference.volterra.curve import Window, fit_correlation
from duffing.inference.volterra.density import estimate_density
from duffing.inference.volterra.lags import Runs, pair_counts, product_sums
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats, Oscillator
from duffing.simulation.ensemble import simulate
from duffing.studies.paper.stages import Labels, applies, stay_labels
from duffing.theory.correlation import chi2

FORMAT_VERSION = 1

_FACTORS = ("form", "selection", "centring")
# Lags are summed up to this many times the first zero of the local function.
_REACH = 4
# Four standard deviations in place of the paper's three.
_WIDER = 4 / 3


def separate_bias(
    truth: Oscillator, simulation: Mapping[str, Any], reading: str, replicates: int, seed: int
) -> dict[str, Any]:
    """JSON data: for each replicate the method's `fit`, and `a` in each arm of the experiment."""
    rows, interval = simulation["trajectories"], simulation["sample_interval"]
    run = simulation["duration"] / rows, interval, simulation["dt"], rows, seed
    outcomes = []
    for index in range(replicates):
        x = simulate(truth, *run, key=("replicate", truth.A, index))
        density = estimate_density(x)
        fit = fit_correlation(local_correlation(x, interval, density, reading), density)
        arms = {}
        if truth.bistable and applies(fit):
            tangent = Oscillator(truth.a, truth.well_frequency**2, 0, truth.A)
            y = simulate(tangent, *run, key=("tangent", truth.A, index))
            lags = math.ceil(_REACH * fit.details["t0"] / interval)
            arms = measure_arms(x, y, interval, density, lags)
            theory = chi2(truth, interval * np.arange(lags))
            arms["second_order"] = _damping(Correlation(interval, "", theory, np.full(lags, 3.0)))
        known = {name: a for name, a in arms.items() if math.isfinite(a)}
        outcomes.append({"fit": fit.to_dict(), "a": known})
    return {"format_version": FORMAT_VERSION, "A": truth.A, "replicates": outcomes}


def measure_arms(x: Floats, y: Floats, dt: float, density: Density, lags: int) -> dict[str, float]:
    """The estimate of a in each arm, from the Duffing path `x` and the harmonic path `y`."""
    folded, stays = np.abs(x) - density.xi, stay_labels(x, density)
    blind = np.roll(stays, stays.size // 2)

    def within(width: float) -> Labels:
        return (np.abs(y) <= width).astype(np.int8)

    functions = {}
    for switches in product((False, True), repeat=len(_FACTORS)):
        form, selection, centring = switches
        labels = blind if not selection else stays if form else within(density.epsilon)
        name = "+".join(f for f, on in zip(_FACTORS, switches, strict=True) if on) or "none"
        functions[name] = correlate_pieces(folded if form else y, labels, centring, dt, lags)
    functions["wider"] = correlate_pieces(y, within(_WIDER * density.epsilon), False, dt, lags)
    arms = {name: _damping(function) for name, function in functions.items()}
    return arms | {"eq9": _damping(functions["+".join(_FACTORS)], linear=True)}


def correlate_pieces(
    values: Floats, labels: Labels, own_mean: bool, dt: float, lags: int
) -> Correlation:
    """The autocorrelation function over pairs within a piece. No piece spans two rows."""
    first = np.ones(labels.shape, dtype=bool)
    first[:, 1:] = labels[:, 1:] != labels[:, :-1]
    kept = labels != 0
    values, starts = values[kept], np.flatnonzero(first[kept])
    lengths = np.diff(starts, append=values.size)
    if own_mean:
        values = values - np.repeat(np.add.reduceat(values, starts) / lengths, lengths)
    runs = Runs(values - values.mean(), lengths)
    lags = min(lags, int(lengths.max()))
    pairs = pair_counts(runs, lags)
    covariance = product_sums(runs, lags) / pairs
    # The paper's error of a lag needs more than two pairs.
    return Correlation(dt, "", (covariance / covariance[0])[pairs > 2], pairs[pairs > 2])


def _damping(correlation: Correlation, linear: bool = False) -> float:
    """a from a fit of Eq. (10), or if `linear` of Eq. (9); NaN if there is none."""
    try:
        window = Window.of(correlation)
    except NotApplicableError:
        return math.nan
    if linear:
        return window.first_guess()[0] / correlation.t0
    best = window.best_fit()
    return float(best.point[0]) / correlation.t0 if best.converged else math.nan
