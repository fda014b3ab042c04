"""A sweep's hops, ratio and bits, against the size and against each option that was varied."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FixedLocator

from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Lines, Measure, with_bars
from gtnav.plots.scales import Scale, for_amounts, for_delivery, for_range, for_sizes, for_stretch
from gtnav.plots.scaling import ABOUT_FLOOR, HOPS, SIZE, AboveFloor
from gtnav.plots.style import literal, with_looks

_MEASURES = (
    HOPS,
    Measure("ratio", "hops over distance", for_stretch),
    Measure("delivered", "packets delivered", for_delivery),
    Measure("label_bits", "mean address, bits", for_amounts),
    Measure("state_bits", "mean state, bits", for_amounts),
)
_MOST_CURVES, _MOST_ROWS = 10, 5  # In a row, and on a page.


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
        points, x = _placed(_points(summary, against), against)
        rows = [rows for _, rows in points.groupby(["title", "part"], sort=False)]
        for page, first in enumerate(range(0, len(rows), _MOST_ROWS), 1):
            figure = _draw_page(rows[first : first + _MOST_ROWS], points, x)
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


def _placed(points: pd.DataFrame, against: Against) -> tuple[pd.DataFrame, Measure]:
    """With each one's `x`. If any value is a word, all are evenly spaced."""
    values, label = points[against.column], literal(against.option) or SIZE.label
    distinct = values.dropna().unique().tolist()
    if all(type(value) in (int, float) and np.isfinite(value) for value in distinct):
        is_wide = 0 < 8 * min(distinct) <= max(distinct)
        x, scale = values, for_sizes if is_wide else for_range
    else:
        x, scale = values.map(distinct.index, na_action="ignore"), partial(_for_words, distinct)
    points = points.assign(x=x.astype(float))
    # A scheme that has no such option is the same all along.
    level = points[points.x.isna()]
    level = level.assign(look=[look | {"marker": "none"} for look in level.look])
    ends = [level.assign(x=end) for end in (points.x.min(), points.x.max())]
    return pd.concat([points.dropna(subset="x"), *ends]).sort_index(), Measure("x", label, scale)


def _for_words(words: list[Any], places: Any) -> Scale:
    """Of more than three, every second is a line lower, so that they do not collide."""
    is_lower = cycle([False, len(words) > 3])
    texts = ["\n" * next(is_lower) + literal(word, 12) for word in words]
    ticks = FixedLocator(range(len(words)))
    return for_range(places)._replace(ticks=ticks, numbers=FixedFormatter(texts))


def _draw_page(tiers: list[pd.DataFrame], points: pd.DataFrame, x: Measure) -> Figure:
    """The scales are those of all `points`, so that pages can be compared."""
    columns = points.dropna(axis="columns", how="all").columns
    if (points.delivered == 1).all():
        columns = columns.drop("delivered")
    measures = [measure for measure in _MEASURES if measure.column in columns]
    panels = []
    for rows, measure in product(tiers, measures):
        kind = AboveFloor if measure is HOPS and rows.name.equals(rows.scheme) else Lines
        title = literal(rows.title.iloc[0], 70) if measure is measures[0] else ""
        panels.append(kind(rows, x, measure, title=title, scaled_to=points))
    return draw_grid(panels, _remarks(points), across=len(measures), key=pd.concat(tiers))


def _remarks(points: pd.DataFrame) -> Iterator[str]:
    if points.name.equals(points.scheme) and points.mean_hops.notna().any():
        yield ABOUT_FLOOR
    if (networks := points.networks.min()) > 1:
        yield f"Means over {networks:,} networks; bars on hops and ratios are one standard error."
    if (points.delivered < 1).any():
        yield "Where packets were lost, hops and ratio are infinite and have no point."
    if (least := points.kept_share.min()) < 1:
        kept = f"{int(100 * least)}% of the vertices or more on average"
        yield f"Largest components were measured, with {kept}."
    if "name_bits" in points:
        yield f"Each name or key is charged {points.name_bits.iloc[0]} bits."
