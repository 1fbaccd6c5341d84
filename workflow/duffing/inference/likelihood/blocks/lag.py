"""A detector that follows x with a first-order lag, wholly or, as a photodiode does, in part."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.parameters import Parameter

# In intervals. A lag under an eighth passes for less noise.
TIME = Parameter("time", time=1, log=True, limits=(1 / 8, 1e4))


class Lag(Block):
    kind, evidence = "lag", 6.0
    declared: ClassVar[tuple[Parameter, ...]] = (TIME,)

    def sections(self, values: Values) -> list[Section]:
        rate = 1 / values["time"]
        return [Section((rate, 1 - _share(values)), (rate, 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if len(clues.present(Lag)) < 2:
            for time in starts(clues):
                yield Proposal(cls(), {"time": time})

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        # For a harmonic well the two rates could trade places; the detector's is the faster.
        return bool(values["time"] * rate < 3)

    def report(self, values: Values) -> dict[str, float]:
        return {"time": values["time"], "share": float(_share(values))}

    @classmethod
    def restored(cls, report: Values, samples: int) -> Block | None:
        known = {"time": report["time"], "plateau": (1 - report["share"]) ** 2}
        return cls(known) if cls is Lag else None


class PartialLag(Lag):
    """The fit varies the `plateau`, (1 - share)^2: the power gain at high frequencies.

    The spectrum is linear in it, while in the share it has a sharply bent ridge.
    """

    evidence = 9.0
    declared = (TIME, Parameter("plateau", limits=(1e-4, 0.9)))

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(PartialLag):
            for time in starts(clues):
                yield Proposal(cls(), {"time": time, "plateau": 0.1}, clues.present(Lag)[:1])

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        # A slower one has a zero that can cancel the oscillator's own pole, and so hide any rate.
        return bool(values["time"] * rate < 1)


def starts(clues: Clues) -> list[float]:
    """A time that shows at the highest frequencies, and one nearer the oscillator's if need be."""
    short, long = 1.5 / clues.frequencies[-1], 0.3 / clues.rate
    return [short, min(long, 2 * (short * long) ** 0.5)] if long > 4 * short else [short]


def _share(values: Values) -> Any:
    # The differences that give an error may reach below the bound.
    return 1 - np.sqrt(np.maximum(values.get("plateau", 0.0), 0.0))
