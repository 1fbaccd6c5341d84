"""What the paper says, in our words, and what it takes for each statement to pass.

A claim that fails is a finding, and no reason to move a bound. No bound has moved since the claims
were first computed, but what is measured has, for `integrator` and `start`. The article says so
in claims.typ, and must say so of any further change.
"""

import math
from dataclasses import dataclass

# Two autocorrelation functions agree if they differ by less than a marker's height in a figure.
AGREEMENT = 0.05


@dataclass(frozen=True)
class Claim:
    """A case passes if its `figure` lies between `low` and `high`."""

    statement: str
    figure: str
    low: float = -math.inf
    high: float = math.inf

    def passes(self, figure: float) -> bool:
        """Whether a case with this figure lies within the bounds."""
        return self.low <= figure <= self.high

    @property
    def criterion(self) -> str:
        """The figure and its bounds, in words."""
        if self.low == -math.inf:
            return f"{self.figure}: at most {self.high:.3g}"
        if self.high == math.inf:
            return f"{self.figure}: at least {self.low:.3g}"
        return f"{self.figure}: {self.low:.3g} to {self.high:.3g}"


def claims(sampling_error: float) -> dict[str, Claim]:
    """All claims by name. Those of exact agreement allow for the run's relative sampling error."""
    exact = max(0.01, 3 * sampling_error)
    return {
        "density": Claim(
            "Histograms of x follow Eq. (8) at every A.",
            "Largest gap between the distribution functions of |x|",
            high=exact,
        ),
        "density_fit": Claim(
            "Maximum likelihood gives reliable values of xi and sigma.",
            "The larger of their relative errors",
            high=exact,
        ),
        "weak_noise": Claim(
            "At weak noise the autocorrelation function of x is chi_1.",
            "Largest difference over all lags",
            high=exact,
        ),
        "short_lags": Claim(
            "The local autocorrelation function follows chi_1 up to t = 1/a.",
            "Largest difference",
            high=AGREEMENT,
        ),
        "undulations": Claim(
            "At lags well beyond 1/a the local function still undulates at the frequency Omega.",
            "Frequency between 3/a and 10/a, over Omega",
            low=0.9,
            high=1.1,
        ),
        "short_frequency": Claim(
            "Fitting Eq. (9) at short lags gives a good value of Omega.",
            "Fitted over true Omega",
            low=0.9,
            high=1.1,
        ),
        "second_order": Claim(
            "chi_2 is nearer to the local function than chi_1 is.",
            "RMS difference of chi_2 over that of chi_1, up to 5/a",
            high=1,
        ),
        "extrapolation": Claim(
            "The fit of Eq. (10) still describes the data up to t = 2/a.",
            "Largest difference between t0 and 2/a",
            high=AGREEMENT,
        ),
        "first_zero": Claim(
            "The first zero t0 is about 1/a.",
            "a t0",
            low=2 / 3,
            high=3 / 2,
        ),
        "start": Claim(
            "From starts other than alpha = beta = 0 the fit may miss the best minimum.",
            "Of 24 other starts with whole alpha and beta from -2 to 2, and a rough guess of "
            "a and b, how many miss it (counted as 0 if the recommended one misses too)",
            low=1,
        ),
        "divergence": Claim(
            "For b < 0 the series about the origin diverges.",
            "Growth of each response term under a constant force, from 5 to 10 times the "
            "slowest time scale",
            low=10,
        ),
        "convergence": Claim(
            "Inside a well, the series cut after order n errs only at order n + 1 in the force.",
            "Power of A in the error, less n",
            low=0.8,
        ),
        "integrator": Claim(
            "The splitting scheme is of second order.",
            "Power of the step in the error of the second moments per unit time",
            low=1.7,
            high=2.3,
        ),
    }
