"""Labels stay right through any history, and the counts of what changed are exact."""

from itertools import cycle, pairwise, starmap
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

import gtnav
from gtnav.base.ragged import adjacency_of, row
from gtnav.experiments.history.component import LargestComponent
from gtnav.experiments.verification import check
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.live.graph import LiveGraph, Step
from gtnav.graphs.simple import SimpleGraph
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.indexes.maintenance import MaintainedIndex
from gtnav.indexes.records import changed_records
from gtnav.schemes import parse_scheme
from gtnav.schemes.cluster import ranges
from gtnav.schemes.indexing import Indexing
from tests.schemes import twins
from tests.support import to_networkx

SIZE = 15  # So that bits=4 can be filled to the last index.
SPECS = [
    *("asd:bits=31", "asd:bits=4", "asd", "asd:bits=63:root=0", "asd:bits=5:repair=lazy"),
    *("interval:bits=5", "interval", "interval:bits=4:repair=lazy"),
    *("tree", "tree:repair=lazy", "forest:trees=3"),
    *("cluster:count=3:bits=5:budget=9", "cluster:count=2:bits=4:repair=lazy:budget=9"),
    *("cluster:count=3", "landmark"),
    *("ranges", "ranges:bits=4:budget=2", "ranges:bits=31:budget=0", "ranges:budget=exact"),
    *("ranges:budget=exact:links=loop-free", "ranges:budget=3:limit=115", "ranges:hysteresis=0.5"),
    *("rpl", "rpl:mode=source", "rpl:repair=lazy"),
    *("rpl:links=loop-free", "rpl:mode=source:links=loop-free:repair=lazy"),
]
STEADY = [
    *("asd:bits=31", "interval:bits=5", "tree", "forest:trees=2", "rpl", "rpl:mode=source"),
    *("cluster:count=3:bits=5:budget=9", "ranges:budget=exact"),
]
SPECS += [f"{spec}:hysteresis=0.5" for spec in STEADY]
lengths = st.lists(st.sampled_from([0, 1, 1, 1.1, 1.4, 2, 3, 7, 2**0.5]), min_size=1, max_size=7)
vertices = st.integers(0, SIZE - 1)
links = st.lists(st.tuples(vertices, vertices), max_size=4)


def snapshot(maintained):
    """By id: each vertex's address, its ways to the roots, and all that it holds."""
    indexing, network = maintained.indexing(), maintained.current.network()
    ids = network.ids
    address, maps = indexing.walker.view.address, indexing.labels.maps
    each = (len(address.offsets) - 1) // network.size
    names = ids if indexing.walker.address_names_vertices else None
    addresses, ways, labels = {}, {}, {}
    for vertex, id in enumerate(ids.tolist()):
        rows = [row(address, vertex * each + k) for k in range(each)]
        addresses[id] = [(r if names is None else names[r]).tolist() for r in rows]
        ways[id] = [ids[twins.ancestors(p, vertex)].tolist() for p in indexing.labels.parent_maps()]
        labels[id] = addresses[id], maps["size"][vertex] if "size" in maps else None
    return addresses, ways, labels


def cluster_tables(maintained):
    """By id: each vertex's index, and the ports and rounded ranges that it holds."""
    labels, network = maintained.indexing().labels, maintained.current.network()
    ids = network.ids
    names = np.append(ids, NO_PARENT)
    tables = {id: set() for id in ids.tolist()}
    for number, port in enumerate(labels.numbered("port")):
        for id, towards in zip(ids, names[port], strict=True):
            tables[id].add(("port", towards, number))
    for keeper, subtree in zip(*ranges.kept(network, labels), strict=True):
        tables[ids[keeper]].add(
            ("range", ids[subtree], ranges.rounded(labels.maps["size"][subtree]))
        )
    return dict(zip(ids.tolist(), labels.index.tolist(), strict=True)), tables


def closed_links(indexing):
    ids, walker = indexing.network.ids, indexing.walker
    links = zip(ids[indexing.network.starts], ids[walker.view.neighbours.values], strict=True)
    return dict(zip(links, walker.closed, strict=False))


