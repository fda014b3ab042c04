"""ASD, accurate search down (Holme 2007): a preorder of a breadth-first tree.

A packet takes the neighbour of smallest index until it is at the root, and from there the
neighbour of largest index that is not above the target's.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtnav.base import specs
from gtnav.base.jit import Array, at
from gtnav.base.ragged import Rows
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Network
from gtnav.graphs.roots import choose_root
from gtnav.graphs.trees import Tree, random_tree
from gtnav.routing.packets import Log
from gtnav.routing.rule import STUCK, Trip
from gtnav.routing.walker import Walker
from gtnav.schemes.by_index import (
    DOWN,
    by_index,
    down,
    index_gap,
    longer_than_tree,
    open_at_most,
    open_with,
    up,
)
from gtnav.schemes.checks import check_way_down
from gtnav.schemes.costs import Costs, around
from gtnav.schemes.labels import Labels
from gtnav.schemes.repairable import InPreorder


class AsdView(NamedTuple):
    neighbours: Rows
    address: Rows
    own: Array
    indices: Rows
    sight: bool

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        goal, own = self.address.values[at(trip.target)], self.own[at(here)]
        if phase == DOWN or own == 1:
            return down(self.indices, open_at_most(self.indices, trip, here, goal), own), DOWN
        seen = open_with(self.indices, trip, here, goal) if self.sight else STUCK
        return (seen if seen != STUCK else up(self.indices, trip, here, own)), phase

    def detour(self, trip: Trip, slot: int) -> int:
        return index_gap(self, trip, slot)


@dataclass(frozen=True)
class Asd(InPreorder):
    name = "asd"
    guarantee = "the way down from the root is shortest"

    root: object = "center"
    order: str = "random"

    def __post_init__(self) -> None:
        super().__post_init__()
        specs.one_of("order", self.order, "random", "input")

    def label(self, network: Network, rng: Generator) -> Labels:
        tree = random_tree(network, choose_root(network, self.root, rng), rng)
        order = rng.permutation(network.size) if self.order == "random" else np.arange(network.size)
        return Labels(
            {"index": self.spread(tree.preorder(order)), "parent": tree.parent}, tree.root
        )

    def walker(self, network: Network, labels: Labels, *, sight: bool = True) -> Walker:
        view = AsdView(*by_index(network.adjacency, labels.index), sight)
        if self.may_stray(network):  # The theorem holds if no vertex uses a link to a descendant.
            closed = Tree.of(labels.parent).are_far_below(network.starts, view.neighbours.values)
            return Walker(view, closed=closed)
        return Walker(view, closed=longer_than_tree(network, labels.parent, view.neighbours))

    def costs(self, network: Network, walker: Walker) -> Costs:
        bits = self.index_bits(network)
        marks = network.degree * bool(len(walker.closed))
        return Costs(label=bits, state=around(network, bits) + marks, memory=1)

    def beyond_indices(self, network: Network) -> str:
        return "to know which links to shun" if self.is_lazy else super().beyond_indices(network)

    def promise(self) -> str:
        return "the way down from the root follows the tree" if self.is_lazy else self.guarantee

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        for sight in (True, False):
            check_way_down(network, labels, self.walker(network, labels, sight=sight))
