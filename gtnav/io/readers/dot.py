"""DOT, the language of Graphviz."""

import re
from itertools import chain, pairwise, product
from typing import NamedTuple

from gtnav.base.errors import InputError
from gtnav.io.readers.assemble import are_row_numbers
from gtnav.io.readers.declared import Declared, Record
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing

_TOKEN = re.compile(
    r"""//.*|/\*(?s:.*?)\*/|\#.*
    |(?P<quoted>"(?>(?:[^"\\]+|\\(?s:.))*)")
    |(?P<word>(?:[\w.\x80-\U0010ffff]|-(?=[\d.]))[\w.\x80-\U0010ffff]*)
    |(?P<html><(?>(?:[^<>]+|<!--(?s:.*?)-->|<[^<>]*>)*)>)
    |(?P<symbol>--|->|/\*(?s:.*)|\S)""",
    re.VERBOSE,
)


def read_dot(document: Document) -> Listing:
    parser = _Parser(document)
    graph = parser.graph
    parser.skip("strict")
    graph.directed = parser.text.lower() == "digraph"
    parser.expect("graph", "digraph")
    parser.block(_Subgraph({}, {}, {}), {}, 1)
    parser.skip(";")
    if parser.text:
        raise parser.error("the end of the file after one graph")
    listing = graph.listing("dot", ids_are_names=not are_row_numbers(graph.vertices))
    listing.raw.weighted = "label" in listing.links.keys or "len" in listing.links.keys
    return listing


class _Subgraph(NamedTuple):
    members: dict[str, None]
    children: dict[str, "_Subgraph"]  # A name means nothing outside the parent.
    edge_defaults: Record


class _Parser:
    """`kind`, `text` and `line` describe the next token. At the end of the file, `text` is ""."""

    def __init__(self, document: Document) -> None:
        self.document, self.graph = document, Declared(document)
        self.tokens = (match for match in _TOKEN.finditer(document.text) if match.lastgroup)
        self.kind, self.text, self.line = "", "", 1
        self.take()

    def error(self, wanted: str) -> InputError:
        found = f"found {self.text[:40]!r}" if self.text else "the file ends; it is truncated"
        return self.document.error(f"expected {wanted}, but {found}", self.line)

    def take(self) -> str:
        taken, self.kind, self.text = self.text, "", ""
        if match := next(self.tokens, None):
            self.kind, self.text = str(match.lastgroup), match[0]
            self.line = self.document.line_at(match.start())
        return taken

    def skip(self, *symbols: str) -> bool:
        """Take the next token if it is one of these."""
        return self.text.lower() in symbols and bool(self.take())

    def expect(self, *symbols: str) -> None:
        if not self.skip(*symbols):
            raise self.error(" or ".join(map(repr, symbols)))

    def identifier(self) -> str:
        if self.kind == "word":
            return self.take()
        if self.kind == "html":
            return self.take()[1:-1]
        parts: list[str] = []
        while not parts or self.skip("+"):
            if self.kind != "quoted":
                raise self.error("a name")
            parts.append(self.take()[1:-1])
        return re.sub(r"(?s)\\(.)", lambda m: {'"': '"', "\n": ""}.get(m[1], m[0]), "".join(parts))

    def attributes(self) -> Record:
        values = {}
        while self.skip("["):
            while not self.skip("]"):
                key = self.identifier()
                values[key] = self.identifier() if self.skip("=") else "true"
                self.skip(",", ";")
        return values

    def block(self, outer: _Subgraph, defaults: Record, depth: int) -> list[str]:
        """An optional name and statements in braces. Returns the vertices that they mention."""
        self.document.check("nesting", depth, self.line)
        scope = _Subgraph({}, {}, {})
        if self.text != "{":
            scope = outer.children.setdefault(self.identifier(), scope)
        if depth > 1 and self.text != "{":
            return list(scope.members)
        self.expect("{")
        while not self.skip("}"):
            if self.skip("edge"):
                scope.edge_defaults.update(self.attributes())
            elif self.skip("graph", "node"):
                self.attributes()
            elif not self.skip(";"):
                self.statement(scope, defaults | scope.edge_defaults, depth)
        return list(scope.members)

    def statement(self, scope: _Subgraph, defaults: Record, depth: int) -> None:
        """Groups of vertices, each linked to the next; or one vertex."""
        graph, line, groups = self.graph, self.line, [self.group(scope, defaults, depth)]
        while self.skip("--", "->"):
            groups.append(self.group(scope, defaults, depth))
        values = self.attributes()
        scope.members.update(dict.fromkeys(chain(*groups)))
        if len(groups) == len(groups[0]) == 1:
            graph.vertices[groups[0][0]] |= values
        values = defaults | values
        for tails, heads in pairwise(groups):
            self.document.check("edges", len(graph.links) + len(tails) * len(heads), line)
            for tail, head in product(tails, heads):
                graph.add_link(tail, head, values, line)

    def group(self, scope: _Subgraph, defaults: Record, depth: int) -> list[str]:
        if self.skip("subgraph") or self.text == "{":
            return self.block(scope, defaults, depth + 1)
        names: list[str] = []
        while not names or self.skip(","):
            names.append(self.identifier())
            if self.skip("="):  # An attribute of the graph.
                self.identifier()
                return []
            while self.skip(":"):  # A port.
                self.identifier()
            self.graph.vertices.setdefault(names[-1], {})
        return names
