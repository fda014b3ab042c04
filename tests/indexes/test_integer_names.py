"""A plain integer is refused where it could be a name or a vertex number."""

import numpy as np
import pandas as pd
import pytest
from graph_tool import Graph, GraphView

import gtnav

NAMES = [3, 0, 4, 1, 2, 900]  # Along a ring, so the name 3 has the number 0.
RING = list(zip(map(str, NAMES), map(str, np.roll(NAMES, -1)), strict=True))
FEW = {"repeats": 1, "seed": 1}


def nav(graph):
    return gtnav.index(graph, "tree:root=900", seed=1)


def frame(a, b):
    return pd.DataFrame([[a, b, 1000]], columns=["here", "there", "packets"])


# Each is given the graph and two linked vertices, and returns what depends on which they are.
USES = {
    "route": lambda g, a, b: nav(g).route("900", a).path,
    "source": lambda g, a, b: nav(g).route(a, "900").hops,
    "by name": lambda g, a, b: nav(g).route("900", a, lookup="directory").path,
    "index_of": lambda g, a, b: nav(g).index_of(a),
    "plot": lambda g, a, b: nav(g).plot("900", a).axes[0].get_title("left"),
    "dead link": lambda g, a, b: nav(g).route("900", "4", fail=[(a, b)], backtrack="all").path,
    "root": lambda g, a, b: gtnav.index(g, root=a, seed=1).root_name,
    "kept root": lambda g, a, b: gtnav.index(g, root=a, seed=1).update(g).root_name,
    "fitting": lambda g, a, b: gtnav.index(g, "ranges", pairs=[(a, b)], seed=1).index_of("3"),
    "removal": lambda g, a, b: nav(g).update(remove_links=[(a, b)]).route("0", "4").path,
    "leaving": lambda g, a, b: nav(g).update(remove_vertices=[a]).route("3", "4").path,
    "joining": lambda g, a, b: nav(g).update(add_links=[(a, "new")]).route("new", "3").path,
    "compare": lambda g, a, b: gtnav.compare(g, "asd", root=a, **FEW).root.item(),
    "pairs": lambda g, a, b: gtnav.packets(g, "asd", pairs=[(a, b)], **FEW).source.item(),
    "frame": lambda g, a, b: gtnav.packets(g, "asd", pairs=frame(a, b), **FEW).source.item(),
    "failures": lambda g, a, b: gtnav.failures(g, "asd", fail=[a], **FEW).delivered.item(),
    "lost root": lambda g, a, b: gtnav.failures(
        g, "table", fail="root", root=a, **FEW
    ).failed_root.item(),
    "lookups": lambda g, a, b: gtnav.lookups(
        g, "tree", "directory", pairs=[(a, b)], **FEW
    ).first_ratio.item(),
    "choose": lambda g, a, b: gtnav.choose(g, schemes="asd", root=a, seed=1).ratio.tolist(),
    "verify": lambda g, a, b: gtnav.verify(g, "asd", root=a, seed=1).holds.all(),
    "churn": lambda g, a, b: gtnav.churn([g, g], "asd", root=a, seed=1).attrs["options"],
    "churn's pairs": lambda g, a, b: gtnav.churn(
        [g, g], "asd", pairs=[(a, b)], seed=1
    ).ratio.item(),
}


@pytest.fixture
def graph():
    graph = gtnav.load(RING)
    assert list(graph.vp.name) == list(map(str, NAMES))
    return graph


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_an_integer_is_refused_and_both_ways_out_work(graph, use):
    with pytest.raises(gtnav.InputError, match=r"as text, '1', or .*graph\.vertex\(1\)"):
        use(graph, 1, 2)
    assert use(graph, graph.vertex(1), graph.vertex(2)) == use(graph, "0", "4")


@pytest.mark.parametrize(
    "pairs",
    [
        np.array([[900, 3]]),
        np.array([[900, 3, 0.5]]),
        pd.DataFrame(1 - np.eye(4), index=[900, 3, 0, 4], columns=[900, 3, 0, 4]),
    ],
)
def test_so_are_those_in_arrays_and_matrices(graph, pairs):
    with pytest.raises(gtnav.InputError, match="900 could be a name or a vertex number"):
        gtnav.compare(graph, "asd", pairs=pairs)


def path_named(names, kind):
    graph = Graph(directed=False)
    graph.add_edge_list([(0, 1), (1, 2), (2, 3)])
    if names:
        graph.vp["name"] = graph.new_vertex_property(kind, vals=names)
    return graph


@pytest.mark.parametrize(
    ("names", "kind"), [([10, 11, 12, 13], "int"), ("1234", "string"), ("ab1d", "string")]
)
def test_names_that_could_be_taken_for_numbers(names, kind):
    with pytest.raises(gtnav.InputError, match="could be a name"):
        gtnav.index(path_named(list(names), kind)).route(1, 3)


@pytest.mark.parametrize("names", ["", "abcd", "0123", "a1cd", "a9cd"])
def test_elsewhere_an_integer_is_still_a_number(names):
    graph = path_named(list(names), "string")
    assert gtnav.index(graph).route(1, 3).path == [1, 2, 3]
    view = GraphView(graph, vfilt=np.arange(4) > 0)
    assert gtnav.index(view).route(1, 3).path == [1, 2, 3]


def test_in_a_file_an_integer_is_still_a_name(write):
    path = write("".join(f"{a} {b}\n" for a, b in RING))
    assert nav(path).route(900, 0).path == [900, 3, 0]
