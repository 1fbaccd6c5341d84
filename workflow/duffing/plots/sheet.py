"""The diagnostic sheet: one page that shows why a fit got its verdict."""

import io
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D

from duffing.errors import InputError
from duffing.inference import calibration
from duffing.inference.result import Fit
from duffing.plots import panels, spectra
from duffing.plots.blank import leave_out
from duffing.plots.signals import Signals
from duffing.plots.style import BLUE, GREEN, GREY, ORANGE, RED, new_figure, styled
from duffing.readout.rows import headline, numbers
from duffing.readout.terms import counted, described
from duffing.readout.units import FREQUENCY, Units

if TYPE_CHECKING:
    from duffing.recordings.account import Recording

_WIDTH, _PANELS_HEIGHT, _LINE_HEIGHT = 9.5, 6.4, 0.165  # inches
_LINE_LENGTH = 170
_NUMBER_LINES, _FINDING_LINES = 2, 3
_NO_BREAK = "\N{NO-BREAK SPACE}"
_VERDICT_COLOURS = {"ok": GREEN, "doubtful": ORANGE, "rejected": RED}

Line = tuple[str, dict[str, Any]]


class _Page(Figure):
    """A figure that shows in a notebook even if pyplot was never imported."""

    @styled()
    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=110)
        return image.getvalue()


@styled()
def diagnostic_sheet(fit: Fit, recording: "Recording | None" = None) -> Figure:
    """The trace; spectrum, autocorrelation, density and potential with the model; the residuals.

    The `recording` that was fitted adds its file's name.
    """
    if fit.series is None:
        raise InputError("this fit was stored without its data: fit the recording again to plot it")
    signals, units = Signals(fit, fit.series), Units.of(fit)
    figure = _page(_summary(fit, recording), driven=fit.series.drive is not None)
    _, trace, close_up, spectrum, detail, correlation, density, potential, *residuals = figure.axes
    sensor = sum(round(term.values.get("derivative", 0)) for term in fit.instrument)
    x = _with_unit(("position", "velocity", "acceleration")[sensor], units.signal)
    t, lag = (_with_unit(name, units.time) for name in ("time", "lag"))
    trace.set_ylabel(x, parse_math=False)
    for axes, draw, label in (
        (trace, panels.trace, t),
        (close_up, panels.close_up, t),
        (correlation, panels.autocorrelation, lag),
        (density, panels.density, x),
        (potential, panels.potential_well, x),
    ):
        axes.set_xlabel(label, parse_math=False)
        draw(axes, signals)
    typical = fit.derived.get("frequency", 0)
    factor, unit = units.suited(typical if 0 < typical < 1 / fit.dt else 0.01 / fit.dt, FREQUENCY)
    for axes, draw_spectrum in ((spectrum, spectra.whole), (detail, spectra.detail)):
        axes.set_xlabel(_with_unit("frequency", unit), parse_math=False)
        draw_spectrum(axes, signals, factor)
    _draw_residuals(residuals, fit, _with_unit("position", units.position))
    _draw_legend(figure, [trace, spectrum], usable=signals.model is not None)
    return figure


@styled()
def failure_sheet(name: str, cause: str) -> Figure:
    """The page that stands in for the sheet of a recording that could not be fitted."""
    lines = [(f"{name}: not fitted", {"weight": "bold", "color": RED}), *_wrapped(cause)]
    figure = new_figure(_WIDTH, _LINE_HEIGHT * (len(lines) + 1))
    _write(figure.add_subplot(), lines)
    return figure


def _page(lines: list[Line], *, driven: bool) -> Figure:
    """The text, and below it three rows of empty panels."""
    text_height = _LINE_HEIGHT * len(lines)
    figure = _Page(figsize=(_WIDTH, _PANELS_HEIGHT + text_height), layout="constrained")
    rows = figure.add_gridspec(4, 1, height_ratios=[text_height / 5, 0.27, 0.42, 0.31])
    _write(figure.add_subplot(rows[0]), lines)
    for row, widths in enumerate([(1, 1.5) if driven else (2.2, 1), (1.5, 1.2, 1), (1,) * 5], 1):
        rows[row].subgridspec(1, len(widths), width_ratios=widths).subplots()
    return figure


