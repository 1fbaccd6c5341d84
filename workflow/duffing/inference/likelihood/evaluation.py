"""What a likelihood gives at one theta: its height, its score and its Fisher information."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.model import CONSTANT_FORCE, NOISE, Model
from duffing.inference.likelihood.observations import Observations
from duffing.model import Floats

# The step of a finite difference, relative to the parameter's natural size.
INFINITESIMAL = 1e-6


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`work` is its cost, in Runge-Kutta steps of the plain filter. The rest is the filter's alone.

    A row of `scores` sums a block of samples. `trace` has the rows that `kernels.lanes` names,
    with NaN where the filter started afresh.
    """

    model: Model
    theta: Floats
    log_likelihood: float
    scores: Floats
    information: Floats
    predictions: int
    work: float
    trace: Floats = field(default_factory=lambda: np.zeros((lanes.TRACE_ROWS, 0)))
    breakdowns: int = 0
    substeps: int = 1

    @cached_property
    def score(self) -> Floats:
        return np.ones(len(self.scores)) @ self.scores

    @cached_property
    def products(self) -> Floats:
        """The information by the scores' own scatter."""
        return self.scores.T @ self.scores

    @property
    def force_information(self) -> float:
        """The information on a relative change of the whole force."""
        place = self.model.force
        return float(self.theta[place] @ self.information[place, place] @ self.theta[place])

    @property
    def force_gauge(self) -> Floats:
        """The gradient in theta of the force's overall size, relative to this one's."""
        place, gauge = self.model.force, np.zeros(self.model.size)
        gauge[place] = self.information[place, place] @ self.theta[place] / self.force_information
        return gauge

    @property
    def typical_force(self) -> float:
        """The constant force that matters as much as the whole force does."""
        return math.sqrt(self.force_information / self.information[CONSTANT_FORCE, CONSTANT_FORCE])

    @property
    def innovations(self) -> Floats:
        """The prediction errors over their standard deviations."""
        return self.trace[lanes.INNOVATION]

    @property
    def predicted(self) -> Floats:
        """The predicted x."""
        return self.trace[lanes.PREDICTED]


class Likelihood(Protocol):
    @property
    def data(self) -> Observations: ...

    def evaluate(self, model: Model, theta: Floats, least_substeps: int = 1) -> Evaluation: ...


def mean_stiffness(data: Observations, model: Model, theta: Floats) -> Any:
    """The slope of the force, averaged over the positions. `theta` may have lanes."""
    moments = data.moments(model.degree, np.ravel(theta[NOISE])[0])
    return np.arange(1, model.degree + 1) * moments @ theta[model.force][1:]


def typical_rate(data: Observations, model: Model, theta: Floats) -> float:
    """The angular frequency, or the overdamped relaxation rate, at the mean stiffness."""
    return float(abs(mean_stiffness(data, model, theta)) ** (1 / model.oscillator.order))
