"""Sweeps over the user's own functions."""

import csv
import json
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_tool import generation

import gtnav
from gtnav.io.csv_text import restore_name
from gtnav.plots.sweep import draw_sweep
from gtnav.sweeps.results import summarise
from tests.support import ENVIRONMENT, needs_jit
from tests.sweeps.test_sweeps import STORED, agrees_with, cluster, contents, journal_lines, results

sweep = partial(gtnav.sweep, sizes=[20, 40], schemes="asd", networks=3, pairs=9, jobs=1)

FILE = """
from functools import partial
from numpy import add

STEP = 1

def _chords(n, rng, count):
    return rng.integers(n, size=(count, 2)).tolist()

def ring(n, rng, chords=5, ratio=None):
    links = [(v, (v + STEP) % n) for v in range(n)] + _chords(n, rng, chords)
    return {(f"v{u}", f"v{v}") for u, v in links}

def describe(graph):
    return len(graph)

bare = partial(ring, chords=0)
"""
COMMAND = "sweep --sizes 21,41 --schemes asd --networks 3 --pairs 9 --out s --models"


def ring(n, rng, chords=5):
    return [(v, (v + 1) % n) for v in range(n)] + rng.integers(n, size=(chords, 2)).tolist()


def test_functions_go_by_name_beside_built_in_models(tmp_path):
    named = {
        "chorded:chords=0/9": ring,
        "chorded": ring,
        "clique": lambda n, _: nx.complete_graph(n),
    }
    table = sweep(["er", ring, named], out=tmp_path, sizes=[21], networks=1).set_index("model")
    assert list(table.index) == [
        "er",
        "ring",
        "chorded:chords=0",
        "chorded:chords=9",
        "chorded",
        "clique",
    ]
    np.testing.assert_array_equal(table.chords, [np.nan, 5, 0, 9, 5, np.nan])
    assert table.edges["chorded:chords=0"] == 21 < table.edges["chorded:chords=9"]
    assert table.loc["clique", ["edges", "clustering", "mean_hops"]].tolist() == [210, 1, 1]
    record = json.loads((tmp_path / "manifest.json").read_text())["own_models"]["chorded"]
    assert record["function"] == "ring" and "rng.integers(n, size=(chords, 2))" in record["source"]


@pytest.mark.parametrize(
    "function",
    [
        lambda n, rng: nx.gnm_random_graph(n, 2 * n, seed=rng),
        lambda n, rng: nx.to_scipy_sparse_array(nx.gnm_random_graph(n, 2 * n, seed=rng)),
        lambda n, rng: pd.DataFrame(rng.integers(n, size=(2 * n, 2)), columns=["u", "v"]),
        lambda n, rng: generation.price_network(n, m=2),
        lambda n, rng: gtnav.generate(f"ba:{n}", seed=int(rng.integers(2**31))),
        lambda n, rng: f"powerlaw:{n}",
    ],
)
def test_any_graph_will_do_and_is_drawn_again_alike(function, tmp_path):
    table = sweep({"own": function}, out=tmp_path)
    assert table.degree_sd.nunique() > 2 and (table.vertices > table.n / 2).all()
    pd.testing.assert_frame_equal(sweep({"own": function}, out=tmp_path), table)


def test_the_largest_component_is_measured_by_hops(tmp_path, caplog):
    def parts(n, rng):
        links = [(u, v, 7.5) for u, v in nx.complete_graph(n).edges] + [(-1, -2, 1)]
        return gtnav.load(links, weight=3)

    table = sweep(parts, out=tmp_path)
    assert (table.mean_distance == 1).all() and (table.kept_share == table.n / (table.n + 2)).all()
    assert caplog.text.count("ignores the directions and lengths") == 1
    assert f"it drew {table.n.min() + 2} vertices for n = {table.n.min()}" in caplog.text


