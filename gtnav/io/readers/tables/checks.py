"""The test that a guessed list of edges has to pass: that reading must explain the whole file.

Any text can be cut into two columns, and the graph would give plausible numbers. So the rows must
be of one shape, no other columns may fit better as the ends, and the ends must link the rows.
"""

import re
from itertools import combinations

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.as_given import RawGraph, is_integer
from gtnav.io.readers.document import Document
from gtnav.io.readers.numbers import is_blank, is_number
from gtnav.io.readers.tables import field_kinds
from gtnav.io.readers.tables.edge_table import EdgeTable, Kind, is_bare, may_head_times
from gtnav.io.readers.tables.headings import candidate_end_columns, has_clear_ends
from gtnav.io.readers.tables.rows import SPACE

QUOTE_NAMES = "quote names that hold spaces or the delimiter"
EDGES_OR_LISTS = "say which with --format edgelist or --format adjacency"

_FEWEST_ROWS = 3  # Fewer show no pattern.
_EDGE_FIELDS = 4  # Two ends, a weight and a time. Wider rows are suspect.
_MOST_UNLINKED_ROWS = 19  # A toy may consist of separate edges, but no real network does.
_MOST_STRAY_WORDS = 0.2  # Of a column's names. More words than that are meant.
_HANDFUL = 50  # Values. Some published networks have dozens of layers.
_MOST_LOOPS = 0.05  # Of the rows. Networks have few loops, but small numbers are often equal.
_MOST_COLUMNS = 10  # No table has its ends further right, and each column costs a pass.
_is_fraction = re.compile(r"(?!\d{4}\.\d{4,5}$)[-+]?\d*[.,]\d+").fullmatch  # No id of arXiv.


def check_rows(table: EdgeTable) -> None:
    """Only a weight, or a weight and a time, may be left out. Short rows are pointed out later."""
    rows, width = table.rows, len(table.headings) or 2
    for row in [*table.titles, *rows][:1]:
        if field_kinds.is_setting(row.fields) and not any(
            field_kinds.is_setting(last.fields) for last in rows[-1:]
        ):
            cause = "this starts another format, such as UCINET's DL"
            raise table.error(f"{cause}; keep only the links", row)
    is_ragged = len({len(row.fields) for row in rows}) > 1
    for row in rows:
        fields, extra = row.fields, row.fields[width:]
        if any(map(field_kinds.is_dict, fields[1:2])):
            raise table.error("this is data, not a vertex, as in a multiline adjacency list", row)
        is_half_quoted = extra and fields[0].startswith("'") and fields[1].endswith("'")
        if not table.header and (field_kinds.is_cut_inside_brackets(fields) or is_half_quoted):
            cause = f"the fields {fields[:3]!r:.80} are cut inside brackets or quotes"
            raise table.error(f"{cause}; put each name in double quotes", row)
        if not any(extra) or field_kinds.is_dict(extra[0]) or table.is_log:
            continue
        has_words = any(map(field_kinds.is_word, extra))
        if table.header and (table.delimiter != SPACE or has_words or not is_ragged):
            cause = f"{len(fields)} fields under a header of {width}"
            raise table.error(f"{cause}; {QUOTE_NAMES}, or name the ends with --columns", row)
        if any(map(field_kinds.is_dict, extra)) and table.delimiter == SPACE:
            raise table.error(f"more than two names come before the data; {QUOTE_NAMES}", row)
        if is_ragged and (has_words or len(row.filled) > _EDGE_FIELDS):
            cause = "the rows differ in length"
            raise table.error(
                f"{cause} ({QUOTE_NAMES}); if they are edges or lists, {EDGES_OR_LISTS}", row
            )


def check_ends(table: EdgeTable, raw: RawGraph) -> None:
    options = table.source.options
    if options.header is None and not table.header:
        _check_for_counts(table, raw)
    check_for_better_ends(table, raw)
    if not options.leaves_guessing or has_clear_ends(table.headings) or table.is_log:
        return
    if cause := _unlike_edges(table, raw):
        is_text = any(len(name.split()) > _EDGE_FIELDS for name in table.column(table.ends[1]))
        advice = (
            "" if is_text or raw.size == 2 else " (if it is one after all, give --format edgelist)"
        )
        raise table.error(f"this is no list of edges: {cause}{advice}")
    words = {field for field in table.column(2) if field[:1].isalpha()}
    if any(map(field_kinds.is_word, words)) and not table.header and table.ends == (0, 1):
        table.source.notes.append(f"words in column 3, such as {min(words)!r}, were ignored")


def _check_for_counts(table: EdgeTable, raw: RawGraph) -> None:
    """A first line may count the vertices and edges, and the vertices may then be listed too."""
    top, *rows = table.rows
    if len(top.fields) != 2 or not all(map(is_integer, top.fields)) or not rows:
        return
    size, edge_count = map(int, top.fields)
    stands_out = len(rows) > _FEWEST_ROWS and all(len(row.fields) > 2 for row in rows)
    if stands_out and size + edge_count == len(raw.edges) - 1 and min(size, edge_count) > 1:
        cause = f"this counts {size:,} lines about vertices and then {edge_count:,} links"
        raise table.error(f"{cause}; keep only the links", top)
    vertices = len(np.unique(raw.edges[1:])) if edge_count == len(raw.edges) - 1 else -1
    if stands_out or vertices <= size <= 2 * vertices:
        cause = "this line may count the vertices and edges, or be an edge"
        raise table.error(f"{cause}; say which with --header or --no-header", top)


