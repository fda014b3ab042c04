"""Checking each scheme's guarantee, on the user's graph or on random ones."""

from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd

from gtnav.base.errors import GuaranteeError, InputError, require, whole_number
from gtnav.base.jit import as_list
from gtnav.base.limits import MOST_PAIRS_AT_ONCE
from gtnav.base.ragged import are_edges
from gtnav.base.randomness import Seed, stream
from gtnav.base.report import progress, warn_if_long
from gtnav.base.threads import in_order
from gtnav.experiments.request import Request
from gtnav.experiments.sources import is_several
from gtnav.experiments.trial import estimated_seconds
from gtnav.indexes.navigator import Navigator, NetworkLike, VertexLike
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.models import MODELS
from gtnav.routing import shortest_paths
from gtnav.routing.packets import Log, pairs_to, random_pairs
from gtnav.schemes import DEFAULT_SCHEMES, SchemesLike
from gtnav.schemes.indexing import Indexing

_SELF_TEST = [
    f"{name}:{size}"
    for name, model in MODELS.items()
    if model.is_connected
    for size in (9, 31, 401)
]
_TRACED = 100


def check(indexing: Indexing, pairs: int) -> None:
    """Raise GuaranteeError if the labels, or the routes of that many packets, break a promise."""
    network, scheme, size = indexing.network, indexing.scheme, indexing.network.size
    scheme.check_labels(seen := indexing.seen, indexing.labels)
    require(not (excess := indexing.excess()), excess)
    whole_number("the number of pairs", min(pairs, size * (size - 1)), 1, MOST_PAIRS_AT_ONCE)
    if size * (size - 1) <= pairs:
        sources, targets = pairs_to(np.arange(size), np.arange(size))
    else:
        sources, targets = random_pairs(size, pairs, stream(indexing.seed, "verify"))
    log = indexing.send(sources, targets)
    distances = shortest_paths.distances(network, sources, targets)
    require(log.arrived.all() or not scheme.delivers, "a packet did not arrive")
    require((log.length >= distances)[log.arrived].all(), "a route is shorter than the distance")
    for packet in as_list(np.unique(np.linspace(0, len(sources) - 1, _TRACED).astype(int))):
        path = indexing.path(sources[packet], targets[packet])
        require(are_edges(network.adjacency, path[:-1], path[1:]), "a hop is not along an edge")
        require(len(path) - 1 == log.hops[packet], "a packet goes another way when sent alone")
        require(scheme.delivers or len(set(path)) == len(path), "a packet came back to a vertex")
    if seen is not network:  # Its promises are in hops.
        log = indexing.walker.send(Log.on(seen, sources, targets, indexing.key))
        distances = shortest_paths.distances(seen, sources, targets)
    scheme.check_routes(seen, indexing.labels, log, distances)


def verify(
    graph: NetworkLike | None = None,
    schemes: SchemesLike | None = None,
    *,
    pairs: int = 1000,
    root: VertexLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadKeywords],
) -> pd.DataFrame:
    """Check that schemes keep their guarantees, on your network or as a test of the installation.

    Labels, and the ways from or to the root, are checked for every vertex. Delivery and the bounds
    on routes are checked on random pairs.

    Parameters
    ----------
    graph : NetworkLike, optional
        Anything that `load` reads, or a `Navigator`. An existing index is checked as it is.
        Without a graph, small networks of all the connected models are used.
    schemes : SchemesLike, optional
        Names with options, such as ``["asd", "forest:trees=4"]``, or `CustomScheme` objects.
        By default all but ``greedy``; of an existing index, its own.
    pairs : int, default 1000
        How many packets to send.
    root : VertexLike, optional
        The root of the schemes that name none: ``"center"``, ``"degree"``, ``"closeness"``,
        ``"random"`` or a vertex.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result's ``attrs``.
    jobs : int, optional
        How many cores to use; by default all. It changes no result.
    **reading : ReadKeywords
        How to read the network: any keyword of `load`, such as `weight` or `coords`.

    Returns
    -------
    pandas.DataFrame
        A row for each ``scheme``, with its ``guarantee``, whether it ``holds``, and any ``fault``.

    Examples
    --------
    >>> bool(verify("hk:50", ["asd", "landmark"], seed=1).holds.all())
    True
    """
    options = ReadOptions.of({} if isinstance(graph, Navigator) else reading)
    return run_checks(graph, schemes, pairs, root, Seed.of(seed), jobs, options)


def run_checks(
    graph: Any,
    schemes: Any,
    pairs: int,
    root: object,
    seed: Seed,
    jobs: int | None,
    reading: ReadOptions,
) -> pd.DataFrame:
    if is_several(graph) or isinstance(graph, dict):
        raise InputError("verify checks one network at a time")
    request = Request(
        graph=_SELF_TEST if graph is None else graph,
        schemes=schemes,
        repeats=1,
        root=root,
        seed=seed.value,
        jobs=jobs,
        reading=reading,
    )
    pairs = whole_number("the number of pairs", pairs, 1)
    named, testbeds = request.named_schemes(DEFAULT_SCHEMES), []
    for name, network, given in request.networks():
        asked = None if schemes is None else named
        chosen = (named, {}) if given is None else given.to_verify(asked, root, seed)
        testbeds.append(request.testbed(name, network, *chosen))
    named = testbeds[0].schemes
    warn_if_long(estimated_seconds(named.values(), network.size, pairs), "use fewer pairs")

    def fault_of(name: str) -> str | None:
        """None for a scheme that is left out."""
        try:
            for testbed in testbeds:
                if (made := testbed.index(name, 0)) is None:
                    return None
                check(made.indexing, pairs)
        except GuaranteeError as error:
            return str(error)
        return ""

    rows = []
    with progress("verifying", len(named)) as bar:
        faults = in_order((partial(fault_of, name) for name in named), testbeds[0].jobs)
        for (name, scheme), fault in zip(named.items(), faults, strict=True):
            if fault is not None:
                rows.append((name, scheme.guarantee, not fault, fault))
            bar.update()
    table = pd.DataFrame(rows, columns=["scheme", "guarantee", "holds", "fault"])
    table.attrs = {"seed": seed.value}
    return table
