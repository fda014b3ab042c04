"""A sweep's hops, ratio and bits, against the size and against each option that was varied."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Lines, Measure, with_bars
from gtnav.plots.scales import scale_for_amounts, scale_for_delivery, scale_for_stretch
from gtnav.plots.scaling import HOPS_LABEL, SIZE_LABEL, draw_floor
from gtnav.plots.style import literal, scheme_label, with_looks

_MEASURES = (
    Measure("mean_hops", HOPS_LABEL, scale_for_amounts),
    Measure("ratio", "hops over distance", scale_for_stretch),
    Measure("delivered", "packets delivered", scale_for_delivery),
    Measure("label_bits", "mean address, bits", scale_for_amounts),
    Measure("state_bits", "mean state, bits", scale_for_amounts),
)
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
    """With each one's row of panels (`title`, `part`) and the `name` of its curve there."""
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
    points = with_looks(points.assign(title=title + size, name=curve))
    for column in ("mean_hops", "ratio"):
        points = with_bars(points, column, points[f"{column}_se"])
    part = points.groupby("title").name.transform(lambda c: pd.factorize(c)[0] // _MOST_CURVES)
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

    def set_on(self, axes: Axes, *_: Any) -> None:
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


def _draw_page(tiers: list[pd.DataFrame], points: pd.DataFrame, against: Against) -> Figure:
    """The scales are those of all `points`, so that pages can be compared."""
    columns = points.dropna(axis="columns", how="all").columns
    if (points.delivered == 1).all():
        columns = columns.drop("delivered")
    measures = [measure for measure in _MEASURES if measure.column in columns]
    axis = _Axis(points[against.column], is_size=not against.owner)
    x = Measure("x", literal(against.option) or SIZE_LABEL, axis.set_on)
    panels = []
    for rows in tiers:
        placed = rows.assign(x=rows[against.column].map(axis.places).astype(float))
        for measure in measures:
            title = literal(rows.title.iloc[0], 70) if measure is measures[0] else ""
            panels.append(_Swept(placed, x, measure, title=title, scaled_to=points))
    return draw_grid(panels, _remarks(points), across=len(measures), key=pd.concat(tiers))


class _Swept(Lines):
    def draw(self, axes: Axes) -> None:
        super().draw(axes)
        ends = axes.get_xlim()
        # A scheme that has no such option is the same all along.
        for row in self.rows[self.rows.x.isna()].drop_duplicates("name").itertuples():
            level, colour = [getattr(row, self.y.column)] * 2, row.look["color"]
            axes.plot(ends, level, "--", label=scheme_label(row.name), linewidth=0.9, color=colour)
        if self.y.column == "mean_hops" and self.rows.name.equals(self.rows.scheme):
            distances = self.rows.groupby("x").mean_distance.first()
            if len(distances) < 2:  # One point would leave the band without width.
                distances = pd.Series(self.rows.mean_distance.iloc[0], index=ends)
            draw_floor(axes, distances)


def _remarks(points: pd.DataFrame) -> Iterator[str]:
    if points.name.equals(points.scheme) and points.mean_hops.notna().any():
        yield "Shaded: below the mean distance, which no scheme can reach."
    if (networks := points.networks.min()) > 1:
        yield f"Means over {networks:,} networks; bars on hops and ratios are one standard error."
    if (points.delivered < 1).any():
        yield "Where packets were lost, hops and ratio are infinite and have no point."
    if (least := points.kept_share.min()) < 1:
        kept = f"{int(100 * least)}% of the vertices or more on average"
        yield f"Largest components were measured, with {kept}."
    if "name_bits" in points:
        yield f"Each name or key is charged {points.name_bits.iloc[0]} bits."
