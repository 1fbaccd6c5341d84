"""The measured recordings of docs/recordings.md, which are not part of the project."""

import numpy as np
import pytest

import duffing
from duffing.plots.sheet import diagnostic_sheet
from duffing.recordings import read
from recordings.lab import REAL

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not REAL.is_dir(), reason="../shared/recordings is absent"),
]

SILVERBOX = {"column": "V2", "rate": 610.3515625}


def codes(fit):
    return {finding.code for finding in fit.findings}


def test_the_silverbox_agrees_with_the_fit_that_knows_the_drive():
    fit = duffing.fit(read(REAL / "SNLS80mV.csv", start=40_700, stop=127_300, **SILVERBOX).series)
    assert fit.estimates["b"] == pytest.approx(1.843e5, rel=0.02)
    for name, reference in {"a": 41.9, "c": 7.33e5, "A": 213}.items():
        assert abs(fit.estimates[name] - reference) < 2 * fit.standard_errors[name] < reference / 3
    assert fit.verdict != "rejected"
    assert "band_limited" in codes(fit)


def test_the_whole_silverbox_is_not_stationary():
    text, matlab = (read(REAL / f"SNLS80mV.{end}", **SILVERBOX).series for end in ("csv", "mat"))
    np.testing.assert_allclose(text.pieces, matlab.pieces, rtol=1e-4)
    assert "not_stationary" in codes(duffing.fit(text))


def test_the_cells_have_inertia_but_are_no_duffing_oscillator():
    recording = read(REAL / "trajectories_x_pattern5.txt", dt=0.25)
    assert (len(recording.series.pieces), recording.series.samples) == (149, 35_103)
    fit = duffing.fit(recording.series)
    assert (fit.model, fit.verdict) == ("inertial", "rejected")
    assert {"state_dependent_friction", "state_dependent_noise"} <= codes(fit)
    assert "149 pieces" in diagnostic_sheet(fit, recording).axes[1].get_title()


@pytest.mark.parametrize("log", [True, False])
def test_the_ice_core_runs_backwards_and_has_no_inertia(log):
    recording = read(REAL / "NGRIP_10yr.csv", column="Ca", log=log)
    (calcium,) = recording.series.pieces
    assert recording.series.dt == 10
    assert calcium[0] == (np.log(241.2806) if log else 241.2806)
    fit = duffing.fit(recording.series)
    assert fit.model == "overdamped"
    assert fit.verdict != "ok"


def test_the_micellar_bead_has_drift_and_lines():
    fit = duffing.fit(read(REAL / "CPyCl4mM.txt"), model="overdamped", degree=1)
    lines = [term.values["frequency"] for term in fit.instrument if term.kind == "line"]
    assert all(min(abs(line - known) for line in lines) < 0.2 for known in (15, 25))
    assert fit.verdict == "ok"
    assert 6.5 < fit.estimates["b_over_a"] < 8.5
    # Drift gains too little to be fitted, but enough to count in the error as a near tie.
    error, shares = fit.standard_errors["b_over_a"], fit.details["error_shares"]
    assert error * shares["sampling"]["b_over_a"] ** 0.5 < 0.06 * fit.estimates["b_over_a"]
    assert error < 0.12 * fit.estimates["b_over_a"]


def test_the_colloid_in_one_well_has_its_authors_stiffness():
    recording = read(REAL / "Data_Example1b.mat", dt=0.01)
    fit = duffing.fit(recording, exposure=0.01, degree=1, temperature=295, scale=1e-6)
    assert fit.verdict == "ok"
    assert abs(fit.derived["stiffness"] - 1.1e-9) < 2 * fit.derived_errors["stiffness"]


