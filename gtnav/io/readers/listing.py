"""The last stage of reading: from the links and vertices that a format lists, to a network.

A format says only what its file says. What the options make of that is settled here, once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.as_given import WEIGHT_KEYS, RawGraph
from gtnav.io.readers.attributes import NO_ATTRIBUTES, Attributes
from gtnav.io.readers.lengths import Lines, read_both_ways, take_named_lengths
from gtnav.io.readers.positions import take_positions
from gtnav.io.readers.source import Source


@dataclass
class Listing:
    """A frame of links and a frame of vertices.

    `raw` has the ends of the links, and the names of the vertices. The other columns follow them.
    """

    raw: RawGraph
    links: Attributes = NO_ATTRIBUTES
    vertices: Attributes = NO_ATTRIBUTES
    lines: Lines = None  # Where each link is in the file.
    is_half: bool = False  # Of a symmetric matrix, so that each link stands for both directions.
    # What only this format adds to the network, such as times, once lengths and positions are in.
    finish: Callable[["Listing"], None] = lambda _: None

    def keep_links(self, is_kept: Array) -> None:
        self.raw.edges, self.links = self.raw.edges[is_kept], self.links.only(is_kept)
        if self.lines is not None:
            self.lines = np.asarray(self.lines)[is_kept]

    def keep_vertices(self, is_kept: Array) -> None:
        raw = self.raw
        self.keep_links(is_kept[raw.edges[:, 0]] & is_kept[raw.edges[:, 1]])
        names = raw.make_names()[is_kept]
        raw.size, raw.make_names = len(names), lambda: names
        raw.edges, self.vertices = (np.cumsum(is_kept) - 1)[raw.edges], self.vertices.only(is_kept)


def settle(source: Source, found: Listing | RawGraph) -> RawGraph:
    """Take the lengths, qualities and positions that are asked for. Tables come with theirs."""
    if isinstance(found, RawGraph):
        return found
    raw = found.raw
    raw.weighted |= any(key.lower() in WEIGHT_KEYS for key in found.links.keys)
    take_named_lengths(source, raw, found.links, found.lines)
    if found.is_half:
        read_both_ways(raw)
    take_positions(source, raw, found.vertices)
    found.finish(found)
    return raw
