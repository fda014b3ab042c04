"""Graphs that say which of their maps hold lengths and positions."""

import json

import graph_tool
import numpy as np
import pytest

import gtnav
from gtnav.graphs.as_given import LENGTHS_KEY, POSITIONS_KEY
from gtnav.io.loading import read

LENGTHS = {(2, 3): 0.1, (0, 1): 1 / 3, (1, 2): 5e-324, (3, 0): 0.0}
POSITIONS = np.array([[0.1, 1 / 7], [2, 3], [np.nan, np.nan], [-4, 1e100]])


def marked_graph():
    graph = graph_tool.Graph(directed=False)
    graph.add_edge_list(list(LENGTHS))
    graph.ep["weight"] = graph.new_ep("double", vals=[9.0] * 4)
    graph.ep["km"] = graph.new_ep("double")
    graph.ep["km"].a = list(LENGTHS.values())
    graph.vp["x"], graph.vp["y"] = (graph.new_vp("double", vals=axis) for axis in POSITIONS.T)
    graph.gp[LENGTHS_KEY] = graph.new_gp("string", "km")
    mark = json.dumps({"maps": ["x", "y"], "period": [8, 9]})
    graph.gp[POSITIONS_KEY] = graph.new_gp("string", mark)
    return graph


@pytest.mark.parametrize("suffix", [None, "gt", "graphml"])
@pytest.mark.parametrize("hidden", [None, 1])
def test_marks_are_honoured_exactly(suffix, hidden, tmp_path):
    source, kept = marked_graph(), [v for v in range(4) if v != hidden]
    if hidden:
        source = graph_tool.GraphView(source, vfilt=lambda vertex: int(vertex) != hidden)
    if suffix:
        graph_tool.Graph(source, prune=True).save(path := str(tmp_path / f"marked.{suffix}"))
        source = path
    raw = read(source, 0)
    found = {(kept[u], kept[v]): w for (u, v), w in zip(raw.edges, raw.lengths, strict=True)}
    assert found == {link: w for link, w in LENGTHS.items() if hidden not in link}
    assert np.array_equal(raw.positions, POSITIONS[kept], equal_nan=True)
    assert raw.period == (8, 9) and not raw.weighted


def test_a_mark_that_no_longer_fits_is_refused():
    graph = marked_graph()
    graph.ep["km"].a[0] = -1
    with pytest.raises(gtnav.InputError, match="numbered 2 and 3 has the length -1"):
        read(graph, 0)
    del graph.ep["km"]
    with pytest.raises(gtnav.InputError, match="'km', which is missing"):
        read(graph, 0)


@pytest.mark.parametrize("huge", [1e200, -np.inf])
def test_marked_positions_have_a_limit(huge):
    graph = marked_graph()
    graph.vp["x"].a[1] = huge
    with pytest.raises(gtnav.InputError, match=r"'1', has a coordinate beyond the limit of ±1e"):
        read(graph, 0)
