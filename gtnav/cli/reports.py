"""What each command prints without --json."""

from collections.abc import Callable, Iterable
from typing import Any

from gtnav.base.report import count, failure_in_words, printable
from gtnav.cli.tables import (
    error_footnote,
    fixed,
    mean_and_largest,
    name_or_dash,
    number,
    percent,
    percent_range,
    print_by_scheme,
    print_table,
    uniform_ratio,
)

_ABOUT_HEADERS = "Headers are those of the packets sent; another pair may need a larger one."
UNIFORM_BEFORE_FAILURE = "unbroken, ratio on\nuniform pairs"
ABOUT_SENT = (
    "Traffic is sent only within the largest surviving component. The rest is lost too, so\n"
    "the share of all traffic that arrives is sent × delivered."
)


def print_comparison(table: Any, *, details: bool) -> None:
    for place, (name, rows) in enumerate(table.groupby("network", sort=False)):
        if place:
            print()
        facts = table.attrs.get("networks", {}).get(name, table.attrs)
        _print_heading(name, rows, facts)
        _print_main_table(rows)
        if details:
            _print_details(rows, is_sampled=facts["is_sampled"])
        _print_remarks(rows)
        if not details:
            print("--details adds stretch, headers, roots and the time to index.")
        _print_unbeaten(rows)
        if "null_ratio" in rows:
            _print_null(rows)


def _has_lengths(table: Any) -> bool:
    return "zero_distance_share" in table and table.zero_distance_share.notna().any()


def _print_heading(name: str, table: Any, facts: dict[str, Any]) -> None:
    first = next(table.itertuples())
    print(
        f"{printable(name)}: {count(facts['vertices'], 'vertex', 'vertices')}, "
        f"{count(facts['edges'], 'edge')}, mean distance {first.mean_distance:.3f}"
        f"{' in lengths' if _has_lengths(table) else ''}; {count(first.repeats, 'repeat')} "
        f"× {count(first.pairs, 'pair')}, seed {table.attrs['seed']}\n"
    )


def _print_main_table(table: Any) -> None:
    """How short the routes are, for how much state, and how much falls on one vertex."""
    route = "length" if _has_lengths(table) else "hops"
    columns = {
        f"{route} /\ndistance": lambda r: number(r.ratio, r.ratio_se),
        **uniform_ratio(table),
        **mean_and_largest("address bits", "label_bits"),
        **mean_and_largest("state bits", "state_bits"),
        "busiest vertex\nrelays": lambda r: percent(r.load_max),
    }
    print_by_scheme(table, columns)


def _print_details(table: Any, *, is_sampled: bool) -> None:
    worst = "max stretch,\nat least" if is_sampled else "max\nstretch"
    is_repeated = table.repeats.iloc[0] > 1
    routes = {
        "mean\nhops": lambda r: number(r.mean_hops),
        "mean\nstretch": lambda r: number(r.mean_stretch, r.mean_stretch_se),
        "99th\npercentile": lambda r: fixed(r.stretch_p99, 2),
        worst: lambda r: fixed(r.max_stretch, 2),
        "shortest\nroutes": lambda r: percent(r.shortest_share),
        **mean_and_largest("header bits", "header_bits"),
        "index\nseconds": lambda r: fixed(r.index_seconds, 2),
    }
    vertices = {
        "busiest vertex": lambda r: name_or_dash(r.busiest),
        "its load": lambda r: percent(r.busiest_load),
        "first root" if is_repeated else "root": lambda r: name_or_dash(r.root),
        "root load": lambda r: percent(r.load_root),
    }
    for columns in (routes, vertices):
        print()
        print_by_scheme(table, columns)
    print(f"\n{_ABOUT_HEADERS}")
    if is_repeated:
        print("The vertex named is the busiest over all repeats together. The first table, and")
        print("root load, give the mean over repeats of each repeat's own busiest vertex and root.")


def _print_remarks(table: Any) -> None:
    first = next(table.itertuples())
    ideal = percent(first.shortest_load_max)
    print(f"\nOn shortest paths, the busiest vertex relays {ideal} of the packets.")
    if table.ratio_se.notna().any():
        print(error_footnote(first.repeats, "repeat"))
    print_stored(table)
    if "by_distance" in table:
        print("Pairs were drawn evenly over distances, and weighted to stand for all pairs.")
    if _has_lengths(table) and first.zero_distance_share:
        print(f"{percent(first.zero_distance_share)} of the pairs have distance 0, so no stretch.")
    for row in table[table.delivered < 1].itertuples():
        print(
            f"{printable(row.scheme)} delivered only {percent(row.delivered)} of its packets, "
            f"at a stretch of {number(row.delivered_stretch)}."
        )


