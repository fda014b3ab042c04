"""Arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

from typer import Argument, Option

from gtnav.base import specs
from gtnav.cli.help import OUTPUT, READING

Command = Callable[..., None]

GRAPH_HELP = "A file, - for standard input, a model such as ba:16384, or collection:NAME."
SCHEME_NAMES = (
    "asd, asu, rnd, deg, asd+, interval, tree, forest, landmark, cluster, table, greedy, "
    "ranges, rpl"
)
MODEL_NAMES = "er, lattice, ba, hk, wheel, modular, disk, powerlaw, smallworld, hyperbolic"
FORMAT_NAMES = (
    "edgelist, csv, tsv, adjacency, matrix, events, mtx, pajek, metis, dimacs, "
    "gml, graphml, gexf, dot, json, gt, itdk, k7"
)


def output_option(*spellings: str, **settings: Any) -> Any:
    """An option that --help lists under "Output". A plain `Option` is listed under "The task"."""
    return Option(*spellings, rich_help_panel=OUTPUT, **settings)


def reading_option(*spellings: str, **settings: Any) -> Any:
    """An option that --help lists under "Reading the file"."""
    return Option(*spellings, rich_help_panel=READING, **settings)


def csv_option(help: str) -> Any:
    return output_option(metavar="FILE.csv", help=help)


Graph = Annotated[str, Argument(metavar="GRAPH", help=GRAPH_HELP)]
Graphs = Annotated[list[str], Argument(metavar="GRAPH...", help=GRAPH_HELP)]
Pairs = Annotated[
    str,
    Option(metavar="N|all|FILE", help="Pairs on each indexing; a file may add a demand to each."),
]
Demand = Annotated[
    str | None,
    Option(metavar="COLUMN", help="The column of --pairs FILE with the demand; or none."),
]
Repeats = Annotated[int, Option(metavar="R", help="Independent indexings.")]
FAIL_HELP = "links:0.01,0.1, vertices:0.05, hubs:0.01, root, or a file of links and vertices."
Backtrack = Annotated[
    str | None,
    Option(metavar="HOPS|all", help="A stuck packet searches on, up to this many hops in all."),
]
Seed = Annotated[int, Option(metavar="N", help="Seed of all that is random.")]
StoredSeed = Annotated[
    int | None,
    Option(metavar="N", help="Seed of all that is random; by default a stored index's, or 0."),
]
Jobs = Annotated[int | None, Option(metavar="N", help="Cores to use; by default all.")]
AsJson = Annotated[bool, output_option("--json", help="Print JSON.")]
Fresh = Annotated[bool, Option("--fresh", help="Ignore a stored index.")]
NameBits = Annotated[
    int | None, Option(metavar="B", help="Charge B bits for each name or key held or carried.")
]
Plot = Annotated[
    str | None, output_option(metavar="FILE", help="Draw a figure: .png, .pdf or .svg.")
]
Root = Annotated[
    str | None, Option(metavar="RULE", help="center, degree, closeness, random, or a vertex.")
]
Scheme = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help=f"{SCHEME_NAMES}; options as in forest:trees=4; or FILE.py. "
        "By default a stored index's, or asd.",
    ),
]
Schemes = Annotated[
    str | None,
    Option(metavar="A,B", help=f"From {SCHEME_NAMES}; options as in forest:trees=2/4; or FILE.py."),
]
LOOKUP_HELP = "directory, ring or bloom; options as in directory:copies=3."
Lookup = Annotated[str | None, Option(metavar="NAME", help=f"Route by name: {LOOKUP_HELP}")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Wait = Annotated[float, Option(metavar="SECONDS", help="How long a cluster may have no workers.")]
_LIMIT_HELP = "Change a limit: vertices, edges, bytes, expansion or nesting."
Limit = Annotated[list[str] | None, Option(metavar="NAME=N", help=_LIMIT_HELP)]


_REQUEST = {
    "schemes": (Schemes, None),
    "pairs": (Pairs, "1000"),
    "demand": (Demand, None),
    "repeats": (Repeats, 5),
    "root": (Root, None),
    "seed": (Seed, 0),
    "jobs": (Jobs, None),
    "fresh": (Fresh, False),
    "name_bits": (NameBits, None),
}


def _reading_text(metavar: str, help: str) -> Any:
    return Annotated[str | None, reading_option(metavar=metavar, help=help)]


def _reading_flag(name: str, help: str) -> Any:
    return Annotated[bool, reading_option(name, help=help)]


_READING = {
    "format": _reading_text("NAME", f"One of {FORMAT_NAMES}."),
    "columns": _reading_text("A,B", "An edge's ends: columns, by name or from 1, or keys in JSON."),
    "header": Annotated[
        bool | None, reading_option("--header/--no-header", help="Whether a table has a header.")
    ],
    "delimiter": _reading_text("CHAR", "What separates fields; or tab, or space."),
    "comments": _reading_text("MARK", "What starts a comment line; or none."),
    "encoding": _reading_text("NAME", "The text's encoding, such as cp1251."),
    "names": _reading_text("ATTRIBUTE", "The attribute that names vertices; or id."),
    "member": _reading_text(
        "NAME", "The file in an archive, the sheet in a workbook, or the graph in JSON, from 1."
    ),
    "weight": _reading_text("NAME", "The attribute or column (from 1) with the links' lengths."),
    "quality": _reading_text("A[,B]", "Delivery ratios, B for the way back: lengths become ETX."),
    "merge": _reading_text("RULE", "shortest, mean or longest, where a link is listed twice."),
    "default_weight": _reading_text("X", "The length of links that have no usable one."),
    "invert_weight": _reading_flag("--invert-weight", "Take 1 / weight, as suits a capacity."),
    "coords": _reading_text(
        "FILE|A,B", "Positions: attributes, a table, or FILE:name=1,lat=5,lon=6."
    ),
    "weight_from_coords": _reading_flag(
        "--weight-from-coords", "A link's length is the distance between its ends."
    ),
    "drop_unplaced": _reading_flag("--drop-unplaced", "Leave out vertices without a position."),
    "dates": _reading_text("ORDER", "day-first, month-first or year-first, where several fit."),
    "limit": Annotated[list[str] | None, reading_option(metavar="NAME=N", help=_LIMIT_HELP)],
}


def limits_of(changes: list[str] | None) -> dict[str, int]:
    return specs.parse_options(",".join(changes).split(",") if changes else [], "--limit")


def reads_graph() -> Callable[[Command], Command]:
    """Give a command the options for reading a file, as the dict `reading` of `load`'s keywords."""
    options = {
        name: (kind, False if get_args(kind)[0] is bool else None)
        for name, kind in _READING.items()
    }

    def keywords(given: dict[str, Any]) -> dict[str, Any]:
        return {"limits": limits_of(given.pop("limit")), **given}

    return functools.partial(_with_options, "reading", options, keywords)


