"""AC coupling: a first-order high-pass filter."""

import math
from collections.abc import Iterator

import numpy as np

from duffing.inference.likelihood.blocks.baseline import Baseline
from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.parameters import Parameter
from duffing.model import Floats


class Highpass(Block):
    kind, evidence = "highpass", 7.0
    declared = (Parameter("frequency", time=-1, log=True),)

    def sections(self, values: Values) -> list[Section]:
        return [Section((0.0, 1.0), (math.tau * values["frequency"], 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(cls):
            # Where the dearth of power at the lowest frequencies ends.
            dearth = np.cumsum(0.5 - clues.ratios[clues.frequencies < clues.rate / 2])
            corner = clues.frequencies[int(dearth.argmax()) if dearth.size else 0] / math.tau
            block = cls(limits={"frequency": (0.5 / clues.duration, 0.5)})
            yield Proposal(block, {"frequency": corner}, clues.present(Baseline))

    @classmethod
    def unscreened(cls, power: Floats, spacing: float, rate: float) -> Iterator[Proposal]:
        """In two wells it passes for a baseline, which would not empty the lowest frequencies."""
        best = (cls.evidence, 0.0)
        for corner in np.geomspace(1, max(rate / spacing / 10, 2), 30):
            low = power[1 : int(4 * corner) + 4]
            gains = 1 / (1 + (corner / np.arange(1, low.size + 1)) ** 2)
            gain = -low.size * math.log(np.mean(low / gains) / low.mean()) - np.log(gains).sum()
            best = max(best, (gain + cls.evidence / 2, corner))
        if corner := best[1] * spacing / math.tau:
            yield Proposal(cls(limits={"frequency": (corner / 30, 0.5)}), {"frequency": corner})

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        # A higher corner takes the derivative, as a sensor of velocity does.
        return bool(math.tau * values["frequency"] < 0.7 * rate)
