"""The families of forces that are fitted, each with coordinates in which scoring works well."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from duffing.inference.force import translated
from duffing.inference.likelihood.model import (
    CONSTANT_FORCE,
    LOG_AMPLITUDE,
    LOG_DAMPING,
    NOISE,
    STIFFNESS,
    Model,
)
from duffing.inference.likelihood.observations import Observations
from duffing.model import Floats

Shape = Literal["general", "centred", "well", "harmonic"]

# Where a point of a symmetric shape holds the offset, or the position of the well.
ORIGIN = CONSTANT_FORCE
# Of A^2, over R times the squared pivot. The filter would lose track of chaos with no random force
# at all, and this adds under 1 % to the variance of a prediction.
_LEAST_NOISE = 1e-4


@dataclass(frozen=True)
class Parametrisation:
    """A point is laid out like theta, and differs from it in the force.

    general   (f0, f1, f2, ...): any polynomial, which is the model with a tilt.
    centred   (offset, b, -, c, -, c5, ...): no tilt.
    well      (position, k, 1/xi, -): a cubic with two equal wells, seen from the one at `position`.
              It stays regular as the other recedes to infinity on the side that 1/xi tells.
    harmonic  (offset, log b).

    The force is measured in units of a + `pivot`. Light damping fixes the force itself and heavy
    damping only its ratio to a, and in these units both ridges are straight.
    With a drive A may be nothing, so the point holds A^2 in place of log A.
    """

    model: Model
    shape: Shape
    pivot: float

    @classmethod
    def widest(cls, data: Observations, model: Model) -> "Parametrisation":
        return cls(model, "harmonic" if model.linear else "general", 1 / data.correlation_time)

    @cached_property
    def unused(self) -> NDArray[np.bool_]:
        """The coordinates that mean nothing in this family."""
        unused = np.zeros(self.model.size, bool)
        unused[[LOG_DAMPING, ORIGIN]] = not self.model.inertial, self.model.blind
        if self.shape == "centred":
            unused[self.model.force][2::2] = True
        elif self.shape == "well":
            unused[self.model.force][3] = True
        return unused

    @cached_property
    def logarithmic(self) -> NDArray[np.bool_]:
        """The coordinates that are logarithms."""
        logarithmic = self.model.logarithmic.copy()
        logarithmic[[LOG_AMPLITUDE, STIFFNESS]] = not self.model.driven, self.shape == "harmonic"
        return logarithmic

    @cached_property
    def bounds(self) -> Floats:
        """The least and the greatest value of each coordinate."""
        ends = (-math.inf, math.inf)
        bounds = np.array([[p.coordinate(end) for p in self.model.parameters] for end in ends])
        if self.model.driven:
            bounds[:, LOG_AMPLITUDE] = 0.0, math.inf
        return bounds

    def theta(self, point: Floats) -> Floats:
        """The vector that a likelihood takes, for a point or for one in each column."""
        theta, place = point.copy(), self.model.force
        if self.shape != "general":
            local = np.zeros_like(point[place])
            local[1::2] = point[place][1::2]
            if self.shape == "harmonic":
                local[1] = np.exp(local[1])
            elif self.shape == "well":
                slope, nearness = point[place][1:3]
                local[2], local[3] = 1.5 * slope * nearness, 0.5 * slope * nearness**2
            theta[place] = translated(local, -point[ORIGIN])
        theta[place] *= np.exp(point[LOG_DAMPING]) + self.pivot
        if self.model.driven:
            theta[LOG_AMPLITUDE] = np.log(point[LOG_AMPLITUDE] + self._floor(point)) / 2
        return theta

    def _floor(self, point: Floats) -> Any:
        return _LEAST_NOISE * self.pivot**2 * (point[NOISE] + 1e-10)

    def jacobian(self, point: Floats) -> Floats:
        """The derivative of `theta`, by complex steps, with zero for the unused coordinates."""
        return self.theta(point[:, None] + 1e-30j * np.diag(~self.unused)).imag * 1e30

    def point(self, theta: Floats, origin: float = 0.0) -> Floats:
        """A point close to `theta`. `origin` is its offset, or for `well` the well's position."""
        point, place = theta.copy(), self.model.force
        force = theta[place] / (math.exp(theta[LOG_DAMPING]) + self.pivot)
        if self.shape == "harmonic":
            force = np.array([-force[0] / force[1], np.log(force[1])])
        elif self.shape != "general":
            force = translated(force, origin)
            force[0] = origin
            if self.shape == "well":
                force[2] = 2 * force[2] / (3 * force[1])
            force[1:] *= ~self.unused[place][1:]
        point[place] = force
        if self.model.driven:
            point[LOG_AMPLITUDE] = max(math.exp(2 * theta[LOG_AMPLITUDE]) - self._floor(point), 0)
        return point
