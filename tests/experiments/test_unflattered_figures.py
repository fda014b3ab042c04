"""Figures that a sample of pairs, or the pairs that an index was fitted to, would flatter."""

from functools import partial

import numpy as np
import pytest

import gtnav
from gtnav.cli.reports import print_churn, print_comparison, print_failures
from gtnav.experiments import trial
from gtnav.experiments.trial import Trial
from gtnav.schemes import SCHEMES

RING = [(vertex, (vertex + 1) % 101) for vertex in range(101)]
FEW = {"pairs": 5, "repeats": 1, "seed": 1}


def test_max_stretch_is_that_of_the_link_which_the_tree_leaves_out():
    assert gtnav.compare(RING, "rpl", **FEW).max_stretch.item() == 100
    assert gtnav.compare(RING, "rpl", by_distance=True, **FEW).max_stretch.item() == 100


def test_linked_pairs_are_scored_by_their_distance_and_not_by_their_link():
    # The tree leaves out 50-51, of length 9, whose ends are 2 apart by way of x.
    links = [(a, b, 9 if a == 50 else 1) for a, b in RING] + [(50, "x", 1), ("x", 51, 1)]
    drawn = gtnav.compare(links, "rpl:root=0", weight=3, **FEW)
    exact = gtnav.compare(links, "rpl:root=0", weight=3, **FEW | {"pairs": "all"})
    assert drawn.max_stretch.item() == exact.max_stretch.item() == 101


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_link_is_tried_both_ways(is_reversed):
    step = -1 if is_reversed else 1
    one_way = gtnav.CustomScheme(
        "one way",
        label=lambda graph, rng: list(range(graph.num_vertices())),
        next_hop=lambda view: next(
            each for each in view.neighbours if each.label == (view.here.label + step) % 101
        ),
        sight=False,
    )
    assert gtnav.compare(RING, one_way, **FEW).max_stretch.item() == 100


def test_linked_pairs_change_no_other_figure(monkeypatch):
    def measured():
        table = gtnav.compare("disk:300", "ranges,rpl", pairs=20, seed=1)
        return table.drop(columns="index_seconds")

    with_links = measured()
    monkeypatch.setattr(Trial, "worst_linked_stretch", lambda *_: float("nan"))
    without = measured()
    assert (with_links.pop("max_stretch") > without.pop("max_stretch")).all()
    assert with_links.equals(without)
    assert with_links.attrs == without.attrs


def test_own_pairs_are_not_joined_by_the_linked_ones():
    assert gtnav.compare(RING, "rpl:root=0", pairs=[(1, 3)]).max_stretch.item() == 1


def test_of_too_many_links_some_are_drawn(monkeypatch):
    monkeypatch.setattr(trial, "_MOST_LINKED_PAIRS", 20)
    found = {
        gtnav.compare(RING, "rpl", **FEW | {"seed": seed}).max_stretch.item() == 100
        for seed in range(20)
    }
    assert found == {False, True}


def test_the_schemes_that_are_spared_linked_pairs_take_one_hop():
    graph = gtnav.generate("disk:120", seed=1)
    largest = set(np.flatnonzero(gtnav.index(graph, seed=1).index.a))
    ends = [(a, b) for a, b in graph.get_edges().tolist() if a in largest]
    seeing = [name for name, scheme in SCHEMES.items() if scheme.has_sight]
    table = gtnav.compare(graph, seeing, pairs=ends + [(b, a) for a, b in ends], repeats=1, seed=1)
    assert table.max_stretch.tolist() == [1] * len(seeing)


@pytest.mark.parametrize(("pairs", "is_bound"), [(5, True), ("all", False), ([(1, 3)], False)])
def test_only_a_samples_max_stretch_is_printed_as_a_bound(pairs, is_bound, capsys):
    print_comparison(gtnav.compare(RING, "rpl", pairs=pairs, seed=1), details=True)
    assert ("at least" in capsys.readouterr().out) == is_bound


