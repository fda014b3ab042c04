"""What graph-tool and gtnav keep in the property maps of a .gt or GraphML file."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs import as_given
from gtnav.graphs.as_given import INDEX_KEY, LENGTHS_KEY, POSITIONS_KEY, UNIFORM_KEY
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.lengths import take_lengths
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.positions import to_positions
from gtnav.io.readers.source import Source

# graph-tool saves a filtered view as the whole graph, with these maps.
_VERTEX_FILTER, _EDGE_FILTER = "_Graph__save__vfilter", "_Graph__save__efilter"
_is_long = re.compile(r"\s*(0|-?[1-9][0-9]{0,18})\s*").fullmatch


def filtered(source: Source, listing: Listing) -> Listing:
    """Older versions of graph-tool also save whether a filter is inverted."""

    def shown(data: Attributes, key: str) -> Array:
        return _are_true(data.values(key)) != _are_true([source.of_graph.get(key)])

    if _EDGE_FILTER in listing.links.keys:
        listing.keep_links(shown(listing.links, _EDGE_FILTER))
    if _VERTEX_FILTER in listing.vertices.keys:
        listing.keep_vertices(shown(listing.vertices, _VERTEX_FILTER))
    return listing


def _are_true(values: Any) -> Array:
    return np.array([str(value).strip().lower() in ("1", "true") for value in values], dtype=bool)


def take_marked(source: Source, listing: Listing) -> None:
    """A stored index; and the lengths and positions that gtnav marked, unless others were asked."""
    raw, marks = listing.raw, source.of_graph

    def marked(data: Attributes, key: str, mark: str) -> Any:
        if key not in data.keys:
            raise source.error(f"{mark} names the property map {key!r}, which is missing")
        return data.values(key)

    raw.metadata = {key: str(marks[key]) for key in (INDEX_KEY, UNIFORM_KEY) if key in marks}
    for key in listing.vertices.keys if INDEX_KEY in marks else ():
        values = listing.vertices.values(key)
        if isinstance(values, np.ndarray) and values.dtype.kind == "i":
            raw.maps[key] = values
        elif raw.format != "gt" and all(_is_long(str(value)) for value in values):
            with suppress(OverflowError):
                raw.maps[key] = np.array(list(map(int, values)), np.int64)
    if raw.readings is None and LENGTHS_KEY in marks:
        key = str(marks[LENGTHS_KEY])
        take_lengths(source, raw, [(key, marked(listing.links, key, LENGTHS_KEY))], listing.lines)
    if source.options.coords is None and POSITIONS_KEY in marks:
        keys, raw.period, raw.axes = as_given.parse_positions_mark(marks[POSITIONS_KEY])
        axes = [marked(listing.vertices, key, POSITIONS_KEY) for key in keys]
        raw.positions = to_positions(source, raw.names, axes)
