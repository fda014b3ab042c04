"""What a sweep records beside hops: options, bits, load and lost packets, also in older folders."""

import json
import math
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gtnav
from gtnav.base.randomness import stream
from gtnav.graphs.structure import STRUCTURE_COLUMNS, structure
from gtnav.io.loading import network_of
from gtnav.models import parse_model
from gtnav.plots.sweep import draw_sweep
from gtnav.routing.packets import random_pairs
from gtnav.sweeps.costs import COST_COLUMNS
from gtnav.sweeps.experiment import Experiment, Unit
from gtnav.sweeps.results import ratio_of_means, summarise
from tests.plots.reading import caption
from tests.sweeps.test_sweeps import STORED, contents, small

COSTS, STRUCTURE = list(COST_COLUMNS), list(STRUCTURE_COLUMNS)


def test_options_become_columns_everywhere(cli):
    models, schemes = "hk:triad=0.5,hk,er", "forest:trees=2,forest:trees=3,asd"
    command = f"sweep --models {models} --schemes {schemes} --sizes 30 --networks 1 --out s --json"
    tables = [
        pd.DataFrame(json.loads(cli(*command.split())[1])["summary"]),
        pd.read_csv("s/results.csv"),
        pd.read_csv("s/summary.csv"),
        gtnav.sweep(models, sizes=[30], schemes=schemes, networks=1, out="s"),
    ]
    for table in tables:
        assert table.model.tolist() == np.repeat(models.split(","), 3).tolist()
        assert table.model_family.tolist() == ["hk"] * 6 + ["er"] * 3
        assert table.family.tolist() == ["forest", "forest", "asd"] * 3
        np.testing.assert_array_equal(table.trees, [2, 3, math.nan] * 3)
        np.testing.assert_array_equal(table.triad, np.repeat([0.5, 1, math.nan], 3))


def test_bits_and_load_are_those_of_compare(tmp_path):
    # On a ring of odd size shortest paths are unique, and these schemes leave nothing to chance.
    schemes = ["asd:root=1:order=input", "table", "greedy"]
    options = {"sizes": [21], "schemes": schemes, "networks": 1, "pairs": 40}
    swept = gtnav.sweep("lattice:degree=2", out=tmp_path, **options)
    pairs = np.column_stack(random_pairs(21, 40, stream(0, "pairs", "lattice:degree=2", 21, 0)))
    compared = gtnav.compare("lattice:21:degree=2", schemes, pairs=pairs, repeats=1, seed=5)
    columns = ["delivered", "mean_hops", "mean_distance", *COSTS]
    pd.testing.assert_frame_equal(swept[columns], compared[columns])
    ways = (nx.shortest_path(nx.cycle_graph(21), *pair) for pair in pairs.tolist())
    relayed = np.bincount([vertex for way in ways for vertex in way[1:-1]]) / 40
    assert (swept.shortest_load_max[0], swept.shortest_load_root[0]) == (relayed.max(), relayed[1])


def test_costs_change_no_route():
    experiment = Experiment(("er",), (200,), ("asu", "rnd", "forest", "table"), 1, 50, 0)
    with_costs, without = (experiment.measure(Unit("er", 200, 0), costs=c) for c in (True, False))
    assert with_costs.costs and with_costs._replace(costs=None, structure=None) == without


def test_the_summary_of_new_models_and_schemes(tmp_path):
    options = {"sizes": [60], "schemes": "cluster,table,rnd", "networks": 3, "pairs": 20}
    results = gtnav.sweep("modular,disk", out=tmp_path, **options)
    summary = summarise(results).set_index(["model", "scheme"])
    assert summary.ratio[:, "table"].tolist() == [1, 1]
    assert summary.table_entries[:, "table"].tolist() == [59, 59]
    rows, row = results.query("model == 'disk' and scheme == 'rnd'"), summary.loc["disk", "rnd"]
    assert row.header_bits_max == rows.header_bits_max.max() > rows.header_bits_max.min()
    assert row.load_max == pytest.approx(rows.load_max.mean()) and math.isnan(row.load_root)
    results.loc[0, "state_bits"] = math.nan
    assert summarise(results).state_bits.isna().tolist() == [True] + [False] * 5


