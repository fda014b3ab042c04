"""One packet's way, over as much of the network as stays legible."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import slots_of
from gtnav.base.report import count
from gtnav.graphs.damage import DamagedNetwork
from gtnav.indexes.one_packet import SentPacket
from gtnav.plots.drawing import draw_way
from gtnav.plots.labelling import name_point, place_names
from gtnav.plots.scene import Scene, scene_of
from gtnav.plots.style import (
    BLUE,
    GREEN,
    RED,
    add_caption,
    house_style,
    literal,
    new_figure,
    scheme_label,
)
from gtnav.schemes.indexing import Indexing

_MOST_NAMED, _MOST_ARROWS, _MOST_VISITS_LISTED = 20, 60, 4
_ARCH = 0.12
_LEG_COLOURS = ("#56b4e9", "#7b2a9e")


def draw_route(indexing: Indexing, packet: SentPacket) -> Figure:
    scene = scene_of(indexing, packet)
    way, has_tree = scene.places(packet.path), "parent" in indexing.labels.maps
    with house_style():
        figure = new_figure(8, 5.2)
        axes = figure.subplots()
        _draw_network(axes, scene, packet.damaged)
        if packet.by_name is None or len(way) > _MOST_ARROWS:
            _draw_way(axes, scene, way)
        else:
            _draw_legs(axes, scene, packet)
        _mark_ends(axes, scene, packet)
        for vertex, name in _names(indexing, packet):
            x, y = scene.layout.points[scene.places(vertex)]
            backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8}
            name_point(axes, x, y, name, bbox=backing)
        by_name = "" if packet.by_name is None else ", first packet by name"
        title = f"{scheme_label(indexing.scheme.name)}{by_name}: {_outcome(packet)}"
        axes.set_title(title, loc="left")
        axes.set_xlabel(
            f"{len(scene.shown):,} of {indexing.network.size:,} vertices shown"
            + (", as name [index]" if has_tree else "")
        )
        _set_frame(axes, scene)
        figure.legend(
            loc="outside upper right",
            ncols=6 if packet.by_name is None else 3,
            columnspacing=1.2,
            handletextpad=0.4,
        )
        if remarks := list(filter(None, _remarks(scene, packet))):
            add_caption(figure, remarks)
        place_names(figure)
    return figure


def _outcome(packet: SentPacket) -> str:
    hops = count(len(packet.path) - 1, "hop")
    parts = [hops if packet.is_delivered else f"lost after {hops}"]
    if packet.length is not None:
        parts.append(f"length {packet.length:,.10g}")
    if packet.distance is None:
        return ", ".join([*parts, "no way is left"])
    after = "" if packet.damaged is None else " after the damage"
    return ", ".join([*parts, f"distance {packet.distance:,.10g}{after}"])


def _draw_network(axes: Axes, scene: Scene, damaged: DamagedNetwork | None) -> None:
    points, links = scene.layout.points, scene.links
    is_alive: Array = np.ones(len(scene.shown), bool)
    if damaged is not None:
        is_alive = damaged.is_alive[scene.shown]
        is_dead = slots_of(damaged.live.adjacency, *scene.shown[links].T) < 0
        on_way = set(map(frozenset, scene.dead_on_way.tolist()))
        elsewhere = [link for link in links[is_dead].tolist() if frozenset(link) not in on_way]
        _draw_dead_links(axes, scene, scene.dead_on_way, "dead link on the way", "black", 1.1)
        _draw_dead_links(axes, scene, np.array(elsewhere), "other dead link", "0.4", 0.6)
        links = links[~is_dead]
    segments = list(scene.layout.segments(links))
    axes.add_collection(LineCollection(segments, color="0.8", linewidth=0.6, zorder=1))
    axes.scatter(points[is_alive, 0], points[is_alive, 1], s=5, color="0.6", linewidth=0)
    if len(dead := points[~is_alive]):
        axes.scatter(
            dead[:, 0], dead[:, 1], s=16, marker="x", color="black", linewidth=0.9, zorder=5,
            label="dead vertex",
        )  # fmt: skip


def _draw_dead_links(
    axes: Axes, scene: Scene, links: Array, label: str, colour: str, width: float
) -> None:
    if len(links):
        lines = [_bent(*ends) if scene.levels else ends for ends in scene.layout.segments(links)]
        axes.add_collection(
            LineCollection(
                lines, color=colour, linewidth=width, linestyle=(0, (3, 2)), zorder=1.5, label=label
            )
        )


def _bent(start: Array, end: Array) -> Array:
    """A link along a level sags, or it would seem to join all the vertices that it passes."""
    along = np.linspace(0, 1, 21)[:, None]
    sag = 0.8 if start[1] == end[1] else 0
    return start + along * (end - start) - along * (1 - along) * np.array([0, sag])


def _draw_way(axes: Axes, scene: Scene, way: Array) -> None:
    layout, points = scene.layout, scene.layout.points
    hops = np.column_stack((way[:-1], way[1:]))
    if len(way) > _MOST_ARROWS:
        pieces = [layout.segments(hop[None]) for hop in hops]
        lines = LineCollection(
            list(np.concatenate(pieces)),
            array=np.repeat(np.arange(1, len(way)), list(map(len, pieces))),
            linewidth=float(np.clip(30 / np.sqrt(len(way)), 0.15, 2)), cmap="flare",
            rasterized=True,
        )  # fmt: skip
        axes.figure.colorbar(axes.add_collection(lines), label="hop", shrink=0.7)
        return
    axes.scatter(points[way, 0], points[way, 1], s=22, color=RED, zorder=3)
    for piece in _unbroken(scene, way):
        corners, path = np.unique(piece, axis=0, return_inverse=True)
        draw_way(axes, corners, path.ravel(), gap=3, arch=_ARCH if scene.levels else 0)


def _draw_legs(axes: Axes, scene: Scene, packet: SentPacket) -> None:
    """A first packet's legs, in a colour for each purpose."""
    colours: dict[str, Any] = {}
    for number, (purpose, leg) in enumerate(packet.legs()):
        if purpose not in colours:
            colours[purpose] = RED if purpose == "to the target" else _LEG_COLOURS[len(colours)]
            axes.plot([], [], color=colours[purpose], label=purpose)
        way, colour = scene.places(leg), colours[purpose]
        axes.scatter(
            scene.layout.points[way, 0], scene.layout.points[way, 1], s=22, color=colour, zorder=3
        )
        for piece in _unbroken(scene, way):
            corners, path = np.unique(piece, axis=0, return_inverse=True)
            draw_way(axes, corners, path.ravel(), 3, 0, colour, bend=_ARCH * (1 + number % 3))


