"""The lengths of links, from whatever holds them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.numbers import ErrorAt, to_numbers, to_seconds
from gtnav.io.readers.qualities import Column, note_if_quality, read_qualities
from gtnav.io.readers.source import Source

Lines = Sequence[int | None] | Array | None


def take_lengths(
    source: Source, raw: RawGraph, columns: Sequence[Column], lines: Lines = None
) -> None:
    """Or qualities, if those are asked for. Values and `lines` follow the rows of `raw.edges`."""

    def error_at(row: int, cause: str) -> InputError:
        first, second = map(str, raw.names[raw.edges[row]])
        line = None if lines is None else lines[row]
        return source.error(f"the link from {first!r} to {second!r}: {cause}", line)

    if source.options.quality:
        raw.qualities = read_qualities(source, raw, columns, error_at)
    else:
        ((name, values),) = columns
        raw.lengths = _read_lengths(source, values, error_at)
        if source.options.weight is not None and not source.options.invert_weight:
            note_if_quality(source, name, raw.lengths)
    raw.weighted, raw.merge = False, source.options.merge or raw.merge


def _read_lengths(source: Source, values: Any, error_at: ErrorAt) -> Array:
    lengths = to_numbers(values, error_at, expects_commas=source.expects_decimal_commas)
    if np.isnan(lengths).any() and not np.isnan(seconds := to_seconds(values)).all():
        if len(plain := np.flatnonzero(np.isfinite(lengths) & (lengths != 0))):
            cause = f"its length {lengths[plain[0]]:g} has no unit, but others are durations"
            raise error_at(plain[0], f"{cause}; give all as numbers, or all as durations")
        lengths = np.where(lengths == 0, 0, seconds)
        source.notes.append("the lengths are durations, and were read as seconds")
    options = source.options
    inverts, default = options.invert_weight and options.weight is not None, options.default_weight
    if inverts and default == 0:
        raise InputError("the default weight is inverted like the others, so it cannot be 0")
    # Below `tiny`, the inverse is infinite.
    unusable = ~np.isfinite(lengths) | (lengths < (np.finfo(float).tiny if inverts else 0))
    if unusable.any():
        row, what = int(unusable.argmax()), "weight" if inverts else "length"
        text = "" if values[row] is None else str(values[row])
        fault = "has no inverse" if np.isfinite(lengths[row]) else "is not a finite number"
        fault = "is negative" if lengths[row] < 0 else fault
        cause = f"its {what} {text[:40]!r} {fault}" if text else "its length is missing"
        if unusable.all():
            raise error_at(row, f"{cause}, and no link has a usable length: a number or a duration")
        if default is None:
            raise error_at(row, f"{cause}; --default-weight X gives such links the {what} X")
        lengths[unusable], links = default, count(int(unusable.sum()), "link")
        source.notes.append(f"gave the {what} {default:g} to {links} with no usable one")
    return (1 / lengths if inverts else lengths) + 0.0  # Adding turns -0 into 0.


def take_named_lengths(
    source: Source, raw: RawGraph, data: Attributes, lines: Lines = None
) -> None:
    columns = []
    for wanted in source.options.link_keys:
        if (key := data.find(wanted)) is None:
            raise source.error(data.lacks("links", wanted)) if data.keys else no_lengths(source)
        columns.append((key, data.values(key)))
    if columns:
        take_lengths(source, raw, columns, lines)


def no_lengths(source: Source) -> InputError:
    option = source.options.link_option
    return source.error(f"the links have no lengths, nor any other data; leave out {option}")
