"""`directory`: a few vertices are homes, and a name's key picks the home that holds its address.

An ordinary vertex knows the address of its nearest home, and homes know one another's. So a first
packet goes to the sender's nearest home, to the name's home, and to the target, each leg by the
scheme. It turns off early at any home that can do the same job, or at a neighbour of its target.
With `place=apart` the homes are in as many districts as a record has copies, one copy in each.
After Tribe, DART and Disco; see docs/credits.md.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError, whole_number
from gtnav.base.jit import Array, as_list, kernel
from gtnav.base.ragged import Rows, kept, position_of
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Network
from gtnav.lookup.homes import VACANT, fill_vacancies, homes_of_keys, nearest_homes
from gtnav.lookup.interface import Lookup, LookupCosts, LookupFields, LookupState, Renumbering
from gtnav.lookup.keys import key_bits
from gtnav.lookup.legs import (
    LEG_BITS,
    FirstPackets,
    Leg,
    address_bits,
    ends_of,
    hops_of,
    ways_by_address,
)
from gtnav.schemes.costs import avoided_link_bits, bits_for
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.record_fields import Fields

NO_HOME = -1
_MOST_COPIES = 64
_RECORDS_SENT = 1000  # To count the messages for setting up, on a network with more than these.


@dataclass(frozen=True)
class Directory(Lookup):
    name = "directory"
    can_be_exported = True
    is_repaired = True

    homes: int | None = None  # By default the square root of the size.
    copies: int = 1
    place: str = "together"

    def __post_init__(self) -> None:
        whole_number("the number of copies", self.copies, 1, _MOST_COPIES)
        if (
            self.homes is not None
            and whole_number("the number of homes", self.homes, 1) < self.copies
        ):
            raise InputError(
                f"directory: copies={self.copies} needs as many homes, but homes={self.homes}"
            )
        specs.one_of("place for the homes", self.place, "together", "apart")

    @classmethod
    def worth_trying(cls, network: Network) -> list[str]:
        """Fewer homes shorten the middle leg, and more share out the records."""
        usual = cls()._home_count(network.size)
        counts = [count for count in sorted({1, 2, 4, 8, 16, usual // 2, 4 * usual}) if count]
        single = [f"homes={count}" for count in counts if usual != count <= network.size]
        apart = [
            f"{homes}copies={copies}:place=apart"
            for copies in (2, 3, 4)
            if copies <= network.size
            for homes in ("", f"homes={copies}:")
        ]
        return ["", *single, "copies=3", *apart]

    def _home_count(self, size: int) -> int:
        return min(size, self.homes or max(math.isqrt(size - 1) + 1, self.copies))

    def settle(self, indexing: Indexing, keys: Array, rng: Generator) -> LookupState:
        return self._with_homes(np.empty(0, np.int64), indexing, keys, rng)

    def repair(
        self, old: LookupState, change: Renumbering, indexing: Indexing, keys: Array, rng: Generator
    ) -> LookupState:
        """A home keeps its number while it lives, and a lost one's number goes to another."""
        assert isinstance(old, DirectoryState)
        if len(old.homes) > indexing.network.size:
            return self.settle(indexing, keys, rng)
        return self._with_homes(change.renumbered[old.homes], indexing, keys, rng)

    def _with_homes(
        self, homes: Array, indexing: Indexing, keys: Array, rng: Generator
    ) -> LookupState:
        network = indexing.network
        further = np.full(max(0, self._home_count(network.size) - len(homes)), VACANT)
        homes = np.append(homes, further)
        copies = min(self.copies, len(homes))
        districts = copies if self.place == "apart" else 1
        homes = fill_vacancies(network, homes, indexing.labels.root, rng, districts)
        return DirectoryState(network, keys, homes, copies, is_apart=districts > 1)


