"""`update`, as users call it."""

import json

import graph_tool
import networkx as nx
import pandas as pd
import pytest

import gtnav
from gtnav.indexes.maintenance import Changes
from gtnav.schemes import SCHEMES
from tests.support import named_edges

LABELLED = [name for name, scheme in SCHEMES.items() if scheme.has_labels and scheme.delivers]


def indices(nav):
    return {name: nav.index_of(name) for name in nav.graph.vp.name}


def changed_karate():
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    graph.remove_node("11")
    graph.remove_edge("0", "4")
    graph.add_edges_from([("16", "33"), ("new", "5"), ("far", "away")])
    return nx.Graph(sorted(graph.edges, reverse=True))


@pytest.mark.parametrize("spec", ["asd:bits=31", "interval:bits=12", "asd", "cluster:bits=40"])
def test_lists_and_a_new_graph_give_the_same_network(spec):
    nav = gtnav.index(nx.Graph(nx.karate_club_graph().edges), spec, seed=1)
    before = indices(nav)
    by_lists = nav.update(
        remove_vertices=[11],
        remove_links=[(4, 0)],
        add_links=[(16, 33), ("new", 5), ("far", "away")],
        add_vertices=["alone"],
    )
    for later in (by_lists, nav.update(changed_karate())):
        assert named_edges(later.graph) == named_edges(by_lists.graph)
        assert (later.changes.vertices, later.changes.joined, later.changes.left) == (34, 1, 1)
        after = indices(later)
        assert later.changes.changed == sum(before.get(v, i) != i for v, i in after.items())
        assert gtnav.verify(later).holds.all()
    assert indices(nav) == before and nav.changes is None
    assert by_lists.update(add_links=[("away", 3)]).changes.joined == 2


@pytest.mark.parametrize("scheme", LABELLED)
def test_no_change_changes_nothing(scheme):
    nav = gtnav.index("hk:60", scheme, seed=1)
    changes = nav.update().changes
    assert (changes.changed, changes.forced, changes.joined) == (0, 0, 0)


def test_integers_keep_their_meaning():
    graph = gtnav.load([("5", "x"), ("x", "y"), ("y", "7")])
    nav = gtnav.index(graph, "asd:bits=8", root=1).update(add_links=[(3, "z")], remove_vertices=[0])
    assert nav.route(1, 4).path == [1, 2, 3, 4] and nav.route("x", "z").path == list("xy7z")
    with pytest.raises(gtnav.InputError, match="vertex number"):
        nav.update(add_links=[(1, 99)])
    plain = gtnav.index(gtnav.generate("lattice:9"), "tree").update(add_links=[(8, 99)])
    assert plain.route(8, 99).path == [8, 99]


