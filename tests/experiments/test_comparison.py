"""The figures in a comparison, against sums done by hand, and the user's own schemes."""

from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.base import report
from gtnav.experiments.trial import estimated_seconds
from gtnav.schemes import DEFAULT_SCHEMES, parse_scheme


def untimed(table):
    return table.drop(columns=["index_seconds", "unbeaten"]).set_index("scheme")


@pytest.mark.parametrize("scheme", DEFAULT_SCHEMES)
def test_figures_are_those_of_the_single_routes(scheme):
    graph = nx.connected_watts_strogatz_graph(16, 4, 0.3, seed=2)
    nav = gtnav.index(graph, scheme, seed=3)
    routes = [nav.route(*pair) for pair in permutations(graph, 2)]
    hops = np.array([route.hops for route in routes])
    distance = np.array([nx.shortest_path_length(graph, r.path[0], r.path[-1]) for r in routes])
    relayed = Counter(
        v for route in routes for v in set(route.path) - {route.path[0], route.path[-1]}
    )
    expected = {
        "pairs": 240,
        "delivered": 1,
        "mean_hops": hops.mean(),
        "mean_distance": distance.mean(),
        "ratio": hops.mean() / distance.mean(),
        "mean_stretch": (hops / distance).mean(),
        "max_stretch": (hops / distance).max(),
        "stretch_p90": np.quantile(hops / distance, 0.9, method="inverted_cdf"),
        "shortest_share": (hops == distance).mean(),
        "load_max": max(relayed.values()) / 240,
        "load_root": np.nan if nav.root is None else relayed[int(nav.root)] / 240,
    }
    row = gtnav.compare(graph, [scheme], pairs="all", repeats=1, seed=3).iloc[0]
    assert row[list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)
    assert [route.distance for route in routes] == distance.tolist()


def test_shortest_path_load_is_betweenness():
    tree = nx.balanced_tree(3, 2)
    row = gtnav.compare(tree, "asd:root=1", pairs="all", repeats=1).iloc[0]
    through = {
        v: 2 * b / row.pairs for v, b in nx.betweenness_centrality(tree, normalized=False).items()
    }
    assert (row.shortest_load_max, row.shortest_load_root) == pytest.approx(
        (through[0], through[1])
    )


def test_costs_on_a_star():
    table = untimed(
        gtnav.compare(nx.star_graph(7), "asd,deg,asd+,interval,landmark:count=1", pairs="all")
    )
    assert table.label_bits.tolist() == [3, 3, 3, 3, 3 + 0 + 3]
    assert table.state_bits_max.tolist() == [24, 24 + 21, 24 + 21 + 64, 24 + 24, 24]
    assert table.state_bits["asd"] == (24 + 7 * 6) / 8
    assert table.header_bits_max.tolist() == [4, 3 + 2 * 4, 3 + 3 + 3 + 2, 3, 6 + 1]
    assert table.table_entries.tolist() == [0, 0, 0, 0, 1]


def test_error_bars_are_over_indexings():
    one, two = (gtnav.compare("er:200", "asd", repeats=r, seed=1).iloc[0] for r in (1, 2))
    assert np.isnan(one.ratio_se)
    assert two.mean_hops_se == pytest.approx(abs(two.mean_hops - one.mean_hops))


def test_results_depend_on_neither_jobs_nor_company():
    together = untimed(gtnav.compare("hk:120", pairs=600, repeats=3, seed=5, jobs=3))
    for schemes in (["rnd", "asd+"], ["forest", "asu"]):
        apart = untimed(gtnav.compare("hk:120", schemes, pairs=600, repeats=3, seed=5, jobs=1))
        pd.testing.assert_frame_equal(apart, together.loc[schemes, apart.columns], check_exact=True)


def test_a_fresh_seed_is_recorded():
    first = gtnav.compare("er:50", "asd")
    again = gtnav.compare("er:50", "asd", seed=first.attrs["seed"])
    pd.testing.assert_frame_equal(untimed(first), untimed(again))
    assert gtnav.compare("er:50", "asd").attrs["seed"] != first.attrs["seed"]


def test_root_applies_where_a_scheme_names_none():
    table = untimed(
        gtnav.compare("ba:99", "asd,asd:root=degree,asd:root=center,rnd", root="degree", seed=1)
    )
    assert table.ratio["asd"] == table.ratio["asd:root=degree"] != table.ratio["asd:root=center"]


def test_tables_too_large_for_memory_are_refused(monkeypatch):
    monkeypatch.setattr("os.sysconf", lambda name: 10)
    with pytest.raises(gtnav.InputError, match="would take about"):
        gtnav.index("er:100", "landmark")


def test_options_are_recorded():
    options = gtnav.compare("er:20", "asu,rnd", root=3).attrs["options"]
    assert options == {"asu": {"root": "3", "classes": 2}, "rnd": {}}


def test_the_stretch_curve_is_exact_where_it_is_drawn():
    table = gtnav.compare("er:300", "rnd", seed=1)
    curve = table.attrs["stretch_curves"]["rnd"]
    assert curve["stretch"][:3] == sorted(curve["stretch"])[:3] and 1.5 in curve["stretch"]
    assert (curve["share"][0], curve["share"][-1]) == (table.shortest_share[0], 1)


def test_hours_of_work_are_announced(caplog):
    report.warn_if_long(estimated_seconds([parse_scheme("asd")], 10**7, 10**4), "")
    assert not caplog.text
    report.warn_if_long(estimated_seconds([parse_scheme("rnd")], 10**7, 10**5), "")
    assert "hours" in caplog.text
