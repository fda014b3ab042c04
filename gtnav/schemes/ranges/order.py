"""The tree whose preorder gives the indices.

Hubs take all the children that they can, and siblings are sorted by their neighbours. So vertices
that are reached alike are next to each other, and few ranges cover them.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import inverse, narrowest, row, sorted_by
from gtnav.graphs.network import Network
from gtnav.graphs.roots import by_closeness
from gtnav.graphs.trees import NO_PARENT, Tree, first_come_tree
from gtnav.schemes.costs import bits_for
from gtnav.schemes.preorder import Indexed, largest_index

_NEIGHBOURS_COMPARED = 4


def _hubs_first(network: Network) -> Array:
    return np.argsort(-network.degree, kind="stable")


def hub_tree(network: Network) -> Tree:
    """The same every time, so that what an error says of one indexing holds for the next."""
    root = by_closeness(network, np.random.default_rng(0))[0]
    return first_come_tree(*network.ways_from(root), _hubs_first(network))


def places(network: Network, tree: Tree, precedence: Array) -> Array:
    """Each vertex's place in the preorder, from 0. Siblings of higher `precedence` come first."""
    hubs = _hubs_first(network)
    rank, (offsets, neighbours), keys = inverse(hubs), sorted_by(network.adjacency, hubs), []
    for number in reversed(range(_NEIGHBOURS_COMPARED)):
        slots = np.minimum(offsets[:-1] + number, offsets[1:] - 1)
        keys.append(np.where(number < network.degree, rank[neighbours[slots]], -1))
    return tree.preorder(np.lexsort((*keys, -precedence))) - 1


def indices(scheme: Indexed, network: Network, tree: Tree, place: Array) -> Array:
    """With `bits`, gaps follow the vertices that have children, as a range starts there anyway."""
    largest, claim = largest_index(scheme, network.size), np.zeros(network.size + 1, np.int64)
    claim[place + 1] = np.where(tree.sizes() > 1, network.degree, 0)
    before = np.cumsum(claim)[place]
    whole, rest = divmod(largest - network.size, int(claim.sum()))
    return narrowest(place + 1 + before * whole + before * rest // claim.sum())


class Width(NamedTuple):
    """Of the indices."""

    bits: int
    has_gaps: bool


def within_limit(network: Network, tree: Tree, width: Width, limit: int) -> Tree:
    """A tree along which no vertex needs more bits than the limit."""
    relieved, needed = _relieved(network, tree, width, limit)
    if needed.max() <= limit:
        return relieved
    least = workable_limit(network, tree, width, limit)
    hub = int(_relieved(network, tree, width, least - 1)[1].argmax())
    raise over_limit(network, hub, limit, least)


def workable_limit(network: Network, tree: Tree, width: Width, limit: int) -> int:
    """The limit itself if some tree keeps within it, and else the least for which one does."""

    def works(bits: int) -> bool:
        return bool(_relieved(network, tree, width, bits)[1].max() <= bits)

    if works(limit):
        return limit
    enough = (_most_ranges(tree.parent, width) * (width.bits + bits_for(network.degree))).max()
    return bisect_left(range(enough), True, limit, key=works)


def _relieved(network: Network, tree: Tree, width: Width, limit: int) -> tuple[Tree, Array]:
    """A tree that is as near to the limit as can be, and the bits that each vertex needs on it."""
    range_bits = width.bits + bits_for(network.degree)
    spare = limit // range_bits - _most_ranges(tree.parent, width)
    spare -= width.has_gaps & (tree.sizes() == 1) & (spare > 0)  # A first child brings a gap.
    relieved = _with_fewer_children(network, tree, spare)
    return relieved, _most_ranges(relieved.parent, width) * range_bits


def over_limit(network: Network, hub: int, limit: int, least: int) -> InputError:
    return InputError(
        f"ranges: the vertex {network.name(hub)!r}, with {network.degree[hub]:,} links, cannot "
        f"keep its table within limit={limit}; the least that works is limit={least}"
    )


def _most_ranges(parent: Array, width: Width) -> Array:
    """One for each child, two to the parent around the vertex's own subtree, and any drop."""
    children = np.bincount(parent + 1, minlength=len(parent) + 1)[1:]
    return children + np.where(parent == NO_PARENT, 1, 2 + (width.has_gaps & (children > 0)))


def _with_fewer_children(network: Network, tree: Tree, spare: Array) -> Tree:
    """Where a vertex has fewer than no ranges to spare, its smallest subtrees move elsewhere."""
    parent, size = tree.parent.copy(), tree.sizes()

    def is_below(vertex: int, top: int) -> bool:
        while vertex not in (top, NO_PARENT):
            vertex = parent[vertex]
        return vertex == top

    for hub in as_list(np.flatnonzero((spare < 0) & (network.degree > 1))):
        around = row(network.adjacency, hub)
        children = around[(parent[around] == hub) & (network.degree[around] > 1)]
        for child in as_list(children[np.argsort(size[children], kind="stable")]):
            beside = row(network.adjacency, child)
            others = [v for v in as_list(beside[spare[beside] > 0]) if not is_below(v, child)]
            if spare[hub] < 0 and others:
                parent[child] = new = min(others, key=lambda other: tree.depth[other])
                spare[hub], spare[new] = spare[hub] + 1, spare[new] - 1
    return Tree.of(parent)
