"""The one account of the errors: sampling, the filter's bias, near ties, and flaws."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import fft

from duffing.inference.likelihood.evaluation import Evaluation
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, NOISE
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.scoring import Optimum
from duffing.model import Floats


def outer(optimum: Optimum, shifts: Iterable[Floats]) -> Floats:
    """The covariance of `optimum.point` if each shift of theta is one deviation of its own."""
    along = np.reshape([optimum.projected(shift) for shift in shifts], (-1, optimum.point.size))
    return along.T @ along


def sampling(optimum: Optimum, traced: Evaluation) -> Floats:
    """The covariance of `optimum.point` from chance, also if the noise is not normal."""
    if len(optimum.evaluation.scores) > 1:
        return _within_bound(optimum, sandwich(optimum))
    # Heavy tails and bursts leave a spectrum's shape as certain as it was, but not its scale.
    squares = traced.innovations[~np.isnan(traced.innovations)] ** 2
    length = max(squares.size // 1024, 1)
    means = squares[: squares.size // length * length].reshape(-1, length).mean(axis=1)
    excess = max(length * means.var() / means.mean() ** 2 - 2, 0) / optimum.data.size
    scale = np.zeros(NOISE + 1)
    scale[[LOG_AMPLITUDE, NOISE]] = 0.5, optimum.theta[NOISE]
    return optimum.inverse_information + excess * outer(optimum, [scale])


def sandwich(optimum: Optimum) -> Floats:
    """I^-1 J I^-1, with J from blocks of scores, and in no direction smaller than I^-1.

    A misfit comes back with each period of a drive, so there a block holds one phase of them all.
    """
    data, scores = optimum.data, optimum.evaluation.scores @ optimum.jacobian
    blocks = np.clip(data.size / (4 * data.correlation_time), 128, 1024)
    labels = np.arange(len(scores)) // math.ceil(len(scores) / blocks)
    if period := _period(data):
        phases = np.arange(len(scores)) * -(-data.size // len(scores)) % period / period
        labels = (phases * min(blocks, period / (4 * data.correlation_time))).astype(np.intp)
    sums = np.zeros((labels.max() + 1, scores.shape[1]))
    np.add.at(sums, labels, scores - scores.mean(axis=0))

    errors = np.sqrt(np.diag(optimum.inverse_information))
    unit = np.where(errors > 0, errors, 1.0)
    variances, axes = np.linalg.eigh(optimum.inverse_information / np.outer(unit, unit))
    root = errors[:, None] * axes * np.sqrt(np.maximum(variances, 0))
    excess, directions = np.linalg.eigh((sums @ root).T @ (sums @ root))
    spread = root @ directions * np.sqrt(np.maximum(excess, 1))
    return spread @ spread.T


def _within_bound(optimum: Optimum, covariance: Floats) -> Floats:
    """The a of a sharp resonance is A^2 over twice its energy, and a record of length T gives that
    energy to sqrt(2 / a T). Where it sees x only late, the filter claims more than that."""
    damping = math.exp(optimum.theta[LOG_DAMPING])
    if (
        optimum.model.forces(optimum.theta)
        or not optimum.inertial
        or optimum.typical_rate < 5 * damping
    ):
        return covariance
    bound = 2 / (damping * optimum.data.size) + 4 * covariance[LOG_AMPLITUDE, LOG_AMPLITUDE]
    missing = max(bound - covariance[LOG_DAMPING, LOG_DAMPING], 0.0)
    return covariance + missing * outer(optimum, [np.eye(NOISE)[LOG_DAMPING]])


def _period(data: Observations) -> int:
    """The lag at which the drive repeats, if that is long enough to hold several blocks."""
    if data.drive is None:
        return 0
    u, least = data.drive.sum(axis=1), math.ceil(32 * data.correlation_time)
    padded = fft.next_fast_len(2 * u.size, real=True)
    products = fft.irfft(np.abs(fft.rfft(u, padded)) ** 2, padded)[: u.size // 2 + 1]
    alike = products / (u.size - np.arange(products.size)) > 0.98 * products[0] / u.size
    return least + int(alike[least:].argmax()) if alike[least:].any() else 0
