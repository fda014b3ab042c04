"""A table of links: what each of its columns holds, and above all which hold times.

The times are those that --time names; or else those headed as times; or else those that are dated;
or else the only ones left. Where that leaves several, the user must say.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.as_given import RawGraph, is_integer, object_array
from gtnav.graphs.times import Contacts
from gtnav.io.readers.numbers import is_number, to_number
from gtnav.io.readers.tables.headings import (
    EndHeadings,
    candidate_end_columns,
    column_label,
    is_about_data,
    simplified,
    words,
)
from gtnav.io.readers.tables.link_states import are_mostly_states
from gtnav.io.readers.tables.rows import Table
from gtnav.io.readers.times.dates import MISSING, is_clock, is_date
from gtnav.io.readers.times.stamps import is_missing, lasting, to_stamps, unix_unit

Time = tuple[int, ...]  # The columns of one time, such as a date, a time of day and PM.

SAMPLE_TIMES = 50  # Rows. They show what a column holds; every value is checked when it is read.
_MOST_COLUMNS = 100  # A wider table is no list of links.
_MOST_PIECES = 6  # Spaces cut `Fri Mar 1 12:00:00 +0000 2024` into so many fields.
_AS_DURATION = " (if this column has durations, give --time START,+DURATION)"
_NO_TIMES = "no column beside the ends holds times, as numbers or as dates such as 2024-12-31"
# Words of headings.
_TIME = r"t|ts|when|epoch|(unix|date)?(time(stamp|step)?|ts)|date|day|week|month|year"
_STEP = r"hour|minute|step|tick|snapshot|period|frame|round"
_UNIT = r"ms|msec|millis(econds?)?|secs?|seconds|mins?|minutes|hrs?|hours|days|wk|weeks"
_DAY = r"date|day|weekday|month|week"
_START = r"(start|begin)(time|date)?|started|onset|first|since|from|tstart"
_STOP = r"(end|stop)(time|date)?|ended|finish|terminus|last|until|to|tend"
_BOUND = rf"(?!from$|to$)(valid|seen|active)?({_START}|{_STOP})(seen|active)?"  # A whole heading.
_DURATION = r"[a-z]*duration|dur|lifetime"
_HOW_LONG = rf"{_DURATION}|travel|delay|elapsed|trip|transit|wait|rtt"


class Kind(Enum):
    DATE = auto()
    CLOCK = auto()
    UNIX = auto()
    NUMBER = auto()
    OTHER = auto()


class TimeColumns(NamedTuple):
    start: Time
    stop: Time = ()
    duration: tuple[int, ...] = ()

    @property
    def all(self) -> tuple[int, ...]:
        """A start and a stop may share their date."""
        return tuple(dict.fromkeys(self.start + self.stop + self.duration))


def _says(heading: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(heading))


def is_time_heading(heading: str) -> bool:
    is_whole = re.fullmatch(rf"{_UNIT}|(\w+ )*at", " ".join(words(heading)))  # As created_at.
    return bool(is_whole or _says(heading, f"{_TIME}|{_STEP}")) and not _says(heading, _HOW_LONG)


def may_head_times(heading: str) -> bool:
    """Also the start or the stop of an interval."""
    return is_time_heading(heading) or bool(re.fullmatch(_BOUND, simplified(heading)))


def is_bare(heading: str) -> bool:
    """Unlike start or valid_from, start_lat and from_id are about a vertex."""
    return len(set(words(heading)) - {"valid", "seen", "active"}) == 1


def kind_of(cells: Sequence[str]) -> Kind:
    """That of most of them, so that a faulty time is refused when it is read."""
    texts = [cell for cell in cells if not is_missing(cell)]

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in texts) > len(texts)

    if mostly(is_number):
        is_unix = mostly(lambda text: is_number(text) and unix_unit(to_number(text)))
        return Kind.UNIX if is_unix else Kind.NUMBER
    if mostly(is_clock):
        return Kind.CLOCK
    return Kind.DATE if mostly(is_date) else Kind.OTHER


def _joined(pieces: Iterable[str]) -> str:
    """A spreadsheet's date is a midnight, which the time of day replaces."""
    return re.sub(r"[ T]00:00:00(\.0+)? (?=\d)", " ", " ".join(pieces))


