"""The first steps of every experiment: settle the networks and the schemes, and index them."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import InputError, TooLargeError, whole_number
from gtnav.base.limits import MOST_PAIRS_AT_ONCE, MOST_REPEATS
from gtnav.base.memory import spared_unasked, sparing_at_most
from gtnav.base.randomness import settle_seed
from gtnav.base.report import duration, note, warn_if_long
from gtnav.base.threads import in_order, settle_jobs
from gtnav.experiments.columns import Row
from gtnav.experiments.traffic import Traffic, checked_pairs
from gtnav.experiments.trial import estimated_seconds
from gtnav.experiments.warm_up import warm_up
from gtnav.graphs.network import Network
from gtnav.indexes.reuse import GivenIndex, network_and_index
from gtnav.io.lists import Find
from gtnav.io.readers.options import ReadOptions
from gtnav.io.sources import named_sources
from gtnav.lookup.interface import Lookup
from gtnav.lookup.keys import KEY_BITS
from gtnav.models import model_of
from gtnav.schemes import parse_schemes
from gtnav.schemes.costs import checked_name_bits, has_numbers_for_names, with_name_bits
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import described, options_of
from gtnav.schemes.scheme import Scheme

_SMALL = 100_000  # Edges. The indexings of such a network take little memory.
_MOST_DEPLOYED_BITS = 24  # Of a link's length.
_LONGEST_DEFAULT = 30  # Seconds, to index by a scheme that nobody has asked for.


class TimedIndexing(NamedTuple):
    indexing: Indexing
    seconds: float  # NaN for one that was reused.


@dataclass(frozen=True, eq=False)
class Setup:
    """One network of a study, with the schemes to measure on it and the packets to send."""

    name: str
    network: Network
    schemes: dict[str, Scheme]
    traffic: Traffic
    seed: int
    reused: dict[str, Indexing] = field(default_factory=dict)  # Measured as they were given.
    is_model: bool = False
    fitted: set[str] = field(default_factory=set)  # The schemes indexed for a known demand.
    unasked: frozenset[str] = frozenset()  # Those that may be left out, as nobody named them.

    def facts(self) -> dict[str, Any]:
        options = {name: options_of(each, self.network) for name, each in self.schemes.items()}
        return {"vertices": self.network.size, "edges": self.network.edge_count, "options": options}

    def row(
        self,
        scheme: str,
        cells: dict[str, Any],
        later: dict[str, Any],
        lookup: Lookup | None = None,
    ) -> Row:
        model = model_of(self.name) if self.is_model else None
        if self.fitted:
            later = later | {"fitted": scheme in self.fitted}
        if self.traffic.by_distance:
            later = later | {"by_distance": True}
        if self.network.name_bits:
            later = later | {"name_bits": self.network.name_bits}
        return Row(
            {"scheme": scheme, **cells}, self.schemes[scheme], lookup, self.name, model, later
        )

    def origin_cells(self, scheme: str) -> dict[str, str | None]:
        """What a row was measured on."""
        stored = described(self.schemes[scheme], self.network) if scheme in self.reused else None
        return {"network": self.name} | ({"stored": stored} if self.reused else {})


@dataclass(kw_only=True)
class Study:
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
    def of(cls, graph: Any, schemes: Any, **keywords: Any) -> "Study":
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

    def setup(
        self,
        name: str,
        network: Network,
        schemes: dict[str, Scheme],
        reused: dict[str, Indexing],
        find: Find | None = None,
    ) -> Setup:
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
        if any(scheme.runs_users_code for scheme in schemes.values()):
            self.jobs = 1  # That need not be safe to run on threads.
        is_model = network.raw.format == "model"
        unasked = frozenset(schemes.keys() - reused.keys() if self.schemes is None else ())
        setup = Setup(name, network, schemes, traffic, self.seed, reused, is_model, unasked=unasked)
        seconds = _seconds_to_send(setup) * self.repeats / self.jobs
        warn_if_long(seconds, "use fewer pairs, or leave out asu, rnd, deg and table")
        return setup

    def indexings(
        self, setup: Setup, advance: Callable[[float], object] = lambda share: None
    ) -> Iterator[dict[str, TimedIndexing]]:
        """For each repeat, an indexing by each scheme."""
        to_index = [scheme for name, scheme in setup.schemes.items() if name not in setup.reused]
        warm_up(to_index, setup.network.lengths is not None)
        # As many repeats are in memory as there are jobs, so one slow scheme idles no core.
        firsts = list(range(0, self.repeats, self.jobs))
        if len(firsts) > 1 and self.repeats % self.jobs and setup.network.edge_count < _SMALL:
            firsts.pop()  # The few that are left over would idle cores, so they go with the last.
        # A scheme that leaves nothing to chance is indexed once, and first, as it may take long.
        once = {name for name, scheme in setup.schemes.items() if not scheme.uses_chance}
        made: dict[tuple[str, int], TimedIndexing] = {}
        for repeats in map(range, firsts, [*firsts[1:], self.repeats]):
            cases = [(name, 0) for name in setup.schemes if name in once and 0 in repeats]
            cases += [(name, r) for r in repeats for name in setup.schemes if name not in once]
            tasks = [partial(self.index, setup, *case) for case in cases]
            for case, each in zip(cases, in_order(tasks, self.jobs, len(tasks)), strict=True):
                if each is None:
                    setup.schemes.pop(case[0], None)
                else:
                    made[case] = each
                    advance((self.repeats if case[0] in once else 1) / len(setup.schemes))
            for repeat in repeats:
                yield {
                    name: made[name, 0] if name in once else made.pop((name, repeat))
                    for name in setup.schemes
                }

    def index(self, setup: Setup, name: str, repeat: int) -> TimedIndexing | None:
        """None for a scheme that nobody asked for, if it would take much memory."""
        if name not in setup.unasked:
            return self._index(setup, name, repeat)
        try:
            with sparing_at_most(spared_unasked(setup.network.edge_count)):
                return self._index(setup, name, repeat)
        except (TooLargeError, MemoryError) as error:
            cause = error if isinstance(error, TooLargeError) else "the memory ran out"
            note(f"{name} is left out: {str(cause).removeprefix(name.split(':')[0] + ': ')}")
            return None

    def _index(self, setup: Setup, name: str, repeat: int) -> TimedIndexing:
        if name in setup.reused:
            indexing, seconds = setup.reused[name], np.nan
        else:
            start = time.thread_time()
            indexing = Indexing.make(setup.network, setup.schemes[name], self.seed, (repeat,))
            _ = indexing.walker  # Building the tables is part of indexing.
            seconds = time.thread_time() - start
        if indexing.labels.is_fitted:
            setup.fitted.add(name)
        indexing.costs()  # Here, so that it is done in parallel.
        return TimedIndexing(indexing, seconds)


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


def _seconds_to_send(setup: Setup) -> float:
    """One repeat's packets on one core, roughly."""
    schemes, network, packets = list(setup.schemes.values()), setup.network, setup.traffic.packets
    if setup.traffic.is_all:
        slow = [scheme for scheme in schemes if scheme.searches and not scheme.uses_lengths]
        return packets * (len(schemes) * 1e-7 + len(slow) * network.size * 5e-8)
    searches = 0 if network.lengths is None else packets * network.edge_count * 1e-8
    return estimated_seconds(schemes, network.size, packets) + searches
