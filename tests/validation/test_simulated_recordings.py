"""The studies' series are what they claim to be, and their tables count rightly."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from duffing.simulation import Instrument, Motion
from duffing.studies.readable import named_rows as rows
from duffing.studies.validation.grid import recording_blocks
from duffing.studies.validation.misses import miss_table
from duffing.studies.validation.outcomes import outcome, with_stiffness
from duffing.studies.validation.recordings import tables
from duffing.studies.validation.recordings.blocks import gather, run_block
from duffing.studies.validation.recordings.bound import harmonic_bound
from duffing.studies.validation.recordings.cases import Case
from duffing.studies.validation.recordings.catalogue import CELLS, series
from duffing.studies.validation.recordings.damage import DAMAGE
from duffing.studies.validation.recordings.scan import random_case
from duffing.studies.validation.recordings.systems import SYSTEMS, diffusion_for, flicker_for


def block(study, **cells):
    truth = {"b_over_a": 2.0}
    outcomes = {
        f"trap/{name}": [
            {"index": index, "samples": 100, "truth": truth, "verdict": verdict, "findings": []}
            | {"estimates": estimates, "standard_errors": dict.fromkeys(estimates, error)}
            for index, (verdict, estimates, error) in enumerate(fits)
        ]
        for name, fits in cells.items()
    }
    return {"study": study, "outcomes": outcomes}


def test_variants_share_their_path_and_noise():
    clean, drifting = (series("instrument", f"trap/{term}", 3)[0] for term in ("none", "drift"))
    assert drifting - clean == pytest.approx(np.arange(clean.size) / clean.size)
    assert not np.allclose(clean, series("instrument", "trap/none", 4)[0])


def test_the_fit_is_told_only_what_the_data_cannot_tell():
    told = {name: set(case.told) - {"dt"} for name, case in CELLS["instrument"].items()}
    assert told["trap/lag"] == told["overdamped_wells/photodiode"] == {"model"}
    assert told["resonance/mixture"] == {"exposure", "band"}
    assert told["resonance/lag"] == told["trap/mode"] == told["inertial_wells/lines"] == set()
    assert told["trap/lowpass_unstated"] == {"model"}
    assert told["trap/lowpass_stated"] == {"lowpass"}
    assert told["resonance/acceleration"] == {"sensor", "exposure"}
    assert told["inertial_wells/highpass"] == told["inertial_wells/coloured_force"] == set()
    assert set(CELLS["dynamics"]["wells/unstated"].told) == {"dt"}
    x, case = series("dynamics", "shaken_wells/tone", 0)
    assert case.told["drive"] == pytest.approx(0.25 * np.cos(0.2 * np.arange(x.size)))


def test_baselines_have_their_stated_size():
    rng = np.random.default_rng(0)
    for terms in {"wander": diffusion_for(0.2, 128)}, {"flicker": flicker_for(0.2, 256)}:
        variances = [Instrument(**terms).background(256, 0.5, rng).var() for _ in range(400)]
        # The rule for 1/f noise leaves out a constant of order 1/2 beside log(128).
        assert np.mean(variances) == pytest.approx(0.04, abs=4 * np.std(variances) / 20 + 0.004)


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_changes_a_copy(kind):
    rng = np.random.default_rng(1)
    x = rng.standard_normal(20_000)
    before, damaged = x.copy(), DAMAGE[kind](x, rng)
    assert np.array_equal(x, before)
    assert np.isfinite(damaged).all()
    most = 0.35 if kind in ("clipped", "repeated", "nearly_repeated", "interpolated") else 1
    assert 0.004 < np.mean(damaged != x) <= most


@pytest.mark.parametrize("system", SYSTEMS)
def test_random_cases_are_of_their_kind(system):
    for seed in range(50):
        case = random_case(system, np.random.default_rng(seed))
        assert (case.truth["b_over_a"] < 0) == system.endswith("wells")
        assert ("a" in case.truth) == SYSTEMS[system].motion.inertial


def test_the_bound_has_its_closed_forms():
    # Without noise the samples are ARMA(1, 1) at a zero moving-average term, whose pole p has the
    # variance (1 - p^2) / (N p^2).
    trap = Case(Motion.odd(1, 2, 0, 1, inertial=False), Instrument(), 1000, 0.2)
    pole = math.exp(-0.4)
    expected = math.sqrt((1 - pole**2) / 1000) / pole**2 / 0.2
    assert harmonic_bound(trap)["b_over_a"] == pytest.approx(expected)
    # Sampled finely, the variances are 2 a / T and 2 a b / T.
    bound = harmonic_bound(replace(trap, motion=Motion.odd(0.5, 3, 0, 1), interval=0.01))
    assert (bound["a"], bound["b"]) == pytest.approx((0.1**0.5, 0.3**0.5), rel=0.02)


def test_one_of_two_wells_is_scored_by_its_stiffness():
    truth = {"b_over_a": -2.0, "c_over_a": 0.01}
    x = replace(CELLS["traps"]["overdamped_500/default"], interval=0.025)
    x = replace(x, motion=Motion.odd(1, 4, 0, 1, inertial=False)).record([0])[0] + 200**0.5
    found = outcome(x, truth, dt=0.025)
    assert not truth.keys() & found["estimates"].keys()
    miss = found["estimates"]["stiffness_over_a"] - with_stiffness(truth)["stiffness_over_a"]
    assert abs(miss) < 4 * found["standard_errors"]["stiffness_over_a"] < 2


def test_the_tables_name_each_goal_that_is_missed():
    clean = [("ok", {"b_over_a": 2 + 0.01 * (-1) ** n}, 0.01) for n in range(30)]
    lagged = [("doubtful" if n % 2 else "ok", {"b_over_a": 2.1}, 0.02) for n in range(30)]
    scores = gather([block("instrument", none=clean, lag=lagged)])
    good, bad = rows(tables.instrument_table(scores))
    assert (good["goals_missed"], bad["goals_missed"]) == ("", "ok, bias, coverage, errors")
    assert (bad["ok %"], bad["bias %"], bad["error_ratio"], bad["gross_misses"]) == (50, 5, 2, 15)
    shown = tables.instrument_table(scores).display
    assert shown.rows[1] == ["trap", "lag", "50", "0", "+5.0 ± 0.0 in b/a", "2.0"]
    assert "45 of 60 fits are ok, 50 % of the intervals hold the truth, and 1 of 2" in shown.caption


def test_a_shorter_series_is_not_blamed_for_its_wider_errors():
    fits = block("instrument", none=[("ok", {"b_over_a": 2}, 1)], lag=[("ok", {"b_over_a": 2}, 2)])
    fits["outcomes"]["trap/lag"][0]["samples"] /= 4
    clean, short = gather([fits])
    assert tables.error_ratio(short, clean) == 1


def test_unstated_damping_counts_where_it_moves_a():
    fits = [("ok", {"a": 2.1}, 0.1), ("ok", {"a": 3.0}, 0.1), ("doubtful", {"a": 3.0}, 0.1)]
    made = block("dynamics", stated=fits[:1] * 2, unstated=fits)
    for fit in made["outcomes"]["trap/stated"] + made["outcomes"]["trap/unstated"]:
        fit["truth"] = {"a": 2.0, "b_over_a": 1.0}
    conclusion = tables.dynamics_table(gather([made])).display.caption
    assert "2 of 2 fits are ok" in conclusion
    assert conclusion.endswith("1 of 2 are ok.")


def test_false_inertia_is_a_gross_miss():
    fits = [("ok", {"b_over_a": 2.0}, 0.1), ("ok", {"a": 5.0}, 0.1), ("doubtful", {"a": 5.0}, 0.1)]
    scan, pooled = rows(miss_table(gather([block("scan", random=fits)])))
    assert (scan["which"], pooled["share_of_ok %"]) == ("trap/random 1", 50)


def test_blocks_join_to_one_table():
    settings = {"most_replicates": 12, "recordings": {"scan": 40, "traps": 0}}
    assert recording_blocks(settings) == {"scan": ["scan/0-4", "scan/5-9", "scan/10-11"]}
    blocks = [run_block("traps", part, 0, ["overdamped_150/default"]) for part in ([0, 1], [2])]
    row, pooled = rows(tables.trap_table(gather(json.loads(json.dumps(blocks, allow_nan=False)))))
    assert row["series"] == pooled["series"] == 3
    assert row["scatter_err"] == pytest.approx(row["scatter_over_bound"] / 2, abs=0.01)
