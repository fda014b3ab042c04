"""One indexing of a network, with all that is needed to repeat it and to send packets."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.randomness import draw_key, stream
from gtnav.graphs.network import Network
from gtnav.routing.packets import Log, random_pairs
from gtnav.routing.walker import Walker
from gtnav.schemes.addresses import AddressBook
from gtnav.schemes.costs import Costs, means_and_maxima, with_name_bits
from gtnav.schemes.labels import Labels
from gtnav.schemes.options import with_root_in
from gtnav.schemes.record_fields import RecordFields
from gtnav.schemes.scheme import Scheme

_PROBES = 20


def as_seen_by(scheme: Scheme, network: Network) -> Network:
    return with_name_bits(network if scheme.uses_lengths else network.by_hops, scheme.name_bits)


@dataclass(frozen=True, eq=False)
class Indexing:
    """A scheme's labels on one network. Its `walker` moves packets by them."""

    network: Network
    scheme: Scheme
    labels: Labels
    seed: int
    # Tells apart the indexings that one seed makes.
    purpose: tuple[str | int, ...] = (0,)

    @classmethod
    def make(
        cls, network: Network, scheme: Scheme, seed: int, purpose: tuple[str | int, ...] = (0,)
    ) -> "Indexing":
        scheme = scheme.settled_on(network)
        labels = scheme.label(
            as_seen_by(scheme, network), stream(seed, "indexing", scheme.name, *purpose)
        )
        made = cls(network, scheme, labels, seed, purpose)
        if excess := made.excess():
            raise InputError(
                f"{scheme.name} does not fit, as {excess}; raise that, or let `gtnav choose` find "
                "a scheme that fits this network"
            )
        return made

    def afresh(self, network: Network, purpose: tuple[str | int, ...] = (0,)) -> "Indexing":
        """The same scheme on a changed network. A root that is away stays among its options."""
        made = Indexing.make(network, with_root_in(self.scheme, network), self.seed, purpose)
        return replace(made, scheme=self.scheme) if hasattr(self.scheme, "root") else made

    def excess(self) -> str:
        """How it breaks the scheme's `limit` or `header_limit`; "" if it keeps both."""
        limit, header_limit = self.scheme.limit, self.scheme.header_limit
        if limit:
            state = np.broadcast_to(self.costs().state, self.network.size)
            if state.max() > limit:
                fullest = self.network.name(int(state.argmax()))
                return f"the vertex {fullest!r} needs {state.max():,} bits, over limit={limit}"
        if header_limit and (header := self.largest_header()) > header_limit:
            return f"a header needs {header:,} bits, over header_limit={header_limit}"
        return ""

    def __getstate__(self) -> dict[str, Any]:
        """A copy makes its own walker, as that of a custom rule cannot be copied."""
        return {key: value for key, value in vars(self).items() if key != "walker"}

    @cached_property
    def seen(self) -> Network:
        """The network as the scheme's methods are to be given it."""
        return as_seen_by(self.scheme, self.network)

    @cached_property
    def walker(self) -> Walker:
        return self.scheme.walker(self.seen, self.labels)

    @cached_property
    def key(self) -> np.uint64:
        return draw_key(stream(self.seed, "packets", self.scheme.name, *self.purpose))

    @property
    def live(self) -> Network:
        """The links that packets can cross."""
        return self.network

    def damaged(self, live: Network, budget: int, *, charges_visits: bool = True) -> "Indexing":
        """On the links that are left. A stuck packet may backtrack for `budget` hops in all.

        Without `charges_visits` its header is not measured, which spares counting the costs.
        """
        bits_per_visit = self.costs().bits_per_visit if charges_visits else 0
        walker = self.walker.damaged(live.adjacency, budget, bits_per_visit)
        parts = self.network, self.scheme, self.labels, self.seed, self.purpose
        return _Damaged(*parts, whole=self, left=live, walker_on_it=walker)

    def addresses(self) -> AddressBook:
        return AddressBook.of(self.walker, self.network.ids)

    def record_fields(self, names: list[str]) -> RecordFields:
        return self.scheme.record_fields(self.seen, self.walker, names)

    def header_bits(self) -> Array:
        """By target, before the packet gathers anything."""
        costs = self.costs()
        return np.zeros(self.network.size, np.int64) + costs.label + costs.memory

    def largest_header(self) -> int:
        """Over all targets. What a packet gathers on its way, as in a source route, is seen by
        sending one from the root to each."""
        root, by_target = self.labels.root, self.header_bits()
        if root is not None and self.scheme.is_addressed_by_name and not self.scheme.searches:
            targets = np.flatnonzero(np.arange(len(by_target)) != root)
            by_target[targets] += self.send(np.full(len(targets), root), targets).memory
        return int(by_target.max())

    def costs(self) -> Costs:
        if "_costs" not in vars(self):
            if self.scheme.runs_users_code:  # Only running it shows what its rule reads.
                self.send(*random_pairs(self.network.size, _PROBES, stream(self.seed, "probe")))
            vars(self)["_costs"] = self.scheme.costs(self.seen, self.walker)
        return vars(self)["_costs"]

    def recount_costs(self) -> bool:
        """Charge a custom rule for all that it has read by now. Returns whether that is more."""
        if not self.scheme.runs_users_code:
            return False
        before, now = self.costs(), self.scheme.costs(self.network, self.walker)
        vars(self)["_costs"] = now
        return not all(map(np.array_equal, before, now))

    def cost_figures(self) -> dict[str, float]:
        costs = self.costs()
        return means_and_maxima(
            label_bits=costs.label, state_bits=costs.state, table_entries=costs.entries
        )

    def carry(self, log: Log, *, together: bool) -> Log:
        """`together` is for many packets in a row that share a target."""
        return self.walker.send_together(log) if together else self.walker.send(log)

    def send(self, sources: Array, targets: Array) -> Log:
        return self.walker.send(Log.on(self.network, sources, targets, self.key))

    def path(self, source: int, target: int) -> Array:
        return self.send(np.array([source]), np.array([target])).path()


@dataclass(frozen=True, eq=False)
class _Damaged(Indexing):
    whole: Indexing = field(kw_only=True)
    left: Network = field(kw_only=True)
    walker_on_it: Walker = field(kw_only=True)

    @property
    def live(self) -> Network:
        return self.left

    @cached_property
    def walker(self) -> Walker:
        return self.walker_on_it

    def costs(self) -> Costs:
        damage = self.walker.damage
        return self.whole.costs().when_damaged(backtracks=bool(damage and damage.budget))

    def recount_costs(self) -> bool:
        return self.whole.recount_costs()
