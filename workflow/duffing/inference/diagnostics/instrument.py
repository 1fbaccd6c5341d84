"""What the terms of the instrument and the fit range mean for the estimates."""

import math

import numpy as np

from duffing.inference.diagnostics.inspection import Inspection
from duffing.inference.force import stiffness
from duffing.inference.likelihood.lines import waveform
from duffing.inference.likelihood.model import CONSTANT_FORCE, LOG_DAMPING
from duffing.inference.likelihood.search import Choice
from duffing.inference.likelihood.wells import visited_wells
from duffing.inference.result import Finding, Term


def check_range(choice: Choice) -> list[Finding]:
    """For a range that the fit has narrowed by itself."""
    if choice.narrowing is None:
        return []
    low, high = (end / (math.tau * choice.optimum.data.dt) for end in choice.narrowing.span)
    message = (
        f"The model fits only between frequencies {low:.4g} and {high:.4g}, so the rest is left "
        "out, as other modes, a filter or a drive that is not white require. The estimates have "
        "settled there. A is the force's strength at the oscillator's own frequencies, if the "
        "samples are positions (--sensor). To choose the range yourself, use --fit-range."
    )
    return [Finding("band_limited", message, "ok")]


def check_band(seen: Inspection, terms: list[Term]) -> list[Finding]:
    optimum, request = seen.optimum, seen.choice.screen.request
    band = request.band or (None if seen.choice.narrowing else request.fit_range)
    modes = [term.values["frequency"] for term in terms if term.kind == "mode"]
    if band is None:
        message = (
            "The strongest motion is taken for the oscillator. Other resonances lie at "
            f"{', '.join(f'{f:.4g}' for f in sorted(modes))}; choose one with --band."
        )
        return [Finding("other_modes", message, "ok")] if modes else []
    slopes = [stiffness(optimum.force, well) for well in visited_wells(optimum)]
    rates = [optimum.typical_rate, *(s ** (1 / optimum.model.oscillator.order) for s in slopes)]
    if optimum.inertial and (damping := math.exp(optimum.theta[LOG_DAMPING])) > rates[0]:
        rates += [rate**2 / damping for rate in rates]
    if any(band[0] <= rate <= band[1] for rate in rates):
        return []
    message = (
        "No oscillator was found within the band or the fit range. The one that was fitted lies "
        f"at frequency {rates[0] / (math.tau * optimum.data.dt):.4g}. Look at the spectrum."
    )
    return [Finding("outside_band", message)]


def check_lines(seen: Inspection) -> list[Finding]:
    """Lines are taken for pickup in the detector, and must leave the resonance most of its band."""
    optimum, lines, data = seen.optimum, seen.subtracted.lines, seen.subtracted.original
    if not lines:
        return []
    damping = math.exp(optimum.theta[LOG_DAMPING])
    close = [line for line in lines if abs(line.frequency - optimum.typical_rate) < damping]
    # Each takes one of the resonance's independent frequencies, of which a has the same number.
    if optimum.inertial and len(close) > 0.3 * math.sqrt(damping * data.duration):
        message = (
            "The resonance is too narrow to be told from the lines on it, so a is not to be "
            "trusted. Record for longer, or without the tone."
        )
        return [Finding("line_on_resonance", message)]
    if optimum.model.degree == 1 or optimum.data.size != data.size:
        return []
    # If a line moves the oscillator itself, the force acts on it through the local stiffness.
    traced = seen.traced
    line = waveform(data, lines)[data.excerpt_indices(seen.part.size)]
    x = np.nan_to_num(traced.predicted)
    slopes = np.polynomial.Polynomial(optimum.force).deriv()(x)
    scores = traced.scores[:, CONSTANT_FORCE] * (slopes - slopes.mean()) * line
    information = scores @ scores
    if scores.sum() < max(0.5 * information, 4 * math.sqrt(information)):
        return []
    message = (
        "A line acts as a force on the oscillator, and is not only picked up by the detector. The "
        "shape of the force is biased by that. "
        "Record the drive and give it as --drive, or record without it."
    )
    return [Finding("periodic_force", message)]
