"""A user's own lists of vertices: the pairs to route between, and the parts that fail."""

import os
import re
from collections.abc import Callable, Sequence
from itertools import combinations
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count, note
from gtnav.graphs.names import whole_as_integer
from gtnav.graphs.network import Demand
from gtnav.io.csv_text import restore_name
from gtnav.io.demand import demand_column, is_about_demand, matrix_as_rows, to_demand
from gtnav.io.readers.columnar import as_pandas
from gtnav.io.readers.document import Document
from gtnav.io.readers.lost_values import is_lost_name, why_lost
from gtnav.io.readers.numbers import is_number
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.source import is_a
from gtnav.io.readers.tables.headings import (
    candidate_end_columns,
    has_clear_ends,
    starts_with_row_names,
    words,
)
from gtnav.io.readers.tables.rows import DELIMITERS, SPACE, Row, Table, split
from gtnav.io.readers.tables.vertex_tables import read_vertex_table
from gtnav.io.types import FailuresLike, PairsLike

Find = Callable[[Any, bool], int]  # As `Network.find`.
Names = Sequence[Any]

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
        self.table = read_vertex_table(given, what, ReadOptions(), self.knows, lambda f: len(f) > 1)

    def _number(self, name: Any) -> int | None:
        name = whole_as_integer(name)
        if (key := (type(name), str(name))) not in self._found:
            try:
                self._found[key] = self._find(name, False)
            except InputError:
                is_guarded = self.is_file and restore_name(name) != name
                self._found[key] = self._number(restore_name(name)) if is_guarded else None
        return self._found[key]

    def knows(self, *names: Any) -> bool:
        """This only shows a table's shape. So an integer counts if it is a name, even where it is
        refused as a vertex: the user then learns why."""
        return all(
            self._number(name) is not None
            or (isinstance(name, Integral) and self._number(str(name)) is not None)
            for name in names
        )

    def vertices(self, names: Names, row: Row) -> list[int]:
        """One vertex, or two different ones."""
        found = []
        for name in map(whole_as_integer, names):
            try:  # For an unknown name, the graph says why and gives a hint.
                number = self._number(name)
                found.append(self._find(name, True) if number is None else number)
            except InputError as error:
                cause = why_lost(name) if self.is_file and is_lost_name(name) else str(error)
                raise self.table.error(cause, row) from None
        if len(set(found)) < len(found):
            raise self.table.error(f"both ends are {str(whole_as_integer(names[0]))!r}", row)
        return found

    def announce(self) -> None:
        if self.table.source.notes:
            note(f"{self.table.source.name}: {'; '.join(self.table.source.notes)}")


def _trimmed(fields: list[str]) -> list[str]:
    while fields and not fields[-1]:
        fields.pop()
    return fields


def read_pairs(source: PairsLike, find: Find, demand: str | int | None = None) -> Pairs:
    """From rows of two names and perhaps a demand, or from an origin-destination matrix.

    `demand` names its column, or is "none" if all rows are to count alike.
    """
    source = as_pandas(source)
    listed = _VertexList(source, "the pairs", find)
    if matrix := matrix_as_rows(listed.table, source, listed.knows):
        if demand is not None:
            raise matrix.error("this is a matrix, whose entries are the demand; leave out --demand")
        listed.table, listed.is_file = matrix, False
    elif (with_ends := _with_ends_as_columns(source)) is not source:
        listed = _VertexList(with_ends, "the pairs", find)
    table = listed.table
    if listed.is_file and table.rows:
        for row in table.rows:
            _trimmed(row.fields)
        _find_header_of_pairs(listed)
    if not table.rows:
        raise table.error("there are no pairs")
    first, second = _ends_of_pairs(listed)
    column = demand_column(table, (first, second), demand)
    for row in table.rows:
        is_too_wide = len(row.fields) > (
            len(table.headings) or (3 if demand is None else table.width)
        )
        if len(row.fields) <= max(first, second) or is_too_wide:
            cause = f"expected two vertices and perhaps a demand, not {list(row.fields)!r:.80}"
            advice = "; quote names that hold spaces, or name the column of the demand (--demand)"
            raise table.error(cause + advice * (len(row.fields) > 3), row)
    if column is not None or table.header:
        _leave_out_own_traffic(table, first, second)
    ends = [listed.vertices((row.fields[first], row.fields[second]), row) for row in table.rows]
    amounts = None if column is None else to_demand(table, table.column(column))
    listed.announce()
    sources, targets = np.array(ends, dtype=np.int64).T.copy()
    return Pairs(sources, targets, amounts)


def _leave_out_own_traffic(table: Table, first: int, second: int) -> None:
    """Surveys count trips within a zone, which use no link."""
    others = [row for row in table.rows if row.fields[first] != row.fields[second]]
    if 0 < len(others) < len(table.rows):
        left_out = count(len(table.rows) - len(others), "pair")
        table.source.notes.append(f"left out {left_out} from a vertex to itself")
        table.rows = others


def _with_ends_as_columns(given: Any) -> Any:
    """After a `groupby`, they are in a frame's index."""
    if is_a(given, "pandas", "Series") and given.index.nlevels == 2:
        given = given.to_frame("demand")
    if not is_a(given, "pandas", "DataFrame") or candidate_end_columns(
        list(map(str, given.columns))
    ):
        return given
    if given.index.nlevels > 1 or candidate_end_columns(
        [*map(str, [given.index.name, *given.columns])]
    ):
        return given.reset_index(allow_duplicates=True)
    return given


