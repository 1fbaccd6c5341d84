"""What the user states about a fit, checked, and as the likelihood takes it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from duffing.errors import InputError, finite, positive, whole
from duffing.series import Series

if TYPE_CHECKING:
    from duffing.inference.likelihood.request import Request

DEGREES = (1, 3, 5, 7, 9)  # Odd, so that the force can confine x, and within the kernels' rows.
SENSORS = ("position", "velocity", "acceleration")

_ROUNDED_UP = 1.005  # An exposure of 0.0167 at 60 Hz is meant to be a full one.
_HIGHEST_ORDER = 12  # Of a low-pass filter. Each order is a state of the model.
_FEWEST_FREQUENCIES = 20  # In a fit range, for four parameters and a test of them.


@dataclass(frozen=True)
class Statements:
    """In the data's units; see `duffing.fit`. `sphere` has the values of hydrodynamic memory."""

    model: Any
    tilt: bool
    degree: int
    search: bool
    stride: int | None
    exposure: float | None
    band: Any
    fit_range: Any
    sensor: str
    lowpass: Any
    nonlinear_damping: bool
    sphere: Mapping[str, float] | None

    def check(self, series: Series) -> None:
        one_of("model", self.model, ("auto", "inertial", "overdamped"))
        one_of("sensor", self.sensor, SENSORS)
        one_of("degree", whole("degree", self.degree, least=1), DEGREES)
        for name in ("tilt", "search", "nonlinear_damping"):
            one_of(name, getattr(self, name), (False, True))
        stride = 1 if self.stride is None else whole("stride", self.stride, least=1)
        if (
            self.exposure is not None
            and not 0 <= finite("exposure", self.exposure) <= _ROUNDED_UP * series.dt
        ):
            raise InputError(
                f"exposure must lie between 0 and the interval, {series.dt:g}, in the same unit of "
                f"time, which is the second if physical values are asked for; "
                f"it is {self.exposure:g}"
            )
        _check_frequencies("band", self.band, 0.5 / series.dt)
        _check_frequencies("fit_range", self.fit_range, 0.5 / (series.dt * stride))
        if self.fit_range is not None:
            self._check_range(series, stride)
        if self.lowpass is not None:
            self._check_lowpass()
        massless = self.model == "overdamped"
        for conflict, message in (
            (
                self.tilt and self.degree == 1,
                "with degree 1 a tilt only moves the well, as the offset does: leave it out",
            ),
            (
                massless and self.nonlinear_damping,
                "nonlinear_damping needs inertia: leave out model",
            ),
            (
                massless and self.sensor == "acceleration",
                "overdamped motion has no acceleration: leave out model",
            ),
            (self.sphere and self.degree != 1, "density needs a harmonic trap: add degree 1"),
            (
                self.sphere and self.model == "inertial",
                "density gives the sphere its own inertia: leave out model",
            ),
            (
                self.sphere
                and (series.drive or self.nonlinear_damping or self.sensor != "position"),
                "density cannot be combined with a drive, nonlinear damping or a sensor",
            ),
        ):
            if conflict:
                raise InputError(message)

    def _check_range(self, series: Series, stride: int) -> None:
        low, high = self.fit_range[0], min(self.fit_range[1], 0.5 / (series.dt * stride))
        if (count := (high - low) * series.samples * series.dt) < _FEWEST_FREQUENCIES:
            raise InputError(
                f"fit_range holds only {count:.0f} of the record's frequencies, and needs "
                f"{_FEWEST_FREQUENCIES}: widen it. It is in cycles per unit of time"
            )
        if self.band is not None and not (self.band[0] < high and low < self.band[1]):
            raise InputError("band lies outside fit_range, so the oscillator could not be seen")

    def _check_lowpass(self) -> None:
        if (
            isinstance(self.lowpass, str)
            or not hasattr(self.lowpass, "__len__")
            or len(self.lowpass) != 3
        ):
            raise InputError(f"lowpass must be (kind, order, corner), not {self.lowpass!r}")
        kind, order, corner = self.lowpass
        one_of("the kind of lowpass", kind, ("bessel", "butterworth"))
        positive("the corner of lowpass", corner)
        if whole("the order of lowpass", order, least=1) > _HIGHEST_ORDER:
            raise InputError(f"the order of lowpass must be at most {_HIGHEST_ORDER}, not {order}")

    def request(self, series: Series, dt: float) -> "Request":
        """For observations whose unit of time is `dt`."""
        from duffing.inference.likelihood.blocks import hydrodynamics, lowpass, oscillator
        from duffing.inference.likelihood.blocks.sensor import Sensor
        from duffing.inference.likelihood.blocks.shutter import Shutter
        from duffing.inference.likelihood.request import Request

        derivative, model, exposure = SENSORS.index(self.sensor), self.model, self.exposure
        if model == "auto" and (derivative or self.nonlinear_damping or self.sphere):
            model = "overdamped" if self.sphere else "inertial"
        # A sensor that sees the white force itself must average it somehow.
        if derivative == 1 + (model != "overdamped") and self.lowpass is None:
            exposure = exposure or series.dt
        stated: list[Any] = [(oscillator.Drive, {})] * (series.drive is not None)
        stated += [(oscillator.NonlinearDamping, {})] * self.nonlinear_damping
        stated += [(Sensor, {"derivative": derivative})] * (derivative > 0)
        if exposure is not None:
            stated.append((Shutter, {"time": min(exposure, series.dt) / dt}))
        if self.lowpass is not None:
            kind = lowpass.Bessel if self.lowpass[0] == "bessel" else lowpass.Butterworth
            stated.append((kind, {"order": self.lowpass[1], "corner": self.lowpass[2] * dt}))
        if self.sphere:
            stated.append(
                (hydrodynamics.Hydrodynamics, {k: t / dt for k, t in self.sphere.items()})
            )
        blocks = tuple(kind(known, stated=True) for kind, known in stated)
        band, span = (
            None
            if ends is None
            else (math.tau * dt * ends[0], min(math.tau * dt * ends[1], math.pi))
            for ends in (self.band, self.fit_range)
        )
        return Request(
            model, bool(self.tilt), int(self.degree), blocks, band, span, bool(self.search)
        )


def one_of(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def _check_frequencies(name: str, ends: Any, nyquist: float) -> None:
    if ends is None:
        return
    if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise InputError(f"{name} must be two frequencies, (low, high), not {ends!r}")
    low, high = (finite(f"each end of {name}", end) for end in ends)
    if not 0 <= low < high:
        raise InputError(f"{name} must rise from 0 or more, but runs from {low:g} to {high:g}")
    if low >= nyquist:
        raise InputError(
            f"{name} begins at {low:g}, above half the sampling rate, {nyquist:g}; it is in "
            "cycles per unit of time"
        )
