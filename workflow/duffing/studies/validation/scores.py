"""How well the fits of one cell did."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from duffing.model import Floats, Oscillator
from duffing.studies.validation.outcomes import with_stiffness
from duffing.theory.density import quadrature

PARAMETERS = ("a", "b", "c", "A")
RATIOS = ("b_over_a", "c_over_a", "A_over_a")
GROSS_MISS = 4.0  # Standard errors.

_NORMAL_975 = 1.959964


def information_bound(oscillator: Oscillator, duration: float) -> dict[str, float]:
    """The least standard errors of a, b and c, for a path watched without noise or pause.

    Their Fisher information is duration / A^2 times the second moments of (v, x, x^3).
    """
    x, weights = quadrature(oscillator)
    basis = np.array([x, x**3])
    variances = [1 / oscillator.noise_level, *np.diag(np.linalg.inv(basis * weights @ basis.T))]
    errors = oscillator.A * np.sqrt(np.array(variances) / duration)
    return dict(zip("abc", errors.tolist(), strict=True))


@dataclass(frozen=True)
class Scores:
    """One method's outcomes in one cell. A fit that failed or was rejected gives no estimate.

    Where the truth differs from series to series, each outcome holds its own.
    """

    cell: dict[str, Any]
    method: str
    truth: dict[str, float]
    outcomes: list[dict[str, Any]]

    def only(self, verdict: str) -> "Scores":
        return replace(self, outcomes=[fit for fit in self.outcomes if fit["verdict"] == verdict])

    def share(self, *verdicts: str) -> float:
        return sum(fit["verdict"] in verdicts for fit in self.outcomes) / len(self.outcomes)

    @property
    def failure_share(self) -> float:
        return self.share("rejected", "failed")

    @property
    def overdamped_share(self) -> float:
        return sum("b_over_a" in fit["estimates"] for fit in self.outcomes) / len(self.outcomes)

    @property
    def finding_counts(self) -> Counter[str]:
        return Counter(code for fit in self.outcomes for code in fit["findings"])

    def errors(self, name: str) -> Floats:
        """Estimate minus truth, in each fit that gave the parameter."""
        return np.array([self._error(fit, name) for fit in self._giving(name)])

    def bias(self, name: str) -> tuple[float, float]:
        """The mean error over the true value, and the standard error of that."""
        errors, true = self.errors(name), self.truth[name]
        if errors.size < 2 or true == 0:
            return math.nan, math.nan
        return errors.mean() / true, errors.std(ddof=1) / abs(true) / math.sqrt(errors.size)

    def scatter_over_bound(self, name: str) -> float:
        errors = self.errors(name)
        oscillator = Oscillator(*(self.truth[parameter] for parameter in PARAMETERS))
        bound = information_bound(oscillator, self.cell["duration"]).get(name, math.nan)
        return errors.std(ddof=1) / bound if errors.size > 1 else math.nan

    def covered(self, *names: str) -> list[bool]:
        """Whether each 95 % interval holds the truth, for these parameters or else for all."""
        return [
            self.distance(fit, name) < _NORMAL_975
            for name in names or self.truth
            for fit in self._giving(name)
        ]

    @property
    def gross_misses(self) -> list[dict[str, Any]]:
        """The ok fits with false inertia, a parameter over `GROSS_MISS` errors off, or no truth."""
        return [fit for fit in self.only("ok").outcomes if self._misses(fit)]

    def distance(self, fit: dict[str, Any], name: str) -> float:
        """How many of its standard errors an estimate lies from the truth."""
        error = fit["standard_errors"][name]
        return abs(self._error(fit, name)) / error if error else math.inf

    def _giving(self, name: str) -> list[dict[str, Any]]:
        usable = (fit for fit in self.outcomes if fit["verdict"] in ("ok", "doubtful"))
        return [fit for fit in usable if fit["estimates"].get(name) is not None]

    def _error(self, fit: dict[str, Any], name: str) -> float:
        return fit["estimates"][name] - fit.get("truth", self.truth)[name]

    def _misses(self, fit: dict[str, Any]) -> bool:
        if not self.truth:
            return True
        given = [name for name in self.truth if name in fit["estimates"]]
        false_inertia = "a" in fit["estimates"] and "b_over_a" in self.truth and "a" not in given
        return false_inertia or any(self.distance(fit, name) > GROSS_MISS for name in given)


def score(results: list[dict[str, Any]]) -> list[Scores]:
    """The scores of each method, for each result of `run_cell`."""
    scores = []
    for result in results:
        truth = dict(result["truth"] or {})
        if truth:
            truth |= {ratio: truth[ratio[0]] / truth["a"] for ratio in RATIOS}
            truth = with_stiffness(truth)
        for method, outcomes in result["outcomes"].items():
            scores.append(Scores(result["cell"], method, truth, outcomes))
    return scores


def mean(flags: list[bool]) -> float:
    """The share that is true, or NaN of none."""
    return sum(flags) / len(flags) if flags else math.nan
