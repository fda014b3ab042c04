"""Replaying histories."""

import json
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.experiments.history.steps import history_of
from gtnav.schemes import DEFAULT_SCHEMES
from tests.schemes.test_custom import ASD
from tests.support import needs_jit

# The leaf 5 moves from 3 to 1, and 6 joins; then 4 leaves.
BASE = [(0, 1), (0, 2), (2, 3), (1, 4)]
DAYS = [[*BASE, (3, 5)], [*BASE, (1, 5), (5, 6)], [*BASE[:3], (1, 5), (5, 6)]]


def test_figures_worked_by_hand():
    row = gtnav.churn(DAYS, "asd:bits=16:root=0", pairs=20_000, seed=1).iloc[0]
    expected = {"changed_share": 1 / 12, "forced_share": 1 / 12, "changed_per_event": 1 / 4}
    expected |= {"delivered": 1, "steps": 2, "events": 4, "worst_changed_share": 1 / 6}
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert (row.worst_step, row.told_per_step) == ("graph 2", 3 / 2)
    # At the first step, 5 is one target in six, and only the packets from 6 pass through it.
    assert row.stale_delivered == pytest.approx((1 - 5 / 36 + 1) / 2, abs=0.01)


def test_events_and_snapshots_agree(write):
    lines = [f"{u} {v} +1 10" for u, v in DAYS[0]]
    lines += ["3 5 -1 20", "1 5 +1 20", "2 6 +1 20", "5 6 +1 20", "6 2 -1 20", "4 1 -1 35"]
    tables = [
        gtnav.churn(history, "tree:root=0,asd:bits=9:root=0", seed=1, by_step=True)
        for history in (DAYS, write("% sym dynamic\n" + "\n".join(lines)))
    ]
    same = ["events", "vertices", "staying", "changed", "forced", "told"]
    pd.testing.assert_frame_equal(tables[0][same], tables[1][same])
    assert tables[1].title.tolist() == [20, 20, 35, 35]


@pytest.mark.parametrize("scheme", [*DEFAULT_SCHEMES, ASD], ids=lambda s: getattr(s, "name", s))
def test_an_old_address_delivers_if_it_has_not_changed(scheme):
    steps = gtnav.churn("hk:40", [scheme], events=25, pairs=60, seed=2, by_step=True)
    assert (steps.delivered == 1).all() and (steps.stale_delivered[steps.changed == 0] == 1).all()
    assert (steps.stale_delivered < 1).any() == (
        scheme not in ("rnd", "deg", "table", "ranges", "rpl")
    )


def test_random_events_keep_the_network_near_its_size():
    history = history_of("er:300", 4000, 1)
    graph, kinds = nx.Graph(gtnav.generate("er:300", seed=1).get_edges().tolist()), Counter()
    for step in history.steps:
        assert all(graph.has_edge(*link) for link in step.removed)
        assert not any(graph.has_edge(*link) for link in step.added)
        graph.remove_edges_from(step.removed)
        graph.add_edges_from(step.added)
        kinds[bool(step.added), len(step.added + step.removed) > 1] += 1
        assert 520 < len(graph.edges) <= 600
    assert len(history.steps) == 4000 and len(kinds) == 4 and min(kinds.values()) > 700


def test_a_network_may_vanish_and_return():
    row = gtnav.churn([(1, 2)], "asd:bits=4", events=6, seed=1).iloc[0]
    assert (row.steps, row.delivered, row.checks) == (6, 1, 3) and np.isnan(row.changed_share)


def test_a_snapshot_of_strangers_gets_a_warning(caplog):
    gtnav.churn([DAYS[0], [(f"n{u}", f"n{v}") for u, v in DAYS[1]]], "tree")
    assert "graph 2 shares only 0 of its 7 names" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["er:20"], "one graph, not a history"),
        (["er:20", "er:30", "--events", 5], "several were given"),
        (["er:20", "--events", 0], "number of events"),
        (["lattice:25", "--events", 5, "--schemes", "greedy"], "cannot replay greedy"),
    ],
)
def test_bad_histories(arguments, cause, cli):
    status, _, errors = cli("churn", *arguments)
    assert status == 2 and cause in errors


def test_the_command(cli):
    status, output, _ = cli("churn", "ba:50", "--events", 20, "--json", "--steps", "steps.csv")
    rows, steps = json.loads(output)["schemes"], pd.read_csv("steps.csv")
    assert status == 0 and len(steps) == 20 * len(rows)
    assert rows[0]["changed_per_event"] == steps.changed[steps.scheme == rows[0]["scheme"]].mean()
    assert "if indexed" in cli("churn", "ba:50", "--events", 20)[1]