def test_a_named_root_that_leaves_is_replaced(caplog):
    nav = gtnav.index(nx.cycle_graph(7), "asd:bits=8", root=0).update(remove_vertices=[0])
    assert nav.root_name in "34" and nav.changes.afresh and "indexed afresh" in caplog.text
    assert nav.changes.forced == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"remove_links": [(0, 2)]}, "no link between '0' and '2'"),
        ({"remove_vertices": [9]}, "unknown vertex '9'"),
        ({"remove_vertices": "1"}, "as a list"),
        ({"add_links": [1, 2]}, "must be a pair"),
        ({"remove_vertices": [1]}, "no link would be left"),
        ({"graph": [(0, 1)], "add_links": [(1, 2)]}, "not both"),
        ({"graph": gtnav.load([(0, 1, 2.0)], weight=3)}, "made by hops, but the new graph has"),
        ({"add_links": [(0, 2, 1.5)]}, "made by hops, so add_links takes pairs"),
    ],
)
def test_bad_changes(arguments, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index([(0, 1), (1, 2)]).update(**arguments)


@pytest.mark.parametrize(
    "spec",
    [
        *("asd", "interval", "asu", "asd+", "landmark", "tree", "forest"),
        *("asd:bits=63", "interval:repair=lazy", "cluster", "table"),
    ],
)
@pytest.mark.parametrize("stored", ["net.gt", "net.graphml"])
def test_a_stored_index_survives_update_and_verify(spec, stored, cli, tmp_path):
    nx.write_edgelist(nx.karate_club_graph(), "old.txt", data=False)
    nx.write_edgelist(changed_karate(), "new.txt", data=False)
    cli("index", "old.txt", "--scheme", spec, "-o", stored)
    expected = gtnav.index(stored).update("new.txt")
    status, output, errors = cli("update", stored, "new.txt", "-o", stored, "--json")
    counts = json.loads(output)
    assert (status, counts.pop("scheme")) == (0, expected.scheme)
    assert Changes(**counts) == expected.changes and ("afresh" in errors) == counts["afresh"]
    reopened = gtnav.index(stored)
    assert all(reopened.route("new", v) == expected.route("new", v) for v in indices(expected))
    assert cli("verify", stored)[0] == 0


def test_update_needs_an_index_and_spares_its_input(cli, write):
    write("a b\nb c\n", "g.csv")
    assert "holds no index" in cli("update", "g.csv", "g.csv", "-o", "net.gt")[2]
    cli("index", "g.csv", "-o", "net.gt")
    assert "it is the input" in cli("update", "net.gt", "g.csv", "-o", "g.csv")[2]


def test_a_views_numbers_outlast_an_update():
    graph = gtnav.load(nx.complete_graph("abcdef"))
    view = graph_tool.GraphView(graph, vfilt=graph.get_vertices() % 3 > 0)
    later = (
        gtnav.index(view, "asd:bits=8", root=5, seed=1)
        .update(add_links=[(5, "g")])
        .update(remove_vertices=[graph.vertex(1)])
    )
    assert later.route(2, 6).path == [2, 5, 6] and later.route("c", "g").path == list("cfg")
    with pytest.raises(gtnav.InputError, match="'b' is outside"):
        later.route(1, 2)


def test_of_equal_components_the_indexed_one_stays():
    links = [("a", "b"), ("b", "c"), ("x", "y"), ("y", "z")]
    assert gtnav.index(links, "asd:bits=8").update(links[::-1]).changes == Changes(
        3, 0, 0, 0, 0, 0, False
    )
    halved = gtnav.index(nx.path_graph(8), "asd:bits=8:root=6").update(remove_links=[(3, 4)])
    assert (halved.root_name, halved.changes.changed) == ("6", 0)


def test_a_network_with_fewer_vertices_than_clusters_is_repaired_until_it_doubles():
    nav = gtnav.index(nx.path_graph(5), "cluster:bits=31", seed=1)
    assert nav.update(add_links=[(4, 5)]).changes == Changes(6, 1, 0, 0, 0, 2, False)
    assert nav.update(nx.path_graph(10)).changes.afresh


@pytest.mark.parametrize("scheme", ["table", "table:links=equal", "landmark", "asu"])
def test_the_order_of_a_file_changes_nothing(scheme, write):
    lines = [f"v{u} v{v}\n" for u, v in gtnav.generate("ba:60", seed=1).get_edges()]
    nav = gtnav.index(write("".join(lines)), scheme, seed=1)
    changes = nav.update(write("".join(reversed(lines)), "reversed.txt")).changes
    assert (changes.told, changes.changed) == (0, 0)


ROADS = [(0, 1, 5), (1, 2, 7), (0, 2, 20), (2, 3, 1)]


@pytest.mark.parametrize("spec", ["table", "tree", "asd:bits=9", "asu"])
@pytest.mark.parametrize("given", [ROADS, gtnav.load(ROADS, weight=3)], ids=["list", "graph-tool"])
def test_edits_keep_add_and_change_lengths(spec, given):
    nav = gtnav.index(given, spec, weight=3 if given is ROADS else None, seed=1)
    assert nav.update(remove_links=[(1, 2)]).route("0", "3").distance == 21
    assert nav.update(add_links=[("2", "0")]).route("0", "3").distance == 13
    assert nav.update(add_links=[(1, 0, 30)]).route("0", "1").distance == 27
    later = nav.update(add_links=[("2", "0", 2), ("3", "new", 0.5)])
    assert later.route("0", "new").distance == 3.5 and later.route("0", "new").delivered
    assert nav.route("0", "3").distance == 13


def test_new_links_with_lengths_may_be_in_a_data_frame():
    links = pd.DataFrame({"a": [3], "b": [4], "km": [0.5]})
    assert gtnav.index(ROADS, "table", weight=3).update(add_links=links).route(0, 4).length == 13.5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"add_links": [(0, 3)]}, "the new link between '0' and '3' needs one"),
        *(({"add_links": [(0, 3, bad)]}, "at least 0") for bad in (-1, float("nan"), "far", None)),
        ({"graph": [(0, 1)]}, "made with link lengths, but the new graph has none"),
    ],
)
def test_bad_changes_of_lengths(arguments, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index(ROADS, weight=3).update(**arguments)


def test_a_stored_index_is_updated_by_length(cli, write):
    write("a b 5\nb c 7\na c 20\n", "old.txt")
    write("a b 5\nb c 7\na c 2\nc d nan\n", "new.txt")
    cli("index", "old.txt", "--weight", 3, "--scheme", "table", "-o", "net.gt")
    status, _, errors = cli("update", "net.gt", "new.txt", "-o", "net.gt")
    assert status == 2 and "the new graph has none" in errors
    cli("update", "net.gt", "new.txt", "--weight", 3, "--default-weight", 1, "-o", "net.gt")
    assert json.loads(cli("route", "net.gt", "a", "d", "--json")[1])["length"] == 3
