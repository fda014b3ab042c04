"""Files in any format, recognised by content, and read in three stages.

1. `document.py` turns bytes into text, and `archives.py` finds the file among others.
2. A module for each format lists the links and vertices, with their attributes.
3. `listing.py` makes a network of those, with the lengths and positions that are asked for.
"""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from gtnav.base.errors import InputError, unknown
from gtnav.graphs.as_given import RawGraph, is_integer
from gtnav.io.readers import k7, numbered
from gtnav.io.readers.archives import is_archive, network_in
from gtnav.io.readers.columnar import is_parquet, parquet_as_text
from gtnav.io.readers.document import Document
from gtnav.io.readers.dot import read_dot
from gtnav.io.readers.gml import read_gml
from gtnav.io.readers.gt_binary import MAGIC, read_gt
from gtnav.io.readers.itdk import read_itdk
from gtnav.io.readers.listing import Listing, settle
from gtnav.io.readers.markup import read_markup
from gtnav.io.readers.node_link import read_node_link
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.pajek import read_pajek
from gtnav.io.readers.tables.edge_list import read_table
from gtnav.io.readers.tables.rows import read_rows
from gtnav.io.readers.workbooks import is_workbook, sheet_in

FORMATS: dict[str, Callable[[Document], Listing | RawGraph]] = {
    **dict.fromkeys(("edgelist", "csv", "tsv", "adjacency", "matrix", "events"), read_table),
    "mtx": numbered.read_matrix_market,
    "pajek": read_pajek,
    "metis": numbered.read_metis,
    "dimacs": numbered.read_dimacs,
    "gml": read_gml,
    "graphml": read_markup,
    "gexf": read_markup,
    "dot": read_dot,
    "json": read_node_link,
    "gt": read_gt,
    "itdk": read_itdk,
    "k7": k7.read_k7,
}


def _any_of(*alternatives: str) -> str:
    """Any number of these, without backtracking. Early Python 3.11 gets `*+` wrong."""
    return f"(?>(?:{'|'.join(alternatives)})*)"


_GAP = _any_of(r"\s", "//.*", "#.*", r"/\*(?s:.*?)\*/")
_SIGNATURES = {
    "graphml": r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html)\b)",
    "json": r'\s*(\{\s*["}]|\[\s*[\[{])',
    "mtx": r"\s*%+\s*MatrixMarket",
    "pajek": _any_of(r"\s", "[%#].*") + r"\*(vertices|network|partition|vector)\b",
    "dot": rf'{_GAP}(strict\s+)?(di)?graph\b{_GAP}("(?:[^"\\]|\\.)*"|[\w.]*){_GAP}\{{',
    "gml": _any_of(r"\s", "#.*", r'[a-z]+[ \t]+(?:"[^"]*"|[\d.]+)') + r"graph\s*\[",
    "dimacs": _any_of(r"\s", "c.*") + r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
}
_METIS_SPARE_LINES = 8  # Its header, and empty lines that were added or trimmed at the end.
_ITDK_SIGNATURE = _any_of(r"\s", "#.*") + r"(link\s+L\d+:|node\s+N\d+:|node\.\w+\s+N\d+:?)\s"
# With these names, a file that lacks the signature is broken rather than an edge list.
_SUFFIXES = {
    **{
        f".{name}": name for name in ("mtx", "metis", "gml", "graphml", "gexf", "dot", "json", "gt")
    },
    ".gv": "dot",
    ".xml": "graphml",
    ".adjlist": "adjacency",
}


def read_file(file: str | Document, options: ReadOptions) -> RawGraph:
    """Read the format that is named, or else the one whose signature or suffix the file has.

    CSV and other tables have no signature. They are what is left when no other format fits, and
    so reach `read_table` at the end of `_read_by_content`, by way of `_read_metis_or_table`.
    """
    if options.format is not None and options.format not in FORMATS:
        raise unknown("format", options.format, FORMATS)
    document = _innermost(
        Document(file, options) if isinstance(file, str) else file.with_options(**vars(options))
    )
    try:
        found = FORMATS[options.format](document) if options.format else _read_by_content(document)
    except RecursionError:
        raise document.error("nested more deeply than can be read") from None
    raw = settle(document, found)
    if document.vertex_table and raw.format == "edgelist":
        _add_unlinked_vertices(document, raw, document.vertex_table)
    if raw.size == 0 and raw.history is None:
        raise document.error("the graph is empty: it has no vertices")
    document.check("vertices", raw.size)
    document.check("edges", len(raw.edges))
    raw.guesses, raw.notes = document.guesses, document.notes
    raw.namings, raw.named_by = document.namings, document.named_by
    return raw


