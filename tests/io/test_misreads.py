"""Input that would make a plausible but wrong graph is read rightly, or refused with its cause."""

import datetime
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.io.lists import read_pairs
from gtnav.io.loading import network_of
from tests.io.test_archives import workbook, zipped
from tests.io.test_guessing import table
from tests.io.test_lengths import lengths
from tests.support import edge_set, named_edges

BIG = [(2**64 - 1, 2**63), (2**63, 2**63 - 1), (2**63 - 1, 5)]
BIG_ARRAY = np.array(BIG, np.uint64)


@pytest.mark.parametrize(
    "source",
    [
        BIG,
        BIG_ARRAY,
        list(BIG_ARRAY),
        pd.DataFrame(BIG_ARRAY),
        pd.DataFrame(BIG_ARRAY).astype("UInt64"),
        pd.DataFrame(BIG_ARRAY).astype("category"),
        pd.DataFrame(BIG_ARRAY, columns=["u", "v"]).groupby(["u", "v"]).size(),
        nx.Graph(list(map(tuple, BIG_ARRAY))),
        table(BIG),
        json.dumps({"links": BIG}),
    ],
    ids=range(10),
)
def test_names_beyond_signed_integers(source, write, tmp_path):
    source = write(source) if isinstance(source, str) else source
    expected = edge_set(*((str(u), str(v)) for u, v in BIG))
    graph = gtnav.load(source)
    assert named_edges(graph) == expected
    graph.save(path := str(tmp_path / "big.gt"))
    assert named_edges(gtnav.load(path)) == expected
    network = network_of(source, 0)
    pairs = read_pairs(BIG_ARRAY[:1], network.find)
    assert [str(network.names[v[0]]) for v in pairs[:2]] == [str(2**64 - 1), str(2**63)]


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, list])
def test_names_that_floats_have_rounded_are_refused(form):
    with pytest.raises(gtnav.InputError, match="float"):
        gtnav.load(form([(2.0**63 + 1, 1.0), (2.0**63 + 2, 2.0)]))


SECONDS = [("a", "b", 1.5), ("b", "c", 90_000.0)]
DURATIONS = [(u, v, datetime.timedelta(seconds=s)) for u, v, s in SECONDS]
TIMED = pd.DataFrame(DURATIONS, columns=["source", "target", "weight"])


@pytest.mark.parametrize(
    "source",
    [
        *(TIMED.astype({"weight": f"timedelta64[{unit}]"}) for unit in ("ms", "us", "ns")),
        TIMED.astype(object),
        DURATIONS,
        [("a", "b", np.timedelta64(1_500_000_000, "ns")), ("b", "c", np.timedelta64(25, "h"))],
        nx.from_pandas_edgelist(TIMED, edge_attr=True),
        igraph.Graph.TupleList(DURATIONS, weights=True),
        TIMED.to_csv(index=False).encode(),
        workbook(links=[TIMED.columns.tolist(), *DURATIONS]),
    ],
    ids=range(10),
)
def test_durations_are_seconds_however_they_are_stored(source, write, caplog):
    source = write(source) if isinstance(source, bytes) else source
    assert lengths(source, "weight") == SECONDS
    gtnav.load(source, weight="weight")
    assert "read as seconds" in caplog.text


