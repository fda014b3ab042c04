"""From a column of numbers, dates or times of day to stamps."""

import re
from fractions import Fraction

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.names import whole_as_integer
from gtnav.graphs.times import DATES, SECONDS_IN, Clock, Contacts
from gtnav.io.readers.numbers import ErrorAt, is_blank, is_infinite, to_numbers, to_seconds
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.headings import words
from gtnav.io.readers.times import dates
from gtnav.io.readers.times.dates import MISSING, refuse_first

_UNITS = SECONDS_IN | {"us": Fraction(1, 10**6), "ns": Fraction(1, 10**9)}
_NO_DURATION = "is no duration, such as 90 or 0:01:30 (--time START alone leaves durations out)"
_MOST_DECIMALS = 9
_LARGEST_STAMP = 2**62  # The difference of two must fit in 64 bits.
_COMPACT_FORMATS = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}  # By number of digits.
_is_decimal = re.compile(r"-?\d{1,19}(\.\d+)?").fullmatch
_is_last_year = re.compile(r"9999[-/.]\d+[-/.]|(\w+[-/., ]+){2}9999\b|99991231(\d{6})?$").match


def unix_unit(number: float) -> int | None:
    """How many make a second, if this is a Unix time from 1973 to 2100. Only one unit can fit."""
    return next((unit for unit in (1, 10**3, 10**6, 10**9) if 1e8 <= number / unit < 41e8), None)


def is_missing(text: str) -> bool:
    """Databases write the year 9999 for an end that has not come."""
    if text[:1].isdigit() or "9999" in text:
        return "9999" in text and bool(_is_last_year(text))
    return bool(text == "NaT" or is_blank(text) or is_infinite(text))


def to_stamps(
    source: Source, values: Array, heading: str, error_at: ErrorAt
) -> tuple[Array, Clock]:
    """With MISSING where there is no time. The heading may say what numbers count."""
    import pandas as pd

    if values.dtype.kind in "Mm":
        stamps = values.astype(f"{values.dtype.kind}8[us]").astype(np.int64)
        stamps[stamps >= np.datetime64("9999", "us").astype(np.int64)] = MISSING
        return stamps, DATES._replace(is_calendar=values.dtype.kind == "M")
    are_numbers = values.dtype.kind in "iuf" and np.isfinite(values).all()
    if are_numbers and not is_missing(f"{values.max(initial=0):.0f}"):
        return _of_numbers(values, heading, error_at)
    codes, distinct = pd.factorize(values)  # Times come again, and each is parsed once.
    texts = [str(whole_as_integer(value)).strip() for value in distinct]
    given = np.flatnonzero([not is_missing(text) for text in texts])

    def error_at_text(place: int, cause: str) -> InputError:
        return error_at(int((codes == given[place]).argmax()), cause)

    stamps, clock = np.full(len(texts) + 1, MISSING), Clock()  # The last is for pandas's code -1.
    if len(given):
        stamps[given], clock = _of_texts(source, [texts[t] for t in given], heading, error_at_text)
    return stamps[codes], clock


def _of_texts(
    source: Source, texts: list[str], heading: str, error_at: ErrorAt
) -> tuple[Array, Clock]:
    """The first says of which kind they all must be."""
    if dates.is_date(texts[0]) or dates.is_clock(texts[0]):
        return dates.to_microseconds(texts, source.options.dates, error_at)
    commas = source.expects_decimal_commas
    if all(map(_is_decimal, texts)) and not (commas and "." in "".join(texts)):
        # This is several times as fast, and loses no nanoseconds.
        numbers = np.array([float(text) if "." in text else int(text) for text in texts])
    else:
        numbers = to_numbers(texts, error_at, expects_commas=commas)
    cause = "is no time; all must be numbers, or all dates such as 2024-12-31"
    refuse_first(~np.isfinite(numbers), texts, cause, error_at)
    return _of_numbers(numbers, heading, error_at)


def _of_numbers(numbers: Array, heading: str, error_at: ErrorAt) -> tuple[Array, Clock]:
    largest = max(abs(float(numbers.min())), abs(float(numbers.max())))
    refuse_first(np.abs(numbers) >= _LARGEST_STAMP, numbers, "is too large for a time", error_at)
    per_number = 1
    if numbers.dtype.kind == "f":
        per_number = _stamps_per_number(numbers, largest)
        numbers = np.rint(numbers * per_number)
    stamps = numbers.astype(np.int64, copy=False)
    if per_number == 1 and (compact := _compact_dates(stamps)) is not None:
        return compact, DATES
    unit = unix_unit(largest)
    # A count that starts near 0 is no Unix time, however far it goes; but 0 may mean unknown.
    first = int(stamps.min(where=stamps > 0, initial=_LARGEST_STAMP)) / per_number
    if unit and unix_unit(first) == unit:
        return stamps, Clock(per_number, Fraction(per_number * unit), is_calendar=True)
    named = _unit_in(heading)
    return stamps, Clock(per_number, per_number / named if named else None)


def _stamps_per_number(numbers: Array, largest: float) -> int:
    """The power of ten that makes them whole, as far as stamps have the digits."""
    scale = 1
    while scale < 10**_MOST_DECIMALS and 10 * scale * largest < _LARGEST_STAMP:
        if (np.rint(numbers * scale) / scale == numbers).all():
            break
        scale *= 10
    return scale


def _compact_dates(numbers: Array) -> Array | None:
    """If all are dates such as 20240301. As numbers, they would leap at the end of each month."""
    bounds = str(numbers.min()), str(numbers.max())
    format = _COMPACT_FORMATS.get(len(bounds[0]))
    if not format or not all(bound.startswith(("19", "20")) for bound in bounds):
        return None
    distinct, codes = np.unique(numbers, return_inverse=True)
    stamps = dates.parsed(distinct.astype(str), format)
    return None if MISSING in stamps else stamps[codes]


def _unit_in(heading: str) -> Fraction | None:
    """In seconds. A single letter counts only after another word, as in `time_h`."""
    own = [word for place, word in enumerate(words(heading)) if word[1:] or place]
    named = {_UNITS[word] for word in own if word in _UNITS}
    return named.pop() if len(named) == 1 else None


def lasting(
    source: Source, contacts: Contacts, values: Array, heading: str, error_at: ErrorAt
) -> Contacts:
    """Durations that are numbers count what their heading says, or else what the times count."""
    clock, unit = contacts.clock, _unit_in(heading)
    amounts = to_numbers(values, error_at, expects_commas=source.expects_decimal_commas)
    if np.isnan(amounts).any() and not np.isnan(seconds := to_seconds(values)).all():
        amounts, unit = np.where(amounts == 0, 0, seconds), Fraction(1)
    elif not unit:
        source.notes.append("durations with no unit are in that of the times, or else in seconds")
    if unit not in (None, 1) and not clock.per_second:
        raise error_at(0, f"{heading!r} has a unit, so head the times with theirs, as in time_s")
    per_second = clock.per_second or clock.per_number or 1
    stamps = amounts * float(unit * per_second if unit else clock.per_number or per_second)
    is_usable = (stamps >= 0) & (contacts.starts + stamps < _LARGEST_STAMP)
    refuse_first(~is_usable, values, _NO_DURATION, error_at)
    largest = float(np.abs(contacts.starts).max() + stamps.max())
    finer = _stamps_per_number(stamps, largest) if clock.per_number else 1
    starts = contacts.starts * finer
    stops = starts + np.rint(stamps * finer).astype(np.int64)
    span = int(starts.min()), int(stops.max())
    return Contacts(contacts.ends, starts, stops, clock.divided(finer), span)
