"""The potential that estimates describe, for a force of any degree."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from duffing.inference.force import real_roots, stiffness
from duffing.model import Floats
from duffing.theory.kramers import depopulation

_CELLS = 600  # Of a quadrature, so that even a narrow well spans many.
_RIM = 25.0  # Noise levels above the deepest well, beyond which there is no density to speak of.


@dataclass(frozen=True, eq=False)
class Potential:
    """Positions are measured ones, offset included. Overdamped motion has `a` = None.

    A polynomial beyond the cubic says nothing outside `span`, the range of its data.
    """

    force: Floats
    offset: float
    a: float | None
    A: float
    span: tuple[float, float]

    @classmethod
    def of(cls, estimates: Mapping[str, float], span: Sequence[float] | None = None) -> "Potential":
        plain = {name.removesuffix("_over_a"): value for name, value in estimates.items()}
        names = ["b", "c2", "c", *(f"c{power}" for power in range(4, 10))]
        force = np.array([-plain.get("tilt", 0.0), *(plain.get(name, 0.0) for name in names)])
        low, high = span or (-math.inf, math.inf)
        offset = plain.get("offset", 0.0)
        return cls(np.trim_zeros(force, "b"), offset, estimates.get("a"), plain["A"], (low, high))

    @property
    def noise_level(self) -> float:
        return self.A**2 / (2 * abs(self.a or 1.0))

    def energy(self, x: ArrayLike) -> Floats:
        """In noise levels, above the offset."""
        integral = np.append(0.0, self.force / np.arange(1, self.force.size + 1))
        return polynomial.polyval(np.asarray(x) - self.offset, integral) / self.noise_level

    def stiffness(self, x: float) -> float:
        return stiffness(self.force, x - self.offset)

    @cached_property
    def equilibria(self) -> list[float]:
        roots = (self.offset + root for root in real_roots(self.force))
        return [x for x in roots if self.span[0] < x < self.span[1]]

    @cached_property
    def wells(self) -> list[float]:
        """The deepest first, and then the others by how hard it is to get from them to that."""
        wells = [x for x in self.equilibria if self.stiffness(x) > 0]
        # Rounding must not decide between equal wells.
        deepest = min(wells[::-1], key=lambda x: round(float(self.energy(x)), 9), default=0.0)
        return sorted(wells, key=lambda x: -self.climb(x, deepest) if x != deepest else -math.inf)

    def top(self, one: float, other: float) -> float:
        """The highest point between two wells."""
        between = [x for x in self.equilibria if min(one, other) <= x <= max(one, other)]
        return max(between, key=lambda x: float(self.energy(x)))

    def climb(self, start: float, end: float) -> float:
        return float(self.energy(self.top(start, end)) - self.energy(start))

    @cached_property
    def limits(self) -> tuple[float, float]:
        """How far the density reaches. Beyond the data, that is only as far as the force holds."""
        wells = sorted(self.wells)
        integral = np.append(0.0, self.force / np.arange(1, self.force.size + 1))
        integral[0] = -(self.energy(self.wells[0]) + _RIM) * self.noise_level
        ends = [self.offset + x for x in real_roots(integral)]
        ends += [x for root in real_roots(self.force) if (x := self.offset + root) not in wells]
        low = max((x for x in ends if x < wells[0]), default=self.span[0])
        return low, min((x for x in ends if x > wells[-1]), default=self.span[1])

    def hopping_rate(self) -> float:
        """Between the first two wells, in both directions, by Kramers' flux over population.

        The integrals are by quadrature, since such a barrier need not be a parabola. Inertia adds
        his factor for moderate damping, and Mel'nikov and Meshkov's for weak damping.
        """
        left, right = sorted(self.wells[:2])
        top = self.top(left, right)
        peak, a = self.energy(top), self.a or 1.0

        def below_top(start: float, end: float) -> tuple[Floats, float]:
            x, step = np.linspace(start, end, _CELLS, endpoint=False, retstep=True)
            return peak - self.energy(x + step / 2), abs(float(step))

        depths, step = below_top(left, right)
        flux = self.noise_level / a / (np.exp(-depths).sum() * step)
        sides = [below_top(top, limit) for limit in self.limits]
        population = sum(np.exp(np.minimum(d, 700)).sum() * step for d, step in sides)
        if self.a is not None:
            flux *= a / (math.sqrt(a * a / 4 - min(self.stiffness(top), 0)) + a / 2)
            swings = [np.sqrt(2 * np.maximum(d, 0)).sum() * step for d, step in sides]
            losses = [2 * a * swing / math.sqrt(self.noise_level) for swing in swings]
            flux *= math.prod(map(depopulation, losses)) / depopulation(sum(losses))
        return float(2 * flux / population)
