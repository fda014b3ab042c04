"""From whatever the user has to a graph."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np

from gtnav.base import inputs
from gtnav.base.errors import InputError
from gtnav.base.limits import Limits
from gtnav.base.randomness import settle_seed
from gtnav.base.report import note
from gtnav.graphs import backend, placed
from gtnav.graphs.as_given import INDEX_KEY, RawGraph
from gtnav.graphs.backend import Graph
from gtnav.graphs.network import Network
from gtnav.graphs.simple import SimpleGraph
from gtnav.io.coordinates import positions_by_name
from gtnav.io.readers import read_file
from gtnav.io.readers.attributes import NO_ATTRIBUTES
from gtnav.io.readers.document import Document
from gtnav.io.readers.lengths import no_lengths
from gtnav.io.readers.objects import from_object
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.readers.positions import take_positions
from gtnav.io.readers.qualities import measure_by_quality, remarks_on_qualities
from gtnav.io.readers.source import Source
from gtnav.io.types import GraphLike
from gtnav.models import MODELS, build_model, model_of


class PendingSource(NamedTuple):
    """A file or model with its options, to be read once the other arguments prove to be good."""

    source: Any
    options: ReadOptions


def read(source: Any, seed: int, options: ReadOptions | None = None) -> RawGraph:
    """`seed` matters only to models."""
    raw = read_with_history(source, seed, options)
    if raw.size == 0 and raw.history is not None:
        raise InputError("the graph is empty: no link is left after the last event of its history")
    return raw


def read_with_history(source: Any, seed: int, options: ReadOptions | None = None) -> RawGraph:
    """As `read`, but a history is returned even if its final state is empty."""
    options = options or ReadOptions()
    if isinstance(source, PendingSource):
        return read_with_history(source.source, seed, source.options)
    is_text = isinstance(source, str | os.PathLike)
    name = os.fsdecode(source) if is_text else "the graph"
    origin = Source(source.name if isinstance(source, Document) else name, options)
    if not (all(isinstance(key, str) for key in options.link_keys) or isinstance(source, Graph)):
        raise InputError("a property map is read only with the graph-tool graph that has it")
    raw = _read_source(origin, source, seed)
    if INDEX_KEY in raw.metadata and is_text:
        inputs.release(source)
    raw.notes += origin.notes
    if options.link_keys and raw.readings is None:
        raise no_lengths(origin)
    if raw.qualities is not None:
        raw.notes += remarks_on_qualities(raw)
        if not options.keeps_times:  # A history is measured step by step.
            measure_by_quality(origin, raw)
    if options.coords is not None and raw.positions is None:
        take_positions(origin, raw, NO_ATTRIBUTES)  # Refuses attributes, as this source has none.
        raw.positions, raw.axes = positions_by_name(raw, options)
    placed.refuse_huge_positions(raw)
    if options.coords is not None:
        placed.forget_marked_positions(raw)
    if options.drop_unplaced:
        raw = placed.without_unplaced(raw)
    if options.weight_from_coords:
        placed.measure_links(raw)
    if options.merge is not None and raw.readings is None:
        raise InputError("--merge chooses among the lengths of a link, so it needs --weight")
    raw.merge = options.merge or raw.merge
    return raw


def _read_source(origin: Source, source: Any, seed: int) -> RawGraph:
    if isinstance(source, Document):
        return read_file(source, origin.options)
    if not isinstance(source, str | os.PathLike):
        return from_object(origin, source)
    text, options = origin.name, origin.options
    # What is no file may name a model, or a network of graph-tool's collection.
    is_named = text in MODELS or (re.match(r"\w+:", text) and not Path(text).suffix[1:].isalpha())
    if not (is_named and isinstance(source, str)) or os.path.exists(text):  # noqa: PTH110
        return read_file(text, options)
    if is_collected := text.startswith("collection:"):
        raw = from_object(origin, backend.from_collection(text.partition(":")[2]))
    else:
        raw = from_object(origin, build_model(text, seed, options.limits))
    raw.format = "collection" if is_collected else "model"
    raw.numbers = None  # The caller has never seen this graph, so can only know names.
    return raw


def network_of(source: Any, seed: int, options: ReadOptions | None = None) -> Network:
    return Network.of(read(source, seed, options))


def load(source: GraphLike, *, seed: int | None = None, **reading: Unpack[ReadKeywords]) -> Graph:
    """Read a network as a new simple undirected graph, with all its components.

    What is not said about a file is guessed from its content: see docs/formats.md.

    Parameters
    ----------
    source : GraphLike
        A path, ``"-"`` for standard input, ``"collection:NAME"``, a model such as ``"er:1000"``,
        a graph-tool, networkx or igraph graph, a scipy sparse matrix, or a table of edges.
    seed : int, optional
        The seed with which a model is drawn.
    **reading : ReadKeywords
        How to read the source, by the keywords below. All functions that read one take them.

    Other Parameters
    ----------------
    format : str, optional
        The file's format, such as ``"edgelist"``, ``"matrix"`` or ``"graphml"``.
    columns : sequence of str or int, optional
        The two columns that hold an edge's ends, by heading or from 1; in JSON, their keys.
    header : bool, optional
        Whether a table has a row of headings.
    delimiter : str, optional
        The character between fields, or ``"tab"`` or ``"space"``.
    comments : str, optional
        What starts a comment line, or ``"none"``.
    encoding : str, optional
        The text's encoding, such as ``"cp1251"``.
    names : str, optional
        The attribute that names the vertices, or ``"id"``.
    member : str, optional
        The file to read in an archive, or the sheet in a workbook.
    weight : WeightLike, optional
        The attribute, column or edge property map with the links' lengths. Durations are seconds.
    quality : WeightLike, or two of them, optional
        Where the share of packets is that a link delivers; with two, as in ``"lq,nlq"``, the second
        is for the way back. A link's length is then 1 / (forward × back), its ETX.
    merge : str, optional
        Which counts if a link is listed twice: ``"shortest"``, ``"mean"`` or ``"longest"``. By
        default the shortest length, or the mean of each direction's qualities.
    default_weight : float or timedelta, optional
        The length of links with no usable length or quality. Without it they are refused.
    coords : CoordsLike, optional
        The vertices' positions: a file, attributes such as ``"x,y"``, a mapping from names, a
        data frame indexed by name, or a vertex property map.
    weight_from_coords : bool, optional
        Give each link the distance between its ends, in kilometres if they are on the sphere.
    invert_weight : bool, optional
        Take 1 / `weight` for the length, as suits a capacity or a strength.
    drop_unplaced : bool, optional
        Leave out the vertices that have no position.
    dates : str, optional
        ``"day-first"``, ``"month-first"`` or ``"year-first"``, where a history's dates allow two.
    limits : mapping of str to int, optional
        Other limits on the size of the input, such as ``{"vertices": 10**8}``.

    Returns
    -------
    graph_tool.Graph
        With names as text in ``graph.vp.name``, and with lengths, positions and a stored index
        if there are any. `index` and `compare` use its largest component.

    Examples
    --------
    >>> graph = load([("a", "b", 2.5), ("b", "c", 4)], weight=3)
    >>> list(graph.vp.name), list(graph.ep.length)
    (['a', 'b', 'c'], [2.5, 4.0])
    """
    raw = read(source, settle_seed(seed), ReadOptions.of(reading))
    simple = SimpleGraph(raw)
    simple.announce(components=False)
    graph = simple.copy()
    maps = {key: values for key, values in raw.maps.items() if key != "name"}
    backend.annotate(graph, maps, raw.metadata)
    return graph


def generate(
    model: str, *, seed: int | None = None, limits: Mapping[str, int] | None = None
) -> Graph:
    """Draw one network from a model, in time and memory linear in the number of edges.

    Parameters
    ----------
    model : str
        One of ``er``, ``lattice``, ``ba``, ``hk``, ``wheel``, ``modular``, ``disk``,
        ``powerlaw``, ``smallworld`` and ``hyperbolic``, then a size and options, as in
        ``"hk:1000:triad=0.5:degree=6"``.
    seed : int, optional
        Without a seed, every call gives another network.
    limits : mapping of str to int, optional
        Other limits on its size, such as ``{"vertices": 10**8}``.

    Returns
    -------
    graph_tool.Graph
        A simple undirected graph. If it is not connected, a note says how much of it is.

    Examples
    --------
    >>> graph = generate("ba:100", seed=1)
    >>> graph.num_vertices(), graph.num_edges()
    (100, 196)
    """
    graph = build_model(str(model), settle_seed(seed), Limits.of(limits))
    if (drawn := model_of(str(model))) and not drawn.is_connected:
        sizes = np.bincount(backend.components(graph))
        if len(sizes) > 1:
            share = f"{sizes.max():,} of the {sizes.sum():,} vertices"
            note(f"{model} is not connected: its largest component has {share}")
    return graph
