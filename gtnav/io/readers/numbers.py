"""Numbers as people and programs write them."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.as_given import object_array
from gtnav.io.readers.lost_values import NOT_CALCULATED, why_lost

ErrorAt = Callable[[int, str], InputError]  # From the place of a value, and what is wrong with it.

is_number = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?").fullmatch
is_blank = re.compile(r"|-|\?|[-+]?nan|#?n/?a|<na>|null|none", re.IGNORECASE).fullmatch
is_infinite = re.compile(r"[-+]?(inf(inity)?|∞)", re.IGNORECASE).fullmatch

_is_hexadecimal = re.compile(r"[-+]?0x[\da-f]+\.?[\da-f]*p[-+]?\d{1,4}").fullmatch  # graph-tool's.
_is_two_way = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}").fullmatch
# As Python, pandas and spreadsheets write a duration: 0:05:00, or 2 days 00:05:00.5.
_is_duration = re.compile(r"(\d{1,9} days?,? )?\d{1,9}:[0-5]\d:[0-5]\d(\.\d+)?").fullmatch
# For each decimal mark, a number whose thousands are set apart.
_GROUPED = r"[-+]?[1-9]\d{0,2}([%s'’ \xa0\u202f]\d{3})+([%s]\d*)?"
_IS_GROUPED = {mark: re.compile(_GROUPED % (other, mark)).fullmatch for mark, other in (".,", ",.")}


def to_number(text: str) -> float:
    """The value of text that `is_number` accepts, which may have a decimal comma."""
    return float(text.replace(",", "."))


def to_numbers(values: Any, error_at: ErrorAt, *, expects_commas: bool = False) -> Array:
    """A column as floats, with NaN for whatever is no number.

    `1,250` can be read in two ways. The rest of the column decides, or else `expects_commas`.
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return values.astype(np.float64)
    values = [v.replace("−", "-") if isinstance(v, str) else v for v in values]  # A true minus.
    texts = dict.fromkeys(value for value in values if isinstance(value, str))
    if NOT_CALCULATED in texts:
        raise error_at(values.index(NOT_CALCULATED), why_lost(NOT_CALCULATED))
    parsed = {text: _parse(text.strip()) for text in texts}
    has_commas = expects_commas or any("," in text for text in texts)
    if two_way := [text for text in texts if has_commas and _is_two_way(text.strip())]:
        decimal, thousands = _marks([text.strip() for text in texts], expects_commas)
        for text in two_way:
            if (mark := text.strip()[-4]) not in (decimal, thousands):
                cause = f"{text!r} may be {parsed[text]:g} or {1000 * parsed[text]:.0f}"
                advice = "write the column with decimal points, and no marks between thousands"
                raise error_at(values.index(text), f"{cause}; {advice}")
            parsed[text] = parsed[text] if mark == decimal else float(text.replace(mark, ""))
    numbers = (parsed[v] if isinstance(v, str) else _real(v) for v in values)
    return np.fromiter(numbers, np.float64, len(values))


def to_seconds(values: Sequence[Any] | Array) -> Array:
    """A column of durations as floats, with NaN for whatever is no duration."""
    import pandas as pd

    durations = object_array(value if _lasts(value) else None for value in values)
    return np.array(pd.to_timedelta(durations, errors="coerce") / pd.Timedelta(seconds=1))


def _lasts(value: Any) -> bool:
    """Left to itself, pandas would take a number for nanoseconds."""
    if isinstance(value, np.timedelta64):
        return np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
    return isinstance(value, timedelta) or (isinstance(value, str) and bool(_is_duration(value)))


def _real(value: Any) -> float:
    with suppress(OverflowError):
        if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64):
            return float(value)
    return math.nan


def _parse(text: str) -> float:
    if is_number(text):
        return to_number(text)
    if _is_hexadecimal(text):
        with suppress(OverflowError):
            return float.fromhex(text)
    for mark, is_grouped in _IS_GROUPED.items():
        if is_grouped(text):
            return to_number(re.sub(rf"[^-\d{mark}]", "", text))
    return math.nan


def _marks(texts: list[str], expects_commas: bool) -> tuple[str, str]:
    """The column's decimal mark, and its mark between thousands; "" for one that is in doubt."""
    plain = {m for t in texts if is_number(t) and not _is_two_way(t) for m in ".," if m in t}
    fitting = ([m for m in ".," if _IS_GROUPED[m](t)] for t in texts if not is_number(t))
    grouped = {marks[0] for marks in fitting if len(marks) == 1}
    if len(proven := plain | grouped) > 1:
        return "", ""
    for mark in proven:
        # A stray mark of the other kind is as likely a slip as a separator of thousands.
        is_grouping = grouped or (expects_commas and mark == ",")
        return mark, ".,".replace(mark, "") if is_grouping else ""
    two_way = list(filter(_is_two_way, texts))
    if any("," in text for text in two_way):
        return "," if expects_commas else "", ""
    # Beside 980, and where commas are expected, 1.250 is as likely 1250.
    largest = max((float(text) for text in texts if text.isdecimal()), default=0)
    is_out_of_scale = expects_commas and max(map(float, two_way)) < 100 <= largest < 1000
    return "" if is_out_of_scale else ".", ""
