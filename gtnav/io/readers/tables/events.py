"""Logs of links that come and go: `time u v up`, or KONECT's `u v ±1 time`.

A signed network with times has the same columns. What marks a history is that the events of each
link take turns: it is added, then removed, then perhaps added again.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import Events, RawGraph
from gtnav.graphs.readings import Readings
from gtnav.graphs.times import Clock, intervals_between
from gtnav.io.readers.assemble import edge_array
from gtnav.io.readers.lengths import take_lengths
from gtnav.io.readers.tables.event_columns import AS_LINKS, EventColumns, event_columns
from gtnav.io.readers.tables.link_states import heads_states
from gtnav.io.readers.times.columns import Sample, TimeColumns, read_times


def final_state(
    sample: Sample,
    raw: RawGraph,
    ends: Sequence[int],
    lengths: Sequence[int],
    konect_words: Sequence[str] = (),
) -> RawGraph | None:
    """The graph after the last event, with its history; None if the rows are no events.

    `ends` and `lengths` are columns, and `raw` has a link for each row.
    """
    if (columns := event_columns(sample, ends, lengths, konect_words)) is None:
        return None
    source, times, clock = sample.source, np.arange(len(raw.edges)), Clock()
    if columns.time:
        _, times, _, clock, *_ = read_times(sample, raw.edges, TimeColumns(columns.time))
    rows = np.argsort(times, kind="stable")
    edges, added, times = raw.edges[rows], columns.added[rows], times[rows]
    # Events are about links, or about each direction: whichever leaves fewer that change nothing.
    links, arcs = np.sort(edges) @ [raw.size, 1], edges @ [raw.size, 1]
    choices = [(keys, _are_idle(keys, added)) for keys in (links, arcs)["asym" in konect_words :]]
    keys, idle = min(choices, key=lambda choice: choice[1].sum())
    if idle.any() and not _are_events(sample, columns, added, idle, rows[idle.argmax()]):
        return None
    is_last = _by(keys, added).cumcount(ascending=False).to_numpy() == 0
    is_order_needed = source.options.keeps_times or not is_last.all()
    if is_order_needed and not columns.time and source.options.format != "events":
        cause = "no column is evidently the time of these events"
        raise source.error(f"{cause}; head it time, or give --format events for a step in each row")
    # A link comes with the first of its two directions, and goes with the last.
    counts = ~idle & (_by(links, np.where(added, 1, -1) * ~idle).cumsum().to_numpy() == added)
    if (~idle & ~counts).any() and columns.are_words and not source.options.quality:
        source.notes.append("where both directions come up, a link stays until both are down")
    vertices, live = np.unique(edges[is_last & added], return_inverse=True)
    final = RawGraph(len(vertices), edge_array(live), lambda: raw.names[vertices], "events")
    intervals = None
    if lengths and added.any() and columns.change not in lengths:
        # An event that adds a link gives its length until the next, so none of those is idle.
        readings, idle = _readings(sample, raw, rows[added], lengths), idle & ~added
        intervals = intervals_between(edges, keys, added, times, clock, readings)
        if readings.are_qualities:
            final.qualities = readings.only(is_last[added])
        else:
            final.lengths = readings.values[is_last[added], 0]
    final.history = Events(raw.names, edges[counts], added[counts], times[counts], clock, intervals)
    if ignored := int(idle.sum()):
        source.notes.append(f"ignored {count(ignored, 'event')} by which no link comes or goes")
    if columns.time and columns.are_words:
        source.notes.append(f"the times are in column {sample.label(columns.time[0])}")
    source.notes.append(f"this is a history, and the graph is its final state ({AS_LINKS})")
    return final


def _are_idle(keys: Array, added: Array) -> Array:
    """Which events add what is there already, or remove what is not."""
    return added == _by(keys, added).shift(fill_value=False).to_numpy()


def _by(keys: Array, values: Array) -> Any:
    import pandas as pd

    return pd.Series(values).groupby(keys, sort=False)


def _are_events(sample: Sample, columns: EventColumns, added: Array, idle: Array, row: int) -> bool:
    """Though some, such as this row, change nothing. In doubt they are refused."""
    removals = int((~added).sum())
    are_matched = 2 * (idle & ~added).sum() <= removals
    if columns.is_certain or (are_matched and columns.are_words):
        return True
    is_state = columns.are_words or heads_states(sample.heading(columns.change))
    if removals and (are_matched or (columns.time and is_state)):
        cause = "the rows may add and remove links, as in a history, but this one changes nothing"
        raise sample.error_at(row, f"{cause}; say which with --format events or --format edgelist")
    if removals:
        cause = f"{sample.values(columns.change)[columns.added.argmin()]} is read as a link's sign"
        sample.source.notes.append(f"{cause}; if it removes the link, give --format events")
    return False


def _readings(sample: Sample, raw: RawGraph, rows: Array, columns: Sequence[int]) -> Readings:
    """The lengths or qualities of these rows alone, as the others need none."""
    links, lines = RawGraph(raw.size, raw.edges[rows], lambda: raw.names, "events"), sample.lines()
    named = [(name, values[rows]) for name, values in sample.named(columns)]
    take_lengths(sample.source, links, named, np.array(lines)[rows] if lines else None)
    assert links.readings is not None
    return links.readings
