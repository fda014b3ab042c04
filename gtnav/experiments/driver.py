"""What every experiment goes through: index, break, send, repeat, and finish the table."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from gtnav.base.report import note, progress
from gtnav.base.threads import in_order
from gtnav.experiments.columns import Row, finished
from gtnav.experiments.details import Details
from gtnav.experiments.results import Damage, Results
from gtnav.experiments.study import Setup, Study, TimedIndexing
from gtnav.experiments.tally import Tally
from gtnav.experiments.trial import Sender, Trial, figures_of_costs, figures_of_load
from gtnav.indexes.failure import Failure, failures_on, stand_in_for_root
from gtnav.schemes.indexing import Indexing

# Damages differ far more than the packets under one damage do, so sampled pairs are shared out
# among several. Each costs a pass over the links, so a very large network gets fewer.
_MOST_DAMAGES_A_REPEAT, _FEWEST_PAIRS_A_DAMAGE, _MOST_LINKS_A_REPEAT = 20, 25, 4_000_000


class Case(NamedTuple):
    """What one set of results is about."""

    scheme: str
    lookup: str | None = None
    failure: Failure | None = None


Senders = dict[Case, Sender]


@dataclass(kw_only=True)
class Experiment(ABC):
    """What it does to the network, what it sends, and its rows."""

    activity: ClassVar[str]  # For the progress bar.
    default_schemes: ClassVar[tuple[str, ...]]
    # Whether a stored index, like a navigator, is measured alone if no schemes are named.
    measures_stored_alone: ClassVar[bool] = True
    counts_load: ClassVar[bool] = True
    counts_shortest_load: ClassVar[bool] = False
    seeks_worst_stretch: ClassVar[bool] = False  # If so, a sample is joined by the linked pairs.

    fail: Any = None
    budget: int = 0  # The hops in all that a packet which is stuck may make.
    details: Details = field(default_factory=Details)

    def prepare(self, setup: Setup) -> int:
        """Refuse what cannot work on this network. Returns how many groups `senders` will give."""
        return 1

    def failures(self, setup: Setup) -> list[Failure]:
        failures = [] if self.fail is None else failures_on(setup.network, self.fail)
        for failure in failures:
            if failure.rounds_to_none(setup.network):
                asked = f"{failure.kind}:{failure.share:g}"
                note(f"{asked} rounds to none in {setup.name}, so nothing fails")
        return failures

    def senders(
        self, study: Study, indexings: dict[str, Indexing], repeat: int
    ) -> Iterator[Senders]:
        """In groups, of which only one need be in memory at a time."""
        yield {Case(name): indexing for name, indexing in indexings.items()}

    @abstractmethod
    def rows(self, setup: Setup, results: dict[Case, Results]) -> list[Row]: ...

    def facts(self, results: dict[Case, Results]) -> dict[str, Any]:
        """What the table's `attrs` say of one network, beside its size and the options."""
        return {}


def run(study: Study, experiment: Experiment) -> pd.DataFrame:
    rows, facts, named = [], {}, study.named_schemes(experiment.default_schemes)
    for name, network, given in study.networks():
        schemes, reused = named, dict[str, Indexing]()
        if given is not None:
            are_defaults, alone = study.schemes is None, experiment.measures_stored_alone
            schemes, reused = given.among(named, study.root, are_defaults=are_defaults, alone=alone)
        setup = study.setup(name, network, schemes, reused)
        results = measure(study, setup, experiment)
        rows += _with_uniform_ratios(experiment.rows(setup, results), setup, results)
        facts[name] = setup.facts() | experiment.facts(results)
        facts[name]["is_sampled"] = setup.traffic.sampled is not None
    return finished(rows, study.seed, facts)


def _with_uniform_ratios(rows: list[Row], setup: Setup, results: dict[Case, Results]) -> list[Row]:
    """As `ratio` is, they are those of packets that have the address."""
    ratios = {case.scheme: each.uniform_ratio for case, each in results.items() if not case.lookup}
    for row in rows if setup.fitted else ():
        row.later_cells["uniform_ratio"] = ratios[row.cells["scheme"]]
    return rows


def measure(study: Study, setup: Setup, experiment: Experiment) -> dict[Case, Results]:
    groups, failures = experiment.prepare(setup), experiment.failures(setup)
    with progress(experiment.activity, 2 * study.repeats + 1e-6) as bar:
        measuring = _Measuring(study, setup, experiment, [*failures] or [None], bar, groups)
        for repeat, indexed in enumerate(study.indexings(setup, bar.update)):
            indexings = {name: each.indexing for name, each in indexed.items()}
            for senders in experiment.senders(study, indexings, repeat):
                measuring.add(senders, repeat, indexed)
                del senders  # Or it would be held while the next group is made.
    results = {case: r for case, r in measuring.results.items() if case.scheme in setup.schemes}
    pooled = {case.scheme: each.pooled for case, each in results.items()}
    experiment.details.report_loads(setup, measuring.shortest, pooled)
    return results


class _Sent(NamedTuple):
    """The outcome of one trial."""

    senders: Senders
    tallies: list[Tally]
    shortest: Tally
    damage: Damage


