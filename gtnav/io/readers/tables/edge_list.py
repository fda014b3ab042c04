"""A graph from a table, such as a CSV file: start at `read_table` to follow the steps."""

import re
from contextlib import suppress
from functools import partial

import numpy as np

from gtnav.base.errors import InputError
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.columnar import is_parquet, parquet_frame
from gtnav.io.readers.document import Document
from gtnav.io.readers.frames import from_frame
from gtnav.io.readers.listing import Listing, settle
from gtnav.io.readers.odd_names import words_among_numbers
from gtnav.io.readers.tables import adjacency, checks
from gtnav.io.readers.tables.delimiters import delimiter_of_edges
from gtnav.io.readers.tables.edge_columns import find_ends, find_header_of_edges
from gtnav.io.readers.tables.edge_rows import edges_by_scan, edges_of_rows, restore_commented_edges
from gtnav.io.readers.tables.edge_table import EdgeTable
from gtnav.io.readers.tables.further_columns import move_ends_past_times, with_further_columns
from gtnav.io.readers.tables.opening import open_table
from gtnav.io.readers.tables.rows import SAMPLE_ROWS
from gtnav.io.readers.tables.scan import NeedsAllRows
from gtnav.io.readers.workbooks import is_workbook

SCAN_ABOVE_BYTES = 2**20  # Below this, plain Python is done before the compiled scan has loaded.
# SNAP's and KONECT's comments on the number of edges.
_DECLARED_EDGES = re.compile(
    r"(?m)^# Nodes: \d+ Edges: (\d{1,15})|\A% ?\w+ \w+\s*\n% (\d{1,15}) \d+ \d+"
)
K7_SIGNATURE = r'\s*\{\s*".*\}[ \t,;]*\n\s*(?=.*\bsrc\b)(?=.*\bdst\b)[^{:\n]+\n'


def read_table(document: Document) -> Listing | RawGraph:
    """Of a large file only the head is cut into rows, and the rest is scanned, if that works."""
    options = document.options
    if is_parquet(document):
        frame = parquet_frame(document)
        return adjacency.matrix_in_frame(document, frame) or from_frame(document, frame)
    is_named_adjlist = document.suffix == ".adjlist" and not options.describes_table
    if options.format == "adjacency" or (is_named_adjlist and not options.format):
        return adjacency.from_lists(open_table(document, delimiter_of_edges))
    if not is_workbook(document) and len(document.utf8) > SCAN_ABOVE_BYTES:
        attempt = document.with_options()
        with suppress(InputError, NeedsAllRows):  # All the rows may show that it is no fault.
            raw = _read(attempt, scans=True)
            document.guesses, document.notes = attempt.guesses, attempt.notes
            return raw
    return _read(document, scans=False)


def _read(document: Document, *, scans: bool) -> Listing | RawGraph:
    """See if the table is a matrix or lists neighbours; or else take each row for an edge."""
    options = document.options
    table = EdgeTable(**vars(open_table(document, delimiter_of_edges, head_only=scans)))
    if scans and (options.format == "matrix" or document.utf8.count(b"\n") <= 2 * table.width > 6):
        raise NeedsAllRows
    if not options.needs_times and (matrix := adjacency.find_matrix(table)):
        return matrix
    find_header_of_edges(table, document.utf8 if scans else b"")
    find_ends(table)
    if options.comments is None:
        restore_commented_edges(table)
    table.refuse_spreadsheet_errors(table.ends)
    may_be_lists = options.leaves_guessing and not (options.needs_times or table.header)
    if may_be_lists and not table.has_dicts and adjacency.is_adjacency_list(table):
        if scans:
            raise NeedsAllRows
        return adjacency.from_lists(table)
    if options.leaves_guessing:
        checks.check_rows(table)
    edges = partial(edges_by_scan, document.utf8) if scans else edges_of_rows
    raw = edges(table)
    if not len(raw.edges):
        return raw
    if move_ends_past_times(table, raw):
        raw = edges(table)
    has_row_for_each = scans and may_be_lists and table.width > 2 and len(raw.edges) == raw.size
    if has_row_for_each and len(np.unique(raw.edges[:, 0])) == raw.size:
        raise NeedsAllRows  # They may be lists of neighbours.
    checks.check_ends(table, raw)
    _describe(table, raw)
    return with_further_columns(table, raw)


def _describe(table: EdgeTable, raw: RawGraph) -> None:
    source, (first, second) = table.source, table.ends
    source.notes += words_among_numbers(raw.names)
    if table.header:
        source.guesses.append(f"line {table.header.number} is a header")
    source.guesses.append(f"the ends are in columns {first + 1} and {second + 1}")
    # Published files are sometimes wrong about their own size, so this is no error.
    declared = _DECLARED_EDGES.search(table.text)
    if declared and len(raw.edges) < (edges := int(declared[1] or declared[2])):
        cause = f"a comment promises {edges:,} edges but {len(raw.edges):,} follow"
        source.notes.append(f"{cause}; is the file truncated?")
    sample = table.rows[:SAMPLE_ROWS]
    data_start = 3 if table.headings[:1] == [""] and first > 0 else 2  # After the rows' names.
    raw.weighted = any(set(row.filled[data_start:]) - {"{}"} for row in sample)
    says_directed = re.match(r"#\s*Directed graph|%\s*asym\b", table.text)
    raw.directed = bool(says_directed) or any("Directed" in row.fields[2:] for row in sample)


def read_k7(document: Document) -> RawGraph:
    """A trace of radio links is a table under a line of JSON, which says nothing more."""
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
