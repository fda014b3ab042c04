"""Filling the gaps that a change leaves in tables, with few new entries.

Routes that still arrive stay as they are. A vertex with a gap takes the link that it took for the
target before, or else the best whose route arrives. If no neighbour's does, it searches on through
them, and those on its way change too. A vertex whose table is *fixed* offers only the link it has.
"""

from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, helper, int64, kernel
from gtnav.base.ragged import Rows, position_of
from gtnav.schemes.ranges.routes import ARRIVES, Routes, measure, turn_to
from gtnav.schemes.ranges.tables import NO_HOP, PlaceTables, Tables

_NO_WAY = -1


class _Patches(NamedTuple):
    # By vertex: the hop and metric that its table has, while `Routes` has those of a patch;
    hop: Array
    metric: Array
    latest: Array  # the hop of its latest patch; the target of that; and the first of their run.
    target: Array
    first: Array
    patched: Array  # The vertices patched for the present target. The last entry counts them.
    queue: Array
    came_from: Array
    runs: Array  # Rows of a holder, a first target, a last one and a hop.
    run_count: Array
    is_fixed: Array


def mended(
    tables: PlaceTables, links: Rows, metrics: Array, may_circle: Array, is_fixed: Array
) -> PlaceTables | None:
    """A gap is an entry whose hop is its holder. Routes to some targets `may_circle` too.

    None if the fixed tables leave some packet no way.
    """
    size, routes = len(may_circle), Routes.of(tables, links, metrics)
    with_gaps = np.unique(tables.holder[tables.hop == tables.holder])
    by_vertex, runs = np.full((8, size + 1), NO_HOP), np.empty((4 * size, 4), np.int64)
    patches = _Patches._make((*by_vertex, runs, np.zeros(1, np.int64), is_fixed))
    patches.patched[-1] = done = 0
    while (done := _sweep(links, metrics, routes, with_gaps, may_circle, patches, done)) < size:
        if done == _NO_WAY:
            return None
        patches = patches._replace(runs=np.tile(patches.runs, (2, 1)))
    left = np.flatnonzero(patches.latest != NO_HOP)
    open_runs = np.column_stack(
        (left, patches.first[left], patches.target[left], patches.latest[left])
    )
    holder, first, last, hop = np.concatenate((patches.runs[: patches.run_count[0]], open_runs)).T
    if not len(holder):
        return tables
    spans, after = Tables.of(holder, first, last), last + 1 < size
    span = spans.only(np.searchsorted(spans.keys(), tables.keys(), "right") - 1)
    is_covered = span.holder == tables.holder
    is_covered &= (span.first <= tables.first) & (tables.first <= span.hop)
    resumed = tables.at(holder[after], last[after] + 1)
    return Tables.joined(tables.only(~is_covered), resumed, Tables.of(holder, first, hop))


@kernel
def _sweep(
    links: Rows,
    metrics: Array,
    routes: Routes,
    with_gaps: Array,
    may_circle: Array,
    patches: _Patches,
    first: int,
) -> int:
    """Returns the target at which it stopped, for want of room for runs; or else their number."""
    size = len(may_circle)
    for target in range(first, size):
        if patches.run_count[0] + size > len(patches.runs):
            return target
        turn_to(routes, target, target)
        # Gaps that a neighbour can fill go first, as each may spare another the search.
        left, is_stalled = 1, False
        while left:
            left, filled = 0, 0
            for place in range(size if may_circle[target] else len(with_gaps)):
                vertex = place if may_circle[target] else with_gaps[place]
                end = measure(routes, np.uint32(vertex), target)
                if end != ARRIVES:
                    _patch(routes, patches, end, end, int64(0))  # So that a circle ends there.
                    is_filled = _join(links, metrics, routes, patches, end, target, is_stalled)
                    if is_stalled and not is_filled:
                        return _NO_WAY
                    left, filled, is_stalled = left + 1, filled + is_filled, False
            is_stalled = not filled
        _note_patches(routes, patches, target)
    return size


@helper
def _patch(routes: Routes, patches: _Patches, vertex: int, hop: int, metric: int) -> None:
    if patches.hop[vertex] == NO_HOP:
        patches.hop[vertex], patches.metric[vertex] = routes.hop[vertex], routes.metric[vertex]
        patches.patched[patches.patched[-1]] = vertex
        patches.patched[-1] += 1
    routes.hop[vertex], routes.metric[vertex] = hop, metric


@helper
def _join(
    links: Rows,
    metrics: Array,
    routes: Routes,
    patches: _Patches,
    start: int,
    target: int,
    searches: bool,
) -> bool:
    """Give a vertex a route that arrives: by a neighbour's or, if it `searches`, by the nearest."""
    (offsets, neighbours), queue, came_from = links, patches.queue, patches.came_from
    queue[0], came_from[start], head, tail, best = start, start, 0, 1, -1
    while best < 0 and head < tail:
        vertex, least = queue[head], 0
        head += 1
        latest = patches.latest[vertex]
        if latest != NO_HOP and measure(routes, np.uint32(latest), target) == ARRIVES:
            best = position_of(links, vertex, latest)
            break
        own_hop = (
            int64(routes.hop[vertex]) if patches.hop[vertex] == NO_HOP else patches.hop[vertex]
        )
        for slot in range(offsets[vertex], offsets[vertex + 1]):
            other = neighbours[slot]
            if patches.is_fixed[vertex] and other != own_hop:
                continue
            if measure(routes, np.uint32(other), target) == ARRIVES:
                if best < 0 or routes.length[other] + metrics[slot] < least:
                    best, least = slot, routes.length[other] + metrics[slot]
            elif searches and came_from[other] == NO_HOP:
                queue[tail], came_from[other], tail = other, vertex, tail + 1
    slot, vertex = best, queue[head - 1]
    while slot >= 0:
        _patch(routes, patches, vertex, int64(neighbours[slot]), metrics[slot])
        slot, vertex = position_of(links, came_from[vertex], vertex), came_from[vertex]
    for place in range(tail):
        came_from[queue[place]] = NO_HOP
    return best >= 0


@helper
def _note_patches(routes: Routes, patches: _Patches, target: int) -> None:
    """Add the target's patches to the runs, and put the tables' own hops back."""
    for place in range(patches.patched[-1]):
        vertex = patches.patched[place]
        hop, latest = int64(routes.hop[vertex]), patches.latest[vertex]
        if hop != patches.hop[vertex]:
            if hop != latest or patches.target[vertex] != target - 1:
                run = patches.runs[patches.run_count[0]]
                run[0], run[1], run[2], run[3] = (
                    vertex,
                    patches.first[vertex],
                    patches.target[vertex],
                    latest,
                )
                patches.run_count[0] += latest != NO_HOP
                patches.first[vertex] = target
            patches.latest[vertex], patches.target[vertex] = hop, target
        routes.hop[vertex], routes.metric[vertex] = patches.hop[vertex], patches.metric[vertex]
        patches.hop[vertex] = NO_HOP
    patches.patched[-1] = 0
