"""The random geometric graph, the usual model of an ad hoc network."""

import math
from dataclasses import dataclass

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import Generator
from gtnav.graphs import backend
from gtnav.graphs.backend import Graph
from gtnav.graphs.simple import set_positions
from gtnav.models.connectivity import distinct, outside_largest, spanning_forest
from gtnav.models.model import Model, check_connectable, check_degree, edge_count

# Below about 4.5 such a graph has no giant component. At 10 it is almost connected as drawn.
DEFAULT_DEGREE = 10
# graph-tool's generator is far from linear: a minute and more for a million points.
LARGEST_FROM_GRAPH_TOOL = 4096
_UNSORTED_SHARE = 0.8  # Of the candidate edges. The radius usually gives a tenth too many.


@dataclass(frozen=True)
class Disk(Model):
    """Uniform points in the unit square, with the nearest round(degree * n / 2) pairs linked.

    The shortest links that connect the components replace the longest that can be spared. So the
    points stay uniform, and no other connected graph with as many edges is shorter in total.
    """

    space = "plane"

    degree: float | None = None

    def __post_init__(self) -> None:
        check_degree("disk", self.mean_degree())

    def mean_degree(self) -> float:
        return DEFAULT_DEGREE if self.degree is None else self.degree

    def _degree_at(self, size: int) -> float:
        return self.degree or min(DEFAULT_DEGREE, max(size - 1, 1))

    def true_size(self, size: int) -> int:
        check_connectable("disk", size, self._degree_at(size))
        return size

    def build(self, size: int, rng: Generator) -> Graph:
        points, count = rng.random((size, 2)), edge_count(size, self._degree_at(size))
        edges = _candidates(points, count)
        across, up = (axis[edges[:, 0]] - axis[edges[:, 1]] for axis in points.T)
        edges = _without_longest_spares(size, edges, across**2 + up**2, len(edges) - count)
        graph = backend.build(size, distinct(size, edges))
        set_positions(graph, points.T, period=[])
        return graph


def _without_longest_spares(size: int, edges: Array, length: Array, excess: int) -> Array:
    """Only the order of the longest edges matters, so the others are sorted only if need be."""
    is_long = length >= np.quantile(length, _UNSORTED_SHARE) if len(length) else length > 0
    while True:
        long = np.flatnonzero(is_long)
        order = np.append(long[np.argsort(-length[long])], np.flatnonzero(~is_long))
        ordered = edges.take(order, axis=0)
        dropped = np.flatnonzero(spanning_forest(size, ordered)[1])[:excess]
        if (dropped < len(long)).all():
            return np.delete(ordered, dropped, axis=0)
        is_long[:] = True


def _candidates(points: Array, count: int) -> Array:
    """Pairs among which are the nearest `count`, and the points' minimum spanning tree."""
    from scipy.spatial import KDTree

    size = len(points)
    edges: Array = np.empty((0, 2), np.int32)
    everyone = KDTree(points, balanced_tree=False, compact_nodes=False)
    radius = math.sqrt(2 * count / math.pi) / size  # Would suit a square without borders.
    while len(edges) < count:
        radius *= 1.05
        if size <= LARGEST_FROM_GRAPH_TOOL:
            edges = distinct(size, backend.pairs_within(points, radius))
        else:
            edges = everyone.query_pairs(radius, output_type="ndarray").astype(np.int32)
    while (component := spanning_forest(size, edges)[0]).any():
        radius *= 1.5
        stranded = outside_largest(component)
        near = KDTree(points[stranded]).sparse_distance_matrix(
            everyone, radius, output_type="ndarray"
        )
        pairs = np.column_stack((stranded[near["i"]], near["j"]))
        joins = pairs[component[pairs[:, 0]] != component[pairs[:, 1]]]
        edges = np.concatenate((edges, distinct(size, joins)))
    return edges
