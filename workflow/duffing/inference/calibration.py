"""Physical units for a fit of thermal motion.

In equilibrium the diffusion constant is both (scale A/a)^2 / 2 and kT / drag. So a known scale
gives the drag, and the known drag of a sphere gives the scale. Mass and stiffness follow from the
drag and the fitted rates.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from duffing.errors import InputError, positive
from duffing.inference.derived import derived_quantities
from duffing.inference.result import Finding, Fit
from duffing.notation import plus_minus

BOLTZMANN = 1.380649e-23  # J/K

_LARGEST_SPHERE = 0.01  # m; a larger number was meant in micrometres
_COLD = 150.0  # K; a lower number may be meant in degrees Celsius
_MOST_VISCOUS_GAS = 1e-4  # Pa s
_AIR, _WATER, _OSMIUM = 1.2, 1e3, 2.3e4  # kg/m^3
_MEMORY_REMARK, _MEMORY_DOUBT = 0.01, 0.05  # relative change of the drag

# Each quantity's meaning, the least number to print before a unit, and its units in SI, falling.
_QUANTITIES: dict[str, tuple[str, float, dict[str, float]]] = {
    "stiffness": (
        "of the deepest well",
        0.01,
        {"N/m": 1, "pN/nm": 1e-3, "pN/µm": 1e-6, "fN/µm": 1e-9},
    ),
    "drag": ("friction coefficient", 0.1, {"kg/s": 1, "pN s/µm": 1e-6, "fN s/µm": 1e-9}),
    "mass": ("", 1, {f"{prefix}g": 1e3**-n for n, prefix in enumerate(["k", "", *"mµnpfa"])}),
    "diffusion": ("diffusion constant", 0.001, {"m²/s": 1, "µm²/s": 1e-12, "nm²/s": 1e-18}),
    "scale": ("per unit of position", 1, {f"{p}m": 1e3**-n for n, p in enumerate(["", *"mµnp"])}),
}
NAMES = tuple(_QUANTITIES)


@dataclass(frozen=True)
class Calibration:
    """The temperature in kelvin, and either metres per unit of position or a sphere, in SI."""

    temperature: float
    scale: float | None = None
    diameter: float | None = None
    viscosity: float | None = None

    @classmethod
    def of(
        cls,
        temperature: float | None = None,
        scale: float | None = None,
        diameter: float | None = None,
        viscosity: float | None = None,
    ) -> "Calibration | None":
        """The calibration that the keywords of a fit ask for, or None if they ask for none.

        Raises:
            InputError: One is out of range or missing, or they contradict each other.
        """
        stated = {
            "temperature": temperature,
            "scale": scale,
            "diameter": diameter,
            "viscosity": viscosity,
        }
        given = {name: positive(name, value) for name, value in stated.items() if value is not None}
        if not given:
            return None
        sphere = [name for name in ("diameter", "viscosity") if name in given]
        if "scale" in given and sphere:
            raise InputError(
                f"scale contradicts {' and '.join(sphere)}: a sphere's diameter and viscosity "
                "serve to find the scale, so give either the scale or those two"
            )
        missing = [] if "temperature" in given else ["temperature (in kelvin)"]
        if sphere == ["diameter"]:
            missing.append("viscosity (in Pa s)")
        elif sphere == ["viscosity"]:
            missing.append("diameter (in metres)")
        elif not sphere and "scale" not in given:
            missing.append("scale (metres per unit of position), or diameter and viscosity")
        if missing:
            raise InputError(
                f"with {' and '.join(given)}, physical units also need {' and '.join(missing)}"
            )
        if given.get("diameter", 0) > _LARGEST_SPHERE:
            raise InputError(
                f"diameter is in metres, and {diameter:g} m is too large for Brownian motion; "
                f"{diameter:g} µm is {given['diameter'] * 1e-6:g}"
            )
        return cls(**given)

    def apply(self, fit: Fit) -> Fit:
        """The fit with `NAMES` among its derived quantities, in SI, and findings on them."""
        values = self._quantities(fit, fit.estimates)
        errors = self._errors(fit, values)
        findings = [self._assumptions(), *self._memory(fit, values, errors)]
        if math.isfinite(values.get("mass", math.nan)):
            findings.append(self._mass_or_lag(values, errors))
        stated = {name: value for name, value in asdict(self).items() if value is not None}
        return replace(
            fit,
            derived=fit.derived | values,
            derived_errors=fit.derived_errors | errors,
            findings=[*fit.findings, *(findings if fit.verdict != "rejected" else [])],
            details=fit.details | {"calibration": stated},
        )

    def _quantities(self, fit: Fit, estimates: Mapping[str, float]) -> dict[str, float]:
        # A NumPy float turns the absurd estimates of a rejected fit into NaN, without raising.
        a, energy = np.float64(estimates.get("a", 1.0)), BOLTZMANN * self.temperature
        with np.errstate(all="ignore"):
            spread = (estimates["A" if "a" in estimates else "A_over_a"] / a) ** 2 / 2
            if self.diameter and self.viscosity:
                drag = 3 * math.pi * self.viscosity * self.diameter
                scale = np.sqrt(energy / drag / spread)
            else:
                scale = np.float64(self.scale)
                drag = energy / (spread * scale * scale)
            values = {
                "stiffness": drag / a * _well_stiffness(fit, estimates),
                "drag": drag,
                **({"mass": drag / a} if "a" in estimates else {}),
                "diffusion": energy / drag,
                "scale": scale,
            }
        return {name: float(value) for name, value in values.items()}

    def _errors(self, fit: Fit, values: Mapping[str, float]) -> dict[str, float]:
        """By the delta method. What was stated counts as exact."""
        gradient = np.zeros((len(values), len(fit.estimates)))
        covariance = np.array(fit.covariance or np.diag([*fit.standard_errors.values()]) ** 2)
        for k, (name, value) in enumerate(fit.estimates.items()):
            if step := 1e-4 * fit.standard_errors[name]:
                above, below = (
                    self._quantities(fit, fit.estimates | {name: value + shift})
                    for shift in (step, -step)
                )
                gradient[:, k] = [(above[key] - below[key]) / (2 * step) for key in values]
        errors = {}
        with np.errstate(all="ignore"):
            for name, slopes in zip(values, gradient, strict=True):
                # An unknown error must not spoil a quantity that does not depend on it.
                used = (slopes != 0) & ~np.isin([*fit.estimates], ["offset", "noise"])
                errors[name] = np.sqrt(slopes[used] @ covariance[used][:, used] @ slopes[used])
        return {name: float(error) for name, error in errors.items()}

    def _assumptions(self) -> Finding:
        celsius = f" ({self.temperature - 273.15:.0f} °C)" * (self.temperature < _COLD)
        message = (
            f"The physical values assume thermal equilibrium at {self.temperature:g} K{celsius}, "
            "and times in seconds. "
        )
        if self.diameter and self.viscosity:
            message += (
                f"The drag is Stokes's, of a sphere of {1e6 * self.diameter:g} µm in a fluid of "
                f"{1e3 * self.viscosity:g} mPa s, far from walls. A wall five diameters away adds "
                "6 %, and a thin gas gives less. "
            )
        return Finding("calibrated", message + "The errors take the stated values as exact.", "ok")

    def _memory(
        self, fit: Fit, values: Mapping[str, float], errors: Mapping[str, float]
    ) -> list[Finding]:
        """At frequency f the drag grows by sqrt(f / f_v), with f_v = viscosity / (pi rho R^2).

        A fit weighs all frequencies up to its highest alike, so it sees 2/3 of the growth there.
        """
        modelled = any(term.kind == "hydrodynamics" for term in fit.instrument)
        if modelled or not (self.diameter and self.viscosity):
            return []
        gas = self.viscosity < _MOST_VISCOUS_GAS
        vortex = self.viscosity / (math.pi * (_AIR if gas else _WATER) * (self.diameter / 2) ** 2)
        nyquist = 0.5 / (fit.dt * fit.details.get("stride", 1))
        growth = 2 / 3 * math.sqrt(fit.details.get("fit_range", (0, nyquist))[1] / vortex)
        if growth < _MEMORY_REMARK:
            return []
        harmless = max(_MEMORY_DOUBT, 2 * errors["stiffness"] / (values["stiffness"] or math.nan))
        message = (
            f"At this sampling rate the fluid's inertia, if it is as dense as "
            f"{'air' if gas else 'water'}, adds about {100 * growth:.0f} % to the drag. The model "
            "has no such memory, so the stiffness may be too low by as much, and the scale too "
            "high by half as much. State --density, with --degree 1, to model it."
        )
        return [Finding("hydrodynamic_memory", message, "ok" if growth <= harmless else "doubtful")]

    def _mass_or_lag(self, values: Mapping[str, float], errors: Mapping[str, float]) -> Finding:
        mass, drag = values["mass"], values["drag"]
        if 4 * mass * values["stiffness"] > drag * drag:
            message = (
                "A lagging detector can pass for inertia, but it does not ring as this motion "
                "does. The mass is that of the mode, with any fluid that moves along."
            )
        else:
            message = (
                f"The mass rests on smoothness over {mass / drag:.2g} s, and a lagging detector "
                "looks the same. If yours is that slow, fit with --model overdamped."
            )
        volume = math.pi * (self.diameter or math.inf) ** 3 / 6
        if mass - 3 * errors["mass"] > _OSMIUM * volume:
            message += (
                f" The sphere would have {mass / volume:.2g} kg/m³, more than any solid, so this "
                "mass is not its own, or the diameter or the viscosity is wrong."
            )
            return Finding("mass_or_lag", message)
        return Finding("mass_or_lag", message, "ok")


def sphere_times(density: Any, calibration: Calibration | None) -> dict[str, float] | None:
    """The times of hydrodynamic memory in seconds, from the densities of sphere and fluid."""
    if density is None:
        return None
    if isinstance(density, str) or not hasattr(density, "__len__") or len(density) != 2:
        raise InputError(f"density must be two numbers, (sphere, fluid), not {density!r}")
    sphere, fluid = (positive("each density", each) for each in density)
    if not (calibration and calibration.diameter and calibration.viscosity):
        raise InputError(
            "density also needs the sphere's diameter, the viscosity and the temperature"
        )
    if sphere < 10 * _AIR or max(sphere, fluid) > _OSMIUM:
        raise InputError(
            f"density is in kg/m^3, where water has {_WATER:g}; it is {sphere:g} and {fluid:g}"
        )
    per_density = calibration.diameter**2 / calibration.viscosity
    # The mass includes half the fluid that the sphere displaces.
    return {
        "vortex_time": fluid * per_density / 4,
        "inertial_time": (sphere + fluid / 2) * per_density / 18,
    }


def rows(fit: Fit) -> list[tuple[str, str, str]]:
    """The name, the rounded value in a lab's unit, and the meaning of each physical quantity."""
    return [
        (name, in_lab_units(name, fit.derived[name], fit.derived_errors[name]), meaning)
        for name, (meaning, _, _) in _QUANTITIES.items()
        if name in fit.derived
    ]


def in_lab_units(name: str, value: float, error: float) -> str:
    """One of `NAMES`, from SI to text such as `0.0512 ± 0.0011 pN/nm`."""
    if not math.isfinite(value):
        return "undetermined"
    _, least, units = _QUANTITIES[name]
    unit = next((u for u, size in units.items() if abs(value) / size > 0.999 * least), [*units][-1])
    value, error = value / units[unit], error / units[unit]
    return f"{plus_minus(value, error).plain if 0 < error < math.inf else f'{value:.4g}'} {unit}"


def _well_stiffness(fit: Fit, estimates: Mapping[str, float]) -> float:
    derived = derived_quantities(estimates, fit.details.get("range"))
    if "frequency" in derived:
        return (math.tau * derived["frequency"]) ** 2
    return 1 / derived.get("relaxation_time", math.nan)
