"""The commands, as a user runs them."""

import csv
import gzip
import io
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pytest

import gtnav
from gtnav.schemes.asd import Asd
from gtnav.schemes.labels import Labels
from tests.support import COMMAND, ENVIRONMENT


def test_compare_prints_json_tables_and_a_figure(cli):
    arguments = "compare", "er:60", "--schemes", "asd,forest:trees=2,root=degree,rnd", "--pairs", 40
    status, out, _ = cli(*arguments, "--json", "--plot", "c.png")
    rows = json.loads(out)["schemes"]
    assert status == 0 and [row["scheme"] for row in rows] == [
        "asd",
        "forest:trees=2:root=degree",
        "rnd",
    ]
    expected = gtnav.compare("er:60", "asd", pairs=40, seed=0).iloc[0]
    for key in (
        "pairs",
        "delivered",
        "mean_hops",
        "mean_distance",
        "ratio",
        "mean_stretch",
        "max_stretch",
    ):
        assert rows[0][key] == expected[key]
    assert rows[2]["load_root"] is None and Path("c.png").read_bytes().startswith(b"\x89PNG")
    assert f"{expected.ratio:.3f} ± {expected.ratio_se:.3f}" in cli(*arguments)[1]


def test_compare_prints_one_table_and_more_on_request(cli):
    arguments = "compare", "er:60", "--schemes", "asd,tree", "--pairs", 40
    row = gtnav.compare("er:60", "asd", pairs=40, seed=0).iloc[0]
    brief, detailed = cli(*arguments)[1], cli(*arguments, "--details")[1]
    (line,) = [line for line in brief.splitlines() if line.startswith("asd ")]
    assert line.split()[1:] == [
        *(f"{row.ratio:.3f}", "±", f"{row.ratio_se:.3f}"),
        *(f"{row.label_bits:.0f}", "/", str(row.label_bits_max)),
        *(f"{row.state_bits:.0f}", "/", str(row.state_bits_max)),
        f"{row.load_max:.1%}",
    ]
    assert "Unbeaten" in brief and "percentile" not in brief
    assert line in detailed and f"{row.mean_stretch:.3f} ± {row.mean_stretch_se:.3f}" in detailed


def test_compare_says_which_scheme_lost_packets(cli):
    out = cli("compare", "disk:200:degree=5", "--schemes", "greedy", "--pairs", 40)[1]
    assert "greedy delivered only" in out and "±" not in out


@pytest.mark.parametrize(("repeats", "errors"), [(2, "12.7"), (5, "2.8"), (30, "2.0")])
def test_the_footnote_says_how_many_errors_make_an_interval(cli, repeats, errors):
    out = cli("compare", "er:30", "--schemes", "asd", "--pairs", 20, "--repeats", repeats)[1]
    assert f"one standard error over {repeats} repeats; {errors} of them make a 95%" in out


def test_route_follows_the_indexing_that_index_writes(cli):
    assert cli("generate", "hk:50", "-o", "g.txt", "--seed", 4)[0] == 0
    assert cli("index", "g.txt", "--scheme", "asd", "-o", "i.csv", "--seed", 4)[0] == 0
    rows = list(csv.DictReader(Path("i.csv").read_text().splitlines()))
    assert list(rows[0]) == ["vertex", "index", "parent"] and rows[0]["parent"] == ""
    parent, down = {row["vertex"]: row["parent"] for row in rows}, [rows[-1]["vertex"]]
    while parent[down[0]]:
        down.insert(0, parent[down[0]])
    for graph in ("g.txt", "hk:50"):
        route = json.loads(cli("route", graph, down[0], down[-1], "--seed", 4, "--json")[1])
        assert (route["path"], route["hops"], route["distance"]) == (
            down,
            len(down) - 1,
            len(down) - 1,
        )


@pytest.mark.parametrize("name", ["w.txt", "w.csv", "w.tsv", "w.gt", "w.graphml"])
def test_generated_files_read_back(cli, name):
    cli("generate", "wheel:11", "-o", name)
    assert cli("route", name, 9, 1, "--scheme", "asd:order=input")[1].startswith(
        "9 → 7 → 5 → 3 → 2 → 1\n5 hops"
    )