def _unlike_edges(table: EdgeTable, raw: RawGraph) -> str | None:
    """What the table looks like instead, if its ends are no names that link the rows."""
    rows, width = len(raw.edges), 2 if table.has_dicts else table.width
    if rows < _FEWEST_ROWS:
        return "it has a few long rows" if width >= 2 * _EDGE_FIELDS else None
    has_loops = np.mean(raw.edges[:, 0] == raw.edges[:, 1]) > 2 * _MOST_LOOPS
    is_grid = raw.size == 2 or (width >= _EDGE_FIELDS and raw.size <= _HANDFUL)
    if has_loops and is_grid and table.kind(0) is not Kind.UNIX:
        return "many rows have equal ends, as in a table of 0 and 1 or of counts"
    ends = [set(table.column(end)) for end in table.ends]
    fewer, more = sorted(np.mean([not is_number(name) for name in names]) for names in ends)
    # A gateway or two may have a name among numbers, but is then linked to some of those.
    odd = {name for name in set.union(*ends) if not is_number(name)}
    one, other = ([name in odd for name in table.column(end)] for end in table.ends)
    are_meant = one != other and (len(odd) < _FEWEST_ROWS or more <= _MOST_STRAY_WORDS)
    if 0 < more < 1 and fewer <= _MOST_STRAY_WORDS and (not are_meant or any(map(is_blank, odd))):
        return "it has words among numbers, as in a file of several sections"
    third = set(table.column(2)) if table.ends == (0, 1) and not table.header else set()
    if any(map(field_kinds.is_word, third & set.union(*ends))):
        return f"a vertex stands in column 3 too; {QUOTE_NAMES}"
    uses = [np.bincount(end, minlength=raw.size) for end in raw.edges.T]
    fewest = min(map(np.count_nonzero, uses))
    if fewest == 1 or np.count_nonzero(np.minimum(*uses)) >= field_kinds.LINKED_OVERLAP * fewest:
        return None  # A star, or rows that are linked by their names.
    if any(2 * sum(map(bool, map(_is_fraction, names))) > len(names) for names in ends):
        return "it has measurements for ends"
    is_toy = (
        rows <= _MOST_UNLINKED_ROWS and fewer == more and (not more or table.delimiter == SPACE)
    )
    if (width > 2 and uses[0].max() == 1) or (raw.size == 2 * rows and not is_toy):
        return "each row has a new name, as in a table of vertices or in text"
    return None


def check_for_better_ends(table: EdgeTable, raw: RawGraph) -> None:
    """Refuse the ends if two other columns have over twice as many names in common."""
    ends, source = table.ends, table.source
    if table.breadth < 3 or source.options.columns or table.is_log or table.has_dicts:
        return
    if source.options.keeps_times and all(table.kind(end) is Kind.UNIX for end in ends):
        return  # They may be an interval, which the search for times will say.
    free = table.may_be_ends(table.surely_times())[:_MOST_COLUMNS]
    bounds = [c for c in free if may_head_times(table.heading(c)) and is_bare(table.heading(c))]
    columns = sorted({*ends, *(c for c in free if table.kind(c) is not Kind.UNIX)} - {*bounds})
    uses = [np.bincount(end, minlength=raw.size) for end in raw.edges.T]
    common = np.count_nonzero(np.minimum(*uses))
    if min(map(np.count_nonzero, uses)) > _HANDFUL:  # Then no end is a layer, but may be a label.
        names = set(map(str, raw.names.tolist())) if not (common or table.header) else set()
        columns = [c for c in columns if not names.isdisjoint(table.cells(c))]  # Spares a pass.
    pairs = [pair for pair in combinations(columns, 2) if set(pair) != set(ends)]
    if has_clear_ends(table.headings):
        pairs = [pair for pair in pairs if candidate_end_columns([*map(table.heading, pair)])]
    rivals = {f"{a + 1},{b + 1}": _in_common(table.values(a), table.values(b)) for a, b in pairs}
    if max(rivals.values(), default=0) <= 2 * common:
        return
    if len(letters := set(table.column(0))) > 1 and letters <= {"v", "e", "t", "n", "a"}:
        raise table.error("its lines start with keywords such as v and e; keep only the links")
    better, taken = max(rivals, key=rivals.__getitem__), f"{ends[0] + 1},{ends[1] + 1}"
    option = "--columns {}" if isinstance(source, Document) else "columns='{}'"
    doubt = (
        f"columns {taken} may hold a layer or a label, and {better} the ends; "
        f"say which they are with {option.format(better)} or {option.format(taken)}"
    )
    # Weights may be like the ids by chance. But layers repeat links, or make loops.
    links = np.unique(raw.edges[raw.edges[:, 0] != raw.edges[:, 1]] @ [raw.size, 1])
    if not source.options.format and (not common or len(links) < len(raw.edges)):
        raise table.error(doubt)
    source.notes.append(doubt)


def _in_common(one: Array, other: Array) -> int:
    """How many names two columns share; 0 if they could not be the ends."""
    names, others = map(field_kinds.names_in, (one, other))
    has_loops = one.dtype == other.dtype and np.mean(one == other) > _MOST_LOOPS
    common = 0 if names & others <= {"0", "1"} else len(names & others)  # Those are flags.
    return 0 if has_loops or common < field_kinds.LEAST_SHARE * len(names | others) else common
