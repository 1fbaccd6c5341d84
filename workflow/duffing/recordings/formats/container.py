"""What a binary file holds: arrays that stay on disk until they are wanted, and attributes."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from duffing.errors import InputError
from duffing.model import Floats
from duffing.recordings.options import check_size
from duffing.recordings.statements import Place
from duffing.recordings.words import quoted

# Nanoseconds since 1970, from the year 2001 to 2096.
_EPOCH_NANOSECONDS = (10**18, 4 * 10**18)
# The factor and the offset in the CF conventions, and in Neurodata Without Borders.
PACKINGS = {"scale_factor": "add_offset", "conversion": "offset"}
_OTHER_KINDS = {"b": "true or false", "c": "complex", "S": "text", "U": "text"}


@dataclass(eq=False)
class Variable:
    """An array of real numbers or dates. `source()` gives something that slices like it.

    `start` holds the first values of a vector where its source would have to be read whole.
    `transposed` says that the axes are stored in reverse, and `stamps` names its own times.
    """

    place: Place
    stored_shape: tuple[int, ...]
    dtype: np.dtype[Any]
    source: Callable[[], Any]
    attributes: Mapping[str, Any] = field(default_factory=dict)
    start: Any = None
    transposed: bool = False
    stamps: Place | None = None
    remark: str = ""

    def __post_init__(self) -> None:
        axes = [axis for axis, size in enumerate(self.stored_shape) if size != 1]
        self._axes = axes[::-1] if self.transposed else axes
        self.shape = tuple(self.stored_shape[axis] for axis in self._axes)
        self.name = "/".join(self.place)

    def raw(self, *index: int | slice) -> Any:
        """Values as they are stored, with an index for each axis of `shape`."""
        if self.start is not None and not self.shape:
            return self.start[0]
        if self.start is not None and len(index) == 1:
            wanted = range(self.shape[0])[index[0]]
            if isinstance(wanted, range) and wanted.stop <= self.start.size:
                return self.start[: wanted.stop]
        full: list[int | slice] = [0] * len(self.stored_shape)
        for axis, part in zip(self._axes, index, strict=True):
            full[axis] = part
        values = np.asarray(self.source()[full[0] if len(full) == 1 else tuple(full)])
        return values.T if self.transposed else values

    def read(self, *index: int | slice) -> Floats:
        """A copy of the values, unpacked as their attributes say. Dates become seconds."""
        raw = self.raw(*index)
        if self.dates:
            raw = raw.astype(self.dates)
            known = raw[~np.isnat(raw)]
            return (raw - (known[0] if known.size else raw)) / np.timedelta64(1, "s")
        return unpacked(raw, self.attributes)

    @cached_property
    def dates(self) -> np.dtype[Any] | None:
        """The type of dates or durations, also of those that were stored as whole numbers."""
        if self.dtype.kind not in "iu" or self.dtype.itemsize < 8 or len(self.shape) != 1:
            return self.dtype if self.dtype.kind in "mM" else None
        kind = as_text(self.attributes.get("kind", self.attributes.get("value_type")))
        if of_pandas := re.match(r"(datetime|timedelta)64(\[(\w+))?", kind):
            return np.dtype(f"{of_pandas[1]}64[{of_pandas[3] or 'ns'}]")
        low, high = _EPOCH_NANOSECONDS
        return np.dtype("datetime64[ns]") if low < int(self.raw(slice(1))[0]) < high else None


@dataclass
class Container:
    """The variables of a file, the attributes of its groups, and what cannot be a position."""

    variables: list[Variable] = field(default_factory=list)
    attributes: dict[Place, dict[str, Any]] = field(default_factory=dict)
    left_out: dict[Place, str] = field(default_factory=dict)

    def add(
        self,
        place: Place,
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        source: Callable[[], Any],
        **more: Any,
    ) -> None:
        """Take an array, or each field of an array of records, or note why not."""
        if dtype.names:
            self.attributes[place] = shared = dict(more.get("attributes", {}))
            for name in dtype.names:
                part = dtype[name]
                own = {key: shared.get(f"{name}_{key}") for key in ("kind", "units")}
                inner = _field(source, name, len(shape))
                self.add((*place, name), shape + part.shape, part.base, inner, attributes=own)
        elif place and dtype.kind in "SUO" and math.prod(shape) == 1:
            # A setting that was stored as text, such as "10 kHz" or "ms".
            self.attributes.setdefault(place[:-1], {})[place[-1]] = source()[()]
        elif dtype.kind not in "fiumM":
            self.left_out[place] = _OTHER_KINDS.get(dtype.kind, "no numbers")
        elif not math.prod(shape):
            self.left_out[place] = "empty"
        elif sum(size > 1 for size in shape) > 2:
            self.left_out[place] = " x ".join(f"{size:,}" for size in shape)
        else:
            self.variables.append(Variable(place, shape, dtype, source, **more))

    def omissions(self) -> list[str]:
        """What was left out, each with its reason."""
        return [f"{quoted('/'.join(p) or 'array')} ({why})" for p, why in self.left_out.items()]


def loaded_once(shape: tuple[int, ...], load: Callable[[], Any]) -> Callable[[], Any]:
    """The source of an array that can only be read whole."""

    @cache
    def source() -> Any:
        check_size(math.prod(shape))
        return load()

    return source


def unpacked(raw: Any, attributes: Mapping[str, Any]) -> Floats:
    """A copy of stored numbers, with the marks, limits and factors of their attributes applied."""
    values, numbers = np.array(raw, dtype=float), partial(numbers_in, attributes)
    if raw.dtype.kind == "i" and as_text(attributes.get("_Unsigned")).lower() == "true":
        values %= 256.0**raw.dtype.itemsize
    # The marks and limits are those of the packed values.
    for mark in (*numbers("_FillValue"), *numbers("missing_value")):
        values[raw == (mark.astype(raw.dtype) if raw.dtype.kind == "f" else mark)] = np.nan
    for low in (*numbers("valid_range")[:1], *numbers("valid_min")):
        values[values < low] = np.nan
    for high in (*numbers("valid_range")[1:2], *numbers("valid_max")):
        values[values > high] = np.nan
    for factor, offset in PACKINGS.items():
        if factor in attributes or (offset == "add_offset" and offset in attributes):
            values *= numbers(factor)[:1].prod()
            values += numbers(offset)[:1].sum()
    return values


def numbers_in(attributes: Mapping[str, Any], key: str) -> Any:
    """The numbers of an attribute, and none if it is absent or text."""
    values = np.ravel(attributes.get(key, []))
    return values if values.dtype.kind in "fiu" else np.empty(0)


def units_among(attributes: Mapping[str, Any]) -> list[str]:
    """The units that an array's own attributes state."""
    keys = (key for key in attributes if re.fullmatch(r"(?i)units?(_string)?", str(key)))
    return [as_text(attributes[key]).partition(" since ")[0].strip() for key in keys]


