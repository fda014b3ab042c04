"""Positions that come apart from the graph, matched to its vertices by name."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.names import whole_as_integer
from gtnav.graphs.spaces import Axes
from gtnav.io.readers.columnar import as_pandas
from gtnav.io.readers.document import Document
from gtnav.io.readers.numbers import is_number
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.positions import axes_of, named_axes, to_positions, with_crs
from gtnav.io.readers.source import Source, is_a
from gtnav.io.readers.tables.opening import find_header, open_vertex_table
from gtnav.io.readers.tables.rows import SPACE, Row, Table

_HOW_TO_NAME = "as in --coords FILE:name=1,lat=5,lon=6, or with x and y, or r and theta"


def positions_by_name(raw: RawGraph, options: ReadOptions) -> tuple[Array, Axes]:
    """From a file, a mapping, or a data frame indexed by name."""
    given, source = as_pandas(options.coords), Source("the coordinates", options)
    number = {str(name): vertex for vertex, name in enumerate(raw.names)}
    lines: Sequence[int] | None = None
    system, crs = Axes.UNNAMED, None
    if (file := options.coordinate_file) or is_a(given, "pandas", "DataFrame"):
        path, said = file or (options.coords, {})
        reading = ReadOptions(encoding=options.encoding, limits=options.limits)
        table = open_vertex_table(path, source.name, reading, number.__contains__)
        names, axes, system = _names_and_axes(table, number, said)
        source, lines = table.source, table.lines
        crs = None if "crs" in table.headings else getattr(given, "crs", None)  # As in GeoPandas.
    elif isinstance(given, Mapping) or is_a(given, "pandas", "Series"):
        names, vectors = _as_text(given.keys()), [vector for _, vector in given.items()]
        axes = axes_of(source, names, vectors)
    else:
        raise InputError(
            "coords must be a file, attributes, a mapping from names to positions, a data frame "
            f"indexed by name, or a graph-tool graph's own vertex map; not a {type(given).__name__}"
        )
    positions = to_positions(source, names, axes, lines)
    matched, seen = np.full((raw.size, positions.shape[1]), np.nan), set()
    for row, name in enumerate(names):
        if name in number:
            if name in seen and not np.array_equal(matched[number[name]], positions[row], True):
                raise source.error(f"{name!r} has two positions", lines[row] if lines else None)
            matched[number[name]] = positions[row]
            seen.add(name)
    if not seen:
        raise source.error(
            f"no name is a vertex's: it has {', '.join(map(repr, names[:3])) or 'none'}, "
            f"where the graph has {', '.join(map(repr, map(str, raw.names[:3])))}"
        )
    raw.notes += source.notes
    return matched, with_crs(system, crs, matched)


def _as_text(names: Any) -> list[str]:
    return [str(whole_as_integer(name)) for name in names]


def _names_and_axes(
    table: Table, known: Mapping[str, int], said: Mapping[str, str]
) -> tuple[list[str], list[Any], Axes]:
    """`said` has the user's column for each of name, lat, lon and the like."""
    _find_positions(table, known)
    width = table.width
    headings = [*[""] * width, *table.headings][-width:]  # R gives the names no heading.
    if said:
        meaning = {table.called("--coords", column): key for key, column in said.items()}
        headings = [meaning.get(column, "") for column in range(width)]
    systems = {tuple(columns): system for system, columns in named_axes(headings)}

    def fit(column: int) -> tuple[int, bool]:
        """The rows' own numbers have no heading, and may happen to be names of vertices too."""
        heading = headings[column].lower()
        is_name = heading in ("id", "name") or (column < 2 and heading not in ("", "0"))
        return len(known.keys() & _as_text(table.column(column))), is_name

    free = set(range(width - (0 if systems else 2))).difference(*systems)
    name = max(sorted(free) if table.header or said else [0], key=fit, default=0)
    name = table.called("--coords", said["name"]) if "name" in said else name
    others = [c for c in range(width) if c != name and (c > 0 or headings[0])]
    advice = _HOW_TO_NAME if isinstance(table.source, Document) else "by headings such as x and y"
    columns = table.find(
        f"expected a name and two or three coordinates, not {count(width, 'column')}; "
        f"say which they are {advice}",
        headed=list(systems),
        placed=others if len(others) in (2, 3) and not said else None,
    )
    if list(columns) != others:
        order = ", ".join(headings[column] for column in columns)
        table.source.notes.append(f"positions are read as {order}")
    table.refuse_spreadsheet_errors([name])
    axes = list(map(table.column, columns))
    return _as_text(table.column(name)), axes, systems.get(tuple(columns), Axes.UNNAMED)


def _find_positions(table: Table, known: Mapping[str, int]) -> None:
    """Leave only them as the rows, all of one length."""

    def is_position(fields: list[str]) -> bool:
        return fields[0] in known or sum(bool(is_number(f.lstrip("−"))) for f in fields) > 1

    if re.search("(?m)^p aux sp co", table.text):  # DIMACS's format.
        table.rows = [Row(number, fields[1:]) for number, fields in table.rows if fields[0] == "v"]
    find_header(table, named_axes, lambda: table.first_row(is_position))
    if not table.rows:
        raise table.error("there are no positions")
    if table.delimiter == SPACE and not table.header:  # `New York 40.7 -74` has one name.
        joined = [Row(n, [" ".join(f[:-2]), *f[-2:]] if f[2:] else f) for n, f in table.rows]
        if len(known.keys() & {f[0] for _, f in joined}) > len(known.keys() & table.column(0)):
            table.rows = joined
    width = table.width
    for row in table.rows:
        if len(row.fields) not in (1, width):
            cause = f"{len(row.fields)} fields, where other lines have {width}"
            raise table.error(f"{cause}; quote names that hold the delimiter", row)
