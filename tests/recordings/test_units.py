"""However a bead's units are written, it gets its own stiffness or a question."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.signal import lfilter

import duffing
from duffing import InputError
from duffing.inference.recorded import stated_scale
from duffing.recordings import read
from duffing.recordings.arrays import to_recording
from duffing.recordings.units import split_unit
from recordings.lab import assert_refuses, lines, save, write_hdf5

ENERGY, STIFFNESS, RATE, DT = 1.380649e-23 * 295, 4e-7, 20.0, 0.01
MEMORY = np.exp(-RATE * DT)
KICKS = np.random.default_rng(0).normal(0, np.sqrt(ENERGY / STIFFNESS * (1 - MEMORY**2)), 600)
METRES, SECONDS = lfilter([1], [1, -MEMORY], KICKS), DT * np.arange(KICKS.size)
FLAGS = {"degree": 1, "model": "overdamped", "exposure": 0, "search": False, "temperature": 295}

TIMES = {
    1: ["s", "sec", "Seconds"],
    1e-3: ["ms", "msec", "mS", "millis", "MilliSeconds", "milli seconds"],
    1e-6: ["us", "µs", "usec", "micros"],
    60: ["min", "minutes"],
    86400: ["d", "days"],
    1 / 32768: ["ticks", "counts"],
    0.01: ["10 ms", "centi seconds", "frames"],
}
LENGTHS = {1: ["m", "meters"], 1e-6: ["um", "UM", "µm", "micron"], 1e-9: ["nm", "nanometres"]}
NAMES = ["{n} ({u})", "{n} [{u}] Run #1", "{n}_{u}", "{n}/{u}", "{n} in {u}", "{n}{U}", "{n}.{u}"]
COMMENTS = ["# units: {t} {x}", "# time in {t}, x in {x}", "% time unit = {t}\n% x unit = {x}"]
PLACES = ["header", "row", "comment", "mat", "npz", "attribute", "scalar", "frame", "index", "own"]


class Quantity(np.ndarray):
    unit = None


def quantity(values, unit):
    (array := np.asarray(values).view(Quantity)).unit = unit
    return array


def written(folder, rng):
    """The bead in random units, spellings and containers, as the arguments of a fit."""
    second, metre = rng.choice([*TIMES]), rng.choice([*LENGTHS])
    units = {"t": str(rng.choice(TIMES[second])), "x": str(rng.choice(LENGTHS[metre]))}
    t, x = SECONDS / second, METRES / metre
    time, position = (
        rng.choice(NAMES).format(
            n=name, u=unit, U=unit[0].upper().replace("\u039c", "U") + unit[1:]
        )
        for name, unit in zip(
            (rng.choice(["t", "time", "Elapsed"]), "x"), units.values(), strict=True
        )
    )
    match place := rng.choice(PLACES):
        case "header":
            path = save(folder, lines(header=f"{time},{position}", t=t, x=x))
        case "row":
            path = save(folder, lines(header="time,x\n{t},{x}".format(**units), t=t, x=x))
        case "comment":
            path = save(
                folder, [rng.choice(COMMENTS).format(**units), *lines(t=t, x=x, header="time,x")]
            )
        case "mat":
            savemat(
                path := folder / "a.mat", {time.replace("/", " "): t, position.replace("/", " "): x}
            )
        case "npz" | "scalar":
            content = {"t": t, "x": x, "t_unit": units["t"], "x_units": units["x"]}
            np.savez(path := folder / "a.npz", **content)
            path = path if place == "npz" else write_hdf5(folder / "a.h5", content)
        case "attribute":
            content = {"t": t, "x": x, "t@Units": units["t"], "x@unit": units["x"]}
            path = write_hdf5(folder / "a.h5", content)
        case "frame":
            return {"x": pd.DataFrame({time: t, position: x})}
        case "index":
            return {"x": pd.Series(x, pd.Index(t, name=time), name=position)}
        case "own":
            return {"x": quantity(x, units["x"]), "times": quantity(t, units["t"])}
    return {"x": read(path)}


def test_random_units_give_the_same_seconds_and_metres_or_a_question(tmp_path):
    answered = 0
    for seed in range(200):
        try:
            recording = to_recording(**written(tmp_path, np.random.default_rng(seed)))
            series, scale = recording.in_seconds().series, stated_scale(recording, None)
        except InputError:
            continue
        assert series.dt == pytest.approx(DT, rel=1e-9), seed
        if scale:
            np.testing.assert_allclose(scale * series.pieces[0], METRES, rtol=1e-9, err_msg=seed)
            answered += 1
    # Five of the seven units of time are known ones.
    assert answered > 100


@pytest.fixture(scope="module")
def reference():
    return duffing.fit(METRES, DT, scale=1, **FLAGS)


@pytest.mark.slow
def test_random_units_give_the_same_stiffness_or_a_question(tmp_path, reference):
    found = []
    for seed in range(200, 300):
        try:
            found += [duffing.fit(**written(tmp_path, np.random.default_rng(seed)), **FLAGS)]
        except InputError:
            continue
    stiffness = [fit.derived["stiffness"] for fit in found]
    assert len(found) > 50
    np.testing.assert_allclose(stiffness, reference.derived["stiffness"], rtol=2e-3)


def test_a_fit_converts_only_for_physical_values_and_says_so(tmp_path, reference):
    assert (
        abs(reference.derived["stiffness"] - STIFFNESS) < 3 * reference.derived_errors["stiffness"]
    )
    recording = read(save(tmp_path, lines(header="millis,x_nm", t=1e3 * SECONDS, x=1e9 * METRES)))
    fit = duffing.fit(recording, **FLAGS)
    assert fit.derived["stiffness"] == pytest.approx(
        reference.derived["stiffness"], rel=2e-3, abs=0
    )
    assert (fit.dt, fit.findings[-1].code) == (pytest.approx(DT), "time_converted")
    assert duffing.fit(recording, **FLAGS | {"temperature": None}).dt == 10
    with pytest.raises(InputError, match="the second if physical values"):
        duffing.fit(recording, **FLAGS | {"exposure": 5})
    with pytest.raises(InputError, match="positions are in nm"):
        duffing.fit(recording, scale=1e-6, **FLAGS)
    for scale, verdict in ((1.1e-9, "ok"), (1e-8, "doubtful")):
        last = duffing.fit(recording, scale=scale, **FLAGS).findings[-1]
        assert (last.code, last.verdict) == ("scale_conflict", verdict)


@pytest.mark.parametrize(("header", "start"), [("t,x", 0), (None, 3), ("Timestamp,x", 1.7e9)])
def test_a_bare_time_is_taken_for_seconds_aloud(tmp_path, header, start):
    recording = read(save(tmp_path, lines(header=header, t=start + SECONDS, x=METRES)))
    fit = duffing.fit(recording, scale=1, **FLAGS)
    assert (fit.dt, fit.findings[-1].code) == (pytest.approx(DT), "seconds_assumed")


@pytest.mark.parametrize(
    ("header", "start", "unit"),
    [
        ("t,x", 0, "ms"),
        ("timestamp,x", 1.7e12, "ms"),
        ("time,x", 45352.4, "d"),
        ("time_ticks,x", 0, 0.1),
        ("frame,x", 0, 0.01),
        ("time_of_day,x", 0, "min"),
        ("time (s) x1000,x", 0, 0.1),
        ("# position against time in min\nt,x", 0, "min"),
        ("# units: s nm\nt_min,x", 0, "min"),
        ("# exposure time (s): 5\nt,x", 0, "ms"),
    ],
)
def test_any_other_time_must_be_stated(tmp_path, header, start, unit):
    t = start + SECONDS / {"ms": 1e-3, "min": 60, "d": 86400}.get(unit, unit)
    path = save(tmp_path, lines(header=header, t=t.round(13), x=METRES))
    with pytest.raises(InputError, match="--dt"):
        read(path).in_seconds()
    assert read(path, time_unit=unit).in_seconds().series.dt == pytest.approx(DT, rel=1e-6)
    assert read(path, dt=DT).in_seconds().series.dt == DT


def test_the_unit_of_an_interval_that_is_given(tmp_path):
    path = save(tmp_path, lines(header="t (ms),x", t=1e3 * SECONDS, x=METRES))
    for options in ({"dt": 10}, {"dt": DT}, {"rate": 100}, {"time_unit": "msec"}):
        assert read(path, **options).in_seconds().series.dt == pytest.approx(DT)
    assert_refuses(path, "could be that of --dt or of", dt=DT, time_unit="ms")
    assert_refuses(path, "already known to be in ms", time_unit="s")
    path = save(tmp_path, lines("{x}", "# dt = 10\nx", METRES, METRES))
    assert "may count anything" in read(path).time_doubt
    for options in ({}, {"dt": 10}):
        assert read(path, time_unit="ms", **options).in_seconds().series.dt == pytest.approx(DT)


@pytest.mark.parametrize(
    ("arguments", "dt"),
    [
        ({"dt": 10}, 10),
        ({"times": 2e2 * SECONDS}, 2),
        ({"dt": quantity(10, "ms")}, DT),
        ({"dt": SimpleNamespace(magnitude=10, units="millisecond")}, DT),
        ({"times": pd.Series(1e3 * SECONDS, name="millis")}, DT),
    ],
)
def test_plain_numbers_are_the_callers_word_and_a_quantity_has_its_own(arguments, dt):
    assert to_recording(METRES, **arguments).in_seconds().series.dt == pytest.approx(dt)


@pytest.mark.parametrize("header", ["t,d", "# t h", "time,min", "# time (h:m:s) of start\nt,x"])
def test_the_next_name_is_no_unit(tmp_path, header):
    path = save(tmp_path, lines(header=header, t=SECONDS, x=METRES))
    assert read(path, column=2).in_seconds().series.dt == pytest.approx(DT)


@pytest.mark.parametrize("name", ["x_m", "x_d", "dose_mM", "time_10_ms", "time10ms", "timeOfDay"])
def test_what_only_looks_like_a_unit(name):
    assert split_unit(name) == (name, "")
