"""A user's own pairs, and lists of what fails."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.io.lists import read_damage, read_pairs
from gtnav.io.loading import network_of
from tests.support import CASES

NAMES = ["1", "2", "3", "New York", "Reno,+NV", "#tag", "New", "York"]
find = network_of(nx.path_graph(NAMES), 0).find
FRAME = pd.DataFrame({"target": [2, 1], "demand": [1.5, 0], "source": [1.0, 3.0]})


@pytest.mark.parametrize(
    ("source", "demand"),
    [
        ("1 2\n3 1\n", None),
        ("# my pairs\n1\t2\n\n3\t1", None),
        ("Monday\nfrom,to\n1,2\n3,1\n", None),
        (",source,target\n0,1,2\n1,3,1\n", None),
        ("#\tsource\ttarget\tdemand\n0\t1\t2\t2\n1\t3\t1\t3\n", [2, 3]),
        ("1 2 1.5 # busy\n3 1 0\n", [1.5, 0]),
        ("# demand source target\n2 1 2\n3 3 1\n", [2, 3]),
        ("Demand;Target;Source\n1,500;2;1\n0;1;3\n", [1.5, 0]),
        ("source,target,Mbit\n1,2,1.5\n3,1,0\n", [1.5, 0]),
        ("von nach\n1 2\n3 1\n", None),
        ("Montag\nvon;nach;Anzahl\n1;2;2\n3;1;3\n", [2, 3]),
        ("人数,起点,终点\n50,1,2\n20,3,1\n", [50, 20]),
        ("Art,von,nach,Anzahl\nBus,1,2,50\nBahn,3,1,20\n", [50, 20]),
        ([(1, 2), ("3", "1")], None),
        (np.array([[1, 2], [3, 1]]), None),
        (np.array([[1, 2, 1.5], [3, 1, 0]]), [1.5, 0]),
        (FRAME, [1.5, 0]),
        (FRAME.set_index(["source", "target"]), [1.5, 0]),
        (FRAME.groupby(["source", "target"]).size(), [1, 1]),
        (pd.DataFrame([[1, 2], [3, 1]]), None),
        (pd.DataFrame({"a": [1, 3], "b": [2, 1]}, pd.Index([2, 3], name="id")), None),
    ],
)
def test_pairs(source, demand, write):
    pairs = read_pairs(write(source) if isinstance(source, str) else source, find)
    assert (pairs.sources.tolist(), pairs.targets.tolist()) == ([0, 2], [1, 0])
    assert (None if pairs.demand is None else pairs.demand.tolist()) == demand


@pytest.mark.parametrize(
    "text", ['"New York" Reno,+NV\n#tag 1 # x\n', "New York;Reno,+NV\n#tag;1\n"]
)
def test_pairs_with_awkward_names(text, write):
    pairs = read_pairs(write(text), find)
    assert (pairs.sources.tolist(), pairs.targets.tolist()) == ([3, 5], [4, 0])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("# none\n", "no pairs"),
        ([], "no pairs"),
        ("x 2\n1 2\n", "line 1: unknown vertex 'x'"),
        ("x y 5\n1 2 5\n", "line 1: unknown vertex 'x'"),
        ("von nach\nx y\n1 2\n", "line 2: unknown vertex 'x'"),
        ("von,nach,n\n1,2,1\n2,x,1\n1,3,2\n", "line 3: unknown vertex 'x'"),
        ("p,q,r,s\n1,2,3,1\n", "call them source and target"),
        ("1 2\n2 2\n", "line 2: both ends are '2'"),
        ("1 2\n3\n", "line 2: expected two"),
        ("1 2 3 4\n", "line 1: expected two"),
        ("1 2 1\n2 3\n", "line 2: the demand"),
        ("1 2 1\n2 3 -1\n", "line 2: the demand"),
        ("1 2 1,250\n", "line 1: '1,250' may be 1.25 or 1250"),
        ("1 2 1\n2 3 1e308\n", r"line 2: the demand must be a number from 0 to 1e\+100"),
        (",1,2\n1,0,1\n2,1e101,0\n", "line 3: the demand must be"),
        ([(1, 2, 10**400)], "row 1: the demand must be"),
        ([(1, 2, np.nan)], "row 1: the demand must be"),
        ([(1, 2, 0)], "every demand is 0"),
        ([(1, 2, "much")], "row 1: the demand"),
        (np.array([[1, 2], [1.5, 2]]), "row 2: unknown vertex '1.5'"),
        (np.array([1, 2]), "row 1: expected two"),
        (7, "from a int"),
    ],
)
def test_bad_pairs(source, cause, write):
    with pytest.raises(gtnav.InputError, match=cause):
        read_pairs(write(source) if isinstance(source, str) else source, find)


@pytest.mark.parametrize(
    "source",
    [
        '# storm\n1 2\n3 "New York"\nReno,+NV\n"New York"\n#tag\n',
        'source,target\n1,2\n3,New York\n"Reno,+NV",\nNew York,\n#tag,\n',
        [(1, 2), ["3", "New York"], "Reno,+NV", "New York", ("#tag",)],
    ],
)
def test_damage(source, write):
    links, vertices = read_damage(write(source) if isinstance(source, str) else source, find)
    assert (links.tolist(), vertices.tolist()) == ([[0, 1], [2, 3]], [4, 3, 5])


def test_damage_to_vertices_that_are_tuples():
    links, vertices = read_damage(
        [(0, 1), ((0, 0), (1, 0))], network_of(nx.grid_2d_graph(2, 2), 0).find
    )
    assert (links.tolist(), vertices.tolist()) == ([[0, 2]], [1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no link and no vertex"),
        ("1\n2 9\n", "line 2: unknown vertex '9'"),
        ("1 1\n", "line 1: both ends"),
        ("1 2\n3 New York\n", "line 2: .*quote names"),
        ("New York\n", "line 1: this may be .*double quotes"),
    ],
)
def test_bad_damage(text, cause, write):
    with pytest.raises(gtnav.InputError, match=cause):
        read_damage(write(text), find)


def test_a_reading_that_is_only_tried_costs_no_search_for_similar_names(write, monkeypatch):
    network, asked = network_of("ba:50", 0), []
    monkeypatch.setattr("difflib.get_close_matches", lambda name, *_, **__: asked.append(name))
    read_damage(write("1 2\n3 4\n5\n"), network.find)
    read_pairs(write("from,to\n1,2\n3,4\n"), network.find)
    with pytest.raises(gtnav.InputError, match="names such as"):
        read_damage(write("1 2\n3 77\n"), network.find)
    assert asked == ["77"]


def test_the_largest_demands_and_positions_add_up():
    coords = {0: (-1e100, -1e100), 1: (1e100, -1e100), 2: (1e100, 1e100)}
    pairs = [(0, 1, 1e100), (0, 2, 1e100)]
    table = gtnav.compare(
        nx.path_graph(3), "greedy", pairs=pairs, coords=coords, weight_from_coords=True
    )
    assert table.mean_distance.item() == pytest.approx(3e100) and table.ratio.item() == 1


def test_a_first_row_that_names_no_vertex_is_a_header(caplog):
    graph, pairs = CASES / "refused/line.csv", CASES / "refused/pairs-other-headings.csv"
    assert gtnav.compare(graph, "tree", pairs=pairs).mean_distance.item() == 2
    assert "line 1 names no vertex, and was taken for a header" in caplog.text
