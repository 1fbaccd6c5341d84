"""The benchmark's arithmetic and plumbing. Nothing here judges a time."""

import math
from pathlib import Path

import numpy as np
import pytest

from duffing import InputError, Oscillator
from duffing.provenance.code import code_hashes
from duffing.recordings.samples import parse_options, read_samples
from duffing.studies.benchmark import commands, fit_costs, simulators, tables, traps
from duffing.studies.benchmark.accuracy import RmsRatio, Score, exact_moments, least_effort
from duffing.studies.benchmark.goals import goals_table
from duffing.studies.benchmark.programs import run_program
from duffing.studies.benchmark.trap_tables import trap_table

PROGRAMS = Path(__file__).resolve().parents[2] / "workflow/duffing/studies/benchmark/timed"
TRUTH = Oscillator(1, -2, 1, 1.1)


def fits(*factors, cpu=1.0):
    """A fit for each factor, whose estimates are the truth times it. The first is slow."""
    return [
        {
            "estimates": {name: factor * getattr(TRUTH, name) for name in "abcA"} if factor else {},
            "cpu": cpu if index else 99,
            "wall": 2 * cpu,
        }
        for index, factor in enumerate(factors)
    ]


def test_exact_moments_of_the_harmonic_oscillator():
    np.testing.assert_allclose(exact_moments(Oscillator(2, 4, 0, 2)), [1 / 4, 3 / 16, 1])


def test_effort_takes_the_cheapest_step_whose_bias_leaves_room():
    runs = [
        {"dt": 0.4, "cpu": 1, "means": [2.2], "errors": [2e-4]},
        {"dt": 0.2, "cpu": 1, "means": [2.012], "errors": [4e-4]},
        {"dt": 0.1, "cpu": 1, "means": [2.001], "errors": [8e-4]},
    ]
    loose, tight = (least_effort(runs, np.array([2.0]), error) for error in (1e-2, 1e-4))
    assert (loose.dt, loose.reached, tight.dt, tight.reached) == (0.2, True, 0.1, False)
    assert loose.seconds == pytest.approx(2e-4**2 / (0.01**2 - 0.006**2), rel=1e-3)
    assert tight.seconds == pytest.approx(16)
    assert math.isnan(least_effort(runs[:1], np.array([2.0]), 0.01).seconds)


def test_a_score_counts_failures_and_keeps_the_first_call_apart():
    score = Score.of(fits(1.03, 0.96, None), TRUTH)
    assert score.pooled == pytest.approx(0.05 / 2**0.5)
    assert (score.failed, score.first["cpu"], score.warm["cpu"]) == (1, 99, 1)
    assert math.isnan(Score.of(fits(None, None), TRUTH).pooled)


def test_tables_say_where_a_peer_wins_and_a_goal_is_missed():
    cell = {"likelihood": fits(1.02, 1.02), "sfi_parametric": fits(1.01, 0.99, cpu=40)}
    scores = {(0.1, 0.0): {name: Score.of(each, TRUTH) for name, each in cell.items()}}
    assert [row[-1] for row in tables.inference_table(scores).rows] == ["", "a, b, c, A"]
    shown = tables.inference_table(scores).display
    assert shown.rows == [["0.1", "0", "2.0 % in 1.0 s", "1.0 % in 40 s"]]
    assert "at least 40 times as fast" in shown.caption
    assert shown.caption.endswith("smaller in 0 of 1 cases, and larger in 1.")

    timing = {"steps": 10, "warm": {"cpu": 1, "wall": 1}}
    timings = dict.fromkeys(simulators.TASKS["steps"], timing)
    timings[simulators.PLAIN] = timing | {"steps": 2}
    timings = {name: timing | {"first": {"cpu": 1}} for name, timing in timings.items()}
    assert "5.0 times as fast as by a plain" in tables.steps_table(timings).display.caption
    names = [name for name in vars(commands).values() if isinstance(name, str)]
    costs = {name: {"wall": 1, "peak_mb": 1} for name in names}
    goals = {row[0]: row[1:] for row in goals_table(timings, scores, costs).rows}
    assert goals["speed of an ensemble over the plain loop"] == (5, "≥ 10", "no")
    assert goals["speed of a fit over parametric SFI, worst cell"] == (40, "≥ 30", "yes")
    error = goals["RMS error of a fit over parametric SFI, worst cell"]
    assert error == (pytest.approx(2), "≤ 1", "no")


def test_the_plain_loop_that_we_race_has_the_right_moments(tmp_path):
    arguments = {"task": "moments", "function": "plain_numba", "options": {}}
    arguments["model"] = {name: getattr(TRUTH, name) for name in "abcA"}
    sizes = {"trajectories": 1, "samples": 8192, "seconds": 1e-9, "seed": 0}
    runs = run_program(PROGRAMS / "time_simulator.py", arguments | sizes, str(tmp_path))
    finest = runs[-1]
    assert (abs(finest["means"] - exact_moments(TRUTH)) < 4.5 * np.array(finest["errors"])).all()


