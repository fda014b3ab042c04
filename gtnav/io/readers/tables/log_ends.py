"""Which columns are the ends in a log of events that has no header, as in `time u v up`."""

from itertools import combinations

from gtnav.io.readers.tables.link_states import SIGNS, state_under
from gtnav.io.readers.tables.rows import SAMPLE_ROWS
from gtnav.io.readers.times.columns import EdgeTable

_WIDEST_LOG = 10  # Fields. Each pair of columns costs a pass over the rows.


def ends_of_log(table: EdgeTable) -> list[tuple[int, int]]:
    """The pairs of columns by which the links that go are links that came; none if it is no log."""
    rows = [row.fields for row in table.rows[:SAMPLE_ROWS]]
    if not rows or table.breadth > _WIDEST_LOG:
        return []
    # A link that goes may lack the length that one has which comes.
    columns = [["".join(row[c : c + 1]) for row in rows] for c in range(table.breadth)]
    among = [column for column in range(table.breadth) if not table.holds_lengths(column)]
    # A column with nothing but 1 is one of weights.
    signs = [c for c in among if set(columns[c]) <= SIGNS.keys() and set(columns[c]) - {"1", "1.0"}]
    changes = [c for c in table.states() if c in among] or (signs if table.breadth > 3 else [])
    if len(changes) != 1 or changes == signs == [2]:  # After two fields, a sign is KONECT's.
        return []
    states = [state_under("", cell) for cell in columns[changes[0]]]
    if changes[0] < 2 and changes != signs and not {True, False} <= set(states):
        return []  # The hub of a star may be called start.

    def fit(pair: tuple[int, int]) -> tuple[int, bool]:
        one, other = (columns[column] for column in pair)
        events = list(zip(map(frozenset, zip(one, other, strict=True)), states, strict=True))
        come = {link for link, state in events if state}
        matched = sum(state is False and link in come for link, state in events)
        return matched, (*pair, *changes) == (0, 1, 2) or not set(one).isdisjoint(other)

    free = [c for c in table.may_be_ends({*table.surely_times(), *changes}) if all(columns[c])]
    fits = {pair: fit(pair) for pair in combinations(free, 2)}
    best = [pair for pair in fits if fits[pair] == max(fits.values())]
    is_signed_network = changes == signs and best and 2 * fits[best[0]][0] < states.count(False)
    return [] if is_signed_network else [(0, 1)] if (0, 1) in best and changes == [2] else best
