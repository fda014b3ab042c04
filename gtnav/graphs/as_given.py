"""A graph as it was given: perhaps directed, with loops, repeats and several components."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.backend import Graph
from gtnav.graphs.readings import Readings
from gtnav.graphs.spaces import Axes
from gtnav.graphs.times import Clock, Contacts

# Graph properties under which gtnav leaves text for itself.
INDEX_KEY = "gtnav_index"
UNIFORM_KEY = "gtnav_uniform"
LENGTHS_KEY = "gtnav_lengths"  # The name of the edge map that holds lengths.
# JSON, such as {"maps": ["x", "y"], "period": [128, 128]}, and perhaps "axes": see `Axes`.
POSITIONS_KEY = "gtnav_positions"

NAME_KEYS = ("name", "label")
WEIGHT_KEYS = ("weight", "value", "cost")

# Only text that an integer prints as counts as one: 007 and +7 are other names than 7.
is_integer = re.compile(r"0|-?[1-9][0-9]{0,17}").fullmatch


def object_array(values: Iterable[object]) -> Array:
    return np.fromiter(values, dtype=object)


def can_name(values: Iterable[object]) -> bool:
    """Whether every vertex has one of these values to itself."""
    texts = ["" if value is None else str(value) for value in values]
    return all(texts) and len(set(texts)) == len(texts)


def told_apart(labels: Iterable[object], ids: Iterable[object]) -> list[object]:
    """A label that is missing or repeated is followed by its vertex's id, as in `Oslo #7`."""
    rows = [("" if label is None else label, id) for label, id in zip(labels, ids, strict=True)]
    uses = Counter(str(label) for label, _ in rows)
    return [
        label if label != "" and uses[str(label)] == 1 else f"{label} #{id}".lstrip()
        for label, id in rows
    ]


class Events(NamedTuple):
    """Links that were added and removed, in stable order of time."""

    names: Array
    ends: Array  # Two positions in `names` for each event.
    added: Array
    times: Array
    clock: Clock
    intervals: Contacts | None = None  # If links have lengths or qualities: when each holds.


class LibraryAttributes(NamedTuple):
    """All that another library's graph says of its vertices and edges, for a custom scheme."""

    names: Array
    edges: Array
    of_vertices: Mapping[str, Any]
    of_edges: Mapping[str, Any]


FetchAttributes = Callable[[], LibraryAttributes]


@dataclass
class RawGraph:
    """Edges between the vertices 0..size-1, and what else the source said about them."""

    size: int
    edges: Array
    # Integers or objects, whose text is the name. Made on demand, as measuring needs none.
    make_names: Callable[[], Array]
    format: str
    directed: bool = False
    weighted: bool = False
    guesses: list[str] = field(default_factory=list)  # How it was read, which `info` shows.
    notes: list[str] = field(default_factory=list)  # What may be wrong, which is always shown.
    # Text about the whole graph and integer vertex maps, which is where a stored index is.
    metadata: dict[str, str] = field(default_factory=dict)
    maps: dict[str, Array] = field(default_factory=dict)
    # For a graph-tool graph: itself, and the number that it gives each vertex.
    owner: Graph | None = None
    numbers: Array | None = None
    # One for each row of `edges`, finite and not negative.
    lengths: Array | None = None
    merge: str = "shortest"  # Which counts, of several lengths of one link.
    qualities: Readings | None = None  # One row for each edge, until they are made lengths.
    # A row for each vertex, of NaN if it has none; and the side lengths of a space that wraps.
    positions: Array | None = None
    period: tuple[float, ...] = ()
    axes: Axes = Axes.UNMARKED
    # Where a file has several ways to name its vertices: each of them, and the one that was taken.
    namings: Mapping[str, Any] = field(default_factory=dict)
    named_by: str | None = None
    # If the source is a history, the edges are its final state.
    history: Events | None = None
    contacts: Contacts | None = None  # When the edges are there, if that was asked for.
    attributes: FetchAttributes | None = None

    @cached_property
    def names(self) -> Array:
        names = self.make_names()
        if names.dtype == np.uint64:  # All other code takes integer names to be signed.
            return names.astype(np.int64 if names.max(initial=0) < np.uint64(2**63) else object)
        if names.dtype == object and set(map(type, names)) <= {str} and all(map(is_integer, names)):
            return names.astype(np.int64)
        return names

    @cached_property
    def has_names_like_numbers(self) -> bool:
        """Whether graph-tool's numbers could be taken for names that they are not: as all names are
        integers, or as one is another vertex's number."""
        if self.numbers is None:
            return False
        names, numbers = self.names, self.numbers
        if names.dtype == object:
            texts = list(map(str, names))
            places = [place for place, text in enumerate(texts) if is_integer(text)]
            names, numbers = np.array([int(texts[place]) for place in places]), numbers[places]
        others = names[names != numbers]
        is_all_integers = len(names) == self.size
        return bool(len(others) and (is_all_integers or np.isin(others, self.numbers).any()))

    @property
    def readings(self) -> Readings | None:
        """The lengths or the qualities."""
        if self.lengths is None:
            return self.qualities
        return Readings.of_lengths(self.lengths, self.merge)


