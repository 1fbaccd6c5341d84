"""What a fit returns, and its stored form."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from duffing.errors import InputError, NotApplicableError
from duffing.model import Floats
from duffing.series import Series, as_series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1  # Raised when a stored key changes its meaning.

Verdict = Literal["ok", "doubtful", "rejected"]
VERDICTS: tuple[Verdict, ...] = ("ok", "doubtful", "rejected")


@dataclass(frozen=True)
class Finding:
    """Something noticed in a fit, and what to do. `verdict` is the best that it still allows."""

    code: str
    message: str
    verdict: Verdict = "doubtful"


@dataclass(frozen=True)
class Term:
    """An effect of the instrument that was stated or found, in the data's units.

    docs/instruments.md lists each `kind`, such as `lag` or `line`. `errors` has the standard error
    of each of `values` that was fitted. Frequencies are in cycles per unit of time.
    """

    kind: str
    values: dict[str, float]
    errors: dict[str, float]


@dataclass(frozen=True, eq=False)
class Residuals:
    """One-step prediction errors over their standard deviations, and the predicted positions."""

    values: Floats
    positions: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Estimates with their errors (one standard deviation, in the data's units) and a verdict.

    `covariance` is ordered like `estimates`. `derived` holds quantities that follow from the
    estimates, and `details` what is special to the method. A number that the data do not
    determine is NaN here and null in `to_dict()`. `instrument` lists the terms that were stated or
    found. `series`, `residuals` and `baseline`, which is shaped like `series`, serve the plots and
    are not stored.
    """

    method: Literal["volterra", "likelihood"]
    model: Literal["inertial", "overdamped"]
    estimates: dict[str, float]
    standard_errors: dict[str, float]
    samples: int
    dt: float
    findings: list[Finding] = field(default_factory=list)
    covariance: list[list[float]] = field(default_factory=list)
    derived: dict[str, float] = field(default_factory=dict)
    derived_errors: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    series: Series | None = None
    residuals: Residuals | None = None
    instrument: list[Term] = field(default_factory=list)
    baseline: Series | None = None

    @property
    def verdict(self) -> Verdict:
        """`ok`, `doubtful` or `rejected`: the worst that any finding asks for."""
        return VERDICTS[max((VERDICTS.index(f.verdict) for f in self.findings), default=0)]

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Fits pickled by 708d78d have no instrument.
        self.__dict__.update({"instrument": [], **state})

    def __repr__(self) -> str:
        from duffing.inference.display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from duffing.inference.notebook import as_html

        return as_html(self)

    def plot(self) -> "Figure":
        """The diagnostic sheet: the data, with the model laid over them, and the residuals."""
        from duffing.plots.sheet import diagnostic_sheet

        return diagnostic_sheet(self)

    def predict(self, drive: ArrayLike) -> Floats:
        """The free run: the samples that `drive` gives without any noise, `dt` apart like it.

        The oscillator starts at rest in its deepest well, so the first relaxation times are a
        transient. Beyond the record's range the force is extrapolated. Only a fit that had a
        drive can do this.
        """
        from duffing.inference.surrogate import free_run

        if not {"gain", "gain_over_a"} & set(self.estimates):
            raise NotApplicableError("this fit had no drive, so it has no gain to predict with")
        pieces = as_series(drive, self.dt).pieces
        if len(pieces) > 1 or np.isnan(pieces[0]).any():
            raise InputError("the drive must be one piece with no missing value")
        return free_run(self, pieces[0])

    def to_dict(self) -> dict[str, Any]:
        """The fit as strict JSON data."""
        stored = {name: _replace_nan(getattr(self, name)) for name in _STORED}
        return {
            "format_version": FORMAT_VERSION,
            **stored,
            "instrument": [_replace_nan(asdict(term)) for term in self.instrument],
            "verdict": self.verdict,
            "findings": [asdict(finding) for finding in self.findings],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Fit":
        """Open what `to_dict()` stored."""
        version = data.get("format_version")
        if version != FORMAT_VERSION:
            raise InputError(f"this release reads fits of format {FORMAT_VERSION}, not {version}")
        try:
            stored = {name: _restore_nan(data[name]) for name in _STORED}
            return cls(
                **stored,
                findings=[Finding(**finding) for finding in data["findings"]],
                instrument=[Term(**_restore_nan(term)) for term in data.get("instrument", [])],
            )
        except KeyError as error:
            raise InputError(f"the stored fit lacks the key {error}") from error


_STORED = (
    "method",
    "model",
    "estimates",
    "standard_errors",
    "samples",
    "dt",
    "covariance",
    "derived",
    "derived_errors",
    "details",
)


def _replace_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _replace_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_replace_nan(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


def _restore_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _restore_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_restore_nan(item) for item in value]
    return math.nan if value is None else value
