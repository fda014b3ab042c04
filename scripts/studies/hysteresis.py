"""How far should routes follow link costs? Usage: hysteresis.py FIGURE K7_TRACE"""

import logging
import sys
from random import Random

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import gtnav
from gtnav.experiments.history.component import LargestComponent
from gtnav.experiments.history.steps import history_of
from gtnav.experiments.history.windows import Windowing
from gtnav.graphs.trees import Tree
from gtnav.indexes.maintenance import MaintainedIndex
from gtnav.io.readers.options import ReadOptions
from gtnav.plots.grid import draw_grid
from gtnav.plots.panels import Lines, Measure
from gtnav.plots.scales import for_amounts, for_shares, for_stretch
from gtnav.plots.style import save, with_looks
from gtnav.schemes import parse_scheme
from gtnav.schemes.indexing import Indexing

WINDOW, MARGINS = "3h", (0, 0.05, 0.1, 0.2, 0.5, 1)
SCHEMES = ("tree", "interval:bits=31", "cluster:bits=31", "ranges:bits=31", "rpl")


def measure(trace: str) -> pd.DataFrame:
    specs = [f"{scheme}:hysteresis={margin}" for scheme in SCHEMES for margin in MARGINS]
    table = gtnav.churn(trace, specs, window=WINDOW, quality="pdr", pairs="all", seed=0)
    return table.assign(changed_percent=100 * table.changed_share)


def stretch_to_root(trace: str, margin: float) -> float:
    """For `rpl`, the 95th percentile over vertices and steps, which is what RFC 6687 reports."""
    history = history_of(trace, None, 0, Windowing.of(WINDOW, None), 1, ReadOptions(quality="pdr"))
    current = LargestComponent(history.live_graph(), history.names)
    first = Indexing.make(current.network(), parse_scheme(f"rpl:hysteresis={margin}"), 0)
    index, stretches = MaintainedIndex(first, current, Random(0)), []
    for step in history.steps:
        current.take(step)
        index.follow(step)
        network, tree = current.network(), Tree.of(index.indexing().labels.parent)
        is_sender = tree.depth > 0
        stretches += list(
            tree.metrics(network)[is_sender] / network.metrics_from(tree.root)[is_sender]
        )
    return float(np.percentile(stretches, 95))


class Margins(Lines):
    """Lines in the order of the margins, with a ring at the one that the manual advises."""

    def draw(self, axes: Axes) -> None:
        x, y = self.x.column, self.y.column
        for name, own in self.rows.groupby("name", sort=False):
            if own[x].any():
                look, advised = own.look.iloc[0], own[own.hysteresis == 0.2]
                axes.plot(own[x], own[y], markersize=3.5, linewidth=1, label=name, **look)
                axes.plot(advised[x], advised[y], "o", ms=9, mfc="none", color=look["color"])
        self.x.fit(axes, "x", self.rows)
        self.y.fit(axes, "y", self.rows)


def draw(table: pd.DataFrame, path: str) -> None:
    rows = with_looks(table.assign(name=table.family))
    ratio = Measure("ratio", "route ÷ distance", for_stretch)
    changes = (
        Measure("changed_share", "addresses changed in a step", for_shares),
        Measure("told_per_step", "vertices told in a step", for_amounts),
    )
    margins = ", ".join(f"{margin:g}" for margin in MARGINS)
    remarks = [
        f"Hysteresis {margins}, from right to left; the ring marks 0.2.",
        f"Means over windows of {WINDOW}, all pairs. Addresses of ranges and rpl never change.",
    ]
    panels = [Margins(rows, change, ratio) for change in changes]
    save(draw_grid(panels, remarks, across=2, key=rows), path)


if __name__ == "__main__":
    logging.getLogger("gtnav").setLevel(logging.ERROR)
    results = measure(sys.argv[2])
    columns = ["scheme", "changed_percent", "told_per_step", "ratio", "fresh_ratio"]
    print(results[columns].to_string())
    for each in (0, 0.1, 0.2):
        stretch = stretch_to_root(sys.argv[2], each)
        print(f"rpl at {each}: 95% of the ways to the root have a stretch within {stretch:.3f}")
    draw(results, sys.argv[1])
