"""Replaying a history: what keeping each scheme's index up to date costs, and what it delivers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Number
from random import Random
from time import thread_time
from typing import Any, Unpack

import numpy as np
import pandas as pd

from gtnav.base.errors import InputError, whole_number
from gtnav.base.limits import MOST_EVENTS, MOST_PAIRS_AT_ONCE
from gtnav.base.report import note, progress, warn_if_long
from gtnav.base.threads import in_order
from gtnav.experiments.columns import finished
from gtnav.experiments.history.checks import (
    FIGURES,
    Followed,
    check_step,
    traffic_within,
)
from gtnav.experiments.history.component import LargestComponent
from gtnav.experiments.history.records import MaintainedLookup
from gtnav.experiments.history.steps import History, history_of
from gtnav.experiments.history.summary import summarise
from gtnav.experiments.history.windows import DurationLike, Windowing
from gtnav.experiments.request import Request
from gtnav.experiments.sources import name_of
from gtnav.experiments.testbed import Testbed
from gtnav.experiments.traffic import Traffic
from gtnav.graphs.backend import Vertex
from gtnav.graphs.network import Network
from gtnav.graphs.simple import SimpleGraph
from gtnav.indexes.by_name import note_baselines
from gtnav.indexes.maintenance import MaintainedIndex
from gtnav.indexes.navigator import VertexLike
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import GraphLike, PairsLike
from gtnav.lookup import parse_lookups
from gtnav.lookup.interface import Lookup
from gtnav.lookup.keys import digests_of
from gtnav.schemes import SchemesLike
from gtnav.schemes.costs import with_name_bits
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import with_root_by_name
from gtnav.schemes.scheme import Scheme

DEFAULT_SCHEMES: tuple[str, ...] = (
    "asd:bits=31",
    "interval:bits=31",
    "tree",
    "forest",
    "cluster:bits=31",
)
DEFAULT_SCHEMES += ("ranges:bits=31", "rpl")
# Sending packets and indexing afresh take time in the size of the graph, so not every step does.
_EDGES_CHECKED, _MOST_CHECKS = 1_500_000, 128
_RECORDS = ("records_changed", "records_staying")
_COUNTS = ("changed", "forced", "told", "afresh")
_LEAST_COVERED = 0.5  # With a smaller share of the vertices, the figures are about a fragment.


def churn(
    history: GraphLike | Sequence[GraphLike] | Mapping[str, GraphLike],
    schemes: SchemesLike | None = None,
    *,
    window: DurationLike | None = None,
    keep: DurationLike | None = None,
    time: str | int | Sequence[str | int] | None = None,
    events: int | None = None,
    pairs: int | PairsLike = 1000,
    demand: str | int | None = None,
    checks: int | None = None,
    root: VertexLike | None = None,
    seed: int | None = None,
    by_step: bool = False,
    jobs: int | None = None,
    lookup: str | None = None,
    name_bits: int | None = None,
    **reading: Unpack[ReadKeywords],
) -> pd.DataFrame:
    """Measure what it costs to keep each scheme's index up to date while a network changes.

    The addresses that change are counted at every step of the history. At some steps packets are
    also sent, and their routes set beside those of a fresh indexing.

    Parameters
    ----------
    history : GraphLike, or a list or dict of them
        Snapshots in order, or a folder or archive of them; a file of events; contacts or intervals
        to cut by `window`; or one graph for which `events` are made up. See docs/histories.md.
    schemes : SchemesLike, optional
        Names with options, such as ``["asd", "forest:trees=4"]``, or `CustomScheme` objects.
        By default the seven that repair locally.
    window : DurationLike, optional
        The length of a window, such as ``"1h"``, a timedelta, or a number in the times' own unit.
    keep : DurationLike, optional
        How long a link outlives its last contact; with ``"all"``, the network only grows.
    time : str or int, or a sequence of them, optional
        The column of times, by heading or from 1; or a start and an end; or a date and a clock.
    events : int, optional
        How many random events to make up for a single graph.
    pairs : int or PairsLike, default 1000
        How many packets to send at each check, or ``"all"`` pairs, or your own as in `compare`.
        Those with an end outside the largest component are not sent, which ``sent_share`` shows.
    demand : str or int, optional
        The column of your own pairs that says how much each counts, or ``"none"``.
    checks : int, optional
        At how many evenly spaced steps to send packets. By default as many as take little time.
    root : VertexLike, optional
        The root of the schemes that name none: ``"center"``, ``"degree"``, ``"closeness"``,
        ``"random"`` or a vertex.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result's ``attrs``.
    by_step : bool, default False
        Give a row for each scheme and step, which `plot_churn` draws.
    jobs : int, optional
        How many cores to use; by default all. It changes no result.
    lookup : str, optional
        Also count the records of this lookup that change, as ``records_changed_share``.
    name_bits : int, optional
        What a vertex's name takes, wherever one is held or carried.
    **reading : ReadKeywords
        How to read the history: any keyword of `load`, such as `weight` or `dates`.

    Returns
    -------
    pandas.DataFrame
        A row for each scheme. ``changed_share`` is the share of addresses that change in a step.
        docs/change.md defines the columns.

    Examples
    --------
    >>> days = [[(1, 2), (2, 3), (3, 4)], [(1, 2), (2, 3), (1, 4)], [(1, 2), (2, 3), (1, 4)]]
    >>> churn(days, "asd:bits=8:root=2", seed=1)[["changed_share", "delivered"]]
       changed_share  delivered
    0          0.125        1.0
    >>> calls = [("a", "b", "2024-03-01"), ("b", "c", "2024-03-01"), ("a", "c", "2024-03-02")]
    >>> churn(calls, "tree", window="1d", keep="all", by_step=True)[["title", "events", "vertices"]]
            title  events  vertices
    0  2024-03-02       1         3
    """
    if isinstance(pairs, Number):
        pairs = whole_number("the number of pairs", pairs, 1, MOST_PAIRS_AT_ONCE)
    request = Request(
        graph=history,
        schemes=schemes,
        pairs=pairs,
        demand=demand,
        repeats=1,
        root=root,
        seed=seed,
        jobs=jobs,
        name_bits=name_bits,
        by_name=lookup is not None,
    )
    named = request.named_schemes(DEFAULT_SCHEMES)
    by_name = {} if lookup is None else parse_lookups([lookup])
    for name, scheme in list(named.items()):
        for each in list(by_name.values())[:1]:  # The others differ from it only in their options.
            if schemes is None and not each.suits(scheme):
                note(f"{name} is left out, as it has no tree for {each.name}")
                del named[name]
            else:
                each.check_suits(scheme)
        if scheme.uses_positions:
            raise InputError(f"churn does not follow positions, so it cannot replay {scheme.name}")
        if scheme.runs_users_code:
            note(
                f"{name}: vertices are numbered anew at each step, so a label or state that holds "
                "another vertex needs graph.vertex(v), or its number counts as a change"
            )
    if events is not None:
        events = whole_number("the number of events", events, 1, MOST_EVENTS)
    checks = None if checks is None else whole_number("the number of checks", checks, 1)
    windowing = Windowing.of(window, keep)
    options = replace(ReadOptions.of(reading), time=time)
    replayed = history_of(history, events, request.seed, windowing, request.jobs, options)
    current = LargestComponent(replayed.live_graph(), replayed.names, replayed.attributes_after(0))
    testbed = _first_testbed(name_of(history), replayed, current, request, named)
    rows = []
    for cells in _replay(replayed, current, testbed, checks, by_name):
        for name, counts in cells.pop("records").items() or [(None, {})]:
            # The lookups share one replay. If there are several, each has rows of its own.
            own = {"lookup": name} if len(by_name) > 1 else {}
            rows.append(
                testbed.row(cells["scheme"], own | cells | counts, by_name[name] if own else None)
            )
    steps = finished(rows, request.seed, {testbed.name: testbed.facts()})
    _note_outgrown_limits(steps, testbed)
    if windowing is not None and windowing.keep is not None:
        _warn_of_sparse_windows(steps.vertices, len(replayed.names))
    if windowing is not None:
        steps.attrs |= {"window": str(window), "keep": None if keep is None else str(keep)}
    if lookup is not None:
        steps.attrs["lookup"] = lookup
    return steps if by_step else summarise(steps)


def _replay(
    history: History,
    current: LargestComponent,
    testbed: Testbed,
    checks: int | None,
    lookups: dict[str, Lookup],
) -> list[dict[str, Any]]:
    """The steps are followed in order, while other threads check those that are done."""
    (indexed,), count = testbed.indexings(), len(history.steps)
    indexes = {
        name: MaintainedIndex(each.indexing, current, Random(f"repair {testbed.seed}"))
        for name, each in indexed.items()
    }
    edges = current.network().edge_count + max(0, history.growth())
    checks = min(count, checks or int(np.clip(_EDGES_CHECKED // edges, 1, _MOST_CHECKS)))
    checked_steps = {count * number // checks for number in range(1, checks + 1)}
    _warn_of_slow_schemes(testbed, count, edges)
    records = (
        _first_records(lookups, history, indexes, testbed.seed, count * edges) if lookups else {}
    )
    rows: list[dict[str, Any]] = []

    def check(number: int, own_rows: list[dict[str, Any]], followed: dict[str, Followed]) -> None:
        found = check_step(testbed, followed, number)
        for row in own_rows:
            row |= found[row["scheme"]]

    def after_step(index: MaintainedIndex) -> Indexing:
        new = index.indexing()
        assert new is not None
        if name_bits := testbed.network.name_bits:
            return replace(new, network=with_name_bits(new.network, name_bits))
        return new

    def follow_steps(advance: Callable[[], object]) -> Iterator[Callable[[], None]]:
        """Adds the rows, and yields the checks that complete them."""
        for number, step in enumerate(history.steps, 1):
            is_checked = number in checked_steps
            before = {name: each.indexing() for name, each in indexes.items() if is_checked}
            start = thread_time()
            current.take(step, history.attributes_after(number))
            seconds_for_graph = thread_time() - start
            about_step = {
                "step": number,
                "title": history.titles[number - 1],
                **({"time": history.dates[number - 1]} if history.dates else {}),
                "events": history.events[number - 1],
                "vertices": current.size,
                "staying": current.staying,
            }
            sent_share = _sent_share(testbed.traffic, current, is_checked)
            for name, index in indexes.items():
                start = thread_time()
                try:
                    changes = index.follow(step)
                except InputError as error:
                    raise InputError(f"at step {number:,} of {count:,}, {error}") from error
                seconds = thread_time() - start + seconds_for_graph
                counts = {key: getattr(changes, key) for key in _COUNTS}
                rows.append({"scheme": name, **about_step, **counts, "seconds": seconds})
                rows[-1]["records"] = {
                    lookup: dict(zip(_RECORDS, each.follow(index.indexing(), number), strict=True))
                    for lookup, each in records.get(name, {}).items()
                }
                rows[-1] |= dict.fromkeys(FIGURES, np.nan) | {"sent_share": sent_share}
                rows[-1]["length_changes"] = step.length_changes
            if is_checked and current.size:
                own_rows = rows[-len(indexes) :]
                followed = {
                    name: Followed(before[name], after_step(index), row["afresh"])
                    for (name, index), row in zip(indexes.items(), own_rows, strict=True)
                }
                yield partial(check, number, own_rows, followed)
            advance()

    with progress("replaying", count) as bar:
        for _ in in_order(follow_steps(bar.update), testbed.jobs):
            pass
    return rows


def _sent_share(offered: Traffic, current: LargestComponent, is_checked: bool) -> float:
    """For the user's own pairs it takes time in their number, so is found only at checks."""
    if offered.own is None:
        return current.share_of_pairs
    if not is_checked:
        return np.nan
    return offered.among(current.network().ids).volume / offered.volume if current.size else 0.0


