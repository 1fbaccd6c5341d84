"""The impostors by name. Most are the oscillator (1, -2, 1, 1.1) with one thing changed."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.signal import butter, lfilter, sosfilt

from duffing.model import Floats, Oscillator
from duffing.studies.validation.impostors.integrator import integrate

BASE = Oscillator(a=1, b=-2, c=1, A=1.1)

_STEP = 0.005
_SETTLING = 50.0
_COLOURED_AMPLITUDE = 2.0


class Source:
    """Makes series of one duration and interval from one random stream."""

    def __init__(self, duration: float, interval: float, rng: np.random.Generator) -> None:
        self.rng, self.samples = rng, round(duration / interval)
        self.every = max(round(interval / _STEP), 20)
        self.step = interval / self.every
        self.steps = (self.samples + math.ceil(_SETTLING / interval)) * self.every
        self.times = np.arange(self.samples) * interval

    def white(self) -> Floats:
        """White noise of unit intensity, one value for each step."""
        return self.rng.standard_normal(self.steps) / math.sqrt(self.step)

    def coloured(self, correlation_time: float) -> Floats:
        """Ornstein-Uhlenbeck noise that has unit intensity at low frequencies."""
        kept = math.exp(-self.step / correlation_time)
        return lfilter([1 - kept], [1, -kept], self.white())

    def kicks(self, rate: float) -> Floats:
        """White noise that has half its intensity in kicks at random times."""
        chance = rate * self.step
        kicked = self.rng.random(self.steps) < chance
        return (self.white() + self.white() * kicked / math.sqrt(chance)) / math.sqrt(2)

    def motion(
        self,
        force: Sequence[float] = (BASE.c, 0, BASE.b, 0),
        friction: Sequence[float] = (BASE.a,),
        amplitude: Sequence[float] = (BASE.A,),
        drive: Floats | None = None,
        bandwidth: float | None = None,
    ) -> Floats:
        """Sampled positions. `bandwidth` is a detector's, over the sampling rate."""
        polynomials = (np.array(p, dtype=float) for p in (force, friction, amplitude))
        x = integrate(*polynomials, self.white() if drive is None else drive, self.step)
        if bandwidth is not None:
            x = sosfilt(butter(4, bandwidth, fs=self.every, output="sos"), x)
        return x[:: self.every][-self.samples :].copy()


# No fit to these should be ok, unless it is right.
WRONG: dict[str, Callable[[Source], Floats]] = {
    "van_der_pol": lambda s: s.motion(force=(1, 0), friction=(1, 0, -1), amplitude=(0.5,)),
    "coloured_force": lambda s: s.motion(amplitude=(_COLOURED_AMPLITUDE,), drive=s.coloured(1.0)),
    "state_dependent_noise": lambda s: s.motion(amplitude=(0.2, 0, 0.7)),
    "three_wells": lambda s: s.motion(force=(0.5, 0, -2.5, 0, 2, 0)),
    "unequal_wells": lambda s: s.motion(force=(1, 0, -2, -0.2)),
    "white_noise": lambda s: s.rng.standard_normal(s.samples),
    "constant": lambda s: np.full(s.samples, s.rng.standard_normal()),
    "sine": lambda s: np.sin(s.rng.uniform(0.5, 5) * s.times + s.rng.uniform(0, math.tau)),
}

# These are `BASE` behind an instrument, or so close to it that the errors should still cover it.
NEARLY_RIGHT: dict[str, Callable[[Source], Floats]] = {
    "drifting_baseline": lambda s: s.motion() + 0.5 * s.times / s.times[-1],
    "kicks": lambda s: s.motion(drive=s.kicks(rate=5.0)),
    "slightly_coloured_force": lambda s: s.motion(drive=s.coloured(0.02)),
    "band_limited_detector": lambda s: s.motion(bandwidth=0.4),
    "coarse_digitiser": lambda s: np.round(s.motion() / 0.1) * 0.1,
}

# The same series as some of `WRONG`, fitted only near the peak of their spectrum.
IN_RANGE = {
    f"{kind}_in_range": (kind, fit_range)
    for kind, fit_range in {
        "van_der_pol": (0.1, 0.22),
        "coloured_force": (0.2, 0.45),
        "state_dependent_noise": (0.2, 0.45),
        "three_wells": (0.15, 0.5),
        "white_noise": (0.2, 0.45),
    }.items()
}


def truth(kind: str) -> dict[str, float] | None:
    """The right answer, if there is one. A fit that finds the force's colour may give it."""
    base = {name: getattr(BASE, name) for name in "abcA"}
    if kind == "coloured_force":
        return base | {"A": _COLOURED_AMPLITUDE}
    return None if kind in WRONG else base
