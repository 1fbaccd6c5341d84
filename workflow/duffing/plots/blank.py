"""A panel that has nothing to show."""

import textwrap

from matplotlib.axes import Axes

from duffing.plots.style import GREY


def leave_out(axes: Axes, reason: str) -> None:
    """Say why a panel is empty."""
    axes.set(xticks=[], yticks=[], xlabel="")
    centred = {"ha": "center", "va": "center", "color": GREY}
    axes.text(0.5, 0.5, textwrap.fill(reason, 26), centred, transform=axes.transAxes)
