"""Known signals u(t) that shake the oscillator. Frequencies are in cycles per unit of time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from duffing.errors import InputError, finite, positive
from duffing.model import Floats

Signal = Callable[[Floats], Floats]

_KNOTS = 16  # in the shortest period; a cubic spline is then within 1e-4 of the signal


@dataclass(frozen=True)
class Tone:
    """A drive: amplitude cos(2 pi frequency t)."""

    frequency: float
    amplitude: float

    def __post_init__(self) -> None:
        positive("the frequency of a tone", self.frequency)
        positive("the amplitude of a tone", self.amplitude)

    @property
    def _extent(self) -> tuple[float, float]:
        """The highest frequency, and the size."""
        return self.frequency, self.amplitude

    def _signal(self, first: float, last: float, rng: np.random.Generator) -> Signal:
        """u between two times. The record runs from 0 to `last`."""
        return lambda t: self.amplitude * np.cos(math.tau * self.frequency * t)


@dataclass(frozen=True)
class Sweep:
    """A drive: a cosine whose frequency moves evenly from `start` to `end` over the record."""

    start: float
    end: float
    amplitude: float

    def __post_init__(self) -> None:
        for name in ("start", "end", "amplitude"):
            positive(f"the {name} of a sweep", getattr(self, name))

    @property
    def _extent(self) -> tuple[float, float]:
        return max(self.start, self.end), self.amplitude

    def _signal(self, first: float, last: float, rng: np.random.Generator) -> Signal:
        slope = (self.end - self.start) / last
        return lambda t: (
            self.amplitude * np.cos(math.tau * (self.start * t + slope / 2 * t.clip(0) ** 2))
        )


@dataclass(frozen=True)
class RandomDrive:
    """A drive: Gaussian noise whose spectrum is flat from `low` to `high`, and zero elsewhere."""

    low: float
    high: float
    rms: float

    def __post_init__(self) -> None:
        positive("the rms of a random drive", self.rms)
        low, high = (finite("each end of a random drive's band", f) for f in (self.low, self.high))
        if not 0 <= low < high:
            raise InputError(
                f"a random drive's band must rise from 0 or more, but runs from {low:g} to {high:g}"
            )

    @property
    def _extent(self) -> tuple[float, float]:
        return self.high, self.rms

    def _signal(self, first: float, last: float, rng: np.random.Generator) -> Signal:
        from scipy.fft import next_fast_len
        from scipy.interpolate import CubicSpline

        spacing = 1 / (_KNOTS * self.high)
        knots = next_fast_len(math.ceil((last - first) / spacing) + _KNOTS, real=True)
        frequencies = np.fft.rfftfreq(knots, spacing)
        inside = (self.low < frequencies) & (frequencies <= self.high)
        if not (count := int(inside.sum())):
            raise InputError("a random drive's band is too narrow for a record of this length")
        spectrum = np.zeros(frequencies.size, complex)
        spectrum[inside] = rng.standard_normal(2 * count).view(complex)
        u = np.fft.irfft(spectrum, knots, norm="forward") * self.rms / (2 * math.sqrt(count))
        return CubicSpline(first + spacing * np.arange(knots), u)


Drive = Tone | Sweep | RandomDrive
