"""The paper's figure of mean hops against size, with the floor that a sweep's figures share."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from gtnav.plots.style import GREY, PALE, house_style, new_figure, scheme_label, scheme_looks

_TITLES = {
    "er": "(a) Erdős–Rényi",
    "lattice": "(b) Square lattice",
    "ba": "(c) Barabási–Albert",
    "hk": "(d) Holme–Kim",
}
HOPS_LABEL, SIZE_LABEL = r"mean hops, $\bar\tau$", "vertices, $n$"


def draw_scaling(summary: pd.DataFrame) -> Figure:
    """A panel for each of the paper's models."""
    looks, most_hops = scheme_looks(summary.scheme), summary.mean_hops.max()
    margin = (summary.n.max() / summary.n.min()) ** 0.03
    with house_style():
        figure = new_figure(7, 6)
        panels = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
        for (model, title), axes in zip(_TITLES.items(), panels, strict=True):
            own = summary[summary.model == model]
            for scheme, rows in own.groupby("scheme", sort=False):
                _draw_curve(axes, rows, scheme_label(scheme), looks[scheme])
            draw_floor(axes, own.groupby("n").mean_distance.first())
            axes.set(xscale="log", yscale="log", xlabel=SIZE_LABEL, ylabel=HOPS_LABEL)
            axes.set_title(title, loc="left")
            axes.label_outer()
            sns.despine(ax=axes)
        first = panels[0]
        first.set(xlim=(summary.n.min() / margin, summary.n.max() * margin))
        first.set(ylim=(0.9, 1.6 * most_hops))
        if most_hops >= 100:
            first.minorticks_off()  # The decades suffice, and drawing the rest is slow.
        else:
            first.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            first.yaxis.set_major_formatter("{x:g}")
            first.yaxis.set_minor_formatter(NullFormatter())
        figure.legend(*first.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _draw_curve(axes: Axes, rows: pd.DataFrame, label: str, look: dict[str, Any]) -> None:
    axes.plot(
        rows.n, rows.mean_hops,
        label=label, markersize=5, linewidth=0.9, **look,
        markerfacecolor="none", markeredgecolor=look["color"], markeredgewidth=0.9,
    )  # fmt: skip
    errors = rows.mean_hops_se.fillna(0)
    axes.errorbar(rows.n, rows.mean_hops, errors, fmt="none", ecolor=look["color"])


def draw_floor(axes: Axes, distances: pd.Series) -> None:
    """No scheme gets below the mean distance."""
    label = r"unreachable, $\bar\tau < \bar d$"
    axes.fill_between(distances.index, 0.01, distances, color=PALE, linewidth=0, label=label)
    axes.plot(distances.index, distances, color=GREY, linewidth=0.7)
