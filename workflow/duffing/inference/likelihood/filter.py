"""The likelihood of any model, from the errors with which a filter predicts each sample."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from duffing.inference.force import stiffness, translated
from duffing.inference.likelihood.evaluation import (
    INFINITESIMAL,
    Evaluation,
    mean_stiffness,
    typical_rate,
)
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.kernels.filtering import Sums, Tables, run_filter
from duffing.inference.likelihood.matrices import CORE, Step, assemble, filtered
from duffing.inference.likelihood.model import (
    CONSTANT_FORCE,
    LOG_AMPLITUDE,
    LOG_DAMPING,
    NOISE,
    STIFFNESS,
    Model,
    noise_level,
)
from duffing.inference.likelihood.observations import Observations
from duffing.model import Floats

# Equations that need more are stiff, as happens only where no oscillator fits.
MOST_SUBSTEPS = 24
# Of the scores, so that their memory does not grow with the record.
_SCORE_ROWS = 4096


@dataclass(frozen=True, eq=False)
class Filter:
    """`skewed=False` drops the third cumulants, for comparison.

    A `traced` pass has the whole trace and a score for each sample. It varies only the oscillator,
    so that its memory does not grow with the blocks.
    """

    data: Observations
    skewed: bool = True
    traced: bool = False

    def evaluate(self, model: Model, theta: Floats, least_substeps: int = 1) -> Evaluation:
        data, size = self.data, model.force.stop if self.traced else model.size
        size -= size == model.size and model.centred  # A lane less is often a group less.
        substeps = max(least_substeps, substeps_for(data, model, theta))
        differences = _differences(data, model, theta)[:size]
        count = lanes.WIDTH * (size // lanes.WIDTH + 1)
        thetas = np.repeat(theta[:, None], count, axis=1)
        thetas[:size, 1 : size + 1] += np.diag(differences)
        thetas[LOG_DAMPING, 1] -= differences[LOG_DAMPING] * (not model.inertial)  # No parameter.

        block = 1 if self.traced else -(-data.size // _SCORE_ROWS)
        sums = Sums(
            block,
            np.zeros((-(-data.size // block), count)),
            np.zeros((count, count)),
            np.full((lanes.TRACE_ROWS if self.traced else lanes.FILTERED, data.size), np.nan),
        )
        laws, centre = law_of_motion(data, model, thetas)
        tables = _tables(data, model, thetas, laws, self._kinds[0])
        damped = lanes.FRICTION_CURVATURE in model.forces(theta)
        total, predictions, breakdowns = run_filter(
            *(data.values, data.steps, self._kinds[1]),
            np.zeros((data.size, 0)) if data.drive is None else data.drive,
            *(data.reach, data.settling, substeps),
            laws=_grouped(laws),
            form=(model.inertial, model.degree, damped, float(self.skewed)),
            tables=tables,
            sums=sums,
        )
        sums.trace[lanes.PREDICTED : lanes.FILTERED_VARIANCE] += centre[0]
        # Near a breakdown the lanes part ways, and their differences are no derivatives.
        if not (np.abs(sums.information).max() < 1e100 and math.isfinite(total)):
            total, sums.scores[:], sums.information[:] = -math.inf, 0.0, 0.0
        varied = slice(1, size + 1)
        upper = np.triu(sums.information[varied, varied])
        information = (upper + np.triu(upper, 1).T) / np.outer(differences, differences)
        scores = sums.scores[:, varied]
        scores /= differences
        if not self.traced and model.centred:  # The level is the samples' mean.
            scores, information = np.pad(scores, [(0, 0), (0, 1)]), np.pad(information, (0, 1))
            information[-1, -1] = math.isfinite(total) * data.size / (2 * data.correlation_time)
        work = data.size * count / lanes.WIDTH * (substeps + tables.slow.size**2 / 8)
        found = (total, scores, information, predictions, work, sums.trace, breakdowns, substeps)
        return Evaluation(model, theta, *found)

    @cached_property
    def _kinds(self) -> tuple[Floats, NDArray[np.intp]]:
        """The lengths of step that the blocks are stepped by, falling, and that of each sample.

        Uneven ones are rounded to 3 %, and gaps that are not bridged to 30 %.
        """
        steps = self.data.steps
        if self.data.unbroken:
            return np.array([math.inf, 1.0]), np.isfinite(steps).astype(np.intp)
        grain = np.where(steps > self.data.reach, 0.3, 0.03)
        labels = -np.round(np.log(np.maximum(steps, 1e-3)) / grain) * grain
        labels += 1e-6 * (steps <= self.data.reach)
        _, examples, kinds = np.unique(labels, return_index=True, return_inverse=True)
        return steps[examples], kinds


def law_of_motion(data: Observations, model: Model, thetas: Floats) -> tuple[Floats, Floats]:
    """The kernels' rows, for x measured from its mean; and that mean."""
    rows = np.zeros((lanes.LAW_ROWS, thetas.shape[1]))
    centre = rows[0] + data.position_mean
    if model.linear:
        centre = -thetas[CONSTANT_FORCE] / thetas[STIFFNESS]
    for row, value in model.forces(thetas).items():
        rows[row] = value
    rows[: model.degree + 1] = translated(thetas[model.force], centre)
    bend = rows[lanes.FRICTION_CURVATURE] * data.position_scale**2
    rows[lanes.DAMPING] = np.exp(thetas[LOG_DAMPING]) - bend
    rows[lanes.INTENSITY] = np.exp(2 * thetas[LOG_AMPLITUDE])
    rows[lanes.REFERENCE] = np.abs(mean_stiffness(data, model, thetas))
    rows[lanes.LEVEL] = thetas[-1] if model.blind else centre
    rows[lanes.NOISE] = model.passband.known["floor"] if model.passband else thetas[NOISE]
    return rows, centre


