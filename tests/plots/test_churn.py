import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.experiments.history.summary import summarise
from tests.plots.reading import caption, key, line, misprints, panel, through_csv


def replay(events, checks):
    return gtnav.churn(
        "ba:60", "tree", events=events, checks=checks, pairs=50, seed=1, by_step=True
    )


@pytest.fixture(scope="module")
def steps():
    return replay(24, 6)


def test_panels_hold_the_steps(steps):
    rising = np.linspace(1, 2, len(steps))
    steps = steps.assign(
        label_bits=steps.label_bits * rising,
        state_bits=steps.state_bits * rising,
        sent_share=steps.sent_share / rising,
        delivered=steps.delivered / rising,
        stale_delivered=steps.stale_delivered / rising,
    )
    figure = gtnav.plot_churn(through_csv(steps))
    changed = line(panel(figure, "addresses changed"), "tree")
    np.testing.assert_allclose(changed[:, 1], steps.changed / steps.staying)
    np.testing.assert_allclose(line(panel(figure, "told"), "tree"), steps[["step", "told"]])
    checks = steps[steps.delivered.notna()]
    for words, name, column in (
        ("traffic sent", "tree", "sent_share"),
        ("after repair", "tree", "delivered"),
        ("stale address", "tree", "stale_delivered"),
        ("mean address", "tree", "label_bits"),
        ("mean address", "tree: fresh_label_bits", "fresh_label_bits"),
        ("mean state", "tree", "state_bits"),
        ("mean state", "tree: fresh_state_bits", "fresh_state_bits"),
        ("distance", "tree", "ratio"),
        ("distance", "tree: fresh_ratio", "fresh_ratio"),
    ):
        np.testing.assert_allclose(line(panel(figure, words), name), checks[["step", column]])
    assert "sent at 6 of 24 steps" in caption(figure)


def test_what_would_be_flat_is_said_and_not_drawn(steps):
    figure = gtnav.plot_churn(steps.assign(label_bits=9, fresh_label_bits=9, state_bits=99))
    labels = [axes.get_ylabel() for axes in figure.axes]
    assert "Delivered after repair: always 100%" in caption(figure)
    assert "Mean address, bits: steady" in caption(figure)
    assert "mean address, bits" not in labels and "delivered after repair" not in labels
    assert "mean state, bits" in labels  # It is steady too, but far from a fresh index's.


def test_the_records_of_a_lookup_are_drawn():
    steps = gtnav.churn("ba:40", "tree", events=6, pairs=9, lookup="ring", seed=1, by_step=True)
    drawn = line(panel(gtnav.plot_churn(steps), "records"), "tree")
    np.testing.assert_allclose(drawn[:, 1], steps.records_changed / steps.records_staying)


def test_the_overview_holds_the_summary(steps):
    figure = gtnav.plot_churn(pd.concat(steps.assign(scheme=f"s{number}") for number in range(8)))
    row = summarise(steps).iloc[0]
    for words, value in (
        ("addresses changed", row.changed_share),
        ("told", row.told_per_step),
        ("stale address", row.stale_delivered),
        ("distance", row.ratio),
        ("mean state", row.state_bits),
    ):
        assert line(panel(figure, words), "s7")[0, 0] == pytest.approx(value)


def test_a_long_history_is_pooled_and_says_so():
    steps = replay(1003, 4)
    figure = gtnav.plot_churn(steps)
    changed = panel(figure, "addresses changed")
    sums = steps.groupby(np.arange(1003) // 10)[["changed", "staying"]].sum()
    np.testing.assert_allclose(line(changed, "tree")[:, 1], sums.changed / sums.staying)
    assert line(panel(figure, "distance"), "tree")[:, 0].tolist() == [250, 501, 752, 1003]
    assert changed.get_xlabel() == "step, in bins of 10"


def test_a_single_step_is_marked():
    figure = gtnav.plot_churn(replay(1, 1))
    assert all(axes.lines[0].get_markevery() == [True] for axes in figure.axes)


def test_joined_histories_get_a_line_each(steps):
    figure = gtnav.plot_churn(pd.concat([steps, steps.iloc[:9]]))
    assert key(figure) == ["tree", "tree (2)"]
    assert len(line(panel(figure, "addresses changed"), "tree (2)")) == 9
    assert misprints(figure) == []


def test_a_lost_packet_is_not_averaged_away(steps):
    lossy = steps.assign(ratio=steps.ratio.mask(steps.step == 8, np.inf))
    figure = gtnav.plot_churn(lossy)
    assert np.isnan(dict(line(panel(figure, "distance"), "tree"))[8])
    assert "infinite and not drawn" in caption(figure)
    totals = gtnav.plot_churn(pd.concat(lossy.assign(scheme=f"s{number}") for number in range(8)))
    assert line(panel(totals, "distance"), "s0")[0, 0] == np.inf


def test_the_summary_is_refused(steps):
    with pytest.raises(gtnav.InputError, match="call churn with by_step=True"):
        gtnav.plot_churn(summarise(steps))
