"""The sheet's two spectra: the whole, and the part that the estimates come from."""

import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from duffing.inference.surrogate import term_spectra
from duffing.plots import summaries
from duffing.plots.blank import leave_out
from duffing.plots.signals import Signals, if_usable
from duffing.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY

BASELINE: dict[str, Any] = {"color": BLACK, "lw": 0.9, "label": "baseline"}

_SHADE: dict[str, Any] = {"color": GREY, "alpha": 0.18, "lw": 0, "label": "outside the fit range"}
_WIDTHS_SHOWN = 6  # On either side of a resonance. The power has fallen by 150 there.
_FEWEST_FREQUENCIES = 12  # On either side too.
_MARGIN = 0.15  # Of a fit range, on either side.


def whole(axes: Axes, signals: Signals, factor: float) -> None:
    """With the instrument's terms. `factor` converts frequencies to the unit of the axis."""
    axes.set_title("Power spectrum")
    frequencies, power = signals.spectra[0]
    if frequencies.size > 1 and (power > 0).any():
        _draw(axes, signals, factor, frequencies[0], frequencies[-1], logarithmic=True)


def detail(axes: Axes, signals: Signals, factor: float) -> None:
    """The resonance, or else the fit range, or else the data over the model."""
    frequencies, power = signals.spectra[0]
    if signals.model is None or frequencies.size < 2 * _FEWEST_FREQUENCIES or not power.any():
        axes.set_title("Spectrum, data over model")
        leave_out(
            axes, "There is no usable model." if signals.model is None else "Too few samples."
        )
        return
    low, high = signals.judged or (0.0, frequencies[-1])
    margin, peak = _MARGIN * (high - low), _resonance(signals)
    if 0 < high < 4 * low and not (peak and peak[1] - peak[0] < (high - low) / 4):
        axes.set_title("Fit range")
        _draw(axes, signals, factor, low - margin, high + margin, logarithmic=False)
    elif peak:
        axes.set_title("Resonance")
        _draw(axes, signals, factor, *peak, logarithmic=False)
    else:
        axes.set_title("Spectrum, data over model" + ", in the fit range" * bool(signals.judged))
        _draw_ratio(axes, signals, factor, low, high)


def _draw_ratio(axes: Axes, signals: Signals, factor: float, low: float, high: float) -> None:
    """With the band that holds about 95 % of the points if the model is right."""
    (f, data, sizes), (_, model, _) = (summaries.banded(*s, low, high, 40) for s in signals.spectra)
    # The window makes neighbouring frequencies alike, which halves their number.
    independent = (sizes + 1) / 2 * np.isfinite(signals.data).sum() / signals.data.shape[1]
    chance = np.exp(2 / np.sqrt(independent))
    axes.fill_between(factor * f, 1 / chance, chance, color=RED, alpha=0.25, lw=0)
    ratios = np.clip(data / np.where(model > 0, model, np.nan), 0.21, 4.8)
    axes.plot(factor * f, ratios, "o", color=BLUE, ms=2.6)
    axes.set(xscale="log" if f.size else "linear", yscale="log", ylim=(0.2, 5))
    axes.set_yticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())


def _resonance(signals: Signals) -> tuple[float, float] | None:
    """The frequencies around the oscillator's peak, if it is a sharp one."""
    derived, estimates = signals.fit.derived, signals.fit.estimates
    if "cycle_frequency" in derived:
        centre, reach = derived["cycle_frequency"], 0.3
    elif "quality_factor" in derived:
        centre = derived["frequency"]
        omega = math.tau * centre
        # A cubic force shifts the frequency of a typical swing by this share, and broadens as much.
        shift = 0.75 * abs(estimates.get("c", 0)) * estimates["A"] ** 2 / estimates["a"] / omega**4
        reach = _WIDTHS_SHOWN * max(1 / derived["quality_factor"], shift)
    else:
        return None
    frequencies, _ = signals.spectra[0]
    half = max(reach * centre, _FEWEST_FREQUENCIES * frequencies[0])
    return (centre - half, centre + half) if half < centre < frequencies[-1] else None


def _draw(
    axes: Axes, signals: Signals, factor: float, low: float, high: float, *, logarithmic: bool
) -> None:
    """The model is drawn only where it was judged, and the rest is shaded."""
    every, _ = signals.spectra[0]
    low, high = max(low, every[0]), min(high, every[-1])
    if low >= high:
        return
    first, last = signals.judged or (low, high)
    (frequencies, data, _), *model = (
        summaries.banded(*spectrum, low, high, 240 if logarithmic else 160, logarithmic)
        for spectrum in signals.spectra
    )
    axes.set(xscale="log" if logarithmic else "linear", yscale="log")
    axes.plot(factor * frequencies, data, color=BLUE, lw=0.9)
    for _, power, _ in model:
        inside = (first <= frequencies) & (frequencies <= last)
        axes.plot(factor * frequencies[inside], power[inside], "--", color=RED)
    bottom, top = axes.get_ylim()
    axes.set(xlim=(factor * low, factor * high), ylim=(bottom, top * (top / bottom) ** 0.06))
    for start, end in ((low, first), (last, high)):
        if start < end:
            axes.axvspan(factor * start, factor * end, **_SHADE)
    _draw_terms(axes, signals, factor, low, high)
    axes.xaxis.set_minor_formatter(NullFormatter())
    if not logarithmic:
        axes.locator_params("x", nbins=5)


def _draw_terms(axes: Axes, signals: Signals, factor: float, low: float, high: float) -> None:
    """A curve for what adds a spectrum, and a mark at the frequency of any other that has one."""
    terms = signals.fit.instrument
    places = [(t.kind, t.values.get("frequency", t.values.get("corner", math.nan))) for t in terms]
    places = [(kind, at) for kind, at in places if low <= at <= high]
    frequencies = np.sort([*np.geomspace(low, high, 600), *(at for _, at in places)])
    curves = {}
    with if_usable():
        curves = term_spectra(signals.fit, frequencies)
    kinds = dict.fromkeys(term.kind for term in terms if term.kind != BASELINE["label"])
    looks = {
        kind: {"color": colour, "lw": 0.9, "label": kind.replace("_", " ")}
        for kind, colour in zip(kinds, cycle([PURPLE, GREEN, ORANGE, SKY]), strict=False)
    } | {"baseline": BASELINE}
    drawn = {label: label.partition(" at ")[0] for label in curves}
    for label, power in curves.items():
        axes.plot(
            factor * frequencies, power, zorder=1, **looks.get(drawn[label], looks.get("line", {}))
        )
    for kind in dict.fromkeys(kind for kind, _ in places if kind not in drawn.values()):
        marks = [factor * at for other, at in places if other == kind]
        frame = axes.get_xaxis_transform()
        axes.plot(marks, [0.96] * len(marks), "v", ms=4, transform=frame, **looks[kind])
