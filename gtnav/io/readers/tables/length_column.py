"""Where a table keeps the lengths of its links: in a column, or in networkx's dicts."""

import re

from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.lengths import no_lengths, take_lengths, take_named_lengths
from gtnav.io.readers.tables.rows import SPACE
from gtnav.io.readers.times.columns import EdgeTable

_is_made_up = re.compile(r"[VX]?\d*").fullmatch  # As pandas's and R's headings are.
_REST_OF_NUMBER = {",": r"\d+(\.\d+)?", SPACE: r"\d{3}([.,]\d+)?"}
_DICT_ITEM = re.compile(r"""['"]([^'"]+)['"]:\s*(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,})]*)""")


def take_table_lengths(table: EdgeTable, raw: RawGraph) -> None:
    document, rows, lines = table.source, table.rows, table.lines
    if table.has_dicts:
        texts = (table.delimiter.join(row.fields[2:]) for row in rows)
        records = [{k: v.strip("'\"") for k, v in _DICT_ITEM.findall(text)} for text in texts]
        take_named_lengths(document, raw, Attributes.of_records(records), lines)
        return
    columns = length_columns(table)
    _refuse_shifted_columns(table, max(columns))
    take_lengths(document, raw, table.named(columns), lines)


def length_columns(table: EdgeTable) -> list[int]:
    """Those that --weight or --quality names. The one further column, if unnamed, is `weight`."""
    options, others = table.source.options, table.beside(table.ends)
    if table.has_dicts:
        return []
    if options.link_keys and not others:
        raise no_lengths(table.source)
    later = [column for column in others if column > max(table.ends)]
    are_unnamed = all(_is_made_up(h) for c, h in enumerate(table.headings) if c in others)
    is_evident = are_unnamed and (len(later) == 1 or (later and table.konect_words))
    asked = [later[0] + 1 if is_evident and k.lower() == "weight" else k for k in options.link_keys]
    lacks_heading = table.width > len(table.headings) > 0
    if lacks_heading and not all(str(wanted).isdecimal() for wanted in asked):
        raise table.error(f"a column has no heading, so give {options.link_option} as a number")
    return [table.called(options.link_option, wanted, table.ends) for wanted in asked]


def _refuse_shifted_columns(table: EdgeTable, column: int) -> None:
    """Were 1,5 cut in two, or 1 250, the length would be read as 1."""
    if not (rest_of_number := _REST_OF_NUMBER.get(table.delimiter)):
        return
    widths = [len(row.fields) for row in table.rows if len(row.fields) > column]
    width = len(table.headings) if table.header else min(widths, default=column + 1)
    for row in table.rows:
        pieces = row.fields[width - 1 : width + 1]
        if len(pieces) == 2 and pieces[0].isdecimal() and re.fullmatch(rest_of_number, pieces[1]):
            cause = f"this line has more fields than others, so {table.delimiter.join(pieces)}"
            raise table.error(f"{cause} may be one number; put it in double quotes", row)