def test_greedy_takes_a_function_s_positions(tmp_path, caplog):
    def grid(n, rng):
        graph = nx.grid_2d_graph(n // 4, 4)
        return gtnav.load(graph, coords={vertex: vertex for vertex in graph})

    table = sweep(grid, out=tmp_path / "grid", schemes="greedy")
    assert table.mean_hops.equals(table.mean_distance) and caplog.text.count("greedy routes") == 1
    with pytest.raises(gtnav.InputError, match=r"ring has none; let it return gtnav.load"):
        sweep(ring, out=tmp_path / "ring", schemes="greedy")


@pytest.mark.parametrize(
    ("models", "cause"),
    [
        (lambda n, rng: [], "needs a name"),
        ({}, "empty"),
        ({"ba": ring}, "built-in model"),
        ({"own": "ba"}, "maps names to functions"),
        ([ring, {"ring": ring}], "listed twice"),
        ({"own": lambda n: []}, "cannot be called with a size, a random generator"),
        ({"own:spokes=1": ring}, "spokes"),
        ({"own:chords": ring}, "name=value"),
        ({"own": lambda n, rng: None}, "own, at size 20: cannot take a graph from a NoneType"),
        ({"own": lambda n, rng: nx.empty_graph(n)}, "own drew a graph with no edges"),
        ({"own": lambda n, rng: nx.gnm_random_graph(n, n)}, "from the same seed"),
    ],
)
def test_refusals_come_before_any_work(models, cause, tmp_path):
    with pytest.raises(gtnav.InputError, match=cause):
        sweep(models, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_file_gives_all_its_models_or_one_with_options(cli, write):
    write(FILE, "mine.py")
    status, output, _ = cli(*COMMAND.split(), "mine.py,mine.py:ring:ratio=1/x", "--json")
    summary = pd.DataFrame(json.loads(output)["summary"]).query("n == 21")
    assert summary.model.tolist() == ["ring", "bare", "ring:ratio=1", "ring:ratio=x"]
    assert summary.edges.iloc[1] == 21 and summary.ratio_option.tolist()[2:] == ["1", "x"]
    assert status == 0 and (summary.ratio >= 1).all()


@pytest.mark.parametrize(
    ("text", "models", "cause"),
    [
        (FILE, "other.py", "no such file"),
        (FILE, "mine.py:rung", "choose from ring, bare"),
        (FILE, "mine.py:ring:chords=-1", "mine.py, line 8: ValueError"),
        ("def f(n): pass", "mine.py", "has no function of a size"),
        ("def f(n", "mine.py", "SyntaxError"),
        ("import sys\nsys.exit()", "mine.py", "mine.py, line 2: it called sys.exit(None)"),
        ("def f(n, rng): exit(0)", "mine.py", "mine.py, line 1: it called sys.exit(0)"),
        ("def f(n, rng): yield exit(0)", "mine.py", "f, at size 21: it called sys.exit(0)"),
    ],
)
def test_a_fault_in_the_file_is_one_line(text, models, cause, cli, write):
    write(text, "mine.py")
    status, _, errors = cli(*COMMAND.split(), models)
    assert status == 2 and cause in errors and len(errors.splitlines()) == 1


@pytest.mark.parametrize("lines", [2, 6])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("STEP = 1", "STEP = 2"),
        ("size=(count, 2)", "size=(count + (n > 30), 2)"),
        ("    links =", "    chords += n > 1000\n    links ="),
    ],
)
def test_a_changed_function_is_refused(old, new, lines, cli, write):
    write(FILE, "mine.py")
    cli(*COMMAND.split(), "mine.py:ring")
    journal = Path("s/journal.txt")
    journal.write_text("".join(journal.read_text().splitlines(keepends=True)[:lines]))
    before = contents(Path("s"))
    write(FILE.replace(old, new), "mine.py")
    status, _, errors = cli(*COMMAND.split(), "mine.py:ring")
    assert status == 2 and "has changed since s was begun" in errors
    assert contents(Path("s")) == before


def test_an_unchanged_one_goes_on_in_any_process(cli, write):
    write(FILE, "mine.py")
    cli(*COMMAND.split(), "mine.py:ring")
    whole, journal = results(Path("s")), Path("s/journal.txt")
    call = "import gtnav\n"
    call += "gtnav.sweep(ring, sizes=[21, 41], schemes='asd', networks=3, pairs=9, out='s')"
    write("\n# Moved, and laid out anew.\n" + FILE.replace(" + _", "  +  _") + call, "script.py")
    for hash_seed, program in enumerate((["script.py"], ["-c", FILE + call])):
        journal.write_bytes(journal.read_bytes()[:-1500])
        environment = ENVIRONMENT | {"PYTHONHASHSEED": str(hash_seed)}
        subprocess.run([sys.executable, *program], env=environment, check=True)
        assert results(Path("s")) == whole


def test_a_stored_folder_opens(tmp_path):
    stored = STORED / "sweep-3-own"
    for name in ("manifest.json", "journal.txt"):
        shutil.copy(stored / name, tmp_path)
    sweep(ring, out=tmp_path)
    assert agrees_with(stored, tmp_path)


