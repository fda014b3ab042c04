"""Counting bits."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError, whole_number
from gtnav.base.jit import Array
from gtnav.base.limits import MOST_NAME_BITS
from gtnav.graphs.network import Network

_POWERS = 2 ** np.arange(63)


class Costs(NamedTuple):
    """Bits and table entries, each a number or an array over the vertices."""

    label: Any  # What a packet must know of its target.
    state: Any  # What the rule reads at a vertex.
    entries: Any = 0
    memory: int = 0  # What every packet carries beside the label; the log has what it gathers.
    # What a backtracking packet can know a vertex by, if that is less than its whole label.
    identifier: Any = None
    # What is read only where links can be dead, and only where packets backtrack too.
    memory_when_damaged: int = 0
    state_when_damaged: Any = 0
    state_to_backtrack: Any = 0

    @property
    def bits_per_visit(self) -> Any:
        """A packet remembers each vertex that it visits, and whether that is on its way back."""
        return (self.label if self.identifier is None else self.identifier) + 1

    def when_damaged(self, *, backtracks: bool) -> "Costs":
        state = self.state + self.state_when_damaged
        if backtracks:
            state = state + self.state_to_backtrack
        return self._replace(state=state, memory=self.memory + self.memory_when_damaged)


def means_and_maxima(**by_vertex: Any) -> dict[str, float]:
    """Each mean under its name, and the largest under that name with `_max`."""
    figures: dict[str, float] = {}
    for name, values in by_vertex.items():
        figures |= {name: float(np.mean(values)), f"{name}_max": int(np.max(values))}
    return figures


def bits_for(values: Any) -> Any:
    """Bits that tell this many values apart."""
    return np.searchsorted(_POWERS, np.asarray(values, np.int64) - 1, "right")


def name_bits(network: Network) -> int:
    """Unless the network says otherwise, names are taken to be 1..n."""
    return network.name_bits or int(bits_for(network.size))


def checked_name_bits(bits: object) -> int | None:
    return None if bits is None else whole_number("the bits of a name", bits, 1, MOST_NAME_BITS)


def with_name_bits(network: Network, bits: int | None) -> Network:
    if bits is not None and bits < (least := bits_for(network.size)):
        raise InputError(
            f"names of {bits} bits cannot tell {network.size:,} vertices apart; "
            f"give --name-bits {least} or more"
        )
    return network if bits is None else replace(network, name_bits=bits)


def has_numbers_for_names(network: Network) -> bool:
    """Whether the names count the vertices, from 0 or 1, so that a name is a place in a table."""
    numbers = set(map(str, range(network.raw.size + 1)))
    return numbers.issuperset(map(str, network.names.tolist()))


def gamma_bits(numbers: Any) -> Any:
    """Bits of positive integers in Elias's gamma code."""
    return 2 * np.frexp(numbers)[1].astype(np.int64) - 1


def with_neighbours(network: Network, bits: Any) -> Array:
    """For each vertex, `bits` summed over itself and its neighbours."""
    each = np.broadcast_to(bits, network.size)
    offsets, neighbours = network.adjacency
    return each + np.add.reduceat(each[neighbours], offsets[:-1])


def degree_bits(network: Network) -> Array:
    """For each vertex, the bits that hold its neighbours' degrees."""
    return network.degree * bits_for(network.degree.max())


def avoided_link_bits(network: Network) -> Array | int:
    """With lengths, a vertex marks each link that its scheme has a shorter way round."""
    return 0 if network.lengths is None else network.degree


def length_bits(network: Network) -> Array | int:
    """For each vertex, the bits that hold the lengths of its links."""
    return (
        0 if network.lengths is None else network.degree * bits_for(network.lengths.ticks.max() + 1)
    )
