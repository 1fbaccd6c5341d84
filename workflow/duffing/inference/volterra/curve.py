"""Stage 3: a and b from a fit of Eq. (10), then c and A, with the supplement's errors."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from duffing.errors import NotApplicableError
from duffing.inference.result import Finding, Fit
from duffing.inference.volterra.findings import review
from duffing.inference.volterra.least_squares import Minimum, minimise
from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats
from duffing.theory.correlation import chi_hat

NOT_APPLICABLE = "not_applicable"

_NAMES = ("a", "b", "c", "A")
_LEAST_POINTS = 5  # One more than the parameters.
_LEAST_SMOOTHNESS = 1.6  # Between the 2 of inertial motion and the 1 of overdamped motion.
_CAUSES = "the usual causes are very weak or heavy damping, measurement noise and a short record"


@dataclass(frozen=True, eq=False)
class Window:
    """The lags between 0 and the first zero, in units of that zero, so in no units at all.

    A point is (a, b, alpha, beta Omega) in the same units.
    """

    t: Floats
    chi: Floats
    errors: Floats

    @classmethod
    def of(cls, correlation: Correlation) -> "Window":
        """Cut the window. Lag 0 is left out: Eq. (10) passes through it by construction."""
        if correlation.problem:
            raise NotApplicableError(correlation.problem)
        if math.isnan(correlation.t0):
            raise NotApplicableError("the local autocorrelation function never reaches zero")
        lags = slice(1, int(np.argmax(correlation.chi <= 0)))
        if lags.stop - 1 < _LEAST_POINTS:
            raise NotApplicableError(
                f"the fit needs {_LEAST_POINTS} lags before the first zero of the autocorrelation "
                f"function, but there are {lags.stop - 1}: the sampling is too coarse or noisy"
            )
        if correlation.smoothness < _LEAST_SMOOTHNESS:
            raise NotApplicableError(
                f"the mean square step of x grows as t^{correlation.smoothness:.2f}, where inertia "
                "gives t^2: the motion is overdamped or the measurement noisy"
            )
        if correlation.chi[lags].max() >= 1:
            raise NotApplicableError("too few samples: the autocorrelation function exceeds 1")
        t = correlation.t[lags] / correlation.t0
        return cls(t, correlation.chi[lags], correlation.errors[lags])

    def misfit(self, point: Floats) -> Floats:
        """Eq. (10) less the data."""
        return chi_hat(self.t, *point) - self.chi

    def first_guess(self) -> tuple[float, float]:
        """a and b from a fit of Eq. (9), which is Eq. (10) at alpha = 1 and beta Omega = a/2."""
        # An undamped cosine with its first zero at 1 has b = -pi^2/8.
        start = np.array([1.0, -(math.pi**2) / 8])
        a, b = minimise(lambda p: self.misfit(np.array([*p, 1, p[0] / 2])), start).point
        return float(a), float(b)

    def best_fit(self) -> Minimum:
        """The lower of the minima reached from the paper's alpha = beta = 0 and from a grid."""
        starts = np.array([*self.first_guess(), 0, 0]), self._best_of_grid()
        return min((minimise(self.misfit, start) for start in starts), key=lambda end: end.cost)

    def covariance(self, minimum: Minimum) -> Floats:
        """(J' W J)^-1 with the weights W = 1 / (Delta chi)^2."""
        weighted = minimum.jacobian / self.errors[:, None]
        _, singular, right = np.linalg.svd(weighted, full_matrices=False)
        if singular[-1] <= 1e-12 * singular[0]:
            raise NotApplicableError("the autocorrelation function does not determine a and b")
        return (right.T / singular**2) @ right

    def _best_of_grid(self) -> Floats:
        """Eq. (10) is linear in alpha and beta, so only a and b need a grid."""
        points = []
        for a, b in product(np.geomspace(0.25, 32, 12), -np.geomspace(0.5, 64, 12)):
            rest, *terms = (self.misfit(np.array([a, b, *pair])) for pair in np.eye(3, 2, -1))
            linear = np.linalg.lstsq(np.transpose(terms - rest), -rest)[0]
            points.append(np.array([a, b, *linear]))
        return min(points, key=lambda point: np.sum(self.misfit(point) ** 2))


def fit_correlation(correlation: Correlation, density: Density) -> Fit:
    """The paper's estimates. Where the method does not apply they are NaN, with a finding.

    `correlation` comes from `local_correlation` and `density` from `estimate_density`. The
    estimates are in the units of their positions and `dt`.
    """
    try:
        return _fit(correlation, density)
    except NotApplicableError as error:
        unknown = dict.fromkeys(_NAMES, math.nan)
        finding = Finding(NOT_APPLICABLE, f"The method does not apply: {error}.", "rejected")
        size = density.samples, correlation.dt
        return Fit("volterra", "inertial", unknown, unknown.copy(), *size, findings=[finding])


def _fit(correlation: Correlation, density: Density) -> Fit:
    window, t0 = Window.of(correlation), correlation.t0
    best = window.best_fit()
    units = t0 ** -np.array([1.0, 2.0, 0.0, 1.0])
    a, b, alpha, slope = (best.point * units).tolist()
    if not best.converged:
        raise NotApplicableError(f"the fit of Eq. (10) does not settle on a minimum; {_CAUSES}")
    if a <= 0 or b >= 0:
        raise NotApplicableError(f"Eq. (10) gives a = {a:.3g} and b = {b:.3g}; {_CAUSES}")
    c = -b / density.xi**2
    A = density.sigma * math.sqrt(a) * math.sqrt(c)
    # As in the paper, xi and sigma count as exact beside a and b.
    gradient = np.array([[1, 0], [0, 1], [0, c / b], [A / (2 * a), A / (2 * b)]]) * units[:2]
    covariance = gradient @ window.covariance(best)[:2, :2] @ gradient.T
    estimates = dict(zip(_NAMES, (a, b, c, A), strict=True))
    errors = dict(zip(_NAMES, np.sqrt(np.diag(covariance)).tolist(), strict=True))
    frequency = math.sqrt(abs(2 * b + a * a / 4))
    return Fit(
        "volterra",
        "inertial",
        estimates,
        errors,
        density.samples,
        correlation.dt,
        findings=review(density, correlation, estimates, errors),
        covariance=covariance.tolist(),
        details={
            "xi": density.xi,
            "sigma": density.sigma,
            "epsilon": density.epsilon,
            "reading": correlation.reading,
            "t0": t0,
            "points": window.t.size,
            "alpha": alpha,
            "beta": slope / frequency if frequency else math.nan,
            "beta_omega": slope,
        },
    )


def fitted_curve(fit: Fit, t: Floats) -> Floats:
    """Eq. (10) with the fitted parameters; NaN where the method did not apply."""
    if "alpha" not in fit.details:
        return np.full(np.shape(t), math.nan)
    a, b = fit.estimates["a"], fit.estimates["b"]
    return chi_hat(t, a, b, fit.details["alpha"], fit.details["beta_omega"])
