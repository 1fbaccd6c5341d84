"""The datasets of HDF5 files, which include netCDF-4 and MATLAB 7.3."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np

from duffing.recordings.formats.container import Container, as_text, numbered, optional_library
from duffing.recordings.statements import Place
from duffing.recordings.words import quoted

SIGNATURE = b"\x89HDF\r\n\x1a\n"

_MATLAB_NUMBERS = {"double", "single"} | {f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)}
# A matrix up to this size is read at once, which is far quicker than track by track.
_SMALL_MATRIX = 10**7


def has_user_block(path: Path) -> bool:
    """Whether the signature follows a block of the writer's own, of 512, 1024, ... bytes."""
    starts = (1 << power for power in range(9, path.stat().st_size.bit_length()))
    return any(np.fromfile(path, "S8", 1, offset=start).tobytes() == SIGNATURE for start in starts)


def open_hdf5(stream: IO[bytes], stack: ExitStack) -> Container:
    """The datasets, still on disk, with the attributes of each and of the groups."""
    h5py = optional_library("h5py", "hdf5")
    try:  # Only by its name does a file find those that it refers to.
        root = stack.enter_context(h5py.File(stream.name, "r"))
    except (OSError, TypeError):  # It has no name, or a writer has locked it.
        root = stack.enter_context(h5py.File(stream, "r"))
    container = Container()
    _visit(container, (), root, set())
    return container


def _visit(container: Container, place: Place, node: Any, seen: set[Any]) -> None:
    # Links and references may lead to one object twice, or in a circle.
    if node.id in seen:
        return
    seen.add(node.id)
    attributes = _attributes(node)
    if reason := _unusable(attributes):
        container.left_out[place] = reason
    elif as_text(attributes.get("pandas_type")) == "frame" and "axis1" in node:
        _add_frame(container, place, node)
    elif hasattr(node, "keys"):
        container.attributes[place] = attributes
        for inner, child in _members(container, place, node):
            _visit(container, inner, child, seen)
    elif not hasattr(node, "shape") or node.shape is None:
        return
    elif as_text(attributes.get("MATLAB_class")) == "cell":
        for k, entry in _entries(node):
            _visit(container, numbered(place, k), entry, seen)
    elif reason := _unreadable(node):
        container.left_out[place] = reason
    elif "MATLAB_class" in attributes and node.dtype.names:
        container.left_out[place] = "complex"
    else:
        if "_Netcdf4Coordinates" in attributes and node.dtype.itemsize > 1 and node.fillvalue:
            attributes.setdefault("_FillValue", node.fillvalue)
        more = {"attributes": attributes, "transposed": "MATLAB_class" in attributes}
        container.add(place, node.shape, node.dtype, _source(node), stamps=_stamps(node), **more)


def _attributes(node: Any) -> dict[str, Any]:
    attributes = {}
    for key in node.attrs:
        # One of a type that h5py cannot convert must not cost the data.
        with suppress(OSError, TypeError):
            attributes[key] = node.attrs[key]
    return attributes


def _unusable(attributes: Mapping[str, Any]) -> str:
    """Why the numbers of a dataset are no values, where MATLAB or netCDF marks them so."""
    kind = as_text(attributes.get("MATLAB_class"))
    if kind and kind not in _MATLAB_NUMBERS | {"cell", "struct"}:
        return f"MATLAB {kind}"
    if "MATLAB_sparse" in attributes:
        return "sparse"
    # An empty array holds its shape, and a dimension without a variable holds zeros.
    hollow = "not a netCDF variable" in as_text(attributes.get("NAME"))
    return "empty" if hollow or np.any(attributes.get("MATLAB_empty", 0)) else ""


def _unreadable(dataset: Any) -> str:
    """Why the values of a sound dataset cannot be had. HDF5 would give zeros for some of them."""
    from h5py import File, h5z

    layout = dataset.id.get_create_plist()
    for code, _, _, name in map(layout.get_filter, range(layout.get_nfilters())):
        if not h5z.filter_avail(code):
            return f"packed by the filter {quoted(as_text(name))}, number {code}, which h5py lacks"
    if not dataset.is_virtual:
        return ""
    if dataset.file.driver == "fileobj":
        return "virtual, in a file that is compressed or locked"
    own = Path(dataset.file.filename)
    for source in (sources := dataset.virtual_sources()):
        try:
            with File(own if source.file_name == "." else own.parent / source.file_name) as file:
                file[source.dset_name]
        except (OSError, KeyError):
            return f"virtual, and its source {quoted(source.file_name)} is out of reach"
    mapped = sum(source.vspace.get_select_npoints() for source in sources)
    return "virtual, and partly without a source" * (
        mapped < dataset.size and not dataset.fillvalue
    )


def _add_frame(container: Container, place: Place, group: Any) -> None:
    """A DataFrame as pandas stores it: an index, and blocks of columns with their names apart."""
    index = as_text(_attributes(group["axis1"]).get("name")).removesuffix("N.") or "index"
    for key in (key for key in group if key == "axis1" or key.endswith("_values")):
        names, node = group[key.replace("_values", "_items")], group[key]
        if reason := _unreadable(names) or _unreadable(node):
            container.left_out[place] = reason
        elif key == "axis1" or node.ndim == 2:
            for k, name in enumerate([index] if key == "axis1" else map(as_text, names[()])):
                source = cache(lambda node=node, k=k: node if node.ndim == 1 else node[:, k])
                container.add(
                    (*place, name), node.shape[:1], node.dtype, source, attributes=_attributes(node)
                )


def _members(container: Container, place: Place, group: Any) -> Iterator[tuple[Place, Any]]:
    in_struct = as_text(container.attributes[place].get("MATLAB_class")) == "struct"
    # MATLAB keeps its own books under #, and PyTables under _i_.
    for name in (name for name in group if not name.startswith(("#", "_i_"))):
        link = group.get(name, getlink=True)
        # A soft link only names again what is there. One to another file needs this one's name.
        followed = hasattr(link, "filename") and group.file.driver != "fileobj"
        if (child := group.get(name) if followed or not hasattr(link, "path") else None) is None:
            target = f"{getattr(link, 'filename', '')}{link.path}"
            container.left_out[*place, name] = f"a link to {quoted(target)}"
            continue
        if in_struct and "MATLAB_class" not in child.attrs and getattr(child, "dtype", 0) == "O":
            # An array of structs holds each field as an array of references.
            yield from (((*numbered(place, k), name), entry) for k, entry in _entries(child))
        else:
            yield (*place, name), child


def _entries(references: Any) -> Iterator[tuple[int, Any]]:
    """What an array refers to, numbered from 1 as MATLAB does."""
    for k, reference in enumerate(np.ravel(references[()]), 1):
        if reference:
            yield k, references.file[reference]


def _stamps(dataset: Any) -> Place | None:
    """The scale that is attached to the longest axis, as netCDF does with its coordinates."""
    if "DIMENSION_LIST" not in dataset.attrs or not dataset.shape:
        return None
    scales = dataset.dims[int(np.argmax(dataset.shape))].values()
    return tuple(scales[0].name.strip("/").split("/")) if scales else None


def _source(dataset: Any) -> Callable[[], Any]:
    whole = sum(size > 1 for size in dataset.shape) > 1 and dataset.size <= _SMALL_MATRIX
    return cache(lambda: dataset[()] if whole else dataset)
