"""Indexing a network, and routing single packets on it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np

from gtnav.base.destinations import PathLike, check_destination
from gtnav.base.errors import InputError
from gtnav.base.jit import Array, as_list
from gtnav.base.randomness import Seed
from gtnav.base.report import note
from gtnav.graphs import backend
from gtnav.graphs.backend import Graph, Vertex, VertexPropertyMap
from gtnav.graphs.edits import edited
from gtnav.graphs.trees import NO_PARENT
from gtnav.indexes import stored
from gtnav.indexes.maintenance import Changes
from gtnav.indexes.one_packet import SinglePackets
from gtnav.indexes.records import write_records
from gtnav.indexes.reuse import network_and_index, reused_or_new
from gtnav.indexes.update import updated
from gtnav.io import exports
from gtnav.io.lists import read_pairs
from gtnav.io.loading import read
from gtnav.io.readers.options import ReadKeywords, ReadOptions
from gtnav.io.types import CoordsLike, FailuresLike, GraphLike, PairsLike
from gtnav.lookup import parse_lookup
from gtnav.schemes import SchemeLike, parse_scheme
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.scheme import Scheme

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A name, which may be any node of a networkx graph, or a graph-tool vertex or its number.
VertexLike: TypeAlias = Hashable
OptionLike: TypeAlias = Hashable | Sequence[str | int] | CoordsLike


@dataclass(frozen=True)
class Route:
    """The way that one packet took, as `Navigator.route` returns it.

    Attributes
    ----------
    path : list of VertexLike
        The vertices that it passed, from the source on.
    hops : int
        How many links it crossed.
    distance : float or None
        The shortest way to the target: in hops, or a length if links have lengths. None if a
        failure has left no way.
    length : float or None
        The length of the path, if links have lengths.
    delivered : bool
        Whether it arrived.

    Examples
    --------
    >>> way = index([("a", "b"), ("b", "c")], seed=1).route("a", "c")
    >>> way.path, way.hops, way.delivered
    (['a', 'b', 'c'], 2, True)
    """

    path: list[VertexLike]
    hops: int
    distance: float | None
    length: float | None = None
    delivered: bool = True

    def __repr__(self) -> str:
        more = "" if self.length is None else f", length={self.length}"
        if not self.delivered:
            more += ", delivered=False"
        return f"Route(path={self.path!r}, hops={self.hops}, distance={self.distance}{more})"


@dataclass(frozen=True, repr=False)
class RouteByName(Route):
    """A first packet's way. Its path includes a query and the answer, where it waited for those."""

    legs: list[dict[str, Any]] = field(default_factory=list)
    query_messages: int = 0