@dataclass
class EdgeTable(Table):
    """A table of links, whose top rows show what each of its columns holds."""

    # In a large file or a frame, `rows` are only the first ones, and this gives whole columns.
    scanned: Callable[[int], Array] | None = None
    size: int = 0  # How many rows a frame has.
    ends: tuple[int, int] = (0, 1)  # The columns that hold an edge's two vertices.
    leading_times: TimeColumns | None = None  # Those that were found before the ends.
    is_log: bool = False  # Whether the ends were found as those of events.

    @property
    def has_dicts(self) -> bool:
        """Whether an edge's data follows its ends as networkx writes it."""
        data = self.rows[0].fields[2:] if self.rows and not self.header else []
        return bool(data) and data[0].startswith("{") and data[-1].endswith("}")

    @property
    def konect_words(self) -> list[str]:
        """KONECT's first line says what kind of network follows, as in `% sym unweighted`."""
        found = re.match(r"%\s*((a?sym|bip)\b.*)", self.text)
        return found[1].split() if found else []

    @property
    def breadth(self) -> int:
        """The columns of a usual row, or of the header."""
        return max(self.width, len(self.headings))

    @property
    def lines(self) -> Sequence[int] | None:
        return (range(1, self.size + 1) or None) if self.scanned else super().lines

    def values(self, column: int) -> Array:
        """A whole column: as integers if it has only those, or else as text."""
        if self.scanned:
            return self.scanned(column)
        cells = self.column(column)
        are_integers = all(map(is_integer, cells))
        return np.array(list(map(int, cells)), np.int64) if are_integers else object_array(cells)

    def cells(self, *columns: int) -> list[str]:
        top = self.rows[:SAMPLE_TIMES]
        return [_joined(row[c] for c in columns if c < len(row)) for _, row in top]

    def kind(self, *columns: int) -> Kind:
        cells = self.cells(*columns)
        if _says(self.heading(*columns), _STOP) and all(map(is_missing, cells)):
            return Kind.NUMBER  # Intervals that are still open may all come first.
        return kind_of(cells)

    def heading(self, *columns: int) -> str:
        return " ".join(self.headings[c] for c in columns if c < len(self.headings))

    def label(self, column: int) -> str:
        return column_label(self.headings, column)

    def named(self, columns: Sequence[int]) -> list[tuple[str, Array]]:
        """Each whole column, with its heading or else its number."""
        return [(self.heading(c) or str(c + 1), self.values(c)) for c in columns]

    def others(self, taken: Collection[int]) -> list[int]:
        return [column for column in range(min(self.breadth, _MOST_COLUMNS)) if column not in taken]

    def error_at(self, row: int, cause: str) -> InputError:
        return self.source.error(cause, self.lines[row] if self.lines else None)

    def is_dated(self, time: Time) -> bool:
        return self.kind(*time) in (Kind.DATE, Kind.UNIX)

    def holds_lengths(self, column: int) -> bool:
        """Whether --weight or --quality names it."""
        keys, heading = self.source.options.link_keys, simplified(self.heading(column))
        return str(column + 1) in keys or (bool(heading) and heading in map(simplified, keys))

    def states(self) -> list[int]:
        """The columns of words such as up. Vertices may be called so, but are in two columns."""
        cells = {column: set(self.cells(column)) - {""} for column in self.others(())}
        worded = [column for column in cells if are_mostly_states(self.cells(column))]
        return [c for c in worded if sum(bool(cells[c] & own) for own in cells.values()) == 1]

    def surely_times(self) -> set[int]:
        """Those that cannot be ends: asked for, written as dates, or headed as times."""
        if asked := _asked_for(self):
            return set(asked.all)
        found: set[int] = set()
        for time in times_beside(self, ()):
            if self.kind(*time) in (Kind.DATE, Kind.CLOCK) or is_time_heading(self.heading(*time)):
                found.update(time)
        if {"s", "t"} <= set(self.headings):  # A source and a target.
            found.discard(self.headings.index("t"))
        return found if len(self.may_be_ends(found)) >= 2 else set()

    def may_be_ends(self, times: Collection[int]) -> list[int]:
        """The columns that hold neither times, nor lengths or other data, nor the rows' names."""
        row_names = [0] if self.headings[:1] == [""] else []
        others = self.others([*times, *self.states(), *row_names])
        return [c for c in others if not (self.holds_lengths(c) or is_about_data(self.heading(c)))]

    def without_intervals(self, readings: list[EndHeadings]) -> tuple[list[EndHeadings], set[int]]:
        """Numbers under start and end may be times. Gives the other readings, and the times."""
        times = self.surely_times()
        headed = [column for column in self.others(times) if may_head_times(self.heading(column))]
        bounds = {column for column in headed if self.kind(column) is not Kind.OTHER}
        is_doubtful = len(bounds) == len(self.may_be_ends(bounds)) == 2 and not times
        has_rival = any(bounds.isdisjoint(each.columns) for each in readings)
        if has_rival or (is_doubtful and self.source.options.needs_times):
            times |= bounds
        elif is_doubtful:  # As p,q,start,end is.
            return [], times
        headings = ["" if column in times else text for column, text in enumerate(self.headings)]
        return candidate_end_columns(headings), times


