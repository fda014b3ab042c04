"""Finding the lists of nodes and of links in a JSON file."""

import json
import math
import re
from collections.abc import Iterator
from itertools import accumulate, chain
from typing import Any

from gtnav.io.readers.archives import choose_member
from gtnav.io.readers.attributes import flattened
from gtnav.io.readers.declared import Record
from gtnav.io.readers.document import Document

END_KEYS = (
    ("source", "target"),
    ("from", "to"),
    ("source", "destination"),
    ("node1_pub", "node2_pub"),
)
_LINK_KEYS = ("links", "edges", "channels", "elements")
_DEEPEST = 2  # Without --columns, links are not sought deeper than in a collection of graphs.


def graph_in(document: Document) -> tuple[Record, list[Record], list[Any]]:
    """The object that describes the graph, its nodes, and its links.

    Of a collection, it is the one that --member gives by its number, from 1.
    """
    content, ends = _parse(document), list(map(str, document.options.columns or ()))
    if isinstance(content, dict) and "adjacency" in content and not ends:
        raise document.error("this is networkx's adjacency_data; save its node_link_data instead")
    graphs = list(_search(content, ends, {}, math.inf if ends else _DEEPEST))
    if not graphs and ends:
        raise document.error(f"no list has records with both {ends[0]!r} and {ends[1]!r}")
    if not graphs and not isinstance(content, list):
        advice = "if it lists them elsewhere, name the keys of their two ends with --columns"
        raise document.error(f'the JSON has no list of "links" or "edges"; {advice}')
    graphs = graphs or [({}, content)]
    numbers = [str(number + 1) for number in range(len(graphs))]
    graph, elements = graphs[int(choose_member(document, numbers, numbers, "graph")) - 1]
    nodes, links = list[Any](), list[Any]()
    for element in elements:
        (nodes if _is_node(element, ends) else links).append(_unwrap(element))
    nodes = graph.get("nodes") or nodes
    if isinstance(nodes, dict):
        nodes = [(n if isinstance(n, dict) else {}) | {"id": id} for id, n in nodes.items()]
    if not isinstance(nodes, list):
        raise document.error('"nodes" is not a list')
    nodes = [_unwrap(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    return graph, nodes, links


def _parse(document: Document) -> Any:
    outside_strings = re.sub(rb'"(?>(?:[^"\\]+|\\.)*)"?', b"", document.utf8)
    brackets = outside_strings.translate(None, bytes(set(range(256)) - set(b"[]{}")))
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in brackets)
    document.check("nesting", max(depths, default=0))
    try:
        # Numbers other than plain integers stay text, so that an id of 1.10 is not 1.1.
        return json.loads(document.text, parse_float=str, parse_constant=str)
    except ValueError as error:
        cause = f"the JSON is malformed or truncated: {getattr(error, 'msg', error)}"
        raise document.error(cause, getattr(error, "lineno", None)) from None


def _search(value: Any, ends: list[str], parent: Record, depth: float) -> Iterator[Any]:
    """Each list of links, after the object that has it: by the keys of `ends`, or by its own."""
    own = value if isinstance(value, dict) else {}
    items = value if isinstance(value, list) else list(own.values())
    records = (_unwrap(item) for item in items if isinstance(item, dict))
    if ends and any(all(field(record, key) is not None for key in ends) for record in records):
        yield parent, items
    elif not ends and (lists := [own[k] for k in _LINK_KEYS if isinstance(own.get(k), list)]):
        yield own, list(chain(*lists))
    elif depth:
        for item in (item for item in items if isinstance(item, dict | list)):
            yield from _search(item, ends, own, depth - 1)


def field(record: Record, key: str) -> Any:
    return flattened(record).get(key) if "." in key else record.get(key)


def _unwrap(element: Any) -> Any:
    is_wrapped = isinstance(element, dict) and isinstance(element.get("data"), dict)
    return {**element["data"], **element} if is_wrapped else element


def _is_node(element: Any, ends: list[str]) -> bool:
    """Cytoscape can have nodes and links in one list."""
    if not isinstance(element, dict) or "data" not in element or "id" not in _unwrap(element):
        return False
    has_end = any(field(_unwrap(element), key) is not None for key in ends or chain(*END_KEYS))
    return bool(element.get("group", "edges" if has_end else "nodes") == "nodes")