def _tables(
    data: Observations, model: Model, thetas: Floats, laws: Floats, steps: Floats
) -> Tables:
    """The linear step for each length. It changes `laws` to the white force that it assumes.

    The law of motion moves x and v differently from the linear system. The other states take that
    difference up by their regression M on x and v under a white force, so that

        z  <-  T z + M (the law's x and v - the linear oscillator's) + what noise is left.

    For a linear force this is exact. Only a baseline outlasts a gap that is not bridged.
    """
    system = assemble(model, thetas, laws[lanes.REFERENCE])
    at_rest = assemble(model, *resting(data, model, thetas))
    H, order = system.H, model.oscillator.order

    def step_of(length: float) -> Step:
        nonlocal H
        which = at_rest if length > data.reach else system
        step = which.step(length if length < math.inf else 1.0)
        if model.passband:
            step, H = filtered(which, step, model.passband.digital)
        return step._replace(noise=step.stationary()) if length == math.inf else step

    first = step_of(math.inf)
    count, size = H.shape
    weights = np.zeros((steps.size, count, size, CORE + size))
    noises, pushes = np.zeros((steps.size, count, size, size)), np.zeros((steps.size, count, size))
    slow = np.pad(system.slow[0], (0, size - system.slow.shape[1]))
    noises[0], own = first.noise, slice(order)
    if model.sections(thetas, "force"):  # Then the linear step brings all of the random force.
        laws[lanes.INTENSITY] = 0.0
    for k in range(1, steps.size):
        if size == CORE and steps[k] <= data.reach:
            continue
        T, noises[k], forced, push = step_of(steps[k])
        if steps[k] > data.reach:
            T = T * (slow != 0)
            noises[k] = first.noise - T @ first.noise @ T.mT
        weights[k, ..., CORE:] = T
        if steps[k] <= data.reach:
            M = forced[:, :, own] @ np.linalg.inv(forced[:, own, own] + 1e-300 * np.eye(order))
            M[:, own] = np.eye(order)
            weights[k, ..., own] = M
            weights[k, ..., CORE : CORE + order] -= M @ T[:, own, own]
            noises[k] -= laws[lanes.INTENSITY, :, None, None] * M @ forced[:, own]
            pushes[k] = (push - M @ push[:, own])[..., 0]
    used = np.asarray(weights.any(axis=(0, 1)))
    used[~used.any(axis=1), 0] = True
    return Tables(
        _grouped(np.moveaxis(weights[..., used], 1, -1)),
        _grouped(np.moveaxis(noises, 1, -1)),
        _grouped(np.moveaxis(pushes, 1, -1)),
        np.append(0, np.cumsum(used.sum(axis=1))),
        np.ascontiguousarray(np.nonzero(used)[1]),
        _grouped(H.T),
        slow,
    )


