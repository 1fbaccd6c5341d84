"""From an optimum to named estimates, in the data's units, with errors by the delta method."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from duffing.inference.force import real_roots, translated
from duffing.inference.likelihood.blocks.block import Block
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, NOISE, Model
from duffing.inference.likelihood.parametrisation import ORIGIN
from duffing.inference.likelihood.scoring import Optimum
from duffing.model import Floats

Values = dict[str, float]


@dataclass(frozen=True)
class Estimates:
    """`shares` has each part's share of the variance of each estimate, and `terms` the kind, the
    values and the errors of each block that has a kind."""

    values: Values
    errors: Values
    covariance: list[list[float]]
    shares: dict[str, Values]
    derived: Values
    derived_errors: Values
    terms: list[tuple[str, Values, Values]]


def names(model: Model, tilt: bool) -> list[str]:
    """The keys of a fit's estimates, in order."""
    powers = [n for n in range(1, model.degree + 1) if n % 2 or (tilt and n > 2)]
    suffix, forces = "" if model.inertial else "_over_a", model.forces(np.zeros(model.size))
    return [
        *["a"] * model.inertial,
        *(coefficient(n) + suffix for n in powers),
        *("A" + suffix, "offset", "noise"),
        *["tilt" + suffix] * tilt,
        *["eta"] * (lanes.FRICTION_CURVATURE in forces),
        *["gain" + suffix] * (lanes.GAIN in forces),
    ]


def coefficient(power: int) -> str:
    return {1: "b", 3: "c"}.get(power, f"c{power}")


def estimates(
    optimum: Optimum, parts: Mapping[str, Floats], derive: Callable[[Values], Values]
) -> Estimates:
    """Convert `optimum.point` and the parts of its covariance. `derive` gives what follows."""
    covariance = np.sum(list(parts.values()), axis=0)
    steps = 1e-3 * np.minimum(np.sqrt(np.diag(covariance)), 1 + np.abs(optimum.point))
    varied = np.flatnonzero(steps > 0)
    moves = np.diag(steps)[varied]
    points = [optimum.point, *(optimum.point + moves), *(optimum.point - moves)]
    thetas = optimum.parametrisation.theta(np.transpose(points)).T

    def linearised(results: list[Values]) -> tuple[Values, Floats]:
        values = results[0]
        table = np.array([[result.get(name, math.nan) for name in values] for result in results])
        above, below = np.split(table[1:], 2)
        gradient = np.zeros((len(values), steps.size))
        gradient[:, varied] = (above - below).T / (2 * steps[varied])
        return values, gradient

    def variances(gradient: Floats, part: Floats = covariance) -> Floats:
        return np.einsum("ij,jk,ik->i", gradient, part, gradient)

    def with_errors(values: Values, gradient: Floats) -> tuple[Values, Values]:
        return values, dict(zip(values, np.sqrt(variances(gradient)).tolist(), strict=True))

    def term(block: Block) -> tuple[str, Values, Values]:
        values, errors = with_errors(*linearised([_report(optimum, block, t) for t in thetas]))
        return block.kind, values, errors if block.parameters else {}

    physical = [_physical(optimum, *pair) for pair in zip(points, thetas, strict=True)]
    values, gradient = linearised(physical)
    # The root of R has no slope at zero: take the steeper of its chords to either side.
    variance, spread = max(optimum.theta[NOISE], 0.0), np.sqrt(covariance[NOISE, NOISE])
    below, root, above = np.sqrt(np.maximum(variance + spread * np.array([-2, 0, 1]), 0))
    chord = optimum.data.scale * max(above - root, (root - below) / 2) / spread if spread else 0.0
    gradient[list(values).index("noise")] = chord * optimum.jacobian[NOISE]

    shares = {name: variances(gradient, part) / variances(gradient) for name, part in parts.items()}
    return Estimates(
        *with_errors(values, gradient),
        (gradient @ covariance @ gradient.T).tolist(),
        {name: dict(zip(values, each.tolist(), strict=True)) for name, each in shares.items()},
        *with_errors(*linearised([derive(each) for each in physical])),
        [term(block) for block in optimum.model.blocks if block.kind],
    )


def values_at(optimum: Optimum, point: Floats) -> Values:
    """The estimates at a point of the optimum's family."""
    return _physical(optimum, point, optimum.parametrisation.theta(point))


def measured_positions(optimum: Optimum, x: Floats) -> Floats:
    """The model's x in the data's units. Where the samples do not show it, x = 0 is at the offset,
    or for a sensor of its derivative at 0."""
    data, model = optimum.data, optimum.model
    offset = _offset(optimum, optimum.point, optimum.theta)
    if model.blind:
        x = x - offset + _level(optimum, optimum.theta, offset) * (not model.derivative)
    return data.centre * (not model.derivative) + data.scale * data.dt**model.derivative * x


def _report(optimum: Optimum, block: Block, theta: Floats) -> Values:
    values, scale, dt = optimum.model.values(block, theta), optimum.data.scale, optimum.data.dt
    return block.report({p.name: float(values[p.name] * p.unit(scale, dt)) for p in block.declared})


def _offset(optimum: Optimum, point: Floats, theta: Floats) -> float:
    """Where the force has no quadratic term: of several such places, the one nearest the middle."""
    force = theta[optimum.model.force]
    if optimum.parametrisation.shape in ("centred", "harmonic"):
        return point[ORIGIN]
    if force.size == 4:
        return -force[2] / (3 * force[3])
    roots = real_roots(np.asarray(np.polynomial.polynomial.polyder(force, 2), float))
    return min(roots, key=lambda root: abs(root - sum(optimum.data.extent) / 2), default=math.nan)


def _level(optimum: Optimum, theta: Floats, offset: float) -> float:
    """The sample that x = 0 gives."""
    if optimum.model.ac_coupled:
        return theta[-1]
    return theta[-1] + offset - optimum.data.position_mean if optimum.model.centred else offset


def _physical(optimum: Optimum, point: Floats, theta: Floats) -> Values:
    data, model, offset = optimum.data, optimum.model, _offset(optimum, point, theta)
    length, dt = data.scale * np.float64(data.dt) ** model.derivative, np.float64(data.dt)
    units = np.array([p.unit(length, dt) for p in model.oscillator.parameters])
    local, forces = translated(theta[model.force], offset) * units[model.force], model.forces(theta)
    eta, away = forces.get(lanes.FRICTION_CURVATURE, 0.0), offset - data.position_mean
    bend = (
        forces[lanes.FRICTION_SLOPE] * away + eta * (away**2 - data.position_scale**2) if eta else 0
    )
    values = {
        "a": (np.exp(theta[LOG_DAMPING]) + bend) / dt,
        **{coefficient(n): local[n] for n in range(1, local.size)},
        "A": np.exp(theta[LOG_AMPLITUDE]) * units[LOG_AMPLITUDE],
        "offset": data.centre + _level(optimum, theta, offset) * data.scale,
        "noise": np.sqrt(max(theta[NOISE], 0.0)) * data.scale,
        "tilt": -local[0],
        "eta": eta / length**2 / dt,
        "gain": forces.get(lanes.GAIN, 0.0) * units[ORIGIN] / data.drive_scale,
    }
    keys = names(model, tilt=optimum.parametrisation.shape == "general")
    return {key: float(values[key.removesuffix("_over_a")]) for key in keys}