class Navigator:
    """An indexed network, on which packets can be routed. `index` makes one.

    Attributes
    ----------
    changes : Changes or None
        What `update` did to make this navigator, in counts of vertices: ``vertices``, ``joined``,
        ``left``, ``changed``, ``forced`` and ``told``, and whether it was indexed ``afresh``.

    Examples
    --------
    >>> nav = index([("a", "b"), ("b", "c"), ("c", "d")], "asd:root=a", seed=1)
    >>> nav
    <Navigator: asd on 4 vertices, seed 1>
    >>> nav.root_name, nav.route("d", "b").hops
    ('a', 2)
    """

    changes: Changes | None = None  # What `update` did to make this navigator.

    def __init__(self, indexing: Indexing) -> None:
        self._indexing, self._network = indexing, indexing.network
        self._sender = SinglePackets(indexing)
        numbers, members = self._network.raw.numbers, self._network.members
        self._numbers = np.arange(len(members)) if numbers is None else numbers[members]
        if numbers is not None:  # The caller may change their graph, so read it now.
            _ = self._network.names, self.index, self.parent

    def __repr__(self) -> str:
        return f"<Navigator: {self.scheme} on {self._network.size:,} vertices, seed {self.seed}>"

    @property
    def scheme(self) -> str:
        """The scheme's name, without its options."""
        return self._indexing.scheme.name

    @property
    def seed(self) -> int:
        """The seed with which the network was indexed."""
        return self._indexing.seed

    @cached_property
    def graph(self) -> Graph:
        """The graph that `index`, `parent` and `root` belong to.

        This is the caller's own if that was a graph-tool graph, and else the largest component.
        """
        raw = self._network.raw
        return self._network.copy() if raw.numbers is None else raw.owner

    @cached_property
    def index(self) -> VertexPropertyMap:
        """Each vertex's index. It is 1 to n, or spread out with ``bits``; 0 if it is not routed."""
        return backend.integer_map(self.graph, self._indexing.labels.index, self._numbers)

    @cached_property
    def parent(self) -> VertexPropertyMap:
        """The number of each vertex's parent in the tree, or -1."""
        parent = self._indexing.labels.maps.get("parent", np.full(self._network.size, NO_PARENT))
        numbers = np.where(parent == NO_PARENT, NO_PARENT, self._numbers[parent])
        return backend.integer_map(self.graph, numbers, self._numbers, rest=NO_PARENT)

    @property
    def root(self) -> Vertex | None:
        """The root, a vertex of `graph`. None for the schemes that have no root."""
        root = self._indexing.labels.root
        return None if root is None else backend.vertex(self.graph, self._numbers[root])

    @property
    def root_name(self) -> str | None:
        """The root's name, which as text means the root in any call. None if there is no root."""
        root = self._indexing.labels.root
        return None if root is None else str(self._network.names[root])

    def index_of(self, vertex: VertexLike) -> int:
        """Look up the index that a vertex was given.

        Parameters
        ----------
        vertex : VertexLike
            A vertex, given as in `route`.

        Returns
        -------
        int
            Its index.

        Examples
        --------
        >>> nav = index([("a", "b"), ("b", "c"), ("c", "d")], "asd:root=a", seed=1)
        >>> nav.index_of("c")
        3
        """
        return int(self._indexing.labels.index[self._network.find(vertex)])

    def route(
        self,
        source: VertexLike,
        target: VertexLike,
        *,
        fail: FailuresLike | None = None,
        backtrack: int | str | None = None,
        lookup: str | None = None,
    ) -> Route:
        """Send one packet. The same pair always takes the same way.

        Parameters
        ----------
        source, target : VertexLike
            Text is a vertex's name, and a vertex of `graph` is itself. An integer is graph-tool's
            vertex number if a graph-tool graph was indexed, and otherwise a name too. It is refused
            if that graph's names are other integers, as it could then be either.
        fail : FailuresLike, optional
            What has failed since the indexing, as in `failures`.
        backtrack : int or "all", optional
            How many hops in all a stuck packet may make, as in `failures`.
        lookup : str, optional
            The sender has only the target's name, and uses this lookup, as in `lookups`.

        Returns
        -------
        Route
            Its path is given in the same terms as `source`. With a lookup it also has ``legs``,
            each a dict with a ``purpose`` and a ``path``, and the number of ``query_messages``.

        Examples
        --------
        >>> nav = index([("a", "b"), ("b", "c"), ("c", "d")], "asd:root=a", seed=1)
        >>> nav.route("a", "d")
        Route(path=['a', 'b', 'c', 'd'], hops=3, distance=3)
        >>> nav.route("a", "d", fail=[("b", "c")]).delivered
        False
        """
        network = self._network
        way = self._sender.send(network.find(source), network.find(target), fail, backtrack, lookup)

        def in_callers_terms(path: Array) -> list[Any]:
            if isinstance(source, str):
                return list(map(str, network.names[path].tolist()))
            return as_list((network.names if network.raw.numbers is None else self._numbers)[path])

        path = in_callers_terms(way.path)
        fields = path, len(path) - 1, way.distance, way.length, way.is_delivered
        if way.by_name is None:
            return Route(*fields)
        legs = [{"purpose": purpose, "path": in_callers_terms(leg)} for purpose, leg in way.legs()]
        return RouteByName(*fields, legs, int(way.by_name.query_messages[0]))

    def plot(
        self,
        source: VertexLike,
        target: VertexLike,
        *,
        fail: FailuresLike | None = None,
        backtrack: int | str | None = None,
        lookup: str | None = None,
    ) -> "Figure":
        """Draw one packet's way over the tree.

        Parameters
        ----------
        source, target : VertexLike
            The packet's ends, as in `route`.
        fail : FailuresLike, optional
            What has failed since the indexing, as in `failures`.
        backtrack : int or "all", optional
            How many hops in all a stuck packet may make, as in `failures`.
        lookup : str, optional
            The sender has only the target's name, and uses this lookup, as in `lookups`.

        Returns
        -------
        matplotlib.figure.Figure
            Of a large network it shows a part. Write it with its ``savefig``.

        Examples
        --------
        >>> nav = index([("a", "b"), ("b", "c"), ("c", "d")], "asd:root=a", seed=1)
        >>> nav.plot("a", "d").axes[0].get_title("left")
        'ASD: 3 hops, distance 3'
        """
        from gtnav.plots.route import draw_route

        ends = self._network.find(source), self._network.find(target)
        return draw_route(self._indexing, self._sender.send(*ends, fail, backtrack, lookup))

    def update(
        self,
        graph: GraphLike | None = None,
        *,
        add_links: Iterable[Sequence[VertexLike]] = (),
        remove_links: Iterable[Sequence[VertexLike]] = (),
        add_vertices: Iterable[VertexLike] = (),
        remove_vertices: Iterable[VertexLike] = (),
        **reading: Unpack[ReadKeywords],
    ) -> "Navigator":
        """Repair the index to fit a changed network, keeping as many addresses as can be kept.

        Give either the new graph or lists of what has changed. Vertices are given as in `route`.
        An unknown name in `add_links` adds a vertex.

        Parameters
        ----------
        graph : GraphLike, optional
            The network as it is now. Its vertices are matched to the old ones by name. It must
            have lengths if the index has, and only then.
        add_links, remove_links : iterable of pairs of VertexLike, optional
            The links that have come and gone. If the index has lengths, add ``(a, b, length)``;
            for a link that is there already, that changes its length.
        add_vertices, remove_vertices : iterable of VertexLike, optional
            The vertices that have come and gone.
        **reading : ReadKeywords
            How to read the new graph: any keyword of `load`.

        Returns
        -------
        Navigator
            A new one, whose `changes` counts the vertices that joined, left and got a new address.

        Examples
        --------
        >>> nav = index([("a", "b"), ("b", "c"), ("c", "d")], "asd:bits=8:root=b", seed=1)
        >>> later = nav.update(add_links=[("a", "e")])
        >>> later.changes.joined, later.changes.changed, later.route("d", "e").hops
        (1, 0, 4)
        >>> roads = index([("a", "b", 5), ("b", "c", 7)], "tree", weight=3, seed=1)
        >>> roads.update(add_links=[("a", "b", 2), ("c", "d", 1)]).route("a", "d").length
        10.0
        """
        edits = add_links, remove_links, add_vertices, remove_vertices
        options = ReadOptions.of(reading)
        if graph is None and reading:
            raise InputError(f"{min(reading)} says how to read a new graph, but none was given")
        if graph is None:
            raw = edited(self._network, *edits)
        elif any(not isinstance(each, tuple | list) or each for each in edits):
            raise InputError("give update either a new graph or lists of changes, not both")
        else:
            raw = read(graph, self.seed, options)
        indexing, changes = updated(self._indexing, raw, announce=graph is not None)
        navigator = Navigator(indexing)
        navigator.changes = changes
        return navigator

    def save(self, path: PathLike, *, lookup: str | None = None) -> None:
        """Write the largest component's index, to use again or to deploy.

        Parameters
        ----------
        path : PathLike
            Its suffix picks the form. ``.gt`` and ``.graphml`` are for gtnav to open again,
            ``.json`` has all that each vertex stores, and ``.csv`` just the indices and parents.
        lookup : str, optional
            ``"directory"``, perhaps with options: add its homes and records to a ``.json`` file.

        Examples
        --------
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     index("er:20", "tree", seed=1).save(f"{folder}/index.gt")
        ...     index(f"{folder}/index.gt")
        <Navigator: tree on 20 vertices, seed 1>
        """
        indexing = self._indexing
        suffix = check_index_destination(indexing.scheme, path, lookup=lookup)
        if suffix in exports.GRAPH_SUFFIXES:
            exports.write_graph(stored.to_graph(indexing), path)
        elif suffix == ".json":
            write_records(indexing, path, None if lookup is None else parse_lookup(lookup))
        else:
            parent = indexing.labels.maps.get("parent", np.full(self._network.size, NO_PARENT))
            exports.write_index_table(self._network.names, indexing.labels.index, parent, path)
            held = indexing.record_fields(list(map(str, self._network.names)))
            if len(indexing.walker.closed) or not held.is_only_indices:
                note(f"{self.scheme} needs more than this to route; a .json file has everything")


