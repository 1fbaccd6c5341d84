"""From a start to an optimum, in whichever likelihood suits the model and the data."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from duffing.inference.likelihood.blocks.mode import LOWEST_QUALITY
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.linear import Linear, spectrum_left_by
from duffing.inference.likelihood.model import NOISE
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.periodogram import of_samples
from duffing.inference.likelihood.ranges import in_passband
from duffing.inference.likelihood.request import Budget, Request
from duffing.inference.likelihood.scoring import Optimum, fit_widest, maximise, refined
from duffing.inference.likelihood.screening import MINOR, Screen
from duffing.inference.likelihood.start import (
    described,
    first_excerpt,
    likeliest,
    plain_start,
    shaped,
)
from duffing.inference.likelihood.wells import without_tilt
from duffing.inference.likelihood.whittle import WHOLE, Whittle

# Samples that the filter's search sees. What they hide is under 0.5 % of A.
_LONGEST_SEARCH = 150_000
_TILT_EVIDENCE = 8.0  # In log-likelihood, which chance gives once in 15,000 records.


class Fitted(NamedTuple):
    """An optimum of the widest family, and the `whole` that its data may be an excerpt of."""

    optimum: Optimum
    whole: Observations


@dataclass(frozen=True)
class Fitter:
    request: Request
    budget: Budget

    @property
    def plain_linear(self) -> Linear:
        """The linear model with what was stated, and no values yet."""
        model = self.request.plain[0].with_oscillator(degree=1)
        model = model.without(*(block for block in model.blocks if block.place == "force"))
        return Linear(model, np.zeros(model.size))

    def first(self, data: Observations, hint: Linear | None = None) -> Fitted:
        """From no start but the data, with only the blocks that were stated or are hinted at."""
        plain, span = self.request.plain, self.request.fit_range or WHOLE
        if plain[0].linear or span != WHOLE or plain[0].derivative:
            screen = Screen(Whittle.of(data, of_samples(data), span), self.request, self.budget)
            hint = hint or screen.first(self.plain_linear)
            if plain[0].linear:
                return Fitted(self._linear(screen.whittle, hint), data)
        if span != WHOLE and hint:
            data, band = in_passband(data, span)
            hint = screen.explore(hint, MINOR)[-1][0]
            hint, plain = hint.as_model(hint.model.plus(band)), [m.plus(band) for m in plain]
        data = data.unsettled() if plain[0].derivative else data
        fits = [self.promoted(first_excerpt(data, 1 / hint.peak.width), hint, None)] if hint else []
        for model in plain:
            resonant = any(f.converged and Linear.of(f).quality > LOWEST_QUALITY for f in fits)
            needless = resonant and (model.derivative > 1 or not model.inertial)
            # Samples without their slow part do not show the density of x.
            if not (needless or model.centred or (resonant and self.request.focus)):
                seen, theta = plain_start(data, model)
                part = replace(first_excerpt(data), positions=seen.positions)
                fits.append(self.budget.paid(fit_widest(Filter(part), model, theta)))
        best = max(fits, key=lambda fit: (Linear.of(fit).admissible, fit.merit))
        return self.widened(best, data)

    def promoted(
        self, part: Observations, linear: Linear, best: Optimum | None, **options: object
    ) -> Optimum:
        """The filter's fit of a screened model, with the degree and the forces that were asked."""
        missing = [block for block in self.request.blocks if block not in linear.model.blocks]
        model = replace(linear.model, blocks=(*linear.model.blocks, *missing))
        model = model.with_oscillator(degree=self.request.degree)
        starts = [theta := model.adopt(linear.model, linear.theta)]
        if not model.linear:
            part = replace(part, positions=described(part, linear.model, linear.theta).positions)
            starts.append(shaped(part, model, theta))
            if best is not None:  # Its force at the new stiffness, with its drive and its damping.
                starts.append(kept := model.adopt(best.model, best.theta))
                kept[model.force] *= linear.stiffness / Linear.of(best).stiffness
                for place in (slice(NOISE + 1), *(model.places[b] for b in linear.model.blocks)):
                    kept[place] = theta[place]
            theta = likeliest(part, model, starts)
        return self.budget.paid(
            fit_widest(Filter(part), model, theta, **{"tolerance": 0.3, **options})
        )

    def widened(self, best: Optimum, whole: Observations) -> Fitted:
        """On as much of the record as the search takes, described as this fit sees it."""
        whole = replace(whole, positions=None, settling=best.data.settling)
        if best.model.blocks and not best.model.linear:
            seen = described(best.data, best.model, best.theta)
            whole = replace(whole, positions=seen.positions, correlation_time=seen.correlation_time)
        part = whole if best.model.linear else whole.excerpt(_LONGEST_SEARCH)
        if best.data.size < part.size:
            return Fitted(self.budget.paid(refined(best, part)), whole)
        return Fitted(
            self.budget.paid(maximise(Filter(part), best.parametrisation, best.point)), whole
        )

    def finished(self, fitted: Fitted) -> Optimum:
        """In the shape that was asked for, on the whole record."""
        best, whole = fitted
        if not (self.request.tilt or best.model.linear):
            symmetric = without_tilt(whole, best)
            # A recorded drive often has an offset of its own, and that is a constant force.
            loss = best.log_likelihood - symmetric.log_likelihood
            if not (best.model.driven and best.model.degree > 1 and loss > _TILT_EVIDENCE):
                best = symmetric
        return refined(best, whole)

    def _linear(self, whittle: Whittle, start: Linear) -> Optimum:
        """In the spectrum of the samples if they are even, and else by the filter."""
        data, model = whittle.data, start.model
        if not data.unbroken:
            exact = start.as_model(model.without(*(b for b in model.blocks if not b.rational)))
            if self.request.fit_range is None and exact.model == model:
                return self.budget.paid(fit_widest(Filter(data), model, start.theta))
            # The innovations of any fair model give a spectrum without the gaps.
            fair = fit_widest(Filter(data), exact.model, exact.theta, tolerance=math.inf)
            whittle = spectrum_left_by(fair, self.request.fit_range or WHOLE)[0]
        return self.budget.paid(fit_widest(whittle, model, start.theta))
