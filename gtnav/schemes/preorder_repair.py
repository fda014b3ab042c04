"""Repairing `asd` and `interval`.

Why the paper's theorem holds after every step:

1. At an ancestor i of the target t, ASD takes the largest neighbouring index j <= t. The child
   towards t qualifies, so i < j <= t, and in a preorder j is then in i's subtree. If i has no open
   link to a descendant other than a child, j is that child. So the way down follows the tree.
2. Repair takes out every subtree whose link upwards has died. It then searches breadth-first from
   the vertices that stand, through those taken out, the newcomers, and all that a new link brings
   nearer. Every depth is again the distance to the root, so no link skips a level. With lengths,
   hysteresis or lazy repair some do, and `asd` closes those.
3. The other vertices keep their ancestors, so their order is still a preorder. Each subtree that
   was placed goes, in preorder, just after its parent or just before a sibling, which keeps it one.
4. The rule only compares indices. Where a gap is too narrow, the smallest surrounding stretch that
   is sparse enough is spread out evenly, in the same order. That works whenever the range holds
   all the vertices; otherwise there is an error.
"""

from typing import Any

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.graphs.live.graph import Step
from gtnav.graphs.live.order import LiveOrder
from gtnav.graphs.live.tree import Moves
from gtnav.graphs.network import Network
from gtnav.schemes.labels import Labels
from gtnav.schemes.preorder import InPreorder, extents, largest_index
from gtnav.schemes.repairer import Repair, Repairer

# A scheme without `bits` keeps its order in this range, the widest that is safe in 64 bits, and
# counts off 1..n from it.
_INNER_RANGE = 2**62

Extents = dict[int, tuple[int, int]]  # For each range that changed, its old and its new width.


class IndexRepairer(Repairer):
    """Keeps a tree, and indices that are a preorder of it."""

    scheme: InPreorder
    prefers_hubs = True  # As parents. Otherwise those are drawn at random.

    def _take_over(self, network: Network, labels: Labels) -> None:
        scheme, self.has_ranges, ids = self.scheme, "size" in labels.maps, network.ids
        choose = self._parent_of_highest_degree if self.prefers_hubs else self._random_parent
        self.tree = self._live_tree(labels.parent, ids, choose)
        index, largest = labels.index, largest_index(scheme, len(ids))
        if scheme.bits is None:
            index, largest = (
                1 + (index.astype(np.int64) - 1) * (_INNER_RANGE // len(ids)),
                _INNER_RANGE,
            )
        self.order = LiveOrder(self.tree, index, ids, largest, self.rng)

    def follow(self, step: Step) -> Repair:
        # With `bits`, the order itself says what has changed. Without, 1..n is counted off twice.
        numbering_before = None if self.scheme.bits else self._without_gaps()
        moves = self._repair_trees(step)
        largest_index(self.scheme, self.tree.count)  # Raises if the vertices no longer fit.
        self.order.repair(moves, self.roots[0])
        if numbering_before is None:
            old_index, index = self.order.old_index, self.order.index
            ranges = self.order.changed_ranges() if self.has_ranges else {}
        else:
            old_index, index, ranges = self._renumbered(numbering_before)
        # An index of 0 means that the vertex is not in the tree: it has left, or had not joined.
        readdressed = {vertex for vertex, old in old_index.items() if index[vertex] not in (0, old)}
        told = self._with_neighbours(readdressed) | self._follow_ranges(step, moves, ranges)
        readdressed |= self._update_clusters(moves)
        joined = sum(old_index.get(vertex) == 0 for vertex in readdressed)
        forced = self._count_staying(moves.forced)
        return Repair(len(readdressed) - joined, forced, told | readdressed)

    def _repair_trees(self, step: Step) -> Moves:
        return self.tree.repair(step)

    def _update_clusters(self, moves: Moves) -> set[int]:
        """Returns the vertices that are now in another cluster, for a scheme that has clusters."""
        return set()

    def _follow_ranges(self, step: Step, moves: Moves, ranges: Extents) -> set[int]:
        """Returns the vertices that hold one of the ranges that changed."""
        return self._with_neighbours(ranges)

    def _extent(self, vertex: int) -> int:
        """The width of a subtree's range, once the order has followed a step."""
        return self.order.extent(vertex) if self.scheme.bits else self._sizes_without_gaps[vertex]

    def _without_gaps(self) -> Array:
        """By id, the indices 1..n and the subtrees' sizes. This makes a step cost time in n."""
        ids, dense = self.tree.members(), np.zeros((2, self.graph.size), np.int64)
        maps = IndexRepairer.maps(self, ids)
        dense[:, ids] = maps["index"], maps.get("size", maps["index"])
        return dense

    def _renumbered(self, old: Array) -> tuple[dict[int, int], Any, Extents]:
        """Without gaps: the old indices that changed, all new ones, and the changed ranges."""
        new = self._without_gaps()
        self._sizes_without_gaps = new[1].data
        moved = np.flatnonzero(old[0] != new[0])
        resized = np.flatnonzero((old != new).any(axis=0) & (new[0] > 0) & self.has_ranges)
        sizes = zip(old[1, resized].tolist(), new[1, resized].tolist(), strict=True)
        old_index = dict(zip(as_list(moved), old[0, moved].tolist(), strict=True))
        return old_index, new[0].data, dict(zip(as_list(resized), sizes, strict=True))

    def maps(self, ids: Array) -> dict[str, Array]:
        index, largest = np.asarray(self.order.index)[ids], largest_index(self.scheme, len(ids))
        if self.scheme.bits is None:
            index = np.argsort(np.argsort(index)) + 1
        index = index.astype(np.int32 if largest < 2**31 else np.int64)
        maps = {"index": index, "parent": self.tree.parents_of(ids)}
        if self.has_ranges:
            maps["size"] = extents(self.scheme, maps["parent"], index)
        return maps


class RandomParentRepairer(IndexRepairer):
    prefers_hubs = False
