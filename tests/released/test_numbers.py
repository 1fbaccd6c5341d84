"""The releases' numbers: the likelihood's within their errors, all others up to rounding."""

import json

import numpy as np
import pandas as pd
import pytest

from duffing import Oscillator, simulate
from duffing.cli import main
from duffing.simulation import simulate_overdamped
from released import STORED, lost, stored_json

# How far a better likelihood may move an estimate of the same data, in standard errors. Two
# estimators of which one has 80 % of the other's efficiency differ by so much, as a rule.
LEEWAY = 0.5


def test_trajectories():
    x = simulate(Oscillator(1, -2, 1, 1.1), 10, 0.1, trajectories=3, seed=7, key=("A", 1.1))
    np.testing.assert_allclose(x, np.load(STORED / "trajectories.npy"), rtol=0, atol=1e-10)


def test_overdamped_trajectories():
    x = simulate_overdamped(-2, 1, 1.1, 10, 0.1, trajectories=2, seed=7)
    np.testing.assert_allclose(x, np.load(STORED / "overdamped.npy"), rtol=0, atol=1e-10)


def test_table1_of_the_small_config(original):
    new = pd.read_csv(original.path / "results/tables/table1.csv")
    old = pd.read_csv(STORED / "table1_small.csv")
    pd.testing.assert_frame_equal(new, old, rtol=1e-6, atol=0)


@pytest.mark.parametrize(
    ("stored", "command"),
    [
        ("fit.json", "recording.npz"),
        ("7808417/trap.json", "trap.npz --degree 1 --model overdamped"),
        pytest.param(
            "7808417/fit.json",
            "recording.npz --exposure 0.05 --temperature 295 --scale 1e-9",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_likelihoods_estimates_and_the_keys_beside_them(tmp_path, stored, command):
    name, *flags = command.split()
    recording = (STORED / stored).with_name(name)
    assert main(["fit", str(recording), *flags, "--out", str(tmp_path)]) == 0
    old, new = stored_json(stored), json.loads((tmp_path / "fit.json").read_text())
    assert lost(old, new) == []
    assert new["verdict"] == old["verdict"]
    for name, value in old["estimates"].items():
        if (error := old["standard_errors"][name]) is not None:
            assert new["estimates"][name] == pytest.approx(value, abs=LEEWAY * error), name
    for before, now in zip(old.get("instrument", []), new["instrument"], strict=True):
        assert (now["kind"], lost(before, now)) == (before["kind"], [])
