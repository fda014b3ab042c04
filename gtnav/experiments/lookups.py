"""Routing by name: each scheme with each lookup, on the same pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

import pandas as pd

from gtnav.base.randomness import stream
from gtnav.base.report import note
from gtnav.experiments.columns import Row
from gtnav.experiments.driver import Case, Experiment, Senders, run
from gtnav.experiments.first_packets import ByName
from gtnav.experiments.results import Results
from gtnav.experiments.study import Setup, Study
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
    study = Study(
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
    return run(study, Lookups(fail=None if fail is None else checked_failures(fail), named=named))


@dataclass(kw_only=True)
class Lookups(Experiment):
    activity = "looking up"
    default_schemes = ("interval", "tree", "table")

    named: dict[str, Lookup] | None  # By default, each that suits the scheme.
    pairings: dict[tuple[str, str], Lookup] = field(default_factory=dict)

    def prepare(self, setup: Setup) -> int:
        named = self.named or parse_lookups(LOOKUPS)
        self.pairings = _pairings(setup, named, are_asked_for=self.named is not None)
        self._digests = digests_of(setup.network.names)
        return len(self.pairings)

    def senders(
        self, study: Study, indexings: dict[str, Indexing], repeat: int
    ) -> Iterator[Senders]:
        """One lookup at a time, as their states are large."""
        unsent = dict(indexings)
        for scheme, name in self.pairings:
            by_address: Senders = {Case(scheme): unsent.pop(scheme)} if scheme in unsent else {}
            lookup, indexing = self.pairings[scheme, name], indexings[scheme]
            yield by_address | {
                Case(scheme, name): self._by_name(lookup, indexing, study.seed, repeat)
            }

    def _by_name(self, lookup: Lookup, indexing: Indexing, seed: int, repeat: int) -> ByName:
        state = settle_lookup(lookup, indexing, seed, repeat, self._digests)
        return ByName(
            indexing, state, state.setup_messages(indexing, stream(seed, "set-up", repeat))
        )

    def rows(self, setup: Setup, results: dict[Case, Results]) -> list[Row]:
        return [
            self._row(setup, case, results[case._replace(lookup=None)], by_name)
            for case, by_name in results.items()
            if case.lookup
        ]

    def _row(self, setup: Setup, case: Case, by_address: Results, by_name: Results) -> Row:
        scheme, lookup, failure = case
        cells: dict[str, Any] = {"lookup": lookup}
        later = by_name.sent_cells(setup) if failure else {}
        cells |= by_name.failure_cells(failure) if failure else {}
        for prefix, results in (("", by_address), ("first_", by_name)):
            figures = results.pooled.figures()
            for name in ("ratio", "mean_stretch", "delivered", "delivered_stretch"):
                cells[prefix + name] = figures[name]
            cells[f"{prefix}ratio_se"] = results.error_of("ratio")
            cells[f"{prefix}load_max"] = results.over_repeats("load_max")["load_max"]
            later[f"{prefix}header_bits"] = results.pooled.mean("header")
            later[f"{prefix}header_bits_max"] = results.pooled.header_max
        if failure:
            interval = by_name.delivery_interval(setup, failure)
            cells["first_delivered_low"], cells["first_delivered_high"] = interval
        cells["query_messages"] = by_name.pooled.mean("query_messages")
        cells |= {"pairs": by_name.pairs, "repeats": len(by_name.repeats)}
        costs = (name + end for name in _COSTS for end in ("", "_max"))
        cells |= by_name.over_repeats("setup_messages", *costs)
        cells["needs_lookup"] = not setup.schemes[scheme].is_addressed_by_name
        cells |= setup.origin_cells(scheme)
        return setup.row(scheme, cells, later, self.pairings[scheme, str(lookup)])


def _pairings(
    setup: Setup, named: dict[str, Lookup], *, are_asked_for: bool
) -> dict[tuple[str, str], Lookup]:
    """By the names of a scheme and a lookup. What cannot work is refused before indexing."""
    pairings = {}
    for scheme_name, scheme in setup.schemes.items():
        for name, lookup in named.items():
            if not (are_asked_for or lookup.suits(scheme)):
                note(f"{name} is left out for {scheme_name}, which has no tree")
                continue
            lookup.check_suits(scheme)
            pairings[scheme_name, name] = lookup
    needed = (v for (key, _), v in pairings.items() if not setup.schemes[key].is_addressed_by_name)
    for lookup in dict.fromkeys(needed):
        lookup.check_fits(setup.network)
    if setup.network.lengths is not None:
        for name in sorted({each.name for each in pairings.values() if not each.uses_lengths}):
            note(f"{name} routes as if all links were equally long, and is scored by length")
    note_baselines([name for name, scheme in setup.schemes.items() if scheme.is_addressed_by_name])
    return pairings
