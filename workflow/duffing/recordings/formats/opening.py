"""Tell a file's format from its first bytes, whatever its name, and open it as a table."""

import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from duffing.errors import InputError
from duffing.recordings.formats import binary, hdf5, matlab
from duffing.recordings.formats.container import Container
from duffing.recordings.formats.decoding import (
    check_expansion,
    estimate_lines,
    find_encoding,
    line_blocks,
    open_bytes,
)
from duffing.recordings.formats.layout import oriented
from duffing.recordings.formats.text import TextTable
from duffing.recordings.formats.variables import table_of
from duffing.recordings.options import Options, Progress, check_size
from duffing.recordings.table import Table

Opener = Callable[[IO[bytes], ExitStack], Container]

_ZIP = b"PK\x03\x04"
_BINARY: dict[bytes, Opener] = {
    rb"\x93NUMPY": binary.open_npy,
    _ZIP: binary.open_npz,
    hdf5.SIGNATURE: hdf5.open_hdf5,
    rb"MATLAB 7\.3": hdf5.open_hdf5,
    rb"CDF[\x01\x02]": binary.open_netcdf3,
    rb"TDSm": binary.open_tdms,
    rb"(?s)(RIFF|RIFX|RF64)....WAVE": binary.open_wav,
}
_REFUSED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which could run code",
    (b"\xd0\xcf\x11\xe0",): "an old .xls workbook, or one with a password",
    (b"PAR1",): "a Parquet file",
    (b"%PDF",): "a PDF",
    (b"CDF\x05",): "netCDF in its 64-bit form, which is not supported",
}
_UNSUPPORTED = r"(?i)unsupported|not (yet )?supported|unknown wave file format|encrypted"


@contextmanager
def open_table(
    path: Path, options: Options, notes: list[str], progress: Progress | None
) -> Iterator[Table]:
    """Yield the file's table, turned so that time runs down its columns."""
    if path.is_dir():
        raise InputError("it is a folder: name the files in it")
    if not path.is_file():
        raise InputError("it is not a regular file" if path.exists() else "there is no such file")
    with ExitStack() as stack, _damage_reported():
        stream = stack.enter_context(open_bytes(path))
        start = stream.read(1 << 16)
        stream.seek(0)
        for magics, what in _REFUSED.items():
            if start.startswith(magics):
                raise InputError(f"it is {what}: save the data as CSV, .xlsx or .npy")
        if start.startswith(_ZIP) and _is_workbook(stream):
            table = oriented(_worksheet(path, options, notes), options)
        elif opener := _opener(start, path, options):
            table = table_of(opener(_on_disk(stream, path, stack), stack), options, notes)
        else:
            table = oriented(_text(path, start, options, notes, progress), options)
        # Damage may also show while the caller loads the table.
        yield table


def _on_disk(stream: IO[bytes], path: Path, stack: ExitStack) -> IO[bytes]:
    """The libraries read past a stream, to its file. So a compressed one is unpacked first."""
    if isinstance(stream, io.BufferedReader):
        return stream
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while block := stream.read(1 << 20):
        copy.write(block)
        check_expansion(copy.tell(), path.stat().st_size)
    copy.seek(0)
    return copy


def _opener(start: bytes, path: Path, options: Options) -> Opener | None:
    if start.startswith(b"MATLAB 5.0"):
        return partial(matlab.open_mat5, wanted=[str(key) for key in options.columns])
    if found := [opener for magic, opener in _BINARY.items() if re.match(magic, start)]:
        return found[0]
    if hdf5.has_user_block(path):
        return hdf5.open_hdf5
    # MATLAB's version 4 has no signature, and starts with a small integer.
    return matlab.open_mat4 if path.suffix.lower() == ".mat" and b"\0\0" in start[:4] else None


def _is_workbook(stream: IO[bytes]) -> bool:
    with zipfile.ZipFile(stream) as archive:
        names, members = archive.namelist(), archive.infolist()
    if any(name.endswith(".npy") for name in names):
        return False
    if "xl/workbook.xml" not in names:
        raise InputError("it is a zip archive but no .xlsx or .npz: unpack it, or export as CSV")
    for member in members:
        check_expansion(member.file_size, member.compress_size)
    return True


def _worksheet(path: Path, options: Options, notes: list[str]) -> TextTable:
    from duffing.recordings.formats.spreadsheet import choose_sheet, sheet_blocks

    name = choose_sheet(path, options.sheet, notes)
    return TextTable(lambda: sheet_blocks(path, name), replace(options, delimiter="tab"), notes)


def _text(
    path: Path, start: bytes, options: Options, notes: list[str], progress: Progress | None
) -> TextTable:
    encoding = find_encoding(start, options.encoding, notes)
    check_size(estimate_lines(path))
    return TextTable(lambda: line_blocks(path, encoding, progress), options, notes)


@contextmanager
def _damage_reported() -> Iterator[None]:
    """The libraries for these formats raise errors of any class when a file is damaged."""
    try:
        yield
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, NotImplementedError) or re.search(_UNSUPPORTED, cause):
            raise InputError(
                f"it is in a form that is not supported ({cause}): export it as CSV"
            ) from error
        raise InputError(f"it cannot be read, and may be damaged or cut short ({cause})") from error
