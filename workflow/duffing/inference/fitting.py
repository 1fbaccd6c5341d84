"""The one way in to both estimators."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from duffing.errors import InputError, positive
from duffing.inference.calibration import Calibration, sphere_times
from duffing.inference.diagnostics.damage import check_over_range
from duffing.inference.recorded import check_alternation, check_units, stated_scale
from duffing.inference.result import Fit
from duffing.inference.statements import Statements, one_of
from duffing.recordings.arrays import to_recording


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
    fit_range: Sequence[float] | None = None,
    sensor: Literal["position", "velocity", "acceleration"] = "position",
    lowpass: tuple[str, int, float] | None = None,
    density: Sequence[float] | None = None,
    nonlinear_damping: bool = False,
    drive: Any = None,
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
        stride: Use every `stride`-th sample. Likelihood only.
        reading: How stays in a well become one autocorrelation. Paper's method only.
        progress: Called with the stages done and their total.
        exposure: Each sample is the mean over this time, from 0 to the interval.
        band: The oscillator lies between these two frequencies, in cycles per unit of time.
            Without it, the strongest resonance is the oscillator.
        degree: Of the force: 1 for a harmonic oscillator, 3, or 5, 7 or 9 for further terms.
        search: Look for filters, a baseline, lines and other modes. These four are likelihood only.
        temperature: In kelvin, for physical units. A time in a known unit is then converted to
            seconds, and the results, `exposure` and all frequencies are in seconds and hertz.
        scale: Metres per unit of position. A unit of length that `x` states can supply it.
        diameter: Of a sphere, in metres. With `viscosity` it takes the place of `scale`.
        viscosity: Of the fluid, in pascal seconds.
        time_unit: Of `dt` or the times, such as `ms`, or the seconds in one count. Without it,
            `dt` and plain `times` count as seconds.
        fit_range: Fit and judge only between these two frequencies. Without it, the fit narrows
            its range by itself if a misfit lies away from the oscillator.
        sensor: What the samples are. The estimates are always those of the position.
        lowpass: A known filter: `bessel` or `butterworth`, its order, and its -3 dB corner.
        density: Of a sphere and of the fluid, in kg/m^3, to model hydrodynamic memory. It needs
            `diameter`, `viscosity`, `temperature` and `degree=1`.
        nonlinear_damping: The friction is (a + eta x^2) x', and the estimates gain `eta`.
        drive: An input u that was sampled with `x`: an array shaped like it, or a DataFrame's
            column. The force gains `gain` times u. These six are likelihood only.

    Raises:
        InputError: The data or an argument cannot be used.
        NotApplicableError: The paper's method does not apply to these data.
    """
    one_of("method", method, ("likelihood", "volterra"))
    recording = to_recording(x, dt, times, drive=drive).with_time_unit(time_unit)
    if temperature is not None and diameter is None and viscosity is None:
        scale = stated_scale(recording, scale if scale is None else positive("scale", scale))
    calibration = Calibration.of(temperature, scale, diameter, viscosity)
    series = (recording.in_seconds() if calibration else recording).series
    stated = Statements(
        *(model, tilt, degree, search, stride, exposure, band, fit_range, sensor, lowpass),
        *(nonlinear_damping, sphere_times(density, calibration)),
    )
    stated.check(series)

    if method == "volterra":
        from duffing.inference.volterra.method import fit_volterra

        if tilt or model == "overdamped" or stride not in (None, 1):
            raise InputError("tilt, stride and the overdamped model need the likelihood method")
        if exposure or band is not None or degree != 3:
            raise InputError("exposure, band and degree need the likelihood method")
        if fit_range is not None or lowpass is not None or sensor != "position":
            raise InputError("fit_range, lowpass and sensor need the likelihood method")
        if nonlinear_damping or series.drive is not None:
            raise InputError("nonlinear_damping and drive need the likelihood method")
        result = fit_volterra(series) if reading is None else fit_volterra(series, reading=reading)
    else:
        from duffing.inference.estimator import fit_likelihood

        if reading is not None:
            raise InputError("reading belongs to the volterra method")
        result = fit_likelihood(series, stated, progress or (lambda *_: None))
    if flaws := [*check_alternation(result.series or series), *check_over_range(series)]:
        result = replace(result, findings=[*flaws, *result.findings])
    units = {"position": recording.position_unit, "time": recording.time_unit}
    if any(units.values()):
        result.details["units"] = units | ({"time": "s"} if calibration else {})
    if not calibration:
        return result
    result = calibration.apply(result)
    return replace(result, findings=[*result.findings, *check_units(recording, result)])
