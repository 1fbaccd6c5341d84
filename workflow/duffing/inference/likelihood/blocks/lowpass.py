"""An anti-alias filter: one that the user states, or one section that stands for an unknown one."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from duffing.inference.likelihood.blocks.block import Block, Clues, Proposal, Section, Values
from duffing.inference.likelihood.blocks.lag import Lag
from duffing.inference.likelihood.parameters import Parameter


class Bessel(Block):
    """`corner` is where half the power passes, in cycles."""

    kind = "bessel"
    declared = (Parameter("order"), Parameter("corner", time=-1))

    def prototype(self, order: int) -> Any:
        """The poles for a corner of one radian."""
        from scipy.signal import besselap

        return besselap(order, norm="mag")[1]

    @cached_property
    def _sections(self) -> list[Section]:
        poles = self.prototype(round(self.known["order"])) * math.tau * self.known["corner"]
        real = [-p.real for p in poles if abs(p.imag) < 1e-9 * abs(p)]
        pairs = [(abs(p) ** 2, -2 * p.real) for p in poles if p.imag >= 1e-9 * abs(p)]
        return [Section((each[0],), (*each, 1.0)) for each in (*zip(real), *pairs)]

    def sections(self, values: Values) -> list[Section]:
        return self._sections


class Butterworth(Bessel):
    kind = "butterworth"

    def prototype(self, order: int) -> Any:
        from scipy.signal import buttap

        return buttap(order)[1]


class Lowpass(Block):
    """Of second order. With a quality factor under a half it would be two lags."""

    kind, evidence = "lowpass", 10.0
    declared = (
        Parameter("frequency", time=-1, log=True, limits=(1e-5, 1.0)),
        Parameter("quality_factor", log=True, limits=(0.5, 1.5)),
    )

    def sections(self, values: Values) -> list[Section]:
        omega = math.tau * values["frequency"]
        return [Section((omega**2,), (omega**2, omega / values["quality_factor"], 1.0))]

    @classmethod
    def proposals(cls, clues: Clues) -> Iterator[Proposal]:
        if not clues.present(cls):
            omega = max(clues.frequencies[-1] / 2, 3 * clues.rate)
            start = {"frequency": omega / math.tau, "quality_factor": 0.7}
            yield Proposal(cls(), start, clues.present(Lag))

    def distinct(self, values: Values, rate: float, width: float) -> bool:
        return bool(math.tau * values["frequency"] > 2 * rate)
