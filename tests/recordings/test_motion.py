"""What the motion itself shows of a clock: packets, channels in turn, a second signal."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import duffing
from duffing import InputError
from duffing.recordings import read
from duffing.recordings.arrays import to_series
from duffing.recordings.clock.continuity import alternation
from recordings.lab import (
    DT,
    T,
    X,
    assert_reads,
    assert_refuses,
    labview,
    lines,
    oscillation,
    save,
    with_holes,
)

ROWS = np.arange(3000)
Y = oscillation(X.size, seed=1)


def bead(rng, size=ROWS.size, memory=0.8):
    return lfilter([1], [1, -memory], rng.normal(size=size)).round(4)


@pytest.mark.parametrize("size", [8, 30, 100])
@pytest.mark.parametrize("spacing", [2e-5, 1e-3, 0.06])
def test_packets_are_spaced_evenly_but_bursts_are_not(tmp_path, size, spacing):
    rng = np.random.default_rng(size)
    late = rng.uniform(0, 0.1 * DT, ROWS.size)[ROWS // size]
    t = (DT * (ROWS // size * size) + late + spacing * (ROWS % size)).round(6)
    recording = read(save(tmp_path, lines(t=t, x=(x := bead(rng)))))
    assert "arrival of packets" in recording.describe()
    np.testing.assert_array_equal(recording.series.pieces, [x])
    assert recording.series.dt == pytest.approx(DT, rel=1e-3)
    with pytest.raises(InputError, match="arrival of packets"):
        to_series(x, times=t)

    bursts = bead(rng, ROWS.size // size * size * 10).reshape(-1, 10 * size)[:, :size].ravel()
    recording = read(save(tmp_path, lines(t=t[: bursts.size], x=bursts)))
    assert recording.series.dt == pytest.approx(spacing)


def test_packets_with_a_true_pause_among_them_are_asked_about(tmp_path):
    t = DT * (ROWS // 20 * 20) + 1e-4 * (ROWS % 20) + 100 * (ROWS >= 1000)
    path = save(tmp_path, lines(t=t.round(4), x=(x := bead(np.random.default_rng(0)))))
    assert_refuses(path, "packets", "--dt")
    assert_reads(path, [x], dt=DT)
    assert read(path, dt=1e-4).facts()["pieces"] > 1


def test_rows_that_are_lost_beyond_a_level_are_no_packets(tmp_path):
    x = bead(np.random.default_rng(0), 20_000, 0.98)
    kept = np.flatnonzero(x < 5)
    series = read(save(tmp_path, lines(t=(DT * kept).round(1), x=x[kept]))).series
    assert series.dt == pytest.approx(DT)


@pytest.mark.parametrize("noise", [0, 3, 10])
def test_random_times_are_no_packets(noise):
    rng = np.random.default_rng(noise)
    t = np.flatnonzero(rng.random(30_000) < 0.1)
    x = bead(rng, 30_000, 0.98)[t] + rng.normal(0, noise, t.size)
    assert to_series(x, times=t + rng.uniform(0, 0.01, t.size)).samples == t.size


@pytest.mark.parametrize("stamps", [[1.70928e12] * 400, [1.70928e12] * 150 + [1.70929e12] * 250])
def test_stamps_that_hardly_change_tell_no_interval(tmp_path, stamps):
    path = save(tmp_path, lines("{t:.5E},{x}", t=stamps))
    assert_refuses(path, "--dt")
    assert_reads(path, dt=DT)


def test_labviews_true_times_outrank_its_placeholder(tmp_path):
    t = (T + np.random.default_rng(0).uniform(0, 0.02, T.size)).round(6)
    header = labview({"V": (X[:1], 1.0)}, "One").splitlines()[:-1]
    series = read(save(tmp_path, [*header, *lines("{t}\t{x}", None, t)]), column=2).series
    assert series.dt == pytest.approx(DT, rel=0.02)


@pytest.mark.parametrize("channels", [2, 3, 4, 8])
def test_channels_in_turn_are_counted(channels):
    rng = np.random.default_rng(channels)
    for signals in (
        [bead(rng) for _ in range(channels)],
        [10**k * (oscillation(1000, k) + k) for k in range(channels)],
        [bead(rng) + common / 2 for common in [bead(rng)] * channels],
    ):
        assert alternation(with_holes([5, 700], np.column_stack(signals).ravel())) == channels


@pytest.mark.parametrize("period", [2, 3, 4, 5, 8])
def test_a_resonance_or_tone_at_a_fraction_of_the_rate_is_one_channel(period):
    rng = np.random.default_rng(period)
    for radius in (0.7, 0.9, 0.99):
        poles = [1, -2 * radius * np.cos(2 * np.pi / period), radius**2]
        x = lfilter([1], poles, rng.normal(size=ROWS.size))
        assert alternation(x) == alternation(x + rng.normal(0, x.std(), x.size)) == 1
    for size, detuning in ((1, 0), (2, 1e-3), (3, 1e-2), (10, 1e-3)):
        assert (
            alternation(bead(rng) + size * np.cos(2 * np.pi * ROWS * (1 / period - detuning))) == 1
        )


def test_channels_in_turn_cost_the_verdict():
    fit = duffing.fit(np.c_[X, Y].ravel(), DT, degree=1, model="overdamped", search=False)
    assert (fit.verdict, fit.findings[0].code) == ("rejected", "alternating_channels")


@pytest.mark.parametrize("names", [("ai0", "ai1"), (0, 1)])
def test_labelled_channels_in_turn_are_asked_about(tmp_path, names):
    path = save(tmp_path, lines(header="input,x", t=names * X.size, x=np.c_[X, Y].ravel()))
    assert_refuses(path, "--track-column 1", column="x", dt=DT)
    assert_reads(path, [X, Y], column="x", track_column=1, dt=DT)
    assert_reads(save(tmp_path, lines(header="input,x", t=names * 200)), column="x", dt=DT)


@pytest.mark.parametrize(
    ("first", "second", "size"),
    [
        ("# Signal: X\nt,v", "# Signal: Y\nt,v", 1),
        ("# Channel 1", "# Channel 2", 1),
        ("t,x", "t,y", 1),
        ("t,x", "t,x", 30),
    ],
)
def test_a_second_signal_is_asked_about(tmp_path, first, second, size):
    path = save(tmp_path, [*lines(header=first), *lines(header=second, x=size * Y)])
    assert_refuses(path, "another signal", "--start 400")
    assert_reads(path, stop=400)
    assert_reads(path, [size * Y], start=400)
    assert_reads(path, [X, size * Y], tracks="columns")


def test_a_second_run_or_a_remark_is_no_second_signal(tmp_path):
    runs = [*lines(header="# Run 1, Mon 23:59\nt,x"), *lines(header="# Run 2, Tue 00:01\nt,x", x=Y)]
    assert_reads(save(tmp_path, runs), [X, Y])
    assert_reads(save(tmp_path, ["# note: lamp on", *lines()[:90], "# note: door", *lines()[90:]]))


INDICES = {
    "dates": pd.date_range("2024-03-31", periods=X.size, freq="100ms", tz="Europe/Berlin"),
    "seconds": pd.Index(T),
    "frames": pd.Index(2 * np.arange(X.size), name="frame"),
    "rows": pd.RangeIndex(X.size),
    "one track": pd.MultiIndex.from_product([[7], range(X.size)], names=["particle", "frame"]),
}


@pytest.mark.parametrize("index", INDICES)
def test_an_index_keeps_its_gaps(index):
    x = with_holes([7, 8, *range(20, 390, 9)])
    frame = pd.DataFrame({"x": x, "u": 2 * x}, INDICES[index]).dropna()
    series = to_series(frame, DT, drive="u")
    np.testing.assert_array_equal([*series.pieces, *series.drive], [x, 2 * x])


def test_the_numbers_of_rows_in_a_larger_table_are_no_gaps():
    rng = np.random.default_rng(0)
    x = bead(rng)
    for rows in (np.cumsum(rng.integers(1, 3, x.size)), 7 * ROWS + ROWS % 3, rng.permutation(ROWS)):
        np.testing.assert_array_equal(to_series(pd.Series(x, rows), DT).pieces, [x])


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(np.arange(800) // 2, name="frame"),
        pd.Index(np.arange(800) % 400),
        INDICES["dates"].repeat(2),
        pd.MultiIndex.from_product([range(400), ["a", "b"]]),
        pd.MultiIndex.from_product([range(400), range(2)]),
    ],
    ids=range(5),
)
def test_an_index_that_repeats_is_refused(index):
    with pytest.raises(InputError, match="index of x repeats"):
        to_series(pd.Series(np.c_[X, Y].ravel(), index), DT)
