"""What converters, cameras and well-meant software do to a recording, each at a random strength."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal

from duffing.model import Floats


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """A number whose logarithm is uniform."""
    return float(low * (high / low) ** rng.random())


def clipped(x: Floats, rng: Generator) -> Floats:
    """From 0.5 to 5 % of the samples lie on one rail or two."""
    share = log_uniform(rng, 0.005, 0.05)
    below = share * rng.choice([0, 0.5, 0.5, 1])
    return x.clip(*np.quantile(x, [below, 1 - share + below]))


def repeated(x: Floats, rng: Generator, jitter: float = 0.0) -> Floats:
    """From 3 to 30 % of the frames show the one before, to within `jitter` typical steps."""
    held = rng.random(x.size) < log_uniform(rng, 0.03, 0.3)
    shown = np.maximum.accumulate(np.where(held, 0, np.arange(x.size)))
    return x[shown] + held * rng.normal(0, jitter * np.diff(x).std(), x.size)


def interpolated(x: Floats, rng: Generator) -> Floats:
    """Straight lines fill 3 to 20 % of the record, in gaps of 2 to 30 samples."""
    share, length = log_uniform(rng, 0.03, 0.2), round(log_uniform(rng, 2, 30))
    starts = rng.random(x.size) < share / length
    kept = np.flatnonzero(~ndimage.maximum_filter1d(starts, length))
    return np.interp(np.arange(x.size), kept, x[kept])


def high_pass(x: Floats, rng: Generator) -> Floats:
    """A Butterworth filter, run once or both ways, with its corner at 1e-4 to 1e-2 of the rate."""
    corner = log_uniform(rng, 1e-4, 1e-2)
    sections = signal.butter(rng.choice([1, 2]), corner, "highpass", fs=1, output="sos")
    return (signal.sosfilt if rng.random() < 0.5 else signal.sosfiltfilt)(sections, x)


def stepped(x: Floats, rng: Generator) -> Floats:
    """The baseline jumps up to three times, by 0.5 to 5 standard deviations of the record."""
    jumps = np.zeros(x.size)
    for start in rng.integers(x.size // 10, x.size * 9 // 10, rng.integers(1, 4)):
        jumps[start:] += rng.choice([-1, 1]) * log_uniform(rng, 0.5, 5)
    return x + x.std() * jumps


def compressed(x: Floats, rng: Generator) -> Floats:
    """The detector gives s tanh(x / s), with s from 2 to 8 standard deviations of the record."""
    limit = x.std() * log_uniform(rng, 2, 8)
    return limit * np.tanh(x / limit)


DAMAGE: dict[str, Callable[[Floats, Generator], Floats]] = {
    "clipped": clipped,
    "repeated": repeated,
    "nearly_repeated": lambda x, rng: repeated(x, rng, jitter=0.003),
    "interpolated": interpolated,
    "median": lambda x, rng: ndimage.median_filter(x, rng.choice([3, 5, 7])),
    "moving_average": lambda x, rng: ndimage.uniform_filter1d(x, rng.integers(2, 9)),
    "savitzky_golay": lambda x, rng: signal.savgol_filter(x, rng.choice([5, 7, 11, 15]), 2),
    "high_pass": high_pass,
    "steps": stepped,
    "compressed": compressed,
}
