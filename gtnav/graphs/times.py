"""When links are there. Times are *stamps*: whole numbers, so no rounding moves one elsewhere."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.base.report import count
from gtnav.graphs.readings import Readings

MICROSECONDS = 10**6  # In a second. Dates are counted in these.
_DAY = 86400
_SHORTEST_SEASON = 60 * _DAY
# Each unit of time in seconds, under its short name, and its other spellings.
UNITS: dict[str, tuple[Fraction, tuple[str, ...]]] = {
    "ms": (Fraction(1, 1000), ("msec", "millis", "millisecond", "milliseconds")),
    "s": (Fraction(1), ("sec", "secs", "second", "seconds")),
    "min": (Fraction(60), ("m", "mins", "minute", "minutes")),
    "h": (Fraction(3600), ("hr", "hrs", "hour", "hours")),
    "d": (Fraction(_DAY), ("day", "days")),
    "w": (Fraction(7 * _DAY), ("wk", "week", "weeks")),
}
SECONDS_IN = {word: size for name, (size, others) in UNITS.items() for word in (name, *others)}


class Clock(NamedTuple):
    """What stamps count."""

    per_number: int | None = 1  # Stamps in 1, as the source writes it; None if it writes dates.
    per_second: Fraction | None = None  # None if the source does not say what its numbers count.
    is_calendar: bool = False  # Whether stamp 0 is the start of 1970.
    has_several_offsets: bool = False  # From UTC, in which the stamps are.
    # If those are summer and winter time: from which stamp on each holds, and the offset in stamps.
    seasons: tuple[tuple[int, int], ...] = ()

    def with_offsets(self, stamps: Array, offsets: Array) -> "Clock":
        """Summer time is an hour ahead, and lasts for months. Other offsets are other places."""
        if not (shift := int(np.ptp(offsets))):
            return self
        order = np.argsort(stamps, kind="stable")
        changes = order[np.append(True, np.diff(offsets[order]) != 0)]
        is_lasting = np.diff(stamps[changes[1:]]) > _SHORTEST_SEASON * MICROSECONDS
        if shift != 3600 * MICROSECONDS or len(set(offsets[changes])) > 2 or not is_lasting.all():
            return self._replace(has_several_offsets=True)
        seasons = zip(stamps[changes].tolist(), offsets[changes].tolist(), strict=True)
        return self._replace(has_several_offsets=True, seasons=tuple(seasons))

    @property
    def whole_step(self) -> int:
        """From one day or whole number to the next; 0 if the numbers have fractions."""
        return _DAY * MICROSECONDS if self.per_number is None else int(self.per_number == 1)

    def divided(self, parts: int) -> "Clock":
        """With so many stamps for each of these."""
        return self._replace(
            per_number=self.per_number and self.per_number * parts,
            per_second=self.per_second and self.per_second * parts,
        )

    def date(self, stamps: int) -> datetime:
        assert self.per_second is not None
        return datetime(1970, 1, 1) + timedelta(microseconds=stamps * 10**6 // self.per_second)

    def number(self, stamps: int | Fraction) -> int | float:
        """In the source's own unit, or else in seconds."""
        value = Fraction(stamps) / (self.per_number or self.per_second or 1)
        return int(value) if value.denominator == 1 else float(value)

    def titles(self, times: list[int] | list[Fraction]) -> list[str] | list[int | float]:
        """Numbers, or dates with a time of day if any of them needs one."""
        if not self.is_calendar:
            return list(map(self.number, times))
        texts = [self.date(int(stamps)).isoformat(" ") for stamps in times]
        days = [text.removesuffix(" 00:00:00") for text in texts]
        return texts if any(" " in day for day in days) else days


DATES = Clock(None, Fraction(MICROSECONDS), is_calendar=True)


class Contacts(NamedTuple):
    """Each row is a link during an interval. For a mere contact, it stops when it starts."""

    ends: Array
    starts: Array
    stops: Array
    clock: Clock
    span: tuple[int, int]  # The first and the last time in the source.
    excludes_stop: Array | bool = False  # Whether the link has gone at the very time of its stop.
    lives: "Contacts | None" = None  # Those of the vertices, with one vertex for `ends`.
    readings: Readings | None = None  # A length or a quality for each row.

    def among(self, is_kept: Array) -> "Contacts":
        """Those of some vertices, which are numbered anew."""
        rows = np.asarray(is_kept[self.ends].reshape(len(self.ends), -1).all(axis=1))
        return self._replace(
            ends=(np.cumsum(is_kept) - 1)[self.ends[rows]],
            starts=self.starts[rows],
            stops=self.stops[rows],
            excludes_stop=np.broadcast_to(self.excludes_stop, len(rows))[rows],
            lives=self.lives and self.lives.among(is_kept),
            readings=self.readings and self.readings.only(rows),
        )


