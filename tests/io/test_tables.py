"""Edge lists, adjacency lists and spreadsheets, as people save them."""

import bz2
import csv
import gzip
import io
import lzma

import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st

import gtnav
from gtnav.io.readers.tables import edge_list, scan
from tests.support import edge_set, named_edges

CLEAN = 'Source,Target,Weight\nZoë,Bob Ray,1.5\nBob Ray,"Lee, Ann",2\n"Lee, Ann",007,3\nNA,007,1\n'
CLEAN_EDGES = edge_set(
    ("Zoë", "Bob Ray"), ("Bob Ray", "Lee, Ann"), ("Lee, Ann", "007"), ("NA", "007")
)
SEMICOLONS = "Source;Target;Weight\nZoë;Bob Ray;1,5\nBob Ray;Lee, Ann;2\nLee, Ann;007;3\nNA;007;1\n"
PACKERS = [gzip.compress, bz2.compress, lzma.compress, zstandard.compress]

SAVED_AS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
    },
    **{pack.__module__: pack(CLEAN.encode()) for pack in PACKERS},
    "zstd frames": zstandard.compress(CLEAN[:30].encode())
    + zstandard.compress(CLEAN[30:].encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "title": "Links from source to target,,\nExported today\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "header case": CLEAN.replace("Source,Target", " SOURCE , target "),
    "joined files": CLEAN + "\ufeff" + CLEAN,
    "leading column": "".join(f"{n or 'Id'},{line}\n" for n, line in enumerate(CLEAN.splitlines())),
    "note over two lines": CLEAN.replace("1.5", '"see\n# the ""log"""'),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_graph(form, write):
    graph = gtnav.load(write(SAVED_AS[form], "export"))
    assert named_edges(graph) == CLEAN_EDGES and graph.num_vertices() == 5


names = st.text(
    st.characters(codec="utf-8", exclude_characters="\0\r\ufeff\x1a"), min_size=1, max_size=5
) | st.sampled_from(
    ["NA", "null", "007", "1e5", "#1", "a,b", 'say "x"', " padded ", "=1+1", "%", "target"]
)


@given(
    st.lists(st.tuples(names, names), min_size=1, max_size=8),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n"]),
)
def test_any_names_survive_csv(tmp_path, edges, delimiter, ending):
    text = io.StringIO()
    rows = [("Source", "Target"), *edges]
    csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=csv.QUOTE_ALL).writerows(
        rows
    )
    (tmp_path / "t").write_bytes(text.getvalue().encode())
    graph = gtnav.load(tmp_path / "t")
    assert set(graph.vp["name"]) == {name for edge in edges for name in edge}
    assert named_edges(graph) == edge_set(*(edge for edge in edges if edge[0] != edge[1]))


def outcome(path):
    try:
        graph = gtnav.load(path)
    except gtnav.InputError as error:
        return str(error)
    return list(graph.vp["name"]), graph.get_edges().tolist()


cells = st.integers(0, 6).map(str) | st.sampled_from(
    [
        "10",
        "10",
        "10",
        "007",
        "-1",
        "1.5",
        "",
        "x",
        '"3"',
        "#",
        "%1",
        "a b",
        '"a ""b"""',
        "é",
        "\xa0x",
        "source",
        "target",
        "+1",
        "//",
        "{}",
    ]
)


@given(
    st.integers(2, 4).flatmap(
        lambda width: st.lists(st.lists(cells, min_size=width, max_size=width), max_size=6)
    ),
    st.sampled_from([" ", "\t", ",", ", ", "|"]),
    st.sampled_from(["", "# note\n", "source,target\n"]),
)
def test_the_fast_scan_agrees_with_the_slow_reader(tmp_path, rows, delimiter, top):
    (path := tmp_path / "t").write_text(top + "".join(delimiter.join(row) + "\n" for row in rows))
    slow = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(edge_list, "SCAN_ABOVE_BYTES", 0)
        assert outcome(path) == slow


def test_the_fast_scan_takes_regular_rows_only():
    found = scan.scan(b'h\n5, "a ""b""",x\n\n# c\n07,c d ,\n', 2, ",", 3, [1, 0])
    assert (found.keys.tolist(), found.texts) == ([[-1, 5], [-3, -2]], ['a "b"', "07", "c d"])
    for text in (b"1 2 3\n", b"1\n", b'1 "2\n', b'"1"2\n', b"#1 2\n"):
        with pytest.raises(scan.NeedsAllRows):
            scan.scan(text, 0, " ", 2, [0, 1])


def test_a_large_file_of_names_is_scanned(write, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", 1000)
    body = "ann,bob\n" + "".join(f"v{v},v{v + 1}\n" for v in range(12_000))
    with pytest.raises(gtnav.InputError, match="may be a header"):
        gtnav.load(write(body))
    monkeypatch.delattr(edge_list, "edges_of_rows")
    graph = gtnav.load(write(body + "v7,bob\n"))
    assert list(graph.vp["name"])[:3] == ["ann", "bob", "v0"]


def test_a_header_is_doubted_above_names_that_recur_only_late(write, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", 1000)
    body = "".join(f"v{v},v{(v + 9_000) % 18_000}\n" for v in range(18_000))
    with pytest.raises(gtnav.InputError, match="may be a header"):
        gtnav.load(write("Person,Friend\n" + body))


def test_a_large_file_keeps_a_late_odd_name(write, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", 1000)
    body = "".join(f"{v} {v + 1}\n" for v in range(12_000))
    assert gtnav.load(write(body)).num_vertices() == 12_001
    assert gtnav.load(write(body + "007 7\n")).num_vertices() == 12_002
    with pytest.raises(gtnav.InputError, match="line 12001"):
        gtnav.load(write(body + "5"))
