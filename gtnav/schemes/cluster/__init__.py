"""`cluster`."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import number_between, require, whole_number
from gtnav.base.jit import Array, int64
from gtnav.base.limits import MOST_BUDGET
from gtnav.base.ragged import (
    Rows,
    last_at_most,
    offsets_of,
    position_of,
    row,
    slots_of,
    sorted_by,
)
from gtnav.base.randomness import Generator
from gtnav.graphs.live.graph import CurrentComponent as CurrentComponent
from gtnav.graphs.network import Network
from gtnav.graphs.ports import longer_than_via, ways_to_nearest
from gtnav.graphs.roots import by_degree
from gtnav.graphs.trees import NO_PARENT, Tree, claim_children
from gtnav.routing.packets import Log
from gtnav.routing.rule import ALL_OPEN, STUCK, Trip, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes.by_index import (
    DOWN,
    by_index,
    if_downwards,
    largest_index_at_most,
    leads_to,
    longer_than_tree,
)
from gtnav.schemes.checks import check_parents, check_shortest
from gtnav.schemes.cluster import ranges
from gtnav.schemes.cluster.ports import ports_past_subtrees
from gtnav.schemes.cluster.repair import ClusterRepairer
from gtnav.schemes.cluster.roots import k_median
from gtnav.schemes.costs import Costs, avoided_link_bits, bits_for, with_neighbours
from gtnav.schemes.labels import Labels, map_name
from gtnav.schemes.preorder import check_extents, check_in_preorder, extents, index_bits, with_gaps
from gtnav.schemes.record_fields import RecordFields, fields
from gtnav.schemes.repairer import Repairer as Repairer
from gtnav.schemes.repairer import may_have_detours
from gtnav.schemes.scheme import Scheme


class ClusterView(NamedTuple):
    neighbours: Rows
    address: Rows  # An index and a cluster.
    own: Array
    indices: Rows
    ports: Array  # [cluster, vertex] counts from the vertex's first slot; -1 at the root.
    # The ranges that a vertex keeps, its own too: where they start, ascending, and their extents.
    starts: Rows
    extents: Rows

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        goal, cluster = (
            self.address.values[2 * trip.target],
            self.address.values[2 * trip.target + 1],
        )
        nearest, own = largest_index_at_most(self.indices, trip, here, goal), self.own[here]
        if leads_to(self.indices, nearest, goal):
            return nearest, phase
        if phase == DOWN or cluster >= len(self.ports) or self.ports[cluster, here] < 0:
            return if_downwards(self.indices, nearest, own), DOWN
        offsets, starts = self.starts
        for entry in range(last_at_most(self.starts, here, int64(goal)), offsets[here] - 1, -1):
            if goal - starts[entry] < self.extents.values[entry]:
                if starts[entry] == own:
                    return if_downwards(self.indices, nearest, own), DOWN
                slot = position_of(self.indices, here, starts[entry])
                if is_open(trip, slot):
                    return slot, DOWN
        slot = self.indices.offsets[here] + self.ports[cluster, here]
        return (slot if is_open(trip, slot) else STUCK), phase

    def detour(self, trip: Trip, slot: int) -> int:
        return abs(self.indices.values[slot] - self.address.values[2 * trip.target])


@dataclass(frozen=True)
class Cluster(Scheme[ClusterView]):
    """The paper's search in two stages: first the target's cluster, then the target.

    Each vertex belongs to the nearest of a few roots, and that forest is numbered in preorder. A
    packet follows ports to the root of its target's cluster, and descends from there by ASD's rule.
    This is hierarchical routing (Kleinrock and Kamoun 1977), with indices in place of the lower
    tables.

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "cluster", seed=1).route("c", "e").path)
    'cde'
    """

    name = "cluster"
    uses_lengths = True
    repairer = ClusterRepairer

    repair: str = "shortest"
    bits: int | None = None
    count: int = 16
    budget: float = 1.5  # Ranges are kept while the mean state is within this many times ASD's.
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        whole_number("the number of clusters", self.count, 1, 4096)
        number_between("cluster: budget", self.budget, 0, MOST_BUDGET)

    @property
    def guarantee(self) -> str:
        if self.hysteresis:
            return "no route is longer than the way through the target's root"
        return "no route is longer than the distance and twice the target's depth"

    @property
    def has_one_tree(self) -> bool:
        return self.count == 1

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        most = min(network.size // 2, limit or network.size)  # Each root takes a port.
        counts = [count for count in (4, 16, 64, 256) if count <= max(4, most)]
        return [f"count={count}:budget=0/2/8" for count in counts]

    def label(self, network: Network, rng: Generator) -> Labels:
        return self.label_from(network, k_median(network, self.count, rng), rng)

    def label_from(
        self, network: Network, roots: Array, rng: Generator, ways: Rows | None = None
    ) -> Labels:
        """With the roots given, and perhaps the links along which they claim their clusters."""
        order = by_degree(network, rng)
        ways = sorted_by(ways or ways_to_nearest(network, roots), order)
        forest = Tree.of(claim_children(ways, roots))
        index = with_gaps(self, forest.preorder(np.append(roots, order[forest.depth[order] > 0])))
        cluster = (np.searchsorted(index[roots], index, "right") - 1).astype(np.int32)
        maps = {"index": index, "parent": forest.parent, "cluster": cluster}
        maps["size"] = extents(self, forest.parent, index)
        for number, port in enumerate(ports_past_subtrees(network, forest, cluster, roots)):
            maps[map_name("port", number)] = port
        labels, bits = Labels(maps, int(roots[0])), index_bits(self, network)
        allowed = self.budget * (with_neighbours(network, bits) + avoided_link_bits(network)).sum()
        spare = math.floor(allowed) - int(self._state_without_ranges(network, roots).sum())
        maps["least"] = ranges.thresholds(network, labels, bits, spare)
        return labels

    def walker(self, network: Network, labels: Labels) -> Walker[ClusterView]:
        index, everyone = labels.index, np.arange(network.size)
        neighbours, _, _, indices = by_index(network.adjacency, index)
        ports = np.empty((len(labels.numbered("port")), network.size), np.int32)
        places = slots_of(network.adjacency, network.starts, neighbours.values).argsort()
        for line, port in zip(ports, labels.numbered("port"), strict=True):
            slots = places[slots_of(network.adjacency, everyone, port)]
            line[:] = np.where(port == NO_PARENT, -1, slots - neighbours.offsets[:-1])
        keepers, subtrees = ranges.kept(network, labels)
        subtrees = subtrees[np.lexsort((index[subtrees], keepers))]
        rows = offsets_of(np.bincount(keepers, minlength=network.size))
        view = ClusterView(
            neighbours,
            Rows(
                2 * np.arange(network.size + 1),
                np.column_stack((index, labels.maps["cluster"])).ravel(),
            ),
            index,
            indices,
            ports,
            Rows(rows, index[subtrees]),
            Rows(rows, ranges.rounded(labels.maps["size"][subtrees]).astype(index.dtype)),
        )
        return Walker(view, closed=_avoided_links(network, labels, neighbours))

    def _state_without_ranges(self, network: Network, roots: Array) -> Array:
        port_bits = bits_for(network.degree)
        tables = len(roots) * port_bits + 1  # The last bit ends the list of ranges.
        tables[roots] += (
            bits_for(len(roots)) - port_bits[roots]
        )  # Its number, and no port to itself.
        return (
            with_neighbours(network, index_bits(self, network))
            + tables
            + avoided_link_bits(network)
        )

    def costs(self, network: Network, walker: Walker[ClusterView]) -> Costs:
        roots, kept = walker.view.ports.argmin(axis=1), np.diff(walker.view.starts.offsets)
        bits = index_bits(self, network)
        state = self._state_without_ranges(network, roots) + kept * ranges.entry_bits(network, bits)
        return Costs(
            bits + bits_for(len(roots)), state, len(roots) + kept, memory=1, identifier=bits
        )

    def record_fields(
        self, network: Network, walker: Walker[ClusterView], names: list[str]
    ) -> RecordFields:
        view = walker.view

        def own(vertex: int) -> dict[str, Any]:
            ends = row(view.neighbours, vertex)
            kept = np.column_stack((row(view.starts, vertex), row(view.extents, vertex)))
            return {
                "index": view.own[vertex],
                "ports": [
                    None if port < 0 else names[ends[port]] for port in view.ports[:, vertex]
                ],
                "ranges": kept.tolist(),
            }

        address = fields(cluster=view.address.values[1::2], index=view.own)
        return RecordFields(address, own, neighbour=fields(index=view.own))

    def check_labels(self, network: Network, labels: Labels) -> None:
        check_in_preorder(self, network, labels, len(labels.numbered("port")))
        check_extents(self, labels)
        cluster, is_root = labels.maps["cluster"], labels.parent == NO_PARENT
        require(
            (cluster == cluster[labels.parent])[~is_root].all(), "a parent is in another cluster"
        )
        if may_have_detours(self):
            has_shortcut = Tree.of(labels.parent).shortcuts_down(network).any()
            require(not has_shortcut, "a link joins a vertex to a far descendant")
        require(labels.maps["least"].min() >= 0, "a threshold is negative")
        for number, port in enumerate(labels.numbered("port")):
            tree = check_parents(network, port)
            require((tree.depth == 0).sum() == 1, "a vertex has no port")
            if not self.hysteresis:
                check_shortest(network, tree)
            require(is_root[tree.root] and cluster[tree.root] == number, "ports lead to no root")

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        depth = network.ticks_of(Tree.of(labels.parent).metrics(network))[log.targets]
        to_root = distances + depth
        if self.hysteresis:
            by_ports = [Tree.of(port).metrics(network) for port in labels.numbered("port")]
            cluster = labels.maps["cluster"][log.targets]
            to_root = network.ticks_of(np.array(by_ports)[cluster, log.sources])
        require((log.length <= to_root + depth).all(), "a route is longer than guaranteed")


def _avoided_links(network: Network, labels: Labels, neighbours: Rows) -> Array:
    """With lengths, the links that are longer than the way along a tree or through a root."""
    if network.lengths is None:
        return ALL_OPEN
    cluster, depth = labels.maps["cluster"], Tree.of(labels.parent).metrics(network)
    closed = longer_than_tree(network, labels.parent, neighbours)
    closed &= cluster[network.starts] == cluster[neighbours.values]
    for number, port in enumerate(labels.numbered("port")):
        closed |= longer_than_via(network, neighbours, port, cluster == number, depth)
    return closed
