"""A user's own lists of vertices: the pairs to route between, and the parts that fail."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count, note
from gtnav.graphs.names import whole_as_integer
from gtnav.graphs.network import Demand
from gtnav.io.csv_text import restore_name
from gtnav.io.demand import Knows, demand_column, is_about_demand, matrix_as_rows, to_demand
from gtnav.io.readers.lost_values import is_lost_name, why_lost
from gtnav.io.readers.numbers import is_number
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.tables.checks import QUOTE_NAMES
from gtnav.io.readers.tables.headings import candidate_end_columns, starts_with_row_names, words
from gtnav.io.readers.tables.opening import find_header, has_numbered_headings, open_vertex_table
from gtnav.io.readers.tables.rows import Row, Table
from gtnav.io.types import FailuresLike, PairsLike

Find = Callable[[Any, bool], int]  # As `Network.find`.

_is_vertex_heading = re.compile(r"(vertex|vertices|nodes?)?(id|name|label)?").fullmatch


class Pairs(NamedTuple):
    sources: Array
    targets: Array
    demand: Array | None

    def as_demand(self) -> Demand:
        amounts = np.ones(len(self.sources)) if self.demand is None else self.demand
        return Demand(self.sources, self.targets, amounts)


class _VertexList:
    """A table whose fields are looked up in the graph, each name once."""

    def __init__(self, given: Any, what: str, find: Find) -> None:
        self._find, self._found = find, dict[tuple[type, str], int | None]()
        self.is_file = isinstance(given, str | os.PathLike)
        self.table = open_vertex_table(given, what, ReadOptions(), self.knows)

    def _name(self, field: Any) -> Any:
        """A file has only names, perhaps with gtnav's guard. An object may have numbers too."""
        name = whole_as_integer(field)
        return restore_name(str(name)) if self.is_file else name

    def _number(self, field: Any) -> int | None:
        if (key := (type(field), str(field))) not in self._found:
            self._found[key] = None
            with suppress(InputError):
                self._found[key] = self._find(self._name(field), False)
        return self._found[key]

    def knows(self, field: Any) -> bool:
        """This only shows a table's shape. So an integer counts if it is a name, even where it is
        refused as a vertex: the user then learns why."""
        is_integer = isinstance(field, Integral)
        return self._number(field) is not None or (is_integer and self.knows(str(field)))

    def vertices(self, fields: Sequence[Any], row: Row) -> list[int]:
        """One vertex, or two different ones."""
        found = []
        for field in fields:
            try:  # For an unknown name, the graph says why and gives a hint.
                number = self._number(field)
                found.append(self._find(self._name(field), True) if number is None else number)
            except InputError as error:
                cause = why_lost(field) if is_lost_name(str(field)) else str(error)
                raise self.table.error(cause, row) from None
        if len(set(found)) < len(found):
            raise self.table.error(f"both ends are {str(self._name(fields[0]))!r}", row)
        return found

    def announce(self) -> None:
        if self.table.source.notes:
            note(f"{self.table.source.name}: {'; '.join(self.table.source.notes)}")


def _trim(table: Table) -> None:
    """A spreadsheet pads short rows with empty cells."""
    for _, fields in () if table.header else table.rows:
        while not fields[-1]:
            fields.pop()


def read_pairs(source: PairsLike, find: Find, demand: str | int | None = None) -> Pairs:
    """From rows of two names and perhaps a demand, or from an origin-destination matrix.

    `demand` names its column, or is "none" if all rows are to count alike.
    """
    listed = _VertexList(source, "the pairs", find)
    table = listed.table
    if matrix := matrix_as_rows(table, listed.knows):
        if demand is not None:
            raise matrix.error("this is a matrix, whose entries are the demand; leave out --demand")
        table = matrix
    elif listed.is_file:
        _trim(table)
        _find_header_of_pairs(table, listed.knows)
    if not table.rows:
        raise table.error("there are no pairs")
    first, second = _ends_of_pairs(table, listed.knows)
    column = demand_column(table, (first, second), demand)
    most = len(table.headings) or (3 if demand is None else table.width)
    for row in table.rows:
        if not max(first, second) < len(row.fields) <= most:
            cause = f"expected two vertices and perhaps a demand, not {list(row.fields)!r:.80}"
            advice = "; quote names that hold spaces, or name the column of the demand (--demand)"
            raise table.error(cause + advice * (len(row.fields) > 3), row)
    # Surveys count trips within a zone, which use no link.
    others = [row for row in table.rows if row.fields[first] != row.fields[second]]
    if (column is not None or table.header) and 0 < len(others) < len(table.rows):
        left_out = count(len(table.rows) - len(others), "pair")
        table.source.notes.append(f"left out {left_out} from a vertex to itself")
        table.rows = others
    ends = [listed.vertices((row.fields[first], row.fields[second]), row) for row in table.rows]
    amounts = None if column is None else to_demand(table, table.column(column))
    listed.announce()
    sources, targets = np.array(ends, dtype=np.int64).T.copy()
    return Pairs(sources, targets, amounts)


