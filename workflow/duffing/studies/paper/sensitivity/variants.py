"""One row of Table I again, with one open choice changed at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from duffing.errors import InputError, NotApplicableError
from duffing.inference.result import Fit
from duffing.inference.volterra.correlation import READINGS, local_correlation
from duffing.inference.volterra.curve import Window, fit_correlation
from duffing.inference.volterra.density import estimate_density
from duffing.inference.volterra.least_squares import Minimum, minimise
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats
from duffing.simulation.ensemble import simulate
from duffing.simulation.storage import Trajectories
from duffing.studies.paper.stages import applies, apply_method, is_worse, stay_labels

FORMAT_VERSION = 1

Variants = Iterator[tuple[str, Fit]]


def vary_choices(stored: Trajectories, reading: str) -> dict[str, Any]:
    """JSON data: `fits` by variant, the local `functions` by reading, and `skipped_hops`.

    Fits that cannot be made are left out.
    """
    x, dt = stored.x, stored.sample_interval
    density = estimate_density(x)
    local = {name: local_correlation(x, dt, density, name) for name in READINGS}
    fits = {name: fit_correlation(local[name], density) for name in READINGS}
    fits["baseline"] = fits[reading]
    fits["folded"] = apply_method(np.abs(x), dt, reading)
    fits |= _other_simulations(stored, reading)
    if applies(fits[reading]):
        fits |= _other_fits(fits[reading], local[reading], density)
    return {
        "format_version": FORMAT_VERSION,
        "A": stored.oscillator.A,
        "skipped_hops": skipped_hops(x, density),
        "functions": {name: function.to_dict() for name, function in local.items()},
        "fits": {name: fit.to_dict() for name, fit in fits.items() if applies(fit)},
    }


def skipped_hops(x: Floats, density: Density) -> float | None:
    """The share of changes of sign that leave no sample between the windows of the two wells."""
    hops = np.diff(x > 0)
    if density.problem or not hops.any():
        return None
    inside = stay_labels(x, density) != 0
    return float((inside[:, 1:] & inside[:, :-1])[hops].mean())


def _other_simulations(stored: Trajectories, reading: str) -> Variants:
    """The streams are those of `stored`, so a variant that keeps the step keeps the path."""
    rows, samples = stored.x.shape
    duration, interval, dt = samples * stored.sample_interval, stored.sample_interval, stored.dt
    settings = {
        "shorter": (duration / 10, interval, dt),
        "finer": (duration, interval / 2, min(dt, interval / 2)),
        "coarser": (duration, 1.5 * interval, dt),
        "two_steps": (duration, interval, interval / 2),
    }
    for name, times in settings.items():
        try:
            x = simulate(stored.oscillator, *times, rows, stored.seed, key=stored.key)
        except InputError:
            # Too short for one sample, or too long a step to be stable.
            continue
        yield name, apply_method(x, times[1], reading)
        if name == "finer":
            yield "folded_finer", apply_method(np.abs(x), times[1], reading)


def _other_fits(fit: Fit, local: Correlation, density: Density) -> Variants:
    window = Window.of(local)
    best, points = window.best_fit(), window.t.size

    def up_to(last: int) -> Window:
        lags = slice(1, last + 1)
        return Window(local.t[lags] / local.t0, local.chi[lags], local.errors[lags])

    longer, shorter = up_to(points + 1), up_to(points - 1)
    weights = window.errors.min() / window.errors
    weighted = minimise(lambda point: weights * window.misfit(point), best.point)
    all_samples = replace(local, pairs=np.full(local.pairs.size, density.samples))
    ends = {
        "lag_more": (longer, minimise(longer.misfit, best.point)),
        "lag_fewer": (shorter, minimise(shorter.misfit, best.point)),
        "weighted": (window, weighted._replace(jacobian=weighted.jacobian / weights[:, None])),
        "all_samples": (Window.of(all_samples), best),
        "uncorrelated": (window, best),
    }
    if second := _second_minimum(window, best):
        ends["second_minimum"] = window, second
    for name, (lags, end) in ends.items():
        try:
            varied = at_minimum(fit, lags, end, correlated=name != "uncorrelated")
        except NotApplicableError:
            continue
        if name == "second_minimum":
            varied.details["cost_ratio"] = end.cost / best.cost
        yield name, varied


def _second_minimum(window: Window, best: Minimum) -> Minimum | None:
    """The lowest other minimum that the paper's start leads to if a and b start far off."""
    a, b = window.first_guess()
    ends = (
        minimise(window.misfit, np.array([a * of_a, b * of_b, 0, 0]))
        for of_a, of_b in product((0.5, 1, 2, 4), repeat=2)
    )
    others = [end for end in ends if end.converged and is_worse(end, best)]
    return min(others, key=lambda end: end.cost, default=None)


def at_minimum(fit: Fit, window: Window, end: Minimum, correlated: bool = True) -> Fit:
    """`fit` with a and b from `end`, and errors from `window`. It keeps t0, xi and sigma."""
    t0, xi, sigma = (fit.details[name] for name in ("t0", "xi", "sigma"))
    a, b = float(end.point[0] / t0), float(end.point[1] / t0**2)
    if not end.converged or a <= 0 or b >= 0:
        raise NotApplicableError("this variant of the fit finds no double well")
    relative = window.covariance(end)[:2, :2] / np.outer(end.point[:2], end.point[:2])
    # c is proportional to b, and A to the square root of a b.
    of_A = (relative.sum() if correlated else relative.trace()) / 4
    variances = {"a": relative[0, 0], "b": relative[1, 1], "c": relative[1, 1], "A": of_A}
    estimates = {"a": a, "b": b, "c": -b / xi**2, "A": sigma * math.sqrt(-a * b) / xi}
    errors = {name: abs(value) * math.sqrt(variances[name]) for name, value in estimates.items()}
    return replace(
        fit, estimates=estimates, standard_errors=errors, covariance=[], findings=[], details={}
    )
