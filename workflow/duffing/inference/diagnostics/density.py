"""Whether the positions are distributed as the fitted model says that they should be."""

import math

import numpy as np
from scipy.special import chdtrc

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.diagnostics.misfit import Flaw, Misfit
from duffing.inference.diagnostics.sampling import independent_stretches
from duffing.inference.likelihood.model import NOISE, noise_level
from duffing.inference.likelihood.scoring import Optimum, invert
from duffing.inference.likelihood.uncertainty import sandwich
from duffing.inference.likelihood.wells import one_well
from duffing.inference.smoothing import blurred
from duffing.model import Floats


def check_density(seen: Inspection) -> list[Flaw]:
    """Kolmogorov's distance. The wells' shares are left free, as few hops leave them to chance."""
    optimum = seen.optimum
    if optimum.model.forces(optimum.theta):  # Boltzmann's density does not hold then.
        return []
    sample = np.sort(optimum.data.spread_sample)
    low, high = optimum.data.extent
    grid = np.linspace(low - 0.25 * (high - low), high + 0.25 * (high - low), 2001)
    wells = _well_densities(optimum, grid)
    density = wells[0]
    if len(wells) == 2:
        left, right = (well @ grid for well in wells)
        share = np.clip((sample.mean() - left) / (right - left), 0, 1)
        density = (1 - share) * wells[0] + share * wells[1]
    elif len(wells) > 2:
        borders = grid[np.argmax(np.cumsum(wells[1:], axis=1) > 1e-3, axis=1)]
        shares = np.diff(np.searchsorted(sample, borders), prepend=0, append=sample.size)
        density = shares / sample.size @ np.array(wells)
    # Mid-ranks, so that the ties of a coarse digitiser count as no misfit.
    probes = sample[:: sample.size // 500 + 1]
    ranks = (np.searchsorted(sample, probes) + np.searchsorted(sample, probes, "right")) / 2
    expected = np.interp(probes, grid, np.cumsum(density) - density / 2)
    distance = float(np.abs(ranks / sample.size - expected).max())
    independent = min(independent_stretches(optimum) / 2, sample.size)
    message = (
        f"The positions are not distributed as the model predicts: {distance:.0%} of them are on "
        "the wrong side of some level. Compare the densities on the sheet; the potential may not "
        "have this degree, or the system not be in equilibrium. Then b, c and A describe no well."
    )
    misfit = Misfit(distance, 2 * math.exp(-2 * independent * distance**2))
    return misfit.judged("density_misfit", message, (0.015, 0.04, 0.12))


def check_tilt(optimum: Optimum) -> list[Flaw]:
    """The score test for a constant force, in a fit that has none."""
    if optimum.parametrisation.shape == "general" or optimum.model.degree == 1:
        return []
    free, force = optimum.as_general, optimum.model.force
    # The combinations of the force's coordinates that the symmetric model holds fixed.
    moves = np.linalg.lstsq(free.jacobian[force, force], optimum.jacobian[force, force])[0]
    count = optimum.model.degree // 2
    held = np.zeros((free.point.size, count))
    held[force] = np.linalg.svd(moves)[0][:, -count:]
    score = free.jacobian.T @ optimum.evaluation.score
    # Less what the symmetric model would gain too, but for the bound on R.
    own = optimum.inverse_information @ optimum.jacobian.T @ optimum.evaluation.score
    score -= free.jacobian.T @ optimum.evaluation.information @ optimum.jacobian @ own
    step = free.inverse_information @ score
    size = math.sqrt(abs(score @ step) / optimum.evaluation.force_information)
    statistic = step @ held @ invert(held.T @ sandwich(free) @ held) @ held.T @ step
    message = (
        f"The potential is lopsided: a constant force would change the restoring force by about "
        f"{size:.0%}. Fit again with tilt=True (--tilt), which allows unequal wells."
    )
    # A lone well's skew changes its stiffness only in second order.
    harmless = 0.15 if optimum.parametrisation.shape == "centred" and one_well(optimum) else 0.03
    misfit = Misfit(size, chdtrc(count, statistic))
    return misfit.judged("tilt", message, (0.01, harmless, math.inf))


def _well_densities(optimum: Optimum, grid: Floats) -> list[Floats]:
    """The measured position's probabilities on the grid, for each side of the barrier."""
    theta = optimum.theta
    noise = math.sqrt(max(theta[NOISE], 0)) if optimum.data.positions is None else 0.0
    energy = np.polynomial.Polynomial(optimum.force).integ()(grid) / noise_level(theta)
    peaks = np.flatnonzero((energy[1:-1] > energy[:-2]) & (energy[1:-1] >= energy[2:])) + 1
    basins = np.split(np.arange(grid.size), peaks)
    if len(basins) > 1 and (
        optimum.force[-1] < 0 or optimum.model.degree > 3
    ):  # Beyond a softening spring's rim there is no well.
        basins = [
            basin for basin in basins if 0 < energy[basin].argmin() < basin.size - 1
        ] or basins
    densities = []
    for basin in basins:
        density = np.zeros(grid.size)
        density[basin] = np.exp(energy[basin].min() - energy[basin])
        density = blurred(density, noise / (grid[1] - grid[0]))
        densities.append(density / density.sum())
    return densities
