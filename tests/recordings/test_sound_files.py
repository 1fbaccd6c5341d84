"""A sound file is read as it was meant, or refused by what it is."""

import bz2
import gzip
import struct
import sys

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file, wavfile

from duffing import InputError
from duffing.recordings import read
from duffing.recordings.arrays import to_recording, to_series
from duffing.recordings.units import split_unit
from recordings.lab import (
    DT,
    T,
    X,
    assert_reads,
    assert_refuses,
    oscillation,
    save,
    with_holes,
    write_hdf5,
)

COUNTS = np.rint(1e4 * X).astype(np.int16)


def test_a_number_that_is_also_a_name_is_ambiguous(tmp_path):
    rows = [f"{t},{-x},{x}" for t, x in zip(T, X, strict=True)]
    path = save(tmp_path, ["x-axis,1,2", "second,Volt,Volt", *rows])
    assert_refuses(path, "ambiguous", "'#2'", "'#3'", column=2)
    assert_reads(path, [-X], column="#2")
    assert_reads(path, column=3)


def test_a_conversion_is_applied_in_a_file_and_in_python(tmp_path):
    content = {"x": COUNTS, "x@conversion": 0.5, "x@offset": 3, "x@unit": "meters", "@dt": DT}
    path = write_hdf5(tmp_path / "a.h5", content | {"y": COUNTS, "y@offset": 3})
    assert_reads(path, [COUNTS / 2 + 3], column="x", says="conversion of 0.5 was applied")
    assert_reads(path, [COUNTS], column="y")
    with h5py.File(path) as file:
        recording = to_recording(file["x"], DT)
    np.testing.assert_array_equal(recording.series.pieces, [COUNTS / 2 + 3])
    assert recording.position_unit == "meters"


def test_a_factor_of_unknown_meaning_casts_doubt_on_the_unit(tmp_path):
    path = write_hdf5(tmp_path / "a.h5", {"x": COUNTS, "x@Gain": 0.5, "x@unit": "nm", "@dt": DT})
    assert assert_reads(path, [COUNTS], says="Gain of 0.5 was not applied").position_unit == "nm?"


@pytest.mark.parametrize(("kind", "fill"), [("h", -32767), ("i", 1 - 2**31), ("f", 9.96921e36)])
def test_netcdfs_default_fill_is_missing(tmp_path, kind, fill):
    values = COUNTS.astype(kind)
    values[[7, 90]] = fill
    with netcdf_file(classic := tmp_path / "a.nc", "w") as file:
        file.createDimension("n", X.size)
        file.createVariable("x", kind, ("n",))[:] = values
    with h5py.File(modern := tmp_path / "b.nc", "w") as file:
        file.create_dataset("x", data=values, fillvalue=fill).attrs["_Netcdf4Coordinates"] = 0
    for path in (classic, modern):
        assert_reads(path, [with_holes([7, 90], COUNTS.astype(float))], dt=DT)


@pytest.mark.parametrize("length", [None, 0, 0x7FFFF000, 0xFFFFFFFF])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_a_wav_that_was_piped_or_compressed(tmp_path, length, pack):
    wavfile.write(path := tmp_path / "a.wav", 10, COUNTS)
    content = bytearray(path.read_bytes())
    for place in (4, 40) * (length is not None):
        struct.pack_into("<I", content, place, length)
    assert_reads(save(tmp_path, pack(content)), [COUNTS])


def virtual(folder, source, size=X.size):
    layout = h5py.VirtualLayout((size,), float)
    layout[: X.size] = h5py.VirtualSource(source, "x", X.shape)
    with h5py.File(path := folder / "virtual.h5", "w") as file:
        file.create_virtual_dataset("x", layout)
    return path


def test_a_virtual_dataset_is_read_or_refused_by_name(tmp_path):
    write_hdf5(tmp_path / "source.h5", {"x": X})
    assert_reads(path := virtual(tmp_path, "source.h5"), dt=DT)
    assert_refuses(save(tmp_path, gzip.compress(path.read_bytes())), "virtual", dt=DT)
    assert_refuses(virtual(tmp_path, "lost.h5"), "'lost.h5'", dt=DT)
    assert_refuses(virtual(tmp_path, "source.h5", 500), "partly without a source", dt=DT)


