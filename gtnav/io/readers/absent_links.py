"""The entry that an adjacency matrix has in place of 0, such as -1 or 9999."""

import numpy as np

from gtnav.base.jit import Array
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.source import Source

# People write nines for "too far", and programs the largest integer of 32 bits.
_LARGE_MARKS = [*(10**digits - 1 for digits in range(2, 16)), 2**31 - 1]


def keep_real_entries(source: Source, matrix: Listing, entries: Array) -> None:
    """Leave out the zeros, and any other mark for no link."""
    is_link = entries != 0
    if zeros := np.count_nonzero(~is_link):
        source.notes.append(f"left out {zeros:,} entries that mean no link, as 0 does")
    places = matrix.raw.edges[is_link]
    is_link[is_link] = are_links(matrix.raw.size, places, entries[is_link], source.notes)
    matrix.keep_links(is_link)


def are_links(size: int, places: Array, entries: Array, notes: list[str]) -> Array:
    """For the entries other than 0, each with its row and column in `places`."""
    is_between = places[:, 0] != places[:, 1]
    values, pairs = np.unique(entries[is_between]), np.sort(places) @ [size, 1]
    empty = size * (size - 1) // 2 - len(np.unique(pairs[is_between]))
    is_signed = empty and set(values[:3]) == {-1, 1}  # As a network of friends and foes is.
    if len(values) > 1 and not is_signed:
        is_large = values[-1] in _LARGE_MARKS and values[-1] / 2 > values[-2]
        mark = values[0] if values[0] < 0 < values[1] else values[-1] if is_large else 0
        if len(np.unique(pairs[is_between & (entries == mark)])) > empty:
            notes.append(f"entries of {mark:.15g} were taken to mean no link")
            return np.asarray(entries != mark)
    if (values < 0).any():
        notes.append("negative entries were taken for links; write 0 where there is none")
    elif not empty and size > 3:
        notes.append("the matrix links every pair; write 0 where there is no link")
    return np.ones(len(entries), dtype=bool)
