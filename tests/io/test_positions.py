"""Positions of vertices, from attributes, files and mappings."""

import json
import re

import graph_tool
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.io.loading import read
from gtnav.io.readers.options import ReadOptions
from tests.support import CASES

PLACES = {"New York": (40.5, -74.0), "b": (1.25, 2.0)}
EXPECTED = [*PLACES.values(), (np.nan, np.nan)]
EDGES = [("New York", "b"), ("b", "c")]


def assert_placed(source, coords):
    assert np.array_equal(read(source, 0, ReadOptions(coords=coords)).positions, EXPECTED, True)


def placed_graph(vectors=True):
    graph = nx.Graph(EDGES)
    for name, (x, y) in PLACES.items():
        graph.add_node(name, x=x, y=y, **({"pos": [x, y]} if vectors else {}))
    return graph


@pytest.mark.parametrize(
    "text",
    [
        '# places\n"New York" 40.5 -74\nelsewhere 0 0\nb 1.25 2\n',
        "New York 40.5 -74\nb 1.25 2\nc nan nan\n",
        "name,a,b\nb,1.25,2\nNew York,40.5,-74\nc,,\n",
        "Places\nname;lon;lat\nb;2;1,250\nNew York;-74;40,5\n",
        "# name\tkappa\ttheta\tr\nb\t9\t2\t1.25\nNew York\t9\t-74\t40.5\n",
        "y,x,name\n2,1.25,b\n−74,40.5,New York\n",
        ",name,p,q\n0,b,1.25,2\n1,New York,40.5,-74\n",
        ",name,x,y\n0,b,1.25,2\n1,New York,40.5,-74\n",
        '"x" "y"\n"b" 1.25 2\n"New York" 40.5 -74\n',
    ],
)
def test_a_file(text, write):
    assert_placed(EDGES, str(write(text)))


def test_the_numbers_of_rows_are_not_the_names(write):
    raw = read([(0, 1)], 0, ReadOptions(coords=write(",id,x,y\n0,1,5,6\n1,0,7,8\n")))
    assert raw.positions.tolist() == [[7, 8], [5, 6]]


@pytest.mark.parametrize(
    "coords", [PLACES, pd.DataFrame(PLACES).T, pd.DataFrame(PLACES, index=["x", "y"]).T[["y", "x"]]]
)
def test_by_name(coords):
    assert_placed(EDGES, coords)


@pytest.mark.parametrize(
    ("text", "coords"),
    [
        ("\n".join(nx.generate_gml(placed_graph())), "x,y"),
        ("\n".join(nx.generate_gml(placed_graph())), "pos"),
        ("\n".join(nx.generate_graphml(placed_graph(False))), "X, Y"),
        ("\n".join(nx.generate_gexf(placed_graph(False))), ["x", "y"]),
        (json.dumps(nx.cytoscape_data(placed_graph())), "pos"),
        ('graph { "New York" [pos="40.5,-74!"]; b [pos="1.25,2"]; b -- c }', "pos"),
        ('*Vertices 3\n1 "New York" 40.5 -74 0\n2 b 1.25 2 box\n*Edges\n1 2\n', "x,y"),
        (
            "graph [ node [ id 1 graphics [ x 40.5 y -74 ] ] node [ id 2 graphics [ x 1.25 y 2 ] ]"
            " node [ id 3 ] ]",
            "x,y",
        ),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_attributes_in_files(text, coords, write):
    assert_placed(write(text), coords)


def test_attributes_in_memory_and_from_graph_tool(tmp_path):
    for coords in ("x,y", "pos"):
        assert_placed(placed_graph(), coords)
        assert_placed(igraph.Graph.from_networkx(placed_graph()), coords)
    graph = graph_tool.Graph()
    graph.add_edge_list([(0, 1), (1, 2)])
    graph.vp["pos"] = graph.new_vp("vector<double>", vals=[*PLACES.values(), ()])
    assert_placed(graph, "pos")
    assert_placed(graph, graph.vp["pos"])
    for suffix in ("gt", "graphml"):
        graph.save(path := str(tmp_path / f"g.{suffix}"))
        assert_placed(path, "pos")


@pytest.mark.parametrize(
    ("coords", "cause"),
    [
        ("b 1 2\nb 1 3\n", "line 2: 'b' has two positions"),
        ("b 1 2\nc 1 north\n", "line 2: the position of 'c': 'north'"),
        ("b 1 2\nc 1 -1e200\n", r"'c', has a coordinate beyond the limit of ±1e\+100"),
        ({"b": (1e101, 2)}, "beyond the limit"),
        ({"b": (np.inf, 2)}, "not a finite number"),
        ("x 1 2\ny 1 3\n", "no name is a vertex's"),
        ("b 1 2 3 4\n", "5 columns"),
        ("b 1 2\nc 1 2 3\nd 1 2\n", "line 2: 4 fields"),
        ("lat,lon", "no 'lat'; choose from x, y, pos"),
        ("absent.txt", "no file 'absent.txt'"),
        ("x", "must be 2 numbers"),
        ({"b": (1, 2), "c": (1, 2, 3)}, "of 'c' must be 2 numbers"),
        (np.zeros((3, 2)), "not a ndarray"),
    ],
)
def test_refusals(coords, cause, write):
    is_content = isinstance(coords, str) and "\n" in coords
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.load(placed_graph(), coords=write(coords) if is_content else coords)


def test_published_positions(networks):
    for path in (networks.parent / "maps").glob("*.edge"):
        raw = read(path, 0, ReadOptions(coords=path.with_suffix(".coord")))
        assert raw.positions.shape == (raw.size, 2) and np.isfinite(raw.positions).all()
    raw = read(networks / "Kdl.gml", 0, ReadOptions(coords="Latitude,Longitude"))
    assert raw.positions[0].tolist() == [37.95143, -91.77127]


@pytest.mark.parametrize("cell", ["(18.1)", "18.1S", "18°6′"])
@pytest.mark.parametrize("delimiter", ",;\t ")
def test_a_coordinate_that_is_no_number_is_named(cell, delimiter, write):
    text = (CASES / "refused/positions-brackets.csv").read_text().replace("(18.1)", cell)
    with pytest.raises(gtnav.InputError, match=f"line 2: .*'fiji': '{re.escape(cell)}' is not"):
        gtnav.load([("fiji", "samoa")], coords=write(text.replace(",", delimiter)))


WIDE = "7,New York,US,12,-74,40.5,x\n8,b,FR,3,2,1.25,y\n"


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("", "name=2,lat=6,lon=5"),
        ("", "x=6,y=5"),
        ("Nr,Ort,Land,Höhe,Länge,Breite,Art\n", "lat=Breite,lon=Länge"),
        ("id,name,land,x,lon,lat,y\n", "lat=lat,lon=lon"),
    ],
)
def test_the_columns_of_a_wide_file_can_be_named(header, said, write):
    path = write(header + WIDE)
    with pytest.raises(
        gtnav.InputError, match="7 columns; say which they are as in --coords FILE:"
    ):
        gtnav.load(EDGES, coords=path)
    assert_placed(EDGES, f"{path}:{said}")


@pytest.mark.parametrize(
    ("said", "cause"),
    [("lat=6", "say which they are"), ("lat=6,lon=9", "no column '9'")],
)
def test_columns_that_are_named_wrongly(said, cause, write):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.load(EDGES, coords=f"{write(WIDE)}:{said}")
