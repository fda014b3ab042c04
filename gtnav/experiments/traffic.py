"""Which packets an experiment sends: random pairs, all pairs, or the user's own."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from gtnav.base.errors import InputError, whole_number
from gtnav.base.jit import Array
from gtnav.base.limits import MOST_PAIRS
from gtnav.base.memory import keep_freed_memory
from gtnav.base.randomness import Generator
from gtnav.graphs.network import Demand, Network
from gtnav.io.lists import Find, Pairs, read_pairs
from gtnav.io.readers.columnar import is_columnar
from gtnav.routing.packets import pairs_to, random_pairs

_BATCHES, _SMALLEST_BATCH, _LARGEST_BATCH = 32, 250, 2**16
_UNIFORM_PAIRS = 2000


def checked_pairs(pairs: Any, demand: str | int | None = None) -> Any:
    """Refuses what can be neither a number nor a list of pairs, before a graph is read."""
    if isinstance(pairs, str) and pairs not in ("all", "-") and not os.path.exists(pairs):  # noqa: PTH110
        raise InputError(
            f"pairs, if not all, must be a whole number of at least 1 or a file, not {pairs!r}"
        )
    if demand is not None and (
        isinstance(pairs, Integral) or (isinstance(pairs, str) and pairs == "all")
    ):
        raise InputError("--demand names a column of your own pairs, so it needs --pairs FILE")
    if isinstance(pairs, Iterator):
        return list(pairs)
    if isinstance(pairs, Iterable | os.PathLike) or is_columnar(pairs):
        return pairs
    return whole_number("pairs, if not all,", pairs, 1, MOST_PAIRS)


@dataclass(frozen=True, eq=False)
class Traffic:
    """Pairs among `members`: so many at random, the user's own, or else all."""

    members: Array
    sampled: int | None = None
    own: Pairs | None = None
    in_one_batch: bool = False  # For a few pairs, where threads would not pay.
    by_distance: bool = False  # Whether the sampled pairs are to be spread evenly over distances.

    @classmethod
    def on(
        cls, network: Network, pairs: Any, demand: str | int | None = None, find: Find | None = None
    ) -> "Traffic":
        everyone = np.arange(network.size)
        if isinstance(pairs, int):
            return cls(everyone, pairs)
        if isinstance(pairs, str) and pairs == "all":
            return cls(everyone)
        return cls(everyone, own=read_pairs(pairs, find or network.find, demand))

    def among(self, members: Array) -> "Traffic":
        own = self.own
        if own is not None:
            is_kept = np.isin(own.sources, members) & np.isin(own.targets, members)
            demand = None if own.demand is None else own.demand[is_kept]
            own = Pairs(own.sources[is_kept], own.targets[is_kept], demand)
        return Traffic(members, self.sampled, own)

    def as_demand(self) -> Demand | None:
        """What a scheme may fit itself to: the user's own pairs, if any can be sent."""
        return self.own.as_demand() if self.own is not None and self.volume else None

    def uniform(self) -> "Traffic":
        """Pairs of which each is as likely as any other. Only the user's own are not such."""
        if self.own is None:
            return self
        everyone = Traffic(self.members)
        is_few = everyone.packets <= _UNIFORM_PAIRS
        return everyone if is_few else Traffic(self.members, _UNIFORM_PAIRS)

    def split(self, count: int) -> list["Traffic"]:
        """Sampled pairs, in so many nearly equal parts."""
        if self.sampled is None:
            return [self]
        return [Traffic(self.members, (self.sampled + part) // count) for part in range(count)]

    @property
    def is_all(self) -> bool:
        return self.sampled is None and self.own is None

    @property
    def packets(self) -> int:
        size = len(self.members)
        if self.own is not None:
            return len(self.own.sources)
        return (self.sampled or size * (size - 1)) if size > 1 else 0

    @property
    def volume(self) -> float:
        """The demand of all the pairs that it stands for, be they sampled or not."""
        if self.own is None:
            return len(self.members) * (len(self.members) - 1)
        return self.packets if self.own.demand is None else float(self.own.demand.sum())

    def batches(self, rng: Generator, rank: Array | None = None) -> Iterator[Pairs]:
        """In pieces that depend on the number of pairs, but not on the number of jobs.

        All pairs come target by target: in ascending order, or by each vertex's `rank`.
        """
        members, packets = self.members.astype(np.int32), self.packets
        length = int(np.clip(packets // _BATCHES, _SMALLEST_BATCH, _LARGEST_BATCH))
        if self.in_one_batch:
            length = packets
        if self.is_all and packets:
            step = max(1, 4 * length // len(members))
            targets = members if rank is None else members[np.argsort(rank[members], kind="stable")]
            keep_freed_memory()
            for first in range(0, len(members), step):
                yield Pairs(*pairs_to(members, targets[first : first + step]), None)
            return
        for first in range(0, packets, length):
            if self.own is None:
                sources, targets = random_pairs(len(members), min(length, packets - first), rng)
                yield Pairs(members[sources], members[targets], None)
            else:
                part, (sources, targets, demand) = slice(first, first + length), self.own
                yield Pairs(sources[part], targets[part], None if demand is None else demand[part])
