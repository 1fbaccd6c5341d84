"""Ask the positions themselves what the stamps or the layout of a file leave open."""

import numpy as np
from numpy.typing import NDArray

from duffing.model import Floats

Mask = NDArray[np.bool_]

_ROWS = 200_000
_TURN_ROWS, _MOST_CHANNELS = 8192, 8
_DECISIVE = 5.0  # standard errors


def jumps_at(x: Floats, marked: Mask, plain: Mask) -> bool | None:
    """Whether x changes more across the marked steps than across the plain ones.

    `marked[k]` is the step from `x[k]` to `x[k + 1]`. None means that the data cannot tell.
    """
    first = max(int(marked.argmax()) - _ROWS // 2, 0)
    x, marked = x[first : first + _ROWS + 1], marked[first : first + _ROWS]
    steps = np.where(marked | plain[first : first + _ROWS], np.diff(x), np.nan)
    bends = np.diff(steps, prepend=np.nan)
    bends[1:][marked[:-1]] = np.nan
    verdicts = [_larger(changes**2, marked) for changes in (steps, bends)]
    if True in verdicts:
        return True
    # Twice the interval makes larger steps only in a series with memory.
    smooth = verdicts[0] is not None and np.nanmean(steps**2) < 0.5 * np.nanvar(x)
    return False if smooth and verdicts[0] is False else None


def interleaves(x: Floats, period: int) -> bool:
    """Whether x takes turns among `period` tracks: values that far apart are the closest ones."""
    x = x[:_ROWS]
    near, far = ((x[lag:] - x[:-lag]) ** 2 for lag in (1, period))
    near, far = near[np.isfinite(near)], far[np.isfinite(far)]
    if min(near.size, far.size) <= 20:
        return False
    return bool(near.mean() > max(1.5 * far.mean(), np.nanvar(x)))


def alternation(x: Floats) -> int:
    """How many channels take turns in x, which is 1 if it is one signal.

    With each channel's mean and scale taken out, x is correlated only at multiples of that number.
    A tone at that fraction of the rate comes closest, so x must keep under half of what it leaves.
    """
    x = x[:_TURN_ROWS]
    for period in range(2, min(_MOST_CHANNELS, x.size // 200) + 1):
        rows = x[: x.size // period * period].reshape(-1, period)
        known = np.isfinite(rows)
        rows = np.where(known, rows - rows.sum(0, where=known) / known.sum(0).clip(1), 0)
        z = (rows / np.where(rows.any(0), np.linalg.norm(rows, axis=0), 1)).ravel()
        lags = period * min(len(rows) // 16, 32)
        c = np.fft.irfft(np.abs(np.fft.rfft(z, 2 * _TURN_ROWS)) ** 2)[1 : lags + 1] / period
        *between, at = (c.reshape(-1, period) ** 2).sum(axis=0)
        of_tone = np.cos(2 * np.pi * (period // 2) / period) ** 2
        if c[period - 1] > 0.25 and max(between) < at * of_tone / 2:
            return period
    return 1


def odds_of_running_on(x: Floats, marked: Mask, plain: Mask, rows: int) -> float:
    """The log of the odds that x changes across the marked steps as it does across plain ones,
    and not as it does over so many rows.
    """
    x, marked, plain = x[: _ROWS + 1], marked[:_ROWS], plain[:_ROWS]
    squares, far = np.diff(x) ** 2, (x[rows:] - x[:-rows]) ** 2
    there, near, far = (s[np.isfinite(s)] for s in (squares[marked], squares[plain], far))
    if not (there.size and near.any() and far.size) or far.mean() <= near.mean():
        return 0.0
    ratio = far.mean() / near.mean()
    return float(there.size * np.log(ratio) - there.sum() / near.mean() * (1 - 1 / ratio)) / 2


def ignores_stamps(x: Floats, t: Floats) -> bool:
    """Whether x is smoother at even steps than at the times `t`, which then only jitter."""
    x, t = x[:_ROWS], t[:_ROWS]
    rise, span = x[2:] - x[:-2], t[2:] - t[:-2]
    share = np.divide(t[1:-1] - t[:-2], span, out=np.full_like(span, np.nan), where=span > 0)
    timed, even = ((x[1:-1] - x[:-2] - weight * rise) ** 2 for weight in (share, 0.5))
    gains = (timed - even)[np.isfinite(timed) & (share > 0) & (share < 1)]
    # Noise alone favours even weights, so the gain must also be most of what the jitter can cause.
    possible = np.nanmean(((share - 0.5) * rise) ** 2) if gains.size > 20 else np.inf
    if not gains.size or gains.mean() < 0.5 * possible or not _is_smooth(x):
        return False
    return bool(gains.mean() > _DECISIVE * gains.std() / np.sqrt(gains.size))


def _is_smooth(x: Floats) -> bool:
    """Whether motion, and not noise, makes up most of a step: then successive steps are alike."""
    steps = np.diff(x)
    return bool(np.nanmean(steps[1:] * steps[:-1]) > 0.5 * np.nanmean(steps**2))


def _larger(squares: Floats, marked: Mask) -> bool | None:
    known = np.isfinite(squares)
    there, elsewhere = squares[known & marked], squares[known & ~marked]
    if not there.size or elsewhere.size < 20:
        return None
    excess = there.mean() - elsewhere.mean()
    margin = _DECISIVE * elsewhere.std() * np.sqrt(1 / there.size + 1 / elsewhere.size)
    if excess > margin:
        return True
    return False if excess + margin < elsewhere.mean() else None