def test_links_are_followed_or_noted(tmp_path):
    write_hdf5(tmp_path / "source.h5", {"x": X})
    links = {"x": h5py.ExternalLink("source.h5", "/x"), "y": h5py.ExternalLink("lost.h5", "/y")}
    path = write_hdf5(tmp_path / "a.h5", links | {"z": h5py.SoftLink("/x")})
    assert_reads(path, dt=DT, says="'y' (a link to 'lost.h5/y'), 'z' (a link to '/x')")


@pytest.mark.parametrize(("kind", "step"), [("datetime64[us]", 10**5), ("timedelta64", 10**8)])
def test_a_frame_as_pandas_stores_it(tmp_path, kind, step):
    stamps = 1_700_000_000 * 10**6 + step * np.arange(X.size)
    frame = {"df@pandas_type": "frame", "df/axis0": [b"y", b"x"], "df/axis1": stamps}
    frame |= {"df/block0_items": [b"y", b"x"], "df/block0_values": np.c_[-X, X]}
    path = write_hdf5(tmp_path / "a.h5", frame | {"df/axis1@kind": kind, "df/axis1@name": "N."})
    assert_refuses(path, "'df/y'", "'df/x'")
    assert assert_reads(path, column="x").time_unit == "s"
    table = {
        "df/table": np.rec.fromarrays([stamps, X], names="index,x"),
        "df/table@index_kind": kind,
    }
    assert_reads(write_hdf5(path, table))


def test_what_is_unsupported_is_not_called_damaged(tmp_path):
    with h5py.File(packed := tmp_path / "a.h5", "w") as file:
        x = file.create_dataset("x", X.shape, float, compression=32001, allow_unknown_filter=True)
        x.id.write_direct_chunk((0,), b"packed")
    wavfile.write(sound := tmp_path / "a.wav", 10, COUNTS)
    sound.write_bytes(sound.read_bytes()[:20] + b"\7" + sound.read_bytes()[21:])
    wide = save(tmp_path, b"CDF\5" + bytes(99))
    for path, words in ((packed, "32001"), (sound, "MULAW"), (wide, "64-bit")):
        with pytest.raises(InputError, match=words) as caught:
            read(path, dt=DT)
        assert "damaged" not in str(caught.value)


@pytest.mark.parametrize(
    ("names", "options"),
    [
        ({"track{}": X[:40], "track{}@dt": DT}, {}),
        ({"run{}/x": X[:40], "run{}/t": T[:40], "run{}@fs": 10}, {"column": "x"}),
        ({"x{}": X[:40], "t{}": T[:40]}, {"tracks": "columns"}),
        ({"x{}": X[:40], "dt_x{}": DT}, {"tracks": "columns"}),
    ],
    ids=range(4),
)
@pytest.mark.slow
def test_the_work_grows_as_the_number_of_datasets(tmp_path, names, options):
    def steps(size):
        content = {name.format(k): value for k in range(size) for name, value in names.items()}
        path, events = write_hdf5(tmp_path / "a.h5", content), []

        def trace(frame, *_):
            if "duffing" in frame.f_code.co_filename:
                events.append(None)
                return trace
            return None

        split_unit.cache_clear()
        earlier = sys.gettrace()
        sys.settrace(trace)
        try:
            assert len(read(path, **options).series.pieces) == size
        finally:
            sys.settrace(earlier)
        return len(events)

    assert steps(200) < 4.2 * steps(50)


class Frame:
    """All that polars shows of a table."""

    def __init__(self, **columns):
        self.columns, self._columns = list(columns), columns

    def __getitem__(self, name):
        return self._columns[name]


class Masked(np.ndarray):
    """As astropy's, which is not NumPy's masked array."""

    mask = np.arange(X.size) == 7


def test_other_libraries_are_treated_as_numpy_and_pandas_are(tmp_path):
    recording = to_recording(Frame(t_ms=1e3 * T, x_nm=X.view(Masked)))
    np.testing.assert_array_equal(recording.series.pieces, [with_holes([7])])
    assert (recording.position_unit, recording.in_seconds().series.dt) == ("nm", pytest.approx(DT))
    tracks = np.array([oscillation(X.size, seed) for seed in range(5)])
    with h5py.File(write_hdf5(tmp_path / "a.h5", {"rows": tracks, "columns": tracks.T})) as file:
        np.testing.assert_array_equal(to_series(file["rows"], DT).pieces, tracks)
        with pytest.raises(InputError, match="down the columns"):
            to_series(file["columns"], DT)