NetworkLike: TypeAlias = GraphLike | Navigator
NetworksLike: TypeAlias = NetworkLike | Sequence[NetworkLike] | Mapping[str, NetworkLike]


def check_index_destination(scheme: Scheme, path: PathLike, lookup: str | None = None) -> str:
    """Returns the suffix."""
    if not scheme.has_labels:
        raise InputError(f"{scheme.name} searches without labels, so there is no index to store")
    suffix = check_destination(path, exports.INDEX_SUFFIXES)
    if scheme.runs_users_code and suffix in exports.GRAPH_SUFFIXES:
        raise InputError(
            f"cannot write {path}: a stored index holds no code, so could not route {scheme.name}; "
            "write its labels as .json"
        )
    if lookup is not None:
        if not parse_lookup(lookup).can_be_exported:
            raise InputError(f"{lookup} cannot be exported; of the lookups, only directory can")
        if scheme.is_addressed_by_name:
            raise InputError(f"in {scheme.name} a name is the address, so leave out the lookup")
        if suffix != ".json":
            raise InputError(f"cannot write {path}: only a .json file holds a lookup's records")
    return suffix


def index(
    graph: GraphLike,
    scheme: SchemeLike | None = None,
    *,
    seed: int | None = None,
    fresh: bool = False,
    pairs: PairsLike | None = None,
    demand: str | int | None = None,
    **options: OptionLike,
) -> Navigator:
    """Give the vertices of a network the labels by which a scheme routes.

    Only the largest component is indexed. If the graph carries a stored index that agrees with the
    arguments, that is used.

    Parameters
    ----------
    graph : GraphLike
        Anything that `load` reads. It is left unchanged.
    scheme : SchemeLike, optional
        A name with options, such as ``"forest:trees=4"``, or a `CustomScheme`. By default that of
        a stored index, or else ``"asd"``.
    seed : int, optional
        Fixes all that is random. Without one a seed is drawn, and kept in the result.
    fresh : bool, default False
        Index anew, even if the graph carries a stored index.
    pairs : PairsLike, optional
        Your own traffic, as in `compare`. ``ranges`` spends its ranges where that goes.
    demand : str or int, optional
        The column of the pairs that holds their demand, or ``"none"``, if it is not evident.
    **options : OptionLike
        The scheme's options, such as ``root="degree"`` or ``trees=4``; and how to read the
        network, by any keyword of `load`, such as `weight` or `coords`.

    Returns
    -------
    Navigator
        The indexed network.

    Examples
    --------
    >>> nav = index([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")], "asd", seed=1)
    >>> nav.graph.vp.name[nav.root], nav.index[nav.root]
    ('c', 1)
    >>> nav.route("a", "d")
    Route(path=['a', 'b', 'c', 'd'], hops=3, distance=3)
    """
    reading = {key: options.pop(key) for key in ReadKeywords.__optional_keys__ & options.keys()}
    how = ReadOptions.of(reading)
    return navigator_on(
        graph, scheme, options, Seed.of(seed), how, fresh=fresh, pairs=pairs, demand=demand
    )


def navigator_on(
    graph: GraphLike,
    scheme: SchemeLike | None,
    options: Mapping[str, Any],
    seed: Seed,
    reading: ReadOptions,
    *,
    fresh: bool,
    must_have: Iterable[VertexLike] = (),
    pairs: PairsLike | None = None,
    demand: str | int | None = None,
) -> Navigator:
    """A wrong scheme or vertex is refused before the indexing, which may be long."""
    if scheme is not None:
        parse_scheme(scheme, options)
    if demand is not None and pairs is None:
        raise InputError("--demand names a column of your own pairs, so it needs --pairs FILE")
    network, given = network_and_index(graph, seed.value, reading, fresh=fresh)
    if pairs is not None:
        network = replace(network, demand=read_pairs(pairs, network.find, demand).as_demand())
    for vertex in must_have:
        network.find(vertex)
    indexing = reused_or_new(network, given, scheme, options, seed)
    if pairs is not None and not indexing.labels.is_fitted:
        note("the pairs change nothing, as only ranges that are not exact are fitted to traffic")
    return Navigator(indexing)