# So small that uniform pairs are all pairs, whose ratio single routes can confirm.
SMALL, SCHEMES_TO_FIT = "disk:44:degree=8", ["ranges:budget=1", "tree"]
OWN = {"pairs": [(vertex, 43 - vertex) for vertex in range(8)], "seed": 1}


@pytest.fixture(scope="module")
def fitted():
    """An index, and its ratio over all pairs."""
    nav = gtnav.index(SMALL, SCHEMES_TO_FIT[0], **OWN)
    routes = [nav.route(a, b) for a in range(44) for b in range(44) if a != b]
    return nav, sum(way.hops for way in routes) / sum(way.distance for way in routes)


@pytest.mark.parametrize(
    ("command", "options", "report"),
    [
        (gtnav.compare, {}, partial(print_comparison, details=False)),
        (gtnav.failures, {"fail": "links:0.1,0.3"}, print_failures),
        (gtnav.lookups, {"lookups": "directory"}, None),
        (gtnav.lookups, {"lookups": "directory", "fail": "root"}, None),
    ],
)
def test_a_fitted_row_has_its_ratio_on_uniform_pairs(fitted, command, options, report, capsys):
    table = command(SMALL, SCHEMES_TO_FIT, repeats=1, **OWN, **options)
    assert table.fitted.tolist() == (table.scheme != "tree").tolist()
    assert table.uniform_ratio[table.fitted].to_numpy() == pytest.approx(fitted[1])
    assert table.uniform_ratio[~table.fitted].isna().all()
    if report:
        report(table)
        assert f"{fitted[1]:.3f}" in capsys.readouterr().out


def test_own_pairs_flatter_the_index_that_was_fitted_to_them(fitted):
    row = gtnav.compare(fitted[0], **OWN).iloc[0]
    assert row.ratio + 0.01 < row.uniform_ratio == pytest.approx(fitted[1])


def test_on_drawn_pairs_the_uniform_ratio_is_the_ratio(fitted):
    row = gtnav.compare(fitted[0], pairs=50, seed=1).iloc[0]
    assert row.uniform_ratio == row.ratio != fitted[1]


def test_uniform_pairs_are_drawn_on_a_larger_network():
    nav = gtnav.index("disk:300", "ranges", **OWN)
    exact = gtnav.compare(nav, pairs="all", repeats=1).ratio.item()
    assert gtnav.compare(nav, **OWN).uniform_ratio.item() == pytest.approx(exact, abs=0.01)


def test_churn_gives_the_uniform_ratio_of_the_repaired_index(fitted, capsys):
    graph = gtnav.load(SMALL, seed=1)
    own = OWN | {"pairs": [(str(a), str(b)) for a, b in OWN["pairs"]]}
    steps = gtnav.churn([graph] * 3, SCHEMES_TO_FIT, by_step=True, checks=1, **own)
    assert steps.uniform_ratio.notna().tolist() == [False, False, True, False]
    table = gtnav.churn([graph] * 3, SCHEMES_TO_FIT, **own)
    assert table.uniform_ratio.tolist() == pytest.approx([fitted[1], np.nan], nan_ok=True)
    print_churn(table)
    assert f"{fitted[1]:.3f}" in capsys.readouterr().out


def test_there_is_no_uniform_ratio_where_nothing_is_fitted():
    assert "uniform_ratio" not in gtnav.compare(SMALL, "tree", **OWN)
    assert "uniform_ratio" not in gtnav.churn(SMALL, "ranges", events=2, seed=1)


def test_choose_and_lookups_print_the_uniform_ratio(fitted, cli, write):
    write("".join(f"{a} {b}\n" for a, b in OWN["pairs"]), "own.txt")
    for command in ("choose", "lookups"):
        arguments = command, SMALL, "--schemes", SCHEMES_TO_FIT[0], "--pairs", "own.txt"
        assert f"{fitted[1]:.3f}" in cli(*arguments, "--seed", 1)[1]
    table = gtnav.choose(SMALL, schemes=SCHEMES_TO_FIT[0], **OWN)
    assert table.uniform_ratio[0] == pytest.approx(fitted[1])
