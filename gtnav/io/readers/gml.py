"""GML."""

import re
from typing import Any

from gtnav.base.errors import InputError
from gtnav.io.readers.declared import Declared, Record, unescape
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing

_GAP = r"(?>\s*(?:#.*\s*)*)"
_KEY = r'(?>[^\s\[\]"#0-9+.-][^\s\[\]"]*)'
_VALUE = r'\[|"[^"]*"|[^\s\[\]"#][^\s\[\]"]*'
# A key and its value; or else what comes instead, which is "" at the end of the file.
_ENTRY = re.compile(rf"{_GAP}(?:({_KEY}){_GAP})?(?:(?(1)({_VALUE})|(?!))|(\]|\S*))")
_ESCAPED_QUOTE = "\0\0"  # Stands for \" while the text is parsed. No text holds a zero.


def read_gml(document: Document) -> Listing:
    """In GML a backslash is an ordinary character, but graph-tool escapes quotes with it."""
    try:
        return _read(document, document.text)
    except InputError:
        if '\\"' not in document.text:
            raise
        return _read(document, document.text.replace('\\"', _ESCAPED_QUOTE))


def _read(document: Document, text: str) -> Listing:
    graphs = [value for key, value, _ in _parse(document, text) if key.lower() == "graph"]
    if len(graphs) != 1 or not isinstance(graphs[0], list):
        raise document.error("the file holds more than one graph, or none")
    graph, nodes = Declared(document), []
    for key, value, position in graphs[0]:
        kind, line = key.lower(), document.line_at(position)
        if not isinstance(value, list):
            graph.directed |= (key, value) == ("directed", "1")
            if key == "crs":
                document.of_graph = {key: value}
        elif kind == "edge":
            record = _record(value)
            source = _take(document, record, "source", line)
            graph.add_link(source, _take(document, record, "target", line), record, line)
        elif kind == "node":
            nodes.append((_record(value), line))
    has_ids = any("id" in record for record, _ in nodes)
    for place, (record, line) in enumerate(nodes, start=1):
        id = _take(document, record, "id", line) if "id" in record or not has_ids else None
        # No edge can end at a node without an id, but it is a vertex all the same.
        graph.add_vertex(f"node {place}" if id is None else id, record, line)
    return graph.listing("gml", ids_are_names=False)


def _parse(document: Document, text: str) -> list[Any]:
    """Entries, each a key, a value and its position. A value is text, or a list of entries."""
    entries: list[Any] = []
    outer: list[list[Any]] = []  # The lists that are open.
    for match in _ENTRY.finditer(text):
        key, value, other = match.groups()
        if value == "[":
            outer.append(entries)
            entries = []
            outer[-1].append((key, entries, match.start(1)))
            if len(outer) > document.options.limits.nesting:
                document.check("nesting", len(outer), document.line_at(match.start(1)))
        elif value:
            entries.append((key, _unquoted(value) if value[0] == '"' else value, match.end()))
        elif other == "]" and outer and not key:
            entries = outer.pop()
        elif key or other or outer:
            found = f"found {other[:40]!r}" if other else "the file ends; it is truncated"
            line = document.line_at(len(text[: match.end()].rstrip()))
            raise document.error(f"expected {'a value' if key else 'a key'}, but {found}", line)
    return entries


def _unquoted(token: str) -> str:
    text = token[1:-1].replace(_ESCAPED_QUOTE, '"')
    return unescape(text) if "&" in text else text


def _record(entries: list[Any]) -> Record:
    """A key that is repeated holds a list, which is how networkx writes a position."""
    record: Record = {}
    for key, value, _ in entries:
        value = _record(value) if isinstance(value, list) else value
        if key not in record:
            record[key] = value
        elif isinstance(record[key], list):
            record[key].append(value)
        else:
            record[key] = [record[key], value]
    return record


def _take(document: Document, record: Record, key: str, line: int) -> str | None:
    """Keys such as ID and Source are attributes, unless they stand in for id and source."""
    if key not in record:
        key = next((each for each in record if each.lower() == key), key)
    if isinstance(value := record.pop(key, None), list | dict):
        raise document.error(f"there must be one {key} here, and it cannot be a list", line)
    return value
