"""The Python interface on graphs as users hold them."""

import gc

import graph_tool
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gtnav
from tests.support import edge_set, named_edges


def messy_graph():
    graph = graph_tool.Graph(directed=True)
    graph.add_edge_list([(0, 1), (2, 3), (3, 2), (3, 4), (4, 4), (5, 4), (5, 6)])
    graph.vp["name"] = graph.new_vertex_property("string", vals=list("abcdefg"))
    graph.ep["weight"] = graph.new_edge_property("double")
    return graph


def test_the_callers_graph_is_unchanged_and_one_note_says_what_was_dropped(caplog):
    graph = messy_graph()
    nav = gtnav.index(graph, seed=1)
    assert [record.message for record in caplog.records] == [
        "dropped the directions of 7 edges, weights or other edge data (--weight takes lengths), "
        "1 loop, 1 repeated edge, 1 smaller component (2 vertices, 1 edge)"
    ]
    assert graph.is_directed() and np.array_equal(graph.get_edges(), messy_graph().get_edges())
    assert list(graph.properties) == list(messy_graph().properties)
    assert nav.graph is graph and nav.root == graph.vertex(4)
    assert sorted(nav.index.a[2:]) == [1, 2, 3, 4, 5] and list(nav.index.a[:2]) == [0, 0]
    assert list(nav.parent) == [-1, -1, 3, 4, -1, 4, 5]


def test_a_path_comes_in_the_terms_that_were_used():
    nav = gtnav.index(graph := messy_graph())
    assert (
        nav.route(2, 5)
        == nav.route(graph.vertex(2), np.int64(5))
        == gtnav.Route([2, 3, 4, 5], 3, 3)
    )
    assert nav.route("c", "f").path == list("cdef")
    assert nav.route("c", "c") == gtnav.Route(["c"], 0, 0)
    assert gtnav.index([(10, 30), (30, 20)]).route(10, 20).path == [10, 30, 20]
    assert gtnav.index(nx.grid_2d_graph(1, 3)).route((0, 0), (0, 2)).path == [
        (0, 0),
        (0, 1),
        (0, 2),
    ]


