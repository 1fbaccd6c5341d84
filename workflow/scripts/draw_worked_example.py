"""Simulate and fit as the manual's reader does, and shrink the sheet for a page."""

import argparse
import io
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory

from PIL import Image

from duffing.cli import fit, simulate
from duffing.files import atomic, write_text
from duffing.provenance.job import Job

_PIXELS_A_SIDE = 1140
_COLOURS = 48


def main(job: Job) -> None:
    simulating, fitting = (words.split() for words in job.settings["arguments"])
    parser = argparse.ArgumentParser()
    commands = parser.add_subparsers()
    simulate.add_parser(commands)
    fit.add_parser(commands)
    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()) as printed:
        simulate.run(parser.parse_args(["simulate", *simulating]))
        fit.run(parser.parse_args(["fit", simulating[0], *fitting, "--out", "."]))
        with Image.open("sheet.png") as full:
            sheet = full.convert("RGB")
    sheet.thumbnail((_PIXELS_A_SIDE, _PIXELS_A_SIDE), Image.Resampling.LANCZOS)
    with atomic(job.output("png")) as scratch:
        sheet.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(scratch, optimize=True)
    write_text(job.output("printed"), printed.getvalue())
