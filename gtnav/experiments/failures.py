"""Routing on old labels, after parts of the network have failed."""

from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from gtnav.experiments.columns import Row
from gtnav.experiments.driver import Plan, failures_in
from gtnav.experiments.experiment import Experiment
from gtnav.experiments.measurement import Measurement
from gtnav.experiments.request import Request
from gtnav.experiments.testbed import Testbed
from gtnav.indexes.failure import (
    UNLIMITED,
    checked_failures,
    parse_budget,
)
from gtnav.indexes.navigator import NetworksLike, VertexLike
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import FailuresLike, PairsLike
from gtnav.schemes import SchemesLike, defaults_with


def failures(
    graph: NetworksLike,
    schemes: SchemesLike | None = None,
    *,
    fail: FailuresLike,
    backtrack: int | str | None = None,
    pairs: int | PairsLike = 1000,
    demand: str | int | None = None,
    repeats: int = 5,
    root: VertexLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    fresh: bool = False,
    name_bits: int | None = None,
    **reading: Unpack[ReadKeywords],
) -> pd.DataFrame:
    """Measure what each scheme still delivers after a failure, before any repair.

    The whole network is indexed and then broken, and packets are routed on the old labels. Their
    pairs are in the largest component that survives.

    Parameters
    ----------
    graph : NetworksLike
        Anything that `load` reads, or a `Navigator`; or several networks, in a list or in a dict
        that names them. A navigator or a stored index is measured as it is.
    schemes : SchemesLike, optional
        Names with options, such as ``["asd", "forest:trees=4"]``, or `CustomScheme` objects.
        By default those of `compare`, and three with ``links=loop-free``; of an existing index, its
        own.
    fail : FailuresLike
        What fails: shares such as ``"links:0.01,0.1"``, ``"vertices:0.05"`` or ``"hubs:0.01"``;
        ``"root"``; or a file or list of links and vertices.
    backtrack : int or "all", optional
        A stuck packet searches on until it has made this many hops in all, or with ``"all"`` as
        many as it takes. By default it is lost.
    pairs : int or PairsLike, default 1000
        The pairs of each repeat, as in `compare`.
    demand : str or int, optional
        The column of your own pairs that holds their demand, or ``"none"``, if it is not evident.
    repeats : int, default 5
        How often to measure. Each repeat has its own indexing, damages and pairs.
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
        A row for each network, scheme and kind and share of failure. ``sent_share`` is the share
        of the traffic whose ends are both left in that component. ``delivered`` is the share of
        those packets that arrived. docs/change.md defines the columns.

    Examples
    --------
    >>> ring = [(vertex, (vertex + 1) % 8) for vertex in range(8)]
    >>> failures(ring, "table", fail=[(0, 1)], pairs=[(7, 2), (2, 4)]).delivered.item()
    0.5
    """
    request = Request(
        graph=graph,
        schemes=schemes,
        pairs=pairs,
        demand=demand,
        repeats=repeats,
        root=root,
        seed=seed,
        jobs=jobs,
        fresh=fresh,
        name_bits=name_bits,
        reading=ReadOptions.of(reading),
    )
    table = Failures(checked_failures(fail), parse_budget(backtrack)).run(request)
    table.attrs["backtrack"] = backtrack
    return table


@dataclass
class Failures(Experiment):
    # What routers really keep is part of the comparison, as it is much the strongest baseline here.
    default_schemes = defaults_with(
        "table:links=loop-free", "rpl:links=loop-free", "ranges:budget=exact:links=loop-free"
    )

    fail: Any
    backtrack: int

    def plan(self, testbed: Testbed) -> Plan:
        return Plan("breaking", failures=failures_in(testbed, self.fail), backtrack=self.backtrack)

    def rows(self, testbed: Testbed, measurements: list[Measurement]) -> list[Row]:
        return [each.row(self._cells(each)) for each in measurements]

    def _cells(self, results: Measurement) -> dict[str, Any]:
        pooled, (low, high) = results.pooled, results.delivery_interval()
        return {
            "delivered": pooled.delivered(),
            "delivered_low": low,
            "delivered_high": high,
            "delivered_se": results.error_of("delivered"),
            "delivered_stretch": pooled.mean("stretch", "with stretch"),
            "delivered_stretch_se": results.error_of("delivered_stretch"),
            "header_bits": pooled.mean("header"),
            "header_bits_max": pooled.header_max,
            **results.over_repeats("state_bits", "state_bits_max"),
            "dead_links": results.over_damages("dead_links"),
            "dead_vertices": results.over_damages("dead_vertices"),
            "backtrack": "all" if self.backtrack == UNLIMITED else self.backtrack,
            "damages": len(results.damages),
        }
