"""What `choose` prints without --json."""

import textwrap
from collections.abc import Callable
from typing import Any

from gtnav.base.report import count, failure_in_words, printable
from gtnav.cli.tables import number, percent, percent_range, print_by_scheme, uniform_ratio
from gtnav.lookup import parse_lookup
from gtnav.lookup.keys import KEY_BITS

_WIDTH = 96


def print_choice(table: Any, command: str | None) -> None:
    facts, best = table.attrs, next(table.itertuples())
    limits = (("state", facts["max_state"]), ("header", facts["max_header"]))
    budget = " and ".join(f"{bits:,} bits of {what}" for what, bits in limits if bits is not None)
    print(
        f"{printable(facts['network'])}: {count(facts['vertices'], 'vertex', 'vertices')}; "
        f"{table.fits.sum():,} of {count(len(table), 'candidate')} fit {budget or 'any device'}\n"
    )
    if best.fits:
        _print_best(table)
    else:
        _say(
            f"Nothing fits. Of those tried, {_name(best)} needs the least budget, where the vertex "
            f"{best.fullest!r}, with {count(best.fullest_links, 'link')}, holds the most:"
        )
        print(f"  --max-state {best.state_bits_max} --max-header {best.header_bits_max}")
    out = table[~table.family.isin(table.family[table.fits])].drop_duplicates("family")
    if len(out):
        lines = ["Over the budget, by these bits in the nearest form tried:"]
        for miss in (_miss(row, facts) for row in out.itertuples()):
            has_room = len(lines) > 1 and len(lines[-1] + miss) < _WIDTH - 2
            lines[-1:] = [f"{lines[-1]}; {miss}"] if has_room else [lines[-1], f"  {miss}"]
        print("", *map(printable, lines), sep="\n")
    if command:
        print(f"\n{printable(command)}")
    if best.fits and best.lookup and not parse_lookup(best.lookup).can_be_exported:
        print(f"That is the scheme's index alone, as {best.lookup} cannot be exported.")
    elif best.fits and best.lookup and (facts["name_bits"] or KEY_BITS) < KEY_BITS:
        print(f"Its file has keys of {KEY_BITS} bits; to fit, cut them to {facts['name_bits']}.")


def _say(text: str) -> None:
    print(textwrap.fill(printable(text), _WIDTH, break_long_words=False, break_on_hyphens=False))


def _name(row: Any) -> str:
    return f"{row.scheme} with {row.lookup}" if row.lookup else row.scheme


def _miss(row: Any, facts: dict[str, Any]) -> str:
    needs = (("state", row.state_bits_max), ("header", row.header_bits_max))
    over = [
        f"{what} {bits - most:,}"
        for what, bits in needs
        if (most := facts[f"max_{what}"]) is not None and bits > most
    ]
    return f"{row.family}: {', '.join(over)}"


def _print_best(table: Any) -> None:
    facts, rows = table.attrs, table[table.retest_ratio.notna()]
    best = next(table.itertuples())
    route = "length" if facts["has_lengths"] else "hops"
    route = f"first packet's\n{route} / distance" if facts["by_name"] else f"{route} /\ndistance"
    columns: dict[str, Callable[[Any], str]] = {}
    if facts["by_name"]:
        columns["lookup"] = lambda r: r.lookup or "none needed"
    if has_failed := "kind" in table:
        packets = "first packets\n" if facts["by_name"] else ""
        columns |= {
            "worst\nfailure": failure_in_words,
            "traffic\nsent": lambda r: percent(r.sent_share),
            f"{packets}delivered,\nof that": lambda r: percent(r.retest_delivered),
            "95%\ninterval": lambda r: percent_range(
                r.retest_delivered_low, r.retest_delivered_high
            ),
        }
    columns |= {
        route: lambda r: number(r.retest_ratio, r.retest_ratio_se),
        **uniform_ratio(rows),
        "largest\nstate, bits": lambda r: f"{r.state_bits_max:,}",
        "largest\nheader, bits": lambda r: f"{r.header_bits_max:,}",
    }
    print(f"Choose {printable(_name(best))}.\n")
    print_by_scheme(rows, columns)
    print()
    _say(" ".join(_remarks(table, rows, best, has_failed)))


def _remarks(table: Any, rows: Any, best: Any, has_failed: bool) -> list[str]:
    facts, remarks = table.attrs, []
    if facts["is_sampled"]:
        remarks.append(
            f"Measured again after the ranking, on {count(best.pairs, 'fresh pair')}; "
            f"± is one standard error over {facts['repeats']} repeats."
        )
    else:
        remarks.append(f"Measured on all {count(best.pairs, 'pair')}.")
    if has_failed:
        remarks.append("The worst failure is that which loses most of what is still sent.")
        remarks.append("Routes are those before the failure, and decide where intervals meet.")
        if (rows.sent_share == 0).any():
            remarks.append("Where a failure leaves nothing to send, only routes count.")
    if losing := [_name(row) for row in rows.itertuples() if row.retest_ratio == float("inf")]:
        remarks.append(f"Packets are lost, even with no failure, by {' and '.join(losing)}.")
    if "limit=" in best.scheme:
        remarks.append("The index remembers the budget: an update keeps it, or fails.")
    if "total_limit=" in best.scheme:
        remarks.append("To update it, store it as .gt; the lookup is added and checked on export.")
    if not best.keeps_addresses:
        remarks.append("It has no room for newcomers, so one that joins changes others' addresses.")
        if len(lasting := table[table.fits & table.keeps_addresses]):
            other = next(lasting.itertuples())
            remarks.append(f"The best that has is {_name(other)}, at {other.ratio:.3f}.")
    if tied := [_name(row) for row in rows[rows.tied].itertuples()]:
        remarks.append(f"The choice cannot be told apart from {', or from '.join(tied)}.")
    if ahead := [_name(row) for row in rows[rows.overtakes].itertuples()]:
        remarks.append(f"On these pairs it is beaten by {', and by '.join(ahead)}.")
        remarks.append("More --pairs or --repeats would settle that.")
    if best.fitted:
        remarks.append("It is fitted to these pairs, at the cost of any others.")
    if facts["name_bits"]:
        remarks.append(f"Each name or key is charged {facts['name_bits']} bits.")
    return remarks
