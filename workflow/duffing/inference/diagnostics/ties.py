"""What the data cannot tell, and what the user can state to settle it."""

import math

from duffing.inference.likelihood.blocks.lag import Lag
from duffing.inference.likelihood.rivals import if_exposed
from duffing.inference.likelihood.scoring import Optimum
from duffing.inference.likelihood.screening import DECISIVE
from duffing.inference.likelihood.search import Choice
from duffing.inference.likelihood.units import Estimates, values_at
from duffing.inference.result import Finding
from duffing.inference.statements import SENSORS
from duffing.model import Floats

_REMEDIES = {
    "filter": "the filter's approximation. Sample faster, or with less noise",
    "rival inertia": "inertia too weak to be seen or excluded. For a bead in a liquid, state "
    "--model overdamped",
    "rival beside": "a baseline or a mode that may be there. If there is none, add --no-search",
    "rival filter": "a filter that shows outside the fit range. State it with --lowpass",
    "rival range": "the choice of the fit range. State one with --fit-range",
}
_OTHER_REMEDY = (
    "a term of the instrument that may or may not be there. State yours with --exposure or "
    "--lowpass, and add --no-search if there is no other"
)


def check_shares(result: Estimates) -> list[Finding]:
    """Where one part at least doubles an error."""
    parts = {
        part: shares for part, shares in result.shares.items() if part not in ("sampling", "flaws")
    }
    share, part, name = max(
        (shares[name], part, name) for part, shares in parts.items() for name in _dynamic(shares)
    )
    if not share > 0.75:
        return []
    message = (
        f"The error of {_printed(name)} is {result.shares['sampling'][name] ** -0.5:.1f} times "
        f"what chance alone gives, mostly for {_REMEDIES.get(part, _OTHER_REMEDY)}."
    )
    return [Finding("wide_errors", message, "ok")]


def check_budget(choice: Choice) -> list[Finding]:
    message = (
        "The search for the instrument's terms ended with its budget, and not because nothing was "
        "left to gain. What it did not try counts in the errors. State all that you know."
    )
    return [Finding("search_incomplete", message, "ok")] if choice.screen.budget.spent else []


def check_exposure(choice: Choice, result: Estimates) -> list[Finding]:
    shift = if_exposed(choice)
    if shift is None or not (moves := _moves(choice.optimum, shift, result)):
        return []
    message = (
        "Each sample is taken to be instantaneous, but the data do not exclude an exposure. One of "
        f"the whole interval would change {moves}. State yours with --exposure, also if it is 0."
    )
    return [Finding("exposure_assumed", message, "ok")]


def check_inertia_or_lag(choice: Choice, result: Estimates) -> list[Finding]:
    """Where the reading with inertia and the one without fit alike."""
    optimum = choice.optimum
    rivals = [
        r for r in choice.rivals if r.model.inertial != optimum.inertial and r.gain > -DECISIVE
    ]
    lags = any(isinstance(block, Lag) for block in optimum.model.found)
    # Within a narrowed range, the filter that made it narrow may pass for a mass.
    suspect = optimum.inertial and choice.narrowing and choice.present.quality < 0.7
    if not (suspect or (rivals and (optimum.inertial or lags))):
        return []
    start = "The data cannot tell inertia from a detector that lags"
    remedy = "Say which holds: --model inertial, or --model overdamped as for a bead in a liquid."
    if optimum.inertial:
        message = f"{start}, so a and the mass may be the detector's. {remedy}"
        return [Finding("inertia_or_lag", message)]
    if moves := _moves(optimum, max(rivals, key=lambda rival: rival.gain).shift, result):
        effect = f"Inertia would change {moves}, and the errors are widened to allow for that."
    else:
        effect = "The ratios to a hold either way."
    return [Finding("inertia_or_lag", f"{start}. {effect} {remedy}", "ok")]


def check_sensor(choice: Choice) -> list[Finding]:
    if (other := choice.screen.likelier_sensor(choice.present)) is None:
        return []
    derivative = other.model.derivative
    message = (
        f"The spectrum is that of an oscillator's {SENSORS[derivative]}, and not of its position. "
        f"A and c are then off by powers of the frequency. Add --sensor {SENSORS[derivative]}."
    )
    return [Finding("sensor", message)]


def _moves(optimum: Optimum, shift: Floats, result: Estimates) -> str:
    """The estimates that a change of theta moves by over two sampling errors, in words."""
    errors = {n: e * math.sqrt(result.shares["sampling"][n]) for n, e in result.errors.items()}
    before = values_at(optimum, optimum.point)
    after = values_at(optimum, optimum.point + optimum.projected(shift))
    return ", ".join(
        f"{_printed(name)} by {_change(before[name], after[name])} ({count:.1f} errors)"
        for name in _dynamic(before)
        if (count := abs(after[name] - before[name]) / (errors[name] or math.inf)) > 2
    )


def _dynamic(values: dict[str, float]) -> list[str]:
    return [name for name in values if name not in ("offset", "noise")]


def _printed(name: str) -> str:
    return name.replace("_over_", "/")


def _change(before: float, after: float) -> str:
    """In per cent, unless the value is too close to zero for that."""
    change = after - before
    return f"{change / before:+.1%}" if abs(change) < abs(before) else f"{change:+.2g}"
