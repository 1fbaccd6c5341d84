"""What is known of (x, v), as cumulants up to the third, and how time and a sample change them.

The cumulants are (x, v, Pxx, Pxv, Pvv, Kxxx, Kxxv, Kxvv, Kvvv): means, covariances and third
cumulants. Fourth cumulants are taken as zero. Overdamped motion uses the entries in x alone.
A symmetric 2 x 2 matrix is a triple like the covariances.
"""

from typing import Any

from duffing.inference.likelihood.kernels.lanes import (
    DAMPING,
    FRICTION_CURVATURE,
    FRICTION_SLOPE,
    GAIN,
    INTENSITY,
    Lanes,
    Rows,
    averaged_force,
    drive_at,
    fused,
)
from duffing.model import Floats
from duffing.simd import axpy, sqrt

CUMULANT_ROWS = 9  # Two means, three covariances and four third cumulants.

# Whether there is inertia, the degree, whether damping is nonlinear, and 1 or 0 for whether
# third cumulants arise.
Form = tuple[bool, int, bool, float]

# The Edgeworth terms are an expansion in the innovation: fade them out beyond this z^2.
_EXPANSION_RANGE = 16.0


@fused
def times(matrix: Rows, x: Lanes, v: Lanes) -> Rows:
    return matrix[0] * x + matrix[1] * v, matrix[1] * x + matrix[2] * v


@fused
def _inverse(pxx: Lanes, pxv: Lanes, pvv: Lanes, least: float) -> Rows:
    """With 1 - correlation^2 taken as at least `least`."""
    scale = 1.0 / max(pxx * pvv - pxv * pxv, least * pxx * pvv + 1e-100)
    return scale * pvv, -(scale * pxv), scale * pxx


@fused
def _overdamped_rates(state: Rows, law: Rows, drive: float, form: Form) -> Rows:
    """Ito's formula for x, Pxx and Kxxx, and then the rates of the transition and of the variance
    that the random force has added."""
    x, pxx, kxxx, transition, added = state
    force, gx, gxx, gxxx = averaged_force(x, pxx, law, form[1])
    source = (gx + 6.0 * gxxx * pxx) * kxxx + 2.0 * form[3] * gxx * pxx * pxx
    slope = gx + gxx * kxxx / max(pxx, 1e-100)
    return (
        drive * law[GAIN] - force - gxxx * kxxx,
        law[INTENSITY] - 2.0 * (gx * pxx + gxx * kxxx),
        -3.0 * source,
        -(slope * transition),
        law[INTENSITY] - 2.0 * slope * added,
    )


