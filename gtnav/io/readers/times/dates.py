"""Dates as people write them. Each is cut into a day, a time of day and an offset from UTC.

pandas reads the days, by one order for the whole column. Left to guess, it would read each row in
its own way.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.times import DATES, MICROSECONDS, Clock
from gtnav.io.readers.numbers import ErrorAt

MISSING = np.iinfo(np.int64).min  # How numpy stores "not a time".

_OFFSET = r"z|(?:utc|gmt)? ?[-+][01]?\d(?::?[0-5]\d)?|utc|gmt"
# These are recognised only to be refused, as several zones share a name.
_ZONE_NAME = r"[CEW]ES?T|(?:AE|[ECMP])[SD]T|[BJ]ST|MSK|(?:Africa|America|Asia|Australia|Europe)/\w+"
_CLOCK = (
    r"(?:(?P<days>\d{1,5}) days?,? )?"  # Spreadsheets and pandas write 25:15 as 1 day, 1:15.
    r"(?P<hour>\d\d?|\d{3}(?=:\d\d:)):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    rf"(?:\s?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>{_OFFSET}|{_ZONE_NAME}))?(?: utc)?"
)
is_clock = re.compile(_CLOCK, re.IGNORECASE).fullmatch
_clock_in = re.compile(rf"(?i)(?:^|(?<=\d)t|(?: at)?[ ,:_]+){_CLOCK}(?![\w:])").search
_is_iso = re.compile(
    r"(\d{4}-\d\d-\d\d(?:T\d\d|[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?)?|\d{8}T\d{6})"
    r"(Z|[-+]\d\d:?\d\d)?"
).fullmatch
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_DAY_NUMBER = r"\d\d?(?:st|nd|rd|th|\.)?"
_is_day = re.compile(
    rf"(?i)(?:{_WEEKDAY})?(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){{1,2}}"
    rf"|(?:{_DAY_NUMBER}[-/ ]?{_MONTH}[-/, ]*|{_MONTH}[-/ ]+{_DAY_NUMBER}[-/, ]+)(?:\d\d){{1,2}}"
    rf"|\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?|(?:19|20)\d\d-(?:0\d|1[012])|{_MONTH}[- ]\d{{4}})"
).fullmatch
# With a year of four digits in front, or a month's name and such a year, there is one reading.
_CLEAR_FORMATS = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%b %d %y", "%Y %m", "%b %Y")
_FORMATS_BY_ORDER = {
    "day-first": ("%d %m %Y", "%d %m %y", "%d %b %y"),
    "month-first": ("%m %d %Y", "%m %d %y", "%d %b %y"),
    "year-first": ("%y %m %d", "%y %b %d"),
}
# If years of two digits span more, some are probably in the wrong century.
_FIFTY_YEARS = 50 * 366 * 86400 * MICROSECONDS


def is_date(text: str) -> bool:
    """Whether it has the shape of one."""
    return bool(_is_iso(text) or _is_day(_day_and_clock(text)[0]))


def _day_and_clock(text: str) -> tuple[str, re.Match[str] | None]:
    """The time of day may be anywhere, as in `Fri Mar 1 12:00:00 2024`."""
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?= \d\d?:)", r"\1-\2-\3", text)  # As in GTFS.
    clock = _clock_in(text)
    day = text[: clock.start()] + text[clock.end() :] if clock else text
    return day.strip(" ,"), clock


def to_microseconds(texts: list[str], order: str | None, error_at: ErrorAt) -> tuple[Array, Clock]:
    """Since 1970, or since midnight for times of day. Those with offsets are given in UTC."""
    if all(found := list(map(_is_iso, texts))):  # The fast way.
        local = parsed([each[1] for each in found if each], "ISO8601")
        refuse_first(local == MISSING, texts, "is no date", error_at)
        zones, kind = [each[2] for each in found if each], DATES
    else:
        days, clocks = zip(*map(_day_and_clock, texts), strict=True)
        seconds = np.array([_since_midnight(clock) if clock else 0 for clock in clocks])
        local = np.rint(seconds * MICROSECONDS).astype(np.int64)
        zones = [clock["zone"] if clock else None for clock in clocks]
        kind = DATES._replace(is_calendar=bool(days[0]))
        if kind.is_calendar:
            local += _midnights(days, order, error_at)
        else:
            refuse_first(np.array(days, object) != "", texts, "is no time of day", error_at)
    has_zone = np.array(zones, np.bool_)
    cause = "differs from the first time in having an offset from UTC; give all one, or none"
    refuse_first(has_zone != has_zone[0], texts, cause, error_at)
    offsets = np.array(list(map(_offset, zones)))
    cause = "names its time zone; write an offset such as +01:00, or leave the name out"
    refuse_first(np.isnan(offsets), texts, cause, error_at)
    offsets = offsets.astype(np.int64) * MICROSECONDS
    return local - offsets, kind.with_offsets(local - offsets, offsets)


def parsed(texts: Any, format: str) -> Array:
    """As microseconds, with MISSING for those that do not fit the format."""
    import pandas as pd

    dates = pd.to_datetime(texts, format=format, errors="coerce")
    return dates.to_numpy().astype("M8[us]").astype(np.int64)


def refuse_first(is_faulty: Array, values: Any, cause: str, error_at: ErrorAt) -> None:
    if is_faulty.any():
        place = int(is_faulty.argmax())
        raise error_at(place, f"{str(values[place])!r:.60} {cause}")


def _midnights(days: Sequence[str], order: str | None, error_at: ErrorAt) -> Array:
    """In the order that is asked for, or else in the only one that fits."""
    import pandas as pd

    codes, distinct = pd.factorize(np.array(days, dtype=object))
    plain = [_plain(day) if _is_day(day) else "" for day in distinct]
    orders = [order] if order else list(_FORMATS_BY_ORDER)
    if not order and not any(re.fullmatch(r"\d\d([-/])\d\d\1\d\d", day) for day in distinct):
        orders.remove("year-first")  # Nobody writes a short year first in any other shape.
    readings = {}
    for name in orders:  # At most one format fits a day, and MISSING is less than any time.
        formats = _FORMATS_BY_ORDER[name] + _CLEAR_FORMATS
        readings[name] = np.max([parsed(plain, each) for each in formats], axis=0)[codes]
    best = min(readings, key=lambda name: np.count_nonzero(readings[name] == MISSING))
    cause = f"is no date if read {best}; write it as in 2024-12-31 23:59"
    refuse_first(readings[best] == MISSING, days, cause, error_at)
    fitting = [name for name in readings if (readings[name] != MISSING).all()]
    cause = f"has several readings; say which with --dates {' or --dates '.join(fitting)}"
    for name in fitting:
        refuse_first(readings[name] != readings[best], days, cause, error_at)
    if np.ptp(readings[best]) > _FIFTY_YEARS:
        is_short = np.array([not re.search(r"\d{4}", day) for day in days])
        refuse_first(is_short, days, "leaves its century in doubt; write all four digits", error_at)
    return readings[best]


def _plain(day: str) -> str:
    """`Friday, March 1st, 2024` becomes `mar 1 2024`."""
    day = re.sub(rf"^{_WEEKDAY}|(?<=\d)(st|nd|rd|th)\b", "", day.lower())
    return " ".join(part if part.isdigit() else part[:3] for part in re.findall(r"\d+|[a-z]+", day))


def _since_midnight(clock: re.Match[str]) -> float:
    """In seconds. Timetables go on past midnight, to 25:15."""
    hour, minute = int(clock["hour"]), int(clock["minute"])
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    return 3600 * (24 * int(clock["days"] or 0) + hour) + 60 * minute + second


@cache
def _offset(zone: str | None) -> float:
    """From UTC, in seconds; NaN for the name of a zone."""
    found = re.fullmatch(r"(?i)(?:z|utc|gmt)? ?(?:([-+])(\d\d??):?(\d\d)?)?", zone or "")
    sign, hours, minutes = found.groups("0") if found else ("", "nan", "nan")
    return (-60 if sign == "-" else 60) * (60 * float(hours) + float(minutes))
