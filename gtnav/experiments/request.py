"""The arguments that all experiments share, and the testbeds that they call for."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from gtnav.base.errors import InputError, whole_number
from gtnav.base.limits import MOST_PAIRS_AT_ONCE, MOST_REPEATS
from gtnav.base.randomness import settle_seed
from gtnav.base.report import duration, note, warn_if_long
from gtnav.base.threads import settle_jobs
from gtnav.experiments.sources import named_sources
from gtnav.experiments.testbed import Testbed
from gtnav.experiments.traffic import Traffic, checked_pairs
from gtnav.experiments.trial import estimated_seconds
from gtnav.graphs.network import Network
from gtnav.indexes.reuse import GivenIndex, network_and_index
from gtnav.io.lists import Find
from gtnav.io.readers.options import ReadOptions
from gtnav.lookup.keys import KEY_BITS
from gtnav.schemes import parse_schemes
from gtnav.schemes.costs import checked_name_bits, has_numbers_for_names, with_name_bits
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.scheme import Scheme

_MOST_DEPLOYED_BITS = 24  # Of a link's length.
_LONGEST_DEFAULT = 30  # Seconds, to index by a scheme that nobody has asked for.


@dataclass(kw_only=True)
class Request:
    """The arguments that all experiments share, checked before any graph is read."""

    graph: Any
    schemes: Any = None
    pairs: Any = 1000
    demand: str | int | None = None
    by_distance: bool = False
    repeats: int = 5
    root: object = None
    seed: Any = None
    jobs: Any = None
    fresh: bool = False
    name_bits: int | None = None
    by_name: bool = False  # Whether senders have only names, which are then as wide as keys.
    reading: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def of(cls, graph: Any, schemes: Any, **keywords: Any) -> "Request":
        """From the keywords of a public function, among which are those of `load`."""
        own = {each.name: keywords.pop(each.name) for each in fields(cls) if each.name in keywords}
        return cls(graph=graph, schemes=schemes, reading=ReadOptions.of(keywords), **own)

    def __post_init__(self) -> None:
        self._named = None if self.schemes is None else parse_schemes(self.schemes, self.root)
        self.seed, self.jobs = settle_seed(self.seed), settle_jobs(self.jobs)
        self.repeats = whole_number("the number of repeats", self.repeats, 1, MOST_REPEATS)
        self.pairs = checked_pairs(self.pairs, self.demand)
        if self.by_distance:
            if not isinstance(self.pairs, int):
                raise InputError("--by-distance draws the pairs, so --pairs must be a number")
            whole_number("pairs, by distance,", self.pairs, 1, MOST_PAIRS_AT_ONCE)
        self.name_bits = checked_name_bits(self.name_bits)

    def named_schemes(self, defaults: Iterable[str]) -> dict[str, Scheme]:
        named = dict(self._named or parse_schemes(defaults, self.root))
        unmoved = [name for name, scheme in named.items() if not hasattr(scheme, "root")]
        if self.root is not None and unmoved:
            note(f"--root is not taken by schemes that have no root option: {', '.join(unmoved)}")
        return named

    def networks(self) -> Iterator[tuple[str, Network, GivenIndex | None]]:
        """Each is read when its turn comes."""
        for name, source in named_sources(self.graph).items():
            yield name, *network_and_index(source, self.seed, self.reading, fresh=self.fresh)

    def testbed(
        self,
        name: str,
        network: Network,
        schemes: dict[str, Scheme],
        reused: dict[str, Indexing],
        find: Find | None = None,
    ) -> Testbed:
        """`find` looks up the ends of the user's own pairs, if not in this network."""
        traffic = Traffic.on(network, self.pairs, self.demand, find)
        traffic = replace(traffic, by_distance=bool(self.by_distance))
        name_bits = self.name_bits
        if self.by_name and name_bits is None and not has_numbers_for_names(network):
            name_bits = KEY_BITS
        if name_bits is not None:
            network = with_name_bits(network, name_bits)
            reused = {
                name: replace(each, network=with_name_bits(each.network, name_bits))
                for name, each in reused.items()
            }
        if traffic.own is not None:
            network = replace(network, demand=traffic.own.as_demand())
        if self.schemes is None:
            schemes = without_slow_ones(schemes, network, reused)
        schemes = {name: scheme.settled_on(network) for name, scheme in schemes.items()}
        _note_fine_lengths(network, schemes)
        # A user's code need not be safe to run on threads.
        jobs = 1 if any(scheme.runs_users_code for scheme in schemes.values()) else self.jobs
        unasked = frozenset(schemes.keys() - reused.keys() if self.schemes is None else ())
        testbed = Testbed(
            name,
            network,
            schemes,
            traffic,
            self.seed,
            self.repeats,
            jobs,
            reused,
            is_model=network.raw.format == "model",
            root=self.root,
            unasked=unasked,
        )
        seconds = _seconds_to_send(testbed) * self.repeats / jobs
        warn_if_long(seconds, "use fewer pairs, or leave out asu, rnd, deg and table")
        return testbed


def without_slow_ones(
    defaults: dict[str, Scheme], network: Network, reused: Collection[str]
) -> dict[str, Scheme]:
    kept = {}
    for name, scheme in defaults.items():
        if (seconds := scheme.indexing_seconds(network)) > _LONGEST_DEFAULT and name not in reused:
            note(f"{name} is left out, as it would take {duration(seconds)}; --schemes can name it")
        else:
            kept[name] = scheme
    return kept


def _note_fine_lengths(network: Network, schemes: dict[str, Scheme]) -> None:
    """Computed lengths, such as ETX, have digits that no router would keep."""
    storing = dict.fromkeys(each.name for each in schemes.values() if each.stores_lengths)
    if not storing or network.lengths is None:
        return
    if (bits := int(np.median(network.lengths.ticks)).bit_length()) > _MOST_DEPLOYED_BITS:
        note(
            f"a typical length takes {bits} bits, which inflates the bits of "
            f"{' and '.join(storing)}; round the lengths as you would deploy them (docs/schemes.md)"
        )


def _seconds_to_send(testbed: Testbed) -> float:
    """One repeat's packets on one core, roughly."""
    schemes, network, packets = (
        list(testbed.schemes.values()),
        testbed.network,
        testbed.traffic.packets,
    )
    if testbed.traffic.is_all:
        slow = [scheme for scheme in schemes if scheme.searches and not scheme.uses_lengths]
        return packets * (len(schemes) * 1e-7 + len(slow) * network.size * 5e-8)
    searches = 0 if network.lengths is None else packets * network.edge_count * 1e-8
    return estimated_seconds(schemes, network.size, packets) + searches
