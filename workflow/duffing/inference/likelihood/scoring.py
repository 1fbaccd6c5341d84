"""Maximum likelihood by Fisher scoring, within bounds."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import lsq_linear

from duffing.inference.likelihood.evaluation import Evaluation, Likelihood, typical_rate
from duffing.inference.likelihood.filter import MOST_SUBSTEPS, Filter
from duffing.inference.likelihood.model import Model
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.parametrisation import Parametrisation
from duffing.model import Floats

TOLERANCE = 0.03  # On the squared length of a step, in standard errors.
# Its square per sample. The filter's likelihood is quadratic over such a step of about half a per
# cent, so it is taken without another pass.
_SURE_STEP = 2e-5
_ITERATIONS = 30  # A model that fits needs about five.
_LONGEST_LOG_STEP = 1.5  # Beyond this, the quadratic model is no guide.


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where scoring ended. `evaluation` is from just before the last, small step, and `work`
    is that of all evaluations."""

    likelihood: Likelihood
    parametrisation: Parametrisation
    point: Floats
    evaluation: Evaluation
    converged: bool
    work: float = 0.0
    last_gain: float = 0.0

    @property
    def data(self) -> Observations:
        return self.likelihood.data

    @property
    def model(self) -> Model:
        return self.parametrisation.model

    @property
    def inertial(self) -> bool:
        return self.model.inertial

    @cached_property
    def theta(self) -> Floats:
        return self.parametrisation.theta(self.point)

    @property
    def force(self) -> Floats:
        """Its coefficients, lowest power first."""
        return self.theta[self.model.force]

    @property
    def typical_rate(self) -> float:
        return typical_rate(self.data, self.model, self.theta)

    @property
    def log_likelihood(self) -> float:
        return self.evaluation.log_likelihood + self.last_gain

    @property
    def merit(self) -> float:
        """What models are compared by."""
        return self.log_likelihood - self.model.price

    @cached_property
    def jacobian(self) -> Floats:
        """The derivative of theta."""
        return self.parametrisation.jacobian(self.point)

    @cached_property
    def inverse_information(self) -> Floats:
        """The covariance of `point` if the model is exactly right."""
        return invert(self.jacobian.T @ self.evaluation.information @ self.jacobian)

    @cached_property
    def influence(self) -> Floats:
        """From a change of the score to the change of theta that it brings."""
        return self.jacobian @ self.inverse_information @ self.jacobian.T

    @cached_property
    def as_general(self) -> "Optimum":
        """The same model as a member of the widest family, to ask what more freedom would do."""
        general = replace(self.parametrisation, shape="general")
        return replace(self, parametrisation=general, point=general.point(self.theta))

    def projected(self, shift: Floats) -> Floats:
        """The change of `point` that comes closest to a change of theta, or of its first part."""
        pull = self.evaluation.information[:, : shift.size] @ shift
        return self.inverse_information @ self.jacobian.T @ pull

    def moved(self, shift: Floats) -> "Optimum":
        """By a change of theta. A block that the data hardly fix stays within its limits."""
        point, blocks = self.point + self.projected(shift), slice(self.model.force.stop, None)
        point[blocks] = np.clip(point, *self.parametrisation.bounds)[blocks]
        return replace(self, point=point)

    def variance(self, gradient: Floats) -> float:
        """The variance of a function of theta with this gradient, if the model is exactly right."""
        return float(gradient @ self.influence @ gradient)

    def error(self, index: int) -> float:
        """The standard error of `theta[index]`, if the model is exactly right."""
        return math.sqrt(abs(self.influence[index, index]))


def invert(information: Floats) -> Floats:
    """Invert what has a diagonal entry. A direction with no information gets a vast variance."""
    scale, values, vectors = _principal_axes(information)
    return (vectors / values) @ vectors.T * np.outer(scale, scale)


def fit_widest(likelihood: Likelihood, model: Model, theta: Floats, **options: object) -> Optimum:
    """`maximise` with any force of the model's degree."""
    family = Parametrisation.widest(likelihood.data, model)
    return maximise(likelihood, family, family.point(theta), **options)  # type: ignore[arg-type]


