"""Rows to pieces in time: their order, their interval and their gaps."""

from dataclasses import dataclass

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.clock.continuity import (
    Mask,
    ignores_stamps,
    interleaves,
    odds_of_running_on,
)
from duffing.recordings.clock.grid import Grid, Indices, find_grid
from duffing.recordings.words import count
from duffing.series import Series

# Logs of the odds for packets that are worth a question, and that need none: 3 and 1,100 to 1.
_SUSPECT, _SURE = 1.0, 7.0
# A line through a staircase of n steps has a slope that is off by 1/n^2.
_FEWEST_TICKS = 10


@dataclass
class Rows:
    """The columns of positions, then of their drives, and each row's stamp and track if known."""

    positions: list[Floats]
    stamps: Floats | None = None
    tracks: Floats | None = None

    def keep(self, rows: slice | Indices | Mask) -> None:
        """Keep these rows, in this order."""
        self.positions = [x[rows] for x in self.positions]
        self.stamps = None if self.stamps is None else self.stamps[rows]
        self.tracks = None if self.tracks is None else self.tracks[rows]

    def joined(self) -> Mask:
        """For each step from a row to the next, whether it stays within a track."""
        if self.tracks is None:
            return np.ones(max(self.positions[0].size - 1, 0), dtype=bool)
        return self.tracks[1:] == self.tracks[:-1]


