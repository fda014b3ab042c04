"""What the words of a header say about its columns."""

import re
from collections.abc import Collection
from typing import NamedTuple

from gtnav.io.readers.source import Source

_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
_FILLER = re.compile(r"(.+?)((?:node|vertex|id|name|label)+)")
_is_data_word = re.compile(
    r"(edge|link)?(weight|value|cost|count|score|type|length|capacity|label|dist(ance)?|duration"
    r"|(date)?time(stamp)?|date)s?"
).fullmatch

_TARGET_WORDS = ("target", "tgt", "trg", "dst", "dest", "destination")
# For each word that heads one end of an edge, those that may head the other.
_END_WORDS = {
    **dict.fromkeys(("source", "src", "origin", "orig"), _TARGET_WORDS),
    **dict.fromkeys(("vertex", "child"), ("parent",)),
    "from": ("to",),
    "sender": ("receiver", "recipient"),
    "caller": ("callee",),
    "start": ("end",),
    "u": ("v",),
    "i": ("j",),
    "a": ("b",),
    "1": ("2",),
}
_CLEAR_WORDS = ("source", "src", "origin", "from", "sender")
_CATEGORY_WORDS = {"layer", "type", "kind", "class", "category", "group"}
_MOST_OTHER_WORDS = 2  # `Source node id` is a heading; with more words it may be a sentence.
_MOST_INSPECTED = 100  # Letters of a heading, and headings of a row: a bound on the time taken.


class EndHeadings(NamedTuple):
    """Two headings that differ in one word, as `From City` and `To City` do."""

    columns: tuple[int, int]
    word: str
    rest: tuple[str, ...]

    @property
    def is_clear(self) -> bool:
        """Otherwise the headings could as well be the names of two vertices."""
        return self.word in _CLEAR_WORDS and len(self.rest) <= _MOST_OTHER_WORDS


def words(heading: str) -> tuple[str, ...]:
    found: list[str] = []
    for word in map(str.lower, _WORD.findall(heading[:_MOST_INSPECTED])):
        joined = _FILLER.fullmatch(word)
        found += joined.groups() if joined else [word]
    return tuple(found)


def simplified(heading: str) -> str:
    return "".join(words(heading))


def column_label(headings: list[str], column: int) -> str:
    """What an option can call it."""
    heading = headings[column] if column < len(headings) else ""
    return heading if re.fullmatch(r"[^\d,][^,]*", heading) else str(column + 1)


def column_called(
    source: Source, option: str, wanted: object, headings: list[str], among: Collection[int]
) -> int:
    """By its number from 1, or else by its heading: exactly, or but for case and punctuation."""
    text, headed = str(wanted), [(c, h) for c, h in enumerate(headings) if c in among]
    if text.isdecimal():
        found = [column for column in among if column + 1 == int(text)]
    else:
        found = [c for c, heading in headed if heading == text]
        found = found or [c for c, heading in headed if simplified(heading) == simplified(text)]
        found = found or [c for c, heading in headed if heading.endswith(f".{text}")]  # Nested.
    if len(found) != 1:
        choices = ", ".join(column_label(headings, column) for column in among)
        cause = "several columns are" if found else "there is no column"
        raise source.error(f"{cause} {text!r}; {option} can be {choices:.400}")
    return found[0]


def starts_with_row_names(headings: list[str]) -> bool:
    """pandas and R write the names of the rows before the data, under an empty heading."""
    return len(headings) > 2 and not headings[0]


def is_about_data(heading: str) -> bool:
    """By whole words: a candidate is no date, and a country no count."""
    return any(map(_is_data_word, words(heading)))


def candidate_end_columns(fields: list[str]) -> list[EndHeadings]:
    """Each pair of columns whose headings could name an edge's ends, as source and target do.

    Usually there is none, or one. `from,to,start,end` has two, and the caller must choose.
    """
    headings = [words(field) for field in fields[:_MOST_INSPECTED]]
    found: dict[str, list[EndHeadings]] = {}
    for column, heading in sorted(enumerate(headings), key=lambda each: _plainness(each[1])):
        for place, word in enumerate(heading):
            before, after = heading[:place], heading[place + 1 :]
            is_numbered = word == "1" and (*before, "0", *after) in headings  # As column_0 is.
            if is_numbered or (word in ("a", "1") and not before):
                continue
            partners = [(*before, other, *after) for other in _END_WORDS.get(word, ())]
            found.setdefault(word, []).extend(
                EndHeadings((column, second), word, before + after)
                for second, each in enumerate(headings)
                if each in partners
            )
    # Of from and from_name the plainer one counts, and source and target beat all others.
    readings = [e for own in found.values() for e in own if e.rest == own[0].rest]
    return [
        e for e in readings if e.word == "source" and headings[e.columns[1]] == ("target",)
    ] or readings


def _plainness(heading: tuple[str, ...]) -> tuple[bool, int]:
    """Of from_layer, from_node_name and from_node, the last is likeliest an end."""
    return not _CATEGORY_WORDS.isdisjoint(heading), len(heading)


def has_clear_ends(fields: list[str]) -> bool:
    return any(ends.is_clear for ends in candidate_end_columns(fields))
