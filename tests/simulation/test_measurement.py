"""Recordings through an instrument, against spectra and densities in closed form."""

import math

import numpy as np
import pytest

from duffing import InputError
from duffing.simulation import Instrument, Motion, measure, stepping
from simulation.spectra import assert_spectrum, folded

SAMPLES = 2**15
TRAP = Motion.odd(2, 3, 0, 1.5, inertial=False)
RESONATOR = Motion.odd(0.04, 4, 0, 0.3)


@pytest.mark.parametrize("motion", [TRAP, RESONATOR], ids=["trap", "resonator"])
@pytest.mark.parametrize(
    "terms", [{}, {"exposure": 0.3}, {"lag": 0.2}, {"exposure": 0.13, "lag": 0.4, "share": 0.6}]
)
def test_lag_and_exposure_shape_the_spectrum(motion, terms):
    instrument, interval = Instrument(**terms), 0.3

    def spectrum(omega):
        response = motion.force[1] + 1j * motion.a * omega - motion.inertial * omega**2
        lag = 1 - instrument.share + instrument.share / (1 + 1j * omega * instrument.lag)
        return abs(motion.A * lag * np.sinc(omega * instrument.exposure / math.tau) / response) ** 2

    x = measure(motion, instrument, SAMPLES, interval, seed=1).recorded
    assert_spectrum(x, interval, lambda f: folded(spectrum, f, interval))


def test_added_terms_have_their_spectra():
    interval, rng = 0.2, np.random.default_rng(2)

    def mode(omega, centre=math.tau * 3.5, quality=6, rms=0.7):
        damping = centre / quality
        return (
            2
            * damping
            * (centre * rms) ** 2
            / abs(centre**2 - omega**2 + 1j * damping * omega) ** 2
        )

    for instrument, expected in {
        Instrument(noise=0.3): lambda f: 2 * 0.09 * interval + 0 * f,
        Instrument(flicker=0.3): lambda f: 0.09 / f,
        Instrument(wander=0.3): lambda f: 0.3 * (interval / np.sin(np.pi * f * interval)) ** 2,
        Instrument(modes=[(3.5, 6, 0.7)]): lambda f: folded(mode, f, interval),
    }.items():
        assert_spectrum(instrument.background(SAMPLES, interval, rng), interval, expected)


def test_drift_steps_and_an_aliased_line():
    rng = np.random.default_rng(0)
    baseline = Instrument(drift=2, steps=[(0.9, -1), (1.2, 5)]).background(4, 0.5, rng)
    assert baseline == pytest.approx([0, 1, 1, 7])
    hum = Instrument(lines=[(50, 0.3)]).background(60, 1 / 60, rng)
    assert np.abs(np.fft.rfft(hum)) / 30 == pytest.approx(0.3 * (np.arange(31) == 10), abs=1e-9)


@pytest.mark.parametrize("inertial", [True, False])
@pytest.mark.parametrize(
    ("force", "walls"),
    [
        ((-0.2, 2, 0, -2.5, 0, 0.5, 0, 0, 0, 0.01), (-math.inf, math.inf)),
        ((0, 1, 0.3, -0.5), (-1.0, 1.5)),
    ],
)
def test_the_density_is_boltzmanns(force, walls, inertial):
    motion = Motion(force, A=2.0, a=1.5, inertial=inertial, walls=walls)
    grid = np.linspace(max(walls[0], -4), min(walls[1], 4), 20001)
    energy = sum(value * grid ** (n + 1) / (n + 1) for n, value in enumerate(force))
    weights = np.exp(-energy * 2 * 1.5 / 2.0**2)
    path = measure(motion, Instrument(), 40 * 800, 0.2, seed=3).path
    rng = np.random.default_rng(3)
    starts = np.array([motion.draw(rng)[0] for _ in range(400)])
    for x in (path, starts):
        for power in (1, 2):
            blocks = (x**power).reshape(40, -1).mean(axis=1)
            exact = np.average(grid**power, weights=weights)
            assert blocks.mean() == pytest.approx(exact, abs=4 * blocks.std() / 40**0.5)


def test_a_ring_down_at_high_q_keeps_its_frequency_and_damping():
    class Plucked(Motion):
        def draw(self, rng):
            return 1.0, 0.0

    x = measure(Plucked((0, 1), A=1e-12, a=0.02), Instrument(), 50, 0.8).path
    weights = np.linalg.lstsq(np.column_stack([x[1:-1], x[:-2]]), x[2:])[0]
    pole = np.log(np.roots([1, *-weights])[0]) / 0.8
    assert (-2 * pole.real, abs(pole) ** 2) == pytest.approx((0.02, 1), rel=3e-4)


def test_the_path_depends_on_neither_instrument_nor_blocks_nor_units(monkeypatch):
    motion, instrument = Motion.odd(1, -2, 1, 1.1, c5=0.1), Instrument(exposure=0.07, lag=0.1)
    clean = measure(motion, Instrument(), 50, 0.1, seed=(4, 1))
    whole = measure(motion, instrument, 50, 0.1, seed=(4, 1))
    monkeypatch.setattr(stepping, "_BLOCK", 77)
    assert np.array_equal(measure(motion, instrument, 50, 0.1, seed=(4, 1)), whole)
    assert np.array_equal(clean.recorded, whole.path)
    in_metres = Motion.odd(1, -2, 1e18, 1.1e-9, c5=1e35)
    small = measure(in_metres, instrument, 50, 0.1, seed=(4, 1))
    assert small.recorded * 1e9 == pytest.approx(whole.recorded, abs=1e-2)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Motion.odd(1, 1, 1, 1, c5=-1), "escapes"),
        (lambda: Motion.odd(1, 0, 0, 1), "degree"),
        (lambda: Instrument(lag=-1), "lag"),
        (lambda: Instrument(share=0.5), "needs a lag"),
        (lambda: Instrument(lines=(50, 1)), "frequency, amplitude"),
        (lambda: Instrument(modes=[(1, 0, 1)]), "quality_factor"),
        (lambda: measure(TRAP, Instrument(exposure=2), 10, 1), "exceeds the interval"),
        (lambda: measure(Motion.odd(1, 1e12, 1, 1), Instrument(), 10**5, 0.1), "limit is 1e"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
