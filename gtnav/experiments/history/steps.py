"""A history as a first graph and its steps: from snapshots, events or windows, or at random."""

from collections.abc import Sequence
from contextlib import closing
from datetime import datetime
from random import Random
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import Rows, edges_of
from gtnav.base.report import count, note
from gtnav.experiments.history.naming import common_naming
from gtnav.experiments.history.periods import Periods, spans_of
from gtnav.experiments.history.snapshots import SnapshotLinks, read_snapshots
from gtnav.experiments.history.windows import (
    Windowing,
    Windows,
    advice_on_window,
    intervals_of,
    on_local_days,
)
from gtnav.experiments.sources import is_several, name_of, titled
from gtnav.graphs.as_given import Events, FetchAttributes, RawGraph
from gtnav.graphs.live.graph import Link, LiveGraph, Step
from gtnav.graphs.names import NameIds, warn_if_few_shared
from gtnav.graphs.simple import SimpleGraph
from gtnav.graphs.times import Clock, Contacts
from gtnav.io.loading import PendingSource, read, read_with_history
from gtnav.io.readers.assemble import lacks_own_labels
from gtnav.io.readers.options import ReadOptions
from gtnav.io.series import is_file, pending, snapshots_in, warn_of_shell_order

_MOST_DOWN = 0.02  # The share of the vertices, and of the links, that random events keep away.
_UNIX_UNITS = {1: "seconds", 10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}


class History(NamedTuple):
    names: Array
    first: Rows  # It may have fewer rows than there are names.
    steps: list[Step] | Periods
    titles: list[Any]  # A snapshot's name, a time, or an event's number.
    events: list[int]
    source: RawGraph | None = None  # The first graph, where it was given as one.
    dates: list[datetime] | None = None  # Of the steps, where the times are on the calendar.
    lengths: Array | None = None  # By slot of `first`.
    # For custom schemes: those of the first graph, and of the graph after each step.
    attributes: Sequence[FetchAttributes | None] = ()

    def live_graph(self) -> LiveGraph:
        return LiveGraph(self.first, len(self.names), self.lengths)

    def attributes_after(self, steps: int) -> FetchAttributes | None:
        return self.attributes[steps] if self.attributes else None

    def growth(self) -> int:
        """How many more links there are at the end than at the start."""
        if isinstance(self.steps, Periods):
            return int(np.subtract(*self.steps.counts()).sum())
        return sum(len(step.added) - len(step.removed) for step in self.steps)


def history_of(
    source: Any,
    events: int | None,
    seed: int,
    windowing: Windowing | None = None,
    jobs: int = 1,
    reading: ReadOptions | None = None,
) -> History:
    reading = reading or ReadOptions()
    snapshots = _snapshots(source, reading)
    is_timed = windowing is not None or reading.time is not None
    if events is not None and is_timed:
        raise InputError("--events makes up a history, so leave out --window and --time")
    if len(snapshots) > 1:
        if events is not None:
            raise InputError("--events makes up a history for one graph, but several were given")
        if is_timed:
            raise InputError("--window and --time cut one file, but several snapshots were given")
        return _from_snapshots(snapshots, seed, jobs)
    ((name, only),) = snapshots
    if events is not None:
        simple = SimpleGraph(read(only, seed))
        simple.announce(components=False)
        return _at_random(simple, events, Random(f"events {seed}"))
    raw = read_with_history(pending(only, keeps_times=True, needs_times=is_timed), seed)
    if raw.history is not None and reading.weight_from_coords:
        raise InputError("events take their lengths from a column, not from --weight-from-coords")
    if raw.history is not None and not len(raw.history.times):
        raise InputError(f"{name}: no event adds a link, so there is nothing to replay")
    if raw.history is not None and reading.drop_unplaced:
        raise InputError("events are replayed for all their vertices; leave out --drop-unplaced")
    return _from_times(name, raw, windowing)


def _snapshots(source: Any, reading: ReadOptions) -> list[tuple[str, PendingSource]]:
    """Each with its title; only one if the source is no series."""
    if is_several(source):
        warn_of_shell_order(list(map(name_of, source)))
    is_dict = isinstance(source, dict)
    listed = list(source.items() if is_dict else titled(source) if is_several(source) else [])
    if len(listed) > 1:
        return [(title, PendingSource(each, reading)) for title, each in listed]
    return snapshots_in(PendingSource(listed[0][1] if listed else source, reading))


