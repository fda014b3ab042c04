"""Stored indexes, including a sample of every format version."""

import csv
import json
from pathlib import Path

import graph_tool
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import gtnav
from gtnav.graphs.network import fingerprint
from gtnav.indexes.stored import FORMAT_VERSION, _checksum
from gtnav.schemes import SCHEMES
from gtnav.schemes.indexing import Indexing
from tests.indexes import plain_router
from tests.io.test_tables import names
from tests.support import edge_set, named_edges

STORED = Path(__file__).parents[1] / "stored"
LABELLED = [name for name, scheme in SCHEMES.items() if scheme.has_labels and scheme.delivers]


def forbid_indexing(monkeypatch):
    monkeypatch.setattr(Indexing, "make", lambda *_: pytest.fail("indexed again"))


def routes(nav):
    return [nav.route(str(source), str(39 - source // 2)).path for source in range(40)]


@pytest.mark.parametrize("suffix", ["gt", "graphml"])
@pytest.mark.parametrize("spec", [*LABELLED, "asu:classes=3:root=7", "forest:trees=12"])
def test_stored_labels_are_used_as_they_are(spec, suffix, tmp_path, monkeypatch):
    nav, path = gtnav.index("er:40", spec, seed=3), tmp_path / f"net.{suffix}"
    nav.save(path)
    forbid_indexing(monkeypatch)
    plain = graph_tool.load_graph(str(path))
    assert list(plain.vp["index"]) == list(nav.index)
    for source in (path, gtnav.load(path), plain):
        assert routes(gtnav.index(source)) == routes(nav)
    assert (
        routes(gtnav.index(path, spec, seed=3))
        == routes(gtnav.index(path, nav.scheme))
        == routes(nav)
    )
    assert gtnav.verify(path).holds.tolist() == [True]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_version_still_routes_the_same(version, monkeypatch):
    folder = STORED / f"index-{version}"
    expected = json.loads((folder / "routes.json").read_text())
    forbid_indexing(monkeypatch)
    assert len(expected) > 5 and expected.keys() <= {each.name for each in folder.iterdir()}
    for name, paths in expected.items():
        assert [" ".join(path) for path in routes(gtnav.index(folder / name))] == paths


def test_what_release_1_2_stored_still_routes_the_same(monkeypatch):
    """By length, with alternates or positions, and after a repair."""
    folder = STORED / "release-1.2"
    expected = json.loads((folder / "routes.json").read_text())
    forbid_indexing(monkeypatch)
    for name, paths in expected.items():
        assert [" ".join(path) for path in routes(gtnav.index(folder / name))] == paths
        assert gtnav.verify(folder / name).holds.all()


def test_records_that_release_1_2_exported_are_exported_alike(tmp_path):
    folder = STORED / "release-1.2"
    gtnav.index(folder / "tree-thirds.gt").save(tmp_path / "now.json", lookup="directory")
    then, now = map(plain_router.load, (folder / "tree-thirds.json", tmp_path / "now.json"))
    assert now == then | {"gtnav": gtnav.__version__}


@pytest.mark.parametrize("asked", [{"scheme": "tree"}, {"seed": 4}, {"root": "degree"}])
def test_asking_for_another_index_says_so(asked, tmp_path, caplog):
    gtnav.index("er:40", "asd", seed=3).save(tmp_path / "net.gt")
    nav = gtnav.index(tmp_path / "net.gt", **asked)
    assert "indexing anew" in caplog.text and nav.scheme == asked.get("scheme", "asd")


def test_stored_options_are_kept_and_said(tmp_path, caplog):
    gtnav.index("er:40", "forest:trees=2", seed=3).save(tmp_path / "a.gt")
    gtnav.index(tmp_path / "a.gt", seed=4).save(tmp_path / "b.gt")
    gtnav.index(tmp_path / "b.gt", "forest")
    assert "using the stored index, which is forest:trees=2" in caplog.text


def test_a_sample_of_version_1_can_be_updated():
    for path in sorted((STORED / "index-1").glob("*.g*")):
        later = gtnav.index(path).update(
            add_links=[("new", "3"), ("5", "39")], remove_vertices=["8"]
        )
        assert later.changes.joined == 1 and gtnav.verify(later).holds.all()


def rewrite(graph, **changes):
    record = json.loads(graph.gp["gtnav_index"]) | changes
    graph.gp["gtnav_index"] = json.dumps(record | {"checksum": _checksum(record)})


def forge(key, change):
    """Change a map and its checksum together."""

    def edit(graph):
        graph.vp[key].a = change(graph.vp[key].a.copy())
        rewrite(graph, maps={k: fingerprint(graph.vp[k].a) for k in ("index", "parent", "size")})

    return edit


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda g: g.remove_edge(next(iter(g.edges()))), "no longer fit.*edges have changed"),
        (lambda g: g.add_vertex(), "no longer fit.*vertices or edges"),
        (lambda g: g.vp["index"].a.sort(), "no longer fit.*'index' has changed"),
        (lambda g: g.vp.__delitem__("size"), "no longer fit.*'size' is missing"),
        (lambda g: rewrite(g, maps={}), "no longer fit.*'index' is missing"),
        (forge("index", lambda a: a * 2), "bijection"),
        (forge("index", lambda a: a[::-1]), "preorder"),
        (forge("parent", lambda a: a + 1000), "not a neighbour"),
        (forge("parent", lambda a: np.where(a < 0, np.argmax(a == a.argmin()), a)), "circle"),
        (forge("parent", lambda a: a * 0 - 1), "breadth-first"),
        (forge("size", lambda a: a + 1), "subtree"),
        (lambda g: rewrite(g, format=99), "format version 99, which is newer"),
        (lambda g: rewrite(g, seed="x"), "damaged"),
        (lambda g: rewrite(g, root=40), "stored root"),
        (lambda g: g.gp.__setitem__("gtnav_index", "{"), "damaged"),
    ],
)
def test_labels_that_do_not_fit_are_refused(edit, cause, tmp_path):
    gtnav.index("er:40", "interval", seed=3).save(path := str(tmp_path / "net.gt"))
    edit(graph := graph_tool.load_graph(path))
    graph.save(path)
    for use in (gtnav.index, gtnav.verify):
        with pytest.raises(gtnav.InputError, match=cause):
            use(path)
    assert gtnav.index(path, fresh=True).scheme == "asd"