def _spread(table: EdgeTable, first: int, taken: Collection[int] = ()) -> Time:
    """The longest run of columns from here that is one time. A headed date or clock is apart."""
    found: Time = (first,)
    if table.heading(first + 1) and table.kind(first + 1) in (Kind.DATE, Kind.CLOCK):
        return found
    for last in range(first + 1, min(first + _MOST_PIECES, table.breadth)):
        ends, run = table.cells(last), tuple(range(first, last + 1))
        # A sign or a weight such as -1 is no offset from UTC.
        if last in taken or any(re.fullmatch(r"[-+]\d{1,3}", end) for end in ends):
            break
        # A date beside an empty cell is still a date, and shows nothing.
        filled = [text for text, end in zip(table.cells(*run), ends, strict=True) if end]
        # Amid a row, `2 Mar 01` may be part of `1 2 Mar 01 2024`.
        is_clear = not first or last + 1 == table.breadth or re.search(r"\d{4}|:", " ".join(filled))
        if is_clear and kind_of(filled) in (Kind.DATE, Kind.CLOCK):
            found = run
    return found


def _on_their_days(table: EdgeTable, times: list[Time]) -> list[Time]:
    """A time of day belongs to the date just before it, or else to the only one."""
    whole = []
    for time in times:
        is_clock = table.kind(*time) is Kind.CLOCK
        days = [c for c in table.others(time) if is_clock and table.kind(c, *time) is Kind.DATE]
        days = [day for day in days if day + 1 == time[0]] or days
        whole.append((*days, *time) if len(days) == 1 else time)
    return [time for time in whole if not any(set(time) < set(other) for other in whole)]


def times_beside(table: EdgeTable, taken: Collection[int]) -> list[Time]:
    """All that could be times, outside these columns."""
    found: list[Time] = []
    for column in table.others(taken):
        if not (found and column in found[-1]) and not _says(table.heading(column), _DURATION):
            time = _spread(table, column, taken)
            if table.kind(*time) is not Kind.OTHER:
                found.append(time)
    return _on_their_days(table, found)


def _asked_for(table: EdgeTable) -> TimeColumns | None:
    """Two columns are a start and a stop, a date and its clock, or a start and a duration."""
    if not (asked := table.source.options.time):
        return None
    columns = [table.called("--time", each.removeprefix("+")) for each in asked]
    first, last = (table.heading(column) for column in (columns[0], columns[-1]))
    own = " ".join(set(words(last)) - set(words(first)))  # As in trip_departure,trip_arrival.
    is_how_long = _says(own, _HOW_LONG) and not _says(own, _STOP)
    is_amount = is_how_long or re.fullmatch(f"length|{_UNIT}", own)
    duration = (columns.pop(),) if columns[1:] and (is_amount or asked[1][0] == "+") else ()
    times = _on_their_days(table, [_spread(table, column, duration) for column in columns])
    return TimeColumns(*times)._replace(duration=duration)


def evident_times(
    table: EdgeTable, taken: Collection[int], *, by_place: bool = False
) -> list[Time]:
    """One time, or a start and a stop; or else all that are in doubt."""
    if asked := _asked_for(table):
        return [time for time in asked[:2] if time]
    times = times_beside(table, taken)
    if table.headings:
        return [time for time in times if _is_evident(table, time)]
    # Weights of 1 are no times, as in `u v 1 t`.
    others = [time for time in times if by_place and not set(table.cells(*time)) <= {"1", "1.0"}]
    return list(filter(table.is_dated, times)) or others


def _is_evident(table: EdgeTable, time: Time) -> bool:
    """Under a header. A capacity can be as large as a Unix time, so that alone is not enough."""
    kind, heading = table.kind(*time), table.heading(*time)
    is_bound = kind is Kind.UNIX and _says(heading, f"{_START}|{_STOP}")
    return kind is Kind.DATE or is_bound or may_head_times(heading)


