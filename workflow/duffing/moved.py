"""Modules that have moved since release 0.1.0, and what keeps their old names importable."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# Old name to new name, below `duffing`. A package takes its modules with it.
MOVED = {
    **{name: f"studies.{name}" for name in ("benchmark", "validation")},
    "claims": "studies.paper.claims",
    **{
        f"plots.{name}": f"studies.paper.figures.{name}"
        for name in ("fig1", "fig2", "fig3", "fig4", "figS1", "figS2", "figS3", "figS4", "marks")
    },
    "plots.validation": "studies.validation.figure",
    "tables.comparison": "studies.paper.comparison",
    "tables.recordings": "studies.recordings",
    "tables.table1": "studies.paper.table1",
    "provenance.hashing": "hashing",
    **{
        f"recordings.{name}": f"recordings.{stage}.{name}"
        for stage, names in {
            "formats": "binary cells dates decoding dialect header layout scan spreadsheet text "
            "variables",
            "columns": "choice traits values",
            "clock": "continuity grid rounding timebase",
        }.items()
        for name in names.split()
    },
    "inference.replica": "inference.surrogate",
    "inference.likelihood.charts": "inference.likelihood.parametrisation",
    "inference.likelihood.estimator": "inference.estimator",
    "inference.likelihood.record": "inference.likelihood.observations",
}


def present_name(module: str) -> str:
    """The full name that a module has today."""
    root, *parts = module.split(".")
    for length in range(len(parts) if root == "duffing" else 0, 0, -1):
        if new := MOVED.get(".".join(parts[:length])):
            return ".".join([root, new, *parts[length:]])
    return module


class OldNames:
    """An import hook that answers an old name with the module itself, never with a second copy."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        new = present_name(name)
        if new == name or find_spec(new) is None:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # The import system returns whatever stands in sys.modules after this call.
        sys.modules[module.__name__] = import_module(present_name(module.__name__))
