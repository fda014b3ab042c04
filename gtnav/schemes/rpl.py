"""`rpl`, the routing of low-power networks."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import require
from gtnav.base.jit import Array, as_list, int64
from gtnav.base.ragged import Rows, inverse, last_at_most, offsets_of, owners, slots_of
from gtnav.base.randomness import Generator
from gtnav.graphs.live.graph import Step
from gtnav.graphs.network import Network
from gtnav.graphs.trees import NO_PARENT, Tree
from gtnav.routing.packets import Log
from gtnav.routing.rule import FELL_BACK, STUCK, Trip, is_open
from gtnav.routing.walker import Walker
from gtnav.schemes.checks import check_along_trees, check_shortest, check_through_root
from gtnav.schemes.costs import Costs, bits_for, name_bits
from gtnav.schemes.labels import Labels, by_name, hub_labels, plain_index
from gtnav.schemes.record_fields import RecordFields, fields
from gtnav.schemes.repairer import Repair, Repairer, may_have_detours
from gtnav.schemes.scheme import Scheme

# The phase of a packet into which the root has written the way down. The log keeps just this bit.
_HAS_WAY_DOWN = FELL_BACK
_AFTER_LEVEL = 1  # Its last hop was to a spare parent of the same rank.


class Spares(NamedTuple):
    """Each vertex's parents for when the link to its first is dead, best first."""

    slots: Rows
    is_level: Array  # For each, whether its rank is the holder's own, and not lower.

    @classmethod
    def none(cls, network: Network) -> "Spares":
        slots = Rows(np.zeros(network.size + 1, np.int64), np.empty(0, np.int64))
        return cls(slots, np.empty(0, np.bool_))

    @classmethod
    def of(cls, network: Network, tree: Tree) -> "Spares":
        """A *rank* is the length of the way to the root. Names break ties, as numbers change."""
        rank, starts, ends = tree.metrics(network), network.starts, network.adjacency.values
        slots = np.flatnonzero((rank[ends] <= rank[starts]) & (ends != tree.parent[starts]))
        holders, spares = starts[slots], ends[slots]
        is_level, way_up = rank[spares] == rank[holders], rank[spares] + network.metrics[slots]
        alphabetical = inverse(np.argsort(network.names.astype(str)))
        order = np.lexsort((alphabetical[spares], way_up, is_level, holders))
        offsets = offsets_of(np.bincount(holders, minlength=network.size))
        return cls(Rows(offsets, slots[order]), is_level[order])


class RplView(NamedTuple):
    """A vertex's entries for its descendants, or the way down in a header, say whether the target
    is below it and by which child. A preorder says the same in linear memory, so it stands in."""

    neighbours: Rows
    address: Rows
    is_storing: bool
    parent_slot: Array
    place: Array  # In the preorder.
    size: Array
    child_places: Rows
    child_slots: Array
    spares: Spares

    def next_hop(self, trip: Trip, here: int, phase: int) -> tuple[int, int]:
        """On the way up, the rank falls at least at every other hop, so no packet circles."""
        slot, goal = self.parent_slot[here], int64(self.place[trip.target])
        is_turning = slot == STUCK and not self.is_storing
        next_phase = _HAS_WAY_DOWN if is_turning else phase & _HAS_WAY_DOWN
        if (self.is_storing or next_phase) and 0 < goal - self.place[here] < self.size[here]:
            slot = self.child_slots[last_at_most(self.child_places, here, goal)]
        elif not is_open(trip, slot):
            (offsets, slots), is_level = self.spares
            for spare in range(offsets[here], offsets[here + 1]):
                if is_open(trip, slots[spare]) and not (is_level[spare] and phase & _AFTER_LEVEL):
                    return slots[spare], next_phase + _AFTER_LEVEL * is_level[spare]
        return (slot if is_open(trip, slot) else STUCK), next_phase

    def detour(self, trip: Trip, slot: int) -> int:
        return 0


@dataclass(frozen=True, eq=False)
class SourceWalker(Walker[RplView]):
    """Charges a packet for the way down, if the root has sent it on."""

    way_bits: Array = field(kw_only=True)

    def send(self, log: Log) -> Log:
        super().send(log)
        log.memory[:] += log.fell_back * self.way_bits[log.targets]
        log.fell_back[:] = False
        return log


