"""How a fit shows itself: as text, as HTML and as the diagnostic sheet."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import duffing
from duffing.plots import summaries
from duffing.series import Series


@pytest.fixture(scope="module")
def x():
    return duffing.simulate(duffing.Oscillator(1, -2, 1, 1.1), 1000, 0.1, seed=3)[0]


@pytest.fixture(scope="module")
def fit(x):
    return duffing.fit(x, dt=0.1)


def test_lists_and_pandas_give_the_fit_of_the_array(x, fit):
    dates = pd.date_range("2024-01-01", periods=x.size, freq="100ms")
    for other in (
        duffing.fit(x.tolist(), dt=0.1),
        duffing.fit(pd.Series(x, dtype="Float64"), dt=0.1),
        duffing.fit(pd.Series(x, dates)),
        duffing.fit(pd.DataFrame({"x": x}, 0.1 * np.arange(x.size))),
    ):
        assert other.estimates == pytest.approx(fit.estimates, rel=1e-4, abs=1e-6)


def test_text_and_html_show_the_same_and_keep_markup_as_text(fit):
    shown = replace(
        fit,
        estimates={"a": 1.23456, "b": -183_210.0, "c": np.nan},
        standard_errors={"a": 0.0123, "b": 1500.0, "c": np.nan},
        findings=[duffing.Finding("odd", "Is b < 0 & <i>c</i>?")],
    )
    page = " ".join(ElementTree.fromstring(shown._repr_html_()).itertext())
    for words in ("1.235 ± 0.012", "(-1.832 ± 0.015)e5", "undetermined", "doubtful", "<i>c</i>"):
        assert words in str(shown)
        assert words in page


def autoregression(size):
    return lfilter([1], [1, -0.8], np.random.default_rng(1).normal(size=size))


def test_the_autocorrelation_is_unbiased_by_gaps():
    x = autoregression(100_000)
    x[np.random.default_rng(2).random(x.size) < 0.3] = np.nan
    found = summaries.autocorrelation(summaries.segments(Series(tuple(x.reshape(200, -1)), 0.5)))
    # Bartlett's formula gives a standard error of 0.007 at most, or 0.01 with these gaps.
    np.testing.assert_allclose(found[:20], 0.8 ** np.arange(20), atol=0.04)


def test_the_spectrum_matches_its_closed_form():
    rows = summaries.segments(Series((autoregression(200_000),), 0.5))
    f, power, _ = summaries.banded(*summaries.welch(rows, 0.5), 0, 1, 150)
    exact = 2 * 0.5 / np.abs(1 - 0.8 * np.exp(-2j * np.pi * f * 0.5)) ** 2
    # Above 0.1 a band averages over 300 independent values or more: 6 % of scatter.
    np.testing.assert_allclose(power[f > 0.1], exact[f > 0.1], rtol=0.24)


def test_the_trace_keeps_every_spike():
    x = np.zeros(50_000)
    x[[123, 40_000]] = 7, -9
    t, low, high = summaries.envelope(Series((x[:30_000], x[30_000:]), 2.0), bins=100)
    assert (np.nanmax(high), np.nanmin(low)) == (7, -9)
    assert t[np.nanargmin(low)] == pytest.approx(80_000, abs=1000)


def uneven(x):
    kept = np.flatnonzero(np.random.default_rng(0).random(x.size) < 0.7)
    return duffing.fit(x[kept], times=0.1 * kept)


def short_pieces_with_gaps(x):
    return duffing.fit(np.where(np.arange(x.size) % 17, x, np.nan).reshape(200, -1), dt=0.1)


@pytest.mark.parametrize(
    ("make", "model", "residuals"),
    [
        (uneven, True, True),
        (short_pieces_with_gaps, True, True),
        (lambda x: duffing.fit(x[::10], dt=1, model="overdamped"), True, True),
        (lambda x: duffing.fit(x, dt=0.1, method="volterra"), True, False),
        (lambda x: duffing.fit(np.ones(300), dt=0.1), False, False),
    ],
    ids=["uneven", "short pieces", "overdamped", "volterra", "constant"],
)
def test_the_sheet_shows_what_the_fit_has(x, make, model, residuals):
    result = make(x)
    text, *rest = result.plot().axes
    by_title = {axes.get_title(): axes for axes in rest}
    assert f"Verdict: {result.verdict}" in [line.get_text() for line in text.texts]
    assert len(by_title["Density"].lines) == model
    assert len(by_title["Power spectrum"].lines) == 2 * model
    assert bool(by_title["Density of residuals"].lines) == residuals


def test_the_sheet_shows_in_a_notebook():
    assert duffing.fit(np.ones(300), dt=0.1).plot()._repr_png_().startswith(b"\x89PNG")


def test_a_stored_fit_cannot_be_plotted(fit):
    with pytest.raises(duffing.InputError, match="without its data"):
        duffing.Fit.from_dict(fit.to_dict()).plot()
