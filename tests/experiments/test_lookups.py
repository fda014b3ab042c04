"""Routing by name, as users ask for it."""

import json
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from tests.indexes import plain_router
from tests.plots.reading import line, misprints, through_csv
from tests.schemes.test_custom import ASD
from tests.support import needs_jit

LOOKUPS = ["directory", "directory:homes=4:copies=2", "ring", "bloom:bits=32:hashes=2"]


def small_world():
    graph = nx.connected_watts_strogatz_graph(16, 4, 0.3, seed=2)
    nx.set_edge_attributes(graph, {(u, v): 1 + u * v % 4 for u, v in graph.edges}, "km")
    return graph


@pytest.mark.parametrize("weight", [None, "km"])
def test_figures_are_those_of_the_single_routes(weight):
    graph, options = small_world(), {"seed": 3, "weight": weight}
    table = gtnav.lookups(graph, "tree", LOOKUPS, pairs="all", repeats=1, **options)
    nav, pairs = gtnav.index(graph, "tree", **options), list(permutations(graph, 2))
    for row in table.itertuples():
        routes = [nav.route(*pair, lookup=row.lookup) for pair in pairs]
        lengths = np.array(
            [nx.path_weight(graph, r.path, "km") if weight else r.hops for r in routes]
        )
        distances = np.array([r.distance for r in routes])
        assert row.first_ratio == pytest.approx(lengths.sum() / distances.sum())
        assert row.first_mean_stretch == pytest.approx(np.mean(lengths / distances))
        assert row.query_messages == pytest.approx(np.mean([r.query_messages for r in routes]))
        assert not weight or [r.length for r in routes] == lengths.tolist()
        if not row.lookup.startswith("bloom"):
            relayed = [v for r in routes for v in set(r.path) - {r.path[0], r.path[-1]}]
            assert row.first_load_max == pytest.approx(np.bincount(relayed).max() / len(pairs))


def test_the_figures_by_address_are_those_of_compare_and_baselines_need_nothing(caplog):
    options = {"pairs": 300, "repeats": 2, "seed": 1}
    schemes = ["asd", ASD, "table", "deg"]
    table, compared = (
        gtnav.lookups("hk:80", schemes, "directory", **options),
        gtnav.compare("hk:80", schemes, **options),
    )
    same = ["scheme", "ratio", "ratio_se", "mean_stretch", "load_max", "state_bits"]
    pd.testing.assert_frame_equal(table[same], compared[same])
    assert table.needs_lookup.tolist() == [True, True, False, False]
    assert (table.first_ratio == table.ratio).tolist() == (table.lookup_bits == 0).tolist()
    assert (table.first_ratio > table.ratio)[:2].all() and "address: table, deg" in caplog.text