@fused
def _inertial_rates(state: Rows, law: Rows, drive: float, form: Form) -> Rows:
    """Ito's formula for the cumulants, and then the rates of the transition matrix and of the
    covariance that the random force has added. These follow the force's regression on x and v."""
    _, degree, damped, skew = form
    x, v, pxx, pxv, pvv, kxxx, kxxv, kxvv, kvvv = state[:CUMULANT_ROWS]
    force, gx, gxx, gxxx = averaged_force(x, pxx, law, degree)
    force += gxxx * kxxx - drive * law[GAIN]
    gv, wx, wv = law[DAMPING], 3.0 * gxxx * pxx, 3.0 * gxxx * pxv
    if damped:
        eta = law[FRICTION_CURVATURE]
        gxv = law[FRICTION_SLOPE] + 2.0 * eta * x
        force += gxv * pxv + eta * kxxv
        gx, gxx = gx + gxv * v + 2.0 * eta * pxv, gxx + eta * v
        gv += law[FRICTION_SLOPE] * x + eta * (x * x + pxx)
        wx, wv = wx + eta * pxv, wv + eta * pvv
    # Joint cumulants of the force with x and v.
    source, sx, sv = 2.0 * skew * gxx, gxx * kxxx, gxx * kxxv
    jxx = (gx + 2.0 * wx) * kxxx + gv * kxxv + source * pxx * pxx
    jxv = (gx + wx) * kxxv + gv * kxvv + source * pxx * pxv + wv * kxxx
    jvv = gx * kxvv + gv * kvvv + source * pxv * pxv + 2.0 * wv * kxxv
    if damped:
        sx, sv, mixed = sx + gxv * kxxv, sv + gxv * kxvv, skew * gxv
        jxx += 2.0 * pxx * (mixed * pxv + 2.0 * eta * kxxv)
        jxv += mixed * (pxx * pvv + pxv * pxv) + 2.0 * eta * (pxx * kxvv + pxv * kxxv)
        jvv += 2.0 * pxv * (mixed * pvv + 2.0 * eta * kxvv)
    rates = (
        v,
        -(gv * v + force),
        2.0 * pxv,
        pvv - gv * pxv - gx * pxx - sx,
        law[INTENSITY] - 2.0 * (gv * pvv + gx * pxv + sv),
        3.0 * kxxv,
        2.0 * kxvv - jxx,
        kvvv - 2.0 * jxv,
        -3.0 * jvv,
    )
    more = times(_inverse(pxx, pxv, pvv, 0.01), sx, sv)
    gx, gv, m, (nxx, nxv, nvv) = gx + more[0], gv + more[1], state[-7:-3], state[-3:]
    turning = (m[2], m[3], -(gx * m[0] + gv * m[2]), -(gx * m[1] + gv * m[3]))
    adding = (2.0 * nxv, nvv - gx * nxx - gv * nxv, law[INTENSITY] - 2.0 * (gx * nxv + gv * nvv))
    return rates + turning + adding


@fused
def _unlinked_rates(state: Rows, law: Rows, drive: float, form: Form) -> Rows:
    return _inertial_rates(state, law, drive, form)[:CUMULANT_ROWS]


def _runge_kutta(rates: Any) -> Any:
    """`count` classical steps of length h, with the drive in row i."""

    @fused
    def advance(
        state: Rows, count: int, h: float, law: Rows, drive: Floats, i: int, form: Form
    ) -> Rows:
        part = 1 / count if count else 0.0
        for k in range(count):
            stage = total = state
            for weight, lead, at in (
                (1 / 6, 0.5, 0.0),
                (1 / 3, 0.5, 0.5),
                (1 / 3, 1.0, 0.5),
                (1 / 6, 0.0, 1.0),
            ):
                slopes = rates(stage, law, drive_at(drive, i, (k + at) * part), form)
                total, stage = axpy(weight * h, slopes, total), axpy(lead * h, slopes, state)
            state = total
        return state

    return advance


_overdamped, _inertial, _unlinked = map(
    _runge_kutta, (_overdamped_rates, _inertial_rates, _unlinked_rates)
)


@fused
def advance(
    state: Rows, count: int, h: float, law: Rows, drive: Floats, i: int, form: Form, linked: bool
) -> Rows:
    """The cumulants after these steps, and then the transition matrix by rows, which is needed only
    if x and v are `linked` to other states. The covariance is then made from that matrix, so that
    the scheme's error cannot leave the joint one indefinite."""
    zero = 0.0 * state[0]
    identity = (zero + 1.0, zero, zero, zero + 1.0)
    if not form[0]:
        start = (state[0], state[2], state[5], zero + 1.0, zero)
        x, pxx, kxxx, m, added = _overdamped(start, count, h, law, drive, i, form)
        pxx = m * m * state[2] + added if linked else pxx
        return (x, zero, pxx, zero, zero, kxxx, zero, zero, zero, m, zero, zero, zero)
    if not linked:
        return _unlinked(state, count, h, law, drive, i, form) + identity
    moved = _inertial(state + identity + (zero, zero, zero), count, h, law, drive, i, form)
    x, v = moved[9:11], moved[11:13]
    with_x, with_v = times(state[2:5], x[0], x[1]), times(state[2:5], v[0], v[1])
    carried = (_dot(with_x, x), _dot(with_x, v), _dot(with_v, v))
    return moved[:2] + axpy(1.0, carried, moved[13:]) + moved[5:13]


