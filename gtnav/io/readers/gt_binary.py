"""graph-tool's binary format.

graph-tool's own loader unpickles object properties and allocates whatever a file declares, and
the only guard against the first is a private hook. This reader has no way to unpickle: it steps
over such properties, and checks every length against the size of the file.
"""

import struct
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.declared import named
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing

MAGIC = "⛾ gt".encode()

# Type codes: six scalars, a string, vectors of those seven, and a pickled object.
_ITEMS = ("u1", "i2", "i4", "i8", "f8", "V16", "u1")  # A long double stays bytes.
_STRING, _STRINGS, _OBJECT = 6, 13, 14
_GRAPH, _VERTEX, _EDGE = range(3)


def read_gt(document: Document) -> Listing:
    file = _File(document)
    file.lists(1, 1)  # A comment.
    directed, size = bool(file.take(1)[0]), file.count()
    document.check("vertices", size)
    edges = file.edges(size)
    properties: list[dict[str, Callable[[], Any]]] = [{}, {}, {}]
    for _ in range(file.count()):
        if (owner := file.take(1)[0]) > _EDGE:
            raise file.damaged()
        (name,) = _decoded(file.lists(1, 1))
        if fetch := file.values(name, (1, size, len(edges))[owner]):
            properties[owner][name] = fetch
    document.of_graph = {name: fetch()[0] for name, fetch in properties[_GRAPH].items()}
    vertices = Attributes(properties[_VERTEX], lambda name: properties[_VERTEX][name]())
    links = Attributes(properties[_EDGE], lambda name: properties[_EDGE][name]())
    raw = RawGraph(size, edges, lambda: np.arange(size), "gt", directed)
    return named(document, Listing(raw, links, vertices))


class _File:
    def __init__(self, document: Document) -> None:
        self.document, self.content, self.place = document, document.content, len(MAGIC) + 2
        if not self.content.startswith(MAGIC) or len(self.content) < self.place:
            raise document.error("this does not start as a .gt file does")
        version, is_big_endian = self.content[len(MAGIC) : self.place]
        if version != 1:
            raise document.error(f"version {version} of the .gt format is unknown; save as GraphML")
        self.order = ">" if is_big_endian else "<"
        self.length = struct.Struct(f"{self.order}Q")

    def damaged(self) -> InputError:
        return self.document.error(f"the file is truncated or damaged after byte {self.place:,}")

    def take(self, size: int) -> bytes:
        if self.place + size > len(self.content):
            raise self.damaged()
        self.place += size
        return self.content[self.place - size : self.place]

    def count(self) -> int:
        return self.length.unpack(self.take(8))[0]

    def lists(self, count: int, item_size: int) -> list[bytes]:
        """So many lists, each of which starts with its length."""
        content, end, lists, length = self.content, self.place, [], self.length.unpack_from
        with suppress(struct.error, OverflowError):  # Beyond the end, which `take` reports.
            for _ in range(count):
                start = end = end + 8
                end += item_size * length(content, start - 8)[0]
                lists.append(content[start:end])
        self.take(end - self.place)
        return lists

    def edges(self, size: int) -> Array:
        width = next(width for width in (1, 2, 4, 8) if size < 256**width)
        neighbours = self.lists(size, width)
        targets = np.frombuffer(b"".join(neighbours), f"{self.order}u{width}")
        if len(targets) and targets.max() >= size:
            raise self.damaged()
        sources = np.repeat(np.arange(size), np.fromiter(map(len, neighbours), int) // width)
        return np.column_stack((sources, targets.astype(np.int64)))

    def values(self, name: str, count: int) -> Callable[[], Any] | None:
        """Step over a property. Returns how to fetch it, if it holds numbers, text or vectors."""
        if (kind := self.take(1)[0]) > _OBJECT:
            raise self.document.error(f"property {name!r} has an unknown type; save as GraphML")
        dtype = np.dtype(self.order + _ITEMS[kind % len(_ITEMS)])
        if kind < _STRING:
            return np.frombuffer(self.take(count * dtype.itemsize), dtype).copy
        if kind == _STRINGS:
            for _ in range(count):
                self.lists(self.count(), 1)
            return None
        lists = self.lists(count, dtype.itemsize)
        if kind == _OBJECT:
            self.document.guesses.append(f"the pickled property {name!r} was skipped")
            return None
        if kind == _STRING:
            return lambda: _decoded(lists)
        return lambda: [np.frombuffer(each, dtype).tolist() for each in lists]


def _decoded(strings: list[bytes]) -> list[str]:
    return [each.decode(errors="backslashreplace") for each in strings]
