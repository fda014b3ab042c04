"""Formats whose vertices are 1..n: Matrix Market, METIS and DIMACS. Pajek builds on this.

scipy's reader of Matrix Market is not used, as it takes `1,5` for 1 without a word.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from gtnav.graphs.as_given import RawGraph, object_array
from gtnav.io.readers.assemble import edge_array
from gtnav.io.readers.attributes import NO_ATTRIBUTES, only_value
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing, keep_real_entries
from gtnav.io.readers.numbers import to_number

Line = tuple[int, list[str]]  # Its number, and its fields.

# In these problems, a link need not start with a letter. In others, such a line is a clause.
_WIDEST_BARE_LINK = {"edge": 3, "edges": 3, "sp": 3, "max": 3, "tw": 2, "td": 2, "ds": 2, "cep": 2}


def content_lines(
    document: Document, comment: str | tuple[str, ...], *, blank: bool = False
) -> Iterator[Line]:
    for number, text in enumerate(document.text.removesuffix("\n").split("\n"), start=1):
        fields = text.split()
        if (fields and not fields[0].startswith(comment)) or (blank and not fields):
            yield number, fields


def are_counts(fields: list[str]) -> bool:
    return all(re.fullmatch(r"[0-9]{1,30}", field) for field in fields)


def vertex_in(document: Document, size: int, field: str, line: int) -> int:
    if not (field.isdecimal() and len(field) < 20 and 1 <= (number := int(field)) <= size):
        raise document.error(f"{field!r} is not a vertex from 1 to {size}", line)
    return number - 1


def expect(document: Document, found: int, declared: int, what: str, line: int) -> None:
    if found != declared:
        fault = "truncated" if found < declared else "malformed"
        cause = f"{declared:,} {what} are declared but {found:,} follow; the file is {fault}"
        raise document.error(cause, line)


def listing_of(
    document: Document, format: str, size: int, start: int, links: Iterable[Line]
) -> Listing:
    """Each link is two vertices and perhaps a value. The line `start` declares the size."""
    document.check("vertices", size, start)
    ends, values, lines = list[int](), [], []
    for line, fields in links:
        if len(fields) < 2:
            raise document.error("an edge needs two vertices", line)
        if len(fields) > 3 and document.options.link_keys:
            raise document.error("this link has several values, and no one length", line)
        ends.append(vertex_in(document, size, fields[0], line))
        ends.append(vertex_in(document, size, fields[1], line))
        values.append(" ".join(fields[2:]) or None)
        lines.append(line)
    raw = RawGraph(size, edge_array(ends), lambda: np.arange(1, size + 1), format)
    # Weights that are all 1 are no weights, unless they are asked for.
    has_values = document.options.link_keys or set(values) - {None, "1"}
    return Listing(raw, only_value(values) if has_values else NO_ATTRIBUTES, lines=lines)


def take_entries(document: Document, listing: Listing) -> None:
    """The values of a matrix are numbers, some of which may mean that there is no link."""
    texts = listing.links.values("weight") if listing.links.keys else []
    entries = np.ones(len(listing.raw.edges))
    for place, text in enumerate(texts):
        try:  # A complex entry has two parts.
            entries[place] = max(map(to_number, (text or "1").split()), key=abs)
        except ValueError:
            raise document.error(f"{text!r} is not a number", listing.lines[place]) from None
    keep_real_entries(document, listing, entries)


def read_matrix_market(document: Document) -> Listing:
    banner = document.head.lstrip().partition("\n")[0].lower().split()
    if "array" in banner:
        raise document.error("this is a dense Matrix Market array; save it as coordinates", 1)
    lines = content_lines(document, "%")
    start, sizes = _commented_size_line(document) or next(lines, (2, []))
    size_line = "the size line (rows columns entries)"
    if len(sizes) != 3 or not are_counts(sizes):
        raise document.error(f"{size_line} is missing", start)
    rows, columns, declared = map(int, sizes)
    if rows != columns:
        raise document.error(f"{size_line} gives a {rows} x {columns} matrix, not a square", start)
    listing = listing_of(document, "mtx", rows, start, lines)
    expect(document, len(listing.raw.edges), declared, "entries", start)
    if "pattern" not in banner or listing.links.keys:
        take_entries(document, listing)
    listing.raw.directed, listing.is_half = "general" in banner, "symmetric" in banner
    return listing


def _commented_size_line(document: Document) -> Line | None:
    """networkrepository puts a % before it. Then it counts the entries, which no comment would."""
    start, first = next(content_lines(document, "%"), (0, []))
    for number, text in enumerate(document.head.split("\n")[:start], start=1):
        sizes = text.lstrip("% ").split()
        if text.startswith("%") and len(sizes) == 3 and are_counts(sizes):
            following = sum(1 for _ in content_lines(document, "%")) - 1
            has_own = first[2:] == [str(following)] and first[0] == first[1]
            if len(first) != 3 or (int(sizes[2]) == following + 1 and not has_own):
                return number, sizes
    return None


def read_dimacs(document: Document) -> Listing:
    lines = content_lines(document, "c")
    start, problem = next(lines, (1, []))
    if len(problem) != 4 or problem[0] != "p" or not are_counts(problem[2:]):
        raise document.error("the problem line (p kind vertices edges) is missing", start)
    widest = _WIDEST_BARE_LINK.get(problem[1], 0)

    def links() -> Iterator[Line]:
        for number, (kind, *fields) in lines:
            if kind in ("a", "e") or (kind.isdecimal() and len(fields) < widest):
                yield number, [kind, *fields] if kind.isdecimal() else fields
            elif kind not in ("n", "v", "d", "x"):
                raise document.error(f"{kind!r} starts no DIMACS line of a graph", number)

    listing = listing_of(document, "dimacs", int(problem[2]), start, links())
    listing.raw.directed = bool(re.search(r"\n[ \t]*a\s", document.text))
    found, declared = len(listing.raw.edges), int(problem[3])
    if found != 2 * declared:  # Some files list each edge both ways, and count it once.
        expect(document, found, declared, "edges", start)
    return listing


def read_metis(document: Document) -> Listing:
    lines = content_lines(document, "%", blank=True)
    start, header = next((line for line in lines if line[1]), (1, []))
    if not (2 <= len(header) <= 4 and are_counts(header)):
        raise document.error("the header (vertices edges [format [weights]]) is missing", start)
    size, declared, flags, weights = map(int, header + ["0", "1"][len(header) - 2 :])
    has_sizes, has_vertex_weights, has_edge_weights = flags // 100, flags // 10 % 10, flags % 10
    rows, step = list(lines), 2 if has_edge_weights else 1
    # In the 10th DIMACS Challenge, format 100 is a multigraph whose header counts all entries.
    is_multigraph = flags == 100 and sum(len(fields) for _, fields in rows) == declared
    skipped = (max(weights, 1) if has_vertex_weights else 0) + (has_sizes and not is_multigraph)
    links = (
        (number, [str(vertex), *fields[place : place + step]])
        for vertex, (number, fields) in enumerate(rows[:size], start=1)
        for place in range(skipped, len(fields), step)
    )
    listing = listing_of(document, "metis", size, start, links)
    found, entries = len(listing.raw.edges), declared if is_multigraph else 2 * declared
    # The empty lines of the last vertices may have been trimmed, if the edges are all there.
    if found != entries or any(fields for _, fields in rows[size:]):
        expect(document, len(rows), size, "vertex lines", start)
    expect(document, found, entries, "neighbours (two for each edge)", start)
    _pair_up(document, listing)
    return listing


def _pair_up(document: Document, listing: Listing) -> None:
    """Both ends list a link. It is kept once, unless what each end says of it counts."""
    edges, size, options = listing.raw.edges, listing.raw.size, document.options
    forward, backward = edges @ [size, 1], edges @ [1, size]
    for place in np.flatnonzero(~np.isin(forward, backward))[:1]:
        first, second = edges[place] + 1
        cause = f"vertex {first} lists {second}, which does not list it"
        raise document.error(cause, listing.lines[place])
    is_kept = (edges[:, 0] <= edges[:, 1]) | bool(options.merge == "mean" or options.quality)
    if options.link_keys and listing.links.keys:
        values, order = object_array(listing.links.values("weight")), np.argsort(forward)
        is_kept |= values != values[order[np.searchsorted(forward, backward, sorter=order)]]
    listing.keep_links(is_kept)
