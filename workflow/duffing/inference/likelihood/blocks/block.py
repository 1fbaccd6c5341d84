"""What the model, the search and the report ask of a block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from duffing.inference.likelihood.parameters import Parameter
from duffing.model import Floats

# By name. Each is a number, or an array with one for each lane.
Values = Mapping[str, Any]


class Section(NamedTuple):
    """A transfer function of at most second order, by the coefficients of 1, s and s^2.

    The denominator's last coefficient is 1.
    """

    numerator: tuple[Any, ...]
    denominator: tuple[Any, ...]

    @property
    def order(self) -> int:
        return len(self.denominator) - 1

    def matrices(self, lanes: int) -> tuple[Floats, Floats, Floats]:
        """F, C and D of z' = F z + (0, .., 1) u, y = C z + D u, with the lanes first."""
        F, C = np.zeros((lanes, self.order, self.order)), np.zeros((lanes, self.order))
        *lower, D = (*self.numerator, 0.0, 0.0)[: self.order + 1]
        F[:] = np.eye(self.order, k=1)
        for k in range(self.order):
            F[:, -1, k] = -self.denominator[k]
            C[:, k] = lower[k] - D * self.denominator[k]
        return F, C, D + np.zeros(lanes)


class Peak(NamedTuple):
    """An excess of power: its angular frequency, its half width, and its variance."""

    frequency: float
    width: float
    variance: float

    @property
    def resonant(self) -> bool:
        return self.width < self.frequency

    def relaxations(self, duration: float) -> float:
        """How often its energy, or without a resonance its position, is forgotten in that time."""
        return self.width * (1 + self.resonant) * duration


class Clues(NamedTuple):
    """What a block may go by to propose itself. Time is in samples, and frequencies are angular.

    `rate` is that at which the oscillator relaxes or turns. `expected` is the spectral density of
    the present model, and `ratios` the data's over it, at `frequencies`.
    """

    blocks: Sequence["Block"]
    duration: float
    rate: float
    nonlinear: bool
    frequencies: Floats
    expected: Floats
    ratios: Floats
    peaks: Sequence[Peak]

    def present(self, *kinds: type["Block"]) -> list["Block"]:
        return [block for block in self.blocks if isinstance(block, kinds)]


class Proposal(NamedTuple):
    """A block with a start for its parameters, and the blocks that it would take the place of."""

    block: "Block"
    start: Values
    replaces: Sequence["Block"] = ()


@dataclass(frozen=True, eq=False)
class Block:
    """One effect. A subclass declares its parameters and overrides what it needs.

    The parameters in `known` are not fitted, and `limits` bound the others. A block that the user
    has `stated` needs no evidence and is never dropped.
    """

    known: Values = field(default_factory=dict)
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    stated: bool = False

    # Its name in a report. Without one, it is not listed among the instrument's terms.
    kind: ClassVar[str] = ""
    # Its sections filter the random force, or the motion, or each adds filtered white noise.
    # The fit range alone acts on the samples.
    place: ClassVar[Literal["force", "series", "beside", "digital"]] = "series"
    declared: ClassVar[tuple[Parameter, ...]] = ()
    # The log-likelihood that it must gain. Chance gives that in about one clean record in 1,000.
    evidence: ClassVar[float] = 0.0
    # Whether its output is a baseline, to be drawn beside the data.
    slow: ClassVar[bool] = False
    # Whether its sections and its exposure describe it in full, as the filter needs.
    rational: ClassVar[bool] = True
    # Whether only a nonlinear force tells it from other blocks, so that a spectrum cannot judge it.
    subtle: ClassVar[bool] = False

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those that are fitted."""
        unknown = (p for p in self.declared if p.name not in self.known)
        return tuple(replace(p, limits=self.limits.get(p.name, p.limits)) for p in unknown)

    @property
    def exposure(self) -> float:
        """The time over which it averages each sample."""
        return 0.0

    def sections(self, values: Values) -> list[Section]:
        return []

    def power(self, omega: Floats, stiffness: Any) -> Any:
        """A factor on the motion's spectrum that no section gives."""
        return 1.0

    def forces(self, values: Values) -> dict[int, Any]:
        """What it adds to the rows of the law of motion, which `kernels.lanes` names."""
        return {}

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        """The forms of this block that are worth a try."""
        yield from ()

    @classmethod
    def unscreened(cls, power: Floats, spacing: float, rate: float) -> Iterator[Proposal]:
        """Forms that a nonlinear fit would hide from the screening, but that show in the samples'
        own periodogram: `power` at multiples of `spacing`."""
        yield from ()

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        """Whether it can be told from an oscillator that relaxes or turns at this rate, and whose
        resonance has this full width, which is zero if it has none."""
        return True

    def report(self, values: Values) -> dict[str, float]:
        """What the user is told, from the values in the data's units."""
        return dict(values)

    @classmethod
    def restored(cls, report: Values, samples: int) -> "Block | None":
        """The block that a report of its kind describes, in the report's units, if it is one."""
        names = [parameter.name for parameter in cls.declared]
        return cls({name: report[name] for name in names}) if set(names) <= set(report) else None


def all_kinds(parent: type[Block] = Block) -> list[type[Block]]:
    """Every subclass, also one from outside the library."""
    return [kind for child in parent.__subclasses__() for kind in (child, *all_kinds(child))]