class RplRepairer(Repairer):
    """Names stay, so all that changes is who holds an entry for whom."""

    scheme: "Rpl"

    def _take_over(self, network: Network, labels: Labels) -> None:
        self.tree = self._live_tree(labels.parent, network.ids, self._same_parent_or_hub)
        self.spares = _spares_by_id(network, labels.parent) if self.scheme.has_spares else None

    def _same_parent_or_hub(self, parents: list[int], old_parent: int) -> int:
        return old_parent if old_parent in parents else max(parents, key=self.graph.degree)

    def follow(self, step: Step) -> Repair:
        moves, parent, told = self.tree.repair(step), self.tree.parent, set[int]()
        newcomers = {vertex: NO_PARENT for vertex in moves.placed if vertex not in moves.old_parent}
        old_parent = moves.old_parent | newcomers
        for vertex, old in old_parent.items():
            if parent[vertex] != old:
                told |= {vertex, *self._holders(vertex, old_parent)}
        if self.spares is not None:
            network, before = self.current.network(), self.spares
            self.spares = _spares_by_id(network, self.tree.parents_of(network.ids))
            told |= {holder for holder, *_ in before ^ self.spares}
        staying = {vertex for vertex in told if vertex != NO_PARENT and vertex in self.tree}
        return Repair(0, self._count_staying(moves.forced), staying)

    def _holders(self, vertex: int, old_parent: dict[int, int]) -> set[int]:
        """Those whose entry for a vertex changes with its parent."""
        if not self.scheme.is_storing:
            return {old_parent[vertex], self.tree.parent[vertex], self.roots[0]}
        differing = self._way_up(vertex, old_parent) ^ self._way_up(vertex, {})
        return {above for above, _ in differing}

    def _way_up(self, vertex: int, instead: dict[int, int]) -> set[tuple[int, int]]:
        links = set()
        while (above := instead.get(vertex, self.tree.parent[vertex])) != NO_PARENT:
            links.add((above, vertex))
            vertex = above
        return links


