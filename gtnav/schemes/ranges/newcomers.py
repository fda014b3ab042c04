"""The indices of vertices that join a network which `ranges` has indexed."""

from bisect import bisect_left
from itertools import count

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import narrowest
from gtnav.graphs.network import Network
from gtnav.graphs.trees import Tree, claim_children
from gtnav.schemes.labels import Labels


def indices_in(
    new: Network, old: Network, labels: Labels, number: Array, largest: int | None
) -> tuple[Array, dict[str, int]]:
    """Each vertex's index, and by name those that are kept for vertices which are away.

    `number` has each old vertex's in the new network, or -1. `largest` is the most that fits.
    """
    index = np.zeros(new.size, np.int64)
    index[number[number >= 0]] = labels.index[number >= 0]
    left = as_list(np.flatnonzero(number < 0))
    absent = labels.absent | {old.name(vertex): int(labels.index[vertex]) for vertex in left}
    for vertex in as_list(np.flatnonzero(index == 0)):
        index[vertex] = absent.pop(new.name(vertex), 0)
    if largest is not None:  # When indices run out, those longest away give up theirs.
        absent = dict(list(absent.items())[max(new.size + len(absent) - largest, 0) :])
    if not index.all():
        _place_newcomers(new, index, {*absent.values()}, largest)
    return narrowest(index), absent


def _place_newcomers(
    network: Network, index: Array, reserved: set[int], largest: int | None
) -> None:
    """Each takes the last index of the nearest gap, whose vertex far tables lead to already."""
    staying, newcomers = np.flatnonzero(index), np.flatnonzero(index == 0)
    used = np.unique([0, *as_list(index), *reserved])
    starts, ends = used, np.append(used[1:] - 1, largest or used[-1])  # Of the gap after each.
    gap_of = np.searchsorted(starts, index)
    hosts = staying[(ends > starts)[gap_of[staying]]]
    hosts = hosts[np.argsort(-network.degree[hosts], kind="stable")] if len(hosts) else staying
    ways = Tree.of(claim_children(network.adjacency, hosts if len(hosts) else 0))
    gap_of = ways.path_sums(np.where(ways.depth == 0, gap_of, 0))
    # In a preorder of those ways, newcomers that are reached alike are next to each other.
    newcomers = newcomers[np.argsort(ways.preorder(np.argsort(index))[newcomers])]
    with_room, top = as_list(np.flatnonzero(ends > starts)), count(int(used[-1]) + 1)
    for vertex in as_list(newcomers):
        if not with_room:
            index[vertex] = next(top)
            continue
        place = min(bisect_left(with_room, gap_of[vertex]), len(with_room) - 1)
        index[vertex] = ends[gap := with_room[place]]
        ends[gap] -= 1
        if ends[gap] == starts[gap]:
            del with_room[place]
