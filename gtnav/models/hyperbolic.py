"""The S¹ model of Serrano, Krioukov and Boguñá, with its coordinates in the hyperbolic plane."""

import math
from dataclasses import dataclass

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array, allocating_kernel, int64
from gtnav.base.ragged import Rows, offsets_of
from gtnav.base.randomness import Generator, draw_key, uniform
from gtnav.graphs import backend
from gtnav.graphs.backend import Graph
from gtnav.graphs.simple import set_positions
from gtnav.graphs.spaces import Axes
from gtnav.models.model import STEEPEST, HeavyTailed

_BINS_IN_E = 100  # Of hidden degrees, for each factor of e. The error in degree is below 0.1%.


@dataclass(frozen=True)
class Hyperbolic(HeavyTailed):
    """Vertices have uniform angles, and hidden degrees κ ≥ 1 from a power law.

    Two at an angle Δθ are linked with the chance 1 / (1 + (Δθ / (reach κ κ'))^beta). At the radii
    R - 2 ln κ, with R = 2 ln(2 / reach), that is close to 1 / (1 + exp(beta (d - R) / 2)) for their
    hyperbolic distance d.
    """

    name = "hyperbolic"
    space = "hyperbolic"

    degree: float = 6.0
    beta: float = 2.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 < self.beta <= STEEPEST:
            raise InputError(
                f"the beta of hyperbolic must be above 1 and up to {STEEPEST}, not {self.beta}"
            )

    def build(self, size: int, rng: Generator) -> Graph:
        hidden = self.tail_shares(size, rng) ** (-1 / (self.exponent - 1))
        angle, reach = rng.uniform(0, 2 * np.pi, size), self._reach(hidden)
        layer = np.log2(hidden).astype(np.int64)
        order = np.lexsort((angle, layer)).astype(np.int32)
        layers = Rows(offsets_of(np.bincount(layer)), order)
        ends = _links(layers, angle[order], hidden[order], reach, float(self.beta), draw_key(rng))
        graph = backend.build(size, ends.reshape(-1, 2))
        rim = max(2 / reach, hidden.max())  # In a tiny, dense network a hub would be below 0.
        set_positions(
            graph, np.array([2 * np.log(rim / hidden), angle]), [], Axes.POLAR, ["r", "theta"]
        )
        return graph

    def _reach(self, hidden: Array) -> float:
        """That at which these hidden degrees give the mean degree that was asked, on average.

        The usual closed form is for endless networks, and falls far short where the tail is heavy.
        """
        from scipy.optimize import brentq

        size, bins = len(hidden), np.rint(_BINS_IN_E * np.log(hidden)).astype(np.int64)
        counts = np.bincount(bins)
        pairs = np.convolve(counts, counts)  # By the logarithm of κ κ'.
        pairs[::2] -= counts  # No vertex pairs with itself.
        logs = np.arange(len(pairs)) / _BINS_IN_E

        def excess(log_reach: float) -> float:
            return float(pairs @ _mean_chance(logs + log_reach, self.beta)) / size - self.degree

        return math.exp(brentq(excess, -10 - np.log(size) - logs[-1], 30, xtol=1e-6))


def _mean_chance(log_range: Array, beta: float) -> Array:
    """Of a link, over all angles, for these logarithms of reach κ κ'."""
    from scipy.special import betainc, expit

    steps = beta * (np.log(np.pi) - log_range)
    # The integral of 1 / (1 + t^beta) up to t = π / range, by whichever form keeps its digits.
    whole, a, b = np.pi / beta / np.sin(np.pi / beta), 1 / beta, 1 - 1 / beta
    share = np.where(steps < 0, betainc(a, b, expit(steps)), 1 - betainc(b, a, expit(-steps)))
    return whole * share * np.exp(log_range) / np.pi


@allocating_kernel
def _links(
    layers: Rows, angle: Array, hidden: Array, reach: float, beta: float, state: np.uint64
) -> Array:
    """The ends of all edges. Layer l has the vertices with 2^l ≤ κ < 2^(l + 1), by angle.

    Each vertex looks half way round its own layer, and both ways round the lower ones. The chance
    for the layer's largest κ at the last angle bounds all further on, so one geometric draw skips
    those that would fail it. The one that it lands on is kept by its true chance over that bound.
    """
    offsets, vertices = layers
    ends = [np.int32(0) for _ in range(0)]
    for own in range(len(offsets) - 1):
        for here in range(offsets[own], offsets[own + 1]):
            for layer in range(own + 1):
                first, count = offsets[layer], offsets[layer + 1] - offsets[layer]
                after = np.searchsorted(angle[first : first + count], angle[here], side="right")
                widest = reach * hidden[here] * 2.0 ** (layer + 1)
                for way in range(1, -1 if layer == own else -2, -2):
                    nearest, passed, bound = after - (way < 0), 0.0, 1.0
                    while True:
                        if bound < 1:
                            state, fraction = uniform(state)
                            passed += np.floor(math.log1p(-fraction) / math.log1p(-bound))
                        if not passed < count - (layer == own):
                            break
                        there = first + (nearest + way * int64(passed)) % count
                        gap = way * (angle[there] - angle[here]) % (2 * np.pi)
                        if gap > np.pi:
                            break
                        state, fraction = uniform(state)
                        scaled = gap / (reach * hidden[here] * hidden[there])
                        if fraction * bound < 1 / (1 + scaled**beta):
                            ends.append(vertices[here])
                            ends.append(vertices[there])
                        passed, bound = passed + 1, 1 / (1 + (gap / widest) ** beta)
    return np.array(ends, np.int32)
