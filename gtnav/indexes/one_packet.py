"""Single packets, on the whole network or on what is left of it."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.damage import Remains
from gtnav.indexes.failure import Failure, parse_budget, parse_failures
from gtnav.indexes.indexing import Indexing
from gtnav.routing import yardstick
from gtnav.routing.packets import Log

_KEPT = 4  # A loop may set a route beside the same one under damage, with and without backtracking.


@dataclass(slots=True)
class Journey:
    """In the network's own numbers. The distance is None if no way is left."""

    path: Array
    target: int
    distance: Any
    length: float | None
    remains: Remains | None = None

    @property
    def is_delivered(self) -> bool:
        is_alive = self.remains is None or self.remains.is_alive[self.target]
        return bool(is_alive and self.path.item(-1) == self.target)


class _Conditions:
    """One damage and budget, with room for one packet at a time."""

    def __init__(self, indexing: Indexing, failure: Failure | None, budget: int | None) -> None:
        network, walker = indexing.network, indexing.walker
        root = indexing.labels.root
        self.remains = failure.strike(network, root, indexing.seed, 0) if failure else None
        self.live = self.remains.live if self.remains else network
        if failure or budget is not None:
            walker = walker.damaged(self.live.adjacency, budget or 0)
        self.log = Log.on(network, np.zeros(1), np.zeros(1), indexing.key)
        self.walk, self.measure = walker.prepared(self.log), yardstick.prepared(self.live, self.log)

    def send(self, source: int, target: int) -> Journey:
        log, remains, lengths = self.log, self.remains, self.live.lengths
        log.sources[0], log.targets[0] = source, target
        path, distance = self.walk().path(), None
        length = float(lengths.in_units(log.length[0])) if lengths else None
        if remains is None or remains.component[source] == remains.component[target]:
            distance = self.live.in_units(self.measure().length.item())
        return Journey(path, target, distance, length, remains)


class Sender(threading.local):
    """Conditions take work of size n to make, so each thread keeps those that it used last."""

    def __init__(self, indexing: Indexing) -> None:
        self.indexing = indexing
        self.kept: dict[object, _Conditions] = {}

    def __reduce__(self) -> tuple[type, tuple[Indexing]]:
        return Sender, (self.indexing,)

    def send(self, source: int, target: int, fail: Any = None, backtrack: Any = None) -> Journey:
        failure = None if fail is None else self._failure(fail)
        budget = None if backtrack is None else parse_budget(backtrack)
        key = failure and failure.identity(), budget
        # Taken out while in use, so that room which an interruption leaves untidy is dropped.
        conditions = self.kept.pop(key, None) or _Conditions(self.indexing, failure, budget)
        journey = conditions.send(source, target)
        self.kept[key] = conditions
        if len(self.kept) > _KEPT:
            del self.kept[next(iter(self.kept))]
        return journey

    def _failure(self, fail: Any) -> Failure:
        failure, *others = parse_failures(self.indexing.network, fail)
        if others:
            raise InputError(f"one packet meets one damage, but {fail} has {len(others) + 1}")
        return failure
