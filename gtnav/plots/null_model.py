"""Real networks beside their rewired copies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gtnav.plots.grid import draw_grid, evenly
from gtnav.plots.panels import Measure, Rows, with_bars
from gtnav.plots.scales import for_stretch
from gtnav.plots.style import BLUE, ORANGE, literal, scheme_label
from gtnav.plots.tables import checked, told_apart

_FEW = 12  # More panels are set five across.
RATIO = Measure("ratio", "hops over distance", for_stretch)
_LOOKS = {"real": {"color": BLUE, "marker": "o"}, "rewired": {"color": ORANGE, "marker": "s"}}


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
    rows["scheme"] = told_apart(rows, within=["network"]).map(scheme_label)
    is_by_scheme = rows.network.nunique() > rows.scheme.nunique()
    panel, line = ("scheme", "network_title") if is_by_scheme else ("network_title", "scheme")
    marks = real_and_rewired(rows.assign(title=rows[line]))
    panels = [
        Rows(own, RATIO, title=title, scaled_to=marks)
        for title, own in marks.groupby(panel, sort=False)
    ]
    across = evenly(len(panels), 3 if len(panels) <= _FEW else 5)
    return draw_grid(panels, _remarks(rows), across=across, key=marks)


def real_and_rewired(rows: pd.DataFrame) -> pd.DataFrame:
    """Two marks for each row."""
    real = rows.assign(name="real", error=rows.ratio_se)
    rewired = rows.assign(name="rewired", ratio=rows.null_ratio, error=rows.null_ratio_sd)
    marks = pd.concat([real, rewired], ignore_index=True)
    return with_bars(marks, "ratio", marks.error).assign(look=marks.name.map(_LOOKS))


def _remarks(rows: pd.DataFrame) -> Iterator[str]:
    yield "Rewired copies keep every degree."
    if rows.null_ratio_sd.notna().any():
        yield "Bars: one standard error for the real network, one standard deviation over copies."
    if len(missing := rows.scheme[rows.ratio.isna() | rows.null_ratio.isna()].unique()):
        yield f"{literal(', '.join(missing), 90)}: no point where packets were lost or none sent."
