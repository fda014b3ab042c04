"""An indexing brought up to date with a changed network."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import edges_of, inverse
from gtnav.base.report import note
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.live.graph import LiveGraph, Step
from gtnav.graphs.names import NameIds, warn_if_few_shared
from gtnav.graphs.network import Network, fingerprint
from gtnav.graphs.simple import SimpleGraph, per_edge
from gtnav.indexes.maintenance import Changes, MaintainedIndex
from gtnav.io.readers.assemble import lacks_own_labels
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import with_root_by_name


@dataclass
class _NewComponent:
    """The `CurrentComponent` of a single step."""

    graph: LiveGraph
    component: Network
    members: set[int]
    staying: int

    @property
    def size(self) -> int:
        return self.component.size

    def is_member(self, vertex: int) -> bool:
        return vertex in self.members

    def network(self) -> Network:
        return self.component


def _check_lengths_match(old: Network, raw: RawGraph) -> None:
    if old.lengths is not None and raw.lengths is None:
        raise InputError(
            "the index was made with link lengths, but the new graph has none; "
            "give --weight, --weight-from-coords or --quality as for the index, or index afresh"
        )
    if old.lengths is None and raw.lengths is not None:
        raise InputError(
            "the index was made by hops, but the new graph has link lengths; "
            "give it without them, or index afresh"
        )


def _lengths_by_edge(network: Network) -> Array | None:
    return per_edge(network.adjacency, network.lengths.given) if network.lengths else None


def _component_to_index(indexing: Indexing, simple: SimpleGraph) -> Array:
    """The largest component. Of equals, that with the root, or else with most old vertices."""
    sizes = np.bincount(simple.component)
    if (sizes == sizes.max()).sum() == 1:
        return simple.members
    ids = NameIds()
    old, new = ids.of(indexing.network.names), ids.of(simple.raw.names)
    # The root counts for more than all the other old vertices together.
    claim = np.where(new == indexing.labels.root, len(old) + 1, new < len(old))
    claims = np.where(sizes == sizes.max(), np.bincount(simple.component, claim), -1)
    return np.flatnonzero(simple.component == claims.argmax())


def _in_order_of(old_names: Array, raw: RawGraph) -> RawGraph:
    """Indexing breaks ties by the vertices' order. A file's order of lines must change nothing."""
    ids = NameIds()
    ids.of(old_names)
    order = np.argsort(ids.of(raw.names))
    return replace(
        raw,
        edges=inverse(order)[raw.edges],
        make_names=lambda: raw.names[order],
        maps={key: values[order] for key, values in raw.maps.items()},
        positions=None if raw.positions is None else raw.positions[order],
    )


def updated(indexing: Indexing, raw: RawGraph, *, announce: bool) -> tuple[Indexing, Changes]:
    old, name_ids = indexing.network, NameIds()
    _check_lengths_match(old, raw)
    if not indexing.scheme.repairs_locally and raw.numbers is None:
        raw = _in_order_of(old.names, raw)
    if not (simple := SimpleGraph(raw)).edge_count:
        raise InputError("the graph has no edges, so there is nothing to route")
    if announce:
        simple.announce(components=True)
        if lacks_own_labels(raw) and raw.named_by == "id":
            note(
                "vertices are matched by id, as some labels are missing or repeated; if the ids "
                "only number the rows, give --names with the labels' attribute, here and for index"
            )
    network = Network.within(simple, _component_to_index(indexing, simple))
    old_ids, ids = name_ids.of(old.names), name_ids.of(network.names)
    warn_if_few_shared(old_ids, ids, "the new graph")
    before, after = edges_of(old.adjacency).astype(np.int64), ids[edges_of(network.adjacency)]
    step = Step.between(before, after, _lengths_by_edge(old), _lengths_by_edge(network))
    # The repairer is built on the old links, and sees the step through the graph that it shares.
    live_graph = LiveGraph(old.adjacency, len(name_ids), old.lengths.given if old.lengths else None)
    scheme = with_root_by_name(indexing.scheme, old)
    staying = int(np.count_nonzero(ids < old.size))
    maintained = MaintainedIndex(
        Indexing(old.with_ids(old_ids), scheme, indexing.labels, indexing.seed),
        _NewComponent(live_graph, network.with_ids(ids), set(as_list(ids)), staying),
        Random(f"{indexing.seed} {fingerprint(*old.adjacency, *network.adjacency)}"),
    )
    live_graph.apply(step)
    changes, repaired = maintained.follow(step), maintained.indexing()
    assert repaired is not None
    if changes.afresh:
        note(f"{scheme.name} was indexed afresh, as {maintained.why_afresh}")
    return replace(repaired, network=network), changes
