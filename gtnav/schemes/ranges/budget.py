"""The shortest routes that a number of bits can buy.

Tables start as routing along the tree, and are improved in rounds. The price of a bit is adjusted
from round to round, so that the last round spends the last of the budget.
"""

from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.ragged import Rows
from gtnav.base.report import progress
from gtnav.schemes.ranges.choice import Choosers, choose
from gtnav.schemes.ranges.core import Reduction
from gtnav.schemes.ranges.tables import Charges, CoreTables, PlaceTables

# The first price is such that the spare bits would pay for this share of all routes' length.
_FIRST_WORTH = 0.05
_AHEAD = 1.15  # A round may spend this many times its share.

# Both kinds of price are steered by how far spending missed its aim. The numbers here only make
# that settle within a few rounds: no price lets a table exceed the budget or the limit.
# The bits that are wanted fall more slowly than the price rises, so a miss is raised to a power.
_POWER_FOR_BUDGET, _POWER_FOR_LIMIT = 1.3, 1.5
# The least and the most by which a round multiplies the common price, so that it does not swing,
_STEPS_FOR_BUDGET = 1 / 3, 2
_STEPS_FOR_LIMIT = 1.3, 16  # and the price of a vertex that came out over the limit.
# A vertex that used less than this share of its room gets this discount.
_LITTLE_USED, _DISCOUNT = 0.8, 0.7


class Allowance(NamedTuple):
    total: float  # Bits, for all vertices together.
    limit: float  # For any one.


def first_price(size: int, mean_length: float, spare_bits: float) -> float:
    return _FIRST_WORTH * size**2 * mean_length / max(spare_bits, 1)


def within_budget(
    reduction: Reduction, charges: Charges, allowance: Allowance, rounds: int, mean_length: float
) -> tuple[PlaceTables, float]:
    """The tables of all vertices, and the last price of a bit."""
    core, size, vertices = reduction.core, reduction.size, reduction.vertices

    sharing = np.flatnonzero(~reduction.is_hanging)

    def bits_of(tables: CoreTables) -> tuple[Array, Array]:
        """For each vertex of the core and its twins: their bits together, and the largest."""
        bits, largest = charges.bits(reduction.for_all(tables))[sharing], np.zeros(len(vertices))
        np.maximum.at(largest, reduction.number[sharing], bits)
        return np.bincount(reduction.number[sharing], bits), largest

    tables = reduction.tree_tables()
    bits, least = bits_of(tables)
    spare = allowance.total - charges.bits(reduction.for_all(tables)).sum()
    price, spent = first_price(size, mean_length, spare), 0
    range_bits = charges.range_bits[vertices] * reduction.copies
    everyone, slots = np.arange(len(vertices)), np.arange(len(core.metrics))
    least_price: Array = np.zeros(len(vertices))  # At which each has kept within the limit.
    with progress("choosing ranges", rounds) as bar:
        for done in range(1, rounds + 1 if spare > 0 and len(slots) else 0):
            prices = np.maximum(price, least_price)
            choosers = Choosers(everyone, Rows(core.links.offsets, slots), prices * range_bits)
            chosen, gain = choose(core, tables, choosers)
            new_bits, largest = bits_of(chosen)
            is_over = largest > allowance.limit
            least_price = _for_limit(least_price, prices, largest, least, allowance.limit)
            growth, is_wanted = new_bits - bits, (gain > 0) & ~is_over
            wanted = spent + growth[is_wanted].sum()
            room = spare * min(1, _AHEAD * _share(done, rounds)) - spent
            is_taken = _best_buys(gain, growth, is_wanted, room)
            tables = tables.with_those_of(chosen, is_taken)
            bits = np.where(is_taken, new_bits, bits)
            spent += growth[is_taken].sum()
            if done < rounds:
                miss = wanted / spare / _share(done + 1, rounds)
                price *= np.clip(miss, *_STEPS_FOR_BUDGET) ** _POWER_FOR_BUDGET
            bar.update()
    return reduction.for_all(tables), price


def _for_limit(least_price: Array, prices: Array, bits: Array, least: Array, limit: float) -> Array:
    """Higher where a table came out too large, and lower where it left much room."""
    used = np.maximum(bits - least + 1, 0) / np.maximum(limit - least, 1)
    higher = prices * np.clip(used**_POWER_FOR_LIMIT, *_STEPS_FOR_LIMIT)
    lower = least_price * np.where(used < _LITTLE_USED, _DISCOUNT, 1)
    return np.where(bits > limit, higher, lower)


def _share(done: int, rounds: int) -> float:
    """Of the spare bits, that which so many rounds should spend. Early ranges are worth more."""
    return (done / rounds) ** 0.5


def _best_buys(gain: Array, growth: Array, is_wanted: Array, room: float) -> Array:
    """The new tables that gain most for a bit, as far as there is room for them."""
    wanted = np.flatnonzero(is_wanted)
    worth = np.where(growth > 0, gain / np.maximum(growth, 1), np.inf)
    wanted = wanted[np.argsort(-worth[wanted], kind="stable")]
    is_taken = np.zeros(len(gain), np.bool_)
    is_taken[wanted] = (np.cumsum(growth[wanted]) <= room) | (growth[wanted] <= 0)
    return is_taken
