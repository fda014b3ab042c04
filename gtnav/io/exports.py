"""Graphs and indexes as files."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from gtnav.base.destinations import PathLike, check_destination, replacing, write_text
from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs import backend
from gtnav.graphs.as_given import from_graph, is_integer
from gtnav.graphs.backend import Graph
from gtnav.graphs.trees import NO_PARENT
from gtnav.io.csv_text import INDEX_HEADER, guarded, name_cell

GRAPH_SUFFIXES = (".gt", ".graphml")
INDEX_SUFFIXES = (*GRAPH_SUFFIXES, ".json", ".csv", "")
_EDGE_SEPARATORS = dict.fromkeys((".txt", ".edges", ".edgelist", ""), " ")
_EDGE_SEPARATORS |= {".csv": ",", ".tsv": "\t"}
MODEL_SUFFIXES = (*GRAPH_SUFFIXES, *_EDGE_SEPARATORS)

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def write_graph(graph: Graph, path: PathLike) -> None:
    """In one of graph-tool's formats, with the property maps."""
    format = check_destination(path, GRAPH_SUFFIXES)[1:]
    names = graph.vp["name"] if format == "graphml" and "name" in graph.vp else ()
    if name := next(filter(_NOT_IN_XML.search, names), None):
        raise InputError(f"cannot write {path}: XML cannot hold the name {name!r}; use .gt")
    # graph-tool would lose an error that the file raises, such as a full disk.
    content = io.BytesIO()
    backend.save(graph, content, format)
    with replacing(path) as file:
        file.write(content.getbuffer())


def write_model(graph: Graph, path: PathLike) -> None:
    """A graph whose vertices have integers for names."""
    import pandas as pd

    suffix = check_destination(path, MODEL_SUFFIXES)
    if suffix in GRAPH_SUFFIXES:
        write_graph(graph, path)
        return
    raw, separator = from_graph(graph), _EDGE_SEPARATORS[suffix]
    edges = pd.DataFrame(raw.names[raw.edges], columns=["source", "target"])
    with replacing(path) as file:
        file.write(b"# " if separator == " " else b"")
        edges.to_csv(file, sep=separator, index=False, lineterminator="\n")


def write_index_table(names: Array, index: Array, parent: Array, path: PathLike) -> None:
    cells = np.frompyfunc(lambda name: name_cell(str(name)), 1, 1)(names)
    parents = np.where(parent == NO_PARENT, "", cells[parent])
    order = np.argsort(index)
    rows = map("{},{},{}\n".format, cells[order], index[order].tolist(), parents[order])
    write_text(path, ",".join(INDEX_HEADER) + "\n" + "".join(rows))


@contextmanager
def csv_sink(path: PathLike) -> Iterator[Callable[[Any], None]]:
    """A function that appends a data frame to the file, which appears once all are written."""
    with replacing(path) as file:
        columns: list[str] = []

        def append(rows: Any) -> None:
            is_first = not columns
            columns.extend(rows.columns if is_first else ())
            if list(rows.columns) != columns:
                raise InputError(f"cannot write {path}: only some of the networks have lengths")
            file.write(as_csv(rows, header=is_first).encode())

        yield append


def as_csv(rows: Any, **options: Any) -> str:
    """A data frame in which a spreadsheet finds no formula. The options are those of `to_csv`."""
    texts = {key: _guarded(rows[key]) for key in rows if rows[key].dtype.kind == "O"}
    write = partial(rows.assign(**texts).to_csv, index=False, lineterminator="\n", **options)
    text = write()
    # Older Pythons put no quotes round a carriage return, so what follows it would start a row.
    return write(quoting=csv.QUOTE_NONNUMERIC) if "\r" in text else text


def _guarded(column: Any) -> Any:
    risky = (text for text in column.unique() if isinstance(text, str) and not is_integer(text))
    changed = {text: guarded(text) for text in risky if guarded(text) != text}
    return column.mask(column.isin(changed), column.map(changed)) if changed else column
