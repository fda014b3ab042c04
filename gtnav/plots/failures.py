"""Delivery and stretch on old labels, against damage."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from gtnav.base.report import count, failure_in_words
from gtnav.plots.grid import MOST_TIERS, draw_grid, draw_overview, evenly
from gtnav.plots.panels import Lines, Measure, Panel, Rows
from gtnav.plots.scales import for_delivery, for_shares, for_stretch
from gtnav.plots.style import in_grey, scheme_label, with_looks
from gtnav.plots.tables import checked, told_apart

_FAILING = {"links": "links fail", "vertices": "vertices fail", "hubs": "vertices fail, hubs first"}
_DELIVERED = Measure("delivered", "delivered, of the traffic sent", for_delivery)
_STRETCH = Measure("delivered_stretch", "mean stretch of those delivered", for_stretch)
SENT = Measure("sent_share", "traffic sent, of all", for_delivery)


def plot_failures(table: pd.DataFrame) -> Figure:
    """Draw delivery and stretch against damage.

    Several shares of one kind are drawn as lines, and a single damage as a row for each scheme.

    Parameters
    ----------
    table : pandas.DataFrame
        From `failures`. It may be filtered, concatenated or read back from CSV.

    Returns
    -------
    matplotlib.figure.Figure
        For each network and kind of damage: delivery, stretch, and the traffic that was sent.
        With more than four of these, they share an overview, with a row for each network.

    Examples
    --------
    >>> import gtnav
    >>> table = gtnav.failures("er:30", "tree", fail="links:0.1,0.2", pairs=25, seed=1)
    >>> len(plot_failures(table).axes)
    3
    """
    rows = checked(
        table,
        "plot_failures needs the table that failures returned",
        names=["scheme", "kind", "backtrack"],
        numbers=["delivered", *_DELIVERED.ends, "delivered_stretch", "sent_share"],
        filled=["share"],
    )
    hops = rows.backtrack.str.removesuffix(".0").replace("", "0")
    if hops.nunique() > 1:
        rows["scheme"] += (", backtrack " + hops).where(hops != "0", "")
    rows["damage"] = list(map(failure_in_words, rows.assign(failed_root=None).itertuples()))
    # Two lists of failures are not points of one curve.
    rows["listed"] = rows.share.mask(rows.kind.isin(_FAILING), 0)
    curves = ["network", "kind", "listed"]
    rows["name"] = told_apart(rows, "share", within=curves)
    rows, remarks = with_looks(rows), list(_remarks(rows, set(hops)))
    tiers = [own for _, own in rows.groupby(curves, sort=False)]
    if len(tiers) > MOST_TIERS:
        return _overview(rows, remarks)
    panels = [panel for own in tiers for panel in _tier(own)]
    has_lines = any(isinstance(panel, Lines) for panel in panels)
    return draw_grid(panels, remarks, across=3, key=rows if has_lines else None)


def _tier(rows: pd.DataFrame) -> list[Panel]:
    first = rows.iloc[0]
    if rows.share.nunique() == 1:
        rows = rows.assign(title=rows.name.map(scheme_label))
        title = f"{first.network_title}: {first.damage}"
        return [Rows(rows, _DELIVERED, title=title), Rows(rows, _STRETCH), Rows(rows, SENT)]
    failing = "links" if first.kind == "links" else "vertices"
    share = Measure("share", f"{failing} that fail", for_shares)
    return [
        Lines(rows, share, _DELIVERED, title=f"{first.network_title}: {_FAILING[first.kind]}"),
        Lines(rows, share, _STRETCH),
        Lines(in_grey(rows), share, SENT),
    ]


def _overview(rows: pd.DataFrame, remarks: list[str]) -> Figure:
    """With several networks and several damages, a panel shows the delivery under one damage."""
    for title, shared in (("network_title", "damage"), ("damage", "network_title")):
        if rows[shared].nunique() == 1:
            rows = rows.assign(title=rows[title])
            return draw_overview(rows, [_DELIVERED, _STRETCH, SENT], remarks, rows[shared].iloc[0])
    rows = rows.assign(title=rows.network_title)
    panels = [
        Rows(own, _DELIVERED._replace(reference="sent_share"), title=damage, scaled_to=rows)
        for damage, own in rows.groupby("damage", sort=False)
    ]
    remarks = [*remarks, "Ticks: the traffic sent, of all."]
    return draw_grid(panels, remarks, across=evenly(len(panels), 4), key=rows)


def _remarks(rows: pd.DataFrame, budgets: set[str]) -> Iterator[str]:
    yield "Packets are routed on the labels from before the damage."
    if len(budgets) == 1:
        (hops,) = budgets
        limit = f"for up to {count(int(hops), 'hop')} in all" if hops.isdecimal() else "freely"
        yield "They do not backtrack." if hops == "0" else f"Stuck ones backtrack {limit}."
    yield "Traffic is sent only within the largest surviving component, and the rest is lost too."
    if rows.delivered_low.notna().any():
        yield "Bars on delivery: a 95% interval for the long-run share."
    if rows.delivered_stretch.isna().any():
        yield "A point is missing where no pair is left, or no packet arrives."
