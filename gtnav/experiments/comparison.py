"""The table that sets schemes side by side."""

from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
import pandas as pd

from gtnav.base.jit import Array
from gtnav.experiments.columns import Row
from gtnav.experiments.details import Details
from gtnav.experiments.driver import Plan
from gtnav.experiments.experiment import Experiment
from gtnav.experiments.measurement import Measurement
from gtnav.experiments.null_model import NullModel
from gtnav.experiments.request import Request
from gtnav.experiments.tally import Tally
from gtnav.experiments.testbed import Testbed
from gtnav.graphs.structure import structure
from gtnav.indexes.navigator import NetworksLike, VertexLike
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import PairsLike
from gtnav.schemes import SchemesLike, defaults_with
from gtnav.version import __version__

_COSTS = ("label_bits", "header_bits", "state_bits", "table_entries")
_MEANS = ("load_max", "load_root", "shortest_load_max", "shortest_load_root", "fallback_share")


class CompareOptions(ReadKeywords, total=False):
    """The keyword arguments of `compare`, but for `null`."""

    pairs: int | PairsLike
    demand: str | int | None
    by_distance: bool
    repeats: int
    root: VertexLike | None
    seed: int | None
    jobs: int | None
    fresh: bool
    name_bits: int | None


def compare(
    graph: NetworksLike,
    schemes: SchemesLike | None = None,
    *,
    pairs: int | PairsLike = 1000,
    demand: str | int | None = None,
    by_distance: bool = False,
    repeats: int = 5,
    null: bool = False,
    root: VertexLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    fresh: bool = False,
    name_bits: int | None = None,
    **reading: Unpack[ReadKeywords],
) -> pd.DataFrame:
    """Measure how short each scheme's routes are, and what they cost in state and load.

    Each repeat indexes the largest component anew, and sends all schemes over the same pairs.

    Parameters
    ----------
    graph : NetworksLike
        Anything that `load` reads, or a `Navigator`; or several networks, in a list or in a dict
        that names them. A navigator or a stored index is measured as it is.
    schemes : SchemesLike, optional
        Names with options, such as ``["asd", "forest:trees=4"]``, or `CustomScheme` objects.
        By default all but ``greedy``; of a navigator, its own.
    pairs : int or PairsLike, default 1000
        How many random pairs to draw in each repeat, or ``"all"`` ordered pairs, or your own from
        a file, an array or a frame, perhaps with a demand for each.
    demand : str or int, optional
        The column of your own pairs that holds their demand, or ``"none"``, if it is not evident.
    by_distance : bool, default False
        Draw equally many pairs at each distance. Each then counts for the pairs that it stands for.
    repeats : int, default 5
        How many independent indexings to measure.
    null : bool, default False
        Also measure on rewired copies that keep every degree, one for each repeat. This adds
        ``null_ratio``, their mean, ``null_ratio_sd``, and more: see docs/structure.md.
    root : VertexLike, optional
        The root of the schemes that name none: ``"center"``, ``"degree"``, ``"closeness"``,
        ``"random"`` or a vertex.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result's ``attrs``.
    jobs : int, optional
        How many cores to use; by default all. It changes no result.
    fresh : bool, default False
        Index anew, even if the graph is a navigator or carries a stored index.
    name_bits : int, optional
        Charge this for every name or key that is held or carried. By default names are 1..n.
    **reading : ReadKeywords
        How to read the network: any keyword of `load`, such as `weight` or `coords`.

    Returns
    -------
    pandas.DataFrame
        A row for each network and scheme; docs/reference.md lists the columns. ``ratio`` is mean
        hops over mean distance, and ``mean_stretch`` the mean of hops over distance. Columns that
        end in ``_se`` are standard errors over the repeats. Only ``index_seconds`` depends on
        anything but the seed. ``attrs`` has the parameters and versions.

    Examples
    --------
    >>> table = compare([(1, 2), (2, 3), (3, 4)], ["asd", "tree"], pairs="all", seed=1)
    >>> table[["scheme", "pairs", "delivered", "ratio"]]
      scheme  pairs  delivered  ratio
    0    asd     12        1.0    1.0
    1   tree     12        1.0    1.0
    """
    request = Request(
        graph=graph,
        schemes=schemes,
        pairs=pairs,
        demand=demand,
        by_distance=by_distance,
        repeats=repeats,
        root=root,
        seed=seed,
        jobs=jobs,
        fresh=fresh,
        name_bits=name_bits,
        reading=ReadOptions.of(reading),
    )
    return Comparison(null=NullModel(request) if null else None).run(request)


def packets(
    graph: NetworksLike, schemes: SchemesLike | None = None, **options: Unpack[CompareOptions]
) -> pd.DataFrame:
    """List the packets behind a comparison, for an analysis of your own.

    Parameters
    ----------
    graph : NetworksLike
        The network or networks, as in `compare`.
    schemes : SchemesLike, optional
        The schemes, as in `compare`.
    **options : CompareOptions
        Any keyword of `compare` but `null`. With the same seed, the same packets are sent.

    Returns
    -------
    pandas.DataFrame
        A row for each packet: ``scheme``, ``source``, ``target``, ``hops`` (missing if it was
        lost), ``distance``, any ``length`` and ``demand``, ``delivered``, ``repeat``, ``network``.

    Examples
    --------
    >>> packets([(1, 2), (2, 3)], "asd", pairs=[(1, 3)], repeats=1).iloc[:, :5]
      scheme source target  hops  distance
    0    asd      1      3     2         2
    """
    return _details_of("packets", Request.of(graph, schemes, **options))


