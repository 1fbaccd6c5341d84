"""What the checks look at: a finished fit, and one traced pass of the filter at its values."""

from dataclasses import dataclass, replace

import numpy as np

from duffing.inference.likelihood.evaluation import Evaluation
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.observations import Observations
from duffing.inference.likelihood.ranges import fits_in, in_passband
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.search import Choice, Search, Subtracted
from duffing.inference.likelihood.start import described
from duffing.inference.likelihood.whittle import WHOLE, equalised

# Samples. A flaw of the sizes that matter stands out of so many by five deviations or more.
LONGEST_TRACE = 50_000


@dataclass(frozen=True, eq=False)
class Inspection:
    """`optimum` is the choice's, with its positions as the filter sees them. `traced` is of `part`,
    which is an excerpt of `whole` if that is long."""

    choice: Choice
    optimum: Optimum
    whole: Observations
    part: Observations
    traced: Evaluation
    subtracted: Subtracted

    @property
    def data(self) -> Observations:
        return self.optimum.data


def inspect(choice: Choice, search: Search) -> Inspection | None:
    """A fit in the spectrum gets the samples that its rational blocks and its range would leave."""
    optimum = choice.optimum
    data, model, theta = optimum.data, optimum.model, optimum.evaluation.theta
    if not isinstance(optimum.likelihood, Filter):
        model = model.without(*(block for block in model.blocks if not block.rational))
        if model != optimum.model:
            data = replace(data, values=equalised(data.values, theta, optimum.model, model))
        if (span := search.request.fit_range or WHOLE) != WHOLE and fits_in(data, span):
            data, band = in_passband(data, span)
            model = model.plus(band)
        theta = model.adopt(optimum.model, theta)
    part = data.excerpt(max(LONGEST_TRACE, 300 * data.correlation_time))
    traced = Filter(part, traced=True).evaluate(model, theta, optimum.evaluation.substeps)
    if not traced.information.any() or np.isnan(traced.innovations).all():
        return None
    if model.blocks:
        seen = described(optimum.data, model, theta, traced)
        optimum = replace(optimum, likelihood=replace(optimum.likelihood, data=seen))  # type: ignore[type-var]
    return Inspection(choice, optimum, data, part, traced, search.subtracted)
