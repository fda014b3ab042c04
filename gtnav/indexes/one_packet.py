"""Single packets, on the whole network or on what is left of it."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.damage import DamagedNetwork
from gtnav.indexes.by_name import note_baselines, settle_lookup
from gtnav.indexes.failure import Failure, parse_budget, parse_failures
from gtnav.lookup import parse_lookup
from gtnav.lookup.interface import Lookup, LookupState
from gtnav.lookup.legs import FirstPackets, fill_log
from gtnav.routing import shortest_paths
from gtnav.routing.packets import Log
from gtnav.schemes.indexing import Indexing

_KEPT = 4  # A loop may set a route beside the same one under damage, with and without backtracking.


@dataclass(slots=True)
class SentPacket:
    """In the network's own numbers. The distance is None if no way is left."""

    path: Array
    target: int
    distance: Any
    length: float | None
    damaged: DamagedNetwork | None = None
    by_name: FirstPackets | None = None  # If the sender had only the target's name.

    def legs(self) -> list[tuple[str, Array]]:
        """Those of a first packet that crossed a link, with what each was for."""
        legs = self.by_name.legs if self.by_name else []
        return [(purpose, ways.values) for purpose, ways in legs if len(ways.values) > 1]

    @property
    def is_delivered(self) -> bool:
        is_alive = self.damaged is None or self.damaged.is_alive[self.target]
        has_arrived = self.by_name.arrived[0] if self.by_name else self.path.item(-1) == self.target
        return bool(is_alive and has_arrived)


class _Scenario:
    """One damage and budget, with arrays for one packet at a time."""

    def __init__(self, indexing: Indexing, failure: Failure | None, budget: int | None) -> None:
        network, root = indexing.network, indexing.labels.root
        self.damaged = failure.apply_to(network, root, indexing.seed, 0) if failure else None
        self.live = self.damaged.live if self.damaged else network
        if failure or budget is not None:
            indexing = indexing.damaged(self.live, budget or 0, charges_visits=False)
        self.indexing, walker = indexing, indexing.walker
        self.log = Log.on(network, np.zeros(1), np.zeros(1), indexing.key)
        self.walk, self.measure = (
            walker.prepared(self.log),
            shortest_paths.prepared(self.live, self.log),
        )

    def send(self, source: int, target: int, lookup: LookupState | None) -> SentPacket:
        log, damaged, lengths = self.log, self.damaged, self.live.lengths
        log.sources[0], log.targets[0] = source, target
        by_name = distance = None
        if lookup is None:
            path = self.walk().path()
        else:
            by_name = lookup.first_packets(self.indexing, log.sources, log.targets)
            path = np.concatenate([log.sources, *(leg.ways.values[1:] for leg in by_name.legs)])
            log = fill_log(Log.on(self.live, log.sources, log.targets), by_name)
        length = float(lengths.in_units(log.length[0])) if lengths else None
        if damaged is None or damaged.component[source] == damaged.component[target]:
            distance = self.live.in_units(self.measure().length.item())
        return SentPacket(path, target, distance, length, damaged, by_name)


class SinglePackets(threading.local):
    """Sends one packet at a time.

    Scenarios take work of size n to make, so each thread keeps those that it used last.
    """

    def __init__(self, indexing: Indexing) -> None:
        self.indexing = indexing
        self.kept: dict[object, _Scenario] = {}
        self.lookups: dict[Lookup, LookupState] = {}

    def __reduce__(self) -> tuple[type, tuple[Indexing]]:
        return SinglePackets, (self.indexing,)

    def send(
        self,
        source: int,
        target: int,
        fail: Any = None,
        backtrack: Any = None,
        lookup: str | None = None,
    ) -> SentPacket:
        failure = None if fail is None else self._failure(fail)
        budget = None if backtrack is None else parse_budget(backtrack)
        state = None if lookup is None else self._state_of(parse_lookup(lookup))
        key = failure and failure.identity(), budget
        # Taken out while in use, so that one which an interruption leaves untidy is dropped.
        scenario = self.kept.pop(key, None) or _Scenario(self.indexing, failure, budget)
        packet = scenario.send(source, target, state)
        self.kept[key] = scenario
        if len(self.kept) > _KEPT:
            del self.kept[next(iter(self.kept))]
        return packet

    def _state_of(self, lookup: Lookup) -> LookupState:
        """Only the latest is kept, as a state can be large."""
        if lookup not in self.lookups:
            lookup.check_suits(scheme := self.indexing.scheme)
            note_baselines([scheme.name] if scheme.is_addressed_by_name else [])
            if not scheme.is_addressed_by_name:
                lookup.check_fits(self.indexing.network)
            self.lookups = {lookup: settle_lookup(lookup, self.indexing, self.indexing.seed)}
        return self.lookups[lookup]

    def _failure(self, fail: Any) -> Failure:
        failure, *others = parse_failures(self.indexing.network, fail)
        if others:
            raise InputError(f"one packet meets one damage, but {fail} has {len(others) + 1}")
        return failure
