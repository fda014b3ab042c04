"""Graphs in memory. Other libraries are recognised without importing them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs import as_given
from gtnav.graphs.as_given import RawGraph, edge_values, object_array, vertex_values
from gtnav.graphs.backend import Graph
from gtnav.graphs.names import EXACT_FLOATS_BELOW
from gtnav.graphs.spaces import Axes
from gtnav.io.readers.assemble import edge_array, from_columns, from_keys
from gtnav.io.readers.attributes import NO_ATTRIBUTES, Attributes, only_value
from gtnav.io.readers.columnar import as_pandas
from gtnav.io.readers.frames import frame_of_rows, from_frame
from gtnav.io.readers.lengths import take_lengths, take_named_lengths
from gtnav.io.readers.listing import Listing, keep_real_entries, settle
from gtnav.io.readers.odd_names import look_alikes
from gtnav.io.readers.positions import axes_of, take_positions, to_positions
from gtnav.io.readers.source import Source, is_a


def from_object(source: Source, given: Any) -> RawGraph:
    if isinstance(given, Graph):
        return _from_graph_tool(source, given)
    if is_a(given, "networkx", "Graph"):
        return settle(source, _from_networkx(source, given))
    if is_a(given, "igraph", "Graph"):
        return settle(source, _from_igraph(source, given))
    if sparse.issparse(given):
        return settle(source, _from_sparse(source, given))
    given = as_pandas(given)
    if is_a(given, "pandas", "Series") and given.index.nlevels > 1:
        given = given.to_frame("weight" if given.name is None else given.name)
    if source.options.needs_times and isinstance(given, list | np.ndarray):
        given = frame_of_rows(source, given)
    if is_a(given, "pandas", "DataFrame"):
        if (raw := from_frame(source, given)).history is None:
            _offer(raw, lambda: ({}, {str(key): list(v) for key, v in given.items()}))
    elif isinstance(given, Iterable) and not isinstance(given, bytes | dict):
        raw = settle(source, _from_rows(source, given))
    else:
        raise InputError(f"cannot take a graph from a {type(given).__name__}")
    source.notes += look_alikes(raw.names)
    return raw


def _offer(raw: RawGraph, fetch: Callable[[], tuple[Any, Any]]) -> None:
    """The attributes of the vertices and of the edges, should a custom scheme ask for them."""
    edges = raw.edges
    raw.attributes = lambda: as_given.LibraryAttributes(raw.names, edges, *fetch())


def _from_graph_tool(source: Source, graph: Graph) -> RawGraph:
    keys, coords, names = source.options.link_keys, source.options.coords, source.options.names
    if names not in (None, "id", *graph.vp.keys()):
        raise InputError(f"the graph has no vertex property {names!r}")
    raw = as_given.from_graph(graph, names, lengths=not keys, positions=coords is None)
    source.of_graph = {
        key: graph.gp[key] for key in ("crs", as_given.POSITIONS_KEY) if key in graph.gp
    }
    _offer(raw, lambda: (graph.vp, graph.ep))
    vertices = Attributes(list(graph.vp.keys()), lambda key: vertex_values(graph, graph.vp[key]))
    take_positions(source, raw, vertices)
    if is_a(coords, "graph_tool", "PropertyMap"):
        axes = axes_of(source, raw.names, vertex_values(graph, _own(graph, coords, "vertex")))
        raw.positions, raw.axes = to_positions(source, raw.names, axes), Axes.UNNAMED
    if all(isinstance(key, str) for key in keys):
        links = Attributes(list(graph.ep.keys()), lambda key: edge_values(graph, graph.ep[key]))
        take_named_lengths(source, raw, links)
    else:
        maps = [_own(graph, key, "edge") for key in keys]
        take_lengths(source, raw, [("weight", edge_values(graph, each)) for each in maps])
    return raw


def _own(graph: Graph, given: Any, kind: str) -> Any:
    """Another graph's map would give its values by number, without complaint."""
    owner = given.get_graph() if is_a(given, "graph_tool", "PropertyMap") else None
    one, other = (getattr(each, "base", each) for each in (graph, owner))
    if one is not other or given.key_type() != kind[0]:
        raise InputError(f"give one of this graph's own {kind} property maps")
    return given