def resting(data: Observations, model: Model, thetas: Floats) -> tuple[Floats, Floats]:
    """The theta and the stiffness of a linear model whose x has the spread of the real one."""
    if model.linear:
        return thetas, thetas[STIFFNESS]
    if data.drive is not None:  # As if the noise did the drive's work.
        energy = (data.position_scale / data.correlation_time**model.inertial) ** 2
        energy *= 1.0 if model.inertial else abs(mean_stiffness(data, model, thetas[:, 0]))
        thetas = thetas.copy()
        thetas[LOG_AMPLITUDE] = 0.5 * (np.log(2 * energy) + thetas[LOG_DAMPING])
    return thetas, noise_level(thetas) / data.position_scale**2


def _grouped(rows: Floats) -> Floats:
    """From (..., lane) to (group, ..., lane in the group)."""
    split = rows.reshape(*rows.shape[:-1], rows.shape[-1] // lanes.WIDTH, lanes.WIDTH)
    return np.ascontiguousarray(np.moveaxis(split, -2, 0))


def _differences(data: Observations, model: Model, theta: Floats) -> Floats:
    """The step in each entry of theta that stands in for an infinitesimal one."""
    lengths = np.array([parameter.length for parameter in model.parameters])
    sizes = np.where(model.logarithmic, 1.0, data.position_scale**lengths)
    weakest = 1e-3 / data.correlation_time**model.oscillator.order
    sizes[model.force] *= max(np.abs(theta[model.force] / sizes[model.force]).max(), weakest)
    # High powers are far larger at the rim of the data than at a typical position.
    sizes[model.force][4:] /= 3.0 ** np.arange(1, model.degree - 2)
    sizes[NOISE] = _fresh_variance(model, theta) + theta[NOISE]
    return INFINITESIMAL * sizes


def substeps_for(data: Observations, model: Model, theta: Floats) -> int:
    """Runge-Kutta steps a sample: stable, and right to about 0.05 % in the predicted variance."""
    typical, ends = typical_rate(data, model, theta), (0.0,) if model.degree == 1 else data.extent
    fastest = max(abs(stiffness(theta[model.force], x)) for x in ends)
    accurate = 4 * typical
    if model.inertial:
        damping = math.exp(theta[LOG_DAMPING])
        bend = abs(model.forces(theta).get(lanes.FRICTION_CURVATURE, 0.0)) * max(np.square(ends))
        fastest = max(damping + bend, math.sqrt(fastest))
        # The variance that one step adds to x is the least accurate part, unless noise hides it.
        fresh = _fresh_variance(model, theta)
        exposed = math.sqrt(10 * max(damping, typical) * math.sqrt(fresh / (fresh + theta[NOISE])))
        # The scheme damps by t^6 / 72 in a step of t radians, which must be under 0.5 % of a's.
        ringing = (typical**6 / (0.36 * damping)) ** 0.2
        accurate = max(exposed, 3 * typical, min(3 * damping, math.sqrt(10 * damping)), ringing)
    # A drive may turn by a radian in a step. Third cumulants move three times as fast as the mean,
    # and the scheme is stable up to 2.8.
    needed = max(accurate * (1 + (data.drive is not None)), 1.2 * fastest, 1)
    return math.ceil(needed) if needed < MOST_SUBSTEPS else MOST_SUBSTEPS


def _fresh_variance(model: Model, theta: Floats) -> float:
    """Roughly the variance that the random force adds to x in one interval."""
    resistance = np.exp(2 * theta[LOG_DAMPING]) + 3 * model.inertial
    return min(np.exp(2 * theta[LOG_AMPLITUDE]) / resistance, 1.0)