@needs_jit
def test_the_internet_in_1998(networks):
    days = sorted((networks.parent / "series" / "as-733").iterdir())
    schemes = [
        "asd:bits=31:root=degree",
        "interval:bits=31",
        "tree",
        "asd:bits=31:repair=lazy:root=degree",
    ]
    table = gtnav.churn(days, schemes, checks=8, seed=0)
    assert (table.changed_share <= [0.014, 0.014, 0.014, 0.008]).all()
    assert (table.ratio <= 1.05 * table.fresh_ratio).all() and (table.delivered == 1).all()


def test_a_packet_sees_its_target_only_by_the_address_that_it_carries():
    scheme = gtnav.CustomScheme(
        "mine",
        lambda graph, rng: 100 * graph.num_vertices() + graph.get_vertices(),
        lambda view: next((node for node in view.neighbours if node.label == view.target), None),
    )
    cliques = [nx.complete_graph(12), nx.complete_graph(13)]
    mine, asu = gtnav.churn(cliques, [scheme, "asu"], seed=1).itertuples()
    assert (mine.changed_share, mine.stale_delivered, mine.delivered) == (1, 0, 1)
    assert asu.stale_delivered < 1.2 - asu.changed_share < 0.7


def test_an_integer_root_of_a_graph_tool_graph_is_a_number():
    ring, cut = (gtnav.load(graph) for graph in (nx.cycle_graph("abcdef"), nx.path_graph("cdefa")))
    assert gtnav.churn([ring, cut], "tree", root=1).afresh_steps[0] == 1
    assert gtnav.churn([ring, cut], "tree", root=2).afresh_steps[0] == 0


def test_delivery_to_the_targets_that_moved_and_the_bits_at_the_end():
    row = gtnav.churn(DAYS, "tree:root=0", pairs=20_000, seed=1).iloc[0]
    nav = gtnav.index(DAYS[0], "tree:root=0", seed=1).update(DAYS[1]).update(DAYS[2])
    assert row.label_bits == gtnav.compare(nav).label_bits[0]
    assert row.fresh_label_bits == gtnav.compare(DAYS[2], "tree:root=0").label_bits[0]
    # Only 5 moves. Its old address leads to 3, so only the packets from 6 pass through it.
    row = gtnav.churn(DAYS, "asd:bits=16:root=0", pairs=20_000, seed=1).iloc[0]
    assert row.moved_delivered == pytest.approx(1 / 6, abs=0.01)
    assert (row.label_bits, row.fresh_label_bits) == (16, 16)
    assert np.isnan(gtnav.churn(DAYS, "table").moved_delivered[0])


def test_a_link_between_two_leaves_changes_two_tables():
    star = list(nx.star_graph(9).edges)
    assert gtnav.index(star, "table").update(add_links=[(3, 4)]).changes.told == 2
    assert gtnav.churn([star, [*star, (3, 4)], star], "table").told_per_step[0] == 2


def held(nav, path):
    """By name: what each vertex holds of itself, and of each neighbour but for its degree."""
    nav.save(path)
    content = json.loads(path.read_text())
    for record in content["vertices"]:
        record["links"] = {link["to"]: link | {"degree": 0} for link in record["links"]}
        for ways in record["own"].get("alternates", {}).values():
            ways.sort()
    return {record["name"]: record | content["shared"] for record in content["vertices"]}


@pytest.mark.parametrize(
    "spec", ["table", "table:links=equal", "table:links=loop-free", "landmark", "asu", "asd+"]
)
@pytest.mark.parametrize("link", [(0, 1), (3, 9), (5, 20), (7, "new")])
def test_after_indexing_afresh_only_those_are_told_whose_record_changed(spec, link, tmp_path):
    graph = nx.connected_watts_strogatz_graph(30, 4, 0.1, seed=1)
    nav = gtnav.index(graph, spec, seed=1)
    later = nav.update(**{"remove_links" if graph.has_edge(*link) else "add_links": [link]})
    old, new = (held(each, tmp_path / "net.json") for each in (nav, later))
    for name in old:  # A vertex sees for itself that a link is gone.
        old[name]["links"] = {
            k: v for k, v in old[name]["links"].items() if k in new[name]["links"]
        }
    assert later.changes.told == sum(record != old.get(name) for name, record in new.items())


