"""A fast scan of the common large file: a table whose rows are all of one plain shape.

A field becomes a key: its value if it is a plain integer, and otherwise -1 - n for the nth
distinct text. No Python object is made for a row, which is what a general parser spends on.
"""

from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array, as_list, helper, kernel

_NEWLINE, _SPACE, _TAB, _QUOTE, _HASH, _PERCENT, _ZERO, _NINE = b'\n \t"#%09'
_MOST_DIGITS = 18
_FNV_START, _FNV_PRIME = 0x811C9DC5, 0x01000193  # The hash FNV-1a, of 32 bits.


class NeedsAllRows(Exception):
    """The file must be cut into rows after all."""


class Scan(NamedTuple):
    keys: Array  # A row for each line, and a column for each one asked for.
    texts: list[str]

    def factorized(self, keys: Array) -> tuple[Array, list[str]]:
        """A number for each key, and the text of each number, in order of appearance."""
        import pandas as pd

        numbers, distinct = pd.factorize(keys.ravel())
        return numbers, [
            str(key) if key >= 0 else self.texts[-1 - key] for key in distinct.tolist()
        ]


def scan(text: bytes, start: int, delimiter: str, width: int, columns: list[int]) -> Scan:
    """These columns of every line from byte `start`, unless a line needs a closer look."""
    if width <= max(columns) or not delimiter.isascii():
        raise NeedsAllRows
    keys = np.empty((text.count(b"\n") + 1, len(columns)), np.int64)
    slots = np.full(width, -1, np.int64)
    slots[columns] = range(len(columns))
    # Memory that is never touched costs nothing, so a file of integers does not pay for these.
    spans = np.empty((keys.size, 2), np.int64)
    table = np.zeros(2 * keys.size + 1, np.int32)
    data = np.frombuffer(text, np.uint8)
    rows, distinct = _scan(data, start, ord(delimiter), slots, keys, spans, table)
    if rows <= 0:
        raise NeedsAllRows
    starts, stops = as_list(spans[:distinct].T)
    texts = [text[a:b].decode().replace('""', '"') for a, b in zip(starts, stops, strict=True)]
    return Scan(keys[:rows], texts)


@helper
def _skip_blanks(text: Array, place: int, delimiter: int) -> int:
    while place < len(text) and text[place] in (_SPACE, _TAB):
        if text[place] == _TAB and delimiter == _TAB:
            break
        place += 1
    return place


@helper
def _field(text: Array, start: int, delimiter: int) -> tuple[int, int, int]:
    """Where the field's text starts and stops, and where the field does: -1 if it is suspect."""
    place = stop = start
    if start < len(text) and text[start] == _QUOTE:
        place += 1
        while place < len(text) and text[place] != _NEWLINE:
            if text[place] == _QUOTE:
                place += 1
                if place == len(text) or text[place] != _QUOTE:
                    return start + 1, place - 1, place
            place += 1
        return start, stop, -1
    while place < len(text):
        byte = np.int64(text[place])
        if byte in (_NEWLINE, delimiter) or (byte == _TAB and delimiter == _SPACE):
            break
        if byte == _QUOTE or byte < _SPACE:
            return start, stop, -1
        place += 1
        if byte != _SPACE:
            stop = place
    return start, stop, place


@helper
def _integer(text: Array, start: int, stop: int) -> int:
    """The value, or -1 if the text is not how an integer prints."""
    if not 0 < stop - start <= _MOST_DIGITS or (text[start] == _ZERO and stop > start + 1):
        return -1
    value = np.int64(0)
    for place in range(start, stop):
        if not _ZERO <= text[place] <= _NINE:
            return -1
        value = 10 * value + np.int64(text[place]) - _ZERO
    return int(value)


@helper
def _slot(text: Array, start: int, stop: int, spans: Array, table: Array) -> int:
    """The place in the hash table that has this text, or is free for it."""
    code = np.int64(_FNV_START)
    for place in range(start, stop):
        code = (code ^ np.int64(text[place])) * _FNV_PRIME & 0xFFFFFFFF
    slot = int(code % len(table))
    while table[slot]:
        first, last = spans[table[slot] - 1, 0], spans[table[slot] - 1, 1]
        if last - first == stop - start:
            same = 0
            while same < stop - start and text[first + same] == text[start + same]:
                same += 1
            if same == stop - start:
                break
        slot = (slot + 1) % len(table)
    return slot


@helper
def _skip_comment(text: Array, place: int, delimiter: int) -> int:
    """The end of the line, or -1 if it could be a row whose first name starts with # or %."""
    if place + 1 == len(text) or text[place + 1] != _SPACE:
        return -1
    while place < len(text) and text[place] != _NEWLINE:
        if text[place] == delimiter and delimiter != _SPACE:
            return -1
        place += 1
    return place


@kernel
def _scan(
    text: Array, place: int, delimiter: int, slots: Array, keys: Array, spans: Array, table: Array
) -> tuple[int, int]:
    """Returns the numbers of rows and of distinct texts; or no rows, on giving up."""
    rows = distinct = 0
    while True:
        place = _skip_blanks(text, place, delimiter)
        if place >= len(text):
            return rows, distinct
        if text[place] == _HASH or text[place] == _PERCENT:
            place = _skip_comment(text, place, delimiter)
            if place < 0:
                return 0, 0
            continue
        if text[place] == _NEWLINE:
            place += 1
            continue
        for column in range(len(slots)):
            if column and delimiter != _SPACE:
                if place == len(text) or text[place] != delimiter:
                    return 0, 0
                place = _skip_blanks(text, place + 1, delimiter)
            start, stop, end = _field(text, place, delimiter)
            if end < 0 or (delimiter == _SPACE and (end == place or text[start] == _HASH)):
                return 0, 0
            place = _skip_blanks(text, end, delimiter)
            if delimiter == _SPACE and place == end < len(text) and text[place] != _NEWLINE:
                return 0, 0
            if slots[column] >= 0:
                key = _integer(text, start, stop)
                if key < 0:
                    slot = _slot(text, start, stop, spans, table)
                    if not table[slot]:
                        spans[distinct, 0], spans[distinct, 1] = start, stop
                        distinct += 1
                        table[slot] = distinct
                    key = -int(table[slot])
                keys[rows, slots[column]] = key
        if place < len(text) and text[place] != _NEWLINE:
            return 0, 0
        rows += 1
