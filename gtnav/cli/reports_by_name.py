"""What the commands print about routing by name."""

from typing import Any

from gtnav.base.report import count, failure_in_words, printable
from gtnav.cli.reports import (
    ABOUT_SENT,
    UNIFORM_BEFORE_FAILURE,
    print_outcome,
    print_stored,
)
from gtnav.cli.tables import (
    error_footnote,
    fixed,
    mean_and_largest,
    number,
    percent,
    percent_range,
    print_by_scheme,
    uniform_ratio,
)

_ROUTES = {
    "ratio by\naddress": lambda r: number(r.ratio),
    "first packet's\nratio": lambda r: number(r.first_ratio, r.first_ratio_se),
    "stretch by\naddress": lambda r: number(r.mean_stretch),
    "first packet's\nstretch": lambda r: number(r.first_mean_stretch),
    "most load\nby address": lambda r: percent(r.load_max),
    "of first\npackets": lambda r: percent(r.first_load_max),
}
_DELIVERY = {
    "failed": failure_in_words,
    "traffic\nsent": lambda r: percent(r.sent_share),
    "of that, delivered\nby address": lambda r: percent(r.delivered),
    "first packets\ndelivered": lambda r: percent(r.first_delivered),
    "95%\ninterval": lambda r: percent_range(r.first_delivered_low, r.first_delivered_high),
    "their mean\nstretch": lambda r: number(r.first_delivered_stretch),
    "query\nmessages": lambda r: fixed(r.query_messages, 1),
}
_MESSAGES = {
    "set-up messages\nfor each vertex": lambda r: fixed(r.setup_messages, 1),
    **mean_and_largest("records", "records", 1),
    **mean_and_largest("first packet's header, bits", "first_header_bits"),
    **mean_and_largest("later headers", "header_bits"),
}
_STATE = {
    **mean_and_largest("lookup's bits", "lookup_bits"),
    **mean_and_largest("scheme's bits", "state_bits"),
    **mean_and_largest("total bits", "total_bits"),
}
_NAMING_A_ROW = ["network", "scheme", "lookup", "kind", "share"]
_LOOKUP = {"lookup": lambda r: r.lookup}


def print_lookups(table: Any) -> None:
    has_failed = "kind" in table
    shown = table.assign(lookup=table.lookup.where(table.needs_lookup, "none needed"))
    shown = shown.drop_duplicates(shown.columns.intersection(_NAMING_A_ROW))
    for name, rows in shown.groupby("network", sort=False):
        first = next(rows.itertuples())
        print(f"{printable(name)}: {count(first.repeats, 'repeat')}, seed {table.attrs['seed']}\n")
        heading = UNIFORM_BEFORE_FAILURE if has_failed else "by address, on\nuniform pairs"
        columns = _DELIVERY if has_failed else _ROUTES
        print_by_scheme(rows, _LOOKUP | columns | uniform_ratio(rows, heading))
        print()
        queries = {} if has_failed else {"query\nmessages": _DELIVERY["query\nmessages"]}
        for columns in (queries | _MESSAGES, _STATE):
            print_by_scheme(_fullest(rows), _LOOKUP | columns)
            print()
        print_stored(rows)
        for row in rows[rows.first_delivered < 1].itertuples() if not has_failed else ():
            print(
                f"{printable(row.scheme)} with {row.lookup} delivered only "
                f"{percent(row.first_delivered)} of its first packets, at a stretch of "
                f"{number(row.first_delivered_stretch)}."
            )
    print("Records and bits are those of one vertex, and query messages the mean of one packet.")
    if has_failed:
        print(ABOUT_SENT)
    if first.repeats > 1 and not has_failed:
        print(error_footnote(first.repeats, "repeat"))


def _fullest(rows: Any) -> Any:
    """One row for each scheme and lookup, with the largest headers under any of the failures."""
    headers = [column for column in rows if "header_bits" in column]
    largest = rows.groupby(["scheme", "lookup"])[headers].transform("max")
    return rows.assign(**largest).drop_duplicates(["scheme", "lookup"])


def print_legs(way: Any, scheme: str, lookup: str) -> None:
    for leg in way.legs:
        print(f"{leg['purpose']}: {' → '.join(map(printable, leg['path']))}")
    print_outcome(way, f"{scheme} and {lookup}, with {count(way.query_messages, 'query message')}")
