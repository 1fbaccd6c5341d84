"""Sensors, filters, a coloured force, crowds of modes and a sphere's memory, where each occurs."""

import math
from dataclasses import replace
from typing import Any

from duffing.simulation.bead import Bead
from duffing.simulation.instrument import Instrument
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.systems import NOISE, SYSTEMS

_SAMPLES = 20_000
# Corners are in units of the sampling rate.
_BESSEL, _BUTTERWORTH = ("bessel", 8, 0.2), ("butterworth", 4, 0.3)
_COUPLING = 5e-4
_CORRELATION_TIME = 0.3
# Frequency, Q and rms. The resonator has 1, 50 and 0.7, so it is not the strongest.
_CROWD = (
    *((0.13, 30, 0.5), (0.29, 60, 0.3), (0.47, 50, 0.4), (1.9, 80, 0.4), (2.4, 60, 0.2)),
    *((2.9, 100, 1.0), (3.5, 40, 0.2), (4.1, 70, 0.3), (4.6, 90, 0.15)),
)
_AROUND_RESONANCE = 0.75, 1.25
# Polystyrene of 2 um in water, with its corner at 840 Hz and an rms of 6.4 nm.
_BEAD = Bead(1e-4, 2e-6, 1e-3, 293.15, (1050, 998))
_BEAD_RATE, _BEAD_NOISE = 78_125, 1e-10
_PHOTODIODE: dict[str, Any] = {"lag": 1 / (math.tau * 9_000), "share": 0.6}


def setups() -> dict[str, Case]:
    """Further cells of the instrument study. Each begins with the path of its system's others."""
    wells = SYSTEMS["inertial_wells"].motion
    crowd = _seen("resonance", modes=_CROWD, drift=1 / (_SAMPLES * SYSTEMS["resonance"].interval))
    bead = Case(_BEAD, Instrument(noise=_BEAD_NOISE), 2 * _SAMPLES, 1 / _BEAD_RATE)
    return {
        "inertial_wells/velocity": _sensed("inertial_wells", "velocity"),
        "inertial_wells/lowpass_stated": _filtered("inertial_wells", _BESSEL, stated=True),
        "inertial_wells/lowpass_unstated": _filtered("inertial_wells", _BESSEL, stated=False),
        "inertial_wells/highpass": _coupled("inertial_wells"),
        "inertial_wells/coloured_force": replace(
            _seen("inertial_wells"), motion=replace(wells, correlation_time=_CORRELATION_TIME)
        ),
        "overdamped_wells/lowpass_stated": _filtered("overdamped_wells", _BESSEL, stated=True),
        "overdamped_wells/highpass": _coupled("overdamped_wells"),
        "trap/lowpass_stated": _filtered("trap", _BUTTERWORTH, stated=True),
        "trap/lowpass_unstated": _filtered("trap", _BUTTERWORTH, stated=False),
        "trap/highpass": _coupled("trap"),
        "resonance/velocity": _sensed("resonance", "velocity"),
        "resonance/acceleration": _sensed("resonance", "acceleration"),
        "resonance/acceleration_lowpass": _sensed(
            "resonance", "acceleration", lowpass=_lowpass("resonance", _BUTTERWORTH)
        ),
        "resonance/lowpass_unstated": _filtered("resonance", _BUTTERWORTH, stated=False),
        "resonance/nine_modes_range": replace(crowd, fit_range=_AROUND_RESONANCE),
        "resonance/nine_modes_band": replace(crowd, band=_AROUND_RESONANCE),
        "bead/none": bead,
        "bead/photodiode": replace(bead, instrument=replace(bead.instrument, **_PHOTODIODE)),
    }


def _seen(system: str, noise: float = NOISE, **terms: Any) -> Case:
    instrument = Instrument(noise=noise, **terms)
    return Case(SYSTEMS[system].motion, instrument, _SAMPLES, SYSTEMS[system].interval)


def _sensed(system: str, sensor: str, **terms: Any) -> Case:
    """The noise is as large beside the signal as it is for the position."""
    rate = math.sqrt(abs(SYSTEMS[system].motion.force[1]))
    noise = NOISE * (rate if sensor == "velocity" else rate**2)
    return _seen(system, sensor=sensor, noise=noise, **terms)


def _lowpass(system: str, design: tuple[str, int, float]) -> tuple[str, int, float]:
    return *design[:2], design[2] / SYSTEMS[system].interval


def _filtered(system: str, design: tuple[str, int, float], stated: bool) -> Case:
    case = _seen(system, lowpass=_lowpass(system, design))
    return case if stated else replace(case, withheld=("lowpass",))


def _coupled(system: str) -> Case:
    return _seen(system, highpass=_COUPLING / SYSTEMS[system].interval)
