"""Lists of edges with times: `u v t`, KONECT's `u v weight t`, and SocioPatterns' `t i j`."""

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.tables.field_kinds import counts_up
from gtnav.io.readers.tables.length_column import length_columns
from gtnav.io.readers.times.columns import (
    EdgeTable,
    Kind,
    TimeColumns,
    evident_times,
    find_times,
    take_times,
)

_KONECT_TIME = 3  # The column after the weight.
# Shares of the values in two columns that are in both.
_CHANCE_SHARE = 0.02  # Times and ids coincide so often by chance.
_LEAST_SHARE = 0.25  # With less in common, two columns do not name the same vertices.
_LARGEST_RATING = 100  # Up to here, a few different numbers are as likely weights as ids.
_TWO_READINGS = "the rows may be a layer or a time and two ends, or two ends and a number"


def move_ends_past_times(table: EdgeTable, raw: RawGraph) -> bool:
    """If rows of no header are evidently `t i j`. `raw` has the first two columns for its ends."""
    source, options = table.source, table.source.options
    is_open = not (table.header or options.columns or options.time or table.konect_words)
    if not is_open or table.is_log or table.width < 3 or table.ends != (0, 1) or table.has_dicts:
        return False
    if table.kind(0) not in (Kind.NUMBER, Kind.UNIX) or table.kind(1) is not table.kind(2):
        return False
    in_first, in_second = (np.bincount(end, minlength=raw.size) > 0 for end in raw.edges.T)
    shared = np.mean(in_first & in_second)
    if not options.needs_times and 2 * shared > 1:
        return False  # This spares a large file a pass.
    first, second, third = map(table.values, range(3))
    is_in_order = _ascends(first) and not _ascends(third)
    is_unix = table.kind(0) is Kind.UNIX and table.kind(1) is not Kind.UNIX
    are_apart = shared <= _CHANCE_SHARE and in_first.sum() > 1
    # Nobody meets himself, but a weight equals an end now and then.
    loops, rival = np.mean(second == third), _shared(second, third)
    is_possible = rival >= max(_LEAST_SHARE, 1.5 * shared) and loops <= _CHANCE_SHARE
    are_ids = not loops and (third.dtype == object or third.max() > _LARGEST_RATING)
    is_evident = is_possible and are_apart and (is_unix or (is_in_order and are_ids))
    is_dated_later = not is_unix and evident_times(table, range(3))
    counts_rows = is_dated_later and is_possible and counts_up(table.cells(0))
    is_only_way = options.needs_times and (is_unix or counts_rows or table.kind(2) is Kind.OTHER)
    # A length in column 3 leaves the first two for the ends, as does --format edgelist.
    if "3" not in options.link_keys and (options.format != "edgelist" or options.keeps_times):
        if is_evident or is_only_way:
            table.ends, table.leading_times = (1, 2), None if is_dated_later else TimeColumns((0,))
            return True
        if options.needs_times and (is_possible or is_in_order) and not is_dated_later:
            raise source.error(f"{_TWO_READINGS}; name the time, as with --time 1 or --time 3")
    # In a short list no id need be in both ends. But times ascend, and ids are of one size.
    is_one_size = len(set(map(len, table.cells(1) + table.cells(2)))) == 1
    if is_unix or is_possible or (is_in_order and are_apart and is_one_size):
        source.notes.append("column 1 may hold times, and be no end (see --columns)")
    return False


def _shared(one: Array, other: Array) -> float:
    """The share of their values that is in both."""
    import pandas as pd

    names, others = (set(map(str, pd.unique(column))) for column in (one, other))
    return len(names & others) / len(names | others)


def _ascends(values: Array) -> bool:
    return values.dtype != object and bool((values[1:] >= values[:-1]).all())


def likely_time_columns(table: EdgeTable) -> list[int]:
    """Those that are worth scanning along with the ends."""
    return [*sum(evident_times(table, table.ends, by_place=True), ())]


def take_table_times(table: EdgeTable, raw: RawGraph) -> None:
    taken = {*table.ends, *length_columns(table)}
    times = table.leading_times
    if table.konect_words and _KONECT_TIME in table.others(taken):
        times = TimeColumns((_KONECT_TIME,))
    if table.source.options.time or not times:
        times = find_times(table, taken)
    if times:
        take_times(table, raw, times)
        if table.is_dated(times.start):  # Small numbers may be times of travel, and so lengths.
            raw.weighted &= table.width > len({*table.ends, *times.all})
