"""Cutting contacts and intervals into windows of equal length, and the steps between those."""

import re
from datetime import timedelta
from fractions import Fraction
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import offsets_of
from gtnav.experiments.history.periods import (
    LARGEST_KEY,
    Periods,
    each_in_ranges,
    spans_of,
    unbroken_runs,
)
from gtnav.graphs.as_given import Events
from gtnav.graphs.times import SECONDS_IN, Clock, Contacts, intervals_between
from gtnav.io.readers.numbers import to_seconds

DurationLike: TypeAlias = str | float | timedelta

_MOST_WINDOWS = 10**6  # Each is a step for every scheme, and a row of the result.
_SUGGESTED_WINDOWS = 200  # At most: few enough to replay in a moment, and to tell apart in a plot.
_ROUND_WINDOWS = ("1ms", "1s", "10s", "1min", "10min", "1h", "6h", "1d", "7d", "30d", "365d")
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?"


class Duration(NamedTuple):
    """A length of time as the user gave it: in seconds, or in the unit of the file's numbers."""

    amount: Fraction
    has_unit: bool
    said: str  # Such as "--window 1h".

    @classmethod
    def of(cls, option: str, given: DurationLike) -> "Duration":
        if isinstance(given, timedelta | np.timedelta64):
            given = f"{to_seconds([given])[0]}s"
        text = str(given).strip() if isinstance(given, str | Real) else repr(given)
        if re.fullmatch(_NUMBER, text):
            return cls(Fraction(text), False, f"{option} {text}")
        # To pandas, M is a month and m a minute.
        parts = re.findall(rf"({_NUMBER}) ?([a-zA-Z]+) ?", text)
        is_whole = re.fullmatch(rf"(?:{_NUMBER} ?[a-zA-Z]+ ?)+", text[:100])
        if not is_whole or any(unit == "M" or unit.lower() not in SECONDS_IN for _, unit in parts):
            raise InputError(
                f"{option} must be a length of time such as 20s, 5min, 1h, 30d or 2w, or a number "
                f"in the file's own unit, not {text!r:.60} (months and years differ in length)"
            )
        seconds = sum(Fraction(number) * SECONDS_IN[unit.lower()] for number, unit in parts)
        return cls(Fraction(seconds), True, f"{option} {text}")

    def on(self, clock: Clock) -> Fraction:
        """In stamps. Numbers that do not say what they count are taken for seconds."""
        if self.has_unit:
            return self.amount * (clock.per_second or clock.per_number or 1)
        if clock.per_number is None and self.amount:
            raise InputError(
                f"the times are no plain numbers, so {self.said} needs a unit: d, h, s"
            )
        return self.amount * (clock.per_number or 1)


_NOT_KEPT = Duration(Fraction(0), False, "--keep 0")


class Windowing(NamedTuple):
    window: Duration
    keep: Duration | None  # None if links stay for good.

    @classmethod
    def of(cls, window: DurationLike | None, keep: DurationLike | None) -> "Windowing | None":
        if window is None:
            if keep is not None:
                raise InputError("--keep needs --window, to say how long a step is")
            return None
        length = Duration.of("--window", window)
        if not length.amount:
            raise InputError("--window must be longer than 0")
        is_for_good = isinstance(keep, str) and keep == "all"
        return cls(length, None if is_for_good else Duration.of("--keep", keep or 0))


