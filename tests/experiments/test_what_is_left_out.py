"""No figure is flattered by what it leaves out: traffic that is not sent, or the largest bits."""

import json

import networkx as nx
import numpy as np
import pytest

import gtnav

CHAIN = nx.path_graph(7)


@pytest.mark.parametrize("measure", [gtnav.failures, gtnav.lookups])
@pytest.mark.parametrize(
    ("pairs", "share"),
    [
        (100, 4 * 3 / 42),
        ("all", 4 * 3 / 42),
        ([(3, 5), (0, 1), (0, 6), (4, 2)], 1 / 4),
        ([(3, 5, 7), (0, 1, 1), (0, 6, 1), (4, 2, 1)], 7 / 10),
        ([(0, 2)], 0),
    ],
)
def test_the_share_of_the_traffic_that_is_sent(measure, pairs, share):
    table = measure(CHAIN, "tree", fail=[2], pairs=pairs, seed=1)
    assert table.sent_share.tolist() == pytest.approx([share] * len(table))


def test_churn_sends_only_within_the_largest_component():
    days = [list(CHAIN.edges), [link for link in CHAIN.edges if link != (1, 2)]]
    assert gtnav.churn(days, "tree", seed=1).sent_share.item() == 5 * 4 / 42


@pytest.mark.parametrize("command", ["failures graph.txt", "lookups graph.txt --lookups directory"])
def test_it_is_printed_beside_delivery_with_the_root_that_failed(command, cli, write):
    write("a b\nb c\nc d\nd e\n")
    output = cli(*command.split(), "--schemes", "tree:root=b", "--fail", "root")[1]
    assert (row := output.splitlines()[5].split())[(first := row.index("root")) : first + 2] == [
        "root",
        "b",
    ] and row.index("30.0%") < row.index("100.0%")


@pytest.mark.parametrize("schemes", ["table,asd:root=1,tree:root=5", "tree:root=5,table", "table"])
def test_a_scheme_without_a_root_loses_the_same_vertex_in_any_company(schemes):
    lost = gtnav.failures(CHAIN, schemes, fail="root", seed=1).set_index("scheme").failed_root
    assert lost["table"] == "3" and lost.get("tree:root=5", "5") == "5"
    assert gtnav.failures(CHAIN, "table", fail="root", root=2).failed_root.item() == "2"


def test_each_repeats_root_is_named():
    row = gtnav.failures(nx.path_graph(4), "asd", fail="root", repeats=20, seed=1).iloc[0]
    assert sorted(row.failed_root.split(", ")) == ["1", "2"]


def test_a_root_that_a_scheme_cannot_take_is_said(caplog):
    gtnav.compare(CHAIN, "asd,cluster,table", root=2, repeats=1)
    assert "no root option: cluster, table" in caplog.text


def test_the_largest_bits_are_printed_beside_the_means(cli):
    command = "lookups", "hk:200", "--schemes", "tree", "--lookups", "directory"
    (row,), output = json.loads(cli(*command, "--json")[1])["rows"], cli(*command)[1]
    for column in ("total_bits", "lookup_bits", "state_bits", "first_header_bits", "header_bits"):
        assert f"{row[column]:,.0f} / {row[column + '_max']:,}" in output
    command = "failures", "hk:200", "--schemes", "forest", "--fail", "links:0.1"
    (row,), output = json.loads(cli(*command, "--json")[1])["rows"], cli(*command)[1]
    for column in ("state_bits", "header_bits"):
        assert f"{row[column]:,.0f} / {row[column + '_max']:,}" in output


def test_the_first_packets_header():
    """An address of `asd` has 7 bits here, and its packets remember 1. A key has 64."""
    lookups = "directory,directory:copies=3,ring,bloom"
    table = gtnav.lookups("er:100", "asd,table", lookups, seed=1)
    on_a_leg = 2 + 64 + 8
    assert table.first_header_bits_max.tolist() == [
        *(on_a_leg, on_a_leg + 2 * 7, 64, on_a_leg + 7),
        *[7] * 4,
    ]
    assert table.header_bits.tolist() == [8] * 4 + [7] * 4


def test_churn_prints_the_records_as_counts(cli):
    command = "churn", "hk:100", "--events", 30, "--schemes", "tree", "--lookup", "ring"
    (row,) = json.loads(cli(*command, "--json")[1])["schemes"]
    changed, held = row["records_changed_per_step"], row["records_per_step"]
    assert changed / held == pytest.approx(row["records_changed_share"])
    assert cli(*command)[1].splitlines()[-3].split()[-2:] == [f"{changed:.1f}", f"{held:.0f}"]


@pytest.mark.parametrize(
    "measure",
    [
        gtnav.compare,
        gtnav.lookups,
        lambda *given: gtnav.failures(*given, fail="root"),
        lambda *given: gtnav.churn(*given, events=2),
    ],
)
def test_every_table_has_its_options(measure):
    table = measure("hk:30:triad=0.5", "forest:trees=2")
    assert np.array_equal(table[["trees", "triad"]].iloc[0], [2, 0.5])
    assert (
        table.attrs["options"]["forest:trees=2"].items()
        >= {"root": "closeness", "trees": 2}.items()
    )


@pytest.mark.parametrize(
    ("scheme", "digits", "is_noted"), [("tree", 20, True), ("tree", 2, False), ("asd", 20, False)]
)
def test_lengths_finer_than_a_router_would_store_get_a_note(scheme, digits, is_noted, caplog):
    ring = [(k, (k + 1) % 30, round((k + 2) ** 0.37, digits)) for k in range(30)]
    gtnav.compare(ring, scheme, weight=3, pairs=10, repeats=1)
    assert ("inflates the bits of tree" in caplog.text) == is_noted