def trimmed(series: Series, driven: bool, notes: list[str]) -> Series:
    """Each piece from its first value to its last. Pieces with no value are left out.

    If `driven`, the later half of the pieces are the drives of the earlier.
    """
    every = series.pieces[: len(series.pieces) // (1 + driven)]
    spans = {
        k: slice(known.argmax(), x.size - known[::-1].argmax())
        for k, x in enumerate(every)
        if (known := ~np.isnan(x)).any()
    }

    def cut(arrays: tuple[Floats, ...]) -> tuple[Floats, ...]:
        return tuple(np.ascontiguousarray(arrays[k][span]) for k, span in spans.items())

    pieces, times = cut(every), series.times and tuple(t - t[0] for t in cut(series.times))
    if padding := sum(map(len, every)) - sum(map(len, pieces)):
        notes.append(f"left out {count(padding, 'missing value')} at the ends of pieces")
    if empty := len(every) - len(pieces):
        notes.append(f"left out {count(empty, 'piece')} with no value at all")
    return Series(
        pieces, series.dt, times, drive=cut(series.pieces[len(every) :]) if driven else None
    )


def place_evenly(rows: Rows, dt: float, backward: bool) -> Series:
    """Pieces from rows that have no stamps."""
    if backward:
        rows.keep(slice(None, None, -1))
    _group(rows)
    return Series(_split(rows.positions, np.flatnonzero(~rows.joined())), dt)


def place_by_stamps(
    rows: Rows, dt: float | None, backward: bool | None, notes: list[str]
) -> Series:
    """Pieces from rows with stamps. `dt` overrides their interval, and `backward` their order."""
    _drop_unlabelled(rows, notes)
    _group(rows)
    _mend_missing_stamps(rows, notes)
    _put_in_order(rows, backward, notes)
    _drop_copies(rows, notes)
    t = _stamps(rows)
    joined = rows.joined()
    if restarts := int((joined & (t[1:] < t[:-1])).sum()):
        notes.append(f"the time steps back at {count(restarts, 'row')}, where a new piece starts")
        joined &= t[1:] >= t[:-1]
    if not joined.any():
        raise InputError("no track has two rows with times, so there is no interval")
    x, ticks = rows.positions[0], int((joined & (t[1:] > t[:-1])).sum())
    if ticks < min(_FEWEST_TICKS, joined.sum() / 4) and not interleaves(x, t.size // (ticks + 1)):
        if dt is None:
            raise InputError(
                f"its stamps change only {count(ticks, 'time')}, which tells no interval: give --dt"
            )
        return Series(_split(rows.positions, np.flatnonzero(~joined)), dt)
    grid = find_grid(t, x, joined)
    # An interval that was given and is the stamps' own says that they are right.
    packets = packet_interval(t, x, joined, grid)
    if packets and not (dt and abs(np.median(np.diff(t)) / dt - 1) < 0.05):
        cause = "the stamps mark the arrival of packets, as the positions run on across the pauses"
        if dt is None and not packets[1]:
            raise InputError(
                f"it seems that {cause}: give --dt, which is then about {packets[0]:.6g}, or "
                f"{np.median(np.diff(t)):.6g} if the stamps are right"
            )
        notes.append(f"{cause}, so the samples were spaced evenly")
        return Series(_split(rows.positions, np.flatnonzero(~joined)), dt or packets[0])
    if grid is None:
        return _uneven(rows, joined, dt, notes)
    if grid.departure > 0.01 * grid.dt:
        notes.append(
            f"the stamps are rounded, and lie up to {grid.departure:.2g} off the even grid that "
            "was used"
        )
    if grid.cuts.size:
        notes.append(f"a new piece starts after {count(grid.cuts.size, 'pause')} in the stamps")
    if dt is not None and abs(dt / grid.dt - 1) > 1e-3 and grid.dt != 1:
        notes.append(f"the interval that was given replaces that of the stamps, {grid.dt:g}")
    joined[grid.cuts] = False
    return Series(fill_gaps(rows.positions, grid, np.flatnonzero(~joined)), dt or grid.dt)


def packet_interval(
    t: Floats, x: Floats, joined: Mask, grid: Grid | None
) -> tuple[float, bool] | None:
    """The mean interval if the stamps seem to be those of packets, and whether it is sure."""
    if grid and grid.gaps.size + grid.cuts.size < 3:
        return None
    steps = np.diff(t)
    mean = float(steps.mean(where=joined))
    pauses = np.zeros_like(joined) if grid else joined & (steps > max(mean, 2 * np.median(steps)))
    if grid:
        pauses[grid.gaps] = pauses[grid.cuts] = True
    if pauses.sum() < 3:
        return None
    pause = float(np.median(steps[pauses]))
    odds = odds_of_running_on(x, pauses, joined & ~pauses, max(round(pause / mean), 1))
    if odds < _SUSPECT:
        return None
    # From the first pause to the last, each packet has one.
    first, *_, last = np.flatnonzero(pauses)
    mean = float(steps[first:last].mean(where=joined[first:last]))
    # Packets keep pace with the samples. Gaps that fall at random do not.
    steady = joined.all() and np.ptp(np.cumsum(steps - mean)) < 3 * pause
    sure = bool(odds > _SURE and steady)
    return (mean, sure) if sure or steps.mean(where=joined & ~pauses) < mean / 2 else None


def _stamps(rows: Rows) -> Floats:
    assert rows.stamps is not None
    return rows.stamps


def _drop_unlabelled(rows: Rows, notes: list[str]) -> None:
    """Leave out spots that belong to no track, unless each label is written only once."""
    if rows.tracks is None or not (lacking := np.isnan(rows.tracks)).any():
        return
    if np.unique(labels := rows.tracks[~lacking]).size < labels.size:
        notes.append(f"left out {count(int(lacking.sum()), 'row')} that no track claims")
        rows.keep(~lacking)


def _group(rows: Rows) -> None:
    """Bring the rows of each track together. A label holds until the next one."""
    if rows.tracks is None:
        return
    last = np.maximum.accumulate(np.where(np.isnan(rows.tracks), 0, np.arange(rows.tracks.size)))
    rows.tracks = np.nan_to_num(rows.tracks[last], nan=-np.inf)
    if (rows.tracks[1:] < rows.tracks[:-1]).any():
        rows.keep(np.argsort(rows.tracks, kind="stable"))


def _mend_missing_stamps(rows: Rows, notes: list[str]) -> None:
    """Interpolate a stamp where no gap or restart could hide, and else leave its row out."""
    t = _stamps(rows)
    if not (lacking := np.flatnonzero(np.isnan(t))).size:
        return
    known = np.flatnonzero(~np.isnan(t))
    if known.size < 2:
        raise InputError("the time column holds fewer than two times")
    rates = np.diff(t[known]) / np.diff(known)
    usual = np.quantile(rates[rates != 0], 0.5, method="lower") if rates.any() else 1.0
    # A row below the last stamp may be a total.
    safe = np.concatenate(
        [[rows.tracks is None], (rates / usual >= 0) & (rates / usual < 1.25), [False]]
    )
    valued = np.any([~np.isnan(x[lacking]) for x in rows.positions], axis=0)
    mended = safe[np.searchsorted(known, lacking)]
    leading = usual * np.minimum(lacking[mended] - known[0], 0)
    t[lacking[mended]] = np.interp(lacking[mended], known, t[known]) + leading
    if number := int((mended & valued).sum()):
        notes.append(f"{count(number, 'row')} without a time stamp got it from the rows around")
    if number := int((~mended & valued).sum()):
        notes.append(f"left out {count(number, 'row')} with a position but no time stamp")
    rows.keep(~np.isnan(t))


def _put_in_order(rows: Rows, backward: bool | None, notes: list[str]) -> None:
    t, joined = _stamps(rows), rows.joined()
    up, down = int((joined & (t[1:] > t[:-1])).sum()), int((joined & (t[1:] < t[:-1])).sum())
    shuffled = min(up, down) > max(0.25 * (up + down), 3)
    if min(up, down) and (order := _sorting(rows, shuffled)) is not None:
        notes.append("the rows were not in the order of time, and were sorted")
        rows.keep(order)
        _drop_copies(rows, notes)
        if (rows.joined() & (np.diff(_stamps(rows)) == 0)).any():
            raise InputError(
                "the times neither rise nor fall, and some repeat: give another --time-column, "
                "or --track-column if rows belong to several tracks"
            )
        if backward and up > down and not shuffled:
            rows.keep(slice(None, None, -1))
            rows.stamps = -_stamps(rows)
        return
    if backward or (backward is None and down > up):
        notes.append("time runs backwards down the file, so the rows were reversed")
        rows.keep(slice(None, None, -1))
        up, down = down, up
    if down > up:
        rows.stamps = -_stamps(rows)


def _sorting(rows: Rows, shuffled: bool) -> Indices | None:
    """The order of time, unless the clock starts again, so that sorting would mingle two runs."""
    t = _stamps(rows)
    order = np.lexsort([t] if rows.tracks is None else [t, rows.tracks])
    if shuffled:
        return order
    joined = rows.joined()
    shortest = np.diff(t[order]).min(where=joined, initial=np.inf)
    return order if shortest > 0.7 * np.abs(np.diff(t)).min(where=joined, initial=np.inf) else None


def _drop_copies(rows: Rows, notes: list[str]) -> None:
    """Where stamps repeat only in rows that were written twice, keep one of each."""
    t = _stamps(rows)
    repeats = np.flatnonzero(rows.joined() & (t[1:] == t[:-1]))
    same = (np.array_equal(x[repeats], x[repeats + 1], equal_nan=True) for x in rows.positions)
    if 0 < repeats.size <= t.size / 2 and all(same):
        notes.append(f"left out {count(repeats.size, 'row')} that only repeated the row above")
        rows.keep(np.delete(np.arange(t.size), repeats + 1))


def _uneven(rows: Rows, joined: Mask, dt: float | None, notes: list[str]) -> Series:
    t = _stamps(rows)
    steps, cuts = np.diff(t)[joined], np.flatnonzero(~joined)
    span = f"steps from {steps.min():.4g} to {steps.max():.4g}"
    unbroken = steps.max() < 2.5 * steps.mean()
    if dt is None and unbroken and ignores_stamps(rows.positions[0], t):
        notes.append(f"the stamps jitter, with {span}, but the positions show an even pace")
        return Series(_split(rows.positions, cuts), float(steps.mean()))
    if dt is None:
        notes.append(f"the times are uneven, with {span}, and are used as they stand")
        times = _split([t], cuts) * len(rows.positions)
        return Series(_split(rows.positions, cuts), float(np.median(steps)), times)
    if not unbroken:
        raise InputError(
            f"its times are uneven, with {span}: leave out --dt and --rate to use them, "
            "or give --time-column none to ignore them"
        )
    notes.append(f"the stamps jitter, with {span}; the interval that was given replaces them")
    return Series(_split(rows.positions, cuts), dt)


def fill_gaps(positions: list[Floats], grid: Grid, cuts: Indices) -> tuple[Floats, ...]:
    """Put NaN in the place of each lost sample, and split."""
    if not grid.gaps.size:
        return _split(positions, cuts)
    holes = np.repeat(grid.gaps + 1, grid.lost)
    filled = [np.insert(x, holes, np.nan) for x in positions]
    return _split(filled, cuts + np.searchsorted(holes, cuts, side="right"))


def _split(columns: list[Floats], cuts: Indices) -> tuple[Floats, ...]:
    return tuple(piece for column in columns for piece in np.split(column, cuts + 1))