def test_the_error_of_a_ratio():
    # The ratio is 2, and the residuals over the mean of the bottom are -1/2, 0 and 1/2.
    expected = pytest.approx((2, 0.5 / math.sqrt(3)))
    assert ratio_of_means(pd.Series([1, 4, 7]), pd.Series([1, 2, 3])) == expected


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("models", ["disk:degree=4,lattice", "disk:degree=4"])
def test_a_lost_packet_makes_the_means_infinite(models, cli):
    command = f"sweep --models {models} --sizes 100,200 --schemes greedy --networks 3 --out s"
    assert "delivered" in cli(*command.split())[1]
    results = pd.read_csv("s/results.csv")
    assert (np.isinf(results.mean_hops) == (results.delivered < 1)).all()
    summary = pd.read_csv("s/summary.csv")
    disk, lattice = summary[:2], summary[2:]
    assert disk.delivered.between(0.01, 0.99).all() and np.isfinite(disk.mean_distance).all()
    assert np.isinf(disk[["mean_hops", "ratio"]]).all(axis=None)
    assert disk[["mean_hops_se", "ratio_se"]].isna().all(axis=None)
    assert (lattice[["delivered", "ratio"]] == 1).all(axis=None)
    assert json.loads(cli(*command.split(), "--json")[1])["summary"][0]["ratio"] is None
    assert "packets were lost" in caption(dict(draw_sweep(summary))["scaling"])


def test_one_lost_packet_is_not_averaged_away(tmp_path):
    results = small(tmp_path)
    results.loc[0, ["mean_hops", "delivered"]] = math.inf, 8 / 9
    first, *rest = summarise(results).itertuples()
    assert (first.mean_hops, first.ratio) == (math.inf, math.inf)
    assert first.delivered == pytest.approx(26 / 27) and all(row.ratio < 9 for row in rest)


@pytest.mark.parametrize(
    ("models", "scheme", "cause"),
    [
        ("lattice,er", "greedy", "model er has none"),
        ("disk", "greedy:space=sphere", "is plane"),
        ("hyperbolic", "greedy:space=plane", "is hyperbolic"),
    ],
)
def test_greedy_without_positions_is_refused_before_any_work(models, scheme, cause, tmp_path):
    with pytest.raises(gtnav.InputError, match=cause):
        gtnav.sweep(models, sizes=[16], schemes=["asd", scheme], out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_each_row_describes_what_is_kept_of_its_network(cli):
    model = "hyperbolic:degree=4"
    command = f"sweep --models {model} --sizes 200 --schemes greedy,asd --networks 3 --out s"
    _, output, errors = cli(*command.split())
    results, summary = pd.read_csv("s/results.csv"), pd.read_csv("s/summary.csv")
    assert {"model_family", "degree", *STRUCTURE} <= set(results) & set(summary)
    for row in results.to_dict("records"):
        graph = parse_model(model).build(200, stream(0, "network", model, 200, row["network"]))
        expected = structure(network_of(graph, 0))
        assert {column: row[column] for column in STRUCTURE} == pytest.approx(expected)
        assert row["n"] == 200 > row["vertices"] and row["kept_share"] == row["vertices"] / 200
    np.testing.assert_allclose(summary[STRUCTURE].iloc[0], results[STRUCTURE].mean(), rtol=1e-5)
    assert f"{summary.kept_share[0]:.1%}" in output and "greedy routes" not in errors


@pytest.mark.parametrize(
    ("version", "missing", "remark"),
    [(1, COSTS + STRUCTURE, "bits and load"), (2, STRUCTURE, "the networks' edges")],
)
def test_an_old_folder_says_what_it_lacks(version, missing, remark, tmp_path, caplog):
    stored = contents(STORED / f"sweep-{version}")
    shutil.copytree(STORED / f"sweep-{version}", tmp_path, dirs_exist_ok=True)
    results = small(tmp_path)
    assert f"begun without {remark}" in caplog.text and (results.delivered == 1).all()
    assert results[missing].isna().all(axis=None) and summarise(results)[missing].isna().all(
        axis=None
    )
    now = contents(tmp_path)
    assert all(now[name] == stored[name] for name in ("manifest.json", "journal.txt"))


def test_names_of_a_given_width_are_charged_and_recorded(cli, tmp_path):
    command = "sweep --models er --sizes 20,40 --schemes asd,table --networks 2 --pairs 9 --out"
    plain = pd.DataFrame(json.loads(cli(*command.split(), "a", "--json")[1])["summary"])
    assert "charged 48 bits" in cli(*command.split(), "b", "--name-bits", 48)[1]
    wide = pd.read_csv(tmp_path / "b" / "summary.csv")
    assert wide.label_bits.tolist() == [5, 48, 6, 48] and (wide.name_bits == 48).all()
    assert wide.mean_hops.tolist() == pytest.approx(plain.mean_hops.tolist(), 1e-5)
    manifest = json.loads((tmp_path / "b" / "manifest.json").read_text())
    assert manifest["experiment"]["name_bits"] == 48 and "name_bits" not in plain
    assert "name_bits: 48, not None" in cli(*command.split(), "b")[2]
    assert "for 40 vertices, must be" in cli(*command.split(), "c", "--name-bits", 5)[2]
    assert not (tmp_path / "c").exists()