def _add_unlinked_vertices(document: Document, raw: RawGraph, table: Document) -> None:
    """Netzschleuder lists every vertex by its index. Other tables do not say what is the name."""
    if table.content.startswith(b"# index") and raw.names.dtype != object:
        rows = read_rows(table.with_options(comments="#"), ",").rows
        names = np.unique([int(row.fields[0]) for row in rows if is_integer(row.fields[0])])
        if len(names) == len(rows) and np.isin(raw.names, names).all():
            raw.edges = np.searchsorted(names, raw.names)[raw.edges]
            raw.contacts = raw.contacts and raw.contacts._replace(ends=raw.edges)
            raw.size, raw.names, raw.make_names = len(names), names, lambda: names
            document.guesses.append("the vertices are those of the archive's table of nodes")
            return
    document.notes.append(f"{table.name} was not read, so vertices without a link are left out")


def _innermost(document: Document) -> Document:
    """The file itself, or the network in an archive, or a workbook's sheet."""
    if is_archive(document.content) and not is_workbook(document):
        document = network_in(document)
    if is_workbook(document):
        return sheet_in(document)
    if is_parquet(document) and document.options.member is None:
        return parquet_as_text(document)
    if is_archive(document.content):
        raise document.error("this is an archive inside an archive; unpack the outer one")
    is_binary = document.content.startswith(MAGIC) or is_parquet(document)
    if document.options.member is not None and (is_binary or not _has_signature(document, "json")):
        raise document.error("this is no archive, workbook or collection; leave out --member")
    return document


def _has_signature(document: Document, format: str) -> bool:
    return bool(re.match(_SIGNATURES[format], document.head, re.IGNORECASE))


def _read_by_content(document: Document) -> Listing | RawGraph:
    if document.content.startswith(MAGIC) or document.suffix == ".gt":
        return read_gt(document)
    if not document.head.strip() and not document.text.strip():
        raise document.error("the graph is empty: the file has nothing in it")
    options = document.options
    if re.match(k7.SIGNATURE, document.head):
        return k7.read_k7(document)
    if options.columns and not options.delimiter and _has_signature(document, "json"):
        return read_node_link(document)
    if not options.columns and re.match(_ITDK_SIGNATURE, document.head):
        return read_itdk(document)
    if options.describes_table:
        return read_table(document)
    for name in _SIGNATURES:
        if _has_signature(document, name):
            return FORMATS[name](document)
    if re.search(r"(?im)^[ \t]*\*vertices[ \t]+\d", document.head):  # Below a title.
        return read_pajek(document)
    if document.suffix in (".lgl", ".sif", ".tgf"):
        raise document.error(f"gtnav does not read {document.suffix} files; save it as GraphML")
    if re.match(r"version \S+git-lfs|[45]\d\d:? [A-Z][\w ]+\s*\Z", document.head):
        raise document.error("this is a pointer or a server's error message, not the data itself")
    if document.suffix in _SUFFIXES:
        return FORMATS[_SUFFIXES[document.suffix]](document)
    return read_table(document) if options.needs_times else _read_metis_or_table(document)


def _read_metis_or_table(document: Document) -> Listing | RawGraph:
    """METIS has no signature, but its header has to fit all the lines below it."""
    rows = [line.split() for line in document.head.split("\n") if not line.startswith("%")]
    header, *rows = list(filter(None, rows)) or [[]]
    if re.fullmatch(r"\d{1,12} \d{1,12}( [01]{1,3}( \d+)?)?", " ".join(header)):
        is_named_so = document.suffix == ".graph" and any(len(row) != len(header) for row in rows)
        lines = document.utf8.count(b"\n") + 1 - len(re.findall(r"(?m)^%", document.head))
        if is_named_so:
            return numbered.read_metis(document)
        if rows and abs(lines - int(header[0])) <= _METIS_SPARE_LINES:
            with suppress(InputError):
                return numbered.read_metis(document)
    return read_table(document)