@dataclass(frozen=True)
class Rpl(Scheme[RplView]):
    """Routes by name along a tree of shortest ways to the root, after RFC 6550.

    In the mode `storing`, a vertex has an entry for each descendant, so a packet climbs only to the
    common ancestor. In the mode `source` it climbs to the root, which holds all parents, and puts
    the way down in its header. With `links=loop-free`, a vertex keeps the other neighbours that
    are no farther from the root as spare parents, for when the link to its parent is dead.

    >>> import gtnav
    >>> links = [("a", "b"), ("b", "c"), ("b", "d"), ("c", "d")]
    >>> "".join(gtnav.index(links, "rpl:root=a", seed=1).route("c", "d").path)
    'cbd'
    >>> "".join(gtnav.index(links, "rpl:root=a:mode=source", seed=1).route("c", "d").path)
    'cbabd'
    """

    name = "rpl"
    has_sight = False
    uses_lengths = True
    repairer = RplRepairer
    is_addressed_by_name = True

    mode: str = "storing"
    repair: str = "shortest"
    root: object = "closeness"
    hysteresis: float = 0.0
    links: str = "first"

    def __post_init__(self) -> None:
        specs.one_of("mode", self.mode, "storing", "source")
        specs.one_of("choice of links", self.links, "first", "loop-free")

    @property
    def has_spares(self) -> bool:
        return self.links == "loop-free"

    @property
    def is_storing(self) -> bool:
        return self.mode == "storing"

    @property
    def guarantee(self) -> str:
        way = "along the tree" if self.is_storing else "through the root"
        return f"no route is longer than the way {way}"

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        return [*super().worth_trying(network, limit), "mode=source"]

    def label(self, network: Network, rng: Generator) -> Labels:
        labels = hub_labels(network, self.root, rng)
        return Labels({"index": plain_index(network), "parent": labels.parent}, labels.root)

    def walker(self, network: Network, labels: Labels) -> Walker[RplView]:
        tree, everyone, links = Tree.of(labels.parent), np.arange(network.size), network.adjacency
        place, is_child = tree.preorder(everyone), tree.parent[links.values] == network.starts
        child_slots = np.flatnonzero(is_child)
        offsets = np.searchsorted(child_slots, links.offsets)
        view = RplView(
            links,
            by_name(network),
            self.is_storing,
            slots_of(links, everyone, tree.parent),
            place,
            tree.sizes(),
            Rows(offsets, place[links.values[child_slots]]),
            child_slots,
            Spares.of(network, tree) if self.has_spares else Spares.none(network),
        )
        if self.is_storing:
            return Walker(view, has_sight=self.has_sight)
        way_bits = np.maximum(tree.depth.astype(np.int64) - 1, 0) * name_bits(network)
        return SourceWalker(view, shares_routes=False, has_sight=self.has_sight, way_bits=way_bits)

    def costs(self, network: Network, walker: Walker[RplView]) -> Costs:
        view, name, port = walker.view, name_bits(network), bits_for(network.degree)
        is_root, hops_left = view.parent_slot == STUCK, 0
        entries = (
            view.size.astype(np.int64) - 1 if self.is_storing else np.diff(view.child_places[0])
        )
        state = name + port * ~is_root + entries * (name + port)
        if self.has_spares:
            # A spare has a bit for its kind. After each parent a bit says whether another follows,
            # except where none can.
            spares = np.diff(view.spares.slots.offsets)
            state = state + spares * (port + 2) + (~is_root & (network.degree > 1))
        if not self.is_storing:
            # Names that are 1..n need not be held, as a table can be looked up by them.
            others = np.where(is_root, network.size - 1, 0)
            state = state + others * (name + (network.name_bits or 0))
            entries, hops_left = entries + others, int(bits_for(_tree_in(view).depth.max() + 1))
        return Costs(
            name,
            state,
            entries,
            hops_left,
            memory_when_damaged=int(self.has_spares),
            state_to_backtrack=network.degree * name,
        )

    def record_fields(
        self, network: Network, walker: Walker[RplView], names: list[str]
    ) -> RecordFields:
        view, parent = walker.view, _tree_in(walker.view).parent
        at_place = np.argsort(view.place)

        def below(vertex: int) -> list[int]:
            return as_list(at_place[view.place[vertex] - 1 :][: view.size[vertex]])

        def own(vertex: int) -> dict[str, Any]:
            slots = view.child_slots[slice(*view.child_places.offsets[vertex : vertex + 2])]
            children, is_root = as_list(view.neighbours.values[slots]), parent[vertex] == NO_PARENT
            held: dict[str, Any] = {"parent": None if is_root else names[parent[vertex]]}
            if self.has_spares:
                (offsets, slots), is_level = view.spares
                held["spares"] = [
                    [names[view.neighbours.values[slots[k]]], "level" if is_level[k] else "nearer"]
                    for k in range(offsets[vertex], offsets[vertex + 1])
                ]
            if self.is_storing:
                return held | {"table": {names[v]: names[c] for c in children for v in below(c)}}
            held["children"] = sorted(names[child] for child in children)
            if is_root:
                held["parents"] = {names[v]: names[parent[v]] for v in below(vertex)[1:]}
            return held

        return RecordFields(address=fields(name=names), own=own)

    def check_labels(self, network: Network, labels: Labels) -> None:
        super().check_labels(network, labels)
        require((labels.parent == NO_PARENT).sum() == 1, "a vertex has no parent")
        if not may_have_detours(self):
            check_shortest(network, Tree.of(labels.parent))

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        if self.is_storing:
            check_along_trees(network, labels, log)
        else:
            check_through_root(network, labels, log)


def _spares_by_id(network: Network, parent: Array) -> set[tuple[int, ...]]:
    """For each spare parent: its holder, its place in the list, itself and its kind."""
    slots, is_level = Spares.of(network, Tree.of(parent))
    holders, spares = owners(slots), network.adjacency.values[slots.values]
    places = np.arange(len(holders)) - slots.offsets[holders]
    columns = network.ids[holders], places, network.ids[spares], is_level
    return set(zip(*map(as_list, columns), strict=True))


def _tree_in(view: RplView) -> Tree:
    parent = np.where(
        view.parent_slot == STUCK, NO_PARENT, view.neighbours.values[view.parent_slot]
    )
    return Tree.of(parent.astype(np.int32))
