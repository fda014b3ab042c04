"""Logs of links that come and go: `time u v up`, or KONECT's `u v ±1 time`.

A signed network with times has the same columns. What marks a history is that the events of each
link take turns: it is added, then removed, then perhaps added again.
"""

import re
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import Events, RawGraph
from gtnav.graphs.readings import Readings
from gtnav.graphs.times import Clock, intervals_between
from gtnav.io.readers.assemble import edge_array
from gtnav.io.readers.lengths import take_lengths
from gtnav.io.readers.tables import edge_table, link_states
from gtnav.io.readers.tables.edge_table import EdgeTable, TimeColumns
from gtnav.io.readers.tables.rows import SAMPLE_ROWS

AS_LINKS = "--format edgelist takes each row as a link"

# Other words, such as new and failed, are as often said of messages or orders.
_is_plain = re.compile(r"(?i)(?<![a-z])(up|down|add(ed)?)(?![a-z])|^\+1?$").search
_is_about_ratings = re.compile(r"(?i)sign(?!al)|rating|vote").search
_FEW_STATES = 4
_WIDEST_LOG = 10  # Fields. Each pair of columns costs a pass over the rows.


class EventColumns(NamedTuple):
    change: int
    added: Array  # For each row, whether it adds its link.
    time: edge_table.Time  # Empty if there is none.
    are_words: bool  # Or else numbers, which may as well be signs or codes.
    is_certain: bool  # Whether the rows are events even if they do not take turns.


def likely_event_columns(table: EdgeTable) -> list[int]:
    """Those that are worth scanning along with the ends."""
    others = table.others(table.ends)
    return others if len(others) == 2 and any(_may_be_changes(table, c) for c in others) else []


def _may_be_changes(table: EdgeTable, column: int) -> bool:
    cells, heading = table.cells(column), table.heading(column)
    is_headed = link_states.heads_states(heading) or link_states.heads_flags(heading)
    return (
        is_headed
        or link_states.are_mostly_states(cells)
        or set(cells) - {""} <= link_states.SIGNS.keys()
    )


def _has_changes(table: EdgeTable, column: int) -> bool:
    """Whether links both come and go in it, or plainly do either."""
    heading, texts = table.heading(column), set(map(str, set(table.values(column).tolist())))
    states = {link_states.state_under(heading, text) for text in texts}
    are_codes = None in states and not any(map(str.isalpha, "".join(texts)))  # As 0, 1 and 2.
    if not are_codes and ({True, False} <= states or any(map(_is_plain, texts))):
        return True
    if link_states.heads_states(heading) and 1 < len(texts) <= _FEW_STATES:
        cause = f"every row is a link, whatever its {heading} ({', '.join(sorted(texts))})"
        table.source.notes.append(f"{cause}; if links come and go, write up and down there")
    return False


def _column_of_changes(table: EdgeTable, among: list[int]) -> int | None:
    """Words count before signs. With --format events, there must be one."""
    possible = [column for column in among if _may_be_changes(table, column)]
    found = [column for column in possible if _has_changes(table, column)]
    worded = [column for column in found if link_states.are_mostly_states(table.cells(column))]
    if worded[1:]:
        cause = f"the columns {' and '.join(map(table.label, worded))} each say if a link is up"
        raise table.source.error(f"{cause}; keep one ({AS_LINKS})")
    if table.source.options.format != "events":
        return next(iter(worded + found), None)
    if not among:
        raise table.source.error("events need a third column, with +1 or -1, and then the time")
    return (worded + found + possible + among)[0]


def event_columns(table: EdgeTable, lengths: Collection[int]) -> EventColumns | None:
    """None if the rows cannot be events."""
    format, others = table.source.options.format, table.others(table.ends)
    if format == "edgelist" or (change := _column_of_changes(table, others)) is None:
        return None
    heading, texts = table.heading(change), list(map(str, table.values(change).tolist()))
    states = {text: link_states.state_under(heading, text) for text in set(texts)}
    are_words = link_states.heads_flags(heading) or any(
        link_states.state_in(text) is not None for text in states
    )
    times = edge_table.evident_times(table, {*table.ends, change, *lengths}, by_place=True)
    is_rated = not are_words and _is_about_ratings(" ".join([*table.headings, *table.konect_words]))
    may_be_log = times or (False in states.values() and (are_words or others[1:]))
    if format != "events" and (is_rated or not may_be_log or edge_table.is_interval(table, times)):
        return None
    if times[1:]:
        cause = "links may come and go in these rows, but it is unclear which column is their time"
        raise table.source.error(f"{cause}; have it in one, headed time ({AS_LINKS})")
    if None in (added := list(map(states.get, texts))):
        cause = f"{texts[added.index(None)]!r:.40} is no change, such as up, down, +1 or -1"
        raise table.error_at(added.index(None), f"{cause} ({AS_LINKS})")
    is_headed = link_states.heads_flags(heading) or (
        are_words and link_states.heads_states(heading)
    )
    is_certain = is_headed or format == "events" or "dynamic" in table.konect_words
    return EventColumns(change, np.array(added), sum(times, ()), are_words, is_certain)


