"""Which rows of a table are its title and its header."""

import re
from collections.abc import Callable

from gtnav.io.readers.tables.field_kinds import counts_up
from gtnav.io.readers.tables.headings import starts_with_row_names
from gtnav.io.readers.tables.rows import HEADER_WITHIN, SPACE, Row, Table, split

_HEADER_BELOW_TITLE = 3  # Rows. A header this close below another makes the upper one a title.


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
