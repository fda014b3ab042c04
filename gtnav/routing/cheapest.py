"""The cheapest way for a single packet, by Dijkstra's search from both ends.

A search by graph-tool would cover most of the graph, and clear arrays of its size. Of equally cheap
ways this finds the one that a breadth-first search from the target does.
"""

import heapq
from functools import partial

import numpy as np

from gtnav.base.jit import Array, allocating_kernel, wide
from gtnav.base.ragged import Rows
from gtnav.graphs.network import Network
from gtnav.routing.packets import Log, record

_FAR = 2**62


def engine(network: Network, log: Log) -> partial[None]:
    """The ends of each packet must be connected."""
    known = np.full((2, network.size), _FAR)
    return partial(_send, network.adjacency, network.costs.astype(np.int64), known, log)


@allocating_kernel
def _search(adjacency: Rows, costs: Array, known: Array, source: int, target: int) -> list[int]:
    """Leaves in `known[0]` the cost from the source of every vertex on a cheapest way.

    Returns the vertices that it has written to.
    """
    offsets, neighbours = adjacency
    near, far, touched = [(wide(0), source)], [(wide(0), target)], [source, target]
    known[0, source] = known[1, target] = 0
    least = known[0, target]
    while near[0][1] != target:
        # Once no cheaper way can be found, the source's search goes on along the cheapest only.
        has_met = len(far) == 0 or near[0][0] + far[0][0] >= least
        side = wide(not has_met and len(far) < len(near))
        waiting = far if side else near
        cost, vertex = heapq.heappop(waiting)
        if cost > known[side, vertex] or (has_met and cost + known[1, vertex] > least):
            continue
        for slot in range(offsets[vertex], offsets[vertex + 1]):
            other, further = wide(neighbours[slot]), cost + costs[slot]
            if further < known[side, other]:
                known[side, other], least = further, min(least, further + known[1 - side, other])
                heapq.heappush(waiting, (further, other))
                touched.append(other)
    return touched


@allocating_kernel
def _send(adjacency: Rows, costs: Array, known: Array, log: Log) -> None:
    (offsets, neighbours), trail = adjacency, log.trail
    for packet in range(len(log.sources)):
        source, here, hops = wide(log.sources[packet]), wide(log.targets[packet]), 0
        touched, trail[0] = _search(adjacency, costs, known, source, here), here
        while here != source:
            slot = offsets[here]
            while known[0, neighbours[slot]] + costs[slot] != known[0, here]:
                slot += 1
            hops += 1
            here = trail[hops] = wide(neighbours[slot])
        for step in range((hops + 1) // 2):
            trail[step], trail[hops - step] = trail[hops - step], trail[step]
        for vertex in touched:
            known[0, vertex] = known[1, vertex] = _FAR
        record(log, packet, hops)