def _draw_legend(figure: Figure, drawn: list[Axes], *, usable: bool) -> None:
    handles: dict[str, Any] = {"data": Line2D([], [], color=BLUE)}
    handles["model" if usable else "no usable model"] = Line2D([], [], color=RED)
    for axes in drawn:
        handles |= {label: h for h, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(handles.values(), handles, ncols=len(handles), loc="outside lower center")


def _draw_residuals(row: list[Axes], fit: Fit, position: str) -> None:
    contents = [
        (panels.residual_density, "Density of residuals", "standard deviations"),
        (panels.residual_correlation, "Autocorrelation of residuals", "lag in steps"),
        (panels.residuals_by_position, "Residuals by position", position),
    ]
    for axes, (draw, title, label) in zip(row, contents, strict=True):
        axes.set_title(title)
        axes.set_xlabel(label, parse_math=False)
        if fit.residuals is not None and np.isfinite(fit.residuals.values).sum() > 3:
            draw(axes, fit.residuals)
        else:
            leave_out(axes, "This fit has no residuals.")


def _summary(fit: Fit, recording: "Recording | None") -> list[Line]:
    """At most nine lines. The printed fit has the rest."""
    title = recording.title()[:105] if recording else "Diagnostic sheet"
    rows = [row for group in numbers(fit, calibration.rows(fit)) for row in group]
    values = (f"{name.replace('_over_', '/')} = {value}" for name, value, _ in rows)
    lines: list[Line] = [
        (title, {"weight": "bold", "size": 11}),
        (headline(fit), {"color": GREY}),
        *_listed(values)[:_NUMBER_LINES],
    ]
    if fit.instrument:
        terms = "; ".join(described(term, Units.of(fit)) for term in fit.instrument)
        terms = terms if len(terms) < _LINE_LENGTH - 12 else counted(fit.instrument)
        lines.append((_shortened(f"Instrument: {terms}"), {}))
    colour = _VERDICT_COLOURS[fit.verdict]
    lines.append((f"Verdict: {fit.verdict}", {"weight": "bold", "color": colour}))
    findings = sorted(fit.findings, key=lambda finding: finding.verdict != fit.verdict)
    texts = [f"[{finding.code}] {finding.message}" for finding in findings]
    if len(texts) > _FINDING_LINES:
        codes = ", ".join(finding.code for finding in findings[_FINDING_LINES - 1 :])
        texts[_FINDING_LINES - 1 :] = [f"Also: {codes}"]
    return lines + [(_shortened(text), {}) for text in texts]


def _shortened(text: str) -> str:
    """The whole sentences that a line holds, or else its words."""
    if len(text) <= _LINE_LENGTH:
        return text
    sentences, stop, _ = text[:_LINE_LENGTH].rpartition(". ")
    return sentences + "." if stop else textwrap.shorten(text, _LINE_LENGTH, placeholder=" …")


def _listed(items: Iterable[str]) -> list[Line]:
    """Lines that break only between items."""
    lines = _wrapped("     ".join(item.replace(" ", _NO_BREAK) for item in items))
    return [(text.replace(_NO_BREAK, " ").strip(), style) for text, style in lines]


def _wrapped(text: str) -> list[Line]:
    lines = textwrap.wrap(text, _LINE_LENGTH, subsequent_indent="     ", break_on_hyphens=False)
    return [(line, {}) for line in lines]


def _write(axes: Axes, lines: list[Line]) -> None:
    axes.set_axis_off()
    for k, (text, style) in enumerate(lines):
        shown = _drawable(text, style.get("weight", "normal"))
        axes.text(0, 1 - k / len(lines), shown, style, va="top", parse_math=False, in_layout=False)


def _with_unit(quantity: str, unit: str) -> str:
    return _drawable(f"{quantity} ({unit})") if unit else quantity


def _drawable(text: str, weight: str = "normal") -> str:
    """The text with a question mark for each character that the font lacks."""
    font = get_font(findfont(FontProperties(weight=weight)))
    return "".join(c if font.get_char_index(ord(c)) else "?" for c in text)
