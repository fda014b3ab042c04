"""Kleinberg's small world."""

from dataclasses import dataclass

import numpy as np

from gtnav.base.errors import number_between, whole_number
from gtnav.base.randomness import Generator
from gtnav.graphs import backend
from gtnav.graphs.backend import Graph
from gtnav.graphs.simple import set_positions
from gtnav.models.connectivity import distinct
from gtnav.models.model import STEEPEST, Model


@dataclass(frozen=True)
class SmallWorld(Model):
    """A square torus, and from each vertex a long link with a chance of distance ** -alpha.

    Distance is in steps on the torus. As in Kleinberg's model, a long link may fall on a link that
    is there already. So the mean degree is near 6 at alpha 0, and tends to 4 as alpha grows.
    """

    space = "plane"

    alpha: float = 2.0

    def __post_init__(self) -> None:
        number_between("the alpha of smallworld", self.alpha, 0, STEEPEST)

    def mean_degree(self) -> float:
        return 6  # At most.

    def true_size(self, size: int) -> int:
        return round(whole_number("the size of smallworld (side 3 or more)", size, 7) ** 0.5) ** 2

    def build(self, size: int, rng: Generator) -> Graph:
        side, vertices = round(size**0.5), np.arange(size)
        y, x = np.divmod(vertices, side)
        # Seen from the vertex 0, which on a torus stands for all.
        weights = (np.minimum(x, side - x) + np.minimum(y, side - y))[1:] ** -float(self.alpha)
        shift = rng.choice(vertices[1:], size, p=weights / weights.sum())
        contacts = (y + y[shift]) % side * side + (x + x[shift]) % side
        links = backend.lattice([side, side]).get_edges(), np.column_stack((vertices, contacts))
        graph = backend.build(size, distinct(size, np.concatenate(links, dtype=np.int32)))
        set_positions(graph, np.array([x, y]), period=[side, side])
        return graph
