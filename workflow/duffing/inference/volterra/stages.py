"""What the stages of the paper's method hand on, and its stored form.

Where the method does not apply, a stage says why in `problem` and the later ones pass that on.
So one such value of A does not stop a sweep.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats

FORMAT_VERSION = 1  # Raised when a stored key changes its meaning.


@dataclass(frozen=True, eq=False)
class _Stored:
    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON data."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {"format_version": FORMAT_VERSION} | {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in values.items()
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Open what `to_dict()` stored."""
        kind, version = cls.__name__.lower(), data.get("format_version")
        if version != FORMAT_VERSION:
            raise InputError(
                f"this release reads a {kind} of format {FORMAT_VERSION}, not {version}"
            )
        try:
            values = [data[field.name] for field in fields(cls)]
        except KeyError as error:
            raise InputError(f"the stored {kind} lacks the key {error}") from error
        return cls(*(np.array(v, dtype=float) if isinstance(v, list) else v for v in values))


@dataclass(frozen=True, eq=False)
class Density(_Stored):
    """A histogram of the positions, and the fit of Eq. (8) unless there is a `problem`.

    `edges` are those of even bins of |x|. `left` and `right` count the samples in each bin on
    either side of zero, so the bins resolve the wells however narrow they are.
    """

    edges: Floats
    left: Floats
    right: Floats
    xi: float = 0.0
    sigma: float = 0.0
    problem: str | None = None

    @property
    def samples(self) -> int:
        """The number of positions."""
        return int(self.left.sum() + self.right.sum())

    @property
    def centres(self) -> Floats:
        """The middle of each bin of |x|."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def width(self) -> float:
        """The standard deviation of |x|: the width of one peak."""
        return math.sqrt(np.cov(self.centres, aweights=self.left + self.right, ddof=0))

    @property
    def epsilon(self) -> float:
        """3 sigma / (2 xi): how far from the bottom of a well a sample still belongs to it."""
        return 1.5 * self.sigma / self.xi if self.xi else math.inf

    def smooth(self, x: Floats) -> Floats:
        """The smooth histogram at `x`: a Gaussian kernel, by Silverman's rule for one peak."""
        bandwidth = max(1.06 * self.width * self.samples**-0.2, self.edges[1] - self.edges[0])
        distances = (x[:, None] - np.concatenate([-self.centres, self.centres])) / bandwidth
        kernels = np.exp(-(distances**2) / 2) * np.concatenate([self.left, self.right])
        return kernels.sum(axis=1) / (self.samples * bandwidth * math.sqrt(math.tau))


@dataclass(frozen=True, eq=False)
class Correlation(_Stored):
    """An autocorrelation function `chi` at lags 0, dt, 2 dt, ..., and the `pairs` behind each.

    `reading` is "plain" for x itself, or says how the local function was formed. The mean square
    step of x grows from lag 1 to lag 2 as the lag to the power `smoothness`: 2 with inertia, 1
    without, 0 for white noise. With a `problem`, both arrays are empty.
    """

    dt: float
    reading: str
    chi: Floats
    pairs: Floats
    smoothness: float = 2.0
    problem: str | None = None

    @property
    def t(self) -> Floats:
        """The lags, as times."""
        return self.dt * np.arange(self.chi.size, dtype=np.float64)

    @property
    def errors(self) -> Floats:
        """The supplement's Delta chi = sqrt((1 - chi^2) / (n - 2)), with n the pairs at a lag."""
        return np.sqrt(np.maximum(1 - self.chi**2, 0) / (self.pairs - 2))

    @property
    def t0(self) -> float:
        """The first zero, interpolated between lags; NaN if there is none."""
        if not (self.chi <= 0).any():
            return math.nan
        after = int(np.argmax(self.chi <= 0))
        return float(after - self.chi[after] / (self.chi[after] - self.chi[after - 1])) * self.dt
