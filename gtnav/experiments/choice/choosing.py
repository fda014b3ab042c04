"""From a map and a device's budget to a scheme."""

from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
import pandas as pd

from gtnav.base.errors import InputError, whole_number
from gtnav.base.limits import MOST_REPEATS
from gtnav.base.report import progress
from gtnav.experiments.choice.bench import Bench
from gtnav.experiments.choice.budget import Budget
from gtnav.experiments.choice.candidate import Candidate
from gtnav.experiments.choice.ranking import is_better
from gtnav.experiments.choice.search import Search
from gtnav.experiments.request import Request
from gtnav.experiments.sources import named_sources
from gtnav.experiments.testbed import Testbed
from gtnav.graphs import backend
from gtnav.indexes.failure import checked_failures
from gtnav.indexes.navigator import NetworkLike, VertexLike
from gtnav.indexes.stored import INDEX_KEY
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import FailuresLike, PairsLike
from gtnav.lookup import LOOKUPS, parse_lookups
from gtnav.lookup.interface import Lookup
from gtnav.schemes import DEFAULT_SCHEMES, SchemesLike
from gtnav.schemes.scheme import Scheme


def choose(
    graph: NetworkLike,
    *,
    max_state: int | str | None = None,
    max_header: int | str | None = None,
    by_name: bool = False,
    fail: FailuresLike | None = None,
    schemes: SchemesLike | None = None,
    lookups: Iterable[str] | str | None = None,
    pairs: int | PairsLike = 1000,
    demand: str | int | None = None,
    repeats: int = 5,
    root: VertexLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    name_bits: int | None = None,
    **reading: Unpack[ReadKeywords],
) -> pd.DataFrame:
    """Find the scheme and options with the shortest routes that fit a device.

    A candidate is one index: that which `index` makes with the same seed, root and own pairs. It
    fits if no vertex holds more than `max_state`, and no packet's header exceeds `max_header`. All
    are measured once, and the best in further repeats, by which they are ranked. Those are then
    measured again on fresh pairs, as picking the best of many flatters it.

    Parameters
    ----------
    graph : NetworkLike
        Anything that `load` reads. An index that comes with it is ignored.
    max_state, max_header : int or str, optional
        In bits, or in bytes as ``"16B"`` or ``"2KB"``, of 1,024 bytes. By default any.
    by_name : bool, default False
        Senders have only names. A candidate is then a scheme with a lookup, unless it needs none.
        They are charged together, and ranked by the first packet.
    fail : FailuresLike, optional
        What may fail, as in `failures`. Candidates are then ranked by their delivery under the
        worst of these, and by route length where their 95% intervals meet. With ``"root"``, the
        network's centre fails in turn too, so that an obscure root wins nothing.
    schemes : SchemesLike, optional
        Those to search; by default all that always deliver, and need no search of the network.
        A bare name stands for its variants that are worth trying, and one with options for itself.
    lookups : str or iterable of str, optional
        Likewise for lookups, with `by_name`.
    pairs : int or PairsLike, default 1000
        The pairs of each repeat, as in `compare`.
    demand : str or int, optional
        The column of your own pairs that holds their demand, or ``"none"``, if it is not evident.
    repeats : int, default 5
        How often the best are measured, each time on other pairs and damages. At least 2.
    root : VertexLike, optional
        The root of the schemes that name none. By default several rules are tried.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result's ``attrs``.
    jobs : int, optional
        How many cores to use; by default all. It changes no result.
    name_bits : int, optional
        Charge this for every name or key that is held or carried. By default names are 1..n; but
        with `by_name`, any other names take 64 bits, as keys do.
    **reading : ReadKeywords
        How to read the network: any keyword of `load`, such as `weight` or `coords`.

    Returns
    -------
    pandas.DataFrame
        A row for each candidate, the best first, and those that do not fit last, by how far they
        miss. It has ``scheme`` and ``lookup``, as other functions take them; ``fits``; ``ratio``,
        over so many ``pairs``; ``state_bits_max``, which the ``fullest`` vertex holds; and
        ``header_bits_max``. The first row's ``scheme`` has the budget among its options, which
        `Navigator.update` then keeps. ``keeps_addresses`` says whether a vertex can join without
        others getting new addresses. The best few have ``retest_ratio``, from the fresh pairs,
        and are ``tied`` if those cannot tell them from the first row; one that does better there
        ``overtakes`` it. With `fail` there are ``delivered`` and ``retest_delivered``, each with
        ``_low`` and ``_high``, and the worst failure's ``kind``, ``share`` and ``sent_share``.

    Examples
    --------
    >>> table = choose("collection:karate", max_state="16B", max_header=8, seed=1)
    >>> best = table.iloc[0]
    >>> bool(best.fits and best.state_bits_max <= 128 and best.ratio < 1.1)
    True
    """
    budget = Budget.of(max_state, max_header)
    request = Request(
        graph=graph,
        schemes=schemes,
        pairs=pairs,
        demand=demand,
        repeats=whole_number("the number of repeats", repeats, 2, MOST_REPEATS),
        root=root,
        seed=seed,
        jobs=jobs,
        fresh=True,
        name_bits=name_bits,
        by_name=by_name,
        reading=ReadOptions.of(reading),
    )
    if lookups is not None and not by_name:
        raise InputError("lookups are for senders that have only a name, so add --by-name")
    named = parse_lookups(LOOKUPS if lookups is None else lookups) if by_name else None
    fail = None if fail is None else checked_failures(fail)
    if (networks := len(named_sources(graph))) > 1:
        raise InputError(f"choose takes one network, but was given {networks}")
    families = request.named_schemes(DEFAULT_SCHEMES)
    ((name, network, _),) = request.networks()
    testbed = request.testbed(name, network, families, {})
    if named is not None:
        _check_lookups(named, testbed.schemes.values())
    bench = Bench.of(testbed, fail)
    with progress("choosing", 1) as bar:
        order = Search(request, bench, budget, named, bar.update).run()
    return _table(order, bench, budget, by_name)


