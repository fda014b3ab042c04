"""A router can do with the exported records, and is charged for the fields that it reads.

The plain router routes every pair while its reading is watched. Each field that it read is then
priced from the file alone, by the encodings in docs/schemes.md.
"""

import math
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import gtnav
from gtnav.base import specs
from gtnav.schemes import SCHEMES
from gtnav.schemes.scheme import Scheme
from tests.indexes import plain_router

OPTIONS = {
    "asd": ["root=degree", "order=input", "bits=31", "repair=lazy", "hysteresis=0.2"],
    "asu": ["root=random", "classes=3"],
    "asd+": ["root=degree", "moves=0"],
    "interval": ["root=random", "bits=20", "repair=lazy:hysteresis=0.2"],
    "tree": ["root=random", "ties=spread", "repair=lazy:hysteresis=0.2"],
    "forest": ["root=center", "trees=2", "ties=spread", "repair=lazy:hysteresis=0.2"],
    "landmark": ["pick=random", "count=2"],
    "cluster": [
        "count=3",
        "count=2:budget=9",
        "count=2:budget=9:bits=50",
        "repair=lazy",
        "hysteresis=0.2",
    ],
    "table": ["links=equal", "links=loop-free"],
    "greedy": ["space=sphere", "space=hyperbolic"],
    "ranges": ["budget=2:limit=60", "budget=exact:links=loop-free", "bits=20:hysteresis=0.1"],
    "rpl": [
        "mode=source",
        "links=loop-free",
        "mode=source:links=loop-free:repair=lazy",
        "root=random:repair=lazy:hysteresis=0.2",
    ],
}
SPECS = [*OPTIONS, *(f"{name}:{each}" for name, options in OPTIONS.items() for each in options)]
# These choose the rule, or stand for a router's own source of chance. They are no state.
NOT_STATE = {"shared.unique", "shared.key"}


def test_every_scheme_and_option_is_here():
    labelled = {name: scheme for name, scheme in SCHEMES.items() if scheme.has_labels}
    for name, scheme in labelled.items():
        tried = {part.partition("=")[0] for each in OPTIONS[name] for part in each.split(":")}
        assert tried | set(specs.option_names(Scheme)) == set(specs.option_names(scheme))


class Watched(dict):
    def __init__(self, fields, part, reads):
        super().__init__(fields)
        self.part, self.reads = part, reads

    def __getitem__(self, key):
        if key not in ("to", "own", "links", "address"):
            self.reads.add(f"{self.part}.{key}")
        return super().__getitem__(key)

    def get(self, key, default=None):
        if key in self:
            self.reads.add(f"{self.part}.{key}")
        return super().get(key, default)


def watched(content, reads):
    def record(held):
        parts = {part: Watched(held[part], part, reads) for part in ("address", "own")}
        links = [Watched(link, "links", reads) for link in held["links"]]
        return Watched(held | parts | {"links": links}, "own", reads)

    shared = Watched(content["shared"], "shared", reads)
    return content | {"shared": shared, "vertices": list(map(record, content["vertices"]))}


def width(count):
    return math.ceil(math.log2(count))


def gamma(number):
    return 2 * number.bit_length() - 1


