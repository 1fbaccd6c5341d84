"""One pass of the filter, for any law of motion among any linear blocks.

The cumulants of x and v follow the nonlinear law. All states z then take the linear step

    z  <-  B (x and v as the law left them, z as it was) + noise

Here `sources` are the entries of that bracket: indices 0 and 1 are the new x and v, and state j has
the index j + 2. Only x and v are ever in registers, so a model with no other state skips the rest.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duffing.inference.likelihood.kernels.lanes import (
    BASELINE,
    BREAKDOWN_COST,
    FILTERED,
    FILTERED_VARIANCE,
    GAIN,
    INNOVATION,
    LAW_ROWS,
    LEVEL,
    NOISE,
    PREDICTED,
    REFERENCE,
    WIDTH,
    Lanes,
    Rows,
    aligned_zeros,
    averaged_force,
    drive_at,
    fused,
    plausible,
    tally,
)
from duffing.inference.likelihood.kernels.moments import (
    CUMULANT_ROWS,
    Form,
    advance,
    observe,
    times,
)
from duffing.jit import kernel
from duffing.model import Floats
from duffing.simd import load, load_rows, store, store_rows

W = WIDTH


class Tables(NamedTuple):
    """The linear steps, each indexed by group, by kind of step, by entry and by lane.

    Kind 0 begins a piece. Row i of B has the `weights` from `firsts[i]` to `firsts[i + 1]`, in
    these `columns`. `pushes` is what a unit of constant force adds beyond that. `seen` is H, by
    group, and `slow` picks the baseline out of the states.
    """

    weights: Floats
    noises: Floats
    pushes: Floats
    firsts: NDArray[np.intp]
    columns: NDArray[np.intp]
    seen: Floats
    slow: Floats


class Sums(NamedTuple):
    """What a pass fills in. Each `block` of samples adds its score to one row of `scores`."""

    block: int
    scores: Floats
    information: Floats
    trace: Floats


@fused
def _linear_step(
    old: Rows,
    new: Rows,
    transition: Rows,
    push: Lanes,
    tables: Tables,
    kind: int,
    means: Floats,
    joint: Floats,
    work: Floats,
) -> Rows:
    """Step the states in `means` and `joint`, and return the cumulants of x and v among them."""
    weights, noises, pushes, firsts, columns, _, slow = tables
    n, m, entries = slow.size, slow.size + 2, kind * columns.size
    store_rows(means, 0, new[:2] + old[:2])
    for at, s in ((0, new), (2 * m + 2, old)):
        store_rows(joint, at * W, s[2:4])
        store_rows(joint, (at + m) * W, s[3:5])
    for j in range(2, m):
        x, v = load_rows(joint, (j * m + 2) * W, 2, W)
        x, v = transition[0] * x + transition[1] * v, transition[2] * x + transition[3] * v
        store_rows(joint, j * m * W, (x, v))
        store(joint, j * W, x)
        store(joint, (m + j) * W, v)
    for i in range(n):
        mean, row = push * load(pushes, (kind * n + i) * W, W), i * (m + 1)
        for k in range(firsts[i], firsts[i + 1]):
            weight, source = load(weights, (entries + k) * W, W), columns[k]
            mean += weight * load(means, source * W, W)
            for j in range(m):
                part = weight * load(joint, (source * m + j) * W, W)
                if k > firsts[i]:
                    part += load(work, (row + j) * W, W)
                store(work, (row + j) * W, part)
        store(work, (row + m) * W, mean)
    for i in range(n):
        row = i * (m + 1)
        store(means, (i + 2) * W, load(work, (row + m) * W, W))
        for j in range(i + 1):
            total = load(noises, ((kind * n + i) * n + j) * W, W)
            for k in range(firsts[j], firsts[j + 1]):
                total += load(weights, (entries + k) * W, W) * load(work, (row + columns[k]) * W, W)
            store(joint, ((i + 2) * m + j + 2) * W, total)
            store(joint, ((j + 2) * m + i + 2) * W, total)
    pxx, lower = load(joint, (2 * m + 2) * W, W), load_rows(joint, (3 * m + 2) * W, 2, W)
    return load_rows(means, 2 * W, 2, W) + (pxx,) + lower + new[5:]  # noqa: RUF005


@fused
def _condition_others(
    n: int,
    error: Lanes,
    precision: Lanes,
    update: tuple,
    means: Floats,
    joint: Floats,
    work: Floats,
) -> None:
    """As `observe` does for x and v. `work` has each state's covariance with the sample."""
    _, precisions, shift, change = update
    m, (cx, cv) = n + 2, load_rows(work, 0, 2, W)
    for i in range(n):
        gain, row = load(work, i * W, W) * precision, (i + 2) * m + 2
        px, pv = load_rows(joint, row * W, 2, W)
        ux, uv = times(precisions, px - gain * cx, pv - gain * cv)
        store_rows(work, (n + 2 * i) * W, (ux, uv))
        if i < 2:
            continue
        moved = gain * error + ux * shift[0] + uv * shift[1]
        store(means, (i + 2) * W, load(means, (i + 2) * W, W) + moved)
        dx, dv = times(change, ux, uv)
        for j in range(i + 1):
            ux, uv = load_rows(work, (n + 2 * j) * W, 2, W)
            left = load(joint, (row + j) * W, W) - gain * load(work, j * W, W) + dx * ux + dv * uv
            store(joint, (row + j) * W, left)
            store(joint, ((j + 2) * m + i + 2) * W, left)


