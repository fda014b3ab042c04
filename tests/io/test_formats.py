"""The structured formats: samples, round trips, and other programs' output."""

import csv
import json
from pathlib import Path

import graph_tool
import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import io as scipy_io

import gtnav
from gtnav.cli.options import FORMAT_NAMES
from gtnav.graphs.simple import SimpleGraph
from gtnav.io.loading import read
from gtnav.io.readers import FORMATS
from tests.support import edge_set, named_edges

CASES = Path(__file__).parents[1] / "cases"


REFUSALS = {
    "11-no-size-line.mtx": r"line 2: the size line \(rows columns entries\)",
    "pajek-two-networks.paj": "more than one network",
    "tuple-nodes-nodata.edgelist": "inside brackets",
    "multiline.adjlist": "multiline adjacency list",
    "two-mode.txt": "table of 0 and 1",
    "ucinet-matrix.dl": "UCINET",
    "inet-generator.txt": "4 lines about vertices",
    "rocketfuel-style.cch": "no list of edges",
}


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("case", table(CASES / "EXPECTED.tsv"), ids=lambda case: case["file"])
@pytest.mark.parametrize("keeps_name", [True, False])
def test_cases(case, keeps_name, write):
    path = write((CASES / case["file"]).read_bytes(), case["file"] if keeps_name else "data")
    if case["outcome"] == "load":
        graph = gtnav.load(path)
        expected = int(case["vertices"]), int(case["edges"])
        assert (graph.num_vertices(), graph.num_edges()) == expected
    else:
        with pytest.raises(gtnav.InputError, match=REFUSALS[case["file"]]) as refusal:
            gtnav.load(path)
        assert " --" not in str(refusal.value), "no option would read these files rightly"


@pytest.mark.parametrize(
    ("file", "edges"),
    [
        ("matrix-columns-reordered.csv", "a-b b-c c-d"),
        ("gml-ID-attribute.gml", "b-c c-d"),
        ("dot-subgraph-scope.dot", "x-b"),
        ("pandas-index-default.csv", "10-20 20-30 30-40 40-10 40-50"),
        ("r-write-table.txt", "10-20 20-30 30-40 40-10 40-50"),
        ("repeated-node-id.json", "0-1 1-3"),
        ("pajek-negative-list.net", "1-2 1-3"),
        ("metis-dimacs10-loops.graph", "1-2 2-3"),
        ("metis-ncon-zero.graph", "1-2 2-3"),
    ],
)
def test_the_edges_of_cases(file, edges):
    assert named_edges(gtnav.load(CASES / file)) == edge_set(*(e.split("-") for e in edges.split()))


@pytest.mark.parametrize("keeps_name", [True, False])
def test_published_networks(networks, keeps_name, write):
    for entry in table(networks / "MANIFEST.tsv"):
        path = networks / entry["name"]
        counts = SimpleGraph(
            read(path if keeps_name else write(path.read_bytes(), "data"), 0)
        ).counts()
        found = [counts[key] for key in ("vertices", "edges", "largest_vertices", "largest_edges")]
        assert found == [
            int(entry[key]) for key in ("vertices", "edges", "lcc_vertices", "lcc_edges")
        ], path


def lines(*parts):
    return "".join(" ".join(map(str, part)) + "\n" for part in parts)


NUMBERED = {
    "metis": lambda g: lines((len(g), g.size()), *(g[v] for v in g)),
    "weighted metis": lambda g: lines(
        ["%"], (len(g), g.size(), 11), *([9, *(f"{u} 7" for u in g[v])] for v in g)
    ),
    "dimacs": lambda g: lines(["c x"], ("p edge", len(g), g.size()), *(("e", *e) for e in g.edges)),
    "mtx": lambda g: lines(
        ["%%MatrixMarket matrix coordinate real general"],
        (len(g), len(g), g.size()),
        *((*e, "1e-3") for e in g.edges),
    ),
    "pajek": lambda g: lines(("*vertices", len(g)), ["*arcs"], *g.edges),
    "pajek lists": lambda g: lines(
        ["*Network x"], ("*Vertices", len(g)), ["*Edgeslist"], *((v, *g[v]) for v in g)
    ),
    "pajek matrix": lambda g: lines(("*Vertices", len(g)), ["*Matrix"], *nx.to_numpy_array(g)),
}


@st.composite
def numbered_graphs(draw):
    graph = nx.empty_graph(range(1, draw(st.integers(2, 9)) + 1))
    pair = st.lists(st.sampled_from(list(graph)), min_size=2, max_size=2, unique=True)
    graph.add_edges_from(draw(st.lists(pair, min_size=1)))
    return graph


def assert_same(loaded, graph):
    assert sorted(loaded.vp["name"]) == sorted(map(str, graph))
    assert named_edges(loaded) == edge_set(*(map(str, edge) for edge in graph.edges))


