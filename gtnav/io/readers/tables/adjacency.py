"""Adjacency lists and matrices, and telling them from lists of edges."""

import re
from typing import Any, NamedTuple

import numpy as np

from gtnav.graphs.as_given import RawGraph, is_integer
from gtnav.io.readers.assemble import from_names
from gtnav.io.readers.attributes import only_value
from gtnav.io.readers.listing import Listing, are_links
from gtnav.io.readers.lost_values import is_lost, why_lost
from gtnav.io.readers.numbers import is_blank, is_infinite, is_number, to_number
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.checks import EDGES_OR_LISTS
from gtnav.io.readers.tables.edge_table import EdgeTable
from gtnav.io.readers.tables.field_kinds import is_cut_inside_brackets, is_dict, is_setting, is_word
from gtnav.io.readers.tables.headings import candidate_end_columns, has_clear_ends
from gtnav.io.readers.tables.rows import HEADER_WITHIN, SPACE, Table, cut_into_rows

_TRUE_MINUS = re.compile(r"^−(?=\d)")  # As typeset tables have it.


def from_lists(table: Table) -> RawGraph:
    """Each row is a vertex and its neighbours, as in `a b c` or `a: b, c`."""
    table.refuse_spreadsheet_errors()
    lists = [row.filled for row in table.rows[bool(table.source.options.header) :]]
    if all(fields[0].endswith(":") for fields in lists):
        lists = [[first[:-1], *(name.rstrip(",") for name in others)] for first, *others in lists]
    ends = [end for first, *others in lists for other in others for end in (first, other)]
    raw = from_names(ends, "adjacency", (fields[0] for fields in lists))
    is_cut = any(map(is_cut_inside_brackets, lists)) or any(map(is_dict, ends))
    if table.source.options.leaves_guessing and (is_cut or raw.size == sum(map(len, lists)) > 4):
        cause = "its lines have no name in common, as in text, or hold data"
        raise table.error(f"{cause}, as in a multiline adjacency list")
    return raw


def is_adjacency_list(table: EdgeTable) -> bool:
    """Whether each row starts with a vertex of its own, and the rest can only be neighbours."""
    lists, keys = [row.filled for row in table.rows], table.source.options.link_keys
    widths, heads = set(map(len, lists)), {fields[0] for fields in lists}
    if len(lists) > 1 and all(first.endswith(":") for first in heads):
        return not any(fields[-1].endswith(":") for fields in lists if fields[1:])
    is_cut_off = set(map(len, lists[:-1])) == {2} and not table.text.endswith("\n")
    widest = max(widths, default=0)
    if is_cut_off or widest < 2 or table.konect_words or (keys and widest <= 2 + len(keys)):
        return False
    has_repeats = len(heads) < len(lists) or any(len(set(f[1:])) < len(f) - 1 for f in lists)
    is_closed = not has_repeats and all(heads.issuperset(fields) for fields in lists)
    are_integers = all(is_integer(field) for fields in lists for field in fields)
    if len(widths) == 1:
        is_doubtful = is_closed and widest > 2 and all(f[0] not in f[1:] for f in lists)
    elif is_closed or (are_integers and len(widths) > 2 and not has_repeats):
        return True
    else:
        is_doubtful = are_integers and widest > 2 and (len(widths) > 2 or not has_repeats)
    if is_doubtful:
        raise table.error(f"this may be a list of edges or of neighbours; {EDGES_OR_LISTS}")
    return False


class _Square(NamedTuple):
    names: list[str]
    cells: list[list[str]]
    headings: list[str]  # Of the columns, if the rows have names too.


