"""The article's Fig. R2: our estimates against A, beside the published ones and the truth."""

from collections.abc import Sequence

import numpy as np

from duffing.plots.style import BLACK, BLUE, PAGE, RED, Plot, new_figure, styled
from duffing.studies.paper.comparison import Pair
from duffing.studies.paper.figures.marks import explain
from duffing.studies.paper.table1 import PARAMETERS

_COLUMNS = Pair._fields[:7]


@styled()
def draw(pairs: Sequence[Pair]) -> Plot:
    """A panel for each parameter. That of A shows the error, which the trend would hide."""
    figure = new_figure(PAGE, 2.3)
    for axes, name in zip(figure.subplots(1, 4, sharex=True), PARAMETERS, strict=True):
        cells = [pair for pair in pairs if pair.parameter == name]
        A, truth, ours, our_bar, theirs, their_bar = (
            np.array([getattr(cell, column) for cell in cells])
            for column in _COLUMNS
            if column != "parameter"
        )
        origin = truth if name == "A" else 0
        axes.axhline((truth - origin)[0], color=BLACK, linewidth=0.7, dashes=(4, 2), label="Truth")
        # Side by side, so that neither bar hides the other.
        shift = np.ptp(A) / 50 if np.isfinite(theirs).any() else 0
        for label, at, values, bars, style in (
            ("Ours", A - shift, ours, our_bar, {"fmt": "o", "color": BLUE}),
            ("Published", A + shift, theirs, their_bar, {"fmt": "s", "color": RED, "mfc": "white"}),
        ):
            if np.isfinite(values).any():
                axes.errorbar(at, values - origin, bars, linewidth=0.7, label=label, **style)
        axes.set(xlabel="$A$", ylabel=r"$\hat{A} - A$" if name == "A" else rf"$\hat{{{name}}}$")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    if not np.isfinite(ours).any():
        explain(figure.axes[0], "the method applies at no amplitude")
    return Plot(figure, {name: [getattr(pair, name) for pair in pairs] for name in _COLUMNS})
