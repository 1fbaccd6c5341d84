"""A copy of the whole workflow, library included, that runs like a checkout."""

import filecmp
import os
from contextlib import suppress
from pathlib import Path

from duffing.errors import InputError
from duffing.files import atomic
from duffing.provenance.layout import LIBRARY, LIBRARY_NAME, PROJECT

_PARTS = ("LICENSE", "Snakefile", "environment.yml", "config", "profiles", "workflow")


def template_files() -> dict[str, Path]:
    """Each file of the workflow, by its name in a project."""
    files = {
        path.relative_to(PROJECT).as_posix(): path
        for part in _PARTS
        for path in _files_under(PROJECT / part)
    }
    if PROJECT.is_relative_to(LIBRARY):
        library = (path for path in _files_under(LIBRARY) if not path.is_relative_to(PROJECT))
        files |= {LIBRARY_NAME + path.relative_to(LIBRARY).as_posix(): path for path in library}
    return dict(sorted(files.items()))


def copy_template(folder: Path) -> int:
    """Copy the workflow into `folder` and count its files: all of them, or after any error none.

    What a killed copy left is completed.
    """
    files = {folder / name: source for name, source in template_files().items()}
    folders = sorted({parent for path in files for parent in path.parents})
    wanted = {path: source for path, source in files.items() if not _is_copy(path, source)}
    taken = [path for path in folders if os.path.lexists(path) and not path.is_dir()]
    taken += filter(os.path.lexists, wanted or files)
    if taken:
        others = f" and {len(taken) - 1} more" if len(taken) > 1 else ""
        raise InputError(f"nothing was copied, as it would overwrite {taken[0]}{others}")
    new_folders = [path for path in folders if not path.exists()]
    try:
        for path, source in wanted.items():
            with atomic(path) as scratch:
                scratch.write_bytes(source.read_bytes())
    except BaseException as error:
        _remove(list(wanted), new_folders)
        if isinstance(error, OSError):
            raise InputError(f"nothing was copied to {folder}: {error.strerror}") from error
        raise
    return len(wanted)


def _is_copy(path: Path, source: Path) -> bool:
    return path.is_file() and filecmp.cmp(path, source, shallow=False)


def _remove(files: list[Path], folders: list[Path]) -> None:
    for path in files:
        with suppress(OSError):
            path.unlink()
    for path in reversed(folders):
        with suppress(OSError):
            path.rmdir()


def _files_under(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    kept = (item for item in path.iterdir() if not item.name.startswith((".", "__pycache__")))
    return [file for item in kept for file in _files_under(item)]
