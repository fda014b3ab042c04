"""One scheme's index, kept up with a network: locally where it can be, and otherwise afresh.

Vertices go by ids here, which outlast the numbering of any one network.

`update` and `churn` both express a change as a `Step`, apply it to a `LiveGraph`, and hand it to a
`MaintainedIndex`. That asks the scheme's `Repairer` to follow it.
"""

from dataclasses import dataclass
from random import Random

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.graphs.live.graph import CurrentComponent, LiveGraph, Step
from gtnav.graphs.network import Network
from gtnav.graphs.simple import SimpleGraph
from gtnav.indexes.records import changed_records
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import has_its_root
from gtnav.schemes.repairer import Repair, Repairer, cut_off_from_a_root


@dataclass(frozen=True)
class Changes:
    """What a step did to an index, in counts of vertices."""

    vertices: int  # In the new index.
    joined: int
    left: int
    changed: int  # They stayed, and have a new address.
    forced: int  # They stayed, and their way to a root lost a link.
    told: int  # They hold something that changed, so a protocol would have to tell them.
    afresh: bool  # Whether the network was indexed from scratch, and not repaired.


class MaintainedIndex:
    def __init__(self, start: Indexing, current: CurrentComponent, rng: Random) -> None:
        self.scheme, self.seed, self._size = start.scheme, start.seed, start.network.size
        self._afresh = start.afresh
        self.why_afresh = ""  # The last time that it was.
        self.current, self.rng = current, rng
        self._start_from(start)

    def _start_from(self, start: Indexing | None) -> None:
        self._indexing = start  # Local repair drops it, as making one takes time in n.
        self._repairer: Repairer | None = None
        self._lacks_root = start is not None and not has_its_root(self.scheme, start.network)
        if start is not None and (repairer := type(self.scheme).repairer):
            self._repairer = repairer(
                self.scheme, start.network, start.labels, self.current, self.rng
            )

    def follow(self, step: Step) -> Changes:
        """Call this after the graph has taken the step."""
        current = self.current
        old = self.indexing() if current.graph.has_lengths else None
        repair = self._repair(step)
        is_afresh = repair is None
        changed, forced, told = repair or self._index_afresh(step)
        if current.graph.has_lengths and (new := self.indexing()) and old:
            told |= _with_other_links_closed(old, new)
        if self.scheme.has_sight:
            told |= {end for link in step.added for end in link if current.is_member(end)}
        before, self._size = self._size, current.size
        joined, left = current.size - current.staying, before - current.staying
        return Changes(current.size, joined, left, changed, forced, len(told), is_afresh)

    def _repair(self, step: Step) -> Repair | None:
        """None if the network must be indexed afresh, for the reason in `why_afresh`."""
        scheme, current, repairer = self.scheme, self.current, self._repairer
        is_limited = scheme.limit or scheme.header_limit
        over_limit = "a repaired table or address would be over the limit"
        if repairer is None or not repairer.can_follow():
            self.why_afresh = "its labels cannot stay" if repairer else "it has no local repair"
            return None
        if self._lacks_root and has_its_root(scheme, current.network()):
            self.why_afresh = "its root has returned"
            return None
        if (repair := repairer.follow(step)) is None:
            self.why_afresh = over_limit if is_limited else "its labels cannot stay"
            return None
        repaired = self._repaired_on(current.network()) if is_limited else None
        if repaired and repaired.excess():
            self.why_afresh = over_limit
            return None
        self._indexing = repaired
        return repair

    def indexing(self) -> Indexing | None:
        """After the latest step; later ones leave it as it is. None while there is no link."""
        if self._indexing is None and self._repairer is not None:
            self._indexing = self._repaired_on(self.current.network())
        return self._indexing

    def _repaired_on(self, network: Network) -> Indexing:
        assert self._repairer is not None
        return Indexing(network, self.scheme, self._repairer.labels(network.ids), self.seed)

    def _index_afresh(self, step: Step) -> Repair:
        if not self.current.size:
            self._start_from(None)
            return Repair(0, 0, set())
        old = self._indexing
        if old is None and self._repairer is not None:
            ids = self._repairer.members()
            old = self._repaired_on(_network_before(self.current.graph, step, ids))
        network = self.current.network()
        new = self._afresh(network)
        self._start_from(new)
        if old is None:
            return Repair(0, 0, set(as_list(network.ids)))
        changed = len(new.addresses().moved_since(old.addresses()))
        forced = int(np.isin(cut_off_from_a_root(old.network, old.labels, step), network.ids).sum())
        told = network.ids[changed_records(old, new) if self.scheme.has_labels else []]
        return Repair(changed, forced, set(as_list(told)))


def _with_other_links_closed(old: Indexing, new: Indexing) -> set[int]:
    """The ids of the vertices that must start or stop avoiding a link that they had and have."""
    if not len(new.walker.closed):
        return set()

    def links_of(indexing: Indexing) -> Array:
        ids, ends = indexing.network.ids.astype(np.int64), indexing.walker.view.neighbours.values
        return ids[indexing.network.starts] << 32 | ids[ends]

    links, was, now = np.intersect1d(links_of(old), links_of(new), True, True)
    return set(as_list(links[old.walker.closed[was] != new.walker.closed[now]] >> 32))


def _network_before(graph: LiveGraph, step: Step, ids: Array) -> Network:
    """The component with these ids, as it was before the latest step. It has no lengths."""
    undone = LiveGraph(SimpleGraph(graph.as_raw()).adjacency, graph.size)
    undone.apply(Step(added=step.removed, removed=step.added))
    return Network.within(SimpleGraph(undone.as_raw()), ids).with_ids(ids)
