import numpy as np
import pandas as pd
import pytest

import gtnav
from tests.plots.reading import caption, key, line, misprints, through_csv, titles

OPTIONS = {"pairs": 100, "repeats": 3, "seed": 1, "jobs": 1}


@pytest.fixture(scope="module")
def table():
    return gtnav.failures("ba:80", fail="links:0.2,0,0.1,root", backtrack=9, **OPTIONS)


@pytest.mark.parametrize("handle", [pd.DataFrame.copy, through_csv])
def test_lines_hold_the_table_and_are_named(table, handle):
    figure = gtnav.plot_failures(handle(table))
    delivery, stretch, sent = figure.axes[:3]
    rows = table.query("scheme == 'asd' and kind == 'links'").sort_values("share")
    np.testing.assert_allclose(line(delivery, "ASD"), rows[["share", "delivered"]])
    np.testing.assert_allclose(sent.lines[0].get_xydata(), rows[["share", "sent_share"]])
    np.testing.assert_allclose(line(stretch, "ASD"), rows[["share", "delivered_stretch"]])
    bars = np.array(delivery.collections[0].get_segments())
    np.testing.assert_allclose(bars[:, :, 1], rows[["delivered_low", "delivered_high"]])
    assert len(key(figure)) == table.scheme.nunique()
    assert misprints(figure) == []
    assert "up to 9 hops" in caption(figure)


def test_one_damage_has_a_row_for_each_scheme(table):
    rows = table.query("kind == 'root'")
    delivery, _, sent = gtnav.plot_failures(rows).axes
    ticks = [tick.get_text() for tick in delivery.get_yticklabels()]
    drawn = [line(delivery, name)[0] for name in ticks]
    np.testing.assert_allclose(drawn, np.column_stack((rows.delivered, range(len(rows)))))
    assert [each.get_xdata()[0] for each in sent.lines] == rows.sent_share.tolist()


def test_joined_tables_stay_apart(table):
    first = table.query("scheme == 'tree' and kind == 'links'")
    second = first.assign(delivered=0.5).iloc[:2]
    figure = gtnav.plot_failures(pd.concat([first, second, first.assign(network=7)]))
    assert line(figure.axes[0], "tree (2)")[:, 1].tolist() == [0.5, 0.5]
    assert len(line(figure.axes[0], "tree")) == 3
    assert titles(figure) == ["ba:80: links fail", "7: links fail"]


def test_damage_that_leaves_nothing_is_said():
    table = gtnav.failures("ba:30", "asd,tree", fail="links:0.1,1,vertices:1", **OPTIONS)
    figure = gtnav.plot_failures(table)
    assert np.isnan(line(figure.axes[0], "ASD")[1, 1])
    assert "missing where no pair is left" in caption(figure)
    assert misprints(figure) == []


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.to_dict(), "not dict"),
        (lambda table: table.iloc[:0], "no rows"),
        (lambda table: table.drop(columns="kind"), "no column 'kind'"),
        (lambda table: table.assign(delivered="most"), "'delivered' is not all numbers"),
        (lambda table: table.assign(share=np.nan), "'share' has gaps"),
        (lambda table: pd.concat([table, table], axis=1), "a column twice"),
    ],
)
def test_a_wrong_table_is_refused(table, spoil, message):
    with pytest.raises(gtnav.InputError, match=f"that failures returned.*{message}"):
        gtnav.plot_failures(spoil(table))


def test_runs_with_different_budgets_are_never_joined_into_one_line():
    runs = [
        gtnav.failures("er:60", "tree", fail=fail, backtrack=budget, pairs=50, seed=1)
        for fail, budget in (("links:0.1,0.2", None), ("links:0.3,0.4", 30))
    ]
    delivery = gtnav.plot_failures(pd.concat(runs)).axes[0]
    lines = {line.get_label(): list(line.get_xdata()) for line in delivery.lines}
    assert (lines["tree"], lines["tree, backtrack 30"]) == ([0.1, 0.2], [0.3, 0.4])