def _first_testbed(
    name: str,
    history: History,
    current: LargestComponent,
    request: Request,
    schemes: dict[str, Scheme],
) -> Testbed:
    if not current.size:
        raise InputError("the history's first graph has no edges, so there is nothing to index")
    source, network, as_given = history.source, current.network(), None
    if source is not None and source.numbers is not None:
        as_given = Network.within(simple := SimpleGraph(source), simple.members)
        schemes = {key: with_root_by_name(scheme, as_given) for key, scheme in schemes.items()}

    def find_id(vertex: object, hint: bool) -> int:
        """Any vertex of the history. A number is that in the first graph, if it is graph-tool's."""
        is_number = isinstance(vertex, Integral | Vertex)
        return (as_given if as_given and is_number else network).find_as_given(vertex, hint)

    testbed = request.testbed(name, network, schemes, {}, find_id)
    # The user's pairs go by id, and some may lie outside the first component.
    demand = traffic_within(testbed.traffic, network).as_demand()
    is_model = source is not None and source.format == "model"
    return replace(testbed, network=replace(testbed.network, demand=demand), is_model=is_model)


def _first_records(
    lookups: dict[str, Lookup],
    history: History,
    indexes: dict[str, MaintainedIndex],
    seed: int,
    edge_steps: int,
) -> dict[str, dict[str, MaintainedLookup]]:
    """By scheme, and then by lookup."""
    lookup = next(iter(lookups.values()))
    note_baselines([name for name, each in indexes.items() if each.scheme.is_addressed_by_name])
    if not lookup.is_repaired:
        note(f"{lookup.name} is computed afresh at every step; the records that differ are counted")
    warn_if_long(edge_steps * len(indexes) * 2e-6, "a lookup takes time in the size at every step")
    for each in lookups.values():
        each.check_fits(next(iter(indexes.values())).current.network())
    digests = digests_of(history.names)
    return {
        name: {
            key: MaintainedLookup(each, index.indexing(), digests, seed)
            for key, each in lookups.items()
        }
        for name, index in indexes.items()
    }


