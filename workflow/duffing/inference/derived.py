"""The oscillator that a fit describes, and the quantities that follow from it."""

import math
from collections.abc import Mapping, Sequence

from duffing.errors import InputError, NotApplicableError
from duffing.inference.limit_cycle import limit_cycle
from duffing.inference.potential import Potential
from duffing.model import Oscillator
from duffing.theory.kramers import kramers_rates


def fitted_oscillator(estimates: Mapping[str, float]) -> Oscillator:
    """The model for x - offset. A negative c, as chance gives in one well, counts as zero.

    Overdamped estimates give the oscillator with a = 1, which has the same wells and density.
    """
    suffix = "" if "a" in estimates else "_over_a"
    b, c, A, tilt = (estimates.get(name + suffix, 0.0) for name in ("b", "c", "A", "tilt"))
    try:
        return Oscillator(estimates.get("a", 1.0), b, max(c, 0.0), A, tilt)
    except InputError as error:
        raise NotApplicableError(f"the estimates describe no oscillator: {error}") from error


def beyond_cubic(estimates: Mapping[str, float]) -> bool:
    return "c5" in estimates or "c5_over_a" in estimates


def in_equilibrium(estimates: Mapping[str, float]) -> bool:
    """Whether Boltzmann's density holds: not with nonlinear damping, nor with a drive."""
    return not {"eta", "gain", "gain_over_a"} & set(estimates)


def derived_quantities(
    estimates: Mapping[str, float], span: Sequence[float] | None = None
) -> dict[str, float]:
    """What can be said of the wells. Frequency, quality and relaxation are of the deepest one.

    `frequency` is the undamped one, in cycles per unit time. `hopping_rate` counts hops in both
    directions, by Kramers' theory. Beyond the cubic, only wells within `span` count.
    """
    if not in_equilibrium(estimates):
        potential = Potential.of(estimates, span)
        cycle = limit_cycle(potential.force, potential.a or 0.0, estimates.get("eta", 0.0))
        return _of_wells(potential) | cycle
    if beyond_cubic(estimates):
        return _of_polynomial(Potential.of(estimates, span))
    try:
        oscillator = fitted_oscillator(estimates)
    except NotApplicableError:
        return {}
    wells = [estimates.get("offset", 0.0) + well for well in oscillator.wells]
    names = ["well_left", "well_right"] if oscillator.bistable else ["well"]
    quantities = dict(zip(names, wells, strict=True))
    quantities |= _time_scales(oscillator.well_frequency, estimates.get("a"))
    if oscillator.bistable:
        left, right = kramers_rates(oscillator, "turnover" if "a" in estimates else "overdamped")
        quantities["barrier_over_noise"] = oscillator.barrier / oscillator.noise_level
        quantities["hopping_rate"] = 2 * left * right / (left + right) if left + right else 0.0
    return quantities


def _of_wells(potential: Potential) -> dict[str, float]:
    if not (wells := potential.wells):
        return {}
    names = ["well_left", "well_right"] if len(wells) > 1 else ["well"]
    quantities = dict(zip(names, sorted(wells[:2]), strict=True))
    quantities |= {f"well_{k}": well for k, well in enumerate(sorted(wells[2:]), start=3)}
    return quantities | _time_scales(math.sqrt(potential.stiffness(wells[0])), potential.a)


def _of_polynomial(potential: Potential) -> dict[str, float]:
    if not 0 < potential.noise_level < math.inf:
        return {}
    quantities, wells = _of_wells(potential), potential.wells
    if len(wells) > 1:
        quantities["barrier_over_noise"] = potential.climb(wells[1], wells[0])
        quantities["hopping_rate"] = potential.hopping_rate()
    return quantities


def _time_scales(omega: float, a: float | None) -> dict[str, float]:
    if a is not None:
        return {"frequency": omega / math.tau} | ({"quality_factor": omega / a} if a > 0 else {})
    return {"relaxation_time": 1 / omega**2} if omega > 0 else {}
