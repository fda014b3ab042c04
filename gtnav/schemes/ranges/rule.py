"""How a `ranges` packet moves: by the link of the range that holds its target's index."""

from typing import NamedTuple

from gtnav.base.jit import Array, int64, unsigned
from gtnav.base.ragged import Rows, last_at_most
from gtnav.routing.rule import STUCK, Trip, is_open

_AFTER_BACKUP = 1


class RangesView(NamedTuple):
    neighbours: Rows
    address: Rows
    own: Array
    firsts: Rows  # The index at which each range starts; 0 for the first.
    slots: Rows  # Each range's link, or STUCK where it drops packets;
    backups: Rows  # and that for when it is dead, or STUCK.

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        """A backup leads no farther away. No two follow each other, so no packet circles."""
        goal = int64(self.address.values[unsigned(trip.target)])
        entry = unsigned(last_at_most(self.firsts, here, goal))
        if self.slots.values[entry] == STUCK or is_open(trip, self.slots.values[entry]):
            return self.slots.values[entry], 0
        backup = self.backups.values[entry]
        if phase != _AFTER_BACKUP and backup != STUCK and is_open(trip, backup):
            return backup, _AFTER_BACKUP
        return STUCK, phase

    def detour(self, trip: Trip, slot: int) -> int:
        index = int64(self.own[self.neighbours.values[slot]])
        return abs(index - self.address.values[trip.target])
