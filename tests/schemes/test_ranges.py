"""`ranges`: its guarantees, its budget and limit, and what it does with a known demand."""

import json
import re
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gtnav
from gtnav.experiments.verification import check
from gtnav.io.loading import network_of
from gtnav.schemes.ranges import effort
from gtnav.schemes.ranges.labels import entries_in
from tests.indexes import plain_router
from tests.schemes import twins
from tests.support import (
    all_pairs,
    connected_networks,
    indexed,
    needs_jit,
    seeds,
    some_pairs,
    to_networkx,
    with_or_without_lengths,
)

budgets = st.sampled_from([0, 0.8, 1, 1.3, 2, "exact"])


def tables_of(indexing):
    tables = [[] for _ in range(indexing.network.size)]
    for holder, first, hop, _ in zip(*entries_in(indexing.labels), strict=True):
        tables[holder].append((first, hop))
    return tables


def measured(graph, schemes, **options):
    table = gtnav.compare(graph, schemes, **{"pairs": "all", "repeats": 1, "seed": 1} | options)
    return list(table.itertuples())


@given(network=with_or_without_lengths, budget=budgets, seed=seeds)
def test_every_packet_arrives_as_by_the_twin(network, budget, seed):
    indexing = indexed(network, f"ranges:budget={budget}")
    assert indexing.send(*all_pairs(network)).arrived.all()
    check(indexing, network.size**2)
    tables, index = tables_of(indexing), indexing.labels.index
    for pair in some_pairs(network, seed):
        assert indexing.path(*pair).tolist() == twins.ranges(tables, index, *pair)


@given(network=connected_networks)
def test_exact_routes_are_shortest_with_the_fewest_ranges_for_their_order(network):
    indexing, graph = indexed(network, "ranges:budget=exact"), to_networkx(network)
    distance = nx.floyd_warshall_numpy(graph)
    log = indexing.send(*all_pairs(network))
    assert np.array_equal(log.hops, distance[log.sources, log.targets])
    fewest = [twins.fewest_ranges(graph, indexing.labels.index, vertex) for vertex in graph]
    # Twins share a table, and a vertex's own trees get ranges apart, which can each cost one more.
    assert all(
        0 <= len(ours) - least <= 2 for ours, least in zip(tables_of(indexing), fewest, strict=True)
    )


@given(network=with_or_without_lengths, budget=st.floats(0, 4))
def test_the_budget_holds_unless_the_tree_alone_needs_more(network, budget):
    ours, tree, asd, exact = (
        indexed(network, spec).costs().state.sum()
        for spec in (f"ranges:budget={budget}", "ranges:budget=0", "asd", "ranges:budget=exact")
    )
    assert ours <= max(budget * asd * (1 + 1e-12), tree)
    assert ours == exact or exact > budget * asd * (1 - 1e-12)


@given(network=with_or_without_lengths, budget=budgets, limit=st.integers(1, 120))
def test_the_limit_holds_or_the_error_names_the_least_that_works(network, budget, limit):
    spec = f"ranges:budget={budget}:limit="
    try:
        indexing = indexed(network, f"{spec}{limit}")
    except gtnav.InputError as error:
        limit = int(re.search(r"the vertex '.+the least that works is limit=(\d+)", str(error))[1])
        with pytest.raises(gtnav.InputError):
            indexed(network, f"{spec}{limit - 1}")
        indexing = indexed(network, f"{spec}{limit}")
    assert indexing.costs().state.max() <= limit
    assert indexing.send(*all_pairs(network)).arrived.all()


def test_the_error_names_the_hub():
    star = [("hub", f"leaf{number}") for number in range(15)]
    with pytest.raises(gtnav.InputError, match=r"'hub', with 15 links.+is limit=128$"):
        gtnav.index(star, "ranges:limit=100")


@needs_jit
@pytest.mark.parametrize("model", ["disk:500", "hk:500", "er:500"])
def test_more_state_buys_shorter_routes(model):
    asd, *rows = measured(model, ["asd", *(f"ranges:budget={b}" for b in (0, 1, 2, "exact"))])
    ratios = [row.ratio for row in rows]
    assert ratios[0] > ratios[1] > ratios[2] >= ratios[3] == 1
    assert rows[1].ratio < asd.ratio and 0.9 < rows[1].state_bits / asd.state_bits <= 1


