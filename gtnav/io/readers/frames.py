"""Data frames of edges, whose ends may be columns or levels of the index."""

from functools import partial
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.assemble import from_columns, from_keys
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.checks import check_for_better_ends
from gtnav.io.readers.tables.edge_columns import find_ends
from gtnav.io.readers.tables.edge_table import SAMPLE_TIMES, EdgeTable
from gtnav.io.readers.tables.further_columns import move_ends_past_times, with_further_columns
from gtnav.io.readers.tables.headings import is_about_data
from gtnav.io.readers.tables.rows import Row


def from_frame(source: Source, frame: Any) -> RawGraph:
    """It joins the tables of files with its header found, and its columns keep their types."""
    index, width = frame.index, frame.shape[1]
    has_levels = index.nlevels > 1 or index.name is not None or index.dtype.kind == "M"
    levels = list(map(index.get_level_values, range(index.nlevels))) if has_levels else []
    columns = [frame.iloc[:, place] for place in range(width)] + levels
    headings = ["" if column.name is None else str(column.name) for column in columns]
    tops = zip(*(map(str, column.array[:SAMPLE_TIMES]) for column in columns), strict=True)
    rows = [Row(number, list(top)) for number, top in enumerate(tops, start=1)]
    table = EdgeTable(source, rows, scanned=partial(_values, columns), size=len(frame))
    if not all(map(str.isdecimal, headings)):
        table.header = Row(0, headings)
    # One level of the index beside two columns names the rows; one column beside two is a value.
    is_row_name = len(levels) == 1 and width > 1 and not any(map(is_about_data, headings[:2]))
    find_ends(table, unlikely=[width] if is_row_name else [0] if width == 1 < len(levels) else [])
    options = source.options
    is_explained = options.columns or options.needs_times or len(options.link_keys) == width - 2
    if len(columns) < 2 or not (table.header or table.is_log or is_explained):
        raise source.error(
            f"its {count(width, 'column')} do not say which two are the ends of an edge; name "
            "them with columns= in gtnav.load, or pass an adjacency matrix as a scipy sparse one"
        )

    def edges() -> RawGraph:
        first, second = (columns[end] for end in table.ends)
        if first.isna().any() or second.isna().any():
            raise source.error("an edge has a missing value for an end")
        if all(set(map(type, end.to_numpy())) == {str} for end in (first, second)):
            ends = np.column_stack((first, second)).ravel().tolist()  # Text needs no checks.
            return from_keys(dict.fromkeys(ends), ends, "edges")
        return from_columns(first.to_numpy(), second.to_numpy())

    raw = edges()
    try:
        are_moved = options.needs_times and move_ends_past_times(table, raw)
    except InputError:
        raise source.error("say which column is the time, with time=1 or time=3") from None
    raw = edges() if are_moved else raw
    if not len(frame):
        return raw
    check_for_better_ends(table, raw)
    raw.weighted = bool(set(range(width)) - set(table.ends))
    return with_further_columns(table, raw)


def frame_of_rows(source: Source, rows: Any) -> Any:
    """Contacts as tuples or in an array."""
    import pandas as pd

    try:
        return pd.DataFrame(rows)
    except (TypeError, ValueError):
        raise source.error("contacts must be rows of two vertices and a time") from None


def _values(columns: list[Any], place: int) -> Array:
    """Dates with a zone become numpy's, in UTC; but those cannot show that the offset changes."""
    zoned = {n: each.array for n, each in enumerate(columns) if getattr(each.dtype, "tz", None)}
    offsets = ((each.tz_localize(None) - each.tz_convert(None)).dropna() for each in zoned.values())
    if place in zoned and len({offset for each in offsets for offset in each.unique()}) < 2:
        return zoned[place].tz_convert(None).to_numpy()
    return columns[place].to_numpy()
