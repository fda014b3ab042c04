"""The kinds of panel: lines along a measure, named points, and a row of marks for each title.

Each draws rows of a table that have a `name`, and the `look` that `style.with_looks` adds.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from gtnav.base.jit import Array
from gtnav.plots.families import joined, row_label
from gtnav.plots.labelling import name_point
from gtnav.plots.scales import Scale

_MOST_MARKED = 40  # Points of a line. More marks would hide it.
_LABEL_WIDTH = 32  # Characters that fit along an axis.
MOST_JOINED = 100  # Among more points, lines would hide the marks.
_SPREAD = 0.7  # Of a row's height, over which its marks are set apart.


class Measure(NamedTuple):
    """A column on an axis. Columns that add `_low` and `_high` to its name are drawn as bars."""

    column: str
    label: str
    scale: Callable[[Array], Scale]
    reference: str = ""  # A column to compare with, which is drawn dotted or as a tick.

    def fit(self, axes: Axes, which: str, rows: pd.DataFrame) -> None:
        drawn = rows.filter([self.column, *self.ends, self.reference]).to_numpy(float).ravel()
        scale = self.scale(drawn[np.isfinite(drawn)])
        scale.set_on(axes, which)
        gap = " " if len(self.label + scale.remark) <= _LABEL_WIDTH else "\n"
        axes.set(**{f"{which}label": f"{self.label}{gap}{scale.remark}".strip()})

    @property
    def ends(self) -> list[str]:
        return [f"{self.column}_low", f"{self.column}_high"]

    def draw_bars(self, draw: Callable[..., Any], places: Any, rows: pd.DataFrame) -> None:
        """`draw` is the axes' `vlines` or `hlines`."""
        if self.ends[0] in rows:
            colours = [look["color"] for look in rows.look]
            draw(places, *(rows[end] for end in self.ends), color=colours, linewidth=0.8)


def with_bars(rows: pd.DataFrame, column: str, error: pd.Series) -> pd.DataFrame:
    values = rows[column]
    return rows.assign(**{f"{column}_low": values - error, f"{column}_high": values + error})


class Panel(Protocol):
    """What the grid needs of one."""

    title: str

    @property
    def height(self) -> float:
        """In inches, with the labels."""

    def draw(self, axes: Axes) -> None: ...


@dataclass
class _OfRows:
    rows: pd.DataFrame
    x: Measure
    _: KW_ONLY
    title: str = ""
    scaled_to: pd.DataFrame | None = None  # More rows, if panels are to have the same scales.

    @property
    def all_rows(self) -> pd.DataFrame:
        return self.rows if self.scaled_to is None else self.scaled_to


@dataclass
class Lines(_OfRows):
    """A line for each name."""

    y: Measure
    height = 2.7

    def draw(self, axes: Axes) -> None:
        x, y, reference = self.x.column, self.y.column, self.y.reference
        for name, own in self.rows.dropna(subset=x).groupby("name", sort=False):
            own, look, label = own.sort_values(x), own.look.iloc[0], row_label(name)
            values = own[y].where(np.isfinite(own[y]))
            is_alone = values.shift(1).isna() & values.shift(-1).isna()
            marked = (is_alone | (len(own) <= _MOST_MARKED)).tolist()
            axes.plot(own[x], values, label=label, markevery=marked, ms=3.5, linewidth=1, **look)
            self.y.draw_bars(axes.vlines, own[x], own)
            if reference:
                dotted = {"color": look["color"], "linestyle": ":", "linewidth": 0.9}
                axes.plot(own[x], own[reference], label=f"{label}: {reference}", **dotted)
        self.x.fit(axes, "x", self.all_rows)
        self.y.fit(axes, "y", self.all_rows)