def _find_header_of_pairs(table: Table, knows: Knows) -> None:
    """Under unknown headings, it is the first full row, if that has no vertex and no number."""

    def names_columns(fields: list[str]) -> bool:
        is_worded = candidate_end_columns(fields) or any(map(is_about_demand, fields[2:]))
        return bool(is_worded) and not all(map(knows, fields[:2])) and len(fields) >= table.width

    def first_pair() -> int:
        width = table.width
        place = table.first_row(lambda fields: len(fields) >= width or any(map(knows, fields)))
        number, top = table.rows[place]
        is_numbered = has_numbered_headings(table)
        if is_numbered and all(map(knows, top[:2])):
            table.source.notes.append(f"line {number} was read as a pair, not as pandas's headings")
        elif is_numbered or not any(knows(field) or is_number(field) for field in top):
            table.source.notes.append(f"line {number} names no vertex, and was taken for a header")
            return place + 1
        return 0

    find_header(table, names_columns, first_pair)


def _ends_of_pairs(table: Table, knows: Knows) -> Sequence[int]:
    """Under unknown headings, they are the two columns that mostly hold vertices."""
    headings = table.headings
    first = int(table.index_width == 1 if table.index_width else starts_with_row_names(headings))
    timeless = ["" if {"time", "date"} & set(words(text)) else text for text in headings]
    headed = [ends.columns for ends in candidate_end_columns(timeless)]
    free = [c for c in range(first, len(headings)) if not is_about_demand(headings[c])]
    if len(headed) != 1:
        free = [c for c in free if 2 * sum(map(knows, table.column(c))) > len(table.rows)]
        headed = [ends for ends in headed if set(ends) <= set(free)]
    is_short = len(headings) <= first + 3 and (len(free) < 2 or free[:2] == [first, first + 1])
    return table.find(
        f"the columns {', '.join(headings)!r:.200} do not say which are the source and the "
        "target; call them source and target",
        headed=headed,
        placed=[first, first + 1] if is_short else free if len(free) == 2 else None,
    )


def read_damage(source: FailuresLike, find: Find) -> tuple[Array, Array]:
    """The links, as rows of two vertices, and the vertices that a file or a list names."""
    listed = _VertexList(source, "the damage", find)
    table = listed.table

    def names_columns(fields: list[str]) -> bool:
        is_worded = candidate_end_columns(fields) or _is_vertex_heading("".join(fields).lower())
        return bool(is_worded) and not any(map(listed.knows, fields))

    if table.index_width:  # A frame's index names no part.
        table.rows = [Row(number, fields[table.index_width :]) for number, fields in table.rows]
    if listed.is_file:
        _trim(table)
        find_header(table, names_columns, lambda: 0)
    if not table.rows:
        raise table.error("there is no link and no vertex to fail")
    parts = [_link_or_vertex(listed, row) for row in table.rows]
    listed.announce()
    links = np.array([part for part in parts if len(part) == 2], dtype=np.int64).reshape(-1, 2)
    return links, np.array([part[0] for part in parts if len(part) == 1], dtype=np.int64)


def _link_or_vertex(listed: _VertexList, row: Row) -> list[int]:
    """The whole row may be one name: `New York`, or a tuple as in networkx's grids."""
    fields = row.fields
    whole = (listed.table.delimiter or ", ").join(map(str, fields)) if listed.is_file else fields
    if len(fields) > 1 and listed.knows(whole):
        if len(fields) == 2 and all(map(listed.knows, fields)):
            advice = "; put each name in double quotes" if listed.is_file else ""
            cause = f"this may be {fields[0]!r} and {fields[1]!r}, or {whole!r}{advice}"
            raise listed.table.error(cause, row)
        return listed.vertices([whole], row)
    if len(fields) not in (1, 2):
        cause = f"expected a link's two ends or one vertex, not {list(fields)!r:.80}"
        raise listed.table.error(f"{cause}; {QUOTE_NAMES}", row)
    return listed.vertices(fields, row)
