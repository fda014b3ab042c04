"""Measuring candidates as they are, through the driver of all experiments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import stream
from gtnav.experiments.choice.candidate import Candidate, Delivery, Needs, Score
from gtnav.experiments.driver import Plan, Senders, failures_in, measure
from gtnav.experiments.first_packets import ByName
from gtnav.experiments.measurement import Measurement
from gtnav.experiments.testbed import Testbed
from gtnav.indexes.by_name import settle_lookup
from gtnav.indexes.failure import Failure, stand_in_for_root
from gtnav.lookup import parse_lookup
from gtnav.lookup.interface import LookupState
from gtnav.lookup.keys import digests_of

# Those that are measured together share their shortest paths, but their lookups are all in memory.
_LINKS_AT_ONCE, _MOST_AT_ONCE = 2_000_000, 64


@dataclass(eq=False)
class Bench:
    testbed: Testbed
    failures: list[Failure]

    @classmethod
    def of(cls, testbed: Testbed, fail: object) -> "Bench":
        """Where the root fails, so in turn does the network's centre. Otherwise a scheme could
        win by a root that nobody would miss."""
        failures = failures_in(testbed, fail)
        for root in [each for each in failures if each.kind == "root"]:
            centre = np.array([stand_in_for_root(testbed.network, testbed.seed)])
            failures.append(Failure("centre", root.share, np.empty((0, 2), np.int64), centre))
        return cls(testbed, failures)

    @property
    def is_exact(self) -> bool:
        """Whether measuring again could only give the same."""
        is_random = any(each.is_random(self.testbed.network) for each in self.failures)
        return not (self.testbed.traffic.sampled or is_random)

    def in_groups(self, candidates: Sequence[Candidate]) -> list[Sequence[Candidate]]:
        step = int(np.clip(_LINKS_AT_ONCE // self.testbed.network.edge_count, 1, _MOST_AT_ONCE))
        return [candidates[first : first + step] for first in range(0, len(candidates), step)]

    def measure(
        self, candidates: Sequence[Candidate], stage: str, repeats: int
    ) -> list[tuple[Score, Needs]]:
        """Each stage has pairs and damages of its own, which are the same for all candidates."""
        states = [self._lookup_of(each) for each in candidates]
        senders: Senders = {
            (each.scheme, each.lookup): (
                each.indexing if state is None else ByName(each.indexing, state, np.nan)
            )
            for each, state in zip(candidates, states, strict=True)
        }
        seed = int(stream(self.testbed.seed, "choosing", stage).integers(2**62))
        testbed = self.testbed.with_indexings({c.scheme: c.indexing for c in candidates}, seed=seed)
        plan = Plan("measuring", lambda *_: [senders])
        whole = measure(replace(testbed, repeats=repeats if testbed.traffic.sampled else 1), plan)
        broken = []
        if self.failures:
            broken = measure(
                replace(testbed, repeats=repeats), replace(plan, failures=self.failures)
            )
        found = []
        for key, each, state in zip(senders, candidates, states, strict=True):
            own = [one for one in whole + broken if (one.scheme, one.lookup) == key]
            header = max(one.pooled.header_max for one in own)
            found.append((self._score(*own), self._needs(each, state, header)))
        return found

    @cached_property
    def _digests(self) -> Array:
        return digests_of(self.testbed.network.names)

    def _lookup_of(self, candidate: Candidate) -> LookupState | None:
        """With the keys and homes that `index` exports."""
        if candidate.lookup is None:
            return None
        lookup = parse_lookup(candidate.lookup)
        return settle_lookup(lookup, candidate.indexing, self.testbed.seed, 0, self._digests)

    def _score(self, whole: Measurement, *broken: Measurement) -> Score:
        deliveries = map(self._delivery, broken)
        worst = min(deliveries, key=lambda each: np.nan_to_num(each.share, nan=2), default=None)
        by_repeat = whole.by_repeat("ratio")
        pairs = round(whole.pairs * len(by_repeat))
        ratio = float(whole.pooled.figures()["ratio"])
        return Score(ratio, whole.error_of("ratio"), by_repeat, pairs, worst, whole.uniform_ratio)

    def _delivery(self, results: Measurement) -> Delivery:
        share = results.pooled.delivered()
        low, high = np.nan_to_num(results.delivery_interval(), nan=share)
        cells, failure = results.failure_cells(), results.failure
        if failure and failure.kind == "centre" and failure.vertices is not None:
            cells["failed_root"] = self.testbed.network.name(failure.vertices[0])
        return Delivery(share, min(low, share), max(high, share), cells)

    def _needs(self, candidate: Candidate, lookup: LookupState | None, seen: int) -> Needs:
        """`seen` is the largest header that was sent. A device must take the others too."""
        network, indexing = self.testbed.network, candidate.indexing
        if self.failures:  # Some schemes then read more.
            indexing = indexing.damaged(network, 0)
        costs, header = indexing.costs(), max(seen, indexing.largest_header())
        of_lookup: Array = np.zeros(network.size, np.int64)
        if lookup is not None:
            of_lookup = lookup.costs(np.broadcast_to(costs.label, network.size)).bits
            header = max(header, lookup.largest_header(indexing))
        state = costs.state + of_lookup
        largest = (int(each) for each in (state.max(), header, of_lookup.max(), state.argmax()))
        return Needs(float(state.mean()), *largest)
