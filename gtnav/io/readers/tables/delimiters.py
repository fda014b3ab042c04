"""Which delimiter makes the best list of edges of a file."""

import re
from collections.abc import Callable
from itertools import chain

from gtnav.io.readers.tables.field_kinds import is_cut_inside_brackets, is_word
from gtnav.io.readers.tables.headings import candidate_end_columns, has_clear_ends
from gtnav.io.readers.tables.rows import HEADER_WITHIN, SPACE

Rows = list[list[str]]
Samples = dict[str, Rows]  # The first lines, as each delimiter would cut them.
Chooser = Callable[[Samples], str]

_is_digits = re.compile(r"-?\d+:?").fullmatch
# A dict as networkx writes it, or a decimal comma: either only looks like a delimiter.
_is_edge_data = re.compile(r"-?\d+,\d+|\{.*").fullmatch


def delimiter_of_edges(samples: Samples) -> str:
    """Of those that fit alike, the first of tabs, semicolons, commas, bars and spaces."""
    if all(fields and re.fullmatch(r"[^\s,;]+:", fields[0]) for fields in samples[SPACE]):
        return SPACE  # As in `a: b, c`.
    if _mostly(samples[SPACE], _are_numbers) and all(map(all, samples["\t"])):
        return SPACE  # It takes in tabs too, which published files mix with spaces.
    best = max(samples, key=lambda delimiter: _fit(samples[delimiter], delimiter))
    return best if any(fields[1:] for fields in samples[best]) else SPACE


def _fit(rows: Rows, delimiter: str) -> tuple[bool, ...]:
    """How well a delimiter explains the lines, with the weightiest sign first."""
    pairs = [fields for fields in rows if len(fields) > 1]
    shared = {fields[0] for fields in pairs} & {fields[1] for fields in pairs}
    if delimiter == SPACE and _leaves_words(rows):  # Then names may be cut, and share a word.
        shared = {name for name in shared if re.search("[,;|].", name)}
    # Weaker headings, such as u and v, count only in the first row.
    headers = chain(
        filter(has_clear_ends, rows[:HEADER_WITHIN]), filter(candidate_end_columns, rows[:1])
    )
    header = next(headers, [])
    is_cut = _mostly(pairs, lambda f: is_cut_inside_brackets(f) or f[0].endswith((",", ";", "|")))
    return (
        bool(header) and _mostly(rows, lambda fields: len(fields) >= len(header)),
        _mostly(rows, lambda fields: len(fields) > 1),
        _mostly(rows, _are_numbers),
        not is_cut,
        bool(shared),
        _mostly(rows, lambda fields: fields[2:] and _is_edge_data(fields[2])),
        delimiter == "\t" or not _leaves_words(rows),
    )


def _mostly(rows: Rows, test: Callable[[list[str]], object]) -> bool:
    return 2 * sum(bool(test(fields)) for fields in rows) > len(rows)


def _are_numbers(fields: list[str]) -> bool:
    return len(fields) > 1 and all(map(_is_digits, fields[:2]))


def _leaves_words(rows: Rows) -> bool:
    return _mostly(rows, lambda f: f[2:] and not _is_edge_data(f[2]) and any(map(is_word, f[2:])))
