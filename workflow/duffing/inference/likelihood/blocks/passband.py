"""A fit range for the filter: a known digital filter on the samples, and noise that drowns what it
leaves outside the range. Both are applied to the data, and both are in the model."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from duffing.inference.likelihood.blocks.block import Block
from duffing.model import Floats

_ORDER = 3  # Each order costs the filter one or two states.
# The added noise over the filtered signal at the ends of the range. What the model then expects
# from outside, and the data lack, lowers A by under 0.2 %.
_DROWNING = 4.0


class Passband(Block):
    """Butterworth's filter in w = 2 tan(omega / 2). It passes half the power where
    (w^2 - centre^2) / w is the `width`. A centre of 0 makes it a low-pass, and a width of 0 a
    high-pass with its corner at the centre. `floor` is the variance of the noise."""

    place = "digital"

    @classmethod
    def between(cls, low: float, high: float, densities: tuple[float, float]) -> "Passband":
        """For data that have these spectral densities at the angular frequencies of its ends."""
        lower, upper = 2 * math.tan(low / 2), 2 * math.tan(high / 2)
        if high >= math.pi:
            centre, width, edge = 2 * lower, 0.0, densities[0]
        else:
            # The centre is where both ends need the same noise.
            ratio = (densities[1] / densities[0]) ** (0.5 / _ORDER)
            centre = math.sqrt(lower * upper * (upper + ratio * lower) / (lower + ratio * upper))
            width, edge = (upper - centre**2 / upper) / 2, densities[1]
        floor = _DROWNING * edge / (1 + 4**_ORDER)
        return cls({"centre": centre, "width": width, "floor": floor}, stated=True)

    @cached_property
    def _analogue(self) -> Floats:
        """In sections of second order."""
        from scipy import signal

        centre, width = self.known["centre"], self.known["width"]
        if not width:
            design = signal.lp2hp_zpk(*signal.buttap(_ORDER), centre)
        elif not centre:
            design = signal.lp2lp_zpk(*signal.buttap(_ORDER), width)
        else:
            design = signal.lp2bp_zpk(*signal.buttap(_ORDER), centre, width)
        return signal.zpk2sos(*design, analog=True)

    @property
    def blind(self) -> bool:
        return bool(self.known["centre"])

    def response(self, omega: Floats) -> Floats:
        s = 2j * np.tan(omega / 2)
        gains = [np.polyval(row[:3], s) / np.polyval(row[3:], s) for row in self._analogue]
        return np.prod(gains, axis=0)

    @cached_property
    def digital(self) -> Floats:
        """From its states and a sample to its next states, and then its output.

        The bilinear transform of a state space, which stays accurate for a narrow band.
        """
        from scipy import signal

        rows = [[np.trim_zeros(part, "f") for part in (row[:3], row[3:])] for row in self._analogue]
        whole: Any = math.prod(signal.StateSpace(*signal.tf2ss(*row)) for row in rows)
        step = whole.to_discrete(1.0, "bilinear")
        return np.insert(np.block([[step.A, step.B], [step.C, step.D]]), -1, 0.0, axis=1)