class Changing(RuleBasedStateMachine):
    spec = ""
    by_length = False

    @initialize(more=links, length=st.integers(2, SIZE), seed=st.integers(0, 99), lengths=lengths)
    def start(self, more, length, seed, lengths):
        self.graph = nx.Graph([*pairwise(range(length)), *((u, v) for u, v in more if u != v)])
        self.lengths, edges = cycle(lengths), np.array(self.graph.edges)
        raw = RawGraph(SIZE, edges, lambda: np.arange(SIZE), "edges")
        if self.by_length:
            raw.lengths = np.array([next(self.lengths) for _ in edges], float)
        simple = SimpleGraph(raw)
        live = LiveGraph(simple.adjacency, SIZE, simple.lengths)
        self.current = LargestComponent(live, np.arange(SIZE))
        network = self.current.network()
        spec = self.spec if 0 in network.ids else self.spec.removesuffix(":root=0")
        indexing = Indexing.make(network, parse_scheme(spec), seed)
        self.maintained = MaintainedIndex(indexing, self.current, Random(seed))
        self.before = snapshot(self.maintained)

    @rule(toggled=links)
    def links_come_and_go(self, toggled):
        self.take(toggled)

    @rule(vertex=vertices, others=st.lists(vertices, max_size=3), toggled=links)
    def a_vertex_is_replaced(self, vertex, others, toggled):
        self.take([*self.graph.edges([vertex]), *((vertex, v) for v in others), *toggled[:1]])

    @rule()
    def the_root_leaves(self):
        if self.current.size:
            root = self.current.network().ids[self.maintained.indexing().labels.root]
            self.take(list(self.graph.edges([int(root)])))

    @rule(data=st.data())
    def a_link_goes(self, data):
        if self.graph.edges:
            self.take([data.draw(st.sampled_from(sorted(self.graph.edges)))])

    @rule(hops=st.integers(1, 6))
    def a_chain_grows(self, hops):
        spare = [v for v in range(SIZE) if not self.graph.edges([v])][:hops]
        ways = self.before[1]
        for link in pairwise([max(ways, key=lambda v: len(ways[v][0]), default=0), *spare]):
            self.take([link])

    @precondition(lambda self: self.by_length and self.graph.edges)
    @rule(data=st.data(), lengths=lengths, toggled=links)
    def lengths_change(self, data, lengths, toggled):
        self.lengths, present = cycle(lengths), st.sampled_from(sorted(self.graph.edges))
        self.take(toggled[:1], data.draw(st.lists(present, max_size=6)))

    def take(self, toggled, measured=()):
        toggled = {(min(link), max(link)) for link in toggled if link[0] != link[1]}
        removed = sorted(link for link in toggled if self.graph.has_edge(*link))
        step = Step(sorted(toggled - set(removed)), removed)
        if self.by_length:
            changing = sorted({*step.added, *map(tuple, map(sorted, measured))} - set(removed))
            step = step._replace(lengths={link: float(next(self.lengths)) for link in changing})
        self.graph.remove_edges_from(step.removed)
        self.graph.add_edges_from(step.added)
        is_cluster = self.spec.startswith("cluster") and self.current.size
        old_tables = cluster_tables(self.maintained) if is_cluster else None
        old = self.maintained.indexing()
        self.current.take(step)
        staying, cost = self.current.staying, self.maintained.follow(step)
        (addresses, ways, labels), self.before = self.before, ({}, {}, {})
        if self.graph.edges:
            self.before = snapshot(self.maintained)
            self.assert_right()
        now = self.before[0]
        both = addresses.keys() & now.keys()
        assert staying == len(both)
        assert cost.changed == sum(addresses[v] != now[v] for v in both)
        is_cut = [
            any(not self.graph.has_edge(*hop) for w in ways[v] for hop in pairwise(w)) for v in both
        ]
        assert cost.forced == sum(is_cut)
        if not cost.afresh and now and ways == self.before[1]:
            assert not cost.changed
        marked = set()
        if self.by_length and old and now:
            was, closed = closed_links(old), closed_links(self.maintained.indexing())
            marked = {link[0] for link in was.keys() & closed if was[link] != closed[link]}
        if self.spec.startswith(("ranges", "rpl")):
            if old and now and not cost.afresh:
                assert not cost.changed
                assert cost.told == changed_records(old, self.maintained.indexing()).sum()
            assert not (old and now and cost.afresh and self.spec.startswith("ranges"))
        elif not cost.afresh and not self.spec.startswith("cluster"):
            new = {v for v in now if labels.get(v) != self.before[2][v]}
            ends = {end for link in step.added for end in link if end in now}
            assert cost.told == len(new.union(ends, marked, *(self.graph[v] for v in new)))

        if not cost.afresh and old_tables:
            (old_index, old), (index, tables) = old_tables, cluster_tables(self.maintained)
            renumbered = {v for v in now if old_index.get(v) != index[v]}
            told = renumbered.union(marked, *(self.graph[v] for v in renumbered))
            told |= {end for link in step.added for end in link if end in now}
            told |= {v for v in now if addresses.get(v) != now[v]}
            for v in both:  # A vertex sees for itself that a link has died.
                dropped = {
                    entry
                    for entry in old[v] - tables[v]
                    if entry[1] == v or self.graph.has_edge(v, entry[1])
                }
                if dropped or tables[v] - old[v]:
                    told.add(v)
            assert cost.told == len(told)

    def assert_right(self):
        indexing, network = self.maintained.indexing(), self.current.network()
        ids = network.ids
        largest = max(map(len, nx.connected_components(self.graph)))
        graph = to_networkx(network)
        assert len(ids) == largest and nx.is_connected(graph)
        assert set(map(frozenset, ids[np.array(graph.edges)].tolist())) == set(
            map(frozenset, self.graph.subgraph(ids.tolist()).edges)
        )
        check(indexing, SIZE**2)
        labels = indexing.labels
        if "bits" in self.spec and not self.spec.startswith("ranges"):
            assert labels.index[labels.root] == 1
        for parent, rank in zip(labels.numbered("parent"), labels.numbered("rank"), strict=False):
            size = Tree.of(parent).sizes()
            slack = np.where(parent[parent] == NO_PARENT, 2, 1.5)
            assert ((rank + 1) * size <= slack * size[parent])[parent != NO_PARENT].all()
        if "lazy" not in self.spec and not self.spec.startswith(("ranges", "landmark")):
            self.assert_no_offer_is_much_better(indexing)
        has_detours = self.by_length or "lazy" in self.spec or "hysteresis" in self.spec
        if self.spec.startswith("asd") and not has_detours:  # The theorem, by the twin.
            for target, distance in nx.shortest_path_length(graph, labels.root).items():
                assert len(twins.asd(graph, labels.index, labels.root, target)) - 1 == distance

    def assert_no_offer_is_much_better(self, indexing):
        ids, live = indexing.network.ids.tolist(), self.current.graph
        length = live.length if self.by_length else lambda *link: 1
        for parent in indexing.labels.parent_maps():
            ways = ([ids[u] for u in twins.ancestors(parent, v)] for v in range(len(ids)))
            way = dict(zip(ids, (sum(starmap(length, pairwise(w))) for w in ways), strict=True))
            for v in ids:
                best = min(way[u] + length(u, v) for u in self.graph[v])
                assert way[v] <= (1 + indexing.scheme.hysteresis) * best + 1e-9