def as_text(value: Any) -> str:
    """An attribute that is one number or string, also inside an array, and else nothing."""
    values = np.ravel(value)
    if values.size != 1 or not isinstance(one := values[0], bytes | str | np.number):
        return ""
    if isinstance(one, np.timedelta64):
        return f"{one / np.timedelta64(1, 's')} s"
    return one.decode(errors="replace") if isinstance(one, bytes) else str(one)


def numbered(place: Place, number: int) -> Place:
    """The place of an entry of a cell array or of an array of structs: `x#2`."""
    return (*place[:-1], f"{''.join(place[-1:])}#{number}")


def optional_library(module: str, extra: str) -> ModuleType:
    """Import what only one format needs."""
    try:
        return import_module(module)
    except ImportError:
        advice = f"pip install {module}"
        raise InputError(f"this format needs the extra duffing[{extra}]: {advice}") from None


def _field(source: Callable[[], Any], name: str, axes: int) -> Callable[[], Any]:
    @cache
    def field_source() -> Any:
        records = source()
        if not hasattr(records, "fields"):
            return records[name]
        if len(records.shape) == axes == 1 and not (
            records.dtype[name].shape or records.dtype[name].names
        ):
            return records.fields(name)  # HDF5 then reads this field alone.
        check_size(records.size)
        return records.fields(name)[()]

    return field_source
