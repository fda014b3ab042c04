"""The qualities of links: reading them as shares, and making lengths of them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.readings import Readings
from gtnav.io.readers.numbers import ErrorAt, to_numbers
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.headings import words

Column = tuple[str, Any]  # What it is called, and a value for each edge.

_LEAST_QUALITY = 1e-100  # The inverse of a product of two stays finite.
# A network has good links, so percentages reach high. Costs and counts of transmissions do not.
_LEAST_TOP_PERCENT, _LEAST_USUAL_PERCENT = 50, 10
_MOST_BELOW_ONE = 0.05  # With more values between 0 and 1, some rows are shares.
_says_percent = re.compile(r"(?i)%|percent|pct").search
_is_quality_word = re.compile(
    r"(link)?quality|pdr|prr|psr|[nr]?lq|lqi|tq|delivery|reception|reliability|success"
).fullmatch
_is_cost_word = re.compile(r"cost|etx|metric|length|dist(ance)?|time|delay|days?|km|m?s").fullmatch
_is_loss_word = re.compile(r"loss(es)?|lost|drop(s|ped)?|plr|errors?").fullmatch
_says_nothing = re.compile(r"(?i)\d*|weight|value").fullmatch


def read_qualities(
    source: Source, raw: RawGraph, columns: Sequence[Column], error_at: ErrorAt
) -> Readings:
    """From one column, or from one for each direction."""
    options, shares = source.options, _shares(source, columns, error_at)
    if (is_missing := np.isnan(shares)).any():
        row, side = np.argwhere(is_missing)[0]
        text = "" if (value := columns[side][1][row]) is None else str(value)
        cause = f"its quality {text[:40]!r} is not a number" if text else "its quality is missing"
        if is_missing.all(axis=0).any():
            raise error_at(row, f"{cause}, and no link has a usable one: a share from 0 to 1")
        if options.default_weight is None:
            raise error_at(row, f"{cause}; --default-weight X gives such links the length X")
        rows = count(int(is_missing.any(axis=1).sum()), "row")
        source.notes.append(f"a quality is missing in {rows}")
    for name in (name for name, _ in columns if any(map(_is_loss_word, words(name)))):
        source.notes.append(f"{name!r} sounds like a loss, but was read as the share that arrives")
    ends = raw.edges[raw.edges[:, 0] != raw.edges[:, 1]]
    is_two_way = np.isin(ends @ [1, raw.size], ends @ [raw.size, 1]).any()
    has_rows_back = len(columns) == 1 and bool(is_two_way)
    return Readings(shares, options.merge or "mean", True, has_rows_back, options.default_weight)


def _shares(source: Source, columns: Sequence[Column], error_at: ErrorAt) -> Array:
    """A row for each edge, with NaN for what is no number."""
    parsed = [_numbers(source, values, error_at) for _, values in columns]
    numbers, has_sign = map(np.column_stack, zip(*parsed, strict=True))

    def refuse(is_faulty: Array, fault: str) -> None:
        for row, side in np.argwhere(is_faulty)[:1]:
            raise error_at(row, f"its quality {str(columns[side][1][row])[:40]!r} {fault}")

    refuse(numbers < 0, "is negative; a quality is the share of packets that arrive")
    is_headed = all(_says_percent(name) for name, _ in columns)
    is_over_one = bool((numbers > 1).any())
    if has_sign.any() and not is_headed:
        refuse((numbers > 0) & ~has_sign, "has no % sign, but others have; write all alike")
    if has_sign.any() or (is_over_one and (is_headed or _are_percentages(numbers))):
        refuse(numbers > 100, "is over 100%")
        source.notes.append("the qualities were read as percentages")
        numbers = numbers / 100
    elif is_headed:  # As a spreadsheet keeps what it shows as a percentage.
        source.notes.append("no quality is over 1, so they were read as shares, not percentages")
    advice = "divide the column by its full scale, such as 255"
    if not (numbers > 100).any():
        advice = "if all are percentages, put % in their heading or after each; costs need --weight"
    refuse(numbers > 1, f"is not from 0 to 1; {advice}")
    return np.where(numbers < _LEAST_QUALITY, 0.0, numbers)


def _numbers(source: Source, values: Any, error_at: ErrorAt) -> tuple[Array, Array]:
    """The values without any % sign, and which had one."""
    has_sign = np.zeros(len(values), np.bool_)
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "iuf"):
        has_sign[:] = [isinstance(v, str) and v.rstrip().endswith("%") for v in values]
        values = [v.rstrip()[:-1] if cut else v for v, cut in zip(values, has_sign, strict=True)]
    return to_numbers(values, error_at, expects_commas=source.expects_decimal_commas), has_sign


def _are_percentages(numbers: Array) -> bool:
    positive = numbers[numbers > 0]
    return bool(
        _LEAST_TOP_PERCENT <= positive.max(initial=0) <= 100
        and np.median(positive) > _LEAST_USUAL_PERCENT
        and np.mean(positive < 1) <= _MOST_BELOW_ONE
    )


def note_if_quality(source: Source, name: str, values: Array) -> None:
    """Taken for a length, a quality sends packets over the worst links."""
    own = words(name)
    is_named_so = any(map(_is_quality_word, own)) and not any(map(_is_cost_word, own))
    are_shares = bool(len(values)) and values.max() <= 1
    # Most links of a mesh are good, and some are perfect.
    is_like = are_shares and values.max() == 1 and np.median(values) >= 0.5 and (values % 1).any()
    if is_named_so or (is_like and _says_nothing(name)):
        is_readable = are_shares or _are_percentages(values)
        advice = "--quality reads it as a delivery ratio" if is_readable else "see --invert-weight"
        called = f"column {name}" if name.isdecimal() else repr(name)
        source.notes.append(
            f"{called} looks like a quality, so as a length it favours the worst links ({advice})"
        )


def remarks_on_qualities(raw: RawGraph) -> list[str]:
    assert raw.qualities is not None
    shares, merge, _, has_rows_back, _ = raw.qualities
    is_each_way = shares.shape[1] == 2
    remarks = ["no link is given both ways, so lengths are 1 / quality"]
    if has_rows_back or is_each_way:
        remarks = ["lengths are expected transmissions, 1 / (forward × back)"]
    arcs = (np.sort(raw.edges) if is_each_way else raw.edges) @ [raw.size, 1]
    if len(np.unique(arcs)) < len(arcs):
        taken = {"shortest": "best", "longest": "worst"}.get(merge, merge)
        remarks.append(f"of several readings of one direction, the {taken} counts")
        if not (shares == 0).any():
            remarks.append(
                "no reading is 0, so weak links are flattered if total losses have no row"
            )
    return remarks


def measure_by_quality(source: Source, raw: RawGraph) -> None:
    """Leave each link once, with its length, if it has one. All vertices stay."""
    assert raw.qualities is not None
    is_loop = raw.edges[:, 0] == raw.edges[:, 1]
    ends = raw.edges[~is_loop]
    codes, links = np.unique(np.sort(ends) @ [raw.size, 1], return_inverse=True)
    found = raw.qualities.only(~is_loop).of_links(links, len(codes), ends[:, 0] > ends[:, 1])
    remarks, is_link = found.remarks(codes), ~np.isnan(found.lengths)
    if len(codes) and not is_link.any():
        raise source.error(f"no link is left: {remarks[0]}")
    kept = np.column_stack(np.divmod(codes[is_link], raw.size))
    # Loops stay, to be counted where they are dropped.
    raw.edges = np.concatenate((kept, raw.edges[is_loop]))
    raw.lengths = np.append(found.lengths[is_link], np.zeros(is_loop.sum()))
    raw.qualities, raw.directed = None, False
    raw.notes += remarks
