"""Positions in time, in the one shape that every estimator takes."""

from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from duffing.errors import InputError, positive
from duffing.labelled import Vector, vector, vectors
from duffing.model import Floats


@dataclass(frozen=True, eq=False)
class Series:
    """Independent pieces of one experiment, in which NaN marks a missing value.

    Without `times`, samples are `dt` apart. With them, each piece has its own rising times and
    `dt` is the median step. `over_range` of the missing values were beyond the instrument's range.
    `drive` is a recorded input, shaped like `pieces`. Where it is missing, so is the position.
    """

    pieces: tuple[Floats, ...]
    dt: float
    times: tuple[Floats, ...] | None = None
    over_range: int = 0
    drive: tuple[Floats, ...] | None = None

    @property
    def samples(self) -> int:
        """The number of values that are not missing."""
        return sum(piece.size - int(np.isnan(piece).sum()) for piece in self.pieces)


def as_series(x: Any, dt: Any = None, times: Any = None) -> Series:
    """Check and convert a 1-D array, a 2-D array with a piece in each row, or a list of pieces.

    A pandas Series counts as one piece and a DataFrame has a piece in each column. If neither
    `dt` nor `times` is given, their index is the time: floats as they are, dates in seconds.
    A recording from `duffing.recordings.read` brings its own time base.
    """
    if isinstance(x, str | PathLike):
        raise InputError("x must hold numbers; read a file with duffing.recordings.read first")
    if isinstance(ready := getattr(x, "series", x), Series):
        if dt is not None or times is not None:
            raise InputError("a recording holds its own time base: leave out dt and times")
        return ready
    if dt is not None and times is not None:
        raise InputError("give either dt or times, not both")
    labelled = vectors(x)
    pieces = tuple(_values(piece, "x") for piece in labelled)
    if not any(piece.size for piece in pieces):
        raise InputError("x holds no samples")
    if dt is not None:
        return Series(pieces, positive("dt", vector(dt).values.tolist()))
    stamps = [_time_index(piece) for piece in labelled] if times is None else vectors(times)
    if len(stamps) == 1:
        stamps *= len(pieces)
    if len(stamps) != len(pieces):
        raise InputError(f"x has {len(pieces)} pieces but times has {len(stamps)}")
    clocks = tuple(_clock(t, piece.size) for t, piece in zip(stamps, pieces, strict=True))
    steps = np.concatenate([np.diff(clock) for clock in clocks])
    if not steps.size:
        raise InputError("no piece has two samples, so there is no time step")
    step = float(np.median(steps))
    if np.ptp(steps) <= 1e-6 * step:
        return Series(pieces, float(steps.mean()))
    return Series(pieces, step, clocks)


def rescaled(series: Series, unit: float) -> Series:
    """The series with its times multiplied by `unit`."""
    times = series.times and tuple(unit * t for t in series.times)
    return series if unit == 1 else replace(series, dt=unit * series.dt, times=times)


def with_drive(series: Series, drive: Any) -> Series:
    """The series with a drive, if there is one, that is shaped like it or like each piece."""
    if drive is None:
        return series
    if series.drive is not None:
        raise InputError("the recording holds a drive already: leave out drive")
    inputs = [_values(piece, "the drive") for piece in vectors(drive)]
    if len(inputs) == 1:
        inputs *= len(series.pieces)
    if len(inputs) != len(series.pieces):
        raise InputError(f"x has {len(series.pieces)} pieces but the drive has {len(inputs)}")
    pairs = list(zip(series.pieces, inputs, strict=True))
    for x, u in pairs:
        if x.size != u.size:
            raise InputError(f"x has {x.size:,} samples but the drive has {u.size:,}")
    pieces = tuple(np.where(np.isnan(u), np.nan, x) if np.isnan(u).any() else x for x, u in pairs)
    if all(np.isnan(x).all() for x in pieces):
        raise InputError("the drive is missing wherever there is a position")
    low, high = (
        f.reduce([f.reduce(u, initial=np.nan) for u in inputs]) for f in (np.fmin, np.fmax)
    )
    if low == high:
        raise InputError(f"the drive is constant at {low:g}: leave it out, and see --tilt")
    if all((np.isnan(x) | (x == u)).all() for x, u in zip(pieces, inputs, strict=True)):
        raise InputError("the drive is the same as the position")
    return replace(series, pieces=pieces, drive=tuple(inputs))


def _values(piece: Vector, name: str) -> Floats:
    try:
        if piece.dated or np.iscomplexobj(piece.values):
            raise TypeError(f"they are {'dates' if piece.dated else 'complex'}")
        values = np.asarray(piece.values, dtype=float)
    except (TypeError, ValueError) as error:
        what = "the positions" if name == "x" else name
        raise InputError(f"{what} must be real numbers: {error}") from error
    if values.ndim != 1:
        raise InputError(f"{name} must be 1-D, 2-D or a list of 1-D pieces, not {values.ndim}-D")
    if (infinite := np.flatnonzero(np.isinf(values))).size:
        raise InputError(
            f"{name} is infinite at index {infinite[0]}; mark a missing value with NaN"
        )
    return np.ascontiguousarray(values)


def _time_index(piece: Vector) -> Vector:
    # An index of integers only counts the rows.
    if piece.index and piece.index.values.dtype.kind == "f":
        return piece.index
    raise InputError("there is no time base: give dt, the interval between samples, or times")


def _clock(stamps: Vector, size: int) -> Floats:
    if (raw := stamps.values).shape != (size,):
        raise InputError(f"a piece has {size} positions but its times have shape {raw.shape}")
    if raw.dtype.kind not in "fiu" or not np.isfinite(raw).all():
        raise InputError("times must be finite numbers or dates")
    clock: Floats = raw.astype(float)
    if (stalled := np.flatnonzero(np.diff(clock) <= 0)).size:
        raise InputError(f"times must rise, but do not at index {stalled[0] + 1}")
    return clock