@pytest.mark.parametrize(
    ("vertex", "cause"),
    [
        ("a", "outside the largest"),
        (0, "outside"),
        ("z", "unknown vertex 'z'"),
        (-1, "vertex number"),
        (2.0, "unknown"),
    ],
)
def test_unreachable_vertices(vertex, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index(messy_graph()).route("c", vertex)


@pytest.mark.parametrize("hidden", [0, 3, 7])
def test_a_view_hides_vertices(hidden):
    graph = gtnav.load(nx.cycle_graph(8))
    view = graph_tool.GraphView(graph, vfilt=np.arange(8) != hidden)
    nav = gtnav.index(view, "tree")
    ends = (hidden + 1) % 8, (hidden - 1) % 8
    assert nav.route(*ends).distance == 6 and hidden not in nav.route(*map(str, ends)).path
    assert nav.route(*map(str, ends)).path == list(map(str, nav.route(*ends).path))
    assert sorted(nav.index[v] for v in view.vertices()) == list(range(1, 8))
    assert int(nav.root) == (hidden + 4) % 8
    with pytest.raises(gtnav.InputError, match="unknown vertex"):
        nav.route(hidden, ends[0])


def test_a_view_hides_edges():
    graph = gtnav.load(nx.cycle_graph(8))
    view = graph_tool.GraphView(graph, efilt=lambda edge: {int(v) for v in edge} != {0, 7})
    assert gtnav.index(view, root=2).route(0, 7) == gtnav.Route(list(range(8)), 7, 7)


def test_an_undirected_view_of_a_directed_graph():
    graph = graph_tool.Graph(directed=True)
    graph.add_edge_list([(1, 0), (1, 2), (3, 2), (3, 4)])
    assert int(gtnav.index(graph_tool.GraphView(graph, directed=False)).root) == 2


@pytest.mark.parametrize(
    "source",
    [
        nx.MultiDiGraph([(0, 1), (1, 0), (1, 2)]),
        igraph.Graph([(0, 1), (1, 2)]),
        igraph.Graph([(2, 1), (1, 0)], vertex_attrs={"name": ["2", "1", "0"]}),
        sparse.coo_matrix(([1, 5, 0], ([0, 2, 0], [1, 1, 2])), (3, 3)),
        sparse.csr_array(np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])),
        np.array([[0, 1], [1, 2]], np.uint64),
        np.array([[0.0, 1.0], [1.0, 2.0]]),
        np.array([["0", "1"], ["1", "2"]]),
        pd.DataFrame({"weight": [7, 8], "Source": [0, 1], "Target": [1, 2]}),
        [(0, 1), (1, 2)],
    ],
    ids=lambda source: type(source).__name__,
)
def test_graphs_of_other_libraries(source):
    assert named_edges(gtnav.load(source)) == edge_set("01", "12")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (7, "from a int"),
        ([], "empty"),
        (graph_tool.Graph(), "empty"),
        (nx.empty_graph(3), "no edges"),
        ([(1, 1)], "no edges"),
        (np.ones((3, 3)), "pairs"),
        (["ab", "bc"], "pairs"),
        (np.array([[0.5, 1]]), "whole numbers"),
        (pd.DataFrame({"a": [1, None], "b": [2, 3]}), "missing value"),
        (sparse.eye(2, 3), "square"),
        (nx.Graph([(1, "1")]), "told apart"),
        ("collection:nothing", "unknown collection network"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_graphs(source, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index(source)


def test_a_loaded_file_is_indexed_as_the_file_is(write):
    path = write("x y\n" + "".join(f"v{u} v{v}\n" for u, v in nx.karate_club_graph().edges))
    routes = [gtnav.index(g, "asu", seed=2).route("v3", "v26") for g in (path, gtnav.load(path))]
    assert routes[0] == routes[1]


def test_maps_and_vertices_outlive_the_navigator():
    index, root = gtnav.index([(1, 2), (2, 3)]).index, gtnav.index([(1, 2), (2, 3)]).root
    gc.collect()
    assert sorted(index) == [1, 2, 3] and root.out_degree() == 2


def test_a_navigator_ignores_later_changes_to_the_graph():
    graph = gtnav.load(nx.path_graph("abcde"))
    graph.set_vertex_filter(graph.new_vertex_property("bool", vals=[0, 1, 1, 1, 1]))
    nav = gtnav.index(graph, "rnd")
    graph.clear_filters()
    graph.add_edge(1, 4)
    assert nav.route("b", "e") == gtnav.Route(list("bcde"), 3, 3) and nav.plot("b", "e").axes


def test_the_public_names_exist():
    assert all(hasattr(gtnav, name) for name in dir(gtnav)) and not hasattr(gtnav, "nothing")


def test_a_vertex_of_the_navigators_graph_is_never_read_as_a_name():
    graph = nx.Graph([(9, 8), (3, 0), (0, 4), (4, 1), (1, 2)])
    nav = gtnav.index(graph)
    assert (nav.root_name, nav.route(3, nav.root).path) == ("4", [3, 0, 4])
    assert nav.route(nav.root, 3).path == [4, 0, 3]
    for vertex in nav.graph.vertices():
        name = int(nav.graph.vp.name[vertex])
        assert nav.index_of(name) == nav.index_of(vertex) == nav.index[vertex]
        assert gtnav.index(graph, root=vertex).root_name == str(name)
        assert gtnav.compare(graph, "asd", root=vertex).attrs["options"]["asd"]["root"] == str(name)
    whole = gtnav.load(graph)
    assert nav.route(whole.vertex(2), whole.vertex(6)).path == [3, 0, 4, 1, 2]
    foreign = messy_graph()
    with pytest.raises(gtnav.InputError, match="give its name"):
        nav.route(3, foreign.vertex(2))


def test_a_root_that_is_named_like_a_rule_is_stored_as_a_vertex(tmp_path):
    graph = gtnav.load([("degree", "hub"), ("hub", "a"), ("hub", "b")])
    gtnav.index(graph, root=0).save(tmp_path / "net.gt")
    assert gtnav.index(tmp_path / "net.gt", seed=1).root_name == "degree"
