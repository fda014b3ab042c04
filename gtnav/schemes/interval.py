"""`interval`."""

from dataclasses import dataclass
from typing import NamedTuple

from gtnav.base.jit import Array, helper, int64
from gtnav.base.ragged import Rows, last_at_most
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Network
from gtnav.routing.packets import Log
from gtnav.routing.rule import STUCK, Trip, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes.by_index import by_index, if_downwards, index_gap, longer_than_tree
from gtnav.schemes.checks import check_along_trees, check_through_root
from gtnav.schemes.costs import Costs, avoided_link_bits, with_neighbours
from gtnav.schemes.labels import Labels, hub_labels
from gtnav.schemes.preorder import check_extents, check_in_preorder, extents, index_bits, with_gaps
from gtnav.schemes.preorder_repair import IndexRepairer
from gtnav.schemes.record_fields import RecordFields, fields
from gtnav.schemes.repairer import may_have_detours
from gtnav.schemes.scheme import Scheme


class IntervalView(NamedTuple):
    neighbours: Rows
    address: Rows
    own: Array
    indices: Rows
    size: Array
    sizes: Rows

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        goal, own = self.address.values[trip.target], self.own[here]
        holder = _narrowest(self, trip, here, goal)
        if 0 <= goal - own < self.size[here]:  # Going up would be no progress.
            return if_downwards(self.indices, holder, own), phase
        return (holder if holder != STUCK else _narrowest(self, trip, here, own)), phase

    def detour(self, trip: Trip, slot: int) -> int:
        return index_gap(self.indices, self.address, trip, slot)


@helper
def _narrowest(view: IntervalView, trip: Trip, here: int, index: int) -> int:
    """The open slot with the narrowest range that holds `index`. Ranges are nested."""
    indices = view.indices
    for slot in range(last_at_most(indices, here, int64(index)), indices.offsets[here] - 1, -1):
        if index - indices.values[slot] < view.sizes.values[slot] and is_open(trip, slot):
            return slot
    return STUCK


@dataclass(frozen=True)
class Interval(Scheme[IntervalView]):
    """Interval routing (Santoro and Khatib 1985) on a breadth-first tree, with shortcuts added.

    A vertex knows the range of indices in its own subtree and in each neighbour's. A packet takes
    the neighbour with the narrowest range that holds the target, and failing that the parent.

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "interval:root=a", seed=1).route("d", "b").path)
    'dcb'
    """

    name = "interval"
    uses_lengths = True
    repairer = IndexRepairer

    repair: str = "shortest"
    bits: int | None = None
    root: object = "closeness"
    hysteresis: float = 0.0

    def label(self, network: Network, rng: Generator) -> Labels:
        labels = hub_labels(network, self.root, rng)
        labels.maps["index"] = with_gaps(self, labels.index)
        labels.maps["size"] = extents(self, labels.parent, labels.index)
        return labels

    def walker(self, network: Network, labels: Labels) -> Walker[IntervalView]:
        local = by_index(network.adjacency, labels.index)
        sizes = Rows(local.indices.offsets, labels.maps["size"][local.neighbours.values])
        closed = longer_than_tree(network, labels.parent, local.neighbours)
        return Walker(IntervalView(*local, labels.maps["size"], sizes), closed=closed)

    def costs(self, network: Network, walker: Walker[IntervalView]) -> Costs:
        bits = index_bits(self, network)
        indices_and_sizes = with_neighbours(network, 2 * bits)
        return Costs(label=bits, state=indices_and_sizes + avoided_link_bits(network))

    def record_fields(
        self, network: Network, walker: Walker[IntervalView], names: list[str]
    ) -> RecordFields:
        index = walker.view.own
        subtree = fields(index=index, size=walker.view.size)
        return RecordFields(address=fields(index=index), own=subtree, neighbour=subtree)

    @property
    def guarantee(self) -> str:
        way = "through the root" if may_have_detours(self) else "along the tree"
        return f"no route is longer than the way {way}"

    def check_labels(self, network: Network, labels: Labels) -> None:
        check_in_preorder(self, network, labels)
        check_extents(self, labels)

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        if may_have_detours(self):
            check_through_root(network, labels, log)
        else:
            check_along_trees(network, labels, log)
