"""`tree` and `forest`. rule.py has their rule."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import require, whole_number
from gtnav.base.jit import Array
from gtnav.base.ragged import Rows, hubs_first, row, slots_of
from gtnav.base.randomness import Generator
from gtnav.base.report import note
from gtnav.graphs.live.graph import CurrentComponent as CurrentComponent
from gtnav.graphs.network import Network
from gtnav.graphs.trees import Tree
from gtnav.routing.packets import Log
from gtnav.routing.walker import Walker
from gtnav.schemes.checks import check_along_trees, check_shortest
from gtnav.schemes.costs import Costs, bits_for, degree_bits, with_neighbours
from gtnav.schemes.labels import Labels, hub_labels, map_name
from gtnav.schemes.record_fields import RecordFields, fields, no_fields
from gtnav.schemes.repairer import Repairer as Repairer
from gtnav.schemes.repairer import may_have_detours
from gtnav.schemes.scheme import Scheme
from gtnav.schemes.tree_distance.coordinates import coordinates, label_bits, ranks_by_size
from gtnav.schemes.tree_distance.hubs import hub_lists
from gtnav.schemes.tree_distance.kept_lengths import Depths, check_kept_depths
from gtnav.schemes.tree_distance.placement import trees_by_hops, trees_by_length
from gtnav.schemes.tree_distance.repair import coordinate_repairer
from gtnav.schemes.tree_distance.rule import TREE_BITS, TreeView


@dataclass(frozen=True, eq=False)
class TreeWalker(Walker[TreeView]):
    per_tick: int = field(kw_only=True)  # The metric of a tick in its depths and costs.


@dataclass(frozen=True)
class GreedyTree(Scheme[TreeView]):
    """Takes the neighbour that is nearest to the target along a tree, as their labels tell.

    This is shortcut tree routing in ZigBee (Kim, Kim, Yang, Yoo and Kim 2014), and the rule of
    Dragan and Matamala (2011).

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "tree:root=a", seed=1).route("c", "e").path)
    'cde'
    """

    name = "tree"
    uses_lengths = True
    stores_lengths = True
    repairer = staticmethod(coordinate_repairer)

    repair: str = "shortest"
    root: object = "closeness"
    ties: str = "hubs"
    hysteresis: float = 0.0

    def __post_init__(self) -> None:
        specs.one_of("way to break ties", self.ties, "hubs", "spread")

    @property
    def guarantee(self) -> str:
        way = "any of the trees" if hasattr(self, "trees") else "the tree"
        return f"no route is longer than the way along {way}"

    def label(self, network: Network, rng: Generator) -> Labels:
        return hub_labels(network, self.root, rng)

    def walker(self, network: Network, labels: Labels) -> Walker[TreeView]:
        return self._walker(network, list(map(Tree.of, labels.parent_maps())), labels)

    def _walker(
        self,
        network: Network,
        trees: list[Tree],
        labels: Labels | None = None,
        *,
        is_trial: bool = False,
    ) -> Walker[TreeView]:
        """Ranks and depths are stored only once a repair has kept them from following the trees."""
        ranks = (labels and labels.numbered("rank")) or list(map(ranks_by_size, trees))
        spreads, depths = self.ties == "spread", Depths.of(network, trees, labels)
        neighbours = network.adjacency if spreads else hubs_first(network.adjacency)
        address, by_hops = coordinates(trees, ranks, depths.by_tree), network.lengths is None
        hubs = hub_lists(neighbours, trees, ranks, address, by_hops and not (spreads or is_trial))
        costs: Array = np.empty(0, int)
        if not by_hops:
            slots = slots_of(network.adjacency, network.starts, neighbours.values)
            costs = depths.costs(network, [tree.parent for tree in trees])[slots]
        metrics = Rows(neighbours.offsets, costs)
        view = TreeView(neighbours, address, address, len(trees), hubs, metrics, spreads)
        # In every tree a leaf is one link beyond its neighbour. But spread ties depend on the
        # target, and trees can have kept different lengths for that link.
        by_gateways = not (spreads or depths.are_kept)
        return TreeWalker(view, goes_by_gateways=by_gateways, per_tick=depths.per_tick)

    def costs(self, network: Network, walker: Walker[TreeView]) -> Costs:
        assert isinstance(walker, TreeWalker)
        view, trees = walker.view, walker.view.trees
        by_tree = label_bits(view.coordinates, walker.per_tick).reshape(network.size, trees)
        cost_bits = bits_for(view.metrics.values.max(initial=0) // walker.per_tick + 1)
        bits = by_tree.sum(axis=1)
        # The rule needs only the order of the links. Degrees rank the ways out when it is stuck.
        ranks_by_degree = self.ties == "hubs" and network.lengths is None
        return Costs(
            label=bits,
            state=with_neighbours(network, bits) + network.degree * cost_bits,
            identifier=by_tree[:, 0],
            memory_when_damaged=min(trees, TREE_BITS) if trees > 1 else 0,
            state_to_backtrack=degree_bits(network) if ranks_by_degree else 0,
        )

    def record_fields(
        self, network: Network, walker: Walker[TreeView], names: list[str]
    ) -> RecordFields:
        view = walker.view

        def label(vertex: int) -> dict[str, Any]:
            rows = range(vertex * view.trees, (vertex + 1) * view.trees)
            return {"coordinates": [row(view.coordinates, each).tolist() for each in rows]}

        def with_degree(vertex: int) -> dict[str, Any]:
            return label(vertex) | {"degree": network.degree[vertex]}

        return RecordFields(
            address=label,
            own=label,
            neighbour=with_degree if self.ties == "hubs" else label,
            link=no_fields if network.lengths is None else fields(cost=view.metrics.values),
        )

    def check_labels(self, network: Network, labels: Labels) -> None:
        super().check_labels(network, labels)
        trees, ranks = list(map(Tree.of, labels.parent_maps())), labels.numbered("rank")
        require(len(ranks) in (0, len(trees)), "a tree has no ranks")
        for tree in trees:
            require(
                (tree.depth == 0).sum() == 1, "the tree is not breadth-first: it has many roots"
            )
            if not may_have_detours(self):
                check_shortest(network, tree)
        if "depth" in labels.maps:
            check_kept_depths(network, labels, trees)
        for tree, rank in zip(trees, ranks, strict=False):
            siblings = np.unique(np.column_stack((tree.parent, rank)), axis=0)
            require(rank.min() >= 0 and len(siblings) == len(rank), "two siblings have one rank")

    def check_routes(self, network: Network, labels: Labels, log: Log, distances: Array) -> None:
        if "depth" not in labels.maps:
            check_along_trees(network, labels, log)
            return
        note(f"the guarantee of {self.name} is checked in the lengths that its labels have kept")
        assert network.lengths is not None
        trees = list(map(Tree.of, labels.parent_maps()))
        depths, walker = Depths.of(network, trees, labels), self.walker(network, labels)
        ticks = depths.costs(network, labels.parent_maps()) // depths.per_tick
        as_kept = replace(network, lengths=replace(network.lengths, ticks=ticks))
        costs = walker.send(Log.on(as_kept, log.sources, log.targets)).length
        for tree, depth in zip(trees, depths.by_tree, strict=True):
            along_tree = tree.distances(log.sources, log.targets, depth // depths.per_tick)
            require((costs <= along_tree).all(), "a route costs more than the way along a tree")


@dataclass(frozen=True)
class Forest(GreedyTree):
    """As `tree`, by the nearest of several trees, after PIE (Herzen, Westphal and Thiran 2011).

    >>> import gtnav
    >>> ring = list(zip("abcdef", "bcdefa"))
    >>> "".join(gtnav.index(ring, "forest:root=a", seed=1).route("e", "c").path)
    'edc'
    """

    name = "forest"

    trees: int = 8

    def __post_init__(self) -> None:
        super().__post_init__()
        whole_number("the number of trees", self.trees, 1, 256)

    @classmethod
    def worth_trying(cls, network: Network, limit: int | None) -> list[str]:
        return ["trees=2/3/4/5/6/8/12/16"]

    def label(self, network: Network, rng: Generator) -> Labels:
        labels = super().label(network, rng)
        place = trees_by_hops if network.lengths is None else trees_by_length
        further = place(
            network, Tree.of(labels.parent), partial(self._walker, network, is_trial=True), rng
        )
        for number, tree in zip(range(1, self.trees), further, strict=False):
            labels.maps[map_name("parent", number)] = tree.parent
        return labels
