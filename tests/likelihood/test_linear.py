"""Both likelihoods of linear models, against covariances from transfer functions' residues."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal
from scipy.stats import multivariate_normal

from duffing.inference.likelihood.blocks.baseline import Flicker, Wander
from duffing.inference.likelihood.blocks.coloured_force import ColouredForce
from duffing.inference.likelihood.blocks.highpass import Highpass
from duffing.inference.likelihood.blocks.hydrodynamics import Hydrodynamics
from duffing.inference.likelihood.blocks.lag import Lag, PartialLag
from duffing.inference.likelihood.blocks.lowpass import Bessel, Butterworth, Lowpass
from duffing.inference.likelihood.blocks.mode import Mode
from duffing.inference.likelihood.blocks.oscillator import (
    Drive,
    Inertial,
    NonlinearDamping,
    Overdamped,
)
from duffing.inference.likelihood.blocks.passband import Passband
from duffing.inference.likelihood.blocks.sensor import Sensor
from duffing.inference.likelihood.blocks.shutter import Shutter
from duffing.inference.likelihood.filter import Filter
from duffing.inference.likelihood.model import Model
from duffing.inference.likelihood.periodogram import of_samples
from duffing.inference.likelihood.whittle import WHOLE, Whittle, spectra
from likelihood.scenes import observations

A, DAMPING, STIFFNESS, NOISE, CENTRE, FLOOR = 0.5, 0.6, 0.4, 0.01, 0.3, 0.002
RATES, OMEGA = (1.0, 0.125), 0.6 * np.pi

# A block, its values, and the zeros, poles and gain that it should have.
IN_SERIES = {
    "lag": (Lag(), {"time": 2.0}, ([], [-0.5], 0.5)),
    "photodiode": (PartialLag(), {"time": 0.8, "plateau": 0.09}, ([-1.25 / 0.3], [-1.25], 0.3)),
    "colour": (ColouredForce(), {"time": 0.4}, ([], [-2.5], 2.5)),
    "highpass": (Highpass(), {"frequency": 0.01}, ([0], [-0.02 * np.pi], 1)),
    "velocity": (Sensor({"derivative": 1}), {}, ([0], [], 1)),
    "acceleration": (Sensor({"derivative": 2}), {}, ([0, 0], [], 1)),
    "bessel": (
        Bessel({"order": 5, "corner": 0.3}),
        {},
        signal.bessel(5, OMEGA, analog=True, output="zpk", norm="mag"),
    ),
    "butterworth": (
        Butterworth({"order": 4, "corner": 0.2}),
        {},
        signal.butter(4, 0.4 * np.pi, analog=True, output="zpk"),
    ),
    "lowpass": (
        Lowpass(),
        {"frequency": 0.3, "quality_factor": 0.8},
        ([], np.roots([1, OMEGA / 0.8, OMEGA**2]), OMEGA**2),
    ),
}
BESIDE = {
    Wander(): {"diffusion": 0.01, "correlation_time": 30},
    Mode(): {"frequency": 0.3, "quality_factor": 6, "rms": 0.4},
    Flicker({"rates": RATES}): {"flicker": 0.1},
}
# Whether there is inertia, the exposure, and the blocks in series.
SETUPS = [
    (True, 0.0, "photodiode"),
    (False, 0.4, "photodiode lag"),
    (True, 1.0, "colour highpass lowpass"),
    (False, 0.0, "colour butterworth highpass"),
    (True, 0.0, "velocity"),
    (True, 0.4, "lag acceleration"),
    (True, 1.0, "acceleration"),
    (True, 0.0, "bessel acceleration photodiode"),
    (True, 0.4, "colour photodiode velocity bessel lag highpass"),
]


def built(inertial, exposure, names, degree=1, more=None):
    """The model and its theta. The samples' mean is `CENTRE`."""
    starts = {IN_SERIES[name][0]: IN_SERIES[name][1] for name in names.split()} | BESIDE
    starts |= {Shutter({"time": exposure}): {}} | (more or {})
    kind = Inertial if inertial else Overdamped
    model = Model(kind(degree), tuple(starts))
    plain = np.array([np.log(DAMPING) * inertial, np.log(A), NOISE, -STIFFNESS * CENTRE, STIFFNESS])
    theta = model.adopt(Model(kind(1)), plain, starts)
    if model.blind:
        theta[-1] = CENTRE
    return model, theta


