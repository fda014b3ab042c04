"""The command `choose`, and the `index` command that builds its choice."""

import shlex
from typing import Annotated, Any

from typer import Option

import gtnav
from gtnav.base import specs
from gtnav.base.destinations import FIGURE_SUFFIXES, reserve
from gtnav.cli import options as shared
from gtnav.cli.json_output import print_json, records

_SIZE_HELP = "in bits, or as 16B or 2KB."


@shared.reads_graph()
@shared.measures(
    repeats=Annotated[int, Option(metavar="R", help="How often the best are measured.")],
    schemes=None,
    fresh=None,
)
def choose(
    graph: shared.Graph,
    max_state: Annotated[
        str | None, Option(metavar="SIZE", help=f"The most that any vertex holds, {_SIZE_HELP}")
    ] = None,
    max_header: Annotated[
        str | None, Option(metavar="SIZE", help=f"The most that a packet carries, {_SIZE_HELP}")
    ] = None,
    by_name: Annotated[
        bool, Option("--by-name", help="Senders have only names: choose a lookup too.")
    ] = False,
    fail: Annotated[
        str | None, Option(metavar="WHAT", help=f"Rank by delivery under {shared.FAIL_HELP}")
    ] = None,
    schemes: Annotated[
        str | None,
        Option(metavar="A,B", help="Only these; the options of a bare name are searched."),
    ] = None,
    lookups: Annotated[
        str | None, Option(metavar="A,B", help=f"Likewise, from {shared.LOOKUP_HELP}")
    ] = None,
    request: Any = None,
    plot: shared.Plot = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Find the scheme with the shortest routes that fits a device."""
    from gtnav.cli.own_schemes import with_own
    from gtnav.cli.reports_of_choice import print_choice

    reserve((plot, FIGURE_SUFFIXES))
    found = {spec: with_own(spec) or [] for spec in specs.split_list(schemes or "")}
    table = gtnav.choose(
        graph,
        max_state=max_state,
        max_header=max_header,
        by_name=by_name,
        fail=fail,
        schemes=None if schemes is None else [each for some in found.values() for each in some],
        lookups=lookups,
        **request,
        **reading,
    )
    own = {
        each.name: f"{spec.rpartition('.py')[0]}.py:{each.name}"
        for spec, some in found.items()
        for each in some
        if not isinstance(each, str)
    }
    command = _index_command(graph, table, own, request, reading)
    if as_json:
        rows = records(table.assign(scheme=[own.get(name, name) for name in table.scheme]))
        print_json({"rows": rows, "command": command, **table.attrs})
    else:
        print_choice(table, command)
    if plot:
        from gtnav.plots.style import save

        save(gtnav.plot_choice(table), plot)


def _index_command(
    graph: str,
    table: Any,
    own: dict[str, str],
    request: dict[str, Any],
    reading: dict[str, Any],
) -> str | None:
    """None if nothing fits, or there is nothing to store. `own` has the user's schemes' files."""
    from gtnav.lookup import parse_lookup
    from gtnav.schemes import parse_scheme

    best = next(table.itertuples())
    scheme = None if best.scheme in own else parse_scheme(best.scheme)
    if not best.fits or (scheme and not scheme.has_labels):
        return None
    is_exported = best.lookup is not None and parse_lookup(best.lookup).can_be_exported
    limits = ",".join(f"{key}={value}" for key, value in reading["limits"].items())
    options = {
        "scheme": own.get(best.scheme, best.scheme),
        "lookup": best.lookup if is_exported else None,
        "root": request["root"]
        if hasattr(scheme, "root") and ":root=" not in best.scheme
        else None,
        **{key: request[key] for key in ("pairs", "demand") if best.fitted},
        **reading,
        "limits": None,
        "limit": limits or None,
        "no_header": reading["header"] is False,
        "fresh": table.attrs["is_indexed"],
        "seed": table.attrs["seed"],
    }
    words = ["gtnav", "index", f"./{graph}" if graph.startswith("-") and graph != "-" else graph]
    for key, value in options.items():
        if value is not None and value is not False:
            words += ["--" + key.replace("_", "-"), *([] if value is True else [str(value)])]
    output = "chosen.json" if is_exported or scheme is None else "chosen.gt"
    is_input = graph.rpartition("/")[2] == output
    return shlex.join([*words, "-o", "newly-" * is_input + output])
