"""What an instrument does to a position, and the signals that it adds."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from duffing.errors import InputError, finite, positive, whole
from duffing.jit import kernel
from duffing.model import Floats

SENSORS = ("position", "velocity", "acceleration")

_HIGHEST_ORDER = 16  # of a low-pass filter; beyond it, its partial fractions lose their digits


class Lowpass(NamedTuple):
    """A `bessel` or `butterworth` filter, which passes half the power at its corner."""

    kind: str
    order: int
    corner: float


class Line(NamedTuple):
    """A sinusoid of random phase. Above half the sampling rate it shows as its alias."""

    frequency: float
    amplitude: float


class Mode(NamedTuple):
    """Another harmonic oscillator, driven by its own noise. `frequency` is the undamped one."""

    frequency: float
    quality_factor: float
    rms: float


class Step(NamedTuple):
    """A jump of the baseline."""

    time: float
    height: float


@dataclass(frozen=True)
class Instrument:
    """The sensor's signal is filtered, sampled and compressed, and the other terms are added.

    Times and frequencies are in the recording's unit of time, the latter in cycles.

    Attributes:
        exposure: Each sample is the mean over this time, which ends at the sample's own.
        lag: The time constant of a first-order low-pass filter.
        share: The part of the response that lags. A photodiode passes the rest at once.
        drift: The baseline's slope.
        wander: The baseline's diffusion constant D, so that its variance grows as 2 D t.
        flicker: The size of 1/f noise, whose one-sided spectral density is flicker^2 / f.
        noise: The standard deviation of white noise.
        sensor: `position`, `velocity` or `acceleration`. The last holds the white force itself, so
            with neither `lowpass` nor `exposure` a sample is its mean over the interval.
        lowpass: `bessel` or `butterworth`, the order and the -3 dB corner of an analogue filter.
        highpass: The corner of first-order AC coupling.
        compression: The size s at which the detector saturates: it gives s tanh(x / s).
    """

    exposure: float = 0.0
    lag: float = 0.0
    share: float = 1.0
    drift: float = 0.0
    wander: float = 0.0
    flicker: float = 0.0
    steps: tuple[Step, ...] = ()
    lines: tuple[Line, ...] = ()
    modes: tuple[Mode, ...] = ()
    noise: float = 0.0
    sensor: str = "position"
    lowpass: Lowpass | None = None
    highpass: float = 0.0
    compression: float = 0.0

    def __post_init__(self) -> None:
        finite("drift", self.drift)
        if self.sensor not in SENSORS:
            raise InputError(f"sensor must be one of {', '.join(SENSORS)}, not {self.sensor!r}")
        if self.lowpass is not None:
            object.__setattr__(self, "lowpass", _lowpass(self.lowpass))
        sizes = "wander", "flicker", "noise", "highpass", "compression"
        for name in ("exposure", "lag", "share", *sizes):
            if (value := finite(name, getattr(self, name))) < 0:
                raise InputError(f"{name} must not be negative; it is {value:g}")
        if self.share > 1:
            raise InputError(f"share must lie between 0 and 1; it is {self.share:g}")
        if self.share < 1 and not self.lag:
            raise InputError("share is the part of the response that lags, so it needs a lag")
        for name, kind, check in (
            ("steps", Step, finite),
            ("lines", Line, positive),
            ("modes", Mode, positive),
        ):
            labels = [f"the {field} of a {name[:-1]}" for field in kind._fields]
            rows = getattr(self, name)
            if any(np.shape(row) != (len(labels),) for row in rows):
                raise InputError(f"each of the {name} must be ({', '.join(kind._fields)})")
            checked = tuple(kind._make(map(check, labels, row)) for row in rows)
            object.__setattr__(self, name, checked)

    def background(self, samples: int, interval: float, rng: np.random.Generator) -> Floats:
        """The sum of baseline, lines, modes and white noise. Each has a stream of its own."""
        white, walk, pink, phases, drives = rng.spawn(5)
        times = interval * np.arange(samples)
        total = self.drift * times
        if self.noise:
            total += white.normal(0, self.noise, samples)
        if self.wander:
            total += walk.normal(0, math.sqrt(2 * self.wander * interval), samples).cumsum()
        if self.flicker:
            total += self.flicker * _flicker(samples, pink)
        for time, height in self.steps:
            total[times >= time] += height
        for frequency, amplitude in self.lines:
            total += amplitude * np.cos(math.tau * (frequency * times + phases.random()))
        for mode in self.modes:
            total += _resonance(mode, samples, interval, drives)
        return total


def _lowpass(stated: object) -> Lowpass:
    if not isinstance(stated, tuple | list) or len(stated) != len(Lowpass._fields):
        raise InputError(f"lowpass must be (kind, order, corner), not {stated!r}")
    kind, order, corner = stated
    if kind not in ("bessel", "butterworth"):
        raise InputError(f"a lowpass is bessel or butterworth, not {kind!r}")
    if whole("the order of a lowpass", order, 1) > _HIGHEST_ORDER:
        raise InputError(f"the order of a lowpass is at most {_HIGHEST_ORDER}, not {order}")
    return Lowpass(kind, int(order), positive("the corner of a lowpass", corner))


def _flicker(samples: int, rng: np.random.Generator) -> Floats:
    """Noise of spectral density 1/f. Under half a period is kept, so that its ends do not meet."""
    half = 1 << samples.bit_length()
    spectrum = rng.standard_normal(2 * half + 2).view(complex)
    spectrum[0] = 0
    spectrum[1:] /= 2 * np.sqrt(np.arange(1, half + 1))
    return np.fft.irfft(spectrum, norm="forward")[:samples]


def _resonance(mode: Mode, samples: int, interval: float, rng: np.random.Generator) -> Floats:
    """Exact samples, from a state (x, v) that is scaled to have unit covariance."""
    from scipy.linalg import expm  # slow to import, and no other term needs it

    generator = np.array([[0, 1], [-1, -1 / mode.quality_factor]])
    transition = expm(generator * math.tau * mode.frequency * interval)
    variances, axes = np.linalg.eigh(np.eye(2) - transition @ transition.T)
    kicks = rng.standard_normal((samples, 2)) @ (axes * np.sqrt(variances.clip(0))).T
    return mode.rms * _autoregress(transition, rng.standard_normal(2), kicks)


@kernel
def _autoregress(transition: Floats, start: Floats, kicks: Floats) -> Floats:
    x, v = start[0], start[1]
    positions = np.empty(len(kicks))
    for i in range(len(kicks)):
        x, v = (
            transition[0, 0] * x + transition[0, 1] * v + kicks[i, 0],
            transition[1, 0] * x + transition[1, 1] * v + kicks[i, 1],
        )
        positions[i] = x
    return positions