def measures(**changed: Any) -> Callable[[Command], Command]:
    """Give a command the options of every experiment, as the dict `request` of their keywords.

    An option that is `changed` gets that annotation, or with None is left out.
    """
    options = {
        name: (changed.get(name, kind), default)
        for name, (kind, default) in _REQUEST.items()
        if changed.get(name, kind) is not None
    }

    def keywords(given: dict[str, Any]) -> dict[str, Any]:
        from gtnav.cli.own_schemes import with_own

        if "schemes" in given:
            given["schemes"] = with_own(given["schemes"])
        return given | {"pairs": specs.number_if_digits(given["pairs"])}

    return functools.partial(_with_options, "request", options, keywords)


def _with_options(
    name: str,
    options: dict[str, tuple[Any, Any]],
    keywords: Callable[[dict[str, Any]], dict[str, Any]],
    command: Command,
) -> Command:
    """Put options, each a type and a default, in place of the command's parameter `name`."""
    signature, parameters = inspect.signature(command), []
    for each in signature.parameters.values():
        if each.name != name:
            parameters.append(each)
            continue
        for key, (kind, default) in options.items():
            parameters.append(each.replace(name=key, annotation=kind, default=default))

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {key: arguments.pop(key) for key in options}
        command(**{name: keywords(given)}, **arguments)

    with_options.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
