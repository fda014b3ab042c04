"""The models that involve no chance: the periodic lattice and the paper's worst-case wheel."""

import math
from dataclasses import dataclass

import numpy as np

from gtnav.base.errors import InputError, whole_number
from gtnav.base.ragged import adjacency_of
from gtnav.base.randomness import Generator
from gtnav.graphs import backend
from gtnav.graphs.as_given import UNIFORM_KEY
from gtnav.graphs.backend import Graph
from gtnav.graphs.network import fingerprint
from gtnav.graphs.simple import set_positions
from gtnav.models.model import Model, check_even_degree


@dataclass(frozen=True)
class Lattice(Model):
    """A torus in degree / 2 dimensions, with the side that comes nearest to the size."""

    space = "plane"

    degree: int = 4

    def __post_init__(self) -> None:
        check_even_degree("lattice", whole_number("the degree of lattice", self.degree, 2, 38))

    def mean_degree(self) -> float:
        return self.degree

    def _shape(self, size: int) -> list[int]:
        dimensions = self.degree // 2
        whole_number("the size of lattice (side 3 or more)", size, int(2.5**dimensions) + 1)
        return [round(size ** (1 / dimensions))] * dimensions

    def true_size(self, size: int) -> int:
        return math.prod(self._shape(size))

    def build(self, size: int, rng: Generator) -> Graph:
        shape = self._shape(size)
        graph = backend.lattice(shape)
        set_positions(graph, np.indices(shape, np.int32)[::-1].reshape(-1, size), period=shape)
        vouched = fingerprint(*adjacency_of(size, graph.get_edges()))
        backend.annotate(graph, {}, {UNIFORM_KEY: vouched})
        return graph


@dataclass(frozen=True)
class Wheel(Model):
    """Spokes 1 – 2j – (2j + 1), and a ring through 3, 5, ..., n.

    The vertices are named by the adversarial indexing, which is also in the map `index`.
    """

    def mean_degree(self) -> float:
        return 3

    def true_size(self, size: int) -> int:
        if whole_number("the size of wheel", size, 7) % 2 == 0:
            raise InputError(f"the size of wheel must be odd, not {size}")
        return size

    def build(self, size: int, rng: Generator) -> Graph:
        middle = np.arange(1, size, 2)
        rim = middle + 1
        starts = np.concatenate((np.zeros_like(middle), middle, rim))
        ends = np.concatenate((middle, rim, np.roll(rim, -1)))
        graph = backend.build(size, np.column_stack((starts, ends)))
        index = np.arange(1, size + 1)
        backend.set_names(graph, index)
        backend.annotate(graph, {"index": index}, {})
        return graph
