"""GML."""

import re
from typing import Any

from gtnav.io.readers.declared import Declared, Record, unescape
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing

_GAP = r"(?>\s*(?:#.*\s*)*)"
_KEY = r'(?>[^\s\[\]"#0-9+.\\-][^\s\[\]"\\]*)'
_VALUE = r'\[|"[^"]*"|[^\s\[\]"#\\][^\s\[\]"\\]*'
# A key and its value; or else what comes instead, which is "" at the end of the file.
_ENTRY = re.compile(rf"{_GAP}(?:({_KEY}){_GAP})?(?:(?(1)({_VALUE})|(?!))|(\]|\S*))")


def read_gml(document: Document) -> Listing:
    content, nodes, edges = _parse(document, document.text)
    graphs = [value for key, value in content.items() if key.lower() == "graph"]
    if len(graphs) != 1 or not isinstance(graphs[0], dict):
        raise document.error("the file holds more than one graph, or none")
    graph, document.of_graph = Declared(document), graphs[0]
    graph.directed = graphs[0].get("directed") == "1"
    has_ids = any("id" in record for record, _ in nodes)
    for place, (record, line) in enumerate(nodes, start=1):
        id = _take(document, record, "id", line) if "id" in record or not has_ids else None
        # No edge can end at a node without an id, but it is a vertex all the same.
        graph.add_vertex(f"node {place}" if id is None else id, record, line)
    for record, line in edges:
        source = _take(document, record, "source", line)
        graph.add_link(source, _take(document, record, "target", line), record, line)
    return graph.listing("gml", ids_are_names=False)


def _parse(document: Document, text: str) -> tuple[Record, list[Any], list[Any]]:
    """The file's keys and values; and the nodes and edges, each with its line.

    A key that is repeated holds a list, which is how networkx writes a position.
    """
    record: Record = {}
    outer: list[Record] = []  # Those that are open.
    elements: dict[str, list[Any]] = {"node": [], "edge": []}
    for match in _ENTRY.finditer(text):
        key, token, other = match.groups()
        if token:
            value = {} if token == "[" else unescape(token[1:-1]) if token[0] == '"' else token
            if token == "[" and len(outer) == 1 and key.lower() in elements:
                elements[key.lower()].append((value, document.line_at(match.start(1))))
            elif isinstance(record.get(key), list):
                record[key].append(value)
            else:
                record[key] = [record[key], value] if key in record else value
            if isinstance(value, dict):
                outer.append(record)
                record = value
                if len(outer) > 2:  # Every node and edge is this deep, and a check takes time.
                    document.check("nesting", len(outer))
        elif other == "]" and outer and not key:
            record = outer.pop()
        elif key or other or outer:
            found = f"found {other[:40]!r}" if other else "the file ends; it is truncated"
            line = document.line_at(len(text[: match.end()].rstrip()))
            found += ' (in GML, write &quot; for \\")' if '\\"' in text else ""
            raise document.error(f"expected {'a value' if key else 'a key'}, but {found}", line)
    return record, elements["node"], elements["edge"]


def _take(document: Document, record: Record, key: str, line: int) -> str | None:
    """Keys such as ID and Source are attributes, unless they stand in for id and source."""
    if key not in record:
        key = next((each for each in record if each.lower() == key), key)
    if isinstance(value := record.pop(key, None), (list, dict)):
        raise document.error(f"there must be one {key} here, and it cannot be a list", line)
    return value
