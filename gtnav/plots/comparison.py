"""A comparison as a figure: stretch against state, the distribution of stretch, and load."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.experiments.comparison import are_unbeaten
from gtnav.plots.families import about_curves, about_losses
from gtnav.plots.grid import MOST_TIERS, draw_grid, draw_overview
from gtnav.plots.panels import Measure, Panel, Points, Rows, with_bars
from gtnav.plots.scales import for_shares, for_sizes, for_stretch
from gtnav.plots.style import percent, scheme_label, with_looks
from gtnav.plots.tables import checked, told_apart

_FAR_ABOVE = 10  # Times the median stretch. Such points would squeeze the rest into a corner.
_STRETCH = Measure("stretch", "mean stretch", for_stretch)
_MEAN = Measure("state_bits", "mean state, bits", for_sizes)
_LARGEST = Measure("state_bits_max", "largest state, bits", for_sizes)
_TAIL = Measure("stretch_p90", "stretch of single packets", for_stretch, "max_stretch")
_LOAD = Measure("load_max", "load of the busiest vertex", for_shares, "shortest_load_max")
_ABOUT_STRETCH = "Stretch is route ÷ shortest path, and state what a vertex stores; less is better."
_ABOUT_TAIL = (
    "Single packets: a line runs from the median to the 99th percentile, with a mark at the 90th "
    "and a tick at the worst."
)
_ABOUT_LOAD = "Load is the share of all packets relayed. Ticks: the most on shortest paths."


def plot_comparison(table: pd.DataFrame) -> Figure:
    """Draw a comparison: stretch against state, the distribution of stretch, and load.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare`. It may be filtered, concatenated or read back from CSV.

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
    rows = checked(
        table,
        "plot_comparison needs the table that compare returned",
        names=["scheme"],
        filled=["delivered", "state_bits", "state_bits_max"],
        numbers=[
            "delivered_stretch", "mean_stretch_se", "ratio", "unbeaten", "max_stretch",
            "stretch_p50", "stretch_p90", "stretch_p99", "load_max", "load_root", _LOAD.reference,
        ],
    )  # fmt: skip
    rows = rows.assign(
        stretch_p90_low=rows.stretch_p50,
        stretch_p90_high=rows.stretch_p99,
        stretch=rows.delivered_stretch,
        title=rows.network_title,
        name=told_apart(rows, within=["network"]),
        remark=[f" (loses {percent(1 - share)})" if share < 1 else "" for share in rows.delivered],
    )
    rows = with_looks(with_bars(rows, "stretch", rows.mean_stretch_se))
    networks = [own for _, own in rows.groupby("network", sort=False)]
    if len(networks) > MOST_TIERS:
        remarks = [_ABOUT_STRETCH, *about_losses(rows, "delivered"), _ABOUT_LOAD]
        return draw_overview(rows, [_STRETCH, _MEAN, _LARGEST, _LOAD], remarks)
    remarks = [_ABOUT_STRETCH, *_remarks(networks)]
    if len(networks) > 1:
        panels = [panel for own in networks for panel in _against_state(own, own.title.iloc[0])]
        return draw_grid(panels, remarks, across=2)
    by_scheme = rows.assign(title=rows.name.map(scheme_label))
    panels = [*_against_state(rows, ""), Rows(by_scheme, _TAIL), _Load(by_scheme, _LOAD)]
    remarks += [_ABOUT_TAIL, _ABOUT_LOAD, "Arrowheads: the root's."]
    return draw_grid(panels, remarks, across=2, heading=rows.title.iloc[0])


def _is_far(rows: pd.DataFrame) -> pd.Series:
    return rows.stretch > _FAR_ABOVE * rows.stretch.dropna().median()


def _against_state(rows: pd.DataFrame, title: str) -> list[Panel]:
    # A row that was unbeaten in its own table may be beaten by one that was joined to it.
    rows = rows.assign(unbeaten=(rows.unbeaten == 1) & are_unbeaten(rows))[~_is_far(rows)]
    return [
        Points(rows, _MEAN, _STRETCH, title=title),
        Points(rows, _LARGEST, _STRETCH, "unbeaten"),
    ]


class _Load(Rows):
    def draw_marks(self, axes: Axes, rows: pd.DataFrame) -> None:
        axes.hlines(rows.place, 0, rows.x, color=[look["color"] for look in rows.look])
        axes.plot(rows.load_root, rows.place + 0.35, "k^", markersize=2.5, label="root")
        super().draw_marks(axes, rows)


def _remarks(networks: list[pd.DataFrame]) -> Iterator[str]:
    for rows in networks:
        where = f" for {rows.title.iloc[0]}" if len(networks) > 1 else ""
        if len(far := rows[_is_far(rows)]):
            listed = (f"{scheme_label(row.name)} {row.stretch:,.0f}" for row in far.itertuples())
            yield f"Mean stretch above the scale{where}: {', '.join(listed)}."
        for row in rows[rows.stretch.isna()].itertuples():
            yield f"Not shown{where}: {scheme_label(row.name)}{row.remark}."
        yield about_curves(rows.name)
        if (rows.delivered < 1).any():
            yield "Mean stretch leaves out lost packets, and a percentile among them is not drawn."
        if rows.mean_stretch_se.notna().any():
            yield "Bars: ± one standard error."
    yield (
        "Ringed: unbeaten, as no other scheme does as well in both largest state and total route "
        "length, and better in one."
    )
