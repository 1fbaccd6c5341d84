"""The article's Fig. R4: the bias in a as its causes are switched on."""

from collections.abc import Sequence

from duffing.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, RED, Plot, new_figure, styled
from duffing.studies.paper.bias.tables import Effect
from duffing.studies.paper.figures.marks import explain

_CURVES = {
    "form": ("Anharmonicity", RED, "^--"),
    "form+selection": ("Anharmonicity and selection", ORANGE, "v-"),
    "form+selection+centring": ("All three", BLACK, "o-"),
    "selection": ("Selection", BLUE, "s--"),
    "centring": ("Centring", GREEN, "D--"),
}


@styled()
def draw(effects: Sequence[Effect]) -> Plot:
    """Each cause alone, dashed, and the steps from the first to the whole method."""
    figure = new_figure(height=3.2)
    axes = figure.add_subplot()
    axes.axhline(0, color=GREY, linewidth=0.4, zorder=0)
    shown = [effect for effect in effects if effect.arm in _CURVES]
    for arm, (label, colour, style) in _CURVES.items():
        if points := [(e.A, 100 * e.bias, 100 * e.error) for e in shown if e.arm == arm]:
            A, bias, error = zip(*points, strict=True)
            axes.errorbar(A, bias, error, fmt=style, color=colour, label=label, linewidth=0.9)
    axes.set(xlabel="$A$", ylabel="Bias of $a$ (%)")
    if shown:
        figure.legend(loc="outside upper center", ncols=2, columnspacing=1)
    else:
        explain(axes, "the method applies at no amplitude")
    return Plot(figure, {name: [getattr(e, name) for e in shown] for name in Effect._fields})
