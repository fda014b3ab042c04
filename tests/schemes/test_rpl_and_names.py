"""`rpl`, and what names of a given width cost."""

from itertools import permutations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gtnav
from gtnav.indexes.navigator import Navigator
from tests.indexes import plain_router
from tests.schemes import twins
from tests.support import (
    indexed,
    needs_jit,
    seeds,
    some_pairs,
    to_networkx,
    with_or_without_lengths,
)

# a - b - c - d, and b - e.
FORK = [("a", "b"), ("b", "c"), ("c", "d"), ("b", "e")]


def row_of(scheme, graph=FORK, **options):
    return gtnav.compare(graph, scheme, **{"pairs": "all", "repeats": 1, "seed": 1} | options).iloc[
        0
    ]


@given(network=with_or_without_lengths, mode=st.sampled_from(["storing", "source"]), seed=seeds)
def test_routes_are_those_of_the_twin(network, mode, seed):
    indexing = indexed(network, f"rpl:mode={mode}:root=random", seed)
    for pair in some_pairs(network, seed):
        expected = twins.rpl(indexing.labels.parent, *pair, mode == "storing")
        assert indexing.path(*pair).tolist() == expected


def test_a_storing_vertex_pays_a_name_and_a_port_for_each_descendant():
    row = row_of("rpl:root=a", name_bits=16)
    own, a, b, c = 5 * 16, 4 * 16, 2 + 3 * (16 + 2), 1 + (16 + 1)
    assert (row.state_bits * 5, row.header_bits_max, row.name_bits) == (own + a + b + c, 16, 16)


@pytest.mark.parametrize(("pair", "names"), [("ed", 3), ("ad", 3), ("db", 1), ("ce", 2), ("da", 1)])
def test_a_source_route_is_carried_by_the_packets_that_reach_the_root(pair, names):
    row = row_of("rpl:root=a:mode=source", pairs=[tuple(pair)], name_bits=16)
    assert row.header_bits == 16 * names + 2
    assert row.state_bits_max == 16 + 16 + 4 * 2 * 16


@pytest.mark.parametrize(("dead", "names"), [("cd", 2), ("bc", 1), ("ab", 1)])
def test_a_packet_that_is_lost_before_the_root_carries_no_way_down(dead, names):
    ring, options = (
        list(zip("abcdefg", "bcdefga", strict=True)),
        {"name_bits": 16, "pairs": [("c", "f")]},
    )
    spec = "rpl:root=a:mode=source"
    assert (
        gtnav.failures(ring, spec, fail=[tuple(dead)], **options).header_bits[0] == 16 * names + 2
    )


# Below the root r are a, b and c, in a row. d is below a and b.
MESH = [tuple(link) for link in ("ra", "rb", "rc", "ab", "bc", "ad", "bd")]


@pytest.mark.parametrize(
    ("source", "dead", "way"),
    [
        ("d", ["bd"], "dar"),
        ("a", ["ra"], "abr"),
        ("b", ["rb", "ab"], "bcr"),
        ("a", ["ra", "rb"], "ab"),
    ],
)
def test_spare_parents_are_taken_but_no_two_level_ones_in_a_row(source, dead, way, tmp_path):
    gtnav.index(MESH, "rpl:root=r:links=loop-free").save(tmp_path / "net.gt")
    route = gtnav.index(tmp_path / "net.gt").route(source, "r", fail=list(map(tuple, dead)))
    assert "".join(route.path) == way


def test_spare_parents_are_charged():
    plain, spared = (
        gtnav.failures(MESH, f"rpl:root=r:links={links}", fail="links:0").iloc[0]
        for links in ("first", "loop-free")
    )
    a, b, c, d = 1 + (2 + 2), 1 + 2 * (2 + 2), 1 + (1 + 2), 1 + (1 + 2)
    assert (spared.state_bits - plain.state_bits) * 5 == pytest.approx(a + b + c + d)
    assert spared.header_bits == plain.header_bits + 1


@given(network=with_or_without_lengths, mode=st.sampled_from(["storing", "source"]), data=st.data())
def test_spares_only_add_to_a_route_as_in_the_plain_router(network, mode, data, tmp_path_factory):
    graph = nx.relabel_nodes(to_networkx(network), dict(enumerate(map(str, network.names))))
    dead = data.draw(st.lists(st.sampled_from(list(graph.edges)), min_size=1, unique=True))
    plain, spared = (
        Navigator(indexed(network, f"rpl:mode={mode}:links={links}"))
        for links in ("first", "loop-free")
    )
    spared.save(path := tmp_path_factory.mktemp("records") / "net.json")
    content = plain_router.load(path)
    for pair in list(permutations(graph, 2))[:: 1 + len(graph) // 6]:
        short, way = (nav.route(*pair, fail=dead).path for nav in (plain, spared))
        assert way == plain_router.route_in(content, *pair, list(map(set, dead)))
        assert way[: len(short)] == short


@needs_jit
def test_the_hyperboria_mesh_with_a_tenth_of_its_links_gone(networks):
    mesh, both = networks / "fc00-2017-08-12.txt", "rpl:links=first/loop-free"
    table = gtnav.failures(mesh, both, fail="links:0.1", repeats=20, seed=1)
    # These are from a simulation in networkx, of 300 damages.
    assert table.delivered.tolist() == pytest.approx([0.68, 0.81], abs=0.025)


def test_it_needs_no_lookup():
    first = gtnav.lookups(FORK, "rpl:root=a", pairs="all", repeats=1).iloc[0]
    assert (first.lookup_bits, first.first_ratio) == (0, 1)


def test_a_table_pays_for_each_name_that_it_lists():
    ring = nx.cycle_graph(16)
    assert row_of("table", ring).state_bits == 4 + 15
    assert row_of("table", ring, name_bits=32).state_bits == 32 + 15 * (32 + 1)


@pytest.mark.parametrize("scheme", ["asd", "asu", "tree", "cluster", "landmark", "ranges"])
def test_addresses_are_no_names(scheme):
    plain, named = (row_of(scheme, "er:40", name_bits=bits) for bits in (None, 128))
    assert (plain.state_bits, plain.header_bits) == (named.state_bits, named.header_bits)


@pytest.mark.parametrize("scheme", ["rnd", "deg", "table", "rpl"])
def test_who_goes_by_name_carries_it(scheme):
    row = row_of(scheme, "er:40", name_bits=128)
    assert row.label_bits == 128 <= row.header_bits
    broken = gtnav.failures("er:40", scheme, fail="links:0", name_bits=128, seed=1).iloc[0]
    assert broken.state_bits == row.state_bits


@pytest.mark.parametrize("lookup", ["directory", "ring", "bloom"])
def test_a_key_is_charged_as_a_name(lookup):
    usual, short, same, long = (
        gtnav.lookups("er:60", "tree", lookup, repeats=1, seed=1, name_bits=bits).iloc[0]
        for bits in (None, 32, 64, 96)
    )
    for column in ("lookup_bits", "first_header_bits"):
        assert same[column] == usual[column]
        assert long[column] - same[column] == pytest.approx(same[column] - short[column], rel=0.02)
        assert long[column] > same[column]


def test_a_stored_index_is_charged_too():
    nav = gtnav.index(FORK, "rpl:root=a")
    assert (
        row_of(None, nav, name_bits=16).state_bits == row_of("rpl:root=a", name_bits=16).state_bits
    )


@pytest.mark.parametrize(("bits", "cause"), [(2, "give --name-bits 3 or more"), (0, "from 1 to")])
def test_names_must_tell_the_vertices_apart(bits, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        row_of("table", name_bits=bits)
