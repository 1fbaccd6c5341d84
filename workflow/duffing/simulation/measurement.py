"""One recording of a finely stepped path through an instrument."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from duffing.errors import InputError, positive, whole
from duffing.jit import kernel
from duffing.model import Floats
from duffing.simulation.bead import Bead, synthesise
from duffing.simulation.filters import Filters
from duffing.simulation.instrument import Instrument
from duffing.simulation.motion import Motion
from duffing.simulation.scheme import check_steps
from duffing.simulation.stepping import fine_path

# The longest step times the fastest rate, up to each energy in noise levels.
_STEP_BY_ENERGY = {3.0: 0.05, 20.0: 0.5}
_INERTIAL_STEPS_PER_SAMPLE = 20
# A detector sees straight lines between steps, which lack up to 1/9 of a step's diffusion. With
# n steps that lowers A by at most 1 / (9 n), which is under 0.2 % here.
_OVERDAMPED_STEPS_PER_SAMPLE = 64
_SETTLING = 500  # samples before the first, in which the detector forgets its start
_ROUNDED_UP = 1.005  # An exposure of 0.0167 at 60 Hz is meant to be a full one.


class _Pair(NamedTuple):
    recorded: Floats
    path: Floats


class Measurement(_Pair):
    """What the instrument recorded, and the true positions at the same times.

    `drive` has the samples of u, if there is one. It is no third item, so that the pair unpacks.
    """

    drive: Floats | None = None


class _Detector(NamedTuple):
    steps: int  # in a sample
    exposed: float  # steps, not a whole number
    share: float
    kept: float  # of the lagging output, over a step
    mean_kept: float  # the same, averaged over the step
    per_step: float  # 1 / step if the exposure averages the signal's slope, and otherwise 0


def measure(
    motion: Motion | Bead,
    instrument: Instrument,
    samples: int,
    interval: float,
    seed: int | Sequence[int] = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Measurement:
    """A recording of `samples` samples, `interval` apart: the pair (recorded, path), and `.drive`.

    It is stationary, but for a sweep or a ring-down. The path depends on `motion` and `seed`, and
    not on `instrument`, so that instruments can be compared on one path. Its steps are never
    stored. `progress` is called now and then with the number of steps done and their total.

    Raises:
        InputError: An argument is out of range, or the path would take too many steps.
    """
    samples, interval = whole("samples", samples, 1), positive("interval", interval)
    if instrument.exposure > interval * _ROUNDED_UP:
        raise InputError(f"exposure {instrument.exposure:g} exceeds the interval {interval:g}")
    entropy = [whole("seed", part, 0) for part in (seed if isinstance(seed, Sequence) else [seed])]
    thermal, background = np.random.Generator(np.random.SFC64(entropy)).spawn(2)
    if isinstance(motion, Bead):
        (seen, path), drive = synthesise(motion, instrument, samples, interval, thermal), None
    else:
        seen, path, drive = _follow(motion, instrument, samples, interval, thermal, progress)
    if limit := instrument.compression:
        seen = limit * np.tanh(seen / limit)
    result = Measurement(seen + instrument.background(samples, interval, background), path)
    result.drive = drive
    return result


def steps_needed(motion: Motion, samples: int, interval: float) -> int:
    """How many steps `measure` takes. More than the limit raise an error."""
    steps, settling = _grid(motion, samples, interval)
    return steps * (samples + settling)


def _grid(motion: Motion, samples: int, interval: float) -> tuple[int, int]:
    """The steps in a sample, and the samples before the first."""
    if motion.drive and (highest := motion.drive._extent[0]) >= 0.5 / interval:
        raise InputError(
            f"the drive reaches the frequency {highest:g}, and its samples can hold only those "
            f"below half the sampling rate, {0.5 / interval:g}"
        )
    fewest = _INERTIAL_STEPS_PER_SAMPLE if motion.inertial else _OVERDAMPED_STEPS_PER_SAMPLE
    rate = max(motion.fastest_rate(energy) / step for energy, step in _STEP_BY_ENERGY.items())
    steps, settling = max(interval * rate, fewest), max(motion._settling_time / interval, _SETTLING)
    check_steps(steps * (samples + settling))
    return math.ceil(steps), math.ceil(settling)


def _follow(
    motion: Motion,
    instrument: Instrument,
    samples: int,
    interval: float,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None,
) -> tuple[Floats, Floats, Floats | None]:
    """The detector's output, the positions and the drive, at each sample."""
    if instrument.sensor != "position" and not motion.inertial:
        raise InputError(f"overdamped motion has no {instrument.sensor} that a sensor could record")
    steps, settling = _grid(motion, samples, interval)
    step, sensed = interval / steps, int(instrument.sensor != "position")
    every = range(-(settling + 1) * steps, (samples - 1) * steps)
    shaker, earlier = rng.spawn(2)
    span = every.start * step, samples * interval
    drive = motion.drive._signal(*span, shaker) if motion.drive else None
    start = motion.draw(rng)

    mean = start[sensed]
    if instrument.highpass and motion.released_at is None:
        # The capacitor remembers more than the settling, so another path from the start charges it.
        before = every[: math.ceil(min(1 / (math.pi * instrument.highpass * step), len(every)))]
        blocks = fine_path(motion, start, step, before, drive, earlier)
        mean = sum(block[sensed].sum() for block in blocks) / len(before)
    filters = Filters(instrument, step, start[sensed], mean)
    detector = _detector(instrument, interval, steps)

    state, out = np.array([start[sensed], start[sensed], 0.0]), np.empty((2, samples + settling))
    done = 0
    for block in fine_path(motion, start, step, every, drive, rng):
        _sample(detector, state, filters(block[sensed]), block[0], done, out)
        done += block.shape[1]
        if progress:
            progress(done, len(every))
    u = drive(interval * np.arange(samples, dtype=float)) if drive else None
    return out[0, settling:], out[1, settling:], u


def _detector(instrument: Instrument, interval: float, steps: int) -> _Detector:
    exposed, per_step = steps * min(instrument.exposure / interval, 1.0), 0.0
    if instrument.sensor == "acceleration" and not instrument.lowpass:
        exposed, per_step = exposed or float(steps), steps / interval
    if not instrument.lag:
        return _Detector(steps, exposed, 0.0, 0.0, 0.0, per_step)
    ratio = interval / steps / instrument.lag
    share = float(instrument.share)
    return _Detector(steps, exposed, share, math.exp(-ratio), -math.expm1(-ratio) / ratio, per_step)


@kernel(fastmath={"contract"})
def _sample(
    d: _Detector, state: Floats, signal: Floats, path: Floats, done: int, out: Floats
) -> None:
    """Lag and exposure are exact for a signal that is straight between steps."""
    x, lagging, light = state[0], state[1], state[2]
    sample, left = done // d.steps, d.steps - done % d.steps
    seen = x + d.share * (lagging - x)
    for i in range(signal.size):
        before, seen_before, x = x, seen, signal[i]
        lagging = d.kept * lagging + (x - d.kept * before - d.mean_kept * (x - before))
        seen = x + d.share * (lagging - x)
        left -= 1
        if left < d.exposed:
            part = min(d.exposed - left, 1.0)
            if d.per_step:
                light += part * (seen - seen_before) * d.per_step
            else:
                light += part * (seen - 0.5 * part * (seen - seen_before))
        if left == 0:
            out[0, sample], out[1, sample] = light / d.exposed if d.exposed else seen, path[i]
            sample, left, light = sample + 1, d.steps, 0.0
    state[0], state[1], state[2] = x, lagging, light
