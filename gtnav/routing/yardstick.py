"""Shortest-path routing, which schemes are measured against, by the engine that suits the task."""

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.network import Network
from gtnav.routing import betweenness, cheapest, shortest
from gtnav.routing.packets import Log, Resend, resending


def send(network: Network, log: Log, *, together: bool = False) -> Log:
    """`together` is for many packets in a row that share a target. The ends must be connected."""
    if network.lengths is None:
        return (betweenness if together else shortest).send(network.adjacency, log)
    for target, part in log.by_target():
        costs = network.costs_from(target)
        if len(log.meter.load):
            betweenness.spread(part, *_links_outwards(network, costs))
        part.arrived[:] = True
        part.length[:], part.hops[:] = np.divmod(costs[part.sources], network.lengths.per_tick)
    return log


def prepared(network: Network, log: Log) -> Resend:
    """For the distance of one packet after another."""
    if network.lengths is None:
        return resending(shortest.engine(network.adjacency, log), log)
    return resending(cheapest.engine(network, log), log)


def _links_outwards(network: Network, costs: Array) -> tuple[Array, Array]:
    """Those on a shortest path. One of length 0 counts only on a path of fewest hops, or there
    would be no end of paths."""
    inner, outer, ticks = network.starts, network.adjacency.values, network.ticks_of(costs)
    lengths = network.ticks_of(network.costs)
    is_fewest = costs[outer] - costs[inner] == network.costs
    slots = np.flatnonzero((ticks[outer] - ticks[inner] == lengths) & ((lengths > 0) | is_fewest))
    slots = slots[np.argsort(costs[inner[slots]], kind="stable")]
    return inner[slots], outer[slots]


def distances(network: Network, sources: Array, targets: Array) -> Array:
    """In hops, or in ticks if the network has lengths."""
    return send(network, Log.on(network, sources, targets)).length
