"""The part of a network whose tables have to be worked out, and from those the tables of all.

Two kinds of vertex need no work of their own. A tree that *hangs* on the network by one link has no
choice of links, and is reached as the vertex that it hangs on. And *twins*, which have the same
neighbours, share a table.

Targets come in *groups*: vertices in a row that are reached alike from outside, and along the tree
from within. By default a group is a vertex with the trees that hang on it, or else twins.
"""

from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, kernel
from gtnav.base.ragged import Rows, kept, offsets_of, owners, taken
from gtnav.graphs.network import Demand, Network
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.schemes.ranges.order import places
from gtnav.schemes.ranges.tables import (
    NO_HOP,
    CoreTables,
    PlaceTables,
    Tables,
    along_tree,
    links_by_place,
)

# Beside a known demand, this much traffic is taken to go between all pairs alike.
_UNFORESEEN_SHARE = 0.01


class Core(NamedTuple):
    """Its tables have ranges of positions in `targets`."""

    links: Rows
    metrics: Array  # By slot.
    targets: Array  # The first vertex of each group.
    twins: Array  # For each group, the further ranges that it takes to link straight to it.
    has_own_ranges: Array  # For each vertex, whether it must start new ranges at its own place.
    # The traffic from a vertex to a group is the product of these two,
    sending: Array
    receiving: Array
    senders: Rows  # and what is listed for the group: sources, and their demands.
    demands: Array

    @classmethod
    def whole(cls, links: Rows, metrics: Array) -> "Core":
        """With every vertex, each a group of its own. Its tables are then by place too."""
        size = len(links.offsets) - 1
        everyone, none, ones = np.arange(size), np.zeros(size, np.int64), np.ones(size)
        no_senders = Rows(np.zeros(size + 1, np.int64), np.empty(0, np.int64))
        return cls(links, metrics, everyone, none, none > 0, ones, ones, no_senders, np.empty(0))


