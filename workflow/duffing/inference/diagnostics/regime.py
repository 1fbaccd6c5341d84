"""What kind of oscillator was found, where that limits what the estimates mean."""

import math

from duffing.inference.likelihood.model import LOG_DAMPING
from duffing.inference.likelihood.parametrisation import ORIGIN
from duffing.inference.likelihood.rivals import unstated_smoothing
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.units import Estimates
from duffing.inference.likelihood.wells import asymmetry, visited_wells
from duffing.inference.result import Finding

# Beyond this error, a second well behind a barrier of 100 noise levels would often go unseen.
_WIDEST_ASYMMETRY = 0.02


def check_dynamics(optimum: Optimum, result: Estimates) -> list[Finding]:
    findings, damping = [], math.exp(optimum.theta[LOG_DAMPING])
    if optimum.inertial and optimum.typical_rate < 0.3 * damping:
        message = (
            f"The motion is heavily damped, and a rests on smoothness over times near "
            f"{optimum.data.dt / damping:.3g}. A detector that responds as slowly looks the same. "
            "If yours does, trust only the ratios b/a, c/a and A/a."
        )
        findings.append(Finding("heavy_damping", message, "ok"))
    if not optimum.inertial:
        message = (
            "The fit is of the first-order model, without inertia, which determines only b/a, c/a "
            "and A/a. To find a itself, sample faster than 1/a, with little noise."
        )
        findings.append(Finding("overdamped", message, "ok"))
    if unstated_smoothing(optimum.model, optimum.theta):
        message = (
            "Neighbouring samples are smoother than the motion allows, as from an exposure, a fast "
            "lag or a trace of inertia. The fit and its errors allow for that, but the measurement "
            "noise cannot be told. State the exposure with --exposure for narrower errors."
        )
        findings.append(Finding("smoothed", message, "ok"))
    if optimum.model.forces(optimum.theta):
        message = (
            "With a drive or nonlinear damping the oscillator is not in equilibrium, so it has no "
            "noise level to measure a barrier by, no hopping rate, and no density to check."
        )
        findings.append(Finding("not_in_equilibrium", message, "ok"))
    return findings


def check_potential(optimum: Optimum, result: Estimates) -> list[Finding]:
    suffix, degree = "" if optimum.inertial else "_over_a", optimum.model.degree
    shape, b = optimum.parametrisation.shape, result.values[f"b{suffix}"]
    if degree != 3:
        return _check_degree(optimum, result, suffix) if visited_wells(optimum) else [_UNCONFINED]
    c, error = result.values[f"c{suffix}"], result.errors[f"c{suffix}"]
    if c <= 0 and b <= 0 and shape != "general":
        return [_UNCONFINED]
    if c < -3.5 * error:
        message = (
            "c is negative: the spring softens, and the model holds only as far out as the data "
            "reach. Check that the detector is linear."
        )
        return [Finding("softening", message)]
    if shape == "general" and not c > 5 * error:
        message = (
            "With so weak a cubic term, the tilt cannot be told from the offset, and b depends on "
            "both. The wells' positions and the frequency still hold. Fit without the tilt."
        )
        return [Finding("tilt_undetermined", message)]
    if shape == "well":
        return _check_unseen_well(optimum, result)
    if shape == "general" or b < 0:
        return []
    return _check_one_well(optimum, harmonic=not c > 3.5 * error)


_UNCONFINED = Finding(
    "unconfined",
    "The fitted force does not hold x in any well. Remove any trend and fit again.",
    "rejected",
)


def _check_degree(optimum: Optimum, result: Estimates, suffix: str) -> list[Finding]:
    degree = optimum.model.degree
    name = f"c{degree}{suffix}"
    if degree == 1 or abs(result.values[name]) > 2 * result.errors[name]:
        return []
    message = (
        f"c{degree} cannot be told from zero. With --degree {degree - 2} the other coefficients "
        "have narrower errors."
    )
    return [Finding("lower_degree", message, "ok")]


def _check_one_well(optimum: Optimum, harmonic: bool) -> list[Finding]:
    """A deep well of a double one looks like a single well too."""
    findings = []
    if harmonic:
        message = (
            "c cannot be told from zero: over the range that it explored, the system is a harmonic "
            "oscillator. If you know it to be one, --degree 1 gives narrower errors."
        )
        findings.append(Finding("linear", message, "ok"))
    size, error = asymmetry(optimum.as_general, optimum.point[ORIGIN])
    if (harmonic and error > _WIDEST_ASYMMETRY) or abs(size) > 2.5 * error:
        message = (
            f"The well's asymmetry, {abs(size):.1%} ± {error:.1%}, neither shows nor excludes a "
            "second well beyond the data. If there is one, b is minus half of this one, and the "
            "offset lies between the two. The well's position and time scales hold either way."
        )
        findings.append(Finding("second_well_uncertain", message, "ok"))
    return findings


def _check_unseen_well(optimum: Optimum, result: Estimates) -> list[Finding]:
    data = optimum.data
    low, high = data.extent
    if low < (result.values["offset"] - data.centre) / data.scale < high:
        return []
    message = (
        "The record stays in one well. The other well, the offset and the barrier are inferred "
        "from this well's asymmetry, so they rest on the potential being a symmetric quartic."
    )
    return [Finding("one_well_seen", message, "ok")]
