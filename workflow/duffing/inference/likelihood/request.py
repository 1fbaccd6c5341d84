"""What the user has stated, in the observations' units, and how much work a search may do."""

import math
from dataclasses import dataclass
from typing import Literal

from duffing.inference.likelihood.blocks.block import Block
from duffing.inference.likelihood.blocks.oscillator import Inertial, Overdamped
from duffing.inference.likelihood.model import Model
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.whittle import Range

ModelChoice = Literal["auto", "inertial", "overdamped"]

# In plain steps of the filter for each sample. A clean fit takes about 20, and one behind four
# blocks 300. A short record gets as much as one of `_LEAST_SAMPLES`, as its fits cost no less.
_WORK, _LEAST_SAMPLES = 450, 50_000


@dataclass(frozen=True)
class Request:
    """`band` and `fit_range` are in radians a sample. `search` allows blocks not stated.

    `focus` is where the data suggest the oscillator to be, if neither range is stated.
    """

    model: ModelChoice = "auto"
    tilt: bool = False
    degree: int = 3
    blocks: tuple[Block, ...] = ()
    band: Range | None = None
    fit_range: Range | None = None
    search: bool = True
    focus: Range | None = None

    @property
    def plain(self) -> list[Model]:
        """The models that hold only what was stated, inertial first."""
        models = [Model(kind(self.degree), self.blocks) for kind in (Inertial, Overdamped)]
        return [m for m in models if self.model != ("overdamped" if m.inertial else "inertial")]

    def in_band(self, omega: float) -> bool:
        low, high = self.band or self.focus or self.fit_range or (0.0, math.inf)
        return low <= omega <= high


class Budget:
    """Work is counted, not timed, so that the same data always give the same result."""

    def __init__(self, samples: int) -> None:
        self.left = float(_WORK * max(samples, _LEAST_SAMPLES))

    @property
    def spent(self) -> bool:
        return self.left < 0

    def paid(self, optimum: Optimum) -> Optimum:
        self.left -= optimum.work
        return optimum
