"""Which schemes, lookups and options are tried, and which of them are measured further."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from gtnav.base import specs
from gtnav.base.errors import InputError
from gtnav.base.report import note
from gtnav.base.threads import in_order
from gtnav.experiments.choice.bench import Bench
from gtnav.experiments.choice.budget import Budget
from gtnav.experiments.choice.candidate import Candidate
from gtnav.experiments.choice.ranking import best_of_each_family, ranked, shortlist
from gtnav.experiments.request import Request, without_slow_ones
from gtnav.lookup import parse_lookup
from gtnav.lookup.interface import Lookup
from gtnav.schemes import parse_schemes
from gtnav.schemes.scheme import Scheme

_MOST_SPARE_BITS = 4  # In an index. They give each vertex room for 15 newcomers or more.
_LOOKUPS_KEPT = 3  # So many of the best go on to be tried with every variant of every scheme.


@dataclass(eq=False)
class Search:
    """Among schemes and lookups, a bare name stands for all its variants that are worth trying."""

    request: Request
    bench: Bench
    budget: Budget
    lookups: dict[str, Lookup] | None  # None, if senders have addresses.
    advance: Callable[[float], object]  # Is told of shares of the work, which add up to 1.
    by_address: list[Candidate] = field(default_factory=list)
    by_name: list[Candidate] = field(default_factory=list)
    _tried: set[tuple[str, str | None]] = field(default_factory=set)

    def run(self) -> list[Candidate]:
        """All that were tried, the best first."""
        if self.lookups is None:
            self._try_schemes(self.budget.state, 0.9)
        else:
            self._try_by_name(self.lookups)
        bench, repeats = self.bench, self.bench.testbed.repeats
        while self._improve_shortlist():
            pass
        self.advance(0.05)
        order = self._ranked()
        for group in bench.in_groups(shortlist(order)):
            scores = (each.score for each in group)
            if not bench.is_exact:
                scores = (score for score, _ in bench.measure(group, "retest", repeats))
            for each, score in zip(group, scores, strict=True):
                each.retest = score
        return order

    def _improve_shortlist(self) -> bool:
        """Take one step, which may change the ranking. Returns whether there was one to take."""
        listed = shortlist(self._ranked())
        if any(self._replace(each, self._with_room(each)) for each in listed):
            return True
        # One that was lucky drops out when it is measured well, and another takes its place.
        if not self.bench.is_exact and (waiting := [c for c in listed if not c.is_finalist]):
            self._measure(waiting, "final", self.bench.testbed.repeats, 0)
            return True
        return any(self._replace(best, self._with_budget(best)) for best in listed[:1])

    def _with_room(self, candidate: Candidate) -> list[dict[str, int]]:
        """Options that leave gaps between the indices for newcomers, the widest first."""
        is_open = ":" not in candidate.scheme or candidate.scheme not in self.bench.testbed.schemes
        scheme = candidate.indexing.scheme
        if not (is_open and scheme.is_renumbered) or scheme.limit or scheme.header_limit:
            return []
        least = self.bench.testbed.network.size.bit_length()
        return [{"bits": least + spare} for spare in range(_MOST_SPARE_BITS, -1, -1)]

    def _with_budget(self, candidate: Candidate) -> list[dict[str, int]]:
        """Options that make an index remember the budget, less what a lookup or a failure adds."""
        indexing, needs, (state, header) = candidate.indexing, candidate.needs, self.budget
        scheme, options = indexing.scheme, {}
        if state is not None and scheme.limit is None:
            options["limit"] = state - needs.state + int(np.max(indexing.costs().state))
        if header is not None and scheme.header_limit is None:
            options["header_limit"] = header - needs.header + indexing.largest_header()
        if state is not None and candidate.lookup and scheme.total_limit is None:
            options["total_limit"] = state
        if options and indexing.network.name_bits:
            options["name_bits"] = scheme.name_bits or indexing.network.name_bits
        return [options] if options and scheme.has_labels and not scheme.runs_users_code else []

    def _replace(self, old: Candidate, changes: list[dict[str, int]]) -> bool:
        """By its form with the first of these further options that fits, if any does."""
        for options in changes:
            unwritten = (f"{key}={v}" for key, v in options.items() if f":{key}=" not in old.scheme)
            name = ":".join([old.scheme, *unwritten])
            scheme = replace(old.indexing.scheme, **options)
            if not self._is_new(name, old.lookup) or (new := self._index(name, scheme)) is None:
                continue
            new.lookup = old.lookup
            self._measure([new], "search", 1, 0)
            if new.fits:
                candidates = self.by_address if old.lookup is None else self.by_name
                candidates[candidates.index(old)] = new
                return True
        return False

    def _ranked(self) -> list[Candidate]:
        if self.lookups is None:
            return ranked(self.by_address)
        direct = (each for each in self.by_address if each.indexing.scheme.is_addressed_by_name)
        return ranked([*direct, *self.by_name])

    def _try_by_name(self, named: dict[str, Lookup]) -> None:
        """All pairings would take long. So each family's best and smallest variant get all the
        lookups; and then all variants get the best lookups, and the room that those leave."""
        self._try_schemes(None if self.budget.state is None else 1, 0.2)
        lookups, order = self._lookup_variants(named), ranked(self.by_address)
        smallest = sorted(order, key=lambda each: (each.needs.state, each.needs.header))
        self._try_lookups(best_of_each_family(order) + best_of_each_family(smallest), lookups, 0.4)
        if fitting := [each for each in ranked(self.by_name) if each.fits]:
            best = list(dict.fromkeys(str(each.lookup) for each in fitting))[:_LOOKUPS_KEPT]
            if self.budget.state is not None:
                self._try_schemes(max(1, self.budget.state - fitting[0].needs.of_lookup), 0.15)
            with_room = [each for each in self.by_address if each.fits]
            self._try_lookups(with_room, {name: lookups[name] for name in best}, 0.15)

    def _try_schemes(self, limit: int | None, work: float) -> None:
        named, new = self._scheme_variants(limit), []
        tasks = [partial(self._index, name, scheme) for name, scheme in named.items()]
        for candidate in in_order(tasks, self.bench.testbed.jobs, len(tasks)):
            new += [candidate] if candidate else []
            self.advance(0.8 * work / len(named))
        self._measure(new, "search", 1, 0.2 * work)
        self.by_address = _distinct(self.by_address + new)

    def _index(self, name: str, scheme: Scheme) -> Candidate | None:
        request, testbed = self.request, self.bench.testbed
        is_asked_for = request.schemes is not None and name in testbed.schemes
        unasked = frozenset(() if is_asked_for else [name])
        try:
            made = replace(testbed, schemes={name: scheme}, unasked=unasked).index(name, 0)
        except InputError as error:
            if is_asked_for or hasattr(scheme, "root"):  # Then the user's root is at fault.
                raise
            note(f"{name} is left out: {error}")
            return None
        return made and Candidate(name, None, made.indexing)

    def _scheme_variants(self, limit: int | None) -> dict[str, Scheme]:
        """Those that have not been tried yet."""
        request, network = self.request, self.bench.testbed.network
        variants: dict[str, Scheme] = {}
        for name, scheme in self.bench.testbed.schemes.items():
            is_open = not (scheme.runs_users_code or ":" in name)
            options = scheme.worth_trying(network, limit) if is_open else []
            if request.root is not None:
                options = [each for each in options if not each.startswith("root=")]
            own = {} if request.schemes is None else {name: scheme}
            if options:
                own = parse_schemes(_spelled_out(name, options), request.root)
            own = {key: each for key, each in own.items() if self._is_new(key)}
            usual = scheme.indexing_seconds(network)
            no_slower = [key for key, s in own.items() if s.indexing_seconds(network) <= usual]
            variants |= without_slow_ones(own, network, no_slower)
        return variants

    def _lookup_variants(self, named: dict[str, Lookup]) -> dict[str, Lookup]:
        network, variants = self.bench.testbed.network, {}
        for name, lookup in named.items():
            for spec in [name] if ":" in name else _spelled_out(name, lookup.worth_trying(network)):
                try:
                    parse_lookup(spec).check_fits(network)
                    variants[spec] = parse_lookup(spec)
                except InputError as error:
                    if len(named) == 1:
                        raise
                    note(f"{spec} is left out: {error}")
        return variants

    def _try_lookups(
        self, candidates: Iterable[Candidate], lookups: dict[str, Lookup], work: float
    ) -> None:
        new = [
            Candidate(each.scheme, name, each.indexing)
            for each in candidates
            if not each.indexing.scheme.is_addressed_by_name
            for name, lookup in lookups.items()
            if lookup.suits(each.indexing.scheme) and self._is_new(each.scheme, name)
        ]
        self._measure(new, "search", 1, work)
        self.by_name += new

    def _is_new(self, scheme: str, lookup: str | None = None) -> bool:
        """True only the first time that it is asked."""
        is_new = (scheme, lookup) not in self._tried
        self._tried.add((scheme, lookup))
        return is_new

    def _measure(
        self, candidates: Sequence[Candidate], stage: str, repeats: int, work: float
    ) -> None:
        for group in self.bench.in_groups(candidates):
            measured = self.bench.measure(group, stage, repeats)
            for each, (score, needs) in zip(group, measured, strict=True):
                each.score, each.needs, each.is_finalist = score, needs, stage == "final"
                each.excess = self.budget.excess(needs.state, needs.header)
            self.advance(work * len(group) / len(candidates))


def _spelled_out(name: str, options: list[str]) -> list[str]:
    return [spec for each in options for spec in specs.expand(f"{name}:{each}".rstrip(":"))]


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    """Options that change nothing, such as a budget that is not used up, are kept once."""
    alike: dict[tuple[object, ...], Candidate] = {}
    for each in candidates:
        figures = each.needs, each.score.ratio, each.delivery.share, each.indexing.labels.root
        alike.setdefault((each.family, *figures), each)
    return list(alike.values())
