"""Whittle's likelihood of a linear model, from a periodogram that is summed in a few hundred bands.

The periodogram may be that of the samples. Or it is that of a filter's innovations, times the
spectrum of the fit's linear counterpart. This is the spectrum that a linear oscillator would have
given through the same instrument, with no gaps, so any model can be screened in it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from duffing.inference.likelihood.blocks.block import Peak, Section
from duffing.inference.likelihood.evaluation import INFINITESIMAL, Evaluation
from duffing.inference.likelihood.kernels.spectra import folded_spectra
from duffing.inference.likelihood.model import (
    CONSTANT_FORCE,
    LOG_AMPLITUDE,
    LOG_DAMPING,
    NOISE,
    STIFFNESS,
    Model,
)
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.periodogram import Periodogram
from duffing.model import Floats

Range = tuple[float, float]
WHOLE: Range = (0.0, math.pi)  # From zero to half the sampling rate.

# Four aliases on either side, and a ninth that stands for all the rest of a tail in 1 / omega^2.
_ALIASES = np.array([*range(-4, 5), -9, 9])[:, None]
# The sum of (9 / n)^2 from n = 5 on is 18.
_ALIAS_WEIGHTS = np.where(np.abs(_ALIASES) == 9, 18.0, 1.0)
# No band is wider than this share of the range, nor than `_BAND_GROWTH` times its distance from a
# peak or from zero. The spectrum at a band's middle is then its mean to within 0.25 %.
_EVEN_BANDS = 80
_BAND_GROWTH = 0.1  # The spectrum changes by a fifth at most across such a band.


def spectra(model: Model, thetas: Floats, frequencies: Floats) -> Floats:
    """Of the samples, with a row for each lane. White noise has its variance."""
    omega, count = frequencies + math.tau * _ALIASES, thetas.shape[1]
    stiffness = thetas[STIFFNESS]
    oscillator = model.oscillator.section(np.exp(thetas[LOG_DAMPING]), stiffness)
    chain = [section for at in ("force", "series") for _, section in model.sections(thetas, at)]
    weights = _ALIAS_WEIGHTS + np.zeros((1, *omega.shape))
    for block in model.blocks:
        weights = weights * block.power(omega, stiffness[:, None, None])
    motion = _packed([oscillator, *chain], count)[:, None]
    total = folded_spectra(omega**2, weights, motion) * np.exp(2 * thetas[LOG_AMPLITUDE])[:, None]
    if beside := [section for _, section in model.sections(thetas, "beside")]:
        total += added_spectra(beside, count, frequencies)
    total += thetas[NOISE][:, None]
    if band := model.passband:
        return total * np.abs(band.response(frequencies)) ** 2 + band.known["floor"]
    return total


def added_spectra(sections: Sequence[Section], count: int, frequencies: Floats) -> Floats:
    """Of the sum of signals that each are white noise through a section, for `count` lanes."""
    omega = frequencies + math.tau * _ALIASES
    weights = _ALIAS_WEIGHTS + np.zeros((1, *omega.shape))
    return folded_spectra(omega**2, weights, _packed(sections, count)[:, :, None])


def equalised(values: Floats, theta: Floats, model: Model, wanted: Model) -> Floats:
    """Samples of one linear model, filtered to have the spectrum of another with the same theta."""
    omega = math.tau * fft.rfftfreq(padded := fft.next_fast_len(values.size, real=True))
    grid = np.geomspace(omega[1], math.pi, 400)
    ratios = spectra(wanted, theta[:, None], grid)[0] / spectra(model, theta[:, None], grid)[0]
    gain = np.interp(omega, grid, np.sqrt(ratios))
    return fft.irfft(fft.rfft(values, padded) * gain, padded)[: values.size]


def _packed(sections: Sequence[Section], count: int) -> Floats:
    packed = np.zeros((count, len(sections), 6))
    for k, (numerator, denominator) in enumerate(sections):
        for at, coefficient in (*enumerate(numerator), *enumerate(denominator, start=3)):
            packed[:, k, at] = coefficient
    return packed


@dataclass(frozen=True, eq=False)
class Whittle:
    """`power` is the mean of `counts` independent values of the periodogram between two `edges`."""

    data: Observations
    periodogram: Periodogram
    edges: Floats
    counts: Floats
    power: Floats
    peaks: Sequence[Peak]

    @classmethod
    def of(
        cls, data: Observations, periodogram: Periodogram, span: Range, poles: Sequence[Peak] = ()
    ) -> "Whittle":
        """Within `span`, with narrow bands about the periodogram's peaks and these `poles`."""
        spacing, size = periodogram.spacing, periodogram.power.size
        first, last = max(math.ceil(span[0] / spacing), 1), min(int(span[1] / spacing) + 1, size)
        peaks = periodogram.peaks(first, last)
        parts = [np.linspace(first, last, _EVEN_BANDS + 1)]
        reach = (last - first) / _EVEN_BANDS / _BAND_GROWTH
        for centre, width, _ in (Peak(0.0, 0.0, 0.0), *poles, *peaks[:12]):
            core = max(2 * width / spacing, 1 / _BAND_GROWTH)
            distances = core * np.sinh(np.arange(0, math.asinh(reach / core), _BAND_GROWTH))
            parts += [centre / spacing - distances, centre / spacing + distances]
        edges = np.unique(np.clip(np.concatenate(parts), first, last).round().astype(np.intp))
        power = np.add.reduceat(periodogram.power[:last], edges[:-1]) / np.diff(edges)
        counts = np.diff(edges) * periodogram.independent
        return cls(data, periodogram, (edges - 0.5) * spacing, counts, power, peaks)

    def coloured(self, model: Model, theta: Floats) -> "Whittle":
        """From the innovations' spectrum to the one that this linear model has whitened."""
        density = self.expected(model, theta)
        peaks = [
            p._replace(variance=p.variance * np.interp(p.frequency, self.frequencies, density))
            for p in self.peaks
        ]
        peaks.sort(key=lambda peak: -peak.variance)
        return replace(self, power=self.power * density, peaks=peaks)

    def whitened(self, model: Model, theta: Floats) -> Periodogram:
        """The periodogram over this model's spectrum. Outside the range, the ends' values stand."""
        density = np.interp(
            self.periodogram.frequencies, self.frequencies, self.expected(model, theta)
        )
        return replace(self.periodogram, power=self.periodogram.power / density)

    def within(self, span: Range) -> "Whittle":
        first, last = np.searchsorted(self.frequencies, span)
        edges, counts, power = (
            self.edges[first : last + 1],
            self.counts[first:last],
            self.power[first:last],
        )
        peaks = [peak for peak in self.peaks if span[0] < peak.frequency < span[1]]
        return replace(self, edges=edges, counts=counts, power=power, peaks=peaks)

    @cached_property
    def frequencies(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def expected(self, model: Model, theta: Floats) -> Floats:
        return spectra(model, theta[:, None], self.frequencies)[0]

    def height(self, spectrum: Floats) -> float:
        height = -float(self.counts @ (np.log(spectrum) + self.power / spectrum))
        return height if math.isfinite(height) else -math.inf

    def slopes(self, model: Model, theta: Floats) -> tuple[Floats, Floats]:
        """The spectrum, and the derivative of its logarithm in each entry of theta."""
        differences = np.full(model.size, INFINITESIMAL)
        differences[STIFFNESS] *= theta[STIFFNESS]
        differences[NOISE] *= theta[NOISE] + np.mean(self.power[-10:])
        varied = np.ones(model.size, bool)
        varied[[LOG_DAMPING, CONSTANT_FORCE]] = model.inertial, False
        probes = np.vstack([0 * theta, np.diag(differences)[varied]])
        rows = spectra(model, (theta + probes).T, self.frequencies)
        slopes = np.zeros((model.size, self.frequencies.size))
        slopes[varied] = (rows[1:] / rows[0] - 1) / differences[varied, None]
        return rows[0], slopes

    def evaluate(self, model: Model, theta: Floats, least_substeps: int = 1) -> Evaluation:
        spectrum, slopes = self.slopes(model, theta)
        weighted, height = slopes * self.counts, self.height(spectrum)
        score, information = weighted @ (self.power / spectrum - 1), weighted @ slopes.T
        # The samples' mean stands for the frequency zero. It is 0, and so is the model's.
        mean = np.zeros(model.size)
        mean[-1 if model.blind else CONSTANT_FORCE] = 1 if model.blind else 1 / theta[STIFFNESS]
        information += np.outer(mean, mean) * self.data.size / spectrum[0]
        if not (math.isfinite(height) and np.isfinite(information).all()):
            height, score, information = -math.inf, 0 * mean, np.zeros_like(information)
        # The interpreter's share of the cost is that of some thousand steps.
        work = 10_000 + slopes.size
        return Evaluation(model, theta, height, score[None], information, self.data.size, work)