def test_jobs_change_nothing_and_own_pairs_count_by_their_demand():
    one, two = (gtnav.lookups("er:90", fail="links:0.1", seed=1, repeats=2, jobs=j) for j in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    path, pairs = nx.path_graph(9), [(0, 1, 3), (0, 8, 1)]
    row = gtnav.lookups(path, "tree", "bloom", pairs=pairs, seed=1).iloc[0]
    assert (row.query_messages, row.first_ratio, row.first_load_max) == (11 / 4, 3, 1 / 4)


def test_one_home_on_a_star():
    row = gtnav.lookups(nx.star_graph(7), "interval", "directory:homes=1", pairs="all").iloc[0]
    assert (row.records, row.records_max, row.setup_messages) == (1, 8, 7 / 8)
    # The hub has eight keys and eight records; a leaf has two keys and the hub's address.
    assert row.lookup_bits_max == 8 * 64 + 8 * (64 + 3)
    assert row.lookup_bits == (row.lookup_bits_max + 7 * (2 * 64 + 3)) / 8


def test_after_a_failure_figures_are_those_of_the_single_routes():
    graph, fail = small_world(), [3, (0, 1)]
    table = gtnav.lookups(graph, "tree", LOOKUPS, fail=fail, pairs="all", repeats=1, seed=3)
    nav, live = gtnav.index(graph, "tree", seed=3), nx.restricted_view(graph, [3], [(0, 1)])
    for row in table.itertuples():
        routes = [nav.route(*pair, fail=fail, lookup=row.lookup) for pair in permutations(live, 2)]
        assert all(live.has_edge(*hop) for route in routes for hop in pairwise(route.path))
        assert row.first_delivered == pytest.approx(np.mean([r.delivered for r in routes]))
        assert row.first_delivered < 1


def test_a_dead_home_loses_its_names_unless_they_have_copies():
    lookups = ["directory:homes=1", "directory:homes=8", "directory:homes=8:copies=3"]
    table = gtnav.lookups("er:200:degree=12", "forest", lookups, fail="root", seed=1)
    alone, once, thrice = table.first_delivered
    # Even with its only home dead, a packet may pass a neighbour of its target on the way.
    assert alone + 0.1 < once < 0.97 < thrice


def test_records_change_with_addresses_and_with_lost_homes():
    star = list(nx.star_graph(8).edges)
    moved = [(1, 8) if link == (0, 8) else link for link in star]
    steps = gtnav.churn([star, moved, moved], "tree", lookup="directory", seed=1, by_step=True)
    assert steps.records_changed.tolist() == steps.changed.tolist() == [1, 0]
    # Every vertex is a home. The one that leaves moves its own share, and no other.
    graph = nx.star_graph(199)
    history = [graph, nx.star_graph(198), graph]
    for copies in (1, 3):
        row = gtnav.churn(history, "tree", lookup=f"directory:homes=20:copies={copies}", seed=1)
        assert row.changed_share[0] == 0 and row.records_changed_share[0] <= 0.05


def test_homes_stay_and_a_lost_one_moves_only_its_own_names(tmp_path):
    graph = nx.star_graph(199)
    gtnav.index(graph, "tree", seed=1).save(tmp_path / "net.json", lookup="directory:homes=20")
    records = plain_router.load(tmp_path / "net.json")["vertices"]
    home = next(record for record in records[1:] if "home" in record["lookup"])
    later = nx.Graph(nx.restricted_view(graph, [int(home["name"])], []))
    steps = gtnav.churn([graph, later], "tree", lookup="directory:homes=20", seed=1, by_step=True)
    assert steps.records_changed[0] == len(
        home["lookup"]["records"].keys() - {home["lookup"]["key"]}
    )


def test_entries_and_filters_that_differ_are_counted(caplog):
    path = list(pairwise(range(6)))
    history = [path, path, [*path, (5, 6)]]
    filters = gtnav.churn(history, "tree:root=0", lookup="bloom", seed=1, by_step=True)
    # Each of the six has a filter towards the newcomer that is new or has changed.
    assert (filters.records_changed.tolist(), filters.records_staying.tolist()) == (
        [0, 6],
        [10, 11],
    )
    graph = small_world()
    history = [graph, graph, nx.Graph(nx.restricted_view(graph, [], [(0, 1), (4, 5)]))]
    entries = gtnav.churn(history, "tree", lookup="ring", seed=1, by_step=True)
    assert entries.records_changed[0] == 0 < entries.records_changed[1] < entries.records_staying[1]
    assert caplog.text.count("computed afresh") == 2


@pytest.mark.parametrize(
    "scheme", ["asd", "asu", "interval", "tree", "landmark", "cluster:count=3"]
)
@pytest.mark.parametrize("lookup", ["directory", "directory:homes=5:copies=2"])
def test_the_plain_router_finds_every_name_from_the_file_alone(scheme, lookup, tmp_path):
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(30, 4, 0.2, seed=1), "né {}".format)
    (nav := gtnav.index(graph, scheme, seed=1)).save(tmp_path / "net.json", lookup=lookup)
    content = plain_router.load(tmp_path / "net.json")
    for source in list(graph)[::4]:
        for name in graph:
            way = plain_router.route_by_name(content, source, name)
            assert way[-1] == name and way == nav.route(source, name, lookup=lookup).path


def test_the_bits_of_a_directory_are_those_of_its_exported_records(tmp_path):
    nav, lookup = gtnav.index("hk:60", "interval", seed=1), "directory:copies=2"
    nav.save(tmp_path / "net.json", lookup=lookup)
    bits = []
    for record in plain_router.load(tmp_path / "net.json")["vertices"]:
        held = record["lookup"]
        addresses = len(held.get("nearest_homes", held.get("homes", [])[1:]))
        records = len(held.get("records", ()))
        number = 3 if "home" in held else 0
        bits.append(64 * (1 + len(record["links"]) + records) + 6 * (addresses + records) + number)
    row = gtnav.lookups(nav, lookups=lookup, repeats=1, seed=1).iloc[0]
    assert (row.lookup_bits, row.lookup_bits_max) == (np.mean(bits), max(bits))