@needs_jit
def test_it_spends_its_ranges_on_the_traffic_given_and_says_so(tmp_path):
    graph = gtnav.load("er:400", seed=1)
    pairs = [(source, target) for source in range(10, 400) for target in (3, 7)]
    asd, fitted = measured(graph, "asd,ranges", pairs=pairs)
    gtnav.index(graph, "ranges").save(tmp_path / "plain.gt")
    gtnav.index(graph, "ranges", pairs=pairs).save(tmp_path / "fitted.gt")
    plain, stored = (
        measured(tmp_path / f"{each}.gt", "ranges", pairs=pairs)[0] for each in ("plain", "fitted")
    )
    assert fitted.ratio == stored.ratio < 1.1 < 1.25 < plain.ratio
    assert fitted.fitted and stored.fitted and not asd.fitted and not hasattr(plain, "fitted")
    assert fitted.state_bits <= asd.state_bits


@pytest.mark.parametrize("has_lengths", [False, True])
def test_backups_deliver_more_and_the_plain_router_takes_the_same(has_lengths, tmp_path):
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(24, 4, 0.3, seed=1), str)
    for number, link in enumerate(graph.edges):
        graph.edges[link]["km"] = 1 + number % 3
    dead, delivered = list(graph.edges)[::7], []
    for links in ("first", "loop-free"):
        nav = gtnav.index(
            graph, "ranges:budget=exact", links=links, weight="km" if has_lengths else None
        )
        nav.save(tmp_path / "net.json")
        content, pairs = plain_router.load(tmp_path / "net.json"), list(permutations(graph, 2))
        routes = [nav.route(*pair, fail=dead) for pair in pairs]
        for pair, route in zip(pairs, routes, strict=True):
            assert route.path == plain_router.route_in(content, *pair, list(map(set, dead)))
        delivered.append(sum(route.delivered for route in routes))
    assert delivered[1] > 1.1 * delivered[0]


@given(network=with_or_without_lengths, groups=st.integers(1, 8))
def test_every_packet_arrives_when_targets_are_taken_in_groups(network, groups):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "_FEWEST_GROUPS", groups)
        patch.setattr(effort, "_MOST_WORK_A_ROUND", 1)
        indexing = indexed(network, "ranges:budget=1.2")
    check(indexing, network.size**2)