class Windows(Periods):
    """The steps between the windows that have a link."""

    def __init__(self, contacts: Contacts, size: int, windowing: Windowing) -> None:
        first, last = contacts.span
        length = windowing.window.on(contacts.clock)
        self.total = int((last - first) // length) + 1
        if self.total > _MOST_WINDOWS:
            raise InputError(
                f"{windowing.window.said} would make {self.total:,} steps, and at most "
                f"{_MOST_WINDOWS:,} are replayed; {advice_on_window(contacts)}"
            )
        since, until = _windows_met(contacts, length, windowing.keep, self.total)
        ends, readings = contacts.ends, contacts.readings
        if readings is not None:
            own_until = _windows_met(contacts, length, _NOT_KEPT, self.total)[1]
            # A row with a quality each way is about both directions.
            arcs = (np.sort(ends) if readings.values.shape[1] == 2 else ends) @ [size, 1]
            until = np.minimum(until, _read_again(arcs, since, own_until, self.total))
        if lives := contacts.lives:
            born, gone = _windows_met(lives, length, windowing.keep, self.total)
            runs = unbroken_runs(lives.ends, born, gone, self.total + 1)
            rows, since, until = _while_both_ends_live(ends, since, until, runs, self.total + 1)
            ends, readings = ends[rows], readings and readings.only(rows)
        spans, self.remarks = spans_of(ends, since, until, readings, size)
        since, until = spans.since, spans.until
        changes = np.bincount(since, minlength=self.total + 1)
        is_used = np.cumsum(changes - np.bincount(until, minlength=self.total + 1)) > 0
        self.starts = [first + length * window for window in as_list(np.flatnonzero(is_used))]
        rank = offsets_of(is_used)  # Numbers the windows without the empty ones.
        super().__init__(
            spans._replace(since=rank[since], until=rank[until]), len(self.starts), size
        )


def _windows_met(
    contacts: Contacts, length: Fraction, keep: Duration | None, total: int
) -> tuple[Array, Array]:
    """For each contact, the first window that it is in, and the first after that it is not in."""
    first, last = contacts.span
    kept = Fraction(0) if keep is None else keep.on(contacts.clock)
    # Nothing changes beyond the last time, and smaller numbers stay within 64 bits.
    length, kept = min(length, Fraction(last - first + 1)), min(kept, Fraction(last - first + 1))
    scale = length.denominator * kept.denominator  # This makes both whole.
    kind = np.int64 if 2 * (last - first + 1) * scale < LARGEST_KEY else object

    def window_of(times: Array, later: Array | int) -> Array:
        scaled = (times - first).astype(kind, copy=False) * scale + later
        return (scaled // int(length * scale)).astype(np.int64, copy=False)

    since = window_of(contacts.starts, 0)
    if keep is None:
        return since, np.full(len(since), total)
    later = int(kept * scale) - np.asarray(contacts.excludes_stop, np.int64).astype(kind)
    return since, np.minimum(window_of(contacts.stops, later) + 1, total)


def _read_again(arcs: Array, since: Array, until: Array, total: int) -> Array:
    """For each reading, the first window from `until` on that has another of its direction."""
    arcs, windows = np.unique(arcs, return_inverse=True)[1], total + 1
    comes, goes = unbroken_runs(arcs, since, until, windows)
    run = np.searchsorted(goes, arcs * windows + until, "right")
    return np.clip(
        np.append(comes, len(arcs) * windows + total)[run] - arcs * windows, until, total
    )


def _while_both_ends_live(
    ends: Array, since: Array, until: Array, lives: tuple[Array, Array], windows: int
) -> tuple[Array, Array, Array]:
    """Cut each link's windows into a piece for each run of windows in which its ends are there.

    Gives the row of each piece, and its windows.
    """
    born, gone = lives
    rows: Array = np.arange(len(ends))
    for side in (0, 1):
        offset = ends[rows, side] * windows
        first = np.searchsorted(gone, offset + since, "right")
        row, run = each_in_ranges(first, np.searchsorted(born, offset + until))
        rows, since = rows[row], np.maximum(since[row], born[run] % windows)
        until = np.minimum(until[row], gone[run] % windows)
    return rows, since, until


def on_local_days(contacts: Contacts, window: Duration) -> tuple[Contacts, list[str]]:
    """Windows of whole days follow summer time, in which a day may have 23 hours. With remarks."""
    clock = contacts.clock
    if not clock.has_several_offsets:
        return contacts, []
    if not clock.seasons or window.amount % SECONDS_IN["d"]:
        return contacts, ["the offset from UTC changes, and windows are cut in UTC"]
    since, offsets = np.array(clock.seasons).T

    def local(stamps: Array) -> Array:
        return stamps + offsets[np.searchsorted(since[1:], stamps, "right")]

    def shifted(each: Contacts) -> Contacts:
        starts = local(each.starts)
        stops = np.maximum(local(each.stops), starts)  # In autumn an hour comes twice.
        first, last = as_list(local(np.array(each.span)))
        span = int(starts.min(initial=first)), int(stops.max(initial=last))
        return each._replace(starts=starts, stops=stops, span=span)

    moved = shifted(contacts)
    lives = contacts.lives and shifted(contacts.lives)._replace(span=moved.span)
    remark = "the offset from UTC changes as in summer time, so days and times are local"
    return moved._replace(lives=lives), [remark]


def intervals_of(events: Events) -> Contacts:
    """A link is there from each addition until just before the next removal."""
    names, ends, added, times, clock, intervals = events
    links = np.sort(ends) @ [len(names), 1]
    return intervals or intervals_between(ends, links, added, times, clock)


def advice_on_window(contacts: Contacts) -> str:
    """The span of the times, and a window that suits it."""
    clock, (first, last) = contacts.clock, contacts.span
    since, until = clock.titles([first, last])
    if first == last:
        return f"all its times are {since}, so there is no step to replay"
    # A window below the times' own resolution would leave most windows empty.
    resolution = int(np.gcd.reduce(np.append(contacts.starts, contacts.stops) - first))
    least = max(Fraction(last - first, _SUGGESTED_WINDOWS), Fraction(min(resolution, last - first)))
    numbers = [f"{digit * 10.0**power:.15g}" for power in range(-9, 19) for digit in (1, 2, 5)]
    sizes = {
        text: Duration.of("", text).on(clock)
        for text in (_ROUND_WINDOWS if clock.per_second else numbers)
    }
    fitting = [text for text, size in sizes.items() if size <= last - first] or [*sizes][:1]
    window = next((text for text in fitting if sizes[text] >= least), fitting[-1])
    return f"its times run from {since} to {until}, so try --window {window}"
