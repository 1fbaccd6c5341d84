"""Where the wells of an untilted potential are, also if the record shows only one."""

from dataclasses import replace

import numpy as np

from duffing.inference.force import real_roots, stiffness, translated
from duffing.inference.likelihood.model import noise_level
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.parametrisation import Shape
from duffing.inference.likelihood.scoring import Optimum, maximise, refined

# In log-likelihood. Chance gives the first once in 100,000 records, and the second once in 100.
_ASYMMETRY_EVIDENCE = 10.0
_SECOND_WELL_EVIDENCE = 3.3  # Over a centred well.
# An asymmetry s implies a barrier of 9 / (32 s^2) noise levels. Beyond 50, a detector that is
# slightly nonlinear is the likelier cause, and the second well would lie 40 widths away.
_LEAST_ASYMMETRY = (9 / (32 * 50)) ** 0.5
_LONGEST_ASYMMETRY_TEST = 1_000_000  # Samples, which bound the cost of that one choice.


def without_tilt(data: Observations, general: Optimum) -> Optimum:
    """The best symmetric potential: centred on the data, or with them in one of two wells."""
    degree = general.model.degree
    if degree == 3 and not general.model.driven and len(visited_wells(general)) < 2:
        # The asymmetry of one well is a small effect, so this takes more of the record.
        general = refined(general, data.excerpt(_LONGEST_ASYMMETRY_TEST))
    wells = visited_wells(general)

    def fitted(shape: Shape, origin: float) -> Optimum:
        family = replace(general.parametrisation, shape=shape)
        point = family.point(general.theta, origin)
        # The general fit's information says where the best point of this family lies.
        near = replace(general, parametrisation=family, point=point)
        step = near.projected(general.theta - near.theta)
        small = np.abs(step).max() < 0.1
        return maximise(general.likelihood, family, point + step if small else point)

    if not wells or degree == 1:
        return fitted("centred", general.data.position_mean)
    if len(wells) > 1 or degree != 3:
        return fitted("centred", centre(general) if degree == 3 else (wells[0] + wells[-1]) / 2)
    size, error = asymmetry(general, wells[0])
    if not (0.5 * (size / error) ** 2 > _ASYMMETRY_EVIDENCE and abs(size) > _LEAST_ASYMMETRY):
        return fitted("centred", wells[0])
    if abs(centre(general) - general.data.position_mean) < general.data.position_scale / 2:
        return fitted("centred", centre(general))  # A flat bottom, where one well means little.
    # Near its resonance alone, a lopsided well is like one that softens.
    lopsided, centred = fitted("well", wells[0]), fitted("centred", wells[0])
    lead = lopsided.log_likelihood - centred.log_likelihood
    return lopsided if lead > _SECOND_WELL_EVIDENCE else centred


def centre(optimum: Optimum) -> float:
    """Where a cubic force has no quadratic term."""
    return float(-optimum.force[2] / (3 * optimum.force[3]))


def visited_wells(optimum: Optimum) -> list[float]:
    """The minima of the potential that lie within the data, from left to right."""
    force, (low, high) = optimum.force, optimum.data.extent
    return [x for x in real_roots(force) if low < x < high and stiffness(force, x) > 0]


def one_well(optimum: Optimum) -> bool:
    """Whether the record stays in one well, and reaches the top of no barrier."""
    low, high = optimum.data.extent
    inside = [x for x in real_roots(optimum.force) if low < x < high]
    return len(inside) == 1 and stiffness(optimum.force, inside[0]) > 0


def asymmetry(general: Optimum, well: float) -> tuple[float, float]:
    """The quadratic over the linear force at a typical distance from a well, and its error."""
    _, slope, curvature, cubic = translated(general.force, well)[:4]
    powers = translated(np.eye(general.model.degree + 1), well)  # Of each, its Taylor series.
    gradient = np.zeros(general.model.size)
    gradient[general.model.force] = powers[2] - 3 * cubic * powers[0] / slope  # The well moves too.
    width = np.sqrt(noise_level(general.theta) / np.abs(slope))
    unit = (general.data.position_scale if general.model.forces(general.theta) else width) / slope
    return unit * curvature, unit * np.sqrt(general.variance(gradient))
