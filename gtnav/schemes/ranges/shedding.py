"""Bringing repaired tables back within a limit, without a change of any index.

A vertex drops a range, and lets the one beside it take those targets. Their packets then leave by
another link, so vertices that have room learn a way on for them.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.schemes.ranges.core import Core
from gtnav.schemes.ranges.mending import mended
from gtnav.schemes.ranges.tables import Charges, PlaceTables, Tables

_MOST_TRIES = 64  # For one range to be dropped. Each passes over all the tables.


def shed_ranges(tables: PlaceTables, core: Core, charges: Charges, limit: int) -> PlaceTables:
    """Tables that are within the limit, if a way to that is found."""

    def spare_ranges(tables: PlaceTables) -> Array:
        return (limit - charges.bits(tables)) // charges.range_bits

    def excess(tables: PlaceTables) -> int:
        return -int(np.minimum(spare_ranges(tables), 0).sum())

    def trials(tables: PlaceTables) -> Iterator[Tables | None]:
        """At first only vertices with room may change: a new way within a range takes two more."""
        spare = spare_ranges(tables)
        vertex = int(spare.argmin())
        for is_fixed in (spare < 2, np.arange(len(spare)) == vertex):
            yield from islice(_without_a_range(tables, core, vertex, is_fixed), _MOST_TRIES)

    while before := excess(tables):
        better = (each for each in filter(None, trials(tables)) if excess(each) < before)
        if (found := next(better, None)) is None:
            break
        tables = found
    return tables


def _without_a_range(
    tables: PlaceTables, core: Core, vertex: int, is_fixed: Array
) -> Iterator[Tables | None]:
    """One for each range that the vertex might drop, the narrowest first; None if it cannot."""
    size, degree = len(is_fixed), np.diff(core.links.offsets)
    own, ends = np.flatnonzero(tables.holder == vertex), tables.ends(size)
    own = own[degree[tables.hop[own]] > 1]  # No other link leads to a leaf, or on from one.
    for entry in as_list(own[np.argsort((ends - tables.first)[own], kind="stable")]):
        is_dropped = np.zeros(size, np.bool_)
        is_dropped[tables.first[entry] : ends[entry]] = True
        for beside in np.intersect1d(own, (entry - 1, entry + 1)):
            hop = tables.hop.copy()
            hop[entry] = hop[beside]
            trial = mended(tables._replace(hop=hop), core.links, core.metrics, is_dropped, is_fixed)
            yield None if trial is None else trial.shortened(size)
