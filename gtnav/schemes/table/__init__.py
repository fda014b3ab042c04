"""`table`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import require
from gtnav.base.jit import Array
from gtnav.base.ragged import row, slots_of
from gtnav.base.randomness import Generator
from gtnav.base.report import note, warn_if_long
from gtnav.graphs.network import Network
from gtnav.graphs.ports import ports_to
from gtnav.routing.packets import Log
from gtnav.routing.walker import Walker
from gtnav.schemes.costs import Costs, bits_for, name_bits
from gtnav.schemes.labels import Labels, by_name, plain_index
from gtnav.schemes.record_fields import RecordFields, fields, next_hops_by_name
from gtnav.schemes.scheme import Scheme
from gtnav.schemes.table.alternates import FARTHER, KIND_NAMES, SHORTEST, UNLISTED, Alternates
from gtnav.schemes.table.rule import FLOW_LABEL_BITS, TableView, TableWalker

_ENTRIES_AT_ONCE = 2**24
_SECONDS_A_LINK = 5e-8  # To compare two entries for one target.
_FIRST = -1
_KEYS = 2**32
_WORST_KIND = {"equal": SHORTEST, "loop-free": FARTHER}


@dataclass(frozen=True)
class Table(Scheme[TableView]):
    """The baseline with full routing tables: each vertex has a port for every target.

    As in real routers, a table can also list alternates: all links on shortest ways (equal-cost
    multipath), or those and the loop-free alternates of RFC 5286. A hash then spreads packets over
    the shortest ways.

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "table", seed=1).route("c", "e").path)
    'cde'
    """

    name = "table"
    guarantee = "every route is shortest"
    uses_lengths = True
    searches = True
    is_addressed_by_name = True

    links: str = "first"

    def __post_init__(self) -> None:
        specs.one_of("choice of links", self.links, "first", *_WORST_KIND)

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        return ["", "links=equal/loop-free"]

    def label(self, network: Network, rng: Generator) -> Labels:
        """The one setting is the key of the flow labels. Without it, no packets are spread."""
        settings = () if self.links == "first" else (int(rng.integers(_KEYS)),)
        return Labels({"index": plain_index(network)}, settings=settings)

    def _alternates(self, network: Network) -> Alternates | None:
        return None if self.links == "first" else Alternates(network, _WORST_KIND[self.links])

    def walker(self, network: Network, labels: Labels) -> Walker[TableView]:
        view = TableView(network.adjacency, by_name(network), np.empty(0, np.int32))
        key = labels.settings[0] if labels.settings else None
        return TableWalker(view, network=network, alternates=self._alternates(network), key=key)

    def costs(self, network: Network, walker: Walker[TableView]) -> Costs:
        name, port_bits, others = name_bits(network), bits_for(network.degree), network.size - 1
        # Names that are 1..n need not be held, as the table can be looked up by them.
        state, kind_bits = name + others * (port_bits + (network.name_bits or 0)), 0
        entries: Any = others
        if alternates := self._alternates(network):
            if self.links == "loop-free":
                kind_bits = 1 if network.lengths is None else 2
            counts = alternates.counts()
            # After each port a bit says whether another follows, except where none can.
            entries = others + counts
            state = state + counts * (port_bits + kind_bits)
            state = state + np.where(network.degree > 1, entries, 0)
        # Without lengths the table always names the link to the target, so no names are read.
        neighbours_names = network.degree * name
        by_hops = network.lengths is None
        return Costs(
            label=name,
            state=state,
            entries=entries,
            memory=0 if _key_of(walker) is None else FLOW_LABEL_BITS,
            memory_when_damaged=kind_bits,
            state_when_damaged=0 if by_hops else neighbours_names,
            state_to_backtrack=neighbours_names if by_hops else 0,
        )

    def record_fields(
        self, network: Network, walker: Walker[TableView], names: list[str]
    ) -> RecordFields:
        tables, everyone = _first_hops(network), np.arange(len(names))
        alternates = self._alternates(network)

        def own(vertex: int) -> dict[str, Any]:
            first = next(tables)
            held: dict[str, Any] = {"table": next_hops_by_name(names, everyone, first)}
            if alternates:
                held["alternates"] = _alternates_by_name(alternates, vertex, first, names)
            return held

        return RecordFields(
            address=fields(name=names),
            own=own,
            shared={} if (key := _key_of(walker)) is None else {"key": str(key)},
            changed_since=partial(self._changed, new=network),
        )

    def _changed(self, old: Network, new: Network) -> Array:
        """Target by target, as all the tables together may not fit in memory."""
        size, has_changed = new.size, np.zeros(new.size, np.bool_)
        if not np.array_equal(np.sort(old.ids), np.sort(new.ids)):
            return ~has_changed  # Every table gains or loses a target.
        warn_if_long(size * new.edge_count * _SECONDS_A_LINK, "all tables are compared")
        renumbered = np.argsort(new.ids)[np.argsort(np.argsort(old.ids))]
        old_starts = renumbered[old.starts]
        slots = slots_of(new.adjacency, old_starts, renumbered[old.adjacency.values])
        for was, now in zip(
            self._entries(old, np.arange(size)),
            self._entries(new, renumbered),
            strict=True,
        ):
            carried_over = np.full(len(now), UNLISTED, np.int8)
            carried_over[slots[slots >= 0]] = was[slots >= 0]
            has_changed[new.starts[carried_over != now]] = True
            has_changed[old_starts[(slots < 0) & (was != UNLISTED)]] = True
            if has_changed.all():
                break
        return has_changed

    def _entries(self, network: Network, targets: Array) -> Iterator[Array]:
        """For each target, by slot: the kind that the link is listed as, or _FIRST."""
        alternates, neighbours = self._alternates(network), network.adjacency.values
        for target, first in zip(
            targets, ports_to(network, network.adjacency, targets), strict=True
        ):
            kinds = alternates.towards(target)[0] if alternates else np.int8(UNLISTED)
            yield np.where(first[network.starts] == neighbours, np.int8(_FIRST), kinds)

    def check_labels(self, network: Network, labels: Labels) -> None:
        super().check_labels(network, labels)
        is_few = len(labels.settings) <= (self.links != "first")
        require(is_few and all(0 <= key < _KEYS for key in labels.settings), "the key is not valid")

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        require(np.array_equal(log.length, distances), "a route is not shortest")


def _key_of(walker: Walker[TableView]) -> int | None:
    assert isinstance(walker, TableWalker)
    return walker.key


def _first_hops(network: Network) -> Iterator[Array]:
    """Each vertex's in turn. A search gives one target's entries, so blocks of them share it."""
    if (size := network.size) ** 2 > _ENTRIES_AT_ONCE:
        note(f"writing {size * (size - 1):,} table entries, which will take long")
    block = max(1, _ENTRIES_AT_ONCE // network.size)
    for first in range(0, network.size, block):
        ports = ports_to(network, network.adjacency, range(network.size))
        yield from np.column_stack([port[first : first + block].copy() for port in ports])


def _alternates_by_name(
    alternates: Alternates, vertex: int, first: Array, names: list[str]
) -> dict[str, list[list[str]]]:
    """For each target that has any, a list of neighbours with their kinds, best first."""
    neighbours, (kinds, way_metrics) = (
        row(alternates.network.adjacency, vertex),
        alternates.of_vertex(vertex),
    )
    links, targets = np.nonzero((kinds != UNLISTED) & (neighbours[:, None] != first))
    listed: dict[str, list[list[str]]] = {}
    for place in np.lexsort((way_metrics[links, targets], kinds[links, targets], targets)):
        link, target = links[place], targets[place]
        alternate = [names[neighbours[link]], KIND_NAMES[kinds[link, target]]]
        listed.setdefault(names[target], []).append(alternate)
    return listed