def edited(graph):
    """The same record with one part changed, for each of its parts, and then without that."""
    record = json.loads(graph.gp["gtnav_index"])
    other_hops = record["lists"] | {"hop": record["lists"]["hop"][::-1]}
    yield record | {"lists": other_hops}
    yield record | {"settings": [0]}
    for key in record.keys() - {"gtnav"}:
        yield {other: value for other, value in record.items() if other != key}


def test_no_part_of_the_record_is_changed_or_lost_unnoticed(tmp_path):
    gtnav.index("er:40", "ranges", seed=3).save(path := str(tmp_path / "net.gt"))
    graph = graph_tool.load_graph(path)
    for record in list(edited(graph)):
        graph.gp["gtnav_index"] = json.dumps(record)
        with pytest.raises(gtnav.InputError, match=r"damaged|no longer fit"):
            gtnav.index(graph)


def test_a_vertex_left_out_is_explained(tmp_path):
    gtnav.index([("a", "b"), ("b", "c"), ("x", "y")]).save(tmp_path / "net.gt")
    with pytest.raises(gtnav.InputError, match="outside the largest component"):
        gtnav.index(tmp_path / "net.gt").route("a", "x")


@given(
    st.lists(
        names | st.sampled_from(["'=1", "-3", "@x", " =1", "'a"]),
        min_size=2,
        max_size=6,
        unique=True,
    )
)
@example(vertices=["0", "\n"])
def test_any_names_are_stored_and_none_becomes_a_formula(tmp_path, vertices):
    star = [(vertices[0], leaf) for leaf in vertices[1:]]
    for name in ("net.gt", "net.csv", "net.graphml"):
        try:
            gtnav.index(star).save(tmp_path / name)
        except gtnav.InputError as error:
            assert "XML cannot hold" in str(error) and name == "net.graphml"
        else:
            assert named_edges(gtnav.load(tmp_path / name)) == edge_set(*star)
    with (tmp_path / "net.csv").open(newline="") as file:
        assert not any(
            cell.lstrip().startswith(tuple("=+-@")) for row in csv.reader(file) for cell in row
        )


def test_lengths_in_thirds_keep_the_routes_that_the_release_stored(monkeypatch, tmp_path):
    expected = json.loads((STORED / "index-2" / "routes-thirds.json").read_text())
    forbid_indexing(monkeypatch)
    for name, paths in expected.items():
        (nav := gtnav.index(STORED / "index-2" / name)).save(tmp_path / name)
        assert routes(gtnav.index(tmp_path / name)) == routes(nav)
        assert [" ".join(path) for path in routes(nav)] == paths
        assert gtnav.verify(tmp_path / name).holds.all()


def test_a_stored_index_keeps_the_index_of_a_vertex_that_left():
    nav = gtnav.index(STORED / "index-3" / "ranges-absent.gt")
    assert nav.update(add_links=[("new", "0"), ("7", "0")]).index_of("7") == 32768
