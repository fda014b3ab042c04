"""A family's points are one curve, and many networks or rows stay readable."""

import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.plots.families import joined
from tests.plots.reading import key, line, misprints, names, through_csv

OPTIONS = {"pairs": 50, "repeats": 2, "seed": 1, "jobs": 1}


def as_many(table, count=26):
    return pd.concat(table.assign(network=f"mesh {number}") for number in range(count))


@pytest.mark.parametrize(
    ("given", "curves"),
    [
        ("forest:trees=16 asd forest forest:trees=2", ["forest:trees=2/8/16", "ASD"]),
        ("asd:root=1 asd:root=2", ["asd:root=1", "asd:root=2"]),
        (
            "ranges:budget=exact ranges:budget=2 ranges",
            ["ranges:budget=exact", "ranges:budget=1/2"],
        ),
        ("landmark landmark:count=4", ["landmark", "landmark:count=4"]),
        (
            "cluster:count=2:bits=9 cluster:count=4:bits=9 cluster:count=8:bits=20",
            ["cluster:count=2:bits=9/4", "cluster:count=8:bits=20"],
        ),
    ],
)
def test_rows_are_joined_along_one_numeric_option(given, curves):
    found = joined(given.split())
    assert ["/".join(map(curve.short_label, curve.names)) for curve in found] == curves


def test_a_comparison_joins_a_family():
    table = gtnav.compare("disk:80", "asd,forest:trees=4/1/2", **OPTIONS)
    figure, family = gtnav.plot_comparison(through_csv(table)), table[1:].sort_values("trees")
    np.testing.assert_allclose(
        line(figure.axes[0], "curve"), family[["state_bits", "mean_stretch"]]
    )
    assert set(names(figure.axes[0])) == {"ASD", "forest:trees=1", "2", "4"}
    assert len({each.get_color() for each in figure.axes[0].lines}) == 2
    assert misprints(figure) == []


def test_lookups_join_their_values_and_many_curves_get_a_key():
    table = gtnav.lookups("er:60", "tree,asd,interval", "directory:homes=1/4,ring,bloom", **OPTIONS)
    own = table[table.scheme == "tree"]
    drawn = line(gtnav.plot_lookups(own).axes[1], "curve")
    np.testing.assert_allclose(drawn, own[["total_bits_max", "first_delivered_stretch"]][:2])
    figure = gtnav.plot_lookups(table)
    assert "tree + directory:homes=4" in key(figure) and names(figure.axes[1]) == []


@pytest.mark.parametrize(
    ("measure", "plot", "name", "column"),
    [
        (gtnav.compare, gtnav.plot_comparison, "tree", "mean_stretch"),
        (gtnav.lookups, gtnav.plot_lookups, "tree + ring", "first_delivered_stretch"),
    ],
)
def test_many_networks_share_an_overview(measure, plot, name, column):
    table = measure("er:60", "tree,asd", **OPTIONS)
    figure = plot(as_many(table))
    row = table[table.lookup == "ring"].iloc[0] if "lookup" in table else table.iloc[0]
    values, places = line(figure.axes[0], name).T
    assert (values == row[column]).all() and np.round(places).tolist() == list(range(26))
    assert figure.get_figheight() < 12 and misprints(figure) == []


@pytest.mark.parametrize("fail", ["root", "links:0.1,0.2,0.3,root"])
def test_so_do_their_failures(fail):
    table = gtnav.failures("er:60", "tree,asd", fail=fail, **OPTIONS)
    figure = gtnav.plot_failures(as_many(table))
    for axes, delivered in zip(figure.axes, table.delivered[table.scheme == "tree"], strict=False):
        assert line(axes, "tree")[:, 0].tolist() == [delivered] * 26
    assert figure.get_figheight() < 12 and misprints(figure) == []


def test_a_history_of_many_rows_is_drawn_by_its_totals():
    options = {"events": 5, "pairs": 20, "seed": 1, "lookup": "directory:copies=1/2/3/4"}
    figure = gtnav.plot_churn(gtnav.churn("er:40", "tree,asd", by_step=True, **options))
    for row in gtnav.churn("er:40", "tree,asd", **options).query("scheme == 'tree'").itertuples():
        drawn = line(figure.axes[2], f"tree + {row.lookup}")
        assert drawn[0, 0] == pytest.approx(row.records_changed_share)


def test_a_models_values_are_joined_in_the_overview():
    table = gtnav.compare("hk:60:triad=0/0.2/0.4/0.6/1", "tree", **OPTIONS)
    joining = [
        each for each in gtnav.plot_comparison(table).axes[0].lines if each.get_label() == "curve"
    ]
    assert [each.get_xdata().tolist() for each in joining] == [table.mean_stretch.tolist()]


def test_many_networks_by_distance_or_rewired_stay_on_a_page():
    sent = gtnav.packets("er:60", "tree,asd", by_distance=True, **OPTIONS)
    width, height = gtnav.plot_stretch(as_many(sent)).get_size_inches()
    assert height < width < 18
    assert (
        gtnav.plot_null(as_many(gtnav.compare("er:60", null=True, **OPTIONS))).get_figheight() < 18
    )
