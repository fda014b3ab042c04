"""A sweep's hops, ratio and bits, against the size and against each option that was varied."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from gtnav.plots.scales import plain_ticks, scale_for_delivery, scale_for_stretch
from gtnav.plots.scaling import HOPS_LABEL, SIZE_LABEL, draw_curve, draw_floor
from gtnav.plots.style import (
    add_caption,
    house_style,
    literal,
    new_figure,
    scheme_label,
    scheme_looks,
)

_MEASURES = {
    "mean_hops": HOPS_LABEL,
    "ratio": "hops over distance",
    "delivered": "packets delivered",
    "label_bits": "mean address, bits",
    "state_bits": "mean state, bits",
}
_MOST_CURVES, _MOST_ROWS = 10, 5  # In a row, and on a page.
_LABEL_GAP = 0.17  # Of an axis. Labels that are any nearer would overlap.


class Against(NamedTuple):
    """What is on the horizontal axis: the size, or an option of the schemes or of the models."""

    column: str = "n"
    owner: str = ""
    option: str = ""


def draw_sweep(summary: pd.DataFrame) -> Iterator[tuple[str, Figure]]:
    """Each figure with the stem of its file. `scaling` is against the first thing that varies."""
    varied = list(_varied_options(summary))
    if not varied or summary.groupby("model").n.nunique().max() > 1:
        varied.insert(0, Against())
    for place, against in enumerate(varied):
        stem = f"scaling-{against.column}" if place else "scaling"
        points = _points(summary, against)
        rows = [rows for _, rows in points.groupby(["title", "part"], sort=False)]
        for page, first in enumerate(range(0, len(rows), _MOST_ROWS), 1):
            figure = _draw_page(rows[first : first + _MOST_ROWS], points, against)
            yield f"{stem}-{page}" if page > 1 else stem, figure


def _without(spec: str, option: str) -> str:
    name, *parts = spec.split(":")
    return ":".join([name, *(part for part in parts if part.partition("=")[0].strip() != option)])


def _varied_options(summary: pd.DataFrame) -> Iterator[Against]:
    """Those in which two names differ that are otherwise the same."""
    for owner in ("model", "scheme"):
        parts = (part for spec in summary[owner].unique() for part in spec.split(":")[1:])
        for option in dict.fromkeys(part.partition("=")[0].strip() for part in parts):
            is_renamed = f"{option}_option" in summary and owner == "model"
            column = f"{option}_option" if is_renamed else option
            rest = [_without(spec, option) for spec in summary[owner]]
            if summary[column].groupby(np.array(rest)).nunique().max() > 1:
                yield Against(column, owner, option)


def _points(summary: pd.DataFrame, against: Against) -> pd.DataFrame:
    """With each one's row of panels (`title`, `part`) and its `curve` there."""
    points = summary.replace(np.inf, np.nan)  # The means, where a packet was lost.
    size = ""
    if against.owner:
        points = points[points.n == points.groupby("model").n.transform("max")]
        points = points.assign(
            **{against.owner: [_without(spec, against.option) for spec in points[against.owner]]}
        )
        size = points.n.map(", n = {:,}".format)
    if against.owner == "model":
        points = points[points[against.column].notna()]
    # With one scheme, the models of a family are what there is to compare.
    if points.scheme.nunique() == 1 and points.model.str.contains(":").any():
        title, curve = points.model.str.split(":").str[0] + " by " + points.scheme, points.model
    else:
        title, curve = points.model, points.scheme
    points = points.assign(title=title + size, curve=curve)
    part = points.groupby("title").curve.transform(lambda c: pd.factorize(c)[0] // _MOST_CURVES)
    return points.assign(part=part)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


class _Axis:
    """Where values go on the horizontal axis. If any is a word, all are evenly spaced."""

    def __init__(self, values: pd.Series, *, is_size: bool) -> None:
        distinct = values.dropna().unique().tolist()
        self.is_numeric = all(_is_number(v) and np.isfinite(v) for v in distinct)
        self.places: dict[Any, float] = {value: place for place, value in enumerate(distinct)}
        self.is_log = False
        if self.is_numeric:
            self.places = {value: value for value in sorted(distinct)}
            self.is_log = is_size or 0 < 8 * min(distinct) <= max(distinct)
        scaled = np.array(list(self.places.values()), float)
        self.scaled = np.log(scaled) if self.is_log else scaled
        margin = 0.06 * np.ptp(self.scaled) or 0.7
        ends = np.array([self.scaled[0] - margin, self.scaled[-1] + margin])
        self.limits = np.exp(ends) if self.is_log else ends

    def set_on(self, axes: Axes) -> None:
        """Ticks are at the values that were measured, as far as there is room."""
        texts = [f"{v:,.10g}" if _is_number(v) else literal(v, 12) for v in self.places]
        gap = np.ptp(self.scaled) * _LABEL_GAP * max(map(len, texts)) / 4 * self.is_numeric
        shown = [0]
        for place in range(1, len(texts)):
            if self.scaled[place] - self.scaled[shown[-1]] >= gap:
                shown.append(place)
        axes.set(xscale="log" if self.is_log else "linear", xlim=tuple(self.limits))
        axes.set_xticks(np.take(list(self.places.values()), shown), [texts[each] for each in shown])
        axes.set_xticks([], minor=True)
        if not self.is_numeric:
            axes.tick_params(axis="x", labelrotation=30)


def _draw_page(rows: list[pd.DataFrame], points: pd.DataFrame, against: Against) -> Figure:
    """The scales are those of all `points`, so that pages can be compared."""
    has_losses = (points.delivered < 1).any()
    measures = [key for key in _MEASURES if key in points and points[key].notna().any()]
    measures = [key for key in measures if has_losses or key != "delivered"]
    axis = _Axis(points[against.column], is_size=not against.owner)
    labels = [_label(row, curve) for row in rows for curve in row.curve.unique()]
    legend_width = 0.7 + 0.07 * max(18, *map(len, labels))
    with house_style():
        figure = new_figure(2.6 * len(measures) + legend_width, 2.3 * len(rows) + 0.4)
        grid = figure.subplots(len(rows), len(measures), squeeze=False)
        for row, panels in zip(rows, grid, strict=True):
            is_by_scheme = row.curve.equals(row.scheme)
            looks = scheme_looks(points.curve if is_by_scheme else row.curve)
            for axes, measure in zip(panels, measures, strict=True):
                axis.set_on(axes)
                axes.set_xlabel(literal(against.option) or SIZE_LABEL)
                axes.set_ylabel(_MEASURES[measure] + _set_scale(axes, measure, points))
                _draw_panel(axes, row, measure, against, axis, looks)
                if measure == "mean_hops" and is_by_scheme:
                    _draw_distances(axes, row, against, axis)
                sns.despine(ax=axes)
            panels[0].set_title(literal(row.title.iloc[0], 70), loc="left", weight="bold")
            legend = panels[0].get_legend_handles_labels()
            panels[-1].legend(*legend, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
        add_caption(figure, _remarks(points))
    return figure


def _label(row: pd.DataFrame, curve: str) -> str:
    """A model's family is in the title."""
    is_scheme = row.curve.equals(row.scheme)
    return scheme_label(curve) if is_scheme else literal(curve.partition(":")[2] or curve)


def _draw_panel(
    axes: Axes,
    row: pd.DataFrame,
    measure: str,
    against: Against,
    axis: _Axis,
    looks: dict[str, Any],
) -> None:
    for curve, own in row.groupby("curve", sort=False):
        x, label = own[against.column].map(axis.places).sort_values(), _label(row, curve)
        if x.notna().any():
            draw_curve(axes, x, own.loc[x.index], measure, label, looks[curve])
        else:  # A scheme that has no such option is the same all along.
            level = [own[measure].iloc[0]] * 2
            axes.plot(axis.limits, level, "--", label=label, lw=0.9, color=looks[curve]["color"])


def _draw_distances(axes: Axes, row: pd.DataFrame, against: Against, axis: _Axis) -> None:
    distances = row.mean_distance.groupby(row[against.column].map(axis.places)).first()
    if len(distances) < 2:  # One point would leave the band without width.
        distances = pd.Series(row.mean_distance.iloc[0], index=axis.limits)
    draw_floor(axes, distances)


def _set_scale(axes: Axes, measure: str, points: pd.DataFrame) -> str:
    """Returns what the label must add about it."""
    values = points[measure]
    if measure == "delivered":
        scale_for_delivery(axes, "y", values)
        return ""
    if f"{measure}_se" in points:
        values = values + points[f"{measure}_se"].fillna(0)
    if measure == "ratio":
        return scale_for_stretch(axes, "y", values)
    if measure == "mean_hops":
        values = pd.concat([values, points.mean_distance])
    low = values.min()
    if 0 < 10 * low < values.max():
        axes.set(yscale="log", ylim=(low / 1.3, values.max() * 1.3))
        steps = (1, 2, 5) if values.max() < 300 * low else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=steps))
        axes.minorticks_off()
    else:
        axes.set_ylim(0, 1.1 * values.max() or 1)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(plain_ticks())
    return ""


def _remarks(points: pd.DataFrame) -> Iterator[str]:
    if (networks := points.networks.min()) > 1:
        yield f"Means over {networks:,} networks; bars on hops and ratios are one standard error."
    if (points.delivered < 1).any():
        yield "Where packets were lost, hops and ratio are infinite and have no point."
    if (least := points.kept_share.min()) < 1:
        kept = f"{int(100 * least)}% of the vertices or more on average"
        yield f"Largest components were measured, with {kept}."
    if "name_bits" in points:
        yield f"Each name or key is charged {points.name_bits.iloc[0]} bits."
