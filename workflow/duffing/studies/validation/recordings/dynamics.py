"""Oscillators with nonlinear damping, and double wells under a recorded drive."""

import math
from dataclasses import replace

from duffing.simulation.drives import Drive, RandomDrive, Tone
from duffing.simulation.instrument import Instrument
from duffing.simulation.motion import Motion
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.systems import NOISE

_SAMPLES = 20_000
_INSTRUMENT = Instrument(noise=NOISE)
# Van der Pol's mu, from nearly harmonic to relaxation cycles, and an interval that resolves it.
_CYCLES = {0.1: 0.3, 1: 0.2, 5: 0.05}


def dynamics() -> dict[str, Case]:
    """In the cells `unstated`, eta moves a by about six of its standard errors."""
    resonator = Case(Motion.odd(0.03, 1, 0.05, 0.25, eta=0.02), _INSTRUMENT, 2 * _SAMPLES, 0.5)
    wells = Case(Motion.odd(1, -2, 1, 1.1, eta=0.12), _INSTRUMENT, _SAMPLES, 0.2)
    cells = {}
    for name, case in {"resonator": resonator, "wells": wells}.items():
        cells[f"{name}/stated"] = case
        cells[f"{name}/unstated"] = replace(case, withheld=("nonlinear_damping",))
    for mu, interval in _CYCLES.items():
        motion = Motion.odd(-mu, 1, 0, 0.3, eta=mu)
        cells[f"van_der_pol_{mu:g}/stated"] = Case(motion, _INSTRUMENT, _SAMPLES, interval)
    noise = RandomDrive(0, 0.8, 0.4)
    return cells | {
        "shaken_wells/random": _shaken(noise, A=0.15),
        "shaken_wells/random_alone": _shaken(noise, A=0),
        "shaken_wells/tone": _shaken(Tone(1 / math.tau, 0.25), A=0.05),
    }


def _shaken(drive: Drive, A: float) -> Case:
    """Holmes's beam, which a force of 0.4 cos t makes chaotic."""
    return Case(Motion.odd(0.25, -1, 1, A, drive=drive, gain=1.6), _INSTRUMENT, _SAMPLES, 0.2)
