"""The paper's figure of mean hops against size, whose panel a sweep's figures share."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Lines, Measure, with_bars
from gtnav.plots.scales import for_amounts, for_sizes
from gtnav.plots.style import GREY, PALE, with_looks

_TITLES = {
    "er": "(a) Erdős–Rényi",
    "lattice": "(b) Square lattice",
    "ba": "(c) Barabási–Albert",
    "hk": "(d) Holme–Kim",
}
SIZE = Measure("n", "vertices, $n$", for_sizes)
HOPS = Measure("mean_hops", r"mean hops, $\bar\tau$", for_amounts)
ABOUT_FLOOR = "Shaded: below the mean distance, which no scheme can reach."


def draw_scaling(summary: pd.DataFrame) -> Figure:
    """A panel for each of the paper's models."""
    rows = with_bars(summary.assign(name=summary.scheme), "mean_hops", summary.mean_hops_se)
    rows, hops = with_looks(rows), HOPS._replace(scale=for_sizes)
    rows["look"] = [look | {"fillstyle": "none"} for look in rows.look]  # The searches overlap.
    panels = [
        AboveFloor(rows[rows.model == model], SIZE, hops, title=title, scaled_to=rows)
        for model, title in _TITLES.items()
    ]
    return draw_grid(panels, [ABOUT_FLOOR], across=2, key=rows)


class AboveFloor(Lines):
    """Mean hops, above the mean distance."""

    def draw(self, axes: Axes) -> None:
        super().draw(axes)
        distances = self.rows.groupby(self.x.column).mean_distance.first()
        if len(distances) < 2:  # One point would leave the band without width.
            distances = pd.Series(self.rows.mean_distance.iloc[0], index=axes.get_xlim())
        axes.fill_between(distances.index, 0.01, distances, color=PALE, linewidth=0)
        axes.plot(distances.index, distances, color=GREY, linewidth=0.7)