def maximise(
    likelihood: Likelihood,
    family: Parametrisation,
    point: Floats,
    *,
    hold: tuple[int, ...] = (),
    tolerance: float = TOLERANCE,
    goal: float = -math.inf,
) -> Optimum:
    """Climb from `point` to the nearest maximum. The coordinates in `hold` stay as they are.

    The climb is given up once the log-likelihood `goal` is out of reach.
    """
    held = family.unused.copy()
    held[list(hold)] = True
    lower, upper = np.where(held, point, family.bounds)
    point, model = np.clip(point, lower, upper), family.model
    current = likelihood.evaluate(model, family.theta(point))
    work, converged, trust = current.work, False, _LONGEST_LOG_STEP
    last_gain, tolerance = (
        0.0,
        max(tolerance, _SURE_STEP * current.predictions * (current.trace.size > 0)),
    )
    for done in range(_ITERATIONS):
        if not math.isfinite(current.log_likelihood) or (
            done and current.substeps >= MOST_SUBSTEPS
        ):
            break
        jacobian, longest = family.jacobian(point), np.where(family.logarithmic, trust, np.inf)
        score, information = jacobian.T @ current.score, jacobian.T @ current.information @ jacobian
        box = np.maximum(lower - point, -longest), np.minimum(upper - point, longest)
        step = bounded_step(score, information, *box)
        gain = float(score @ step)
        # A slow climb is along a ridge, where the last of it changes nothing that is known.
        if converged := gain < tolerance * 1.4 ** max(done - 4, 0) and gain < max(tolerance, 2):
            # A long step that gains nothing lies along a ridge, and is better not taken.
            if np.abs(step[family.logarithmic]).max(initial=0) < 0.1:
                point, last_gain = point + step, gain / 2
            break
        # The quadratic model promises half of `gain`, and a step may be cut short by its box.
        if done > 1 and current.log_likelihood + 4 * gain < goal:
            break
        for length in 0.3 ** np.arange(4):
            # Close to the top, a change in the number of substeps could hide a true gain.
            least = current.substeps if gain < 100 else 1
            trial = likelihood.evaluate(model, family.theta(point + length * step), least)
            if gain < 100 and least < trial.substeps:
                current = likelihood.evaluate(model, current.theta, trial.substeps)
            work += trial.work
            if trial.log_likelihood > current.log_likelihood + 0.1 * length * min(gain, 100):
                point, current = point + length * step, trial
                trust = min(trust * (2 if length == 1 else 0.4), _LONGEST_LOG_STEP)
                break
        else:
            if (converged := gain < 1) or trust < 0.1:
                break
            trust /= 20
    return Optimum(likelihood, family, point, current, converged, work, last_gain)


def refined(optimum: Optimum, data: Observations, tolerance: float = TOLERANCE) -> Optimum:
    """Carry the filter's optimum over to a longer record, by way of excerpts if it is far longer.

    A climb that keeps failing is left on an excerpt: more data would only make it fail slower.
    """
    work, failures = 0.0, 0
    while optimum.data.size < data.size and failures < 2:
        longer = data.excerpt((40 if optimum.converged else 4) * optimum.data.size)
        optimum = maximise(
            Filter(longer), optimum.parametrisation, optimum.point, tolerance=tolerance
        )
        work, failures = work + optimum.work, failures + (not optimum.converged)
    return replace(optimum, work=work)


def bounded_step(score: Floats, information: Floats, least: Floats, most: Floats) -> Floats:
    """Maximise the quadratic model in a box, as a problem of bounded least squares."""
    step, free = np.zeros(score.size), (least < most) & (information.diagonal() > 0)
    if not free.any():
        return step
    scale, values, vectors = _principal_axes(information[free][:, free])
    target = (scale * score[free]) @ vectors / np.sqrt(values)
    low, high = least[free] / scale, most[free] / scale
    best = vectors @ (target / np.sqrt(values))
    if np.any((best < low) | (best > high)):
        best = lsq_linear((vectors * np.sqrt(values)).T, target, (low, high), method="bvls").x
    step[free] = scale * best
    return np.clip(step, least, most)


def _principal_axes(information: Floats) -> tuple[Floats, Floats, Floats]:
    """The scale that gives a unit diagonal, and the eigenvalues and vectors on that scale."""
    if not np.isfinite(information).all():
        information = np.zeros_like(information)
    diagonal = information.diagonal()
    scale = (diagonal > 0) / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    values, vectors = np.linalg.eigh(information * scale * scale[:, None])
    return scale, np.maximum(values, 1e-13), vectors