@fused
def _contracted(k: Rows, x: Lanes, v: Lanes) -> Rows:
    return k[0] * x + k[1] * v, k[1] * x + k[2] * v, k[2] * x + k[3] * v


@fused
def _dot(one: Rows, other: Rows) -> Lanes:
    return one[0] * other[0] + one[1] * other[1]


@fused
def observe(
    state: Rows, loading: Rows, error: Lanes, precision: Lanes, inertial: bool
) -> tuple[Rows, Rows, Rows, Rows]:
    """Condition on a sample: Kalman's update and its first Edgeworth correction.

    `loading` has the sample's covariances with x and v. It and every other state are taken to be
    skewed only through their regression on x and v. Returns the new cumulants, the inverse of the
    old covariances, and the corrections of a mean and of a covariance per unit of such regression.
    """
    x, v, pxx, pxv, pvv = state[:5]
    if inertial:  # Without a random force, the scheme's own error could leave a variance negative.
        pvv = max(pvv, 1.0001 * pxv * pxv / max(pxx, 1e-100))
    third = state[5:]
    precisions = _inverse(pxx, pxv, pvv, 1e-12) if inertial else (1.0 / max(pxx, 1e-100), pxv, pxv)
    gain_x, gain_v = loading[0] * precision, loading[1] * precision
    pxx, pxv, pvv = pxx - gain_x * loading[0], pxv - gain_x * loading[1], pvv - gain_v * loading[1]
    # The regressions of the sample, and of what Kalman's update leaves of x and of v.
    y = times(precisions, loading[0], loading[1])
    ux, uv = (1.0 - gain_x * y[0], -(gain_x * y[1])), (-(gain_v * y[0]), 1.0 - gain_v * y[1])
    once = _contracted(third, y[0], y[1])
    twice = times(once, y[0], y[1])

    w = error * precision
    w = w / max(error * w * (1 / _EXPANSION_RANGE), 1.0)
    spread = 0.5 * precision * precision
    quadratic = 0.5 * (w * w - precision) - spread * _dot(twice, y) * w
    shift = (twice[0] * quadratic, twice[1] * quadratic)
    squares = (twice[0] * twice[0], twice[0] * twice[1], twice[1] * twice[1])
    change = axpy(-spread, squares, (once[0] * w, once[1] * w, once[2] * w))
    # No variance may lose more than half: this is the least eigenvalue of the relative change.
    dx, dv = times(change, ux[0], ux[1]), times(change, uv[0], uv[1])
    rx, rv = times(precisions, dx[0], dx[1]), times(precisions, dv[0], dv[1])
    half = 0.5 * (rx[0] - rv[1])
    loss = sqrt(max(half * half + rx[1] * rv[0], 0.0)) - 0.5 * (rx[0] + rv[1])
    kept = 1.0 / max(2.0 * loss, 1.0)
    pxx, pxv, pvv = axpy(kept, (_dot(dx, ux), _dot(dx, uv), _dot(dv, uv)), (pxx, pxv, pvv))

    xx = times(_contracted(third, ux[0], ux[1]), ux[0], ux[1])
    vv = times(_contracted(third, uv[0], uv[1]), uv[0], uv[1])
    kxxx, kvvv = _dot(xx, ux), _dot(vv, uv)
    # Nor may x or v be more skewed than 1. The floor keeps rounding errors from counting.
    sx, sv = max(pxx, 1e-3 * state[2]), max(pvv, 1e-3 * state[4])
    worst = max(kxxx * kxxx / (sx * sx * sx + 1e-300), kvvv * kvvv / (sv * sv * sv + 1e-300))
    tame = 1.0 / max(worst, 1.0)
    means = (x + gain_x * error + _dot(shift, ux), v + gain_v * error + _dot(shift, uv))
    skewness = (tame * kxxx, tame * _dot(xx, uv), tame * _dot(vv, ux), tame * kvvv)
    change = (kept * change[0], kept * change[1], kept * change[2])
    return means + (pxx, pxv, pvv) + skewness, precisions, shift, change  # noqa: RUF005
