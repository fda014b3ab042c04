"""The table that sets schemes side by side."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from gtnav.experiments.columns import Row
from gtnav.experiments.details import Details
from gtnav.experiments.driver import Case, Experiment, run
from gtnav.experiments.null_model import NullModel
from gtnav.experiments.results import Results
from gtnav.experiments.study import Setup, Study
from gtnav.experiments.tally import Tally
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
    study = Study(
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
    return run(study, Comparison(null=NullModel(study) if null else None))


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
    return _details_of("packets", Study.of(graph, schemes, **options))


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
    return _details_of("link_loads" if links else "loads", Study.of(graph, schemes, **options))


def _details_of(kind: str, study: Study) -> pd.DataFrame:
    parts: list[pd.DataFrame] = []
    sinks: dict[str, Any] = {kind: parts.append}
    run(study, Comparison(details=Details(**sinks)))
    table = pd.concat(parts, ignore_index=True)
    table.attrs = {"seed": study.seed}
    return table


@dataclass(kw_only=True)
class Comparison(Experiment):
    activity = "comparing"
    default_schemes = defaults_with("ranges:budget=exact", "rpl:mode=source")
    measures_stored_alone = False
    counts_shortest_load = True
    seeks_worst_stretch = True

    null: NullModel | None = None

    def prepare(self, setup: Setup) -> int:
        if self.null:
            self.null.check(setup)
        return 1

    def rows(self, setup: Setup, results: dict[Case, Results]) -> list[Row]:
        rows = {case.scheme: _cells(setup, case.scheme, each) for case, each in results.items()}
        for row in rows.values():
            is_beaten = any(_beats(other, row) for other in rows.values())
            row["unbeaten"] = row["delivered"] == 1 and not is_beaten
        later = {**structure(setup.network), "seed": setup.seed, "version": __version__}
        null = self.null.cells(setup) if self.null else {}
        return [setup.row(name, cells, later | null.get(name, {})) for name, cells in rows.items()]

    def facts(self, results: dict[Case, Results]) -> dict[str, Any]:
        curves = {case.scheme: _curve(each.pooled) for case, each in results.items()}
        return {"stretch_curves": curves}


def _cells(setup: Setup, scheme: str, results: Results) -> dict[str, Any]:
    network, pooled, root = setup.network, results.pooled, results.roots[0]
    row: dict[str, Any] = {"pairs": setup.traffic.packets, **pooled.figures()}
    row["max_stretch"] = results.max_stretch
    row["mean_distance"] = network.in_units(row["mean_distance"])
    row |= {f"{name}_se": results.error_of(name) for name in ("mean_hops", "ratio", "mean_stretch")}
    row |= results.over_repeats(*(name + end for name in _COSTS for end in ("", "_max")), *_MEANS)
    row["index_seconds"] = float(np.median(results.repeats.index_seconds))
    row |= {"repeats": len(results.repeats), **setup.origin_cells(scheme)}
    row["root"], load = None if root is None else network.name(root), pooled.load_shares()
    row["busiest"] = network.name(int(load.argmax())) if load.max() > 0 else None
    row["busiest_load"] = load.max()
    if network.lengths is not None:
        row["mean_length"] = np.inf if pooled.any_lost else network.in_units(pooled.mean("length"))
        row["zero_distance_share"] = pooled.mean("at no distance")
    return row


def _beats(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """No worse in route length or in the largest state, which a device must hold, and better
    in one."""
    ours, theirs = ((row["ratio"], row["state_bits_max"]) for row in (one, other))
    return ours != theirs and ours[0] <= theirs[0] and ours[1] <= theirs[1]


def _curve(pooled: Tally) -> dict[str, list[float]]:
    """Points of the cumulative distribution of stretch: the last in each narrow range."""
    values, shares = pooled.distribution()
    values, shares = values[np.isfinite(values)], shares[np.isfinite(values)]
    ranges = np.where(values <= 3, np.ceil(100 * values), 300 + np.ceil(4 * np.log2(values)))
    kept = np.diff(ranges, append=np.inf) > 0
    return {"stretch": values[kept].tolist(), "share": shares[kept].tolist()}
