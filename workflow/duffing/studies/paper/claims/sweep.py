"""The claims that the results behind Table I and the figures can settle."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from duffing.errors import NotApplicableError
from duffing.inference.result import Fit
from duffing.inference.volterra.curve import Window, fitted_curve
from duffing.inference.volterra.least_squares import minimise
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats, Oscillator
from duffing.studies.paper.claims.verdicts import Cases
from duffing.studies.paper.stages import is_worse
from duffing.theory.correlation import chi1, chi2
from duffing.theory.density import quadrature

# The paper names no start for a and b. These have the right sign, and size 1 in units of t0.
_ROUGH_GUESS = 1.0, -1.0


@dataclass(frozen=True, eq=False)
class Row:
    """The local function and its fit at one A, and the oscillator that was simulated."""

    truth: Oscillator
    local: Correlation
    fit: Fit


def sampling_error(oscillator: Oscillator, duration: float) -> float:
    """The size of relative sampling errors in a well: sqrt(correlation time / duration)."""
    nodes, weights = quadrature(oscillator)
    stiffness = oscillator.b + 3 * oscillator.c * float(weights @ nodes**2)
    return math.sqrt(max(2 / oscillator.a, oscillator.a / stiffness) / duration)


def measure_densities(densities: Mapping[Oscillator, Density]) -> dict[str, Cases]:
    """The cases of the claims on the density, one for each simulated oscillator."""
    return {
        name: {label(truth): _attempt(f, density, truth) for truth, density in densities.items()}
        for name, f in {"density": _density_gap, "density_fit": _density_fit_error}.items()
    }


def measure_sweep(rows: Sequence[Row], shown: Row) -> dict[str, Cases]:
    """The cases of each claim. The costly one on starts uses only the row `shown` in Fig. 4."""
    figures = {
        "short_lags": _short_lag_gap,
        "undulations": _undulation_frequency,
        "short_frequency": _fitted_frequency,
        "second_order": _second_order_gain,
        "extrapolation": _extrapolation_gap,
        "first_zero": _first_zero,
    }
    return {
        **{
            name: {label(row.truth): _attempt(f, row) for row in rows}
            for name, f in figures.items()
        },
        "start": {label(shown.truth): _attempt(_failed_starts, shown)},
    }


def measure_weak_noise(plain: Correlation, truth: Oscillator) -> Cases:
    """The largest difference between the autocorrelation function of x and chi_1."""

    def gap() -> float:
        t, chi = _between(plain, 0, plain.dt * (plain.chi.size - 1))
        return np.abs(chi - chi1(truth, t)).max()

    return {label(truth): _attempt(gap)}


def measure_context(row: Row) -> dict[str, float | str]:
    """Two figures that no claim bounds, and that help to read those that do.

    They are the mean of the function at long lags, and how many starts in alpha and beta miss the
    best minimum if a and b start from the fit of Eq. (9), as they do for Table I.
    """

    def plateau() -> float:
        # Without a swing, the function is still falling at those lags.
        _omega(row.truth)
        return _between(row.local, 6 / row.truth.a, 10 / row.truth.a)[1].mean()

    def astray() -> int:
        window = Window.of(row.local)
        return len(_starts_astray(window, *window.first_guess()))

    return {"plateau": _attempt(plateau), "astray_after_eq9": _attempt(astray)}


def _attempt(figure: Callable[..., float], *arguments: object) -> float | str:
    """The figure, or why there is none."""
    try:
        return float(figure(*arguments))
    except NotApplicableError as error:
        return str(error)


def label(truth: Oscillator) -> str:
    """The name of the case that `truth` gives."""
    return f"A = {truth.A}"


def _density_gap(density: Density, truth: Oscillator) -> float:
    nodes, weights = quadrature(truth)
    below = np.cumsum(weights) - weights / 2
    edges, counts = density.edges[1:], density.left + density.right
    exact = np.interp(edges, nodes, below) - np.interp(-edges, nodes, below)
    return np.abs(np.cumsum(counts) / counts.sum() - exact).max()


def _density_fit_error(density: Density, truth: Oscillator) -> float:
    if not truth.bistable:
        raise NotApplicableError("there is one well")
    if density.problem:
        raise NotApplicableError(density.problem)
    return max(abs(density.xi / truth.xi - 1), abs(density.sigma / truth.sigma - 1))


def _short_lag_gap(row: Row) -> float:
    t, chi = _between(row.local, 0, 1 / row.truth.a)
    return np.abs(chi - chi1(row.truth, t)).max()


def _undulation_frequency(row: Row) -> float:
    """The damped sinusoid on a straight baseline that fits best, by a search over a grid."""
    a, omega = row.truth.a, _omega(row.truth)
    t, chi = _between(row.local, 3 / a, 10 / a)
    if np.ptp(t) * omega < math.tau or t.size < 12:
        raise NotApplicableError("those lags hold less than one period, or too few points")
    every = math.ceil(t.size / 200)
    t, chi = t[::every] - t[0], chi[::every]

    def best(ratios: Floats, decays: Floats) -> tuple[float, float]:
        ratio, decay = (grid.ravel() for grid in np.meshgrid(ratios, decays))
        waves = np.exp(np.outer(1j * omega * ratio - a * decay, t))
        columns = np.broadcast_arrays(waves.real, waves.imag, t, np.ones(t.size))
        explained = ((chi @ np.linalg.qr(np.stack(columns, axis=-1))[0]) ** 2).sum(axis=-1)
        return ratio[explained.argmax()], decay[explained.argmax()]

    ratio, decay = best(np.arange(0.3, 2.5, 0.04), np.arange(0.2, 1.7, 0.2))
    ratio, _ = best(ratio + np.linspace(-0.04, 0.04, 17), decay + np.linspace(-0.2, 0.2, 9))
    # A point of the grid that lies on a bound must not miss it in its last bit.
    return round(ratio, 3)


def _fitted_frequency(row: Row) -> float:
    a, b = Window.of(row.local).first_guess()
    return math.sqrt(max(-2 * b - a * a / 4, 0)) / row.local.t0 / _omega(row.truth)


def _second_order_gain(row: Row) -> float:
    t, chi = _between(row.local, 0, 5 / row.truth.a)
    first, second = (np.linalg.norm(chi - theory(row.truth, t)) for theory in (chi1, chi2))
    return float(second / first)


def _extrapolation_gap(row: Row) -> float:
    t, chi = _between(row.local, _fitted(row).details["t0"], 2 / row.truth.a)
    return np.abs(chi - fitted_curve(row.fit, t)).max()


def _first_zero(row: Row) -> float:
    if math.isnan(row.local.t0):
        raise NotApplicableError(row.local.problem or "the function has no zero")
    return row.truth.a * row.local.t0


def _failed_starts(row: Row) -> int:
    missed = _starts_astray(Window.of(row.local), *_ROUGH_GUESS)
    if not missed:
        raise NotApplicableError("no start that we tried misses it, which leaves a 'may' open")
    return 0 if (0, 0) in missed else len(missed)


def _starts_astray(window: Window, a: float, b: float) -> list[tuple[int, ...]]:
    """The starts (alpha, beta) from which the search ends above the best minimum."""
    omega, best = math.sqrt(abs(2 * b + a * a / 4)), window.best_fit()
    ends = {
        (alpha, beta): minimise(window.misfit, np.array([a, b, alpha, beta * omega]))
        for alpha, beta in product(range(-2, 3), repeat=2)
    }
    return [start for start, end in ends.items() if is_worse(end, best)]


def _fitted(row: Row) -> Fit:
    if not row.fit.details:
        raise NotApplicableError(row.local.problem or "the fit of Eq. (10) gave no result")
    return row.fit


def _omega(truth: Oscillator) -> float:
    if truth.well_frequency <= truth.a / 2:
        raise NotApplicableError("the motion in a well is overdamped, so nothing undulates")
    return math.sqrt(truth.well_frequency**2 - truth.a**2 / 4)


def _between(correlation: Correlation, start: float, end: float) -> tuple[Floats, Floats]:
    """The lags from `start` to `end`, and the function at them."""
    if correlation.problem:
        raise NotApplicableError(correlation.problem)
    t, slack = correlation.t, 1e-6 * correlation.dt
    inside = (t >= start - slack) & (t <= end + slack)
    if t[-1] + correlation.dt < end or inside.sum() < 2:
        raise NotApplicableError(f"the lags at hand do not cover t = {start:.3g} to {end:.3g}")
    return t[inside], correlation.chi[inside]
