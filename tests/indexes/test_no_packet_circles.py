"""A packet for any address ends, at its vertex or in a drop, by the exported records alone."""

from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gtnav
from gtnav.schemes import SCHEMES
from tests.indexes import plain_router
from tests.support import ROOT, connected_networks, seeds, to_networkx

SPECS = [
    *(name for name, scheme in SCHEMES.items() if scheme.has_labels),
    *("asd:bits=7:repair=lazy", "interval:bits=7:repair=lazy", "cluster:count=3:bits=7"),
    *("tree:ties=spread:repair=lazy", "landmark:count=2", "rpl:mode=source", "ranges:bits=7"),
    *("ranges:budget=exact", "ranges:budget=exact:links=loop-free:bits=6", "table:links=equal"),
    *("table:links=loop-free", "rpl:links=loop-free:repair=lazy"),
]


def records_of(nav):
    with TemporaryDirectory() as folder:
        nav.save(path := Path(folder, "records.json"))
        return plain_router.load(path)


def assert_all_end(content, earlier=()):
    """The router raises if a packet circles."""
    present = {str(each["address"]): each["name"] for each in content["vertices"]}
    addresses = [each["address"] for old in (content, *earlier) for each in old["vertices"]]
    if "index" in addresses[0]:
        width = max(each["index"] for each in addresses).bit_length()
        clusters = [{"cluster": n} for n in (0, 2, 99)] if "cluster" in addresses[0] else [{}]
        addresses += [more | {"index": value} for value in range(2**width) for more in clusters]
    for address in addresses:
        for source in list(present.values())[::3]:
            way = plain_router.route_in(content, source, None, address=address)
            if str(address) in present and content["scheme"] != "greedy":
                assert way[-1] == present[str(address)]


@pytest.mark.parametrize("spec", SPECS)
@given(network=connected_networks, has_lengths=st.booleans(), seed=seeds, random=st.randoms())
def test_stale_and_unused_addresses_end(spec, network, has_lengths, seed, random):
    def measured(graph):
        nx.set_edge_attributes(graph, {link: sum(link) % 4 for link in graph.edges}, "km")
        nx.set_node_attributes(graph, {v: {"x": v % 3, "y": v % 5} for v in graph})
        return graph

    graph, history = to_networkx(network), []
    reading = {"weight": "km" if has_lengths else None, "coords": "x,y"}
    nav = gtnav.index(measured(graph), spec, seed=seed, **reading)
    for step in range(3):
        assert_all_end(content := records_of(nav), history)
        history.append(content)
        graph = graph.copy()
        graph.remove_node(random.choice(sorted(graph)))
        graph.add_edge(random.choice(sorted(graph)), 50 + step)
        graph.add_edge(*random.sample(sorted(graph), 2))
        nav = nav.update(measured(graph), **reading)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/stored/index-3/ranges*")), ids=lambda path: path.name
)
def test_also_in_an_index_that_was_stored_without_drops(path):
    content = records_of(gtnav.index(path))
    used = [each["address"]["index"] for each in content["vertices"]]
    for value in {0, *(index + step for index in used for step in (-1, 1))} - {*used}:
        for source in content["vertices"]:
            plain_router.route_in(content, source["name"], None, address={"index": value})
    assert any(None in entry for each in content["vertices"] for entry in each["own"]["ranges"])


def test_drops_are_charged():
    """Indices have two bits. The ends of the order drop, and the middle has a bit for a port."""
    nav = gtnav.index([("a", "b"), ("b", "c")], "ranges")
    tables = {each["name"]: each["own"]["ranges"] for each in records_of(nav)["vertices"]}
    assert tables == {
        "b": [[0, None], [2, "a"], [3, "c"]],
        "a": [[0, "b"]],
        "c": [[0, "b"], [3, None]],
    }
    assert gtnav.compare(nav).state_bits.item() == (3 * 3 + 2 + 2 * 2) / 3
