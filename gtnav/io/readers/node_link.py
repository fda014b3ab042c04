"""Node-link JSON, as networkx, NetJSON, meshviewer, D3, Cytoscape and Lightning write it."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, chain
from typing import Any

from gtnav.base.report import count
from gtnav.io.readers.archives import choose_member
from gtnav.io.readers.attributes import flattened
from gtnav.io.readers.declared import Declared, Record
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.tables.link_states import heads_states, state_in

_ID_KEYS = ("id", "node_id", "key", "pub_key", "nodeid", "name")
END_KEYS = (
    ("source", "target"),
    ("from", "to"),
    ("source", "destination"),
    ("node1_pub", "node2_pub"),
)
_LINK_KEYS = ("links", "edges", "channels", "elements")
_DEEPEST = 2  # Without --columns, links are not sought deeper than in a collection of graphs.


def read_node_link(document: Document) -> Listing:
    about, nodes, links = graph_in(document)
    document.of_graph = about["graph"] if isinstance(about.get("graph"), dict) else about
    id_key = next((key for key in _ID_KEYS if any(key in node for node in nodes)), "")
    given = [end for n, link in enumerate(links, 1) for end in _ends(document, link, n, id_key)]
    ends = _as_routers(document, nodes, list(map(_text, given)))
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in given)
    if not are_positions:
        id_key = _key_of_ends(nodes, set(ends), id_key)
    ids = [_text(node.get(id_key)) for node in nodes]
    if by_position := not id_key or (are_positions and not set(ends) <= set(ids)):
        nodes = [node | {"name": _text(node.get(id_key))} if id_key else node for node in nodes]
        ids = list(map(str, range(len(nodes))))
    if nodes:
        document.guesses.append(f"links refer to nodes by {'position' if by_position else id_key}")

    graph = Declared(document)
    graph.directed = about.get("directed") is True
    _add_nodes(graph, ids, nodes, ends)
    pairs = list(zip(ends[::2], ends[1::2], strict=True))
    for pair, link in zip(pairs, links, strict=True):
        record = link if isinstance(link, dict) else dict(zip(["weight"], link[2:], strict=False))
        if not _is_inactive_channel(record):
            graph.add_link(*pair, record)
    if inactive := len(links) - len(graph.links):
        records = count(inactive, "channel record")
        document.notes.append(f"left out {records} marked inactive or disabled")
    keys = list(filter(heads_states, set().union(*graph.links)))
    if down := sum(any(state_in(str(link.get(k))) is False for k in keys) for link in graph.links):
        if not nodes and len(set(map(frozenset, pairs))) < len(pairs):
            raise document.error("this is a log of links that go up and down; save it as CSV")
        document.notes.append(f"links that say they are down were read too, {down:,} in all")
    return graph.listing("json", ids_are_names=not by_position)


def _ends(document: Document, link: Any, number: int, id_key: str) -> list[Any]:
    ends = link if isinstance(link, list) else []
    if len(ends) > (3 if document.options.link_keys else 2):
        raise document.error(f"link {number} is a list of {len(ends)} values, not a pair")
    if isinstance(link, dict) and document.options.columns:
        ends = [field(link, str(key)) for key in document.options.columns]
    elif isinstance(link, dict):
        ends = next(([link[a], link[b]] for a, b in END_KEYS if a in link and b in link), [])
    ends = [end.get(id_key or "id") if isinstance(end, dict) else end for end in ends[:2]]
    if len(ends) < 2 or None in ends:
        cause = f"link {number} has no source or no target"
        if isinstance(link, dict) and not document.options.columns and number == 1:
            cause += f"; name the ends with --columns, from {', '.join(flattened(link)):.200}"
        raise document.error(cause)
    return ends


def _as_routers(document: Document, nodes: list[Record], ends: list[Any]) -> list[Any]:
    """In NetJSON a link may name a router by any of its addresses. A node's own id comes first."""
    owners: defaultdict[Any, set[Any]] = defaultdict(set)
    for node in (node for node in nodes if isinstance(node.get("local_addresses"), list)):
        for address in node["local_addresses"]:
            owners[_text(address)].add(_text(node.get("id")))
    ids = [_text(node.get("id")) for node in nodes]
    clashes = [(id, others) for id in ids if (others := owners.pop(id, set()) - {id})]
    for id, others in clashes[:1]:
        document.notes.append(f"the node {id!r} is also an address of {min(map(str, others))!r}")
    for end in (end for end in ends if len(owners.get(end, ())) > 1):
        cause = f"a link ends at {end!r}, which is in the local_addresses of several nodes"
        raise document.error(f"{cause}; give the link the id of one")
    return [min(owners[end]) if end in owners else end for end in ends]


def _key_of_ends(nodes: list[Record], ends: set[Any], usual: str) -> str:
    """The usual key for ids, unless links use none of its values and all are under another."""

    def values(key: str) -> set[str | None]:
        return {_text(node.get(key)) for node in nodes}

    if not nodes or (usual and not ends.isdisjoint(values(usual))):
        return usual
    fitting = (key for key in nodes[0] if ends <= values(key) and len(values(key)) == len(nodes))
    return next(fitting, usual)


def _add_nodes(graph: Declared, ids: list[Any], nodes: list[Record], ends: list[Any]) -> None:
    """A map of a live network can list a node twice, or have links to one that has dropped off."""
    notes, repeated = graph.source.notes, []
    for id, node in zip(ids, nodes, strict=True):
        if id in graph.vertices:
            repeated.append(id)
        else:
            graph.add_vertex(id, node)
    if repeated:
        merged = f"merged {count(len(repeated), 'node')} into an earlier one with the same id"
        notes.append(f"{merged}, such as {repeated[0]!r}")
    unlisted = [end for end in dict.fromkeys(ends) if end not in graph.vertices]
    # If all are, then links and nodes use different ids, which the listing will report.
    if unlisted and (not nodes or len(unlisted) < len(set(ends))):
        if nodes:
            added = count(len(unlisted), "vertex", "vertices")
            notes.append(f"added {added} that only links mention, such as {unlisted[0]!r}")
        graph.vertices |= {end: {} for end in unlisted}


def _is_inactive_channel(link: Record) -> bool:
    """Whether this is a Lightning channel that its record shows to carry nothing.

    Core Lightning has a record for each direction. lnd has one for both, with the policy of each
    end that has announced one.
    """
    if "node1_pub" not in link:
        return "destination" in link and link.get("active") is False
    policies = [link.get("node1_policy"), link.get("node2_policy")]
    disabled = [policy.get("disabled") is True for policy in policies if isinstance(policy, dict)]
    return bool(disabled) and all(disabled)


def _text(id: Any) -> str | None:
    if isinstance(id, str):  # JSON can spell half a surrogate pair, which no file can hold.
        return id if id.isascii() else id.encode(errors="backslashreplace").decode()
    return None if id is None else json.dumps(id, ensure_ascii=False)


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
