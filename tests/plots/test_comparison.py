import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.plots.style import scheme_label
from gtnav.schemes import SCHEMES
from tests.plots.reading import caption, line, marks, misprints, names, through_csv, titles

OPTIONS = {"pairs": 200, "repeats": 2, "seed": 1, "jobs": 1}


@pytest.fixture(scope="module")
def table():
    return gtnav.compare("disk:150", list(SCHEMES), **OPTIONS)


def test_every_scheme_is_drawn_and_named(table):
    figure = gtnav.plot_comparison(table)
    state, largest, distribution, load = figure.axes
    for row in table.itertuples():
        name = scheme_label(row.scheme)
        np.testing.assert_allclose(line(state, name), [(row.state_bits, row.delivered_stretch)])
        assert line(largest, name)[0, 0] == row.state_bits_max
        assert line(load, name)[0, 0] == row.load_max
        assert line(distribution, name)[0, 0] == row.stretch_p90
    named = [name.partition(" (")[0] for name in names(state)]
    assert named == list(map(scheme_label, table.scheme)) and figure.get_suptitle() == "disk:150"
    assert any(name.startswith("greedy (loses ") for name in names(state))
    assert misprints(figure) == []


def test_a_scheme_far_above_the_rest_is_listed_below_the_panels(table):
    far = table.assign(delivered_stretch=table.delivered_stretch.mask(table.scheme == "rnd", 612.3))
    figure = gtnav.plot_comparison(far)
    assert "RND" not in names(figure.axes[0]) and figure.axes[0].get_ylim()[1] < 100
    assert "above the scale: RND 612." in caption(figure)
    pair = gtnav.plot_comparison(far[far.scheme.isin(["asd", "rnd"])])
    assert names(pair.axes[0]) == ["ASD", "RND"]


def test_the_unbeaten_are_ringed(table):
    state = gtnav.plot_comparison(table).axes[1]
    best = table[table.unbeaten][["state_bits_max", "mean_stretch"]]
    np.testing.assert_allclose(marks(state, "unbeaten").get_offsets(), best)


def test_a_joined_row_can_beat_the_unbeaten(table):
    best = table.iloc[[0]].assign(
        ratio=1, delivered_stretch=1, state_bits=0, state_bits_max=0, unbeaten=True
    )
    figure = gtnav.plot_comparison(pd.concat([table, best]))
    assert marks(figure.axes[1], "unbeaten").get_offsets().tolist() == [[0, 1]]
    assert figure.axes[0].get_xlim()[0] < 0 and "ASD (2)" in names(figure.axes[0])
    assert misprints(figure) == []


def test_single_packets_are_drawn_from_the_median_to_the_worst(table):
    rows = through_csv(table[table.delivered == 1])
    axes = gtnav.plot_comparison(rows).axes[2]
    ends = np.array(axes.collections[0].get_segments())[:, :, 0]
    np.testing.assert_allclose(ends, rows[["stretch_p50", "stretch_p99"]])
    np.testing.assert_allclose(line(axes, "max_stretch")[:, 0], rows.max_stretch)


def test_each_network_has_its_own_panels():
    table = gtnav.compare({"1": "ba:60", "2": "er:60"}, "asd,tree", **OPTIONS)
    second = table[table.network == "2"]
    figure = gtnav.plot_comparison(through_csv(table))
    assert titles(figure) == ["1", "2"]
    assert line(figure.axes[2], "ASD")[0, 1] == pytest.approx(second.mean_stretch.iloc[0])


def test_names_of_one_point_do_not_overprint(table):
    same = table.iloc[[0] * 12].assign(scheme=[f"forest:trees={n}" for n in range(12)])
    assert misprints(gtnav.plot_comparison(same)) == []


def test_another_table_is_refused():
    with pytest.raises(gtnav.InputError, match="needs the table that compare returned"):
        gtnav.plot_comparison(gtnav.loads("ba:20", "asd", **OPTIONS))


def test_lookups_without_a_failure_are_titled_by_the_network_alone():
    table = gtnav.lookups("er:30", "tree", "directory", pairs=20, repeats=1, seed=1)
    assert gtnav.plot_lookups(table).axes[0].get_title("left") == "er:30"
