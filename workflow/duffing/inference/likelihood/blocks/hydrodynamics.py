"""The memory of the fluid around a sphere, and the sphere's own inertia, in a harmonic trap.

The spectrum is that of Berg-Sorensen and Flyvbjerg, Rev. Sci. Instrum. 75, 594 (2004), far from
walls. It is no ratio of polynomials, so only the spectrum's likelihood can fit it.
"""

from typing import Any

import numpy as np

from duffing.inference.likelihood.blocks.block import Block
from duffing.inference.likelihood.parameters import Parameter
from duffing.model import Floats


class Hydrodynamics(Block):
    """In `vortex_time`, vorticity spreads over a radius. `inertial_time` is mass over drag."""

    kind, rational = "hydrodynamics", False
    declared = (Parameter("vortex_time", time=1), Parameter("inertial_time", time=1))

    def power(self, omega: Floats, stiffness: Any) -> Any:
        excess = np.sqrt(np.abs(omega) * self.known["vortex_time"] / 2)  # Of the drag.
        elastic = stiffness - np.abs(omega) * excess - omega**2 * self.known["inertial_time"]
        return (1 + excess) * (stiffness**2 + omega**2) / (elastic**2 + (omega * (1 + excess)) ** 2)