def intervals_between(
    ends: Array,
    keys: Array,
    added: Array,
    times: Array,
    clock: Clock,
    readings: Readings | None = None,
) -> Contacts:
    """From events in order of time. An addition holds until just before the next with its key.

    `readings` have a row for each addition.
    """
    order, following = np.argsort(keys, kind="stable"), np.full(len(keys), -1)
    following[order[:-1]] = np.where(np.diff(keys[order]) == 0, order[1:], -1)
    is_ended, stops = following >= 0, times[following]  # The others stop at the last time.
    rows = added & ~(is_ended & (stops == times))
    span, readings = (int(times[0]), int(times[-1])), readings and readings.only(rows[added])
    contacts = Contacts(ends[rows], times[rows], stops[rows], clock, span, is_ended[rows])
    return contacts._replace(readings=readings)


Owner = tuple[str, int]  # "graph", "node" or "edge", and its number.
GRAPH = ("graph", -1)
# A stamp, and -1 for just before it, 0 for the stamp itself, or 1 for just after it.
Moment = tuple[float, int]


class Interval(NamedTuple):
    start: Moment = (-math.inf, 0)
    stop: Moment = (math.inf, 0)

    @classmethod
    def of(
        cls, start: int | None, stop: int | None, are_open: Sequence[bool], step: int
    ) -> "Interval":
        """Where time goes in steps, an open start is at the next one."""
        first: Moment = ALWAYS.start if start is None else (start, int(are_open[0]))
        last: Moment = ALWAYS.stop if stop is None else (stop, -are_open[1])
        if first[1] and step and (first[0] + step, 0) <= last:
            first = first[0] + step, 0
        return cls(first, last)


ALWAYS = Interval()


def contacts_of_lives(
    size: int,
    edges: Array,
    readings: Readings | None,
    lives: Mapping[Owner, list[Interval]],
    clock: Clock,
    notes: list[str],
) -> Contacts:
    """Where the graph has no start or no end of its own, the first or the last time serves."""
    every = (stamp for life in lives.values() for interval in life for stamp, _ in interval)
    stamps = list(filter(math.isfinite, every))
    start, stop = lives.get(GRAPH, [ALWAYS])[0]
    whole = Interval(max(start, (min(stamps), 0)), min(stop, (max(stamps), 0)))
    span = int(whole.start[0]), int(whole.stop[0])
    of_vertices = [_within(lives["node", vertex], whole) for vertex in range(size)]
    # A link with no times of its own is there while both its ends are.
    of_edges = [
        _both(of_vertices[source], of_vertices[target])
        if lives["edge", edge] == [ALWAYS]
        else _within(lives["edge", edge], whole)
        for edge, (source, target) in enumerate(as_list(edges))
    ]
    if never := of_edges.count([]):
        notes.append(f"left out {count(never, 'link')} with no time in which to be there")

    def as_contacts(owners: Array, intervals: list[list[Interval]]) -> Contacts:
        rows = [(n, start[0], *stop) for n, own in enumerate(intervals) for start, stop in own]
        places, starts, stops, are_open = np.array(rows, np.int64).reshape(-1, 4).T
        return Contacts(owners[places], starts, stops, clock, span, are_open != 0)

    links = as_contacts(np.arange(len(edges)), of_edges)
    return links._replace(
        ends=edges[links.ends],
        lives=as_contacts(np.arange(size), of_vertices),
        readings=readings and readings.only(links.ends),
    )


def _within(life: list[Interval], whole: Interval) -> list[Interval]:
    return [part for interval in sorted(life) for part in _both([interval], [whole])]


def _both(one: list[Interval], other: list[Interval]) -> list[Interval]:
    """The times that two sorted lists of intervals have in common."""
    common, here, there = [], 0, 0
    while here < len(one) and there < len(other):
        start = max(one[here].start, other[there].start)
        stop = min(one[here].stop, other[there].stop)
        if start <= stop:
            common.append(Interval(start, stop))
        if one[here].stop < other[there].stop:
            here += 1
        else:
            there += 1
    return common
