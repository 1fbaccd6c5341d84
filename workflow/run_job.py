"""Runs one job with the library that came with this file, and with no other that is installed."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path


def load_library() -> None:
    """Import the library beside this file or, in a wheel, around it.

    A job's own conda environment has no duffing. The folder that holds an installed one must stay
    off the path, since its other packages were built for another Python.
    """
    workflow = Path(__file__).resolve().parent
    library = workflow / "duffing" if (workflow / "duffing").is_dir() else workflow.parents[1]
    spec = spec_from_file_location("duffing", library / "__init__.py")
    assert spec and spec.loader
    sys.modules["duffing"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["duffing"])


if __name__ == "__main__":
    load_library()
    from duffing.provenance.runner import main

    raise SystemExit(main())