def of_filtered_noise(zeros, poles, gain, lags, exposure=0.0):
    """The autocovariance. An exposure takes the second difference of its second integral."""
    poles = np.asarray(poles, complex)

    def over(s, poles):
        return gain * np.prod(s - np.asarray(zeros)) / np.prod(s - poles)

    weights = [over(p, np.delete(poles, k)) * over(-p, poles) for k, p in enumerate(poles)]
    if not exposure:
        return (np.exp(np.abs(lags)[..., None] * poles) @ weights).real

    def integral(t):
        turns = np.abs(t)[..., None] * poles
        white = gain**2 * np.abs(t) / 2 * (len(zeros) == len(poles))
        return ((np.exp(turns) - turns) / poles**2 @ weights).real + white

    second = integral(lags + exposure) - 2 * integral(lags) + integral(lags - exposure)
    return second / exposure**2


def exact_covariance(inertial, exposure, names, lags):
    own = np.roots([1, DAMPING, STIFFNESS]) if inertial else [-STIFFNESS]
    zeros, poles, gains = zip(([], own, A), *(IN_SERIES[n][2] for n in names.split()), strict=True)
    chain = np.concatenate(zeros), np.concatenate(poles), np.prod(gains)
    total = of_filtered_noise(*chain, lags, exposure)
    mode = of_filtered_noise([], np.roots([1, OMEGA / 6, OMEGA**2]), 1, np.append(lags, 0))
    total += 0.4**2 * mode[:-1].reshape(lags.shape) / mode[-1]
    total += 0.3 * np.exp(-np.abs(lags) / 30) + NOISE * (lags == 0)
    return total + sum(0.01 * np.log(8) * np.exp(-rate * np.abs(lags)) for rate in RATES)


def exact_spectrum(setup, frequencies):
    lags = np.arange(-600, 601.0)
    return np.cos(np.outer(frequencies, lags)) @ exact_covariance(*setup, lags)


def assert_exact(model, theta, times, covariance, tolerance=1e-5):
    """The filter's likelihood is that of all samples but the first, given the first."""
    y = CENTRE + np.linalg.cholesky(covariance) @ np.random.default_rng(1).normal(size=times.size)
    expected = multivariate_normal(np.full(y.size, CENTRE), covariance).logpdf(y)
    expected -= multivariate_normal(CENTRE, covariance[0, 0]).logpdf(y[0])
    found = Filter(observations(y, times)).evaluate(model, theta, least_substeps=40).log_likelihood
    assert found - (y.size - 1) / 2 * np.log(2 * np.pi) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("setup", SETUPS, ids=str)
@pytest.mark.parametrize("steps", [[1.0], [1, 1, 2, 3.5, 0.6]], ids=["even", "uneven"])
def test_all_blocks_together_give_the_exact_likelihood(setup, steps):
    times = np.cumsum(np.random.default_rng(0).choice(steps, 100).clip(setup[1]))
    assert_exact(*built(*setup), times, exact_covariance(*setup, times[:, None] - times))


@pytest.mark.parametrize(
    ("centre", "width", "kind", "corners"),
    [(0, 0.8, "lowpass", 0.8), (0.3, 0, "highpass", 0.3), (0.6, 0.5, "bandpass", [0.4, 0.9])],
)
def test_a_passband_is_scipys_digital_filter_in_both_likelihoods(centre, width, kind, corners):
    setup, band = SETUPS[1], Passband({"centre": centre, "width": width, "floor": FLOOR})
    model, theta = built(*setup, more={band: {}})
    digital = signal.butter(3, 2 * np.arctan(np.divide(corners, 2)) / np.pi, kind)
    frequencies = (np.arange(800) + 0.5) * np.pi / 800
    gains = np.abs(signal.freqz(*digital, frequencies)[1]) ** 2
    expected = exact_spectrum(setup, frequencies) * gains + FLOOR
    assert spectra(model, theta[:, None], frequencies)[0] == pytest.approx(expected, rel=2e-3)
    times = np.arange(100)
    covariances = np.cos(np.outer(times, frequencies)) @ expected / frequencies.size
    assert_exact(model, theta, 1.0 * times, covariances[np.abs(times[:, None] - times)])