def is_interval(table: EdgeTable, times: list[Time]) -> bool:
    if len(times) != 2 or table.source.options.time:
        return len(times) == 2
    if not table.headings:
        return table.is_dated(times[0]) and table.kind(*times[0]) is table.kind(*times[1])
    return _says(table.heading(*times[0]), _START) and _says(table.heading(*times[1]), _STOP)


def find_times(table: EdgeTable, taken: Collection[int]) -> TimeColumns | None:
    """Beside the columns of the ends and the lengths. They are wanted, or only to be noted."""
    source, options = table.source, table.source.options
    found = evident_times(table, taken, by_place=options.needs_times)
    if not options.keeps_times or not (found or options.needs_times):
        return TimeColumns(sum(found, ())) if found else None
    if len(found) != 1 and not is_interval(table, found):
        # Without a header, what was taken for the ends may be an interval.
        others = times_beside(table, () if found and not table.headings else taken)
        labels = ", ".join(table.label(t[-1] if table.headings else t[0]) for t in others)
        cause = f"it is unclear which column is the time; --time can be {labels:.400}"
        raise source.error(f"{cause}, or a start and an end" if labels else _NO_TIMES)
    times = _asked_for(table) or TimeColumns(*found)
    if not set(taken).isdisjoint(times.all):
        raise source.error("--time names a column that holds an end of the links")
    durations = [c for c in table.others(taken) if _says(table.heading(c), _DURATION)]
    if not durations or times.stop or times.duration:
        return times
    if not (durations[1:] or options.time or _says(table.heading(*times.start), _STOP)):
        return times._replace(duration=(durations[0],))
    both = f"{table.label(times.start[0])},{table.label(durations[0])}"
    source.notes.append(f"durations are not read (--time {both} would follow them)")
    return times


def read_times(table: EdgeTable, ends: Array, times: TimeColumns) -> Contacts:
    """A missing start or stop leaves an interval open."""
    import pandas as pd

    def whole(time: Time) -> Any:
        pieces = [pd.Series(values, dtype=values.dtype) for values in map(table.values, time)]
        texts = (_joined(map(str, row)) for row in zip(*pieces, strict=True))
        return pd.Series(texts, dtype=object) if time[1:] else pieces[0]

    def error_at(place: int, cause: str) -> InputError:
        is_stop, row = divmod(place, len(ends))
        return table.error_at(row, cause + _AS_DURATION if is_stop else cause)

    for other in table.others(times.all) if table.kind(*times.start) is Kind.CLOCK else ():
        if _says(table.heading(other), _DAY) or table.kind(other) is Kind.DATE:
            cause = f"the times have no date, and it is not evident from {table.label(other)}"
            raise table.source.error(f"{cause}; keep one column such as 2024-12-31, or none")
    values = pd.concat([whole(time) for time in times[:2] if time]).to_numpy()
    stamps, clock = to_stamps(table.source, values, table.heading(times.start[0]), error_at)
    is_open = stamps == MISSING
    if is_open.all() or (is_open.any() and not times.stop):
        raise error_at(int(is_open.argmax()), "a link has no time; fill it in, or delete the row")
    span = int(stamps.min(where=~is_open, initial=stamps.max())), int(stamps.max())
    starts, stops = stamps[: len(ends)], stamps[-len(ends) :]
    if is_open.any():
        starts[starts == MISSING], stops[stops == MISSING] = span
        table.source.notes.append("the first or last time stands in for a missing start or end")
    if (is_reversed := stops < starts).any():
        raise error_at(len(ends) + int(is_reversed.argmax()), "an interval ends before it starts")
    return Contacts(ends, starts, stops, clock, span)


def take_times(table: EdgeTable, raw: RawGraph, times: TimeColumns) -> None:
    """Read them if a history is wanted, and otherwise say that they were dropped."""
    source, labels = table.source, list(map(table.label, times.all))
    where = f"column{'s' if labels[1:] else ''} {' and '.join(labels)}"
    if not source.options.keeps_times:
        source.notes.append(dropped_times(f"in {where}"))
        return
    contacts = read_times(table, raw.edges, times)
    for heading, values in table.named(times.duration):
        contacts = lasting(source, contacts, values, heading, table.error_at)
    raw.contacts = contacts._replace(readings=raw.readings)
    source.notes.append(f"the {'intervals' if times.stop else 'times'} are in {where}")


def dropped_times(where: str) -> str:
    return f"the times {where} were dropped, so the graph has every link that was ever there"
