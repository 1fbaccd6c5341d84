"""The parts of a model, one to a file. The search tries every subclass of `Block` that exists."""

from duffing.inference.likelihood.blocks import (  # noqa: F401
    baseline,
    coloured_force,
    highpass,
    hydrodynamics,
    lag,
    lowpass,
    mode,
    sensor,
    shutter,
)
