"""The panels of the diagnostic sheet. Data are blue, and what the model expects is red."""

import numpy as np
from matplotlib.axes import Axes

from duffing.inference.result import Residuals
from duffing.inference.surrogate import potential
from duffing.plots import summaries
from duffing.plots.blank import leave_out
from duffing.plots.signals import Signals, if_usable
from duffing.plots.spectra import BASELINE
from duffing.plots.style import BLUE, GREY, ORANGE, RED
from duffing.series import Series

_MOST_RESIDUALS = 1 << 20
_RESIDUAL_LAGS = 30
_MOST_SWINGS = 12  # More run together in a small panel.
_RELAXATIONS = 10
_VISIBLE_BLUR = 0.1  # kT


def trace(axes: Axes, signals: Signals) -> None:
    """The whole record, and the baseline that was fitted to it."""
    series, pieces = signals.series, len(signals.series.pieces)
    axes.set_title("Trace" + f", {pieces:,} pieces end to end" * (pieces > 1))
    t, low, high = summaries.envelope(series, bins=1200)
    axes.plot(np.repeat(t, 2), np.column_stack([low, high]).ravel(), color=BLUE, lw=0.5)
    joints = summaries.piece_starts(series)[1:-1]
    height, frame = 1 if joints.size < 30 else 0.04, axes.get_xaxis_transform()
    axes.vlines(joints[:: joints.size // 500 + 1], 0, height, GREY, lw=0.5, transform=frame)
    if signals.fit.baseline is not None:
        t, low, high = summaries.envelope(signals.fit.baseline, bins=600)
        # The offset may lie far outside a record that stays in one of two wells.
        level = np.nanmean(signals.data) - np.nanmean(low + high) / 2
        axes.plot(t, (low + high) / 2 + level, **BASELINE)
    axes.margins(x=0)


def close_up(axes: Axes, signals: Signals) -> None:
    """A stretch from the middle of the longest piece, and the free run if there is a drive."""
    series, pieces = signals.series, signals.series.pieces
    k = max(range(len(pieces)), key=lambda k: np.count_nonzero(~np.isnan(pieces[k])))
    size = max(min(3 * _lags(signals), pieces[k].size // 12, 1000), 300 if series.drive else 100)
    known = np.flatnonzero(~np.isnan(pieces[k][: 1 << 22]))
    start = known[max(known.size - size, 0) // 2]
    part = slice(start, start + size)
    t = summaries.piece_starts(series)[k] + summaries.elapsed(series, k, part)
    axes.locator_params("x", nbins=5)
    axes.plot(t, pieces[k][part], ".-", color=BLUE, lw=0.5, ms=1.5)
    axes.set_title("Close-up")
    if (run := signals.free_run(k, part)) is not None:
        axes.plot(t, run, color=RED, lw=0.8)
        chaos = ". In two wells, noise or chaos may part them" * (
            "well_left" in signals.fit.derived
        )
        axes.set_title(f"Close-up, and the free run from the drive alone{chaos}")


def density(axes: Axes, signals: Signals) -> None:
    """The histogram and the model's density of the samples."""
    level = ", less the baseline" * signals.levelled
    axes.set_title("Density" + level + ", in the fit range" * signals.filtered)
    heights, edges = signals.histogram
    axes.stairs(heights, edges, fill=True, color=BLUE, alpha=0.45)
    if signals.density:
        axes.plot(*signals.density, color=RED)


def potential_well(axes: Axes, signals: Signals) -> None:
    """The model's potential, and minus the logarithm of the histogram.

    Where the instrument blurs the histogram, a dashed curve is the model blurred alike.
    """
    axes.set_title("Potential over noise level")
    if signals.against_potential:
        leave_out(axes, f"Left out. {signals.against_potential}")
        return
    heights, edges = signals.histogram
    centres = ((edges[1:] + edges[:-1]) / 2)[heights > 0]
    energies = -np.log(heights[heights > 0] / heights.max())
    if signals.density:
        with if_usable():
            x, seen = signals.density
            curve = potential(signals.fit, x)
            curve -= curve.min()
            axes.plot(x, curve, color=RED, zorder=3)
            blurred = np.log(seen.max() / seen.clip(1e-300))
            if np.average(np.abs(blurred - curve), weights=seen) > _VISIBLE_BLUR:
                curve = blurred
                axes.plot(x, curve, "--", color=RED, zorder=3)
            misfit = np.interp(centres, x, curve) - energies
            energies += np.nan_to_num(np.average(misfit, weights=np.exp(-energies)))
    axes.plot(centres, energies, "o", color=BLUE, ms=2.2)
    axes.set_ylim(min(energies.min(), 0) - 0.3, energies.max() + 1)


def autocorrelation(axes: Axes, signals: Signals) -> None:
    """The autocorrelation of the data and of the model."""
    axes.set_title("Autocorrelation" + ", in the fit range" * signals.filtered)
    data, *model = (correlation[: _lags(signals)] for correlation in signals.correlations)
    lags = signals.series.dt * np.arange(data.size)
    axes.axhline(0, color=GREY, lw=0.5)
    axes.plot(lags, data, color=BLUE)
    for correlation in model:
        axes.plot(lags, correlation, "--", color=RED)


def _lags(signals: Signals) -> int:
    """The lags over which the correlation dies away and some more, or its first swings."""
    correlation = signals.correlations[0]
    crossings = np.flatnonzero(np.diff(correlation > 0))
    strong = np.flatnonzero(np.abs(correlation) > 0.2)
    # Far out, sampling noise alone can be that large.
    ends = np.flatnonzero(np.diff(strong, append=np.inf) > strong + 10)
    decay = 3 * int(strong[ends[0]]) if ends.size else 0
    derived = signals.fit.derived
    if signals.fit.baseline is not None and "well" in derived and "relaxation_time" in derived:
        # A baseline keeps the correlation up for far longer than the well does.
        decay = int(np.fmin(decay, _RELAXATIONS * derived["relaxation_time"] / signals.series.dt))
    return max(int(crossings[2 * _MOST_SWINGS :].min(initial=decay)), 20)


def residual_density(axes: Axes, residuals: Residuals) -> None:
    """The residuals against the standard normal density, on a logarithmic scale."""
    values = residuals.values[np.isfinite(residuals.values)]
    reach = float(np.clip(np.abs(values).max(), 4, 10))
    counts, edges = np.histogram(values, 41, (-reach, reach))
    z, scale = (edges[1:] + edges[:-1]) / 2, values.size * (edges[1] - edges[0])
    axes.semilogy(z[counts > 0], counts[counts > 0] / scale, "o", color=BLUE, ms=2.2)
    axes.plot(z, np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi), color=RED)
    axes.set_ylim(0.3 / scale, 2 * max(counts.max() / scale, 0.5))


def residual_correlation(axes: Axes, residuals: Residuals) -> None:
    """The residuals' autocorrelation, and the band that holds 95 % of it for white noise."""
    rows = summaries.segments(Series((residuals.values,), 1.0))
    correlation = summaries.autocorrelation(rows)[1 : _RESIDUAL_LAGS + 1]
    band = 1.96 / np.sqrt(np.isfinite(rows).sum())
    axes.axhspan(-band, band, color=RED, alpha=0.25, lw=0)
    axes.bar(np.arange(1, correlation.size + 1), correlation, 0.6, color=BLUE)
    reach = 1.15 * np.nanmax([0.1, band, *np.abs(correlation)])
    axes.set_ylim(-reach, reach)


def residuals_by_position(axes: Axes, residuals: Residuals) -> None:
    """The residuals' mean and spread across x, which should be 0 and 1 everywhere."""
    stride = residuals.values.size // _MOST_RESIDUALS + 1
    z, x = residuals.values[::stride], residuals.positions[::stride]
    order = np.argsort(x)
    order = order[np.isfinite(z + x)[order]]
    groups = np.array_split(order, int(np.clip(order.size // 200, 1, 16)))
    centres, means, spreads, sizes = np.array(
        [(x[rows].mean(), z[rows].mean(), z[rows].std(), rows.size) for rows in groups]
    ).T
    errors = 2 * spreads / np.sqrt(sizes)
    for level in (0, 1):
        axes.axhline(level, color=RED, lw=0.8)
    axes.errorbar(centres, spreads, errors / np.sqrt(2), fmt="s", color=ORANGE, label="spread")
    axes.errorbar(centres, means, errors, fmt="o", color=BLUE, label="mean")
    axes.margins(y=0.25)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.legend(loc="upper center", ncols=2, borderaxespad=0.1, columnspacing=0.5, handletextpad=0)
