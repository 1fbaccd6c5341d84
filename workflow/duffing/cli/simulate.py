"""`duffing simulate`: a recording with known parameters, in a file that `duffing fit` reads."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duffing.cli.progress import progress_bar
from duffing.errors import InputError, positive

if TYPE_CHECKING:
    from duffing.model import Oscillator
    from duffing.simulation import Bead, Motion

_EPILOG = """\
examples:
  duffing simulate example.csv                     the paper's double well
  duffing simulate noisy.csv --noise 0.1 --seed 2
  duffing simulate trap.npz --a 40 --b 1.8e5 --c 7e5 --A 200 --rate 600 --duration 100
  duffing simulate video.csv --model overdamped --b 5 --c 0 --rate 60 --duration 300 \\
      --exposure 0.01 --wander 1e-4 --line 50 0.05
  duffing simulate cycle.csv --a -1 --eta 1 --b 1 --c 0 --A 0.3      Van der Pol's oscillator
  duffing simulate shaken.csv --a 0.25 --b -1 --A 0 --drive-tone 0.16 0.4
  duffing simulate bead.npz --stiffness 1e-4 --diameter 2e-6 --viscosity 1e-3 \\
      --temperature 293 --density 1050 998 --rate 78125 --duration 1"""

# Each flag's default and meaning.
_MODEL = {
    "a": (1.0, "damping"),
    "b": (-2.0, "linear stiffness; negative for two wells"),
    "c": (1.0, "cubic stiffness"),
    "A": (1.1, "amplitude of the random force"),
    "tilt": (0.0, "a constant force, which makes the wells unequal"),
}
_HIGHER_TERMS = {f"c{power}": (0.0, f"coefficient of x^{power}") for power in (5, 7, 9)}
_DYNAMICS = {
    "eta": (0.0, "the friction is (a + eta x^2) x', and a may then be negative"),
    "correlation_time": (0.0, "of the random force"),
    "gain": (1.0, "the force gains this times the drive"),
}
# Each drive's flag, with its class, values and meaning.
_DRIVES = {
    "drive_noise": ("RandomDrive", ("LOW", "HIGH", "RMS"), "noise between two frequencies"),
    "drive_tone": ("Tone", ("FREQUENCY", "AMPLITUDE"), "a cosine"),
    "drive_sweep": ("Sweep", ("START", "END", "AMPLITUDE"), "a cosine of changing frequency"),
}
_BEAD = {
    "stiffness": "of the trap, in N/m (default: b/a times Stokes's drag)",
    "diameter": "of the sphere, in metres",
    "viscosity": "of the fluid, in Pa s",
    "temperature": "in kelvin",
}
_INSTRUMENT = {
    "exposure": (0.0, "each sample is the mean over this time, at most the interval"),
    "lag": (0.0, "time constant of the detector"),
    "share": (1.0, "part of the response that lags; under 1 for a photodiode"),
    "drift": (0.0, "slope of the baseline"),
    "wander": (0.0, "diffusion constant of the baseline"),
    "flicker": (0.0, "1/f noise with the one-sided spectral density X^2 / f"),
    "highpass": (0.0, "corner frequency of AC coupling"),
    "compression": (0.0, "the detector gives X tanh(x / X)"),
}
# Flags that may be repeated, with their values and meaning.
_REPEATED = {
    "step": (("TIME", "HEIGHT"), "a jump of the baseline"),
    "line": (("FREQUENCY", "AMPLITUDE"), "a sinusoid, which is aliased if it is too fast"),
    "mode": (("FREQUENCY", "Q", "RMS"), "another resonance"),
}
_MEASUREMENT = {
    "duration": (1e4, "length of each track in time"),
    "noise": (0.0, "standard deviation of the measurement noise"),
    "offset": (0.0, "added to every position"),
    "tracks": (1, "number of independent tracks"),
    "seed": (0, "the same seed gives the same file"),
}


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "simulate",
        help="write a simulated recording",
        usage="%(prog)s [FILE] [options]",
        description="Simulate x'' + a x' + b x + c x^3 = tilt + A w', as an instrument records it.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help=".csv, .csv.gz or .npz (default: stdout)"
    )
    target.add_argument("-o", "--out", type=Path, metavar="FILE", help="the same as FILE")
    parser.add_argument("--force", action="store_true", help="replace a file of another origin")
    oscillator = _add_group(parser, "the oscillator", _MODEL | _HIGHER_TERMS | _DYNAMICS)
    oscillator.add_argument(
        "--model",
        choices=("inertial", "overdamped"),
        default="inertial",
        help="overdamped leaves x'' out (default: inertial)",
    )
    oscillator.add_argument(
        "--ring-down", type=float, metavar="X", help="release the oscillator from rest at X"
    )
    drives = parser.add_argument_group("a drive, written beside x").add_mutually_exclusive_group()
    for name, (_, values, meaning) in _DRIVES.items():
        drives.add_argument(
            _flag(name), type=float, nargs=len(values), metavar=values, help=meaning
        )
    bead = parser.add_argument_group("or a trapped sphere with hydrodynamic memory, in metres")
    bead.add_argument("--density", type=float, nargs=2, metavar=("SPHERE", "FLUID"), help="kg/m^3")
    for name, meaning in _BEAD.items():
        bead.add_argument(_flag(name), type=float, metavar="X", help=meaning)
    interval = _add_group(parser, "the measurement", _MEASUREMENT).add_mutually_exclusive_group()
    interval.add_argument(
        "--dt", type=float, default=0.1, metavar="S", help="interval between samples (default: 0.1)"
    )
    interval.add_argument("--rate", type=float, metavar="HZ", help="samples per unit of time")
    instrument = _add_group(parser, "the instrument", _INSTRUMENT)
    instrument.add_argument(
        "--sensor",
        choices=("position", "velocity", "acceleration"),
        default="position",
        help="what is recorded (default: position)",
    )
    instrument.add_argument(
        "--lowpass",
        nargs=3,
        metavar=("KIND", "ORDER", "CORNER"),
        help="a bessel or butterworth filter before the sampling, with its -3 dB frequency",
    )
    for name, (values, meaning) in _REPEATED.items():
        instrument.add_argument(
            f"--{name}",
            type=float,
            nargs=len(values),
            metavar=values,
            action="append",
            default=[],
            help=f"{meaning}; may be repeated",
        )
    parser.set_defaults(run=run)


def _add_group(parser: argparse.ArgumentParser, title: str, flags: dict[str, Any]) -> Any:
    group = parser.add_argument_group(title)
    for name, (default, meaning) in flags.items():
        group.add_argument(
            _flag(name),
            type=type(default),
            default=default,
            metavar="N" if isinstance(default, int) else "X",
            help=f"{meaning} (default: %(default)g)",
        )
    return group


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def run(arguments: argparse.Namespace) -> int:
    """Simulate and write."""
    from duffing.recordings.synthetic import Experiment, is_simulated
    from duffing.simulation import Instrument

    path = arguments.file or arguments.out
    if path and path.exists() and not arguments.force and not is_simulated(path):
        raise InputError(f"{path} exists and is no simulation: choose another name or give --force")
    repeated = {f"{name}s": getattr(arguments, name) for name in _REPEATED}
    experiment = Experiment(
        _bead(arguments) if arguments.density else _oscillator(arguments),
        dt=arguments.dt if arguments.rate is None else 1 / positive("--rate", arguments.rate),
        instrument=Instrument(
            **_values(arguments, _INSTRUMENT),
            **repeated,
            sensor=arguments.sensor,
            lowpass=arguments.lowpass and _lowpass(*arguments.lowpass),
        ),
        **_values(arguments, _MEASUREMENT),
    )
    with progress_bar("Simulating") as progress:
        if path is None:
            experiment.write_csv(sys.stdout, progress)
            return 0
        experiment.save(path, progress)
    print(f"Wrote {path}: {experiment.describe()}")
    return 0


def _oscillator(arguments: argparse.Namespace) -> "Oscillator | Motion":
    from duffing import simulation
    from duffing.model import Oscillator

    if stray := [_flag(name) for name in _BEAD if getattr(arguments, name) is not None]:
        raise InputError(f"{stray[0]} describes a sphere, which also needs --density SPHERE FLUID")
    drive = None
    for name, (kind, _, _) in _DRIVES.items():
        if values := getattr(arguments, name):
            drive = getattr(simulation, kind)(*values)
    if drive is None and _changed(arguments, {"gain": _DYNAMICS["gain"]}):
        raise InputError(f"--gain needs a drive: one of {', '.join(map(_flag, _DRIVES))}")
    inertial, more = arguments.model == "inertial", _HIGHER_TERMS | _DYNAMICS
    if inertial and not (drive or _changed(arguments, more)) and arguments.ring_down is None:
        return Oscillator(**_values(arguments, _MODEL))
    return simulation.Motion.odd(
        **_values(arguments, _MODEL | more),
        inertial=inertial,
        drive=drive,
        released_at=arguments.ring_down,
    )


def _bead(arguments: argparse.Namespace) -> "Bead":
    from duffing.simulation import Bead

    stated = _values(arguments, _BEAD)
    if missing := [_flag(n) for n, value in stated.items() if value is None and n != "stiffness"]:
        raise InputError(f"--density also needs {' and '.join(missing)}")
    stray = _changed(arguments, {"A": _MODEL["A"], "tilt": _MODEL["tilt"]})
    stray += _changed(arguments, _HIGHER_TERMS | _DYNAMICS)
    stray += [_flag(n) for n in (*_DRIVES, "ring_down") if getattr(arguments, n) is not None]
    stray += ["--c"] * (arguments.c not in (0, _MODEL["c"][0]))
    if stray:
        raise InputError(f"with --density the trap is harmonic and thermal: leave out {stray[0]}")
    if stated["stiffness"] is None:
        if arguments.b <= 0:
            raise InputError("--density also needs --stiffness, or a positive --b")
        drag = Bead(**stated | {"stiffness": 1.0}, density=arguments.density).drag
        stated["stiffness"] = drag * arguments.b / positive("a", arguments.a)
    return Bead(**stated, density=arguments.density)


def _lowpass(kind: str, order: str, corner: str) -> Any:
    try:
        return kind, int(order), float(corner)
    except ValueError:
        raise InputError(
            f"--lowpass takes a kind, a whole order and a frequency, not {kind} {order} {corner}"
        ) from None


def _values(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _changed(arguments: argparse.Namespace, flags: dict[str, Any]) -> list[str]:
    return [_flag(n) for n, (default, _) in flags.items() if getattr(arguments, n) != default]