def _unbroken(scene: Scene, way: Array) -> Iterator[Array]:
    """The way's points, in pieces that end where it leaves a torus to enter on the other side."""
    piece = [scene.layout.points[way[0]]]
    for hop in pairwise(way):
        leaving, *entering = scene.layout.segments(np.array([hop]))
        piece.append(leaving[1])
        if entering:
            yield np.array(piece)
            piece = list(entering[0][::-1])
    yield np.array(piece)


def _mark_ends(axes: Axes, scene: Scene, packet: SentPacket) -> None:
    def mark(vertex: int, label: str, **style: Any) -> None:
        x, y = scene.layout.points[scene.places(vertex)]
        axes.scatter(x, y, zorder=4, label=label, **style)

    mark(packet.path[0], "source", s=60, color=GREEN, marker="o", edgecolor="white")
    mark(packet.target, "target", s=60, color=BLUE, marker="s", edgecolor="white")
    if not packet.is_delivered:
        stop = {"marker": "8", "facecolor": "none", "edgecolor": RED, "linewidth": 1.6}
        mark(packet.path[-1], "stopped here", s=115, **stop)


def _named(packet: SentPacket) -> list[int]:
    """The ends come first, to get the best places."""
    path = as_list(packet.path)
    vertices = list(dict.fromkeys([path[0], packet.target, path[-1], *path]))
    is_short = len(vertices) <= _MOST_NAMED and len(path) <= _MOST_ARROWS
    return vertices if is_short else list(dict.fromkeys([path[0], packet.target, path[-1]]))


def _turns_back(packet: SentPacket) -> bool:
    """Whether arrows alone leave the order of the hops open, as up and down a tree does not."""
    if packet.by_name is not None:  # The legs' colours give the order.
        return False
    visits = np.unique(packet.path, return_counts=True)[1].max()
    return visits > (2 if packet.damaged is None else 1) and len(packet.path) <= _MOST_ARROWS


def _names(indexing: Indexing, packet: SentPacket) -> Iterator[tuple[int, str]]:
    for vertex in _named(packet):
        name = literal(indexing.network.names[vertex], 24)
        if "parent" in indexing.labels.maps:
            index = f"[{indexing.labels.index[vertex]}]"
            name += ("\n" if len(name + index) > 20 else " ") + index
        visits = list(map(str, np.flatnonzero(packet.path == vertex)))
        if _turns_back(packet) and visits:
            if len(visits) > _MOST_VISITS_LISTED:
                visits[_MOST_VISITS_LISTED - 2 : -1] = ["…"]
            name += f"\nhop{'s' if len(visits) > 1 else ''} {', '.join(visits)}"
        yield vertex, name


def _set_frame(axes: Axes, scene: Scene) -> None:
    axes.set_xticks([])
    if scene.levels is None:
        axes.set_yticks([])
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.06)
    else:
        deepest = int(-scene.layout.points[:, 1].min())
        ticks = MaxNLocator(integer=True).tick_values(0, max(deepest, 1))
        axes.set_yticks([-tick for tick in ticks if 0 <= tick <= deepest])
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{abs(y):.0f}"))
        axes.set_ylabel(scene.levels)
        axes.margins(0.06, 0.12)
    sns.despine(ax=axes, bottom=True, left=scene.levels is None)


def _remarks(scene: Scene, packet: SentPacket) -> Iterator[str]:
    yield scene.layout.remark
    if _turns_back(packet):
        yield "Under a name: after how many hops the packet was there."
    if scene.dead_left_out:
        yield f"Not shown: {count(scene.dead_left_out, 'more dead link')} at vertices on the way."