@pytest.mark.parametrize("setup", SETUPS, ids=str)
def test_the_spectrum_is_the_transform_of_the_exact_covariance(setup):
    (model, theta), frequencies = built(*setup), np.linspace(0.01, np.pi, 60)
    found = spectra(model, theta[:, None], frequencies)[0]
    assert found == pytest.approx(exact_spectrum(setup, frequencies), rel=2e-3)


def test_two_lags_in_series_have_the_product_of_their_lorentzians():
    starts = {Lag(): {"time": 3.0}, Lag(): {"time": 7.0}}
    model, omega = Model(Overdamped(1), tuple(starts)), np.geomspace(1e-3, 1, 30)
    theta = model.adopt(Model(Overdamped(1)), np.array([0, np.log(A), 0, 0, 0.05]), starts)
    expected = A**2 / ((0.05**2 + omega**2) * (1 + (3 * omega) ** 2) * (1 + (7 * omega) ** 2))
    assert spectra(model, theta[:, None], omega)[0] == pytest.approx(expected, rel=1e-3)


def test_hydrodynamic_memory_follows_from_stokess_drag_on_a_swinging_sphere():
    """By the fluctuation-dissipation theorem, with radius, viscosity and interval all 1."""
    fluid, sphere, stiffness, omega = 30.0, 60.0, 0.4, np.geomspace(1e-3, 0.1, 30)
    depth = np.sqrt(2 / (fluid * omega))
    drag = 6 * np.pi * (1 + 1 / depth)
    mass = 4 * np.pi / 3 * (sphere + fluid / 2) + 3 * np.pi * fluid * depth
    expected = 2 * drag / np.abs(stiffness - mass * omega**2 + 1j * omega * drag) ** 2
    block = Hydrodynamics({"vortex_time": fluid, "inertial_time": (2 * sphere + fluid) / 9})
    theta = np.array([0, np.log(2 / (6 * np.pi)) / 2, 0, 0, stiffness / (6 * np.pi)])
    found = spectra(Model(Overdamped(1), (block,)), theta[:, None], omega)[0]
    assert found == pytest.approx(expected, rel=1e-3)


def assert_gradient(likelihood, model, theta):
    def at(point):
        return likelihood.evaluate(model, point, least_substeps=8)

    steps = 1e-6 * np.eye(model.size)
    slopes = [(at(theta + s).log_likelihood - at(theta - s).log_likelihood) / 2e-6 for s in steps]
    assert at(theta).score == pytest.approx(slopes, rel=2e-3, abs=2e-3)


@pytest.mark.parametrize("degree", [3, 7])
def test_the_filters_score_is_the_gradient_in_every_group_of_lanes(degree):
    rng = np.random.default_rng(2)
    data = observations(0.7 * rng.normal(size=60), np.arange(60.0))
    data = replace(data, drive=0.3 * rng.normal(size=(60, 6)))
    forces = {Drive(): {"gain": 0.2}, NonlinearDamping(): {"slope": 0.05, "eta": 0.1}}
    model, theta = built(True, 0.5, "colour photodiode", degree, forces)
    theta[model.force][2:] = 0.1 / 4.0 ** np.arange(degree - 1)
    assert model.size > 16
    assert_gradient(Filter(data), model, theta)


def test_whittles_score_is_the_gradient_and_his_information_is_the_filters():
    """Both are exact for a long record, and they share no code but the blocks' sections."""
    setup, size = (True, 1.0, "photodiode"), 100_000
    (model, theta), grid = built(*setup), np.linspace(0, np.pi, 1000)
    colours = np.interp(np.linspace(0, np.pi, size // 2 + 1), grid, exact_spectrum(setup, grid))
    y = np.fft.irfft(np.fft.rfft(np.random.default_rng(3).normal(size=size)) * colours**0.5)
    data = observations(y + CENTRE, np.arange(float(size)))
    whittle = Whittle.of(data, of_samples(replace(data, values=y)), WHOLE)
    assert_gradient(whittle, model, theta + 0.01)

    centred = np.where(np.arange(model.size) == 3, 0, theta)
    found = Filter(replace(data, values=y)).evaluate(model, centred).information
    # The taper costs the spectrum some of its information.
    expected = whittle.evaluate(model, centred).information / whittle.periodogram.independent
    scale = np.sqrt(np.outer(np.diag(found), np.diag(found)))
    # The slowest block has size / 60 independent stretches; three deviations of a variance.
    assert np.abs((found - expected) / scale).max() < 3 * np.sqrt(2 * 60 / size)
