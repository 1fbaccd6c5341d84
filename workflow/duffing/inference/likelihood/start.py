"""Starts for the filter's climb, from the data alone.

The density of x gives the shape of the potential over the noise level, and the growth of increments
with lag gives a time scale. What is left is tried on a coarse grid. A driven or self-driven
oscillator has no such density, and starts from a regression of its smoothed equation instead.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtri

from duffing.inference.force import translated
from duffing.inference.likelihood.blocks.oscillator import Drive, NonlinearDamping
from duffing.inference.likelihood.evaluation import Evaluation, mean_stiffness
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.model import LOG_DAMPING, Model, noise_level
from duffing.inference.likelihood.observations import (
    SPREAD_SAMPLES,
    Observations,
    spread_indices,
)
from duffing.model import Floats

_FIRST_RELAXATIONS = 300  # In the excerpt of a first fit, which then knows the force to 10 %.


def first_excerpt(data: Observations, ringing: float = 0.0) -> Observations:
    """`ringing` is the time in which a resonance is known to decay. A tenth as many will do."""
    time = max(data.correlation_time, ringing / 10)
    return data.excerpt(np.clip(_FIRST_RELAXATIONS * time, 4_000, 100_000))


def with_correlation_time(data: Observations) -> Observations:
    """Set it to the lag by which mean square increments have grown by one well's variance."""
    variance = 1 / _mean_slope(_shape(data.values[spread_indices(data.size)]))
    lags, squares = _increments(data, enough=variance)
    growth = squares - squares[0]  # Measurement noise adds the same at every lag.
    # Weak motion under strong noise never grows that far: increments level off at 2.
    target = min(variance, 1 - squares[0] / 2)
    if target <= 0:
        time = 1.0
    elif growth.max() < target:  # The pieces end too soon, so extrapolate.
        seen = max(growth[-1] if lags.size > 1 else squares[0], 1e-6 * target)
        time = min(lags[-1] * max(target / seen, 1) ** 0.6, 30 * lags[-1])
    else:
        crossing = slice((after := int(np.argmax(growth >= target))) - 1, after + 1)
        time = np.interp(target, growth[crossing], lags[crossing])
    return replace(data, correlation_time=float(time))


def described(
    data: Observations, model: Model, theta: Floats, traced: Evaluation | None = None
) -> Observations:
    """The observations with the positions and the correlation time that this model sees."""
    trace = (
        traced or Filter(data.excerpt(SPREAD_SAMPLES), traced=True).evaluate(model, theta)
    ).trace
    mean, variance = trace[[lanes.FILTERED, lanes.FILTERED_VARIANCE]][
        :, spread_indices(trace.shape[1])
    ]
    # Normal quantiles in a low-discrepancy order stand in for random draws.
    draws = ndtri((0.5 + np.arange(mean.size) * math.sqrt(2)) % 1)
    positions = mean + np.sqrt(np.maximum(variance, 0)) * draws
    if not np.isfinite(positions).all():
        return data
    data = replace(data, positions=positions)
    slope = abs(mean_stiffness(data, model, theta)) + 1e-300
    time = 0.7 * math.exp(theta[LOG_DAMPING]) / slope + model.inertial / math.sqrt(slope)
    return replace(data, correlation_time=min(time, data.duration / 4))


def plain_start(data: Observations, model: Model) -> tuple[Observations, Floats]:
    """The likeliest start for a model with no block that was found, and the data described."""
    view = data
    for _ in range(model.derivative):
        sums = np.cumsum(view.values * np.where(view.steps <= view.reach, view.steps, 0))
        leaked = sums - gaussian_filter1d(sums[::16], data.size / 400).repeat(16)[: data.size]
        view = replace(view, values=leaked, positions=leaked[spread_indices(data.size)])
    if model.derivative:
        scaled = replace(view, values=view.values / view.position_scale)
        time = with_correlation_time(scaled).correlation_time
        data = replace(data, positions=view.positions, correlation_time=time)
    roughness, force = _noise_bound(data), force_over_noise(data, model)
    slope = mean_stiffness(data, model, _theta(model, 1.0, 1.0, 0.0, force))
    starts = [
        _theta(model, damping, 2 * damping * stiffness / slope, noise, stiffness / slope * force)
        for damping, stiffness in _dynamics(data, model.inertial)
        for noise in (0.02 * roughness, 0.8 * roughness)
    ]
    if model.forces(starts[0]):
        starts += _regressions(first_excerpt(view), model, roughness)
    return data, likeliest(data, model, starts)


def likeliest(data: Observations, model: Model, starts: list[Floats]) -> Floats:
    trial = Filter(data.excerpt(np.clip(30 * data.correlation_time, 1_600, 50_000)))
    return max(starts, key=lambda theta: trial.evaluate(model, theta).log_likelihood)


def shaped(data: Observations, model: Model, theta: Floats) -> Floats:
    """Theta with the force that the density of the positions implies at its noise level."""
    theta = theta.copy()
    theta[model.force] = noise_level(theta) * force_over_noise(data, model)
    return theta


