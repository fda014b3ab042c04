"""Commands on one network: index, update, route, generate and info."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from gtnav.base import inputs
from gtnav.base.destinations import FIGURE_SUFFIXES, check_destination, reserve
from gtnav.base.errors import InputError
from gtnav.cli import options as shared
from gtnav.cli.json_output import print_json
from gtnav.cli.reports import print_changes, print_info, print_route
from gtnav.cli.reports_by_name import print_legs

if TYPE_CHECKING:
    from gtnav.indexes.navigator import Navigator


def _navigator(
    graph: str,
    scheme: Any,
    root: str | None,
    seed: int | None,
    fresh: bool,
    reading: Any,
    *vertices: str,
    **traffic: Any,
) -> "Navigator":
    from gtnav.base import randomness
    from gtnav.indexes.navigator import navigator_on
    from gtnav.io.readers.options import ReadOptions

    options, settled = {} if root is None else {"root": root}, randomness.Seed.of(seed, default=0)
    how = ReadOptions.of(reading)
    return navigator_on(
        graph, scheme, options, settled, how, fresh=fresh, must_have=vertices, **traffic
    )


@shared.reads_graph()
def index(
    graph: shared.Graph,
    output: Annotated[
        str,
        shared.output_option(
            "--output",
            "-o",
            metavar="FILE",
            help=".gt or .graphml to store it; .json for all that vertices hold; "
            ".csv, or - for CSV on standard output.",
        ),
    ],
    scheme: shared.Scheme = None,
    lookup: Annotated[
        str | None, Option(metavar="directory", help="Add its homes and records to a .json file.")
    ] = None,
    pairs: Annotated[
        str | None, Option(metavar="FILE", help="Traffic to fit ranges to, as for compare.")
    ] = None,
    demand: shared.Demand = None,
    root: shared.Root = None,
    seed: shared.StoredSeed = None,
    fresh: shared.Fresh = False,
    reading: Any = None,
) -> None:
    """Index a network, and store the result."""
    from gtnav.cli.own_schemes import one_with_own
    from gtnav.indexes.navigator import check_index_destination
    from gtnav.schemes import parse_scheme

    chosen = one_with_own(scheme)
    reserve((output, [check_index_destination(parse_scheme(chosen or "asd"), output, lookup)]))
    navigator = _navigator(graph, chosen, root, seed, fresh, reading, pairs=pairs, demand=demand)
    navigator.save(output, lookup=lookup)


@shared.reads_graph()
def update(
    stored: Annotated[str, Argument(metavar="STORED", help="An index in .gt or .graphml.")],
    graph: Annotated[str, Argument(metavar="NEW_GRAPH", help="The network as it is now.")],
    output: Annotated[
        str,
        shared.output_option(
            "--output", "-o", metavar="FILE", help="As for index; it may be STORED itself."
        ),
    ],
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Repair a stored index to fit a changed network."""
    from gtnav.indexes.navigator import Navigator, check_index_destination
    from gtnav.indexes.reuse import network_and_index
    from gtnav.io.readers.options import ReadOptions

    if output == "-" and as_json:
        raise InputError("standard output cannot take both the index and --json")
    _, given = network_and_index(stored, 0, ReadOptions.of({"limits": reading["limits"]}))
    if given is None:
        raise InputError(f"{stored} holds no index; make one with `gtnav index GRAPH -o FILE.gt`")
    indexing = given.indexing
    reserve((output, [check_index_destination(indexing.scheme, output)]))
    navigator = Navigator(indexing).update(graph, **reading)
    navigator.save(output)
    assert navigator.changes is not None
    if as_json:
        print_json({**asdict(navigator.changes), "scheme": navigator.scheme})
    elif output != "-":
        print_changes(navigator.changes)


@shared.reads_graph()
def route(
    graph: shared.Graph,
    source: Annotated[str, Argument(metavar="SOURCE", help="A vertex's name.")],
    target: Annotated[str, Argument(metavar="TARGET", help="A vertex's name.")],
    scheme: shared.Scheme = None,
    root: shared.Root = None,
    seed: shared.StoredSeed = None,
    fresh: shared.Fresh = False,
    fail: Annotated[str | None, Option(metavar="WHAT", help=shared.FAIL_HELP)] = None,
    backtrack: shared.Backtrack = None,
    lookup: shared.Lookup = None,
    plot: shared.Plot = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Follow one packet."""
    from gtnav.cli.own_schemes import one_with_own
    from gtnav.lookup import parse_lookup

    reserve((plot, FIGURE_SUFFIXES))
    inputs.protect(fail or "")  # It is read only after the indexing.
    if lookup is not None:
        parse_lookup(lookup)  # Before the indexing, which may be long.
    navigator = _navigator(graph, one_with_own(scheme), root, seed, fresh, reading, source, target)
    way = navigator.route(source, target, fail=fail, backtrack=backtrack, lookup=lookup)
    if as_json:
        fields = {key: v for key, v in asdict(way).items() if key != "length" or v is not None}
        if lookup is not None:
            fields["lookup"] = lookup
        print_json({**fields, "scheme": navigator.scheme, "seed": navigator.seed, "network": graph})
    elif lookup is not None:
        print_legs(way, navigator.scheme, lookup)
    else:
        print_route(way, navigator.scheme)
    if plot:
        from gtnav.plots.style import save

        save(navigator.plot(source, target, fail=fail, backtrack=backtrack, lookup=lookup), plot)


def generate(
    model: Annotated[
        str,
        Argument(
            metavar="MODEL",
            help=f"One of {shared.MODEL_NAMES}, as in hk:1000:triad=0.5.",
        ),
    ],
    output: Annotated[
        str,
        shared.output_option(
            "--output",
            "-o",
            metavar="FILE",
            help=".txt, .csv, .tsv, .gt or .graphml; - for standard output.",
        ),
    ],
    seed: shared.Seed = 0,
    limit: shared.Limit = None,
) -> None:
    """Write a model network."""
    from gtnav.io import loading
    from gtnav.io.exports import MODEL_SUFFIXES, write_model

    check_destination(output, MODEL_SUFFIXES)
    write_model(loading.generate(model, seed=seed, limits=shared.limits_of(limit)), output)


@shared.reads_graph()
def info(
    graph: shared.Graph, seed: shared.Seed = 0, as_json: shared.AsJson = False, reading: Any = None
) -> None:
    """Say what was read, and what was guessed."""
    import numpy as np

    from gtnav.base.randomness import settle_seed
    from gtnav.graphs.simple import SimpleGraph
    from gtnav.io.loading import read
    from gtnav.io.readers.options import ReadOptions

    raw = read(graph, settle_seed(seed), ReadOptions.of(reading))
    simple = SimpleGraph(raw)
    simple.announce(components=True)
    facts = {**simple.counts(), "format": raw.format, "guesses": raw.guesses + raw.notes}
    if simple.lengths is not None and len(simple.lengths):
        figures = np.min(simple.lengths), np.median(simple.lengths), np.max(simple.lengths)
        facts["lengths"] = dict(zip(("min", "median", "max"), map(float, figures), strict=True))
    if raw.positions is not None:
        facts["positions"] = int(np.isfinite(raw.positions).all(axis=1).sum())
    if as_json:
        print_json(facts)
    else:
        print_info(facts, raw.names[:5])