def test_what_would_take_too_long_is_refused_at_once_or_left_out(monkeypatch, caplog):
    monkeypatch.setattr(effort, "_SECONDS_A_LINK", 1)
    with pytest.raises(gtnav.InputError, match=r"would take about \d+ hours"):
        indexed(network_of("er:200", 1), "ranges:budget=exact")
    schemes = {row.scheme for row in measured("er:200", None, pairs=9)}
    assert "rpl" in schemes and not {"ranges", "ranges:budget=exact"} & schemes
    assert "ranges is left out" in caplog.text and "--schemes" in caplog.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("budget=lots", "budget, if not exact, must be a number"),
        ("budget=-1", "budget, if not exact, must be a number"),
        ("budget=nan", "budget, if not exact, must be a number"),
        ("limit=0", "limit must be a whole number"),
        ("links=loop-free", "needs budget=exact"),
        ("hysteresis=-1", "must be a number from 0"),
        ("hysteresis=20", "a share such as 0.2"),
        ("bits=2", "too few for 20 vertices"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.index("er:20", f"ranges:{options}")


@pytest.mark.parametrize(
    "edit",
    [
        lambda lists: lists["hop"].pop(),
        lambda lists: lists["hop"].reverse(),
        lambda lists: lists["first"].reverse(),
        lambda lists: lists.update(hop=[2**32 + hop for hop in lists["hop"]]),
        lambda lists: lists.update(first="none"),
        lambda lists: lists.clear(),
    ],
)
def test_stored_tables_that_were_changed_are_refused(edit, tmp_path):
    gtnav.index("er:40", "ranges", seed=1).save(tmp_path / "index.gt")
    graph = gtnav.load(tmp_path / "index.gt")
    (key,) = (key for key in graph.gp if "lists" in str(graph.gp[key]))
    edit((record := json.loads(graph.gp[key]))["lists"])
    graph.gp[key] = json.dumps(record)
    with pytest.raises(gtnav.InputError, match="stored"):
        gtnav.index(graph)


@needs_jit
def test_when_the_root_leaves_no_address_changes_and_few_tables_do():
    nav = gtnav.index("hk:600", "ranges:bits=31", seed=1)
    later = nav.update(remove_vertices=[nav.root_name])
    assert (later.changes.changed, later.changes.afresh) == (0, False)
    assert later.changes.told < 200
    assert all(later.index_of(name) == nav.index_of(name) for name in later.graph.vp["name"])
    assert measured(later, None)[0].delivered == 1


def test_a_budget_that_had_room_for_the_exact_tables_is_repaired_to_short_routes():
    small, ample = gtnav.churn(
        "disk:200", "ranges:budget=1/8", events=60, checks=1, pairs="all", seed=0
    ).itertuples()
    assert ample.fresh_ratio == 1 and ample.ratio - 1 < (small.ratio - 1) / 2


@needs_jit
@pytest.mark.parametrize("model", ["hk:300", "er:300", "disk:300:degree=6"])
def test_tables_that_fill_their_limit_are_repaired_within_it(model):
    limit = 400 if model == "hk:300" else 160
    row = gtnav.churn(model, f"ranges:budget=8:limit={limit}", events=40, seed=1).iloc[0]
    assert (row.afresh_steps, row.changed_share, row.delivered) == (0, 0, 1)
    assert 0.9 * limit < row.state_bits_max <= limit


def test_a_full_hub_makes_room_for_a_new_leaf_by_dropping_a_range():
    nav = gtnav.index(nx.wheel_graph(14), "ranges:budget=9:limit=48", seed=1)
    for leaf in ("x", "y"):
        later = nav.update(add_links=[("0", leaf)])
        assert (later.changes.changed, later.changes.afresh) == (0, False)
        row = measured(nav := later, None)[0]
        assert row.delivered == 1 and row.state_bits_max <= 48


@pytest.mark.parametrize("spec", ["ranges", "ranges:bits=31", "ranges:budget=exact"])
def test_a_vertex_that_returns_has_its_address_again(spec, tmp_path):
    graph = nx.relabel_nodes(nx.lollipop_graph(6, 4), str)
    nav = gtnav.index(graph, spec, seed=1)
    nav.update(remove_links=[("6", "7")]).save(tmp_path / "cut.gt")
    later = gtnav.index(tmp_path / "cut.gt").update(add_links=[("6", "new")])
    later = later.update(add_links=[("0", "9"), ("9", "7")])
    assert all(later.index_of(name) == nav.index_of(name) for name in graph if name != "8")
    assert later.index_of("new") not in map(nav.index_of, graph)
    assert gtnav.verify(later).holds.all()


def test_when_indices_run_out_the_vertex_longest_away_gives_up_its_own():
    nav = gtnav.index([("hub", leaf) for leaf in "abcdef"], "ranges:bits=3")
    later = nav.update(remove_vertices=["a"]).update(remove_vertices=["b"])
    later = later.update(add_links=[("hub", "new")]).update(add_links=[("hub", "b")])
    assert [later.index_of(name) for name in ("new", "b")] == list(map(nav.index_of, "ab"))


@pytest.mark.parametrize("absent", [[], {"x": "9"}, {"x": 1}, {"x": 99, "y": 99}, {"x": 2**63}])
def test_stored_indices_of_absent_vertices_are_checked(absent, tmp_path):
    gtnav.index("er:40", "ranges", seed=1).save(tmp_path / "index.gt")
    graph = gtnav.load(tmp_path / "index.gt")
    graph.gp.gtnav_index = json.dumps(json.loads(graph.gp.gtnav_index) | {"absent": absent})
    with pytest.raises(gtnav.InputError, match="stored"):
        gtnav.index(graph)
