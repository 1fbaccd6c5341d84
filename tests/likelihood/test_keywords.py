"""Each thing that can be stated, and the finding that asks for it, from simulation to verdict."""

import json
from dataclasses import replace

import numpy as np
import pytest

import duffing
from duffing import Fit, InputError
from duffing.inference.limit_cycle import limit_cycle
from duffing.simulation import Bead, Motion
from likelihood.scenes import (
    TRAP,
    WELLS,
    assert_not_wrong,
    assert_right,
    assert_same,
    assert_term,
    fitted,
    kinds,
    message,
    record,
    verdicts,
)

RESONATOR = Motion.odd(0.1, 1, 0.2, 0.4)
WATER = {"temperature": 295, "diameter": 2e-6, "viscosity": 1e-3, "density": (1050, 1000)}


@pytest.mark.parametrize("sensor", ["velocity", "acceleration"])
def test_a_sensor_is_suggested_and_then_gives_the_positions_parameters(sensor):
    x = record(RESONATOR, 10_000, 0.3, sensor=sensor, noise=0.01)
    unstated = duffing.fit(x, 0.3, degree=1)
    assert verdicts(unstated)["sensor"] == "doubtful"
    assert f"--sensor {sensor}" in message(unstated, "sensor")
    assert_right(duffing.fit(x, 0.3, sensor=sensor, search=False), RESONATOR)


@pytest.mark.parametrize("lowpass", [("bessel", 4, 1.0), ("butterworth", 3, 1.5)])
def test_a_stated_lowpass_is_undone(lowpass):
    fit = fitted(WELLS, 8_000, 0.2, {"lowpass": lowpass}, lowpass=lowpass, noise=0.01)
    assert_right(fit, WELLS)
    assert fit.instrument[0].values == pytest.approx({"order": lowpass[1], "corner": lowpass[2]})
    assert kinds(fit) == [lowpass[0]]


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.02])
def test_ac_coupling_is_found_and_a_double_well_survives_it(noise):
    fit = fitted(WELLS, 15_000, 0.2, highpass=0.005, noise=noise)
    assert_right(fit, WELLS)
    assert kinds(fit) == ["highpass"]
    assert_term(*fit.instrument, frequency=0.005)


def test_a_force_with_a_short_memory_is_told_from_a_lag():
    motion = replace(WELLS, correlation_time=0.2)
    fit = fitted(motion, 20_000, 0.2, noise=0.005)
    assert_right(fit, motion)
    assert kinds(fit) == ["coloured_force"]
    assert_term(*fit.instrument, time=0.2)


def test_hydrodynamic_memory_gives_a_traps_stiffness_and_scale():
    bead, dt = Bead(1e-4, 2e-6, 1e-3, 295, WATER["density"]), 1 / 50_000
    volts = record(bead, 100_000, dt) / 3e-7
    fit = duffing.fit(volts, dt, degree=1, exposure=0, **WATER)
    assert (fit.verdict, kinds(fit)) == ("ok", ["hydrodynamics"])
    for name, truth in {"stiffness": 1e-4, "scale": 3e-7}.items():
        assert abs(fit.derived[name] - truth) < 4 * fit.derived_errors[name] < 0.08 * truth


def test_nonlinear_damping_is_suggested_and_then_recovered():
    motion = replace(RESONATOR, eta=0.15)
    x = record(motion, 20_000, 0.3, noise=0.01) + 5
    unstated = duffing.fit(x, 0.3)
    assert verdicts(unstated)["nonlinear_damping"] == "doubtful"
    assert "--nonlinear-damping" in message(unstated, "nonlinear_damping")
    fit = duffing.fit(x, 0.3, nonlinear_damping=True)
    assert_right(fit, motion)
    assert "eta" in fit.estimates
    assert verdicts(fit)["not_in_equilibrium"] == "ok"


@pytest.mark.parametrize(
    ("mu", "amplitude", "period"),
    [(0.1, 2.000104, 6.287111), (1, 2.008620, 6.663287), (10, 2.014285, 19.078370)],
)
def test_the_limit_cycle_is_van_der_pols(mu, amplitude, period):
    """With lengths 3 times and rates 5 times those of x'' - mu (1 - x^2) x' + x = 0."""
    cycle = limit_cycle(np.array([0, 25.0]), -5 * mu, 5 * mu / 9)
    expected = {"cycle_amplitude": 3 * amplitude, "cycle_frequency": 5 / period}
    assert cycle == pytest.approx(expected, rel=1e-5)


def test_a_damped_oscillator_has_no_limit_cycle():
    assert limit_cycle(np.array([0, 1.0]), 0.1, 1.0) == {}


