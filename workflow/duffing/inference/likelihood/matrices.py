"""A model's blocks as one linear system, and that system's exact step from sample to sample.

    z' = F z + G (u, w'),    y = H z

u is a force on the oscillator and w' are white noises. The first two states are x and v. Every
array has the lanes first.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from duffing.inference.likelihood.blocks.block import Section
from duffing.inference.likelihood.model import LOG_AMPLITUDE, LOG_DAMPING, NOISE, Model
from duffing.model import Floats

CORE = 2  # The states x and v. Overdamped motion leaves v at rest.


class Step(NamedTuple):
    """z becomes `transition` z plus noise of covariance `noise`.

    A white force of unit strength would add the covariance `forced`, and a constant one `push`.
    """

    transition: Floats
    noise: Floats
    forced: Floats
    push: Floats

    def then(self, later: "Step") -> "Step":
        T = later.transition
        return Step(
            T @ self.transition,
            T @ self.noise @ T.mT + later.noise,
            T @ self.forced @ T.mT + later.forced,
            T @ self.push + later.push,
        )

    def stationary(self) -> Floats:
        """The covariance after endless such steps, by doubling their number."""
        T, covariance = self.transition, self.noise
        for _ in range(64):
            covariance, T = covariance + T @ covariance @ T.mT, T @ T
            if not np.abs(T).max() > 1e-9:
                break
        return covariance


class System(NamedTuple):
    """`slow` picks the baseline out of the states. With an `exposure`, the last state is the mean
    over it. `white` is the variance of the noise that each sample gains."""

    F: Floats
    G: Floats
    H: Floats
    slow: Floats
    white: Floats
    exposure: float

    def step(self, duration: float) -> Step:
        if not self.exposure:
            return exact_step(self.F, self.G, duration)
        exposure = min(self.exposure, duration)
        kept: Floats = np.diag([1.0] * (self.H.shape[1] - 1) + [0.0])
        closed = exact_step(self.F, self.G, duration - exposure)
        emptied = closed.then(Step(kept, 0 * kept, 0 * kept, 0 * closed.push))
        return emptied.then(exact_step(self.F, self.G, exposure))


def assemble(model: Model, thetas: Floats, stiffness: Any) -> System:
    """The model with a linear force of this stiffness."""
    force, series, beside = (model.sections(thetas, at) for at in ("force", "series", "beside"))
    size = CORE + sum(s.order for _, s in (*force, *series, *beside)) + (model.exposure > 0)
    lanes, used = thetas.shape[1], CORE
    # A signal is a row of weights on the states and then on the inputs, like a row of (F, G).
    rates = np.zeros((lanes, size, size + 2 + len(beside)))
    rates[:, 1, 1] = -(not model.inertial)
    inputs = np.eye(rates.shape[2])[size:] + np.zeros((lanes, 1, 1))

    def through(section: Section, signal: Floats, first: int | None = None) -> Floats:
        nonlocal used
        if not section.order:
            return (signal[:, None, :size] @ rates)[:, 0]
        if first is None:
            first, used = used, used + section.order
        own, (F, C, D) = slice(first, first + section.order), section.matrices(lanes)
        rates[:, own, own] = F
        rates[:, own.stop - 1] += signal
        output = D[:, None] * signal
        output[:, own] += C
        return output

    signal = np.exp(thetas[LOG_AMPLITUDE])[:, None] * inputs[:, 1]
    for _, section in force:
        signal = through(section, signal)
    oscillator = model.oscillator.section(np.exp(thetas[LOG_DAMPING]), stiffness)
    signal = through(oscillator, signal + inputs[:, 0], first=0)
    for _, section in sorted(series, key=lambda pair: pair[1].order):  # Derivatives come first.
        signal = through(section, signal)
    if model.exposure:
        rates[:, -1], signal = signal / model.exposure, np.zeros_like(signal)
        signal[:, size - 1] = 1
    slow = np.zeros_like(signal)
    for k, (block, section) in enumerate(beside):
        added = through(section, inputs[:, 2 + k])
        signal, slow = signal + added, slow + block.slow * added
    F, G = rates[..., :size], rates[..., size:]
    return System(F, G, signal[:, :size], slow[:, :size], thetas[NOISE], model.exposure)


def filtered(system: System, step: Step, digital: Floats) -> tuple[Step, Floats]:
    """The step and the H of a system whose samples pass through a digital filter.

    `digital` maps the filter's states and a sample to its next states, of which the last is its
    output. The samples' white noise then enters those states.
    """
    (lanes, size), added = system.H.shape, len(digital)
    wide = [(0, 0), (0, added), (0, added)]
    transition, noise, forced = (np.pad(matrix, wide) for matrix in step[:3])
    transition[:, size:, size:] = np.eye(added)
    sampling = np.eye(size + added) + np.zeros((lanes, 1, 1))
    sampling[:, size:, size:] = digital[:, :-1]
    sampling[:, size:, :size] = digital[:, -1:] * system.H[:, None]
    entry = np.pad(digital[:, -1], (size, 0))
    white = system.white[:, None, None] * np.outer(entry, entry)
    padded = Step(transition, noise, forced, np.pad(step.push, [*wide[:2], (0, 0)]))
    H = np.eye(size + added)[-1] + np.zeros((lanes, 1))
    return padded.then(Step(sampling, white, 0 * white, 0 * padded.push)), H


def exact_step(F: Floats, G: Floats, duration: float) -> Step:
    """By Taylor's series over a short time, which is then doubled. Van Loan's single exponential
    would overflow for stiff blocks."""
    fastest = float(np.abs(F).sum(axis=-1).max()) * duration
    doublings = math.ceil(math.log2(4 * fastest)) if 0.25 < fastest < math.inf else 0
    h = duration / 2**doublings
    sources = h * np.stack([G[..., 1:] @ G[..., 1:].mT, G[..., :1] @ G[..., :1].mT])
    identity, drift = np.eye(F.shape[-1]), h * F
    integral, covariances = identity, sources
    for n in range(10, 1, -1):
        integral = identity + drift @ integral / n
        spread = drift @ covariances
        covariances = sources + (spread + spread.mT) / n
    step = Step(identity + drift @ integral, *covariances, h * integral @ G[..., :1])  # type: ignore[call-arg]
    for _ in range(doublings):
        step = step.then(step)
    return step