def final_state(table: EdgeTable, raw: RawGraph, lengths: Sequence[int]) -> RawGraph | None:
    """The graph after the last event, with its history; None if the rows are no events.

    `lengths` are columns, and `raw` has a link for each row.
    """
    if (columns := event_columns(table, lengths)) is None:
        return None
    source, times, clock = table.source, np.arange(len(raw.edges)), Clock()
    if columns.time:
        _, times, _, clock, *_ = edge_table.read_times(table, raw.edges, TimeColumns(columns.time))
    rows = np.argsort(times, kind="stable")
    edges, added, times = raw.edges[rows], columns.added[rows], times[rows]
    # Events are about links, or about each direction: whichever leaves fewer that change nothing.
    links, arcs = np.sort(edges) @ [raw.size, 1], edges @ [raw.size, 1]
    choices = [
        (keys, _are_idle(keys, added)) for keys in (links, arcs)["asym" in table.konect_words :]
    ]
    keys, idle = min(choices, key=lambda choice: choice[1].sum())
    if idle.any() and not _are_events(table, columns, added, idle, rows[idle.argmax()]):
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
        readings, idle = _readings(table, raw, rows[added], lengths), idle & ~added
        intervals = intervals_between(edges, keys, added, times, clock, readings)
        if readings.are_qualities:
            final.qualities = readings.only(is_last[added])
        else:
            final.lengths = readings.values[is_last[added], 0]
    final.history = Events(raw.names, edges[counts], added[counts], times[counts], clock, intervals)
    if ignored := int(idle.sum()):
        source.notes.append(f"ignored {count(ignored, 'event')} by which no link comes or goes")
    if columns.time and columns.are_words:
        source.notes.append(f"the times are in column {table.label(columns.time[0])}")
    source.notes.append(f"this is a history, and the graph is its final state ({AS_LINKS})")
    return final


def _are_idle(keys: Array, added: Array) -> Array:
    """Which events add what is there already, or remove what is not."""
    return added == _by(keys, added).shift(fill_value=False).to_numpy()


def _by(keys: Array, values: Array) -> Any:
    import pandas as pd

    return pd.Series(values).groupby(keys, sort=False)


def _are_events(
    table: EdgeTable, columns: EventColumns, added: Array, idle: Array, row: int
) -> bool:
    """Though some, such as this row, change nothing. In doubt they are refused."""
    removals = int((~added).sum())
    are_matched = 2 * (idle & ~added).sum() <= removals
    if columns.is_certain or (are_matched and columns.are_words):
        return True
    is_state = columns.are_words or link_states.heads_states(table.heading(columns.change))
    if removals and (are_matched or (columns.time and is_state)):
        cause = "the rows may add and remove links, as in a history, but this one changes nothing"
        raise table.error_at(row, f"{cause}; say which with --format events or --format edgelist")
    if removals:
        cause = f"{table.values(columns.change)[columns.added.argmin()]} is read as a link's sign"
        table.source.notes.append(f"{cause}; if it removes the link, give --format events")
    return False


def _readings(table: EdgeTable, raw: RawGraph, rows: Array, columns: Sequence[int]) -> Readings:
    """The lengths or qualities of these rows alone, as the others need none."""
    links, lines = RawGraph(raw.size, raw.edges[rows], lambda: raw.names, "events"), table.lines
    named = [(name, values[rows]) for name, values in table.named(columns)]
    take_lengths(table.source, links, named, np.array(lines)[rows] if lines else None)
    assert links.readings is not None
    return links.readings


def ends_of_log(table: EdgeTable) -> list[tuple[int, int]]:
    """The pairs of columns by which the links that go are links that came; none if it is no log."""
    rows = [row.fields for row in table.rows[:SAMPLE_ROWS]]
    if not rows or table.breadth > _WIDEST_LOG:
        return []
    # A link that goes may lack the length that one has which comes.
    columns = [["".join(row[c : c + 1]) for row in rows] for c in range(table.breadth)]
    among = [column for column in range(table.breadth) if not table.holds_lengths(column)]
    # A column with nothing but 1 is one of weights.
    signs = [
        c
        for c in among
        if set(columns[c]) <= link_states.SIGNS.keys() and set(columns[c]) - {"1", "1.0"}
    ]
    changes = [c for c in table.states() if c in among] or (signs if table.breadth > 3 else [])
    if len(changes) != 1 or changes == signs == [2]:  # After two fields, a sign is KONECT's.
        return []
    states = [link_states.state_under("", cell) for cell in columns[changes[0]]]
    if changes[0] < 2 and changes != signs and not {True, False} <= set(states):
        return []  # The hub of a star may be called start.

    def fit(pair: tuple[int, int]) -> tuple[int, bool]:
        one, other = (columns[column] for column in pair)
        events = list(zip(map(frozenset, zip(one, other, strict=True)), states, strict=True))
        come = {link for link, state in events if state}
        matched = sum(state is False and link in come for link, state in events)
        return matched, (*pair, *changes) == (0, 1, 2) or not set(one).isdisjoint(other)

    free = [c for c in table.may_be_ends({*table.surely_times(), *changes}) if all(columns[c])]
    fits = {pair: fit(pair) for pair in combinations(free, 2)}
    best = [pair for pair in fits if fits[pair] == max(fits.values())]
    is_signed_network = changes == signs and best and 2 * fits[best[0]][0] < states.count(False)
    return [] if is_signed_network else [(0, 1)] if (0, 1) in best and changes == [2] else best
