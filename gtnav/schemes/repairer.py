"""What the schemes that are repaired locally share: labels in a form that follows a step."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from random import Random
from typing import Any, NamedTuple, Protocol

import numpy as np

from gtnav.base.jit import Array
from gtnav.graphs.live.graph import CurrentComponent, Step
from gtnav.graphs.live.searched_tree import SearchedTree
from gtnav.graphs.live.tree import LiveTree
from gtnav.graphs.network import Network
from gtnav.graphs.trees import Tree
from gtnav.schemes.addresses import places_among
from gtnav.schemes.labels import Labels


class Repairable(Protocol):
    """A scheme with the options `repair` and `hysteresis`."""

    @property
    def repair(self) -> str: ...

    @property
    def hysteresis(self) -> float: ...


def may_have_detours(scheme: Repairable) -> bool:
    """Whether repair may leave its tree with other than shortest ways."""
    return scheme.repair == "lazy" or scheme.hysteresis > 0


class Repair(NamedTuple):
    """What following one step took."""

    changed: int  # Of the vertices that stay, those with a new address.
    forced: int  # Of the same, those whose way to a root lost a link.
    told: set[int]  # The vertices that hold something that changed.


class Repairer(ABC):
    """Repairs one scheme's labels. Vertices go by ids, which outlast any network's numbering."""

    tree: LiveTree
    avoids_far_ancestors = False  # See `LiveTree`.

    def __init__(
        self, scheme: Any, network: Network, labels: Labels, current: CurrentComponent, rng: Random
    ) -> None:
        self.scheme, self.current, self.graph, self.rng = scheme, current, current.graph, rng
        self.roots: list[int] = [int(network.ids[labels.root])]
        self._take_over(network, labels)

    @abstractmethod
    def _take_over(self, network: Network, labels: Labels) -> None:
        """Put the labels in a form that can follow steps."""

    def can_follow(self) -> bool:
        """Whether repair can reach the new largest component, or it must be indexed afresh."""
        return all(map(self.current.is_member, self.roots))

    @abstractmethod
    def follow(self, step: Step) -> Repair | None:
        """Repair the labels after a step that the graph has taken. With None it has given up."""

    def members(self) -> Array:
        """The ids of the vertices that the labels are for."""
        return self.tree.members()

    def maps(self, ids: Array) -> dict[str, Array]:
        """What is stored, for the network whose vertices have these ids."""
        return {
            "index": np.arange(1, len(ids) + 1, dtype=np.int32),
            "parent": self.tree.parents_of(ids),
        }

    def labels(self, ids: Array) -> Labels:
        return Labels(self.maps(ids), int(np.argmax(ids == self.roots[0])))

    def _live_tree(
        self, parent: Array, ids: Array, choose_parent: Callable[[list[int], int], int]
    ) -> LiveTree:
        """A tree that is repaired as the scheme's options say."""
        scheme: Repairable = self.scheme
        options = {
            "is_lazy": scheme.repair == "lazy",
            "avoids_far_ancestors": self.avoids_far_ancestors,
        }
        if self.graph.has_lengths or scheme.hysteresis:
            return SearchedTree(
                self.current, parent, ids, choose_parent, scheme.hysteresis, **options
            )
        return LiveTree(self.graph, parent, ids, choose_parent, **options)

    def _random_parent(self, parents: list[int], old_parent: int) -> int:
        return parents[0] if len(parents) == 1 else self.rng.choice(parents)

    def _parent_of_highest_degree(self, parents: list[int], old_parent: int) -> int:
        return max(parents, key=self.graph.degree)

    def _with_neighbours(self, vertices: Collection[int]) -> set[int]:
        return set(vertices).union(*map(self.graph.neighbours, vertices))

    def _count_staying(self, vertices: Collection[int]) -> int:
        return sum(map(self.tree.__contains__, vertices))


def cut_off_from_a_root(old: Network, labels: Labels, step: Step) -> Array:
    """The ids of the vertices whose way to the root, in any tree, has a link that was removed."""
    links = places_among(old.ids, np.array(step.removed, np.int64).reshape(-1, 2))
    links = links[(links >= 0).all(axis=1)]
    lower, upper = np.concatenate((links, links[:, ::-1])).T
    is_cut_off = np.zeros(len(old.ids), np.bool_)
    for parent in labels.parent_maps():
        has_lost_parent = np.zeros(len(parent), np.bool_)
        has_lost_parent[lower[parent[lower] == upper]] = True
        is_cut_off |= Tree.of(parent).path_sums(has_lost_parent) > 0
    return old.ids[is_cut_off]
