"""The one way in to both estimators."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from duffing.errors import InputError, finite, positive, whole
from duffing.inference.calibration import Calibration
from duffing.inference.diagnostics.damage import check_over_range
from duffing.inference.recorded import check_alternation, check_units, stated_scale
from duffing.inference.result import Fit
from duffing.recordings.arrays import to_recording
from duffing.series import Series

DEGREES = (1, 3, 5, 7, 9)

_ROUNDED_UP = 1.005  # An exposure of 0.0167 at 60 Hz is meant to be a full one.


def fit(
    x: Any,
    dt: float | None = None,
    method: Literal["likelihood", "volterra"] = "likelihood",
    *,
    times: Any = None,
    tilt: bool = False,
    model: Literal["auto", "inertial", "overdamped"] = "auto",
    stride: int | None = None,
    reading: str | None = None,
    progress: Callable[[int, int], object] | None = None,
    exposure: float | None = None,
    band: Sequence[float] | None = None,
    degree: int = 3,
    search: bool = True,
    temperature: float | None = None,
    scale: float | None = None,
    diameter: float | None = None,
    viscosity: float | None = None,
    time_unit: str | float | None = None,
) -> Fit:
    """Estimate a, b, c and A of x'' + a x' + b x + c x^3 = A w' from positions, in any units.

    Args:
        x: A 1-D array or list, a 2-D array with a piece in each row, a list of pieces, a pandas
            Series, a DataFrame with a piece in each column, or a recording from
            `duffing.recordings.read`. NaN marks a missing value. Two columns of time and position
            are read as such.
        dt: The interval between samples.
        method: `likelihood`, or `volterra` for the paper's method.
        times: In place of `dt`, the time of each sample, shaped like `x` or like one piece.
            They may be dates. With neither, a pandas index of floats or dates is the time.
        tilt: Also fit a constant force, for unequal wells. Likelihood only.
        model: `auto` fits the overdamped model if the data show no inertia. Likelihood only.
        stride: Use every `stride`-th sample. By default it is 1 unless the shortest lags are
            band-limited. Likelihood only.
        reading: How stays in a well become one autocorrelation. Paper's method only.
        progress: Called with the stages done and their total.
        exposure: Each sample is the mean over this time, from 0 to the interval.
        band: The oscillator lies between these two frequencies, in cycles per unit of time.
            Without it, the strongest resonance is the oscillator.
        degree: Of the force: 1 for a harmonic oscillator, 3, or 5, 7 or 9 for further terms.
        search: Look for a lag, a baseline, lines and other modes. These four are likelihood only.
        temperature: In kelvin, for physical units. A time in a known unit is then converted to
            seconds, and the results, `exposure` and all frequencies are in seconds and hertz.
        scale: Metres per unit of position. A unit of length that `x` states can supply it.
        diameter: Of a sphere, in metres. With `viscosity` it takes the place of `scale`.
        viscosity: Of the fluid, in pascal seconds.
        time_unit: Of `dt` or the times, such as `ms`, or the seconds in one count. Without it,
            `dt` and plain `times` count as seconds.

    Raises:
        InputError: The data or an argument cannot be used.
        NotApplicableError: The paper's method does not apply to these data.
    """
    _one_of("method", method, ("likelihood", "volterra"))
    _one_of("model", model, ("auto", "inertial", "overdamped"))
    _one_of("tilt", tilt, (False, True))
    if stride is not None:
        stride = whole("stride", stride, least=1)
    _one_of("search", search, (False, True))
    _one_of("degree", whole("degree", degree, least=1), DEGREES)
    if tilt and degree == 1:
        raise InputError(
            "with degree 1 a tilt only moves the well, as the offset does: leave it out"
        )
    recording = to_recording(x, dt, times).with_time_unit(time_unit)
    if temperature is not None and diameter is None and viscosity is None:
        scale = stated_scale(recording, scale if scale is None else positive("scale", scale))
    calibration = Calibration.of(temperature, scale, diameter, viscosity)
    series = (recording.in_seconds() if calibration else recording).series

    if method == "volterra":
        from duffing.inference.volterra.method import fit_volterra

        if tilt or model == "overdamped" or stride not in (None, 1):
            raise InputError("tilt, stride and the overdamped model need the likelihood method")
        if exposure or band is not None or degree != 3:
            raise InputError("exposure, band and degree need the likelihood method")
        result = fit_volterra(series) if reading is None else fit_volterra(series, reading=reading)
    else:
        from duffing.inference.estimator import fit_likelihood

        if reading is not None:
            raise InputError("reading belongs to the volterra method")
        result = fit_likelihood(
            series,
            model,
            bool(tilt),
            stride,
            progress or (lambda *_: None),
            exposure=_exposure(exposure, series),
            band=_band(band, series),
            degree=int(degree),
            search=bool(search),
        )
    if flaws := [*check_alternation(series), *check_over_range(series)]:
        result = replace(result, findings=[*flaws, *result.findings])
    if not calibration:
        return result
    result = calibration.apply(result)
    return replace(result, findings=[*result.findings, *check_units(recording, result)])


def _exposure(exposure: float | None, series: Series) -> float | None:
    if exposure is None:
        return None
    if not 0 <= finite("exposure", exposure) <= _ROUNDED_UP * series.dt:
        raise InputError(
            f"exposure must lie between 0 and the interval, {series.dt:g}, in the same unit of "
            f"time, which is the second if physical values are asked for; it is {exposure:g}"
        )
    return min(float(exposure), series.dt)


def _band(band: Any, series: Series) -> tuple[float, float] | None:
    if band is None:
        return None
    if isinstance(band, str) or not hasattr(band, "__len__") or len(band) != 2:
        raise InputError(f"band must be two frequencies, (low, high), not {band!r}")
    low, high = (finite("each end of band", end) for end in band)
    if not 0 <= low < high:
        raise InputError(f"band must rise from 0 or more, but runs from {low:g} to {high:g}")
    if low >= 0.5 / series.dt:
        raise InputError(
            f"band begins at {low:g}, above half the sampling rate, {0.5 / series.dt:g}; it is in "
            "cycles per unit of time"
        )
    return low, high


def _one_of(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
