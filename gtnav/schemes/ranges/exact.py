"""The fewest ranges with which every route is shortest, for a given order.

From the lowest index up, a vertex takes the link that stays on a shortest way for the longest run
of targets (Strasser, Botea and Harabor 2015). A backup is a further link to a neighbour that is no
farther from any target of the range. A range has one if each of its targets has. Of several, it
takes the one that leads round the first neighbour for the most targets, in case that neighbour is
dead: the node protection of RFC 5286.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, helper, int64, kernel, unsigned
from gtnav.base.memory import check_memory
from gtnav.base.ragged import position_of
from gtnav.base.report import progress
from gtnav.graphs import searches
from gtnav.graphs.queues import Heap
from gtnav.graphs.searches import settle_within
from gtnav.schemes.ranges.core import Core
from gtnav.schemes.ranges.tables import NO_HOP, Tables

_BYTES_FOR_A_RANGE = 120  # At the fullest, while the tables are sorted.
_ENOUGH_TO_PROJECT = 256  # Targets, from whose ranges the number of all is estimated.
_SURELY_TOO_MANY = 8  # If that estimate is so many times what is allowed, it is not waited for.


class _Backups(NamedTuple):
    """What it takes to choose among the links that serve a range.

    A link's *rise* for a target is how much farther from it the link's far end is. It is never more
    than the rise for the first neighbour, and is just that if a shortest way passes the neighbour.
    """

    rise: Array  # By slot: the highest, over the range's targets,
    exposed: Array  # and for how many of them it is that high.
    near: Array  # By vertex: the distance from the first neighbour, while that is searched from.
    reached: Array
    heap: Heap

    @classmethod
    def on(cls, size: int, links: int) -> "_Backups":
        rise, reached = np.empty(links, np.int64), np.empty(size, np.uint32)
        near = np.full(size, searches.UNREACHED)
        return cls(rise, np.empty(links), near, reached, Heap.with_room_for(links))


class _Runs(NamedTuple):
    """Each vertex's open range."""

    entry: Array  # Its holder, first target, hop and backup.
    # The links that have served for all its targets, from the start of the vertex's row,
    serving: Array
    slots: Array
    is_shortest: Array  # and whether each was on a shortest way, or just no detour.
    closed: Array  # The entries that the latest target has ended.


def distances_to_each(core: Core) -> Iterator[Array]:
    by_hops = core.metrics.max(initial=1) == 1
    with progress("searching from every target", len(core.targets)) as bar:
        for target in core.targets:
            if by_hops:
                yield searches.breadth_first(core.links, target)[0].astype(np.int64)
            else:
                yield searches.dijkstra(core.links, core.metrics, target)
            bar.update()


def exact_tables(core: Core, with_backups: bool, most: float = np.inf) -> Tables | None:
    """None if that would take more than `most` ranges."""
    size, links = len(core.sending), len(core.metrics)
    entry, closed = np.full((2, size, 4), NO_HOP, np.int32)
    entry[:, 0], slots = np.arange(size), np.empty(links + 1, np.uint32)
    runs = _Runs(entry, np.zeros(size, np.int32), slots, np.empty(links + 1, np.bool_), closed)
    backups, parts, total = _Backups.on(size, links), [], 0
    for position, distance in enumerate(distances_to_each(core)):
        parts.append(
            closed[: _extend(core, distance, position, with_backups, runs, backups)].copy()
        )
        total += len(parts[-1])
        projected = total * len(core.targets) // max(position + 1, _ENOUGH_TO_PROJECT)
        if total > most or projected > _SURELY_TOO_MANY * most + size:
            return None
        if position % _ENOUGH_TO_PROJECT == 0:
            what = f"ranges: exact tables of some {projected:,} ranges"
            check_memory(
                min(projected, most) * _BYTES_FOR_A_RANGE, what, "give a number for the budget"
            )
    if with_backups:
        _choose_last_backups(core, runs, backups)
    return Tables.of(*np.concatenate([*parts, entry[runs.serving > 0]]).T).from_zero()


