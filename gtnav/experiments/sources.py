"""Telling several networks from one, and naming each."""

import os
from typing import Any

from gtnav.base.errors import InputError
from gtnav.graphs.backend import Graph
from gtnav.io.loading import PendingSource
from gtnav.io.readers.columnar import is_columnar
from gtnav.io.readers.source import is_a
from gtnav.models import expand_model


def _is_network(source: Any) -> bool:
    is_ours = isinstance(source, str | os.PathLike | PendingSource | Graph)
    is_foreign = is_a(source, "networkx", "Graph") or is_a(source, "igraph", "Graph")
    return is_ours or is_foreign or is_columnar(source) or hasattr(source, "route")


def name_of(source: Any) -> str:
    source = source.source if isinstance(source, PendingSource) else source
    return os.fsdecode(source) if isinstance(source, str | os.PathLike) else "graph"


def titled(sources: Any) -> list[tuple[str, Any]]:
    """Each with its name; one that has none is called by its place in the list."""
    return [
        (f"graph {number}" if name_of(source) == "graph" else name_of(source), source)
        for number, source in enumerate(sources, 1)
    ]


def is_several(sources: Any) -> bool:
    """A list of networks, as opposed to one network that is a list of links."""
    if not isinstance(sources, list | tuple) or isinstance(sources, PendingSource) or not sources:
        return False
    # Two pairs could also be one link between vertices that are named by tuples.
    is_certain = any(_is_network(each) or (_is_links(each) and len(each) != 2) for each in sources)
    return is_certain and all(_is_network(each) or _is_links(each) for each in sources)


def _is_links(source: Any) -> bool:
    is_list = isinstance(source, list) and bool(source) and isinstance(source[0], tuple | list)
    return is_list or getattr(source, "ndim", 0) == 2


def named_sources(graph: Any) -> dict[str, Any]:
    if isinstance(graph, dict):
        if not graph or not all(_is_network(g) or _is_links(g) for g in graph.values()):
            raise InputError("cannot take a graph from a dict, unless it maps names to networks")
        return {str(name): source for name, source in graph.items()}
    named: dict[str, Any] = {}
    for title, given in titled(graph) if is_several(graph) else [(name_of(graph), graph)]:
        for source in expand_model(given):
            if (name := title if source is given else name_of(source)) in named:
                raise InputError(f"the network {name} is listed twice")
            named[name] = source
    return named
