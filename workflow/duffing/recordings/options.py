"""What a user may say about a file, where the file does not say it itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from duffing.errors import InputError, positive, whole
from duffing.recordings.units import seconds_in

Progress = Callable[[int, int], None]

MAX_SAMPLES = 10**9

SI_OPTIONS = ("temperature", "scale", "diameter", "viscosity")
# The keywords of `duffing.fit` that the command line and the sample sheet offer beside these.
FIT_OPTIONS = (
    *("method", "model", "tilt", "stride", "exposure", "band", "degree", "search"),
    *("fit_range", "sensor", "lowpass", "density", "nonlinear_damping"),
    *SI_OPTIONS,
)

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
CHOICES = {
    "tracks": ("rows", "columns"),
    "direction": ("forward", "backward"),
    "empty_rows": ("skip", "missing"),
    "delimiter": tuple(DELIMITERS),
    "decimal": tuple(DECIMALS),
}


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, which are also flags of `duffing fit`. None means "find out"."""

    column: str | int | Sequence[str | int] | None = None
    time_column: str | int | None = None
    track_column: str | int | None = None
    tracks: str | None = None
    dt: float | None = None
    rate: float | None = None
    direction: str | None = None
    start: int | None = None
    stop: int | None = None
    log: bool = False
    missing: str | float | Sequence[str | float] | None = None
    empty_rows: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    drive: str | int | None = None
    time_unit: str | float | None = None

    def __post_init__(self) -> None:
        if self.dt is not None and self.rate is not None:
            raise InputError("give either --dt or --rate, not both")
        for name in ("dt", "rate"):
            if getattr(self, name) is not None:
                positive(f"--{name}", getattr(self, name))
        if self.time_unit is not None:
            seconds_stated(self.time_unit)
        start = 0 if self.start is None else whole("--start", self.start, 0)
        if self.stop is not None:
            whole("--stop", self.stop, start + 1)
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} must be one of {', '.join(choices)}, not {value!r}")

    @property
    def interval(self) -> float | None:
        """The time between samples, if it was given either way."""
        return self.dt if self.rate is None else 1 / self.rate

    @property
    def columns(self) -> list[str | int]:
        """The position columns that were asked for."""
        if self.column is None:
            return []
        return list(self.column) if isinstance(self.column, list | tuple) else [str(self.column)]

    @property
    def marks(self) -> list[str]:
        """The user's marks for a missing value."""
        if self.missing is None:
            return []
        if isinstance(self.missing, str) or not isinstance(self.missing, Iterable):
            return [str(self.missing)]
        return [str(mark) for mark in self.missing]


def seconds_stated(time_unit: str | float) -> float:
    """The seconds in a unit of time that the user gave by its name or as a number."""
    try:
        return seconds_in(str(time_unit).strip()) or positive("time_unit", float(time_unit))
    except (TypeError, ValueError):
        raise InputError(
            "--time-unit must be s, ms, us, ns, min, h, d or the like, or the seconds in one "
            f"count, not {time_unit!r}"
        ) from None


def check_logarithm(reading: dict[str, Any], fitting: dict[str, Any]) -> None:
    """Refuse results in SI units for positions whose logarithm is fitted."""
    if reading.get("log") and (given := [n for n in SI_OPTIONS if fitting.get(n) is not None]):
        raise InputError(f"--log and --{given[0]} exclude each other: a logarithm has no metres")


def is_oversize(samples: float) -> bool:
    """Whether these are more samples than the limit."""
    return samples > MAX_SAMPLES


def check_size(samples: float) -> None:
    """Refuse more samples than the limit."""
    if is_oversize(samples):
        raise InputError(
            f"it holds about {samples:.2g} samples, and the limit is {MAX_SAMPLES:.0e}: "
            "save a part of it, or every n-th sample"
        )
