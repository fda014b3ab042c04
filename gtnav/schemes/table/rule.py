"""How a `table` packet moves: by a link on a shortest way or, if those are dead, an alternate.

Where a table lists several shortest ways, a hash picks one. As in IPv6, the source gives the packet
a *flow label* for that, which is kept in the high bits of its phase.

Alternates are safe against one dead link, but with several they could lead a packet in a circle.
So the low bits count the kinds, from the worst, that it may no longer take:

    after a FARTHER link    only SHORTEST ones, which never lead back
    after a LEVEL link      it must get nearer before it takes another
    after any detour        no FARTHER link
"""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, helper, int64
from gtnav.base.ragged import Rows, kept, position_of
from gtnav.base.randomness import packet_state
from gtnav.graphs.network import Network
from gtnav.graphs.ports import ports_to
from gtnav.routing import two_way_dijkstra
from gtnav.routing.packets import Log, Resend, resending
from gtnav.routing.rule import STUCK, Trip, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes.table.alternates import FARTHER, NEARER, SHORTEST, Alternates

FLOW_LABEL_BITS = 8
_FLOW_LABELS = 2**FLOW_LABEL_BITS - 1  # 0 stands for none yet.
_BARS = FARTHER + 1


class TableView(NamedTuple):
    """Each vertex's entry for the one target at hand."""

    neighbours: Rows
    address: Rows
    first: Array  # The next hop.

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        slot = position_of(self.neighbours, here, self.first[here])
        return (slot if is_open(trip, slot) else STUCK), phase

    def detour(self, trip: Trip, slot: int) -> int:
        return 0 if self.neighbours.values[slot] == trip.target else 1


class AlternatesView(NamedTuple):
    """The same with all the links that are listed for it."""

    neighbours: Rows
    address: Rows
    key: np.uint64  # Seeds the sources' draws of flow labels.
    usual: Rows  # The slots among which the hash picks.
    kinds: Rows  # By slot, each link's kind,
    way_metrics: Rows  # and what orders those of one kind.

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        flow = phase // _BARS or 1 + _hashed(self.key, here, trip.target, _FLOW_LABELS)
        slot, bar = _usual_link(self, trip, here, flow), phase % _BARS
        if slot != STUCK:
            return slot, flow * _BARS + _bar_after(SHORTEST, bar)
        slot = position_of(self.neighbours, here, trip.target)
        if slot >= 0 and is_open(trip, slot):
            return slot, phase
        slot = _best_alternate(self, trip, here, FARTHER - bar)
        if slot == STUCK:
            return slot, phase
        return slot, flow * _BARS + _bar_after(self.kinds.values[slot], bar)

    def detour(self, trip: Trip, slot: int) -> int:
        return 0


@helper
def _hashed(seed: int | np.uint64, here: int, target: int, bound: int) -> int:
    """Were the vertex left out, packets that one hop put together would never part again."""
    return int64(packet_state(np.uint64(seed), here, target) % np.uint64(bound))


@helper
def _usual_link(view: AlternatesView, trip: Trip, here: int, flow: int) -> int:
    slots, live = view.usual.values[view.usual.offsets[here] : view.usual.offsets[here + 1]], 0
    for slot in slots:
        live += is_open(trip, slot)
    to_skip = _hashed(flow, here, trip.target, live) if live > 1 else 0
    for slot in slots:
        to_skip -= is_open(trip, slot)
        if to_skip < 0:
            return int64(slot)
    return STUCK


@helper
def _bar_after(kind: int, bar: int) -> int:
    if kind != SHORTEST:
        return int(kind)
    return bar if bar in (SHORTEST, FARTHER) else NEARER


@helper
def _best_alternate(view: AlternatesView, trip: Trip, here: int, worst_kind: int) -> int:
    best, kinds, metrics = STUCK, view.kinds.values, view.way_metrics.values
    for slot in range(view.kinds.offsets[here], view.kinds.offsets[here + 1]):
        is_allowed = kinds[slot] <= worst_kind and is_open(trip, slot)
        is_better = best == STUCK or (kinds[slot], metrics[slot]) < (kinds[best], metrics[best])
        if is_allowed and is_better:
            best = slot
    return best


@dataclass(frozen=True, eq=False)
class TableWalker(Walker[TableView]):
    """Works out the entries for a target when packets need them, so never holds the tables."""

    network: Network = field(kw_only=True)
    alternates: Alternates | None = field(kw_only=True)
    key: int | None = field(kw_only=True)  # That of the flow labels, if packets are spread.

    def towards(self, target: int) -> Walker:
        links = self.network.adjacency
        if not self.alternates or (self.key is None and not self.damage):
            view = self.view._replace(first=self._first_hops(target))
            return Walker(view, closed=self.closed, damage=self.damage)
        kinds, way_metrics = self.alternates.towards(target)
        if self.key is None:
            is_usual = self._first_hops(target)[self.network.starts] == links.values
        else:
            is_usual = kinds == SHORTEST
        listed = AlternatesView(
            links,
            self.view.address,
            np.uint64(self.key or 0),
            kept(Rows(links.offsets, np.arange(len(kinds))), is_usual),
            Rows(links.offsets, kinds),
            Rows(links.offsets, way_metrics),
        )
        return Walker(listed, shares_routes=False, closed=self.closed, damage=self.damage)

    def _first_hops(self, target: int) -> Array:
        return next(ports_to(self.network, self.network.adjacency, [target]))

    def send(self, log: Log) -> Log:
        for target, part in log.by_target():
            self.towards(target).send(part)
        return log

    def send_together(self, log: Log) -> Log:
        for target, part in log.by_target():
            self.towards(target).send_together(part)
        return log

    def prepared(self, log: Log) -> Resend:
        """Works out only the entries on the packet's way, unless the packet then gets stuck."""
        if self.key is not None:  # The hash needs all the shortest ways.
            return partial(self.send, log)
        first = np.empty(self.network.size, np.int32)
        search = resending(two_way_dijkstra.engine(self.network, log), log)
        view, damage = self.view._replace(first=first), self.damage
        walker = Walker(view, closed=self.closed, damage=damage and damage._replace(budget=0))
        walk = walker.prepared(log)
        has_other_ways = self.damage and (self.damage.budget or self.alternates)

        def resend() -> Log:
            way = search().path()
            first[way[:-1]] = way[1:]
            is_stuck = not walk().arrived[0]
            return self.send(log) if is_stuck and has_other_ways else log

        return resend
