"""What the published table shows by itself, and the figures that set ours beside it."""

import math

import numpy as np
import pytest

from duffing import Oscillator
from duffing.inference.result import Fit
from duffing.inference.volterra.stages import Correlation, Density
from duffing.studies.paper.bars import our_bars, published_bars
from duffing.studies.paper.comparison import agreement_of_truth, pair_cells, read_published
from duffing.studies.paper.figures import estimates, stays
from projects import ROOT

PUBLISHED = read_published(ROOT / "config/published_table1.csv")


def fit(a=1.2, b=-2.2, c=1.1, A=0.7):
    errors = {"a": 0.004, "b": 0.012, "c": 0.006, "A": 0.001}
    return Fit("volterra", "inertial", {"a": a, "b": b, "c": c, "A": A}, errors, 1000, 0.1)


def test_only_the_formula_without_sigma_gives_every_published_bar():
    table = published_bars(PUBLISHED).frame()
    assert table["without_sigma_fits"].all()
    # Only there is sigma 1.
    assert table["A"][table["with_sigma_fits"].astype(bool)].tolist() == [1.0]


@pytest.mark.parametrize("shift", [-0.02, 0.02])
def test_rounding_does_not_excuse_a_bar_that_is_off_by_two_in_its_last_digit(shift):
    shifted = {A: {**row, "A_err": row["A_err"] + shift} for A, row in PUBLISHED.items()}
    assert not published_bars(shifted).frame()["without_sigma_fits"].any()


def test_independent_bars_are_the_scatter_of_independent_draws():
    (row,) = our_bars({0.6: fit(), 2.0: fit(a=math.nan)}).rows
    a, c = np.random.default_rng(0).normal([1.2, 1.1], [0.004, 0.006], (100_000, 2)).T
    bar, sigma = 3 * np.sqrt(a * c).std(), 0.7 / math.sqrt(1.2 * 1.1)
    # The scatter of 1e5 draws is known to 0.22 %.
    assert row == pytest.approx([0.6, 0.7, 0.003, bar, sigma * bar], rel=0.01)


def test_the_truth_is_scored_like_an_estimate_and_the_end_of_a_bar_is_inside():
    found = agreement_of_truth(pair_cells({1.2: fit()}, 1, -2, 1, PUBLISHED))
    assert found == (4, 4, pytest.approx(math.hypot(15 / 28, 27 / 39, 14 / 20, 17 / 17) / 2))


def test_the_figure_of_estimates_draws_both_tables():
    plot = estimates.draw(pair_cells({0.6: fit(), 0.65: fit(A=0.8)}, 1, -2, 1, PUBLISHED))
    ours, theirs = (drawn.lines[0].get_ydata() for drawn in plot.figure.axes[3].containers)
    assert list(ours) == pytest.approx([0.1, 0.15])
    assert list(theirs) == pytest.approx([0.03, math.nan], nan_ok=True)


def test_the_figure_of_a_path_ends_a_stay_at_a_window_or_a_hop():
    x = np.array([1.0, 1.2, 0.1, 0.8, -0.9, -1.1, -2.0, -1.0])
    density = Density(*np.zeros((3, 2)), xi=1, sigma=0.5)
    local = Correlation(0.1, "stay_mean", np.array([1.0, -1.0]), np.full(2, 9.0))
    numbers = stays.draw(x, density, local, Oscillator(1, -1, 1, 0.5)).numbers
    assert list(numbers["stay"]) == [1, 1, 0, 2, 3, 3, 0, 4]
    means = [1.1, 1.1, math.nan, 0.8, -1, -1, math.nan, -1]
    assert list(numbers["stay_mean"]) == pytest.approx(means, nan_ok=True)
