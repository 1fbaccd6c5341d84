"""The flags of `duffing simulate` for the instrument and the force."""

import numpy as np
import pytest

from duffing.cli import main
from duffing.simulation import Bead, Instrument, Motion, RandomDrive, Sweep, Tone, measure


def test_each_flag_reaches_the_simulator(tmp_path):
    flags = """--model overdamped --a 2 --c -1 --c5 0.2 --c7 0.1 --c9 0.01 --tilt 0.3 --duration 5
        --exposure 0.05 --lag 0.2 --share 0.6 --drift 0.01 --wander 0.02 --flicker 0.03
        --step 2 -1 --line 7 0.1 --line 3 0.2 --mode 2 30 0.4 --tracks 2 --seed 5 --offset 9"""
    assert main(["simulate", str(tmp_path / "x.npz"), *flags.split()]) == 0
    motion = Motion((-0.3, -2, 0, -1, 0, 0.2, 0, 0.1, 0, 0.01), A=1.1, a=2, inertial=False)
    added = [(2, -1)], [(7, 0.1), (3, 0.2)], [(2, 30, 0.4)]
    instrument = Instrument(0.05, 0.2, 0.6, 0.01, 0.02, 0.03, *added)
    expected = [measure(motion, instrument, 50, 0.1, (5, track)).recorded + 9 for track in (0, 1)]
    with np.load(tmp_path / "x.npz") as stored:
        assert np.array_equal(stored["tracks"], expected)
        words = set(str(stored["settings"]).split())
    assert {"c5=0.2", "tilt=0.3", "model=overdamped", "lines=7/0.1+3/0.2"} <= words


@pytest.mark.parametrize(
    ("flag", "drive"),
    [
        ("--drive-tone 0.2 3", Tone(0.2, 3)),
        ("--drive-sweep 0.4 0.2 3", Sweep(0.4, 0.2, 3)),
        ("--drive-noise 0 2 3", RandomDrive(0, 2, 3)),
    ],
)
def test_a_drive_is_written_beside_x(flag, drive, tmp_path):
    flags = f"""{flag} --gain 0.5 --a -1 --eta 2 --correlation-time 0.2 --ring-down 1 --duration 5
        --sensor velocity --lowpass bessel 4 2 --highpass 0.01 --compression 3"""
    motion = Motion.odd(
        -1, -2, 1, 1.1, eta=2, correlation_time=0.2, drive=drive, gain=0.5, released_at=1
    )
    terms = {"sensor": "velocity", "lowpass": ("bessel", 4, 2), "highpass": 0.01, "compression": 3}
    made = measure(motion, Instrument(**terms), 50, 0.1, (0, 0))
    for name in ("x.csv", "x.npz"):
        assert main(["simulate", str(tmp_path / name), *flags.split()]) == 0
    _, settings, header, *rows = (tmp_path / "x.csv").read_text().splitlines()
    assert header == "t,x,drive"
    assert {"lowpass=bessel/4/2", "eta=2", "released_at=1", "gain=0.5"} <= set(settings.split())
    expected = np.array([made.recorded, made.drive])
    assert np.loadtxt(rows, delimiter=",").T[1:] == pytest.approx(expected)
    with np.load(tmp_path / "x.npz") as stored:
        assert np.array_equal([stored["tracks"][0], stored["drive"][0]], expected)


SPHERE = "--density 1050 998 --diameter 2e-6 --viscosity 1e-3 --temperature 293"


@pytest.mark.parametrize("trap", ["--stiffness 1e-4", f"--c 0 --b {1e-4 / (6e-9 * np.pi)}"])
def test_a_sphere_is_in_metres(trap, tmp_path):
    flags = f"{SPHERE} {trap} --rate 1e4 --duration 0.01"
    assert main(["simulate", str(tmp_path / "x.npz"), *flags.split()]) == 0
    made = measure(Bead(1e-4, 2e-6, 1e-3, 293, (1050, 998)), Instrument(), 100, 1e-4, (0, 0))
    with np.load(tmp_path / "x.npz") as stored:
        assert stored["tracks"][0] == pytest.approx(made.recorded, abs=1e-14)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--density 1050 998 --diameter 1e-6", "needs --viscosity and --temperature"),
        ("--diameter 1e-6", "also needs --density"),
        (SPHERE, "needs --stiffness"),
        (f"{SPHERE} --stiffness 1e-4 --eta 1", "leave out --eta"),
        ("--gain 2", "needs a drive"),
        ("--lowpass 8 bessel 1", "a whole order"),
    ],
)
def test_no_flag_is_ignored(flags, cause, capsys):
    assert main(["simulate", *flags.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags", ["--b 1e12", "--b 1e12 --lag 1", "--b 1e9 --tracks 100", "--b 1e8 --model overdamped"]
)
def test_an_endless_run_is_refused(flags, tmp_path, capsys):
    assert main(["simulate", str(tmp_path / "x.csv"), *flags.split()]) == 2
    assert "the limit is 1e+11" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