def _from_times(name: str, raw: RawGraph, windowing: Windowing | None) -> History:
    remarks = [remark for remark in raw.notes if "final state" not in remark]
    if raw.history is not None and windowing is None:
        return _from_events(raw.history, remarks)
    contacts = raw.contacts if raw.history is None else intervals_of(raw.history)
    if contacts is None and windowing is not None:
        raise InputError(f"{name} has no times to cut into windows; tables and GEXF can have them")
    if contacts is None:
        raise InputError(
            f"{name} is one graph, not a history; give more snapshots, a file of events "
            "(--format events), --window if its links have times, or --events N for random ones"
        )
    if windowing is None:
        raise InputError(
            f"{name} is one graph, not a history, until it is cut into windows: "
            f"{advice_on_window(contacts)} (or give --events N for random changes)"
        )
    names = raw.names if raw.history is None else raw.history.names
    return _from_windows(name, names, contacts, windowing, remarks)


def _from_windows(
    name: str, names: Array, contacts: Contacts, windowing: Windowing, remarks: list[str]
) -> History:
    contacts, about_offsets = on_local_days(contacts, windowing.window)
    remarks += about_offsets
    clock, windows = contacts.clock, Windows(contacts, len(names), windowing)
    if not windows.starts and windows.remarks:
        raise InputError(
            f"{name}: with {windowing.window.said}, no window has links ({windows.remarks[0]}); "
            "a longer --window or --keep joins readings"
        )
    if len(windows.starts) < 2:
        raise InputError(
            f"{name}: with {windowing.window.said}, {'one' if windows.starts else 'no'} window has "
            f"links, and a step takes two; {advice_on_window(contacts)}"
        )
    if clock.per_second is None and any(each and each.has_unit for each in windowing):
        remarks.append("the times are taken for seconds")
    elif clock.is_calendar and clock.per_number:
        unit = _UNIX_UNITS[int((clock.per_second or 0) / clock.per_number)]
        remarks.append(f"the times are taken for Unix {unit}, and shown in UTC")
    first, *titles = clock.titles(windows.starts)
    said = count(windows.total, "window")
    if empty := windows.total - len(windows.starts):
        said = (
            f"skipped {count(empty, 'window')} with no link, of {windows.total:,}; the others start"
        )
    note("; ".join([*remarks, f"{said} from {first} to {titles[-1]}", *windows.remarks]))
    return _from_periods(names, windows, titles, clock, windows.starts[1:])


def _from_periods(
    names: Array, periods: Periods, titles: list[Any], clock: Clock, times: list[Any]
) -> History:
    dates = [clock.date(int(stamps)) for stamps in times] if clock.is_calendar else None
    first, events = periods.first_graph(names), as_list(np.add(*periods.counts()))
    return History(names, first.adjacency, periods, titles, events, None, dates, first.lengths)


def _from_snapshots(
    snapshots: list[tuple[str, Any]], seed: int, jobs: int, *, is_renamed: bool = False
) -> History:
    name_ids, steps = NameIds(), []
    first = SimpleGraph(read(snapshots[0][1], seed))
    if not is_renamed:
        first.announce(components=False)
        if lacks_own_labels(first.raw):
            return _from_snapshots(_named_alike(snapshots, seed), seed, jobs, is_renamed=True)
    named_by, notes = first.raw.named_by, set(first.raw.notes)
    before = SnapshotLinks.of(first)
    ids, attributes = name_ids.of(before.names), [before.attributes]
    titles, sources = map(list, zip(*snapshots[1:], strict=True))
    with closing(read_snapshots(sources, seed, len(first.raw.edges), jobs)) as later:
        for title, snapshot in zip(titles, later, strict=True):
            named_by = named_by or snapshot.named_by
            if snapshot.named_by not in (None, named_by):
                later.close()
                return _from_snapshots(_named_alike(snapshots, seed), seed, jobs, is_renamed=True)
            for remark in set(snapshot.notes) - notes:
                note(f"{title}: {remark}")
                notes.add(remark)
            ids_before, ids = ids, name_ids.of(snapshot.names)
            warn_if_few_shared(ids_before, ids, str(title))
            if (snapshot.lengths is None) != (before.lengths is None):
                raise InputError(
                    f"{title} has {'no ' if snapshot.lengths is None else ''}link lengths, unlike "
                    "the snapshots before it; all need them, or none"
                )
            edges = ids_before[before.edges], ids[snapshot.edges]
            steps.append(Step.between(*edges, before.lengths, snapshot.lengths))
            attributes.append(snapshot.attributes)
            before = snapshot
    names, events = name_ids.names(), [len(step.added) + len(step.removed) for step in steps]
    return History(
        names, first.adjacency, steps, titles, events, first.raw, None, first.lengths, attributes
    )