@dataclass
class Points(_OfRows):
    """A point for each row, with a line through the values of one option.

    Rows that have a `remark`, if only an empty one, are named beside their points. Those with the
    same `kind_of_mark`, if there is such a column, have one look.
    """

    y: Measure
    ringed: str = ""  # A column that says which points get a ring.
    height = 3.7

    def draw(self, axes: Axes) -> None:
        points = self.rows.assign(x=self.rows[self.x.column], y=self.rows[self.y.column])
        points = points[np.isfinite(points.y)]
        is_few = len(points) <= MOST_JOINED
        if is_few:
            _join_values(axes, points, "name")
        for label, own in points.groupby("kind_of_mark" if "kind_of_mark" in points else "name"):
            look = own.look.iloc[0] | {"linestyle": "none", "markersize": 5.5 if is_few else 3.5}
            axes.plot(own.x, own.y, label=row_label(label), **look)
        if "remark" in points:
            texts = {name: on.short_label(name) for on in joined(points.name) for name in on.names}
            for point in points.itertuples():
                text = texts[point.name] + point.remark
                darker = 0.7 * np.array(to_rgb(point.look["color"]))  # Pale text is hard to read.
                name_point(axes, point.x, point.y, text, color=darker)
        if self.ringed:
            best = points[points[self.ringed]]
            axes.scatter(best.x, best.y, s=110, c="none", ec="black", lw=0.8, label=self.ringed)
        self.y.draw_bars(axes.vlines, points.x, points)
        if self.y.reference:
            for level, own in points.groupby(self.y.reference):
                axes.axhline(level, color=own.look.iloc[0]["color"], linestyle=":", linewidth=1)
        self.x.fit(axes, "x", self.all_rows)
        self.y.fit(axes, "y", self.all_rows)


@dataclass
class Rows(_OfRows):
    """A row for each `title`, in which the marks descend in the order of the key."""

    @property
    def titles(self) -> list[str]:
        return list(self.all_rows.title.unique())

    @property
    def height(self) -> float:
        marks = self.rows.groupby("title").size().max()
        return 1 + len(self.titles) * min(0.15 + 0.015 * marks, 0.5)

    def draw(self, axes: Axes) -> None:
        rows = self.rows.reset_index(drop=True)
        turns = pd.Series(pd.factorize(rows.name)[0]).groupby(rows.title)
        offsets = (turns.rank(method="dense") - 0.5) / turns.transform("nunique") - 0.5
        rows["place"] = rows.title.map(self.titles.index) + _SPREAD * offsets
        self.draw_marks(axes, rows.assign(x=rows[self.x.column]))
        for place in range(0, len(self.titles), 2):
            axes.axhspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=0)
        axes.set_yticks(range(len(self.titles)), self.titles)
        axes.set(ylim=(len(self.titles) - 0.5, -0.5), axisbelow=True)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x", color="0.87")
        self.x.fit(axes, "x", self.all_rows)

    def draw_marks(self, axes: Axes, rows: pd.DataFrame) -> None:
        for name, own in rows.groupby("name", sort=False):
            look = own.look.iloc[0] | {"linestyle": "none", "markersize": 4.5}
            axes.plot(own.x, own.place, label=row_label(name), **look)
        self.x.draw_bars(axes.hlines, rows.place, rows)
        if reference := self.x.reference:
            axes.plot(rows[reference], rows.place, "k|", markersize=7, label=reference)
        # The values of a scheme's option lie within a row, and those of a model's across rows.
        for varied, same in (("name", "title"), ("title", "name")):
            for _, alike in rows.groupby(same):
                _join_values(axes, alike.assign(y=alike.place), varied)


def _join_values(axes: Axes, points: pd.DataFrame, column: str) -> None:
    """Draw a line through the points whose names in a column differ in one option's value."""
    for names, *_ in joined(points[column]):
        if len(names) > 1:
            own = pd.concat(points[points[column] == name] for name in names)
            colour = own.look.iloc[0]["color"]
            axes.plot(own.x, own.y, color=colour, linewidth=0.8, label="curve")
