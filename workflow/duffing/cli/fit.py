"""`duffing fit`: from a lab's file to estimates, a verdict and a picture."""

import argparse
import json
import sys
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duffing.cli.progress import progress_bar
from duffing.errors import InputError
from duffing.files import write_text
from duffing.recordings.options import (
    CHOICES,
    FIT_OPTIONS,
    MAX_SAMPLES,
    SI_OPTIONS,
    Options,
    check_logarithm,
)

if TYPE_CHECKING:
    from duffing.inference.result import Fit
    from duffing.recordings.account import Recording

_DESCRIPTION = f"""\
Estimate a, b, c and A of x'' + a x' + b x + c x^3 = A w' from recorded
positions, and judge whether to believe them.

Reads text tables, also compressed, .xlsx, .npy, .npz, .mat, HDF5, TDMS and
WAV, of up to {MAX_SAMPLES:,} samples. It says what it read and inferred,
and asks for a flag where a file is ambiguous."""

_EPILOG = """\
examples:
  duffing fit example.csv --out example       with the diagnostic sheet
  duffing fit scope.csv --column V2 --rate 610.35 --start 40700 --stop 127300
  duffing fit day1.csv day2.csv --tilt        two pieces, unequal wells
  duffing fit tracks.txt --dt 0.25 --json     a track in each row

The exit code is 0 when a fit was made, whatever its verdict, and 2 when the
input cannot be used."""


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "fit",
        help="fit a recording and judge the fit",
        usage="%(prog)s FILE... [options]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="several are pieces of one experiment"
    )
    _add_selection(parser.add_argument_group("what to read").add_argument)
    _add_fit_and_output(parser.add_argument_group("the fit and its output").add_argument)
    _add_instrument(parser.add_argument_group("the instrument").add_argument)
    _add_calibration(
        parser.add_argument_group(
            "SI units; --exposure is then in seconds, frequencies in Hz"
        ).add_argument
    )
    _add_form(parser.add_argument_group("the file's form, if it is not found").add_argument)
    _add_abbreviations(partial(parser.add_argument, help=argparse.SUPPRESS))
    parser.set_defaults(run=run)


def _add_selection(add: Any) -> None:
    add(
        "--column",
        action="append",
        metavar="NAME|N",
        help="the positions; columns count from 1; repeat it for several tracks",
    )
    add("--drive", metavar="NAME|N", help="a recorded input, to which a force is proportional")
    add("--time-column", metavar="NAME|N", help="the times, as numbers or dates; or `none`")
    add("--dt", type=float, metavar="S", help="the interval between samples, in any unit")
    add(
        "--time-unit",
        metavar="UNIT",
        help="of the time column, or else of --dt: s, ms, us, min, h, d, or the seconds in a count",
    )
    add("--rate", type=float, metavar="HZ", help="samples per second, in place of --dt")
    add("--start", type=int, metavar="N", help="skip the first N samples of the file")
    add("--stop", type=int, metavar="N", help="end with the file's Nth sample")
    add("--tracks", choices=CHOICES["tracks"], help="each row, or each column, is a track")
    add("--track-column", metavar="NAME|N", help="labels that sort rows into tracks; or `none`")
    add("--direction", choices=CHOICES["direction"], help="how time runs down the file")
    add("--log", action="store_true", help="fit the natural logarithm of the values")


def _add_fit_and_output(add: Any) -> None:
    add(
        "--method",
        choices=("likelihood", "volterra"),
        default="likelihood",
        help="volterra is the paper's method (default: %(default)s)",
    )
    add(
        "--model",
        choices=("auto", "inertial", "overdamped"),
        default="auto",
        help="whether x has inertia (default: the data decide)",
    )
    add("--tilt", action="store_true", help="fit a constant force too, for unequal wells")
    add("--degree", type=int, metavar="N", help="of the force: 1, 3, 5, 7 or 9 (default: 3)")
    add(
        "--nonlinear-damping",
        action="store_true",
        default=None,
        help="the friction is (a + eta x^2) x'",
    )
    add(
        "--fit-range",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="fit and judge only between these frequencies, in cycles per unit of time",
    )
    add("--stride", type=int, metavar="N", help="use every Nth sample (default: the data decide)")
    add("--json", action="store_true", help="print the fit as JSON, and all else to stderr")
    add("--out", type=Path, metavar="DIR", help="write fit.json, sheet.png and sheet.pdf there")