def _from_networkx(source: Source, graph: Any) -> Listing:
    raw = from_keys(graph.nodes, [end for edge in graph.edges() for end in edge], "networkx")
    raw.directed, source.of_graph = graph.is_directed(), graph.graph
    links, nodes = [data for *_, data in graph.edges(data=True)], list(graph.nodes.values())
    _offer(raw, lambda: (_columns(nodes), _columns(links)))
    return Listing(raw, Attributes.of_records(links), Attributes.of_records(nodes))


def _columns(records: list[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    keys = dict.fromkeys(key for record in records for key in record)
    return {str(key): [record.get(key) for record in records] for key in keys}


def _from_igraph(source: Source, graph: Any) -> Listing:
    is_named = "name" in graph.vs.attributes() and as_given.can_name(graph.vs["name"])
    names = object_array(graph.vs["name"]) if is_named else np.arange(graph.vcount())
    edges = edge_array(graph.get_edgelist())
    raw = RawGraph(len(names), edges, lambda: names, "igraph", graph.is_directed())
    source.of_graph = {key: graph[key] for key in graph.attributes()}
    nodes, links = ({key: each[key] for key in each.attributes()} for each in (graph.vs, graph.es))
    _offer(raw, lambda: (nodes, links))
    return Listing(raw, Attributes.of_columns(links), Attributes.of_columns(nodes))


def _from_sparse(source: Source, matrix: Any) -> Listing:
    size = matrix.shape[0]
    if matrix.shape != (size, size):
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    source.check("vertices", size)
    matrix = matrix.tocsr()
    directed = bool((matrix != matrix.T).nnz)
    entries = (matrix if directed else sparse.triu(matrix)).tocoo(copy=True)
    entries.sum_duplicates()
    places = edge_array(np.column_stack((entries.row, entries.col)))
    raw = RawGraph(size, places, lambda: np.arange(size), "matrix", directed)
    has_values = source.options.link_keys or not np.isin(matrix.data, (0, 1)).all()
    listing = Listing(raw, only_value(entries.data if has_values else [None]), is_half=not directed)
    keep_real_entries(source, listing, np.where(entries.data == np.inf, 0, entries.data))
    return listing


def _from_rows(source: Source, rows: Any) -> Listing:
    """Pairs or, if lengths are wanted, triples that end in a length or in a dict of data.

    A fourth value may be the quality of the way back.
    """
    widths = range(2, 3 + len(source.options.link_keys))
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in widths:
        first, second, *data = np.asarray(rows).T
    else:
        rows = list(np.atleast_1d(rows) if isinstance(rows, np.ndarray) else rows)
        if not all(isinstance(r, tuple | list | np.ndarray) and len(r) in widths for r in rows):
            raise InputError(
                "edges must be pairs, as in an array of shape (m, 2), or triples with weight=3; "
                "pass an adjacency matrix as a scipy sparse matrix"
            )
        places = range(max(widths))
        first, second, *data = (
            object_array(r[p] if p < len(r) else None for r in rows) for p in places
        )
    if first.dtype.kind == "f":
        first, second = _whole(first), _whole(second)
    links = only_value(data[0]) if data else NO_ATTRIBUTES
    if data and data[0].dtype == object and any(isinstance(value, Mapping) for value in data[0]):
        links = Attributes.of_records([v if isinstance(v, Mapping) else {} for v in data[0]])
    elif data[1:] and only_value(data[1]).keys:
        links = Attributes.of_columns({"3": data[0], "4": data[1]})
    return Listing(from_columns(first, second), links)


def _whole(ends: Array) -> Array:
    if not (np.abs(ends) < EXACT_FLOATS_BELOW).all() or (ends % 1).any():
        raise InputError("an array of edges needs names or whole numbers, as floats below 2**53")
    return ends.astype(np.int64)
