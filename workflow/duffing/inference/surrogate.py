"""What a fitted model predicts, to lay over the data. It is rebuilt from the fit's report."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from duffing.errors import NotApplicableError
from duffing.inference.derived import beyond_cubic, fitted_oscillator, in_equilibrium
from duffing.inference.likelihood.blocks.block import Block, all_kinds
from duffing.inference.likelihood.blocks.oscillator import (
    Drive,
    Inertial,
    NonlinearDamping,
    Overdamped,
)
from duffing.inference.likelihood.model import Model
from duffing.inference.likelihood.observations import Observations, drive_polynomials
from duffing.inference.likelihood.paths import sample_path
from duffing.inference.likelihood.whittle import added_spectra, equalised
from duffing.inference.potential import Potential
from duffing.inference.result import Fit
from duffing.inference.smoothing import blurred
from duffing.model import Floats
from duffing.series import Series

# Of the range that a free run is set up for. A path that still leaves it has escaped.
_MOST_WIDENINGS = 6


class Rebuilt(NamedTuple):
    """A fit's model, in samples and in units of `like.scale`. `like` has starting positions."""

    like: Observations
    model: Model
    theta: Floats

    @classmethod
    def of(cls, fit: Fit, *, beside: bool = True, span: Floats | None = None) -> "Rebuilt":
        """`span` is the range of x to set it up for, about the offset, if not the record's."""
        shape, dt = _potential(fit), fit.dt
        wide = shape if span is None else replace(shape, span=tuple(span + shape.offset))
        x = _positions(fit, wide) - shape.offset
        sensor = sum(term.values["derivative"] for term in fit.instrument if term.kind == "sensor")
        length = float(x.std())
        like = Observations(x, x, fit.estimates.get("offset", 0.0), length / dt**sensor, dt)
        like = replace(like, positions=x / length)
        oscillator = (Overdamped if shape.a is None else Inertial)(max(shape.force.size - 1, 1))
        blocks = [b for b in _blocks(fit, like.scale) if beside or b.place != "beside"]
        values = [shape.a or 1 / dt, shape.A, 0.0, *shape.force]
        if (eta := fit.estimates.get("eta")) is not None:
            values[0] += eta * np.mean(x**2)
            slope = 2 * eta * x.mean() * length * dt
            blocks.append(NonlinearDamping({"slope": slope, "eta": eta * length**2 * dt}))
        if gain := fit.estimates.get("gain", fit.estimates.get("gain_over_a")):
            blocks.append(Drive({"gain": gain * dt**oscillator.order / length}))
        if not (values[0] > 0 and np.isfinite(values).all()):
            raise NotApplicableError("the estimates describe no oscillator: it is not damped")
        model = Model(oscillator, tuple(blocks))
        scaled = [
            v / p.unit(length, dt) for v, p in zip(values, oscillator.parameters, strict=True)
        ]
        noise = (fit.estimates.get("noise", 0.0) / like.scale) ** 2
        theta = np.array([*np.log(scaled[:2]), noise, *scaled[3:], *[0.0] * model.blind])
        return cls(like, model, theta)

    def path(self, drive: Floats, rng: np.random.Generator | None) -> Floats:
        """In the data's units. `drive` has a polynomial for each sample."""
        samples = sample_path(self.like, self.model, self.theta, drive, rng).samples
        exact = self.model.without(*(block for block in self.model.blocks if not block.rational))
        if exact != self.model:
            samples = equalised(samples, self.theta, exact, self.model)
        return self.like.centre + self.like.scale * samples

    def hidden(self, blocks: list[Block], seen: Floats, noise: Floats) -> Floats:
        """White `noise`, given the power that these blocks have beyond their estimate `seen`."""
        sections = [section for block in blocks for section in block.sections(block.known)]
        if not sections:
            return np.zeros(noise.size)
        firsts = np.unique(np.geomspace(1, seen.size, 30).astype(int))[:-1]
        counts = np.diff(firsts, append=seen.size)
        found = np.add.reduceat(fft.dct(seen, norm="ortho") ** 2, firsts) / counts
        grid = math.pi * (firsts + (counts - 1) / 2) / seen.size
        lacking = (added_spectra(sections, 1, grid)[0] * self.like.scale**2 - found).clip(0)
        lacking[firsts < seen.size**0.5] = 0  # These few frequencies are known, and scatter.
        gain = np.interp(math.tau * fft.rfftfreq(noise.size), grid, np.sqrt(lacking))
        return fft.irfft(fft.rfft(noise) * gain, noise.size)


