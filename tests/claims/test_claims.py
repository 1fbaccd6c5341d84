import csv
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from duffing import Oscillator, simulate
from duffing.inference.volterra.correlation import local_correlation
from duffing.inference.volterra.curve import fit_correlation
from duffing.inference.volterra.density import estimate_density
from duffing.inference.volterra.stages import Correlation
from duffing.studies.paper.claims import integrator, sweep
from duffing.studies.paper.claims.criteria import Claim, claims
from duffing.studies.paper.claims.readings import claims_by_reading, context
from duffing.studies.paper.claims.series import (
    convergence_cases,
    divergence_cases,
    measure_truncation,
)
from duffing.studies.paper.claims.sweep import (
    Row,
    measure_densities,
    measure_sweep,
    measure_weak_noise,
)
from duffing.studies.paper.claims.verdicts import claims_table, tally
from duffing.theory import chi1, chi2
from duffing.theory.density import quadrature

PAPER = Oscillator(1, -2, 1, 1.1)
CASE = "A = 1.1"


@pytest.fixture(scope="module")
def density():
    return estimate_density(simulate(PAPER, 4000, 0.5, 0.02, trajectories=16, seed=0))


def made_up(chi, density, truth=PAPER):
    local = Correlation(0.1, "stay_mean", chi(np.arange(125) * 0.1), np.full(125, 1e6))
    return Row(truth, local, fit_correlation(local, density))


def measured(chi, density):
    """The figures of each claim for a made-up local function."""
    row = made_up(chi, density)
    # Searches that go astray take a second, and none of these tests is about them.
    with mock.patch.object(sweep, "_starts_astray", return_value=[]):
        return measure_sweep([row], row) | {"weak_noise": measure_weak_noise(row.local, PAPER)}


@pytest.mark.parametrize(
    ("cases", "verdict", "words"),
    [
        ({"p": 0.5, "q": 1.0}, "holds", "0.5 to 1; 2 of 2 pass."),
        ({"p": 0.5, "q": 1.5}, "holds in part", "Not passed: q."),
        ({"p": -1.0, "q": np.nan}, "fails", "0 of 2 pass."),
        ({"p": 0.5, "q": "one well"}, "holds", "Not measured: q. For q, one well."),
        ({"p": "one well"}, "not measurable", "one well"),
    ],
)
def test_the_verdict_follows_from_the_cases(cases, verdict, words):
    table = claims_table({"x": Claim("It is so.", "Size", 0, 1)}, {"x": cases})
    (row,) = csv.DictReader(table.csv().splitlines())
    assert (row["verdict"], row["criterion"]) == (verdict, "Size: 0 to 1")
    assert words in row["measured"]


def test_data_that_are_the_linear_theory_score_perfectly(density):
    found = measured(lambda t: chi1(PAPER, t) + 1e-12 * t, density)
    for name in ("short_lags", "extrapolation", "weak_noise"):
        assert found[name][CASE] == pytest.approx(0, abs=1e-6)
    assert found["undulations"][CASE] == pytest.approx(1, abs=0.003)
    assert found["short_frequency"][CASE] == pytest.approx(1)
    assert found["first_zero"][CASE] == pytest.approx(
        (np.pi - np.arctan(np.sqrt(15))) / np.sqrt(3.75), abs=0.003
    )
    assert found["second_order"][CASE] > 1e4


def test_data_from_another_oscillator_fail(density):
    found = measured(lambda t: chi1(Oscillator(1, -4, 1, 1), t) - 0.002 * t, density)
    assert found["undulations"][CASE] == pytest.approx(np.sqrt(7.75 / 3.75), abs=0.005)
    criteria = claims(sampling_error=0)
    for name in ("short_lags", "short_frequency", "weak_noise"):
        assert found[name][CASE] > criteria[name].high


def test_data_that_are_the_second_order_theory_favour_it(density):
    assert measured(lambda t: chi2(PAPER, t), density)["second_order"][CASE] == 0


@pytest.mark.parametrize(
    ("missed", "verdict"),
    [([(1, 1), (2, 0)], "holds"), ([(0, 0), (1, 1)], "fails"), ([], "not measurable")],
)
def test_only_a_miss_of_the_papers_own_start_refutes_it(density, monkeypatch, missed, verdict):
    monkeypatch.setattr(sweep, "_starts_astray", lambda *_: missed)
    cases = measure_sweep([], made_up(lambda t: chi1(PAPER, t), density))["start"]
    assert tally(claims(0)["start"], cases)[2] == verdict


