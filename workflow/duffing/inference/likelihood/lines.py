"""Lines, such as mains hum with its harmonics and aliases.

A line needs no state in the filter: its frequency, amplitude and phase take three of the record's
many degrees of freedom, so it is fitted by least squares and subtracted. One whose phase wanders is
a cluster of neighbouring sinusoids.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammainccinv, gammaincinv

from duffing.inference.likelihood.kernels.sinusoids import add_sinusoid, regress_sinusoid
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.periodogram import Periodogram, by_piece
from duffing.model import Floats

MOST_SINUSOIDS = 48  # Each costs passes over the record; this many hold a comb of hum.
# Before a fit has whitened the spectrum, a line must stand this far above its neighbours. A
# resonance that lasts the 40 relaxation times which a fit needs does so once in 100,000 records.
_UNMISTAKABLE = 100.0
_FIRST_LOOK = 32_768  # Samples, in which such a line shows.

_FALSE_ALARM = 3e-4  # The chance of a false line anywhere in a clean spectrum.
# Bins on either side that give a line's background, beyond its own skirt.
_NEIGHBOURS = np.concatenate([np.arange(-16, -2), np.arange(3, 17)])
_BLOCK = 128  # Frequencies, whose median gives the background to about an eighth.
_TAIL = 200  # Frequencies, so that a dozen lines with their skirts are a minority of them.
_FEWEST_CYCLES = 8  # In a piece. A slower swing cannot be told from a baseline.
_SHORTEST_PIECE = 200  # Samples. Fewer leave too few frequencies for a background.
_CLUSTER = 8.0  # In cycles over the record.
_LARGEST_CLUSTER = 6  # Sinusoids for one line. A peak that needs more is a resonance.


@dataclass(frozen=True, eq=False)
class Sinusoid:
    """`phasors` has the amplitudes of the cosine and the sine in each piece, and `contrast` is the
    power over that of the background, summed over the pieces. `resolution` is one cycle a piece."""

    frequency: float
    phasors: Floats
    contrast: float
    resolution: float

    def amplitude(self, data: Observations) -> float:
        lengths = np.diff(data.firsts, append=data.size)
        return math.sqrt(np.average((self.phasors**2).sum(axis=1), weights=lengths**2.0))


class Suspects(NamedTuple):
    """The frequency and the contrast of each, and how far a frequency may be off."""

    peaks: list[tuple[float, float]]
    spacing: float


def unmistakable(data: Observations) -> Suspects:
    """Those that would lead a first fit astray."""
    head = data.subset(slice(_FIRST_LOOK), data.steps[:_FIRST_LOOK])
    return suspects(by_piece(head, head.increments), _UNMISTAKABLE)


def suspects(periodogram: Periodogram, least: float = 0.0) -> Suspects:
    """Each sharp peak beyond chance, the strongest first.

    With a `least` contrast, the spectrum may have any shape; without, it should be about white.
    """
    power, count = periodogram.power / (periodogram.power.mean() or 1.0), periodogram.averages
    spacing = periodogram.spacing
    if 2 * power.size < _SHORTEST_PIECE:
        return Suspects([], spacing)
    # The factor allows for the error of the background.
    threshold = max(1.15 * gammainccinv(count, _FALSE_ALARM / power.size) / count, least)
    if not least and power[_FEWEST_CYCLES:].max() < threshold / 1.15:
        return Suspects([], spacing)
    median = gammaincinv(count, 0.5) / count
    blocks = np.resize(power, (max(power.size // _BLOCK, 1), _BLOCK))
    wide = np.partition(blocks, _BLOCK // 2)[:, _BLOCK // 2] / median
    wide = wide[np.minimum(np.arange(power.size) // _BLOCK, wide.size - 1)]
    if not least:
        # A drive that repeats itself, or noise in bursts, gives the background a longer tail.
        rare = min(max(0.01, _TAIL / power.size), 0.5)
        tail = np.quantile(power / (wide + 1e-300), 1 - rare) * count / gammainccinv(count, rare)
        threshold *= max(tail, 1.0)
    found = np.flatnonzero(power > threshold * wide)
    found = found[found >= _FEWEST_CYCLES]
    last = power.size - 1
    around = power[last - np.abs(last - np.abs(found[:, None] + _NEIGHBOURS))]
    contrasts = power[found] / (
        np.maximum(np.median(around, axis=1) / median, wide[found]) + 1e-300
    )
    chosen: list[tuple[int, float]] = []
    for k in np.argsort(-power[found]):
        if contrasts[k] > threshold and all(abs(found[k] - other) > 4 for other, _ in chosen):
            chosen.append((found[k], contrasts[k]))
    return Suspects([(k * spacing, size * count) for k, size in chosen[:MOST_SINUSOIDS]], spacing)


def subtracted(
    data: Observations, known: Sequence[Sinusoid], suspected: Suspects
) -> tuple[Observations, list[Sinusoid]]:
    """Take out lines near the suspected ones. Returns the known and the new ones."""
    raw = by_piece(data, data.increments)
    before, values, lines = data.values, data.values.copy(), list(known)
    for frequency, contrast in suspected.peaks:
        near = [line for line in lines if _together(line, frequency)]
        if len(near) >= _LARGEST_CLUSTER or len(lines) >= MOST_SINUSOIDS:
            continue
        low, high = (
            round((frequency + side * suspected.spacing) / raw.spacing) for side in (-1, 1)
        )
        peak = (low + int(raw.power[low : high + 1].argmax())) * raw.spacing
        line, explained = _fitted(data, values, Sinusoid(peak, np.empty(0), contrast, raw.spacing))
        # Regular gaps give a line ghosts, which go with it.
        if explained > 0.25 * _explained(data, before, line.frequency) and _steady(data, line):
            add_sinusoid(values, data.steps, line.frequency, -line.phasors)
            lines.append(line)
    if len(lines) > max(len(known), 1):
        for k, line in enumerate(lines):  # Once more, now that the others no longer leak into it.
            if any(other is not line and _leaks(other, line) for other in lines):
                add_sinusoid(values, data.steps, line.frequency, line.phasors)
                lines[k] = line = _fitted(data, values, line)[0]
                add_sinusoid(values, data.steps, line.frequency, -line.phasors)
    return replace(data, values=values), lines


def waveform(data: Observations, lines: Sequence[Sinusoid]) -> Floats:
    """The sum of the lines at each sample."""
    total = np.zeros(data.size)
    for line in lines:
        add_sinusoid(total, data.steps, line.frequency, line.phasors)
    return total


def clusters(lines: Sequence[Sinusoid]) -> list[list[Sinusoid]]:
    """The sinusoids that make up each line, by rising frequency."""
    groups: list[list[Sinusoid]] = []
    for line in sorted(lines, key=lambda line: line.frequency):
        if groups and _together(groups[-1][-1], line.frequency):
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def report(data: Observations, cluster: list[Sinusoid]) -> tuple[dict[str, float], ...]:
    """A line's values in the data's units, and their errors by the Cramer-Rao bound."""
    amplitudes = np.array([line.amplitude(data) for line in cluster])
    weights = amplitudes**2 / (amplitudes @ amplitudes)
    frequencies = np.array([line.frequency for line in cluster])
    frequency, amplitude = weights @ frequencies, math.sqrt(amplitudes @ amplitudes)
    contrast = sum(line.contrast for line in cluster)
    bound = 6 / contrast * (cluster[0].resolution / math.tau) ** 2
    spread = math.sqrt(bound + weights @ (frequencies - frequency) ** 2)
    return tuple(
        {"frequency": float(f / (math.tau * data.dt)), "amplitude": size * data.scale}
        for f, size in ((frequency, amplitude), (spread, amplitude / math.sqrt(2 * contrast)))
    )


def _steady(data: Observations, line: Sinusoid) -> bool:
    """A resonance that short pieces do not resolve looks like a line in each. But its amplitude
    varies between them by half, as Rayleigh's does."""
    lengths = np.diff(data.firsts, append=data.size)
    amplitudes = np.hypot(*line.phasors[lengths >= lengths.max() / 2].T)
    chance = amplitudes.size / line.contrast
    return amplitudes.size < 4 or amplitudes.var() < (0.1 + 2 * chance) * amplitudes.mean() ** 2


