"""Broken and hostile files: one error that names the cause, and nothing run."""

import gzip
import struct
from pathlib import Path

import graph_tool
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gtnav
from gtnav.base.destinations import replacing
from tests.io.test_formats import CASES
from tests.io.test_tables import PACKERS

GT_START = "⛾ gt".encode() + b"\1\0" + bytes(8) + b"\0"
SAMPLES = [
    path.read_bytes()
    for path in sorted([*CASES.glob("[0-9]*"), *CASES.parent.glob("stored/*/asd.*")])
]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("# only a comment\n", "empty"),
        ("1 2\n2 3\n3", "line 3: an edge needs"),
        ("source,target\n1,2\n,3\n", "line 3: an edge needs"),
        ("source,target\nLee, Ann,b\n", "line 2: 3 fields under a header of 2"),
        ('source,target\n"a,b\nc,d\n"e",f\n', "line 2: a quote is opened"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (b"a b\nb c\0\n3 4\n\n", "binary"),
        ("Zoë,a\n".encode() + "Zoë,b\n".encode("cp1252"), "line 2: not valid UTF-8"),
        ("Ann Lee E1 {}\nBo Ray E1 {}\n", "line 1: more than two names"),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "line 1: the fields .* inside brackets"),
        ("source target\nNew York Boston\nBoston Chicago\n", "line 2: 3 fields under"),
        ("Source,Target,Weight\nBob,Cyril,1\nAnn,Cy", "line 3: the last line breaks off"),
        ("404: Not Found", "error message"),
        ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", "not a pair"),
        (b"PK\3\4", "archive"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n",
            "2 entries are declared but 1",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n",
            "line 3: '4' is not a vertex",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 1 5\n3 2 5\n", "not a square"),
        ("%%MatrixMarket matrix array real general\n1 1\n0\n", "dense"),
        ("c x\np cnf 3 2\n1 2 0\n2 3 0\n", "line 3: .1. starts no DIMACS line of a graph"),
        ("p other 3 2\n1 2 0\n2 3 0\n", "line 2: .1. starts no DIMACS"),
        ("p sp 3 2\na 1 2 5\n", "truncated"),
        ("p sp 3 1\nq 1 2\n", "line 2: 'q'"),
        ('*Vertices 3\n1 "a"\n', "truncated"),
        ('*Vertices 2\n1 "a\n*Edges\n', "line 2: a quote"),
        ("*Vertices 2\n*Matrix\n0 1\n", "4 cells are declared"),
        ("graph [ node [ id 1 ]\nnode [ id", "line 2: expected a value, but the file ends"),
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: two nodes"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at '2'"),
        ("graph [ ] graph [ ]", "more than one graph"),
        ("graph {\na -- b\nb --", "line 3: expected a name"),
        ("graph { a } graph { b }", "end of the file"),
        ("<graphml>\n<graph><node id='a'/>", "line 2: the XML is malformed or truncated"),
        ("<graphml><graph/><graph/></graphml>", "more than one graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<!DOCTYPE html><html></html>", "not GraphML"),
        ('{"nodes": [],\n"links": [', "line 2: the JSON is malformed or truncated"),
        ('{"nodes": [{"id": "a"}]}', "no list of"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "x", "target": "y"}]}', "no node's id"),
        ('{"links": [{"source": "x"}]}', "link 1 has no source or no target"),
        ("⛾ gt\2\0".encode(), "version 2"),
        (GT_START + struct.pack("<Q", 10**6), "truncated"),
        (GT_START + struct.pack("<QQB", 1, 1, 9), "damaged"),
        # Limits.
        (GT_START + struct.pack("<Q", 2 * 10**9), "--limit vertices"),
        ("*Vertices 2000000000\n*Edges\n1 2\n", "line 1: vertices 2,000,000,000 is over"),
        ("p edge 2000000000 1\ne 1 2\n", "--limit vertices"),
        ("%%MatrixMarket\n2000000000 2000000000 1\n1 2\n", "--limit vertices"),
        (
            "graph {" + "--".join(["{" + " ".join(map(str, range(15000))) + "}"] * 2) + "}",
            "--limit edges",
        ),
        ("graph " + "{" * 5000, "--limit nesting"),
        ("graph [" + " a [" * 5000, "--limit nesting"),
        ("[" * 5000, "--limit nesting"),
        ("<graphml>" + "<a>" * 5000 + "</a>" * 5000 + "</graphml>", "--limit nesting"),
        # Entities.
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', "entities"),
        (
            '<!DOCTYPE g SYSTEM "absent.dtd"><graphml><graph><node id="&x;"/></graph></graphml>',
            "entities",
        ),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_the_error_names_file_and_cause(content, cause, write):
    with pytest.raises(gtnav.InputError, match=f"broken.*{cause}"):
        gtnav.load(write(content, "broken"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 3\n2\n1 3\n", "4 vertex lines are declared but 2"),
        ("3 1\n2\n3\n\n", "line 2: vertex 1 lists 2"),
    ],
)
def test_broken_metis(text, cause, write):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.load(write(text, "broken.graph"))


@pytest.mark.parametrize("pack", PACKERS)
def test_truncated_compression(pack, write):
    packed = pack("".join(f"{v} {v * v}\n" for v in range(40_000)).encode())
    with pytest.raises(gtnav.InputError, match="truncated or damaged"):
        gtnav.load(write(packed[: len(packed) * 2 // 3]))


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compression_bomb(pack, write):
    with pytest.raises(gtnav.InputError, match="--limit expansion"):
        gtnav.load(write(pack(b"\n" * 2**22) * 2000))


def test_limits_can_be_changed(write):
    path = write(gzip.compress(b"1 2\n2 3\n" * 100))
    assert gtnav.load(path, limits={"vertices": 3, "bytes": 800}).num_edges() == 2
    for limit in ({"vertices": 2}, {"edges": 199}, {"bytes": 799}, {"colour": 1}, {"edges": 0}):
        with pytest.raises(gtnav.InputError, match="limit"):
            gtnav.load(path, limits=limit)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("suffix", ["gt", "graphml"])
def test_nothing_is_unpickled(suffix, tmp_path):
    graph, sprung = gtnav.generate("ba:5"), tmp_path / "sprung"
    graph.gp["trap"] = graph.new_gp("object", Trap(sprung))
    graph.vp["name"] = graph.new_vp("object", vals=[Trap(sprung)] * 5)
    graph.save(path := str(tmp_path / f"trap.{suffix}"))
    assert gtnav.load(path).num_edges() == 6 and not sprung.exists()
    graph_tool.load_graph(path)
    assert sprung.exists(), "the trap does not work"


@settings(max_examples=8 * settings().max_examples)
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.integers(0, 400), st.binary(max_size=2))
def test_damage_gives_a_graph_or_a_clear_error(write, sample, where, removed, inserted):
    place = int(where * len(sample))
    try:
        graph = gtnav.load(write(sample[:place] + inserted + sample[place + removed :], "data"))
    except gtnav.InputError as error:
        assert "data" in str(error)
    else:
        assert graph.num_vertices() > 0


def test_a_failed_write_leaves_the_old_file(write, tmp_path):
    path = write("old")
    with pytest.raises(gtnav.InputError, match="No space"), replacing(path) as file:
        file.write(b"new")
        raise OSError(28, "No space left on device")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
