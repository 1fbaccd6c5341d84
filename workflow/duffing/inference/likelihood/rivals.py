"""Readings that the data cannot exclude, and how far each widens the errors."""

import math

import numpy as np
from scipy.special import expit

from duffing.inference.force import translated
from duffing.inference.likelihood.blocks.block import Block, Proposal
from duffing.inference.likelihood.blocks.lag import Lag
from duffing.inference.likelihood.blocks.oscillator import HEAVIEST_DAMPING
from duffing.inference.likelihood.blocks.shutter import Shutter
from duffing.inference.likelihood.closure import paired_excerpt
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, NOISE, Model
from duffing.inference.likelihood.scoring import Optimum, invert
from duffing.inference.likelihood.screening import DECISIVE
from duffing.inference.likelihood.search import Choice, Rival, Search
from duffing.inference.likelihood.wells import one_well
from duffing.model import Floats


def weighted(gain: float, price: float) -> float:
    """The root of the probability of a rival that gains so much, for so much more evidence asked.

    The odds before the data are taken to be such that half the evidence makes them even.
    """
    return math.sqrt(expit(gain - max(price, 0) / 2))


def near_ties(choice: Choice, search: Search) -> dict[str, Floats]:
    """For each kind of rival, the RMS change of the oscillator by the form that matters most."""
    optimum, own = choice.optimum, choice.optimum.model
    kinds: dict[str, list[tuple[Rival, float]]] = {
        "inertia": [(r, 2) for r in _unseen_inertia(choice)]
    }
    for rival in choice.rivals:
        new = [block for block in rival.model.found if type(block) not in map(type, own.found)]
        price = rival.model.price - own.price
        # One that only adds a block and gains nothing shows no more than that block's freedom.
        if (rival.gain > 1 or price < DECISIVE) and not any(block.exposure for block in new):
            name = (
                "inertia"
                if rival.model.inertial != own.inertial
                else "".join(b.place for b in new[:1])
            )
            kinds.setdefault(name, []).append((rival, price))

    def size(shift: Floats) -> float:
        gauges = *np.eye(own.size)[:NOISE], optimum.evaluation.force_gauge
        return max(
            float(g[: shift.size] @ shift) ** 2 / (optimum.variance(g) + 1e-300) for g in gauges
        )

    shifts = {}
    for name, rivals in kinds.items():
        changes = [weighted(rival.gain, price) * rival.shift for rival, price in rivals]
        if changes:
            k = max(range(len(changes)), key=lambda k: size(changes[k]))
            shifts[name], (rival, price) = changes[k], rivals[k]
            if rival.linear and size(changes[k]) > 1 and _curved(optimum):
                # The force's curvature may exclude what the spectrum allows, or much of it.
                gain, shares = search.verified(rival.linear, choice), np.linspace(0.1, 1, 10)
                shares *= [weighted(gain * share**2, price) for share in shares]
                shifts[name] = shares.max() * rival.shift
    if found := choice.narrowing:
        shifts["range"] = weighted(0, 0) * found.inner.shift_from(found.best, optimum)
        shifts["filter"] = found.attenuation * _magnification(optimum)
    return shifts


def _magnification(optimum: Optimum) -> Floats:
    """The change of theta if the motion within a well were larger by a factor e, to first order."""
    shift, mean = np.zeros(optimum.model.force.stop), optimum.data.position_mean
    shift[LOG_AMPLITUDE] = 1.0
    if optimum.inertial:  # Without a sharp peak, a is read from the same slope as A.
        shift[LOG_DAMPING] = min(2 * math.exp(optimum.theta[LOG_DAMPING]) / optimum.typical_rate, 1)
    if one_well(optimum):
        local = translated(optimum.force, mean) * (1 - np.arange(optimum.force.size))
        shift[optimum.model.force] = translated(local, -mean)
    return shift


def _curved(optimum: Optimum) -> bool:
    last = optimum.model.force.stop - 1
    clear = optimum.model.degree > 1 and abs(optimum.theta[last]) > 10 * optimum.error(last)
    return clear or bool(optimum.model.forces(optimum.theta))


def unstated_smoothing(model: Model, theta: Floats) -> list[Block]:
    """The blocks that were found to smooth within one sample, where no exposure was stated."""
    if any(isinstance(block, Shutter) and block.stated for block in model.blocks):
        return []
    lags = [b for b in model.found if type(b) is Lag and model.values(b, theta)["time"] < 0.5]
    return [*lags, *(block for block in model.found if block.exposure)]


def _unseen_inertia(choice: Choice) -> list[Rival]:
    """Inertial fits at a fixed a that halves, from nearly overdamped until the data object."""
    screen, present = choice.screen, choice.present
    smoothing = unstated_smoothing(present.model, present.theta)
    if present.model.inertial or not (smoothing or screen.request.model == "auto"):
        return []
    # The inertia may be what passed for smoothing. A free baseline would leave any inertia open.
    fit = present.as_model(present.model.without(*smoothing))
    rivals: list[Rival] = []
    slow = (range(at.start, at.stop) for block, at in fit.model.places.items() if block.slow)
    hold = (LOG_DAMPING, *(k for each in slow for k in each))
    for damping in HEAVIEST_DAMPING / 2 / 1.6 ** np.arange(20):
        fit = screen.fit(fit.with_damping(damping), hold)
        gain = fit.log_likelihood - present.log_likelihood
        if len(rivals) > 1 and not gain > max(-DECISIVE, rivals[-1].gain - 1):
            break
        rivals.append(Rival(fit.model, fit.shift_from(present, choice.optimum), gain, fit))
    return rivals


def if_exposed(choice: Choice) -> Floats | None:
    """What a full exposure would change, if none was stated or found and the data allow one."""
    optimum, screen, present = choice[:3]
    if any(isinstance(block, Shutter) for block in present.model.blocks) or not optimum.data.even:
        return None
    shutter, lags = Shutter({"time": 1.0}), [b for b in present.model.found if isinstance(b, Lag)]
    starts = (present.extended(Proposal(shutter, {}, lags[:k])) for k in range(1 + bool(lags)))
    exposed = max((screen.fit(start) for start in starts), key=lambda fit: fit.merit)
    if not exposed.log_likelihood > present.log_likelihood - DECISIVE:
        return None
    shift = exposed.shift_from(present, optimum)
    if optimum.model.linear or optimum.inertial or lags:
        return shift
    # Without inertia the spectrum cannot tell an exposure from noise, and misses its effect.
    model, part = optimum.model.plus(shutter), Filter(paired_excerpt(optimum))
    theta = model.adopt(optimum.model, optimum.theta)
    theta[NOISE] += exposed.theta[NOISE] - present.theta[NOISE]
    steps = []
    for each in (part.evaluate(model, theta), part.evaluate(optimum.model, optimum.theta)):
        J = optimum.jacobian
        steps.append(J @ invert(J.T @ each.information @ J) @ J.T @ each.score)
    return (steps[0] - steps[1])[: optimum.model.force.stop]