@pytest.mark.parametrize("format", NUMBERED)
@given(graph=numbered_graphs())
def test_numbered_formats_round_trip(format, graph, write):
    assert_same(gtnav.load(write(NUMBERED[format](graph), "data")), graph)


def write_dot(graph, path):
    quoted = {v: '"' + v.replace('"', r"\"") + '"' for v in graph}
    statements = [*quoted.values(), *(f"{quoted[u]} -- {quoted[v]}" for u, v in graph.edges)]
    path.write_text("graph {" + "\n".join(statements) + "}")


def write_gt(graph, path):
    gtnav.load(graph).save(str(path), fmt="gt")


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "json": lambda g, path: path.write_text(
        json.dumps(
            {
                "nodes": [{"id": v} for v in g],
                "links": [{"source": u, "target": v} for u, v in g.edges],
            }
        )
    ),
    "dot": write_dot,
    "gt": write_gt,
}
printable = st.characters(
    categories=["L", "N", "P", "S"], include_characters=" ", exclude_characters="\\"
)


@pytest.mark.parametrize("format", WRITERS)
@given(
    graph=numbered_graphs(),
    names=st.lists(st.text(printable, min_size=1, max_size=5), min_size=9, max_size=9, unique=True),
)
def test_named_formats_round_trip(format, graph, names, tmp_path):
    graph = nx.relabel_nodes(graph, dict(enumerate(names, start=1)))
    WRITERS[format](graph, tmp_path / "data")
    assert_same(gtnav.load(tmp_path / "data"), graph)


def with_igraph(method):
    def write(graph, path):
        copy = igraph.Graph(list(graph.edges))
        copy.vs["name"] = copy.vs["label"] = list(map(str, graph))
        getattr(copy, method)(str(path))

    return write


@pytest.mark.parametrize(
    "writer",
    [
        nx.write_adjlist,
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_pajek,
        lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
        lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
        lambda g, path: np.savetxt(path, nx.to_numpy_array(g)),
        lambda g, path: path.write_text(json.dumps(nx.cytoscape_data(g))),
        *map(with_igraph, ["write_graphml", "write_gml", "write_dot", "write_ncol", "write_pajek"]),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_what_other_programs_write(writer, tmp_path):
    writer(graph := nx.karate_club_graph(), tmp_path / "data")
    assert_same(gtnav.load(tmp_path / "data"), graph)


def test_matrix_market_from_scipy(tmp_path):
    scipy_io.mmwrite(tmp_path / "m.mtx", nx.to_scipy_sparse_array(nx.path_graph(3)))
    assert named_edges(gtnav.load(tmp_path / "m.mtx")) == edge_set("12", "23")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (
            '/* c */ strict digraph "g" { rankdir=LR; node [shape=box];'
            ' a:p:n -> "b" + "" [x=1,y="]"] // z\n}',
            "ab",
        ),
        (
            "graph { subgraph s { a b } -- c; d -- subgraph s; e, f -- a [label=<<b>x</b>>] }",
            "ac bc ad bd ae af",
        ),
        (
            'Creator "x"\ngraph [ edge [ source 1 target 2 ]'
            ' node [ id 1 label "&#97;" g [ id 5 ] ] node [ id 2 label "b" ] ]',
            "ab",
        ),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "ab"),
        (
            '{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "links": [{"source": 0, "target": 2}]}',
            "02",
        ),
        (
            '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"from": "a", "to": {"id": "b"}}]}}',
            "ab",
        ),
        ('{"nodes": ["a"], "links": [["a", "b"]]}', "ab"),
        ('[{"source": "a", "target": "b"}]', "ab"),
        ('*Vertices 3 1\n1 "a" 0.1\n2 b\n*Matrix\n1 1\n*Partition x\n*Vertices 3', "ab a3"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0\n2 3 4\n", "23"),
        ("# c\n*Vertices 2\n# id name\n1 &#97; 0.5 0.5\n2 b box\n*Edges\n1 2", "ab"),
        ('graph { 0 [name="a"]; 1 [name="b"]; 0 -- 1 }', "ab"),
        (
            'graph [node [id 0 name "&quot;"] node [ id 1 name "b" ] edge [ source 0 target 1 ] ]',
            '"b',
        ),
        (
            "<graphml><graph>"
            '<node id="n0"><data key="d"><y:S><y:NodeLabel>a<y:M/></y:NodeLabel></y:S></data>'
            '</node><node id="n1"><data key="d"><y:NodeLabel>b</y:NodeLabel></data></node>'
            '<edge source="n0" target="n1"/></graph></graphml>',
            "ab",
        ),
        ("graph [ node [ ID 1 ] Node [ Id 2 ] edge [ Source 1 Target 2 ] ]", "12"),
        ('graph [ node [ id 1 ] node [ id 2 ] edge [ Source "x" source 1 target 2 ] ]', "12"),
        ("%%MatrixMarket matrix coordinate real general\n% 3 3 2\n1 1 7\n2 3 4\n", "23"),
        ("%%MatrixMarket matrix coordinate real general\n% 9 9 2\n3 3 1\n2 3 4\n", "23"),
        ('{"channels": [{"source": "a", "destination": "b"}]}', "ab"),
        ('[{"data": {"id": "a"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]', "ab"),
        ("p tw 3 1\n1 3\n", "13"),
        (
            '<gexf><graph><attributes class="node"><attribute id="0" title="name"/></attributes>'
            '<attributes class="edge"><attribute id="0" title="x"/></attributes><nodes>'
            '<node id="0"><attvalues><attvalue for="0" value="a"/></attvalues></node>'
            '<node id="1"><attvalues><attvalue for="0" value="b"/></attvalues></node></nodes>'
            '<edges><edge source="0" target="1"/></edges></graph></gexf>',
            "ab",
        ),
        (
            '<?xml version="1.0" encoding="koi8-r"?><graphml><graph>'
            '<node id="ж"/><node id="b"/>'
            '<edge source="ж" target="b"/></graph></graphml>'.encode("koi8-r"),
            "жb",
        ),
    ],
)
def test_corners_of_each_grammar(text, edges, write):
    assert named_edges(gtnav.load(write(text, "data"))) == edge_set(*edges.split())