def force_over_noise(data: Observations, model: Model) -> Floats:
    """Of degree 3 at most: a higher degree starts from the cubic."""
    mean, scale = data.position_mean, data.position_scale
    shape = _shape((data.spread_sample - mean) / scale, cubic=model.degree > 1)
    force = translated(shape / scale ** np.arange(1, 5), -mean)
    return np.pad(force, (0, model.degree))[: model.degree + 1]


def _theta(model: Model, damping: float, intensity: float, noise: float, force: Floats) -> Floats:
    theta = np.zeros(model.size)
    theta[: model.force.stop] = [math.log(damping), 0.5 * math.log(intensity), noise, *force]
    return theta


def _dynamics(data: Observations, inertial: bool) -> Iterator[tuple[float, float]]:
    """Pairs of damping and mean stiffness that would give the correlation time."""
    pace = 1 / data.correlation_time
    if not inertial:
        yield from ((1.0, factor * pace) for factor in (0.3, 1.0, 3.0))
        return
    frequencies = [0.7 * pace, 1.4 * pace, *((1.3, 1.8, 2.4) if pace > 0.25 else ())]
    for frequency in frequencies:
        yield from ((frequency / quality, frequency**2) for quality in (1, 5))
    damping = 4 * pace
    while damping < 3:
        yield damping, damping * pace
        damping *= 4


def _regressions(view: Observations, model: Model, roughness: float) -> Iterator[Floats]:
    """Least squares on the equation of motion, smoothed over ever longer times."""
    x, mean = view.values, view.position_mean
    blocks = {type(block): model.places[block] for block in model.blocks}
    width = 0.8
    while width < np.clip(view.correlation_time, 1, view.size / 40):
        radius = math.ceil(5 * width)
        whole = np.convolve(view.steps > 1.5, np.ones(2 * radius + 1), "same") == 0
        whole[-radius:] = False

        def smooth(values: Floats, order: int = 0) -> Floats:
            return gaussian_filter1d(values, width, order=order, radius=radius)[whole]  # noqa: B023

        terms = [smooth(x**n) for n in range(model.degree + 1)]
        if model.inertial:  # The friction, as the derivative of its integral over x.
            integrals = [x, (x - mean) ** 2 / 2, (x - mean) ** 3 / 3 - view.position_scale**2 * x]
            terms += [smooth(each, 1) for each in integrals[: 1 + 2 * (NonlinearDamping in blocks)]]
        if view.drive is not None:
            terms.append(-smooth(view.drive.sum(axis=1)))
        if whole.sum() > 10 * len(terms):
            target = -smooth(x, model.oscillator.order)
            found = np.linalg.lstsq(np.transpose(terms), target)[0]
            intensity = np.var(target - found @ terms) * 2 * math.sqrt(math.pi) * width + 1e-20
            force, rest = np.split(found, [model.degree + 1])
            # Smoothing hides the friction that balances the noise.
            damping = max(rest[0], intensity / (2 * smooth(x, 1).var())) if model.inertial else 1.0
            for noise in (1e-3 * roughness, 0.8 * roughness):
                theta = _theta(model, damping, intensity, noise, force)
                theta[blocks.get(NonlinearDamping, slice(0))] = rest[1:3][
                    : 2 * (NonlinearDamping in blocks)
                ]
                theta[blocks.get(Drive, slice(0))] = found[-1]
                yield theta
        width *= 2


def _shape(x: Floats, cubic: bool = True) -> Floats:
    """The cubic u' for which exp(-u) matches the density: <x^j u'> = j <x^(j-1)>, j = 0 to 3."""
    powers = np.array([np.ones(x.size), x, x * x, x * x * x])
    slopes = np.arange(4) * np.roll(powers.mean(axis=1), 1)
    shape = np.linalg.lstsq(powers @ powers.T / x.size, slopes, rcond=1e-10)[0]
    confining = cubic and shape[3] > 0 and _mean_slope(shape) > 0.5
    return shape if confining else np.array([0.0, 1.0, 0.0, 0.0])


def _mean_slope(shape: Floats) -> float:
    return float(shape[1] + 3 * shape[3])


def _increments(data: Observations, enough: float) -> tuple[Floats, Floats]:
    """Lags that grow geometrically, and the mean square increment over each, within pieces.
    They end when that has grown by `enough`."""
    ends = np.append(data.firsts[1:], data.size)
    firsts = spread_indices(data.size)
    room = ends[np.searchsorted(ends, firsts, side="right")] - firsts
    if not (room > 1).any():
        return np.array([1.0]), np.array([2.0])
    longest = int(np.quantile(room[room > 1], 0.7))
    lags = np.unique(np.geomspace(1, longest - 1, math.ceil(math.log(longest, 1.4))).astype(int))
    squares = []
    for lag in lags:
        usable = firsts[room > lag]
        squares.append(np.mean((data.values[usable + lag] - data.values[usable]) ** 2))
        if squares[-1] - squares[0] >= enough:
            break
    return lags[: len(squares)] * 1.0, np.array(squares)


def _noise_bound(data: Observations) -> float:
    """An upper bound on R: white noise gives second differences the variance 6 R."""
    part = data.excerpt(SPREAD_SAMPLES)
    unbroken = np.isfinite(part.steps[1:-1] + part.steps[2:])
    bends = np.diff(part.values, 2)[unbroken]
    return min(float(np.mean(bends**2)) / 6, 0.9) if bends.size else 0.01
