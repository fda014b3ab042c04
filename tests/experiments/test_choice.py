"""`choose`: what fits, how it is ranked, and that its advice works."""

import json
import re
import shlex

import networkx as nx
import numpy as np
import pytest

import gtnav
from gtnav.experiments.choice import search
from gtnav.experiments.choice.budget import Budget
from gtnav.experiments.choice.candidate import Delivery, Score
from gtnav.experiments.choice.ranking import is_better
from tests.plots.reading import line, marks, misprints, through_csv
from tests.support import needs_jit

pytestmark = needs_jit
MESH, FEW = "hk:120", {"pairs": 200, "seed": 1}


@pytest.fixture(scope="module")
def table():
    return gtnav.choose(MESH, max_state=250, max_header="2B", **FEW)


def answer(cli, *arguments):
    status, out, errors = cli("choose", *arguments, "--json")
    assert status == 0, errors
    return json.loads(out)


@pytest.mark.parametrize(
    ("size", "bits"),
    [(100, 100), ("100", 100), ("16B", 128), ("2KB", 16384), ("1.5 kB", 12288), ("1MiB", 2**23)],
)
def test_sizes(size, bits):
    assert Budget.of(size, None) == (bits, None)


@pytest.mark.parametrize("size", ["2Kb", "16b", "", "-1", 0, "0B", 2.5, True, "1e3", "9" * 29])
def test_an_unclear_size_is_refused(size):
    with pytest.raises(gtnav.InputError, match="--max-header must be"):
        Budget.of(None, size)


def test_what_fits_comes_first_by_route_length(table):
    fits = (table.state_bits_max <= 250) & (table.header_bits_max <= 16)
    assert table.fits.equals(fits) and fits.is_monotonic_decreasing and 0 < fits.sum() < len(table)
    assert table.ratio[fits].is_monotonic_increasing and set(table.lookup) == {None}
    assert (table.state_bits[~fits] < 250).any()
    assert {"ranges", "cluster", "landmark", "forest", "table", "rpl"} <= set(table.family)


def test_costs_are_the_largest_over_all_pairs():
    table = gtnav.choose(MESH, max_state=250, pairs=3, seed=1)
    every = gtnav.compare(MESH, table.scheme.tolist(), pairs="all", repeats=1, seed=1)
    for column in ("state_bits_max", "header_bits_max", "state_bits"):
        assert table[column].tolist() == every[column].tolist()


def test_the_best_are_measured_again_on_other_pairs(table):
    best = table.iloc[0]
    true = gtnav.compare(MESH, best.scheme, pairs="all", repeats=1, seed=1).ratio.item()
    assert best.pairs == 5 * 200 and best.retest_ratio != best.ratio
    assert abs(best.retest_ratio - true) < 4 * best.retest_ratio_se


def test_with_all_pairs_the_figures_are_exact():
    table = gtnav.choose("er:40", schemes="tree,table", pairs="all", seed=1)
    every = gtnav.compare("er:40", table.scheme.tolist(), pairs="all", repeats=1, seed=1)
    np.testing.assert_allclose(table.ratio, every.ratio)
    assert table.scheme[:3].str.startswith("table").all() and table.tied[1] and not table.tied[3]


def test_cores_change_nothing(table):
    assert gtnav.choose(MESH, max_state=250, max_header=16, jobs=1, **FEW).equals(table)


def test_by_name_a_scheme_and_its_lookup_are_charged_together():
    options = {"seed": 1, "name_bits": 64}
    table = gtnav.choose(MESH, max_state=4000, by_name=True, schemes="tree,ranges,rpl", **options)
    for row in table[table.fits][:4].itertuples():
        alone = gtnav.lookups(MESH, row.scheme, row.lookup, pairs="all", repeats=1, **options)
        assert row.state_bits_max == alone.total_bits_max.item() <= 4000
        assert row.header_bits_max >= alone.first_header_bits_max.item()
        assert row.ratio == pytest.approx(alone.first_ratio.item(), abs=0.04)
    assert set(table.lookup[table.family == "rpl"]) == {None}
    assert table.lookup.str.contains("place=apart").any() and "ring" in set(table.lookup)


def test_under_failure_delivery_comes_before_route_length():
    table = gtnav.choose(MESH, fail="links:0.01,0.2", schemes="table:links=first,forest", **FEW)
    best, shortest = table.iloc[0], table[table.family == "table"].iloc[0]
    assert best.family == "forest" and best.delivered_low > shortest.delivered
    assert set(table.share) == {0.2} and best.delivered_high >= table.delivered.max() - 0.03


def test_route_length_decides_where_delivery_cannot():
    table = gtnav.choose(
        MESH, fail="links:0.004", schemes="asd:root=center,table:links=first", **FEW
    )
    assert table.family.tolist() == ["table", "asd"]


