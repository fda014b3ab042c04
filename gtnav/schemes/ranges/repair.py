"""Repairing `ranges`. No index changes: only tables do, whichever vertices come and go."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from gtnav.base.jit import Array, as_list
from gtnav.base.ragged import Rows, kept, owners, slots_of, taken
from gtnav.graphs.live.graph import Step
from gtnav.graphs.network import Network
from gtnav.schemes.addresses import places_among
from gtnav.schemes.labels import Labels
from gtnav.schemes.preorder import largest_index
from gtnav.schemes.ranges.choice import Choosers, choose
from gtnav.schemes.ranges.core import Core
from gtnav.schemes.ranges.exact import distances_to_each, exact_tables
from gtnav.schemes.ranges.labels import by_place, entries_in, entries_of, labels_of, price_in
from gtnav.schemes.ranges.mending import mended
from gtnav.schemes.ranges.newcomers import indices_in
from gtnav.schemes.ranges.shedding import shed_ranges
from gtnav.schemes.ranges.tables import (
    NO_HOP,
    Charges,
    Entries,
    PlaceTables,
    Tables,
    links_by_place,
    places_of,
)
from gtnav.schemes.repairer import Repair, Repairer, cut_off_from_a_root

if TYPE_CHECKING:
    from gtnav.schemes.ranges import Ranges

# So that a step takes less than a round of indexing, a hub weighs just its links to other hubs and
# its new ones, and the traffic is worked out for only some of the targets.
_LINKS_WEIGHED, _TARGETS_WITH_TRAFFIC = 12, 128
# A table that need not change does so only for a gain that would pay for so many ranges.
_RANGES_A_CHANGE = 12
_TRIES_FOR_LIMIT, _DEARER = 6, 4


class RangesRepairer(Repairer):
    scheme: "Ranges"

    def _take_over(self, network: Network, labels: Labels) -> None:
        self.network, self._labels = network, labels

    def can_follow(self) -> bool:
        return self.current.size > 0

    def members(self) -> Array:
        return self.network.ids

    def labels(self, ids: Array) -> Labels:
        return self._labels

    def follow(self, step: Step) -> Repair | None:
        old, new = self.network, self.current.network()
        self.scheme.settled_on(new)
        number = np.append(places_among(new.ids, old.ids), NO_HOP)
        largest = largest_index(self.scheme, new.size) if self.scheme.bits else None
        index, absent = indices_in(new, old, self._labels, number[:-1], largest)
        held = _carried_over(entries_in(self._labels), number, new)
        charges = self.scheme.charges(new.degree[np.argsort(index)], index)
        tables = self._repaired(by_place(held, index), new, index, step, charges)
        if charges.bits(tables).max() > (self.scheme.limit or np.inf):
            return None
        entries = entries_of(tables, index)
        is_changed = _hold_other_entries(held, entries, new.size)
        old_root = number[self._labels.root]
        root = int(new.degree.argmax() if old_root == NO_HOP else old_root)
        forced = np.isin(cut_off_from_a_root(old, self._labels, step), new.ids)
        labels = labels_of(entries, index, root, price_in(self._labels))
        labels = replace(labels, is_fitted=self._labels.is_fitted, absent=absent)
        self.network, self._labels = new, labels
        return Repair(0, int(forced.sum()), set(as_list(new.ids[is_changed])))

    def _repaired(
        self, before: PlaceTables, new: Network, index: Array, step: Step, charges: Charges
    ) -> PlaceTables:
        place = places_of(index)
        core = Core.whole(*links_by_place(new, place))
        if self.scheme.budget == "exact":
            return self._exact(core, before)
        is_newcomer = places_among(self.network.ids, new.ids[np.argsort(index)]) < 0
        tables = mended(before, core.links, core.metrics, is_newcomer, np.zeros_like(is_newcomer))
        assert tables is not None
        tables = tables.shortened(new.size)
        links = [*step.added, *step.lengths]
        ends = places_among(new.ids, np.array(links, np.int64).reshape(-1, 2))
        renewed = place[ends[(ends >= 0).all(axis=1)]]
        tables = self._improved(core, tables, _differ(before, tables), renewed, charges)
        limit = self.scheme.limit
        return shed_ranges(tables, core, charges, limit) if limit else tables

    def _exact(self, core: Core, before: PlaceTables) -> PlaceTables:
        """A table stays if it is still right, or with hysteresis nearly so."""
        exact = exact_tables(core, self.scheme.has_backups)  # First, as it may be refused.
        assert exact is not None
        size, slack = len(core.targets), 1 + self.scheme.hysteresis
        slots = slots_of(core.links, before.holder, before.hop)
        entry, is_wrong = np.zeros(size, np.int64), np.zeros(size, np.bool_)
        starting = np.split(
            np.argsort(before.first), np.cumsum(np.bincount(before.first, minlength=size))
        )
        for target, distance in enumerate(distances_to_each(core)):
            entry[before.holder[starting[target]]] = starting[target]
            beyond, backup = distance[before.hop[entry]], before.backup[entry]
            way = beyond + core.metrics[slots[entry]]
            is_right = (
                (way == distance) | (way < slack * distance) if slack > 1 else way == distance
            )
            is_right &= (beyond < distance) & ((backup == NO_HOP) | (distance[backup] <= distance))
            is_wrong |= ~is_right & (distance > 0)
        is_wrong[before.holder[slots < 0]] = True
        return before.with_those_of(exact.shortened(size), is_wrong)

    def _improved(
        self, core: Core, tables: PlaceTables, is_changed: Array, renewed: Array, charges: Charges
    ) -> PlaceTables:
        """Those that have changed, or have a new link or length, pick their ranges again."""
        size, degree = len(is_changed), np.diff(core.links.offsets)
        is_choosing = is_changed.copy()
        is_choosing[renewed] = True
        by_degree = np.lexsort((-degree[core.links.values], owners(core.links)))
        is_weighed = np.empty(len(by_degree), np.bool_)
        is_weighed[by_degree] = (
            np.arange(len(by_degree)) - core.links.offsets[owners(core.links)] < _LINKS_WEIGHED
        )
        is_weighed[slots_of(core.links, renewed.ravel(), renewed[:, ::-1].ravel())] = True
        slots = kept(Rows(core.links.offsets, np.arange(len(by_degree))), is_weighed)
        price = price_in(self._labels) * size * core.metrics.mean()
        prices = price * charges.range_bits
        least_worth = np.where(is_changed, 0, _RANGES_A_CHANGE * prices)
        hysteresis, limit = self.scheme.hysteresis, self.scheme.limit or np.inf
        least_gain = hysteresis / (1 + hysteresis) if hysteresis else -np.inf
        for _ in range(_TRIES_FOR_LIMIT):
            if not len(vertices := np.flatnonzero(is_choosing & (degree > 1))):
                break
            every = -(-size // _TARGETS_WITH_TRAFFIC)
            choosers = Choosers(
                vertices, taken(slots, vertices), prices[vertices], least_gain, every
            )
            chosen, gain = choose(core, tables, choosers)
            bits, new_bits = charges.bits(tables), charges.bits(chosen.shortened(size))
            is_taken = np.isin(np.arange(size), vertices[gain > least_worth[vertices]])
            is_taken &= new_bits <= np.maximum(bits, limit)
            tables = tables.with_those_of(chosen.shortened(size), is_taken)
            # Those over the limit try again, with any link and at a higher price.
            is_choosing, least_gain = charges.bits(tables) > limit, -np.inf
            prices *= _DEARER
        return tables


def _carried_over(entries: Entries, number: Array, new: Network) -> Entries:
    """In the new network's numbers, with a gap where a link has died."""
    holder, first, hop, backup = entries.only(number[entries.holder] != NO_HOP)
    had_hop, had_backup = hop != NO_HOP, backup != NO_HOP
    holder, hop, backup = number[holder], number[hop], number[backup]
    is_dead = had_hop & (slots_of(new.adjacency, holder, hop) < 0)
    is_dead |= had_backup & (slots_of(new.adjacency, holder, backup) < 0)
    newcomers = np.setdiff1d(np.arange(new.size), holder)
    gaps = Tables(newcomers, np.zeros_like(newcomers), newcomers, np.full(len(newcomers), NO_HOP))
    staying = Tables(holder, first, np.where(is_dead, holder, hop), backup)
    return Tables(*map(np.concatenate, zip(staying, gaps, strict=True)))


def _hold_other_entries(one: Entries, other: Entries, size: int) -> Array:
    differs = one.counts(size) != other.counts(size)
    ours, theirs = (
        each.only(np.argsort(each.holder, kind="stable")).only(~differs[np.sort(each.holder)])
        for each in (one, other)
    )
    differs[ours.holder[np.any(np.array(ours) != np.array(theirs), axis=0)]] = True
    return differs


def _differ(one: PlaceTables, other: PlaceTables) -> Array:
    """For each vertex, whether the two send any target another way."""
    size = one.holder[-1] + 1
    one, other = one.shortened(size), other.shortened(size)
    differs = np.zeros(size, np.bool_)
    for ours, theirs in ((one, other), (other, one)):
        there = theirs.at(ours.holder, ours.first + (ours.first == ours.holder))
        differs[ours.holder[(there.hop != ours.hop) | (there.backup != ours.backup)]] = True
    return differs