def _named_alike(snapshots: list[tuple[str, Any]], seed: int) -> list[tuple[str, Any]]:
    names = common_naming((title, read(source, seed)) for title, source in snapshots)
    return [
        (title, pending(source, names=names) if is_file(source) else source)
        for title, source in snapshots
    ]


def _from_events(events: Events, remarks: list[str]) -> History:
    """The events of one time are one step, from the first time that has a link."""
    intervals, size, clock = intervals_of(events), len(events.names), events.clock
    times = np.unique(np.concatenate((events.times, intervals.starts, intervals.stops)))
    since = np.searchsorted(times, intervals.starts)
    until = np.searchsorted(times, intervals.stops) + ~np.asarray(intervals.excludes_stop)
    spans, about_lengths = spans_of(intervals.ends, since, until, intervals.readings, size)
    if remarks := remarks + about_lengths:
        note("; ".join(remarks))
    if not len(spans.links):
        raise InputError("there is no link at any time, so there is nothing to replay")
    first = spans.since.min()
    if not (later := as_list(times[first + 1 :])):
        raise InputError("all the events are at one time, so there is no step to replay")
    spans = spans._replace(since=spans.since - first, until=spans.until - first)
    # A step is called as the file calls it: a Unix time stays a number.
    titles = clock._replace(is_calendar=clock.is_calendar and not clock.per_number).titles(later)
    periods = Periods(spans, len(later) + 1, size)
    return _from_periods(events.names, periods, titles, clock, later)


def _at_random(simple: SimpleGraph, events: int, rng: Random) -> History:
    """Vertices leave and join again with their links, and links go down and come up again.

    The four kinds are equally likely, so the network keeps its size and its character.
    """
    if not simple.edge_count:
        raise InputError("the graph has no edges, so there is nothing to route")
    whole = LiveGraph(simple.adjacency, simple.raw.size, simple.lengths)
    edges = edges_of(simple.adjacency)
    linked = np.flatnonzero(np.diff(simple.adjacency.offsets))
    away, down = _Outage(len(linked), rng), _Outage(len(edges), rng)
    absent: set[int] = set()
    dead: set[Link] = set()
    steps: list[Step] = []
    while len(steps) < events:
        if rng.random() < 0.5:
            vertex = int(linked[away.next()])
            absent ^= {vertex}
            around = (other for other in whole.neighbours(vertex) if other not in absent)
            links = [(min(vertex, other), max(vertex, other)) for other in around]
            links, is_back = [link for link in links if link not in dead], vertex not in absent
        else:
            low, high = edges[down.next()].tolist()
            dead ^= {(low, high)}
            links = [(low, high)] if absent.isdisjoint((low, high)) else []
            is_back = (low, high) not in dead
        if links and is_back:
            lengths = {link: whole.length(*link) for link in links if whole.has_lengths}
            steps.append(Step(links, [], lengths))
        elif links:
            steps.append(Step([], links))
    raw, numbers = simple.raw, list(range(1, events + 1))
    history = History(raw.names, simple.adjacency, steps, numbers, [1] * events, raw)
    return history._replace(lengths=simple.lengths, attributes=[raw.attributes] * (events + 1))


class _Outage:
    """Draws which of so many parts goes out or comes back next."""

    def __init__(self, parts: int, rng: Random) -> None:
        self.parts, self.rng = parts, rng
        self.out: list[int] = []
        self.is_out = np.zeros(parts, np.bool_)

    def next(self) -> int:
        out, rng = self.out, self.rng
        if out and (rng.random() < 0.5 or len(out) >= _MOST_DOWN * self.parts):
            place = rng.randrange(len(out))
            out[place], out[-1] = out[-1], out[place]
            part = out.pop()
        else:
            while self.is_out[part := rng.randrange(self.parts)]:
                pass
            out.append(part)
        self.is_out[part] ^= True
        return part
