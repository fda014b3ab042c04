"""A table's rows as edges, one by one or by a fast scan."""

import re
from functools import cache, partial

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph, is_integer, object_array
from gtnav.io.csv_text import INDEX_HEADER, restore_name
from gtnav.io.readers.assemble import edge_array, from_integers, from_names
from gtnav.io.readers.lost_values import is_lost, is_lost_name
from gtnav.io.readers.numbers import is_number
from gtnav.io.readers.tables import further_columns
from gtnav.io.readers.tables.edge_table import EdgeTable
from gtnav.io.readers.tables.events import likely_event_columns
from gtnav.io.readers.tables.headings import has_clear_ends
from gtnav.io.readers.tables.scan import NeedsAllRows, scan


def edges_of_rows(table: EdgeTable) -> RawGraph:
    first, second = table.ends
    is_index = table.headings == INDEX_HEADER  # gtnav's own, in which a root has no parent.
    ends: list[str] = []
    roots: list[str] = []
    for row in table.rows:
        fields = row.fields
        if len(fields) > max(first, second) and fields[first] and fields[second]:
            ends += fields[first], fields[second]
        elif is_index and len(fields) == len(INDEX_HEADER) and fields[first]:
            roots.append(restore_name(fields[first]))
        else:
            cause = f"an edge needs a vertex in column {first + 1} and one in column {second + 1}"
            raise table.error(f"{cause}, but the line has {fields!r:.60}", row)
    widths = [len(row.fields) for row in table.rows]
    if len(set(widths[:-1])) == 1 and widths[-1] < widths[0] and not table.text.endswith("\n"):
        raise table.error("the last line breaks off; the file is truncated", table.rows[-1])
    if is_index:
        ends = list(map(restore_name, ends))
        table.rows = [row for row in table.rows if row.fields[second]]
    if "bip" in table.konect_words:
        ends = [("left ", "right ")[place % 2] + end for place, end in enumerate(ends)]
        table.source.notes.append("the columns number different vertices, named left N and right N")
    return from_names(ends, "edgelist", roots)


def edges_by_scan(text: bytes, table: EdgeTable) -> RawGraph:
    """The whole file, taken to be like its head. Gives up wherever the rows might say otherwise."""
    options = table.source.options
    is_special = table.headings == INDEX_HEADER or "bip" in table.konect_words or options.comments
    if not table.rows or is_special or (options.link_keys and table.has_dicts):
        raise NeedsAllRows
    wanted = [*further_columns.length_columns(table), *likely_event_columns(table)]
    wanted += further_columns.likely_time_columns(table) if options.keeps_times else []
    columns = list(dict.fromkeys([*table.ends, *wanted]))
    above = table.text.split("\n")[: table.rows[0].number - 1]
    start = sum(len(line.encode()) + 1 for line in above)
    scan_for = partial(scan, text, start, table.delimiter, table.width)
    found = scan_for(columns)

    @cache
    def values(column: int) -> Array:
        own = found if column in columns else scan_for([column])
        if (keys := own.keys[:, columns.index(column) if own is found else 0]).min() >= 0:
            return keys
        numbers, texts = own.factorized(keys)
        return object_array(texts)[numbers]

    table.scanned, ends = values, found.keys[:, :2]
    if ends.min() >= 0:
        return from_integers(ends, "edgelist")
    numbers, names = found.factorized(ends)
    if all(map(is_integer, names)):
        return from_integers(edge_array(np.array(list(map(int, names)))[numbers]), "edgelist")
    marks = options.comment_marks
    if any(not n or n != n.strip() or n.startswith(marks) or is_lost_name(n) for n in names):
        raise NeedsAllRows
    # The header may come again; or the head may have numbers where other rows have words.
    repeated = {table.heading(end) for end in table.ends}.intersection(names)
    starts_numeric = all(is_number(name) for row in table.rows for name in row.fields[:2])
    is_unlike_head = starts_numeric and not all(map(is_number, names))
    if is_unlike_head or len(repeated) > has_clear_ends(table.headings):
        raise NeedsAllRows
    as_array = object_array(names)
    return RawGraph(len(names), edge_array(numbers), lambda: as_array, "edgelist")


def restore_commented_edges(table: EdgeTable) -> None:
    """A line such as `#tag,a` is an edge if such marks evidently start names."""
    names = {*table.column(table.ends[0]), *table.column(table.ends[1])}
    top, width = table.header.number if table.header else 0, table.width or len(table.headings)
    start = top or (table.rows[0].number if table.rows else 0)
    shaped = [row for row in table.comments if row.number > top and len(row.fields) == width > 1]
    # A mark and then a space is how a link is commented out.
    starts_name = re.compile(r"(#+|%+|//)[^\s#%]").match
    marked = [row for row in shaped if starts_name(row.fields[0]) or row.fields[0] in names]
    if any(fields[0] in names or fields[1].startswith(fields[0][0]) for _, fields in marked):
        table.rows = sorted(table.rows + marked)
    elif not all(map(is_number, names)) or not names:
        for row in (row for row in marked if row.fields[1] in names or row.number > start):
            cause = f"{row.fields[0]!r} may start a comment or be a vertex; say which with"
            raise table.error(f"{cause} --comments '{row.fields[0][0]}' or --comments none", row)
    skipped = sorted({n for n, f in shaped if n > start or is_lost(f[0])} - set(table.lines or ()))
    if skipped:
        cause = f"skipped {count(len(skipped), 'comment')} shaped like an edge"
        table.source.notes.append(f"{cause}, first on line {skipped[0]} (see --comments)")
