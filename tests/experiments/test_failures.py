"""Routing on old labels."""

import json
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gtnav
from gtnav.indexes.failure import UNLIMITED, Failure
from gtnav.io.loading import network_of
from gtnav.routing.packets import Log
from gtnav.schemes import DEFAULT_SCHEMES
from gtnav.schemes.indexing import Indexing
from tests.schemes import twins
from tests.schemes.test_custom import ASD
from tests.support import (
    all_pairs,
    connected_networks,
    indexed,
    needs_jit,
    seeds,
    some_pairs,
    to_networkx,
    weighted_networks,
)

damages = st.builds(Failure, st.sampled_from(["links", "vertices", "hubs"]), st.floats(0, 0.5))
SPECS = [*DEFAULT_SCHEMES, "cluster:count=2:budget=9", "forest:ties=spread", "landmark:count=1"]
SPECS += ["table:links=equal", "table:links=loop-free", "rpl:links=loop-free"]
fewer = settings(max_examples=settings().max_examples // 3)


def broken(network, spec, failure, seed):
    indexing, damaged = indexed(network, spec, seed), failure.apply_to(network, 0, seed, 0)
    return indexing, damaged, to_networkx(damaged.live)


def way(indexing, damaged, budget, source, target):
    walker = indexing.walker.damaged(damaged.live.adjacency, budget)
    return walker.send(Log.on(damaged.live, [source], [target], indexing.key)).path().tolist()


def assert_backtracking(network, spec, failure, seed):
    indexing, damaged, live = broken(network, spec, failure, seed)
    sources, targets = all_pairs(network)
    walker = indexing.walker.damaged(damaged.live.adjacency, UNLIMITED)
    log = walker.send_together(Log.on(damaged.live, sources, targets, indexing.key))
    assert np.array_equal(log.arrived, damaged.component[sources] == damaged.component[targets])
    for pair in some_pairs(network, seed, 6):
        plain, some, unlimited = (way(indexing, damaged, b, *pair) for b in (0, 5, UNLIMITED))
        assert all(live.has_edge(*hop) for hop in pairwise(unlimited))
        assert unlimited[: len(some)] == some and some[: len(plain)] == plain
        assert len(some) == max(len(plain), min(6, len(unlimited)))


@pytest.mark.parametrize("spec", [*SPECS, ASD], ids=lambda spec: getattr(spec, "name", spec))
@fewer
@given(network=connected_networks, failure=damages, seed=seeds)
def test_without_a_limit_every_connected_pair_arrives(spec, network, failure, seed):
    assert_backtracking(network, spec, failure, seed)


@pytest.mark.parametrize(
    "spec", ["asd", "interval", "forest:trees=2", "landmark", "cluster:count=2", "table"]
)
@fewer
@given(weighted=weighted_networks(), failure=damages, seed=seeds)
def test_also_with_lengths(spec, weighted, failure, seed):
    assert_backtracking(weighted[0], spec, failure, seed)


@pytest.mark.parametrize("model", ["disk:60", "lattice:49"])
def test_also_by_positions(model):
    assert_backtracking(network_of(model, 1), "greedy", Failure("links", 0.4), 1)


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize("budget", [0, 3])
def test_without_damage_every_route_is_as_before(spec, budget):
    network = network_of("hk:300", 1)
    indexing, damaged, _ = broken(network, spec, Failure("links", 0), 1)
    for pair in some_pairs(network, 1, 60):
        assert way(indexing, damaged, budget, *pair) == indexing.path(*pair).tolist()


@given(connected_networks, damages, seeds)
def test_asd_and_the_trees_stop_where_their_twins_do(network, failure, seed):
    whole = to_networkx(network)
    for spec in ("asd", "tree", "forest:trees=3"):
        indexing, damaged, live = broken(network, spec, failure, seed)
        labels = indexing.labels
        for pair in some_pairs(network, seed, 8):
            if spec == "asd":
                expected = twins.asd_when_damaged(live, labels.index, *pair)
            else:
                expected = twins.trees_when_damaged(live, whole, labels.parent_maps(), *pair)
            assert way(indexing, damaged, 0, *pair) == expected


def test_hubs_under_damage_choose_as_the_twin_does():
    network = network_of("ba:300:degree=8", 1)
    indexing, damaged, live = broken(network, "forest:trees=3", Failure("links", 0.3), 1)
    whole, parents = to_networkx(network), indexing.labels.parent_maps()
    for pair in some_pairs(network, 1, 100):
        assert way(indexing, damaged, 0, *pair) == twins.trees_when_damaged(
            live, whole, parents, *pair
        )


@pytest.mark.parametrize("spec", ["interval", "tree", "landmark", "table"])
@fewer
@given(network=connected_networks, failure=damages, seed=seeds)
def test_a_packet_without_memory_never_comes_back(spec, network, failure, seed):
    indexing, damaged, _ = broken(network, spec, failure, seed)
    for pair in some_pairs(network, seed):
        path = way(indexing, damaged, 0, *pair)
        assert len(set(path)) == len(path)


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize("budget", [0, 30])
def test_damage_out_of_sight_changes_no_route(spec, budget):
    network = network_of("er:80", 1)
    indexing, damaged, live = broken(network, spec, Failure("links", 0.2), 1)
    dead = np.array(list(nx.difference(to_networkx(network), live).edges))
    for pair in some_pairs(network, 1, 15):
        path = way(indexing, damaged, budget, *pair)
        seen = Failure("file", 0, dead[np.isin(dead, path).any(axis=1)], np.empty(0, int))
        assert way(indexing, seen.apply_to(network, 0, 0, 0), budget, *pair) == path


@pytest.mark.parametrize("backtrack", [None, 6])
def test_figures_are_those_of_the_single_routes(backtrack):
    graph, fail = nx.connected_watts_strogatz_graph(14, 4, 0.3, seed=2), [3, 7, (0, 1), (0, 13)]
    graph.add_edges_from([(3, "cut"), ("cut", "off"), (0, 1), (0, 13)])
    live = nx.restricted_view(graph, [3, 7, "cut", "off"], fail[2:])
    options = {"fail": fail, "backtrack": backtrack}
    table = gtnav.failures(graph, "asd,tree", **options, pairs="all", repeats=1, seed=3)
    for row in table.itertuples():
        nav = gtnav.index(graph, row.scheme, seed=3)
        routes = {pair: nav.route(*pair, **options) for pair in permutations(live, 2)}
        assert all(r.distance == nx.shortest_path_length(live, *pair) for pair, r in routes.items())
        stretches = [r.hops / r.distance for r in routes.values() if r.delivered]
        assert (row.connected, row.pairs, row.kind) == (12 / 14, 12 * 11, "file")
        assert row.delivered == len(stretches) / len(routes) < 1
        assert row.delivered_stretch == pytest.approx(np.mean(stretches))


def test_no_damage_measures_as_compare_does_and_memory_counts_in_the_header():
    compared = gtnav.compare("hk:100", "asd,forest", seed=1)
    plain, able = (
        gtnav.failures("hk:100", "asd,forest", fail="links:0", backtrack=b, seed=1)
        for b in (None, "all")
    )
    assert plain.delivered_stretch.tolist() == compared.mean_stretch.tolist()
    assert (plain.header_bits - compared.header_bits).tolist() == pytest.approx([0, 8])
    assert (able.header_bits > plain.header_bits).all()


def test_kinds_of_damage():
    table = gtnav.failures(nx.star_graph(9), "asd,rnd", fail="hubs:0.1,links:0.33,1,root", seed=1)
    assert table.connected.tolist() == pytest.approx([1 / 9, 0.7, 0.1, 1 / 9] * 2)
    assert table.delivered.isna().tolist() == [True, False, True, True] * 2
    network = network_of("er:100", 1)
    fewer, more = (
        to_networkx(Failure("links", s).apply_to(network, 0, 1, 0).live) for s in (0.1, 0.3)
    )
    assert (len(fewer.edges), len(more.edges)) == (180, 140) and set(more.edges) < set(fewer.edges)


def test_a_navigator_or_a_stored_index_is_broken_as_it_is(tmp_path, monkeypatch):
    (nav := gtnav.index("er:60", "tree:root=7", seed=5)).save(tmp_path / "net.gt")
    monkeypatch.setattr(Indexing, "make", classmethod(_only_small(Indexing.make)))
    tables = [gtnav.failures(g, fail="root", seed=1) for g in (nav, tmp_path / "net.gt")]
    assert tables[0].scheme.tolist() == tables[1].scheme.tolist() == ["tree:root=7"]
    assert tables[0].delivered[0] == tables[1].delivered[0] < 1


def _only_small(make):
    return lambda cls, network, *rest: make(network, *rest) if network.size < 9 else pytest.fail()


def test_the_commands(cli, write):
    write("a b\nb c\nc d\nd e\ne a\ne f\n"), write("a b\nf\n", "dead.txt")
    route = ["route", "graph.txt", "a", "c", "--root", "b", "--fail", "dead.txt", "--json"]
    lost, found = (json.loads(cli(*route, *more)[1]) for more in ([], ["--backtrack", "all"]))
    assert (lost["delivered"], lost["distance"], cli(*route)[0]) == (False, 3, 0)
    assert (found["delivered"], found["path"]) == (True, list("aedc"))
    assert "lost after 0 hops by asd; no way is left" in cli(*route[:2], "f", "a", *route[4:-1])[1]
    rows = json.loads(cli("failures", "graph.txt", "--fail", "links:0,0.5", "--json")[1])["rows"]
    assert [row["scheme"] for row in rows[::2]] == [
        *DEFAULT_SCHEMES[:11],
        "table:links=loop-free",
        "ranges",
        "ranges:budget=exact:links=loop-free",
        "rpl",
        "rpl:links=loop-free",
    ]
    assert (
        "sent × delivered"
        in cli("failures", "graph.txt", "--fail", "dead.txt", "--backtrack", 9)[1]
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fail": "edges:0.1"}, "no such file"),
        ({"fail": "links:10"}, "from 0 to 1"),
        ({"fail": "links:nan"}, "from 0 to 1"),
        ({"fail": [(0, 2)]}, "no link between '0' and '2'"),
        ({"fail": "root", "backtrack": -1}, "backtracking"),
    ],
)
def test_bad_damage(options, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.failures(nx.path_graph(4), **options)


@needs_jit
def test_the_internet_with_a_tenth_of_its_links_gone(networks):
    graph = gtnav.load(networks / "as20000102.txt")
    plain, able = (
        gtnav.failures(graph, "tree,forest", fail="links:0.1", backtrack=b, seed=0)
        for b in (None, 64)
    )
    assert plain.delivered[1] > 0.9 and (able.delivered > [0.93, 0.97]).all()


def test_what_really_failed_is_counted(caplog):
    table = gtnav.failures(nx.Graph(nx.karate_club_graph().edges), "asd", fail="hubs:0.01,0.02")
    assert (table.dead_vertices.tolist(), table.dead_links.tolist()) == ([0, 1], [0, 17])
    assert caplog.text.count("rounds to none") == 1