def print_stored(table: Any) -> None:
    for scheme, stored in dict(zip(table.scheme, table.get("stored", ()), strict=False)).items():
        if isinstance(stored, str):
            print(printable(f"The row {scheme} measures the index that was given: {stored}."))
    if "fitted" in table and len(fitted := table.scheme[table.fitted.eq(True)].unique()):
        print(printable(f"Fitted to known traffic, at the cost of any other: {', '.join(fitted)}."))
    if "name_bits" in table:
        print(f"Each name or key is charged {table.name_bits.iloc[0]} bits.")


def _print_unbeaten(table: Any) -> None:
    best = table[table.unbeaten].sort_values("state_bits_max")
    if len(table) > 1 and len(best):
        print("\nUnbeaten on route length and largest state together:")
        for row in best.itertuples():
            print(
                f"  {printable(row.scheme)}: ratio {number(row.ratio)} "
                f"with at most {row.state_bits_max:,} bits, and {row.state_bits:,.0f} on average"
            )


def _print_null(table: Any) -> None:
    first = next(table.itertuples())
    copies = count(first.repeats, "connected, rewired copy", "connected, rewired copies")
    print(f"\nBeside {copies} with the same degrees:\n")
    columns = {
        "hops / distance,\nreal": lambda r: number(r.ratio),
        "rewired,\nmean": lambda r: number(r.null_ratio),
        "its standard\ndeviation": lambda r: fixed(r.null_ratio_sd, 3),
        "mean state\nbits, real": lambda r: fixed(r.state_bits, 0),
        "rewired,\nmean ": lambda r: fixed(r.null_state_bits, 0),
    }
    print_by_scheme(table, columns)
    print(
        f"\nRewiring takes the mean distance from {first.mean_distance:.3f} to "
        f"{first.null_mean_distance:.3f}, and clustering from {first.clustering:.3f} to "
        f"{first.null_clustering:.3f}.\nOn average, a copy has "
        f"{percent(first.null_shared_links)} of the real links."
    )
    for row in table[table.null_delivered < 1].itertuples():
        print(f"On the copies, {printable(row.scheme)} delivered {percent(row.null_delivered)}.")


def print_failures(table: Any) -> None:
    for place, (name, rows) in enumerate(table.groupby("network", sort=False)):
        budget = table.attrs["backtrack"]
        limit = "without a limit" if budget == "all" else f"up to {budget} hops in all"
        if place:
            print()
        print(
            f"{printable(name)}: {count(rows.repeats.iloc[0], 'repeat')}, "
            f"seed {table.attrs['seed']}, "
            + (f"backtracking {limit}\n" if budget else "no backtracking\n")
        )
        columns = {
            "failed": failure_in_words,
            "dead\nvertices": lambda r: fixed(r.dead_vertices, 0),
            "dead\nlinks": lambda r: fixed(r.dead_links, 0),
            "traffic\nsent": lambda r: percent(r.sent_share),
            "delivered,\nof that": lambda r: percent(r.delivered),
            "95%\ninterval": lambda r: percent_range(r.delivered_low, r.delivered_high),
            "their mean\nstretch": lambda r: number(r.delivered_stretch),
            **uniform_ratio(rows, UNIFORM_BEFORE_FAILURE),
            **mean_and_largest("header bits", "header_bits"),
            **mean_and_largest("state bits", "state_bits"),
        }
        print_by_scheme(rows, columns)
        print_stored(rows)
    print(f"\n{ABOUT_SENT}")
    print("The interval is for the long-run share that is delivered; more --repeats narrow it.")
    print(_ABOUT_HEADERS)


def print_churn(table: Any) -> None:
    if "lookup" in table:
        table = table.assign(scheme=table.scheme + " + " + table.lookup)
    first = next(table.itertuples())
    lengths = f", {count(first.length_changes, 'changed length')}" if first.length_changes else ""
    print(
        f"{count(first.steps, 'step')}, {count(first.events, 'event')}{lengths}; "
        f"packets were sent at {count(first.checks, 'step')}, seed {table.attrs['seed']}\n"
    )
    addresses = {
        "changed\na step": lambda r: f"{100 * r.changed_share:.3g}%",
        "forced\na step": lambda r: f"{100 * r.forced_share:.3g}%",
        "changed\nan event": lambda r: fixed(r.changed_per_event, 2),
        "forced\nan event": lambda r: fixed(r.forced_per_event, 2),
        "told\na step": lambda r: fixed(r.told_per_step, 1),
        "told\nan event": lambda r: fixed(r.told_per_event, 2),
        "worst\nstep": lambda r: name_or_dash(r.worst_step).rpartition("/")[2],
        "changed\nthen": lambda r: f"{100 * r.worst_changed_share:.3g}%",
    }
    print_by_scheme(table, addresses)
    packets = {
        "traffic\nsent": lambda r: percent(r.sent_share),
        "delivered,\nof that": lambda r: percent(r.delivered),
        "to the old\naddress": lambda r: percent(r.stale_delivered),
        "if the target\nhas moved": lambda r: percent(r.moved_delivered),
        "ratio to\ndistance": lambda r: number(r.ratio),
        "if indexed\nafresh": lambda r: number(r.fresh_ratio),
        **uniform_ratio(table, "repaired, on\nuniform pairs"),
        "steps\nafresh": lambda r: f"{r.afresh_steps:,}",
    }
    without = " without the lookup" if "records_changed_share" in table else ""
    bits = {
        **mean_and_largest("last address, bits", "label_bits", 1),
        "mean if\nafresh": lambda r: fixed(r.fresh_label_bits, 1),
        **mean_and_largest(f"last state{without}, bits", "state_bits"),
        "mean if\nafresh ": lambda r: fixed(r.fresh_state_bits, 0),
    }
    if "records_changed_share" in table:
        bits |= {
            "records changed\na step": lambda r: fixed(r.records_changed_per_step, 1),
            "of records\nheld": lambda r: fixed(r.records_per_step, 0),
        }
    for columns in (packets, bits):
        print()
        print_by_scheme(table, columns)
    print("\nChanged and forced count addresses. Traffic is sent within the largest component.")
    print_stored(table)


