"""A signal gets its own interval or none, whatever else the file holds."""

import h5py
import nptdms
import numpy as np
import pytest
from scipy.io import savemat

from duffing.recordings import read
from recordings.lab import (
    DT,
    T,
    X,
    assert_reads,
    assert_refuses,
    lines,
    save,
    text,
    with_holes,
    write_hdf5,
)

Y = X[::-1]
ROWS = np.arange(X.size)
SLOW = np.rec.fromarrays([1_700_000_000 * 10**9 + ROWS * 10**8, Y], names="Timestamp,Value")

READ = {
    "own, before the group's": {"g/x": X, "g/x@dt": DT, "g@dt": 2.0, "@dt": 3.0},
    "the group's, before the file's": {"a/b/x": X, "a@fs": 10, "@fs": 30},
    "the file's, and not another group's": {"g/x": X, "camera@fps": 30, "@Sample rate": 10},
    "a scalar beside it": {"g/x": X, "g/fs": 10.0, "h/fs": 30.0, "fs": 50.0},
    "an array of one": {"x": X, "x@dt": np.float32([DT])},
    "a unit in the key": {"x": X, "x@Sample rate (kHz)": 0.01},
    "a unit in a suffix": {"x": X, "x@sampling_interval_ms": 100},
    "a unit in the text": {"x": X, "x@SampleInterval": "100 ms"},
    "a unit beside it": {"x": X, "x@dt": 100, "x@dt_unit": "ms"},
    "a scalar with a unit": {"x": X, "dt": 100, "dt@units": "ms"},
    "a scalar as text": {"x": X, "rate": "10 Hz"},
    "named after it": {"x": X, "y": Y, "fs_x": 10, "fs_y": 30, "camera_fps": 25},
    "carried by the start": {"g/x": X, "g/starting_time": 0.0, "g/starting_time@rate": 10.0},
    "a rate of zero": {"x": X, "x@rate": 0, "@dt": DT},
    "stamps, before the file's": {"g/x": X, "g/t": T, "@fps": 30},
    "stamps of its group": {"g/x": X, "g/t": T, "h/y": Y, "h/t": 3 * T, "t": 5 * T},
    "stamps above it": {"g/x": X, "t": T, "h/t": 3 * T},
    "stamps of its length": {"x": X, "time": T, "t": 7 * T[:50], "y": Y[:50]},
    "stamps named after it": {"x": X, "y": Y, "time_x": T, "time_y": 3 * T},
    "own, before stamps that disagree": {"x": X, "x@fs": 10, "t": 3 * T, "y": Y},
    "own, before stamps in another unit": {"x": X, "x@fs": 10, "t": 1000 * T},
    "own, beside records with stamps": {"g/x": X, "g/x@fs": 10, "slow": SLOW[::2]},
    "a sweep beside it": {"x": X, "setpoint": 3 * T, "@fs": 10},
    "own, of the converter": {"x": X, "x@ADC sample rate (Hz)": 10, "@fps": 30},
    "a unit in a word": {"x": X, "timeIntervalNanoseconds": 10**8},
    "nothing dropped": {"x": X, "x@decimation": 1, "@fs": 10},
    "a count of samples": {"x": X, "sample": ROWS, "@fs": 10},
    "a count of every other frame": {"x": X, "frame": 2 * ROWS, "@fps": 20},
}
ASKED = {
    "another group's": {"g/x": X, "camera@fps": 30},
    "another signal's": {"x": X, "y": Y, "y@fs": 30},
    "a scalar of another group": {"x": X, "camera/fps": 30},
    "named after another": {"x": X, "camera_fps": 30},
    "a rate of change": {"x": X, "x_rate": 30, "@rate": "5 nm/s"},
    "two at one level": {"x": X, "@dt": 0.005, "@fs": 10},
    "stamps of another group": {"g/x": X, "h/y": Y, "h/t": 3 * T},
    "stamps of other records": {"x": X, "slow": SLOW},
    "stamps in another matrix": {"x": X, "other": np.c_[3 * T, Y]},
    "stamps named after another": {"x": X, "force": Y, "force_time": 3 * T},
    "stamps of another length": {"x": X, "t": T[:50]},
    "a count": {"x": X, "X_axis": ROWS},
    "a ramp": {"x": X, "drive": 3 * T, "@fs": 10},
    "a sweep": {"x": X, "stage_position": 3 * T},
    "a count at a stride": {"x": X, "packet": 4 * ROWS + 17},
    "labels in a matrix": {"x": X, "who": ROWS // 100},
    "stamps that abbreviate another": {"x": X, "camera": Y, "t_cam": 3 * T},
    "stamps with another's prefix": {"x": X, "cam_y": Y, "cam_t": 3 * T},
    "own that is unclear, before the file's": {"x": X, "x@sample_rate": "10k", "@fps": 30},
    "a rate from before decimation": {"x": X, "x@decimation": 8, "@fs": 80},
    "the step of a simulation": {"x": X, "@dt": 0.002, "@save_every": 50},
    "a time that counts": {"x": X, "time": ROWS, "@fs": 10},
}


@pytest.mark.parametrize("case", READ)
def test_the_nearest_clock_is_taken(tmp_path, case):
    assert_reads(write_hdf5(tmp_path / "a.h5", READ[case]), column="x")


@pytest.mark.parametrize("case", ASKED)
def test_a_foreign_or_doubtful_clock_is_asked_about(tmp_path, case):
    path = write_hdf5(tmp_path / "a.h5", ASKED[case])
    assert_refuses(path, "--dt", column="x")
    assert_reads(path, column="x", dt=DT)


def test_the_key_is_printed_and_a_foreign_one_is_offered(tmp_path):
    path = write_hdf5(tmp_path / "a.h5", {"g/x": X, "h/y": Y, "g@fs": 10})
    assert_reads(path, column="x", says="interval from the file's 'g/fs'")
    assert_refuses(path, "'g/fs' (0.1 s), but not for this signal", column="y")


def test_a_rate_named_after_one_signal_is_not_that_of_a_longer_name(tmp_path):
    content = {"x_cam": X, "dt_x": DT}
    assert_reads(write_hdf5(tmp_path / "a.h5", content))
    assert_refuses(write_hdf5(tmp_path / "a.h5", content | {"x": Y}), "--dt", column="x_cam")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"fast": np.tile(Y, 9), "@dt": 1.0}, "far longer 1 'fast'"),
        ({"x@wf_increment": 1.0}, "LabVIEW also writes"),
        ({"t": ROWS}, "may count anything"),
        ({"date": 45000 + ROWS}, "unit of time is unknown"),
    ],
)
def test_a_clock_that_may_mislead_gets_a_note(tmp_path, content, words):
    path = write_hdf5(tmp_path / "a.h5", {"x": X} | content)
    assert_reads(path, interval=1, column="x", says=words)


