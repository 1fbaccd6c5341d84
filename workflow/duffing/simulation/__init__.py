"""Trajectories of the oscillator, in memory or on disk."""

from typing import TYPE_CHECKING

from duffing.lazy import lazy_exports

if TYPE_CHECKING:
    from duffing.simulation.bead import Bead
    from duffing.simulation.drives import RandomDrive, Sweep, Tone
    from duffing.simulation.ensemble import simulate, simulate_overdamped, simulate_to_file
    from duffing.simulation.instrument import Instrument
    from duffing.simulation.measurement import measure
    from duffing.simulation.motion import Motion
    from duffing.simulation.storage import Trajectories, load_trajectories

__all__ = [
    "Bead",
    "Instrument",
    "Motion",
    "RandomDrive",
    "Sweep",
    "Tone",
    "Trajectories",
    "load_trajectories",
    "measure",
    "simulate",
    "simulate_overdamped",
    "simulate_to_file",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "bead": ["Bead"],
        "drives": ["RandomDrive", "Sweep", "Tone"],
        "ensemble": ["simulate", "simulate_overdamped", "simulate_to_file"],
        "instrument": ["Instrument"],
        "measurement": ["measure"],
        "motion": ["Motion"],
        "storage": ["Trajectories", "load_trajectories"],
    },
)
