"""A recorded drive stays beside its positions, whatever happens to the rows."""

import pickle

import numpy as np
import pandas as pd
import pytest

from duffing import InputError
from duffing.recordings import read
from duffing.recordings.arrays import to_series
from duffing.series import Series
from recordings.lab import DT, T, X, assert_refuses, oscillation, save, with_holes, write_hdf5

U = oscillation(X.size, seed=5)
TABLE = pd.DataFrame({"t": T, "u": U, "x": X})


def csv(folder, table, name="driven.csv"):
    return save(folder, table.to_csv(index=False), name)


@pytest.mark.parametrize("seed", range(6))
def test_each_position_keeps_its_own_drive(tmp_path, seed):
    rng = np.random.default_rng(seed)
    table = TABLE.assign(u=3 * X + 1, track=np.arange(X.size) // 150)
    table = table.drop(rng.choice(X.size, 8, replace=False))
    table = [table, table[::-1], table.sample(frac=1, random_state=seed)][seed % 3]
    files = [csv(tmp_path, table, name) for name in ("one.csv", "two.csv")]
    series = read(files, drive="u", start=seed, stop=395).series
    assert len(series.pieces) == 6
    for x, u in zip(series.pieces, series.drive, strict=True):
        np.testing.assert_allclose(u, 3 * x + 1, atol=1e-12)


def test_a_missing_drive_costs_the_position_but_not_the_reverse(tmp_path):
    u, x = with_holes([0, 50], U), with_holes([70])
    u[90] = -9999
    series = read(csv(tmp_path, TABLE.assign(u=u, x=x)), drive=2).series
    np.testing.assert_array_equal(series.pieces, [with_holes([50, 70, 90])[1:]])
    np.testing.assert_array_equal(series.drive, [with_holes([50, 90], U)[1:]])


def test_tracks_share_a_drive_whose_logarithm_is_not_taken(tmp_path):
    path = csv(tmp_path, TABLE.assign(x=np.exp(X), y=np.exp(-X)))
    series = read(path, column=["x", "y"], drive="u", log=True).series
    np.testing.assert_allclose(series.pieces, [X, -X], atol=1e-12)
    np.testing.assert_array_equal(series.drive, [U, U])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"v": U}, "no column 'u'; --drive"),
        ({"u": 0 * U + 2}, "constant at 2"),
        ({"u": X}, "same as the position"),
        ({"u": U[1:]}, "400 and 399"),
        ({"u": U, "u@dt": 2 * DT}, "different times"),
        ({"g/u": U, "g/t": T + 3, "t": T}, "different times"),
    ],
)
def test_a_drive_that_cannot_serve_is_named(tmp_path, content, words):
    path = write_hdf5(tmp_path / "driven.h5", {"x": X, "x@dt": DT} | content)
    assert_refuses(path, words, column="x", drive="u")
    assert_refuses(path, "cannot be two of", column="x", drive="x")


def test_arrays_and_frames_bring_their_drive():
    for series in (
        to_series(X, DT, drive=U),
        to_series(TABLE, drive="u"),
        to_series(TABLE.set_index("t"), drive="u"),
        to_series(np.c_[T, X], drive=list(U)),
    ):
        np.testing.assert_array_equal([*series.pieces, *series.drive], [X, U])
    kept = np.delete(np.arange(X.size), [70, 71])
    series = to_series(X[kept], times=np.float32(kept / 30), drive=with_holes([9], U)[kept])
    np.testing.assert_array_equal(series.pieces, [with_holes([9, 70, 71])])
    np.testing.assert_array_equal(series.drive, [with_holes([9, 70, 71], U)])


@pytest.mark.parametrize(
    ("x", "drive", "words"),
    [
        (X, U[1:], "400 samples but the drive has 399"),
        (X, [U, U], "the drive has 2"),
        (X, U * np.nan, "missing wherever"),
        (X, "u", "no DataFrame"),
        (TABLE, "v", "one column 'v'"),
    ],
    ids=range(5),
)
def test_a_faulty_array_of_the_drive_is_named(x, drive, words):
    with pytest.raises(InputError, match=words):
        to_series(x, DT, drive=drive)


def test_a_series_pickled_without_a_drive_opens():
    old = Series((X,), DT)
    del vars(old)["drive"]
    assert pickle.loads(pickle.dumps(old)).drive is None
