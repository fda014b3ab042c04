"""Repairing `tree` and `forest`."""

from dataclasses import replace
from typing import Any

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import slots_of
from gtnav.graphs.live.graph import Step
from gtnav.graphs.network import Network
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.schemes.addresses import AddressBook
from gtnav.schemes.labels import Labels, map_name
from gtnav.schemes.repairer import Repair, Repairable, Repairer
from gtnav.schemes.tree_distance.coordinates import coordinates, ranks_by_size
from gtnav.schemes.tree_distance.kept_lengths import LARGEST_DEPTH, Depths
from gtnav.schemes.tree_distance.ranks import LiveRanks


class CoordinateRepairer(Repairer):
    """Keeps each tree and its ranks, from which the coordinates follow."""

    def _take_over(self, network: Network, labels: Labels) -> None:
        parents, ids = labels.parent_maps(), network.ids
        self.forest: list[LiveRanks] = []
        ranks = labels.numbered("rank") or [ranks_by_size(Tree.of(each)) for each in parents]
        self.roots = [int(ids[Tree.of(parent).root]) for parent in parents]
        for number, (parent, rank) in enumerate(zip(parents, ranks, strict=True)):
            # As in a fresh forest, only the first tree prefers hubs.
            choose = self._random_parent if number > 0 else self._parent_of_highest_degree
            self.forest.append(LiveRanks(self._live_tree(parent, ids, choose), rank, ids))
        self.tree = self.forest[0].tree

    def follow(self, step: Step) -> Repair | None:
        new, forced, joined = set(), set(), 0
        for ranks in self.forest:
            moves = ranks.tree.repair(step)
            new.update(ranks.repair(moves))
            forced |= moves.forced
            # The same vertices join every tree.
            joined = sum(vertex not in moves.old_parent for vertex in moves.placed)
        return Repair(len(new) - joined, self._count_staying(forced), self._with_neighbours(new))

    def maps(self, ids: Array) -> dict[str, Array]:
        maps = {}
        for number, ranks in enumerate(self.forest):
            maps[map_name("parent", number)] = ranks.tree.parents_of(ids)
            maps[map_name("rank", number)] = np.asarray(ranks.rank)[ids].astype(np.int32)
        # The address is the coordinates. `index` is renumbered, but counts as no change.
        return {
            "index": Tree.of(maps["parent"]).preorder(np.argsort(maps["rank"], kind="stable"))
        } | maps


class CoordinateRepairerByLength(CoordinateRepairer):
    """Also keeps each vertex's depth, until its way to the root changes."""

    def _take_over(self, network: Network, labels: Labels) -> None:
        super()._take_over(network, labels)
        depths = Depths.of(network, list(map(Tree.of, labels.parent_maps())), labels)
        self.per_tick = depths.per_tick
        self.depths = np.zeros((len(self.forest), self.graph.size), np.int64)  # By id.
        self.depths[:, network.ids] = depths.by_tree
        self.addresses = self._addresses(network.ids)

    def follow(self, step: Step) -> Repair | None:
        network, all_moves = self.current.network(), []
        for ranks in self.forest:
            all_moves.append(ranks.tree.repair(step))
            ranks.repair(all_moves[-1])
        if not self._renew_depths(network, [moves.placed for moves in all_moves]):
            return None
        old, self.addresses = self.addresses, self._addresses(network.ids)
        changed = as_list(network.ids[self.addresses.moved_since(old)])
        joined = as_list(np.setdiff1d(network.ids, old.ids))
        forced = self._count_staying(set().union(*(moves.forced for moves in all_moves)))
        return Repair(len(changed), forced, self._with_neighbours(changed + joined))

    def _renew_depths(self, network: Network, placed: list[list[int]]) -> bool:
        """Those that were placed take the present lengths. Returns whether their depths fit."""
        ids = network.ids
        parents = [ranks.tree.parents_of(ids) for ranks in self.forest]
        is_placed = [np.isin(ids, each) for each in placed]
        staying = list(np.where(is_placed, NO_PARENT, parents))
        depths = Depths(list(self.depths[:, ids]), self.per_tick)
        metrics = depths.present_metrics(network, staying)
        for number, (parent, old) in enumerate(zip(parents, depths.by_tree, strict=True)):
            tree, up = Tree.of(parent), slots_of(network.adjacency, np.arange(len(ids)), parent)
            rise = np.where(is_placed[number], metrics[up], old - old[parent]) * (up >= 0)
            ticks = tree.path_sums(rise // self.per_tick)
            if tree.depth.max() >= self.per_tick or ticks.max() >= LARGEST_DEPTH // self.per_tick:
                return False
            self.depths[number, ids] = ticks * self.per_tick + tree.depth
        return True

    def _addresses(self, ids: Array) -> AddressBook:
        trees = [Tree.of(ranks.tree.parents_of(ids)) for ranks in self.forest]
        ranks = [np.asarray(each.rank)[ids].astype(np.int32) for each in self.forest]
        return AddressBook(ids, coordinates(trees, ranks, list(self.depths[:, ids])), False)

    def labels(self, ids: Array) -> Labels:
        labels = super().labels(ids)
        depths = {map_name("depth", number): each[ids] for number, each in enumerate(self.depths)}
        return replace(labels, maps=labels.maps | depths, settings=(self.per_tick,))


def coordinate_repairer(scheme: Repairable, network: Network, *rest: Any) -> Repairer:
    repairer = CoordinateRepairer if network.lengths is None else CoordinateRepairerByLength
    return repairer(scheme, network, *rest)