@pytest.mark.parametrize("by_length", [False, True])
@pytest.mark.parametrize("spec", SPECS)
def test_guarantees_and_counts_hold_after_every_event(spec, by_length):
    machine = type("Machine", (Changing,), {"spec": spec, "by_length": by_length})
    examples = max(1, settings().max_examples // 6)
    run_state_machine_as_test(
        machine, settings=settings(max_examples=examples, stateful_step_count=20)
    )


def growing_chain(length):
    return [list(pairwise(range(size))) for size in range(3, length)]


def test_a_growing_chain_changes_few_addresses_however_long_it_gets():
    table = gtnav.churn(growing_chain(400), "asd:bits=31,asd:bits=10,tree", checks=2, seed=1)
    assert table.delivered.tolist() == [1, 1, 1]
    assert (
        table.changed_per_event[0] < 8 < table.changed_per_event[1] and not table.changed_share[2]
    )


def test_a_range_that_is_too_small_is_one_clear_error():
    cause = "bits=3 gives 7 indices, too few for 8 vertices; they need bits=4"
    nav = gtnav.index(nx.path_graph(7), "asd:bits=3")
    for attempt in (
        lambda: gtnav.index(nx.path_graph(8), "interval:bits=3"),
        lambda: nav.update(add_links=[(6, 7)]),
        lambda: gtnav.churn(growing_chain(10), "asd:bits=3"),
    ):
        with pytest.raises(gtnav.InputError, match=cause):
            attempt()
    assert sorted(nav.update(remove_vertices=[0], add_links=[(6, 7)]).index) == [*range(1, 8)]


@pytest.mark.parametrize("spec", ["asd:bits=31", "interval:bits=31", "forest", "cluster:bits=31"])
def test_a_local_event_reads_only_its_neighbourhood(spec):
    first = gtnav.index("er:3000", "rnd", seed=1)._network.adjacency
    current = LargestComponent(graph := LiveGraph(first, 3001), np.arange(3001))
    network = current.network()
    maintained = MaintainedIndex(Indexing.make(network, parse_scheme(spec), 1), current, Random(1))
    for step in (Step([(7, 3000)], []), Step([], [(7, 3000)])):
        current.take(step)
        assert maintained.follow(step).changed == 0
    assert len(graph._rows) < 40


def test_an_event_in_a_smaller_component_reads_none_of_it():
    links = np.array([*pairwise(range(300)), *pairwise(range(300, 500))])
    current = LargestComponent(graph := LiveGraph(adjacency_of(500, links), 500), np.arange(500))
    current.take(Step([(300, 400)], []))
    assert current.staying == 300 and len(graph._rows) == 2
