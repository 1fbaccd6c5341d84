"""A path of the model: exact linear steps, with the rest of the force by Heun's rule."""

import numpy as np
from numpy.typing import NDArray

from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.kernels.lanes import drive_at
from duffing.jit import inline, kernel
from duffing.model import Floats


@inline
def _rest(x: float, v: float, law: Floats, damping: float, reach: Floats) -> float:
    """The force less its linear part. Beyond `reach` only that linear part goes on growing."""
    x, force = min(max(x, reach[0]), reach[1]), 0.0
    for power in range(lanes.FORCE_ROWS - 1, -1, -1):
        force = force * x + law[power]
    bend = x * (law[lanes.FRICTION_SLOPE] + x * law[lanes.FRICTION_CURVATURE])
    return law[lanes.REFERENCE] * x - force - (law[lanes.DAMPING] + bend - damping) * v


@kernel(fastmath={"contract", "reassoc"})
def run_path(
    z: Floats,
    law: Floats,
    damping: float,
    reach: Floats,
    phases: tuple[Floats, Floats, Floats, NDArray[np.intp], Floats],
    H: Floats,
    shutter: bool,
    drive: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """A sample for each row of `drive`, from the state z on; and the least and greatest x.

    An interval has two phases, between which a `shutter` empties the last state. Each has a
    transition, a root of its noise's covariance, a push, and a count and a length of steps.
    """
    transitions, roots, pushes, counts, lengths = phases
    samples, ahead, noise = np.empty(len(drive)), np.empty(z.size), np.zeros(roots.shape[2])
    visited = np.full(2, z[0])
    for i in range(len(drive)):
        share = 0.0
        for phase in range(2):
            z[-1] *= not (shutter and phase)
            for _ in range(counts[phase]):
                for k in range(noise.size):
                    noise[k] = rng.standard_normal()
                driven = law[lanes.GAIN] * drive_at(drive, i, share + lengths[phase] / 2)
                before = _rest(z[0], z[1], law, damping, reach)
                for j in range(z.size):
                    total = pushes[phase, j] * (before + driven)
                    for k in range(z.size):
                        total += transitions[phase, j, k] * z[k]
                    for k in range(noise.size):
                        total += roots[phase, j, k] * noise[k]
                    ahead[j] = total
                change = (_rest(ahead[0], ahead[1], law, damping, reach) - before) / 2
                for j in range(z.size):
                    z[j] = ahead[j] + pushes[phase, j] * change
                share += lengths[phase]
                visited[0], visited[1] = min(visited[0], z[0]), max(visited[1], z[0])
        samples[i] = law[lanes.LEVEL]
        for j in range(z.size):
            samples[i] += H[j] * z[j]
    return samples, visited
