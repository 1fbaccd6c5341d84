"""Sums of samples against a sinusoid."""

import cmath
import math

from duffing.jit import kernel
from duffing.model import Floats


@kernel(fastmath={"contract"})
def regress_sinusoid(
    values: Floats, steps: Floats, weights: Floats, frequency: float, phasors: Floats
) -> float:
    """Fit a sinusoid to the increments of each piece, and return the sum of squares it explains.

    Increments, because slow motion would leak into every frequency of the values. Each row of
    `phasors` gets a piece's amplitudes of the cosine and of the sine.
    """
    explained, piece, last_step = 0.0, -1, -1.0
    phase = turn = complex(1)
    cc = cs = ss = cy = sy = 0.0
    for i in range(values.size + 1):
        if i == values.size or steps[i] == math.inf:
            if piece >= 0:
                # At half the sampling rate the sine vanishes, and its amplitude is left at zero.
                ridge = 1e-9 * (cc + ss) + 1e-300
                cc, ss = cc + ridge, ss + ridge
                determinant = cc * ss - cs * cs + 1e-300
                phasors[piece, 0] = (ss * cy - cs * sy) / determinant
                phasors[piece, 1] = (cc * sy - cs * cy) / determinant
                explained += phasors[piece, 0] * cy + phasors[piece, 1] * sy
            piece, phase = piece + 1, complex(1)
            cc = cs = ss = cy = sy = 0.0
            continue
        if steps[i] != last_step:
            last_step, turn = steps[i], cmath.exp(1j * frequency * steps[i])
        before, phase = phase, phase * turn
        c, s, y = phase.real - before.real, phase.imag - before.imag, values[i] - values[i - 1]
        wc, ws = weights[i] * c, weights[i] * s
        cc, cs, ss, cy, sy = cc + wc * c, cs + wc * s, ss + ws * s, cy + wc * y, sy + ws * y
    return explained


@kernel(fastmath={"contract"})
def add_sinusoid(values: Floats, steps: Floats, frequency: float, phasors: Floats) -> None:
    """Add to the values what `regress_sinusoid` describes."""
    piece, last_step = -1, -1.0
    phase = turn = complex(1)
    for i in range(values.size):
        if steps[i] == math.inf:
            piece, phase = piece + 1, complex(1)
        else:
            if steps[i] != last_step:
                last_step, turn = steps[i], cmath.exp(1j * frequency * steps[i])
            phase *= turn
        values[i] += phasors[piece, 0] * phase.real + phasors[piece, 1] * phase.imag
