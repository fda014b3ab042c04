"""graph-tool's binary format.

graph-tool's own loader unpickles object properties and allocates whatever a file declares, and
the only guard against the first is a private hook. This reader has no way to unpickle: it steps
over such properties, and checks every length against the size of the file.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, helper, kernel
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.declared import choose_names
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.property_maps import apply_filters, take_marked

MAGIC = "⛾ gt".encode()

# Type codes: six scalars, a string, vectors of those seven, and a pickled object.
_SCALARS = ("u1", "i2", "i4", "i8", "f8", "V16")
_STRING, _STRINGS, _OBJECT = 6, 13, 14
_GRAPH, _VERTEX, _EDGE = range(3)


def read_gt(document: Document) -> Listing:
    file = _File(document)
    file.lists(1, 1)  # A comment.
    directed, size = bool(file.scalar("u1")), file.scalar("u8")
    document.check("vertices", size)
    edges = file.edges(size)
    properties: list[dict[str, Callable[[], Any]]] = [{}, {}, {}]
    for _ in range(file.scalar("u8")):
        if (owner := file.scalar("u1")) > _EDGE:
            raise file.damaged()
        (name,) = file.strings(*file.lists(1, 1))
        if fetch := file.values(name, (1, size, len(edges))[owner]):
            properties[owner][name] = fetch
    document.of_graph = {name: fetch()[0] for name, fetch in properties[_GRAPH].items()}
    vertices = Attributes(properties[_VERTEX], lambda name: properties[_VERTEX][name]())
    links = Attributes(properties[_EDGE], lambda name: properties[_EDGE][name]())
    names = choose_names(document, np.arange(size), vertices, ids_are_names=False)
    raw = RawGraph(size, edges, lambda: names, "gt", directed)
    listing = Listing(raw, links, vertices, finish=partial(take_marked, document))
    apply_filters(document, listing)
    return listing


class _File:
    def __init__(self, document: Document) -> None:
        self.document, self.place = document, len(MAGIC) + 2
        self.bytes = np.frombuffer(document.content, np.uint8)
        if not document.content.startswith(MAGIC) or len(self.bytes) < self.place:
            raise document.error("this does not start as a .gt file does")
        version, self.big_endian = self.bytes[len(MAGIC)], bool(self.bytes[len(MAGIC) + 1])
        if version != 1:
            raise document.error(f"version {version} of the .gt format is unknown; save as GraphML")

    def damaged(self) -> InputError:
        return self.document.error(f"the file is truncated or damaged after byte {self.place:,}")

    def _dtype(self, code: str) -> np.dtype:
        return np.dtype(code).newbyteorder(">" if self.big_endian else "<")

    def array(self, code: str, count: int) -> Array:
        end = self.place + count * np.dtype(code).itemsize
        if end > len(self.bytes):
            raise self.damaged()
        start, self.place = self.place, end
        return self.bytes[start:end].view(self._dtype(code))

    def scalar(self, code: str) -> int:
        return int(self.array(code, 1)[0])

    def lists(self, count: int, item_size: int) -> tuple[Array, Array]:
        """Step over lists that each start with their length. Returns their starts and ends."""
        if 8 * count > len(self.bytes) - self.place:
            raise self.damaged()
        ends = np.empty(count, np.int64)
        if not _find_ends(self.bytes, self.place, item_size, self.big_endian, ends):
            raise self.damaged()
        bounds = np.concatenate(([self.place], ends))
        self.place = int(bounds[-1])
        return bounds[:-1] + 8, ends

    def strings(self, starts: Array, ends: Array) -> list[str]:
        content, spans = self.document.content, zip(starts, ends, strict=True)
        return [content[start:end].decode(errors="backslashreplace") for start, end in spans]

    def edges(self, size: int) -> Array:
        item_size = next(width for width in (1, 2, 4, 8) if size < 256**width)
        first = self.place
        starts, ends = self.lists(size, item_size)
        is_item = np.ones(self.place - first, dtype=bool)
        for before in range(1, 9):
            is_item[starts - first - before] = False
        targets = self.bytes[first : self.place][is_item].view(self._dtype(f"u{item_size}"))
        if len(targets) and targets.max() >= size:
            raise self.damaged()
        sources = np.repeat(np.arange(size), (ends - starts) // item_size)
        return np.column_stack((sources, targets.astype(np.int64)))

    def values(self, name: str, count: int) -> Callable[[], Any] | None:
        """Step over a property. Returns how to fetch it, if it holds numbers, text or vectors."""
        kind = self.scalar("u1")
        if kind < _STRING:
            values = self.array(_SCALARS[kind], count)
            return None if values.dtype.kind == "V" else lambda: values
        if kind == _STRING:
            return partial(self.strings, *self.lists(count, 1))
        if kind < _STRINGS:
            dtype = self._dtype(_SCALARS[kind - _STRING - 1])
            spans = np.column_stack(self.lists(count, dtype.itemsize))
            if dtype.kind != "V":
                return lambda: [self.bytes[start:end].view(dtype).tolist() for start, end in spans]
        elif kind == _STRINGS:
            for _ in range(count):
                self.lists(self.scalar("u8"), 1)
        elif kind == _OBJECT:
            self.lists(count, 1)
            self.document.guesses.append(f"the pickled property {name!r} was skipped")
        else:
            raise self.document.error(f"property {name!r} has an unknown type; save as GraphML")
        return None


@helper
def _length_at(data: Array, place: int, big_endian: bool) -> int:
    """The 64-bit length at `place`, or more than the file holds."""
    length = 0
    for byte in range(8):
        length = 256 * length + int(data[place + (byte if big_endian else 7 - byte)])
        if length > len(data):
            break
    return length


@kernel
def _find_ends(data: Array, place: int, item_size: int, big_endian: bool, ends: Array) -> bool:
    for item in range(len(ends)):
        if place + 8 > len(data):
            return False
        place = ends[item] = place + 8 + item_size * _length_at(data, place, big_endian)
    return place <= len(data)
