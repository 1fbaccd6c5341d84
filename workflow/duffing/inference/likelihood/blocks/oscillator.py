"""The oscillator, x'' + a x' + G(x) = A w' with a polynomial G, and what else acts on it."""

from dataclasses import dataclass
from typing import Any, ClassVar

from duffing.inference.likelihood.blocks.block import Block, Section, Values
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.parameters import Parameter

# With a dt beyond this, the velocity is forgotten to 3 parts in 10,000 between samples.
HEAVIEST_DAMPING = 8.0


@dataclass(frozen=True)
class Oscillator:
    """Every model has one. Its states are the first, and its section has a linear force."""

    degree: int = 3

    order: ClassVar[int]
    evidence: ClassVar[float]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """a, A, the variance R of white measurement noise, and G's coefficients, lowest first."""
        return (
            Parameter("a", 0, -1, log=True, limits=(1e-10, HEAVIEST_DAMPING)),
            Parameter("A", 1, 0.5 - self.order, log=True, limits=(1e-12, 1e12)),
            Parameter("R", 2, limits=(0.0, 1e12)),
            *(Parameter(f"f{n}", 1 - n, -self.order) for n in range(self.degree + 1)),
        )

    def section(self, damping: Any, stiffness: Any) -> Section:
        raise NotImplementedError


class Inertial(Oscillator):
    order, evidence = 2, 7.0

    def section(self, damping: Any, stiffness: Any) -> Section:
        return Section((1.0,), (stiffness, damping, 1.0))


class Overdamped(Oscillator):
    """Without the term x''. Only ratios to a can be known, so a stays at 1."""

    order, evidence = 1, 0.0

    def section(self, damping: Any, stiffness: Any) -> Section:
        return Section((1.0,), (stiffness, 1.0))


class NonlinearDamping(Block):
    """The friction gains a parabola in x whose mean over the record is zero.

    So the model's a is the mean friction, which is positive even for a self-driven oscillator.
    """

    place = "force"
    declared = (Parameter("slope", -1, -1), Parameter("eta", -2, -1))

    def forces(self, values: Values) -> dict[int, Any]:
        return {lanes.FRICTION_SLOPE: values["slope"], lanes.FRICTION_CURVATURE: values["eta"]}


class Drive(Block):
    """The force gains `gain` times the recorded drive."""

    place = "force"
    declared = (Parameter("gain"),)

    def forces(self, values: Values) -> dict[int, Any]:
        return {lanes.GAIN: values["gain"]}