def test_output_can_go_to_standard_output_or_a_pipe(cli):
    assert cli("generate", "wheel:7", "-o", "-")[1].startswith("# source target\n1 2\n")
    os.mkfifo("pipe.csv")
    with ThreadPoolExecutor() as reader:
        received = reader.submit(Path("pipe.csv").read_text)
        cli("index", "wheel:7", "--scheme", "asd+", "--root", 5, "-o", "pipe.csv")
    assert (
        received.result().startswith("vertex,index,parent\n5,1,\n") and Path("pipe.csv").is_fifo()
    )


def test_sweep_prints_its_summary(cli):
    arguments = "sweep", "--models=ba", "--sizes=20", "--schemes=tree", "--networks=2", "--out=s"
    (row,) = json.loads(cli(*arguments, "--json")[1])["summary"]
    out = cli(*arguments)[1]
    assert row["networks"] == 2 and f"{row['mean_distance']:.3f}" in out
    assert "over 2 networks; 12.7 of them" in out


def test_info_reads_standard_input_and_says_what_it_guessed(cli, monkeypatch):
    def info(*options):
        monkeypatch.setattr(
            sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1;2\n2;3\n8;9\n")))
        )
        return cli("info", "-", *options)

    _, out, err = info("--json")
    counts = {"vertices": 5, "edges": 3, "components": 2, "largest_vertices": 3, "largest_edges": 2}
    assert counts.items() <= json.loads(out).items()
    assert err == "gtnav: note: dropped 1 smaller component (2 vertices, 1 edge)\n"
    assert "compressed; fields are separated by semicolons" in info()[1]


@pytest.mark.parametrize("scheme", ["asd", "rnd", "landmark"])
def test_names_steer_neither_terminal_nor_plot(cli, write, scheme):
    names = ["[red]a", "$\\nothing{$", "\x1b[2J", "終"]
    path = write("".join(f"{u}\t{v}\n" for u, v in pairwise(names)))
    status, out, _ = cli("route", path, names[0], names[-1], "--scheme", scheme, "--plot", "r.svg")
    assert status == 0 and out.startswith("[red]a → $\\nothing{$ → \\x1b[2J → 終\n")
    assert "\x1b" not in Path("r.svg").read_text() + cli("info", path)[1]


def test_a_route_plot_shows_part_of_a_large_graph():
    axes = gtnav.index("ba:3000", seed=1).plot(2999, 2500).axes[0]
    assert int(axes.get_xlabel().split()[0]) < 300
    assert (
        len(gtnav.index("lattice:400", "rnd", seed=1).plot(0, 210).axes) == 2
    )  # With a colour bar.