def _note_outgrown_limits(steps: pd.DataFrame, testbed: Testbed) -> None:
    for name, afresh in steps[steps.afresh].groupby("scheme", sort=False):
        if getattr(testbed.schemes[str(name)], "limit", None):
            note(
                f"{name}: at {afresh.step.nunique():,} of the steps a table outgrew the limit, so "
                "the network was indexed afresh, which changes its addresses"
            )


def _warn_of_sparse_windows(largest: pd.Series, vertices: int) -> None:
    if (usual := largest.median()) < _LEAST_COVERED * vertices:
        note(
            "the windows are sparse: their largest component, which alone is indexed, typically "
            f"has {usual:,.0f} of the {vertices:,} vertices; a longer --keep or --window joins more"
        )


def _warn_of_slow_schemes(testbed: Testbed, steps: int, edges: int) -> None:
    named, edge_steps = testbed.schemes, steps * edges
    afresh = [name for name, scheme in named.items() if not scheme.repairs_locally]
    dense = [name for name, scheme in named.items() if scheme.is_renumbered]
    if afresh:
        note(f"indexed afresh at every step, for want of a local repair: {', '.join(afresh)}")
    if dense:
        note(f"renumbered at every step, for want of gaps such as bits=31: {', '.join(dense)}")
    seconds = edge_steps * (1e-5 * len(afresh) + 3e-7 * len(dense))
    # Some repairs are of the whole network, though they change little of it.
    by_length = testbed.network.lengths is not None
    searched = [by_length or getattr(scheme, "hysteresis", 0) > 0 for scheme in named.values()]
    seconds += edge_steps * 3e-6 * sum(searched)
    seconds += steps * sum(each.indexing_seconds(testbed.network) for each in named.values()) / 20
    warn_if_long(seconds, "name fewer --schemes, and first leave out those without local repair")
