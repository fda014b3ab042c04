"""Commands that measure schemes on the user's networks: compare, failures, lookups, churn."""

from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

import gtnav
from gtnav.base import inputs
from gtnav.base.destinations import FIGURE_SUFFIXES, reserve
from gtnav.base.errors import InputError
from gtnav.base.specs import number_if_digits
from gtnav.cli import options as shared
from gtnav.cli.json_output import print_json, records
from gtnav.cli.reports import print_churn, print_comparison, print_failures
from gtnav.cli.reports_by_name import print_lookups


def _check_outputs(graphs: list[str], figures: list[str | None], tables: list[str | None]) -> None:
    """Later networks are read only when their turn comes, which would be late to refuse."""
    reserve(*((path, FIGURE_SUFFIXES) for path in figures), *((path, [".csv"]) for path in tables))
    inputs.protect(*graphs)


def _report(table: Any, printer: Callable[[Any], None], key: str, *, as_json: bool) -> None:
    """`key` is where JSON has the rows."""

    if as_json:
        print_json({key: records(table), **table.attrs})
    else:
        printer(table)


def _draw(plot: str, table: Any, path: str | None) -> None:
    """`plot` is the name of a public function, which is imported only if there is a path."""
    if path:
        from gtnav.plots.style import save

        save(getattr(gtnav, plot)(table), path)


def _keep(kept: list[Any], write: Callable[[Any], object] | None, rows: Any) -> None:
    kept.append(rows)
    if write:
        write(rows)


@shared.reads_graph()
@shared.measures()
def compare(
    graphs: shared.Graphs,
    request: Any = None,
    null: Annotated[
        bool, Option("--null", help="Also measure rewired copies, which --plot then draws.")
    ] = False,
    by_distance: Annotated[
        bool,
        Option(
            "--by-distance",
            help="Spread pairs over distances, which --plot then shows.",
        ),
    ] = False,
    details: Annotated[
        bool,
        shared.output_option("--details", help="Also print stretch, headers, roots and times."),
    ] = False,
    plot: shared.Plot = None,
    load_plot: Annotated[
        str | None,
        shared.output_option(metavar="FILE", help="Draw where the load falls on the network."),
    ] = None,
    packets: Annotated[str | None, shared.csv_option("Write a row for each packet.")] = None,
    loads: Annotated[str | None, shared.csv_option("Write the load of each vertex.")] = None,
    link_loads: Annotated[str | None, shared.csv_option("Write the load of each link.")] = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Measure schemes side by side, by default all but greedy."""
    import pandas as pd

    from gtnav.experiments.comparison import Comparison
    from gtnav.experiments.details import Details
    from gtnav.experiments.null_model import NullModel
    from gtnav.experiments.request import Request
    from gtnav.experiments.sources import named_sources
    from gtnav.io.exports import csv_sink

    settled = Request.of(graphs, by_distance=by_distance, **request, **reading)
    copies = NullModel(settled) if null else None
    _check_outputs(graphs, [plot, load_plot], [packets, loads, link_loads])
    if load_plot and len(named_sources(graphs)) > 1:
        raise InputError("--load-plot draws one network, but several were given")
    if plot and null and by_distance:
        raise InputError("--plot draws either --null or --by-distance; leave out one")
    maps: deque[Any] = deque(maxlen=1)
    sent: list[Any] = []
    with ExitStack() as files:
        paths = {"packets": packets, "loads": loads, "link_loads": link_loads}
        sinks: dict[str, Any] = {
            name: files.enter_context(csv_sink(path)) for name, path in paths.items() if path
        }
        if plot and by_distance:
            sinks["packets"] = partial(_keep, sent, sinks.get("packets"))
        behind = Details(**sinks, load_maps=lambda *parts: maps.append(parts))
        table = Comparison(details=behind, null=copies).run(settled)
    _report(table, partial(print_comparison, details=details), "schemes", as_json=as_json)
    if sent:
        _draw("plot_stretch", pd.concat(sent), plot)
    else:
        _draw("plot_null" if null else "plot_comparison", table, plot)
    if load_plot:
        from gtnav.plots.load import draw_load
        from gtnav.plots.style import save

        save(draw_load(*maps[0]), load_plot)


@shared.reads_graph()
@shared.measures()
def failures(
    graphs: shared.Graphs,
    fail: Annotated[str, Option(metavar="WHAT", help=shared.FAIL_HELP)],
    backtrack: shared.Backtrack = None,
    request: Any = None,
    plot: shared.Plot = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Break a network, and route on the old labels."""

    _check_outputs(graphs, [plot], [])
    hops = number_if_digits(backtrack)
    table = gtnav.failures(graphs, fail=fail, backtrack=hops, **request, **reading)
    _report(table, print_failures, "rows", as_json=as_json)
    _draw("plot_failures", table, plot)


@shared.reads_graph()
@shared.measures()
def lookups(
    graphs: shared.Graphs,
    lookups: Annotated[
        str | None,
        Option("--lookups", "--lookup", metavar="A,B", help=f"From {shared.LOOKUP_HELP}"),
    ] = None,
    fail: Annotated[str | None, Option(metavar="WHAT", help=shared.FAIL_HELP)] = None,
    request: Any = None,
    plot: shared.Plot = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Route first packets by name. By default interval, tree and table, with each lookup."""

    _check_outputs(graphs, [plot], [])
    table = gtnav.lookups(graphs, lookups=lookups, fail=fail, **request, **reading)
    _report(table, print_lookups, "rows", as_json=as_json)
    _draw("plot_lookups", table, plot)


@shared.reads_graph()
@shared.measures(
    schemes=Annotated[
        str | None,
        Option("--schemes", "--scheme", metavar="A,B", help="By default those that repair."),
    ],
    repeats=None,
    fresh=None,
)
def churn(
    graphs: Annotated[
        list[str],
        Argument(
            metavar="GRAPH...",
            help="Snapshots in order, or their folder or archive; "
            "a file of events, contacts or intervals; or one graph.",
        ),
    ],
    window: Annotated[
        str | None,
        Option(metavar="W", help="The time of a step, such as 1h, 7d or a plain number."),
    ] = None,
    keep: Annotated[
        str | None, Option(metavar="W|all", help="How long a link outlives its last contact.")
    ] = None,
    time: Annotated[
        str | None,
        shared.reading_option(
            metavar="A[,B]", help="The column of times; or of a start and an end."
        ),
    ] = None,
    events: Annotated[
        int | None, Option(metavar="N", help="Make up this many events for one graph.")
    ] = None,
    checks: Annotated[
        int | None,
        Option(metavar="N", help="Steps at which packets are sent; by default up to 128."),
    ] = None,
    lookup: shared.Lookup = None,
    request: Any = None,
    plot: shared.Plot = None,
    steps: Annotated[str | None, shared.csv_option("Write a row for each scheme and step.")] = None,
    as_json: shared.AsJson = False,
    reading: Any = None,
) -> None:
    """Replay a history, and count the addresses that change."""
    from gtnav.experiments.history import replay, summary
    from gtnav.io.exports import csv_sink

    _check_outputs(graphs, [plot], [steps])
    by_step = replay.churn(
        graphs[0] if len(graphs) == 1 else graphs,
        window=window,
        keep=keep,
        time=time,
        events=events,
        checks=checks,
        by_step=True,
        lookup=lookup,
        **request,
        **reading,
    )
    table = summary.summarise(by_step)
    table.attrs = {"history": graphs, **table.attrs}
    _report(table, print_churn, "schemes", as_json=as_json)
    if steps:
        with csv_sink(steps) as append:
            append(by_step)
    _draw("plot_churn", by_step, plot)
