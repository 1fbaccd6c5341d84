import csv

import numpy as np
import pytest

from duffing import Oscillator
from duffing.provenance.config import SCHEMA_FILE, read_yaml
from duffing.studies.readable import percent, rounded
from duffing.studies.validation.impostors.catalogue import IN_RANGE, NEARLY_RIGHT, WRONG, Source
from duffing.studies.validation.misses import miss_table
from duffing.studies.validation.replicates import run_cell
from duffing.studies.validation.scores import information_bound, score
from duffing.studies.validation.tables import cell_table, impostor_table, study_table

TRUTH = {"a": 2.0, "b": -2.0, "c": 1.0, "A": 1.1}


def test_the_bound_of_a_harmonic_oscillator():
    # Here <x^2> = s, <x^4> = 3 s^2 and <x^6> = 15 s^3.
    a, b, A, duration = 0.5, 3.0, 1.2, 100.0
    s = A**2 / (2 * a * b)
    expected = np.sqrt([2 * a, A**2 * 15 / (6 * s), A**2 / (6 * s**3)]) / duration**0.5
    assert list(information_bound(Oscillator(a, b, 0, A), duration).values()) == pytest.approx(
        expected
    )


def test_scores_of_known_outcomes():
    def outcome(verdict, **estimates):
        errors = dict.fromkeys(estimates, 0.1)
        return {"verdict": verdict, "estimates": estimates, "standard_errors": errors}

    outcomes = [
        outcome("ok", a=2.1),
        outcome("ok", a=2.5),
        outcome("doubtful", b_over_a=-1.9),
        outcome("rejected", a=50),
    ]
    (scores,) = score([{"cell": {}, "truth": TRUTH, "outcomes": {"likelihood": outcomes}}])
    assert scores.bias("a") == pytest.approx((0.15, 0.1))
    assert scores.covered() == [True, False, False]
    assert (scores.failure_share, scores.gross_misses) == (0.25, [outcomes[1]])


def result(cell, truth, **by_method):
    outcomes = {
        method: [
            {"index": k, "verdict": verdict, "findings": [], "estimates": {"a": a}}
            | {"standard_errors": {"a": 0.1}}
            for k, (verdict, a) in enumerate(fits)
        ]
        for method, fits in by_method.items()
    }
    return {"cell": cell, "truth": truth, "outcomes": outcomes}


def test_the_tables_put_methods_side_by_side_and_pool_every_miss():
    cell = {"study": "core", **TRUTH, "interval": 0.1, "duration": 100.0}
    fits = {
        "likelihood": [("ok", 2.0), ("ok", 3.0)],
        "volterra": [("doubtful", 1.0), ("failed", 0.0)],
    }
    clean = score([result(cell | {"noise": noise}, TRUTH, **fits) for noise in (0, 0.1)])
    row = ["2", "100", "50", "+25.0 in a", "50", ""]
    assert cell_table(clean).display.rows[1] == ["core", "noise 0.1", *row]
    assert study_table(clean).display.rows[1] == ["all", "4", *row[1:]]
    others = score(
        [
            result({"impostor": "sine"}, None, likelihood=[("ok", 2.0), ("rejected", 2.0)]),
            result({"impostor": "kicks"}, TRUTH, likelihood=[("ok", 2.0)]),
        ]
    )
    assert impostor_table(others).display.caption.startswith("1 of 2 series from other models")
    pooled = miss_table([*clean, *others]).display
    assert pooled.rows == [["clean", *"442"], ["impostors", *"321"], ["all", *"763"]]


def test_numbers_for_readers():
    assert [rounded(x) for x in (19_920.0, 0.00996, 1.04, np.nan)] == ["20,000", "0.010", "1.0", ""]
    assert [percent(x) for x in (1, 0.9988, 0.956, 0.002, 0)] == ["100", "99.9", "96", "0.2", "0"]


def test_a_replicate_does_not_depend_on_how_many_there_are():
    cell = {"study": "any", **TRUTH, "interval": 0.1, "noise": 0.1, "duration": 100.0}
    few, more = (run_cell(cell | {"replicates": n}, seed=1)["outcomes"] for n in (2, 3))
    assert few["likelihood"] == more["likelihood"][:2]
    assert few["likelihood"][0] != few["likelihood"][1]


def test_the_impostors_integrator_gives_the_harmonic_variance():
    x = Source(1e4, 0.5, np.random.default_rng(2)).motion(force=(2, 0), amplitude=(1.0,))
    blocks = (x**2).reshape(40, -1).mean(axis=1)
    assert abs(blocks.mean() - 1 / 4) < 4 * blocks.std() / 40**0.5


def test_the_schema_lists_every_impostor():
    impostors = read_yaml(SCHEMA_FILE)["properties"]["validation"]["properties"]["impostors"]
    assert impostors["properties"]["kinds"]["items"]["enum"] == [*WRONG, *NEARLY_RIGHT, *IN_RANGE]


@pytest.mark.slow
def test_the_target_stores_tables_and_no_trajectories(built):
    built.snakemake("--cores", "2", "validation")
    folder = built.path / "results/validation"
    with (folder / "table1_both.csv").open() as file:
        for row in csv.DictReader(file):
            assert abs(float(row["a_hat_likelihood"]) - 1) < 4 / 3 * float(row["a_err_likelihood"])
    assert len((folder / "cells.csv").read_text().splitlines()) == 1 + 2 * 2
    assert (folder / "validation.png").is_file()
    assert not list(folder.rglob("*.npy"))
    assert built.duffing("audit").returncode == 0