def surrogate(fit: Fit, samples: int, seed: int = 0) -> Series:
    """A synthetic recording from the fitted model, at `fit.dt`, through the fitted instrument.

    Its baseline and its drive are the record's own, repeated as need be, if the fit has kept them.
    """
    rebuilt, rng, baseline = Rebuilt.of(fit), np.random.default_rng(seed), _baseline(fit)
    slow = [block for block in rebuilt.model.blocks if block.slow and baseline.size]
    rebuilt = rebuilt._replace(model=rebuilt.model.without(*slow))
    drive = np.zeros((samples, 0))
    if fit.series is not None and fit.series.drive is not None:
        drive = _between_samples(
            np.resize(np.nan_to_num(np.concatenate(fit.series.drive)), samples)
        )
    x = rebuilt.path(drive, rng)
    if baseline.size:
        x += rebuilt.hidden(slow, baseline, rng.normal(size=samples))
        x += np.resize(np.concatenate([baseline, baseline[::-1]]), samples)
    for line in _lines(fit):
        phases = line["frequency"] * fit.dt * np.arange(samples) + rng.random()
        x += line["amplitude"] * np.cos(math.tau * phases)
    return Series((x,), fit.dt)


replica = surrogate  # Its name in release 0.1.0.


def free_run(fit: Fit, drive: Floats) -> Floats:
    """The samples that a drive gives without any noise, from rest in the deepest well."""
    shape, polynomials, span = _potential(fit), _between_samples(drive), None
    for _ in range(_MOST_WIDENINGS):
        like, model, theta = Rebuilt.of(fit, beside=False, span=span)
        length = like.scale * fit.dt**model.derivative
        well = (shape.wells[0] - shape.offset) / length
        path = sample_path(like, model, theta, polynomials, None, well)
        if not np.isfinite(path.samples).all():
            break
        if not path.strayed:
            return like.centre + like.scale * path.samples
        ends = np.append(path.visited, like.extent) * length
        span = np.array([ends.min(), ends.max()])
    raise NotApplicableError("under this drive the fitted force does not keep the motion bounded")


def potential(fit: Fit, x: ArrayLike) -> Floats:
    """The potential at measured positions, above its deepest well, over the noise level."""
    if not in_equilibrium(fit.estimates):
        raise NotApplicableError("with a drive or nonlinear damping there is no noise level")
    shape = _potential(fit)
    return shape.energy(x) - shape.energy(shape.wells[0])


def density(fit: Fit, x: ArrayLike) -> Floats:
    """The stationary density of the samples, blurred by all that the instrument adds.

    If a high barrier allows the record under ten hops, the wells get the shares they have in it.
    Where Boltzmann's density does not hold for the samples, it is that of surrogate data.
    """
    model, shape, baseline = Rebuilt.of(fit).model, _potential(fit), _baseline(fit)
    # Several wells would need a far longer surrogate, so for them the instrument only blurs.
    altered = len(shape.wells) == 1 and fit.instrument
    if altered or model.blind or not in_equilibrium(fit.estimates):
        (values,) = surrogate(fit, np.clip(fit.samples, 1 << 19, 1 << 23)).pieces
        heights, edges = np.histogram(values, 100, density=True)
        return np.interp(np.asarray(x), (edges[1:] + edges[:-1]) / 2, heights, left=0, right=0)
    added = [fit.estimates.get("noise", 0.0), baseline.std() if baseline.size else 0.0]
    added += [
        t.values.get("rms", t.values.get("amplitude", 0) / math.sqrt(2)) for t in fit.instrument
    ]
    blur, (low, high) = math.hypot(*added), shape.limits
    grid, step = np.linspace(low - 6 * blur, high + 6 * blur, 8001, retstep=True)
    values = np.exp(-potential(fit, grid.clip(low, high))) * (low <= grid) * (grid <= high)
    values /= values.sum() * step
    hops = fit.derived.get("hopping_rate", math.inf) * fit.samples * fit.dt
    if hops < 10 and fit.derived["barrier_over_noise"] > 3 and fit.series is not None:
        top = shape.top(*shape.wells[:2])
        share = sum(np.sum(piece > top) for piece in fit.series.pieces) / fit.series.samples
        for side, wanted in ((grid > top, share), (grid <= top, 1 - share)):
            values[side] *= wanted / max(values[side].sum() * step, 1e-300)
    centre = baseline.mean() if baseline.size else 0.0
    return np.interp(np.asarray(x) - centre, grid, blurred(values, blur / step), left=0, right=0)