def test_records_bring_their_own_stamps(tmp_path):
    path = write_hdf5(tmp_path / "a.h5", {"x": X, "x@fs": 99, "Distance/Distance 1": SLOW})
    assert assert_reads(path, [Y], column="Distance 1").time_unit == "s"


def test_an_attached_scale_is_the_time(tmp_path):
    path = write_hdf5(tmp_path / "a.nc", {"x": X, "time": 3 * T, "time2": T})
    with h5py.File(path, "r+") as file:
        file["time2"].attrs["units"] = "hours since 2020-01-01"
        file["time2"].make_scale()
        file["x"].dims[0].attach_scale(file["time2"])
    assert assert_reads(path, column="x").time_unit == "hours"


def test_one_name_in_two_groups_is_tracks_only_if_they_are_numbered(tmp_path):
    path = write_hdf5(tmp_path / "a.h5", {"qpd/x": X, "camera/x": Y, "@dt": DT})
    assert_refuses(path, "'camera/x'", "'qpd/x'", column="x")
    assert_reads(path, column="qpd/x")
    runs = {"run1/x": X, "run1/t": T, "run2/x": Y[:99], "run2/t": 2 * T[:99]}
    series = read(write_hdf5(path, runs), column="x").series
    np.testing.assert_allclose(np.concatenate(series.times), np.r_[T, 2 * T[:99]], atol=1e-12)


def test_matlab_tracks_each_with_its_times(tmp_path):
    kept = np.delete(ROWS[:300], 7)
    pieces, path = [X, with_holes([7], Y[:300])], tmp_path / "a.mat"
    structs = np.array([(T, X), (T[kept], Y[kept])], dtype=[("t", "O"), ("x", "O")])
    matrices = np.array([np.c_[T, X], np.c_[T[kept], Y[kept]]], dtype=object)
    for content in ({"tracks": structs}, {"x": matrices}, {"t": structs["t"], "x": structs["x"]}):
        savemat(path, content)
        assert_reads(path, pieces, column="x")
        assert_reads(path, pieces, tracks="columns")