def test_an_obscure_root_wins_nothing():
    star_of_rings = [(v, 1 + v % 20) for v in range(1, 21)] + [(0, v) for v in range(1, 21)]
    graph = [*star_of_rings, (1, "leaf")]
    table = gtnav.choose(graph, fail="root", schemes="table:links=first,tree:root=leaf", **FEW)
    assert set(table.failed_root) == {"0"} and table.delivered.max() < 1
    table = gtnav.choose(graph, fail="root", schemes="tree", root="leaf", **FEW)
    assert set(table.failed_root) == {"0"} and table.delivered.max() < 1


def test_a_root_that_is_the_only_gateway_loses_nothing():
    centre = gtnav.index(MESH, "tree", seed=1).root_name
    pairs = [(str(v), centre) for v in range(120) if str(v) != centre]
    table = gtnav.choose(MESH, pairs=pairs, fail="root", max_state="2KB", seed=1)
    assert table.ratio[0] == 1 and table.sent_share[0] == 0


def test_the_budgets_tried_fill_the_limit():
    best = gtnav.choose("er:400", max_state=900, schemes="ranges,cluster", **FEW).iloc[0]
    assert best.fits and best.state_bits > 8 * gtnav.compare("er:400", "asd", **FEW).state_bits[0]


def test_a_choice_that_loses_packets_says_so(cli):
    printed = cli("choose", "disk:300:degree=6", "--schemes", "greedy")[1]
    assert "Packets are lost, even with no failure, by greedy" in " ".join(printed.split())


def score(ratios, low=None, high=None):
    delivery = None if low is None else Delivery((low + high) / 2, low, high, {})
    return Score(np.mean(ratios), 0, np.array(ratios), 0, delivery)


@pytest.mark.parametrize(
    ("winner", "other", "is_apart"),
    [
        (score([1.1, 1.2, 1.3]), score([1.11, 1.21, 1.31]), True),
        (score([1.1, 1.2, 1.3]), score([1.2, 1.15, 1.31]), False),
        (score([1.2, 1.2], 0.9, 1), score([1, 1], 0.7, 0.8), True),
        (score([1.2, 1.2], 0.9, 1), score([1.2, 1.2], 0.85, 0.95), False),
        (score([1.2, 1.2]), score([np.inf, 1]), True),
    ],
)
def test_telling_apart(winner, other, is_apart):
    assert is_better(winner, other) == is_apart and not is_better(other, winner)


def test_one_that_beats_the_choice_on_the_fresh_pairs_is_not_called_tied(cli, monkeypatch):
    best_first = search.ranked
    monkeypatch.setattr(search, "ranked", lambda candidates: best_first(candidates)[::-1])
    printed = " ".join(cli("choose", "er:200", "--schemes", "asd:root=0,table")[1].split())
    assert "Choose asd" in printed and "beaten by table" in printed
    assert "cannot be told" not in printed


@pytest.mark.parametrize("more", [[], ["--by-name", "--name-bits=32"], ["--fail=root"]])
def test_if_nothing_fits_the_least_budget_does(cli, more):
    call = ["choose", MESH, "--pairs=50", "--schemes=tree,ranges,cluster", *more]
    status, out, _ = cli(*call, "--max-state=20", "--max-header=3")
    advice = re.search(r"--max-state (\d+) --max-header \d+", out)
    assert status == 0 and "Nothing fits" in out and "the vertex '" in out and "index" not in out
    assert "Choose " in cli(*call, *advice[0].split())[1]
    assert "Nothing fits" in cli(*call, f"--max-state={int(advice[1]) - 1}")[1]


@pytest.mark.parametrize(
    "more",
    [
        "--max-state 200 --seed 3",
        "--max-state 200 --schemes ranges --pairs 'my traffic.csv' --demand calls",
        "--max-state 2KB --schemes forest --root 7 --weight ms --invert-weight --name-bits 40",
        "--schemes landmark:pick=random --quality heard --seed 5 --limit edges=9999",
    ],
)
def test_the_command_builds_that_very_index(cli, tmp_path, more):
    rng, links = np.random.default_rng(1), gtnav.generate(MESH, seed=1).get_edges()
    rows = [f"{a},{b},{rng.integers(1, 9)},{rng.integers(3, 10) / 10}" for a, b in links]
    (tmp_path / "my map.csv").write_text("\n".join(["source,target,ms,heard", *rows]))
    rows = [f"{a},{a // 9},{rng.integers(1, 9)},1" for a in range(10, 120)]
    (tmp_path / "my traffic.csv").write_text("\n".join(["source,target,calls,other", *rows]))
    pairs = (
        {"pairs": "my traffic.csv", "demand": "calls"} if "traffic" in more else {"pairs": "all"}
    )
    given = answer(cli, "my map.csv", "--pairs=all", *shlex.split(more))
    best, (program, *arguments) = given["rows"][0], shlex.split(given["command"])
    assert (program, cli(*arguments)[0]) == ("gtnav", 0) and best["fitted"] == ("traffic" in more)
    built = gtnav.index(arguments[-1])
    row = gtnav.compare(built, repeats=1, name_bits=given["name_bits"], **pairs).iloc[0]
    for column in ("ratio", "state_bits", "state_bits_max"):
        assert row[column] == pytest.approx(best[column])
    assert row.state_bits_max <= (given["max_state"] or np.inf)


