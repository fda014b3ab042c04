"""Routing by name: each scheme with each lookup, on the same pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from gtnav.base.randomness import stream
from gtnav.base.report import note
from gtnav.experiments.columns import Row
from gtnav.experiments.driver import Plan, Senders, by_address, failures_in
from gtnav.experiments.experiment import Experiment
from gtnav.experiments.first_packets import ByName
from gtnav.experiments.measurement import Measurement
from gtnav.experiments.request import Request
from gtnav.experiments.testbed import Testbed
from gtnav.indexes.by_name import note_baselines, settle_lookup
from gtnav.indexes.failure import checked_failures
from gtnav.indexes.navigator import NetworksLike, VertexLike
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import FailuresLike, PairsLike
from gtnav.lookup import LOOKUPS, parse_lookups
from gtnav.lookup.interface import Lookup
from gtnav.lookup.keys import digests_of
from gtnav.schemes import SchemesLike
from gtnav.schemes.indexing import Indexing

_COSTS = ("records", "lookup_bits", "state_bits", "total_bits")


def lookups(
    graph: NetworksLike,
    schemes: SchemesLike | None = None,
    lookups: Iterable[str] | str | None = None,
    *,
    fail: FailuresLike | None = None,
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
    """Measure what a first packet costs, when its sender has the target's name but no address.

    Every scheme is paired with every lookup, on the pairs that `compare` sends with the same seed.

    Parameters
    ----------
    graph : NetworksLike
        Anything that `load` reads, or a `Navigator`; or several networks, in a list or in a dict
        that names them. A navigator or a stored index is measured as it is.
    schemes : SchemesLike, optional
        Names with options, or `CustomScheme` objects. By default ``interval``, ``tree`` and
        ``table``; of an existing index, its own. ``table``, ``rnd`` and ``deg`` need no lookup, so
        their rows are the baselines.
    lookups : str or iterable of str, optional
        ``"directory"``, ``"ring"`` or ``"bloom"``, with options as in ``"directory:copies=3"``.
        By default each that suits the scheme.
    fail : FailuresLike, optional
        What fails before the packets are sent, as in `failures`. Nothing is repaired.
    pairs : int or PairsLike, default 1000
        The pairs of each repeat, as in `compare`.
    demand : str or int, optional
        The column of your own pairs that holds their demand, or ``"none"``, if it is not evident.
    repeats : int, default 5
        How often to measure. Each repeat has its own indexing, keys and pairs.
    root : VertexLike, optional
        The root of the schemes that name none, as in `compare`. The ring has its own.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result's ``attrs``.
    jobs : int, optional
        How many cores to use; by default all. It changes no result.
    fresh : bool, default False
        Index anew, even if the graph is a navigator or carries a stored index.
    name_bits : int, optional
        Charge this for every name or key that is held or carried. By default that is 64, but
        names that count the vertices from 0 or 1 take only the bits that they need.
    **reading : ReadKeywords
        How to read the network: any keyword of `load`, such as `weight` or `coords`.

    Returns
    -------
    pandas.DataFrame
        A row for each network, scheme, lookup and failure. ``first_ratio`` is the hops until the
        first packet arrives over the distance, beside ``ratio`` for a packet that has the address.
        docs/lookups.md defines the columns.

    Examples
    --------
    >>> star = [(0, leaf) for leaf in range(1, 6)]
    >>> table = lookups(star, "interval", "directory:homes=1,bloom", pairs="all", seed=1)
    >>> table[["lookup", "ratio", "first_ratio", "records_max"]]
                  lookup  ratio  first_ratio  records_max
    0  directory:homes=1    1.0          1.0            6
    1              bloom    1.0          3.0            5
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
        by_name=True,
        reading=ReadOptions.of(reading),
    )
    named = None if lookups is None else parse_lookups(lookups)
    return Lookups(None if fail is None else checked_failures(fail), named).run(request)


@dataclass
class Lookups(Experiment):
    default_schemes = ("interval", "tree", "table")

    fail: Any
    named: dict[str, Lookup] | None  # By default, each that suits the scheme.

    def plan(self, testbed: Testbed) -> Plan:
        named, seed = self.named or parse_lookups(LOOKUPS), testbed.seed
        pairings = _pairings(testbed, named, are_asked_for=self.named is not None)
        digests = digests_of(testbed.network.names)

        def by_name(lookup: Lookup, indexing: Indexing, repeat: int) -> ByName:
            state = settle_lookup(lookup, indexing, seed, repeat, digests)
            messages = state.setup_messages(indexing, stream(seed, "set-up", repeat))
            return ByName(indexing, state, messages)

        def senders(indexings: dict[str, Indexing], repeat: int) -> Iterator[Senders]:
            """One lookup at a time, as their states are large."""
            yield from by_address(indexings, repeat)
            for (scheme, name), lookup in pairings.items():
                yield {(scheme, name): by_name(lookup, indexings[scheme], repeat)}

        failures = failures_in(testbed, self.fail)
        return Plan("looking up", senders, len(pairings) + 1, failures, counts_load=True)

    def rows(self, testbed: Testbed, measurements: list[Measurement]) -> list[Row]:
        named = self.named or parse_lookups(LOOKUPS)
        later = {(each.scheme, each.failure): each for each in measurements if not each.lookup}
        return [
            first.row(_cells(later[first.scheme, first.failure], first), named[first.lookup])
            for first in measurements
            if first.lookup
        ]


def _cells(later: Measurement, first: Measurement) -> dict[str, Any]:
    """Of the packets that have the address, and of those that have only the name."""
    cells: dict[str, Any] = {"lookup": first.lookup}
    for prefix, results in (("", later), ("first_", first)):
        figures = results.pooled.figures()
        for name in ("ratio", "mean_stretch", "delivered", "delivered_stretch"):
            cells[prefix + name] = figures[name]
        cells[f"{prefix}ratio_se"] = results.error_of("ratio")
        cells[f"{prefix}load_max"] = results.over_repeats("load_max")["load_max"]
        cells[f"{prefix}header_bits"] = results.pooled.mean("header")
        cells[f"{prefix}header_bits_max"] = results.pooled.header_max
    if first.failure:
        cells["first_delivered_low"], cells["first_delivered_high"] = first.delivery_interval()
    cells["query_messages"] = first.pooled.mean("query_messages")
    cells["needs_lookup"] = not first.testbed.schemes[first.scheme].is_addressed_by_name
    costs = (name + end for name in _COSTS for end in ("", "_max"))
    return cells | first.over_repeats("setup_messages", *costs)


def _pairings(
    testbed: Testbed, named: dict[str, Lookup], *, are_asked_for: bool
) -> dict[tuple[str, str], Lookup]:
    """By the names of a scheme and a lookup. What cannot work is refused before indexing."""
    pairings = {}
    for scheme_name, scheme in testbed.schemes.items():
        for name, lookup in named.items():
            if not (are_asked_for or lookup.suits(scheme)):
                note(f"{name} is left out for {scheme_name}, which has no tree")
                continue
            lookup.check_suits(scheme)
            pairings[scheme_name, name] = lookup
    needed = (
        v for (key, _), v in pairings.items() if not testbed.schemes[key].is_addressed_by_name
    )
    for lookup in dict.fromkeys(needed):
        lookup.check_fits(testbed.network)
    if testbed.network.lengths is not None:
        for name in sorted({each.name for each in pairings.values() if not each.uses_lengths}):
            note(f"{name} routes as if all links were equally long, and is scored by length")
    note_baselines(
        [name for name, scheme in testbed.schemes.items() if scheme.is_addressed_by_name]
    )
    return pairings
