"""A linear model with its values, and the ways between it and a nonlinear fit."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from duffing.inference.likelihood.blocks.block import Block, Peak, Proposal
from duffing.inference.likelihood.blocks.mode import LOWEST_QUALITY
from duffing.inference.likelihood.blocks.oscillator import HEAVIEST_DAMPING
from duffing.inference.likelihood.evaluation import mean_stiffness
from duffing.inference.likelihood.model import (
    CONSTANT_FORCE,
    LOG_AMPLITUDE,
    LOG_DAMPING,
    NOISE,
    STIFFNESS,
    Model,
    noise_level,
)
from duffing.inference.likelihood.periodogram import of_innovations
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.whittle import Range, Whittle
from duffing.model import Floats


@dataclass(frozen=True, eq=False)
class Linear:
    """A model of degree 1, and Whittle's log-likelihood of it."""

    model: Model
    theta: Floats
    log_likelihood: float = -math.inf

    @classmethod
    def of(cls, optimum: Optimum) -> "Linear":
        """The harmonic oscillator that has the mean stiffness, behind the same instrument."""
        model, theta, data = optimum.model, optimum.evaluation.theta, optimum.data
        if isinstance(optimum.likelihood, Whittle):
            return cls(model, optimum.theta, optimum.log_likelihood)
        if model.linear:
            return cls(model, theta)
        forces = (block for block in model.blocks if block.forces(model.values(block, theta)))
        linear = model.with_oscillator(degree=1).without(*forces)
        values = linear.adopt(model, theta)
        weakest = noise_level(theta) / (4 * data.position_scale**2)
        values[[CONSTANT_FORCE, STIFFNESS]] = 0.0, max(mean_stiffness(data, model, theta), weakest)
        return cls(linear, values)

    @property
    def merit(self) -> float:
        return self.log_likelihood - self.model.price

    @property
    def damping(self) -> float:
        return math.exp(self.theta[LOG_DAMPING])

    @property
    def stiffness(self) -> float:
        return float(self.theta[STIFFNESS])

    @property
    def quality(self) -> float:
        return math.sqrt(self.stiffness) / self.damping if self.model.inertial else 0.0

    @property
    def rate(self) -> float:
        """The angular frequency, or the rate of relaxation if that is less."""
        relaxation = self.stiffness / self.damping
        return min(relaxation, math.sqrt(self.stiffness)) if self.model.inertial else relaxation

    @property
    def peak(self) -> Peak:
        """Of the samples. Without a resonance, its frequency and its width are both the rate."""
        gain = self.rate ** (2 * self.model.derivative)
        variance = gain * float(noise_level(self.theta)) / self.stiffness
        return Peak(self.rate, self.damping / 2 if self.quality > 0.5 else self.rate, variance)

    @property
    def others(self) -> list["Component"]:
        """What the blocks add beside it."""
        found = []
        for block, (top, bottom) in self.model.sections(self.theta, "beside"):
            if len(block.sections(self.model.values(block, self.theta))) == 1:
                rate = bottom[0] ** (1 / (len(bottom) - 1))
                width = bottom[1] / 2 if len(bottom) > 2 else rate
                found.append(
                    Component(block, Peak(rate, width, top[0] ** 2 / (2 * bottom[0] * bottom[1])))
                )
        return found

    @property
    def admissible(self) -> bool:
        """Whether each block, and the inertia, can be told from the rest."""
        if self.model.inertial and self.damping > 0.9 * HEAVIEST_DAMPING:
            return False
        width = self.damping if self.quality > LOWEST_QUALITY else 0.0
        values = ((block, self.model.values(block, self.theta)) for block in self.model.found)
        return all(block.distinct(each, self.rate, width) for block, each in values)

    def as_model(self, model: Model) -> "Linear":
        """The same values, for a model that has fewer blocks or stated ones more."""
        return Linear(model, model.adopt(self.model, self.theta))

    def extended(self, proposal: Proposal) -> "Linear":
        model = self.model.without(*proposal.replaces).plus(proposal.block)
        return Linear(model, model.adopt(self.model, self.theta, {proposal.block: proposal.start}))

    def with_damping(self, damping: float | None) -> "Linear":
        """The same ratios to a, with this much of it, or overdamped."""
        model = self.model.with_oscillator(inertial=damping is not None)
        return Linear(model, model.at_damping(self.theta, math.log(damping or 1.0)))

    def at_peak(self, peak: Peak) -> "Linear":
        """With the oscillator moved to a peak, which is a resonance if it is narrow."""
        inertial, theta = peak.resonant, self.theta.copy()
        damping, stiffness = (2 * peak.width, peak.frequency**2) if inertial else (1.0, peak.width)
        variance = peak.variance / peak.frequency ** (2 * self.model.derivative)
        theta[[LOG_DAMPING, LOG_AMPLITUDE, CONSTANT_FORCE, STIFFNESS]] = (
            *np.log([damping, math.sqrt(2 * damping * stiffness * variance)]),
            *(0.0, stiffness),
        )
        return Linear(self.model.with_oscillator(inertial), theta)

    def shift_from(self, origin: "Linear", optimum: Optimum) -> Floats:
        """The change of an optimum's oscillator that matches going from `origin` to this.

        Unless all three have inertia, they are compared by their ratios to a.
        """
        shift = np.zeros(optimum.model.force.stop)
        shift[:NOISE] = self.theta[:NOISE] - origin.theta[:NOISE]
        growth = math.log(self.stiffness / origin.stiffness)
        if not (self.model.inertial and origin.model.inertial and optimum.inertial):
            growth -= shift[LOG_DAMPING]
            shift[:NOISE] -= shift[LOG_DAMPING]
        shift[optimum.model.force] = math.expm1(min(growth, 5)) * optimum.force
        return shift


class Component(NamedTuple):
    block: Block
    peak: Peak


def spectrum_left_by(optimum: Optimum, span: Range) -> tuple[Whittle, Linear]:
    """A spectrum to screen other models in, and the optimum's counterpart in it."""
    linear, whittle = Linear.of(optimum), optimum.likelihood
    if not isinstance(whittle, Whittle):
        periodogram = of_innovations(optimum.data, optimum.evaluation.innovations)
        peaks = [linear.peak, *(other.peak for other in linear.others)]
        whittle = Whittle.of(optimum.data, periodogram, span, [p for p in peaks if p.resonant])
        whittle = whittle.coloured(linear.model, linear.theta)
    height = whittle.height(whittle.expected(linear.model, linear.theta))
    return whittle, replace(linear, log_likelihood=height)
