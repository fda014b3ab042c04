"""Real networks beside their rewired copies."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.base.jit import Array
from gtnav.plots.grid import draw_grid, evenly
from gtnav.plots.panels import Measure, Rows
from gtnav.plots.scales import scale_for_stretch
from gtnav.plots.style import BLUE, ORANGE, literal, scheme_label
from gtnav.plots.tables import checked, network_titles, told_apart

_FEW = 12  # More panels are set five across.
_RATIO = Measure("ratio", "hops over distance", scale_for_stretch, reference="null_ratio")
_LOOKS: dict[str, dict[str, Any]] = {
    "real": {"color": BLUE, "marker": "o", "linestyle": "none"},
    "rewired": {"color": ORANGE, "marker": "s", "linestyle": "none"},
}


def plot_null(table: pd.DataFrame) -> Figure:
    """Draw each scheme's ratio on the real networks, beside that on their rewired copies.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare` with ``null=True``, for one network or many. It may have been filtered,
        concatenated, or read back from CSV.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each network; or for each scheme, if there are more networks than schemes.

    Examples
    --------
    >>> import gtnav
    >>> table = gtnav.compare("hk:200", "asd,tree", pairs=100, null=True, seed=1)
    >>> plot_null(table).axes[0].get_title("left")
    'hk:200'
    """
    rows = checked(
        table,
        "plot_null needs a table from compare with null=True",
        names=["scheme"],
        numbers=["ratio", "null_ratio"],
        optional=["ratio_se", "null_ratio_sd"],
    ).replace(np.inf, np.nan)
    rows["network"] = rows.network.map(network_titles(rows.network))
    names = pd.concat(told_apart(own) for _, own in rows.groupby("network"))
    rows["scheme"] = names.map(scheme_label)
    is_by_scheme = rows.network.nunique() > rows.scheme.nunique()
    panel, line = ("scheme", "network") if is_by_scheme else ("network", "scheme")
    rows = rows.assign(title=rows[line], name="")
    # The scale must hold both kinds of bar.
    highest = np.fmax(rows.ratio + rows.ratio_se, rows.null_ratio + rows.null_ratio_sd)
    scaled_to = rows.assign(ratio_high=highest)
    panels = [
        _Pairs(own, _RATIO, title=title, scaled_to=scaled_to)
        for title, own in rows.groupby(panel, sort=False)
    ]
    across = evenly(len(panels), 3 if len(panels) <= _FEW else 5)
    key = pd.DataFrame({"name": list(_LOOKS), "look": list(_LOOKS.values())})
    return draw_grid(panels, _remarks(rows), across=across, key=key)


class _Pairs(Rows):
    def draw_marks(self, axes: Axes, rows: pd.DataFrame) -> None:
        draw_pairs(axes, rows, rows.place)


def draw_pairs(axes: Axes, rows: pd.DataFrame, places: Array) -> None:
    """The two are set apart a little, so that neither hides the other."""
    for label, ratio, error, shift in (
        ("real", rows.ratio, rows.ratio_se, -0.12),
        ("rewired", rows.null_ratio, rows.null_ratio_sd, 0.12),
    ):
        axes.plot(ratio, places + shift, markersize=4, label=label, **_LOOKS[label])
        axes.hlines(places + shift, ratio - error, ratio + error, color=_LOOKS[label]["color"])


def _remarks(rows: pd.DataFrame) -> Iterator[str]:
    yield "Rewired copies keep every degree."
    if rows.null_ratio_sd.notna().any():
        yield "Bars: one standard error for the real network, one standard deviation over copies."
    if len(missing := rows.scheme[rows.ratio.isna() | rows.null_ratio.isna()].unique()):
        yield f"{literal(', '.join(missing), 90)}: no point where packets were lost or none sent."
