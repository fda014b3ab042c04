"""How much each pair counts: which column of a table says so, and origin-destination matrices."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.graphs.names import whole_as_integer
from gtnav.io.readers.numbers import is_blank, is_number, to_numbers
from gtnav.io.readers.tables.headings import column_label, simplified, words
from gtnav.io.readers.tables.rows import Row, Table

Knows = Callable[[Any], bool]  # Whether the graph has a vertex of this name.

_LARGEST_DEMAND = 1e100  # Sums of demands times lengths stay far from overflowing.
_PAIR_FIELDS = 3  # Two names and a demand. A square that is wider is no list of pairs.
_PACKET_HEADINGS = {"scheme", "hops", "delivered"}  # As `compare --packets` writes them.
_NEEDS_NAMES = "a matrix needs the vertices' names along its top and down its side"
_is_amount = re.compile(
    r"(demand|traffic|volume|flow|packet|weight|count|trip|amount|passenger|commuter|journey"
    r"|byte|ton|tonne|vehicle|person|people|quantity|frequency)s?"
).fullmatch
# With one of these words a column describes a pair, as trip_length does, and is no amount.
_is_description = re.compile(
    r"year|month|day|date|hour|time(stamp)?|period|id|code|type|mode|purpose|class|name"
    r"|dist(ance)?|length|km|miles|cost|duration|minutes|lat(itude)?|lon(gitude)?|lng"
    r"|size|fare|price|priority"
).fullmatch
_is_row_label = re.compile(r"|id|index|row|unnamed\d*").fullmatch
_is_margin = re.compile(r"(?i)(grand |row |column )?(totals?|sum|all)").fullmatch


def is_about_demand(heading: str) -> bool:
    own = words(heading)
    return any(map(_is_amount, own)) and not any(map(_is_description, own))


def demand_column(table: Table, ends: tuple[int, int], wanted: str | int | None) -> int | None:
    """The one that is headed so, or else the only one of numbers. None if all rows count alike."""
    headings, others = table.headings, table.beside(ends)
    if wanted is not None and str(wanted).lower() == "none" and wanted not in headings:
        return None
    if wanted is not None:
        # A frame's index is not counted among its columns, unless it holds the ends.
        is_shifted = str(wanted).isdecimal() and min(ends) >= table.index_width > 0
        asked = int(wanted) + table.index_width if is_shifted else wanted
        return table.called("--demand", asked, ends)
    if not table.header:
        return 2 if others else None
    others = [c for c in others if not _is_row_label(simplified(headings[c]))]
    numeric = [c for c in others if _has_numbers(table, c)]
    # The last word says what a column is. A trip_no is no likelier a demand than a total.
    named = [c for c in others if simplified(headings[c]) == "demand"] or [
        c for c in others if is_about_demand(headings[c]) and _is_amount(words(headings[c])[-1])
    ]
    if not named and (not numeric or set(headings) >= _PACKET_HEADINGS):
        if others and not numeric:
            table.source.notes.append("no column holds a demand, so all rows count alike")
        return None
    is_plain = len(numeric) == 1 and not any(map(_is_description, words(headings[numeric[0]])))
    choices = ", ".join(column_label(headings, column) for column in named or numeric)
    (column,) = table.find(
        f"it is unclear which column is the demand; --demand can be {choices:.400}, "
        "or none to count all rows alike",
        headed=[[column] for column in named],
        placed=numeric if is_plain else None,
    )
    heading = headings[column]
    if (len(others) > 1 or not named) and heading.lower() != "demand" and not heading.isdecimal():
        table.source.notes.append(f"the column {heading!r} is taken as the demand")
    return column


def _has_numbers(table: Table, column: int) -> bool:
    """Also as people group them: 1,250 or 1 250; and 10%, to be refused."""
    return any(is_number(re.sub(r"[\s,'’%]", "", str(cell))) for cell in table.column(column))


def to_demand(table: Table, values: list[Any], per_row: int = 1) -> Array:
    def error_at(place: int, cause: str) -> InputError:
        return table.error(cause, table.rows[place // per_row])

    demand = to_numbers(values, error_at, expects_commas=table.source.expects_decimal_commas)
    if not (is_usable := (demand >= 0) & (demand <= _LARGEST_DEMAND)).all():
        place = int(is_usable.argmin())
        cause = f"the demand must be a number from 0 to {_LARGEST_DEMAND:g}"
        raise error_at(place, f"{cause}, not {str(values[place])!r:.60}")
    if not demand.any():
        raise table.error("every demand is 0")
    return demand


def matrix_as_rows(table: Table, knows: Knows) -> Table | None:
    """If the table is a matrix: a source, a target and a demand for each entry that is not 0."""
    rows = [table.header, *table.rows] if table.header else table.rows
    width = len(rows[-1].fields) - 1 if rows else 0
    start = Table(table.source, rows).first_row(
        lambda fields: any(map(knows, fields[:2])) or (len(fields) > width and all(fields[1:]))
    )
    if width < 2 or len(rows) < start + 2:
        return None
    top, rows = list(rows[start].fields), rows[start + 1 :]
    if len(top) - width not in (0, 1) or any(len(row.fields) != width + 1 for row in rows):
        return None
    targets, sources = top[-width:], [row.fields[0] for row in rows]
    if not _are_labels(top[:-width], targets, rows, knows):
        is_square = len(rows) in (width, width + 1) and width >= _PAIR_FIELDS
        if is_square and all(knows(field) or is_number(str(field)) for field in top):
            raise table.error(_NEEDS_NAMES)
        return None
    if any(len(set(map(str, names))) < len(names) for names in (targets, sources)):
        raise table.error("two rows or two columns of the matrix have the same name")
    notes = table.source.notes
    notes.append("read as a matrix, with a row for each source and a column for each target")
    has_totals = [_is_margin(str(n[-1])) and not knows(n[-1]) for n in (targets, sources)]
    if any(has_totals):
        notes.append("its totals were left out")
    width, rows = width - bool(has_totals[0]), rows[: len(rows) - bool(has_totals[1])]
    cells = [0 if is_blank(str(c)) else c for row in rows for c in row.fields[1 : width + 1]]
    demand = to_demand(Table(table.source, rows), cells, width).reshape(-1, width)
    pairs = [
        Row(rows[row].number, [sources[row], targets[column], demand[row, column]])
        for row, column in as_list(np.argwhere(demand))
    ]
    return Table(table.source, pairs, header=Row(0, ["source", "target", "demand"]))


def _are_labels(corner: list[Any], targets: list[Any], body: list[Row], knows: Knows) -> bool:
    """Whether the top row names columns, and could hardly be a pair or the header of pairs."""
    across = [str(whole_as_integer(name)) for name in targets]
    down = [str(whole_as_integer(row.fields[0])) for row in body]
    if across in (["0", "1"], ["0", "1", "2"]):
        # pandas heads pairs like this, and numbers their rows. Only an empty diagonal tells.
        diagonal = "".join(str(row.fields[n + 1]) for n, row in enumerate(body[: len(across)]))
        return across == down == ["0", "1", "2"] and not re.search("[1-9]", diagonal)
    is_headed = corner and not (knows(corner[0]) or is_number(str(corner[0])))
    is_square = sorted(across) == sorted(down) and (is_headed or len(across) >= _PAIR_FIELDS)
    is_wide = is_headed and (len(across) >= _PAIR_FIELDS or corner == [""])
    return bool(is_square or is_wide) and 2 * sum(map(knows, targets)) > len(targets)