@kernel
def _extend(
    core: Core, distance: Array, position: int, with_backups: bool, runs: _Runs, backups: _Backups
) -> int:
    """Carry all ranges over one more target. Returns how many end before it."""
    (offsets, neighbours), closed = core.links, 0
    for vertex in range(len(distance)):
        if distance[vertex] == 0 and not core.has_own_ranges[vertex]:
            continue  # Any range may run on over its own place.
        start, end, before = offsets[vertex], offsets[vertex + 1], runs.serving[vertex]
        count, shortest = _keep_serving(core, distance, with_backups, runs, vertex, int64(before))
        lacks_backup = with_backups and count == 1 and _has_backup(core, distance, vertex)
        if shortest < 0 or lacks_backup or (with_backups and count == 1 < before):
            if with_backups:
                _choose_backup(core, runs, backups, vertex)
            for field in range(4 if before else 0):
                runs.closed[closed, field] = runs.entry[vertex, field]
            closed += before > 0
            for slot in range(start, end):
                runs.slots[slot], runs.is_shortest[slot] = slot, True
                backups.rise[slot] = -searches.UNREACHED
            count, shortest = _keep_serving(core, distance, with_backups, runs, vertex, end - start)
            runs.entry[vertex, 1] = position
        runs.serving[vertex] = count
        if count:
            runs.entry[vertex, 2] = neighbours[runs.slots[shortest]]
        if with_backups and count > 1:
            for slot in runs.slots[start : start + count]:
                rise = distance[neighbours[slot]] - distance[vertex]
                if rise > backups.rise[slot]:
                    backups.rise[slot], backups.exposed[slot] = rise, 0
                if rise == backups.rise[slot]:
                    backups.exposed[slot] += core.receiving[position]
    return closed


@kernel
def _choose_last_backups(core: Core, runs: _Runs, backups: _Backups) -> None:
    for vertex in range(len(runs.serving)):
        _choose_backup(core, runs, backups, vertex)


@helper
def _choose_backup(core: Core, runs: _Runs, backups: _Backups, vertex: int) -> None:
    """For the vertex's open range. Of equally safe links, that which rises least."""
    start, hop, count = core.links.offsets[vertex], runs.entry[vertex, 2], runs.serving[vertex]
    runs.entry[vertex, 3] = NO_HOP
    if count < 2:
        return
    to_hop = core.metrics[position_of(core.links, vertex, hop)]
    reached, (_, _, near, order, heap) = 0, backups
    if count > 2:
        reached = settle_within(core.links, core.metrics, int64(hop), to_hop + 1, heap, near, order)
    least = (np.inf, int64(0), int64(0))
    for slot in runs.slots[start : start + count]:
        other, rise = int64(core.links.values[slot]), int64(backups.rise[slot])
        exposed = backups.exposed[slot] if backups.near[other] - to_hop == rise else 0.0
        if other != hop and (exposed, rise, other) < least:
            runs.entry[vertex, 3], least = other, (exposed, rise, other)
    for other in backups.reached[:reached]:
        backups.near[other] = searches.UNREACHED


@helper
def _keep_serving(
    core: Core, distance: Array, with_backups: bool, runs: _Runs, vertex: int, count: int
) -> tuple[int, int]:
    """Move the links that still serve to the front. Returns how many, and a shortest or -1."""
    start, here = core.links.offsets[unsigned(vertex)], distance[unsigned(vertex)]
    kept, shortest = start, -1
    for place in range(unsigned(start), unsigned(start + count)):
        slot = runs.slots[place]
        beyond = distance[np.uint32(core.links.values[slot])]
        is_shortest = runs.is_shortest[place] and beyond + core.metrics[slot] == here
        if is_shortest or (with_backups and beyond <= here):
            runs.slots[place] = runs.slots[unsigned(kept)]
            runs.slots[unsigned(kept)], runs.is_shortest[unsigned(kept)] = slot, is_shortest
            shortest = kept if is_shortest and shortest < 0 else shortest
            kept += 1
    return kept - start, shortest


@helper
def _has_backup(core: Core, distance: Array, vertex: int) -> bool:
    serving = 0
    for slot in range(core.links.offsets[vertex], core.links.offsets[vertex + 1]):
        serving += distance[core.links.values[slot]] <= distance[vertex]
    return serving > 1
