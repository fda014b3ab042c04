"""From a text file, a workbook or an object to a table whose header is yet to be found."""

import os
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
from gtnav.io.readers.tables.rows import (
    DELIMITERS,
    Row,
    Table,
    cut_into_rows,
    declared_delimiter,
    split,
)
from gtnav.io.readers.workbooks import is_workbook, read_sheet

_SAMPLE_LINES = 2000  # Enough for names to recur even in a large network.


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
        samples = {d: [split(line, d) or [] for line in lines[:_SAMPLE_LINES]] for d in DELIMITERS}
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
