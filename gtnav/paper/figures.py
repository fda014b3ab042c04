"""The paper's two drawings: the schemes on a small graph, and the worst-case wheel."""

from itertools import permutations

import numpy as np
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import edges_of
from gtnav.base.randomness import stream
from gtnav.graphs.network import Network
from gtnav.io.loading import network_of
from gtnav.paper.wheel import indexed_wheel, wheel_sums
from gtnav.plots.drawing import draw_segments, draw_vertices, draw_way, tree_edges, tree_positions
from gtnav.plots.style import BLUE, GREEN, GREY, ORANGE, RED, house_style, new_figure, scheme_label
from gtnav.schemes.asd import Asd
from gtnav.schemes.asu import Asu
from gtnav.schemes.asu_classes import assign_classes
from gtnav.schemes.indexing import Indexing

# A tree with three branches, and a few edges between vertices that are drawn side by side.
_TREE = [
    (0, 1),
    (1, 2),
    (1, 3),
    (0, 4),
    (4, 5),
    (4, 6),
    (0, 7),
    (7, 8),
    (7, 9),
    (2, 10),
    (6, 11),
    (9, 12),
]
_CROSS = [(3, 5), (6, 8), (8, 9)]
_TINTS = np.array([sns.set_hls_values(colour, l=0.8) for colour in (BLUE, ORANGE)])


def draw_schemes() -> Figure:
    network = network_of(_TREE + _CROSS, 0)
    asd = Indexing.make(network, Asd(root="0", order="input"), 0)
    asu = _asu_by_class(network)
    positions = tree_positions(asd.labels.parent, np.arange(network.size), np.ones(network.size))
    edges, white = edges_of(network.adjacency), np.ones((network.size, 3))
    parent, (first, second) = asd.labels.parent, edges.T
    in_tree = tree_edges(parent)
    outside = edges[(parent[first] != second) & (parent[second] != first)]
    is_root = (np.arange(network.size) == 0)[:, None]
    by_parity = np.where(is_root, white, _TINTS[asu.labels.index % 2])
    panels = [
        ("(a) Search tree, in preorder", asd.labels.index, white, None),
        ("(b) Network indexed by ASD", asd.labels.index, white, None),
        ("(c)", asd.labels.index, white, asd),
        ("(d) Branches in two classes", np.full(network.size, ""), by_parity, None),
        ("(e) Network indexed by ASU", asu.labels.index, by_parity, None),
        ("(f)", asu.labels.index, by_parity, asu),
    ]
    with house_style():
        figure = new_figure(7.2, 4.2)
        for place, (axes, (title, texts, colours, walking)) in enumerate(
            zip(figure.subplots(2, 3).flat, panels, strict=True)
        ):
            draw_segments(axes, positions[in_tree if place < 3 else edges], color=GREY, linewidth=1)
            if place in (1, 2):
                draw_segments(axes, positions[outside], color=GREY, linewidth=0.8, linestyle=":")
            draw_vertices(axes, positions, texts, colours, size=190)
            _mark(axes, positions[0], "$r$")
            if walking:
                title += _draw_example(axes, positions, walking)
            axes.set_title(title, loc="left")
            axes.margins(0.09, 0.12)
            axes.set_axis_off()
        keys: list[Artist] = [
            Line2D([], [], color=GREY, linestyle=":", label="edge outside the tree")
        ]
        keys += [
            Patch(color=tint, label=f"{kind} class")
            for tint, kind in zip(_TINTS, ("even", "odd"), strict=True)
        ]
        figure.legend(handles=keys, loc="outside lower center", ncols=3)
    return figure


def _asu_by_class(network: Network) -> Indexing:
    """The first indexing in which every vertex gets the parity of its class."""
    for seed in range(1000):
        # The same stream gives the classes that the indexing then uses.
        class_of = assign_classes(network.adjacency, 0, 2, stream(seed, "figure"))
        labels = Asu(root="0").label(network, stream(seed, "figure"))
        if np.array_equal(labels.index[1:] % 2, class_of[1:]):
            break
    return Indexing(network, Asu(), labels, seed)


def _mark(axes: Axes, position: Array, text: str) -> None:
    axes.annotate(
        text,
        tuple(position),
        (13, 2) if text == "$r$" else (7, -16),
        textcoords="offset points",
        ha="center",
        size=10,
    )


def _draw_example(axes: Axes, positions: Array, indexing: Indexing) -> str:
    """The shortest route that passes the root on its way between leaves and takes a detour."""
    depth = -positions[:, 1]
    paths = (indexing.path(*pair) for pair in permutations(as_list(np.flatnonzero(depth > 1)), 2))
    detours = [p for p in paths if 0 in p and len(p) - 1 > depth[p[0]] + depth[p[-1]]]
    path = min(detours, key=len)
    draw_way(axes, positions, path, gap=7)
    _mark(axes, positions[path[0]], "$s$")
    _mark(axes, positions[path[-1]], "$t$")
    return rf" {scheme_label(indexing.scheme.name)} search, $\tau={len(path) - 1}$"


def draw_wheel(size: int = 21) -> Figure:
    with house_style():
        figure = new_figure(7.2, 3.5)
        picture, growth = figure.subplots(1, 2)
        _draw_bad_route(picture, size)
        _draw_growth(growth)
    return figure


def _draw_bad_route(axes: Axes, size: int) -> None:
    wheel, vertices = indexed_wheel(size), np.arange(size)
    angle = np.pi / 2 - 2 * np.pi * ((vertices - 1) // 2) / (size // 2)
    positions = wheel.network.levels(0)[:, None] * np.column_stack((np.cos(angle), np.sin(angle)))
    draw_segments(axes, positions[edges_of(wheel.network.adjacency)], color="0.6", linewidth=0.8)
    draw_vertices(axes, positions, wheel.labels.index, "white", size=190)
    path = wheel.path(size - 3, 0)
    draw_way(axes, positions, path, gap=7)
    axes.set_title(f"(a) From {size - 2} to the root: {len(path) - 1} hops, distance 2", loc="left")
    axes.set(aspect="equal")
    axes.set_axis_off()


def _draw_growth(axes: Axes) -> None:
    sizes = 2 ** np.arange(4, 12) + 1
    for order, label, colour, marker in (
        ("input", "worst order", RED, "o"),
        ("random", "random order", GREEN, "s"),
    ):
        hops = [sum(wheel_sums(indexed_wheel(size, order))) / size for size in as_list(sizes)]
        sns.lineplot(
            x=sizes, y=hops, ax=axes, label=f"spokes in {label}", color=colour, marker=marker
        )
    axes.plot(sizes, sizes / 8, color=GREY, linestyle="--", linewidth=0.8, label="$n/8$")
    axes.set(xscale="log", yscale="log", xlabel="vertices, $n$", ylabel="mean hops up and down")
    axes.set_title("(b) The order of the spokes decides", loc="left")
    axes.legend()
    sns.despine(ax=axes)
