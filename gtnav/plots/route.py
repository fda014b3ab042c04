"""One packet's way, over as much of the network as stays legible."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import slots_of
from gtnav.base.report import count
from gtnav.graphs.damage import DamagedNetwork
from gtnav.indexes.one_packet import SentPacket
from gtnav.plots.drawing import draw_segments, draw_way
from gtnav.plots.grid import draw_grid
from gtnav.plots.labelling import name_point
from gtnav.plots.scene import Scene, scene_of
from gtnav.plots.style import BLUE, GREEN, RED, literal, scheme_label
from gtnav.schemes.indexing import Indexing

_MOST_NAMED, _MOST_ARROWS, _MOST_VISITS_LISTED = 20, 60, 4
_ARCH = 0.12
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8}
_LEG_COLOURS = ("#56b4e9", "#7b2a9e")


def draw_route(indexing: Indexing, packet: SentPacket) -> Figure:
    scene = scene_of(indexing, packet)
    by_name = "" if packet.by_name is None else ", first packet by name"
    title = f"{scheme_label(indexing.scheme.name)}{by_name}: {_outcome(packet)}"
    return draw_grid([_Route(title, indexing, packet, scene)], _remarks(scene, packet), across=1)


@dataclass
class _Route:
    title: str
    indexing: Indexing
    packet: SentPacket
    scene: Scene
    height = 4.5

    def draw(self, axes: Axes) -> None:
        scene, packet = self.scene, self.packet
        _draw_network(axes, scene, packet.damaged)
        _draw_way(axes, scene, packet)
        _mark_ends(axes, scene, packet)
        for vertex, name in _names(self.indexing, packet):
            x, y = scene.layout.points[scene.places(vertex)]
            name_point(axes, x, y, name, bbox=_BACKING)
        shown = f"{len(scene.shown):,} of {self.indexing.network.size:,} vertices shown"
        axes.set_xlabel(
            shown + (", as name [index]" if "parent" in self.indexing.labels.maps else "")
        )
        _set_frame(axes, scene)
        columns = 6 if packet.by_name is None else 3
        axes.figure.legend(loc="outside upper right", ncols=columns, columnspacing=1.2)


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
    draw_segments(axes, scene.layout.segments(links), color="0.8", linewidth=0.6)
    axes.scatter(points[is_alive, 0], points[is_alive, 1], s=5, color="0.6", linewidth=0)
    if not is_alive.all():
        x, y = points[~is_alive].T
        axes.scatter(x, y, s=16, marker="x", c="black", lw=0.9, zorder=5, label="dead vertex")


def _draw_dead_links(
    axes: Axes, scene: Scene, links: Array, label: str, colour: str, width: float
) -> None:
    if len(links):
        lines = [_bent(*ends) if scene.levels else ends for ends in scene.layout.segments(links)]
        dashed = {"color": colour, "linewidth": width, "linestyle": (0, (3, 2)), "zorder": 1.5}
        draw_segments(axes, lines, label=label, **dashed)


def _bent(start: Array, end: Array) -> Array:
    """A link along a level sags, or it would seem to join all the vertices that it passes."""
    along = np.linspace(0, 1, 21)[:, None]
    sag = 0.8 if start[1] == end[1] else 0
    return start + along * (end - start) - along * (1 - along) * np.array([0, sag])


def _draw_way(axes: Axes, scene: Scene, packet: SentPacket) -> None:
    way = scene.places(packet.path)
    if len(way) > _MOST_ARROWS:
        _draw_long_way(axes, scene, way)
    elif packet.by_name is None:
        _draw_arrows(axes, scene, way, RED, arch=_ARCH if scene.levels else 0)
    else:
        _draw_legs(axes, scene, packet)


def _draw_long_way(axes: Axes, scene: Scene, way: Array) -> None:
    """Arrows would be a tangle, so colour gives the order of the hops."""
    pieces = [scene.layout.segments(np.array([hop])) for hop in pairwise(way)]
    draw_segments(
        axes,
        np.concatenate(pieces),
        array=np.repeat(np.arange(1, len(way)), list(map(len, pieces))),
        linewidth=float(np.clip(30 / np.sqrt(len(way)), 0.15, 2)), cmap="flare", rasterized=True,
    )  # fmt: skip
    axes.figure.colorbar(axes.collections[-1], label="hop", shrink=0.7)


def _draw_arrows(axes: Axes, scene: Scene, way: Array, colour: Any, **bends: float) -> None:
    x, y = scene.layout.points[way].T
    axes.scatter(x, y, s=22, color=colour, zorder=3)
    for piece in _unbroken(scene, way):
        corners, path = np.unique(piece, axis=0, return_inverse=True)
        draw_way(axes, corners, path.ravel(), gap=3, colour=colour, **bends)


def _draw_legs(axes: Axes, scene: Scene, packet: SentPacket) -> None:
    """A first packet's legs, in a colour for each purpose."""
    colours: dict[str, Any] = {}
    for number, (purpose, leg) in enumerate(packet.legs()):
        if purpose not in colours:
            colours[purpose] = RED if purpose == "to the target" else _LEG_COLOURS[len(colours)]
            axes.plot([], [], color=colours[purpose], label=purpose)
        bend = _ARCH * (1 + number % 3)
        _draw_arrows(axes, scene, scene.places(leg), colours[purpose], bend=bend)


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
        levels = range(0, deepest + 1, deepest // 10 + 1)
        axes.set_yticks([-level for level in levels], list(map(str, levels)))
        axes.set_ylabel(scene.levels)
        axes.margins(0.06, 0.12)
    axes.spines["bottom" if scene.levels else ["bottom", "left"]].set_visible(False)


def _remarks(scene: Scene, packet: SentPacket) -> Iterator[str]:
    yield scene.layout.remark
    if _turns_back(packet):
        yield "Under a name: after how many hops the packet was there."
    if scene.dead_left_out:
        yield f"Not shown: {count(scene.dead_left_out, 'more dead link')} at vertices on the way."