def test_a_command_that_fails_is_not_timed(tmp_path):
    scratch = commands.Scratch(tmp_path)
    assert set(scratch.measure("-c", "open('made', 'w')")) == {"wall", "cpu", "peak_mb"}
    assert (tmp_path / "made").exists()
    with pytest.raises(InputError, match="a timed command failed"):
        scratch.measure("-c", "raise SystemExit(3)")


def test_each_measurement_takes_all_cores(project):
    plan = project.snakemake("--dry-run", "--cores", "3", "benchmark").stdout
    timed = [job for job in plan.split("rule ") if job.startswith("time_")]
    assert len(timed) == 11
    assert all("threads: 3" in job for job in timed)
    assert all(f"peers_{case}.json" in plan for case in (*traps.CASES, *traps.SPHERES))


def test_equal_estimators_seldom_win_and_the_error_is_the_scatter():
    rng = np.random.default_rng(0)
    errors = rng.standard_normal((1000, 1, 60)) + 0.5 * rng.standard_normal((1000, 2, 60))
    ratios = [RmsRatio.of(*pair**2) for pair in errors]
    wins = np.mean([ratio.winner("a", "b") != "neither" for ratio in ratios])
    assert wins == pytest.approx(0.05, abs=4 * (0.05 * 0.95 / 1000) ** 0.5)
    scatter = np.std([ratio.value for ratio in ratios])
    assert np.mean([ratio.error for ratio in ratios]) == pytest.approx(scatter, rel=4 / 2000**0.5)


def test_a_peer_gets_its_best_recipe_and_its_win():
    noise = np.random.default_rng(1).standard_normal(30)

    def corners(size):
        return [{"corner": traps.CORNER * (1 + size * z)} for z in noise]

    failing = [{"corner": None}, *corners(0.001)[1:]]
    peers = {"one": {"failing": failing, "good": corners(0.01), "poor": corners(0.1)}}
    peers["other"] = {"only": corners(0.04)}
    table = trap_table({"hum": {"degree=1": corners(0.02)}}, {"hum": peers})
    assert table.display.caption.endswith("in 1 of 2 comparisons, and larger in 1.")
    expected = [("good", 2, "one"), ("only", 0.5, "duffing")]
    assert [(row[2], row[6], row[8]) for row in table.rows] == expected


@pytest.mark.parametrize(
    "script", ["fit_traps_by_peers", "time_peer_fits", "make_benchmark_series", "time_simulators"]
)
def test_an_edit_to_the_estimators_reruns_no_peer(script):
    assert [name for name in code_hashes(script) if "/inference/" in name] == []


def test_what_is_absent_is_skipped_with_its_reason(tmp_path, monkeypatch):
    sheet = PROGRAMS.parents[4] / "config/measured_recordings.csv"
    assert all(parse_options(sample.options) for sample in read_samples(sheet).values())
    monkeypatch.setattr(fit_costs, "PROJECT", tmp_path)
    for part, (costs, reason) in {
        "recording_costs": (fit_costs.on_recordings(sheet, tmp_path, 0), "holds no recording"),
        "release_speed": (fit_costs.beside_release(PROGRAMS, 1, 0), "does not hold the release"),
    }.items():
        assert reason in tables.costs_table(part, list(costs)).markdown()


def test_a_recording_is_fitted_with_its_flags_beside_a_clean_one(tmp_path, monkeypatch):
    np.savetxt(tmp_path / "bead.txt", np.random.default_rng(0).standard_normal(300))
    (tmp_path / "sheet.csv").write_text("file,rate,degree\nbead.txt,50,1\nabsent.txt,1,1\n")
    calls = []
    monkeypatch.setattr(fit_costs, "fit", lambda x, **keywords: calls.append((x, keywords)))
    (cost,) = fit_costs.on_recordings(tmp_path / "sheet.csv", tmp_path, 0)
    (recording, flags), (clean, _) = calls
    assert (recording.dt, flags, clean.size) == (0.02, {"degree": 1}, 300)
    assert cost.fit == "bead, 300 samples"


def test_a_table_of_costs_concludes_from_times_alone():
    costs = [("one", 3.0, "", 2.0, "s"), ("two", 1.0, "", 4.0, "s"), ("one", 90.0, "", 1.0, "MB")]
    shown = tables.costs_table("term_costs", costs).display
    assert shown.caption == "A hard record takes 0.25 to 1.5 times as long as a clean fit."
    assert shown.rows[2] == ["one", "90 MB", "1.0 MB", "90"]
