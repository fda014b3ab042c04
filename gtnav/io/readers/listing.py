"""The last stage of reading: from the links and vertices that a format lists, to a network.

A format says only what its file says. What the options make of that is settled here, once.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs import as_given
from gtnav.graphs.as_given import INDEX_KEY, LENGTHS_KEY, POSITIONS_KEY, WEIGHT_KEYS, RawGraph
from gtnav.io.readers.attributes import NO_ATTRIBUTES, Attributes
from gtnav.io.readers.lengths import take_lengths, take_named_lengths
from gtnav.io.readers.positions import take_positions, to_positions
from gtnav.io.readers.source import Source

_is_long = re.compile(r"\s*(0|-?[1-9][0-9]{0,18})\s*").fullmatch
# People write nines for "too far", and programs the largest integer of 32 bits.
_LARGE_MARKS = [*(10**digits - 1 for digits in range(2, 16)), 2**31 - 1]


@dataclass
class Listing:
    """A frame of links and a frame of vertices.

    `raw` has the ends of the links, and the names of the vertices. The other columns follow them.
    """

    raw: RawGraph
    links: Attributes = NO_ATTRIBUTES
    vertices: Attributes = NO_ATTRIBUTES
    lines: Any = None  # Where each link is in the file.
    is_half: bool = False  # Of a symmetric matrix, so that each link stands for both directions.
    # What only this format adds to the network, such as times, once lengths and positions are in.
    finish: Callable[["Listing"], None] = lambda _: None

    def keep_links(self, is_kept: Array) -> None:
        self.raw.edges, self.links = self.raw.edges[is_kept], self.links.only(is_kept)
        if self.lines is not None:
            self.lines = np.asarray(self.lines)[is_kept]


def settle(source: Source, found: Listing | RawGraph) -> RawGraph:
    """Take the lengths, qualities and positions that are asked for. Tables come with theirs."""
    if isinstance(found, RawGraph):
        return found
    raw = found.raw
    if any(key.startswith("_Graph__save__") for key in (*found.links.keys, *found.vertices.keys)):
        raise source.error("this is a filtered view; save graph_tool.Graph(view, prune=True)")
    raw.weighted |= any(key.lower() in WEIGHT_KEYS for key in found.links.keys)
    take_named_lengths(source, raw, found.links, found.lines)
    if found.is_half and raw.qualities is not None and raw.qualities.values.shape[1] == 1:
        raw.qualities = raw.qualities.each_way()
    take_positions(source, raw, found.vertices)
    if raw.format in ("gt", "graphml"):
        _take_marked(source, found)
    found.finish(found)
    return raw


def _take_marked(source: Source, listing: Listing) -> None:
    """A stored index; and the lengths and positions that gtnav marked, unless others were asked."""
    raw, marks = listing.raw, source.of_graph

    def marked(data: Attributes, key: str, mark: str) -> Any:
        if key not in data.keys:
            raise source.error(f"{mark} names the property map {key!r}, which is missing")
        return data.values(key)

    raw.metadata = {k: str(marks[k]) for k in (INDEX_KEY, as_given.UNIFORM_KEY) if k in marks}
    for key in listing.vertices.keys if INDEX_KEY in marks else ():
        values = listing.vertices.values(key)
        if raw.format == "graphml" and all(_is_long(str(value)) for value in values):
            values = np.array(list(map(int, values)))
        if isinstance(values, np.ndarray) and values.dtype.kind == "i":
            raw.maps[key] = values
    if raw.readings is None and LENGTHS_KEY in marks:
        key = str(marks[LENGTHS_KEY])
        take_lengths(source, raw, [(key, marked(listing.links, key, LENGTHS_KEY))], listing.lines)
    if source.options.coords is None and POSITIONS_KEY in marks:
        keys, raw.period, raw.axes = as_given.parse_positions_mark(marks[POSITIONS_KEY])
        axes = [marked(listing.vertices, key, POSITIONS_KEY) for key in keys]
        raw.positions = to_positions(source, raw.names, axes)


def keep_real_entries(source: Source, matrix: Listing, entries: Array) -> None:
    """Of a matrix. Leave out the zeros, and any other mark for no link."""
    is_link = entries != 0
    if zeros := np.count_nonzero(~is_link):
        source.notes.append(f"left out {zeros:,} entries that mean no link, as 0 does")
    places = matrix.raw.edges[is_link]
    is_link[is_link] = are_links(matrix.raw.size, places, entries[is_link], source.notes)
    matrix.keep_links(is_link)


def are_links(size: int, places: Array, entries: Array, notes: list[str]) -> Array:
    """For the entries other than 0, each with its row and column in `places`."""
    is_between = places[:, 0] != places[:, 1]
    values, pairs = np.unique(entries[is_between]), np.sort(places) @ [size, 1]
    empty = size * (size - 1) // 2 - len(np.unique(pairs[is_between]))
    is_signed = empty and set(values[:3]) == {-1, 1}  # As a network of friends and foes is.
    if len(values) > 1 and not is_signed:
        is_large = values[-1] in _LARGE_MARKS and values[-1] / 2 > values[-2]
        mark = values[0] if values[0] < 0 < values[1] else values[-1] if is_large else 0
        if len(np.unique(pairs[is_between & (entries == mark)])) > empty:
            notes.append(f"entries of {mark:.15g} were taken to mean no link")
            return np.asarray(entries != mark)
    if (values < 0).any():
        notes.append("negative entries were taken for links; write 0 where there is none")
    elif not empty and size > 3:
        notes.append("the matrix links every pair; write 0 where there is no link")
    return np.ones(len(entries), dtype=bool)