def test_tdms_channels_keep_their_own_increments(tmp_path):
    channels = [
        ("g", "x", X, {"wf_increment": DT}),
        ("g", "y", Y, {}),
        ("slow", "z", Y[:50], {"wf_increment": 20.0}),
        ("log", "v", X, {"wf_increment": 1.0}),
        ("log", "Time", T, {"wf_increment": 1.0}),
    ]
    with nptdms.TdmsWriter(path := tmp_path / "a.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject(*channel) for channel in channels])
    assert_reads(path, column="x")
    assert_reads(path, column="v")
    assert_reads(path, [Y[:50]], 20, column="z")
    assert_refuses(path, "--dt", column="y")


@pytest.mark.parametrize(
    "line",
    [
        "# dt = 0.1",
        "# T=300 K, dt=0.1 s, gain=2",
        "# a=1 b=-2 dt=0.1 seed=4",
        "% Sampling rate: 10 Hz",
        "Sample Interval,1.000000e-01",
        "Sample Rate (kHz),0.01",
        "Sample rate,10,Hz",
        "Sampling period: 100ms",
        '"Frame rate","10 fps"',
        "# sampled at 10 Hz",
        "# recorded at 10 Hz",
        "# sampled every 100 ms",
        "# dt = 100 millisec",
        "# dt = 100 (in ms)",
        "# dt = 0.1 (time between two samples)",
        "# sample rate = 0.01 kilohertz",
        "# frame rate: 600 per minute",
        "# fps: 10,0",
        "# fs = 10\n# zeroed every 60 s",
        "# Channel 2 sample rate: 30\n# sample rate: 10",
        "# 2 beads, recorded with fs=10.",
        "# frame interval [s]: 1/10",
        "// SampleRate=0.00001MSa/s",
        "Camera frame rate: 30\nSample rate: 10\nFlow rate: 3",
    ],
)
@pytest.mark.parametrize("form", [("{x}", "x"), ("{k},{x}", "X,CH1"), ("{k},{x}", None)])
def test_an_interval_in_a_text_header(tmp_path, line, form):
    assert_reads(save(tmp_path, [line, *lines(*form)]), says="interval from the file's")


@pytest.mark.parametrize(
    "line",
    [
        "# Camera frame rate: 30",
        "# loading rate = 5",
        "# rate: 5 ml/min",
        "# FS = 10 V",
        "# interval: 2 frames",
        "# delta_x = 0.16",
        "# sample rate: 10k",
        "# interval: 00:00:05",
        "# dt = 0.005\n# fs = 10",
        "# sample rate = 10 x 10^3 Hz",
        "# frame interval: 1 min 30 s",
        "# Sample rate 2 (Hz): 30",
        "# Channel 2 sample rate: 30",
        "# recorded at 25",
        "# dt = 0.002, stride = 50",
        "# fs = 100\n# downsampled by 10",
        "# fs: 10\n# fs unit: kHz",
    ],
)
def test_a_header_that_states_no_sure_interval(tmp_path, line):
    assert_refuses(save(tmp_path, [line, *lines("{x}", "x")]), "--dt")


def test_a_count_shows_the_gaps_of_a_stated_interval(tmp_path):
    kept = np.delete(ROWS, [7, 8])
    path = save(tmp_path, ["fps;10,0", *lines("{t};{x}", "Bild;x", kept, X[kept])])
    path.write_text(path.read_text().replace(".", ","))
    assert_reads(path, [with_holes([7, 8])])


@pytest.mark.parametrize("header", ["X,x", "Sequence,x", "TimeStep,x", "t (frames),x", None])
def test_a_count_is_no_clock(tmp_path, header):
    path = save(tmp_path, text("{k},{x}", header))
    assert_refuses(path, "no time base", "--dt")
    assert_reads(path, dt=DT)
    assert_reads(path, interval=1, time_column=1)


@pytest.mark.parametrize("name", ["Iteration", "#", "t_idx", "Timestamp (ticks)"])
def test_nor_is_a_count_at_a_stride(tmp_path, name):
    path = save(tmp_path, text(header=f"{name},x", t=5 * ROWS))
    assert_refuses(path, "no time base", "--dt")
    assert_reads(path, dt=DT)
    assert_reads(path, interval=5, time_column=1)


@pytest.mark.parametrize("name", ["T (K)", "Frequency (Hz)", "V_bias", "z (um)"])
def test_a_sweep_of_another_quantity_is_no_clock(tmp_path, name):
    assert_refuses(save(tmp_path, text(header=f"{name},x", t=3 * T)), "no time base")
    assert_reads(save(tmp_path, text("{t},{k}.5,{x}", f"t,{name},x")))


def test_times_that_cannot_be_read_are_named(tmp_path):
    assert_refuses(save(tmp_path, text("{t} s,{x}")), "--dt", "1 't' holds neither")


def test_stamps_outrank_a_header(tmp_path):
    assert_reads(save(tmp_path, ["# dt = 0.005", *lines()]), says="and not 'dt' (0.005)")


@pytest.mark.parametrize(
    ("header", "order"),
    [("t,x,t,y", "TXUY"), ("x,Time,y,Time", "XTYU"), ("t_x,t_y,x,y", "TUXY")],
)
def test_each_column_with_its_own_time(tmp_path, header, order):
    columns = [{"T": T, "U": 3 * T, "X": X, "Y": Y}[name] for name in order]
    np.savetxt(path := tmp_path / "a.csv", np.transpose(columns), "%.6f", ",", header=header)
    assert_reads(path, column="x")
    assert_reads(path, [Y], 3 * DT, column="y")


def test_si_results_need_seconds(tmp_path):
    read(save(tmp_path, text(header="t (sec),x"))).check_seconds()
    with pytest.raises(ValueError, match=r"in ms: give --dt 0\.0001"):
        read(save(tmp_path, text(header="t (ms),x"))).check_seconds()
