"""Values with their errors, in the recording's units where it has any."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from duffing.notation import plus_minus
from duffing.recordings.units import seconds_in

if TYPE_CHECKING:
    from duffing.inference.result import Fit

_PREFIXES = dict(zip(range(-5, 5), [*"fpnµm", "", *"kMGT"], strict=True))
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_UNIT = 20  # A longer text in a column's brackets is a remark.


class Dimension(NamedTuple):
    """Powers of the units of the position, of time and of the samples, which may be velocities."""

    position: float = 0
    time: float = 0
    signal: float = 0
    cycles: bool = False


NUMBER, POSITION, TIME, SIGNAL = Dimension(), Dimension(1), Dimension(time=1), Dimension(signal=1)
RATE, FREQUENCY = Dimension(time=-1), Dimension(time=-1, cycles=True)


def with_error(value: float, error: float) -> str:
    """A value rounded to its error, or in words if the data do not determine it."""
    if not math.isfinite(value):
        return "undetermined"
    if not (math.isfinite(error) and error > 0):
        return f"{value:.4g}"
    return plus_minus(value, error).plain


@dataclass(frozen=True)
class Units:
    """Each is empty where it is not known."""

    position: str = ""
    time: str = ""
    signal: str = ""

    @classmethod
    def of(cls, fit: "Fit") -> "Units":
        """Behind a sensor of velocity or acceleration, the position's own unit is not known."""
        stated = fit.details.get("units") or {"time": "s" * ("calibration" in fit.details)}
        signal, time = (stated.get(key, "") for key in ("position", "time"))
        signal, time = (unit * (len(unit) <= _LONGEST_UNIT) for unit in (signal, time))
        derivative = any("derivative" in term.values for term in fit.instrument)
        return cls("" if derivative else signal, "s" if seconds_in(time) == 1 else time, signal)

    def text(self, value: float, error: float, dimension: Dimension) -> str:
        """Such as `44.877 ± 0.047 kHz`."""
        if not math.isfinite(value):
            return with_error(value, error)
        factor, unit = self.suited(max(abs(value), error if error < math.inf else 0), dimension)
        return f"{with_error(factor * value, factor * error)} {unit}".rstrip()

    def interval(self, low: float, high: float, dimension: Dimension) -> str:
        """Such as `35 to 55 kHz`."""
        factor, unit = self.suited(high, dimension)
        return f"{factor * low:.4g} to {factor * high:.4g} {unit}".rstrip()

    def suited(self, size: float, dimension: Dimension) -> tuple[float, str]:
        """The unit in which to give a value of this size, and the factor that converts to it."""
        seconds = seconds_in(self.time) or math.inf
        # Who counts in minutes or days does not think in hertz.
        if seconds <= 1 and dimension == FREQUENCY:
            return _prefixed(size, 1 / seconds, "Hz", least=0)
        if seconds <= 1 and dimension == TIME:
            return _prefixed(size, seconds, "s", most=0)
        name = {POSITION: self.position, SIGNAL: self.signal}.get(dimension, "")
        if name in ("m", "V"):
            return _prefixed(size, 1.0, name, most=0)
        return 1.0, self._product(dimension)

    def _product(self, dimension: Dimension) -> str:
        names = (self.position, self.signal, self.time)
        given = (dimension.position, dimension.signal, dimension.time)
        powers = [(name, power) for name, power in zip(names, given, strict=True) if power]
        if not all(name for name, _ in powers):
            return ""
        if dimension in (POSITION, SIGNAL, TIME):
            return powers[0][0]
        above, below = ([_raised(n, s * p) for n, p in powers if s * p > 0] for s in (1, -1))
        divisor = f"({' '.join(below)})" if len(below) > 1 else "".join(below)
        return (" ".join(above) or "cycles" * dimension.cycles) + f"/{divisor}" * bool(below)


def _prefixed(
    size: float, factor: float, name: str, least: int = min(_PREFIXES), most: int = max(_PREFIXES)
) -> tuple[float, str]:
    thousands = math.floor(math.log10(size * factor) / 3 + 1e-9) if size > 0 else 0
    thousands = min(max(thousands, least), most)
    return factor / 1e3**thousands, _PREFIXES[thousands] + name


def _raised(name: str, power: float) -> str:
    name = name if name.isalpha() else f"({name})"
    if power % 1:
        return f"{name}^{power:g}"
    return name + f"{power:g}".translate(_RAISED) * (power != 1)
