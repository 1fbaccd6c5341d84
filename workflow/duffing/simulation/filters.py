"""An instrument's analogue filters, on a finely stepped signal and as a frequency response."""

import math

import numpy as np
from numpy.typing import NDArray

from duffing.model import Floats
from duffing.simulation.instrument import Instrument, Lowpass

Complexes = NDArray[np.complex128]


class Relaxation:
    """y' = rate (x - y), block after block, from y = `start`. `ratio` is the rate times the step.

    It is exact for an x that is straight between steps. For an x that is constant in each step, the
    result is the mean of y in that step.
    """

    def __init__(self, ratio: complex, start: float = 0.0) -> None:
        kept, mean_kept = np.exp(-ratio), -np.expm1(-ratio) / ratio
        self._coefficients = [1 - mean_kept, mean_kept - kept], [1, -kept]
        self._state = np.array([mean_kept * start])

    def __call__(self, x: Floats) -> NDArray:
        from scipy.signal import lfilter  # slow to import, and most instruments need none

        y, self._state = lfilter(*self._coefficients, x, zi=self._state)
        return y


class Filters:
    """AC coupling and the low-pass filter, block after block.

    The signal was at `start` before, and the coupling capacitor is charged to `mean`. For an
    accelerometer the signal is the velocity, and the low-pass filter differentiates it.
    """

    def __init__(self, instrument: Instrument, step: float, start: float, mean: float) -> None:
        self._coupling = None
        if instrument.highpass:
            self._coupling = Relaxation(math.tau * instrument.highpass * step, mean)
            start -= mean
        self._differentiates = instrument.sensor == "acceleration"
        # In partial fractions, where one of two conjugate poles stands for both.
        self._fractions = []
        poles = _poles(instrument.lowpass)
        for k, pole in enumerate(poles):
            if pole.imag >= 0:
                others = np.delete(poles, k)
                weight = np.prod(others / (others - pole)) * (2 if pole.imag else 1)
                self._fractions.append((weight, -pole, Relaxation(-pole * step, start)))

    def __call__(self, x: Floats) -> Floats:
        if self._coupling:
            x = x - self._coupling(x)
        if not self._fractions:
            return x
        total = np.zeros(x.size)
        for weight, rate, relax in self._fractions:
            y = relax(x)
            total += (weight * (rate * (x - y) if self._differentiates else y)).real
        return total


def response(instrument: Instrument, frequencies: Floats) -> Complexes:
    """The gain of lag, AC coupling, low-pass filter and exposure together, for exp(2 pi i f t)."""
    s, exposure = 1j * math.tau * frequencies, instrument.exposure
    gain = 1 - instrument.share + instrument.share / (1 + s * instrument.lag)
    if exposure:
        gain *= np.sinc(frequencies * exposure) * np.exp(-s * exposure / 2)
    if instrument.highpass:
        gain *= s / (s + math.tau * instrument.highpass)
    for pole in _poles(instrument.lowpass):
        gain *= pole / (pole - s)
    return gain


def _poles(lowpass: Lowpass | None) -> Complexes:
    if lowpass is None:
        return np.zeros(0, complex)
    from scipy.signal import besselap, buttap

    kind, order, corner = lowpass
    poles = (besselap(order, "mag") if kind == "bessel" else buttap(order))[1].astype(complex)
    poles.imag[abs(poles.imag) < 1e-9] = 0
    return math.tau * corner * poles
