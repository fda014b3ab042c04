"""Which row of a list of edges is its header, and which columns hold the ends."""

import re
from collections.abc import Collection
from functools import partial
from itertools import product

from gtnav.io.readers.document import Document
from gtnav.io.readers.numbers import is_number
from gtnav.io.readers.tables import edge_table, headings
from gtnav.io.readers.tables.edge_table import EdgeTable, Kind, TimeColumns
from gtnav.io.readers.tables.events import ends_of_log
from gtnav.io.readers.tables.field_kinds import counts_up
from gtnav.io.readers.tables.opening import find_header, has_numbered_headings
from gtnav.io.readers.tables.rows import SPACE, Row, Table


def find_header_of_edges(table: EdgeTable, unread: bytes) -> None:
    """`unread` is the whole text, if the table has only its head."""
    rows = table.rows
    find_header(table, partial(_names_the_ends, table), partial(_first_edge, table, unread))
    for row in table.titles:
        if not table.header or _shares_a_name(row.fields, rows):
            table.source.notes.append(f"line {row.number} was skipped as a title (see --no-header)")
            break


def _names_the_ends(table: EdgeTable, fields: list[str]) -> bool:
    """By words such as source and target, or by those that the options use."""
    options, rows = table.source.options, table.rows
    columns = map(str, [*(options.columns or ()), *(options.time or ())])
    asked = {
        headings.simplified(column) for column in columns if not column.lstrip("+").isdecimal()
    }
    if asked and asked <= set(map(headings.simplified, fields)):
        return True
    readings = headings.candidate_end_columns(fields)
    if not readings or max(readings[0].columns) >= table.width:
        return False
    if headings.has_clear_ends(fields):
        return fields == rows[0].fields or not _shares_a_name(fields, rows)
    # `host1 host2` is an edge if there are numbers beside it, or other hosts about it.
    others = [row.fields for row in rows if row.fields != fields]
    stems = {re.sub(r"\d+$", "", field) for each in others for field in each[:2]}
    is_like_others = any(is_number(f) or re.sub(r"\d+$", "", f) in stems for f in fields)
    above = rows[: table.first_row(fields.__eq__)]
    is_first = not any(len(row.fields) == len(fields) for row in above)
    return bool(others) and is_first and len(fields) == table.width and not is_like_others


def _first_edge(table: EdgeTable, unread: bytes) -> int:
    """The place of the first row of data, under unknown headings: words above numbers or dates."""
    rows, width, is_spaced = table.rows, table.width, table.delimiter == SPACE
    start = table.first_row(_has_numeric_ends)
    is_data_above = any(len(f) == width and any(map(is_number, f[:2])) for _, f in rows[:start])
    if start and not is_data_above and all(_has_numeric_ends(row.fields) for row in rows[start:]):
        return start
    place = table.first_row(lambda fields: len(fields) == width and all(fields[1:]))
    if table.source.options.header:
        return 1 if is_spaced else place + 1
    top, below = rows[place], rows[place + 1 : place + edge_table.SAMPLE_TIMES]
    if not below or _shares_a_name(top.fields, rows):
        is_odd = width > 2 or not any("0" in row.fields for row in rows[1:])
        if is_odd and has_numbered_headings(table):
            cause = f"line {top.number} was read as an edge, but may be pandas's headings"
            table.source.notes.append(f"{cause} (see --header)")
        return 0
    kinds = [
        edge_table.kind_of(Table(table.source, below).column(column)) for column in range(width)
    ]
    has_times = Kind.DATE in kinds or any(map(edge_table.may_head_times, top.fields))
    has_values = width > 2 and (has_times or set(kinds[2:]) != {Kind.OTHER})
    are_words = all(edge_table.kind_of([field]) is Kind.OTHER for field in top.fields)
    if are_words and has_values and set(kinds) != {Kind.OTHER}:
        return place + 1
    # In a large file, the row's names may come again only beyond the head.
    bounds = list(product(("\n", table.delimiter), repeat=2))
    places = (f"{before}{name}{after}" for name in top.fields[:2] for before, after in bounds)
    recurs = (unread.find(each.encode(), len(table.text.encode())) >= 0 for each in places)
    # If no name is on two rows, the checks will say that this is no list of edges at all.
    is_unlinked = 2 < len(rows) == len({*table.column(0), *table.column(1)}) / 2
    will_be_refused = is_unlinked and not unread and table.source.options.leaves_guessing
    may_be_header = are_words and not is_spaced and not will_be_refused
    is_doubtful = (may_be_header and not any(recurs)) or has_numbered_headings(table)
    if is_doubtful and width > 1 and not place:
        cause = f"{', '.join(top.fields[:4])!r:.200} may be a header or an edge"
        raise table.error(f"{cause}; say which with --header or --no-header", top)
    return 0


def _shares_a_name(fields: list[str], rows: list[Row]) -> bool:
    """Whether one of the first two fields is among the first two of another row."""
    names = set(fields[:2]) - {""}
    return any(not names.isdisjoint(row.fields[:2]) for row in rows if row.fields != fields)


def _has_numeric_ends(fields: list[str]) -> bool:
    return all(is_number(field.rstrip(":,")) for field in fields[:2])


def find_ends(table: EdgeTable, unlikely: Collection[int] = ()) -> None:
    """Under unknown headings, they are the only two columns that are about nothing else."""
    asked = table.source.options.columns
    headed, placed = [], None
    if table.header and not asked:
        readings, times = table.without_intervals(headings.candidate_end_columns(table.headings))
        headed = [reading.columns for reading in readings]
        placed = _only_free_columns(table, table.may_be_ends({*times, *unlikely}))
    elif not asked:
        placed = _ends_by_place(table)
    option = "--columns" if isinstance(table.source, Document) else "columns="
    cause = f"the header {', '.join(table.headings)[:200]!r} does not say which columns"
    doubt = f"{cause} are the ends of an edge; name them with {option}"
    first, second = table.find(doubt, headed, placed, option, asked)
    table.ends = first, second


def _only_free_columns(table: EdgeTable, free: list[int]) -> list[int] | None:
    first = int(headings.starts_with_row_names(table.headings))
    named = table.headings[first:]
    if len(named) <= 2 or counts_up(named):
        return [first, first + 1]
    if len(free) != 2:
        return None
    # A table of vertices has two such columns too, beside a date or one that --weight names.
    is_linked = not set(table.column(free[0])).isdisjoint(table.column(free[1]))
    is_plain = free[1] == first + 1 and all(map(headings.is_about_data, named[2:]))
    return free if is_linked or is_plain or table.source.options.keeps_times or table.size else None


def _ends_by_place(table: EdgeTable) -> list[int]:
    """Those of a log's events, or else the first two columns that hold no times."""
    options = table.source.options
    may_be_log = options.format != "edgelist" and not table.konect_words and table.width > 2
    best = ends_of_log(table) if may_be_log else []
    if len(best) > 1:
        choices = " or ".join(f"--columns {first + 1},{second + 1}" for first, second in best)
        raise table.error(f"the ends of these events are not evident; say which with {choices}")
    table.is_log, times = bool(best), table.surely_times()
    if table.kind(0) is table.kind(1) is Kind.CLOCK and not options.keeps_times:
        if any(map(str.__gt__, table.cells(0), table.cells(1))):
            return [0, 1]  # No intervals, but names such as 00:1f.
        table.leading_times = TimeColumns((0,), (1,)) if times else None
    return list(best[0]) if best else [c for c in range(table.width + 2) if c not in times][:2]