@needs_jit
def test_cores_executors_and_dask_give_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr("gtnav.sweeps._WORTH_WORKERS_SECONDS", 0)
    monkeypatch.setattr("gtnav.sweeps.experiment._BATCH_SECONDS", 0)
    (callers := tmp_path / "callers").mkdir()

    def local(n, rng):
        (callers / str(os.getpid())).touch()
        return nx.gnm_random_graph(n, 2 * n, seed=rng)

    sweep(local, out=tmp_path / "here")
    with cluster(1, tmp_path) as (client, _), ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for way, how in enumerate([{"jobs": 2}, {"executor": pool}, {"executor": client}]):
            before = len(contents(callers))
            sweep(local, out=tmp_path / str(way), **how)
            assert results(tmp_path / str(way)) == results(tmp_path / "here")
            assert len(contents(callers)) > before

        lock = threading.Lock()
        with pytest.raises(gtnav.InputError, match="cannot be sent to workers"):
            sweep({"own": lambda n, _: lock and nx.path_graph(n)}, out=tmp_path / "x", jobs=2)
        (callers / "only_here.py").write_text(FILE)
        monkeypatch.syspath_prepend(callers)
        with pytest.raises(gtnav.InputError, match=r"a worker cannot load ring .*only_here"):
            sweep(__import__("only_here").ring, out=tmp_path / "x", executor=client)
    assert journal_lines(tmp_path / "x") == 0


@pytest.mark.parametrize(
    ("text", "value"),
    [("False", False), ("TRUE", True), ("false", False), ("None", None), ("0", 0), ("no", "no")],
)
def test_an_option_arrives_as_the_value_that_it_spells(text, value, tmp_path):
    seen = set()

    def model(n, rng, chord="unset"):
        seen.add(repr(chord))
        return ring(n, rng)

    sweep({f"model:chord={text}": model}, out=tmp_path, sizes=[20], networks=1)
    assert seen == {repr(value)}


def test_truth_values_can_be_varied(tmp_path):
    def model(n, rng, chord=True):
        return ring(n, rng, 0) + [(0, 5)] * bool(chord)

    once = partial(sweep, sizes=[20], networks=1)
    table = once({"model:chord=True/False": model}, out=tmp_path / "two")
    assert table.edges.tolist() == [21, 20] and table.chord.tolist() == [True, False]
    ((_, figure),) = draw_sweep(summarise(table))
    assert [each.get_text() for each in figure.axes[0].get_xticklabels()] == ["True", "False"]
    table = once({"model:chord=True/1/None": model}, out=tmp_path / "three")
    assert table.edges.tolist() == [21, 21, 20] and table.chord.tolist()[:2] == ["True", "1"]


def test_none_is_a_value_of_built_in_options_too(tmp_path):
    table = sweep("er", schemes="asd:bits=None/20", out=tmp_path, sizes=[16], networks=1)
    assert table.label_bits.tolist() == [4, 20]


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exit_in_the_midst_of_a_sweep_is_an_error(jobs, tmp_path, monkeypatch):
    def leaving(n, rng):
        return sys.exit(0) if n > 20 else [(v, v + 1) for v in range(n - 1)]

    monkeypatch.setattr("gtnav.sweeps._WORTH_WORKERS_SECONDS", 0)
    monkeypatch.setattr("gtnav.sweeps.experiment._BATCH_SECONDS", 1e-9)
    with pytest.raises(gtnav.InputError, match=r"leaving, at size 40: it called sys.exit\(0\)"):
        sweep(leaving, out=tmp_path, jobs=jobs)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", "'=1", "a\r=1+1", 'a,"=1'])
def test_no_text_is_a_formula_in_the_tables_and_all_reads_back(text, tmp_path):
    name = f"{text}:tag={text}"
    models = {name: lambda n, rng, tag: ring(n, rng)}
    table = sweep(["er", models], out=tmp_path, sizes=[20], networks=1)
    assert table.tag.iloc[1] == text
    for file in ("results.csv", "summary.csv"):
        with (tmp_path / file).open(newline="") as lines:
            _, row = csv.DictReader(lines)
        assert not any(cell.startswith(tuple("=+-@\r")) for cell in row.values())
        read = [restore_name(row[key]) for key in ("model", "model_family", "tag")]
        assert read == [name, text, text]