@dataclass(frozen=True, eq=False)
class DirectoryState(LookupState):
    network: Network
    keys: Array
    homes: Array  # The vertex of each home's number.
    copies: int
    is_apart: bool = False  # If so, the home of number h is in the district h % copies.

    @cached_property
    def home_number(self) -> Array:
        number = np.full(self.network.size, NO_HOME, np.int32)
        number[self.homes] = np.arange(len(self.homes))
        return number

    @cached_property
    def holders(self) -> Array:
        """For each name, the homes that hold its record. Any home can work them out."""
        copies, districts = (1, self.copies) if self.is_apart else (self.copies, 1)
        return homes_of_keys(self.keys, len(self.homes), copies, districts)

    @cached_property
    def nearest(self) -> Array:
        """The homes whose addresses each vertex knows: as many as a record has copies."""
        network, homes, copies = self.network, self.homes, self.copies
        if not self.is_apart:
            return nearest_homes(network, homes, copies)
        in_each = [
            district + copies * nearest_homes(network, homes[district::copies], 1)
            for district in range(copies)
        ]
        return self._in_turn(np.hstack(in_each), nearest_homes(network, homes, 1)[:, 0])

    def _in_turn(self, homes: Array, first: Array) -> Array:
        """Rows of a home in each district, each starting from the district of a `first` home."""
        if not self.is_apart:
            return homes
        return np.take_along_axis(homes, (first[:, None] + np.arange(self.copies)) % self.copies, 1)

    @cached_property
    def in_sight(self) -> Rows:
        """The neighbours whose keys a vertex holds: not those that a way round reaches sooner."""
        network = self.network
        if network.lengths is None:
            return network.adjacency
        return kept(network.adjacency, network.link_distances == network.lengths.ticks)

    def first_packets(self, indexing: Indexing, sources: Array, targets: Array) -> FirstPackets:
        """A packet that is stuck on its way to one home tries the next, from where it stands."""
        here, count, legs = sources.copy(), len(sources), list[Leg]()
        is_at_home, is_lost = np.zeros((2, count), np.bool_)
        header = np.zeros(count, np.int64)
        for purpose in ("to the sender's home", "to the name's home"):
            if legs:
                useful_homes = self.holders[targets]
                homes_to_try = self._in_turn(useful_homes, self.home_number[here])
            else:
                homes_to_try, useful_homes = self.nearest[sources], np.empty((count, 0), np.int32)
            is_at_home[:] = False
            for tried, homes in enumerate(homes_to_try.T, 1):
                going = np.flatnonzero(~is_at_home & ~is_lost & (here != targets))
                ways, bits = ways_by_address(indexing, here[going], self.homes[homes[going]])
                untried = address_bits(indexing, self.homes[homes_to_try[going, tried:]])
                header[going] = np.maximum(
                    header[going], bits + key_bits(self.network) + untried.sum(axis=1)
                )
                ways, is_at_home[going] = self._cut_short(
                    indexing.live, ways, targets[going], useful_homes[going]
                )
                here[going] = ends_of(ways)
                legs.append(Leg.of_some(purpose, ways, going, count))
            is_lost |= ~is_at_home
        query_messages = sum(hops_of(leg.ways) for leg in legs)
        going = np.flatnonzero(~is_lost & (here != targets))
        ways, bits = ways_by_address(indexing, here[going], targets[going])
        header[going] = np.maximum(header[going], bits)
        here[going] = ends_of(ways)
        legs.append(Leg.of_some("to the target", ways, going, count))
        return FirstPackets(legs, here == targets, np.asarray(query_messages), header + LEG_BITS)

    def _cut_short(
        self, live: Network, ways: Rows, targets: Array, useful_homes: Array
    ) -> tuple[Rows, Array]:
        """The ways as far as the packets follow them, and which of them end at a useful home."""
        room = len(ways.values) + len(targets)
        cut = Rows(np.zeros_like(ways.offsets), np.empty(room, np.int32))
        is_at_home, targets = np.zeros(len(targets), np.bool_), targets.astype(np.int32)
        links = self.in_sight, live.adjacency
        _turn_off(*links, self.home_number, ways, targets, useful_homes, cut, is_at_home)
        return Rows(cut.offsets, cut.values[: cut.offsets[-1]]), is_at_home

    def costs(self, label_bits: Array) -> LookupCosts:
        size, of_homes = self.network.size, label_bits[self.homes]
        holding = self.homes[self.holders].ravel()
        records = np.bincount(holding, minlength=size)
        record_bits = np.bincount(
            holding, np.repeat(key_bits(self.network) + label_bits, self.copies), size
        )
        address_lists = of_homes[self.nearest].sum(axis=1)
        # A home holds its own number, and the addresses of all the others.
        address_lists[self.homes] = bits_for(len(self.homes)) + of_homes.sum() - of_homes
        keys = key_bits(self.network) * (1 + np.diff(self.in_sight.offsets)) + avoided_link_bits(
            self.network
        )
        return LookupCosts(records, keys + address_lists + record_bits.astype(np.int64))

    def largest_header(self, indexing: Indexing) -> int:
        of_homes = address_bits(indexing, self.homes)
        addresses = max(of_homes[each].sum(axis=1).max() for each in (self.nearest, self.holders))
        to_a_home = key_bits(self.network) + addresses + indexing.costs().memory
        return int(max(to_a_home, indexing.header_bits().max()) + LEG_BITS)

    def setup_messages(self, indexing: Indexing, rng: Generator) -> float:
        """Each vertex sends its record to its nearest home, which sends it on to each holder."""
        senders = rng.permutation(self.network.size)[:_RECORDS_SENT]
        first = self.homes[self.nearest[senders, 0]]
        hops = hops_of(ways_by_address(indexing, senders, first)[0]).sum()
        for holder in self.holders[senders].T:
            hops += hops_of(ways_by_address(indexing, first, self.homes[holder])[0]).sum()
        return float(hops / len(senders))

    def changed_records(self, old: Self, change: Renumbering) -> tuple[int, int]:
        """A record is written anew if its address has changed, or if its home did not hold it."""
        staying = np.flatnonzero(change.renumbered >= 0)
        held_at = change.renumbered[old.homes][old.holders[staying]]
        holds_now = self.homes[self.holders[change.renumbered[staying]]]
        is_new_there = (holds_now[:, :, None] != held_at[:, None, :]).all(axis=2)
        is_written = is_new_there | change.has_moved[change.renumbered[staying], None]
        return int(is_written.sum()), is_written.size

    def record_fields(self, address: Fields) -> LookupFields:
        keys = [f"{key:016x}" for key in as_list(self.keys)]
        names_held: list[list[int]] = [[] for _ in self.homes]
        for name, holders in enumerate(as_list(self.holders)):
            for home in holders:
                names_held[home].append(name)

        def own(vertex: int) -> dict[str, Any]:
            if (number := self.home_number[vertex]) == NO_HOME:
                nearest = [address(self.homes[home]) for home in self.nearest[vertex]]
                return {"key": keys[vertex], "nearest_homes": nearest}
            return {
                "key": keys[vertex],
                "home": number,
                "homes": list(map(address, self.homes)),
                "records": {keys[name]: address(name) for name in names_held[number]},
            }

        def link(vertex: int, other: int) -> dict[str, Any]:
            return {"key": keys[other]} if position_of(self.in_sight, vertex, other) >= 0 else {}

        shared = {"homes": len(self.homes), "copies": self.copies}
        shared |= {"districts": self.copies} if self.is_apart else {}
        return LookupFields(own, link, shared)


@kernel
def _turn_off(
    in_sight: Rows,
    live: Rows,
    home_number: Array,
    ways: Rows,
    targets: Array,
    useful_homes: Array,
    cut: Rows,
    is_at_home: Array,
) -> None:
    """Copy each way up to the target, a neighbour of it, or a useful home; if none is listed, any.

    A vertex knows its neighbours' keys, so it sees the target without an address.
    """
    end = 0
    for packet in range(len(targets)):
        for place in range(ways.offsets[packet], ways.offsets[packet + 1]):
            here = cut.values[end] = ways.values[place]
            end += 1
            sees_target = position_of(in_sight, here, targets[packet]) >= 0
            if sees_target and position_of(live, here, targets[packet]) >= 0:
                cut.values[end] = targets[packet]
                end += 1
                break
            is_useful = home_number[here] != NO_HOME and useful_homes.shape[1] == 0
            for copy in range(useful_homes.shape[1]):
                is_useful = is_useful or useful_homes[packet, copy] == home_number[here]
            if is_useful:
                is_at_home[packet] = True
                break
        cut.offsets[packet + 1] = end
