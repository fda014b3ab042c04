"""Whether an index that came with a graph is used, or the graph is indexed anew.

An index comes with a graph if the graph was stored with one, or is a navigator. It serves a
request for its own scheme that spells out no option other than the index has.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gtnav.base import specs
from gtnav.base.errors import InputError
from gtnav.base.randomness import Seed
from gtnav.base.report import note
from gtnav.graphs.network import Network
from gtnav.indexes import stored
from gtnav.io.loading import network_of
from gtnav.io.readers.options import ReadOptions
from gtnav.schemes import SCHEMES, SchemeLike, parse_scheme, parse_schemes
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.options import described, have_one_rule, options_of, unescaped
from gtnav.schemes.scheme import Scheme


@dataclass(eq=False)
class GivenIndex:
    network: Network
    scheme: Scheme
    seed: int
    record: dict[str, Any] | None = None  # What a stored index says of itself.

    @property
    def is_navigator(self) -> bool:
        return self.record is None

    @classmethod
    def stored_in(cls, network: Network) -> "GivenIndex | None":
        if (record := stored.stored_record(network)) is None:
            return None
        scheme = parse_scheme(record["scheme"], record["options"])
        return cls(network, scheme, record["seed"], record)

    @classmethod
    def of(cls, indexing: Indexing) -> "GivenIndex":
        given = cls(indexing.network, indexing.scheme, indexing.seed)
        given.indexing = indexing
        return given

    @cached_property
    def indexing(self) -> Indexing:
        """Raises InputError if the stored labels no longer fit the graph."""
        assert self.record is not None
        indexing = stored.restore(self.network, self.record)
        self.scheme = indexing.scheme  # An old format's options may have been upgraded.
        return indexing

    def fits_geometry(self) -> bool:
        """Whether the lengths and positions are those that it was made with. Says so if not."""
        if self.record is None or stored.agrees_on_geometry(self.network, self.record):
            return True
        note("indexing anew, as the stored index was made with other lengths or positions")
        return False

    def serves(self, asked: Scheme, spelled_out: Iterable[str] | None = None) -> bool:
        """By default, all of the options count as spelled out."""
        if not have_one_rule(self.scheme, asked):
            return False
        ours, theirs = (options_of(each, self.network) for each in (self.scheme, asked))
        keys = ours.keys() | theirs.keys() if spelled_out is None else spelled_out
        return all(ours.get(key) == theirs.get(key) for key in keys)

    def _row_among(self, schemes: Mapping[str, Scheme], root: object) -> str | None:
        """In a table, one row gets the index: that with all its options, or else its bare name."""
        if exact := [name for name, scheme in schemes.items() if self.serves(scheme)]:
            return exact[0]
        bare = schemes.get(self.scheme.name)
        is_served = bare is not None and self.serves(bare, [] if root is None else ["root"])
        return self.scheme.name if is_served else None

    def among(
        self, schemes: dict[str, Scheme], root: object, *, are_defaults: bool, alone: bool
    ) -> tuple[dict[str, Scheme], dict[str, Indexing]]:
        """The rows of a table, and the one that measures this index, if any does.

        Among default schemes it gets a row in any case. A navigator then stands alone, as does a
        stored index if it is to be `alone`; such a one is also refused if it no longer fits.
        """
        if not self.fits_geometry():
            return schemes, {}
        try:
            indexing = self.indexing
        except InputError as error:
            if alone:
                raise
            cause = str(error).rpartition(";")[0] or error  # Without the advice to index anew.
            note(f"indexing anew, as {cause}")
            return schemes, {}
        held, row = described(self.scheme, self.network), self._row_among(schemes, root)
        if are_defaults and root is None:
            if alone or self.is_navigator:
                schemes, row = {}, None
            row = row or held
        if row is None:
            note(f"indexing anew, as the index that was given is {held}")
            return schemes, {}
        if not (self.is_navigator and row == held):
            note(f"{row} is measured as it is stored, {held} (--fresh indexes anew)")
        return schemes | {row: self.scheme}, {row: indexing}

    def to_verify(
        self, schemes: dict[str, Scheme] | None, root: object, seed: Seed
    ) -> tuple[dict[str, Scheme], dict[str, Indexing]]:
        """The same for checks, which take a stored index as `index` does."""
        name = self.scheme.name
        if schemes is None and root is None and self.is_navigator:
            return {name: self.scheme}, {name: self.indexing}
        schemes = schemes or parse_schemes([name], root)
        if self.is_navigator or root is not None:
            return schemes, {}
        built_in = (name for name, scheme in schemes.items() if not scheme.runs_users_code)
        found = {name: reused_or_new(self.network, self, name, {}, seed) for name in built_in}
        return schemes | {name: each.scheme for name, each in found.items()}, found


def network_and_index(
    source: Any, seed: int, reading: ReadOptions, *, fresh: bool = False
) -> tuple[Network, GivenIndex | None]:
    """The network in a source or a navigator, and unless `fresh` the index that came with it."""
    if not isinstance(indexing := getattr(source, "_indexing", None), Indexing):
        network = network_of(source, seed, reading)
        return network, None if fresh else GivenIndex.stored_in(network)
    if reading.changes_geometry:
        raise InputError("a navigator has its own lengths and positions; give them to index")
    return indexing.network, None if fresh else GivenIndex.of(indexing)


def reused_or_new(
    network: Network,
    given: GivenIndex | None,
    spec: SchemeLike | None,
    options: Mapping[str, Any],
    seed: Seed,
) -> Indexing:
    """The indexing for one scheme. What is not asked for is taken from the given index."""
    if given is None or not isinstance(spec, str | None):
        return Indexing.make(network, parse_scheme(spec or "asd", options), seed.value)
    name, spelled_out = specs.parse(spec or given.scheme.name, "scheme", SCHEMES)
    spelled_out = {key: unescaped(text) for key, text in spelled_out.items()} | dict(options)
    held = options_of(given.scheme, network)
    scheme = parse_scheme(name, (held if name == given.scheme.name else {}) | spelled_out)
    if not given.fits_geometry() or network.demand is not None:
        return Indexing.make(network, scheme, seed.value if seed.is_given else given.seed)
    spelled = described(given.scheme, network)
    if not given.serves(scheme, spelled_out) or (seed.is_given and seed.value != given.seed):
        note(f"indexing anew, as the stored index is {spelled} with seed {given.seed}")
        return Indexing.make(network, scheme, seed.value)
    if spec and not given.serves(parse_scheme(spec, options)):
        note(f"using the stored index, which is {spelled}")
    return given.indexing
