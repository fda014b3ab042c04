"""Tables that gtnav has to guess about: each with its graph, its note or its refusal."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from tests.support import CASES, edge_set, named_edges

GRAPH = nx.karate_club_graph()
EDGES = list(GRAPH.edges)
GRID = nx.grid_2d_graph(3, 4)
FLAGS = np.random.default_rng(1).integers(0, 2, (18, 14))
PLACES = [(v, 100 + 37 * v, 999 - 11 * v) for v in GRAPH]


def table(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def with_layers(pattern, header=""):
    """The karate club, with l and m for layers, w for weights, and labels."""
    rows = [
        pattern.format(
            u=u, v=v, row=row, l=1 + row % 3, m=1 + row % 6 // 2, w=1 + row % 5, kind="xyz"[v % 3]
        )
        for row, (u, v) in enumerate(EDGES)
    ]
    return "\n".join([header, *rows]).strip() + "\n"


HUBS = list(nx.complete_bipartite_graph(3, 40).edges)
TIMES_AMONG_IDS = [(n % 3, 3 + n * 7 % 40, n // 3) for n in range(120)] * 2 + [(0, 5, 5)]
RING = [*nx.circulant_graph(40, [1, 2, 3]).edges, (7, 7), (9, 9), (11, 11), (12, 12)]
KARATE = " ".join(f"{u}-{v}" for u, v in EDGES)

# Each file, with its edges or their number.
READ = [
    ("1 2\n2\t3\n3   4  \n", "1-2 2-3 3-4"),
    ("1\t2\n" * 300 + "2 3\n", "1-2 2-3"),
    ("7 07\n07 7.0\n+7 -7\n", "7-07 07-7.0 +7--7"),
    ("99999999999999999999 1\n1 2", "99999999999999999999-1 1-2"),
    ("1 2 {'weight': 4, 'a': 1}\n2 3 {}\n", "1-2 2-3"),
    ("a b {'weight': 4, 'a': 1}\nb c {'weight': 4, 'a': 1}\n", "a-b b-c"),
    ("1 2 0.5\n2 3\n3 4 0,7\n", "1-2 2-3 3-4"),
    ("1 2 1\n2 3 1\n3 1 1\n", "1-2 2-3 3-1"),
    ("1 2 # first\n2 3\n", "1-2 2-3"),
    ("My small network\n1 2\n2 3\n", "1-2 2-3"),
    ("left right\n1 2\n2 3\n", "1-2 2-3"),
    ("u v\nann bob\nbob cy\n", "ann-bob bob-cy"),
    ("u v\nv w\n", "u-v v-w"),
    ("a 1\n1 2\n", "a-1 1-2"),
    ("s a\na source\nsource target\n", "s-a a-source source-target"),
    ("source,target\nsource,a\na,target\n", "source-a a-target"),
    ("person,friend,weight\nann,bob,2\nbob,cy,1\n", "ann-bob bob-cy"),
    ("# weight source target\n9 1 2\n9 2 3\n", "1-2 2-3"),
    ("source_name,source,target,target_name\nx,1,2,y\n", "1-2"),
    ("#a #b\n#b c\nc d\n", "#a-#b #b-c c-d"),
    ("#,Source,Target\n1,a,b\n2,b,c\n", "a-b b-c"),
    ("# timestamp src dst proto\n1000 1 2 6\n1001 2 3 6\n", "1-2 2-3"),
    ("id,person1,person2,weight\n1,a,b,3\n2,b,c,4\n", "a-b b-c"),
    ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', "a-b b-c"),
    ("gene1 gene2\nTP53 MDM2\nMDM2 ATM\n", "TP53-MDM2 MDM2-ATM"),
    ("node1,node2\nnode2,node3\n", "node1-node2 node2-node3"),
    ("host1 host2\nhost3 host4\n", "host1-host2 host3-host4"),
    ("Source,Destination,Source ID,Target ID\na,b,1,2\n", "a-b"),
    ("post\tSOURCE_SUBREDDIT\tTARGET_SUBREDDIT\nx\ta\tb\n", "a-b"),
    ("To City,From City\na,b\n", "a-b"),
    ("sourceid,targetid\na,b\n", "a-b"),
    (":START_ID,:END_ID\nann,bob\n", "ann-bob"),
    ("Created by,a\nSource,Target\na,b\n", "a-b"),
    ("Source,Target\n#1,#2\n#2,3\n3,4\n", "#1-#2 #2-3 3-4"),
    ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"),
    ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "1-2 2-3"),
    ("1: 2, 3\n2: 1, 3\n3: 1, 2\n", "1-2 1-3 2-3"),
    ("0 1\n1 2\n2\n", "0-1 1-2"),
    ("# a|b|c|d\n" * 9000 + "1|2|0\n", "1-2"),
    ("1" * 60_000 + "x b\n", "1" * 60_000 + "x-b"),
    (",person,friend\n0,a,b\n1,b,c\n", "a-b b-c"),
    (" 0 1\n0 5 6\n1 6 7\n2 7 5\n", "5-6 6-7 7-5"),
    (",X3,X1,X2\n1,0,0,1\n2,1,1,0\n3,0,0,1\n", "1-2 2-3"),
    ("a;b,c;1\nb,c;d;2\n", "a-b,c b,c-d"),
    ("(0,0) (0,1)\n(0,1) (1,1)\n", "(0,0)-(0,1) (0,1)-(1,1)"),
    ("hub a 1\nhub b 2\nhub c 2\n", "hub-a hub-b hub-c"),
    ("1.1 1.2\n1.2 2.1\n2.1 1.1\n", "1.1-1.2 1.2-2.1 2.1-1.1"),
    ("a,b\nb,c\n", "a-b b-c"),
    ("a\u00a0b c\nc d\n", "a\u00a0b-c c-d"),
    ('5" b\nb O"Neil\n', '5"-b b-O"Neil'),
    ("a b c\nb c\nc\n", "a-b a-c b-c"),
    ("a: b c\nb: d\n", "a-b a-c b-d"),
    (";a;b;c\na;0;1;0\nb;1;0;2\nc;0;2;0\n", "a-b b-c"),
    (",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,0,0\n", "1-2 2-3"),
    ("0 1 0\n1 0 1\n0 1 0\n", "0-1 1-2"),
    ("3 3\n2 3\n1 3\n1 2\n", "1-2 2-3 1-3"),
    ("#\tsource\ttarget\n1\t2\t7\n2\t3\t8\n", "1-2 2-3"),
    ("u v km\na 1 1\nb 1 1\nc 1 1\n", "a-1 b-1 c-1"),
    ("a;b,c;1\nd,e;f;2\n", "a-b,c d,e-f"),
    ("a,b c,d\ne,f g,h\n", "a,b-c,d e,f-g,h"),
    ("sep=;\n;a;b;c\na;0;2;0\nb;2;0;3\nc;0;3;0\n", "a-b b-c"),
    ("donor,candidate,edge_weight\n1,2,3\n2,3,4\n3,1,5\n", "1-2 2-3 3-1"),
    ("donor,country,edge_weight\n1,2,3\n2,3,4\n3,1,5\n", "1-2 2-3 3-1"),
    (
        "u,v,start,end\n" + table((("hub", "xyz"[n % 3], n, n + 2) for n in range(30)), ","),
        "hub-x hub-y hub-z",
    ),
    (with_layers("{l},{u},{m},{v}", "layer1,node1,layer2,node2"), KARATE),
    (with_layers("user,{kind},{u},{v}", "source_type,target_type,source_id,target_id"), KARATE),
    (with_layers("{l},{u},{v}", "layer,source,target"), KARATE),
    (table((u, v, (u + v) % 5 + 1) for u, v in HUBS), 120),
    (table((u, v, (u + v) / 7) for u, v in HUBS), 120),
    ("source target km\n" + table((u, v, 45 - u - v) for u, v in HUBS), 120),
    (table((u, f"film{u * n % 17}", 1 + u % 5) for u in range(40) for n in (1, 3)), 77),
    (table((u, v, (u + v) % 10) for u in range(10) for v in range(20, 40)), 200),
]
# Each file, with what its refusal says, the option that settles it, and the edges that it then has.
AMBIGUOUS = [
    ("Person,Friend\nann,bob\nbob,cy\n", "--header", {"header": True}, 2),
    ("x,y\nann,bob\nbob,cy\n", "--no-header", {"header": False}, 3),
    ("4 3\n1 2\n2 3\n1 4\n", "--header", {"header": True}, 3),
    ("row,left,right\n1,5,6\n2,6,7\n", "--columns", {"columns": ["left", 3]}, 2),
    ("1 2 4\n2 1 3\n3 2 4\n4 3 1\n", "--format", {"format": "adjacency"}, 4),
    ("1 2 4\n2 1 3\n3 2 4\n4 3 1\n", "--format", {"format": "edgelist"}, 3),
    ("New York Boston\nBoston Chicago\n", "quote names", {"format": "adjacency"}, 3),
    ("Datum;Von;Nach;Distanz\nMo;a;b;3\nDi;b;c;4\n", "--columns", {"columns": "Von,Nach"}, 2),
    ("Origin,Dest,Source\nJFK,LAX,BTS\n", "--columns", {"columns": "Origin,Dest"}, 1),
    ("Node A,Node B,From,To\na,b,x,y\n", "--columns", {"columns": [1, 2]}, 1),
    ("from to\n1 a b\n2 b c\n", "--columns", {"columns": [2, 3]}, 2),
    ("A\tpp\tB\nB\tpp\tC\nB\tpd\tD\n", "--columns", {"columns": [1, 3]}, 3),
    ("0,2,0,0\n1,0,3,0\n0,0,0,4\n5,0,0,0\n", "--format", {"format": "matrix"}, 4),
    ("My network\nVon,Nach\na,b\nb,c\n", "line 1", {"header": True}, 2),
    ("a b\n#c b\n", "--comments", {"comments": "none"}, 2),
    ("a b\n#c b\n", "--comments", {"comments": "#"}, 1),
    ("Москва Тверь\n".encode("cp1251"), "--encoding", {"encoding": "cp1251"}, 1),
    ("source,target\n#tag,a\n%b,a\n", "--comments", {"comments": "none"}, 2),
    ("source,target\na,b\n#a,c\nb,c\n", "line 3.*--comments '#'", {"comments": "#"}, 2),
    ("Source,source,target\nx,a,b\n", "--columns", {"columns": "source,target"}, 1),
    ("office,donor,district\n1,2,3\n2,3,4\n3,1,5\n", "--columns", {"columns": "2,3"}, 3),
    ("1 2 3 4\n1 5\n2 3 4\n", "--format adjacency", {"format": "adjacency"}, 6),
    ("0,1\na,b\nb,c\n", "--header", {"header": True}, 2),
    ("0,1\n5,6\n6,7\n", "--header", {"header": True}, 2),
    ("1 2\n2 3\n3 4\n4 NaN\n", "words among numbers.*--format edgelist", {"format": "edgelist"}, 4),
    ("10, red, 20, note\n20, blue, 30, note\n", "--columns 1,3", {"columns": "1,3"}, 2),
    (table((u, v, 45 - u - v) for u, v in HUBS), "--columns 1,2", {"columns": "1,2"}, 120),
    (table(TIMES_AMONG_IDS), "--columns 1,2", {"columns": "1,2"}, 120),
    *(
        (with_layers(pattern, header), f"--columns {ends}", {"columns": ends}, len(EDGES))
        for header, pattern, ends in [
            ("", "e {u} {v}", "2,3"),
            ("", "{u} -> {v}", "1,3"),
            ("", "9000{u} {u} {v}", "2,3"),
            ("", "{u}, {kind}, {v}, note", "1,3"),
            ("", "{u};{kind};note;{v}", "1,4"),
            ("", "by_{kind},{u},0.5,{v}", "2,4"),
            ("", "{u} link{row} {v}", "1,3"),
            ("", "{u} 9000{row} {v}", "1,3"),
            ("", "{l} {u} {v}", "2,3"),
            ("", "{l} {u} {v} {w}", "2,3"),
            ("", "1 {u} {v} 0.5", "2,3"),
            ("", "90{l} {u} {v}", "2,3"),
            ("", "{u} {l} {v}", "1,3"),
            ("", "{u} {l} {v} {m} {w}", "1,3"),
            ("", "{l} {m} {u} {v}", "3,4"),
            ("", "{l} n{u} n{v} {w}", "2,3"),
            ("", "by_{kind} {l} {u} {v}", "3,4"),
            ("V1,V2,V3,V4", "{l},{u},{v},{w}", "2,3"),
            ("from_land,to_land,from_town,to_town", "{l},{m},{u},{v}", "3,4"),
        ]
    ),
    (
        table((1 + v % 2, u + 3, v + 3) for u, v in RING) + "1 1 5\n",
        "--columns 2,3",
        {"columns": "2,3"},
        121,
    ),
    (
        (CASES / "misread/multiplex-layer-first.edges").read_text(),
        "--columns 2,3",
        {"columns": "2,3"},
        60,
    ),
]
# Each file, with its note.
DOUBTFUL = [
    ("é b\n".encode("cp1252"), "cp1252"),
    ("1 2\n2.0 3\n", "look alike"),
    ("source,target\n1,2\n#REF!,3\n", "line 3"),
    ("A title of words\n1 2\n", "title"),
    ("# Nodes: 5 Edges: 9\n1 2\n", "promises 9 edges"),
    ("% sym unweighted\n% 78 34 34\n1 2\n", "promises 78 edges"),
    ("Ann Lee E1\nBo Ray E1\nBo Ray E2\n", "words in column 3"),
    ("Source,Target;;\na,b;;\nb,c;;\n", "look alike"),
    ("% bip unweighted\n1 1\n1 2\n", "left N and right N"),
    ("Oslo Bergen\noslo Molde\n", "look alike"),
    ("\u00e9 b\ne\u0301 b\n", "look alike"),
    ("graph { Oslo -- b -- oslo }", "look alike"),
    ('graph { a -- b [label="2.1"] }', "weights"),
    ("# Directed graph\n1 2\n2 1\n", "directions of 2 edges, 1 repeated edge"),
    ("0,1\n1,6\n6,7\n", "pandas's headings"),
    ("source,target\n1,2\n2,3\n3,4\n4,NaN\n", "'NaN' was taken for a vertex"),
]
# Files that are no lists of edges, with what their refusals say.
OTHER_FILES = {
    "flags": (table(FLAGS, ", "), "table of 0 and 1"),
    "two flags": (table(FLAGS[:, :2]), "table of 0 and 1"),
    "flags with ids": (table((7 * n + 9, *row) for n, row in enumerate(FLAGS)), "a new name"),
    "flags with headings": (
        pd.DataFrame(FLAGS).add_prefix("event ").to_csv(),
        "does not say which columns",
    ),
    "counts": (table(FLAGS * np.arange(1, 15)), "or of counts"),
    "measurements": (table((v, v / 7 + 0.01) for v in GRAPH), "measurements"),
    "vertices": (table(PLACES), "table of vertices"),
    "names": ("id,name\n" + table(((v, f"n{v}") for v in GRAPH), ","), "table of vertices"),
    "tgf": (table((v, f"n{v}") for v in GRAPH) + "#\n" + table(EDGES), "several sections"),
    "inet": ("34 78\n" + table(PLACES) + table((*e, 5) for e in EDGES), "34 lines about vertices"),
    "node list": ("dl n=4 format=nodelist1\ndata:\n1 2 3\n2 1 3\n3 4 1\n", "UCINET"),
    "multiline": ("\n".join(nx.generate_multiline_adjlist(GRAPH)), "multiline"),
    "tuples": ("\n".join(nx.generate_adjlist(GRID)), "inside brackets"),
    "single quotes": ("'New York' 'San Jose'\n'San Jose' 'El Paso'\n", "or quotes"),
    "weighted lists": ("1 2 0.5 3 0.7\n2 3 0.1\n3 1 0.2 2 0.4 4 0.9\n", "differ in length"),
    "sections": (table(("v", v, 1) for v in GRAPH) + table(("e", *e) for e in EDGES), "keywords"),
    "settings": ("name: x\nkind: y\nsize: 12\n", "no name in common"),
    "moved column": (",b,a,x\na,1,0,0\nb,0,1,1\nc,1,0,0\n", "different names"),
    "edges in DL": ("dl n=3\nformat=edgelist1\ndata:\n1 2\n2 3\n", "UCINET"),
    "names down the side": ("ann,0,1,1\nbob,0,0,1\ncy,1,1,0\n", "a new name"),
    "numbered from 0": ("column_0,column_1,column_2\n1,2,3\n", "does not say which columns"),
}


def short(value):
    return repr(value)[:24]


@pytest.fixture(params=["by rows", "by scan"])
def load(request, write, monkeypatch):
    """Of a file with this content, taken for a small one and for a large one."""
    if request.param == "by scan":
        monkeypatch.setattr("gtnav.io.readers.tables.edge_list.SCAN_ABOVE_BYTES", 0)
    return lambda content, **options: gtnav.load(write(content), **options)


@pytest.mark.parametrize(("text", "edges"), READ, ids=short)
def test_each_kind_of_table(text, edges, load):
    if isinstance(edges, int):
        assert load(text).num_edges() == edges
    else:
        assert named_edges(load(text)) == edge_set(*(e.split("-", 1) for e in edges.split(" ")))


@pytest.mark.parametrize(("text", "option", "settled", "edges"), AMBIGUOUS, ids=short)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, settled, edges, load):
    with pytest.raises(gtnav.InputError, match=option):
        load(text)
    assert load(text, **settled).num_edges() == edges


@pytest.mark.parametrize(("text", "said"), DOUBTFUL, ids=short)
def test_a_doubtful_reading_is_said(text, said, write, caplog):
    gtnav.load(write(text))
    assert said in caplog.text and len(caplog.records) == 1


@pytest.mark.parametrize("kind", OTHER_FILES)
def test_other_files_are_refused(kind, load):
    text, cause = OTHER_FILES[kind]
    with pytest.raises(gtnav.InputError, match=cause):
        load(text)


def test_a_label_is_found_beyond_the_start_of_a_large_file(write):
    far_apart = ((v, ("red", "blue")[v % 2], (v + 35_000) % 70_000, "x") for v in range(70_000))
    with pytest.raises(gtnav.InputError, match="--columns 1,3"):
        gtnav.load(write(table(far_apart, ", ")))


def test_a_format_turns_the_refusal_of_a_layer_into_a_note(load, caplog):
    load(with_layers("{l} {u} {v}"), format="edgelist")
    assert "--columns 2,3" in caplog.text


def test_a_layer_in_a_frame(write):
    frame = pd.read_csv(write(with_layers("{l},{u},{v},{w}", "V1,V2,V3,V4")))
    with pytest.raises(gtnav.InputError, match="columns='2,3'"):
        gtnav.load(frame)
    named = frame.set_axis(["layer", "node1", "node2", "w"], axis=1)
    assert gtnav.load(frame, columns="2,3").num_edges() == gtnav.load(named).num_edges() == 78


@pytest.mark.parametrize("option", [{"format": "edgelist"}, {"columns": "1,2"}])
def test_an_explicit_option_wins(option, write):
    assert gtnav.load(write(table(FLAGS)), **option).num_vertices() == 2


@pytest.mark.parametrize("graph", [GRAPH, nx.star_graph(9), nx.cycle_graph(12), nx.path_graph(30)])
@pytest.mark.parametrize("name", ["{}", "n{}", "10.0.{}.1", "Reno,+NV{}", "A{}(x)"])
def test_ordinary_lists_load(graph, name, load):
    edges = [(name.format(u), name.format(v)) for u, v in graph.edges]
    order = (
        sorted(map(str, graph), key=int) if name == "{}" else list(dict.fromkeys(sum(edges, ())))
    )
    for delimiter in " \t;":
        for extra in ([], [1], [0.5], [1, 1700000000], ["{}"]):
            text = "source target w t\n" * (delimiter == ";") + table((*e, *extra) for e in edges)
            loaded = load(text.replace(" ", delimiter))
            assert list(loaded.vp["name"]) == order and named_edges(loaded) == edge_set(*edges)


FRAME = pd.DataFrame({"source": [1, 2], "target": [2, 3], "a": [7, 8], "b": [8, 9]})


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.groupby(["source", "target"]).sum(),
        FRAME.groupby(["source", "target"]).size(),
        FRAME.iloc[:, :2].set_index("source"),
        FRAME.set_axis(["u", "v", "key", "length"], axis=1).set_index(["u", "v", "key"]),
        pd.DataFrame({"one": [1, 2], "other": [2.0, 3.0]}),
    ],
)
def test_data_frames(frame):
    assert named_edges(gtnav.load(frame)) == edge_set("12", "23")


def test_a_data_frame_with_two_readings():
    frame = FRAME.set_axis(["p", "q", "r", "s"], axis=1).set_index(["p", "q"])
    with pytest.raises(gtnav.InputError, match="columns="):
        gtnav.load(frame)
    assert named_edges(gtnav.load(frame, columns=["p", "q"])) == edge_set("12", "23")


@pytest.mark.parametrize("more", ["gw 3", "3 gw\ngw 4\ngw uplink"])
def test_a_few_names_among_numbers_are_vertices(more, write):
    assert "gw" in list(gtnav.load(write(f"1 2\n2 3\n3 4\n4 1\n{more}\n")).vp.name)
