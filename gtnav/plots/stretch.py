"""Stretch against distance."""

import math
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from gtnav.base.errors import InputError
from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Lines, Measure, with_bars
from gtnav.plots.scales import for_range, for_stretch
from gtnav.plots.style import percent, scheme_label, with_looks
from gtnav.plots.tables import checked

_MOST_POINTS, _BINS = 100, 25
_NEEDS = "plot_stretch needs a table from packets"
_STRETCH = Measure("stretch", "mean stretch", for_stretch)


def plot_stretch(packets: pd.DataFrame) -> Figure:
    """Draw each scheme's mean stretch against the distance between source and target.

    Parameters
    ----------
    packets : pandas.DataFrame
        From `packets`, best with ``by_distance=True``. It may have been filtered, concatenated,
        or read back from CSV.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each network.

    Examples
    --------
    >>> import gtnav
    >>> sent = gtnav.packets("hk:200", "asd,tree", pairs=100, by_distance=True, seed=1)
    >>> plot_stretch(sent).axes[0].get_xlabel()
    'distance, hops'
    """
    rows = checked(
        packets,
        _NEEDS,
        names=["scheme"],
        numbers=["hops"],
        optional=["length", "demand", "repeat"],
        filled=["distance"],
    ).fillna({"demand": 1, "repeat": 0})
    rows = rows[(rows.distance > 0) & (rows.demand > 0)]
    if rows.hops.isna().all():
        raise InputError(f"{_NEEDS}, but in this one none arrived over a distance above 0")
    networks = dict(list(rows.groupby("network_title", sort=False)))
    curves = [_curves(own).assign(network=name) for name, own in networks.items()]
    points = with_looks(pd.concat(curves))
    panels = []
    for name, own in points.groupby("network", sort=False):
        unit = "by length" if networks[name].length.notna().any() else "hops"
        distance = Measure("distance", f"distance, {unit}", for_range)
        # Stretch is on one scale, but each network has distances of its own.
        scaled_to = points.assign(distance=points.distance.where(points.network == name))
        panels.append(Lines(own, distance, _STRETCH, title=name, scaled_to=scaled_to))
    return draw_grid(panels, _remarks(rows), across=math.ceil(math.sqrt(len(panels))), key=points)


def _curves(packets: pd.DataFrame) -> pd.DataFrame:
    """A point for each scheme and distance; of many distances, for each of some equal ranges."""
    is_binned = packets.distance.nunique() > _MOST_POINTS
    place = pd.cut(packets.distance, _BINS, labels=False) if is_binned else packets.distance
    sums = packets.assign(
        place=place,
        distance=packets.demand * packets.distance,
        stretch=packets.demand * packets.length.fillna(packets.hops) / packets.distance,
    )[packets.hops.notna()]
    keys, columns = ["scheme", "place"], ["demand", "distance", "stretch"]
    repeats = sums.groupby([*keys, "repeat"], sort=False)[columns].sum()
    totals = repeats.groupby(keys, sort=False).sum()
    points = totals[["distance", "stretch"]].div(totals.demand, axis=0)
    error = (repeats.stretch / repeats.demand).groupby(keys).sem()
    return with_bars(points, "stretch", error).reset_index(names=["name", "place"])


def _remarks(packets: pd.DataFrame) -> Iterator[str]:
    if packets.repeat.nunique() > 1:
        yield "Bars are one standard error over repeats."
    for scheme, own in packets.groupby("scheme", sort=False):
        if own.hops.isna().any():
            share = percent(own.demand[own.hops.notna()].sum() / own.demand.sum())
            yield f"{scheme_label(str(scheme))}: only the {share} that arrived."
