"""What the command line and the sample sheet hand to the reader and the fit."""

import signal
import subprocess
import sys
import time

import pytest

from duffing.cli import build_parser, main
from duffing.errors import InputError
from duffing.recordings.samples import parse_options, read_samples
from recordings.lab import save, text
from released import stored_json

FLAGS = (
    "--exposure 0.05 --band 0.1 2e3 --degree 5 --no-search "
    "--temperature 295 --diameter 2e-6 --viscosity 0.001 --fit-range 1 2.5 "
    "--sensor velocity --lowpass Bessel 8 2000 --density 1050 997 --nonlinear-damping"
)
KEYWORDS = {"exposure": 0.05, "band": (0.1, 2e3), "degree": 5, "search": False}
KEYWORDS |= {"temperature": 295, "diameter": 2e-6, "viscosity": 0.001, "fit_range": (1, 2.5)}
KEYWORDS |= {"sensor": "velocity", "lowpass": ("bessel", 8, 2000), "density": (1050, 997)}
KEYWORDS |= {"nonlinear_damping": True}


def test_the_fit_gets_the_flags_that_were_given_and_no_others(tmp_path, monkeypatch):
    calls = []

    def fit(series, progress, **keywords):
        calls.append(keywords)
        raise InputError("enough")

    monkeypatch.setattr("duffing.inference.fitting.fit", fit)
    for flags in ([], FLAGS.split()):
        main(["fit", str(save(tmp_path, text())), *flags])
    usual = {"method": "likelihood", "model": "auto", "tilt": False}
    assert calls == [usual, usual | KEYWORDS]


@pytest.mark.parametrize("band", ["0.1 2e3", "1e-1-2000", "0.1 to 2000", "(0.1, 2000)", "0,1 2000"])
@pytest.mark.parametrize("search", [("search", "no"), ("--no-search", "yes")])
def test_the_sample_sheet_offers_the_same(tmp_path, band, search):
    header = f"file;exposure;band;degree;{search[0]};temperature;diameter;viscosity;missing"
    row = f"a.csv;0.05;{band};5.0;{search[1]};295;2e-6;0,001;-1 | no data"
    header += ";fit_range;sensor;lowpass;density;nonlinear_damping;column;drive"
    row += ";1 2.5;velocity;bessel 8 2000;1050 997;yes;3.0;2.0"
    sample = read_samples(save(tmp_path, [header, row]))["a"]
    reading = {"missing": ["-1", "no data"], "column": "3", "drive": "2"}
    assert parse_options(sample.options) == (reading, KEYWORDS)


@pytest.mark.parametrize(
    ("header", "flags", "cause"),
    [
        ("t (yr),x", "--temperature 295 --scale 1e-6", "is in 'yr': give --time-unit"),
        ("t,x (nm)", "--temperature 295 --scale 1e-6", "the positions are in nm"),
        ("t,x", "--temperature 295", "also need scale"),
        ("t,x", "--time-unit soon", "--time-unit must be"),
        ("t,x", "--temperature 295 --scale 1e-6 --log", "a logarithm has no metres"),
        ("t,x", "--temperature -3 --scale 1e-6 --column absent", "temperature must be positive"),
    ],
)
def test_what_cannot_give_si_units(tmp_path, capsys, header, flags, cause):
    assert main(["fit", str(save(tmp_path, text(header=header))), *flags.split()]) == 2
    assert cause in capsys.readouterr().err


def test_a_band_needs_two_numbers():
    with pytest.raises(InputError, match="band must be two numbers"):
        parse_options({"band": "100"})


def test_missing_may_be_repeated():
    arguments = build_parser().parse_args(["fit", "a.csv", "--missing", "-1", "--missing=x"])
    assert arguments.missing == ["-1", "x"]


def test_each_abbreviation_that_was_unique_still_is():
    released = stored_json("interface.json")["flags"]["fit"]
    parser = build_parser()._subparsers._group_actions[0].choices["fit"]
    actions = parser._option_string_actions
    for flag in released:
        for prefix in (flag[:size] for size in range(3, len(flag))):
            if sum(other.startswith(prefix) for other in released) == 1:
                found = (
                    [prefix] if prefix in actions else [f for f in actions if f.startswith(prefix)]
                )
                assert [actions[f].dest for f in found] == [actions[flag].dest]


@pytest.mark.slow
def test_a_terminated_run_leaves_no_file(tmp_path):
    command = [sys.executable, "-m", "duffing", "simulate", tmp_path / "r.csv", "--duration=3e6"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not list(tmp_path.iterdir()):
            time.sleep(0.02)
        process.terminate()
        assert process.stderr.read() == b"duffing: terminated\n"
    assert process.returncode == 128 + signal.SIGTERM
    assert not list(tmp_path.iterdir())
