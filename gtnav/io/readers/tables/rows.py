"""The one reader of rows, for graphs, positions, pairs and failures.

It knows delimiters, quotes and comments. What the columns mean is for its callers to say.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from gtnav.base.errors import InputError
from gtnav.io.readers.lost_values import is_lost_name, why_lost
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.headings import column_called

SPACE = " "  # Stands for any run of spaces and tabs.
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACE: "spaces"}
HEADER_WITHIN = 20  # Rows. A title is a few lines; words further down are among the data.
SAMPLE_ROWS = 1000  # These show what is usual in a table, and cost little in a large one.
_MOST_LINES_IN_A_FIELD = 1000  # Beyond this, a quote is taken to be left open.

declared_delimiter = re.compile(r'"?sep=(.)"?\n').match  # Excel takes it from such a first line.


class Row(NamedTuple):
    number: int  # Its line in a file, or its place among an object's rows, from 1.
    fields: list[str]

    @property
    def filled(self) -> list[str]:
        return [field for field in self.fields if field]


@dataclass
class Table:
    """At first all lines with content are rows. `find_header` then sets the top ones apart."""

    source: Source
    rows: list[Row]
    delimiter: str = ""  # Empty if the fields came as cells.
    text: str = ""  # That which was cut into these rows, if any.
    comments: list[Row] = field(default_factory=list)
    titles: Sequence[Row] = ()
    header: Row | None = None
    index_width: int = 0  # How many of the first columns are a data frame's index.

    @property
    def headings(self) -> list[str]:
        return self.header.fields if self.header else []

    @property
    def width(self) -> int:
        """The most common number of fields; of equally common ones, that of the later row."""
        widths = Counter(len(row.fields) for row in self.rows[:SAMPLE_ROWS][::-1])
        return widths.most_common(1)[0][0] if widths else 0

    @property
    def lines(self) -> Sequence[int] | None:
        return [row.number for row in self.rows]

    def column(self, column: int) -> Any:
        """Its fields, with "" where a row is too short."""
        return [fields[column] if column < len(fields) else "" for _, fields in self.rows]

    def beside(self, taken: Collection[int]) -> list[int]:
        """All columns but these."""
        width = max([len(self.headings), *(len(row.fields) for row in self.rows)])
        return [column for column in range(width) if column not in taken]

    def called(self, option: str, wanted: object, taken: Collection[int] = ()) -> int:
        """The column that an option names."""
        return column_called(self.source, option, wanted, self.headings, self.beside(taken))

    def find(
        self,
        doubt: str,
        headed: Sequence[Sequence[int]],
        placed: Sequence[int] | None,
        option: str = "",
        asked: Sequence[object] | None = None,
    ) -> Sequence[int]:
        """The columns that have a role, such as an edge's ends, a demand or a position's axes.

        They are those that `option` has `asked` for; or else the only ones that are `headed` so;
        or else those that are `placed` where the role usually is. Otherwise `doubt` is raised.
        """
        if asked:
            return [self.called(option, wanted) for wanted in asked]
        if len(headed) == 1:
            return headed[0]
        if headed or placed is None:
            raise self.error(doubt, self.header)
        return placed

    def error(self, cause: str, row: Row | None = None) -> InputError:
        return self.source.error(cause, row.number if row else None)

    def first_row(self, test: Callable[[list[str]], object]) -> int:
        """The place of the first row near the top that passes the test; 0 if none does."""
        top = enumerate(self.rows[:HEADER_WITHIN])
        return next((place for place, row in top if test(row.fields)), 0)

    def refuse_spreadsheet_errors(self, columns: Sequence[int] = ()) -> None:
        """In these columns, or else in all."""
        for row in self.rows:
            for column in columns or range(len(row.fields)):
                if column < len(row.fields) and is_lost_name(str(row.fields[column])):
                    raise self.error(why_lost(row.fields[column]), row)


def cut_into_rows(source: Source, text: str, delimiter: str) -> Table:
    table, marks = Table(source, [], delimiter, text), source.options.comment_marks
    source.expects_decimal_commas = delimiter == ";"
    lines = enumerate(text.split("\n"), start=1)
    if declared_delimiter(text):
        next(lines)
    for number, line in lines:
        fields = split(line, delimiter)
        is_comment = line.lstrip().startswith(marks)
        if fields is None:
            fields = [line] if is_comment else _finish_quote(table, Row(number, [line]), lines)
        if delimiter == SPACE and marks and marks[0] in fields[2:]:
            del fields[fields.index(marks[0], 2) :]
        if any(fields):
            (table.comments if is_comment else table.rows).append(Row(number, fields))
    return table


@cache
def _field_pattern(delimiter: str) -> re.Pattern[str]:
    """Matches a quoted field, or one whose quote stays open, or a plain one; then what follows."""
    ends = " \t" if delimiter == SPACE else re.escape(delimiter)
    padding = "" if delimiter == SPACE else " *" if delimiter == "\t" else "[ \t]*"
    inside = '(?>(?:[^"]+|"")*)'
    gap = f"[{ends}]+" if delimiter == SPACE else f"[{ends}]"
    return re.compile(
        rf'(?:{padding}"({inside})"{padding}|{padding}("{inside}\Z)|([^{ends}]*))({gap}|\Z)'
    )


def split(text: str, delimiter: str) -> list[str] | None:
    """The fields, with padding and quotes taken off; None if a quote is still open."""
    if delimiter == SPACE:
        if '"' not in text and text.isascii():
            return text.split()
        text = text.strip()
    elif '"' not in text:
        return [field.strip() for field in text.split(delimiter)]
    fields = []
    for match in _field_pattern(delimiter).finditer(text):
        quoted, unclosed, plain, separator = match.groups()
        if unclosed is not None:
            return None
        if quoted is None and plain.lstrip().startswith('"') and "\n" in text:
            return None
        fields.append(plain.strip() if quoted is None else quoted.replace('""', '"'))
        if not separator:
            break
    return fields


def _finish_quote(table: Table, start: Row, following: Iterator[tuple[int, str]]) -> list[str]:
    text = start.fields[0]
    for number, line in following:
        text += "\n" + line
        if '"' in line and (fields := split(text, table.delimiter)) is not None:
            return fields
        if number - start.number > _MOST_LINES_IN_A_FIELD:
            break
    raise table.error("a quote is opened and never closed", start)
