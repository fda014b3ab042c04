"""Each vertex's cluster: the vertices that are nearer to it than to any landmark."""

import numpy as np

from gtnav.base.jit import Array, helper, int64, kernel
from gtnav.base.memory import check_memory
from gtnav.base.ragged import Rows, offsets_of
from gtnav.graphs.network import Network
from gtnav.graphs.queues import Heap
from gtnav.graphs.searches import UNREACHED, settle_within
from gtnav.graphs.trees import NO_PARENT, spread

_BYTES_PER_ENTRY = 8


def check_room(entries: int) -> None:
    advice = "set another count or pick, or leave this scheme out"
    check_memory(entries * _BYTES_PER_ENTRY, f"landmark: tables of {entries:,} entries", advice)


def clusters(
    network: Network, neighbours: Rows, to_landmark: Array, other_entries: int
) -> tuple[Rows, Rows]:
    """The members in ascending order, and the next hop to each."""
    queue, came_from = np.empty(network.size, np.int32), np.full(network.size, NO_PARENT, np.int32)

    def enrol(free: Array, entries: Array) -> Array:
        if network.lengths is None:
            _enrol_by_hops(neighbours, to_landmark, queue, came_from, free, entries)
        else:
            metrics = network.metrics_of(neighbours)
            heap, distance = Heap.with_room_for(len(metrics)), np.full(network.size, UNREACHED)
            _enrol_by_metric(
                neighbours, metrics, to_landmark, heap, distance, queue, came_from, free, entries
            )
        return free

    offsets = offsets_of(enrol(np.zeros(network.size, np.int64), np.empty((2, 0), np.int32)))
    check_room(other_entries + int(offsets[-1]))
    entries = np.empty((2, offsets[-1]), np.int32)
    enrol(offsets[:-1].copy(), entries)
    return Rows(offsets, entries[0]), Rows(offsets, entries[1])


@helper
def _enter(queue: Array, count: int, came_from: Array, free: Array, entries: Array) -> None:
    """Enter `queue[0]` at the others in the queue. Without room for entries, just count them."""
    for place in range(count):
        holder = queue[place]
        if place and entries.shape[1]:
            entries[0, free[holder]], entries[1, free[holder]] = queue[0], came_from[holder]
        free[holder] += place > 0
        came_from[holder] = NO_PARENT


@kernel
def _enrol_by_hops(
    adjacency: Rows, radius: Array, queue: Array, came_from: Array, free: Array, entries: Array
) -> None:
    for member in range(len(radius)):
        queue[0] = member
        count = spread(adjacency, queue, int64(1), radius[member] - 1, came_from)
        _enter(queue, count, came_from, free, entries)


@kernel
def _enrol_by_metric(
    adjacency: Rows,
    metrics: Array,
    radius: Array,
    heap: Heap,
    distance: Array,
    queue: Array,
    came_from: Array,
    free: Array,
    entries: Array,
) -> None:
    """A search by graph-tool for each small cluster would each time clear arrays of size n."""
    offsets, neighbours = adjacency
    for member in range(len(radius)):
        count = settle_within(adjacency, metrics, member, radius[member], heap, distance, queue)
        for vertex in queue[:count]:  # Of equally good ways, that by the lowest neighbour counts.
            for slot in range(offsets[vertex], offsets[vertex + 1]):
                other, best = neighbours[slot], came_from[vertex]
                is_on_a_way = distance[other] == distance[vertex] - metrics[slot]
                if is_on_a_way and (best == NO_PARENT or other < best):
                    came_from[vertex] = other
        for vertex in queue[:count]:
            distance[vertex] = UNREACHED
        _enter(queue, count, came_from, free, entries)
