"""Positions that say what they are, lengths that follow from them, and published traffic."""

import csv
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from tests.io.test_archives import workbook
from tests.support import CASES, needs_jit

PLACE, DEMAND = CASES / "place", CASES / "demand"


@pytest.fixture
def compare(cli):
    """The command's one row, with the facts about the network and its notes."""

    def run(graph, *options, scheme="tree", pairs="all"):
        fixed = "--schemes", scheme, "--pairs", pairs, "--repeats=1", "--json"
        status, out, errors = cli("compare", graph, *options, *fixed)
        assert status == 0, errors
        result = json.loads(out)
        return {**result, **result["schemes"][0], "notes": errors}

    return run


@pytest.mark.parametrize(
    ("graph", "coords", "scheme", "delivered", "said"),
    [
        ("pacific.txt", PLACE / "pacific-positions.csv", "greedy", 1, "on the sphere"),
        ("pacific.txt", PLACE / "pacific-positions.csv", "greedy:space=plane", 0.6, ""),
        ("polar.txt", PLACE / "polar-positions.csv", "greedy", 1, "in the hyperbolic plane"),
        ("x-is-longitude.graphml", "x,y", "greedy:space=sphere", 0.75, "x as the longitude"),
        ("x-is-longitude.graphml", "y,x", "greedy", 0.75, "on the sphere"),
        ("x-is-longitude.graphml", "lat=x,lon=y", "greedy", 1, "on the sphere"),
    ],
)
def test_greedy_takes_its_space_from_the_positions(graph, coords, scheme, delivered, said, compare):
    row = compare(PLACE / graph, "--coords", coords, scheme=scheme)
    assert row["delivered"] == pytest.approx(delivered) and said in row["notes"]


def test_the_space_is_said_once(caplog):
    gtnav.compare(PLACE / "pacific.txt", "greedy", coords=PLACE / "pacific-positions.csv")
    assert caplog.text.count("on the sphere") == 1


@pytest.mark.parametrize("suffix", ["gt", "graphml"])
def test_the_space_is_stored_with_an_index(suffix, tmp_path):
    coords, path = PLACE / "pacific-positions.csv", tmp_path / f"index.{suffix}"
    gtnav.index(PLACE / "pacific.txt", "greedy", coords=coords).save(path)
    for fresh in (False, True):
        assert gtnav.compare(path, "greedy", pairs="all", fresh=fresh).delivered.item() == 1


def positions(x, y, columns=("x", "y")):
    return pd.DataFrame(dict(zip(columns, (x, y), strict=True)), index=list("abc"))


def test_where_x_cannot_be_the_longitude(caplog):
    path = [("a", "b"), ("b", "c")]
    gtnav.index(path, "greedy:space=sphere", coords=positions([35, 36, 37], [139, 140, 141]))
    assert "x as the latitude" in caplog.text
    with pytest.raises(gtnav.InputError, match="projected metres"):
        gtnav.index(path, "greedy:space=sphere", coords=positions([5e5, 6e5, 7e5], [4e6] * 3))


@pytest.mark.parametrize(
    ("coords", "lengths"),
    [
        (positions([0, 3, 3], [0, 4, 6]), [5, 2]),
        (positions([179.5, -179.5, -179.5], [0, 0, 2], ("lng", "lat")), [111.19508, 222.39016]),
        (positions([0, 2, 3], [0, 0, np.pi], ("r", "theta")), [2, 5]),
    ],
)
def test_lengths_from_positions(coords, lengths):
    graph = gtnav.load([("a", "b"), ("b", "c")], coords=coords, weight_from_coords=True)
    assert list(graph.ep.length) == pytest.approx(lengths)


def test_a_true_minus(write):
    path = write("name,lat,lon\na,−1,−5\nb,−2,−5\n")
    graph = gtnav.load([("a", "b")], coords=path, weight_from_coords=True)
    assert list(graph.ep.length) == pytest.approx([111.19508])


def test_inverted_weights_and_infinite_entries(compare):
    row = compare(PLACE / "bandwidth.csv", "--weight=mbit", "--invert-weight")
    assert row["mean_distance"] == pytest.approx(0.004 / 3)
    assert compare(PLACE / "inf-matrix.csv", "--weight=3")["mean_distance"] == pytest.approx(10 / 3)


@pytest.mark.parametrize(
    "function", [gtnav.load, gtnav.index, gtnav.compare, gtnav.verify, gtnav.lookups, gtnav.packets]
)
def test_every_function_takes_the_options(function):
    graph, coords = [("a", "b", 0), ("b", "c", 2)], positions([0, 3, np.nan], [0, 4, 0])
    with pytest.raises(gtnav.InputError, match=r"'c', has no coordinates; --drop-unplaced"):
        function([row[:2] for row in graph], coords=coords, weight_from_coords=True)
    with pytest.raises(gtnav.InputError, match="has no inverse"):
        function(graph, weight=3, invert_weight=True)
    with pytest.raises(gtnav.InputError, match="needs positions"):
        function(graph, weight=3, drop_unplaced=True)


def test_failures_by_lengths_among_placed_vertices(caplog):
    options = {"coords": positions([0, 3, np.nan], [0, 4, 0]), "weight_from_coords": True}
    gtnav.failures([("a", "b"), ("b", "c")], "tree", fail="links:0", drop_unplaced=True, **options)
    assert "left out 1 vertex without a position, and 1 edge" in caplog.text