class Prices:
    def __init__(self, content):
        self.content, self.records = content, content["vertices"]
        self.name = width(len(self.records))
        self.index = content["options"].get("bits", self.name)
        self.degrees = {record["name"]: len(record["links"]) for record in self.records}
        self.costs = [k["cost"] for record in self.records for k in record["links"] if "cost" in k]
        self.per_length = 2 ** (4 * len(self.records)).bit_length()

    def coordinates(self, trees):
        depths = (each[-1] for record in self.records for each in record["own"]["coordinates"])
        length = width(max(depths) // self.per_length + 1) if self.costs else 0
        total = 0
        for each in trees:
            hops = [depth % self.per_length for depth in each[::2]]
            runs = np.diff([-1, *hops]).tolist()
            total += sum(gamma(run) + 1 + length for run in runs) + sum(map(gamma, each[1::2]))
        return total

    def position(self):
        axes = np.array([record["own"]["position"] for record in self.records]).T
        return sum(64 if (axis % 1).any() else width(np.ptp(axis) + 1) for axis in axes)

    def tables(self, key, value, record):
        port, degree = width(len(record["links"])), len(record["links"])
        if self.content["scheme"] == "rpl":
            if key == "parent":
                return port * (value is not None)
            if key == "spares":
                return len(value) * (port + 2) + (degree > 1 and bool(record["own"]["parent"]))
            return len(value) * (self.name + port * (key != "parents"))
        if self.content["scheme"] == "ranges":
            backups = sum(len(each) == 3 for each in value)
            marks = len(value) * (degree > 1) if "links" in self.content["options"] else 0
            return (len(value) - 1) * self.index + (len(value) + backups) * port + marks
        if key == "table":
            return len(value) * port
        if key == "cluster":
            return len(value) * (self.name + port)
        if key == "ranges":
            return 1 + len(value) * (1 + width(degree + 1) + width(self.index) + 2)
        if key == "alternates":
            kind = 0 if self.content["options"]["links"] == "equal" else self.kind_bits
            listed = sum(map(len, value.values()))
            return listed * (port + kind) + (listed + len(self.records) - 1 if degree > 1 else 0)
        # A port for each root or landmark; one that is such itself holds its number instead.
        count = len(value) if key == "ports" else self.landmarks()
        ports = sum(hop is not None for hop in value)
        return ports * port + (count - ports) * width(count)

    def landmarks(self):
        return len({record["address"]["landmark"] for record in self.records})

    def of(self, part, key, holder, record):
        if key in ("index", "size"):
            return self.index
        if key in ("name", "to"):
            return self.name
        if key == "shunned":
            return 1
        if key == "degree":
            return width(max(self.degrees.values()))
        if key == "cost":
            return width(max(self.costs) // self.per_length + 1)
        if key == "coordinates":
            return self.coordinates(holder[key])
        if key == "position":
            return self.position()
        if key == "period":
            return sum(width(side + 1) for side in holder[key])
        if part == "shared":
            return 8
        if part == "own":
            return self.tables(key, holder[key], record)
        if key == "port":
            return width(self.degrees[holder["landmark"]])
        return width(self.landmarks() if key == "landmark" else len(record["own"]["ports"]))

    def label_and_state(self, reads):
        label, state = np.zeros((2, len(self.records)), int)
        for place, record in enumerate(self.records):
            for part, key in (field.split(".") for field in reads - NOT_STATE):
                holders = self.content["shared"] if part == "shared" else record[part]
                for holder in holders if part == "links" else [holders]:
                    if key == "parents" and key not in holder:  # Only the root has them.
                        continue
                    total = label if part == "address" else state
                    total[place] += self.of(part, key, holder, record)
        return label, state


def network(kind):
    graph = gtnav.generate("lattice:25" if kind == "lattice" else "disk:28:degree=5", seed=1)
    lengths = np.random.default_rng(1).integers(1, 9, graph.num_edges())
    graph.ep["km"] = graph.new_ep("int", vals=np.where(lengths == 8, 40, lengths))
    if kind == "repeated positions":
        graph.vp["x"].a[1], graph.vp["y"].a[1] = graph.vp["x"].a[0], graph.vp["y"].a[0]
    return gtnav.load(graph, weight="km" if kind == "lengths" else None)


def assert_charged_for_what_is_read(nav, path, has_lengths=False):
    nav.save(path)
    content, reads = plain_router.load(path), set()
    under_watch, names = watched(content, reads), list(nav.graph.vp["name"])
    for pair in permutations(names, 2):
        assert plain_router.route_in(under_watch, *pair) == nav.route(*pair).path
    by_name = ("landmark", "table", "greedy", "rpl")
    if content["scheme"] not in by_name or content["shared"].get("unique"):
        reads.discard("own.name")  # The test's own way of finding the records.
    prices = Prices(content)
    prices.kind_bits = 2 if has_lengths else 1
    row = gtnav.compare(nav, pairs=10, repeats=1).iloc[0]
    # Where links may be shunned, each has a mark, even if this network happens to shun none.
    may_shun = content["scheme"] in ("asd", "interval", "landmark", "cluster") and has_lengths
    options = content["options"]
    may_have_detours = options.get("repair") == "lazy" or options.get("hysteresis")
    if may_shun or (content["scheme"] == "asd" and may_have_detours):
        reads.add("links.shunned")
    label, state = prices.label_and_state(reads)
    assert (row.label_bits, row.label_bits_max) == (label.mean(), label.max())
    assert (row.state_bits, row.state_bits_max) == (state.mean(), state.max())


@pytest.mark.parametrize("kind", ["disk", "lengths"])
@pytest.mark.parametrize("spec", SPECS)
def test_the_bits_are_those_of_the_fields_that_a_router_reads(spec, kind, tmp_path):
    nav = gtnav.index(network(kind), spec, seed=1)
    assert_charged_for_what_is_read(nav, tmp_path / "net.json", kind == "lengths")


@pytest.mark.parametrize("kind", ["lattice", "repeated positions"])
def test_also_where_positions_wrap_round_or_repeat(kind, tmp_path):
    assert_charged_for_what_is_read(gtnav.index(network(kind), "greedy"), tmp_path / "net.json")


@pytest.mark.parametrize("spec", [spec for spec in SPECS if "lazy" in spec or "bits" in spec])
def test_also_after_a_repair(spec, tmp_path):
    nav = gtnav.index(network("lattice"), spec, seed=1)
    later = nav.update(add_links=[(nav.root, 12), (nav.root, 7), (3, 20)], remove_links=[(0, 1)])
    assert_charged_for_what_is_read(later, tmp_path / "net.json")


def test_interval_on_a_ring():
    assert gtnav.compare(nx.cycle_graph(200), "interval", pairs=9).state_bits[0] == 3 * 2 * 8


def unbroken(graph, scheme, backtrack, **options):
    table = gtnav.failures(graph, scheme, fail="links:0", backtrack=backtrack, seed=1, **options)
    return table.iloc[0]


@pytest.mark.parametrize(
    ("scheme", "bits_a_link"),
    [
        ("tree", 3),
        ("forest", 3),
        ("tree:ties=spread", 0),
        ("table", 4),
        ("asd", 0),
        ("ranges", 4),
        ("rpl", 4),
    ],
)
def test_backtracking_is_charged_for_the_degrees_and_names_that_it_reads(scheme, bits_a_link):
    star = nx.star_graph(8)
    plain, able = (unbroken(star, scheme, backtrack) for backtrack in (None, 9))
    assert plain.state_bits == gtnav.compare(star, scheme, seed=1).state_bits[0]
    assert able.state_bits - plain.state_bits == pytest.approx(bits_a_link * 16 / 9)


def test_with_lengths_a_table_needs_names_to_see_its_target_past_a_dead_link():
    star = [(0, leaf, leaf) for leaf in range(1, 9)]
    whole = gtnav.compare(star, "table", weight=3).state_bits[0]
    assert unbroken(star, "table", None, weight=3).state_bits == pytest.approx(whole + 4 * 16 / 9)


@pytest.mark.parametrize(
    ("scheme", "bits"),
    [
        *(("asd", 3 * 3), ("asd:bits=31", 3 * 31), ("interval:bits=20", 3 * 20)),
        *(("cluster:count=2:bits=31", 3 * 31), ("landmark", 3 * 3), ("table", 3 * 3)),
        # The coordinates of depths 0, 1 and 2 on the first run.
        *(("tree:root=0", 2 + 4 + 4), ("forest:root=0", 2 + 4 + 4)),
    ],
)
def test_a_vertex_is_remembered_by_what_the_scheme_knows_it_by(scheme, bits):
    plain, able = (unbroken(nx.path_graph(8), scheme, b, pairs=[(0, 3)]) for b in (None, 9))
    assert able.header_bits - plain.header_bits == bits + 3
