"""What schemes work on: the largest component of the simple undirected graph."""

import difflib
import hashlib
import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.ragged import Rows, edges_of, kept, owners, slots_of
from gtnav.graphs import backend
from gtnav.graphs.as_given import INDEX_KEY, UNIFORM_KEY, RawGraph
from gtnav.graphs.backend import Graph, Vertex
from gtnav.graphs.lengths import Lengths, for_counting_paths
from gtnav.graphs.link_distances import link_distances
from gtnav.graphs.search_graph import SearchGraph, is_thin
from gtnav.graphs.searches import breadth_first
from gtnav.graphs.simple import SimpleGraph, named_graph, per_edge

_LARGE = 2**15  # Vertices. A smaller graph fits in the processor's cache, however it is numbered.
_is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,19}").fullmatch


def fingerprint(*arrays: Array) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array, dtype="<i8").data)
    return digest.hexdigest()


def _place(ascending: Any, value: int) -> int | None:
    place = bisect_left(items := ascending.data, value)  # Quicker than numpy for one value.
    return place if place < len(items) and items[place] == value else None


class Demand(NamedTuple):
    """The traffic that a network is known to carry."""

    sources: Array
    targets: Array
    amounts: Array


@dataclass(frozen=True, eq=False)
class Network:
    """A connected simple graph on 0..size-1, both in graph-tool and as arrays."""

    graph: Graph
    adjacency: Rows  # Each vertex's neighbours, in ascending order.
    raw: RawGraph  # The graph as it was given, with all its components.
    members: Array  # The number that each vertex has there.
    # Lower bounds on eccentricity, if searches for a centre are to share what they learn.
    shared_bounds: Array | None = None
    lengths: Lengths | None = None
    ids_in_history: Array | None = None
    demand: Demand | None = None  # A scheme may fit itself to this.
    name_bits: int | None = None  # What a vertex's name or key takes, if that is known.

    @classmethod
    def of(cls, raw: RawGraph) -> "Network":
        simple = SimpleGraph(raw)
        if simple.edge_count == 0:
            raise InputError("the graph has no edges, so there is nothing to route")
        simple.announce(components=True)
        return cls.within(simple, simple.members)

    @classmethod
    def within(cls, simple: SimpleGraph, members: Array) -> "Network":
        """One of the components."""
        raw, adjacency, given = simple.raw, simple.adjacency, simple.lengths
        if len(members) == raw.size:
            graph = simple.graph
        else:
            renumbered = np.full(raw.size, -1, np.int32)
            renumbered[members] = np.arange(len(members))
            is_inside = renumbered[adjacency.values] >= 0
            offsets, neighbours = kept(adjacency, is_inside)
            adjacency = Rows(np.append(offsets[members], offsets[-1]), renumbered[neighbours])
            graph = backend.build(len(members), edges_of(adjacency))
            given = None if given is None else given[is_inside]
        lengths = None if given is None else Lengths.of(given, len(members))
        return cls(graph, adjacency, raw, members, lengths=lengths)

    def __getstate__(self) -> dict[str, Any]:
        """A copy has a graph of its own, which a map of this one would not fit."""
        return {key: value for key, value in vars(self).items() if key != "_metric_map"}

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def edge_count(self) -> int:
        return len(self.adjacency.values) // 2

    @cached_property
    def ids(self) -> Array:
        """A number for each vertex that it keeps while the network changes."""
        return np.arange(self.size) if self.ids_in_history is None else self.ids_in_history

    def with_ids(self, ids: Array | None) -> "Network":
        return replace(self, ids_in_history=ids)

    @cached_property
    def degree(self) -> Array:
        return np.diff(self.adjacency.offsets)

    @cached_property
    def names(self) -> Array:
        return self.raw.names[self.members]

    def name(self, vertex: int) -> str:
        """One name, without reading them all from a graph that gtnav named itself."""
        owner, numbers = self.raw.owner, self.raw.numbers
        if "names" in vars(self.raw) or owner is None or numbers is None:
            return str(self.names[vertex])
        own = backend.name_of(owner.vertex(int(numbers[self.members[vertex]])))
        return own or str(self.names[vertex])

    @cached_property
    def is_uniform(self) -> bool:
        """Whether a model vouches that all vertices are alike by hops, and no edge has changed."""
        vouched = self.raw.metadata.get(UNIFORM_KEY)
        return vouched is not None and vouched == fingerprint(*self.adjacency)

    @cached_property
    def by_hops(self) -> "Network":
        return self if self.lengths is None else replace(self, lengths=None, shared_bounds=None)

    def copy(self) -> Graph:
        """A new graph, with the names, lengths and positions."""
        return named_graph(
            self.adjacency, self.raw, self.members, self.lengths.given if self.lengths else None
        )

    def with_only(self, is_kept: Array) -> "Network":
        """The same vertices with the links in some slots, which need not connect them."""
        adjacency, lengths = kept(self.adjacency, is_kept), self.lengths
        graph = backend.build(self.size, edges_of(adjacency))
        return Network(
            graph, adjacency, self.raw, self.members, None, lengths and lengths.kept(is_kept)
        )

    def levels(self, root: int) -> Array:
        """Hops from the root, whatever the lengths."""
        return backend.levels(self.graph, root)

    def metrics_from(self, root: int) -> Array:
        """Distances as sums of the links' metrics; see `Lengths`. Without lengths, hops."""
        if self.lengths is None:
            return self.levels(root)
        return backend.distances(self.graph, root, self._metric_map)

    @cached_property
    def search_graph(self) -> SearchGraph:
        """For work that takes many searches."""
        return SearchGraph.of(self.adjacency, None if self.lengths is None else self.metrics)

    @cached_property
    def total_distances(self) -> Array:
        """From each vertex to all others; NaN until some scheme's search for a root needs it."""
        return np.full(self.size, np.nan)

    @cached_property
    def path_counting_graph(self) -> SearchGraph:
        graph = self.search_graph
        return replace(graph, metrics=for_counting_paths(graph.metrics))

    @cached_property
    def is_large_and_thin(self) -> bool:
        """Whether searches by hops would cover so much that the search graph repays its making."""
        return self.size > _LARGE and is_thin(self.adjacency)

    def metrics_in_bulk(self, root: int) -> Array:
        """`metrics_from`, for a caller that asks for many roots."""
        if self.lengths is None and not self.is_large_and_thin:
            return breadth_first(self.adjacency, root)[0]
        return self.search_graph.distances_from(root)

    @cached_property
    def metrics(self) -> Array:
        """Each link's metric, by slot. Without lengths, all are 1."""
        return (
            np.ones(2 * self.edge_count, np.int32) if self.lengths is None else self.lengths.metrics
        )

    @cached_property
    def link_distances(self) -> Array:
        """By slot, the distance between a link's ends. A way round may be shorter than the link."""
        if self.lengths is None:
            return self.metrics.astype(np.int64)
        return link_distances(self.adjacency, self.lengths.ticks)

    def metrics_of(self, neighbours: Rows) -> Array:
        """By slot of the same links in another order."""
        return self.metrics[slots_of(self.adjacency, self.starts, neighbours.values)]

    @cached_property
    def _metric_map(self) -> Any:
        return backend.edge_map(self.graph, per_edge(self.adjacency, self.metrics))

    @cached_property
    def starts(self) -> Array:
        """The vertex that each slot belongs to."""
        return owners(self.adjacency)

    def ways_along(self, metrics: Array) -> tuple[Rows, Array]:
        """Links and levels whose breadth-first ways are the shortest, by these distances."""
        if self.lengths is None:
            return self.adjacency, metrics
        rise = np.abs(metrics[self.adjacency.values] - metrics[self.starts])
        depth = (metrics % self.lengths.per_tick).astype(np.int32)
        return kept(self.adjacency, rise == self.metrics), depth

    def ways_from(self, root: int) -> tuple[Rows, Array]:
        return self.ways_along(self.metrics_in_bulk(root))

    def ticks_of(self, metrics: Any) -> Any:
        return metrics if self.lengths is None else metrics // self.lengths.per_tick

    def in_units(self, ticks: Any) -> Any:
        """A distance as the user counts it."""
        return ticks if self.lengths is None else self.lengths.in_units(ticks)

    def find(self, vertex: object, hint: bool = True) -> int:
        """Our number for a vertex given by name or, in a graph-tool graph, by its number there.

        A plain integer is refused where it could be either.
        The hint in an error takes long to find, so do without it where errors are expected.
        """
        number = self.find_as_given(vertex, hint)
        position = number if self.size == self.raw.size else _place(self.members, number)
        if position is None:
            name = str(self.raw.names[number])
            raise InputError(
                f"vertex {name!r} is outside the largest component, so no route reaches it"
            )
        return position

    def find_as_given(self, vertex: object, hint: bool = True) -> int:
        """Its place in the raw graph, which has all the components."""
        if isinstance(vertex, Vertex) and self.raw.numbers is None:
            vertex = self._name_of(vertex)
        if self.raw.numbers is not None and isinstance(vertex, int | Integral | Vertex):
            if not isinstance(vertex, Vertex) and self.raw.has_names_like_numbers:
                raise InputError(
                    f"{vertex} could be a name or a vertex number, which differ in this graph; "
                    f"give the name as text, '{vertex}', or the vertex, graph.vertex({vertex})"
                )
            number = _place(self.raw.numbers, int(vertex))
        else:
            number = self._by_name(vertex)
        if number is None:
            advice = f"; {self._hint(vertex)}" if hint else ""
            raise InputError(f"unknown vertex {str(vertex)!r}{advice}")
        return number

    def has(self, vertex: object) -> bool:
        """Whether the raw graph has a vertex of this name or number."""
        if self.raw.numbers is not None and isinstance(vertex, int | Integral):
            return _place(self.raw.numbers, int(vertex)) is not None
        return self._by_name(vertex) is not None

    @staticmethod
    def _name_of(vertex: Vertex) -> str:
        if (name := backend.name_of(vertex)) is None:
            raise InputError(
                "a graph-tool vertex must be one of the navigator's `graph`; give its name instead"
            )
        return name

    def _by_name(self, name: Any) -> int | None:
        if self.raw.names.dtype.hasobject:
            return self._text_names.get(str(name))
        if type(name) is not int and not _is_plain_integer(name := str(name)):
            return None
        order, names = self._integer_names
        place = _place(names, int(name))
        return None if place is None else order.item(place)

    @cached_property
    def _text_names(self) -> dict[str, int]:
        return {str(name): vertex for vertex, name in enumerate(self.raw.names)}

    @cached_property
    def _integer_names(self) -> tuple[Array, Array]:
        order = np.argsort(self.raw.names, kind="stable")
        return order, self.raw.names[order]

    def _hint(self, vertex: object) -> str:
        if self.raw.numbers is not None and isinstance(vertex, Integral):
            return "an integer is graph-tool's vertex number; pass text to give a name"
        if INDEX_KEY in self.raw.metadata:
            return "a stored index holds no vertex that was outside the largest component"
        names = list(map(str, self.names[:20_000]))
        close = difflib.get_close_matches(str(vertex), names, cutoff=0.75)
        has_attributes = self.raw.format in ("json", "graphml", "gexf", "gml", "dot", "gt")
        other = " (--names takes them from another attribute)" if has_attributes else ""
        return f"the graph has names such as {', '.join(map(repr, close or names[:3]))}{other}"