def test_verify_fails_with_status_1(cli, monkeypatch):
    assert cli("verify", "ba:30", "--schemes", "asd,tree")[0] == 0
    label = Asd.label

    def mislabel(*call):
        maps = label(*call).maps
        return Labels({**maps, "index": maps["index"][::-1]})

    monkeypatch.setattr(Asd, "label", mislabel)
    status, out, _ = cli("verify", "ba:30", "--schemes", "asd,tree")
    assert status == 1 and "FAILS: index is not a preorder" in out
    assert [
        c["holds"]
        for c in json.loads(cli("verify", "ba:30", "--schemes", "asd,tree", "--json")[1])["checks"]
    ] == [False, True]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("compare er:20 --schemes best", "unknown scheme 'best'"),
        ("compare er:20 --schemes asd,asd", "twice"),
        ("compare er:20 --schemes ,", "empty"),
        ("compare er:20 --schemes forest:trees=0", "number of trees"),
        ("compare er:20 --schemes landmark:pick=best", "unknown pick"),
        ("compare er:20 --schemes asd --root nowhere", "the root must be"),
        ("compare er:20 --pairs 0", "pairs"),
        ("compare er:20 --pairs many", "pairs"),
        ("compare er:20 --repeats 0", "repeats"),
        ("compare er:20 --jobs 0", "jobs"),
        ("compare er:20 --seed -1", "seed"),
        ("compare er:9000000 --plot absent/c.png", "cannot write absent/c.png"),
        ("compare er:9000000 --plot c.bmp", ".png, .pdf, .svg"),
        ("info tree:20", "unknown model 'tree'"),
        ("info absent.txt", "absent.txt: cannot be read"),
        ("info .", "Is a directory"),
        ("info g.csv --format xls", "unknown format"),
        ("info g.csv --encoding hex", "unknown encoding"),
        ("info g.csv --columns a", "two different"),
        ("info g.csv --columns p,q", "no column 'p'"),
        ("info g.csv --delimiter ab", "one character"),
        ("info g.csv --limit vertices=2", "over the limit"),
        ("route er:20 1 20", "unknown vertex '20'"),
        ("route er:20 1 01", "unknown vertex '01'"),
        ("route g.csv 1 2 --scheme asd:root=1 --root 2", "twice"),
        ("index er:20 --scheme rnd -o i.csv", "no index to store"),
        ("index er:9000000 -o absent/i.gt", "cannot write"),
        ("index g.csv -o g.csv", "it is the input"),
        ("generate er:3 -o g.csv", "at least 5"),
        ("generate er:30 -o g.xlsx", "must end in"),
        ("sweep --sizes 16,x --out s", "a size"),
        ("sweep --sizes 16 --models wheel --out s", "odd"),
        ("sweep --sizes 16 --out g.csv", "cannot write"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, write, command, cause):
    path = write("1,2\n2,3\n", "g.csv")
    status, out, err = cli(*command.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "1,2\n2,3\n"


def run(*command, **environment):
    return subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT | environment)


def test_help_and_version_import_nothing_heavy():
    assert run(*COMMAND, "--version").stdout == f"gtnav {gtnav.__version__}\n"
    result = run(*COMMAND, "--help", PYTHONPROFILEIMPORTTIME="1")
    assert "reproduce" in result.stdout and "numpy" not in result.stderr


@pytest.mark.parametrize("task", ["er:14", "disk:14 --weight-from-coords --schemes=tree,cluster"])
def test_walkers_take_the_same_routes_uncompiled(task):
    arguments = *COMMAND, "compare", *task.split(), "--pairs", "30", "--repeats", "1", "--json"
    results = [run(*arguments, NUMBA_DISABLE_JIT=flag) for flag in "01"]
    compiled, plain = (
        [row | {"index_seconds": 0} for row in json.loads(r.stdout)["schemes"]] for r in results
    )
    assert compiled == plain and "Warning" not in results[1].stderr


@pytest.mark.parametrize("digits", [12, 20, 5000])
@pytest.mark.parametrize(
    "command",
    [
        "compare er:30 --repeats N",
        "compare er:30 --pairs N",
        "compare er:30 --schemes asd+:moves=N",
        "compare er:30 --schemes cluster:budget=N0",
        "churn er:30 --events N",
        "churn er:30 --events 3 --pairs N",
        "sweep --out sweep --sizes N",
        "sweep --out sweep --sizes 20 --networks N",
        "sweep --out sweep --sizes 20 --pairs N",
    ],
)
def test_an_absurd_number_is_refused_at_once(command, digits, cli):
    status, output, errors = cli(*command.replace("N", "9" * digits).split())
    assert (status, output) == (2, "") and "rror" in errors


def test_the_largest_budget_keeps_every_range_that_is_of_use():
    table = gtnav.compare("hk:200", "cluster:budget=100,cluster:budget=1e12", repeats=1, seed=1)
    assert table.state_bits.nunique() == 1


@pytest.mark.parametrize("length", [1e308, 1e-320])
def test_lengths_whose_sums_would_be_wrong_are_refused(length):
    with pytest.raises(gtnav.InputError, match="another unit"):
        gtnav.compare([(1, 2, length), (2, 3, length)], "tree", weight=3)
