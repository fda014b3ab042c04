"""The candidates of a choice, and the budget that they must fit."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.plots.families import row_label, row_names
from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import MOST_JOINED, Measure, Points
from gtnav.plots.scales import for_delivery, for_sizes, for_stretch
from gtnav.plots.style import GREY, family_of, with_looks
from gtnav.plots.tables import checked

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
    rows = checked(
        table,
        "plot_choice needs the table that choose returned",
        names=["scheme", "lookup"],
        numbers=["ratio"],
        optional=["delivered", "sent_share"],
        filled=["fits", "state_bits_max", "header_bits_max"],
    )
    # The candidates are too many to name, so a mark shows just the family.
    families, fits = with_looks(rows.assign(name=rows.scheme.map(family_of))), rows.fits == 1
    hollow = [look | {"fillstyle": "none", "zorder": 1.9} for look in families.look]
    rows = rows.assign(
        name=row_names(rows.scheme, rows.lookup),
        look=families.look.where(fits, pd.Series(hollow)),
        kind_of_mark=families.name.where(fits, families.name + ", over"),
        choice=fits & (fits.cumsum() == 1),
    )
    is_by_name = table.attrs.get("by_name")
    route = "first packet's route ÷ distance" if is_by_name else "route ÷ distance"
    heights = [Measure("ratio", route, for_stretch)]
    if rows.delivered.notna().any():
        label = f"{'first packets ' if is_by_name else ''}delivered, of the traffic sent"
        heights.insert(0, Measure("delivered", label, for_delivery))
    panels = []
    for height, (need, words) in product(heights, _NEEDS.items()):
        budget = table.attrs.get(f"max_{need}")
        bits = Measure(f"{need}_bits_max", f"largest {words}, bits", for_sizes, "budget")
        title = f"budget: {budget:,} bits" if budget else ""
        own = rows.assign(budget=budget or np.nan)
        panels.append(_Budgeted(own, bits, height, "choice", title=title))
    chosen = rows.name[rows.choice]
    heading = f"Ringed: {row_label(chosen.iloc[0])}" if len(chosen) else "Nothing fits"
    remarks = [
        "A mark is one index. Filled ones fit; hollow ones need too much state or header.",
        "Shaded: beyond the budget.",
        _what_failed(table, rows.sent_share.dropna()),
        "A line joins the values of one option." if len(rows) <= MOST_JOINED else "",
        "" if np.isfinite(rows.ratio).all() else "Those that lose packets have no ratio.",
    ]
    return draw_grid(panels, remarks, across=2, key=families, heading=heading)


def _what_failed(table: pd.DataFrame, sent: pd.Series) -> str:
    if not len(sent) or "kind" not in table:
        return ""
    shares = " to ".join(dict.fromkeys(f"{each:.1%}" for each in (sent.min(), sent.max())))
    return (
        f"Delivery is under each one's worst failure ({', '.join(table.kind.dropna().unique())}), "
        f"after which {shares} of the traffic is sent."
    )


class _Budgeted(Points):
    def draw(self, axes: Axes) -> None:
        super().draw(axes)
        if np.isfinite(budget := self.rows.budget.iloc[0]):
            axes.axvspan(budget, axes.get_xlim()[1], color="0.94", linewidth=0, zorder=0)
            axes.axvline(budget, color=GREY, linestyle="--", linewidth=1, label="budget")
