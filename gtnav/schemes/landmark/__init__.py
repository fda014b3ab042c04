"""`landmark`."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import require, whole_number
from gtnav.base.jit import Array, helper, int64
from gtnav.base.ragged import Rows, hubs_first, position_of, row
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Network
from gtnav.graphs.ports import longer_than_via, ports_to, ways_to_nearest
from gtnav.graphs.roots import by_degree
from gtnav.graphs.trees import NO_PARENT, Tree, claim_children
from gtnav.routing.packets import Log
from gtnav.routing.rule import ALL_OPEN, STUCK, Trip, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes.checks import check_shortest
from gtnav.schemes.costs import Costs, avoided_link_bits, bits_for, with_neighbours
from gtnav.schemes.labels import Labels, plain_index
from gtnav.schemes.landmark.clusters import check_room, clusters
from gtnav.schemes.record_fields import RecordFields, next_hops_by_name
from gtnav.schemes.scheme import Scheme

_PAST_LANDMARK = 1


class LandmarkView(NamedTuple):
    neighbours: Rows
    address: Rows  # Beside its name: a landmark, and that one's neighbour on the way from there.
    numbering: Array  # Each landmark's line in the tables; -1 for other vertices.
    towards: Array  # [line, vertex] is the next hop, or NO_PARENT at the landmark itself.
    cluster: Rows
    cluster_hops: Rows

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        entry = position_of(self.cluster, here, trip.target)
        if entry >= 0:
            onward = int64(self.cluster_hops.values[entry])
        elif phase == _PAST_LANDMARK:  # The address is out of date, and would lead back.
            onward = NO_PARENT
        else:
            onward = _by_landmark(self, here, trip)
            phase = _PAST_LANDMARK * (self.address.values[2 * trip.target] == here)
        slot, seen = _open_link(self, trip, here, onward), _open_link(self, trip, here, trip.target)
        # With lengths, a cluster's way may be shorter than the link to the target.
        return (slot if seen == STUCK or (entry >= 0 and slot != STUCK) else seen), phase

    def detour(self, trip: Trip, slot: int) -> int:
        return 0 if self.neighbours.values[slot] == trip.target else 1


@helper
def _open_link(view: LandmarkView, trip: Trip, here: int, other: int) -> int:
    slot = position_of(view.neighbours, here, other)
    return slot if slot >= 0 and is_open(trip, slot) else STUCK


@helper
def _by_landmark(view: LandmarkView, here: int, trip: Trip) -> int:
    landmark, port = view.address.values[2 * trip.target], view.address.values[2 * trip.target + 1]
    if landmark == here:
        return int64(port)
    is_known = landmark >= 0 and view.numbering[landmark] >= 0  # An old address may name none.
    return int64(view.towards[view.numbering[landmark], here] if is_known else NO_PARENT)


@dataclass(frozen=True)
class Landmark(Scheme[LandmarkView]):
    """Compact routing with stretch at most 3 (Cowen 1999; Thorup and Zwick 2001).

    A vertex has a table entry for every landmark, and for every vertex that is nearer to it than to
    any landmark (its cluster). A target's label names the target, its nearest landmark, and that
    landmark's port towards it. A packet heads for the landmark until it finds the target in a
    table. Landmarks by degree are the variant of Chen, Sommer, Teng and Wang (2009).

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "landmark:count=6").route("c", "e").path)
    'cde'
    """

    name = "landmark"
    guarantee = "no route is more than 3 times the distance"
    uses_lengths = True

    pick: str = "degree"
    count: int = 0  # Stands for the square root of the size.

    def __post_init__(self) -> None:
        specs.one_of("pick", self.pick, "degree", "random")
        whole_number("the number of landmarks", self.count, 0)

    @property
    def has_one_tree(self) -> bool:
        return self.count == 1

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        counts = {math.ceil(math.sqrt(network.size) * 2**power) for power in (-3, -2, -1, 1, 2)}
        return ["", "pick=random", *(f"count={n}" for n in sorted(counts) if n < network.size)]

    def label(self, network: Network, rng: Generator) -> Labels:
        order = by_degree(network, rng) if self.pick == "degree" else rng.permutation(network.size)
        landmarks = order[: self.count or math.isqrt(network.size - 1) + 1].astype(np.int32)
        check_room(len(landmarks) * network.size)
        parent = claim_children(ways_to_nearest(network, landmarks), landmarks)
        return Labels({"index": plain_index(network), "parent": parent}, int(landmarks[0]))

    def walker(self, network: Network, labels: Labels) -> Walker[LandmarkView]:
        forest, everyone = Tree.of(labels.parent), np.arange(network.size)
        is_landmark = forest.parent == NO_PARENT
        landmarks = np.flatnonzero(is_landmark)
        landmark, child = (
            forest.path_sums(np.where(forest.depth == d, everyone, 0)) for d in (0, 1)
        )
        address = np.column_stack((landmark, np.where(is_landmark, everyone, child)))
        # Among equally short ways the tables prefer hubs, from which the target is seen sooner.
        preferred = hubs_first(network.adjacency)
        depth, towards = forest.metrics(network), np.empty((len(landmarks), network.size), np.int32)
        closed = ALL_OPEN if network.lengths is None else np.zeros(len(network.metrics), np.bool_)
        for line, port in enumerate(ports_to(network, preferred, landmarks)):
            towards[line] = port
            if len(closed):
                closed |= longer_than_via(
                    network, network.adjacency, port, landmark == landmarks[line], depth
                )
        view = LandmarkView(
            network.adjacency,
            Rows(2 * np.arange(network.size + 1), address.astype(np.int32).ravel()),
            np.where(is_landmark, np.cumsum(is_landmark) - 1, -1),
            towards,
            *clusters(network, preferred, depth, towards.size),
        )
        return Walker(view, closed=closed, address_names_vertices=True)

    def costs(self, network: Network, walker: Walker[LandmarkView]) -> Costs:
        view, name_bits, port_bits = walker.view, bits_for(network.size), bits_for(network.degree)
        count, cluster_sizes = len(view.towards), np.diff(view.cluster.offsets)
        landmarks = np.flatnonzero(view.numbering >= 0)
        label = name_bits + bits_for(count) + port_bits[view.address.values[::2]]
        tables = count * port_bits + cluster_sizes * (name_bits + port_bits)
        # A landmark holds its number, and no port to itself.
        tables[landmarks] += bits_for(count) - port_bits[landmarks]
        state = with_neighbours(network, name_bits) + tables + avoided_link_bits(network)
        return Costs(label, state, count + cluster_sizes, memory=1, identifier=name_bits)

    def record_fields(
        self, network: Network, walker: Walker[LandmarkView], names: list[str]
    ) -> RecordFields:
        view = walker.view
        landmarks = np.flatnonzero(view.numbering >= 0)

        def address(vertex: int) -> dict[str, Any]:
            landmark, port = row(view.address, vertex)
            return {"name": names[vertex], "landmark": names[landmark], "port": names[port]}

        def tables(vertex: int) -> dict[str, Any]:
            members, hops = row(view.cluster, vertex), row(view.cluster_hops, vertex)
            return {
                "landmarks": next_hops_by_name(names, landmarks, view.towards[:, vertex]),
                "cluster": next_hops_by_name(names, members, hops),
            }

        return RecordFields(address, own=tables)

    def check_labels(self, network: Network, labels: Labels) -> None:
        super().check_labels(network, labels)
        check_shortest(network, Tree.of(labels.parent), int((labels.parent == NO_PARENT).sum()))

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        require((log.length <= 3 * distances).all(), "a route is more than 3 times the distance")
