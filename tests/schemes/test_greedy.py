"""Routing by the user's coordinates."""

import math
import platform
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import shortest_path

import gtnav
from tests.support import network_of, to_networkx


def on_the_globe(first, second):
    (north, east), (other_north, other_east) = np.radians([first, second])
    cosine = math.cos(north) * math.cos(other_north) * math.cos(east - other_east)
    return math.acos(min(1, math.sin(north) * math.sin(other_north) + cosine))


def in_the_disk(first, second):
    (r, angle), (s, other) = first, second
    return math.cosh(r) * math.cosh(s) - math.sinh(r) * math.sinh(s) * math.cos(angle - other)


SPACES = {
    "plane": (math.dist, (-5, -5), (5, 5)),
    "sphere": (on_the_globe, (-90, -180), (90, 180)),
    "hyperbolic": (in_the_disk, (0, 0), (8, 2 * math.pi)),
}


@pytest.mark.parametrize("space", SPACES)
def test_routes_and_figures_against_a_twin(space):
    distance, low, high = SPACES[space]
    graph = nx.connected_watts_strogatz_graph(25, 6, 0.4, seed=1)
    places = dict(enumerate(np.random.default_rng(1).uniform(low, high, (25, 2)).tolist()))
    nav, arrived, relayed = gtnav.index(graph, "greedy", space=space, coords=places), [], []
    for source, target in permutations(graph, 2):
        path = [source]
        while path[-1] != target:
            nearest = min(graph[path[-1]], key=lambda v: distance(places[v], places[target]))
            if nearest in path:
                break
            path.append(nearest)
        route = nav.route(source, target)
        assert (route.path, route.delivered) == (path, path[-1] == target)
        arrived.append(route.delivered)
        relayed += set(path) - {source, target}
    row = gtnav.compare(nav, pairs="all", repeats=1).iloc[0]
    assert 0 < row.delivered == np.mean(arrived) < 1 and row.ratio == np.inf
    assert row.load_max == np.bincount(relayed).max() / 600 and row.label_bits == 128
    assert gtnav.verify(nav).holds.all()
    assert gtnav.failures(nav, fail="links:0", backtrack="all").delivered[0] == 1


@pytest.mark.parametrize("model", ["lattice:100", "lattice:125:degree=6"])
def test_a_lattice_wraps_round(model, tmp_path):
    gtnav.index(model, "greedy").save(tmp_path / "net.gt")
    for source in (model, gtnav.generate(model), gtnav.load(model), tmp_path / "net.gt"):
        assert gtnav.compare(source, "greedy", pairs="all", repeats=1).ratio[0] == 1


def test_the_target_is_told_from_a_vertex_at_the_same_place():
    places = {"s": (0, 0), "twin": (1, 1), "t": (1, 1)}
    nav = gtnav.index([("s", "twin"), ("s", "t")], "greedy", coords=places)
    assert nav.route("s", "t").path == ["s", "t"]
    assert gtnav.compare(nav).label_bits[0] == 1 + 1 + 2


@pytest.mark.parametrize(
    ("space", "coords", "cause"),
    [
        ("plane", None, "needs positions"),
        ("plane", {"a": (0, 0)}, "2 vertices, such as 'b', have no coordinates"),
        ("sphere", {"a": (0, 0), "b": (120, 5), "c": (1, 1)}, "'b', has a latitude beyond"),
        ("hyperbolic", {"a": (0, 0), "b": (-1, 5), "c": (1, 1)}, "a radius outside"),
        ("hyperbolic", {"a": (0, 0), "b": (1, 270), "c": (1, 1)}, "in radians"),
        ("sphere", dict.fromkeys("abc", (1, 2, 3)), "two coordinates"),
    ],
)
def test_unusable_positions(space, coords, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index([("a", "b"), ("b", "c")], "greedy", space=space, coords=coords)


def hops_by_nearest(is_linked, apart):
    """[target, source], infinite if lost. Of equally near neighbours the first is taken."""
    size = len(apart)
    hops = np.zeros((size, size))
    for target in range(size):
        onward, here = np.where(is_linked, apart[target], np.inf).argmin(axis=1), np.arange(size)
        onward[target] = target
        for _ in range(50):
            hops[target] += here != target
            here = onward[here]
        hops[target, here != target] = np.inf
    return hops


@pytest.mark.parametrize("name", ["CElegans", "Macaque3", "Rat1"])
def test_published_maps_of_brains(networks, name):
    folder, spec = networks.parent / "maps", "greedy:space=hyperbolic"
    expected = pd.read_csv(folder / "EXPECTED.tsv", sep="\t", index_col="name").loc[name]
    graph = gtnav.load(folder / f"{name}.edge", coords=folder / f"{name}.coord")
    network = network_of(graph, 0)
    places, plain = network.raw.positions.tolist(), to_networkx(network)
    is_linked, distance = nx.to_numpy_array(plain) > 0, shortest_path(nx.to_numpy_array(plain))
    apart = np.array([[in_the_disk(one, other) for other in places] for one in places])
    has_double = np.array([places.count(place) > 1 for place in places])
    is_itself = np.eye(len(places), dtype=bool)

    def stretch(hops):
        counts = np.isfinite(hops) & ~is_itself
        return (hops[counts] / distance[counts]).mean()

    r, angle = np.transpose(places)
    across = 2 * np.outer(np.sinh(r), np.sinh(r)) * np.sin((angle[:, None] - angle) / 2) ** 2
    without_cancelling = 2 * np.sinh((r[:, None] - r) / 2) ** 2 + across
    hops = hops_by_nearest(is_linked, np.where(is_itself, -1, without_cancelling))
    found = gtnav.compare(graph, spec, pairs="all", repeats=1).iloc[0]
    assert found.delivered == pytest.approx(expected.delivered, abs=5e-5)
    assert found.delivered_stretch == pytest.approx(stretch(hops), abs=5e-5)
    assert -5e-5 < expected.delivered_stretch - found.delivered_stretch < 0.004
    # By the reference's formula, rounding decides whether a vertex at the target's very position
    # ties with the target, and so may come first. That accounts for the whole difference.
    rounded = hops_by_nearest(is_linked, np.where(is_itself, 1, np.maximum(apart, 1)))
    if platform.libc_ver()[0] == "glibc":
        mixed = np.where(has_double[:, None], rounded, hops)
        assert stretch(mixed) == pytest.approx(expected.delivered_stretch, abs=1e-4)
