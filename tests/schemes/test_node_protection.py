"""The backups of exact `ranges`, against RFC 5286 with distances from networkx."""

import networkx as nx
import pytest

import gtnav
from tests.indexes import plain_router

SPEC = "ranges:budget=exact:links=loop-free"


@pytest.mark.parametrize("has_lengths", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_no_other_backup_avoids_the_first_neighbour_for_more_targets(seed, has_lengths, tmp_path):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(40, 3, 0.6, seed=seed), str)
    for number, link in enumerate(graph.edges):
        graph.edges[link]["km"] = km = 1 + number % 4 * has_lengths
        graph.edges[link]["weight"] = 100 * km + 1  # Of equally long ways, that of fewer hops.
    gtnav.index(graph, SPEC, weight="km" if has_lengths else None).save(tmp_path / "net.json")
    records = plain_router.load(tmp_path / "net.json")["vertices"]
    d, mattered = dict(nx.all_pairs_dijkstra_path_length(graph)), 0
    for record in records:
        here, by_range = record["name"], {}
        for target in (each for each in records if each is not record):
            entry = [e for e in record["own"]["ranges"] if e[0] <= target["own"]["index"]][-1]
            by_range.setdefault(tuple(entry), []).append(target["name"])
        for (_, hop, *backup), targets in by_range.items():
            protected = {
                other: sum(d[other][t] < d[other][hop] + d[hop][t] for t in targets)
                for other in graph[here]
                if other != hop and all(d[other][t] <= d[here][t] for t in targets)
            }
            if backup:
                assert protected[backup[0]] == max(protected.values())
                mattered += len(set(protected.values())) > 1
    assert mattered > 20