def _together(line: Sinusoid, frequency: float) -> bool:
    return abs(line.frequency - frequency) < _CLUSTER * line.resolution


def _leaks(source: Sinusoid, into: Sinusoid) -> bool:
    """Whether a side lobe of one stands above the background at the other."""
    return (math.pi * (source.frequency - into.frequency) / into.resolution) ** 2 < source.contrast


def _explained(data: Observations, values: Floats, frequency: float) -> float:
    phasors = np.empty((data.firsts.size, 2))
    return regress_sinusoid(values, data.steps, data.taper, frequency, phasors)


def _fitted(data: Observations, values: Floats, line: Sinusoid) -> tuple[Sinusoid, float]:
    """The best sinusoid within one cycle of this one, and the sum of squares that it explains."""
    highest = (math.pi - line.frequency) / line.resolution if data.even else 1.0
    best = minimize_scalar(
        lambda cycles: -_explained(data, values, line.frequency + cycles * line.resolution),
        bounds=(-0.8, min(0.8, max(highest, 0.0))),
        options={"xatol": min(0.01 / math.sqrt(line.contrast), 1e-3)},
    )
    frequency, phasors = line.frequency + best.x * line.resolution, np.empty((data.firsts.size, 2))
    if highest - best.x < 0.05:  # So close to half the sampling rate, the sine is not determined.
        frequency = math.pi
    explained = regress_sinusoid(values, data.steps, data.taper, frequency, phasors)
    return replace(line, frequency=frequency, phasors=phasors), explained
