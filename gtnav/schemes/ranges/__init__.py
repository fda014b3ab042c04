"""`ranges`: each vertex has a short table that says which link serves which range of indices.

Take a ring of six vertices, a to f. Their indices are a preorder of a tree (order.py):

>>> import gtnav
>>> nav = gtnav.index(list(zip("abcdef", "bcdefa")), "ranges:budget=exact")
>>> {name: nav.index_of(name) for name in "abcdef"}
{'a': 4, 'b': 3, 'c': 2, 'd': 1, 'e': 5, 'f': 6}

An entry gives the first index of a range, and the neighbour that its packets go to:

    vertex  index  table
    d       1      0: drop  2: c  5: e
    c       2      0: d     3: b  5: d
    b       3      0: c     4: a
    a       4      0: b     5: f
    e       5      0: d     4: f
    f       6      0: e     3: a  5: e  6: drop

A packet from c to e carries the index 5. That is in c's last range, so it goes to d, and d sends it
to e. A vertex first checks for its own index, so a range may run on over that. No vertex has the
index 0 or 7: such a packet is led to d or f, and dropped there.

>>> nav.route("c", "e").path
['c', 'd', 'e']

The tables come from exact.py where the budget has room for shortest routes, and otherwise from
budget.py. repair.py keeps them up with a changing network, and rule.py routes by them.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError, number_between, require
from gtnav.base.jit import Array, as_list
from gtnav.base.limits import MOST_BUDGET
from gtnav.base.memory import spared_unasked
from gtnav.base.ragged import Rows, are_edges, offsets_of, row, singles, slots_of
from gtnav.base.randomness import Generator
from gtnav.base.report import note, warn_if_long
from gtnav.graphs.live.graph import CurrentComponent as CurrentComponent
from gtnav.graphs.network import Network
from gtnav.graphs.trees import Tree
from gtnav.routing.packets import Log
from gtnav.routing.rule import STUCK
from gtnav.routing.walker import Walker
from gtnav.schemes.checks import check_well_formed
from gtnav.schemes.costs import Costs, avoided_link_bits, bits_for, with_neighbours
from gtnav.schemes.labels import Labels
from gtnav.schemes.preorder import index_bits
from gtnav.schemes.ranges import effort
from gtnav.schemes.ranges.budget import Allowance, within_budget
from gtnav.schemes.ranges.core import Reduction
from gtnav.schemes.ranges.exact import exact_tables
from gtnav.schemes.ranges.labels import (
    by_place,
    entries_in,
    entries_of,
    labels_of,
    with_drops_added,
)
from gtnav.schemes.ranges.order import (
    Width,
    hub_tree,
    indices,
    over_limit,
    within_limit,
    workable_limit,
)
from gtnav.schemes.ranges.repair import RangesRepairer
from gtnav.schemes.ranges.routes import all_arrive
from gtnav.schemes.ranges.rule import RangesView
from gtnav.schemes.ranges.tables import (
    NO_HOP,
    Charges,
    PlaceTables,
    Tables,
    are_dropping,
    links_by_place,
    places_of,
    state_bits,
)
from gtnav.schemes.record_fields import RecordFields, fields
from gtnav.schemes.repairer import Repairer as Repairer
from gtnav.schemes.scheme import Scheme


@dataclass(frozen=True)
class Ranges(Scheme[RangesView]):
    """An address is one index. A vertex looks it up in its sorted ranges, and takes that link.

    This is ASD's way down, for the whole route and with ranges that are chosen freely: interval
    routing with several intervals a link. With `budget=exact` they are the run-length tables of
    Strasser, Botea and Harabor (2015).
    """

    name = "ranges"
    has_sight = False
    uses_lengths = True
    uses_chance = False
    repairer = RangesRepairer
    has_one_tree = True
    is_renumbered = False

    budget: float | str = 1.0  # The mean state as a multiple of ASD's, or "exact".
    bits: int | None = None
    links: str = "first"
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        if self.budget != "exact":
            number_between("ranges: budget, if not exact,", self.budget, 0, MOST_BUDGET)
        specs.one_of("choice of links", self.links, "first", "loop-free")
        if self.has_backups and self.budget != "exact":
            raise InputError("ranges: links=loop-free needs budget=exact")

    @property
    def has_backups(self) -> bool:
        return self.links == "loop-free"

    @property
    def guarantee(self) -> str:
        is_shortest = self.budget == "exact" and not self.hysteresis
        return "every route is shortest" if is_shortest else "every packet arrives"

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        """If no tree keeps within the limit, the least that one does shows what is missing."""
        within, width = "budget=1/2/4/8", index_bits(cls(), network)
        if limit is not None:
            # A mean state near the limit pays where all vertices are alike.
            if (filling := int(limit / with_neighbours(network, width).mean())) >= 16:
                spared = spared_unasked(network.edge_count) / effort.bytes_for_budget(network)
                powers = {2 ** int(math.log2(min(filling, most))) for most in (spared, filling)}
                within += "".join(f"/{power}" for power in sorted(powers) if power >= 16)
            least = workable_limit(network, hub_tree(network), Width(width, False), limit)
            within = f"{within}:limit={limit}" if least == limit else f"limit={least}"
        return ["budget=exact", "budget=exact:links=loop-free", within]

    def index_bits(self, index: Array) -> int:
        """Without `bits`, newcomers can make an index wider."""
        return int(self.bits or bits_for(index.max()))

    def charges(self, degree_by_place: Array, index: Array) -> Charges:
        return Charges(
            degree_by_place, self.index_bits(index), self.has_backups, are_dropping(index)
        )

    def indexing_seconds(self, network: Network) -> float:
        return effort.seconds(network, is_exact=self.budget == "exact")

    def settled_on(self, network: Network) -> Self:
        if self.budget == "exact":
            effort.refuse_if_endless(network)
        return self

    def label(self, network: Network, rng: Generator) -> Labels:
        width, tree = index_bits(self, network), hub_tree(network)
        total = math.inf
        if not isinstance(self.budget, str):
            total = (
                self.budget * (with_neighbours(network, width) + avoided_link_bits(network)).sum()
            )
        allowance = Allowance(total, self.limit or math.inf)
        warn_if_long(self.indexing_seconds(network), "ranges works out every target's routes")
        mean_length = max(float(tree.metrics(network).mean()), 1)
        if (exact := self._exact(network, tree, allowance)) is not None:
            # A range that saves one packet a link is worth its bits, to a repair too.
            (reduction, tables), price, is_fitted = exact, mean_length / (2 * width), False
        else:
            effort.check_room(network, float(self.budget))
            if self.limit:
                tree = within_limit(network, tree, Width(width, bool(self.bits)), self.limit)
            is_fitted = network.demand is not None
            has_twins = network.lengths is None and not is_fitted
            reduction, rounds = effort.affordable(network, tree, has_twins=has_twins)
            charges = self.charges(reduction.degree, indices(self, network, tree, reduction.place))
            tables, price = within_budget(reduction, charges, allowance, rounds, mean_length)
            if (needed := charges.bits(tables).sum()) > total:
                note(
                    f"ranges: routing along the tree alone takes {needed / network.size:.0f} bits, "
                    f"which is more than budget={self.budget:g} allows"
                )
        index, price = (
            indices(self, network, tree, reduction.place),
            price / network.size / network.metrics.mean(),
        )
        return labels_of(entries_of(tables, index), index, tree.root, price, is_fitted=is_fitted)

    def _exact(
        self, network: Network, tree: Tree, allowance: Allowance
    ) -> tuple[Reduction, PlaceTables] | None:
        """None if a budget has no room for them."""
        if effort.is_endless(network):
            return None
        (total, limit), width = allowance, index_bits(self, network)
        reduction = Reduction(
            network, tree, has_twins=network.lengths is None and not self.has_backups
        )
        if (of_core := exact_tables(reduction.core, self.has_backups, total / width)) is None:
            return None
        tables = reduction.for_all(of_core)
        index = indices(self, network, tree, reduction.place)
        bits = self.charges(reduction.degree, index).bits(tables)
        if self.limit and self.budget == "exact" and bits.max() > limit:
            raise over_limit(network, int(bits[reduction.place].argmax()), self.limit, bits.max())
        return (reduction, tables) if bits.sum() <= total and bits.max() <= limit else None

    def walker(self, network: Network, labels: Labels) -> Walker[RangesView]:
        (holder, first, hop, backup), links = entries_in(labels), network.adjacency
        offsets, index = offsets_of(labels.maps["ranges"]), labels.index
        by_range = (
            first.astype(np.int64),
            slots_of(links, holder, hop),
            slots_of(links, holder, backup),
        )
        view = RangesView(links, singles(index), index, *(Rows(offsets, each) for each in by_range))
        return Walker(view, has_sight=self.has_sight)

    def costs(self, network: Network, walker: Walker[RangesView]) -> Costs:
        view, width = walker.view, self.index_bits(walker.view.own)
        counts = np.diff(view.firsts.offsets)
        holder = np.repeat(np.arange(network.size), counts)
        tables = Tables(holder, view.firsts.values, view.slots.values, view.backups.values)
        return Costs(
            label=width,
            state=state_bits(tables, network.degree, width, with_backups=self.has_backups),
            entries=counts,
            memory_when_damaged=int(self.has_backups),
            state_to_backtrack=network.degree * width,
        )

    def record_fields(
        self, network: Network, walker: Walker[RangesView], names: list[str]
    ) -> RecordFields:
        view = walker.view

        def own(vertex: int) -> dict[str, Any]:
            columns = (
                as_list(row(each, vertex)) for each in (view.firsts, view.slots, view.backups)
            )
            ranges = [
                [first, *(names[view.neighbours.values[slot]] for slot in slots if slot != STUCK)]
                for first, *slots in zip(*columns, strict=True)
            ]
            drops = [each if each[1:] else [*each, None] for each in ranges]
            return {"index": view.own[vertex], "ranges": drops}

        return RecordFields(address=fields(index=view.own), own=own)

    def upgraded(self, network: Network, labels: Labels) -> tuple[Self, Labels]:
        """A table that was at its limit has no room for its drops."""
        self._check_tables(network, labels)
        labels = with_drops_added(labels)
        needed = int(self.costs(network, self.walker(network, labels)).state.max())
        if self.limit and needed > self.limit:
            note(f"ranges: the stored limit={self.limit} is now {needed}; see docs/upgrading.md")
            return replace(self, limit=needed), labels
        return self, labels

    def _check_tables(self, network: Network, labels: Labels) -> None:
        check_well_formed(network, labels, self.bits or 63)
        reserved = set(labels.absent.values()).difference(as_list(labels.index))
        require(
            len(reserved) == len(labels.absent)
            and max(reserved, default=0) < 2 ** (self.bits or 63),
            "an absent vertex's index is taken, or too wide",
        )
        counts, lengths = labels.maps["ranges"], {len(each) for each in labels.lists.values()}
        is_whole = counts.min() > 0 and lengths == {counts.sum()} and len(labels.settings) == 1
        require(is_whole and abs(labels.settings[0]) < 2**13, "the tables are incomplete")
        holder, first, hop, backup = entries = entries_in(labels)
        is_first, has_backup = np.diff(holder, prepend=-1) > 0, backup != NO_HOP
        require(
            np.where(is_first, first == 0, np.diff(first, prepend=0) > 0).all(),
            "ranges do not ascend",
        )
        is_link = hop != NO_HOP
        ends = (
            np.append(holder[is_link], holder[has_backup]),
            np.append(hop[is_link], backup[has_backup]),
        )
        are_vertices = ends[1].min() >= 0 and ends[1].max() < network.size
        require(
            are_vertices and are_edges(network.adjacency, *ends),
            "a range does not lead to a neighbour",
        )
        links, _ = links_by_place(network, places_of(labels.index))
        tables = by_place(entries, labels.index)
        require(all_arrive(tables, links), "packets for a target circle")

    def check_labels(self, network: Network, labels: Labels) -> None:
        self._check_tables(network, labels)
        ending = with_drops_added(labels).lists
        require(
            all(np.array_equal(ending[key], labels.lists[key]) for key in ("first", "hop")),
            "packets for an unused index are not dropped",
        )

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        if self.budget == "exact" and not self.hysteresis:
            require(np.array_equal(log.length, distances), "a route is not shortest")
