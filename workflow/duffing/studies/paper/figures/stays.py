"""The article's Fig. R1: a stretch of a path, with the windows and the stays that they cut."""

import numpy as np
from matplotlib.axes import Axes

from duffing.inference.volterra.stages import Correlation, Density
from duffing.model import Floats, Oscillator
from duffing.plots.style import BLACK, BLUE, GREY, PAGE, RED, SKY, Plot, new_figure, styled
from duffing.studies.paper.figures.marks import explain, last_lag
from duffing.studies.paper.stages import stay_labels

# The length of the stretch, in first zeros of the local function: about a dozen swings.
_ZEROS = 50


@styled()
def draw(x: Floats, density: Density, local: Correlation, oscillator: Oscillator) -> Plot:
    """The potential, and beside it the trajectory `x` around its first hop."""
    size = max(2, round(last_lag(local, oscillator, _ZEROS) / local.dt))
    first = max(0, int(np.argmax(np.diff(x > 0))) - size // 4)
    shown = slice(first, first + size)
    t = local.dt * np.arange(x.size, dtype=np.float64)[shown]
    figure = new_figure(PAGE, 2.5)
    well, path = figure.subplots(1, 2, sharey=True, width_ratios=(1, 6))
    path.plot(t, x[shown], color=GREY, linewidth=0.6)
    stay, mean = np.zeros(t.size, int), np.full(t.size, np.nan)
    reach = np.abs(x[shown]).max()
    if not local.problem:
        stay, mean = (column[shown] for column in _stays(x, density))
        _mark_windows(well, path, density)
        _mark_stays(path, t, x[shown], stay, mean)
        figure.legend(loc="outside upper center", ncols=4)
        reach = max(reach, density.xi + density.epsilon)
    explain(path, local.problem)
    heights = np.linspace(-1.08 * reach, 1.08 * reach, 200)
    potential = oscillator.potential(heights)
    well.plot(potential - potential.min(), heights, color=BLACK)
    top = 2.5 * max(oscillator.potential(0.0) - potential.min(), oscillator.noise_level)
    well.set(xlabel="$U(x)$", ylabel="$x$", xlim=(-0.08 * top, top), ylim=heights[[0, -1]])
    path.set(xlabel="$t$", xlim=(t[0], t[0] + (size - 1) * local.dt))
    return Plot(figure, {"t": t, "x": x[shown], "stay": stay, "stay_mean": mean})


def _stays(x: Floats, density: Density) -> tuple[np.ndarray, Floats]:
    """For each sample the number of its stay, or 0 if it is dropped, and that stay's mean."""
    labels = stay_labels(x, density)
    kept = labels != 0
    stay = np.cumsum(kept & (np.diff(labels, prepend=0) != 0)) * kept
    means = np.bincount(stay, x) / np.maximum(np.bincount(stay), 1)
    return stay, np.where(kept, means[stay], np.nan)


def _mark_windows(well: Axes, path: Axes, density: Density) -> None:
    for axes in (well, path):
        for centre in (-density.xi, density.xi):
            edges = centre - density.epsilon, centre + density.epsilon
            window = axes.axhspan(*edges, color=SKY, alpha=0.16, linewidth=0)
    window.set_label(r"Windows, $\pm\xi\pm\varepsilon$")
    path.secondary_yaxis("right").set_ticks([-density.xi, density.xi], [r"$-\xi$", r"$\xi$"])


def _mark_stays(axes: Axes, t: Floats, x: Floats, stay: np.ndarray, mean: Floats) -> None:
    for index, number in enumerate(np.unique(stay[stay > 0])):
        inside, hidden = stay == number, "_" if index else ""
        colour = (BLUE, RED)[index % 2]
        axes.plot(t[inside], x[inside], ".-", color=colour, ms=1.5, label=f"{hidden}Stays")
        axes.plot(t[inside], mean[inside], "--", color=BLACK, lw=0.7, label=f"{hidden}Their means")
    axes.plot(t[stay == 0], x[stay == 0], "x", color=BLACK, label="Dropped samples")