def find_matrix(table: Table) -> Listing | None:
    """The graph, if the table is a square of numbers that could hardly be a list of edges."""
    source, is_certain = table.source, table.source.options.format == "matrix"
    square = _square_below_title(table) if is_certain or source.options.leaves_guessing else None
    if square is None:
        if is_certain:
            raise table.error("an adjacency matrix must be a square table of numbers")
        return None
    names, cells, headings = square
    if order := _column_order(names, headings):
        cells = [[fields[column] for column in order] for fields in cells]
    values = np.array([[to_number(c) if is_number(c) else 0 for c in row] for row in cells])
    notes: list[str] = []
    values[values != 0] *= are_links(len(values), np.argwhere(values), values[values != 0], notes)
    is_binary, is_symmetric = np.isin(values, (0, 1)).all(), np.array_equal(values, values.T)
    has_loops = (values.diagonal() > 0).any()
    is_evident = is_certain or is_binary or set(names) == set(headings)
    if not is_evident and (has_loops or not is_symmetric):
        if has_loops:
            return None
        cause = "this may be a list of edges or an adjacency matrix"
        raise table.error(f"{cause}; say which with --format edgelist or --format matrix")
    if headings and not order and (not is_certain or set(names) & set(headings)):
        raise table.error(
            "the rows and columns of this matrix have different names, as in a two-mode network; "
            "give each vertex the same name in both"
        )
    body = table.rows[-len(names) :]
    for row, entries in zip(body, cells, strict=True):
        for cell in (cell for cell in entries if is_lost(cell) or (cell and is_blank(cell))):
            cause = f"{cell!r} in a matrix: write 0 or inf for no link"
            raise table.error(why_lost(cell) if is_lost(cell) else cause, row)
    if any(is_infinite(cell) for row in cells for cell in row):
        notes.append("entries of inf are no links, and nor are those of 0")
    above = table.rows[: -len(names)]
    if above and (headings or above[-1].fields[: len(names)] == names):
        top = above.pop()
        if table.delimiter == SPACE:
            notes.append(f"line {top.number} was taken for the vertices' names")
    source.notes += notes + [f"line {row.number} was skipped as a title" for row in above[:1]]
    pairs = np.argwhere(np.triu(values) if is_symmetric else values)
    raw = from_names([names[end] for end in pairs.ravel()], "matrix", names)
    raw.directed, has_values = not is_symmetric, not is_binary or source.options.link_keys
    lengths = [cells[row][column] for row, column in pairs] if has_values else [None]
    lines = [body[row].number for row in pairs[:, 0]]
    return Listing(raw, only_value(lengths), lines=lines, is_half=is_symmetric)


def _square_below_title(table: Table) -> _Square | None:
    """The names may be down the side, along the top, or nowhere."""
    if not 2 < table.width >= len(table.rows) - HEADER_WITHIN:
        return None
    rows = [[_TRUE_MINUS.sub("-", field) for field in row.fields] for row in table.rows]
    if not any(fields[-1] for fields in rows):  # Each line ends with the delimiter.
        rows = [fields[:-1] for fields in rows]
    for start, top in enumerate(rows[:HEADER_WITHIN]):
        body = rows[start + 1 :]
        numbers = list(map(str, range(1 + len(body))))
        readings = [_Square(numbers, [top, *body], []), _Square(top, body, [])]
        if len(top) == len(body) or (len(top) == len(body) + 1 and not is_number(top[0])):
            side, cells = [fields[0] for fields in body], [fields[1:] for fields in body]
            readings.insert(0, _Square(side, cells, top[-len(body) :]))
        is_header = len(top) == len(rows[-1]) and candidate_end_columns(top)
        for square in [] if is_header and has_clear_ends(top) else readings:
            names, cells, _ = square
            is_square = {len(fields) for fields in cells} == {len(cells)} == {len(set(names))}
            are_entries = all(not is_word(cell) or is_lost(cell) for row in cells for cell in row)
            if is_square and len(cells) > 1 and are_entries:
                return square
        # A title has words, and is no header of edges, no named row and no other format's line.
        is_row = len(top) == len(rows[-1]) and any(top[1:]) and not any(map(is_word, top[1:]))
        if is_header or is_row or is_setting(top) or not any(map(is_word, top)):
            break
    return None


def _column_order(names: list[str], headings: list[str]) -> list[int]:
    """The column of each row's vertex; nothing, unless every one has its own."""

    def plain(name: str) -> str:
        """R heads the columns of `New York` and `7` with `New.York`, and `X7` or `V7`."""
        return re.sub(r"^[vx](?=\d)|[\W_]", "", name.casefold())

    for spelling in (str, plain):
        column = {spelling(heading): place for place, heading in enumerate(headings)}
        if len(column) == len(names) and column.keys() == set(map(spelling, names)):
            return [column[spelling(name)] for name in names]
    return []


def matrix_in_frame(source: Source, frame: Any) -> Listing | None:
    if len(frame) > frame.shape[1] and source.options.format != "matrix":
        return None
    has_names = [list(map(str, axis)) != list(map(str, range(len(axis)))) for axis in frame.axes]
    text = frame.to_csv(index=has_names[0], header=has_names[1], lineterminator="\n")
    return find_matrix(cut_into_rows(source, text, ","))