def loads(
    graph: NetworksLike,
    schemes: SchemesLike | None = None,
    *,
    links: bool = False,
    **options: Unpack[CompareOptions],
) -> pd.DataFrame:
    """Find which vertices or links carry the packets of a comparison.

    A vertex's load is the share of the packets that it relays. A link's is its crossings, either
    way, for each packet sent. Both are means over the repeats.

    Parameters
    ----------
    graph : NetworksLike
        The network or networks, as in `compare`.
    schemes : SchemesLike, optional
        The schemes, as in `compare`.
    links : bool, default False
        Give the load of each link, not of each vertex.
    **options : CompareOptions
        Any keyword of `compare` but `null`. With the same seed, the same packets are sent.

    Returns
    -------
    pandas.DataFrame
        The columns ``scheme``, ``vertex`` (for links, ``source`` and ``target``), ``load``,
        ``shortest_load``, which is the load under shortest-path routing, and ``network``.

    Examples
    --------
    >>> loads([(1, 2), (2, 3)], "asd", pairs=[(1, 3), (1, 2)]).iloc[:, :4]
      scheme vertex  load  shortest_load
    0    asd      1   0.0            0.0
    1    asd      2   0.5            0.5
    2    asd      3   0.0            0.0
    """
    return _details_of("link_loads" if links else "loads", Request.of(graph, schemes, **options))


def _details_of(kind: str, request: Request) -> pd.DataFrame:
    parts: list[pd.DataFrame] = []
    sinks: dict[str, Any] = {kind: parts.append}
    Comparison(details=Details(**sinks)).run(request)
    table = pd.concat(parts, ignore_index=True)
    table.attrs = {"seed": request.seed}
    return table


@dataclass(kw_only=True)
class Comparison(Experiment):
    default_schemes = defaults_with("ranges:budget=exact", "rpl:mode=source")
    measures_stored_alone = False

    null: NullModel | None = None
    details: Details = field(default_factory=Details)

    def plan(self, testbed: Testbed) -> Plan:
        if self.null:
            self.null.check(testbed)
        return Plan(
            "comparing", counts_load=True, compares_with_shortest=True, details=self.details
        )

    def rows(self, testbed: Testbed, measurements: list[Measurement]) -> list[Row]:
        shared = {**structure(testbed.network), "seed": testbed.seed, "version": __version__}
        rows = [each.row(_cells(each) | shared) for each in measurements]
        figures = pd.DataFrame([row.cells for row in rows])
        null = self.null.cells(testbed) if self.null else {}
        for row, is_unbeaten in zip(rows, are_unbeaten(figures), strict=True):
            row.cells.update(unbeaten=bool(is_unbeaten), **null.get(row.cells["scheme"], {}))
        return rows

    def facts(self, measurements: list[Measurement]) -> dict[str, Any]:
        return {"stretch_curves": {each.scheme: _curve(each.pooled) for each in measurements}}


def _cells(results: Measurement) -> dict[str, Any]:
    network, pooled, root = results.testbed.network, results.pooled, results.roots[0]
    row: dict[str, Any] = pooled.figures() | {"max_stretch": results.max_stretch}
    row["mean_distance"] = network.in_units(row["mean_distance"])
    row |= {f"{name}_se": results.error_of(name) for name in ("mean_hops", "ratio", "mean_stretch")}
    row |= results.over_repeats(*(name + end for name in _COSTS for end in ("", "_max")), *_MEANS)
    row["index_seconds"] = float(np.median(results.by_repeat("index_seconds")))
    row["root"], load = None if root is None else network.name(root), pooled.load_shares()
    row["busiest"] = network.name(int(load.argmax())) if load.max() > 0 else None
    row["busiest_load"] = load.max()
    if network.lengths is not None:
        row["mean_length"] = np.inf if pooled.any_lost else network.in_units(pooled.mean("length"))
        row["zero_distance_share"] = pooled.mean("at no distance")
    return row


def are_unbeaten(table: pd.DataFrame) -> Array:
    """For each row, whether it delivers all, and no other row beats it.

    To beat it is to be no worse in route length or in the largest state, and better in one.
    """
    figures = table[["ratio", "state_bits_max"]].to_numpy(float)
    ours, theirs = figures[:, None], figures[None]
    is_beaten = ((theirs <= ours).all(axis=2) & (theirs < ours).any(axis=2)).any(axis=1)
    return np.isfinite(figures[:, 0]) & ~is_beaten


def _curve(pooled: Tally) -> dict[str, list[float]]:
    """Points of the cumulative distribution of stretch: the last in each narrow range."""
    values, shares = pooled.distribution()
    values, shares = values[np.isfinite(values)], shares[np.isfinite(values)]
    ranges = np.where(values <= 3, np.ceil(100 * values), 300 + np.ceil(4 * np.log2(values)))
    kept = np.diff(ranges, append=np.inf) > 0
    return {"stretch": values[kept].tolist(), "share": shares[kept].tolist()}
