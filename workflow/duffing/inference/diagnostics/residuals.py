"""Whether the prediction errors are normal, and whether the model holds alike at every x."""

import math

import numpy as np
from scipy.special import chdtrc, ndtr

from duffing.inference.diagnostics.inspection import LONGEST_TRACE, Inspection
from duffing.inference.diagnostics.misfit import Flaw, Misfit, score_test, variation
from duffing.inference.likelihood.blocks.mode import LOWEST_QUALITY
from duffing.inference.likelihood.blocks.oscillator import NonlinearDamping
from duffing.inference.likelihood.colour import SIGNIFICANCE
from duffing.inference.likelihood.evaluation import Evaluation
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.linear import Linear
from duffing.inference.likelihood.model import CONSTANT_FORCE, LOG_AMPLITUDE, LOG_DAMPING
from duffing.inference.likelihood.observations import SPREAD_SAMPLES, spread_indices
from duffing.inference.likelihood.rivals import weighted
from duffing.inference.likelihood.scoring import Optimum, invert
from duffing.inference.result import Finding

_OUTLYING = 7.0  # Standard deviations, which chance gives once in 4e11 samples.
# Standard deviations of the test for nonlinear damping. Damping that moves a by four
# errors shows about four, so a higher bar would miss it; chance gives this in 0.6 % of records.
_DAMPING_EVIDENCE = 2.5


def check_normality(seen: Inspection) -> list[Flaw]:
    errors = seen.traced.innovations
    errors = errors[~np.isnan(errors)]
    errors = (errors - errors.mean()) / errors.std()
    squares, breakdowns = errors**2, seen.traced.breakdowns
    wild = squares > _OUTLYING**2
    share = (squares[wild].sum() + 2 * lanes.BREAKDOWN_COST * breakdowns) / squares.size
    if share > 0.01:
        message = (
            f"Samples more than {_OUTLYING:g} standard deviations from their prediction, "
            f"{int(wild.sum()) + breakdowns} in all, may raise A by {share / 2:.0%} and bend the "
            "force. If they are spikes or jumps of the detector, mark them as missing."
        )
        return [Flaw(Finding("outliers", message, "rejected" if share > 0.3 else "doubtful"))]

    skewness, kurtosis = squares @ errors / errors.size, squares @ squares / errors.size - 3
    # Jarque and Bera's statistic, halved: in short records its tail is far longer than chi^2's.
    statistic = squares.size * (skewness**2 / 6 + kurtosis**2 / 24) / 2
    # Light tails, as from a coarse digitiser, never harm the estimates.
    size = max(kurtosis, min(-kurtosis, 0.9), 2 * abs(skewness))
    message = (
        f"The prediction errors are not normal (skewness {skewness:.2f}, excess kurtosis "
        f"{kurtosis:.2f}), which makes A less certain. Its error allows for that. Look for kicks, "
        "bursts or clipping."
    )
    return Misfit(size, chdtrc(2, statistic)).judged("non_normal", message, (0.3, 1.5, 10))


def check_friction(seen: Inspection) -> list[Flaw]:
    """The score test for eta. It takes the whole record, as the error of a does."""
    optimum, traced = seen.optimum, seen.traced
    if not optimum.inertial or lanes.FRICTION_CURVATURE in optimum.model.forces(optimum.theta):
        return []
    model = traced.model.plus(block := NonlinearDamping({"slope": 0.0}))
    theta, eta = model.adopt(traced.model, traced.theta), model.places[block].start
    found = Filter(seen.whole).evaluate(model, theta)
    along = invert(found.information)[eta]  # How theta moves with eta, if all is fitted again.
    scores = found.scores @ along
    if not scores.any():
        return []
    # The filter's closure fakes some eta, but less than dropping the third cumulants would.
    part = seen.whole.excerpt(SPREAD_SAMPLES)
    skewed, normal = (Filter(part, s).evaluate(model, theta).score @ along for s in (True, False))
    faked = abs(normal - skewed) * seen.whole.size / part.size
    estimate = math.copysign(max(abs(scores.sum()) - faked, 0.0), scores.sum())
    deviations = estimate / math.sqrt(max(scores @ scores, along[eta]))
    share = estimate * seen.whole.position_scale**2 / math.exp(theta[LOG_DAMPING])
    size, shift = abs(share), along[: model.force.stop] * estimate / along[eta]
    shift[LOG_DAMPING] -= share
    message = (
        f"The friction {'grows' if deviations > 0 else 'falls'} with the amplitude, so a is an "
        f"average, and differs by about {size:.0%} from its value at x = 0. Fit again with "
        "--nonlinear-damping, which also covers a self-driven oscillator such as Van der Pol's."
    )
    # Friction that falls with the amplitude is rare, so it needs more evidence.
    p_value = min(2 * ndtr(-deviations), 30 * ndtr(deviations))
    likely = p_value < SIGNIFICANCE or Linear.of(optimum).quality > 2 * LOWEST_QUALITY
    misfit = Misfit(size, 0.0 if deviations > _DAMPING_EVIDENCE else p_value)
    limits = (0.0, 0.05 if likely else math.inf, math.inf)
    return misfit.judged("nonlinear_damping", message, limits, [shift])


