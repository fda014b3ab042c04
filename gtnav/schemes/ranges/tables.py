"""Routing tables as ranges of targets.

The same tables are held in three numberings, and the type of each says which:

                holder and hop               a range's first target
`Entries`       the vertex's own number      an index, as a packet carries it
`PlaceTables`   its *place* among the        a place
                indices, from 0
`CoreTables`    its number in the core       a position among the core's targets

Tables are worked out for the core (core.py), spread to all places, and kept as entries (labels.py).
"""

from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.ragged import Rows, inverse, offsets_of
from gtnav.graphs.network import Network
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.schemes.costs import bits_for

NO_HOP = -1


Numbering = TypeVar("Numbering", bound=str)


class Tables(NamedTuple, Generic[Numbering]):
    """An entry for each range, by holder and first target. A range ends where the next starts."""

    holder: Array
    first: Array
    hop: Array  # The neighbour that its packets go to,
    backup: Array  # and the one for when that link is dead, or NO_HOP.

    @classmethod
    def of(cls, holder: Array, first: Array, hop: Array, backup: Array | None = None) -> "Tables":
        """From entries in any order. Of those with one holder and start, the last counts."""
        backup = np.full(len(hop), NO_HOP) if backup is None else backup
        tables = cls(*(each.astype(np.int32, copy=False) for each in (holder, first, hop, backup)))
        order = np.argsort(keys := tables.keys(), kind="stable")
        return tables.only(order[np.diff(keys[order], append=-1) != 0])

    @classmethod
    def joined(cls, *parts: "Tables") -> "Tables":
        return cls.of(*map(np.concatenate, zip(*parts, strict=True)))

    def keys(self) -> Array:
        return self.holder.astype(np.int64) << 32 | self.first

    def only(self, entries: Array) -> "Tables":
        return Tables(*(each[entries] for each in self))

    def at(self, holders: Array, targets: Array) -> "Tables":
        """Entries that start at these targets, and say what the tables say of them."""
        entries = np.searchsorted(self.keys(), holders.astype(np.int64) << 32 | targets, "right")
        return self.only(entries - 1)._replace(first=targets)

    def ends(self, size: int) -> Array:
        """The first target after each range."""
        is_last = np.diff(self.holder, append=-1) != 0
        return np.where(is_last, size, np.roll(self.first, -1))

    def from_zero(self) -> "Tables":
        """With each holder's first range reaching back to the first target of all."""
        return self._replace(first=self.first * (np.diff(self.holder, prepend=-1) == 0))

    def shortened(self, size: int) -> "Tables":
        """Without ranges that hold just their holder, or say what the one before does."""
        tables = self.only(self.ends(size) - self.first > (self.first == self.holder))
        steps = (np.diff(each, prepend=-2) for each in (tables.holder, tables.hop, tables.backup))
        return tables.only(np.any([step != 0 for step in steps], axis=0)).from_zero()

    def with_those_of(self, other: "Tables", is_taken: Array) -> "Tables":
        """Where a holder `is_taken`, it has its table in `other`."""
        parts = self.only(~is_taken[self.holder]), other.only(is_taken[other.holder])
        both = Tables(*map(np.concatenate, zip(*parts, strict=True)))
        return both.only(np.argsort(both.holder, kind="stable"))

    def counts(self, size: int) -> Array:
        return np.bincount(self.holder, minlength=size)


Entries = Tables[Literal["as stored"]]
PlaceTables = Tables[Literal["by place"]]
CoreTables = Tables[Literal["in the core"]]


def along_tree(tree: Tree) -> PlaceTables:
    """For a tree whose vertices are numbered in preorder."""
    size, children = len(tree.parent), np.flatnonzero(tree.parent != NO_PARENT)
    above, after = tree.parent[children], children + tree.sizes()[children]
    up_before = Tables.of(children, np.zeros_like(children), above)
    up_after = Tables.of(children, after, above).only(after < size)
    return Tables.joined(up_before, up_after, Tables.of(above, children, children)).shortened(size)


class Charges(NamedTuple):
    """What decides the size of tables. Arrays are over their holders."""

    degree: Array
    index_bits: int
    with_backups: bool
    is_dropping: Array  # Whether there are unused indices that the vertex must drop.

    @property
    def range_bits(self) -> Array:
        return self.index_bits + bits_for(self.degree)

    def bits(self, tables: PlaceTables) -> Array:
        """Of tables that have no drops yet."""
        entries = with_drops(tables, self.is_dropping)
        return state_bits(entries, self.degree, self.index_bits, with_backups=self.with_backups)


def are_dropping(index: Array) -> Array:
    """By place. An unused index is routed as the one in use before it, whose vertex drops it.

    The first vertex drops those below it too, 0 among them.
    """
    return np.concatenate(([True], np.diff(np.sort(index))[1:] > 1, [True]))


def with_drops(tables: PlaceTables, is_dropping: Array) -> PlaceTables:
    """Those vertices get a range with no hop, from their own place to the next."""
    own = np.flatnonzero(is_dropping)
    drops = Tables.of(own, own, np.full(len(own), NO_HOP))
    resumed = tables.at(own, own + 1).only(own + 1 < len(is_dropping))
    return Tables.joined(tables, resumed, drops)


def state_bits(
    tables: Tables, degree: Array, index_bits: int, *, with_backups: bool = False
) -> Array:
    """A vertex holds its own index, a port for each range, and where each but the first starts."""
    ranges, port_bits = tables.counts(len(degree)), bits_for(degree)
    bits = ranges * (index_bits + port_bits)
    if with_backups:  # A bit says whether a range has one, except where none can.
        backups = tables.only(tables.backup != NO_HOP).counts(len(degree))
        bits += ranges * (degree > 1) + backups * port_bits
    return bits


def places_of(index: Array) -> Array:
    return inverse(np.argsort(index))


def links_by_place(network: Network, place: Array) -> tuple[Rows, Array]:
    """The network's links and their metrics, with each vertex numbered by its place."""
    starts, ends = place[network.starts], place[network.adjacency.values]
    order = np.lexsort((ends, starts))
    links = Rows(offsets_of(np.bincount(starts)), ends[order].astype(np.int32))
    return links, network.metrics[order].astype(np.int64)
