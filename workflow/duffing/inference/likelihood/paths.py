"""Surrogate samples of a model, from the same matrices as the filter's."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from duffing.inference.likelihood.filter import law_of_motion, resting, substeps_for
from duffing.inference.likelihood.kernels import lanes
from duffing.inference.likelihood.kernels.paths import run_path
from duffing.inference.likelihood.matrices import assemble, exact_step
from duffing.inference.likelihood.model import LOG_DAMPING, NOISE, Model
from duffing.inference.likelihood.observations import Observations
from duffing.model import Floats

# Steps of second order for each of the filter's, which are of fourth: see test_paths.py.
_FINER = 4
# A free run is held against data sample by sample. These steps keep it within 0.01 % of the motion.
_FINER_WITHOUT_NOISE = 16


class Path(NamedTuple):
    """`visited` is the range of x. If it `strayed` far from the given one, the force was cut."""

    samples: Floats
    visited: Floats
    strayed: bool


def sample_path(
    like: Observations,
    model: Model,
    theta: Floats,
    drive: Floats,
    rng: np.random.Generator | None,
    start: float = 0.0,
) -> Path:
    """A sample for each row of `drive`. It starts at one of the positions of `like`.

    Without `rng` there is no noise, and it starts at rest at `start`.
    """
    thetas = theta[:, None]
    law, (centre,) = law_of_motion(like, model, thetas)
    system, law = assemble(model, thetas, law[lanes.REFERENCE]), law[:, 0].copy()
    durations = np.array([1 - model.exposure, model.exposure])
    finer = _FINER_WITHOUT_NOISE if rng is None else _FINER
    counts = np.ceil(finer * substeps_for(like, model, theta) * durations).astype(np.intp)
    lengths = durations / np.maximum(counts, 1)
    steps = [exact_step(system.F, system.G, length) for length in lengths]
    z, roots = np.zeros(system.H.shape[1]), [np.zeros((system.H.shape[1], 0))] * 2
    z[0] = start - centre
    if rng is not None:
        covariance = assemble(model, *resting(like, model, thetas)).step(1.0).stationary()
        z, roots = (
            _root(covariance[0]) @ rng.normal(size=z.size),
            [_root(s.noise[0]) for s in steps],
        )
        z[0] = z[0] if model.linear else rng.choice(like.spread_sample) - centre
    transitions, pushes = [s.transition[0] for s in steps], [s.push[0, :, 0] for s in steps]
    phases = (*map(np.ascontiguousarray, (transitions, roots, pushes)), counts, lengths)
    reach = _reach(law[: lanes.FORCE_ROWS], *(np.array(like.extent) - centre))
    samples, visited = run_path(
        *(z, law, math.exp(theta[LOG_DAMPING]), reach, phases, system.H[0].copy()),
        *(model.exposure > 0, drive, rng or np.random.default_rng(0)),
    )
    if rng is not None:
        samples += rng.normal(0, math.sqrt(theta[NOISE]), samples.size)
    if (band := model.passband) and rng is not None:
        gain = band.response(np.minimum(math.tau * fft.rfftfreq(samples.size), 3.14159))
        samples = fft.irfft(fft.rfft(samples) * gain, samples.size) + law[lanes.LEVEL] * band.blind
        samples += rng.normal(0, math.sqrt(band.known["floor"]), samples.size)
    return Path(samples, visited + centre, not reach[0] <= visited[0] <= visited[1] <= reach[1])


def _reach(force: Floats, low: float, high: float) -> Floats:
    """Somewhat beyond the data, but not past the peak of a force that would let the path escape."""
    x = np.array([low, high]) + np.outer(np.linspace(0, (high - low) / 4), [-1, 1])
    if not (force.any() and np.trim_zeros(force, "b")[-1] < 0):
        return x[-1]
    return x[(np.polynomial.polynomial.polyval(x, force) * [-1, 1]).argmax(axis=0), [0, 1]]


def _root(covariance: Floats) -> Floats:
    """On a unit diagonal, since the states' sizes lie far apart."""
    sizes = np.sqrt(np.abs(covariance.diagonal())) + 1e-150
    values, vectors = np.linalg.eigh(covariance / sizes / sizes[:, None])
    return sizes[:, None] * vectors * np.sqrt(np.maximum(values, 0))
