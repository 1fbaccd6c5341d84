"""Whether the record is sampled finely enough and for long enough, and the fit converged."""

import math

import numpy as np

from duffing.inference.diagnostics.misfit import Flaw
from duffing.inference.likelihood.closure import Bias
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.screening import FEWEST_RELAXATIONS
from duffing.inference.likelihood.units import Estimates
from duffing.inference.result import Finding
from duffing.model import Floats

# Of a bias in a or A. Surrogates of estimates that are further off no longer measure it well.
LARGEST_CORRECTION = 0.12
_WIDEST_ERROR = 0.2  # Relative. A wider one is itself uncertain, and far from symmetric.


def check_clock(optimum: Optimum, held: float) -> list[Flaw]:
    """Where the share `held` of the frames repeat, the clock may be slow by as much."""
    powers = [-parameter.time for parameter in optimum.model.oscillator.parameters]
    sizes = np.where(optimum.model.logarithmic, 1, optimum.theta)[: len(powers)]
    sizes[LOG_DAMPING] *= optimum.inertial
    return [Flaw(None, [held * sizes * powers])]


def independent_stretches(optimum: Optimum) -> float:
    """How many times over the record lasts the time in which a well forgets its state."""
    data = optimum.data
    damping = math.exp(optimum.theta[LOG_DAMPING]) if optimum.inertial else math.inf
    return data.duration / max(1 / damping, data.correlation_time, 1)


def check_convergence(optimum: Optimum) -> list[Finding]:
    if optimum.converged:
        return []
    message = (
        "The search for the most likely parameters did not settle, so the numbers are not to be "
        "used. That is usually because the model does not fit: see any other findings."
    )
    return [Finding("not_converged", message, "rejected")]


def check_interval(optimum: Optimum, closure: Bias) -> list[Finding]:
    """Aliasing, and intervals over which the force bends too much for the filter."""
    inertial = optimum.inertial
    turn = optimum.typical_rate
    if inertial and turn > 2.2:
        message = (
            f"There are only {math.tau / turn:.1f} samples in a period, so a faster oscillation "
            "could give the same data. Sample at least four times a period."
        )
        return [Finding("aliasing", message, "rejected" if turn > 3 else "doubtful")]
    if not inertial and turn > 1.2:
        message = (
            f"One interval spans {turn:.1f} relaxation times of a well, so the motion inside a "
            "well is hardly seen, and could hide an oscillation. Sample faster."
        )
        return [Finding("aliasing", message, "rejected" if turn > 3 else "doubtful")]
    bias = float(np.abs(closure.shift[[LOG_DAMPING, LOG_AMPLITUDE]]).max())
    if bias > LARGEST_CORRECTION and bias > 3 * optimum.error(LOG_DAMPING):
        message = (
            "The position is so uncertain from one sample to the next that the filter's "
            f"approximation biases a or A by {bias:.0%}, too much to be taken out safely. "
            "Sample faster, or with less noise."
        )
        return [Finding("coarse_sampling", message)]
    return []


def check_length(optimum: Optimum, result: Estimates, covariance: Floats) -> list[Finding]:
    stretches = independent_stretches(optimum)
    suffix = "" if optimum.inertial else "_over_a"
    driven = optimum.data.drive is not None
    if stretches < FEWEST_RELAXATIONS and not driven:
        message = (
            f"The record spans only {stretches:.2g} relaxation times, too few for the errors to "
            "be trusted. Record for at least 100. A steady oscillation has this effect too, and "
            "is not driven by noise."
        )
        return [Finding("too_short", message, "rejected" if stretches < 5 else "doubtful")]
    # With a drive, A may be nothing. With eta, the friction that counts is the mean one.
    gauges = {
        "the stiffness"
        if optimum.inertial
        else "the rate of relaxation": optimum.evaluation.force_gauge
    }
    axes = np.eye(optimum.model.size)
    gauges |= {"the friction": axes[LOG_DAMPING]} | ({} if driven else {"A": axes[LOG_AMPLITUDE]})
    variances = {
        name: float(g @ optimum.jacobian @ covariance @ optimum.jacobian.T @ g)
        for name, g in gauges.items()
    }
    if (
        optimum.model.degree == 3
        and optimum.parametrisation.shape == "centred"
        and abs(result.values[f"c{suffix}"]) < 3.5 * result.errors[f"c{suffix}"]
    ):
        # Then the user takes b for the stiffness, though the mean one is better known.
        variances[f"b{suffix.replace('_over_', '/')}, unless you state --degree 1,"] = (
            result.errors[f"b{suffix}"] / result.values[f"b{suffix}"]
        ) ** 2
    name = max(variances, key=lambda name: np.nan_to_num(variances[name], nan=math.inf))
    if (share := np.sqrt(variances[name])) < _WIDEST_ERROR:
        return []
    message = (
        f"The data fix {name} only to {share:.0%}, and so wide an error is itself uncertain. "
        "Record for longer, faster or with less noise."
    )
    return [Finding("imprecise", message, "doubtful" if share < 1 else "rejected")]
