"""Sensors, filters, a coloured force and a sphere's memory, against their closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, signal

from duffing import InputError
from duffing.simulation import Bead, Instrument, Motion, Tone, measure, stepping
from simulation.spectra import assert_spectrum, folded

SAMPLES, INTERVAL = 2**14, 0.3
RESONATOR = Motion.odd(0.4, 4, 0, 0.3)
TRAP = Motion.odd(2, 3, 0, 1.5, inertial=False)
BEAD = Bead(2e-4, 4e-6, 9e-4, 295, (2000, 997))
KT = 1.380649e-23 * 295


def gain(instrument, omega):
    s, order = 1j * omega, ["position", "velocity", "acceleration"].index(instrument.sensor)
    exposure = instrument.exposure or INTERVAL * (order == 2 and not instrument.lowpass)
    total = s**order * np.sinc(omega * exposure / math.tau) * np.exp(-s * exposure / 2)
    total *= 1 - instrument.share + instrument.share / (1 + s * instrument.lag)
    if instrument.lowpass:
        kind, n, corner = instrument.lowpass
        design = {"bessel": (signal.bessel, {"norm": "mag"}), "butterworth": (signal.butter, {})}
        top, bottom = design[kind][0](n, math.tau * corner, analog=True, **design[kind][1])
        total *= np.polyval(top, s) / np.polyval(bottom, s)
    return total * s / (s + math.tau * instrument.highpass)


def response(motion, omega):
    return 1 / (motion.force[1] + 1j * motion.a * omega - motion.inertial * omega**2)


SETUPS = [
    (RESONATOR, {"sensor": "velocity"}),
    (RESONATOR, {"sensor": "acceleration"}),
    (RESONATOR, {"sensor": "acceleration", "exposure": 0.15, "lag": 0.1}),
    (RESONATOR, {"sensor": "acceleration", "lowpass": ("butterworth", 3, 1.0)}),
    (RESONATOR, {"sensor": "velocity", "highpass": 0.4, "exposure": 0.3}),
    (TRAP, {"lowpass": ("bessel", 8, 0.6)}),
    (TRAP, {"lowpass": ("butterworth", 1, 0.6), "highpass": 0.1}),
]


@pytest.mark.parametrize(
    ("motion", "terms"), [*SETUPS, (Motion.odd(1, 4, 0, 2, correlation_time=0.4), {})]
)
def test_the_spectrum(motion, terms):
    instrument = Instrument(**terms)

    def spectrum(omega):
        force = motion.A / (1 + 1j * omega * motion.correlation_time)
        return abs(force * response(motion, omega) * gain(instrument, omega)) ** 2

    x = measure(motion, instrument, SAMPLES, INTERVAL, seed=1).recorded
    assert_spectrum(x, INTERVAL, lambda f: folded(spectrum, f, INTERVAL))


@pytest.mark.parametrize(("motion", "terms"), SETUPS)
def test_a_tone_has_its_gain_and_phase(motion, terms):
    shaken = Motion(motion.force, 0, motion.a, motion.inertial, drive=Tone(0.5, 2), gain=-0.7)
    instrument, turns = Instrument(**terms), np.exp(1j * math.pi * INTERVAL * np.arange(50))
    made = measure(shaken, instrument, 50, INTERVAL)
    amplitude = -1.4 * response(motion, math.pi) * gain(instrument, math.pi)
    assert made.drive == pytest.approx(2 * turns.real)
    assert made.recorded == pytest.approx((amplitude * turns).real, abs=2e-3 * abs(amplitude))


def test_slow_ac_coupling_starts_charged():
    aside = Motion.odd(1, 1, 0, 0.1, tilt=50, inertial=False)
    x, path = measure(aside, Instrument(highpass=1e-5), 2000, 0.5)
    # The charge is a mean over 1250 relaxation times.
    assert abs((path - x).mean() - 50) < 4 * 0.1 / 1250**0.5


def test_filters_leave_the_path_and_do_not_depend_on_blocks(monkeypatch):
    motion = Motion.odd(1, -2, 1, 1.1, correlation_time=0.2)
    instrument = Instrument(lowpass=("bessel", 3, 1), highpass=0.05, compression=1.5)
    whole = measure(motion, instrument, 50, 0.1)
    assert np.array_equal(measure(motion, Instrument(), 50, 0.1).recorded, whole.path)
    monkeypatch.setattr(stepping, "_BLOCK", 777)
    assert measure(motion, instrument, 50, 0.1).recorded == pytest.approx(whole.recorded)


def test_compression_comes_before_the_added_terms():
    x, path = measure(RESONATOR, Instrument(compression=0.2, drift=1), 50, 0.5)
    assert x == pytest.approx(0.2 * np.tanh(path / 0.2) + 0.5 * np.arange(50))


def published_spectrum(omega):
    """Eq. (32) of Berg-Sorensen and Flyvbjerg, two-sided."""
    f, radius, drag = abs(omega) / math.tau, 2e-6, 6 * math.pi * 9e-4 * 2e-6
    f_c, f_v = 2e-4 / drag / math.tau, 9e-4 / 997 / (math.pi * radius**2)
    f_m = drag / (math.tau * 4 / 3 * math.pi * radius**3 * (2000 + 997 / 2))
    root = np.sqrt(f / f_v)
    bottom = (f_c - f * root - f**2 / f_m) ** 2 + (f + f * root) ** 2
    return KT / drag / (2 * math.pi**2) * (1 + root) / bottom


def test_a_beads_spectrum_holds_the_thermal_energy():
    f = np.geomspace(1e-4, 1e10, 4000)
    assert BEAD.spectrum(f) / published_spectrum(math.tau * f) == pytest.approx(1)
    variance = 2 * integrate.simpson(f * BEAD.spectrum(f), x=np.log(f))
    assert variance * BEAD.stiffness / KT == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    "terms",
    [{"lag": 2e-5, "share": 0.4}, {"lowpass": ("bessel", 4, 5e3), "highpass": 3e2}],
    ids=["photodiode", "filters"],
)
def test_a_bead_is_aliased_behind_its_detector(terms):
    instrument, interval = Instrument(**terms), 5e-5
    x, path = measure(BEAD, instrument, 2 * SAMPLES, interval, seed=2)

    def through(factor):
        return lambda f: folded(lambda w: abs(factor(w)) ** 2 * published_spectrum(w), f, interval)

    assert_spectrum(path, interval, through(lambda w: 1))
    assert_spectrum(x, interval, through(lambda w: gain(instrument, w)))
    assert_spectrum(x - path, interval, through(lambda w: gain(instrument, w) - 1))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Instrument(sensor="jerk"), "sensor must be"),
        (lambda: Instrument(lowpass=("chebyshev", 4, 1)), "bessel or butterworth"),
        (lambda: Instrument(lowpass=("bessel", 2.5, 1)), "order"),
        (lambda: Instrument(lowpass=("bessel", 40, 1)), "at most 16"),
        (lambda: Instrument(lowpass=1), "kind, order, corner"),
        (lambda: Instrument(highpass=-1), "highpass"),
        (lambda: Bead(1, 1, 1, 1, 1000), "sphere, fluid"),
        (lambda: measure(TRAP, Instrument(sensor="velocity"), 10, 1), "no velocity"),
        (lambda: measure(BEAD, Instrument(sensor="velocity"), 10, 1), "not its velocity"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
