"""One network with the schemes to measure on it, and their indexing."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.errors import TooLargeError
from gtnav.base.memory import spared_unasked, sparing_at_most
from gtnav.base.report import note
from gtnav.base.threads import in_order
from gtnav.experiments.columns import Row
from gtnav.experiments.traffic import Traffic
from gtnav.experiments.trial import Trial
from gtnav.experiments.warm_up import warm_up
from gtnav.graphs.network import Network
from gtnav.lookup.interface import Lookup
from gtnav.models import model_of
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import described, options_of
from gtnav.schemes.scheme import Scheme

_SMALL = 100_000  # Edges. The indexings of such a network take little memory.


class TimedIndexing(NamedTuple):
    indexing: Indexing
    seconds: float  # NaN for one that was reused.


@dataclass(frozen=True, eq=False)
class Testbed:
    """One network, with the schemes to measure on it and the packets to send."""

    name: str
    network: Network
    schemes: dict[str, Scheme]
    traffic: Traffic
    seed: int
    repeats: int = 1
    jobs: int = 1
    reused: dict[str, Indexing] = field(default_factory=dict)  # Measured as they were given.
    is_model: bool = False
    root: object = None  # The user's, which fails for the schemes that have none.
    fitted: set[str] = field(default_factory=set)  # The schemes indexed for a known demand.
    unasked: frozenset[str] = frozenset()  # Those that may be left out, as nobody named them.

    def facts(self) -> dict[str, Any]:
        options = {name: options_of(each, self.network) for name, each in self.schemes.items()}
        return {"vertices": self.network.size, "edges": self.network.edge_count, "options": options}

    def row(self, scheme: str, cells: dict[str, Any], lookup: Lookup | None = None) -> Row:
        cells = {"scheme": scheme, **cells}
        if self.fitted:
            cells["fitted"] = scheme in self.fitted
        if self.traffic.by_distance:
            cells["by_distance"] = True
        if self.network.name_bits:
            cells["name_bits"] = self.network.name_bits
        model = model_of(self.name) if self.is_model else None
        return Row(cells, self.schemes[scheme], lookup, self.name, model)

    def origin_cells(self, scheme: str) -> dict[str, str | None]:
        """What a row was measured on."""
        stored = described(self.schemes[scheme], self.network) if scheme in self.reused else None
        return {"network": self.name} | ({"stored": stored} if self.reused else {})

    def with_indexings(self, indexings: dict[str, Indexing], **changes: Any) -> "Testbed":
        """To measure these as they are, in place of its schemes."""
        schemes = {name: indexing.scheme for name, indexing in indexings.items()}
        return replace(self, schemes=schemes, reused=indexings, fitted=set(), **changes)

    def trial(self, repeat: int) -> Trial:
        """On the whole network."""
        return Trial(self.network, self.traffic, self.seed, (repeat,), self.jobs)

    def indexings(
        self, advance: Callable[[float], object] = lambda share: None
    ) -> Iterator[dict[str, TimedIndexing]]:
        """For each repeat, an indexing by each scheme."""
        to_index = [scheme for name, scheme in self.schemes.items() if name not in self.reused]
        if to_index:
            warm_up(to_index, self.network.lengths is not None)
        # As many repeats are in memory as there are jobs, so one slow scheme idles no core.
        firsts = list(range(0, self.repeats, self.jobs))
        if len(firsts) > 1 and self.repeats % self.jobs and self.network.edge_count < _SMALL:
            firsts.pop()  # The few that are left over would idle cores, so they go with the last.
        # A scheme that leaves nothing to chance is indexed once, and first, as it may take long.
        once = {name for name, scheme in self.schemes.items() if not scheme.uses_chance}
        made: dict[tuple[str, int], TimedIndexing] = {}
        for repeats in map(range, firsts, [*firsts[1:], self.repeats]):
            cases = [(name, 0) for name in self.schemes if name in once and 0 in repeats]
            cases += [(name, r) for r in repeats for name in self.schemes if name not in once]
            tasks = [partial(self.index, *case) for case in cases]
            for case, each in zip(cases, in_order(tasks, self.jobs, len(tasks)), strict=True):
                if each is None:
                    self.schemes.pop(case[0], None)
                else:
                    made[case] = each
                    advance((self.repeats if case[0] in once else 1) / len(self.schemes))
            for repeat in repeats:
                yield {
                    name: made[name, 0] if name in once else made.pop((name, repeat))
                    for name in self.schemes
                }

    def index(self, name: str, repeat: int) -> TimedIndexing | None:
        """None for a scheme that nobody asked for, if it would take much memory."""
        if name not in self.unasked:
            return self._index(name, repeat)
        try:
            with sparing_at_most(spared_unasked(self.network.edge_count)):
                return self._index(name, repeat)
        except (TooLargeError, MemoryError) as error:
            cause = error if isinstance(error, TooLargeError) else "the memory ran out"
            note(f"{name} is left out: {str(cause).removeprefix(name.split(':')[0] + ': ')}")
            return None

    def _index(self, name: str, repeat: int) -> TimedIndexing:
        if name in self.reused:
            indexing, seconds = self.reused[name], np.nan
        else:
            start = time.thread_time()
            indexing = Indexing.make(self.network, self.schemes[name], self.seed, (repeat,))
            _ = indexing.walker  # Building the tables is part of indexing.
            seconds = time.thread_time() - start
        if indexing.labels.is_fitted:
            self.fitted.add(name)
        indexing.costs()  # Here, so that it is done in parallel.
        return TimedIndexing(indexing, seconds)
