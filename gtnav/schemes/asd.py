"""`asd`, the paper's best scheme."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtnav.base import specs
from gtnav.base.jit import Array, helper, unsigned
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
    ROOT_INDEX,
    UP,
    by_index,
    if_downwards,
    index_gap,
    largest_index_at_most,
    link_with_index,
    longer_than_tree,
    smallest_index,
)
from gtnav.schemes.checks import check_way_down
from gtnav.schemes.costs import Costs, with_neighbours
from gtnav.schemes.labels import Labels
from gtnav.schemes.preorder import check_in_preorder, index_bits, with_gaps
from gtnav.schemes.preorder_repair import RandomParentRepairer
from gtnav.schemes.record_fields import RecordFields, only_indices
from gtnav.schemes.repairer import may_have_detours
from gtnav.schemes.scheme import Scheme


class AsdView(NamedTuple):
    """All that an ASD packet may read. See `IndexView` for the first four."""

    neighbours: Rows
    address: Rows
    own: Array
    indices: Rows
    sight: bool  # Off only where the paper's formulas and theorem are checked without it.

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        if phase == UP and self.own[here] != ROOT_INDEX:
            return _to_smallest_index(self, trip, here), UP
        return _to_largest_index_not_above_the_targets(self, trip, here), DOWN

    def detour(self, trip: Trip, slot: int) -> int:
        return index_gap(self.indices, self.address, trip, slot)


@helper
def _to_smallest_index(view: AsdView, trip: Trip, here: int) -> int:
    """Or to the target, if that is in sight."""
    if view.sight:
        slot = link_with_index(view.indices, trip, here, view.address.values[unsigned(trip.target)])
        if slot != STUCK:
            return slot
    return smallest_index(view.indices, trip, here, view.own[unsigned(here)])


@helper
def _to_largest_index_not_above_the_targets(view: AsdView, trip: Trip, here: int) -> int:
    slot = largest_index_at_most(
        view.indices, trip, here, view.address.values[unsigned(trip.target)]
    )
    return if_downwards(view.indices, slot, view.own[unsigned(here)])


@dataclass(frozen=True)
class Asd(Scheme[AsdView]):
    """Accurate search down (Holme 2007): indices are a preorder of a breadth-first tree.

    A packet takes the neighbour of smallest index until it is at the root, and from there the
    neighbour of largest index that is not above the target's. The paper's theorem is that this way
    down follows the tree, and so is shortest. A packet also has *sight*: on the way up, if its
    target is a neighbour, it steps straight there.

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "asd:root=a", seed=1).route("c", "e").path)
    'cbafe'
    """

    name = "asd"
    uses_lengths = True
    repairer = RandomParentRepairer

    repair: str = "shortest"
    bits: int | None = None
    root: object = "center"
    order: str = "random"
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        specs.one_of("order", self.order, "random", "input")

    def label(self, network: Network, rng: Generator) -> Labels:
        tree = random_tree(network, choose_root(network, self.root, rng), rng)
        order = rng.permutation(network.size) if self.order == "random" else np.arange(network.size)
        return Labels(
            {"index": with_gaps(self, tree.preorder(order)), "parent": tree.parent}, tree.root
        )

    def walker(self, network: Network, labels: Labels, *, sight: bool = True) -> Walker[AsdView]:
        view = AsdView(*by_index(network.adjacency, labels.index), sight)
        # The way down follows the tree only if no vertex uses a link to a descendant other than a
        # child. Repair and link lengths can leave such links, so they are closed.
        closed = longer_than_tree(network, labels.parent, view.neighbours)
        if may_have_detours(self):
            is_far = Tree.of(labels.parent).are_far_below(network.starts, view.neighbours.values)
            closed = closed | is_far if len(closed) else is_far
        return Walker(view, closed=closed)

    def costs(self, network: Network, walker: Walker[AsdView]) -> Costs:
        bits = index_bits(self, network)
        closed_link_bits = network.degree if len(walker.closed) else 0
        state = with_neighbours(network, bits) + closed_link_bits
        return Costs(label=bits, state=state, memory=1)  # The packet's one bit is UP or DOWN.

    def record_fields(
        self, network: Network, walker: Walker[AsdView], names: list[str]
    ) -> RecordFields:
        return only_indices(walker.view.own)

    @property
    def guarantee(self) -> str:
        return "the way down from the root " + (
            "follows the tree" if may_have_detours(self) else "is shortest"
        )

    def check_labels(self, network: Network, labels: Labels) -> None:
        check_in_preorder(self, network, labels)

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        for sight in (True, False):
            check_way_down(network, labels, self.walker(network, labels, sight=sight))