@pytest.mark.parametrize("default", [60, np.timedelta64(60 * 10**9, "ns"), pd.Timedelta("1min")])
def test_a_missing_duration_takes_the_default(default):
    frame = TIMED.assign(weight=[pd.Timedelta("1ns"), pd.NaT])
    assert lengths(frame, "weight", default_weight=default) == [("a", "b", 1e-9), ("b", "c", 60)]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (pd.to_datetime(["2024-01-01", "2024-01-02"]).as_unit("ns"), "no link has a usable"),
        (pd.to_datetime(["2024-01-01", "2024-01-02"], utc=True), "no link has a usable"),
        ([np.timedelta64(1, "M"), np.timedelta64(2)], "no link has a usable"),
        ([datetime.timedelta(minutes=1), 5], "5 has no unit"),
    ],
)
def test_dates_and_mixed_units_are_no_lengths(values, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.load([("a", "b", values[0]), ("b", "c", values[1])], weight=3)


def test_dates_in_a_frame_are_no_lengths_and_durations_no_positions():
    with pytest.raises(gtnav.InputError, match="no link has a usable"):
        gtnav.load(TIMED.assign(weight=np.array([1, 2], "datetime64[ns]")), weight="weight")
    with pytest.raises(gtnav.InputError, match="not a finite number"):
        gtnav.load([("a", "b")], coords={"a": np.array([1, 2], "timedelta64[ns]")})


def test_inactive_channels_of_core_lightning_are_left_out(write, caplog):
    records = [
        ("a", "b", True, 1),
        ("b", "a", False, 0),
        ("b", "c", False, 1),
        ("c", "b", False, 1),
    ]
    keys = ("source", "destination", "active", "delay")
    path = write(json.dumps({"channels": [dict(zip(keys, r, strict=True)) for r in records]}))
    graph = gtnav.load(path)
    assert named_edges(graph) == edge_set("ab") and graph.num_vertices() == 3
    assert "left out 3 channel records" in caplog.text
    assert lengths(path, "delay") == [("a", "b", 1)]


def test_channels_of_lnd_live_while_either_direction_does(write, caplog):
    on, off = {"disabled": False}, {"disabled": True}
    policies = {"b": (on, off), "c": (off, off), "d": (off, None), "e": (None, None), "f": (on, on)}
    edges = [
        {"node1_pub": "a", "node2_pub": name, "node1_policy": one, "node2_policy": other}
        for name, (one, other) in policies.items()
    ]
    nodes = [{"pub_key": name} for name in "abcdef"]
    graph = gtnav.load(write(json.dumps({"nodes": nodes, "edges": edges})))
    assert named_edges(graph) == edge_set("ab", "ae", "af")
    assert "left out 2 channel records" in caplog.text


def test_itdk_links_join_the_routers_that_share_them(write, caplog):
    text = "# ITDK\nlink L1:  N1:1.2.3.4 N2 \nlink L2:  N2:2001:db8::1 N3:5.6.7.8 N4 N3:5.6.7.9\n"
    pairs = ("N1", "N2"), ("N2", "N3"), ("N2", "N4"), ("N3", "N4")
    assert named_edges(gtnav.load(write(text))) == edge_set(*pairs)
    assert "1 link that more than two share" in caplog.text
    with pytest.raises(gtnav.InputError, match="line 3: edges 4 is over the limit"):
        gtnav.load(write(text), limits={"edges": 3})


@pytest.mark.parametrize(
    "text", ["node N1:  1.2.3.4\n", "node.AS N1 7018 refinement\n", "link L1: N1 N2\nlink L"]
)
def test_other_lines_of_itdk_are_refused(text, write):
    with pytest.raises(gtnav.InputError, match=r"only the \.links file"):
        gtnav.load(write(text))


def test_netzschleuder_is_read_by_its_links(write):
    nodes = '# index, name, _pos\n0,a,"array([1, 2])"\n1,"b\n7,c",x\n2,c,x\n3,d,x\n4,e,x\n'
    path = write(zipped({"edges.csv": "# source, target, km\n3,1,5\n0,1,7\n", "nodes.csv": nodes}))
    graph = gtnav.load(path)
    assert list(graph.vp["name"]) == list("013")
    assert lengths(path, "km") == [("0", "1", 7), ("1", "3", 5)]


def test_another_table_of_vertices_is_said_to_be_unread(write, caplog):
    gtnav.load(write(zipped({"edges.csv": "Source,Target\na,b\n", "nodes.csv": "Id\na\nb\nc\n"})))
    assert "nodes.csv was not read, so vertices without a link are left out" in caplog.text


MATRICES = {
    "bare": ([(0, 2, 0, 0), (2, 0, 3, 0), (0, 3, 0, 4), (0, 0, 4, 0)], "0123"),
    "headed": ([tuple("abcd"), (0, 2, 0, 0), (2, 0, 3, 0), (0, 3, 0, 4), (0, 0, 4, 0)], "abcd"),
    "named": (
        [("", *"abcd"), ("a", 0, 2, 0, 0), ("b", 2, 0, 3, 0), ("c", 0, 3, 0, 4), ("d", 0, 0, 4, 0)],
        "abcd",
    ),
}


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize(
    "titles",
    [
        ["Distances"],
        ["Roads of the county, in 2024"],
        ["Table 3", "", "In km from one town to the next"],
    ],
)
@pytest.mark.parametrize("delimiter", [" ", ",", ";", "\t", "workbook"])
def test_a_title_above_a_matrix(kind, titles, delimiter, write, caplog):
    rows, names = MATRICES[kind]
    rows = [*([title] for title in titles), *rows]
    path = write(workbook(km=rows) if delimiter == "workbook" else table(rows, delimiter))
    assert lengths(path, "weight") == [(names[v], names[v + 1], v + 2) for v in range(3)]
    gtnav.load(path, format="matrix")
    assert "line 1 was skipped as a title" in caplog.text


@pytest.mark.parametrize("line", ["# a,c", "% a,c", "// a,c", "## d,c"])
def test_a_link_that_is_commented_out_is_no_vertex(line, write, caplog):
    path = write(f"source,target\na,b\n{line}\nb,c\n")
    assert named_edges(gtnav.load(path)) == edge_set("ab", "bc")
    assert "skipped 1 comment shaped like an edge, first on line 3" in caplog.text
    assert gtnav.load(path, comments="none").num_edges() == 3


def test_lists_in_a_frame_are_no_ends():
    with pytest.raises(gtnav.InputError, match="is a list or the like"):
        gtnav.load(pd.DataFrame({"source": [[1], [2]], "target": [[2], [3]]}))


def test_an_update_that_matches_by_row_numbers_says_so(write, caplog):
    nodes = "".join(f'node [ id {v} label "{name}" ] ' for v, name in enumerate("abb"))
    path = write(
        f"graph [ {nodes} edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]", "a.gml"
    )
    gtnav.index(path, "tree").update(path)
    assert "vertices are matched by id" in caplog.text
