"""Findings on how a series was recorded: the order of its samples, and its units."""

import math

from duffing.errors import InputError
from duffing.inference.result import Finding, Fit
from duffing.recordings.account import Recording
from duffing.recordings.clock.continuity import alternation
from duffing.recordings.units import metres_in, seconds_in
from duffing.series import Series

# A nominal calibration of the position may be off by this factor.
_MISCALIBRATION = 2.0


def check_alternation(series: Series) -> list[Finding]:
    """For several channels that were written in turn to one column."""
    if (channels := alternation(max(series.pieces, key=len))) == 1:
        return []
    message = (
        f"{channels} channels seem to alternate: each sample follows on from the one {channels} "
        f"places back, and not from its neighbours. Fit one of them, as x[::{channels}], at its "
        "own rate."
    )
    return [Finding("alternating_channels", message, "rejected")]


def stated_scale(recording: Recording, scale: float | None) -> float | None:
    """Metres per unit of position, as they were given or else as the recording's unit says."""
    if not (scale and (metres := metres_in(recording.position_unit))):
        return scale or metres_in(recording.position_unit)
    thousands = math.log(scale / metres, 1000)
    if round(thousands) and abs(thousands - round(thousands)) < 1e-6:
        raise InputError(
            f"scale is {scale:g} m, but the positions are in {recording.position_unit}, which is "
            f"{metres:g} m: leave out scale, or correct the unit"
        )
    return scale


def check_units(recording: Recording, fit: Fit) -> list[Finding]:
    """What a fit in SI made of the recording's units, and whether its scale agrees with them."""
    findings, unit = [], recording.time_unit
    if seconds_in(unit) not in (None, 1):
        message = f"The time was converted from {unit}. Rates and frequencies are per second."
        findings.append(Finding("time_converted", message, "ok"))
    elif not unit and not all("--dt" in source.time for source in recording.sources):
        message = "The file gives no unit of time, and seconds were assumed (see --time-unit)."
        findings.append(Finding("seconds_assumed", message, "ok"))
    metres = metres_in(recording.position_unit) or math.nan
    if (
        abs((ratio := fit.derived["scale"] / metres) - 1)
        > 0.01 + 3 * fit.derived_errors["scale"] / metres
    ):
        message = (
            f"The positions are said to be in {recording.position_unit}, but the scale is "
            f"{ratio:.3g} times that. Check the scale, or the sphere's diameter and viscosity, "
            "and the unit of time."
        )
        near = 1 / _MISCALIBRATION < ratio < _MISCALIBRATION
        findings.append(Finding("scale_conflict", message, "ok" if near else "doubtful"))
    return findings
