"""The variables of MATLAB files up to version 7. SciPy reads each when it is wanted."""

import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np

from duffing.recordings.formats.container import Container, loaded_once, numbered
from duffing.recordings.statements import Place
from duffing.recordings.table import HEAD_ROWS

# The codes of MathWorks' "MAT-File Format": of array classes and flags, and of data types.
_CELL, _STRUCT, _TEXT, _OPAQUE = 1, 2, 4, 17
_NUMERIC = range(6, 16)
_OTHER_CLASSES = {_TEXT: "text", 5: "sparse"}
_COMPLEX, _LOGICAL = 0x800, 0x200
_COMPRESSED = 15
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}

_START_BYTES = 8 * HEAD_ROWS + 1024
# A struct or cell array has to be loaded to be listed. One of more bytes waits until it is wanted.
_SMALL_STRUCT = 1 << 24


@dataclass(frozen=True)
class _Heading:
    name: str
    flags: int
    shape: tuple[int, ...]
    start: Any
    size: int


def open_mat4(stream: IO[bytes], _: ExitStack) -> Container:
    """The matrices of a file of version 4."""
    from scipy.io import loadmat

    _add_loaded(container := Container(), (), loadmat(stream))
    return container


def open_mat5(stream: IO[bytes], _: ExitStack, wanted: list[str]) -> Container:
    """The arrays, the fields of structs and the entries of cell arrays.

    If all the `wanted` names are those of plain arrays, large structs are not looked into.
    """
    container, headings = Container(), [h for h in _headings(stream) if h.name]
    plain = {heading.name for heading in headings if heading.flags & 0xFF in _NUMERIC}
    found = bool(wanted) and all(name.partition("#")[0] in plain for name in wanted)
    for heading in headings:
        place, kind = (heading.name,), heading.flags & 0xFF
        if kind in (_CELL, _STRUCT):
            if found and heading.size > _SMALL_STRUCT:
                container.left_out[place] = "a large struct or cell array that was not asked for"
            else:
                load = partial(_load, stream, heading.name, simplify_cells=True)
                _add_loaded(container, place, loaded_once((heading.size // 8,), load)())
        elif kind == _TEXT and heading.shape[0] == 1 and "unit" in heading.name.lower():
            _add_loaded(container, place, _load(stream, heading.name))
        elif kind not in _NUMERIC:
            container.left_out[place] = _OTHER_CLASSES.get(kind, "MATLAB object")
        elif heading.flags & (_COMPLEX | _LOGICAL):
            container.left_out[place] = "complex" if heading.flags & _COMPLEX else "true or false"
        else:
            source = loaded_once(heading.shape, partial(_load, stream, heading.name))
            container.add(place, heading.shape, heading.start.dtype, source, start=heading.start)
    return container


def _load(stream: IO[bytes], name: str, **how: Any) -> Any:
    from scipy.io import loadmat

    stream.seek(0)
    return loadmat(stream, variable_names=[name], **how)[name]


def _add_loaded(container: Container, place: Place, value: Any) -> None:
    if hasattr(value, "_fieldnames"):  # SciPy leaves some nested structs unsimplified.
        value = {name: getattr(value, name) for name in value._fieldnames}
    if isinstance(value, dict):
        for key, item in value.items():
            _add_loaded(container, (*place, key), item)
    elif isinstance(value, list) or (type(value) is np.ndarray and value.dtype == object):
        entries = value if isinstance(value, list) else value.ravel(order="F")
        for k, item in enumerate(entries, 1):
            _add_loaded(container, numbered(place, k), item)
    elif type(value) is np.ndarray or np.isscalar(value):
        array = np.asarray(value)
        container.add(place, array.shape, array.dtype, lambda: array)
    else:
        container.left_out[place] = "MATLAB object"


def _headings(stream: IO[bytes]) -> Iterator[_Heading]:
    """What stands at the start of each variable. SciPy's own list fails on MATLAB's objects."""
    order = "<" if stream.read(128).endswith(b"IM") else ">"
    while len(tag := stream.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        end = stream.tell() + size
        if kind == _COMPRESSED:
            data = zlib.decompressobj().decompress(
                stream.read(min(size, 2 * _START_BYTES)), _START_BYTES
            )
            size, data = struct.unpack_from(f"{order}I", data, 4)[0], data[8:]
        else:
            data = stream.read(min(size, _START_BYTES))
        if size:
            yield _heading(_elements(data, order), order, size)
        stream.seek(end - 1)
        if not stream.read(1):
            raise EOFError("the last variable is incomplete")


def _heading(elements: Iterator[tuple[int, bytes]], order: str, size: int) -> _Heading:
    flags = struct.unpack_from(f"{order}I", next(elements)[1])[0]
    shape = () if flags & 0xFF == _OPAQUE else np.frombuffer(next(elements)[1], f"{order}i4")
    name, start = next(elements)[1].decode("latin-1"), None
    if flags & 0xFF in _NUMERIC:
        kind, data = next(elements, (9, b""))
        dtype = np.dtype(order + _TYPES[kind])
        start = np.frombuffer(
            data, dtype, min(len(data) // dtype.itemsize, math.prod(map(int, shape)))
        )
    return _Heading(name, flags, tuple(map(int, shape)), start, size)


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and bytes of each element. One of up to four bytes shares eight with its tag."""
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if small := kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 4 + small]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + -size % 8