@dataclass
class _Measuring:
    """One network's results, as the repeats come in."""

    study: Study
    setup: Setup
    experiment: Experiment
    failures: list[Failure | None]
    bar: tqdm  # Counts 1 for indexing a repeat, and 1 for its packets.
    groups: int  # Of senders, in each repeat.
    results: dict[Case, Results] = field(default_factory=lambda: defaultdict(Results))
    shortest: Tally = field(default_factory=Tally)
    _own_pairs_load: Tally | None = None  # The pairs are the same in each repeat, so this is too.

    def add(self, senders: Senders, repeat: int, indexed: dict[str, TimedIndexing]) -> None:
        roots = {name: each.indexing.labels.root for name, each in indexed.items()}
        worst = self._worst_linked_stretches(senders, repeat)
        fitted = {
            case: sender
            for case, sender in senders.items()
            if indexed[case.scheme].indexing.labels.is_fitted
        }
        on_uniform_pairs = self._trial(repeat).on_uniform_pairs(list(fitted.values()))
        uniform = dict(zip(fitted, on_uniform_pairs, strict=True))
        for failure in self.failures:
            for lost_root, group in self._by_lost_root(senders, roots, failure).items():
                tallies, damages = [Tally() for _ in group], []
                for sent in self._trials(group, repeat, failure, lost_root):
                    damages.append(sent.damage)
                    for total, tally in zip(tallies, sent.tallies, strict=True):
                        total.add(tally)
                for (case, sender), tally in zip(sent.senders.items(), tallies, strict=True):
                    figures = figures_of_costs(sender, tally)
                    figures |= figures_of_load(tally, sent.shortest, roots[case.scheme])
                    figures["index_seconds"] = indexed[case.scheme].seconds
                    figures["linked_stretch"] = worst.get(case, np.nan)
                    results = self.results[case._replace(failure=failure)]
                    results.add(tally, figures, roots[case.scheme], damages)
                    results.uniform.add(uniform.get(case, Tally()))
            if failure is not None:
                self.bar.update(1 / len(self.failures) / self.groups)

    def _trial(self, repeat: int) -> Trial:
        """On the whole network."""
        study, setup = self.study, self.setup
        return Trial(setup.network, setup.traffic, study.seed, (repeat,), study.jobs)

    def _worst_linked_stretches(self, senders: Senders, repeat: int) -> dict[Case, float]:
        if not self.experiment.seeks_worst_stretch:
            return {}
        worst, schemes = self._trial(repeat).worst_linked_stretch, self.setup.schemes
        tasks = (partial(worst, each, schemes[case.scheme]) for case, each in senders.items())
        return dict(zip(senders, in_order(tasks, self.study.jobs), strict=True))

    def _by_lost_root(
        self, senders: Senders, roots: dict[str, int | None], failure: Failure | None
    ) -> dict[int | None, Senders]:
        if failure is None or failure.kind != "root":
            return {None: senders}
        groups: dict[int | None, Senders] = defaultdict(dict)
        for case, sender in senders.items():
            root = roots[case.scheme]
            groups[self._stand_in if root is None else root][case] = sender
        return groups

    @cached_property
    def _stand_in(self) -> int:
        return stand_in_for_root(self.setup.network, self.study.seed, self.study.root)

    def _trials(
        self, senders: Senders, repeat: int, failure: Failure | None, lost_root: int | None
    ) -> Iterator[_Sent]:
        if failure is None:
            return iter([self._on_whole_network(senders, repeat)])
        study, network = self.study, self.setup.network
        parts = self.setup.traffic.split(_damages_a_repeat(self.setup, failure))
        # The cores share either the damages, or the packets of the only one.
        jobs_for_damages, jobs = (1, study.jobs) if len(parts) == 1 else (study.jobs, 1)

        def under_damage(draw: int) -> _Sent:
            purpose = (repeat, draw) if draw else (repeat,)
            damaged = failure.apply_to(network, lost_root, study.seed, *purpose)
            live, traffic = damaged.live, parts[draw].among(damaged.members)
            trial = Trial(live, traffic, study.seed, purpose, jobs, self.experiment.counts_load)
            left = {
                case: each.damaged(live, self.experiment.budget) for case, each in senders.items()
            }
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

        return in_order(
            (partial(under_damage, draw) for draw in range(len(parts))), jobs_for_damages
        )

    def _on_whole_network(self, senders: Senders, repeat: int) -> _Sent:
        setup, details, load = self.setup, self.experiment.details, self.experiment.counts_load
        trial = replace(self._trial(repeat), load=load, link_load=details.wants_links)

        def advance(share: float) -> None:
            self.bar.update(share / self.groups)

        shortest, tallies = trial.run(
            list(senders.values()), advance, details.listener(setup, repeat)
        )
        if self.experiment.counts_shortest_load:
            self._own_pairs_load = self._own_pairs_load or trial.exact_load()
            self.shortest.add(shortest := self._own_pairs_load or shortest)
        return _Sent(senders, tallies, shortest, Damage(setup.traffic.packets))


def _damages_a_repeat(setup: Setup, failure: Failure) -> int:
    network, pairs = setup.network, setup.traffic.sampled
    if pairs is None or not failure.is_random(network):
        return 1
    affordable = min(pairs // _FEWEST_PAIRS_A_DAMAGE, _MOST_LINKS_A_REPEAT // network.edge_count)
    return max(1, min(_MOST_DAMAGES_A_REPEAT, affordable))
