"""Copies a result to results/reference/, with its origin."""

from duffing.files import atomic
from duffing.provenance.folder import ResultsFolder
from duffing.provenance.layout import REFERENCE
from duffing.provenance.reference.catalogue import Copy
from duffing.provenance.reference.origin import origin_file, trace


def publish(folder: ResultsFolder, copy: Copy) -> None:
    """Replace one copy and its origin. A result that cannot be traced replaces neither."""
    origin, reference = trace(folder, copy), folder.locate(REFERENCE)
    with atomic(reference / copy.name) as scratch:
        scratch.write_bytes(folder.locate(copy.source).read_bytes())
        origin.write(origin_file(reference, copy.name))
