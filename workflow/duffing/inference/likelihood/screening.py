"""Which changes of a linear model a spectrum asks for. No pass over the samples is made here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from duffing.inference.likelihood.blocks.baseline import Wander
from duffing.inference.likelihood.blocks.block import Clues, Peak, Proposal, all_kinds
from duffing.inference.likelihood.blocks.lag import Lag
from duffing.inference.likelihood.blocks.mode import LOWEST_QUALITY, Mode
from duffing.inference.likelihood.blocks.oscillator import HEAVIEST_DAMPING
from duffing.inference.likelihood.blocks.sensor import Sensor
from duffing.inference.likelihood.blocks.shutter import Shutter
from duffing.inference.likelihood.linear import Linear
from duffing.inference.likelihood.model import LOG_DAMPING, NOISE, STIFFNESS
from duffing.inference.likelihood.request import Budget, Request
from duffing.inference.likelihood.scoring import fit_widest, invert
from duffing.inference.likelihood.whittle import Whittle

# In a record, for its errors to be trusted. A random walk is fitted with so many in under one
# record in 10,000.
FEWEST_RELAXATIONS = 40.0
# In log-likelihood. Of two models that are equally simple, the wrong one leads by this much in
# under one record in 1,000, whatever the distance between them.
DECISIVE = 5.0
# Of the gain so far. The spectrum that a nonlinear fit leaves is no truer than this.
MINOR = 0.04
_HINT = 1.7  # Standard deviations of a block's score test that earn it a fit.
_NEAR = 3.0  # A ratio of frequencies, over which a first-order filter does not show its shape.


@dataclass(frozen=True, eq=False)
class Screen:
    """`boost` is the variance of x over that of its linear counterpart, as in a double well."""

    whittle: Whittle
    request: Request
    budget: Budget
    boost: float = 1.0

    def fit(
        self,
        start: Linear,
        hold: tuple[int, ...] = (),
        goal: float = -math.inf,
        tolerance: float = 0.1,
    ) -> Linear:
        if self.whittle.data.drive is not None:  # Then the noise says little of the oscillator.
            hold = (LOG_DAMPING, STIFFNESS)
        options = {"hold": hold, "tolerance": tolerance, "goal": goal + start.model.price}
        return Linear.of(
            self.budget.paid(fit_widest(self.whittle, start.model, start.theta, **options))
        )

    def first(self, plain: Linear) -> Linear:
        """The best oscillator alone, from starts at the spectrum's own features."""
        starts = (plain.at_peak(peak) for peak in self.anchors())
        inertial = {model.inertial for model in self.request.plain}
        allowed = [s if s.model.inertial in inertial else self._other_dynamics(s) for s in starts]
        for start in allowed:
            start.theta[NOISE] = self.whittle.power.min() / 10
        fits = [self.fit(start) for start in allowed]
        return max(
            fits, key=lambda fit: (fit.admissible and self.request.in_band(fit.rate), fit.merit)
        )

    def anchors(self) -> list[Peak]:
        """Where the oscillator may be: the band's strongest peak, and the middle of its power."""
        whittle = self.whittle
        usable = np.array([self.request.in_band(omega) for omega in whittle.frequencies])
        usable &= whittle.frequencies * whittle.data.duration > FEWEST_RELAXATIONS / 4
        variance = (
            np.cumsum(whittle.power * np.diff(whittle.edges) * (usable | ~usable.any())) / math.pi
        )
        middle = whittle.frequencies[np.searchsorted(variance, variance[-1] / 2)]
        peaks = [p for p in whittle.peaks if self.request.in_band(p.frequency)][:1]
        return [*peaks, Peak(middle, middle, variance[-1]), Peak(middle, middle / 3, variance[-1])]

    def explore(self, present: Linear, least: float = 0.0) -> list[list[Linear]]:
        """Take the best change until none gains its evidence, or the share `least` of what was
        gained before. Each round's fits are returned, the best first. The last round's first is
        the result, and the others are its rivals."""
        rounds: list[list[Linear]] = []
        start = present.merit
        while True:
            tried = [] if self.budget.spent and rounds else self._round(present)
            needed = present.merit + 0.5 + least * (present.merit - start)
            if (
                not tried
                or len(rounds) > 12
                or (tried[0].merit < needed and self.fit_to_keep(present))
            ):
                return [*rounds, [present, *tried]]
            rounds.append(tried)
            present = self.fit(tried[0])

    def likelier_sensor(self, present: Linear) -> Linear | None:
        """The oscillator as a sensor of velocity or acceleration sees it, if that fits better."""
        if (
            present.model.derivative
            or self.request.model == "overdamped"
            or not present.model.inertial
        ):
            return None
        plain = present.model.without(*(b for b in present.model.found if b.place != "beside"))
        peak, fits = present.peak._replace(width=min(present.peak.width, 0.9 * present.rate)), []
        for derivative in (1, 2):
            model = plain.plus(Sensor({"derivative": derivative}, stated=True))
            if derivative == 2 and not model.exposure:  # It would see the white force itself.
                model = model.plus(Shutter({"time": 1.0}, stated=True))
            start = present.as_model(model).at_peak(peak)
            start.theta[NOISE] = self.whittle.power.min() / 10
            fits.append(self.fit(start, goal=present.merit))
        best = max(fits, key=lambda fit: fit.merit)
        if not best.merit > present.merit + DECISIVE:
            return None
        # Far from the oscillator, its tail might only stand in for the shape of the noise.
        near = replace(
            self, whittle=self.whittle.within((present.rate / _NEAR, present.rate * _NEAR))
        )
        told = (
            near.whittle.counts.size and near.fit(best).merit > near.fit(present).merit + DECISIVE
        )
        return best if told else None

    def fit_to_keep(self, linear: Linear) -> bool:
        return linear.admissible and self._recast(linear) is None

    def _round(self, present: Linear) -> list[Linear]:
        kept: list[Linear] = []
        floor = present.merit if self.fit_to_keep(present) else -math.inf
        held = (self.request.band or self.request.focus) and self.request.in_band(present.rate)

        def attempt(start: Linear | None) -> None:
            if start is None:
                return
            # What lies far below the best so far is neither the next step nor a rival.
            top = max((fit.merit for fit in kept), default=floor)
            lead = max(top - present.merit, 0.0)
            fit = self.fit(start, (), top - 2 * Mode.evidence, 0.1 + 0.005 * lead)
            if (
                fit.model.inertial
                and fit.damping > HEAVIEST_DAMPING / 2
                and self.request.model == "auto"
            ):
                if self.fit_to_keep(fit):
                    kept.append(fit)
                fit = self.fit(fit.with_damping(None))  # The block has taken the inertia's place.
            if recast := self._recast(fit):
                fit = self.fit(recast)
            strays = held and not self.request.in_band(fit.rate)
            if math.isfinite(fit.log_likelihood) and self.fit_to_keep(fit) and not strays:
                kept.append(fit)

        attempt(self._recast(present))
        for start in self._extensions(present):
            attempt(start)
        for block in present.model.found:
            attempt(present.as_model(present.model.without(block)))
        leaders = [
            present,
            *(fit for fit in sorted(kept, key=lambda fit: -fit.merit)[:1] if fit.merit > floor),
        ]
        for leader in leaders if self.request.model == "auto" else ():
            for start in self._swaps(leader) if leader.quality < LOWEST_QUALITY else ():
                attempt(start)
        return sorted(kept, key=lambda fit: -fit.merit)

    def _extensions(self, present: Linear) -> Iterator[Linear]:
        """With each block that proposes itself, unless its score test shows no hint of it."""
        if not self.request.search:
            return
        whittle = self.whittle
        expected, slopes = whittle.slopes(present.model, present.theta)
        # At its bound, R cannot take up what a filter would explain.
        slopes[NOISE] *= present.theta[NOISE] > 1e-3 * expected.min()
        ratios, weighted = whittle.power / expected, slopes * whittle.counts
        regression = invert(weighted @ slopes.T) @ weighted
        deviance = 2 * whittle.counts @ (ratios - 1 - np.log(ratios + 1e-300))
        gross = (
            deviance > 1.5 * ratios.size + 30
        )  # Then a test about the present model says little.
        peaks = [
            p for p in whittle.peaks if np.interp(p.frequency, whittle.frequencies, ratios) > 1.3
        ]
        peaks = [p for p in peaks if all(abs(p[0] - o.peak[0]) > p[1] for o in present.others)]
        clues = Clues(
            present.model.blocks,
            max(whittle.data.duration, 10),
            present.rate,
            self.request.degree > 1,
            whittle.frequencies,
            expected,
            ratios,
            peaks[:2],
        )
        kinds = sorted(all_kinds(), key=lambda kind: kind is not Mode)  # A peak is the surest clue.
        # In a range that ends near the oscillator, a filter only rescales A and a baseline R.
        low, high = whittle.edges[[0, -1]]
        below, above = (
            low < max(present.rate / _NEAR, whittle.periodogram.spacing),
            high > min(present.rate * _NEAR, math.pi - whittle.periodogram.spacing),
        )
        for proposal in (each for kind in kinds for each in kind.proposals(clues)):
            if not (below if proposal.block.slow else above or proposal.block.place == "beside"):
                continue
            start = present.extended(proposal)
            along = np.log(whittle.expected(start.model, start.theta) / expected)
            along -= (regression @ along) @ slopes
            pull = whittle.counts * along @ (ratios - 1) / np.sqrt(whittle.counts @ along**2)
            if gross or proposal.replaces or pull > _HINT:
                yield start
            if gross and proposal.block.slow and present.quality < 1:
                # A fit without a baseline follows the baseline, and makes the well far too soft.
                faster = start.theta.copy()
                faster[STIFFNESS] *= 10
                yield Linear(start.model, faster)

    def _swaps(self, linear: Linear) -> Iterator[Linear]:
        """The other dynamics, also with a lag in place of inertia and the reverse: in a harmonic
        well, a heavily damped mass has the very spectrum of a massless particle behind a lag."""
        yield self._other_dynamics(linear)
        if linear.model.inertial and self.request.search:
            lag = Proposal(Lag(), {"time": min(1 / linear.damping, 0.5 / linear.rate)})
            yield linear.with_damping(None).extended(lag)
        for block in linear.model.found:
            if isinstance(block, Lag) and not linear.model.inertial:
                rate = 1 / linear.model.values(block, linear.theta)["time"]
                yield linear.as_model(linear.model.without(block)).with_damping(rate)

    def _other_dynamics(self, linear: Linear) -> Linear:
        damping = min(2, max(math.sqrt(linear.rate), linear.rate))
        return linear.with_damping(None if linear.model.inertial else damping)

    def _recast(self, linear: Linear) -> Linear | None:
        """The model in which another of its peaks is the oscillator, if the user would want that
        one: the strongest in the band that is neither drift nor a line."""

        def claim(peak: Peak, boost: float = 1.0) -> tuple[bool, bool, float]:
            measurable = peak.relaxations(self.whittle.data.duration) > FEWEST_RELAXATIONS
            return self.request.in_band(peak.frequency), measurable, boost * peak.variance

        inertial = {model.inertial for model in self.request.plain}
        others = [o for o in linear.others if o.peak.resonant in inertial]
        wanted = [o for o in others if claim(o.peak)[0] and (claim(o.peak)[1] or not o.block.slow)]
        other = max(wanted, key=lambda other: claim(other.peak), default=None)
        if other is None or claim(other.peak) < claim(linear.peak, 1.05 * self.boost):
            return None
        own, duration = linear.peak, self.whittle.data.duration
        if linear.quality > LOWEST_QUALITY / 2:
            demoted = Mode.at(own, duration)
        else:
            start = {"diffusion": own.variance * own.width, "correlation_time": 1 / own.width}
            demoted = Proposal(Wander.within(duration), start)
        if not demoted.block.distinct(demoted.start, other.peak.frequency, 0.0):
            # A faster relaxation is no baseline. The search may find it again as something else.
            return linear.as_model(linear.model.without(other.block)).at_peak(other.peak)
        return linear.extended(demoted._replace(replaces=[other.block])).at_peak(other.peak)
