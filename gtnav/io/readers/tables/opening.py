"""From a text file, a workbook or an object to a table, with its title and header apart."""

import os
import re
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import as_list
from gtnav.io.readers.columnar import as_pandas, is_parquet, parquet_frame
from gtnav.io.readers.document import Document
from gtnav.io.readers.lost_values import is_lost
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.source import Source, is_a
from gtnav.io.readers.tables.delimiters import Chooser, Samples, delimiter_of_edges
from gtnav.io.readers.tables.field_kinds import counts_up
from gtnav.io.readers.tables.headings import starts_with_row_names
from gtnav.io.readers.tables.rows import (
    DELIMITERS,
    HEADER_WITHIN,
    SPACE,
    Row,
    Table,
    cut_into_rows,
    declared_delimiter,
    split,
)
from gtnav.io.readers.workbooks import is_workbook, read_sheet

_SAMPLE_LINES = 2000  # Enough for names to recur even in a large network.
_HEADER_BELOW_TITLE = 3  # Rows. A header this close below another makes the upper one a title.


def open_table(document: Document, choose: Chooser, *, head_only: bool = False) -> Table:
    """A sheet's cells, or text cut at the delimiter that is stated, or that `choose` picks."""
    if is_workbook(document):
        cells = read_sheet(document, is_network=choose is delimiter_of_edges)
        if any(row[1:] for row in cells):
            return _table_of_cells(document, cells)
        text = head = "".join(f"{row[0]}\n" for row in cells)  # Lines that were pasted in.
    else:
        text, head = document.head if head_only else document.text, document.head
    declared = declared_delimiter(head)
    delimiter = document.options.delimiter or (declared[1] if declared else None)
    if delimiter is None:
        lines = [line.rstrip(" ") for line in head.split("\n") if line.strip()]
        marks = document.options.comment_marks
        lines = [line for line in lines if not line.lstrip().startswith(marks)] or lines
        samples = {d: [f for x in lines[:_SAMPLE_LINES] if (f := split(x, d))] for d in DELIMITERS}
        delimiter = choose(samples)
    document.guesses.append(f"fields are separated by {DELIMITERS.get(delimiter, delimiter)}")
    return cut_into_rows(document, text, delimiter)


def _table_of_cells(source: Source, cells: list[list[str]]) -> Table:
    table, marks = Table(source, []), source.options.comment_marks
    for number, fields in enumerate(cells, start=1):
        is_comment = fields[0].startswith(marks) and not is_lost(fields[0])
        if any(fields):
            (table.comments if is_comment else table.rows).append(Row(number, fields))
    return table


def open_vertex_table(
    given: Any, what: str, options: ReadOptions, is_vertex: Callable[[str], bool]
) -> Table:
    """Rows about a graph that has been read already: positions, pairs or failures.

    The graph's names show which delimiter is right, and which lines are no comments after all.
    `what` is what errors call an object. A data frame or a Parquet file comes with its header.
    """
    if not isinstance(given, str | os.PathLike):
        return _table_of_object(Source(what, options), given)
    document = Document(os.fsdecode(given), options)
    if is_parquet(document):
        return _table_of_object(document, parquet_frame(document))

    def with_most_vertices(samples: Samples) -> str:
        def fit(delimiter: str) -> tuple[int, int]:
            rows = samples[delimiter]
            return sum(map(is_vertex, chain(*rows))), sum(len(fields) > 1 for fields in rows)

        return max(samples, key=fit)

    table = open_table(document, with_most_vertices)
    restored = [row for row in table.comments if is_vertex(row.fields[0])]
    table.rows = sorted(row for row in table.rows + restored if "".join(row.fields).strip(",;|"))
    return table


