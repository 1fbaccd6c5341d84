"""A model is an oscillator and any number of blocks. Its parameters make up the vector theta.

Theta is in the units of the observations: log a, log A, the variance R of white measurement noise,
the coefficients of the force, and then the parameters of each block. Where a method takes `thetas`,
they have a column for each lane.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from duffing.inference.likelihood.blocks.block import Block, Section, Values
from duffing.inference.likelihood.blocks.oscillator import Drive, Inertial, Oscillator, Overdamped
from duffing.inference.likelihood.blocks.passband import Passband
from duffing.inference.likelihood.parameters import Parameter
from duffing.model import Floats

LOG_DAMPING, LOG_AMPLITUDE, NOISE, CONSTANT_FORCE, STIFFNESS = range(5)


@dataclass(frozen=True)
class Model:
    oscillator: Oscillator
    blocks: tuple[Block, ...] = ()

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """If the samples are `blind` to a constant x, their own level comes last."""
        own = (parameter for block in self.blocks for parameter in block.parameters)
        return (*self.oscillator.parameters, *own, *[Parameter("level", 1)] * self.blind)

    @cached_property
    def size(self) -> int:
        return len(self.parameters)

    @property
    def inertial(self) -> bool:
        return self.oscillator.order == 2

    @property
    def degree(self) -> int:
        return self.oscillator.degree

    @property
    def exposure(self) -> float:
        return sum(block.exposure for block in self.blocks)

    @cached_property
    def blind(self) -> bool:
        """Whether a constant x leaves no trace in the samples."""
        return self.centred or self.ac_coupled

    @property
    def centred(self) -> bool:
        """Whether the fit range has taken the samples' mean out."""
        return self.passband is not None and self.passband.blind

    @cached_property
    def ac_coupled(self) -> bool:
        """Whether the instrument itself passes no constant."""
        return any(not np.any(section.numerator[0]) for section in self._series)

    @cached_property
    def passband(self) -> Passband | None:
        return next((block for block in self.blocks if isinstance(block, Passband)), None)

    @property
    def linear(self) -> bool:
        """Whether the samples are normal, so that their spectrum says all."""
        return self.degree == 1 and not self.forces(np.zeros(self.size))

    @cached_property
    def driven(self) -> bool:
        return any(isinstance(block, Drive) for block in self.blocks)

    def forces(self, thetas: Floats) -> dict[int, Any]:
        """The rows of the law of motion that blocks fill."""
        rows = (block.forces(self.values(block, thetas)) for block in self.blocks)
        return {row: value for each in rows for row, value in each.items()}

    @cached_property
    def derivative(self) -> int:
        """The samples are this derivative of a position."""
        return sum(not section.order for section in self._series)

    @cached_property
    def _series(self) -> list[Section]:
        """The sections in series, for what holds of them whatever the parameters."""
        series = (block for block in self.blocks if block.place == "series")
        return [
            section
            for block in series
            for section in block.sections({p.name: 0.5 for p in block.parameters} | {**block.known})
        ]

    @property
    def found(self) -> list[Block]:
        """The blocks that the search has added."""
        return [block for block in self.blocks if not block.stated]

    @property
    def price(self) -> float:
        """The log-likelihood that it must gain over the simplest model."""
        return self.oscillator.evidence + sum(block.evidence for block in self.found)

    @property
    def structure(self) -> tuple[object, ...]:
        """The same for two models that differ only in their values and their degree."""
        return self.inertial, *sorted(type(block).__name__ for block in self.found)

    @cached_property
    def force(self) -> slice:
        """Where theta holds the force."""
        return slice(CONSTANT_FORCE, CONSTANT_FORCE + self.degree + 1)

    @cached_property
    def logarithmic(self) -> NDArray[np.bool_]:
        """Where theta holds a logarithm."""
        return np.array([parameter.log for parameter in self.parameters])

    @cached_property
    def places(self) -> dict[Block, slice]:
        """Where theta holds each block."""
        places, first = {}, self.force.stop
        for block in self.blocks:
            places[block] = slice(first, first := first + len(block.parameters))
        return places

    def values(self, block: Block, thetas: Floats) -> dict[str, Any]:
        """A block's values by name."""
        pairs = zip(block.parameters, thetas[self.places[block]], strict=True)
        return {**block.known, **{p.name: np.exp(value) if p.log else value for p, value in pairs}}

    def sections(self, thetas: Floats, place: str) -> list[tuple[Block, Section]]:
        blocks = (block for block in self.blocks if block.place == place)
        return [(b, section) for b in blocks for section in b.sections(self.values(b, thetas))]

    def with_oscillator(self, inertial: bool | None = None, degree: int = 0) -> "Model":
        kind = Inertial if (self.inertial if inertial is None else inertial) else Overdamped
        return replace(self, oscillator=kind(degree or self.degree))

    def without(self, *blocks: Block) -> "Model":
        return replace(self, blocks=tuple(block for block in self.blocks if block not in blocks))

    def plus(self, block: Block) -> "Model":
        return replace(self, blocks=(*self.blocks, block))

    def adopt(
        self, other: "Model", theta: Floats, starts: Mapping[Block, Values] | None = None
    ) -> Floats:
        """This model's theta from another's. `starts` has the values of blocks that are new.

        What the other model lacks is zero, and what this one lacks is dropped.
        """
        adopted = np.zeros(self.size)
        shared = min(self.force.stop, other.force.stop)
        adopted[:shared] = theta[:shared]
        for block, place in self.places.items():
            if starts and block in starts:
                adopted[place] = [p.coordinate(starts[block][p.name]) for p in block.parameters]
            elif block in other.places:
                adopted[place] = theta[other.places[block]]
        if self.blind and other.blind:
            adopted[-1] = theta[-1]
        return adopted

    def at_damping(self, theta: Floats, log_damping: float) -> Floats:
        """Another a, at the same ratios of the force and of A to it."""
        change, scaled = log_damping - theta[LOG_DAMPING], theta.copy()
        scaled[self.force] *= np.exp(change)
        scaled[[LOG_DAMPING, LOG_AMPLITUDE]] += change
        return scaled


def noise_level(theta: Floats) -> Any:
    """A^2 / (2 a), the energy that plays the part of kT."""
    return np.exp(2 * theta[LOG_AMPLITUDE] - theta[LOG_DAMPING]) / 2
