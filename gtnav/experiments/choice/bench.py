"""Measuring candidates as they are, through the driver of all experiments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.randomness import stream
from gtnav.experiments.choice.candidate import Candidate, Delivery, Needs, Score
from gtnav.experiments.columns import Row
from gtnav.experiments.driver import Case, Experiment, Senders, measure
from gtnav.experiments.failures import Failures
from gtnav.experiments.first_packets import ByName
from gtnav.experiments.results import Results
from gtnav.experiments.study import Setup, Study
from gtnav.indexes.by_name import settle_lookup
from gtnav.indexes.failure import Failure, stand_in_for_root
from gtnav.lookup import parse_lookup
from gtnav.lookup.interface import LookupState
from gtnav.lookup.keys import digests_of
from gtnav.schemes.indexing import Indexing

# Those that are measured together share their shortest paths, but their lookups are all in memory.
_LINKS_AT_ONCE, _MOST_AT_ONCE = 2_000_000, 64


@dataclass(kw_only=True)
class _Given(Experiment):
    """Sends by what it is given, in every repeat."""

    activity = "measuring"
    counts_load = False

    given: Senders
    failing: list[Failure]

    def failures(self, setup: Setup) -> list[Failure]:
        return self.failing

    def senders(
        self, study: Study, indexings: dict[str, Indexing], repeat: int
    ) -> Iterator[Senders]:
        yield self.given

    def rows(self, setup: Setup, results: dict[Case, Results]) -> list[Row]:
        return []


@dataclass(eq=False)
class Bench:
    study: Study
    setup: Setup
    failures: list[Failure]

    @classmethod
    def of(cls, study: Study, setup: Setup, fail: object) -> "Bench":
        """Where the root fails, so in turn does the network's centre. Otherwise a scheme could
        win by a root that nobody would miss."""
        failures = Failures(fail=fail).failures(setup)
        for root in [each for each in failures if each.kind == "root"]:
            centre = np.array([stand_in_for_root(setup.network, study.seed)])
            failures.append(Failure("centre", root.share, np.empty((0, 2), np.int64), centre))
        return cls(study, setup, failures)

    @property
    def is_exact(self) -> bool:
        """Whether measuring again could only give the same."""
        is_random = any(each.is_random(self.setup.network) for each in self.failures)
        return not (self.setup.traffic.sampled or is_random)

    def in_groups(self, candidates: Sequence[Candidate]) -> list[Sequence[Candidate]]:
        step = int(np.clip(_LINKS_AT_ONCE // self.setup.network.edge_count, 1, _MOST_AT_ONCE))
        return [candidates[first : first + step] for first in range(0, len(candidates), step)]

    def measure(
        self, candidates: Sequence[Candidate], stage: str, repeats: int
    ) -> list[tuple[Score, Needs]]:
        """Each stage has pairs and damages of its own, which are the same for all candidates."""
        states = [self._lookup_of(each) for each in candidates]
        senders: Senders = {
            Case(each.scheme, each.lookup): (
                each.indexing if state is None else ByName(each.indexing, state, np.nan)
            )
            for each, state in zip(candidates, states, strict=True)
        }
        seed = int(stream(self.study.seed, "choosing", stage).integers(2**62))
        reused = {each.scheme: each.indexing for each in candidates}
        schemes = {name: indexing.scheme for name, indexing in reused.items()}
        setup = replace(self.setup, schemes=schemes, reused=reused)

        def results_under(failing: list[Failure], repeats: int) -> dict[Case, Results]:
            study = replace(self.study, schemes=None, seed=seed, repeats=repeats)
            return measure(study, setup, _Given(given=senders, failing=failing))

        whole = results_under([], repeats if setup.traffic.sampled else 1)
        broken = results_under(self.failures, repeats) if self.failures else {}
        found = []
        for case, each, state in zip(senders, candidates, states, strict=True):
            under = {failure: broken[case._replace(failure=failure)] for failure in self.failures}
            header = max(results.pooled.header_max for results in (whole[case], *under.values()))
            found.append((self._score(whole[case], under), self._needs(each, state, header)))
        return found

    @cached_property
    def _digests(self) -> Array:
        return digests_of(self.setup.network.names)

    def _lookup_of(self, candidate: Candidate) -> LookupState | None:
        """With the keys and homes that `index` exports."""
        if candidate.lookup is None:
            return None
        lookup = parse_lookup(candidate.lookup)
        return settle_lookup(lookup, candidate.indexing, self.study.seed, 0, self._digests)

    def _score(self, whole: Results, under: dict[Failure, Results]) -> Score:
        deliveries = [self._delivery(failure, results) for failure, results in under.items()]
        worst = min(deliveries, key=lambda each: np.nan_to_num(each.share, nan=2), default=None)
        by_repeat = whole.repeats.ratio.to_numpy()
        pairs = round(whole.pairs * len(by_repeat))
        ratio = float(whole.pooled.figures()["ratio"])
        return Score(ratio, whole.error_of("ratio"), by_repeat, pairs, worst, whole.uniform_ratio)

    def _delivery(self, failure: Failure, results: Results) -> Delivery:
        share = results.pooled.delivered()
        low, high = np.nan_to_num(results.delivery_interval(self.setup, failure), nan=share)
        cells = {"kind": failure.kind, "share": failure.share} | results.sent_cells(self.setup)
        if failure.kind == "centre" and failure.vertices is not None:
            cells["failed_root"] = self.setup.network.name(failure.vertices[0])
        return Delivery(share, min(low, share), max(high, share), cells)

    def _needs(self, candidate: Candidate, lookup: LookupState | None, seen: int) -> Needs:
        """`seen` is the largest header that was sent. A device must take the others too."""
        network, indexing = self.setup.network, candidate.indexing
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