def _table_of_object(source: Source, given: Any) -> Table:
    """An item that is no sequence becomes a row of one field."""
    # Only the index of the user's own pandas frame can say anything without having a name.
    has_index = is_a(given, "pandas", "DataFrame") and not isinstance(source, Document)
    table, given = Table(source, []), as_pandas(given)
    if is_a(given, "pandas", "Series") and given.index.nlevels == 2:  # As after a `groupby`.
        given = given.to_frame("demand")
    if is_a(given, "pandas", "DataFrame"):
        # The index comes first, as in the file that pandas would write.
        levels = ["" if name is None else str(name) for name in given.index.names]
        levels = levels if has_index or levels != [""] else []
        table.header, table.index_width = Row(0, [*levels, *map(str, given.columns)]), len(levels)
        frame = given.reset_index(drop=not levels, allow_duplicates=True)
        given = frame.itertuples(index=False, name=None)
    elif isinstance(given, np.ndarray) and given.ndim:
        given = as_list(given)
    elif not isinstance(given, Iterable) or isinstance(given, bytes | dict):
        raise InputError(f"cannot take {source.name} from a {type(given).__name__}")
    for number, item in enumerate(given, start=1):
        fields: Any = item if isinstance(item, tuple | list | np.ndarray) else [item]
        table.rows.append(Row(number, fields))
    return table


def find_header(
    table: Table, names_columns: Callable[[list[str]], object], first_data: Callable[[], int]
) -> None:
    """Set them apart from the rows.

    The header is a row near the top whose words name columns; or else such a comment; or else
    the last row above the data, if it has a field for each column. Rows above it are a title.
    `first_data` gives the place of the first row of data, and is asked only in the last case.
    """
    if table.header or not table.rows or table.source.options.header is False:
        return
    rows = table.rows
    if _lacks_first_heading(table):
        rows[0] = Row(rows[0].number, ["", *rows[0].fields])
    named = [place for place, row in enumerate(rows[:HEADER_WITHIN]) if names_columns(row.fields)]
    if named:
        near = [p for p in named if p <= named[0] + _HEADER_BELOW_TITLE]
        place = next(p for p in named if rows[p].fields == rows[near[-1]].fields)
    elif starts_with_row_names(top := rows[0].fields) and all(top[1:]) and len(top) == table.width:
        place = 0
    else:
        table.header = _commented_header(table, names_columns)
        if table.header or (place := first_data() - 1) < 0:
            return
        if len(rows[place].fields) != table.width:
            table.titles, table.rows = rows[: place + 1], rows[place + 1 :]
            return
    table.titles, table.header = rows[:place], rows[place]
    # Files that were joined have the header again further down.
    table.rows = [row for row in rows[place + 1 :] if row.fields != table.headings]


def _lacks_first_heading(table: Table) -> bool:
    """R's write.table numbers the rows in quotes. pandas numbers both them and the columns."""
    top, *body = table.rows
    if not body or any(len(row.fields) != len(top.fields) + 1 for row in body):
        return False
    numbers = [row.fields[0] for row in body]
    is_from_r = re.match(r'".*\n"\d+"', table.text) and len(set(numbers)) == len(body)
    return bool(is_from_r) or (table.text.startswith(" 0 1") and counts_up(numbers))


def _commented_header(table: Table, names_columns: Callable[[list[str]], object]) -> Row | None:
    """The last comment above the rows that is a header without its marks: `# source target`."""
    delimiter, width = table.delimiter or "\t", table.width
    # A lone mark before a tab heads the rows' numbers if they count up, and else is padding.
    marks = "#%/ " if counts_up(table.column(0)) and width > 3 else "#%/ \t"
    for number, fields in reversed(table.comments):
        if number < table.rows[0].number:
            headings = split(delimiter.join(fields).lstrip(marks), delimiter) or []
            if len(headings) == width and names_columns(headings):
                return Row(number, headings)
    return None


def has_numbered_headings(table: Table) -> bool:
    """Whether the first row is 0, 1, 2, as pandas heads columns that have no names."""
    is_numbered = table.rows[0].fields == list(map(str, range(table.width)))
    return is_numbered and table.delimiter != SPACE and len(table.rows) > 1
