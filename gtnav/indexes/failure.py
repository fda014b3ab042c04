"""What fails: shares of the links, vertices or hubs; the root; or the user's own list."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError, whole_number
from gtnav.base.jit import Array
from gtnav.base.ragged import edges_of, slots_of
from gtnav.base.randomness import stream
from gtnav.graphs.damage import DamagedNetwork
from gtnav.graphs.network import Network
from gtnav.graphs.roots import by_degree, choose_root
from gtnav.io.lists import read_damage

_SHARED_KINDS = ("links", "vertices", "hubs")
_NO_LINKS: Array = np.empty((0, 2), np.int64)
_NO_VERTICES: Array = np.empty(0, np.int64)
UNLIMITED = 2**62


@dataclass(frozen=True, eq=False)
class Failure:
    kind: str
    share: float = np.nan
    links: Array | None = None
    vertices: Array | None = None

    def apply_to(
        self, network: Network, root: int | None, seed: int, *purpose: int
    ) -> DamagedNetwork:
        """With one seed and purpose, a larger share takes all that a smaller one does."""
        rng, links, vertices = stream(seed, "damage", self.kind, *purpose), _NO_LINKS, _NO_VERTICES
        if self.kind == "links":
            links = rng.permutation(edges_of(network.adjacency))[: self._of(network.edge_count)]
        elif self.kind == "vertices":
            vertices = rng.permutation(network.size)[: self._of(network.size)]
        elif self.kind == "hubs":
            vertices = by_degree(network, rng)[: self._of(network.size)]
        elif self.kind == "root":
            vertices = np.array([stand_in_for_root(network, seed) if root is None else root])
        elif self.links is not None and self.vertices is not None:
            links, vertices = self.links, self.vertices
        return DamagedNetwork.of(network, links, vertices)

    def is_random(self, network: Network) -> bool:
        """Whether chance decides what fails. Among hubs it only breaks ties."""
        if self.kind == "hubs":
            degrees, count = np.sort(network.degree)[::-1], self._of(network.size)
            return 0 < count < network.size and degrees[count - 1] == degrees[count]
        total = self._candidates(network)
        return self.kind in _SHARED_KINDS and 0 < self._of(total) < total

    def rounds_to_none(self, network: Network) -> bool:
        is_share = self.kind in _SHARED_KINDS and self.share > 0
        return is_share and not self._of(self._candidates(network))

    def _candidates(self, network: Network) -> int:
        return network.edge_count if self.kind == "links" else network.size

    def identity(self) -> tuple[object, ...]:
        listed = (each.tobytes() for each in (self.links, self.vertices) if each is not None)
        return self.kind, str(self.share), *listed

    def _of(self, total: int) -> int:
        return int(self.share * total + 0.5)


def stand_in_for_root(network: Network, seed: int, rule: object = None) -> int:
    """What fails in place of the root, for a scheme that has none."""
    return choose_root(network, "closeness" if rule is None else rule, stream(seed, "no root"))


def is_list(what: Any) -> bool:
    return not isinstance(what, str) or what == "-" or (what != "root" and os.path.exists(what))  # noqa: PTH110


def parse_shares(what: str) -> list[Failure]:
    """From text such as `links:0.01,0.1,root`."""
    failures, kind = [], ""
    for part in map(str.strip, what.split(",")):
        if part == "root":
            failures.append(Failure(part))
            continue
        kind, _, share = part.rpartition(":") if ":" in part else (kind, "", part)
        if kind not in _SHARED_KINDS:
            raise InputError(
                f"cannot fail {what!r}: there is no such file, and it is not root, or "
                "links, vertices or hubs with shares, as in links:0.01,0.1"
            )
        try:
            number = float(share)
        except ValueError:
            number = np.nan
        if not 0 <= number <= 1:
            raise InputError(f"the share of {kind} that fail must be from 0 to 1, not {share!r}")
        failures.append(Failure(kind, number))
    if len({(each.kind, str(each.share)) for each in failures}) < len(failures):
        raise InputError(f"{what}: a share is listed twice; write decimals with a point")
    return failures


def checked_failures(what: Any) -> Any:
    """Refuses what can be neither shares nor a list, before a graph is read."""
    if not is_list(what):
        parse_shares(what)
    return list(what) if isinstance(what, Iterator) else what


def parse_failures(network: Network, what: Any) -> list[Failure]:
    if not is_list(what):
        return parse_shares(what)
    links, vertices = read_damage(what, network.find)
    if len(strangers := links[slots_of(network.adjacency, *links.T) < 0]):
        first, second = map(str, network.names[strangers[0]])
        raise InputError(f"there is no link between {first!r} and {second!r} to fail")
    return [Failure("file", links=links, vertices=vertices)]


def failures_on(network: Network, what: Any) -> list[Failure]:
    """The share of a list is that of the links which it takes, and the root's is 1/n."""

    def share(failure: Failure) -> float:
        if failure.kind == "file":
            return 1 - failure.apply_to(network, None, 0, 0).live.edge_count / network.edge_count
        return 1 / network.size if failure.kind == "root" else failure.share

    return [replace(each, share=share(each)) for each in parse_failures(network, what)]


def parse_budget(backtrack: Any) -> int:
    if backtrack is None or backtrack == "all":
        return UNLIMITED if backtrack else 0
    hops = specs.number_if_digits(backtrack)
    return min(whole_number("the hops for backtracking, if not all,", hops, 0), UNLIMITED)
