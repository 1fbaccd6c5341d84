"""A baseline that wanders or has 1/f noise."""

import math
from collections.abc import Iterator

import numpy as np

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.parameters import Parameter

# A baseline must relax this many times slower than the oscillator, or it is part of the motion.
SEPARATION = 4.0
# Relaxations this far apart in rate make 1/f to within a tenth.
_SPACING = 8.0
# Per interval. White noise then makes up 1/f to half the sampling rate: see test_blocks.py.
_FASTEST = 1.0


class Baseline(Block):
    place, slow = "beside", True


class Wander(Baseline):
    """Diffusion, which levels off after `correlation_time`. It takes up a drift too."""

    kind, evidence = "baseline", 6.5
    declared = (
        Parameter("diffusion", 2, -1, log=True, limits=(1e-14, math.inf)),
        Parameter("correlation_time", 0, 1, log=True),
    )

    def sections(self, values: Values) -> list[Section]:
        return [Section((np.sqrt(2 * values["diffusion"]),), (1 / values["correlation_time"], 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(cls):
            for corner, density in _corners(clues):
                start = {"diffusion": density * corner**2 / 2, "correlation_time": 5 / corner}
                yield Proposal(cls.within(clues.duration), start)
                if flicker := clues.present(Flicker):
                    yield Proposal(cls.within(clues.duration), start, flicker)

    @classmethod
    def within(cls, duration: float) -> "Wander":
        """A wander that a record of this duration can show."""
        return cls(limits={"correlation_time": (2, duration)})

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        return bool(values["correlation_time"] * rate > SEPARATION)


class Flicker(Baseline):
    """Noise of one-sided spectral density flicker^2 / f, as a sum of relaxations."""

    kind, evidence = "baseline", 6.5
    declared = (Parameter("flicker", 1, log=True, limits=(1e-7, math.inf)),)

    def sections(self, values: Values) -> list[Section]:
        size = values["flicker"] * math.sqrt(2 * math.log(_SPACING))
        return [Section((size * math.sqrt(rate),), (rate, 1.0)) for rate in values["rates"]]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(cls):
            corner, density = next(_corners(clues))
            start = {"flicker": math.sqrt(density * corner / math.pi)}
            block = cls({"rates": _rates(clues.duration)})
            yield Proposal(block, start)
            if wander := clues.present(Wander):
                yield Proposal(block, start, wander)

    @classmethod
    def restored(cls, report: Values, samples: int) -> Block | None:
        return cls({**report, "rates": _rates(samples)}) if "flicker" in report else None


def _rates(duration: float) -> np.ndarray:
    count = math.ceil(math.log(_FASTEST * duration / math.tau, _SPACING))
    return _FASTEST / _SPACING ** np.arange(max(count, 2))


def _corners(clues: Clues) -> Iterator[tuple[float, float]]:
    """Frequencies below which a baseline might take over, and the spectral density there."""
    raised = (clues.frequencies < clues.rate) & (clues.ratios > 1.5)
    run = int(np.argmin(np.convolve(raised, np.ones(3), "same") > 0))
    for corner in (clues.frequencies[max(run - 1, 0)], 0.5 * clues.rate):
        yield float(corner), float(np.interp(corner, clues.frequencies, clues.expected))
