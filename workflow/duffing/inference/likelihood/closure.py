"""The bias from cutting off the cumulants of the filter's state, and its one correction."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.paths import sample_path
from duffing.inference.likelihood.scoring import Optimum, invert
from duffing.model import Floats

# The filter's bias, over its distance from the filter without third cumulants: see test_errors.py.
# Behind a block in series it can be as large as that distance, since such states' skewness is
# only inferred.
CLOSURE_REMAINDER = 0.12
# Times the record, in surrogate data. Their chance widens the errors by an eighth.
_SURROGATE_RECORDS = 4


class Bias(NamedTuple):
    """An estimate of a bias in theta, and what is left without it: one deviation that is
    systematic, and the covariance from the surrogates' chance over that from the record's."""

    shift: Floats
    error: Floats
    chance: float = 0.0


def closure_bias(optimum: Optimum) -> Bias:
    """Foreseen from the distance between the two filters, and measured on surrogate data if that
    leaves more open than they would. The two are weighted by their precisions."""
    model, axes = optimum.model, np.eye(optimum.model.size)
    if model.linear or not optimum.converged:
        return Bias(0 * axes[0], 0 * axes[0])
    distance = gaussian_distance(optimum)
    inferred = model.exposure or model.passband or model.sections(optimum.theta, "series")
    distance[LOG_AMPLITUDE] *= not model.driven  # It may be nothing, and so may its logarithm.
    foreseen, doubt = (
        CLOSURE_REMAINDER * distance,
        distance * (1.0 if inferred else CLOSURE_REMAINDER),
    )
    gauges = (
        axes[LOG_DAMPING],
        axes[LOG_AMPLITUDE],
        optimum.evaluation.force_gauge,
        axes[model.force][-1],
    )
    square = max((g @ doubt) ** 2 / (optimum.variance(g) + 1e-300) for g in gauges)
    if square < 2 / _SURROGATE_RECORDS or optimum.data.drive is not None:
        return Bias(foreseen, doubt)
    measured, chance = _on_surrogates(optimum)
    weight = float(square / (square + chance))
    shift = weight * measured + (1 - weight) * foreseen
    # The surrogates are those of the biased estimates.
    return Bias(shift, CLOSURE_REMAINDER * shift, weight * chance)


def gaussian_distance(optimum: Optimum) -> Floats:
    """How far the estimates would move without the third cumulants.

    Two filters on the same samples differ by little chance, so a part of the record will do.
    """
    part = paired_excerpt(optimum)
    skewed, normal = (Filter(part, s).evaluate(optimum.model, optimum.theta) for s in (True, False))
    share = max(skewed.predictions, 1) / max(optimum.evaluation.predictions, 1)
    pull = (normal.score - skewed.score) / share
    # Directions that the data hardly fix would give any distance, so they stay out of it.
    loose = optimum.model.logarithmic & (optimum.influence.diagonal() > 1)
    loose[: optimum.model.force.stop] = False
    information = optimum.evaluation.information * np.outer(~loose, ~loose)
    J = optimum.jacobian * ~loose
    return J @ invert(J.T @ information @ J) @ J.T @ pull


def paired_excerpt(optimum: Optimum) -> Observations:
    return optimum.data.excerpt(max(8_000, optimum.data.size // 20))


def _on_surrogates(optimum: Optimum) -> tuple[Floats, float]:
    """The scoring step on the model's own samples, and the record's length over theirs."""
    data, rng = optimum.data, np.random.default_rng(0)
    length = int(np.clip(data.size // 2, 500, 50_000))
    settling = math.ceil(5 * data.correlation_time + length / 20)
    steps = np.append(math.inf, np.ones(length - 1))
    score, predictions = np.zeros(optimum.model.size), 1
    for _ in range(2 * _SURROGATE_RECORDS):
        path = sample_path(
            data, optimum.model, optimum.theta, np.zeros((length + settling, 0)), rng
        ).samples
        surrogate = Filter(replace(data, values=path[settling:], steps=steps))
        found = surrogate.evaluate(optimum.model, optimum.theta)
        score, predictions = score + found.score, predictions + found.predictions
    share = optimum.evaluation.predictions / predictions
    return optimum.influence @ score * share, share
