"""The candidates of a choice, and the budget that they must fit."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.plots.families import row_label, row_names
from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Measure, Points, join_values
from gtnav.plots.scales import scale_for_bits, scale_for_delivery, scale_for_stretch
from gtnav.plots.style import GREY, family_of, with_looks
from gtnav.plots.tables import checked

_MOST_JOINED = 100  # Among more candidates, lines would hide the marks.
_NEEDS = {"state": "state of a vertex", "header": "header of a packet"}


def plot_choice(table: pd.DataFrame) -> Figure:
    """Draw the candidates of a choice against their largest state and header, with the budget.

    Parameters
    ----------
    table : pandas.DataFrame
        From `choose`. It may be filtered or read back from CSV; the budget is in its ``attrs``.

    Returns
    -------
    matplotlib.figure.Figure
        Route length against state and against header; after a failure, also delivery.

    Examples
    --------
    >>> import gtnav
    >>> len(plot_choice(gtnav.choose("er:30", max_state=60, schemes="tree,ranges", seed=1)).axes)
    2
    """
    needs = [f"{need}_bits_max" for need in _NEEDS]
    rows = checked(
        table,
        "plot_choice needs the table that choose returned",
        names=["scheme", "lookup"],
        numbers=["fits", "ratio", *needs],
        optional=["delivered", "sent_share"],
        filled=["fits", *needs],
    )
    rows["index_name"] = row_names(rows.scheme, rows.lookup)
    rows = with_looks(rows.assign(name=rows.scheme.map(family_of)))
    is_by_name = table.attrs.get("by_name")
    route = "first packet's route ÷ distance" if is_by_name else "route ÷ distance"
    heights = [Measure("ratio", route, scale_for_stretch)]
    if rows.delivered.notna().any():
        label = f"{'first packets ' if is_by_name else ''}delivered, of the traffic sent"
        heights.insert(0, Measure("delivered", label, scale_for_delivery))
    panels = []
    for height, (need, words) in product(heights, _NEEDS.items()):
        budget = table.attrs.get(f"max_{need}")
        scale = partial(_scale_with_budget, budget=budget)
        bits = Measure(f"{need}_bits_max", f"largest {words}, bits", scale)
        title = f"budget: {budget:,} bits" if budget else ""
        panels.append(_Candidates(rows, bits, height, title=title))
    chosen = rows.index_name[rows.fits == 1]
    heading = f"Ringed: {row_label(chosen.iloc[0])}" if len(chosen) else "Nothing fits"
    remarks = [
        "A mark is one index. Filled ones fit; hollow ones need too much state or header.",
        "Shaded: beyond the budget.",
        _what_failed(table, rows.sent_share.dropna()),
        "A line joins the values of one option." if len(rows) <= _MOST_JOINED else "",
        "" if np.isfinite(rows.ratio).all() else "Those that lose packets have no ratio.",
    ]
    return draw_grid(panels, remarks, across=2, key=rows, heading=heading)


def _what_failed(table: pd.DataFrame, sent: pd.Series) -> str:
    if not len(sent) or "kind" not in table:
        return ""
    shares = " to ".join(dict.fromkeys(f"{each:.1%}" for each in (sent.min(), sent.max())))
    return (
        f"Delivery is under each one's worst failure ({', '.join(table.kind.dropna().unique())}), "
        f"after which {shares} of the traffic is sent."
    )


class _Candidates(Points):
    """They are too many to name, so a mark shows just the family."""

    def draw(self, axes: Axes) -> None:
        points = self.rows.assign(x=self.rows[self.x.column], y=self.rows[self.y.column])
        if is_few := len(points) <= _MOST_JOINED:
            join_values(axes, points, "index_name", alpha=0.5)
        for (family, fits), own in points.groupby(["name", "fits"]):
            style = own.look.iloc[0] | {"fillstyle": "full" if fits else "none", "zorder": 2 + fits}
            style |= {"linestyle": "none", "markersize": 5 if is_few else 3.5}
            axes.plot(own.x, own.y, label=family if fits else f"{family}, over", **style)
        best = points[points.fits == 1][:1]
        axes.scatter(
            best.x, best.y, s=150, facecolor="none", edgecolor="black", zorder=4, label="choice"
        )
        self.fit(axes, x=self.x, y=self.y)


def _scale_with_budget(axes: Axes, which: str, bits: Any, budget: int | None) -> str:
    remark = scale_for_bits(axes, which, [*bits, budget] if budget else bits)
    if budget:
        axes.axvspan(budget, axes.get_xlim()[1], color="0.94", linewidth=0, zorder=0)
        axes.axvline(budget, color=GREY, linestyle="--", linewidth=1, label="budget")
    return remark
