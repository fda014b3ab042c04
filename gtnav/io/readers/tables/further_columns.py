"""What a list of edges has beside its ends: lengths, in a column or in networkx's dicts, and
times, as in `u v t`, KONECT's `u v weight t` and SocioPatterns' `t i j`."""

import re

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.lengths import no_lengths, take_lengths, take_named_lengths
from gtnav.io.readers.tables import edge_table
from gtnav.io.readers.tables.edge_table import EdgeTable, Kind, TimeColumns
from gtnav.io.readers.tables.events import final_state
from gtnav.io.readers.tables.field_kinds import LEAST_SHARE, counts_up, names_in
from gtnav.io.readers.tables.rows import SPACE

_is_made_up = re.compile(r"[VX]?\d*").fullmatch  # As pandas's and R's headings are.
_REST_OF_NUMBER = {",": r"\d+(\.\d+)?", SPACE: r"\d{3}([.,]\d+)?"}
_DICT_ITEM = re.compile(r"""['"]([^'"]+)['"]:\s*(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,})]*)""")
_KONECT_TIME = 3  # The column after the weight.
# Shares of the values in two columns that are in both.
_CHANCE_SHARE = 0.02  # Times and ids coincide so often by chance.
_LARGEST_RATING = 100  # Up to here, a few different numbers are as likely weights as ids.
_TWO_READINGS = "the rows may be a layer or a time and two ends, or two ends and a number"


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


def with_further_columns(table: EdgeTable, raw: RawGraph) -> RawGraph:
    """Events, lengths and times. `raw` has a link for each row."""
    if final := final_state(table, raw, length_columns(table)):
        return final
    if table.source.options.link_keys:
        take_table_lengths(table, raw)
    take_table_times(table, raw)
    return raw


def move_ends_past_times(table: EdgeTable, raw: RawGraph) -> bool:
    """If rows of no header are evidently `t i j`. `raw` has the first two columns for its ends."""
    source, options = table.source, table.source.options
    is_open = not (table.header or options.columns or options.time or table.konect_words)
    if not is_open or table.is_log or table.width < 3 or table.ends != (0, 1) or table.has_dicts:
        return False
    if table.kind(0) not in (Kind.NUMBER, Kind.UNIX) or table.kind(1) is not table.kind(2):
        return False
    in_first, in_second = (np.bincount(end, minlength=raw.size) > 0 for end in raw.edges.T)
    shared = float(np.mean(in_first & in_second))
    if not options.needs_times and 2 * shared > 1:
        return False  # This spares a large file a pass.
    first, second, third = map(table.values, range(3))
    is_in_order = _ascends(first) and not _ascends(third)
    is_unix = table.kind(0) is Kind.UNIX and table.kind(1) is not Kind.UNIX
    are_apart = shared <= _CHANCE_SHARE and in_first.sum() > 1
    # Nobody meets himself, but a weight equals an end now and then.
    names, others = names_in(second), names_in(third)
    loops, rival = np.mean(second == third), len(names & others) / len(names | others)
    is_possible = rival >= max(LEAST_SHARE, 1.5 * shared) and loops <= _CHANCE_SHARE
    are_ids = not loops and (third.dtype == object or third.max() > _LARGEST_RATING)
    is_evident = is_possible and are_apart and (is_unix or (is_in_order and are_ids))
    is_dated_later = not is_unix and edge_table.evident_times(table, range(3))
    counts_rows = is_dated_later and is_possible and counts_up(table.cells(0))
    is_only_way = options.needs_times and (is_unix or counts_rows or table.kind(2) is Kind.OTHER)
    # A length in column 3 leaves the first two for the ends, as does --format edgelist.
    if "3" not in options.link_keys and (options.format != "edgelist" or options.keeps_times):
        if is_evident or is_only_way:
            table.ends, table.leading_times = (1, 2), None if is_dated_later else TimeColumns((0,))
            return True
        if options.needs_times and (is_possible or is_in_order) and not is_dated_later:
            raise source.error(f"{_TWO_READINGS}; name the time, as with --time 1 or --time 3")
    # In a short list no id need be in both ends. But times ascend, and ids are of one size.
    is_one_size = len(set(map(len, table.cells(1) + table.cells(2)))) == 1
    if is_unix or is_possible or (is_in_order and are_apart and is_one_size):
        source.notes.append("column 1 may hold times, and be no end (see --columns)")
    return False


def _ascends(values: Array) -> bool:
    return values.dtype != object and bool((values[1:] >= values[:-1]).all())


def likely_time_columns(table: EdgeTable) -> list[int]:
    """Those that are worth scanning along with the ends."""
    return [*sum(edge_table.evident_times(table, table.ends, by_place=True), ())]


def take_table_times(table: EdgeTable, raw: RawGraph) -> None:
    taken = {*table.ends, *length_columns(table)}
    times = table.leading_times
    if table.konect_words and _KONECT_TIME in table.others(taken):
        times = TimeColumns((_KONECT_TIME,))
    if table.source.options.time or not times:
        times = edge_table.find_times(table, taken)
    if times:
        edge_table.take_times(table, raw, times)
        if table.is_dated(times.start):  # Small numbers may be times of travel, and so lengths.
            raw.weighted &= table.width > len({*table.ends, *times.all})
