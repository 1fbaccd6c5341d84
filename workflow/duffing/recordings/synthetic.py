"""A simulated measurement, written as a lab would write it."""

import gzip
import io
from dataclasses import asdict, astuple, dataclass, field, fields
from pathlib import Path
from typing import TextIO

import numpy as np

from duffing.errors import InputError, finite, positive, whole
from duffing.files import atomic
from duffing.model import Floats, Oscillator
from duffing.recordings.formats.decoding import open_bytes
from duffing.recordings.options import MAX_SAMPLES, Progress
from duffing.simulation.bead import Bead
from duffing.simulation.ensemble import simulate
from duffing.simulation.instrument import Instrument
from duffing.simulation.measurement import measure, steps_needed
from duffing.simulation.motion import Motion
from duffing.simulation.scheme import check_steps, make_scheme, whole_samples

FORMAT = "duffing-recording"
FORMAT_VERSION = 1

_BLOCK = 100_000
_SETTINGS = ("duration", "dt", "noise", "offset", "tracks", "seed")


@dataclass(frozen=True)
class Experiment:
    """`tracks` records of an oscillator, measured every `dt` with an offset and white noise.

    An `Oscillator` without an instrument is stepped by the faster simulator of ensembles.
    """

    oscillator: Oscillator | Motion | Bead
    duration: float
    dt: float
    noise: float = 0.0
    offset: float = 0.0
    tracks: int = 1
    seed: int = 0
    instrument: Instrument = field(default_factory=Instrument)

    def __post_init__(self) -> None:
        finite("offset", self.offset)
        if finite("noise", self.noise) < 0:
            raise InputError(f"noise must not be negative; it is {self.noise:g}")
        rows = positive("duration", self.duration) / positive("dt", self.dt)
        if rows < 2:
            raise InputError(f"a duration of {self.duration:g} is too short for dt = {self.dt:g}")
        if (samples := rows * whole("tracks", self.tracks, 1)) > MAX_SAMPLES:
            raise InputError(f"that makes {samples:.2g} samples; the limit is {MAX_SAMPLES:.0e}")

    def describe(self) -> str:
        """Every setting, on one line. Of the instrument's, only those that are in use."""
        model = self.oscillator
        settings: dict[str, object] = {
            **(model.coefficients() if isinstance(model, Motion) else asdict(model)),
            **{name: getattr(self, name) for name in _SETTINGS},
        }
        if isinstance(model, Motion):
            drive = model.drive and (type(model.drive).__name__, *astuple(model.drive))
            further = {
                "model": None if model.inertial else "overdamped",
                "correlation_time": model.correlation_time or None,
                "drive": drive,
                "released_at": model.released_at,
            }
            settings |= {name: value for name, value in further.items() if value is not None}
        for term in fields(Instrument):
            if (value := getattr(self.instrument, term.name)) != term.default:
                settings["instrument_noise" if term.name == "noise" else term.name] = value
        return " ".join(f"{name}={_written(value)}" for name, value in settings.items())

    def measure(self, progress: Progress | None = None) -> Floats:
        """The positions, with a track in each row."""
        return self._record(progress)[0]

    def _record(self, progress: Progress | None) -> tuple[Floats, Floats]:
        """The positions and the drive, with a track in each row. Without a drive it has no rows."""
        model, times = self.oscillator, (self.duration, self.dt)
        if isinstance(model, Oscillator) and self.instrument == Instrument():
            check_steps(make_scheme(model, *times, None).steps * self.tracks)
            x = simulate(model, *times, None, self.tracks, self.seed, progress=progress)
            u = x[:0]
        else:
            x, u = self._through_instrument(progress or (lambda *_: None))
        noise = np.random.default_rng(self.seed)
        for track in x:
            track += noise.normal(self.offset, self.noise, track.size)
        return x, u

    def _through_instrument(self, progress: Progress) -> tuple[Floats, Floats]:
        model, samples = self.oscillator, whole_samples(self.duration / self.dt)
        motion = Motion.odd(**asdict(model)) if isinstance(model, Oscillator) else model
        if isinstance(motion, Motion):
            check_steps(steps_needed(motion, samples, self.dt) * self.tracks)
        x, drives = np.empty((self.tracks, samples)), []
        for track in range(self.tracks):

            def report(done: int, total: int, before: int = track) -> None:
                progress(before * total + done, self.tracks * total)

            seed = self.seed, track
            result = measure(motion, self.instrument, samples, self.dt, seed, report)
            x[track] = result.recorded
            if result.drive is not None:
                drives.append(result.drive)
        return x, np.reshape(drives, (-1, samples))

    def write_csv(self, stream: TextIO, progress: Progress | None = None) -> None:
        """Write the settings as comments, then the time, each track and each track's drive."""
        x, u = self._record(progress)
        names = ["x"] if self.tracks == 1 else [f"track_{k + 1}" for k in range(self.tracks)]
        if u.size:
            names += ["drive"] if self.tracks == 1 else [f"drive_{k + 1}" for k in range(len(u))]
        stream.write(f"# {FORMAT} {FORMAT_VERSION}\n# {self.describe()}\nt,{','.join(names)}\n")
        row = ",".join(["%.15g"] + ["%.12g"] * len(names)) + "\n"
        rows = _BLOCK // self.tracks + 1
        for start in range(0, x.shape[1], rows):
            block = np.vstack([x[:, start : start + rows], u[:, start : start + rows]])
            table = np.vstack([self.dt * np.arange(start, start + block.shape[1]), block])
            stream.write(row * block.shape[1] % tuple(table.T.ravel().tolist()))
            if progress:
                progress(start, x.shape[1])

    def save(self, path: Path, progress: Progress | None = None) -> None:
        """Write .npz, or else CSV that is compressed if the name ends in .gz, atomically."""
        suffix = path.suffix.lower()
        if suffix not in (".csv", ".txt", ".dat", ".gz", ".npz"):
            raise InputError(f"a recording is written as .csv, .csv.gz or .npz, not as {path.name}")
        with atomic(path) as scratch, scratch.open("wb") as file:
            if suffix == ".npz":
                about = {FORMAT: FORMAT_VERSION, "settings": self.describe(), "dt": self.dt}
                x, u = self._record(progress)
                arrays = {"tracks": x, "drive": u} if u.size else {"tracks": x}
                np.savez(file, **about, **arrays)  # type: ignore[arg-type]
                return
            # Without a name and a time, the compressed bytes are the same in every run.
            sink = gzip.GzipFile("", "wb", 6, file, mtime=0) if suffix == ".gz" else file
            with io.TextIOWrapper(sink, "ascii", newline="\n") as stream:
                self.write_csv(stream, progress)


def _written(value: object) -> str:
    """A setting as one word. Lines, modes and steps are listed as 50/0.1+100/0.02."""
    if isinstance(value, tuple):
        return ("+" if isinstance(value[0], tuple) else "/").join(map(_written, value))
    return str(value).removesuffix(".0")


def is_simulated(path: Path) -> bool:
    """Whether `Experiment.save` wrote the file, so that nothing is lost if it is replaced."""
    with open_bytes(path) as stream:
        start = stream.read(100)
    return not start or FORMAT.encode() in start