class Reduction:
    """An order of a network's vertices, and its core in that order.

    Subtrees of up to `small` vertices join their parent's group, which makes the work less and the
    routes longer.
    """

    def __init__(self, network: Network, tree: Tree, small: int = 0, *, has_twins: bool) -> None:
        is_hanging = _are_hanging(network, tree)
        is_small = is_hanging | ((tree.sizes() <= small) & (tree.parent != NO_PARENT))
        self.place = places(network, tree, is_hanging + is_small.astype(int))
        at_place, self.size = np.argsort(self.place), network.size
        tree = Tree.of(np.append(self.place, NO_PARENT).astype(np.int32)[tree.parent[at_place]])
        links, metrics = links_by_place(network, self.place)
        self.degree, self.along_tree = np.diff(links.offsets), along_tree(tree)
        self.is_hanging, is_first = is_hanging[at_place], np.ones(self.size, np.bool_)
        is_twin = _are_twins_of_previous(links, tree) & ~self.is_hanging & has_twins
        _start_groups(tree.parent, is_small[at_place], small, is_first)
        self.firsts = np.flatnonzero(is_first & ~is_twin)
        self.group = np.cumsum(is_first & ~is_twin) - 1
        is_core = ~(self.is_hanging | is_twin)
        # Each place's vertex in the core. For one outside, that which it hangs on or is a twin of.
        self.vertices, self.number = np.flatnonzero(is_core), np.cumsum(is_core) - 1
        self.copies = np.bincount(self.number[~self.is_hanging])
        is_inside = is_core[owners(links)] & is_core[links.values]
        offsets, neighbours = kept(links, is_inside)
        links = Rows(
            np.append(offsets[self.vertices], offsets[-1]), self.number[neighbours].astype(np.int32)
        )
        self.core = self._core(links, metrics[is_inside], network.demand)

    def _core(self, links: Rows, metrics: Array, demand: Demand | None) -> Core:
        targets, members = self.number[self.firsts], np.bincount(self.group)
        has_own_ranges = np.zeros(len(self.vertices), np.bool_)
        has_own_ranges[targets] = members > 1
        core = Core.whole(links, metrics)._replace(
            targets=targets,
            twins=self.copies[targets] - 1,
            has_own_ranges=has_own_ranges,
            sending=np.bincount(self.number).astype(float),
            receiving=members.astype(float),
        )
        if demand is None:
            return core
        groups = self.group[self.place[demand.targets]]
        order, offsets = np.argsort(groups), offsets_of(np.bincount(groups, minlength=len(targets)))
        return core._replace(
            sending=core.sending * _UNFORESEEN_SHARE,
            senders=Rows(offsets, self.number[self.place[demand.sources[order]]]),
            demands=demand.amounts[order] / demand.amounts.sum() * self.size**2,
        )

    def tree_tables(self) -> CoreTables:
        """The core's tables for routing along the tree."""
        is_core = np.isin(np.arange(self.size), self.vertices)
        holder, first, hop, _ = self.along_tree.only(
            is_core[self.along_tree.holder] & is_core[self.along_tree.hop]
        )
        tables = Tables.of(
            self.number[holder], np.searchsorted(self.firsts, first), self.number[hop]
        )
        return tables.only(tables.first < len(self.firsts)).from_zero()

    def for_all(self, of_core: CoreTables) -> PlaceTables:
        """The tables of all vertices, by place."""
        rows = Rows(offsets_of(of_core.counts(len(self.vertices))), np.arange(len(of_core.hop)))
        holders = np.flatnonzero(~self.is_hanging)
        entries, places = taken(rows, self.number[holders]), np.append(self.vertices, NO_HOP)
        _, first, hop, backup = of_core.only(entries.values)
        tables = Tables(holders[owners(entries)], self.firsts[first], places[hop], places[backup])
        return self._with_own_groups(self._straight_to_twins(tables)).shortened(self.size)

    def _straight_to_twins(self, tables: PlaceTables) -> PlaceTables:
        """Where the core goes straight to the first of some twins, each of them gets a range."""
        holder, first, hop, _ = tables
        group = self.group[hop]
        is_straight = (self.firsts[group] == hop) & (first <= hop) & (hop < tables.ends(self.size))
        straight = np.flatnonzero(is_straight & (self.core.twins[group] > 0))
        members = taken(
            Rows(np.append(self.firsts, self.size), np.arange(self.size)), group[straight]
        )
        after = hop[straight] + np.diff(members.offsets)
        return Tables.joined(
            tables,
            tables.at(holder[straight], after).only(after < self.size),
            Tables.of(holder[straight][owners(members)], members.values, members.values),
        )

    def _with_own_groups(self, tables: PlaceTables) -> PlaceTables:
        """Within its own group a vertex goes along the tree, and one that hangs does so always."""
        low = np.where(self.is_hanging, 0, self.firsts[self.group])
        high = np.where(
            self.is_hanging, self.size, np.append(self.firsts, self.size)[self.group + 1]
        )

        def are_inside(entries: PlaceTables) -> Array:
            return (low[entries.holder] <= entries.first) & (entries.first < high[entries.holder])

        resuming = np.flatnonzero(high < self.size)
        return Tables.joined(
            tables.only(~are_inside(tables)),
            tables.at(resuming, high[resuming]),
            self.along_tree.only(are_inside(self.along_tree)),
            self.along_tree.at(np.arange(self.size), low),
        )


def _are_hanging(network: Network, tree: Tree) -> Array:
    """Whether all links of a vertex's subtree are links of the tree."""
    children = np.bincount(tree.parent + 1, minlength=network.size + 1)[1:]
    is_child = tree.parent != NO_PARENT
    return is_child & (tree.subtree_sums(network.degree - children - is_child) == 0)


def _are_twins_of_previous(links: Rows, tree: Tree) -> Array:
    """Among siblings that have no children."""
    is_twin, is_childless = np.zeros(len(tree.parent), np.bool_), tree.sizes() == 1
    is_twin[1:] = (np.diff(links.offsets, 2) == 0) & (np.diff(tree.parent) == 0)
    is_twin[1:] &= is_childless[1:] & is_childless[:-1]
    alike = np.flatnonzero(is_twin)
    ours, theirs = taken(links, alike), taken(links, alike - 1)
    is_twin[alike[owners(ours)[ours.values != theirs.values]]] = False
    return is_twin


@kernel
def _start_groups(parent: Array, is_small: Array, enough: int, is_first: Array) -> None:
    """A vertex joins its parent's group if it is small, or if that has not yet enough members."""
    first = 0
    for vertex in range(1, len(parent)):
        has_room = parent[vertex] >= first and vertex - first < enough
        is_first[vertex] = not (is_small[vertex] or has_room)
        first = vertex if is_first[vertex] else first
