"""The simple undirected graph in a raw one, with all its components."""

import json
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.ragged import Rows, adjacency_of, edges_of, owners, slots_of
from gtnav.base.report import count, note
from gtnav.graphs import backend
from gtnav.graphs.as_given import LENGTHS_KEY, POSITIONS_KEY, RawGraph
from gtnav.graphs.backend import Graph
from gtnav.graphs.readings import merged
from gtnav.graphs.spaces import Axes


def per_edge(adjacency: Rows, values: Array) -> Array:
    """From a value for each slot to one for each of `edges_of(adjacency)`."""
    return values[owners(adjacency) < adjacency.values]


def set_positions(
    graph: Graph,
    axes: Array,
    period: Sequence[float] = (),
    meaning: Axes = Axes.UNMARKED,
    keys: Sequence[str] = "xyz",
) -> None:
    """`axes` has a row for each dimension. An empty `period` means that none wraps round."""
    keys = [*keys[: len(axes)], *(f"x{number}" for number in range(4, len(axes) + 1))]
    mark = {"maps": keys, "period": period, **({"axes": meaning} if meaning else {})}
    maps = dict(zip(keys, axes.astype(float), strict=True))
    backend.annotate(graph, maps, {POSITIONS_KEY: json.dumps(mark)})


def named_graph(adjacency: Rows, raw: RawGraph, members: Array, lengths: Array | None) -> Graph:
    graph = backend.build(len(members), edges_of(adjacency))
    backend.set_names(graph, raw.names[members])
    if lengths is not None:
        graph.ep["length"] = backend.edge_map(graph, per_edge(adjacency, lengths))
        backend.annotate(graph, {}, {LENGTHS_KEY: "length"})
    if raw.positions is not None:
        set_positions(graph, raw.positions[members].T, raw.period, raw.axes)
    return graph


class SimpleGraph:
    """A raw graph without directions, loops and repeated edges, but with all its components."""

    def __init__(self, raw: RawGraph) -> None:
        if raw.size == 0:
            raise InputError("the graph is empty: it has no vertices")
        self.raw = raw
        self.adjacency = adjacency_of(raw.size, raw.edges)
        self.edge_count = len(self.adjacency.values) // 2
        self.loops = int(np.count_nonzero(raw.edges[:, 0] == raw.edges[:, 1]))
        self.repeats = len(raw.edges) - self.loops - self.edge_count

    @cached_property
    def lengths(self) -> Array | None:
        """By slot. Repeated or opposite links are merged."""
        raw, adjacency = self.raw, self.adjacency
        if raw.lengths is None:
            return None
        is_link = raw.edges[:, 0] != raw.edges[:, 1]
        ends = raw.edges[is_link].T
        slots = np.concatenate([slots_of(adjacency, *each) for each in (ends, ends[::-1])])
        return merged(np.tile(raw.lengths[is_link], 2), slots, len(adjacency.values), raw.merge)

    def _about_repeated_lengths(self) -> str:
        if self.lengths is None or self.raw.lengths is None:
            return ""
        slots = slots_of(self.adjacency, *self.raw.edges.T)
        others = np.count_nonzero(self.lengths[slots[slots >= 0]] != self.raw.lengths[slots >= 0])
        return f" (the {self.raw.merge} counts; {others:,} differed)"

    def build(self) -> Graph:
        return backend.build(self.raw.size, edges_of(self.adjacency))

    def copy(self) -> Graph:
        """A new graph, with the names, lengths and positions."""
        return named_graph(self.adjacency, self.raw, np.arange(self.raw.size), self.lengths)

    @cached_property
    def graph(self) -> Graph:
        """For searches only: this is the caller's own graph where that is already simple."""
        raw, owner = self.raw, self.raw.owner
        if owner is None or raw.directed or self.loops or self.repeats or raw.lengths is not None:
            return self.build()
        return owner if owner.num_vertices(ignore_filter=True) == raw.size else self.build()

    @cached_property
    def component(self) -> Array:
        return backend.components(self.graph)

    @cached_property
    def members(self) -> Array:
        """Vertices of the largest component; among equals, of the one with the first vertex."""
        sizes = np.bincount(self.component)[self.component]
        return np.flatnonzero(self.component == self.component[sizes.argmax()])

    def counts(self) -> dict[str, int]:
        return {
            "vertices": self.raw.size,
            "edges": self.edge_count,
            "components": int(self.component.max()) + 1,
            "largest_vertices": len(self.members),
            "largest_edges": int(np.diff(self.adjacency.offsets)[self.members].sum()) // 2,
        }

    def announce(self, *, components: bool) -> None:
        """Say in one note what was dropped, and what had to be guessed."""
        dropped = []
        if self.raw.directed:
            dropped.append(f"the directions of {count(len(self.raw.edges), 'edge')}")
        if self.raw.weighted:
            dropped.append("weights or other edge data (--weight takes lengths)")
        if self.loops:
            dropped.append(count(self.loops, "loop"))
        if self.repeats:
            dropped.append(count(self.repeats, "repeated edge") + self._about_repeated_lengths())
        if components and len(self.members) < self.raw.size:
            counts = self.counts()
            dropped.append(
                f"{count(counts['components'] - 1, 'smaller component')} "
                f"({count(self.raw.size - len(self.members), 'vertex', 'vertices')}, "
                f"{count(self.edge_count - counts['largest_edges'], 'edge')})"
            )
        if remarks := ([f"dropped {', '.join(dropped)}"] if dropped else []) + self.raw.notes:
            note("; ".join(remarks))
