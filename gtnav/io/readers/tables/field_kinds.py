"""What kind of thing a field, or a column of fields, holds."""

import re
from typing import Any

from gtnav.io.readers.numbers import is_blank, is_infinite, is_number

LEAST_SHARE = 0.25  # With less in common, two columns do not name the same vertices.
LINKED_OVERLAP = 0.5  # In a network, most names in one column of ends are in the other too.

_SETTING = re.compile(r"(?i)(\w+[ ,]+)?(\w+ *= *\w+\b[ ,]*)+|\*[a-z]+ [a-z]+|\w+>\w+ \w.*|dl")
_LONGEST_SETTING = 200  # Letters. The pattern is slow on long lines.
is_dict = re.compile(r"""\{(\}$|['"].*:)""").match


def is_word(field: str) -> bool:
    return not (is_number(field) or is_blank(field) or is_infinite(field))


def is_setting(fields: list[str]) -> bool:
    """Whether this is a line of another format, such as `format = nodelist` or `*tie data`."""
    return bool(_SETTING.fullmatch(" ".join(fields)[:_LONGEST_SETTING]))


def counts_up(fields: list[str]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(fields == list(map(str, range(first, first + len(fields)))) for first in (0, 1))


def names_in(column: Any) -> set[str]:
    import pandas as pd

    return set(map(str, pd.unique(column)))


def _open_brackets(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def is_cut_inside_brackets(fields: list[str]) -> bool:
    """Whether one of the first two fields opens a bracket that a later one closes."""
    for place, field in enumerate(fields[:2]):
        if not field.isalnum() and _open_brackets(field) > 0:
            return _open_brackets("".join(fields[place:])) < _open_brackets(field)
    return False
