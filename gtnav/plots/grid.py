"""The one layout of the figures: panels in tiers, a key at the right, a caption below."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gtnav.plots.families import row_label
from gtnav.plots.labelling import place_names
from gtnav.plots.panels import Measure, Panel, Rows
from gtnav.plots.style import add_caption, house_style, new_figure

MOST_TIERS = 4  # With more networks or failures than this, each is one row of an overview.
# In inches. The panels of a tier share a width at which their text can be read on a page.
_TIER_WIDTH, _LEAST_PANEL_WIDTH = 7.6, 2.6
_LETTER_WIDTH, _KEY_LINE_HEIGHT = 0.062, 0.17


def draw_grid(
    panels: Sequence[Panel],
    remarks: Iterable[str],
    *,
    across: int,
    key: pd.DataFrame | None = None,
    heading: str = "",
) -> Figure:
    """Fill tiers of `across` panels. `key` has the `name` and `look` of what the key lists."""
    tiers = [panels[first : first + across] for first in range(0, len(panels), across)]
    heights = [max(panel.height for panel in tier) for tier in tiers]
    looks = {} if key is None else dict(zip(map(row_label, key.name), key.look, strict=True))
    titles = [title for panel in panels if isinstance(panel, Rows) for title in panel.titles]
    margins = sum(_LETTER_WIDTH * max(map(len, texts)) + 0.4 for texts in (looks, titles) if texts)
    width = max(_TIER_WIDTH, across * _LEAST_PANEL_WIDTH) + margins
    with house_style():
        figure = new_figure(width, max(sum(heights), _KEY_LINE_HEIGHT * len(looks)) + 0.7)
        cells = _cells(figure, heights, across, is_aligned=not titles)
        for place, panel in enumerate(panels):
            axes = figure.add_subplot(cells[place])
            axes.spines[["top", "right"]].set_visible(False)
            panel.draw(axes)
            axes.set_title(panel.title, loc="left")
            if place % across and isinstance(panel, Rows) and isinstance(panels[place - 1], Rows):
                axes.tick_params(labelleft=False)
        if looks:
            marks = [Line2D([], [], markersize=4.5, linewidth=1, **look) for look in looks.values()]
            figure.legend(marks, looks, loc="outside right upper", fontsize=7.5, handlelength=2.6)
        if heading:
            figure.suptitle(heading, x=0.008, ha="left", fontsize=10, weight="bold")
        add_caption(figure, remarks)
        place_names(figure)
    return figure


def _cells(figure: Figure, heights: list[float], across: int, *, is_aligned: bool) -> list[Any]:
    """Aligned tiers all keep the room that the longest labels of any of them need."""
    grid: Any = figure.add_gridspec(
        len(heights), across if is_aligned else 1, height_ratios=heights
    )
    if is_aligned:
        return list(grid)
    return [cell for tier in grid for cell in tier.subgridspec(1, across)]


def draw_overview(
    rows: pd.DataFrame, measures: Iterable[Measure], remarks: Iterable[str], heading: str = ""
) -> Figure:
    """A row for each `title`, and a panel for each measure that has values."""
    panels = [Rows(rows, measure) for measure in measures if rows[measure.column].notna().any()]
    remarks = [*remarks, "Within a row, marks descend in the order of the key."]
    return draw_grid(panels, remarks, across=evenly(len(panels), 4), key=rows, heading=heading)


def evenly(panels: int, most: int) -> int:
    """How many go across, so that the last tier is as full as can be."""
    return math.ceil(panels / math.ceil(panels / most))
