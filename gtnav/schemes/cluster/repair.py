"""Repairing `cluster`."""

from typing import TYPE_CHECKING

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.live.graph import Step
from gtnav.graphs.live.searched_tree import SearchedTree
from gtnav.graphs.live.tree import LiveTree, Moves, by_id
from gtnav.graphs.network import Network
from gtnav.graphs.trees import NO_PARENT
from gtnav.schemes.addresses import places_among
from gtnav.schemes.cluster.ranges import KEEPS_NONE, LEADING_BITS
from gtnav.schemes.labels import Labels, map_name
from gtnav.schemes.preorder_repair import Extents, IndexRepairer

if TYPE_CHECKING:
    from gtnav.schemes.cluster import Cluster

# A lost root's successor is among this many hubs of its cluster, and as many of the whole network.
# Each costs a search, and together they take less time than the ports to the successor do.
_CANDIDATES = 8
# To renew its threshold a vertex reads all its links. One with more than this many draws lots for
# it, so that it reads this many on average and an event beside a hub stays quick.
_LINKS_READ = 32


def _rounded(extent: int) -> int:
    """As `ranges.rounded`, which is made for arrays and is slow on one number."""
    dropped = max(extent.bit_length() - LEADING_BITS, 0)
    return extent >> dropped << dropped


def _bits_for(values: int) -> int:
    """As `costs.bits_for`, for one number."""
    return (values - 1).bit_length()


