"""An oscillator with any polynomial force, with or without inertia."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial, polynomial

from duffing.errors import InputError, finite, positive
from duffing.model import Floats
from duffing.simulation.drives import Drive

MAX_DEGREE = 9

_HIGHEST_ENERGY = 30.0  # noise levels above the deepest well; the density is 1e-13 there
_CELLS = 512  # between two landmarks of the potential
_SWINGS = 1e-30, 1e30  # Every swing lies between these, in any unit of length.
_REFINEMENTS = 4  # of a grid of swings, which leave it the same in all units to 1e-8
_MEMORIES = 20  # of the slowest decay, after which the start is forgotten


@dataclass(frozen=True)
class Motion:
    """x'' + a x' + F(x) = A w', or a x' + F(x) = A w' if not `inertial`.

    `force` holds the coefficients of F, lowest power first. `walls` reflect x, for a fitted
    polynomial that holds only within the range of its data.

    Attributes:
        eta: The friction is (a + eta x^2) x'. With it a may be negative, as Van der Pol's is.
        correlation_time: Of the random force, whose spectral density stays A^2 at low frequencies.
        drive: A `Tone`, `Sweep` or `RandomDrive` u. The force gains `gain` u, and A may be 0.
        released_at: For a ring-down, the position at which x is held until the first sample.
    """

    force: tuple[float, ...]
    A: float
    a: float = 1.0
    inertial: bool = True
    walls: tuple[float, float] = (-math.inf, math.inf)
    eta: float = 0.0
    correlation_time: float = 0.0
    drive: Drive | None = None
    gain: float = 1.0
    released_at: float | None = None

    def __post_init__(self) -> None:
        force = [finite("a coefficient of the force", value) for value in self.force]
        while force and force[-1] == 0:
            force.pop()
        object.__setattr__(self, "force", tuple(force))
        self._check_sources()
        degree = len(force) - 1
        if not 1 <= degree <= MAX_DEGREE:
            raise InputError(f"the force must have a degree from 1 to {MAX_DEGREE}")
        if not self.walls[0] < self.walls[1]:
            raise InputError(f"walls must be a lower and a higher position, not {self.walls}")
        if (degree % 2 == 0 or force[-1] < 0) and not np.isfinite(self.walls).all():
            raise InputError(
                "the force's highest term must be odd and positive, or x escapes to infinity; "
                f"it is {force[-1]:g} x^{degree}"
            )

    def _check_sources(self) -> None:
        """Something must move the oscillator, and friction must hold it back."""
        for name in ("a", "A", "eta", "correlation_time", "gain"):
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        for name in ("A", "eta", "correlation_time"):
            if (value := getattr(self, name)) < 0:
                raise InputError(f"{name} must not be negative; it is {value:g}")
        if not isinstance(self.drive, Drive | None):
            raise InputError(f"drive must be a Tone, Sweep or RandomDrive, not {self.drive!r}")
        if self.released_at is not None:
            object.__setattr__(self, "released_at", finite("released_at", self.released_at))
        if self.eta and not self.inertial:
            raise InputError("nonlinear damping, eta, needs inertial motion")
        if not self.eta and self.a <= 0:
            raise InputError(f"a must be positive, not {self.a:g}, unless there is an eta")
        if not (self.A or self.a < 0 or (self.drive and self.gain) or self.released_at is not None):
            raise InputError("A must be positive, not 0, unless something else moves x")
        if self._in_equilibrium:
            positive("the noise level A^2 / (2 a)", self.noise_level)

    @classmethod
    def odd(
        cls,
        a: float,
        b: float,
        c: float,
        A: float,
        tilt: float = 0.0,
        c5: float = 0.0,
        c7: float = 0.0,
        c9: float = 0.0,
        inertial: bool = True,
        **more: Any,
    ) -> "Motion":
        """F(x) = b x + c x^3 + c5 x^5 + c7 x^7 + c9 x^9 - tilt; `more` are further attributes."""
        return cls((0.0 - tilt, b, 0, c, 0, c5, 0, c7, 0, c9), A, a, inertial, **more)

    @property
    def noise_level(self) -> float:
        """A^2 / (2 a), the energy that plays the part of kT."""
        return self.A * self.A / (2 * self.a)

    def coefficients(self) -> dict[str, float]:
        """The parameters by the names that a fit gives them. Higher terms of 0 are left out."""
        constant, b, c2, c, *rest = (*self.force, 0.0, 0.0)
        higher = {f"c{power}": value for power, value in [(2, c2), *enumerate(rest, 4)] if value}
        more = ({"eta": self.eta} if self.eta else {}) | ({"gain": self.gain} if self.drive else {})
        return {"a": self.a, "b": b, "c": c, "A": self.A, "tilt": 0.0 - constant, **higher, **more}

    def fastest_rate(self, energy: float) -> float:
        """The largest rate of damping, oscillation or relaxation up to `energy` noise levels."""
        x, energies = self._landscape
        x = x[energies <= energy]
        largest = float(np.abs(polynomial.polyval(x, polynomial.polyder(self.force))).max())
        friction = float(np.abs(self.a + self.eta * x * x).max())
        own = max(friction, math.sqrt(largest)) if self.inertial else largest / self.a
        return max(own, math.tau * self.drive._extent[0]) if self.drive else own

    def draw(self, rng: np.random.Generator) -> tuple[float, float]:
        """A position and a velocity from the stationary state, or out of equilibrium a start."""
        if self.released_at is not None:
            return self.released_at, 0.0
        x, energies = self._landscape
        density = np.exp(-energies)
        below = np.cumsum([0.0, *((density[1:] + density[:-1]) * np.diff(x))])
        position = float(np.interp(rng.random() * below[-1], below, x))
        return position, rng.normal(0, math.sqrt(self._level))

    @property
    def _in_equilibrium(self) -> bool:
        return not (self.eta or self.correlation_time or self.drive) and self.released_at is None

    @property
    def _level(self) -> float:
        """The energy that the motion typically has, or can be driven to."""
        return self.noise_level if self._in_equilibrium else self._balance[0]

    @property
    def _settling_time(self) -> float:
        """How long the motion takes from `draw` to its stationary state."""
        if self._in_equilibrium:
            return 0.0
        own = self._balance[1] if self.released_at is None else 0.0
        return _MEMORIES * max(own, self.correlation_time)

    @cached_property
    def _balance(self) -> tuple[float, float]:
        """The energy above which friction takes more than all sources give, and its time scale."""
        potential = polynomial.polyint(self.force)
        turns = self._roots(np.array(self.force))
        well = turns[polynomial.polyval(turns, potential).argmin()]
        rise = Polynomial(potential)(Polynomial([well, 1])).coef * (np.arange(potential.size) > 1)
        push = abs(self.gain) * self.drive._extent[1] if self.drive else 0.0
        held = 0 if self.released_at is None else polynomial.polyval(self.released_at - well, rise)
        low, high, least = *_SWINGS, 0.0
        for _ in range(_REFINEMENTS):
            swing = np.geomspace(low, high, _CELLS)
            with np.errstate(all="ignore"):
                energy = np.maximum.accumulate(polynomial.polyval([swing, -swing], rise).max(0))
                energy, nonlinear = energy.clip(least), self.eta * (well**2 + swing**2 / 4)
                given = push * (np.sqrt(energy) if self.inertial else self.a * swing)
                gaining = (self.a + nonlinear) * energy <= self.A**2 / 2 + given
            reached = (gaining | (energy <= held)) & (energy < np.inf)
            k = np.flatnonzero(reached[:-1]).max(initial=0)
            low, high, least = swing[k], swing[k + 1], float(energy[k])
        damping = max(abs(self.a), float(nonlinear[k]))
        creep = damping * low**2 / least
        return least, max(creep, 1 / damping) if self.inertial else creep

    @cached_property
    def _landscape(self) -> tuple[Floats, Floats]:
        """A grid that resolves every well, and its energies above the deepest in noise levels."""
        with np.errstate(all="ignore"):
            potential = polynomial.polyint(self.force) / self._level
            walls = [wall for wall in self.walls if math.isfinite(wall)]
            turns = [*self._roots(np.array(self.force)), *walls]
            potential[0] -= polynomial.polyval(turns, potential).min()
            rim = self._roots(polynomial.polysub(potential, [_HIGHEST_ENERGY]))
            marks = np.unique([*turns, *rim])
            x = np.unique([*marks, *np.linspace(marks[:-1], marks[1:], _CELLS).ravel()])
            energies = polynomial.polyval(x, potential)
        return x, energies - energies.min()

    def _roots(self, coefficients: Floats) -> Floats:
        """Real parts, within the walls. Those of complex roots only refine the grid."""
        try:
            return np.clip(polynomial.polyroots(coefficients).real, *self.walls)
        except np.linalg.LinAlgError as error:
            raise InputError("the force's coefficients are too far apart in size") from error
