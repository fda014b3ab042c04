"""The figures that describe a network."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import gtnav
from gtnav.graphs.structure import STRUCTURE_COLUMNS, structure
from gtnav.io.loading import network_of
from tests.support import connected_networks, needs_jit, to_networkx


@given(connected_networks)
def test_they_are_those_of_networkx(network):
    graph = to_networkx(network)
    spread = np.std([degree for _, degree in graph.degree])
    expected = len(graph), graph.size(), 1, nx.average_clustering(graph), spread
    assert structure(network) == pytest.approx(dict(zip(STRUCTURE_COLUMNS, expected, strict=True)))


@needs_jit
def test_a_hub_with_more_pairs_than_32_bits_count():
    rim = np.arange(1, (spokes := 200_000) + 1)
    edges = np.column_stack((np.append(rim, rim), np.append(0 * rim, np.roll(rim, 1))))
    expected = (spokes * 2 / 3 + 2 / (spokes - 1)) / (spokes + 1)
    assert structure(network_of(edges, 0))["clustering"] == pytest.approx(expected, rel=1e-12)


def test_a_comparison_keeps_them_in_csv_with_its_seed_and_version():
    networks = {"paw": [(1, 2), (2, 3), (3, 1), (3, 4), (5, 6)], "path": [(1, 2), (2, 3), (3, 4)]}
    table = gtnav.compare(networks, "forest:trees=2")
    last = pd.read_csv(io.StringIO(table.to_csv(index=False)))
    expected = [[4, 4, 4 / 6, 7 / 12, 0.5**0.5], [4, 3, 1, 0, 0.5]]
    np.testing.assert_allclose(last[list(STRUCTURE_COLUMNS)], expected)
    assert set(zip(last.seed, last.version, strict=True)) == {
        (table.attrs["seed"], gtnav.__version__)
    }