def check_linearity(seen: Inspection) -> list[Flaw]:
    """A detector that compresses makes the noise look weaker far out, and shrinks x there.

    With y = x - e x^3 in units of the spread, A looks lower by 3 e x^2. The force per unit of y
    changes by up to as much, but not the time scales that give a harmonic one.
    """
    if not _noise_shows(seen.optimum):
        return []
    x = np.nan_to_num(seen.traced.predicted - seen.data.position_mean) / seen.data.position_scale
    deviations, size, _ = score_test(seen, seen.traced.scores[:, LOG_AMPLITUDE] * x * x)
    force = seen.optimum.model.force
    shift, bend = np.zeros((2, force.stop))
    shift[LOG_AMPLITUDE] = size
    if seen.optimum.model.degree > 1:
        shift[force] = size * seen.optimum.force
        slope = seen.optimum.typical_rate**seen.optimum.model.oscillator.order
        bend[force][3] = size * slope / seen.data.position_scale**2
    message = (
        f"The noise looks {'weaker' if deviations < 0 else 'stronger'} far from the middle, as "
        f"behind a detector that is not linear. A may be off by {size:.1%}, and a nonlinear force "
        "by as much. Keep the motion within the detector's linear range, or correct the samples."
    )
    misfit = Misfit(size, 2 * ndtr(-abs(deviations)))
    faint = [Flaw(None, [weighted(deviations**2 / 2, 10) * shift])]
    return (
        misfit.judged("nonlinear_detector", message, (0.0, 0.08, math.inf), [shift, bend]) or faint
    )


def depends_on_position(optimum: Optimum) -> bool:
    """Whether the noise or the friction does so grossly, which no linear instrument explains."""
    if not isinstance(optimum.likelihood, Filter):
        return False
    traced = Filter(optimum.data.excerpt(LONGEST_TRACE), traced=True)
    flaws = check_across_positions(
        optimum, traced.evaluate(optimum.model, optimum.evaluation.theta)
    )
    findings = (flaw.finding for flaw in flaws if flaw.finding)
    return any(f.verdict == "rejected" and f.code.startswith("state_dependent") for f in findings)


def check_across_positions(optimum: Optimum, traced: Evaluation) -> list[Flaw]:
    """Score tests of A, a and the force, between ranges of the predicted position."""
    if not traced.information.any():
        return []
    predicted = ~np.isnan(traced.predicted)
    positions = traced.predicted[predicted]
    ranges = int(np.clip(positions.size // 60, 2, 12))
    sample = np.sort(positions[spread_indices(positions.size, 5_000)])
    groups = np.searchsorted(sample[np.arange(1, ranges) * sample.size // ranges], positions)

    def across(index: int, unit: float = 1.0) -> Misfit:
        information = traced.information[index, index] * unit**2
        return variation(traced.scores[predicted, index] * unit, groups, information)

    # An average over positions lies within about half the variation of the value at any one.
    halves = np.eye(traced.score.size) / 2
    noise = across(LOG_AMPLITUDE, _noise_shows(optimum))
    flaws = noise.judged(
        "state_dependent_noise",
        f"The strength of the noise varies with position, by about {noise.size:.0%}, so A is an "
        "average. Check that the detector is linear; a transform of x, such as its logarithm "
        "(--log), may even the noise out.",
        (0.03, 0.08, 0.25),
        [noise.size * halves[LOG_AMPLITUDE]],
    )
    force = across(CONSTANT_FORCE, traced.typical_force)
    flaws += force.judged(
        "force_misfit",
        f"The restoring force departs from the fitted one by about {force.size:.0%} of its "
        "typical size, which b and c may share. Look in the density for unequal or further wells "
        "(--tilt, --degree).",
        (0.03, 0.1, 0.35),
        [force.size * np.pad(optimum.force / 2, (CONSTANT_FORCE, 0))],
    )
    if optimum.inertial:
        friction = across(LOG_DAMPING)
        flaws += friction.judged(
            "state_dependent_friction",
            f"The friction varies with position, by about {friction.size:.0%}, so a is an average.",
            (0.1, 0.2, 0.6),
            [friction.size * halves[LOG_DAMPING]],
        )
    return flaws


def _noise_shows(optimum: Optimum) -> bool:
    """Beside a drive, the random force may be nothing."""
    return not optimum.model.driven or optimum.error(LOG_AMPLITUDE) < 0.1