def _check_lookups(named: dict[str, Lookup], schemes: Iterable[Scheme]) -> None:
    pairings = [(lookup, scheme) for scheme in schemes for lookup in named.values()]
    if not any(lookup.suits(scheme) for lookup, scheme in pairings):
        pairings[0][0].check_suits(pairings[0][1])


def _table(order: list[Candidate], bench: Bench, budget: Budget, by_name: bool) -> pd.DataFrame:
    testbed = bench.testbed
    if bench.failures and not any(each.delivery.cells for each in order):
        raise InputError("the failure leaves no pair to send; let less fail, or give other pairs")
    table = pd.DataFrame([_row(each, order[0], testbed) for each in order])
    table["lookup"] = pd.Series([each.lookup for each in order], dtype=object)  # None stays None.
    table.attrs = {
        "seed": testbed.seed,
        "network": testbed.name,
        "vertices": testbed.network.size,
        "edges": testbed.network.edge_count,
        "max_state": budget.state,
        "max_header": budget.header,
        "by_name": by_name,
        "name_bits": testbed.network.name_bits,
        "repeats": 1 if bench.is_exact else testbed.repeats,
        "is_sampled": testbed.traffic.sampled is not None,
        "has_lengths": testbed.network.lengths is not None,
        "is_indexed": INDEX_KEY in testbed.network.raw.metadata,
        "versions": backend.versions(),
    }
    return table


def _row(candidate: Candidate, winner: Candidate, testbed: Testbed) -> dict[str, Any]:
    score, retest, needs = candidate.score, candidate.retest, candidate.needs
    is_tied = overtakes = False
    if retest and winner.retest and candidate is not winner:
        overtakes = is_better(retest, winner.retest)
        is_tied = not (overtakes or is_better(winner.retest, retest))
    row: dict[str, Any] = {
        "scheme": candidate.scheme,
        "lookup": candidate.lookup,
        "fits": candidate.fits,
        "ratio": score.ratio,
        "state_bits_max": needs.state,
        "header_bits_max": needs.header,
        "state_bits": needs.state_mean,
        "fullest": testbed.network.name(needs.fullest),
        "fullest_links": int(testbed.network.degree[needs.fullest]),
        "pairs": score.pairs,
        "retest_ratio": retest.ratio if retest else np.nan,
        "retest_ratio_se": retest.ratio_se if retest else np.nan,
        "tied": is_tied,
        "overtakes": overtakes,
        "family": candidate.family,
        "keeps_addresses": candidate.keeps_addresses,
        "fitted": candidate.indexing.labels.is_fitted,
    }
    if testbed.fitted or row["fitted"]:
        row["uniform_ratio"] = (retest or score).uniform_ratio
    if score.delivery:
        for prefix, delivery in (("", score.delivery), ("retest_", retest and retest.delivery)):
            share, low, high = delivery[:3] if delivery else [np.nan] * 3
            if not retest:  # One repeat gives no interval.
                low = high = np.nan
            name = f"{prefix}delivered"
            row |= {name: share, f"{name}_low": low, f"{name}_high": high}
        row |= score.delivery.cells
    return row