def test_the_commands(cli, tmp_path):
    status, output, _ = cli("lookups", "hk:60", "er:40", "--pairs", 50, "--plot", "names.png")
    assert status == 0 and output.count("none needed") == 6 and (tmp_path / "names.png").exists()
    arguments = "lookups", "hk:60", "--schemes", "asd", "--lookups", "directory:homes=2, ring"
    rows = json.loads(cli(*arguments, "--json")[1])["rows"]
    assert [row["lookup"] for row in rows] == ["directory:homes=2", "ring"]
    assert "first packets" in cli(*arguments, "--fail", "root,links:0.1", "--plot", "f.png")[1]
    route = "route", "lattice:100", 3, 58, "--scheme", "tree", "--lookup", "bloom"
    way = json.loads(cli(*route, "--json", "--plot", "route.png")[1])
    assert [leg["purpose"] for leg in way["legs"]] == ["the query", "the answer", "to the target"]
    assert way["hops"] == sum(len(leg["path"]) - 1 for leg in way["legs"])
    assert "the answer: 58 →" in cli(*route)[1] and "legs" not in cli(*route[:-2], "--json")[1]
    assert "records changed" in cli("churn", "hk:40", "--events", 5, "--lookup", "directory")[1]
    assert cli("index", "hk:40", "--lookup", "directory", "-o", "net.json")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("lookups er:30 --schemes landmark --lookups bloom", "needs a tree"),
        ("route er:30 1 2 --scheme cluster --lookup bloom", "needs a tree"),
        ("churn er:30 --events 3 --schemes cluster --lookup bloom", "needs a tree"),
        ("lookups er:30 --lookups chord", "unknown lookup 'chord'"),
        ("lookups er:30 --lookups ring,ring", "listed twice"),
        ("lookups er:30 --lookups directory:homes=1:copies=2", "needs as many homes"),
        ("lookups er:30 --lookups bloom:hashes=0", "number of hashes"),
        ("lookups er:3000 --lookups bloom:bits=80000000000", "would take about 59,980.0 GB"),
        ("index er:30 --lookup ring -o net.json", "only directory"),
        ("index er:30 --lookup directory -o net.gt", "only a .json file"),
        ("index er:30 --scheme table --lookup directory -o net.json", "a name is the address"),
    ],
)
def test_what_makes_no_sense_is_refused(arguments, cause, cli):
    status, _, errors = cli(*arguments.split())
    assert status == 2 and cause in errors


def test_by_default_a_scheme_gets_the_lookups_that_suit_it(caplog):
    table = gtnav.lookups("er:30", "cluster", pairs=9, repeats=1)
    assert table.lookup.tolist() == ["directory", "ring"] and "left out" in caplog.text


@pytest.mark.parametrize("handle", [pd.DataFrame.copy, through_csv])
def test_the_figure_holds_the_table(handle):
    table = gtnav.lookups("hk:100", pairs=100, repeats=2, seed=1)
    figure = gtnav.plot_lookups(handle(table))
    row = table.query("scheme == 'tree' and lookup == 'ring'").iloc[0]
    for axes, bits in zip(figure.axes, (row.total_bits, row.total_bits_max), strict=True):
        np.testing.assert_allclose(line(axes, "tree + ring"), [[bits, row.first_mean_stretch]])
        assert line(axes, "table")[0, 1] == 1
    assert misprints(figure) == []


@needs_jit
def test_a_real_mesh_and_the_internet(networks):
    mesh = gtnav.lookups(networks / "fc00-2017-08-12.txt", "interval", repeats=10, seed=0)
    directory, ring, _ = mesh.itertuples()
    assert directory.first_ratio <= 1.53 and directory.records_max <= 2 * 598**0.5
    assert 1.68 <= ring.first_ratio <= 1.95 and 6.5 <= ring.records <= 8.8
    # Ironwood's root is a matter of chance.
    bloom = gtnav.lookups(networks / "fc00-2017-08-12.txt", "tree:root=random", "bloom", seed=0)
    assert 5 <= bloom.query_messages[0] <= 9.5
    row = gtnav.lookups(networks / "as20000102.txt", "interval", "directory", seed=0).iloc[0]
    assert row.first_ratio <= 1.53 and row.records_max <= 2 * 6474**0.5


@pytest.mark.parametrize("scheme", ["interval", "tree", "forest", "landmark", "cluster"])
def test_a_first_packet_takes_no_link_that_is_longer_than_a_way_round(scheme, tmp_path):
    triangle = [(0, 1, 1), (1, 2, 1), (0, 2, 1000)]
    table = gtnav.lookups(triangle, scheme, "directory", pairs="all", weight=3, seed=1)
    assert table.first_ratio.item() == 1
    gtnav.index(triangle, scheme, weight=3).save(tmp_path / "all.json", lookup="directory")
    first = json.loads((tmp_path / "all.json").read_text())["vertices"][0]
    assert [link["to"] for link in first["links"] if "key" in link] == ["1"]


def test_the_ring_says_that_it_ignores_lengths(caplog):
    gtnav.lookups([(0, 1, 1), (1, 2, 1)], "tree", "ring", weight=3)
    assert "ring routes as if all links were equally long" in caplog.text


def test_churn_leaves_out_a_default_scheme_that_bloom_cannot_use(caplog):
    table = gtnav.churn("ba:40", events=3, pairs=10, lookup="bloom", seed=1)
    assert len(table) == 6 and "cluster:bits=31 is left out" in caplog.text


@pytest.mark.parametrize(
    "command",
    ["lookups er:300 --lookups", "route er:300 1 2 --lookup", "churn er:300 --events 2 --lookup"],
)
@pytest.mark.parametrize("lookup", ["ring", "bloom"])
def test_a_large_state_is_announced_once(command, lookup, cli, monkeypatch):
    monkeypatch.setattr("gtnav.base.memory._WORTH_A_WARNING", 1000)
    status, _, errors = cli(*command.split(), lookup)
    assert status == 0 and errors.count("would take about") == 1
