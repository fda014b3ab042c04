"""Searches of a whole graph, for work that needs hundreds of them.

A call of graph-tool's takes several times as long. The tests hold these to its answers.
"""

import numpy as np

from gtnav.base.jit import Array, helper, int64, kernel, unsigned
from gtnav.base.ragged import Rows
from gtnav.graphs.queues import Heap, entries_in, least_key

UNREACHED = np.iinfo(np.int64).max
NO_LEVEL = np.iinfo(np.int32).max


def breadth_first(adjacency: Rows, root: int) -> tuple[Array, Array]:
    """Each vertex's hops from the root, the largest int32 if it has no way; and those that have
    one, nearest first."""
    size = len(adjacency.offsets) - 1
    level, queue = np.full(size, NO_LEVEL, np.int32), np.empty(size, np.int32)
    return level, queue[: _breadth_first(adjacency, int(root), level, queue)]


@kernel
def _breadth_first(adjacency: Rows, root: int, level: Array, queue: Array) -> int:
    offsets, neighbours = adjacency
    level[root], queue[0] = 0, root
    head, tail = unsigned(0), unsigned(1)
    while head < tail:
        vertex = np.uint32(queue[head])
        head, depth = head + unsigned(1), level[vertex] + 1
        for slot in range(unsigned(offsets[vertex]), unsigned(offsets[vertex + 1])):
            other = np.uint32(neighbours[slot])
            if level[other] == NO_LEVEL:
                level[other], queue[tail] = depth, other
                tail += unsigned(1)
    return int64(tail)


def dijkstra(adjacency: Rows, metrics: Array, root: int) -> Array:
    """The least sum of the links' metrics from the root to each vertex, or UNREACHED."""
    size = len(adjacency.offsets) - 1
    distance, order = np.empty(size, np.int64), np.empty(size, np.uint32)
    _dijkstra(adjacency, metrics, int(root), Heap.with_room_for(len(metrics)), distance, order)
    return distance


@kernel
def _dijkstra(
    adjacency: Rows, metrics: Array, root: int, heap: Heap, distance: Array, order: Array
) -> None:
    settle_all(adjacency, metrics, root, heap, distance, order)


@helper
def settle_all(
    adjacency: Rows, metrics: Array, root: int, heap: Heap, distance: Array, order: Array
) -> int:
    """Fill in the distances. Returns how many vertices have one; `order` has them nearest first."""
    for each in range(unsigned(len(distance))):
        distance[each] = UNREACHED
    return settle_within(adjacency, metrics, root, int64(UNREACHED), heap, distance, order)


@helper
def settle_within(
    adjacency: Rows,
    metrics: Array,
    root: int,
    radius: int,
    heap: Heap,
    distance: Array,
    order: Array,
) -> int:
    """Dijkstra's search, for the vertices that are nearer than `radius`.

    All distances must be UNREACHED. Setting back those in `order` readies them for the next search.
    """
    offsets, neighbours = adjacency
    distance[root], settled = 0, 0
    heap.push(int64(0), root)
    while entries_in(heap):
        so_far, vertex = least_key(heap), np.uint32(heap.pop())
        if so_far == distance[vertex]:  # Otherwise a shorter way has been found since.
            order[unsigned(settled)] = vertex
            settled += 1
            for slot in range(unsigned(offsets[vertex]), unsigned(offsets[vertex + 1])):
                other, further = np.uint32(neighbours[slot]), so_far + metrics[slot]
                if further < min(distance[other], radius):
                    distance[other] = further
                    heap.push(further, int64(other))
    return settled
