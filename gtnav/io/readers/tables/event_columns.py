"""Which columns of a table or a data frame say that a link comes or goes, and when."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.io.readers.tables.link_states import (
    SIGNS,
    are_mostly_states,
    heads_flags,
    heads_states,
    state_in,
    state_under,
)
from gtnav.io.readers.times.columns import Sample, Time, evident_times, is_interval

AS_LINKS = "--format edgelist takes each row as a link"

# Other words, such as new and failed, are as often said of messages or orders.
_is_plain = re.compile(r"(?i)(?<![a-z])(up|down|add(ed)?)(?![a-z])|^\+1?$").search
_is_about_ratings = re.compile(r"(?i)sign(?!al)|rating|vote").search
_FEW_STATES = 4


class EventColumns(NamedTuple):
    change: int
    added: Array  # For each row, whether it adds its link.
    time: Time  # Empty if there is none.
    are_words: bool  # Or else numbers, which may as well be signs or codes.
    is_certain: bool  # Whether the rows are events even if they do not take turns.


def likely_event_columns(sample: Sample, ends: Collection[int]) -> list[int]:
    """Those that are worth scanning along with the ends."""
    others = sample.beside(ends)
    return others if len(others) == 2 and any(_may_be_changes(sample, c) for c in others) else []


def _may_be_changes(sample: Sample, column: int) -> bool:
    cells, heading = sample.cells(column), sample.heading(column)
    is_headed = heads_states(heading) or heads_flags(heading)
    return is_headed or are_mostly_states(cells) or set(cells) - {""} <= SIGNS.keys()


def _has_changes(sample: Sample, column: int) -> bool:
    """Whether links both come and go in it, or plainly do either."""
    heading, texts = sample.heading(column), set(map(str, set(sample.values(column).tolist())))
    states = {state_under(heading, text) for text in texts}
    are_codes = None in states and not any(map(str.isalpha, "".join(texts)))  # As 0, 1 and 2.
    if not are_codes and ({True, False} <= states or any(map(_is_plain, texts))):
        return True
    if heads_states(heading) and 1 < len(texts) <= _FEW_STATES:
        cause = f"every row is a link, whatever its {heading} ({', '.join(sorted(texts))})"
        sample.source.notes.append(f"{cause}; if links come and go, write up and down there")
    return False


def _column_of_changes(sample: Sample, among: list[int]) -> int | None:
    """Words count before signs. With --format events, there must be one."""
    possible = [column for column in among if _may_be_changes(sample, column)]
    found = [column for column in possible if _has_changes(sample, column)]
    worded = [column for column in found if are_mostly_states(sample.cells(column))]
    if worded[1:]:
        cause = f"the columns {' and '.join(map(sample.label, worded))} each say if a link is up"
        raise sample.source.error(f"{cause}; keep one ({AS_LINKS})")
    if sample.source.options.format != "events":
        return next(iter(worded + found), None)
    if not among:
        raise sample.source.error("events need a third column, with +1 or -1, and then the time")
    return (worded + found + possible + among)[0]


def event_columns(
    sample: Sample, ends: Collection[int], lengths: Collection[int], konect_words: Sequence[str]
) -> EventColumns | None:
    """None if the rows cannot be events."""
    format, others = sample.source.options.format, sample.beside(ends)
    if format == "edgelist" or (change := _column_of_changes(sample, others)) is None:
        return None
    heading, texts = sample.heading(change), list(map(str, sample.values(change).tolist()))
    states = {text: state_under(heading, text) for text in set(texts)}
    are_words = heads_flags(heading) or any(state_in(text) is not None for text in states)
    times = evident_times(sample, {*ends, change, *lengths}, by_place=True)
    is_rated = not are_words and _is_about_ratings(" ".join([*sample.headings, *konect_words]))
    may_be_log = times or (False in states.values() and (are_words or others[1:]))
    if format != "events" and (is_rated or not may_be_log or is_interval(sample, times)):
        return None
    if times[1:]:
        cause = "links may come and go in these rows, but it is unclear which column is their time"
        raise sample.source.error(f"{cause}; have it in one, headed time ({AS_LINKS})")
    if None in (added := list(map(states.get, texts))):
        cause = f"{texts[added.index(None)]!r:.40} is no change, such as up, down, +1 or -1"
        raise sample.error_at(added.index(None), f"{cause} ({AS_LINKS})")
    is_headed = heads_flags(heading) or (are_words and heads_states(heading))
    is_certain = is_headed or format == "events" or "dynamic" in konect_words
    return EventColumns(change, np.array(added), sum(times, ()), are_words, is_certain)
