"""A comparison as a figure: stretch against state, the distribution of stretch, and load."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.experiments.comparison import are_unbeaten
from gtnav.plots.curves import PERCENTILES, curve_of
from gtnav.plots.families import about_curves
from gtnav.plots.grid import MOST_TIERS, draw_grid, draw_overview
from gtnav.plots.panels import Measure, Panel, Points, Rows, with_bars
from gtnav.plots.scales import (
    percent_ticks,
    plain_ticks,
    scale_for_bits,
    scale_for_shares,
    scale_for_stretch,
)
from gtnav.plots.style import percent, scheme_label, with_looks
from gtnav.plots.tables import checked, network_titles, told_apart

_WIDEST_STRETCH = 3
_FAR_ABOVE = 10  # Times the median stretch. Such points would squeeze the rest into a corner.
_STRETCH = Measure("stretch", "mean stretch", scale_for_stretch)
_MEAN = Measure("state_bits", "mean state, bits", scale_for_bits)
_LARGEST = Measure("state_bits_max", "largest state, bits", scale_for_bits)
_LOAD = Measure("load_max", "load of the busiest vertex", scale_for_shares, "shortest_load_max")
_ABOUT_LOAD = "Load is the share of all packets relayed. Ticks: the most on shortest paths."


def plot_comparison(table: pd.DataFrame) -> Figure:
    """Draw a comparison: stretch against state, the distribution of stretch, and load.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare`. It may be filtered, concatenated or read back from CSV. Where its ``attrs``
        lack a row's distribution of stretch, the percentiles stand in, and the figure says so.

    Returns
    -------
    matplotlib.figure.Figure
        Four panels for one network. Up to four networks get the two of stretch against state, and
        more get a row each in an overview.

    Examples
    --------
    >>> import gtnav
    >>> figure = plot_comparison(gtnav.compare("er:30", ["asd", "tree"], pairs=50, seed=1))
    >>> figure.get_suptitle()
    'er:30'
    """
    filled = ["delivered", "shortest_share", "state_bits", "state_bits_max"]
    rows = checked(
        table,
        "plot_comparison needs the table that compare returned",
        names=["scheme"],
        numbers=[
            *filled, "delivered_stretch", "mean_stretch_se", "max_stretch", "ratio", "unbeaten",
            "load_max", "load_root", "shortest_load_max", *PERCENTILES,
        ],
        optional=["zero_distance_share"],
        filled=filled,
    )  # fmt: skip
    curves = [curve_of(row, table.attrs) for row in rows.itertuples()]
    rows = rows.assign(
        curve=pd.Series(curves, dtype=object),
        stretch=rows.delivered_stretch,
        title=rows.network.map(network_titles(rows.network)),
        name=pd.concat(told_apart(own) for _, own in rows.groupby("network")),
        remark=[f" (loses {percent(1 - share)})" if share < 1 else "" for share in rows.delivered],
    )
    rows = with_looks(with_bars(rows, "stretch", rows.mean_stretch_se))
    networks = [own for _, own in rows.groupby("network", sort=False)]
    if len(networks) > MOST_TIERS:
        return draw_overview(rows, [_STRETCH, _MEAN, _LARGEST, _LOAD], _about_overview(rows))
    remarks = list(_remarks(networks))
    if len(networks) > 1:
        panels = [panel for own in networks for panel in _against_state(own, own.title.iloc[0])]
        return draw_grid(panels, remarks, across=2)
    panels = [
        *_against_state(rows, ""),
        _Distribution(rows, _STRETCH),
        _Load(rows.assign(title=rows.name.map(scheme_label)), _LOAD),
    ]
    remarks += _about_details(rows)
    return draw_grid(panels, remarks, across=2, heading=rows.title.iloc[0])


def _is_far(rows: pd.DataFrame) -> pd.Series:
    return rows.stretch > _FAR_ABOVE * rows.stretch.dropna().median()


def _against_state(rows: pd.DataFrame, title: str) -> list[Panel]:
    # A row that was unbeaten in its own table may be beaten by one that was joined to it.
    rows = rows.assign(unbeaten=(rows.unbeaten == 1) & are_unbeaten(rows))[~_is_far(rows)]
    return [Points(rows, _MEAN, _STRETCH, title=title), _Ringed(rows, _LARGEST, _STRETCH)]


class _Ringed(Points):
    def draw(self, axes: Axes) -> None:
        super().draw(axes)
        best = self.rows[self.rows.unbeaten]
        axes.scatter(
            best.state_bits_max, best.stretch, s=100, facecolor="none", edgecolor="black",
            linewidth=0.7, label="unbeaten",
        )  # fmt: skip


class _Distribution(Panel):
    def draw(self, axes: Axes) -> None:
        for row in self.rows.itertuples():
            (stretch, share, is_whole), style = row.curve, row.look | {"linestyle": "--"}
            if is_whole:
                stretch = np.append(stretch, max(stretch[-1], _WIDEST_STRETCH))
                share = np.append(share, share[-1])
                style |= {"linestyle": "-", "drawstyle": "steps-post", "markevery": [0]}
            axes.plot(stretch, share, linewidth=1, ms=4.5, label=scheme_label(row.name), **style)
        axes.set(xlim=(0.94, _WIDEST_STRETCH), xlabel="stretch")
        axes.set(ylim=(-0.02, 1.03), ylabel="packets with at most that stretch")
        axes.xaxis.set_major_formatter(plain_ticks())
        axes.yaxis.set_major_formatter(percent_ticks())


class _Load(Rows):
    def draw_marks(self, axes: Axes, rows: pd.DataFrame) -> None:
        axes.hlines(rows.place, 0, rows.x, color=[look["color"] for look in rows.look])
        axes.plot(rows.load_root, rows.place + 0.35, "k^", markersize=2.5, label="root")
        super().draw_marks(axes, rows)


def _about_overview(rows: pd.DataFrame) -> Iterator[str]:
    yield "Further left is better; at a stretch of 1 every route is shortest."
    for name, own in rows[rows.delivered < 1].groupby("name", sort=False):
        lost = percent(1 - own.delivered.min())
        yield f"{scheme_label(name)} loses up to {lost}; its stretch is that of the rest."
    yield _ABOUT_LOAD


def _remarks(networks: list[pd.DataFrame]) -> Iterator[str]:
    yield "Stretch is route ÷ shortest path, and state is what a vertex stores; less is better."
    for rows in networks:
        where = f" for {rows.title.iloc[0]}" if len(networks) > 1 else ""
        if len(far := rows[_is_far(rows)]):
            listed = (f"{scheme_label(row.name)} {row.stretch:,.0f}" for row in far.itertuples())
            yield f"Mean stretch above the scale{where}: {', '.join(listed)}."
        for row in rows[rows.stretch.isna()].itertuples():
            yield f"Not shown{where}: {scheme_label(row.name)}{row.remark}."
        yield about_curves(rows.name)
        if (rows.delivered < 1).any():
            yield "Stretch is that of the packets that were delivered."
        if rows.mean_stretch_se.notna().any():
            yield "Bars: ± one standard error."
    yield (
        "Ringed: unbeaten, as no other scheme does as well in both largest state and total route "
        "length, and better in one."
    )


def _about_details(rows: pd.DataFrame) -> Iterator[str]:
    yield "Each distribution starts with the mark that its scheme has under load."
    if not all(curve.is_whole for curve in rows.curve):
        yield (
            "Dashed lines only join that share, the 50th, 90th and 99th percentiles and the "
            "maximum, as the table came without their whole distribution."
        )
    yield _ABOUT_LOAD
    yield "Arrowheads: the root's."
