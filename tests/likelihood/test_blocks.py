"""What each block promises, and a block from outside the library."""

import math
import re

import numpy as np
import pytest
from matplotlib.text import Text
from scipy.signal import welch

import duffing
from duffing.inference.likelihood.blocks import baseline
from duffing.inference.likelihood.blocks.baseline import Flicker
from duffing.inference.likelihood.blocks.block import Block, Proposal, Section, all_kinds
from duffing.inference.likelihood.parameters import Parameter
from duffing.inference.likelihood.whittle import added_spectra
from duffing.inference.surrogate import surrogate
from duffing.simulation.motion import Motion
from likelihood.scenes import assert_right, assert_term, kinds, record


def misfit_to_one_over_f():
    block, omega = Flicker.restored({"flicker": 1.0}, 10**7), np.geomspace(1e-3, np.pi, 400)
    ratios = added_spectra(block.sections(block.known), 1, omega)[0] * omega / np.pi
    # The fit's white noise can only add power.
    white = np.linspace(0, 1, 200)[:, None] * omega / np.pi
    return np.abs(ratios + white - 1).max(axis=1).min()


def test_flicker_is_one_over_f_up_to_half_the_sampling_rate(monkeypatch):
    """Rates twice as dense would cost states and gain nothing; any other fastest one does worse."""
    chosen = misfit_to_one_over_f()
    assert chosen < 0.12
    spacing, fastest = baseline._SPACING, baseline._FASTEST
    for other in ((spacing**0.5, fastest), (spacing, fastest / 2), (spacing, 1.5 * fastest)):
        monkeypatch.setattr(baseline, "_SPACING", other[0])
        monkeypatch.setattr(baseline, "_FASTEST", other[1])
        assert misfit_to_one_over_f() > chosen


@pytest.fixture
def notch():
    """A subclass is tried by every search for as long as it exists, so this one is disowned."""

    class Notch(Block):
        kind, evidence = "notch", 10.0
        declared = (Parameter("frequency", time=-1, log=True), Parameter("depth", log=True))

        def sections(self, values):
            omega = math.tau * values["frequency"]
            return [Section((omega**2, omega * values["depth"], 1.0), (omega**2, omega, 1.0))]

        @classmethod
        def proposals(cls, clues):
            if not clues.present(cls):
                dip = clues.frequencies[np.convolve(clues.ratios, np.ones(3), "same").argmin()]
                yield Proposal(cls(), {"frequency": dip / math.tau, "depth": 0.3})

    class Elsewhere:
        pass

    yield Notch
    Notch.__bases__ = (Elsewhere,)
    assert Notch not in all_kinds()


def test_a_block_from_outside_is_fitted_reported_and_drawn(notch):
    motion, dt, fine = Motion.odd(0.5, 1, 0.3, 0.7), 0.3, 10
    x = record(motion, 10_000 * fine, dt / fine)
    s = 1j * np.fft.rfftfreq(x.size, dt / fine) / 0.5
    x = np.fft.irfft(np.fft.rfft(x) * (s * s + 0.1 * s + 1) / (s * s + s + 1))[::fine]
    x = x[50:-50] + np.random.default_rng(0).normal(0, 0.01, x.size - 100)
    fit = duffing.fit(x, dt, exposure=0)
    assert_right(fit, motion)
    assert kinds(fit) == ["notch"]
    assert_term(*fit.instrument, frequency=0.5, depth=0.1)
    assert re.search(r"notch .*depth 0\.\d+ ±", repr(fit))
    assert any("notch" in text.get_text() for text in fit.plot().findobj(Text))

    def power_in_the_notch(y):
        f, power = welch(y, 1 / dt, nperseg=256)
        return power[np.abs(f - 0.5) < 0.05].mean()

    # Each has some 300 independent frequencies there.
    drawn = power_in_the_notch(surrogate(fit, x.size).pieces[0])
    assert drawn == pytest.approx(power_in_the_notch(x), rel=4 * (2 / 300) ** 0.5)