def test_a_self_driven_oscillator_reports_its_cycle():
    motion = Motion.odd(-1, 1, 0, 0.3, eta=1)
    fit = fitted(motion, 8_000, 0.15, {"nonlinear_damping": True, "degree": 1}, noise=0.01)
    assert_right(fit, motion)
    for name, truth in {"cycle_amplitude": 2.00862, "cycle_frequency": 1 / 6.66329}.items():
        assert abs(fit.derived[name] - truth) < 4 * fit.derived_errors[name] < 0.03 * truth
    assert Fit.from_dict(json.loads(json.dumps(fit.to_dict()))).derived == fit.derived


def test_a_ring_down_is_named_and_no_longer_record_is_advised():
    fit = fitted(Motion.odd(0.02, 1, 0, 0.002, released_at=1), 3_000, 0.3, noise=0.001)
    assert verdicts(fit) == {"ring_down": "rejected"}
    assert "longer" not in repr(fit)


@pytest.mark.parametrize("limit", [2, 4, 8])
def test_a_detector_that_compresses_is_named_and_gives_no_wrong_ok(limit):
    fit = fitted(WELLS, 30_000, 0.2, compression=limit)
    assert limit > 4 or "nonlinear_detector" in verdicts(fit)
    assert_not_wrong(fit, WELLS)


def test_the_parts_of_the_errors_add_up_and_a_dominant_one_names_its_flag():
    x = record(TRAP, 100_000, 0.4)
    fit, told = (duffing.fit(x, 0.4, degree=1, model=m) for m in ("auto", "overdamped"))
    shares = fit.details["error_shares"]
    assert list(shares) == ["sampling", "filter", "rivals", "flaws"]
    assert sum(part["A_over_a"] for part in shares.values()) == pytest.approx(1)
    assert "--model overdamped" in message(fit, "wide_errors")
    assert "wide_errors" not in verdicts(told)
    chance = fit.standard_errors["A_over_a"] * shares["sampling"]["A_over_a"] ** 0.5
    assert chance == pytest.approx(told.standard_errors["A_over_a"], rel=0.1)


def test_units_do_not_matter_with_a_sensor_a_filter_a_range_and_nonlinear_damping():
    lowpass, motion = ("bessel", 2, 0.8), replace(RESONATOR, eta=0.15)
    x = record(motion, 5_000, 0.3, sensor="velocity", lowpass=lowpass, noise=0.01)

    def in_units(length, time):
        told = {"lowpass": ("bessel", 2, 0.8 / time), "fit_range": (0, 1 / time), "search": False}
        told |= {"sensor": "velocity", "nonlinear_damping": True}
        return duffing.fit(x * length / time, 0.3 * time, **told)

    fit = in_units(1, 1)
    assert_right(fit, motion)
    assert_same(in_units(1e-9, 1e-6), fit, length=1e-9, time=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sensor": "force"}, "sensor must be one of"),
        ({"sensor": "acceleration", "model": "overdamped"}, "has no acceleration"),
        ({"lowpass": "bessel"}, r"must be \(kind, order, corner\)"),
        ({"lowpass": ("elliptic", 4, 1)}, "kind of lowpass must be one of"),
        ({"lowpass": ("bessel", 2.5, 1)}, "order of lowpass must be a whole number"),
        ({"lowpass": ("bessel", 13, 1)}, "at most 12"),
        ({"lowpass": ("bessel", 4, 0)}, "corner of lowpass must be"),
        ({"fit_range": 2}, "fit_range must be two frequencies"),
        ({"fit_range": (2, 1)}, "fit_range must rise"),
        ({"fit_range": (6, 7)}, "above half the sampling rate, 5"),
        ({"fit_range": (3, 4), "stride": 2}, "above half the sampling rate, 2.5"),
        ({"fit_range": (1, 1.1)}, "holds only 10 of the record's frequencies"),
        ({"fit_range": (1, 2), "band": (3, 4)}, "band lies outside fit_range"),
        ({"nonlinear_damping": "yes"}, "nonlinear_damping must be one of"),
        ({"nonlinear_damping": True, "model": "overdamped"}, "needs inertia"),
        ({"density": 1050}, "density must be two numbers"),
        ({"density": (1050, 1000)}, "also needs the sphere's diameter"),
        (WATER | {"density": (1.05, 1.0)}, "density is in kg/m"),
        (WATER, "add degree 1"),
        (WATER | {"degree": 1, "model": "inertial"}, "its own inertia"),
        (WATER | {"degree": 1, "sensor": "velocity"}, "cannot be combined"),
        ({"method": "volterra", "fit_range": (1, 2)}, "need the likelihood method"),
        ({"method": "volterra", "nonlinear_damping": True}, "need the likelihood method"),
    ],
)
def test_a_bad_statement_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        duffing.fit(np.arange(1000.0), dt=0.1, **options)