def test_own_pairs_count_by_demand_and_are_sent_while_both_ends_are_there():
    pairs = [(5, 0, 6), (6, 0, 3), (4, 3, 1)]  # 6 is not in the first graph, and 4 not in the last.
    steps = gtnav.churn(DAYS, "asd:bits=16:root=0", pairs=pairs, by_step=True, seed=1)
    assert steps.sent_share.tolist() == [1, 0.9] and (steps.delivered == 1).all()
    assert steps.mean_distance.tolist() == pytest.approx([(12 + 9 + 4) / 10, (12 + 9) / 9])
    row = gtnav.churn(DAYS, "asd:bits=16:root=0", pairs=[(0, 5, 3), (0, 1, 1)], seed=1).iloc[0]
    assert (row.stale_delivered, row.moved_delivered) == ((1 / 4 + 1) / 2, 0)


@pytest.mark.parametrize("outside", [[], [("late", "!")]])
def test_the_first_index_is_fitted_to_the_pairs_within_the_first_component(outside):
    grid = [(f"{a}", f"{b}") for a, b in nx.grid_2d_graph(9, 9).edges]
    days = [[("!", "!!"), *grid], [("!", "!!"), ("!!", "late"), *grid]]
    pairs = [(f"{(0, k)}", f"{(k, 8)}") for k in range(9)]
    row = gtnav.churn(days, "ranges", pairs=pairs + outside, seed=1).iloc[0]
    assert row.fitted and row.ratio == row.fresh_ratio


def test_own_pairs_may_all_lie_outside_the_first_component():
    row = gtnav.churn(DAYS, "ranges", pairs=[(6, 0)], seed=1).iloc[0]
    assert row.delivered == 1


def test_a_check_at_which_no_own_pair_can_be_sent_lowers_the_share(cli, write):
    for number, day in enumerate(DAYS):
        write("".join(f"{u} {v}\n" for u, v in day), f"{number}.txt")
    write("source,target,trips,year\n4,0,5,2024\n", "pairs.csv")
    call = "churn", "0.txt", "1.txt", "2.txt", "--schemes", "tree", "--pairs", "pairs.csv"
    (row,) = json.loads(cli(*call, "--demand", "trips", "--json", "--plot", "p.png")[1])["schemes"]
    assert (row["sent_share"], row["delivered"], row["checks"]) == (0.5, 1, 1)
    assert " 0.0%" in cli(*call, "--checks", 1)[1]
    write("4 7\n", "pairs.csv")
    assert "unknown vertex '7'" in cli(*call)[2]


def test_all_pairs_give_the_exact_figures():
    steps = gtnav.churn(DAYS, "asd:bits=16:root=0", pairs="all", by_step=True, seed=1)
    means = [nx.average_shortest_path_length(nx.Graph(day)) for day in DAYS[1:]]
    assert steps.mean_distance.tolist() == pytest.approx(means)
    assert steps.stale_delivered.tolist() == pytest.approx([1 - 5 / 36, 1])


def test_integers_in_own_pairs_are_the_numbers_of_a_first_graph_tool_graph():
    days = [gtnav.load(nx.path_graph(names)) for names in ("abcd", "dacbe")]
    steps = gtnav.churn(days, "tree", pairs=[(0, 1), ("e", "d")], by_step=True)
    assert steps.mean_distance.tolist() == [3]


def test_a_custom_scheme_sees_each_snapshots_attributes():
    days, seen = [nx.complete_graph(names) for names in ("abc", "dcba")], []
    for number, day in enumerate(days):
        nx.set_node_attributes(day, {name: f"{name}{number}" for name in day}, "site")
        nx.set_edge_attributes(day, number, "day")

    def label(graph, rng):
        seen.append((sorted(graph.vp.site), set(graph.ep.day)))
        return graph.get_vertices()

    def rule(view):
        return next(node for node in view.neighbours if node.label == view.target)

    gtnav.churn(days, gtnav.CustomScheme("mine", label, rule), pairs=5, seed=1)
    assert seen == [(["a0", "b0", "c0"], {0}), (["a1", "b1", "c1", "d1"], {1})]


def test_a_limit_that_is_outgrown_is_named(caplog):
    # Without bits, the newcomers to a tree's three branches take turns in the order of indices.
    days = [[(max(v - 3, 0), v) for v in range(1, size)] for size in (7, 25)]
    days = list(map(nx.Graph, days))
    assert gtnav.churn(days, "ranges:limit=40", seed=1).afresh_steps[0] == 1
    assert "at 1 of the steps a table outgrew the limit" in caplog.text
    gtnav.index(days[0], "ranges:limit=40").update(days[1])
    assert "a repaired table or address would be over the limit" in caplog.text
    with pytest.raises(gtnav.InputError, match=r"at step 1 of 1, .* the least that works"):
        gtnav.churn([nx.star_graph(size) for size in (3, 30)], "ranges:limit=40")
