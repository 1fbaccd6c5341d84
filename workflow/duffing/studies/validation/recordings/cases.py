"""One simulated recording: how it is made, what its fit is told, and the truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from duffing.model import Floats
from duffing.simulation.bead import BOLTZMANN, Bead
from duffing.simulation.instrument import Instrument
from duffing.simulation.measurement import measure
from duffing.simulation.motion import Motion


@dataclass(frozen=True)
class Case:
    """`band`, `degree` and `fit_range` are for the fit, and `withheld` are keywords that it lacks.

    `damage` is done to the finished recording. `drive` is set once the case has been recorded.
    """

    motion: Motion | Bead
    instrument: Instrument
    samples: int
    interval: float
    band: tuple[float, float] | None = None
    degree: int | None = None
    damage: Callable[[Floats, np.random.Generator], Floats] | None = None
    fit_range: tuple[float, float] | None = None
    withheld: tuple[str, ...] = ()
    drive: Floats | None = field(default=None, compare=False, repr=False)

    def record(self, seed: Sequence[int]) -> tuple[Floats, "Case"]:
        """The samples, and the case with its drive. One motion, interval and seed give one path."""
        made = measure(self.motion, self.instrument, self.samples, self.interval, seed)
        x = made.recorded
        if self.damage:
            x = self.damage(x, np.random.default_rng(seed))
        return x, replace(self, drive=made.drive)

    @property
    def told(self) -> dict[str, Any]:
        """The keywords of the fit. The model is one only where a filter would pass for inertia."""
        motion, instrument = self.motion, self.instrument
        averaged = instrument.sensor == "acceleration" and not instrument.lowpass
        known = {
            "dt": self.interval,
            "exposure": instrument.exposure or averaged * self.interval,
            "band": self.band,
            "degree": self.degree,
            "fit_range": self.fit_range,
            "sensor": instrument.sensor != "position" and instrument.sensor,
            "lowpass": instrument.lowpass and tuple(instrument.lowpass),
        }
        if isinstance(motion, Bead):
            names = "density", "temperature", "diameter", "viscosity"
            known |= {name: getattr(motion, name) for name in names} | {"degree": 1}
        else:
            ambiguous = (instrument.lag or "lowpass" in self.withheld) and not motion.inertial
            known |= {"model": ambiguous and "overdamped", "nonlinear_damping": bool(motion.eta)}
        told = {name: value for name, value in known.items() if value and name not in self.withheld}
        return told if self.drive is None else told | {"drive": self.drive}

    @property
    def truth(self) -> dict[str, float]:
        """The parameters by the names that a fit gives them."""
        if isinstance(self.motion, Bead):
            bead = self.motion
            return {
                "b_over_a": bead.stiffness / bead.drag,
                "A_over_a": math.sqrt(2 * BOLTZMANN * bead.temperature / bead.drag),
                "trap_stiffness": bead.stiffness,
            }
        values = self.motion.coefficients()
        del values["tilt"]
        if not values["A"]:  # No interval is expected to hold the edge of its range.
            del values["A"]
        ratios = {f"{name}_over_a": value / values["a"] for name, value in values.items()}
        del ratios["a_over_a"]
        return values | ratios if self.motion.inertial else ratios
