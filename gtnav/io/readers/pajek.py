"""Pajek's .net files."""

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from gtnav.io.readers import numbered
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.declared import Record, named, unescape
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.numbered import Line
from gtnav.io.readers.numbers import is_number, to_number

_FEWEST_LABELLED = 0.001  # Below this share, a small file could ask for millions of names.
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_BESIDE_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_VERTICES = re.compile(r"(?i)\*vertices ([0-9]{1,30})( [0-9]{1,30})?")
# A label is quoted, or runs up to the coordinates or the style.
_LABEL = re.compile(
    r'\s*\d+\s*(?:"(?P<quoted>.*?)"(?!\S)|(?P<open>")|(?P<bare>.*?)'
    r"(?=\s+(?:[-+.\d]+|ellipse|box|diamond|triangle|cross|empty|[ibl]c|._fact)(?!\S)|\s*$))"
)


def read_pajek(document: Document) -> Listing:
    sections = list(_sections(document)) or [[(1, [])]]
    ((start, heading), *vertex_lines), *link_sections = sections
    if not (sizes := _VERTICES.fullmatch(" ".join(heading[:3]))):
        raise document.error("the line *Vertices N is missing", start)
    size, first_mode = map(int, sizes.groups("0"))
    links = chain(*(_links(document, each, size, first_mode) for each in link_sections))
    listing = numbered.listing_of(document, "pajek", size, start, links)
    _take_vertices(document, listing, vertex_lines)
    kinds = {fields[0].lower() for (_, fields), *_ in link_sections}
    if not kinds:
        raise document.error("no *Edges or *Arcs follow the vertices; the file is truncated", start)
    if kinds == {"*matrix"}:
        numbered.take_entries(document, listing)
    listing.raw.directed = not kinds <= {"*edges", "*edgeslist"}
    return listing


def _sections(document: Document) -> Iterator[list[Line]]:
    """Those of the network, each with its heading first."""
    lines = list(numbered.content_lines(document, ("%", "#")))
    starts = [place for place, (_, fields) in enumerate(lines) if fields[0].startswith("*")]
    is_network, has_network = True, False
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        kind = lines[start][1][0].lower()
        if kind == "*network" or kind in _BESIDE_THE_NETWORK:
            is_network = kind == "*network"
        elif is_network or kind in _EDGE_SECTIONS:
            if not is_network or (kind == "*vertices" and has_network):
                cause = "the file holds more than one network; save each in a file of its own"
                raise document.error(cause, lines[start][0])
            has_network = True
            yield lines[start:end]


def _links(document: Document, section: list[Line], size: int, first_mode: int) -> Iterator[Line]:
    (start, heading), *lines = section
    kind = heading[0].lower()
    if kind not in _EDGE_SECTIONS:
        raise document.error(f"unexpected section {heading[0]}", start)
    if kind.endswith("list"):  # A minus gives the link a negative value.
        for number, (vertex, *others) in lines:
            yield from ((number, [vertex, other.removeprefix("-")]) for other in others)
    elif kind == "*matrix":  # In a two-mode network, the columns follow the vertices of the rows.
        cells, width = [(n, cell) for n, fields in lines for cell in fields], size - first_mode
        numbered.expect(document, len(cells), (first_mode or size) * width, "cells", start)
        for place, (number, cell) in enumerate(cells):
            if not is_number(cell):
                raise document.error(f"{cell!r} is not a number", number)
            if to_number(cell):
                yield number, [str(place // width + 1), str(first_mode + place % width + 1), cell]
    else:
        yield from ((number, fields[:3]) for number, fields in lines)


def _take_vertices(document: Document, listing: Listing, lines: list[Line]) -> None:
    """The labels and coordinates of the vertices that have a line."""
    size, texts, records = listing.raw.size, document.text.split("\n"), dict[int, Record]()
    for number, fields in lines:
        vertex, text = numbered.vertex_in(document, size, fields[0], number), texts[number - 1]
        if (match := _LABEL.match(text)) is None or match["open"]:
            raise document.error("a quote is opened and never closed", number)
        label = unescape(match["quoted"] or match["bare"] or str(vertex + 1))
        numbers = takewhile(is_number, text[match.end() :].split())
        records[vertex] = dict(zip("xyz", numbers, strict=False), label=label)
    if len(records) >= _FEWEST_LABELLED * size:
        listed = [records.get(vertex, {"label": str(vertex + 1)}) for vertex in range(size)]
        listing.vertices = Attributes.of_records(listed)
        named(document, listing)
    elif records:
        document.notes.append("hardly any vertex has a label, so numbers are the names")