def print_changes(changes: Any) -> None:
    told = "indexed afresh" if changes.afresh else f"{changes.told:,} to be told"
    print(
        f"{count(changes.vertices, 'vertex', 'vertices')}: {changes.joined:,} joined, "
        f"{changes.left:,} left, {changes.changed:,} changed address "
        f"({changes.forced:,} lost their way to the root); {told}"
    )


def print_route(way: Any, scheme: str) -> None:
    print(" → ".join(map(printable, way.path)))
    print_outcome(way, scheme)


def print_outcome(way: Any, scheme: str) -> None:
    length = f" of length {way.length:.10g}" if way.length is not None else ""
    distance = "no way is left" if way.distance is None else f"the distance is {way.distance:.10g}"
    lost = "" if way.delivered else "lost after "
    print(f"{lost}{count(way.hops, 'hop')}{length} by {printable(scheme)}; {distance}")


def print_claims(claims: Any, networks: int) -> None:
    print_table(
        ["the paper's claim", "measured", "verdict", "our reading of"],
        claims[["claim", "measured", "verdict", "rests_on"]].to_numpy(),
        prose=True,
    )
    print(f"\n{claims.attrs['method']}")
    print(error_footnote(networks, "network"))


def print_summary(summary: Any) -> None:
    columns: dict[str, Callable[[Any], str]] = {
        "model": lambda r: r.model,
        "n": lambda r: f"{r.n:,}",
        "scheme": lambda r: r.scheme,
        "mean hops": lambda r: number(r.mean_hops, r.mean_hops_se),
        "mean distance": lambda r: number(r.mean_distance),
        "ratio": lambda r: number(r.ratio, r.ratio_se),
    }
    if has_parts := (summary.kept_share < 1).any():
        columns["vertices\nkept"] = lambda r: percent(r.kept_share)
    if has_losses := (summary.delivered < 1).any():
        # Never rounded up to 100%.
        columns["delivered"] = lambda r: percent(min(r.delivered, 0.999) if r.delivered < 1 else 1)
    if summary.state_bits.notna().any():
        columns |= mean_and_largest("state bits", "state_bits")
        columns["busiest vertex\nrelays"] = lambda r: percent(r.load_max)
    print_table(list(columns), ([c(r) for c in columns.values()] for r in summary.itertuples()))
    if summary.ratio_se.notna().any():
        print(f"\n{error_footnote(summary.networks.min(), 'network')}")
    if has_parts:
        print("\nOf a network that is not connected, the largest component is kept.")
    if has_losses:
        print("\nWhere a packet was lost, the mean hops and the ratio are infinite.")
    print_stored(summary)


def print_checks(checks: Any) -> None:
    rows = [
        [r.scheme, r.guarantee, "holds" if r.holds else f"FAILS: {r.fault}"]
        for r in checks.itertuples()
    ]
    print_table(["scheme", "guarantee", "result"], rows, prose=True)


def print_info(facts: dict[str, Any], names: Iterable[object]) -> None:
    lines = {
        "format": facts["format"],
        "guessed": "; ".join(facts["guesses"]),
        "vertices": f"{facts['vertices']:,}",
        "edges": f"{facts['edges']:,}",
        "components": f"{facts['components']:,}",
        "largest": f"{count(facts['largest_vertices'], 'vertex', 'vertices')}, "
        f"{count(facts['largest_edges'], 'edge')}",
        "lengths": ", ".join(f"{key} {value:g}" for key, value in facts.get("lengths", {}).items()),
        "positions": f"for {facts['positions']:,} vertices" if "positions" in facts else "",
        "first names": ", ".join(map(str, names)),
    }
    for label, text in lines.items():
        if text:
            print(f"{label:<12} {printable(text)}")
