"""The likelihood method from end to end."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from duffing.errors import InputError
from duffing.inference.derived import beyond_cubic, derived_quantities
from duffing.inference.diagnostics.damage import without_damage
from duffing.inference.diagnostics.drift import check_ring_down
from duffing.inference.diagnostics.inspection import inspect
from duffing.inference.diagnostics.residuals import depends_on_position
from duffing.inference.diagnostics.review import bounded_by_drive, find_flaws, review
from duffing.inference.diagnostics.spikes import without_spikes
from duffing.inference.diagnostics.whiteness import lack_of_dynamics
from duffing.inference.likelihood.closure import closure_bias
from duffing.inference.likelihood.observations import standardise
from duffing.inference.likelihood.request import Request
from duffing.inference.likelihood.rivals import near_ties
from duffing.inference.likelihood.search import Search
from duffing.inference.likelihood.uncertainty import outer, sampling
from duffing.inference.likelihood.units import Values, estimates, measured_positions, names
from duffing.inference.result import VERDICTS, Finding, Fit, Residuals
from duffing.inference.statements import Statements
from duffing.inference.terms import baseline_series, fitted_terms, line_terms
from duffing.series import Series

Progress = Callable[[int, int], object]

_FEWEST_STEPS = 30  # Under this, seven parameters cannot even be tried.


def fit_likelihood(series: Series, stated: Statements, progress: Progress) -> Fit:
    """Fit, estimate the errors and judge."""
    progress(0, 3)
    stride = stated.stride or 1
    cleaned, spikes = without_spikes(series)
    if (steps := _steps(cleaned, stride)) < _FEWEST_STEPS:
        at = f" at stride {stride}" if stride > 1 else ""
        raise InputError(
            f"too few samples: the fit needs at least {_FEWEST_STEPS} that follow another in the "
            f"same piece, and there are {steps}{at}"
        )
    cleaned, damage, held = without_damage(cleaned)
    faults, data = [*spikes, *damage], standardise(cleaned, stride)
    request = stated.request(series, data.dt)
    if damage and _steps(cleaned, stride) < _FEWEST_STEPS:
        return _without_estimates(series, request, [*faults, _NOTHING_LEFT])
    if data.scale == 0:
        return _without_estimates(series, request, [lack_of_dynamics(data) or _BROKEN])

    # Far from the optimum numbers may overflow. That ends in a finding, so it needs no warning.
    with np.errstate(all="ignore"):
        search = Search(data, request, depends_on_position)
        if request.fit_range is None and (hopeless := lack_of_dynamics(search.data)):
            failed = _without_estimates(series, request, [hopeless, *faults])
            failed.instrument.extend(line_terms(search.subtracted))
            return failed
        progress(1, 3)
        choice = search.run()
        progress(2, 3)
        optimum = choice.optimum
        if not optimum.evaluation.information.any() or not (seen := inspect(choice, search)):
            return _without_estimates(series, request, [_BROKEN, *faults])
        closure, ties = closure_bias(optimum), near_ties(choice, search)
        flaws, bound = bounded_by_drive(optimum, find_flaws(seen, closure, held))
        parts = {
            "sampling": sampling(optimum, seen.traced),
            "filter": outer(optimum, [closure.error])
            + closure.chance * optimum.inverse_information,
            **{f"rival {name}": outer(optimum, [shift]) for name, shift in ties.items()},
            "flaws": outer(optimum, [shift for flaw in flaws for shift in flaw.shifts])
            + bound * optimum.inverse_information,
        }
        optimum = optimum.moved(-closure.shift)
        span = measured_positions(optimum, np.array(seen.data.extent)).tolist()
        result = estimates(
            optimum, parts, partial(_derived, span=span, centred=bool(optimum.model.derivative))
        )
        baseline = baseline_series(cleaned, seen, stride)
        terms = fitted_terms(result, search.subtracted, baseline)
        # After a ring-down every other check would fail, for this one reason.
        findings = check_ring_down(seen) or [
            *faults,
            *review(seen, result, terms, flaws, closure, parts),
        ]
    progress(3, 3)

    predicted, fit_range = ~np.isnan(seen.traced.innovations), search.request.fit_range
    positions = measured_positions(optimum, seen.traced.predicted[predicted])
    return Fit(
        method="likelihood",
        model="inertial" if optimum.inertial else "overdamped",
        estimates=result.values,
        standard_errors=result.errors,
        samples=series.samples,
        dt=series.dt,
        findings=sorted(findings, key=lambda finding: -VERDICTS.index(finding.verdict)),
        covariance=result.covariance,
        derived=result.derived,
        derived_errors=result.derived_errors,
        details={
            "stride": stride,
            "converged": optimum.converged,
            "predictions": optimum.evaluation.predictions,
            "log_likelihood": optimum.log_likelihood
            - optimum.evaluation.predictions * math.log(data.scale * math.sqrt(math.tau)),
            "range": span,
            **(
                {"fit_range": [float(end) / (math.tau * data.dt) for end in fit_range]}
                if fit_range
                else {}
            ),
            "search": "out of budget" if search.budget.spent else "complete",
            "error_shares": _by_part(result.shares),
        },
        series=cleaned,
        residuals=Residuals(seen.traced.innovations[predicted], positions),
        instrument=terms,
        baseline=baseline,
    )


_BROKEN = Finding(
    "not_converged",
    "No Duffing oscillator could be made to follow these data. Check that the column holds a "
    "position, and look for spikes and jumps in the trace. Two wells may need a fit range "
    "that begins at 0.",
    "rejected",
)
_NOTHING_LEFT = Finding(
    "too_short", "Without the damaged samples, too few are left to fit.", "rejected"
)


def _by_part(shares: dict[str, Values]) -> dict[str, Values]:
    """With all rivals as one part."""
    rivals = [each for part, each in shares.items() if part.startswith("rival")]
    together = {name: math.fsum(each[name] for each in rivals) for name in shares["sampling"]}
    return {part: shares.get(part, together) for part in ("sampling", "filter", "rivals", "flaws")}


def _derived(values: Values, span: list[float], centred: bool) -> Values:
    """With the `well` that the record stays in, also where a second one is inferred."""
    values = values | {"offset": 0.0} if centred else values
    derived = derived_quantities(values, span)
    wells = [derived[name] for name in ("well_left", "well_right") if name in derived]
    visited = [well for well in wells if span[0] < well < span[1]]
    if len(visited) == 1 and not (beyond_cubic(values) or span[0] < values["offset"] < span[1]):
        return {"well": visited[0], **derived}
    return derived


def _steps(series: Series, stride: int) -> int:
    """The samples that follow another in the same piece."""
    counts = (piece.size - int(np.count_nonzero(np.isnan(piece))) for piece in series.pieces)
    return sum(max(count - 1, 0) // stride for count in counts)


def _without_estimates(series: Series, request: Request, findings: list[Finding]) -> Fit:
    model = request.plain[0]
    unknown = dict.fromkeys(names(model, request.tilt), math.nan)
    return Fit(
        method="likelihood",
        model="inertial" if model.inertial else "overdamped",
        estimates=unknown,
        standard_errors=dict(unknown),
        samples=series.samples,
        dt=series.dt,
        findings=findings,
        covariance=[[math.nan] * len(unknown) for _ in unknown],
        details={"stride": 1, "converged": False},
        series=series,
    )