class ClusterRepairer(IndexRepairer):
    """Keeps the clusters' forest and, for each root, the tree of the ports that lead to it.

    Ports are no addresses, so they are never lazy. A lost root's place is filled. Vertices
    near a change renew the thresholds that say which ranges they keep.
    """

    # Lazy `asd` leaves its links to far descendants unused, but here they may be needed as ports.
    avoids_far_ancestors = True

    scheme: "Cluster"

    def _take_over(self, network: Network, labels: Labels) -> None:
        super()._take_over(network, labels)
        ids, graph = network.ids, self.graph
        self.roots = [int(ids[port.argmin()]) for port in labels.numbered("port")]
        self.ports = [self._tree_of_ports(port, ids) for port in labels.numbered("port")]
        self.cluster = by_id(labels.maps["cluster"], ids, graph.size, -1)
        self.least = by_id(labels.maps["least"], ids, graph.size, KEEPS_NONE)
        self._new_ports: set[int] = set()

    def _tree_of_ports(self, port: Array, ids: Array) -> LiveTree:
        hysteresis = self.scheme.hysteresis
        if not (self.graph.has_lengths or hysteresis):
            return LiveTree(self.graph, port, ids, self._choose_port)
        # A link that is longer than a way round may be closed, and then it cannot be a port.
        return SearchedTree(
            self.current, port, ids, self._choose_port, hysteresis, avoids_long_links=True
        )

    def _choose_port(self, parents: list[int], old_port: int) -> int:
        return (
            old_port if old_port in parents else self._parent_of_highest_degree(parents, old_port)
        )

    def can_follow(self) -> bool:
        # A network that began with fewer vertices than clusters gets more each time it doubles.
        roots, size = len(self.roots), self.current.size
        has_enough = roots <= size and (roots == self.scheme.count or size < 2 * roots)
        return has_enough and any(map(self.current.is_member, self.roots))

    def _repair_trees(self, step: Step) -> Moves:
        lost_roots, new_roots, self._new_ports = [], [], set()
        for number, port in enumerate(self.ports):
            lost = [] if self.current.is_member(self.roots[number]) else [self.roots[number]]
            if lost:
                self.roots[number] = self._successor(number)
            successors = [self.roots[number]] * len(lost)
            moves = port.repair(step, lost, successors)
            self._new_ports.update(
                v for v in moves.placed if moves.old_parent.get(v) != port.parent[v]
            )
            lost_roots += lost
            new_roots += successors
        return self.tree.repair(step, lost_roots, new_roots)

    def _successor(self, number: int) -> int:
        """The hub that best fills a lost root's place, by the measure that chose the roots.

        That is the mean way from any vertex to a target's nearest root, and on to the target. This
        takes time in n, but so do the ports to the successor, which are all new.
        """
        network, is_member = self.current.network(), self.current.is_member
        number_of = places_among(network.ids, np.arange(self.graph.size))
        free = np.setdiff1d(network.ids, self.roots)
        hubs = free[np.argsort(-network.degree[number_of[free]], kind="stable")]
        of_cluster = hubs[np.asarray(self.cluster)[hubs] == number]

        def with_root(root: int, nearest: Array, through: Array) -> tuple[Array, Array]:
            """For each target, the distance to its nearest root and the mean way through that."""
            distance = network.ticks_of(network.metrics_in_bulk(number_of[root]))
            way = distance + distance.mean()
            # Of equally near roots, a vertex takes the more central.
            is_taken = (distance < nearest) | ((distance == nearest) & (way < through))
            return np.where(is_taken, distance, nearest), np.where(is_taken, way, through)

        nearest: Array = np.full(network.size, np.inf)
        through = nearest
        for root in filter(is_member, self.roots):
            nearest, through = with_root(root, nearest, through)
        candidates = dict.fromkeys([*of_cluster[:_CANDIDATES], *hubs[:_CANDIDATES]])
        return int(min(candidates, key=lambda hub: with_root(hub, nearest, through)[1].sum()))

    def _update_clusters(self, moves: Moves) -> set[int]:
        in_new_cluster = set()
        for vertex in moves.placed:
            above = self.tree.parent[vertex]
            number = self.roots.index(vertex) if above == NO_PARENT else self.cluster[above]
            if number != self.cluster[vertex]:
                self.cluster[vertex] = number
                in_new_cluster.add(vertex)
        return in_new_cluster

    def _follow_ranges(self, step: Step, moves: Moves, ranges: Extents) -> set[int]:
        """Renew the thresholds near the change. Returns those whose ports or ranges changed."""
        told, least = self._new_ports, self.least
        for vertex, (old, new) in ranges.items():
            if _rounded(old) != _rounded(new):
                widest = _rounded(max(old, new))
                told.update(v for v in self._off_tree(vertex) if KEEPS_NONE != least[v] <= widest)
        near = {end for link in step.added for end in link if end in self.tree}
        for vertex in self._with_new_use(moves, ranges):
            extent = _rounded(self._extent(vertex))
            near.update(v for v in self._off_tree(vertex) if not KEEPS_NONE != least[v] <= extent)
        # The links of a vertex that was placed have been read anyway, so it draws no lots.
        for keeper in {*moves.placed, *filter(self._wins_lot, sorted(near))}:
            least[keeper], keeps_others = self._threshold(keeper)
            if keeps_others:
                told.add(keeper)
        return told

    def _wins_lot(self, vertex: int) -> bool:
        degree = self.graph.degree(vertex)
        return degree <= _LINKS_READ or self.rng.random() * degree < _LINKS_READ

    def _off_tree(self, vertex: int) -> list[int]:
        """Those whose range a vertex may keep, and who may keep its range, as `ranges.candidates`.

        They are its neighbours off the tree and, unless it is a root, the vertex itself.
        """
        parent, above = self.tree.parent, self.tree.parent[vertex]
        others = [v for v in self.graph.neighbours(vertex) if v != above and parent[v] != vertex]
        return others if above == NO_PARENT else [vertex, *others]

    def _is_of_use(self, vertex: int) -> bool:
        """Whether its range can shorten a route. A leaf is seen anyway; ports lead to a root."""
        return self.tree.parent[vertex] != NO_PARENT and self.order.has_children(vertex)

    def _with_new_use(self, moves: Moves, ranges: Extents) -> list[int]:
        """The vertices whose range is of use, and is new or narrower, or may have been a leaf's."""
        parent = self.tree.parent
        vertices = {v for v, (old, new) in ranges.items() if _rounded(new) < _rounded(old)}
        vertices.update(moves.placed)
        for vertex in moves.placed:
            above = parent[vertex]
            if above != NO_PARENT and self.graph.degree(above) <= _LINKS_READ:
                vertices.add(above)
        return list(filter(self._is_of_use, vertices))

    def _threshold(self, keeper: int) -> tuple[int, bool]:
        """A new threshold, and whether the vertex then keeps other ranges than by its old one.

        It keeps the widest ranges, down to the last that is of use: as many as its own share of the
        budget pays for, or as many as it keeps now, which a fresh indexing paid for from others'.
        """
        extents = {vertex: _rounded(self._extent(vertex)) for vertex in self._off_tree(keeper)}
        widest_first = sorted(extents.values(), reverse=True)

        def kept_by(threshold: int) -> int:
            return sum(KEEPS_NONE != threshold <= extent for extent in widest_first)

        kept = kept_by(self.least[keeper])
        most = max(kept, self._ranges_in_budget(self.graph.degree(keeper)))
        too_narrow = widest_first[most] if most < len(widest_first) else 0
        wanted = (e for vertex, e in extents.items() if e > too_narrow and self._is_of_use(vertex))
        threshold = min(wanted, default=KEEPS_NONE)
        return threshold, kept_by(threshold) != kept

    def _ranges_in_budget(self, degree: int) -> int:
        """How many ranges fit in one vertex's budget, with bits counted as in `Cluster.costs`."""
        index_bits = self.scheme.bits or _bits_for(self.tree.count)
        of_asd = (degree + 1) * index_bits + degree * self.graph.has_lengths
        of_ports = len(self.roots) * _bits_for(degree) + 1
        of_range = 1 + _bits_for(degree + 1) + _bits_for(index_bits) + LEADING_BITS - 1
        return int((self.scheme.budget * of_asd - of_asd - of_ports) // of_range)

    def maps(self, ids: Array) -> dict[str, Array]:
        maps = super().maps(ids)
        maps["cluster"] = np.asarray(self.cluster)[ids].astype(np.int32)
        maps["least"] = np.asarray(self.least)[ids].astype(maps["index"].dtype)
        return maps | {
            map_name("port", n): port.parents_of(ids) for n, port in enumerate(self.ports)
        }
