"""Formats that declare their vertices, each with an id and perhaps a name."""

import html
import re
from collections.abc import Mapping
from typing import Any

from gtnav.graphs.as_given import NAME_KEYS, RawGraph, can_name, object_array, told_apart
from gtnav.io.readers.assemble import edge_array
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.source import Source

Record = dict[str, Any]


class Declared:
    """The vertices and links of a file, gathered as it is parsed."""

    def __init__(self, source: Source) -> None:
        self.source, self.directed = source, False
        self.vertices: dict[str, Record] = {}  # By id.
        self.ends: list[str] = []
        self.links: list[Record] = []
        self.lines: list[int | None] = []

    def add_vertex(self, id: str | None, values: Record, line: int | None = None) -> None:
        if id is None:
            raise self.source.error("a node has no id", line)
        if id in self.vertices:
            raise self.source.error(f"two nodes have the id {id!r}", line)
        self.vertices[id] = values

    def add_link(self, start: Any, end: Any, values: Record, line: int | None = None) -> None:
        if start is None or end is None:
            raise self.source.error("an edge has no source or no target", line)
        self.ends += start, end
        self.links.append(values)
        self.lines.append(line)

    def listing(
        self, format: str, ids_are_names: bool, defaults: Mapping[str, Record] = {}
    ) -> Listing:
        """`defaults` are the values of a "node" or an "edge" that has none of its own."""
        number = {id: place for place, id in enumerate(self.vertices)}
        numbers = list(map(number.get, self.ends))
        if None in numbers:
            place = numbers.index(None)
            cause = f"an edge ends at {self.ends[place]!r}, which is no node's id"
            raise self.source.error(cause, self.lines[place // 2])
        links = Attributes.of_records(self.links, defaults.get("edge", {}))
        vertices = Attributes.of_records([*self.vertices.values()], defaults.get("node", {}))
        ids = object_array(number)
        raw = RawGraph(len(ids), edge_array(numbers), lambda: ids, format, self.directed)
        return named(self.source, Listing(raw, links, vertices, self.lines), ids_are_names)


def named(source: Source, listing: Listing, ids_are_names: bool = False) -> Listing:
    """By the ids or, where those only count the vertices, by an attribute that tells all apart."""
    raw, vertices, wanted = listing.raw, listing.vertices, source.options.names
    names = ids = raw.make_names()
    if wanted is None:
        exact_first = sorted(vertices.keys, key=lambda key: key not in NAME_KEYS)
        keys = [key for name in NAME_KEYS for key in exact_first if key.lower() == name]
        raw.namings, raw.named_by = {"id": ids, **{key: vertices.values(key) for key in keys}}, "id"
        for key in [] if ids_are_names else keys:
            if can_name(raw.namings[key]):
                raw.named_by, names = key, object_array(raw.namings[key])
                source.guesses.append(f"vertices are named by their {key}")
                break
            source.guesses.append(f"not every vertex has its own {key}, so ids are the names")
    elif wanted != "id":
        labels = vertices.values(wanted) if wanted in vertices.keys else None
        if labels is None or not can_name(names := object_array(told_apart(labels, ids))):
            usable = ", ".join(dict.fromkeys(["id", *vertices.keys]))
            raise source.error(f"no {wanted!r} can name the vertices; --names can be {usable}")
        if not can_name(labels):
            source.notes.append(f"where the {wanted} is missing or repeated, #id was added to it")
    raw.make_names = lambda: names
    return listing


def unescape(text: str) -> str:
    """GML and Pajek spell some characters as HTML does."""
    return re.sub(r"&#?\w{1,10};", lambda e: html.unescape(e[0]), text) if "&" in text else text
