"""Another resonance, harmonic and driven by its own noise, that adds to the signal."""

import math
from collections.abc import Iterator

import numpy as np

from duffing.inference.likelihood.blocks.block import Block, Clues, Peak, Proposal, Section, Values
from duffing.inference.likelihood.parameters import Parameter

# Each costs the filter two states. Beyond so many, a narrower fit range is the cheaper way.
MOST_MODES = 3
# A broader bump is no resonance: it could stand in for any filter or coloured drive.
LOWEST_QUALITY = 1.5


class Mode(Block):
    # More than for other blocks, because chance has every frequency to choose from.
    kind, place, evidence = "mode", "beside", 13.0
    declared = (
        Parameter("frequency", 0, -1, log=True),
        Parameter("quality_factor", log=True),
        Parameter("rms", 1, log=True, limits=(1e-7, math.inf)),
    )

    def sections(self, values: Values) -> list[Section]:
        omega = math.tau * values["frequency"]
        damping = omega / values["quality_factor"]
        return [Section((values["rms"] * omega * np.sqrt(2 * damping),), (omega**2, damping, 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if len(clues.present(cls)) < MOST_MODES:
            yield from (cls.at(peak, clues.duration) for peak in clues.peaks)

    @classmethod
    def at(cls, peak: Peak, duration: float) -> Proposal:
        quality = peak.frequency / (2 * peak.width)
        # Unbounded, it would spread over its neighbours while they are not in the model.
        qualities = (max(min(quality, duration) / 8, LOWEST_QUALITY), duration)
        block = cls(limits={"frequency": (4 / duration, 0.5), "quality_factor": qualities})
        start = {"frequency": peak.frequency / math.tau, "quality_factor": quality}
        return Proposal(block, {**start, "rms": math.sqrt(peak.variance)})

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        # Two peaks with no dip between them are one peak of another shape.
        omega, quality = math.tau * values["frequency"], values["quality_factor"]
        resolved = (omega - rate) ** 2 > 4 * width * omega / quality
        return bool(resolved and quality > 1.02 * LOWEST_QUALITY)