@kernel(fastmath={"contract"}, _nrt=False)
def _run(
    values: Floats,
    steps: Floats,
    kinds: NDArray[np.intp],
    drive: Floats,
    reach: float,
    settling: int,
    substeps: int,
    laws: Floats,
    form: Form,
    tables: Tables,
    sums: Sums,
    memory: tuple,
) -> tuple[float, int, int]:
    states, all_means, all_joints, work, errors, variances = memory
    n, m, inertial, trace = tables.slow.size, tables.slow.size + 2, form[0], sums.trace
    total, predictions, breakdowns = 0.0, 0, 0
    i, broken, fresh, predicted, row, age = 0, True, False, 0.0, 0, 0
    while i < values.size:
        afresh = broken or steps[i] > reach
        # What is left of an unknown velocity is a small difference of large terms.
        count = 0 if afresh else max(math.ceil(steps[i] * substeps - 1e-6), 1) * (1 + 2 * fresh)
        kind = 0 if broken else kinds[i]
        for g in range(len(laws)):
            law = load_rows(laws, g * LAW_ROWS * W, LAW_ROWS, W)
            means, joint = all_means[g], all_joints[g]
            zero = 0.0 * law[NOISE]
            if broken:
                means[:], joint[:], states[g][:] = 0.0, 0.0, 0.0
            old = load_rows(states, g * CUMULANT_ROWS * W, CUMULANT_ROWS, W)
            moved = advance(old, count, steps[i] / count, law, drive, i, form, n > 2)
            state, transition = moved[:CUMULANT_ROWS], moved[CUMULANT_ROWS:]
            # The expansion does not hold for the wide density of a start, if x is seen only late.
            if afresh or (n > 2 and age < 2 * n):
                state = state[:5] + (zero, zero, zero, zero)  # noqa: RUF005
            if afresh or n > 2:
                x, pxx = 0.5 * (old[0] + state[0]), 0.5 * (old[2] + state[2])
                push = law[REFERENCE] * x - averaged_force(x, pxx, law, form[1])[0]
                push += law[GAIN] * drive_at(drive, i, 0.5)
                at = g * tables.pushes.shape[1] + kind
                state = _linear_step(old, state, transition, push, tables, at, means, joint, work)

            hx, hv = load_rows(tables.seen, g * n * W, 2, W)
            error = values[i] - law[LEVEL] - hx * state[0] - hv * state[1]
            (cx, cv), variance = times(state[2:5], hx, hv), law[NOISE]
            for j in range(2, n):
                h = load(tables.seen, (g * n + j) * W, W)
                px, pv = load_rows(joint, ((j + 2) * m + 2) * W, 2, W)
                loading = px * hx + pv * hv
                for k in range(2, n):
                    other = load(joint, ((j + 2) * m + k + 2) * W, W)
                    loading += other * load(tables.seen, (g * n + k) * W, W)
                store(work, j * W, loading)
                error -= h * load(means, (j + 2) * W, W)
                cx, cv, variance = cx + h * px, cv + h * pv, variance + h * loading
            variance += hx * cx + hv * cv
            precision = 1.0 / variance
            update = observe(state, (cx, cv), error, precision, inertial)
            if n > 2:
                store_rows(work, 0, (cx, cv))
                _condition_others(n, error, precision, update, means, joint, work)
            store_rows(states, g * CUMULANT_ROWS * W, update[0])
            store(errors, g * W, error)
            store(variances, g * W, variance)
            predicted = state[0][0] if g == 0 else predicted

        e, s = errors[0], variances[0]
        if not (broken or plausible(e, s)):
            total, breakdowns, broken = total - BREAKDOWN_COST, breakdowns + 1, True
            continue
        row += i >= (row + 1) * sums.block
        # Within a piece, the first samples after a gap would count the same energy once more.
        age = (-2 if steps[i] < math.inf and not broken else 0) if afresh else age + 1
        if age > settling:
            total -= 0.5 * (e * e / s + math.log(s))
            tally(errors, variances, row, sums.scores, sums.information)
            trace[INNOVATION, i], trace[PREDICTED, i] = e / math.sqrt(s), predicted
            predictions += 1
        if len(trace) > FILTERED:
            trace[FILTERED, i], trace[FILTERED_VARIANCE, i] = states[0, 0], states[0, 2 * W]
            trace[BASELINE, i] = 0.0
            for j in range(2, n):
                trace[BASELINE, i] += tables.slow[j] * all_means[0, (j + 2) * W]
        i, broken, fresh = i + 1, False, afresh and inertial
    return total, predictions, breakdowns


def run_filter(*arguments: object, laws: Floats, form: Form, tables: Tables, sums: Sums) -> tuple:
    """Return the log-likelihood in lane 0, and the counts of predictions and of breakdowns.

    The arguments are the values, the step before each, its kind, the drive, the longest step that
    the law bridges, the samples after a start that do not count, and the Runge-Kutta steps in a
    unit of time. `laws` is by group, row and lane.
    """
    groups, m = len(laws), tables.slow.size + 2
    grouped = (
        aligned_zeros(groups * rows * W).reshape(groups, -1) for rows in (CUMULANT_ROWS, m, m * m)
    )
    flat = (aligned_zeros(rows * W) for rows in (m * m, groups, groups))
    return _run(*arguments, laws, form, tables, sums, (*grouped, *flat))
