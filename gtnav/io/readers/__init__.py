"""Files in any format, recognised by content, and read in three stages.

1. `document.py` turns bytes into text, and `archives.py` finds the file among others.
2. A module for each format lists the links and vertices, with their attributes.
3. `listing.py` makes a network of those, with the lengths and positions that are asked for.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from gtnav.base.errors import InputError, unknown
from gtnav.base.memory import without_collecting
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers import numbered
from gtnav.io.readers.archives import is_archive, network_in
from gtnav.io.readers.columnar import is_parquet
from gtnav.io.readers.document import Document
from gtnav.io.readers.dot import read_dot
from gtnav.io.readers.gml import read_gml
from gtnav.io.readers.gt_binary import MAGIC, read_gt
from gtnav.io.readers.itdk import read_itdk
from gtnav.io.readers.listing import Listing, settle
from gtnav.io.readers.markup import read_markup
from gtnav.io.readers.node_link import read_node_link
from gtnav.io.readers.odd_names import look_alikes
from gtnav.io.readers.options import ReadOptions
from gtnav.io.readers.pajek import read_pajek
from gtnav.io.readers.tables.edge_list import K7_SIGNATURE, read_k7, read_table
from gtnav.io.readers.workbooks import is_workbook

# `(?>(...)*)` is any number of these, without backtracking. Early Python 3.11 gets `*+` wrong.
_GAP = r"(?>(\s|//.*|#.*|/\*(?s:.*?)\*/)*)"
_DOT = rf'(?i){_GAP}(strict\s+)?(di)?graph\b{_GAP}("(?:[^"\\]|\\.)*"|[\w.]*){_GAP}\{{'
_PAJEK = r"(?i)(?>(\s|[%#].*)*)\*(vertices|network|partition|vector)\b"
_TABLES = ("edgelist", "csv", "tsv", "adjacency", "matrix", "events")
# Each reader, and how its files start. If several fit, the last counts.
FORMATS: dict[str, tuple[Callable[[Document], Listing | RawGraph], str | None]] = {
    **dict.fromkeys(_TABLES, (read_table, None)),
    "mtx": (numbered.read_matrix_market, r"(?i)\s*%+\s*MatrixMarket"),
    "pajek": (read_pajek, rf"{_PAJEK}|(.*\n)*?[ \t]*\*vertices[ \t]+\d"),  # Or below a title.
    "metis": (numbered.read_metis, None),
    "dimacs": (numbered.read_dimacs, r"(?i)(?>(\s|c.*)*)p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+"),
    "gml": (read_gml, r'(?i)(?>(\s|#.*|[a-z]+[ \t]+(?:"[^"]*"|[\d.]+))*)graph\s*\['),
    "graphml": (read_markup, r"(?i)\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html)\b)"),
    "gexf": (read_markup, None),
    "dot": (read_dot, _DOT),
    "json": (read_node_link, r'\s*(\{\s*["}]|\[\s*[\[{])'),
    "gt": (read_gt, None),
    "itdk": (read_itdk, r"(?>(\s|#.*)*)(link\s+L\d+:|node\s+N\d+:|node\.\w+\s+N\d+:?)\s"),
    "k7": (read_k7, K7_SIGNATURE),
}
# With these suffixes, a file that lacks the signature is broken rather than an edge list.
_SUFFIXES = {f".{name}": name for name in ("mtx", "metis", "gml", "graphml", "gexf", "dot", "json")}
_SUFFIXES |= {".gv": "dot", ".xml": "graphml", ".adjlist": "adjacency"}
_METIS_SPARE_LINES = 8  # Its header, and empty lines that were added or trimmed at the end.


def read_file(file: str | Document, options: ReadOptions) -> RawGraph:
    """Read the format that is named, or else the one whose signature or suffix the file has.

    CSV and other tables have no signature. They are what is left when no other format fits.
    """
    if options.format is not None and options.format not in FORMATS:
        raise unknown("format", options.format, FORMATS)
    outer = Document(file, options) if isinstance(file, str) else file.with_options(**vars(options))
    document = _innermost(outer)
    read = FORMATS[name][0] if (name := options.format or _format_of(document)) else _metis_or_table
    try:
        with without_collecting():
            raw = settle(document, read(document))
    except RecursionError:
        raise document.error("nested more deeply than can be read") from None
    if raw.size == 0 and raw.history is None:
        raise document.error("the graph is empty: it has no vertices")
    document.check("vertices", raw.size)
    document.check("edges", len(raw.edges))
    raw.guesses, raw.notes = document.guesses, document.notes
    if raw.format in ("edgelist", "k7", "adjacency", "dot", "json"):  # A typo makes a vertex.
        raw.notes += look_alikes(raw.names)
    return raw


def _innermost(document: Document) -> Document:
    """The file itself, or the network in an archive."""
    if is_archive(document.content) and not is_workbook(document):
        document = network_in(document)
    if is_workbook(document):
        return document
    if is_archive(document.content):
        raise document.error("this is an archive inside an archive; unpack the outer one")
    if document.options.member and (is_parquet(document) or _format_of(document) != "json"):
        raise document.error("this is no archive, workbook or collection; leave out --member")
    return document


def _format_of(document: Document) -> str | None:
    """None if the file is either METIS or a table."""
    if is_workbook(document) or is_parquet(document):
        return "edgelist"
    if document.content.startswith(MAGIC) or document.suffix == ".gt":
        return "gt"
    if not document.head.strip() and not document.text.strip():
        raise document.error("the graph is empty: the file has nothing in it")
    options = document.options
    fitting = [key for key, (_, sign) in FORMATS.items() if sign and re.match(sign, document.head)]
    format = fitting[-1] if fitting else None
    names_keys = format == "json" and options.columns and not options.delimiter
    if options.describes_table and format != "k7" and not names_keys:
        return "edgelist"
    if document.suffix in (".lgl", ".sif", ".tgf") and not format:
        raise document.error(f"gtnav does not read {document.suffix} files; save it as GraphML")
    if re.match(r"version \S+git-lfs|[45]\d\d:? [A-Z][\w ]+\s*\Z", document.head):
        raise document.error("this is a pointer or a server's error message, not the data itself")
    return format or _SUFFIXES.get(document.suffix, "edgelist" if options.needs_times else None)


def _metis_or_table(document: Document) -> Listing | RawGraph:
    """METIS has no signature, but its header has to fit all the lines below it."""
    rows = [line.split() for line in document.head.split("\n") if not line.startswith("%")]
    header, *rows = list(filter(None, rows)) or [[]]
    if rows and re.fullmatch(r"\d{1,12} \d{1,12}( [01]{1,3}( \d+)?)?", " ".join(header)):
        if document.suffix == ".graph" and any(len(row) != len(header) for row in rows):
            return numbered.read_metis(document)
        lines = document.utf8.count(b"\n") + 1 - len(re.findall(r"(?m)^%", document.head))
        if abs(lines - int(header[0])) <= _METIS_SPARE_LINES:
            with suppress(InputError):
                return numbered.read_metis(document)
    return read_table(document)
