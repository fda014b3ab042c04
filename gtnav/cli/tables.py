"""How numbers are written, and tables laid out, for a reader at a terminal."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gtnav.base.report import count, printable


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, prose: bool = False
) -> None:
    """Prose wraps to fit a terminal. Numbers are never wrapped or cut."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, header in enumerate(headers):
        table.add_column(
            header, justify="right" if place and not prose else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(printable, row))
    width = None if prose and sys.stdout.isatty() else 1000
    Console(width=width, markup=False, highlight=False, emoji=False).print(table)


def number(value: float, error: float = math.nan) -> str:
    if not math.isfinite(value):
        return "–"
    digits = 3 if value < 10 else 1 if value < 1000 else 0
    while 0 < error < 0.5 * 10**-digits and digits < 4:
        digits += 1
    return f"{value:,.{digits}f}" + (f" ± {error:,.{digits}f}" if math.isfinite(error) else "")


def error_footnote(samples: int, noun: str) -> str:
    """What ± means. With few samples, twice the error is too narrow: Student's t says how much."""
    from scipy.special import stdtrit

    return (
        f"± is one standard error over {count(samples, noun)}; "
        f"{stdtrit(samples - 1, 0.975):.1f} of them make a 95% interval."
    )


def percent(value: float) -> str:
    """Never 100% for less than all."""
    if 0.999 < value < 1 - 1e-12:
        return f"{min(value, 0.99999):.3%}"
    return f"{value:.1%}" if math.isfinite(value) else "–"


def percent_range(low: float, high: float) -> str:
    """Of shares, rounded outwards."""
    if math.isnan(low):
        return "–"
    return f"{math.floor(1000 * low) / 10:.1f}–{math.ceil(1000 * high) / 10:.1f}%"


def print_by_scheme(table: Any, columns: dict[str, Callable[[Any], str]]) -> None:
    rows = ([r.scheme, *(cell(r) for cell in columns.values())] for r in table.itertuples())
    print_table(["scheme", *columns], rows)


def fixed(value: float, digits: int) -> str:
    return f"{value:,.{digits}f}" if math.isfinite(value) else "–"


def name_or_dash(name: object) -> str:
    return name if isinstance(name, str) else "–"


def mean_and_largest(heading: str, column: str, digits: int = 0) -> dict[str, Callable[[Any], str]]:
    """A column for `print_by_scheme`, from a figure and its `_max`."""

    def cell(row: Any) -> str:
        return f"{fixed(getattr(row, column), digits)} / {fixed(getattr(row, f'{column}_max'), 0)}"

    return {f"{heading}:\nmean / largest": cell}


def uniform_ratio(
    table: Any, heading: str = "on uniform\npairs"
) -> dict[str, Callable[[Any], str]]:
    """A column for `print_by_scheme` to stand beside the ratio, if any row is fitted to traffic."""
    is_wanted = "uniform_ratio" in table and table.uniform_ratio.notna().any()
    return {heading: lambda row: number(row.uniform_ratio)} if is_wanted else {}
