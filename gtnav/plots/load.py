"""Where the load falls on a network: a panel for each scheme, beside shortest paths."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.ragged import edges_of
from gtnav.base.randomness import settle_seed
from gtnav.experiments.sources import name_of
from gtnav.graphs.network import Network
from gtnav.graphs.trees import claim_children
from gtnav.indexes.navigator import Navigator, NetworkLike
from gtnav.io.loading import network_of
from gtnav.io.readers.options import ReadOptions
from gtnav.io.types import CoordsLike
from gtnav.plots.drawing import draw_segments, edges_among, with_ancestors
from gtnav.plots.grid import draw_grid, evenly
from gtnav.plots.layout import MOST_LAID_OUT, Layout, distance_layout, own_layout
from gtnav.plots.style import literal, percent, scheme_label
from gtnav.plots.tables import checked, told_apart, vertex_order

_SHORTEST = "shortest paths"
_BUSIEST_SHOWN = (400, 200, 120, 80, 50)  # Fewer, the more densely they are linked.
_LEGIBLE_EDGES, _MOST_EDGES = 700, 100_000
_LARGEST_AREA = 260
_ABOUT_DISCS = (
    "A disc's area gives the share of all packets that the vertex relays, on one scale for all "
    "panels; darker is more. The busiest is ringed."
)


def plot_load(
    graph: NetworkLike,
    loads: pd.DataFrame,
    *,
    coords: CoordsLike | None = None,
    seed: int | None = None,
) -> Figure:
    """Draw where on a network the load falls.

    Parameters
    ----------
    graph : NetworkLike
        The network that the loads were measured on.
    loads : pandas.DataFrame
        The vertices' loads, from `loads`.
    coords : CoordsLike, optional
        Where to put the vertices, as in `load`. By default at the graph's positions, if it has any.
    seed : int, optional
        The seed with which a model such as ``"ba:500"`` is drawn again. By default that in the
        table's ``attrs``.

    Returns
    -------
    matplotlib.figure.Figure
        With a panel for each scheme, beside one for shortest paths.

    Examples
    --------
    >>> import io
    >>> import gtnav
    >>> figure = plot_load("lattice:25", gtnav.loads("lattice:25", "asd", pairs=50, seed=1))
    >>> figure.savefig(io.BytesIO(), format="png")  # Or give it a file's name.
    """
    rows = checked(
        loads,
        "plot_load needs the table of vertices that loads returned",
        names=["scheme", "vertex"],
        filled=["load", "shortest_load"],
    )
    if rows.network.nunique() > 1:
        rows = rows[rows.network == name_of(graph)]
        if rows.empty:
            raise InputError("the loads are of several networks; pass the rows of this one")
    network = _network(graph, coords, loads.attrs.get("seed") if seed is None else seed)
    shortest: dict[str, Array] = {}
    schemes = {}
    rows = rows.assign(place=rows.groupby("scheme").cumcount())
    if len(rows) % network.size == 0:  # Names cannot tell joined tables apart: CSV may merge some.
        rows["place"] %= network.size
    for scheme, own in rows.groupby(told_apart(rows, "place"), sort=False):
        order = vertex_order(own.vertex, network.names)
        schemes[scheme_label(scheme)] = own.load.to_numpy()[order]
        ideal = own.shortest_load.to_numpy()[order]
        # Tables that were joined may have sent different packets.
        if not any(np.allclose(ideal, other) for other in shortest.values()):
            title = f"{_SHORTEST} for {scheme_label(scheme)}" if shortest else _SHORTEST
            shortest[title] = ideal
    return _draw_panels(network, [*shortest.items(), *schemes.items()])


def _network(graph: Any, coords: Any, seed: int | None) -> Network:
    if isinstance(graph, Navigator):
        if coords is not None:
            raise InputError("a navigator has its own positions; give them to index")
        return graph._network
    network = network_of(graph, settle_seed(seed), ReadOptions(coords=coords))
    if seed is None and network.raw.format == "model":
        raise InputError(f"the table does not say with which seed {graph} was drawn; give seed=")
    return network


def draw_load(network: Network, loads_by_scheme: dict[str, Array], shortest: Array) -> Figure:
    schemes = [(scheme_label(scheme), load) for scheme, load in loads_by_scheme.items()]
    return _draw_panels(network, [(_SHORTEST, shortest), *schemes])


def _draw_panels(network: Network, panels: list[tuple[str, Array]]) -> Figure:
    loads = np.array([load for _, load in panels])
    # A greedy scheme's name is the only word on what the coordinates mean.
    space = re.search(r"greedy:space=(\w+)", " ".join(title for title, _ in panels))
    shown, edges, layout = _arrange(
        network, loads, own_layout(network, space[1] if space else None)
    )
    top, segments = loads.max() or 1, layout.segments(edges)
    maps = [
        _Map(f"{title}\n", _busiest(network, load), layout.points, segments, load[shown], top)
        for title, load in panels
    ]
    remarks = [_ABOUT_DISCS, layout.remark]
    if len(shown) < network.size:
        part = f"Only {len(shown):,} of {network.size:,} vertices are shown"
        remarks.append(f"{part}: the busiest, and those that link them.")
    return draw_grid(maps, remarks, across=2 if len(maps) == 4 else evenly(len(maps), 4))


def _arrange(network: Network, loads: Array, layout: Layout | None) -> tuple[Array, Array, Layout]:
    """The vertices to show, the edges among them, and where they go."""
    shown: Array = np.arange(network.size)
    edges = edges_of(network.adjacency)
    if network.edge_count > _MOST_EDGES or (layout is None and network.size > MOST_LAID_OUT):
        ranking = np.argsort(-loads.max(axis=0), kind="stable")
        parent, busiest = claim_children(network.adjacency, int(ranking[0])), loads.argmax(axis=1)
        for most in _BUSIEST_SHOWN:
            shown = with_ancestors(parent, np.append(ranking[:most], busiest))
            if len(edges_among(edges, shown)) <= _LEGIBLE_EDGES:
                break
        edges = edges_among(edges, shown)
    if layout is None:
        return shown, edges, distance_layout(len(shown), edges)
    return shown, edges, layout._replace(points=layout.points[shown])


@dataclass
class _Map:
    title: str
    subtitle: str
    points: Array
    segments: Array
    load: Array
    top: float  # The greatest load in any panel.

    @property
    def height(self) -> float:
        wide, high = np.ptp(self.points, axis=0)
        return 2.9 * np.clip(high / max(wide, 1e-12), 0.5, 1.3) + 0.45

    def draw(self, axes: Axes) -> None:
        width = float(np.clip(10 / np.sqrt(len(self.segments)), 0.15, 0.7))
        shade = "0.75" if len(self.segments) < 3 * len(self.points) else "0.86"
        draw_segments(axes, self.segments, color=shade, linewidth=width)
        axes.scatter(
            self.points[:, 0], self.points[:, 1], s=8 * width**2, color="0.55", linewidth=0
        )
        self._draw_discs(axes)
        for marks in axes.collections:
            marks.set_rasterized(len(self.segments) > 5000)  # Vectors would make a heavy file.
        axes.text(0, 1.02, self.subtitle, transform=axes.transAxes, size=7.5)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.07)
        axes.set_axis_off()

    def _draw_discs(self, axes: Axes) -> None:
        order = np.argsort(self.load, kind="stable")
        order = order[self.load[order] > 0]
        (x, y), load = self.points[order].T, self.load[order]
        # Where many vertices are about as busy as the busiest, large discs would hide each other.
        areas = load / self.top * min(_LARGEST_AREA, 2000 / np.sqrt(len(self.points)))
        rims = np.clip(areas / 60 - 0.1, 0, 0.4)  # That of a tiny disc would only hide links.
        axes.scatter(
            x, y, s=areas, c=load, cmap="flare", vmin=0, vmax=self.top,
            edgecolor="white", linewidth=rims, zorder=3, label="load",
        )  # fmt: skip
        if len(order):
            (x, y), ring = self.points[self.load.argmax()], (np.sqrt(areas.max()) + 4) ** 2
            axes.scatter(x, y, s=ring, c="none", ec="black", lw=0.9, zorder=4, label="busiest")


def _busiest(network: Network, load: Array) -> str:
    if not load.max() > 0:
        return "no vertex relays a packet"
    tied = int((load == load.max()).sum()) - 1
    name = literal(network.names[load.argmax()], 26) + (f" and {tied:,} more" if tied else "")
    return f"busiest: {name} ({percent(load.max())})"
