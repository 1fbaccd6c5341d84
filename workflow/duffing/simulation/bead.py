"""A sphere with hydrodynamic memory in a harmonic trap, drawn from its spectrum.

The spectrum is that of Berg-Sorensen and Flyvbjerg, Rev. Sci. Instrum. 75, 594 (2004).
"""

import math
from dataclasses import dataclass

import numpy as np

from duffing.errors import InputError, positive
from duffing.model import Floats
from duffing.simulation.filters import Complexes, response
from duffing.simulation.instrument import Instrument

BOLTZMANN = 1.380649e-23  # J/K

_MEMORIES = 20  # of the slowest decay, between the record's end and its periodic repeat
_LONGEST_PADDING = 2**23  # samples
_COARSE = 1025  # frequencies at which the aliases, which are smooth, are summed
# Every alias up to the 64th, and then a few that each stand for their neighbours.
_ORDERS = np.unique(np.r_[1:64, np.geomspace(64, 1e8, 150).round()])


@dataclass(frozen=True)
class Bead:
    """A trapped sphere far from walls, in SI: its positions are in metres and its times in seconds.

    `density` is that of the sphere and that of the fluid.
    """

    stiffness: float
    diameter: float
    viscosity: float
    temperature: float
    density: tuple[float, float]

    def __post_init__(self) -> None:
        for name in ("stiffness", "diameter", "viscosity", "temperature"):
            object.__setattr__(self, name, positive(name, getattr(self, name)))
        if np.shape(self.density) != (2,):
            raise InputError(f"density must be (sphere, fluid), not {self.density!r}")
        object.__setattr__(self, "density", tuple(positive("density", d) for d in self.density))

    @property
    def drag(self) -> float:
        """Stokes's friction coefficient, which holds for slow motion."""
        return 3 * math.pi * self.viscosity * self.diameter

    def spectrum(self, frequencies: Floats) -> Floats:
        """The two-sided spectral density of the position, at frequencies in hertz."""
        omega = math.tau * np.abs(frequencies)
        vortex_time = self.density[1] * (self.diameter / 2) ** 2 / self.viscosity
        wake = np.sqrt(omega * vortex_time / 2)
        friction = self.drag * (1 + wake)
        restoring = self.stiffness - omega * (self.drag * wake + omega * self._mass)
        energy = BOLTZMANN * self.temperature
        return 2 * energy * friction / (restoring**2 + (omega * friction) ** 2)

    @property
    def _mass(self) -> float:
        """Half of the displaced fluid moves along."""
        return math.pi * self.diameter**3 / 6 * (self.density[0] + self.density[1] / 2)


def synthesise(
    bead: Bead, instrument: Instrument, samples: int, interval: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The filtered and the true positions, with their aliased spectra and cross-spectrum."""
    from scipy.fft import next_fast_len

    if instrument.sensor != "position":
        raise InputError(f"a bead's position is simulated, and not its {instrument.sensor}")
    memory = max(bead.drag / bead.stiffness, 2 * bead._mass / bead.drag, interval)
    padding = min(max(_MEMORIES * memory / interval, samples / 4), _LONGEST_PADDING)
    size = 2 * next_fast_len(math.ceil((samples + padding) / 2), real=True)
    true, cross, seen = _aliased(bead, instrument, size // 2 + 1, interval)
    shared, own = rng.standard_normal((2, 2 * true.size)).view(complex)
    for normals in (shared, own):
        normals[[0, -1]] = math.sqrt(2) * normals[[0, -1]].real
    path = np.sqrt(true.real) * shared
    rest = (seen.real - abs(cross) ** 2 / true.real).clip(0)
    recorded = cross / true.real * path + np.sqrt(rest) * own
    both = np.fft.irfft([recorded, path], norm="ortho")[:, :samples] / math.sqrt(2 * interval)
    return both[0], both[1]


def _aliased(bead: Bead, instrument: Instrument, count: int, interval: float) -> list[Complexes]:
    def spectra(at: Floats) -> list[Complexes]:
        density, gain = bead.spectrum(at), response(instrument, at)
        return [density.astype(complex), density * gain, density * gain * gain.conj()]

    f, coarse = (np.linspace(0, 0.5 / interval, n) for n in (count, _COARSE))
    aliases = spectra(coarse + np.r_[_ORDERS, -_ORDERS][:, None] / interval)
    weights = np.tile(np.gradient(_ORDERS), 2)
    return [
        direct + np.interp(f, coarse, weights @ folded)
        for direct, folded in zip(spectra(f), aliases, strict=True)
    ]