def _add_instrument(add: Any) -> None:
    add(
        "--sensor",
        choices=("position", "velocity", "acceleration"),
        help="what the samples are (default: position)",
    )
    add(
        "--lowpass",
        nargs=3,
        action=_Lowpass,
        metavar=("KIND", "ORDER", "CORNER"),
        help="a known filter: bessel or butterworth, its order and its -3 dB frequency",
    )
    add("--exposure", type=float, metavar="T", help="each sample is the mean over this time")
    add(
        "--band",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the oscillator lies between these frequencies, in cycles per unit of time",
    )
    add(
        "--no-search",
        dest="search",
        action="store_false",
        default=None,
        help="do not look for drift, lines, other modes or a detector's lag",
    )


def _add_calibration(add: Any) -> None:
    add("--temperature", type=float, metavar="K", help="of the bath, in kelvin")
    add(
        "--scale",
        type=float,
        metavar="M",
        help="metres per unit of position, if the file has no unit",
    )
    add("--diameter", type=float, metavar="M", help="of a sphere, in metres")
    add("--viscosity", type=float, metavar="PA_S", help="of the fluid around it, in Pa s")
    add(
        "--density",
        type=float,
        nargs=2,
        metavar=("SPHERE", "FLUID"),
        help="in kg/m^3, to model the sphere's hydrodynamic memory",
    )


def _add_form(add: Any) -> None:
    add("--sheet", metavar="NAME|N", help="the worksheet of an .xlsx file")
    add("--delimiter", choices=CHOICES["delimiter"], help="what separates the cells")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add(
        "--missing",
        action="append",
        metavar="MARK",
        help="a further mark for a missing value, such as -1; may be repeated",
    )
    add(
        "--empty-rows",
        choices=CHOICES["empty_rows"],
        help="whether an empty row takes up a sample's time, in a file without times",
    )


def _add_abbreviations(add: Any) -> None:
    """Starts of flags that scripts may use, and that newer flags would make ambiguous."""
    add("--di", dest="direction", choices=CHOICES["direction"])
    add("--tim", "--time", "--time-", dest="time_column")
    add("--l", "--lo", dest="log", action="store_true")
    add("--n", "--no", dest="search", action="store_false", default=None)


class _Lowpass(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, flag: Any = None) -> None:
        try:
            namespace.lowpass = values[0].lower(), int(values[1]), float(values[2])
        except ValueError:
            expected = "a kind, a whole order and a corner, such as bessel 8 2000"
            raise argparse.ArgumentError(self, f"needs {expected}") from None


def run(arguments: argparse.Namespace) -> int:
    """Read, fit, print and save."""
    from duffing.recordings.reading import read

    reading = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    fitting = {name: getattr(arguments, name) for name in FIT_OPTIONS}
    messages = sys.stderr if arguments.json else sys.stdout
    if arguments.out and arguments.out.exists() and not arguments.out.is_dir():
        raise InputError(f"--out needs a folder, but {arguments.out} is a file")
    check_logarithm(reading, fitting)
    if physical := {name: fitting[name] for name in SI_OPTIONS if fitting[name] is not None}:
        from duffing.inference.calibration import Calibration

        # A mistake is reported before a large file is read. That may still state the scale.
        Calibration.of(**physical | ({"scale": 1} if [*physical] == ["temperature"] else {}))
    with progress_bar("Reading") as progress:
        recording = read(arguments.files, progress=progress, **reading)
    print(recording.describe(), file=messages, flush=True)

    # Numba is loaded only now, so that a mistake in the input is reported at once.
    from duffing.inference.display import as_text
    from duffing.inference.fitting import fit

    with progress_bar("Fitting") as progress:
        given: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in fitting.items()
            if value is not None
        }
        result = fit(recording, progress=progress, **given)
    print(json.dumps(result.to_dict(), indent=1) if arguments.json else f"\n{as_text(result)}")
    if arguments.out:
        _save(arguments.out, result, recording, reading | fitting)
        print(f"\nWrote fit.json, sheet.png and sheet.pdf to {arguments.out}", file=messages)
    return 0


def _save(folder: Path, fit: "Fit", recording: "Recording", options: dict[str, Any]) -> None:
    from duffing.plots.sheet import diagnostic_sheet
    from duffing.plots.style import save_figure

    record = fit.to_dict() | recording.provenance(options)
    write_text(folder / "fit.json", json.dumps(record, indent=1) + "\n")
    save_figure(diagnostic_sheet(fit, recording), folder / "sheet.png", folder / "sheet.pdf")
