"""The fit range: how the filter keeps to one, and how one is found."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.interpolate import CubicSpline

from duffing.errors import InputError
from duffing.inference.likelihood.blocks.block import Peak
from duffing.inference.likelihood.blocks.passband import Passband
from duffing.inference.likelihood.colour import colour
from duffing.inference.likelihood.linear import Linear
from duffing.inference.likelihood.model import NOISE
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.periodogram import of_samples
from duffing.inference.likelihood.screening import Screen
from duffing.inference.likelihood.whittle import Range, Whittle

# A misfit in the logarithm of the power that is worth a narrower range: 1.5 % in A.
HARMLESS_COLOUR = 0.03
# The log-likelihood that a range may lose to the estimates of a wider one. Chance takes more in
# under one of 30 such steps, and then only ends the widening early.
_SETTLED = 4.5
_RINGING = 30.0  # Over the width of a range: the time in which its sharp ends stop ringing.
_LONGEST_FILL = 4  # In intervals. A longer gap ends a piece.


class Narrowed(NamedTuple):
    """The range, the model within it, and that of a narrower range still.

    `attenuation` is the logarithm of what a filter outside the range may take from the motion.
    """

    span: Range
    best: Linear
    inner: Linear
    attenuation: float


def fits_in(data: Observations, span: Range) -> bool:
    """Whether most of the samples lie in stretches that are long enough for the range."""
    return sum(run.size for run, _ in _runs(data, span)) > data.size / 2


def _runs(data: Observations, span: Range) -> Iterator[tuple[NDArray[np.intp], int]]:
    """The indices of each such stretch, and the length of the taper at its ends."""
    for run in np.split(np.arange(data.size), np.flatnonzero(data.steps > _LONGEST_FILL)[1:]):
        ramp = math.ceil(max(run.size / 50, _RINGING / (span[1] - span[0])))
        if run.size >= (4 if data.unbroken else 10) * ramp:
            yield run, ramp


def in_passband(data: Observations, span: Range) -> tuple[Observations, Passband]:
    """The observations with nothing left of what lay outside the range, and the block that says so.

    Short gaps are filled. The tapered ends of each piece are dropped.
    """
    if not fits_in(data, span):
        raise InputError(
            "the pieces, or the stretches between gaps, are too short for so narrow a fit range: "
            "widen it"
        )
    periodogram = of_samples(data)
    first, last = (max(round(end / periodogram.spacing), 1) for end in span)
    count = max((last - first) // 20, 4)
    power = periodogram.power[first : max(last, first + count)]
    band = Passband.between(*span, (power[: min(count, first + 4)].mean(), power[-count:].mean()))

    # Not a plain seed: a simulated record may hold that very noise, and the two would interfere.
    rng, kept, values, steps = np.random.default_rng(list(b"passband")), [], [], []
    for run, ramp in _runs(data, span):
        times = np.append(0, np.cumsum(data.steps[run[1:]]))
        x = data.values[run]
        if not data.unbroken:
            x = CubicSpline(times, x)(np.arange(int(times[-1]) + 1))
        mean = x.mean()
        taper = (
            np.sin(
                np.pi
                / 2
                * np.minimum(np.minimum(place := np.arange(x.size), place[::-1]) / ramp, 1)
            )
            ** 2
        )
        padded = fft.next_fast_len(x.size, real=True)
        omega = math.tau * fft.rfftfreq(padded)
        gain = band.response(np.minimum(omega, 3.14159)) * ((span[0] <= omega) & (omega <= span[1]))
        x = fft.irfft(fft.rfft((x - mean) * taper, padded) * gain, padded)[: x.size]
        x += mean * (not band.blind) + rng.normal(0, math.sqrt(band.known["floor"]), x.size)
        inner = place[ramp:-ramp]
        values.append(x[inner])
        steps.append(np.append(math.inf, np.ones(inner.size - 1)))
        kept.append(run[np.searchsorted(times, inner - 1e-9)])
    passed = data.subset(np.concatenate(kept), np.concatenate(steps))
    return replace(passed, values=np.concatenate(values), even=True), band


def narrowed(screen: Screen, present: Linear, plain: Linear, hops: bool) -> Narrowed | None:
    """The widest range about the oscillator in which the model fits and its estimates are settled.

    It grows from the oscillator outwards, one side at a time. A side that goes too far takes a
    step back, since a misfit biases the estimates before it shows. A record with `hops`
    needs its lowest frequencies.
    """
    whole, request = screen.whittle, screen.request
    centre = _centre(screen, present)
    ladders = _ladders(centre, whole, request.band or (0.0, math.inf))

    ladders[0] = ladders[0][-1:] if hops else ladders[0]

    def within(rungs: tuple[int, ...]) -> Screen:
        return replace(screen, whittle=whole.within((ladders[0][rungs[0]], ladders[1][rungs[1]])))

    def settled(wider: Screen, fit: Linear) -> bool:
        inner = (within(rungs).whittle for rungs in fits)
        heights = (each.height(each.expected(fit.model, fit.theta)) for each in inner)
        losses = [old.log_likelihood - new for old, new in zip(fits.values(), heights, strict=True)]
        coloured = colour(wider.whittle, fit).exceeds(HARMLESS_COLOUR / 2, 0.005)
        return fit.admissible and max(losses) < _SETTLED and not coloured

    core = within((0, 0))
    if core.whittle.counts.size < 5:
        return None
    start = plain.at_peak(centre)
    if start.model.inertial not in {model.inertial for model in request.plain}:
        start = core.first(plain)
    fits = {(0, 0): core.fit(start)}
    if request.degree > 1 and colour(core.whittle, fits[0, 0]).exceeds(0, 0.01):
        # A nonlinear force gives the peak itself another shape, so go by its wings.
        inside = (ladders[0][0] < whole.frequencies) & (whole.frequencies < ladders[1][0])
        weight = np.where(inside, 20 / core.whittle.counts.sum(), 1.0)
        whole = replace(whole, counts=whole.counts * weight)
        fits = {(0, 0): within((0, 0)).fit(fits[0, 0])}
    rungs, sides, blocked = (0, 0), [1, 0], np.zeros(2, int)
    while sides:
        side = sides.pop(0)
        if rungs[side] + 1 == len(ladders[side]):
            continue
        wider = (rungs[0] + (side == 0), rungs[1] + (side == 1))
        trial = within(wider)
        fit = trial.fit(fits[rungs])
        if not settled(trial, fit):
            fit = trial.explore(fit)[-1][0]
        if settled(trial, fit):
            rungs, fits[wider] = wider, fit
            sides.append(side)
        else:
            blocked[side] = 1
    chosen, inner = (within(tuple(np.maximum(rungs - k * blocked, 0))) for k in (1, 2))
    best = chosen.explore(chosen.fit(fits[rungs]))[-1][0]
    low, high = chosen.whittle.edges[[0, -1]]
    span = (low * (low > whole.edges[0]), high if high < whole.edges[-1] else math.pi)
    if not (best.admissible and low / 4 < best.rate < 4 * high) or span == (0, math.pi):
        return None
    return Narrowed(span, best, inner.fit(best), _attenuation(screen.whittle, best, span))


def _attenuation(whole: Whittle, best: Linear, span: Range) -> float:
    """Where the power outside the range falls to half the oscillator's, a filter acts. The gentlest
    that falls so is Gaussian, and would lower the amplitude at the oscillator by this much."""
    # Within a range, the noise and all else beside the oscillator also stand for others' tails.
    alone = best.as_model(
        best.model.without(*(b for b in best.model.blocks if b.place == "beside"))
    )
    alone.theta[NOISE], window = 0.0, np.ones(5)
    ratios = whole.counts * whole.power / whole.expected(alone.model, alone.theta)
    counts = np.convolve(whole.counts, window, "same")
    halved = np.convolve(ratios, window, "same") / counts < 0.5 * np.exp(-3 / np.sqrt(counts))
    omega = whole.frequencies[
        halved & ((whole.frequencies < span[0]) | (whole.frequencies > span[1]))
    ]
    # A is read from all of the range, and mostly from its upper half.
    inside = np.where(omega > span[1], max(best.rate, span[1] / 2), best.rate)
    nearest = np.exp(2 * np.abs(np.log(omega / inside))).min(initial=math.inf)
    return math.log(2) / 2 / max(nearest - 1, 0.1)


def _centre(screen: Screen, present: Linear) -> Peak:
    """The strongest peak in the band, if the oscillator is elsewhere or a bump over several."""
    own, anchor = present.peak, screen.anchors()[0]
    bump = own.width > max(own.frequency / 6, 3 * anchor.width)
    rivalled = bump and anchor.variance > own.variance * screen.boost / 20
    astray = rivalled or not screen.request.in_band(own.frequency)
    return anchor if astray and anchor.resonant else own


def _ladders(centre: Peak, whittle: Whittle, band: Range) -> list[list[float]]:
    """The ends that a range may have, below and above the oscillator, nearest first."""
    ladders = []
    least = 15 * whittle.periodogram.spacing / centre.frequency
    for sign, end in ((-1, max(band[0], whittle.edges[0])), (1, min(band[1], whittle.edges[-1]))):
        distance, ends = min(max(4 * centre.width / centre.frequency, least), 1.1), []
        while sign * (at := centre.frequency * math.exp(sign * distance)) < sign * end:
            ends.append(at)
            distance += 0.4 * distance if sign < 0 else min(0.4 * distance, 0.25)
        ladders.append([*ends, end])
    return ladders
