"""What all measuring goes through: index, break, send, and repeat."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.report import note, progress
from gtnav.base.threads import in_order
from gtnav.experiments.details import Details
from gtnav.experiments.measurement import Damage, Measurement
from gtnav.experiments.tally import Tally
from gtnav.experiments.testbed import Testbed, TimedIndexing
from gtnav.experiments.trial import Sender, Trial, figures_of_costs, figures_of_load
from gtnav.indexes.failure import Failure, failures_on, stand_in_for_root
from gtnav.schemes.indexing import Indexing

# Damages differ far more than the packets under one damage do, so sampled pairs are shared out
# among several. Each costs a pass over the links, so a very large network gets fewer.
_MOST_DAMAGES_A_REPEAT, _FEWEST_PAIRS_A_DAMAGE, _MOST_LINKS_A_REPEAT = 20, 25, 4_000_000

# By the names of a scheme and of its lookup, which is None for packets that have the address.
Senders = dict[tuple[str, str | None], Sender]


def by_address(indexings: dict[str, Indexing], repeat: int) -> Iterable[Senders]:
    return [{(name, None): indexing for name, indexing in indexings.items()}]


@dataclass(frozen=True)
class Plan:
    """What to send, what to break, and what to count beside the routes."""

    activity: str | None  # For the progress bar, if there is to be one.
    # From a repeat's indexings to so many `groups`, of which only one is in memory at a time.
    senders: Callable[[dict[str, Indexing], int], Iterable[Senders]] = by_address
    groups: int = 1
    failures: Sequence[Failure] = ()
    backtrack: int = 0  # The hops in all that a packet which is stuck may make.
    counts_load: bool = False
    compares_with_shortest: bool = False  # In load, and in the worst stretch of linked pairs.
    details: Details = field(default_factory=Details)


def failures_in(testbed: Testbed, fail: Any) -> list[Failure]:
    failures = [] if fail is None else failures_on(testbed.network, fail)
    for failure in failures:
        if failure.rounds_to_none(testbed.network):
            asked = f"{failure.kind}:{failure.share:g}"
            note(f"{asked} rounds to none in {testbed.name}, so nothing fails")
    return failures


def measure(testbed: Testbed, plan: Plan) -> list[Measurement]:
    """In the order of the schemes."""
    with progress(plan.activity, 2 * testbed.repeats + 1e-6) as bar:
        # The bar counts 1 for indexing a repeat, and 1 for its packets.
        measuring = _Measuring(testbed, plan, lambda share: bar.update(share / plan.groups))
        for repeat, indexed in enumerate(testbed.indexings(bar.update)):
            indexings = {name: each.indexing for name, each in indexed.items()}
            for senders in plan.senders(indexings, repeat):
                measuring.add(senders, repeat, indexed)
                del senders  # Or it would be held while the next group is made.
    found = measuring.found.values()
    measurements = [each for scheme in testbed.schemes for each in found if each.scheme == scheme]
    pooled = {each.scheme: each.pooled for each in measurements}
    plan.details.report_loads(testbed, measuring.shortest, pooled)
    return measurements


class _Sent(NamedTuple):
    """The outcome of one trial."""

    senders: Senders
    tallies: list[Tally]
    shortest: Tally
    damage: Damage


@dataclass
class _Measuring:
    """One network's measurements, as the repeats come in."""

    testbed: Testbed
    plan: Plan
    advance: Callable[[float], object]
    found: dict[tuple[object, ...], Measurement] = field(default_factory=dict)
    shortest: Tally = field(default_factory=Tally)
    _own_pairs_load: Tally | None = None  # The pairs are the same in each repeat, so this is too.

    def add(self, senders: Senders, repeat: int, indexed: dict[str, TimedIndexing]) -> None:
        roots = {name: each.indexing.labels.root for name, each in indexed.items()}
        worst = self._worst_linked_stretches(senders, repeat)
        fitted = {key: each for key, each in senders.items() if key[0] in self.testbed.fitted}
        on_uniform_pairs = self.testbed.trial(repeat).on_uniform_pairs(list(fitted.values()))
        uniform = dict(zip(fitted, on_uniform_pairs, strict=True))
        failures: Sequence[Failure | None] = self.plan.failures or [None]
        for failure in failures:
            for lost_root, group in self._by_lost_root(senders, roots, failure).items():
                tallies, damages = [Tally() for _ in group], []
                for sent in self._trials(group, repeat, failure, lost_root):
                    damages.append(sent.damage)
                    for total, tally in zip(tallies, sent.tallies, strict=True):
                        total.add(tally)
                for (key, sender), tally in zip(sent.senders.items(), tallies, strict=True):
                    scheme, _ = key
                    figures = figures_of_costs(sender, tally)
                    figures |= figures_of_load(tally, sent.shortest, roots[scheme])
                    figures["index_seconds"] = indexed[scheme].seconds
                    figures["linked_stretch"] = worst.get(key, np.nan)
                    new = Measurement(self.testbed, *key, failure)
                    measurement = self.found.setdefault((key, failure), new)
                    measurement.add(tally, figures, roots[scheme], damages)
                    measurement.uniform.add(uniform.get(key, Tally()))
            if failure is not None:
                self.advance(1 / len(self.plan.failures))

    def _worst_linked_stretches(self, senders: Senders, repeat: int) -> dict[object, float]:
        if not self.plan.compares_with_shortest:
            return {}
        worst, schemes = self.testbed.trial(repeat).worst_linked_stretch, self.testbed.schemes
        tasks = (partial(worst, each, schemes[scheme]) for (scheme, _), each in senders.items())
        return dict(zip(senders, in_order(tasks, self.testbed.jobs), strict=True))

    def _by_lost_root(
        self, senders: Senders, roots: dict[str, int | None], failure: Failure | None
    ) -> dict[int | None, Senders]:
        if failure is None or failure.kind != "root":
            return {None: senders}
        groups: dict[int | None, Senders] = {}
        for (scheme, lookup), sender in senders.items():
            root = self._stand_in if roots[scheme] is None else roots[scheme]
            groups.setdefault(root, {})[scheme, lookup] = sender
        return groups

    @cached_property
    def _stand_in(self) -> int:
        return stand_in_for_root(self.testbed.network, self.testbed.seed, self.testbed.root)

    def _trials(
        self, senders: Senders, repeat: int, failure: Failure | None, lost_root: int | None
    ) -> Iterator[_Sent]:
        if failure is None:
            return iter([self._on_whole_network(senders, repeat)])
        testbed, network, plan = self.testbed, self.testbed.network, self.plan
        parts = testbed.traffic.split(_damages_a_repeat(testbed, failure))
        # The cores share either the damages, or the packets of the only one.
        jobs_for_damages, jobs = (1, testbed.jobs) if len(parts) == 1 else (testbed.jobs, 1)

        def under_damage(draw: int) -> _Sent:
            number = draw * testbed.repeats + repeat  # A first draw has the pairs of `compare`.
            damaged = failure.apply_to(network, lost_root, testbed.seed, number)
            live, traffic = damaged.live, parts[draw].among(damaged.members)
            trial = Trial(live, traffic, testbed.seed, (number,), jobs, plan.counts_load)
            left = {key: each.damaged(live, plan.backtrack) for key, each in senders.items()}
            shortest, tallies = trial.run(list(left.values()))
            damage = Damage(
                packets=traffic.packets,
                sent_share=traffic.volume / parts[draw].volume,
                connected=damaged.connected,
                dead_links=network.edge_count - live.edge_count,
                dead_vertices=int(np.count_nonzero(~damaged.is_alive)),
                lost_root=lost_root,
            )
            return _Sent(left, tallies, shortest, damage)

        tasks = (partial(under_damage, draw) for draw in range(len(parts)))
        return in_order(tasks, jobs_for_damages)

    def _on_whole_network(self, senders: Senders, repeat: int) -> _Sent:
        testbed, details, load = self.testbed, self.plan.details, self.plan.counts_load
        trial = replace(testbed.trial(repeat), load=load, link_load=details.wants_links)
        listener = details.listener(testbed, repeat)
        shortest, tallies = trial.run(list(senders.values()), self.advance, listener)
        if self.plan.compares_with_shortest:
            self._own_pairs_load = self._own_pairs_load or trial.exact_load()
            self.shortest.add(shortest := self._own_pairs_load or shortest)
        return _Sent(senders, tallies, shortest, Damage(testbed.traffic.packets))


def _damages_a_repeat(testbed: Testbed, failure: Failure) -> int:
    network, pairs = testbed.network, testbed.traffic.sampled
    if pairs is None or not failure.is_random(network):
        return 1
    affordable = min(pairs // _FEWEST_PAIRS_A_DAMAGE, _MOST_LINKS_A_REPEAT // network.edge_count)
    return max(1, min(_MOST_DAMAGES_A_REPEAT, affordable))