def edge_values(graph: Graph, edge_map: Any) -> Any:
    """A map's values, in the order of `graph.get_edges()`."""
    if edge_map.get_array() is None:
        return [edge_map[edge] for edge in graph.edges()]
    return np.array(edge_map.a)[graph.get_edges([graph.edge_index])[:, 2].astype(np.int64)]


def vertex_values(graph: Graph, vertex_map: Any) -> Any:
    """A map's values, in the order of `graph.get_vertices()`."""
    if vertex_map.get_array() is None:
        return [vertex_map[vertex] for vertex in graph.vertices()]
    return np.array(vertex_map.a)[graph.get_vertices()]


def parse_positions_mark(text: str) -> tuple[list[str], tuple[float, ...], Axes]:
    """The vertex maps that hold positions, the period, and what the coordinates are."""
    try:
        mark = json.loads(text)
        keys, period = list(map(str, mark["maps"])), tuple(map(float, mark.get("period", ())))
        axes = Axes(mark.get("axes", ""))
    except (ValueError, KeyError, TypeError, RecursionError):
        keys, period, axes = [], (), Axes.UNMARKED
    if not keys or len(period) not in (0, len(keys)) or (axes.space != "plane" and len(keys) != 2):
        raise InputError(f"the graph property {POSITIONS_KEY} is damaged")
    return keys, period, axes


def _marked_map(maps: Any, key: str, mark: str) -> Any:
    if key not in maps or maps[key].get_array() is None:
        raise InputError(f"{mark} names the property map {key!r}, which is missing or not numeric")
    return maps[key]


def _marked_lengths(graph: Graph) -> Array:
    key = graph.gp[LENGTHS_KEY]
    lengths = edge_values(graph, _marked_map(graph.ep, key, LENGTHS_KEY)).astype(np.float64)
    if len(unusable := np.flatnonzero(~np.isfinite(lengths) | (lengths < 0))):
        first, second = graph.get_edges()[unusable[0]]
        raise InputError(
            f"the link between the vertices numbered {first} and {second} has the length "
            f"{lengths[unusable[0]]} in {key!r}; lengths must be finite and not negative"
        )
    return lengths


def _marked_positions(graph: Graph) -> tuple[Array, tuple[float, ...], Axes]:
    keys, period, axes = parse_positions_mark(graph.gp[POSITIONS_KEY])
    columns = [vertex_values(graph, _marked_map(graph.vp, key, POSITIONS_KEY)) for key in keys]
    return np.column_stack(columns).astype(np.float64), period, axes


def _values_of(graph: Graph, vertex_map: Any) -> list[Any]:
    if vertex_map.value_type() == "string":  # Several times as fast as iterating over the map.
        return [text for _, text in graph.iter_vertices([vertex_map])]
    return list(vertex_map)


def from_graph(
    graph: Graph, name_key: str | None = None, *, lengths: bool = True, positions: bool = True
) -> RawGraph:
    """Read a graph or a filtered view, leaving it as it is.

    `lengths` and `positions` say whether to take those that the graph marks as its own.
    """
    numbers = graph.get_vertices().astype(np.int64)
    edges = graph.get_edges().astype(np.int64, copy=False).reshape(-1, 2)
    if len(numbers) and numbers[-1] >= len(numbers):
        edges = np.searchsorted(numbers, edges)

    def make_names() -> Array:
        for key in [name_key] if name_key else NAME_KEYS:
            if key in graph.vp and can_name(values := _values_of(graph, graph.vp[key])):
                return object_array(values)
        return numbers

    raw = RawGraph(len(numbers), edges, make_names, "graph-tool", graph.is_directed())
    raw.owner, raw.numbers = graph, numbers
    if lengths and LENGTHS_KEY in graph.gp:
        raw.lengths = _marked_lengths(graph)
    if positions and POSITIONS_KEY in graph.gp:
        raw.positions, raw.period, raw.axes = _marked_positions(graph)
    raw.weighted = raw.lengths is None and any(key in graph.ep for key in WEIGHT_KEYS)
    raw.metadata = {key: graph.gp[key] for key in (INDEX_KEY, UNIFORM_KEY) if key in graph.gp}
    if INDEX_KEY in raw.metadata:
        integers = [key for key in graph.vp if graph.vp[key].value_type().startswith("int")]
        raw.maps = {key: np.array(graph.vp[key].a)[numbers] for key in integers}
    return raw