def test_the_ends_can_be_named_in_any_json(write):
    links = [{"near": {"ip": "a"}, "far": "b"}, {"near": {"ip": "b"}, "far": "c"}]
    path = write(json.dumps({"result": {"topology": links}}))
    with pytest.raises(gtnav.InputError, match="--columns"):
        gtnav.load(path)
    assert named_edges(gtnav.load(path, columns="near.ip,far")) == edge_set("ab", "bc")


def test_names_can_be_chosen():
    path = CASES / "01-repeated-edge.gml"
    assert named_edges(gtnav.load(path)) == edge_set(("north", "mid"), ("mid", "south"))
    assert named_edges(gtnav.load(path, names="id")) == edge_set("01", "12")
    with pytest.raises(gtnav.InputError, match="can be id, label"):
        gtnav.load(path, names="city")


@pytest.mark.parametrize("size", [2, 255, 256, 257, 65535, 65536])
def test_gt_files_with_every_width_and_type(size, tmp_path):
    graph = graph_tool.Graph()
    graph.add_edge_list([(size - 1, 0)])
    for kind in graph_tool.value_types() if size < 300 else ():
        graph.vp[f"v {kind}"], graph.ep[kind] = graph.new_vp(kind), graph.new_ep(kind)
    graph.gp["tags"] = graph.new_gp("vector<string>", ["x", "yz"])
    graph.vp["label"] = graph.new_vp("int32_t", vals=np.arange(size) + 5)
    graph.save(str(tmp_path / "g.gt"))
    loaded = gtnav.load(tmp_path / "g.gt")
    assert loaded.num_vertices() == size and named_edges(loaded) == edge_set(("5", str(size + 4)))


@pytest.mark.parametrize("suffix", ["gt", "graphml"])
def test_a_saved_view_must_be_pruned(suffix, tmp_path):
    graph = gtnav.load(nx.relabel_nodes(nx.cycle_graph(5), dict(enumerate("abcde"))))
    view = graph_tool.GraphView(graph, efilt=lambda edge: {int(v) for v in edge} != {2, 3})
    view, path = graph_tool.GraphView(view, vfilt=lambda v: int(v) != 0), f"{tmp_path}/v.{suffix}"
    view.save(path)
    with pytest.raises(gtnav.InputError, match=r"graph_tool.Graph\(view, prune=True\)"):
        gtnav.load(path)
    graph_tool.Graph(view, prune=True).save(path)
    loaded = gtnav.load(path)
    assert list(loaded.vp["name"]) == list("bcde") and named_edges(loaded) == edge_set("bc", "de")


def test_a_view_saved_by_a_newer_graph_tool(write):
    nodes = "".join(f'<node id="{v}"><data key="k">{int(v != "a")}</data></node>' for v in "abc")
    key = '<key id="k" for="node" attr.name="_Graph__save__vfilter"/>'
    edges = '<edge source="a" target="b"/><edge source="b" target="c"/>'
    path = write(f"<graphml>{key}<graph>{nodes}{edges}</graph></graphml>")
    with pytest.raises(gtnav.InputError, match="filtered view"):
        gtnav.load(path)


def test_the_help_lists_every_format():
    assert FORMAT_NAMES.split(", ") == list(FORMATS)


def test_every_format_can_be_named(write):
    assert FORMAT_NAMES.split(", ") == list(FORMATS)
    assert gtnav.load(write("link L1: N1 N2 N3\n"), format="itdk").num_edges() == 3


def test_gml_with_a_backslash_before_quotes_is_refused_not_cut(write):
    text = 'graph [ node [ id 0 label "The \\"Hub\\"" ] node [ id 1 ] edge [ source 0 target 1 ] ]'
    with pytest.raises(gtnav.InputError, match="write &quot;"):
        gtnav.load(write(text))
