"""From the names at the ends of links to a raw graph, which numbers its vertices."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs import as_given
from gtnav.graphs.names import EXACT_FLOATS_BELOW, whole_as_integer


def edge_array(ends: Any) -> Array:
    return np.asarray(ends, dtype=np.int64).reshape(-1, 2)


def from_integers(ends: Array, format: str) -> as_given.RawGraph:
    """Vertices are the integers that occur, in ascending order."""
    if ends.size and ends.min() >= 0 and ends.max() < 4 * ends.size:  # A table beats hashing.
        occurs = np.zeros(int(ends.max()) + 1, dtype=bool)
        occurs[ends] = True
        numbers, names = (np.cumsum(occurs, dtype=np.int32) - 1)[ends], np.flatnonzero(occurs)
    else:
        import pandas as pd

        numbers, names = pd.factorize(ends.ravel(), sort=True)
    return as_given.RawGraph(len(names), edge_array(numbers), lambda: names, format)


def from_names(ends: Sequence[str], format: str, listed: Iterable[str] = ()) -> as_given.RawGraph:
    """Vertices are in order of appearance or, if all are integers, ascending."""
    distinct = list(dict.fromkeys([*listed, *ends]))
    if all(map(as_given.is_integer, distinct)):
        distinct.sort(key=int)
    names = as_given.object_array(distinct)
    number = dict(zip(distinct, range(len(distinct)), strict=True))
    edges = edge_array(np.fromiter(map(number.__getitem__, ends), np.int64, len(ends)))
    return as_given.RawGraph(len(names), edges, lambda: names, format)


def from_keys(keys: Iterable[Any], ends: list[Any], format: str) -> as_given.RawGraph:
    """Vertices are Python's objects, in the order of `keys`."""
    number = {key: place for place, key in enumerate(keys)}
    if not as_given.can_name(number):
        raise InputError("vertices are told apart by their text, which is empty or alike for some")
    names = as_given.object_array(number)
    return as_given.RawGraph(
        len(names), edge_array([number[end] for end in ends]), lambda: names, format
    )


def from_columns(first: Array, second: Array) -> as_given.RawGraph:
    """From the ends in an array, a data frame or a list, among which 2.0 is the vertex 2."""
    if first.dtype == second.dtype and first.dtype.kind in "iu":
        return from_integers(np.column_stack((first, second)), "edges")
    rows = zip(first.tolist(), second.tolist(), strict=True)
    ends = [whole_as_integer(end) for row in rows for end in row]
    if ends and all(isinstance(end, int | np.integer) and abs(int(end)) < 2**63 for end in ends):
        return from_integers(edge_array(ends), "edges")
    try:
        keys = dict.fromkeys(ends)
    except TypeError:
        raise InputError("an end of an edge is a list or the like, and not one name") from None
    for key in (float(key) for key in keys if isinstance(key, float | np.floating)):
        if np.isnan(key):
            raise InputError("an edge has a missing value for an end")
        if abs(key) >= EXACT_FLOATS_BELOW:
            cause = f"the name {key} is a float that has lost its last digits"
            raise InputError(f"{cause}; keep such names as integers or as text")
    return from_keys(keys, ends, "edges")


def are_row_numbers(ids: Collection[str]) -> bool:
    """Whether the ids are 0, 1, ... or 1, 2, ..., perhaps after an n."""
    numbers = {id.removeprefix("n") for id in ids}
    return any(numbers == set(map(str, range(first, first + len(ids)))) for first in (0, 1))


def lacks_own_labels(raw: as_given.RawGraph) -> bool:
    """Whether a file is named by ids that only count, as some labels are missing or repeated."""
    labels = [values for key, values in raw.namings.items() if key != "id"]
    is_lacking = bool(labels) and not any(map(as_given.can_name, labels))
    return is_lacking and are_row_numbers(list(map(str, raw.namings["id"])))
