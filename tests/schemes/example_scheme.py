"""A whole scheme in one file. An address lists the way from the root to its vertex.

A packet climbs the tree until it is on that way, and then follows it down.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtnav.base.ragged import Rows, offsets_of, position_of, row
from gtnav.graphs.live.tree import LiveTree
from gtnav.graphs.roots import choose_root
from gtnav.graphs.trees import NO_PARENT, random_tree
from gtnav.routing.rule import STUCK, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes import register
from gtnav.schemes.costs import Costs, bits_for
from gtnav.schemes.labels import Labels, plain_index
from gtnav.schemes.record_fields import RecordFields
from gtnav.schemes.repairer import Repair, Repairer
from gtnav.schemes.scheme import Scheme


class AncestorsView(NamedTuple):
    neighbours: Rows
    address: Rows
    parent: np.ndarray

    def next_hop(self, trip, here, phase):
        (offsets, way), onward = self.address, self.parent[here]
        for place in range(offsets[trip.target], offsets[trip.target + 1] - 1):
            if way[place] == here:
                onward = way[place + 1]
        slot = position_of(self.neighbours, here, onward)
        return (slot if slot >= 0 and is_open(trip, slot) else STUCK), phase

    def detour(self, trip, slot):
        return 0  # When backtracking, any link is as good as another.


class AncestorsRepairer(Repairer):
    def _take_over(self, network, labels):
        self.tree = LiveTree(self.graph, labels.parent, network.ids, self._random_parent)

    def follow(self, step):
        moves = self.tree.repair(step)
        changed = sum(vertex in moves.old_parent for vertex in moves.placed)
        return Repair(changed, self._count_staying(moves.forced), told=set(moves.placed))

    def maps(self, ids):
        return {"index": np.arange(1, len(ids) + 1), "parent": self.tree.parents_of(ids)}


@register
@dataclass(frozen=True)
class Ancestors(Scheme):
    name = "ancestors"
    repairer = AncestorsRepairer

    root: object = "degree"

    def label(self, network, rng):
        tree = random_tree(network, choose_root(network, self.root, rng), rng)
        return Labels({"index": plain_index(network), "parent": tree.parent}, tree.root)

    def walker(self, network, labels):
        ways = [[vertex] for vertex in range(network.size)]
        for way in ways:
            while labels.parent[way[0]] != NO_PARENT:
                way.insert(0, labels.parent[way[0]])
        address = Rows(offsets_of([len(way) for way in ways]), np.concatenate(ways))
        return Walker(
            AncestorsView(network.adjacency, address, labels.parent), address_names_vertices=True
        )

    def costs(self, network, walker):
        name = bits_for(network.size)
        # A vertex holds its own name, its neighbours' names, and the port to its parent.
        state = (1 + network.degree) * name + bits_for(network.degree)
        return Costs(np.diff(walker.view.address.offsets) * name, state, identifier=name)

    def record_fields(self, network, walker, names):
        ways, parent = walker.view.address, walker.view.parent
        return RecordFields(
            address=lambda vertex: {"way": [names[each] for each in row(ways, vertex)]},
            own=lambda vertex: {"parent": names[parent[vertex]] if parent[vertex] >= 0 else None},
        )
