"""A model's parameters, each with a name, a transform and a physical dimension."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """Its unit is a position to the power `length` times a time to the power `time`.

    If `log`, the fit varies its logarithm. `limits` bound the value itself, in samples.
    """

    name: str
    length: float = 0
    time: float = 0
    log: bool = False
    limits: tuple[float, float] = (-math.inf, math.inf)

    def unit(self, length: float, time: float) -> float:
        return length**self.length * time**self.time

    def coordinate(self, value: float) -> float:
        """What the fit varies, for this value or the nearest one within the limits."""
        value = min(max(value, self.limits[0]), self.limits[1])
        if not self.log:
            return value
        return math.log(value) if value > 0 else -math.inf
