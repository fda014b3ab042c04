"""polars and Arrow frames and Parquet files go wherever a pandas frame or a table does."""

import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.io.lists import read_damage, read_pairs
from gtnav.io.loading import network_of, read
from gtnav.io.readers.options import ReadOptions
from tests.io.test_lengths import lengths
from tests.io.test_times import FRAME, GRAPHS, cut, graphs
from tests.support import edge_set, named_edges

pyarrow, polars = pytest.importorskip("pyarrow"), pytest.importorskip("polars")

ROADS = pd.DataFrame({"km": [0.1, 1 / 3], "source": ["#a", "b\t"], "target": ["b\t", "007"]})


@pytest.fixture(params=["polars", "lazy", "arrow", "batch", "parquet"])
def form(request, write):
    return {
        "polars": polars.from_pandas,
        "lazy": lambda frame: polars.from_pandas(frame).lazy(),
        "arrow": pyarrow.Table.from_pandas,
        "batch": pyarrow.RecordBatch.from_pandas,
        "parquet": lambda frame: write(frame.to_parquet(), f"{len(frame)}.parquet"),
    }[request.param]


def test_graphs(form):
    assert lengths(form(ROADS), "km") == lengths(ROADS, "km")
    numbers = pd.DataFrame({"one": [1, 2], "other": [2.0, 3.0]})
    assert named_edges(gtnav.load(form(numbers))) == edge_set("12", "23")
    with pytest.raises(gtnav.InputError, match=r"missing value|needs a vertex"):
        gtnav.load(form(numbers.assign(other=[2, None])))


def test_histories(form):
    for at in (FRAME["at"], FRAME["at"].dt.tz_localize("Asia/Tokyo"), FRAME["at"].dt.date):
        assert graphs(cut(form(FRAME.assign(at=at)))) == GRAPHS
    snapshots = [form(FRAME.iloc[:size, :2]) for size in (2, 3)]
    assert gtnav.churn(snapshots, "tree").events.item() == 1


def test_pairs_and_failures(form):
    find = network_of([(1, 2), (2, 3)], 0).find
    pairs = read_pairs(form(pd.DataFrame({"trips": [5, 6], "to": [2, 1], "from": [1, 3]})), find)
    assert np.array(pairs).tolist() == [[0, 2], [1, 0], [5, 6]]
    links, _ = read_damage(form(pd.DataFrame({"source": [2], "target": [3]})), find)
    assert links.tolist() == [[1, 2]]


@pytest.mark.parametrize("order", [["stop", "x", "y"], ["y", "x", "stop"]])
def test_positions(order, form):
    places = pd.DataFrame({"stop": [1, 0], "x": [5, 7], "y": [6, 8]})[order]
    raw = read([(0, 1)], 0, ReadOptions(coords=form(places)))
    assert raw.positions.tolist() == [[7, 8], [5, 6]]


def test_the_names_of_a_pandas_frame_may_be_in_a_column():
    places = pd.DataFrame({"id": [1, 0], "x": [5, 7], "y": [6, 8]})
    assert read([(0, 1)], 0, ReadOptions(coords=places)).positions[0].tolist() == [7, 8]
    ranked = places.rename(columns={"id": "rank"})[["x", "y", "rank"]]
    assert read([(0, 1)], 0, ReadOptions(coords=ranked)).positions[0].tolist() == [5, 6]


def test_columns_that_polars_has_named():
    frame = polars.DataFrame([(1, 2, 7), (2, 3, 8)], orient="row")
    assert lengths(frame, 3) == [("1", "2", 7), ("2", "3", 8)]


def test_an_index_is_kept_in_parquet(write):
    path = write(ROADS.set_index(["source", "target"]).to_parquet())
    assert lengths(path, "km") == lengths(ROADS, "km")


def test_what_is_no_parquet(write):
    assert gtnav.load(write("PAR1 F2R\nF2R F2\n")).num_edges() == 2
    with pytest.raises(gtnav.InputError, match="Parquet data is truncated"):
        gtnav.load(write(ROADS.to_parquet()[:-20]))
    many = pd.DataFrame({"u": np.zeros(10**6, int), "v": 1}).to_parquet()
    with pytest.raises(gtnav.InputError, match="--limit bytes"):
        gtnav.load(write(many), limits={"bytes": 10**6})


def test_without_pyarrow(write, monkeypatch):
    sources = write(ROADS.to_parquet()), polars.from_pandas(ROADS)
    monkeypatch.setattr("gtnav.io.readers.columnar.find_spec", lambda _: None)
    for source in sources:
        with pytest.raises(gtnav.InputError, match="needs pyarrow; get it with"):
            gtnav.load(source)


def test_an_arrow_table_of_pairs():
    pairs = pytest.importorskip("pyarrow").table({"source": [0], "target": [2]})
    assert gtnav.compare([(0, 1), (1, 2)], "asd", pairs=pairs).mean_distance.item() == 2


@pytest.mark.parametrize("options", [{}, {"format": "matrix"}])
@pytest.mark.parametrize("names", [list("abc"), None])
def test_a_matrix_in_parquet_is_a_matrix(names, options, tmp_path):
    frame = pd.DataFrame([[0, 2, 5], [2, 0, 1], [5, 1, 0]], index=names, columns=names)
    frame.rename(columns=str).to_parquet(path := tmp_path / "matrix.parquet")
    graph = gtnav.load(path, weight=3, **options)
    assert list(graph.vp.name) == (names or list("012")) and list(graph.ep.length) == [2, 5, 1]
