"""Logs of links that go up and down."""

import json
from itertools import permutations

import pandas as pd
import pytest

import gtnav
from gtnav.experiments.history.steps import history_of
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.tables import edge_list
from tests.experiments.test_costs_over_time import states
from tests.io.test_quality import lengths, table
from tests.io.test_times import IDS, cut, graphs
from tests.support import edge_set, named_edges

HEADINGS = "time", "source", "target", "state"
LOG = [
    (0, "a", "b", "up"), (0, "b", "c", "up"), (0, "c", "d", "up"),
    (10, "a", "d", "up"), (20, "b", "c", "down"), (30, "a", "c", "up"),
]  # fmt: skip
GRAPHS = [
    edge_set(*links.split()) for links in ("ab bc cd", "ab bc cd ad", "ab cd ad", "ab cd ad ac")
]


def assert_is_the_log(source, expected=GRAPHS, **reading):
    history = history_of(source, None, 0, reading=ReadOptions(**reading))
    assert graphs(history) == expected and history.events == [1, 1, 1]
    assert named_edges(gtnav.load(source, **reading)) == expected[-1]


def worded(up, down, rows=LOG):
    return [(*row[:3], up if row[3] == "up" else down) for row in rows]


@pytest.mark.parametrize("order", list(permutations(range(4))), ids=str)
@pytest.mark.parametrize("words", [("up", "down"), ("+1", "-1")], ids=str)
def test_columns_in_any_order(order, words, write):
    rows = [[row[column] for column in order] for row in worded(*words)]
    headings = [HEADINGS[column] for column in order]
    assert_is_the_log(write(table(rows, ",".join(headings))))
    assert_is_the_log(pd.DataFrame(rows, columns=headings))
    if words[0] == "up" or order[2] != 3 or order[3] == 0:  # After two fields, a sign is KONECT's.
        numbered = [{frozenset(map(IDS.get, link)) for link in each} for each in GRAPHS]
        assert_is_the_log(write(table(rows, "")))
        rows = [[IDS.get(field, field) for field in row] for row in rows]
        assert_is_the_log(write(table(rows, "", " ")), numbered)


@pytest.mark.parametrize("scan_above", [0, 2**20])
@pytest.mark.parametrize(
    ("header", "up", "down"),
    [
        ("time,source,target,state", "UP", "Down"),
        ("time,router,neighbour,event", "LINK_UP", "LINK_DOWN"),
        ("timestamp,node_a,node_b,what", "connected", "disconnected"),
        ("time,source,target,event", "came up", "link is down"),
        ("tick,src,dst,op", "add", "del"),
        ("time,source,target,status", "online", "offline"),
        ("time,source,target,status", "reachable", "unreachable"),
        ("time,source,target,status", "Available", "Unavailable"),
        ("time,source,target,event", "associated", "disassociated"),
        ("time,source,target,event", "appear", "disappear"),
        ("time,source,target,state", 1, 0),
        ("time,source,target,is_up", True, False),
        ("time,source,target,down", "no", "yes"),
    ],
)
def test_the_usual_words(header, up, down, scan_above, write, monkeypatch):
    monkeypatch.setattr(edge_list, "SCAN_ABOVE_BYTES", scan_above)
    for rows in (LOG, LOG[::-1]):
        assert_is_the_log(write(table(worded(up, down, rows), header)))


@pytest.mark.parametrize(("up", "down"), [("ok", "failed"), ("U", "D")])
def test_states_that_are_not_understood_are_said(up, down, write, caplog):
    gtnav.load(write(table(worded(up, down), "time,source,target,status")))
    assert caplog.text.count(f"every row is a link, whatever its status ({down}, {up})") == 1


