"""What a first packet costs, against the state that it needs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gtnav.base.report import failure_in_words
from gtnav.plots.failures import SENT
from gtnav.plots.families import about_curves, about_losses, joined, row_names
from gtnav.plots.grid import MOST_TIERS, draw_grid, draw_overview
from gtnav.plots.panels import Measure, Points
from gtnav.plots.scales import for_delivery, for_sizes, for_stretch
from gtnav.plots.style import percent, with_looks
from gtnav.plots.tables import checked

_MOST_NAMED = 8  # With more curves than this in a panel, a key names them.
_MEAN = Measure("total_bits", "mean state, bits", for_sizes)
_LARGEST = Measure("total_bits_max", "largest state, bits", for_sizes)
_STRETCH = Measure(
    "first_delivered_stretch",
    "mean stretch of the first packet",
    for_stretch,
    reference="delivered_stretch",
)
_DELIVERED = Measure(
    "first_delivered", "first packets delivered, of those sent", for_delivery, "delivered"
)
_BY_ADDRESS = "the same scheme's packets when the sender has the address."


def plot_lookups(table: pd.DataFrame) -> Figure:
    """Draw the first packet's stretch against the state of scheme and lookup together.

    After a failure it draws the share of first packets that arrive instead.

    Parameters
    ----------
    table : pandas.DataFrame
        From `lookups`. It may have been filtered, concatenated, or read back from CSV.

    Returns
    -------
    matplotlib.figure.Figure
        A row of panels for each network and failure: the mean state, and the largest. With more
        than four of these, each is one row of an overview.

    Examples
    --------
    >>> import gtnav
    >>> table = gtnav.lookups("hk:50", "interval", pairs=50, repeats=1, seed=1)
    >>> len(plot_lookups(table).axes)
    2
    """
    by_address = ["delivered_stretch", "delivered"]
    rows = checked(
        table,
        "plot_lookups needs the table that lookups returned",
        names=["scheme", "lookup", "needs_lookup"],
        numbers=["first_delivered_stretch", "first_delivered", *by_address],
        optional=["share", "sent_share"],
        filled=["total_bits", "total_bits_max"],
    )
    is_baseline = rows.needs_lookup.str.lower() == "false"
    rows.loc[is_baseline, "lookup"] = ""
    rows.loc[is_baseline, by_address] = np.nan
    rows = rows.drop_duplicates()  # A baseline's rows are the same for every lookup.
    titles = zip(
        rows.network_title,
        map(failure_in_words, rows.assign(failed_root=None).itertuples()),
        strict=True,
    )
    rows["title"] = [": ".join(filter(None, parts)) for parts in titles]
    rows = with_looks(rows.assign(name=row_names(rows.scheme, rows.lookup)))
    tiers = [own for _, own in rows.groupby("title", sort=False)]
    remarks = ["State is that of the scheme and the lookup together."]
    if len(tiers) > MOST_TIERS:
        measures = [_STRETCH, SENT, _MEAN, _LARGEST]
        if (rows.first_delivered < 1).any():
            measures.insert(1, _DELIVERED)
            remarks.append("Stretch is that of the packets that were delivered.")
        return draw_overview(rows, measures, [*remarks, f"Ticks: {_BY_ADDRESS}"])
    is_named = len(joined(rows.name)) <= _MOST_NAMED
    panels = [panel for own in tiers for panel in _tier(own, is_named=is_named)]
    remarks += _remarks(rows, is_named=is_named)
    return draw_grid(panels, remarks, across=2, key=None if is_named else rows)


def _tier(rows: pd.DataFrame, *, is_named: bool) -> list[Points]:
    title, has_failed = rows.title.iloc[0], bool(rows.kind.iloc[0])
    remarks = [f" (loses {percent(1 - share)})" * (share < 1) for share in rows.first_delivered]
    if has_failed:
        sent = list(dict.fromkeys(map(percent, (rows.sent_share.min(), rows.sent_share.max()))))
        title += f"; {' to '.join(sent)} of the traffic is sent"
        remarks = [f" ({percent(share)} sent)" * (len(sent) > 1) for share in rows.sent_share]
    if is_named:
        rows = rows.assign(remark=remarks)
    height = _DELIVERED if has_failed else _STRETCH
    return [Points(rows, _MEAN, height, title=title), Points(rows, _LARGEST, height)]


def _remarks(rows: pd.DataFrame, *, is_named: bool) -> Iterator[str]:
    if curves := about_curves(rows.name):
        yield curves if is_named else "A line joins the values of one option."
    if not is_named:  # There are no names to say so.
        yield from about_losses(rows[rows.kind == ""], "first_delivered")
    if (rows.lookup != "").any():
        yield f"Dotted: {_BY_ADDRESS}"
    if (rows.lookup == "").any():
        yield "Where no lookup is named, a name is the address."
