"""The code that a script can reach: itself and the library modules that it imports, in turn.

This runs for each needed rule whenever Snakemake starts, so it reads imports with patterns, many
times faster than parsing. The runner checks the answer against what a job really loaded.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from duffing.hashing import hash_data, hash_file
from duffing.moved import present_name
from duffing.provenance.layout import LIBRARY, LIBRARY_NAME, PROJECT

_TYPING_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?:(?: .*)?\n)*", re.MULTILINE)
_IMPORT = re.compile(
    r"^( *)(?:from (duffing[\w.]*) import (\([^)]*\)|.*)|import (duffing[\w.]*))", re.MULTILINE
)

# A fit imports these only when it is asked to show itself or to predict. No estimate needs them.
_RESULT = LIBRARY / "inference" / "result.py"
_DISPLAY = ("duffing.inference.display", "duffing.inference.notebook")
_ON_REQUEST = (*_DISPLAY, "duffing.plots", "duffing.inference.surrogate")


def script_path(script: str) -> Path:
    """The file of a script in workflow/scripts/."""
    return PROJECT / "workflow" / "scripts" / f"{script}.py"


def code_name(path: Path) -> str:
    """What records call a source file: its path in a checkout, wherever it is installed."""
    if path.is_relative_to(PROJECT):
        return path.relative_to(PROJECT).as_posix()
    return LIBRARY_NAME + path.relative_to(LIBRARY).as_posix()


def code_hashes(script: str) -> dict[str, str]:
    """The hash of each source file that `script` can reach, by name."""
    return _reachable([script_path(script)])


def display_hashes() -> dict[str, str]:
    """The same for the code that prints a fit."""
    return _reachable([file for module in _DISPLAY for file in _module_files(module)])


def _reachable(start: list[Path]) -> dict[str, str]:
    reached, pending = set(), list(start)
    while pending:
        if (path := pending.pop()) not in reached:
            reached.add(path)
            pending += _dependencies(path)
    return dict(sorted(map(_name_and_hash, reached)))


def code_digest(hashes: dict[str, str]) -> str:
    """One short name for all of a job's code."""
    return hash_data(hashes)[:16]


@cache
def _name_and_hash(path: Path) -> tuple[str, str]:
    return code_name(path), hash_file(path)


@cache
def _dependencies(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    found = [file for module in _imported_modules(path) for file in _module_files(module)]
    if path.name == "__init__.py" and path.parent != LIBRARY:
        data = (file for file in path.parent.glob("[!.]*.*") if file.suffix != ".py")
        found += [file for file in data if not file.name.endswith("~")]
    return found


def _imported_modules(path: Path) -> Iterator[str]:
    source = _TYPING_ONLY.sub("", path.read_text(encoding="utf-8"))
    for indent, package, names, module in _IMPORT.findall(source):
        if indent and path == _RESULT and package.startswith(_ON_REQUEST):
            continue
        yield package or module
        for name in re.findall(r"\w+", names):
            yield _lazy_exports(package).get(name, f"{package}.{name}")


@cache
def _lazy_exports(package: str) -> dict[str, str]:
    """The module of each name that a package loads on first use, as it tells type checkers."""
    path = _module_files(package)[-1]
    source = path.read_text(encoding="utf-8") if path.name == "__init__.py" else ""
    imports = _IMPORT.findall("".join(_TYPING_ONLY.findall(source)))
    return {name: home for _, home, names, _ in imports for name in re.findall(r"\w+", names)}


@cache
def _module_files(module: str) -> list[Path]:
    """The files that importing `module` runs. A last part that is no module adds none."""
    parent, _, name = module.rpartition(".")
    if not parent:
        return [LIBRARY / "__init__.py"]
    if (new := present_name(module)) != module:
        return [*_module_files(parent), *_module_files(new)]
    stem = LIBRARY.joinpath(*parent.split(".")[1:], name)
    # Listing the folder keeps `Fit` apart from fit.py where file names ignore case.
    present = _listing(stem.parent)
    if f"{name}.py" in present:
        return [*_module_files(parent), stem.with_suffix(".py")]
    if name in present and "__init__.py" in _listing(stem):
        return [*_module_files(parent), stem / "__init__.py"]
    return _module_files(parent)


@cache
def _listing(folder: Path) -> frozenset[str]:
    return frozenset(file.name for file in folder.iterdir()) if folder.is_dir() else frozenset()