def test_other_columns_do_not_hide_a_log(write):
    rows = [(*row, -70 - row[0], 1) for row in LOG]
    assert_is_the_log(write(table(rows, "time,source,target,state,signal,weight")))
    assert_is_the_log(write(table([(t, "CONN", *rest) for t, *rest in LOG], "", " ")))
    dated = [(f"2024-03-01 12:{t:02}:00", *rest) for t, *rest in LOG]
    assert_is_the_log(write(table(dated, "", " ")))


def test_a_link_stays_from_window_to_window_until_it_is_down(write):
    for source in (write(table(LOG, ",".join(HEADINGS))), LOG):
        assert graphs(cut(source, 10)) == GRAPHS


def test_a_state_may_be_reported_again(write, caplog):
    rows = [(0, "x", "y", "down"), *LOG, (25, "a", "b", "up"), (25, "c", "b", "down")]
    assert_is_the_log(write(table(rows, ",".join(HEADINGS))))
    assert "ignored 3 events" in caplog.text


def test_without_times_rows_count_in_order(write):
    path = write(table([(*row[1:], -row[0]) for row in LOG], "source,target,status,rssi"))
    with pytest.raises(gtnav.InputError, match="--format events for a step in each row"):
        gtnav.load(path)
    assert named_edges(gtnav.load(path, format="events")) == GRAPHS[-1]
    assert history_of(path, None, 0, reading=ReadOptions(format="events")).events == [1] * 5


COSTS = """time,source,target,state,cost
0,a,b,up,2
0,b,c,up,3
10,a,b,up,5
20,b,c,down,
25,b,c,up,1
"""


def test_a_link_that_is_up_again_has_a_new_length(write):
    path, reading = write(COSTS), ReadOptions(weight="cost")
    expected = [{"ab": 2, "bc": 3}, {"ab": 5, "bc": 3}, {"ab": 5}, {"ab": 5, "bc": 1}]
    history = history_of(path, None, 0, reading=reading)
    assert states(history) == expected and history.titles == [10, 20, 25]
    assert states(cut(path, 10, weight="cost")) == [*expected[:2], expected[-1]]
    assert lengths(gtnav.load(path, weight="cost")) == expected[-1]
    with pytest.raises(gtnav.InputError, match=r"line 4.*missing"):
        gtnav.load(write(COSTS.replace("up,5", "up,")), weight="cost")


def test_a_log_with_qualities_needs_both_directions(write):
    rows = [(0, "a", "b", "up", 0.5), (1, "b", "a", "up", 1), (2, "a", "b", "up", 0.25)]
    rows += [(3, "b", "a", "down", ""), (4, "b", "a", "up", 0.5)]
    path = write(table(rows, "time,source,target,state,pdr"))
    history = history_of(path, None, 0, reading=ReadOptions(quality="pdr"))
    assert states(history) == [{"ab": 2}, {"ab": 4}, {}, {"ab": 8}]
    assert lengths(gtnav.load(path, quality="pdr")) == {"ab": 8}


def test_a_row_that_says_down_needs_no_length(write):
    path = write("0 1 2 up 5\n0 2 3 up 6\n1 1 2 down\n")
    assert lengths(gtnav.load(path, weight=5)) == {"23": 6}


def test_a_link_that_outlives_one_direction_gets_a_note(write, caplog):
    rows = [*LOG, (30, "c", "a", "up"), (40, "a", "c", "down")]
    assert named_edges(gtnav.load(write(table(rows, ",".join(HEADINGS))))) == GRAPHS[-1]
    assert "stays until both are down" in caplog.text


def test_a_log_in_json_is_refused_unless_nodes_are_listed(write, caplog):
    records = [dict(zip(HEADINGS, row, strict=True)) for row in LOG]
    with pytest.raises(gtnav.InputError, match=r"is a log of links .*; save it as CSV"):
        gtnav.load(write(json.dumps(records)))
    assert gtnav.load(write(json.dumps({"nodes": [*"abcd"], "links": records}))).num_edges() == 5
    assert "links that say they are down were read too, 1 in all" in caplog.text
