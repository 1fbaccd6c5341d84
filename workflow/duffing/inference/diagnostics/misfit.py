"""How a misfit is judged: it must be beyond chance, and then its size sets the verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.likelihood.colour import SIGNIFICANCE
from duffing.inference.likelihood.scoring import invert
from duffing.inference.result import VERDICTS, Finding
from duffing.model import Floats


class Flaw(NamedTuple):
    """A finding, and the changes of theta that count in the errors for it. Either may be absent."""

    finding: Finding | None
    shifts: Sequence[Floats] = ()


@dataclass(frozen=True)
class Misfit:
    """A departure from the model, and the chance that sampling alone gives as much."""

    size: float
    p_value: float

    def best_of(self, tests: int) -> "Misfit":
        """Bonferroni's correction, for a finding that any of several tests could raise."""
        return Misfit(self.size, min(self.p_value * tests, 1.0))

    def judged(
        self,
        code: str,
        message: str,
        limits: tuple[float, float, float],
        shifts: Sequence[Floats] = (),
    ) -> list[Flaw]:
        """A flaw or none. `limits` are the sizes for a remark, for doubt and for rejection.

        `shifts` are what it may do to the estimates. A remark counts them in the errors.
        """
        level = sum(self.size > limit and self.p_value < SIGNIFICANCE for limit in limits)
        if level == 1:
            slight = (
                "The errors allow for it." if shifts else "By itself this is too slight to matter."
            )
            return [Flaw(Finding(code, f"{message} {slight}", "ok"), shifts)]
        return [Flaw(Finding(code, message, VERDICTS[level - 1]))] if level else []


def score_test(seen: Inspection, score: Floats) -> tuple[float, float, Floats]:
    """For one more parameter with this score at each sample: how many deviations it is from zero,
    its size, and how the oscillator's parameters would change if it were fitted too."""
    traced, optimum = seen.traced, seen.optimum
    covariances = score @ traced.scores
    shares = invert(traced.products) @ covariances
    variance, pull = score @ score - shares @ covariances, score.sum() - shares @ traced.score
    if not variance > 0:
        return 0.0, 0.0, np.zeros(shares.size)
    whole = covariances * optimum.evaluation.predictions / traced.predictions
    shift = optimum.influence[: whole.size, : whole.size] @ whole
    return pull / math.sqrt(variance), abs(pull / variance), -shift * pull / variance


def variation(scores: Floats, groups: NDArray[np.intp], information: float) -> Misfit:
    """Test whether a parameter differs between groups of samples, from its score at each.

    The size is the root mean square of the parameter's shift, less what chance explains.
    """
    counts = np.bincount(groups)
    sums, squares = np.bincount(groups, scores), np.bincount(groups, scores**2)
    used = (counts > 1) & (squares > 0)
    if used.sum() < 2 or not information > 0:
        return Misfit(0.0, 1.0)
    counts, sums, squares = counts[used], sums[used], squares[used]
    sums -= counts * sums.sum() / counts.sum()
    chance = np.maximum(squares - sums**2 / counts, 0)
    excess = np.sum((sums**2 - chance) * counts.sum() / counts)
    statistic = np.sum(sums**2 / squares)
    return Misfit(float(np.sqrt(max(excess, 0)) / information), chdtrc(counts.size - 1, statistic))
