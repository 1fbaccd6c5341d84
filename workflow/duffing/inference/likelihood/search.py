"""The search for the model: one loop over candidates, with one budget.

Each round looks at what the best fit so far leaves. Lines and steps are subtracted. Every other
change, of the dynamics or of a block, is screened in the spectrum, and kept if the likelihood gains
its evidence. Clean data leave after one round. If a misfit is left, the range is narrowed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from duffing.inference.likelihood import lines, steps
from duffing.inference.likelihood.blocks.block import all_kinds
from duffing.inference.likelihood.colour import colour
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.fitter import Fitted, Fitter
from duffing.inference.likelihood.floor import resonance_above_floor
from duffing.inference.likelihood.linear import Linear, spectrum_left_by
from duffing.inference.likelihood.model import LOG_DAMPING, NOISE, Model, noise_level
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.periodogram import by_piece, of_samples
from duffing.inference.likelihood.ranges import HARMLESS_COLOUR, Narrowed, fits_in, narrowed
from duffing.inference.likelihood.request import Budget, Request
from duffing.inference.likelihood.scoring import Optimum, fit_widest, maximise
from duffing.inference.likelihood.screening import DECISIVE, MINOR, Screen
from duffing.inference.likelihood.start import first_excerpt, with_correlation_time
from duffing.inference.likelihood.wells import visited_wells
from duffing.inference.likelihood.whittle import WHOLE, Whittle
from duffing.model import Floats

_AMPLE = (
    200.0  # A gain that a trial on an excerpt cannot lose to chance or to the screening's error.
)
_GROSS_COLOUR = 0.3  # Ten times the harmless one: the screening is never so far off in one well.
_MOST_FAILURES = 3  # Of trials against one fit. The screening is then no guide to the filter.
_LONGEST_CHECK = 10_000  # Samples, for a rival whose equations may be stiff.


@dataclass(eq=False)
class Subtracted:
    """What was taken out of the values of `original` before a likelihood saw them."""

    original: Observations
    lines: list["lines.Sinusoid"] = field(default_factory=list)
    staircase: Floats | None = None


class Rival(NamedTuple):
    """Another model, what it would change of the oscillator, and the log-likelihood it gains.

    `linear` is its fit in the spectrum, if it was tried only there.
    """

    model: Model
    shift: Floats
    gain: float
    linear: Linear | None = None


class Choice(NamedTuple):
    """`screen` and `present` are the spectrum that `optimum` leaves, and its counterpart there."""

    optimum: Optimum
    screen: Screen
    present: Linear
    rivals: list[Rival]
    narrowing: Narrowed | None = None


class Search:
    """`data` are the observations less what `subtracted` holds.

    `hopeless` says whether a fit has a fault that no linear block and no range could mend.
    """

    def __init__(
        self, data: Observations, request: Request, hopeless: Callable[[Optimum], bool]
    ) -> None:
        self._hopeless = hopeless
        self.data, self.request = with_correlation_time(data), request
        self.subtracted, self.budget = Subtracted(self.data), Budget(data.size)
        self._lost: dict[object, Rival] = {}
        self._subtracting = request.search and data.drive is None
        # A self-driven oscillator's own peak would pass for a line, until a fit has explained it.
        self._in_equilibrium = request.plain[0].with_oscillator(degree=1).linear
        if self._subtracting and self._in_equilibrium:
            self._subtract_lines(lines.unmistakable(self.data))
            if request.plain[0].inertial and not (request.band or request.fit_range):
                self.request = replace(request, focus=resonance_above_floor(self.data))

    @property
    def _fitter(self) -> Fitter:
        return Fitter(self.request, self.budget)

    def run(self) -> Choice:
        asked = self.request
        # Behind a range the filter sees no lines, and a floor would lead any block astray.
        crowded = asked.focus or (asked.fit_range and asked.degree > 1)
        if not (crowded and self._subtracting and self._in_equilibrium):
            best = self._fitter.first(self.data)
            return self._continued(self._without_steps(best) or best)
        self.request = replace(asked, degree=1, search=False)
        plain = self._continued(self._fitter.first(self.data))
        self.request, self._lost = replace(asked, fit_range=self.request.fit_range), {}
        hint = None if asked.fit_range else plain.present
        return self._continued(self._fitter.first(self.data, hint), plain.narrowing)

    def verified(self, linear: Linear, choice: Choice) -> float:
        """The gain of a rival that the spectrum allows, as the filter sees it on an excerpt."""
        best = choice.optimum.as_general
        part = best.data.excerpt(_LONGEST_CHECK)
        held = _on(part, best)
        hold = (LOG_DAMPING,) * (linear.model.inertial != best.inertial)
        rival = _rival(self._fitter.promoted(part, linear, held, hold=hold, tolerance=2.0), held)
        return min(rival.gain, rival.gain * best.data.size / part.size)

    def _continued(self, fitted: Fitted, narrowing: Narrowed | None = None) -> Choice:
        while True:
            best, span = fitted.optimum, self.request.fit_range or WHOLE
            whittle, start = spectrum_left_by(best, span)
            spread = best.data.position_scale**2 * start.stiffness / noise_level(start.theta)
            screen = Screen(
                whittle, self.request, self.budget, 1.0 if best.model.linear else max(spread, 1.0)
            )
            if not math.isfinite(best.log_likelihood):
                return Choice(best, screen, start, [])
            if (better := self._without_lines(fitted, whittle, start)) is None:
                # What a screening has found gets its trial, even if finding it spent the budget.
                present, spent = screen.fit(start), self.budget.spent
                rounds = screen.explore(present, MINOR * (not best.model.linear))
                # No trial is worth its cost if even the best model leaves a gross misfit.
                early = len(rounds) > 1 and len(visited_wells(best)) < 2
                early = early and (present.quality > 1 or not self._unscreened(best, present))
                if early and (choice := self._narrowed(best, screen, rounds[-1][0], _GROSS_COLOUR)):
                    return choice
                if spent or (better := self._improved(fitted, screen, present, rounds)) is None:
                    break
            fitted = better
        if choice := self._narrowed(best, screen, present):
            return choice
        final, known = self._fitter.finished(fitted), {present.model.structure, *self._lost}
        rivals = [
            Rival(
                fit.model,
                fit.shift_from(present, final),
                fit.log_likelihood - present.log_likelihood,
                fit,
            )
            for fit in rounds[0]
            if fit.model.structure not in known
        ]
        return Choice(final, screen, present, [*self._lost.values(), *rivals], narrowing)

    def _improved(
        self, fitted: Fitted, screen: Screen, present: Linear, rounds: list[list[Linear]]
    ) -> Fitted | None:
        """The first of the promising models that beats the best in its own likelihood."""
        (best, whole), leader = fitted, rounds[-1][0]
        if isinstance(best.likelihood, Whittle):
            if leader is present:
                return None
            return Fitted(fit_widest(best.likelihood, leader.model, leader.theta), whole)
        # Where the spectrum sees a tie, a nonlinear force may not.
        margin, keep = DECISIVE / 2 * (not best.model.linear), screen.fit_to_keep(present)
        hidden = (
            self._unscreened(best, present) if leader is not present or best.model.found else []
        )
        for linear in (*hidden, leader, *rounds[0]):
            structure, promise = linear.model.structure, linear.merit - present.merit
            subtle = any(b.subtle for b in linear.model.found if b not in present.model.blocks)
            promise = 0 if linear in hidden else max(promise, 0) if subtle else promise
            same = (
                structure == present.model.structure
                and abs(math.log(linear.rate / present.rate)) < 0.3
            )
            tired = len(self._lost) > _MOST_FAILURES
            if same or tired or structure in self._lost or (keep and promise < -margin):
                continue
            # An excerpt will do if the gain is vast, unless a baseline needs the whole span.
            share = max(_AMPLE / max(promise, _AMPLE), any(b.slow for b in linear.model.found) / 4)
            data = best.data.unsettled() if linear.model.blind > best.model.blind else best.data
            part = data.excerpt(max(share * data.size, first_excerpt(data).size))
            held = _on(part, best)
            near = keep and linear not in hidden
            goal = held.merit + linear.model.price - 2 * DECISIVE if near else -math.inf
            trial = self._fitter.promoted(part, linear, best, goal=goal)
            valid = math.isfinite(trial.merit) and Linear.of(trial).admissible
            if valid and (trial.merit > held.merit or not keep):
                self._lost = {best.model.structure: _rival(held, trial)} if keep else {}
                return self._fitter.widened(trial, whole)
            rival = _rival(trial, held)
            self._lost[structure] = rival if valid else rival._replace(gain=-math.inf)
            if self.budget.spent:
                break
        return None

    def _unscreened(self, best: Optimum, present: Linear) -> list[Linear]:
        if not self._subtracting or best.model.blind or best.model.linear:
            return []
        raw, slow = of_samples(self.data), [block for block in present.model.found if block.slow]
        proposals = (
            p for k in all_kinds() for p in k.unscreened(raw.power, raw.spacing, present.rate)
        )
        return [present.extended(proposal._replace(replaces=slow)) for proposal in proposals]

    def _narrowed(
        self, best: Optimum, screen: Screen, present: Linear, size: float = HARMLESS_COLOUR
    ) -> Choice | None:
        """Begin again within a range, if there is a misfit and the user has stated none."""
        if self.request.fit_range or best.model.driven or not self.data.even:
            return None
        if not colour(screen.whittle, present).exceeds(size) or self._hopeless(best):
            return None
        screen = replace(screen, budget=Budget(self.data.size))  # A new beginning has its own.
        if (other := screen.likelier_sensor(present)) and not colour(screen.whittle, other).exceeds(
            _GROSS_COLOUR
        ):
            return None  # A range would hide that.
        if (
            found := narrowed(
                screen, present, self._fitter.plain_linear, len(visited_wells(best)) > 1
            )
        ) is None:
            return None
        request = replace(self.request, fit_range=found.span)
        if not fits_in(self.data, found.span):
            return None
        if not (
            first := Fitter(request, screen.budget).first(self.data, found.best)
        ).optimum.converged:
            return None
        self.request, self.budget, self._lost = request, screen.budget, {}
        return self._continued(first, found)

    def _subtract_lines(self, suspected: "lines.Suspects") -> bool:
        """Lines keep their phase across a step, so they are fitted without its break."""
        if not suspected.peaks:
            return False
        known = self.subtracted.lines
        joined = replace(self.data, steps=self.subtracted.original.steps)
        joined, self.subtracted.lines = lines.subtracted(joined, known, suspected)
        self.data = with_correlation_time(replace(self.data, values=joined.values))
        return len(self.subtracted.lines) > len(known)

    def _without_lines(self, fitted: Fitted, whittle: Whittle, linear: Linear) -> Fitted | None:
        best = fitted.optimum
        if not self._subtracting or self.budget.spent or best.model.passband:
            return None
        if not isinstance(best.likelihood, Whittle):
            periodogram = by_piece(best.data, best.evaluation.innovations)
        elif self.data.unbroken:
            periodogram = whittle.whitened(linear.model, linear.theta)
        else:
            periodogram = whittle.periodogram
        if not self._subtract_lines(lines.suspects(periodogram)):
            return None
        if best.model.linear or not best.model.found:
            return self._fitter.first(self.data, linear if best.model.found else None)
        return self._fitter.widened(best, replace(self.data, settling=best.data.settling))

    def _without_steps(self, fitted: Fitted) -> Fitted | None:
        """Jumps, or else the hops between two wells if they are few, as steps of the baseline."""
        best, data = fitted.optimum, self.data
        if not self._subtracting or self.request.fit_range:
            return None
        places, jumps = steps.jumps(data)
        options, least = [jumps], best.merit
        if places.size:
            # A glitch in smooth motion looks like a step, but leaves the level where it was.
            least = self._fitter.first(
                steps.without_steps(data, places, 0 * jumps)[0]
            ).optimum.merit
        elif len(wells := visited_wells(best)) > 1 and not best.model.blind:
            places, options = steps.hops(data, wells[0], wells[-1], best.theta[NOISE]), []
            # Each has to pay for the choice of its time and of its height.
            least += places.size * (math.log(data.size) + 3) * best.data.size / data.size + DECISIVE
        chosen = None
        for heights in (*options, steps.level_changes(data, places)) if places.size else ():
            level, staircase = steps.without_steps(data, places, heights)
            trial = self._fitter.first(level := with_correlation_time(level))
            if trial.optimum.merit > least:
                chosen, least = trial, trial.optimum.merit
                self.data, self.subtracted.staircase = level, staircase
        return chosen


def _on(part: Observations, best: Optimum) -> Optimum:
    return best if part is best.data else maximise(Filter(part), best.parametrisation, best.point)


def _rival(other: Optimum, chosen: Optimum) -> Rival:
    """Two of the filter's fits to the same samples. Without inertia, only ratios to a count."""
    theta = other.theta
    if other.inertial != chosen.inertial:
        theta = other.model.at_damping(theta, chosen.theta[0])
    shift = (theta[: other.model.force.stop] - chosen.theta[: chosen.model.force.stop]).copy()
    if other.model.blind or chosen.model.blind:  # Their forces have no common origin.
        shift = Linear.of(other).shift_from(Linear.of(chosen), chosen)
    shift[NOISE] = 0
    return Rival(other.model, shift, other.log_likelihood - chosen.log_likelihood)
