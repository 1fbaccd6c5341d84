"""The article's Fig. R3: the local autocorrelation function under each reading."""

from collections.abc import Mapping

import numpy as np

from duffing.inference.volterra.stages import Correlation
from duffing.model import Oscillator
from duffing.plots.style import BLACK, BLUE, GREEN, ORANGE, PAGE, RED, Plot, new_figure, styled
from duffing.studies.paper.figures.marks import (
    correlation_axes,
    explain,
    last_lag,
    markers,
    predicted,
    up_to,
)
from duffing.theory.correlation import chi1

_CURVES = {
    "stay_mean": ("Own mean", RED, "o-"),
    "pooled_mean": ("Common mean", BLUE, "s-"),
    "joined": ("Joined", GREEN, "^-"),
    "xi": ("Bottom of the well", ORANGE, "D-"),
}


@styled()
def draw(functions: Mapping[str, Correlation], oscillator: Oscillator) -> Plot:
    """The `functions`, by reading, of one simulation of `oscillator`, and Eq. (9)."""
    guide = functions["stay_mean"]
    end = last_lag(guide, oscillator, 10)
    figure = new_figure(PAGE, 2.4)
    axes = figure.add_subplot()
    shown = {reading: up_to(functions[reading], end) for reading in _CURVES}
    every = max(1, shown["stay_mean"][0].size // 25)
    for reading, (label, colour, style) in _CURVES.items():
        markers(axes, *shown[reading], style, color=colour, label=label, lw=0.8, markevery=every)
    fine = np.linspace(0, end, 400)
    theory = predicted(chi1, oscillator, fine)
    axes.plot(fine, theory, "--", color=BLACK, linewidth=0.8, label=r"$\chi_1$, Eq. (9)")
    correlation_axes(axes, end)
    axes.legend(loc="upper right", ncols=3)
    explain(axes, guide.problem)
    t = max((t for t, _ in shown.values()), key=len)
    return Plot(figure, {"t": t} | {reading: chi for reading, (_, chi) in shown.items()})
