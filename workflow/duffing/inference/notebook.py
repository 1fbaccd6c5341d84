"""A fit as HTML. No job imports this file, so an edit to it reruns nothing."""

from html import escape

from duffing.inference import calibration
from duffing.inference.result import Fit
from duffing.readout.rows import headline, numbers
from duffing.readout.terms import MOST_OF_A_KIND, counted, described
from duffing.readout.units import Units

_COLOURS = {"ok": "#009E73", "doubtful": "#B07700", "rejected": "#D55E00"}
_LEFT = ' style="text-align:left"'


def as_html(fit: Fit) -> str:
    """The same as `display.as_text`, with the verdict first. A long list of terms is folded."""
    row = f"<tr><th{_LEFT}>{{}}</th><td{_LEFT}>{{}}</td><td{_LEFT}>{{}}</td></tr>"
    groups = numbers(fit, calibration.rows(fit))
    bodies = ("".join(row.format(*map(escape, cells)) for cells in group) for group in groups)
    findings = (f"<li><code>{escape(f.code)}</code> {escape(f.message)}</li>" for f in fit.findings)
    terms = [f"<li>{escape(described(term, Units.of(fit)))}</li>" for term in fit.instrument]
    opened = ' open=""' * (len(terms) <= MOST_OF_A_KIND)
    instrument = (
        f"<details{opened}><summary>Instrument: {escape(counted(fit.instrument))}</summary>"
        f"<ul>{''.join(terms)}</ul></details>"
    )
    return (
        f'<div><p>Verdict: <b style="color:{_COLOURS[fit.verdict]}">{fit.verdict}</b></p>'
        f"<table><caption{_LEFT}>{escape(headline(fit))}</caption>"
        f"{''.join(f'<tbody>{body}</tbody>' for body in bodies)}</table>"
        f"{instrument * bool(terms)}<ul>{''.join(findings)}</ul></div>"
    )
