from itertools import pairwise

import numpy as np
import pytest
from matplotlib.colors import same_color

import gtnav
from gtnav.plots.style import RED
from gtnav.schemes import SCHEMES
from tests.plots.reading import caption, marks, misprints, names

RING = [(vertex, (vertex + 1) % 8) for vertex in range(8)]


def named_points(axes):
    return {text.get_text().split()[0]: list(text.xy) for text in axes.texts if text.get_text()}


def arrows(axes):
    """Those of the way, without the threads from names to their vertices."""
    return [patch for patch in axes.patches if same_color(patch.get_edgecolor(), RED)]


def marked(axes, label):
    return marks(axes, label).get_offsets().tolist()


@pytest.mark.parametrize("scheme", [*SCHEMES, "asd:bits=31", "cluster:bits=31"])
@pytest.mark.parametrize("fail", [None, "vertices:0.1"])
def test_the_ends_are_marked_and_named(scheme, fail):
    navigator = gtnav.index("disk:60", scheme, seed=1)
    route, figure = navigator.route(3, 50, fail=fail), navigator.plot(3, 50, fail=fail)
    axes, points = figure.axes[0], named_points(figure.axes[0])
    assert marked(axes, "source") == [points["3"]] and marked(axes, "target") == [points["50"]]
    assert f"{route.hops} hop" in axes.get_title("left")
    assert ("lost" in axes.get_title("left")) != route.delivered
    assert misprints(figure) == []


def test_a_lost_packet_shows_what_stopped_it():
    axes = gtnav.index(RING, "table").plot(7, 2, fail=[(0, 1), (5, 6)]).axes[0]
    points = named_points(axes)
    assert axes.get_title("left") == "table: lost after 1 hop, no way is left"
    assert marked(axes, "stopped here") == [points["0"]] and marked(axes, "target") == [points["2"]]
    (link,) = marks(axes, "dead link on the way").get_segments()
    halfway = np.mean([points["0"], points["2"]], axis=0).tolist()
    assert link[[0, -1]].tolist() == [points["0"], halfway]
    assert len(marks(axes, "other dead link").get_segments()) == 1


def test_a_dead_target_is_shown():
    axes = gtnav.index(RING, "tree", seed=1).plot(0, 2, fail=[2]).axes[0]
    assert marked(axes, "dead vertex") == marked(axes, "target")


def test_backtracking_numbers_the_visits():
    axes = gtnav.index(RING, "table").plot(7, 2, fail=[(0, 1)], backtrack="all").axes[0]
    assert axes.get_title("left") == "table: 7 hops, distance 5 after the damage"
    assert {"7\nhops 0, 2", "0\nhop 1", "2\nhop 7"} <= set(names(axes))
    assert len(arrows(axes)) == 7


def test_dead_links_that_are_left_out_are_counted():
    star = [(0, leaf) for leaf in range(1, 400)]
    figure = gtnav.index(star, "tree", seed=1).plot(1, 399, fail=star[200:])
    shown = len(marks(figure.axes[0], "dead link on the way").get_segments())
    assert f"Not shown: {199 - shown} more dead links" in caption(figure)


def test_lengths_are_in_the_title():
    axes = gtnav.index([(1, 2, 0.1), (2, 3, 0.2)], "tree", weight=3).plot(1, 3).axes[0]
    assert axes.get_title("left") == "tree: 2 hops, length 0.3, distance 0.3"


def test_greedy_is_drawn_on_its_positions():
    coords = {"a": (0, 0), "b": (3, 1), "c": (5, 4)}
    axes = gtnav.index(list(pairwise("abc")), "greedy", coords=coords).plot("a", "c").axes[0]
    assert named_points(axes) == {name: list(point) for name, point in coords.items()}


def test_a_torus_is_turned_to_keep_the_route_together():
    points = named_points(gtnav.index("lattice:100", "greedy", seed=1).plot(0, 9).axes[0])
    assert np.linalg.norm(np.subtract(points["0"], points["9"])) == pytest.approx(1)


def test_no_arrow_crosses_a_torus_that_the_route_goes_round():
    # Only one ring of the torus is left, with a gap between the two ends.
    navigator = gtnav.index("lattice:25", "greedy", seed=1)
    axes = navigator.plot(0, 1, fail=[(0, 1), *range(5, 25)], backtrack="all").axes[0]
    spans = [np.ptp(arrow.get_path().vertices[:3], axis=0).max() for arrow in arrows(axes)]
    assert len(spans) >= 4 and max(spans) <= 1


def test_long_names_on_one_level_do_not_overprint():
    addresses = [f"192.168.176.{number}" for number in range(100, 116)]
    rim = list(pairwise(addresses))
    navigator = gtnav.index(
        [*rim, *(("hub", a) for a in addresses)], "asd:bits=31:root=hub", seed=1
    )
    figure = navigator.plot(addresses[0], addresses[-1], fail=["hub"], backtrack="all")
    assert len(names(figure.axes[0])) == 16 and misprints(figure) == []


def test_a_packet_to_itself_is_drawn():
    axes = gtnav.index([(1, 2)], "asd", seed=1).plot(1, 1).axes[0]
    assert marked(axes, "source") == marked(axes, "target")


def test_trees_stand_in_the_order_of_the_route():
    navigator = gtnav.index(list(pairwise(range(12))), "landmark:count=12", seed=1)
    points = named_points(navigator.plot(11, 0).axes[0])
    assert sorted(points, key=points.get) == list(map(str, range(11, -1, -1)))