@needs_jit
def test_published_maps(shared, compare):
    streets = compare(shared / "maps/piedmont.graphml.xz", "--coords=x,y", "--weight-from-coords")
    assert (streets["vertices"], streets["edges"]) == (346, 482)
    assert streets["mean_distance"] == pytest.approx(1.666560, abs=1e-6)
    options = "--coords=Latitude,Longitude", "--weight-from-coords", "--drop-unplaced"
    backbone = compare(shared / "maps/Geant2012.gml", *options)
    assert backbone["vertices"] == 37 and "left out 3 vertices" in backbone["notes"]
    assert backbone["mean_distance"] == pytest.approx(2024.3950, abs=1e-4)


SQUARE = pd.read_csv(DEMAND / "square.csv", index_col=0)
SURVEY = pd.read_csv(DEMAND / "survey.csv")


def mean_distance(pairs, **options):
    return gtnav.compare(DEMAND / "chain.txt", "tree", pairs=pairs, **options).mean_distance.item()


@pytest.mark.parametrize("name", ["square.csv", "survey.csv"])
def test_published_kinds_of_demand(name, compare, write):
    assert compare(DEMAND / "chain.txt", pairs=DEMAND / name)["mean_distance"] == pytest.approx(1.8)
    sheet = workbook(trips=list(csv.reader((DEMAND / name).read_text().splitlines())))
    assert mean_distance(write(sheet, "trips.xlsx")) == pytest.approx(1.8)


@pytest.mark.parametrize(
    "frame",
    [
        SQUARE,
        SQUARE[list("cadb")],
        SQUARE.rename_axis("from/to"),
        SQUARE.assign(Total=SQUARE.sum(axis=1)),
        SURVEY,
        SURVEY.set_axis(["Year", "From", "To", "Mode", "Passengers"], axis=1),
        SURVEY.pivot_table("trips", "origin_zone", "destination_zone", "sum"),
    ],
)
def test_demand_from_frames_and_their_files(frame, write):
    assert mean_distance(frame) == pytest.approx(1.8)
    assert mean_distance(write(frame.to_csv())) == pytest.approx(1.8)


def test_an_unclear_amount_is_refused_until_it_is_named(write, cli, compare):
    path = write(SURVEY.rename(columns={"trips": "am"}).assign(pm=1).to_csv(index=False))
    status, _, errors = cli("compare", DEMAND / "chain.txt", "--pairs", path)
    assert status == 2 and "--demand can be year, am, pm, or none" in errors
    for column, mean in (("am", 1.8), ("5", 1.8), ("none", 2)):
        row = compare(DEMAND / "chain.txt", "--demand", column, pairs=path)
        assert row["mean_distance"] == pytest.approx(mean)


def test_a_matrix_without_names_is_refused(write):
    path = write(SQUARE.fillna(0).to_csv(header=False, index=False))
    with pytest.raises(gtnav.InputError, match="needs the vertices' names"):
        gtnav.compare([(0, 1), (1, 2), (2, 3)], "tree", pairs=path)


def test_inferred_hyperbolic_coordinates(write):
    path = write("# Vertex Inf.Kappa Inf.Theta Inf.Hyp.Rad.\na 3 0 1\nb 4 0 3\n")
    graph = gtnav.load([("a", "b")], coords=path, weight_from_coords=True)
    assert list(graph.ep.length) == pytest.approx([2])


def test_the_times_of_trips_are_not_their_ends(write):
    path = write("start_time,end_time,start_stop,end_stop\n08:00,08:10,a,b\n09:00,09:30,a,d\n")
    assert mean_distance(path) == 2


@pytest.mark.parametrize("headings", ["trip_no,total", "packet_size,rate", "am,flow_pm"])
def test_a_word_of_traffic_does_not_settle_the_demand(headings, write):
    path = write(f"origin,destination,{headings}\na,b,1,3\na,d,2,1\n")
    with pytest.raises(gtnav.InputError, match="unclear which column is the demand"):
        mean_distance(path)


def test_percentages_are_not_passed_over(write):
    with pytest.raises(gtnav.InputError, match="must be a number"):
        mean_distance(write("origin,destination,share\na,b,90%\na,d,10%\n"))


@pytest.mark.parametrize(
    ("crs", "x", "length"),
    [
        ("+init=epsg:4326 +no_defs", 1, 111.19508),
        ("EPSG:4326 - WGS 84", 1, 111.19508),
        ("EPSG:4087", 5000, 5000),
    ],
)
def test_spellings_of_a_crs(crs, x, length):
    graph = nx.Graph([("a", "b")], crs=crs)
    nx.set_node_attributes(graph, {"a": {"x": 0, "y": 0}, "b": {"x": x, "y": 0}})
    loaded = gtnav.load(graph, coords="x,y", weight_from_coords=True)
    assert list(loaded.ep.length) == pytest.approx([length])


@pytest.mark.parametrize(
    ("columns", "said"),
    [(("POINT_X", "POINT_Y"), "x as the longitude"), (("p", "q"), "first coordinate as the lat")],
)
def test_the_sphere_says_which_is_the_latitude(columns, said, caplog):
    coords = positions([1, 2, 3], [50, 51, 52], columns)
    gtnav.index([("a", "b"), ("b", "c")], "greedy:space=sphere", coords=coords)
    assert said in caplog.text


def test_untidy_matrices(write, caplog):
    assert gtnav.load(write("0,2,inf,\n2,0,3,\ninf,3,0,\n")).num_edges() == 2
    with pytest.raises(gtnav.InputError, match="line 1: 'NaN' in a matrix"):
        gtnav.load(write("0,2,NaN\n2,0,3\ninf,3,0\n"))
    gtnav.load(write("Matrix of path\n0 1 0\n1 0 1\n0 1 0\n"))
    assert "line 1 was taken for the vertices' names" in caplog.text
