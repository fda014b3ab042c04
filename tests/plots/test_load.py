from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import gtnav
from gtnav.plots.layout import distance_layout
from gtnav.plots.style import percent
from tests.plots.reading import caption, marks, misprints, names, through_csv, titles

OPTIONS = {"pairs": 200, "repeats": 1, "seed": 1, "jobs": 1}
CHAIN = list(pairwise("abcde"))


def test_panels_share_a_layout_and_a_scale():
    loads = gtnav.loads("ba:60", "asd,tree", **OPTIONS)
    figure = gtnav.plot_load("ba:60", loads.sample(frac=1, random_state=1).sort_values("scheme"))
    assert titles(figure) == ["shortest paths", "ASD", "tree"]
    asd, tree = (loads[loads.scheme == name].set_index("vertex") for name in ("asd", "tree"))
    areas = []
    for axes, load in zip(figure.axes, (asd.shortest_load, asd.load, tree.load), strict=False):
        discs, points = marks(axes, "load"), axes.collections[1].get_offsets()
        np.testing.assert_array_equal(points, figure.axes[0].collections[1].get_offsets())
        busy = load.reset_index(drop=True).sort_values(kind="stable").loc[lambda load: load > 0]
        np.testing.assert_allclose(discs.get_array(), busy)
        np.testing.assert_array_equal(discs.get_offsets(), points[busy.index])
        assert discs.get_clim() == (0, loads[["load", "shortest_load"]].max(axis=None))
        assert names(axes) == [f"busiest: {load.idxmax()} ({percent(load.max())})"]
        areas += list(discs.get_sizes() / discs.get_array())
    np.testing.assert_allclose(areas, areas[0])
    assert misprints(figure) == []


@pytest.mark.parametrize("chain", ["1 02 007 4 5", "1 7 007 4 5", "1 2 NA 4 5", "1 2 1.10 4 5"])
def test_names_that_csv_changed_are_matched(chain):
    graph = list(pairwise(chain.split()))
    loads = through_csv(gtnav.loads(graph, "asd", pairs="all", seed=1))
    assert names(gtnav.plot_load(graph, loads).axes[1]) == [f"busiest: {chain.split()[2]} (40%)"]


def test_latitude_goes_upwards():
    coords = {name: (59.5 + place, 10.5) for place, name in enumerate("abcde")}
    figure = gtnav.plot_load(CHAIN, gtnav.loads(CHAIN, "asd", pairs="all"), coords=coords)
    assert marks(figure.axes[0], "busiest").get_offsets()[0, 1] == 61.5
    assert "latitude" in caption(figure)


def test_no_link_crosses_a_torus():
    figure = gtnav.plot_load("lattice:36", gtnav.loads("lattice:36", "asd", **OPTIONS))
    lengths = np.abs(np.diff(figure.axes[0].collections[0].get_segments(), axis=1)).sum(axis=2)
    assert lengths.max() == 1 and lengths.sum() == 72


def test_a_large_network_is_shown_in_part():
    figure = gtnav.plot_load("ba:3000", gtnav.loads("ba:3000", "asd", **OPTIONS))
    shown = len(figure.axes[0].collections[1].get_offsets())
    assert shown < 1000 and f"Only {shown} of 3,000 vertices" in caption(figure)


def test_the_layout_keeps_distances_and_parts_twins():
    chain = distance_layout(6, np.array(list(pairwise(range(6))))).points
    np.testing.assert_allclose(pdist(chain), pdist(np.arange(6)[:, None]), rtol=0.02)
    star = distance_layout(9, np.array([(0, leaf) for leaf in range(1, 9)])).points
    assert pdist(star).min() > 0.5
    assert pdist(distance_layout(2, np.array([(0, 1)])).points) == pytest.approx(1)


def test_joined_tables_keep_their_own_shortest_paths():
    first, second = (gtnav.loads(CHAIN, "asd", pairs=[pair]) for pair in (("a", "e"), ("a", "b")))
    figure = gtnav.plot_load(CHAIN, pd.concat([first, second, first.assign(network="other")]))
    assert titles(figure) == ["shortest paths", "shortest paths for ASD (2)", "ASD", "ASD (2)"]
    assert names(figure.axes[2]) == ["busiest: b and 2 more (100%)"]
    assert names(figure.axes[3]) == ["no vertex relays a packet"]


def test_loads_of_something_else_are_refused():
    loads = gtnav.loads(CHAIN, "asd", **OPTIONS)
    for graph, table, message in (
        (CHAIN[1:], loads, "has 5 vertices"),
        (list(pairwise("abcdz")), loads, "such as 'z'"),
        (CHAIN, gtnav.loads(CHAIN, "asd", links=True), "no column 'vertex'"),
        (CHAIN, pd.concat([loads.assign(network=n) for n in "xy"]), "several networks"),
        ("ba:30", through_csv(gtnav.loads("ba:30", "asd", **OPTIONS)), "give seed="),
    ):
        with pytest.raises(gtnav.InputError, match=message):
            gtnav.plot_load(graph, table)