def _find_header_of_pairs(listed: _VertexList) -> None:
    """The first full row, if it names no vertex."""
    table, width = listed.table, listed.table.width
    place = table.first_row(lambda fields: has_clear_ends(fields) or any(map(listed.knows, fields)))
    if not has_clear_ends(table.rows[place].fields):
        place = table.first_row(lambda f: len(f) >= width or any(map(listed.knows, f)))
    number, top = table.rows[place]
    if has_clear_ends(top) and width == len(top) + 1:  # R gives row names no heading.
        top.insert(0, "")
    is_numbered = table.delimiter == "," and top in (["0", "1"], ["0", "1", "2"]) and table.rows[1:]
    is_worded = candidate_end_columns(top) or any(map(is_about_demand, top[2:]))
    has_row_names = starts_with_row_names(top) and all(top[1:])
    if has_row_names or ((is_numbered or is_worded) and not listed.knows(*top[:2])):
        table.take_header(place)
    elif table.rows[place + 1 :] and not any(listed.knows(f) or is_number(f) for f in top):
        table.take_header(place)
        table.source.notes.append(f"line {number} names no vertex, and was taken for a header")
    elif is_numbered:
        cause = f"line {number} was read as a pair"
        table.source.notes.append(f"{cause}; if it is pandas's headings, write source,target")
    else:
        table.take_commented_header(lambda f: f[2:] and any(map(is_about_demand, f)), marks="#%/ ")


def _ends_of_pairs(listed: _VertexList) -> tuple[int, int]:
    """The columns that are headed as a source and a target, or else that hold vertices."""
    table = listed.table
    if not (headings := table.headings):
        return 0, 1
    timeless = ["" if {"time", "date"} & set(words(text)) else text for text in headings]
    readings = [ends.columns for ends in candidate_end_columns(timeless)]
    if len(readings) == 1:
        return readings[0]
    first = int(starts_with_row_names(headings))
    others = [c for c in range(first, len(headings)) if not is_about_demand(headings[c])]
    share = {c: np.mean(list(map(listed.knows, table.column(c)))) for c in others}
    known = [column for column in others if share[column] == 1]
    is_short = len(headings) <= first + 3 and others[:2] == [first, first + 1]
    if not readings and is_short and (len(known) < 2 or min(share[first], share[first + 1]) > 0.5):
        return first, first + 1
    readings = [r for r in readings or combinations(known, 2) if set(r) <= set(known)]
    if len(readings) != 1:
        raise table.error(
            f"the columns {', '.join(headings)!r:.200} do not say which are the source and the "
            "target; call them source and target"
        )
    return readings[0]


def read_damage(source: FailuresLike, find: Find) -> tuple[Array, Array]:
    """The links, as rows of two vertices, and the vertices that a file or a list names."""
    listed = _VertexList(source, "the damage", find)
    table = listed.table
    entries = list(zip(table.rows, _readings(table), strict=True))
    if listed.is_file and entries and _is_header_of_damage(listed, entries[0][1]):
        del entries[0]
    if not entries:
        raise table.error("there is no link and no vertex to fail")
    parts = [_only_reading(listed, readings, row) for row, readings in entries]
    listed.announce()
    links = np.array([part for part in parts if len(part) == 2], dtype=np.int64).reshape(-1, 2)
    return links, np.array([part[0] for part in parts if len(part) == 1], dtype=np.int64)


def _readings(table: Table) -> list[list[Names]]:
    """For each row, every way to take it as one or two names."""
    if not isinstance(table.source, Document):  # A tuple can be one vertex, as in networkx's grids.
        return [[f, [f]] if len(f) in (1, 2) else [[f]] for _, f in table.rows]
    if table.source.options.delimiter:  # The cells of a sheet leave no doubt.
        rows = (_trimmed(row.fields) for row in table.rows)
        return [[cells if len(cells) <= 2 else [", ".join(cells)]] for cells in rows]
    lines = table.source.text.split("\n")
    return [_readings_of_line(lines[row.number - 1].strip()) for row in table.rows]


def _readings_of_line(line: str) -> list[Names]:
    """Each line may have its own delimiter, and names may hold spaces or commas."""
    bare = re.sub(r"\s+#(\s.*|$)", "", line)
    readings = [tuple(_trimmed(split(bare if d == SPACE else line, d) or [])) for d in DELIMITERS]
    readings += [(bare[: gap.start()], bare[gap.end() :]) for gap in re.finditer(r"\s+", bare)]
    readings += [(line,), (bare,)]
    return [names for names in dict.fromkeys(readings) if len(names) in (1, 2)]


def _is_header_of_damage(listed: _VertexList, readings: list[Names]) -> bool:
    return not any(listed.knows(name) for names in readings for name in names) and any(
        candidate_end_columns(list(names)) or _is_vertex_heading("".join(names).lower())
        for names in readings
    )


def _only_reading(listed: _VertexList, readings: list[Names], row: Row) -> list[int]:
    known = [names for names in readings if listed.knows(*names)]
    if len(known) > 1:
        one, other = (" and ".join(map(repr, names)) for names in known[:2])
        advice = "; put each name in double quotes" if listed.is_file else ""
        raise listed.table.error(f"this may be {one}, or {other}{advice}", row)
    # If no reading is right, the error comes from the one that is nearest to it.
    nearest = max(readings, key=lambda names: (sum(map(listed.knows, names)), len(names)))
    return listed.vertices(known[0] if known else nearest, row)
