"""K7 traces of radio links: a table of readings under one line of JSON."""

from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import settle
from gtnav.io.readers.tables.edge_list import read_table

SIGNATURE = r'\s*\{\s*".*\}[ \t,;]*\n\s*(?=.*\bsrc\b)(?=.*\bdst\b)[^{:\n]+\n'


def read_k7(document: Document) -> RawGraph:
    """The JSON describes the experiment, and says nothing that the rows do not."""
    text = document.utf8
    start = len(text) - len(text.lstrip())
    if not text.startswith(b"{", start):
        raise document.error("a K7 trace starts with a line of JSON", 1)
    _, newline, rows = text[start:].partition(b"\n")
    table = document.with_text(text[:start] + newline + rows)  # The lines keep their numbers.
    raw = settle(table, read_table(table))
    raw.format, document.guesses, document.notes = "k7", table.guesses, table.notes
    if not document.options.link_keys:
        raw.weighted = False
        document.notes.append("every row is a link, however weak (--quality pdr takes the ratios)")
    return raw
