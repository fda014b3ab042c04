"""Tables with alternates, against distances from networkx."""

import json
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gtnav
from gtnav.indexes.navigator import Navigator
from tests.indexes import plain_router
from tests.support import (
    ROOT,
    connected_networks,
    indexed,
    needs_jit,
    to_networkx,
    weighted_networks,
)

CHOICES = ["table", "table:links=equal", "table:links=loop-free"]
any_networks = weighted_networks() | connected_networks.map(lambda n: (n, to_networkx(n)))
fewer = settings(max_examples=settings().max_examples // 2)


@fewer
@given(both=any_networks, data=st.data())
def test_no_packet_circles_and_more_links_deliver_more(both, data, tmp_path_factory):
    (network, graph), path = both, tmp_path_factory.mktemp("records") / "net.json"
    graph = nx.relabel_nodes(graph, dict(enumerate(network.names.tolist())))
    dead = data.draw(st.lists(st.sampled_from(list(graph.edges)), min_size=1, unique=True))
    dead, delivered = [tuple(map(str, link)) for link in dead], set()
    for spec in CHOICES:
        (nav := Navigator(indexed(network, spec))).save(path)
        content = plain_router.load(path)
        for pair in list(permutations(map(str, graph), 2))[:: 1 + len(graph) // 6]:
            way = nav.route(*pair, fail=dead)
            assert len(set(way.path)) == len(way.path)
            assert way.path == plain_router.route_in(content, *pair, list(map(set, dead)))
            assert way.delivered or pair not in delivered
            if way.delivered and spec != "table":  # The hash may pick a way with worse luck.
                delivered.add(pair)


@pytest.mark.parametrize("lengths", [[1], [1, 2, 3, 9], [0.1, 0.2, 0.3]])
def test_the_links_listed_are_those_of_the_definitions(lengths, tmp_path):
    graph = nx.connected_watts_strogatz_graph(16, 4, 0.4, seed=1)
    for u, v in graph.edges:
        graph.edges[u, v]["km"] = lengths[u * v % len(lengths)]
        graph.edges[u, v]["weight"] = Fraction(str(graph.edges[u, v]["km"]))
    d = dict(nx.all_pairs_dijkstra_path_length(graph))
    definitions = {
        "equal": lambda v, u, t: graph.edges[v, u]["weight"] + d[u][t] == d[v][t],
        "loop-free": lambda v, u, t: d[u][t] < d[u][v] + d[v][t],
    }
    for links, is_listed in definitions.items():
        nav = gtnav.index(graph, "table", links=links, weight="km" if len(lengths) > 1 else None)
        nav.save(tmp_path / "net.json")
        for record in json.loads((tmp_path / "net.json").read_text())["vertices"]:
            v, own = int(record["name"]), record["own"]
            for t, first in own["table"].items():
                listed = [first, *(hop for hop, _ in own["alternates"].get(t, []))]
                expected = [u for u in graph[v] if is_listed(v, u, int(t))]
                assert sorted(map(int, listed)) == sorted(expected)


@pytest.mark.parametrize("spec", CHOICES[1:])
def test_a_stored_index_keeps_its_alternates(spec, tmp_path):
    gtnav.index(nx.cycle_graph(4), spec).save(tmp_path / "net.gt")
    nav = gtnav.index(tmp_path / "net.gt")
    assert all(nav.route("0", "2", fail=[("0", end)]).delivered for end in "13")


def test_routes_stay_shortest_and_the_flow_label_is_charged():
    table = gtnav.compare("hk:100", CHOICES, seed=1)
    assert (table.ratio == 1).all() and table.header_bits_max.tolist() == [7, 7 + 8, 7 + 8]
    assert table.state_bits.is_monotonic_increasing and table.table_entries.is_unique


def fat_tree(ports):
    """The links, and the pairs of edge switches that are in different pods."""
    half = range(ports // 2)
    edges, links = [(pod, f"edge{pod}.{k}") for pod in range(ports) for k in half], []
    for (pod, edge), k in product(edges, half):
        links += [(edge, f"middle{pod}.{k}"), *((f"middle{pod}.{k}", f"core{k}.{j}") for j in half)]
    pairs = [(u, v) for (pod, u), (other, v) in permutations(edges, 2) if pod != other]
    return sorted(set(links)), pairs


@pytest.mark.parametrize("spec", CHOICES[1:])
def test_all_core_switches_of_a_fat_tree_share_the_load(spec):
    """If both hops up hashed alike, only 4 of the 16 would have any."""
    links, pairs = fat_tree(8)

    def core_loads(scheme):
        nav = gtnav.index(links, scheme, seed=1)
        return Counter(nav.route(*pair).path[2] for pair in pairs)

    assert list(core_loads("table").values()) == [len(pairs)]
    loads, even = core_loads(spec).values(), len(pairs) / 16
    assert len(loads) == 16 and 0.6 * even < min(loads) <= max(loads) < 1.4 * even
    row = gtnav.compare(links, spec, pairs="all", seed=1).iloc[0]
    assert row.load_max < 1.2 * row.shortest_load_max


def test_a_stored_index_spreads_as_it_did(tmp_path):
    links, pairs = fat_tree(4)
    (nav := gtnav.index(links, CHOICES[1], seed=1)).save(tmp_path / "net.gt")
    ours, stored, other = (
        [each.route(*pair).path for pair in pairs]
        for each in (nav, gtnav.index(tmp_path / "net.gt"), gtnav.index(links, CHOICES[1], seed=2))
    )
    assert ours == stored != other


def test_an_index_without_a_key_has_no_flow_labels(tmp_path):
    nav = gtnav.index(ROOT / "tests/stored/release-1.2/table-loop-free.gt")
    nav.save(tmp_path / "net.json")
    content = plain_router.load(tmp_path / "net.json")
    row = gtnav.compare(nav).iloc[0]
    assert not content["shared"] and row.header_bits == row.label_bits
    for record in content["vertices"]:
        for target, hop in record["own"]["table"].items():
            assert nav.route(record["name"], target).path[1] == hop


def test_on_a_large_network_the_alternates_are_estimated(monkeypatch, caplog):
    exact = gtnav.compare("hk:400", CHOICES[2], pairs=9, seed=1).state_bits[0]
    monkeypatch.setattr("gtnav.schemes.table.alternates._MOST_WORK", 200_000)
    estimate = gtnav.compare("hk:400", CHOICES[2], pairs=9, seed=1).state_bits[0]
    assert exact != estimate == pytest.approx(exact, rel=0.02) and "estimated" in caplog.text


@needs_jit
def test_the_internet_with_a_tenth_of_its_links_gone(networks):
    table = gtnav.failures(networks / "as20000102.txt", CHOICES, fail="links:0.1", seed=0)
    assert table.delivered.tolist() == pytest.approx([0.74, 0.815, 0.947], abs=0.02)
