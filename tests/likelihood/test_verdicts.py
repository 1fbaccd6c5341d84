"""Series that the model does not describe must be called out, and for the right reason."""

import re
from pathlib import Path

import numpy as np
import pytest

import duffing
from duffing.inference.diagnostics.misfit import Misfit, variation
from duffing.studies.validation.impostors.catalogue import BASE, NEARLY_RIGHT, WRONG, Source

ROOT = Path(__file__).resolve().parents[2]


def source(duration=1500):
    return Source(duration, 0.1, np.random.default_rng(0))


def findings(fit):
    return {finding.code: finding.verdict for finding in fit.findings}


@pytest.mark.parametrize(
    ("kind", "codes"),
    [
        ("van_der_pol", "state_dependent_friction"),
        ("state_dependent_noise", "state_dependent_noise"),
        ("three_wells", "force_misfit density_misfit"),
        ("white_noise", "no_dynamics"),
        ("constant", "constant"),
        ("sine", "too_short"),
    ],
)
def test_an_impostor_is_not_ok(kind, codes):
    fit = duffing.fit(WRONG[kind](source()), dt=0.1)
    assert all(findings(fit).get(code, "ok") != "ok" for code in codes.split()), fit


@pytest.mark.parametrize(
    ("kind", "code"), [("kicks", "non_normal"), ("band_limited_detector", "band_limited")]
)
def test_errors_still_cover_a_model_that_is_slightly_off(kind, code):
    fit = duffing.fit(NEARLY_RIGHT[kind](source(4000)), dt=0.1, search=False)
    assert (fit.verdict, findings(fit)[code]) == ("ok", "ok")
    assert ("fit_range" in fit.details) == (code == "band_limited")
    for name in "abcA":
        assert abs(fit.estimates[name] - getattr(BASE, name)) < 4 * fit.standard_errors[name]


@pytest.mark.slow
def test_a_slowly_coloured_force_is_found_or_is_not_ok():
    fit = duffing.fit(WRONG["coloured_force"](source()), dt=0.1)
    assert fit.verdict != "ok" or "coloured_force" in [term.kind for term in fit.instrument]


def test_a_misfit_within_the_range_shows_in_the_residuals():
    x = source().motion()
    x[25:] += 0.3 * x[:-25].copy()  # An echo.
    fit = duffing.fit(x, dt=0.1, fit_range=(0, 5), search=False)
    assert findings(fit)["correlated_residuals"] != "ok"


def test_a_logger_code_is_left_out_and_reported():
    x = source().motion()
    fit = duffing.fit(np.where(np.arange(x.size) % 1000 == 7, -9999, x), dt=0.1)
    x[7::1000] = np.nan
    assert fit.estimates == duffing.fit(x, dt=0.1).estimates
    assert findings(fit) == {"spikes": "doubtful"}
    assert "15 in all, the first being -9999" in fit.findings[0].message


def test_a_seldom_seen_well_is_no_spike():
    x = np.abs(duffing.simulate(duffing.Oscillator(1, -2, 1, 0.3), 30, 0.25, trajectories=100))
    x[0] *= -1
    fit = duffing.fit(x, dt=0.25)
    assert fit.findings == []
    assert abs(fit.estimates["c"] - 1) < 4 * fit.standard_errors["c"] < 0.1


def test_glitches_within_the_range_are_outliers():
    x = source().motion()
    x[500::3000] *= -1
    assert findings(duffing.fit(x, dt=0.1))["outliers"] == "rejected"


def test_too_coarse_or_too_short_a_record_is_not_ok():
    x = duffing.simulate(BASE, 6000, 0.1, seed=1)[0]
    assert "aliasing" in findings(duffing.fit(x[::18], dt=1.8))
    assert "too_short" in findings(duffing.fit(x[:100], dt=0.1))


def test_any_short_series_ends_in_a_verdict():
    rng = np.random.default_rng(8)
    t = np.arange(300.0)
    for x in (t, np.exp(t / 20), t > 150, (-1) ** t, rng.standard_cauchy(300).cumsum(), t % 7):
        assert duffing.fit(x, dt=1).verdict != "ok"


def test_a_misfit_needs_both_size_and_significance():
    def verdicts(size, p_value):
        return [flaw.finding.verdict for flaw in Misfit(size, p_value).judged("", "", (1, 2, 3))]

    assert verdicts(9, 0.1) == verdicts(0.5, 1e-30) == []
    assert [verdicts(size, 1e-9) for size in (1.5, 2.5, 9)] == [["ok"], ["doubtful"], ["rejected"]]


def test_variation_measures_a_known_shift():
    groups = np.arange(40_000) % 4
    scores = np.random.default_rng(9).normal(0.2 * (-1) ** groups)
    assert variation(scores, groups, 40_000).size == pytest.approx(0.2, abs=4 / 40_000**0.5)


def test_each_finding_is_explained():
    inference = ROOT / "workflow/duffing/inference"
    sources = [path for path in inference.rglob("*.py") if path.parent.name != "volterra"]
    pattern = r'(?:Finding|judged)\(\s*"(\w+)"'
    used = {code for path in sources for code in re.findall(pattern, path.read_text())}
    explained = re.findall(r"^\| `(\w+)`", (ROOT / "docs/findings.md").read_text(), re.M)
    assert used == set(explained)
