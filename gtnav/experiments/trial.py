"""The last steps of every experiment: draw pairs, send packets by each scheme, and tally them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import draw_key, stream
from gtnav.base.threads import in_order
from gtnav.experiments.even_pairs import even_pairs
from gtnav.experiments.tally import Tally
from gtnav.experiments.traffic import Traffic
from gtnav.graphs.network import Network
from gtnav.io.lists import Pairs
from gtnav.routing import shortest_paths
from gtnav.routing.leaves import gateways
from gtnav.routing.packets import Log
from gtnav.schemes.scheme import Scheme

# Is given the logs of some packets: that of the shortest paths, and then each sender's.
Listener = Callable[[list[Log]], None]

# So that linked pairs take little time on any network. A rule in plain Python is far slower.
_MOST_LINKED_PAIRS, _MOST_LINKED_PAIRS_IN_PYTHON = 2**17, 2**12


def estimated_seconds(schemes: Iterable[Scheme], size: int, packets: int) -> float:
    """On one core, roughly: a search walks much of the graph, and finding a distance a little."""
    each = sum(size * 5e-8 if scheme.searches else 2e-6 for scheme in schemes)
    return packets * (each + math.sqrt(size) * 2e-8)


class Sender(Protocol):
    """An `Indexing`, which sends packets by address, or one with a lookup, which sends by name."""

    @property
    def key(self) -> np.uint64: ...

    def carry(self, log: Log, *, together: bool) -> Log: ...

    def header_bits(self) -> Array: ...

    def recount_costs(self) -> bool: ...

    def cost_figures(self) -> dict[str, float]: ...

    def damaged(self, live: Network, budget: int) -> "Sender": ...


def figures_of_costs(sender: Sender, tally: Tally) -> dict[str, float]:
    """Bits, by the names of their columns."""
    header = {"header_bits": float(tally.mean("header")), "header_bits_max": int(tally.header_max)}
    return header | sender.cost_figures()


def figures_of_load(tally: Tally, shortest: Tally, root: int | None) -> dict[str, float]:
    """By the names of their columns. A scheme without a root has no root load."""
    figures = {}
    for name, each in (("load", tally), ("shortest_load", shortest)):
        if np.size(each.load) > 1 and each.sums["packets"]:
            figures[f"{name}_max"] = float(each.load_shares().max())
            if root is not None:
                figures[f"{name}_root"] = float(each.load_shares()[root])
    return figures


@dataclass(frozen=True, eq=False)
class Trial:
    """One set of packets, sent along shortest paths and by several senders, on threads."""

    network: Network
    traffic: Traffic
    seed: int
    purpose: tuple[str | int, ...]  # Tells apart the trials that one seed makes.
    jobs: int = 1
    load: bool = False  # Whether to measure the load of the vertices,
    link_load: bool = False  # and of the links.

    def pairs(self, *, in_any_order: bool = False) -> Iterator[Pairs]:
        """In batches. They are the same at every call."""
        shares_searches = in_any_order and self.traffic.is_all
        rank = gateways(self.network.adjacency) if shares_searches else None
        traffic, rng = self.traffic, stream(self.seed, "pairs", *self.purpose)
        if traffic.by_distance:
            traffic = Traffic(traffic.members, own=even_pairs(self.network, traffic.packets, rng))
        return traffic.batches(rng, rank)

    def send(self, senders: Iterable[Sender], pairs: Pairs) -> Iterator[Log]:
        """The log of one batch on shortest paths, and then by each sender."""
        new_log = partial(Log.on, self.network, pairs.sources, pairs.targets, demand=pairs.demand)
        loads: dict[str, Any] = {"load": self.load, "link_load": self.link_load}
        # Of the user's own pairs only the distances are wanted, as `exact_load` gives their load.
        key = draw_key(stream(self.seed, "shortest", *self.purpose))
        shortest = new_log(key, **loads) if self.traffic.own is None else new_log(key)
        yield shortest_paths.send(self.network, shortest, together=self.traffic.is_all)
        for sender in senders:
            yield sender.carry(new_log(sender.key, **loads), together=self.traffic.is_all)

    def run(
        self,
        senders: Sequence[Sender],
        advance: Callable[[float], object] = lambda share: None,
        listener: Listener | None = None,
    ) -> tuple[Tally, list[Tally]]:
        """The load on shortest paths, except of the user's own pairs; and each sender's tally."""
        headers = [sender.header_bits() for sender in senders]
        totals = [Tally() for _ in range(len(senders) + 1)]
        batches = self.pairs(in_any_order=listener is None)
        tasks = (partial(self._tally, senders, headers, each, listener) for each in batches)
        for tallies, logs in in_order(tasks, self.jobs):
            for total, tally in zip(totals, tallies, strict=True):
                total.add(tally)
            if listener:
                listener(logs)
            advance(len(logs[0].sources) / self.traffic.packets)
        shortest, *tallies = totals
        # A custom rule is charged for what it reads, which a late packet may have added to.
        for place, sender in enumerate(senders):
            if sender.recount_costs():
                _, (tallies[place],) = self.run([sender])
        return shortest, tallies

    def _tally(
        self,
        senders: Sequence[Sender],
        headers: list[Array],
        pairs: Pairs,
        listener: Listener | None,
    ) -> tuple[list[Tally], list[Log]]:
        """A sender's log is dropped at once unless a listener wants it, as logs can be large."""
        logs = self.send(senders, pairs)
        shortest = next(logs)
        tallies, kept = [Tally.of_load(shortest)], [shortest]
        for log, header_bits in zip(logs, headers, strict=True):
            tallies.append(Tally.of(log, shortest.length, header_bits))
            if listener:
                kept.append(log)
        return tallies, kept

    def on_uniform_pairs(self, senders: Sequence[Sender]) -> list[Tally]:
        """For indexes that were fitted to some pairs, and so are flattered by those."""
        return replace(self, traffic=self.traffic.uniform()).run(senders)[1] if senders else []

    def worst_linked_stretch(self, sender: Sender, scheme: Scheme) -> float:
        """The largest stretch between the ends of a link, either way. A sample seldom has such a
        pair, where a detour counts for most. NaN if they are not sent, or none has a stretch."""
        network = self.network
        # A custom scheme may do without sight, whatever its class says.
        goes_straight = scheme.has_sight and network.lengths is None and not scheme.runs_users_code
        if self.traffic.sampled is None or scheme.searches or goes_straight:
            return math.nan
        most = _MOST_LINKED_PAIRS_IN_PYTHON if scheme.runs_users_code else _MOST_LINKED_PAIRS
        count, rng = 2 * network.edge_count, stream(self.seed, "linked pairs", *self.purpose)
        slots = np.sort(rng.choice(count, min(count, most), replace=False))
        log = Log.on(network, network.starts[slots], network.adjacency.values[slots], sender.key)
        log = sender.carry(log, together=False)
        tally = Tally.of(log, network.link_distances[slots], sender.header_bits())
        return tally.figures()["max_stretch"]

    def exact_load(self) -> Tally | None:
        """Of the user's own pairs on shortest paths. One random path for each would not do, as a
        pair may be a large part of the demand."""
        if (own := self.traffic.own) is None:
            return None
        gateway = gateways(self.network.adjacency)[own.targets]
        order = np.lexsort((own.targets, gateway))
        sources, targets = own.sources[order], own.targets[order]
        demand = None if own.demand is None else own.demand[order]
        log = Log.on(
            self.network, sources, targets, demand=demand, load=True, link_load=self.link_load
        )
        return Tally.of_load(shortest_paths.send(self.network, log, together=True))