def term_spectra(fit: Fit, frequencies: ArrayLike) -> dict[str, Floats]:
    """The one-sided spectral density of what each term adds, by a label that begins with its kind.

    `frequencies` are in cycles per unit of time. A line has no density: see `fit.instrument`.
    """
    omega = math.tau * fit.dt * np.asarray(frequencies, dtype=float)
    spectra: dict[str, Floats] = {}
    for block in (block for block in _blocks(fit, 1.0) if block.place == "beside"):
        at = block.known.get("frequency")
        label = block.kind + (f" at {at / fit.dt:.3g}" if at else "")
        power = 2 * fit.dt * added_spectra(block.sections(block.known), 1, omega)[0]
        spectra[label] = spectra.get(label, 0.0) + power
    return spectra


def _blocks(fit: Fit, scale: float) -> list[Block]:
    """The instrument's, with their values in samples and in units of `scale`."""
    reports = [(term.kind, term.values) for term in fit.instrument]
    for line in (term.values for term in fit.instrument if "width" in term.values):
        narrow = {
            "quality_factor": line["frequency"] / line["width"],
            "rms": line["amplitude"] / 2**0.5,
        }
        reports.append(("mode", line | narrow))
    blocks = []
    for name, report in reports:
        for block in (k.restored(report, fit.samples) for k in all_kinds() if k.kind == name):
            if block is not None:
                known = {
                    p.name: block.known[p.name] / p.unit(scale, fit.dt) for p in block.declared
                }
                blocks.append(replace(block, known={**block.known, **known}))
    return blocks


def _potential(fit: Fit) -> Potential:
    estimates = fit.estimates
    if any(term.kind == "sensor" for term in fit.instrument):
        estimates = estimates | {"offset": 0.0}
    if beyond_cubic(estimates) or not in_equilibrium(estimates):
        shape = Potential.of(estimates, fit.details.get("range"))
    else:
        suffix = "" if "a" in estimates else "_over_a"
        shape = Potential.of(estimates | {f"c{suffix}": fitted_oscillator(estimates).c})
    if not (shape.wells and (not in_equilibrium(estimates) or np.isfinite(shape.limits).all())):
        raise NotApplicableError("the estimates describe no oscillator: the force has no well")
    return shape


def _positions(fit: Fit, shape: Potential) -> Floats:
    """Quantiles of x by Boltzmann's density, or else even ones over the record's range."""
    shares = (np.arange(2000) + 0.5) / 2000
    if not in_equilibrium(fit.estimates):
        return np.interp(shares, [0, 1], shape.span)
    grid = np.linspace(*shape.limits, 8001)
    below = np.cumsum(np.exp(shape.energy(shape.wells[0]) - shape.energy(grid)))
    return np.interp(shares, below / below[-1], grid)


def _between_samples(drive: Floats) -> Floats:
    times = np.arange(float(drive.size))
    return drive_polynomials(times, drive, times)


def _lines(fit: Fit) -> list[dict[str, float]]:
    return [t.values for t in fit.instrument if t.kind == "line" and "width" not in t.values]


def _baseline(fit: Fit) -> Floats:
    values = np.concatenate(fit.baseline.pieces) if fit.baseline else np.zeros(0)
    return values[~np.isnan(values)]
