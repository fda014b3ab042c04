"""Pieces of network drawings: positions on a tree, edges, vertices and a packet's way."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from gtnav.base.jit import Array
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.plots.style import GREY, RED


def tree_positions(parent: Array, order: Array, room: Array) -> Array:
    """Levels downwards, and each vertex over the middle of its leaves, which each get `room`."""
    # One more vertex above the roots makes a forest a tree.
    tree = Tree.of(
        np.append(np.where(parent == NO_PARENT, len(parent), parent), NO_PARENT).astype(np.int32)
    )
    index, size = tree.preorder(np.append(order, len(parent)))[:-1], tree.sizes()[:-1]
    widths = np.zeros(len(parent) + 2)
    widths[index] = np.where(size == 1, room, 0)
    left = np.cumsum(widths)
    return np.column_stack(((left[index - 1] + left[index + size - 1]) / 2, 1 - tree.depth[:-1]))


def tree_edges(parent: Array) -> Array:
    children = np.flatnonzero(parent != NO_PARENT)
    return np.column_stack((children, parent[children]))


def draw_segments(axes: Axes, segments: Iterable[Array], **style: Any) -> None:
    axes.add_collection(LineCollection(list(segments), **{"zorder": 1} | style))


def draw_vertices(
    axes: Axes, positions: Array, texts: Iterable[object], colours: Any, size: float
) -> None:
    across, up = positions.T
    axes.scatter(across, up, s=size, facecolor=colours, edgecolor=GREY, linewidth=0.7, zorder=3)
    for (x, y), text in zip(positions, texts, strict=True):
        axes.text(x, y, str(text), ha="center", va="center_baseline", fontsize=7, zorder=4)


def draw_way(
    axes: Axes,
    positions: Array,
    path: Array,
    gap: float,
    arch: float = 0,
    colour: Any = RED,
    bend: float = 0,
) -> None:
    """An arrow for each hop. It bends if taken both ways, or by `arch` if along a level.

    All bend by a further `bend`, which keeps apart several ways over the same links.
    """
    hops = set(pairwise(map(int, path)))
    for start, end in sorted(hops):
        is_level = positions[start, 1] == positions[end, 1]
        own_bend = arch if arch and is_level else (0.18 if (end, start) in hops else 0)
        arrow = FancyArrowPatch(
            tuple(positions[start]), tuple(positions[end]),
            arrowstyle="-|>", mutation_scale=9, color=colour,
            connectionstyle=f"arc3,rad={own_bend + bend}", linewidth=1.6,
            shrinkA=gap, shrinkB=gap, zorder=2,
        )  # fmt: skip
        axes.add_patch(arrow)


def with_ancestors(parent: Array, vertices: Array) -> Array:
    """In ascending order."""
    is_chosen, climbers = np.zeros(len(parent), dtype=bool), np.unique(vertices)
    while len(climbers):
        is_chosen[climbers] = True
        above = np.unique(parent[climbers])
        climbers = above[(above != NO_PARENT) & ~is_chosen[above]]
    return np.flatnonzero(is_chosen)


def edges_among(edges: Array, shown: Array) -> Array:
    """Those with both ends among some ascending vertices, by their places there."""
    return np.searchsorted(shown, edges[np.isin(edges, shown).all(axis=1)])
