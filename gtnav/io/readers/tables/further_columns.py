"""What the columns beside the ends add to a table's links: events, lengths and times."""

from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.tables.edge_columns import EdgeTable
from gtnav.io.readers.tables.events import final_state
from gtnav.io.readers.tables.length_column import length_columns, take_table_lengths
from gtnav.io.readers.tables.timed import take_table_times


def with_further_columns(table: EdgeTable, raw: RawGraph) -> RawGraph:
    """`raw` has a link for each row."""
    lengths = [] if table.has_dicts else length_columns(table)
    if final := final_state(table.sample, raw, table.ends, lengths, table.konect_words):
        return final
    if table.source.options.link_keys:
        take_table_lengths(table, raw)
    take_table_times(table, raw)
    return raw
