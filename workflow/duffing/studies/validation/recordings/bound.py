"""The Cramer-Rao bound of a harmonic trap that is sampled with white noise."""

import math

import numpy as np
from scipy.linalg import expm

from duffing.model import Floats
from duffing.studies.validation.recordings.cases import Case

_FREQUENCIES = 4096
_STEP = 1e-5


def harmonic_bound(case: Case) -> dict[str, float]:
    """The least standard errors of a long record whose noise is unknown too (Whittle, 1953)."""
    names = ["a", "b", "A"] if "a" in case.truth else ["b_over_a", "A_over_a"]
    values = np.array([case.truth[name] for name in names])
    angles = math.pi * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES

    def spectrum(factors: Floats) -> Floats:
        return _sampled_spectrum(values * factors, case.interval, angles)

    slopes = [(spectrum(1 + s) - spectrum(1 - s)) / (2 * _STEP) for s in _STEP * np.eye(len(names))]
    total = spectrum(np.ones(len(names))) + case.instrument.noise**2
    scores = np.array([*slopes, np.ones(_FREQUENCIES)]) / total
    information = case.samples / (2 * _FREQUENCIES) * scores @ scores.T
    relative = np.sqrt(np.diag(np.linalg.inv(information)))[:-1]
    return dict(zip(names, (values * relative).tolist(), strict=True))


def _sampled_spectrum(values: Floats, interval: float, angles: Floats) -> Floats:
    """The Fourier sum of the autocovariance, which is a geometric series of the transition."""
    if len(values) == 3:
        a, b, A = values
        generator, variance = np.array([[0, 1], [-b, -a]]), A**2 / (2 * a * b)
    else:
        rate, A = values
        generator, variance = np.array([[-rate]]), A**2 / (2 * rate)
    turned = np.exp(1j * angles)[:, None, None] * expm(generator * interval)
    return variance * (2 * np.linalg.inv(np.eye(len(generator)) - turned)[:, 0, 0].real - 1)
