"""The spectrum of samples of filtered white noise."""

import numpy as np

from duffing.jit import kernel
from duffing.model import Floats


@kernel(fastmath={"contract", "reassoc", "arcp"})
def folded_spectra(squares: Floats, weights: Floats, chains: Floats) -> Floats:
    """The sum over chains and aliases of `weights` times the power gain, by lane and frequency.

    `squares` has the squared angular frequencies, by alias. `weights` is like it for each lane, or
    once for all. `chains` is indexed by lane, chain, section and coefficient: three of the
    numerator and three of the denominator.
    """
    aliases, count = squares.shape
    spectra, first = np.zeros((len(chains), count)), np.zeros((chains.shape[1], count))
    top, bottom = np.empty(count), np.empty(count)
    for lane in range(len(chains)):
        for c in range(chains.shape[1]):
            # Most lanes differ from the first in another chain.
            repeated = lane > 0 and len(weights) == 1 and (chains[lane, c] == chains[0, c]).all()
            total = spectra[lane] if lane else first[c]
            for alias in range(0 if repeated else aliases):
                square, weight = squares[alias], weights[min(lane, len(weights) - 1), alias]
                for j in range(count):
                    top[j], bottom[j] = weight[j], 1.0
                for k in range(chains.shape[2]):
                    b0, b1, b2, a0, a1, a2 = chains[lane, c, k]
                    for j in range(count):
                        top[j] *= (b0 - b2 * square[j]) ** 2 + b1 * b1 * square[j]
                        bottom[j] *= (a0 - a2 * square[j]) ** 2 + a1 * a1 * square[j]
                for j in range(count):
                    total[j] += top[j] / bottom[j]
            for j in range(count if repeated or not lane else 0):
                spectra[lane, j] += first[c, j]
    return spectra
