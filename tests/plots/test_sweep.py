"""The sweep's figures show what its summary says, however little or much was swept."""

from itertools import pairwise

import numpy as np
import pytest

import gtnav
from gtnav.plots.sweep import draw_sweep
from gtnav.sweeps.results import summarise
from tests.plots.reading import caption, line, misprints

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
MEASURES = ["mean_hops", "ratio", "label_bits", "state_bits"]


@pytest.fixture
def swept(tmp_path, monkeypatch):
    """Gives the summary and the figures, which are not saved, as that is slow."""
    monkeypatch.setattr("gtnav.plots.style.save_both", lambda figure, stem: None)

    def run(models, sizes, schemes, networks=2):
        options = {"sizes": sizes, "schemes": schemes, "networks": networks, "pairs": 9, "jobs": 1}
        summary = summarise(gtnav.sweep(models, out=tmp_path, **options))
        return summary, dict(draw_sweep(summary))

    return run


@pytest.mark.parametrize(
    ("models", "sizes", "schemes", "networks"),
    [
        ("er", [100], "asd", 1),
        ("er,ba", [100], "asd,rnd", 2),
        ("lattice,er", [16, 17], "asd", 1),  # The lattice has one size for both.
        ("er", [60, 61, 64], "asd", 2),
    ],
)
def test_every_point_is_seen_on_labelled_axes(models, sizes, schemes, networks, swept):
    summary, figures = swept(models, sizes, schemes, networks)
    (figure,) = figures.values()
    assert misprints(figure) == []
    grid = np.reshape(figure.axes, (-1, len(MEASURES)))
    for panels, (_, rows) in zip(grid, summary.groupby("model", sort=False), strict=True):
        for axes, measure in zip(panels, MEASURES, strict=True):
            points = rows[["n", measure]].to_numpy()
            assert (line(axes, "ASD") == points[rows.scheme == "asd"]).all()
            frame = axes.get_window_extent().padded(-2)
            assert all(frame.contains(*point) for point in axes.transData.transform(points))
            low, high = axes.get_xlim()
            labels = [t for t in axes.get_xticklabels() if low <= t.get_position()[0] <= high]
            boxes = [label.get_window_extent() for label in labels]
            assert boxes
            assert not any(left.overlaps(right) for left, right in pairwise(boxes))
        unreachable = panels[0].collections[-1].get_paths()[0].get_extents()
        assert unreachable.width > 0 and unreachable.y1 == rows.mean_distance.max()


def test_each_varied_option_has_a_figure_at_the_largest_size(swept):
    summary, figures = swept("hk:triad=1/0", [20, 40], "asd,forest:trees=1,forest:trees=3")
    assert list(figures) == ["scaling", "scaling-triad", "scaling-trees"]
    largest = summary[summary.n == 40]
    by_triad = largest[largest.scheme == "asd"].sort_values("triad")[["triad", "ratio"]]
    assert line(figures["scaling-triad"].axes[1], "ASD").tolist() == by_triad.to_numpy().tolist()
    rows, state = largest[largest.triad == 1], figures["scaling-trees"].axes[3]
    assert line(state, "forest").tolist() == rows[["trees", "state_bits"]][1:].to_numpy().tolist()
    assert set(line(state, "ASD")[:, 1]) == {rows.state_bits.iloc[0]}
    assert figures["scaling-trees"].axes[0].get_title("left") == "hk:triad=1, n = 40"


def test_with_one_size_an_option_comes_first_and_may_be_words(swept):
    summary, figures = swept("er", [30], "asd:root=center,asd:root=random")
    ratios = figures.pop("scaling").axes[1]
    assert not figures and line(ratios, "ASD")[:, 1].tolist() == summary.ratio.tolist()
    assert [label.get_text() for label in ratios.get_xticklabels()] == ["center", "random"]


def test_losses_and_dropped_vertices_are_shown(swept):
    summary, figures = swept("hyperbolic:degree=3:beta=1.1/4", [200], "greedy")
    delivered = figures["scaling"].axes[0]  # Hops and ratio have no point at all.
    assert line(delivered, "hyperbolic:degree=3")[:, 1].tolist() == summary.delivered.tolist()
    assert f"with {int(100 * summary.kept_share.min())}% of" in caption(figures["scaling"])


def test_many_models_go_on_several_pages(swept):
    _, figures = swept("er,ba,hk,lattice,disk,smallworld", [25], "asd", 1)
    assert {stem: len(each.axes) for stem, each in figures.items()} == {
        "scaling": 20,
        "scaling-2": 4,
    }
