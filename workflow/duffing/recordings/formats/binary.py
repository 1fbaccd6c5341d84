"""The arrays in .npy, .npz, netCDF-3, TDMS and WAV files. Nothing is ever unpickled."""

import io
import logging
import math
import struct
import warnings
import zipfile
from contextlib import ExitStack
from functools import partial
from typing import IO, Any

import numpy as np

from duffing.recordings.formats.container import Container, loaded_once, optional_library
from duffing.recordings.options import check_size
from duffing.recordings.statements import Place
from duffing.recordings.table import HEAD_ROWS

# What netCDF leaves where no value was written. In floats it is one of the usual sentinels.
_FILLS = {"i2": {"_FillValue": 1 - 2**15}, "i4": {"_FillValue": 1 - 2**31}}


def open_npy(stream: IO[bytes], _: ExitStack) -> Container:
    """The one array, which has no name, or its fields."""
    container = Container()
    _add_npy(container, (), stream)
    return container


def open_npz(stream: IO[bytes], stack: ExitStack) -> Container:
    """The archive's arrays."""
    archive, container = stack.enter_context(zipfile.ZipFile(stream)), Container()
    for name in archive.namelist():
        if name.endswith(".npy"):
            place = tuple(name.removesuffix(".npy").split("/"))
            _add_npy(container, place, stack.enter_context(archive.open(name)))
    return container


def _add_npy(container: Container, place: Place, stream: IO[bytes]) -> None:
    npy = np.lib.format
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    if dtype.hasobject:
        container.left_out[place] = "pickled objects, which could run code and are never loaded"
        return

    def load() -> Any:
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)

    start = None
    if dtype.kind in "fiumM":
        first = stream.read(min(math.prod(shape), HEAD_ROWS) * dtype.itemsize)
        start = np.frombuffer(first, dtype, len(first) // dtype.itemsize)
    container.add(place, shape, dtype, loaded_once(shape, load), start=start)


def open_netcdf3(stream: IO[bytes], stack: ExitStack) -> Container:
    """The variables of netCDF's classic format, each with the coordinate of its longest axis."""
    from scipy.io import netcdf_file

    # SciPy warns if it is closed while a view of the mapped file exists. Only copies leave here.
    stack.enter_context(warnings.catch_warnings(action="ignore", category=RuntimeWarning))
    file = stack.enter_context(netcdf_file(stream, mmap=True))
    container = Container(attributes={(): file._attributes})
    for name, variable in file.variables.items():
        data = variable.data
        axis = variable.dimensions[int(np.argmax(data.shape))] if data.shape else None
        stamps = (axis,) if axis in file.variables else None
        fill = {} if "_Unsigned" in variable._attributes else _FILLS.get(data.dtype.str[1:], {})
        more = {"attributes": fill | variable._attributes, "stamps": stamps}
        container.add((name,), data.shape, data.dtype, partial(np.asarray, data), **more)
    return container


def open_tdms(stream: IO[bytes], stack: ExitStack) -> Container:
    """The channels, with their properties and those of their groups."""
    file = stack.enter_context(optional_library("nptdms", "tdms").TdmsFile.open(stream))
    container = Container(attributes={(): file.properties})
    for group in file.groups():
        container.attributes[group.name,] = group.properties
        for channel in group.channels():
            dtype, complaints = _scaled_type(channel)
            remark = "".join(
                f"its scaling could not be applied, so the values are raw ({complaint})"
                for complaint in complaints[:1]
            )
            place, source = (group.name, channel.name), partial(lambda c: c, channel)
            container.add(
                place, (len(channel),), dtype, source, attributes=channel.properties, remark=remark
            )
    return container


def _scaled_type(channel: Any) -> tuple[np.dtype[Any], list[str]]:
    """npTDMS only logs a scaling that it does not know, when first asked for the type."""
    complaints: list[str] = []

    def hold_back(record: logging.LogRecord) -> bool:
        complaints.append(record.getMessage())
        return False

    logger = logging.getLogger("nptdms.scaling")
    logger.addFilter(hold_back)
    try:
        return channel.dtype, complaints
    finally:
        logger.removeFilter(hold_back)


def open_wav(stream: IO[bytes], _: ExitStack) -> Container:
    """The channels of a sound file, in the converter's counts if they are whole numbers."""
    from scipy.io import wavfile

    start = stream.read(1 << 16)
    order, form = ">" if start.startswith(b"RIFX") else "<", start.index(b"fmt ")
    channels, frame = struct.unpack_from(f"{order}H8xH", start, form + 10)
    frames = (stream.seek(0, io.SEEK_END) - (first := start.find(b"data", form) + 8)) // frame
    check_size(frames * channels)
    stream.seek(0)
    remark, stated = "", struct.unpack_from(f"{order}I", start, first - 4)[0]
    # A writer that cannot go back leaves a placeholder for the length. RF64 has it elsewhere.
    if first > form and not start.startswith(b"RF64") and not 0 < stated // frame <= frames:
        remark = "the file ends early, or does not state its length"
        stream = io.BytesIO(stream.read(first + frames * frame))
        for at, size in ((4, first - 8 + frames * frame), (first - 4, frames * frame)):
            struct.pack_into(f"{order}I", stream.getbuffer(), at, size)
        stream.seek(0)
    with warnings.catch_warnings(action="ignore", category=wavfile.WavFileWarning):
        rate, data = wavfile.read(stream)
    if data.dtype.kind == "i" and (unused := data.itemsize - frame // channels):
        data = data >> 8 * unused  # SciPy shifts 24 bits to the top of 32.
    container = Container(attributes={(): {"sample rate (Hz)": rate}})
    for k, values in enumerate(data.reshape(len(data), channels).T, 1):
        source = partial(np.asarray, values)
        container.add((f"channel {k}",), values.shape, values.dtype, source, remark=remark)
    return container