def test_the_command_exports_the_homes_that_were_measured(cli, tmp_path):
    given = answer(cli, MESH, "--by-name", "--schemes=interval", "--lookups=directory:homes=2/3")
    assert cli(*shlex.split(given["command"])[1:])[0] == 0
    content = json.loads((tmp_path / "chosen.json").read_text())
    homes = [each["name"] for each in content["vertices"] if "home" in each["lookup"]]
    best = given["rows"][0]
    assert best["fullest"] in homes and best["lookup"] == f"directory:homes={len(homes)}"


def test_a_stored_index_is_ignored_and_not_overwritten(cli):
    cli("index", MESH, "--scheme=tree:root=9", "-o", "chosen.gt")
    given = answer(cli, "chosen.gt", "--schemes=tree", "--pairs=all")
    assert cli(*shlex.split(given["command"])[1:])[0] == 0
    row = gtnav.compare(gtnav.index("newly-chosen.gt"), pairs="all", repeats=1).iloc[0]
    assert row.ratio == pytest.approx(given["rows"][0]["ratio"])


def test_a_scheme_of_ones_own(cli, write):
    path = write("from tests.schemes.test_custom import ASD\n", "mine.py")
    given = answer(cli, "er:30", "--schemes", path, "--pairs=20")
    assert given["rows"][0]["scheme"].startswith(f"{path}:")
    assert cli(*shlex.split(given["command"])[1:])[0] == 0


def test_the_printed_answer(cli, tmp_path):
    out = cli("choose", MESH, "--max-state=1KB", "--max-header=2B", "--plot=c.png")[1]
    assert (
        "Choose ranges:budget=exact:limit=8192:header_limit=16." in out
        and "cannot be told apart" in out
    )
    assert re.search(r"forest: header \d+", out) and (tmp_path / "c.png").exists()
    assert len(out.splitlines()) < 24


@pytest.mark.parametrize("links", [[(0, 1)], [(0, 1), (1, 2)], [(0, 1, 0), (1, 2, 0), (2, 3, 1)]])
def test_the_smallest_networks(links):
    weight = 3 if len(links[0]) == 3 else None
    table = gtnav.choose(links, max_state=500, by_name=True, weight=weight, pairs=20, seed=1)
    assert table.fits[0] and table.ratio[0] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("er:30:degree=3/4", "one network"),
        ("er:30 --lookups ring", "add --by-name"),
        ("er:30 --by-name --schemes cluster --lookups bloom", "needs a tree"),
        ("er:30 --repeats 1", "repeats"),
        ("er:30 --root nobody", "the root must be"),
        ("er:30 --schemes tree --fail vertices:1", "leaves no pair"),
        ("er:30 --schemes ranges:limit=2", "the least that works"),
        ("er:9000000 --plot c.bmp", ".png"),
    ],
)
def test_bad_input(cli, arguments, message):
    status, _, errors = cli("choose", *arguments.split())
    assert status == 2 and message in errors


def test_the_plot_has_the_candidates_and_the_budget(table):
    figure, best = gtnav.plot_choice(table), table.iloc[0]
    state, header = figure.axes
    assert line(state, "budget")[0, 0] == 250 and line(header, "budget")[0, 0] == 16
    assert marks(state, "choice").get_offsets().tolist() == [[best.state_bits_max, best.ratio]]
    over = table[table.family == "table"]
    assert line(state, "table, over")[:, 0].tolist() == over.state_bits_max.tolist()
    assert misprints(figure) == [] and len(gtnav.plot_choice(through_csv(table)).axes) == 2


def test_figures_under_failure_say_what_they_are(cli):
    asked = "--by-name", "--fail=root", "--name-bits=16", "--schemes=tree", "--lookups=directory"
    printed = cli("choose", MESH, *asked)[1]
    assert "first packets" in printed and "cut them to 16" in printed
    table = gtnav.choose(nx.path_graph(11), fail=[(7, 8)], schemes="tree", pairs="all", seed=1)
    caption = " ".join(text.get_text() for text in gtnav.plot_choice(table).texts)
    assert f"{8 * 7 / (11 * 10):.1%} of the traffic" in " ".join(caption.split())
