"""Each sample is the mean of the detector's output over the `time` before it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal
from duffing.inference.likelihood.blocks.lag import Lag
from duffing.inference.likelihood.parameters import Parameter
from duffing.model import Floats


class Shutter(Block):
    """One that was not stated is tried as a full one: less noise would mimic a longer one."""

    kind, evidence = "exposure", 5.0
    declared = (Parameter("time", time=1),)

    @property
    def exposure(self) -> float:
        return float(self.known["time"])

    def power(self, omega: Floats, stiffness: Any) -> Any:
        return np.sinc(omega * (self.exposure / math.tau)) ** 2 if self.exposure else 1.0

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(cls):
            yield Proposal(cls({"time": 1.0}), {})
            for lag in clues.present(Lag):
                yield Proposal(cls({"time": 1.0}), {}, [lag])
