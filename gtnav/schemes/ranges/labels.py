"""Between tables by place, in which they are worked out, and labels, in which they are kept."""

import math
from dataclasses import replace

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.ragged import Rows, offsets_of, owners
from gtnav.graphs.trees import NO_PARENT
from gtnav.schemes.labels import Labels
from gtnav.schemes.ranges.tables import (
    NO_HOP,
    Entries,
    PlaceTables,
    Tables,
    are_dropping,
    places_of,
    with_drops,
)

_STEPS_A_DOUBLING = 16  # A setting is a whole number, so a price is kept as its logarithm.


def entries_of(tables: PlaceTables, index: Array) -> Entries:
    """The same ranges with the vertices' own numbers, and starting at indices; and the drops."""
    tables = with_drops(tables, are_dropping(index))
    vertex_at = np.append(np.argsort(index), NO_HOP)
    first = np.where(tables.first > 0, index[vertex_at[tables.first]], 0)
    return Tables(vertex_at[tables.holder], first, vertex_at[tables.hop], vertex_at[tables.backup])


def by_place(entries: Entries, index: Array) -> PlaceTables:
    """The reverse. A drop that now holds other vertices becomes a gap: its holder is its hop."""
    place = np.append(places_of(index), NO_HOP)
    first = np.searchsorted(np.sort(index), entries.first)
    hop = np.where(entries.hop == NO_HOP, entries.holder, entries.hop)
    tables = Tables.of(place[entries.holder], first, place[hop], place[entries.backup])
    return tables.only(tables.first < len(index)).shortened(len(index))


def with_drops_added(labels: Labels) -> Labels:
    """Before format 4, a packet for an unused index could circle."""
    entries = entries_of(by_place(entries_in(labels), labels.index), labels.index)
    assert labels.root is not None
    mended = labels_of(entries, labels.index, labels.root, price_in(labels))
    return replace(labels, maps=mended.maps, lists=mended.lists)


def entries_in(labels: Labels) -> Entries:
    first, hop = labels.lists["first"], labels.lists["hop"]
    holder = owners(Rows(offsets_of(labels.maps["ranges"]), hop))
    return Tables(holder, first, hop, labels.lists.get("backup", np.full(len(hop), NO_HOP)))


def labels_of(
    entries: Entries, index: Array, root: int, price: float, *, is_fitted: bool = False
) -> Labels:
    """The root has no part in routing. The ways to it are the tree that a lookup may follow."""
    entries = entries.only(np.argsort(entries.holder, kind="stable"))
    counts = entries.counts(len(index)).astype(np.int32)
    reaching = np.bincount(entries.holder[entries.first <= index[root]], minlength=len(index))
    parent = entries.hop[offsets_of(counts)[:-1] + reaching - 1].astype(np.int32)
    parent[root] = NO_PARENT
    lists = {"first": entries.first, "hop": entries.hop}
    if (entries.backup != NO_HOP).any():
        lists["backup"] = entries.backup
    maps = {"index": index, "parent": parent, "ranges": counts}
    settings = (round(_STEPS_A_DOUBLING * math.log2(price)),)
    return Labels(maps, root, settings, lists, is_fitted)


def price_in(labels: Labels) -> float:
    """Of a bit, in the mean link's length times the number of vertices."""
    return 2 ** (labels.settings[0] / _STEPS_A_DOUBLING)
