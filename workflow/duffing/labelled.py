"""The vectors and tables of pandas, xarray, polars, Arrow, astropy, pint, h5py and netCDF4.

They are known by their attributes, so that none of these libraries is needed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np

from duffing.errors import InputError


@dataclass(frozen=True, eq=False)
class Vector:
    """A NumPy array with NaN for what was masked, and the labels that it had.

    `attributes` hold its unit, if any. If it is `dated`, it was turned into seconds from its first.
    """

    values: Any
    name: str = ""
    attributes: Mapping[str, Any] = field(default_factory=dict)
    index: "Vector | None" = None
    dated: bool = False


def vectors(x: Any) -> list[Vector]:
    """The columns of a table, the rows of a matrix, the entries of a list of vectors, or `x`."""
    if columns := columns_of(x):
        return columns
    if isinstance(x, list | tuple):
        nested = bool(x) and (isinstance(x[0], Vector) or np.ndim(x[0]) > 0)
        return [vector(piece) for piece in x] if nested else [vector(x)]
    if len(getattr(x, "shape", ())) == 2:
        whole = vector(x)
        rows = [x[:, 0]] if x.shape[1] == 1 else x if hasattr(x, "coords") else whole.values
        return [vector(row, whole.name, whole.attributes) for row in rows]
    return [vector(x)]


def columns_of(x: Any) -> list[Vector]:
    """The columns of a table, and none of anything else."""
    if hasattr(x, "iloc") and hasattr(x, "ndim"):
        return [vector(column, str(name)) for name, column in x.items()] if x.ndim == 2 else []
    key = next((key for key in ("colnames", "column_names") if hasattr(x, key)), "columns")
    return [vector(x[name], name) for name in getattr(x, key, ())]


def vector(thing: Any, name: str = "", attributes: Mapping[str, Any] | None = None) -> Vector:
    """One array with its labels. `name` and `attributes` are those of what it is a part of."""
    if isinstance(thing, Vector):
        return thing
    own_name = getattr(thing, "name", None)
    name = name or (own_name if isinstance(own_name, str) else "")
    values = _values(thing)
    if values.dtype == object and all(isinstance(v, date | timedelta) for v in values.flat):
        values = _from_objects(values.ravel()).reshape(values.shape)
    if dated := values.dtype.kind in "mM":
        origin = values.ravel()[:1] if values.ndim else np.timedelta64(0, "s")
        values, attributes = (values - origin) / np.timedelta64(1, "s"), {"units": "s"}
    else:
        units = {key: getattr(thing, key, None) for key in ("unit", "units")}
        stated = {key: str(unit) for key, unit in units.items() if unit is not None}
        attributes = {**(attributes or {}), **getattr(thing, "attrs", {}), **stated}
    return Vector(values, name, attributes, _index(thing), dated)


def _values(thing: Any) -> Any:
    if getattr(getattr(thing, "dtype", None), "tz", None):  # NumPy has no time zones.
        thing = thing - thing.min()
    if hasattr(thing, "iloc") and thing.hasnans and thing.dtype.kind not in "mM":
        return thing.to_numpy(dtype=None if thing.dtype.kind == "O" else float, na_value=np.nan)
    # A netCDF variable brings its mask only when it is sliced.
    thing = thing[:] if hasattr(thing, "ncattrs") else thing
    key = next((key for key in ("magnitude", "datetime64") if hasattr(thing, key)), "")
    try:
        values, mask = np.asarray(getattr(thing, key, thing)), getattr(thing, "mask", None)
    except ValueError as error:
        raise InputError(f"a piece must be a vector of real numbers: {error}") from error
    if isinstance(mask, np.ndarray) and mask.dtype == bool and mask.any():
        return np.where(
            mask, values.dtype.type("NaT") if values.dtype.kind in "mM" else np.nan, values
        )
    return values


def _index(thing: Any) -> Vector | None:
    if hasattr(thing, "coords") and thing.ndim == 1:
        axis = thing.dims[0]
        return vector(thing.coords[axis]) if axis in thing.coords and axis != thing.name else None
    if not hasattr(thing, "iloc"):
        return None
    levels = [thing.index.get_level_values(k) for k in range(thing.index.nlevels)]
    if levels[1:]:  # If several vary, there are several tracks, and the labels of each repeat.
        levels = sorted(
            levels, key=lambda level: level.nunique() if level.nunique() > 1 else np.inf
        )
    index = vector(levels[0])
    return index if index.values.dtype.kind in "fiu" else Vector(levels[0].factorize()[0])


def _from_objects(stamps: Any) -> Any:
    import pandas as pd

    try:
        if any(isinstance(stamp, timedelta) for stamp in stamps[:1]):
            return pd.to_timedelta(stamps).to_numpy()
        # In UTC, as Python subtracts two times of one zone without regard to summer time.
        return pd.to_datetime(stamps, utc=True).tz_localize(None).to_numpy()
    except (TypeError, ValueError) as error:
        raise InputError(f"times must be all dates or all durations: {error}") from error
