"""A recording, and the account of how it was read."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from duffing import __version__
from duffing.errors import InputError
from duffing.hashing import hash_file
from duffing.recordings.options import seconds_stated
from duffing.recordings.units import seconds_in
from duffing.recordings.words import count, listing
from duffing.series import Series, rescaled


@dataclass(frozen=True)
class Source:
    """What was taken from one file, in words. `notes` say what was inferred or left out."""

    path: Path
    position: str
    time: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Recording:
    """A series to fit, the files that it came from, and its units where they state them.

    `time_doubt` says why a time in no known unit cannot be taken for seconds.
    """

    series: Series
    sources: tuple[Source, ...]
    position_unit: str = ""
    time_unit: str = ""
    time_doubt: str = ""

    def check_seconds(self) -> None:
        """Refuse times that are in another unit, or that cannot be taken for seconds."""
        if (dt := self.in_seconds().series.dt) != self.series.dt:
            raise InputError(
                f"the time is not in seconds, but in {self.time_unit}: give --dt {dt:.8g}"
            )

    def in_seconds(self) -> "Recording":
        """The recording with its time converted to seconds, as physical values need it."""
        if self.time_doubt:
            raise InputError(
                f"physical values need the unit of time, and {self.time_doubt}: give --time-unit "
                "(s, ms, us, min, d, or the seconds in one count), or --dt in seconds"
            )
        return replace(
            self, series=rescaled(self.series, seconds_in(self.time_unit) or 1), time_unit="s"
        )

    def with_time_unit(self, time_unit: str | float | None) -> "Recording":
        """The recording with its unit of time stated. Counts of so many seconds become seconds."""
        if time_unit is None:
            return self
        seconds, name = seconds_stated(time_unit), str(time_unit).strip()
        if seconds_in(self.time_unit) not in (None, seconds):
            raise InputError(
                f"--time-unit is {name}, but the time is already known to be in {self.time_unit}: "
                "leave it out, or give --dt in seconds instead"
            )
        if seconds_in(name):
            return replace(self, time_unit=name, time_doubt="")
        return replace(self, series=rescaled(self.series, seconds), time_unit="s", time_doubt="")

    def title(self) -> str:
        """The files' names and what was taken from the first."""
        names = listing((source.path.name for source in self.sources), most=3)
        return f"{names}: {self.sources[0].position}"

    def provenance(self, options: dict[str, Any]) -> dict[str, Any]:
        """What is stored beside a fit: each file's hash, how it was read, and the `options`."""
        inputs = [
            asdict(source) | {"path": source.path.name, "sha256": hash_file(source.path)}
            for source in self.sources
        ]
        stored = {"inputs": inputs, "recording": self.facts(), "options": options}
        return stored | {"duffing_version": __version__}

    def facts(self) -> dict[str, Any]:
        """The size, interval, gaps and units of the series."""
        holes = [np.isnan(piece) for piece in self.series.pieces]
        return {
            "samples": self.series.samples,
            "pieces": len(holes),
            "dt": self.series.dt,
            "even": self.series.times is None,
            "gaps": sum(int((hole[1:] & ~hole[:-1]).sum()) for hole in holes),
            "missing": sum(int(hole.sum()) for hole in holes),
            "position_unit": self.position_unit,
            "time_unit": self.time_unit,
        }

    def describe(self) -> str:
        """The account as a few lines of text."""
        lines = []
        for source in self.sources:
            lines.append(f"Read {source.path}: {source.position}; {source.time}")
            lines += [f"  - {note}" for note in source.notes]
        facts = self.facts()
        interval = "interval" if facts["even"] else "median interval"
        gaps = f"{count(facts['gaps'], 'gap')} with {count(facts['missing'], 'missing value')}"
        lines.append(
            f"{count(facts['samples'], 'sample')} in {count(facts['pieces'], 'piece')}, "
            f"{interval} {f'{self.series.dt:.8g} {self.time_unit}'.strip()}, "
            f"{gaps if facts['gaps'] else 'no gaps'}"
        )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.describe()