def test_each_reading_is_judged_on_its_own_function(density, monkeypatch):
    monkeypatch.setattr(sweep, "_starts_astray", lambda *_: [(1, 1)])

    def rows(offset):
        def chi(t):
            return (1 - offset) * chi1(PAPER, t) + offset

        return {A: made_up(chi, density, replace(PAPER, A=A)) for A in (0.9, 1.1)}

    readings = {"exact": rows(1e-15), "sunk": rows(-0.1)}
    found = {(r[0], r[1]): r[2:] for r in claims_by_reading(readings, [0.9], shown=1.1).rows}
    assert found["exact", "short_lags"] == [1, 1, "holds", pytest.approx(0), True]
    gap = 0.1 * (1 - chi1(PAPER, 1.0))
    assert found["sunk", "short_lags"] == [1, 0, "fails", pytest.approx(gap), False]
    # What is left of chi_1 at those lags averages less than 0.01.
    plateaus = [row[1] for row in context(readings, 1.1).rows]
    assert plateaus == pytest.approx([0, -0.1], abs=0.01)


def test_the_density_claims_notice_a_wrong_amplitude(density):
    found = measure_densities({PAPER: density, replace(PAPER, A=1.2): density})
    for cases in found.values():
        assert cases[CASE] < 0.01 and cases["A = 1.2"] > 0.015


@pytest.mark.parametrize(
    "truth", [Oscillator(1, 2, 0, 1), Oscillator(1, 0, 1, 1), Oscillator(1, -2, 1, 2)]
)
def test_claims_on_the_method_are_not_measurable_where_it_does_not_apply(truth):
    x = simulate(truth, 2000, 0.1, seed=0)
    density = estimate_density(x)
    local = local_correlation(x, 0.1, density)
    row = Row(truth, local, fit_correlation(local, density))
    values = [value for cases in measure_sweep([row], row).values() for value in cases.values()]
    assert values and all(isinstance(value, str) for value in values)


@pytest.mark.parametrize(
    ("oscillator", "slopes"),
    [
        (PAPER, [2, 3, 4]),
        (Oscillator(2e7, -2e12, 1e30, 1), [2, 3, 4]),
        (Oscillator(1, 2, 1, 1), [3, 3, 5]),
    ],
)
def test_measured_truncation_slopes(oscillator, slopes):
    cases = convergence_cases(measure_truncation(oscillator, seed=0))
    assert list(cases.values()) == pytest.approx(np.subtract(slopes, [1, 2, 3]), abs=0.1)


def test_growth_about_the_origin_is_that_of_the_unstable_mode():
    exact = (np.exp(10) / 3 - 1 / 2) / (np.exp(5) / 3 - 1 / 2)
    assert divergence_cases(PAPER)["gamma_1"] == pytest.approx(exact, rel=1e-5)
    assert divergence_cases(Oscillator(1, 2, 1, 1)) == {"b = 2": "the origin is no barrier"}


def test_the_order_tells_the_splitting_from_eulers_method(monkeypatch):
    def euler(o, x, v, normal, dt):
        return x + v * dt, v - (o.a * v + o.b * x + o.c * x**3) * dt + o.A * np.sqrt(dt) * normal

    assert [*integrator.order_cases(PAPER).values()] == pytest.approx([2], abs=0.02)
    monkeypatch.setattr(integrator, "splitting_step", euler)
    assert [*integrator.order_cases(PAPER).values()] == pytest.approx([1], abs=0.02)


def test_the_measured_scheme_has_the_simulators_error():
    dt, rng = 0.25, np.random.default_rng(0)
    nodes, weights = quadrature(PAPER)
    x, v, squares = rng.choice(nodes, 5000, p=weights), np.zeros(5000), []
    for _ in range(500):
        x, v = integrator.splitting_step(PAPER, x, v, rng.standard_normal(x.size), dt)
        squares.append(np.mean(v**2) / PAPER.noise_level)
    _, simulated = simulate(PAPER, 32_000, 1, dt, trajectories=16, seed=0, velocities=True)
    # Each mean spans 5e5 / a, so their difference has a standard error of 0.003.
    assert np.mean(simulated**2) / PAPER.noise_level == pytest.approx(
        np.mean(squares[100:]), abs=0.012
    )
    assert np.mean(squares[100:]) > 1.025


def test_the_workflow_gives_every_claim_a_verdict(original):
    with (original.path / "results/tables/claims.csv").open() as file:
        verdicts = {row["claim"]: row["verdict"] for row in csv.DictReader(file)}
    assert list(verdicts) == list(claims(0))
    assert set(verdicts.values()) <= {"holds", "holds in part", "fails"}
    assert verdicts["start"] == "holds"
    assert verdicts["density"] == verdicts["convergence"] == verdicts["integrator"] == "holds"


@pytest.mark.slow
def test_the_supplement_shows_agreement_with_the_exact_solution(project):
    project.snakemake("supplement")
    table = np.genfromtxt(project.path / "results/figures/figS2.csv", delimiter=",", names=True)
    assert set(zip(table["b"], table["A"], strict=True)) == {(-2, 0.8), (-2, 1.1), (2, 1.1)}
    assert (np.abs(table["simulated"] - table["exact"]) <= 4 * table["error"]).all()
