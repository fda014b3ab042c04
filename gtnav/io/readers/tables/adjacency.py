"""Adjacency lists, and telling them from lists of edges."""

from gtnav.graphs.as_given import RawGraph, is_integer
from gtnav.io.readers.assemble import from_names
from gtnav.io.readers.tables.checks import EDGES_OR_LISTS
from gtnav.io.readers.tables.field_kinds import is_cut_inside_brackets, is_dict
from gtnav.io.readers.tables.rows import Table
from gtnav.io.readers.times.columns import EdgeTable


def from_lists(table: Table) -> RawGraph:
    """Each row is a vertex and its neighbours, as in `a b c` or `a: b, c`."""
    table.refuse_spreadsheet_errors()
    lists = [row.filled for row in table.rows[bool(table.source.options.header) :]]
    if all(fields[0].endswith(":") for fields in lists):
        lists = [[first[:-1], *(name.rstrip(",") for name in others)] for first, *others in lists]
    ends = [end for first, *others in lists for other in others for end in (first, other)]
    raw = from_names(ends, "adjacency", (fields[0] for fields in lists))
    is_cut = any(map(is_cut_inside_brackets, lists)) or any(map(is_dict, ends))
    if table.source.options.leaves_guessing and (is_cut or raw.size == sum(map(len, lists)) > 4):
        cause = "its lines have no name in common, as in text, or hold data"
        raise table.error(f"{cause}, as in a multiline adjacency list")
    return raw


def is_adjacency_list(table: EdgeTable) -> bool:
    """Whether each row starts with a vertex of its own, and the rest can only be neighbours."""
    lists, keys = [row.filled for row in table.rows], table.source.options.link_keys
    widths, heads = set(map(len, lists)), {fields[0] for fields in lists}
    if len(lists) > 1 and all(first.endswith(":") for first in heads):
        return not any(fields[-1].endswith(":") for fields in lists if fields[1:])
    is_cut_off = set(map(len, lists[:-1])) == {2} and not table.text.endswith("\n")
    widest = max(widths, default=0)
    if is_cut_off or widest < 2 or table.konect_words or (keys and widest <= 2 + len(keys)):
        return False
    has_repeats = len(heads) < len(lists) or any(len(set(f[1:])) < len(f) - 1 for f in lists)
    is_closed = not has_repeats and all(heads.issuperset(fields) for fields in lists)
    are_integers = all(is_integer(field) for fields in lists for field in fields)
    if len(widths) == 1:
        is_doubtful = is_closed and widest > 2 and all(f[0] not in f[1:] for f in lists)
    elif is_closed or (are_integers and len(widths) > 2 and not has_repeats):
        return True
    else:
        is_doubtful = are_integers and widest > 2 and (len(widths) > 2 or not has_repeats)
    if is_doubtful:
        raise table.error(f"this may be a list of edges or of neighbours; {EDGES_OR_LISTS}")
    return False