def test_the_colloid_in_two_wells_has_its_authors_barrier():
    recording = read(REAL / "Data_Example2b.mat", column="x#2", dt=0.01)
    fit = duffing.fit(recording, exposure=0.01, degree=9, model="overdamped")
    assert fit.derived["barrier_over_noise"] == pytest.approx(1.61, rel=0.2)
    assert fit.derived_errors["barrier_over_noise"] < 0.15 * fit.derived["barrier_over_noise"]


def test_the_levitated_particle_is_told_from_its_tone():
    recording = read(REAL / "levitated_45kHz.tt", column="1", rate=625e3)
    fit = duffing.fit(recording, degree=1, band=(35e3, 55e3))
    lines = [term.values["frequency"] for term in fit.instrument if term.kind == "line"]
    assert fit.derived["frequency"] == pytest.approx(44.86e3, rel=0.005)
    assert min(abs(line - 45.3e3) for line in lines) < 50
    assert fit.verdict != "rejected"


@pytest.mark.parametrize("told", ["band", "fit_range"])
def test_one_mode_of_the_bridge_has_its_frequency(told):
    recording = read(REAL / "hardanger.txt", column="z1")
    fit = duffing.fit(recording, degree=1, sensor="acceleration", **{told: (0.11, 0.175)})
    assert fit.derived["frequency"] == pytest.approx(0.1436, rel=0.005)
    assert fit.verdict != "rejected"


@pytest.mark.parametrize(
    ("name", "reading", "exposure", "reference"),
    [
        ("trap_38mW.txt", {"rate": 1500}, 0, 136),
        ("magnetic_009.txt", {"column": "4", "time_column": "none", "rate": 400}, 0.0025, 77.5),
        ("PNP.txt", {}, 1 / 150, 6.7),
        ("photodiode_50kHz.mat", {"column": "x", "rate": 50_000}, None, 3929),
    ],
)
def test_a_bead_has_the_rate_of_a_spectral_fit(name, reading, exposure, reference):
    fit = duffing.fit(read(REAL / name, **reading), degree=1, model="overdamped", exposure=exposure)
    rate, error = fit.estimates["b_over_a"], fit.standard_errors["b_over_a"]
    assert fit.verdict == "ok"
    assert abs(rate - reference) < 2 * error < 0.24 * rate


def test_the_bead_behind_a_photodiode_gets_no_mass_that_is_ok():
    fit = duffing.fit(read(REAL / "photodiode_50kHz.mat", column="x", rate=50_000))
    assert fit.model == "overdamped" or fit.verdict != "ok"


def test_the_driven_silverbox_predicts_what_it_has_not_seen():
    series = read(REAL / "SNLS80mV.csv", drive="V1", **SILVERBOX).series
    (x,), (u,), training = series.pieces, series.drive, slice(40_650, 105_712)
    fit = duffing.fit(x[training], series.dt, drive=u[training], search=False)
    for name, reference in {"a": 41.9, "b": 1.843e5, "c": 7.33e5}.items():
        assert fit.estimates[name] == pytest.approx(reference, rel=0.02)
    left = fit.predict(u) - x
    assert np.sqrt(np.mean(left[105_762:127_400] ** 2)) < 0.35e-3
    assert np.sqrt(np.mean(left[150:40_575] ** 2)) < 0.45e-3


def test_the_shaken_beam_has_two_wells():
    recording = read(sorted(REAL.glob("beam/*.mat")), column="X3#2", drive="X1#2", rate=2048)
    # Without a range the climb does not settle, and where it ends depends on rounding.
    fit = duffing.fit(recording, degree=5, tilt=True, sensor="velocity", fit_range=(0, 60))
    assert fit.derived["well_right"] - fit.derived["well_left"] == pytest.approx(0.40, rel=0.1)


def test_the_faults_of_two_videos_are_seen():
    held, stepped = (
        duffing.fit(read(REAL / name, column="2", rate=40)) for name in ("H_01.csv", "G_00.csv")
    )
    assert (held.verdict != "ok", "held_samples" in codes(held)) == (True, True)
    assert "well_left" not in stepped.derived
