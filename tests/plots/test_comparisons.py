"""The sheet compares like with like, and is drawn whatever the fit holds."""

import math
from dataclasses import replace

import numpy as np
import pytest

import duffing
from duffing import Finding, Fit, Term
from duffing.inference.surrogate import density, surrogate
from duffing.plots import summaries
from duffing.plots.signals import Signals
from duffing.series import Series

DT = 0.1
# A resonance at one cycle in a unit of time, with a quality factor of 20 and a variance of 1.
HARMONIC = {"a": math.tau / 20, "b": math.tau**2, "A": math.sqrt(math.tau**3 / 10), "offset": 0.0}


def true_fit(x, estimates=HARMONIC, drive=None, **more):
    errors = dict.fromkeys(estimates, 0.01)
    series = Series((x,), DT, drive=None if drive is None else (drive,))
    derived = {"well": 0.0, "frequency": 1.0, "quality_factor": 20.0}
    more = {"details": {"range": [-3, 3]}, "derived": derived, "series": series} | more
    return Fit("likelihood", "inertial", estimates, errors, x.size, DT, **more)


def panels(fit):
    return {axes.get_title().partition(",")[0]: axes for axes in fit.plot().axes[1:]}


def note(axes):
    return " ".join(axes.texts[0].get_text().split())


@pytest.fixture(scope="module")
def x():
    oscillator = duffing.Oscillator(HARMONIC["a"], HARMONIC["b"], 0, HARMONIC["A"])
    return duffing.simulate(oscillator, 1000, DT, seed=1)[0]


def test_a_range_keeps_one_of_two_tones():
    t = np.arange(4000.0)
    kept, dropped = np.sin(0.7 * t), 30 * np.sin(0.3 * t) + 5
    (passed,) = summaries.within((kept + dropped)[None], 1.0, 0.08, 0.2)
    known = np.isfinite(passed)
    assert known.mean() == 0.9
    np.testing.assert_allclose(passed[known], kept[known], atol=0.01)


def test_what_lies_outside_the_range_is_not_compared(x):
    disturbed = x + 4 * np.sin(math.tau * 0.31 * DT * np.arange(x.size))
    fit = true_fit(disturbed, details={"fit_range": [0.7, 1.4]})
    data, model = (correlation[:50] for correlation in Signals(fit, fit.series).correlations)
    # The record has 160 decay times, which leave a scatter of 0.06. The tone would add 0.9.
    np.testing.assert_allclose(data, model, atol=0.2)
    drawn = panels(fit)
    frequencies = drawn["Power spectrum"].lines[1].get_xdata()
    assert 0.7 <= frequencies.min() < 0.8 < 1.3 < frequencies.max() <= 1.4
    assert "outside the fit range" in note(drawn["Potential over noise level"])
    assert drawn["Fit range"].get_xlim() == pytest.approx((0.595, 1.505))


@pytest.mark.slow
def test_the_free_run_of_a_tone_is_its_closed_form():
    t, omega = DT * np.arange(3000), 4.0
    response = 2 / (HARMONIC["b"] - omega**2 + 1j * HARMONIC["a"] * omega)
    x = (response * np.exp(1j * omega * t)).real
    drawn = panels(true_fit(x, HARMONIC | {"gain": 2.0, "A": 1e-3}, np.cos(omega * t)))
    data, run = (line.get_ydata() for line in drawn["Close-up"].lines)
    np.testing.assert_allclose(run, data, atol=0.01 * abs(response))
    assert "no equilibrium" in note(drawn["Potential over noise level"])


def test_a_force_that_turns_over_beyond_the_data_keeps_its_surrogate(x):
    softening = {"a": 1.0, "b": 1.0, "c": 0.0, "c5": -0.01, "A": math.sqrt(2), "offset": 0.0}
    (path,) = surrogate(true_fit(x, softening, details={"range": [-2.5, 2.5]}), 200_000).pieces
    assert path.std() < 1.5


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{"a": -1.0}, {"b": -1.0}, {"A": 0.0}, {"A": 1e200}, {"b": math.nan}, {"a": 1e-300}]
)
def test_absurd_estimates_still_get_a_sheet(x, changes):
    assert panels(true_fit(x, HARMONIC | changes))["Trace"].lines


def test_many_terms_and_findings_leave_the_page_to_the_panels(x):
    terms = [Term("line", {"frequency": k / 11, "amplitude": 0.01}, {}) for k in range(1, 40)]
    terms.append(Term("echo", {"frequency": 2.0}, {}))
    findings = [Finding(f"flaw_{k}", "Something is wrong here. " * 30) for k in range(9)]
    figure = replace(true_fit(x[:1000]), instrument=terms, findings=findings).plot()
    assert len(figure.axes[0].texts) <= 9
    assert {"line", "echo"} < {text.get_text() for text in figure.legends[0].texts}


def test_a_surrogate_has_the_part_of_a_baseline_that_no_estimate_shows(x):
    flat, flicker = Series((np.zeros(x.size),), DT), [Term("baseline", {"flicker": 0.01}, {})]
    fit = true_fit(x, baseline=flat)
    with_it, without = (surrogate(replace(fit, instrument=t), 1 << 16) for t in (flicker, []))
    added = with_it.pieces[0] - without.pieces[0]
    f, power = summaries.welch(added.reshape(16, -1), DT)
    # The mean of 1,500 independent values scatters by 3 %, and the model is 1/f within 5 %.
    assert np.mean((f * power)[(f > 0.1) & (f < 0.55)]) == pytest.approx(0.01**2, rel=0.15)


def test_one_well_beside_a_strong_line_has_two_peaks(x):
    hum = [Term("line", {"frequency": 0.31, "amplitude": 5.0}, {})]
    middle, side = density(true_fit(x, instrument=hum), [0.0, 4.0])
    # The arcsine density is 1 / (5 pi) in the middle, and the well's blur adds 2 %.
    assert side > 1.5 * middle == pytest.approx(1.5 * 1.02 / (5 * math.pi), rel=0.05)
