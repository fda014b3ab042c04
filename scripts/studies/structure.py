"""Which structure makes a network navigable? Usage: structure.py FIGURE NETWORK..."""

import logging
import sys
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

import gtnav
from gtnav.plots.null_model import RATIO, real_and_rewired
from gtnav.plots.panels import Rows
from gtnav.plots.scales import percent_ticks, plain_ticks
from gtnav.plots.style import house_style, new_figure, save, scheme_label
from gtnav.plots.tables import network_titles
from gtnav.sweeps.results import summarise

HYPERBOLIC = "hyperbolic:exponent=2.1/2.5/3:beta=1.1/1.5/2/3/8"
SMALL_WORLD = "smallworld:alpha=0/0.5/1/1.25/1.5/1.75/2/2.25/2.5/3/3.5"
SCHEMES, PAIRS, COPIES = ["asd", "ranges"], 1000, 10


def swept(models: str, **options: Any) -> pd.DataFrame:
    with TemporaryDirectory() as folder:
        results = gtnav.sweep(models, pairs=PAIRS, out=folder, **options)
    errors = results.groupby(["model", "n", "scheme"], sort=False).delivered.sem()
    return summarise(results).assign(delivered_se=errors.to_numpy())


def draw_curves(axes: Axes, rows: pd.DataFrame, x: str, y: str, by: str, palette: str) -> None:
    colours = sns.color_palette(palette, rows[by].nunique())
    for (value, own), colour, marker in zip(rows.groupby(by), colours, "os^", strict=True):
        look = {"color": colour, "marker": marker, "markersize": 3.5, "label": f"{by} = {value:,}"}
        axes.errorbar(own[x], own[y], own[f"{y}_se"], **look)


def draw(models: pd.DataFrame, real: pd.DataFrame, lattices: pd.DataFrame, path: str) -> None:
    with house_style():
        figure = new_figure(10, 5.8)
        top, bottom = figure.subplots(2, 3)
        for axes, letter, scheme in zip(top, "abc", [*SCHEMES, "greedy"], strict=True):
            column = "delivered" if scheme == "greedy" else "ratio"
            rows = models[models.scheme == scheme]
            draw_curves(axes, rows, "clustering", column, "exponent", "flare")
            axes.set(xlabel="clustering", xlim=(0, None))
            axes.set_title(f"({letter}) {scheme_label(scheme)} on hyperbolic", loc="left")
        for axes in top[:2]:
            axes.set(ylabel="hops over distance", ylim=(1, None))
        top[1].legend()
        top[1].locator_params("y", nbins=5)
        top[2].set(ylabel="packets delivered", ylim=(0, 1))
        top[2].yaxis.set_major_formatter(percent_ticks())

        names = real.network.str.removeprefix("collection:")
        titles = network_titles(names)
        short = {name: title.split("-")[0].split(".")[0] for name, title in titles.items()}
        marks = real_and_rewired(real.assign(title=names.map(short)))
        for axes, letter, scheme in zip(bottom, "de", SCHEMES, strict=False):
            Rows(marks[marks.scheme == scheme], RATIO).draw(axes)
            axes.set_title(f"({letter}) {scheme_label(scheme)} on real networks", loc="left")
        bottom[1].legend(loc="upper right", frameon=True, framealpha=1)

        draw_curves(bottom[2], lattices, "alpha", "mean_hops", "n", "crest")
        bottom[2].set(xlabel="alpha", ylabel="mean hops", yscale="log")
        bottom[2].set_yticks([10, 20, 50, 100, 200])
        bottom[2].minorticks_off()
        bottom[2].yaxis.set_major_formatter(plain_ticks())
        bottom[2].set_title("(f) greedy on smallworld", loc="left")
        bottom[2].legend()
        sns.despine(figure)
        for axes in figure.axes:
            for line in axes.lines:
                line.set_clip_on(False)  # Some points lie on an axis.
    save(figure, path)


if __name__ == "__main__":
    logging.getLogger("gtnav").setLevel(logging.ERROR)
    path, *networks = sys.argv[1:]
    real = gtnav.compare(networks, SCHEMES, pairs=PAIRS, repeats=COPIES, null=True, seed=0)
    models = swept(HYPERBOLIC, sizes=[2048], schemes=[*SCHEMES, "greedy"], networks=16)
    lattices = swept(SMALL_WORLD, sizes=[50**2, 150**2, 500**2], schemes="greedy", networks=4)
    for table, columns in (
        (models, "^(exponent|beta|scheme|kept_share|clustering|ratio.*|delivered.*|state_bits)$"),
        (real, "^(network|scheme|(null_)?(clustering|ratio.*|state_bits))$"),
        (lattices, "^(n|alpha|mean_hops.*)$"),
    ):
        print(table.filter(regex=columns).round(3).to_string(index=False), end="\n\n")
    draw(models, real, lattices, path)
