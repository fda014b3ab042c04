"""Result tables as users hand them back: filtered, concatenated, or read from CSV."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.base.report import count
from gtnav.plots.style import literal


def checked(
    table: Any,
    needs: str,
    *,
    names: Sequence[str],
    numbers: Sequence[str] = (),
    optional: Sequence[str] = (),
    filled: Sequence[str] = (),
) -> pd.DataFrame:
    """A copy with just these columns, as text and floats, and without attrs.

    `filled` are numbers that may have no gaps, and `optional` ones are NaN if absent. The copy also
    has `network` and the `kind` of failure, if only as empty text, and a `network_title`.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{needs}, not {type(table).__name__}")
    if missing := [column for column in (*names, *filled, *numbers) if column not in table]:
        raise InputError(f"{needs}, but this one has no column {missing[0]!r}")
    if table.empty:
        raise InputError(f"{needs}, but this one has no rows")
    if not table.columns.is_unique:
        raise InputError(f"{needs}, but this one has a column twice; join tables row by row")
    columns: dict[str, Any] = {"network": "", "kind": ""}
    for column in (*names, "network", "kind"):
        if column in table:
            columns[column] = ["" if pd.isna(v) else str(v) for v in table[column].tolist()]
    for column in (*filled, *numbers, *optional):
        try:
            columns[column] = (
                table[column].astype("Float64").to_numpy(float, na_value=np.nan)
                if column in table
                else np.nan
            )
        except (TypeError, ValueError):
            raise InputError(f"{needs}, but its column {column!r} is not all numbers") from None
        if column in filled and not np.isfinite(columns[column]).all():
            raise InputError(f"{needs}, but its column {column!r} has gaps")
    rows = pd.DataFrame(columns)
    return rows.assign(network_title=rows.network.map(network_titles(rows.network)))


def told_apart(rows: pd.DataFrame, key: str | None = None, within: Sequence[str] = ()) -> pd.Series:
    """The schemes' names, where the second measurement of `asd` at a `key` is `asd (2)`.

    Rows that differ in the columns `within` go in different panels, and are counted apart.
    """
    names = rows.scheme.copy()
    for (scheme, *_), own in rows.groupby(["scheme", *within], sort=False):
        keys = own[key] if key else pd.Series(0, own.index)
        if keys.value_counts().nunique() == 1:
            turns = keys.groupby(keys).cumcount().tolist()
        else:
            turns = _runs(keys.tolist())
        names.loc[own.index] = [f"{scheme} ({turn + 1})" if turn else scheme for turn in turns]
    return names


def _runs(keys: list[Any]) -> list[int]:
    """Number the tables that were joined: a new one starts where a key comes again."""
    runs, run, seen = [], 0, set[Any]()
    for key in keys:
        if key in seen:
            run, seen = run + 1, set()
        seen.add(key)
        runs.append(run)
    return runs


def network_titles(names: pd.Series) -> dict[str, str]:
    """Files go without their folders, unless only those tell them apart."""
    short = {name: PurePath(name).name for name in names.unique()}
    is_clear = len(set(short.values())) == len(short)
    return {name: literal(short[name] if is_clear else name, 70) for name in short}


def vertex_order(listed: pd.Series, names: Array) -> Array:
    """The row of each of a network's vertices, although CSV makes 7 of 007, and a gap of NA."""
    ours, theirs = list(map(str, names)), listed.tolist()
    if len(theirs) != len(ours):
        raise InputError(
            f"the table has {count(len(theirs), 'vertex', 'vertices')} for a scheme, but the "
            f"graph's largest component has {len(ours):,}; pass the graph that was measured, "
            "and all its vertices"
        )
    for spelling in (str, _as_read):
        row_of = {spelling(name): row for row, name in enumerate(theirs)}
        order = [row_of.get(spelling(name), -1) for name in ours]
        if len(set(order) - {-1}) == len(ours):
            return np.array(order)
    if all(not b or _as_read(a) == _as_read(b) for a, b in zip(ours, theirs, strict=True)):
        return np.arange(len(ours))
    raise InputError(
        f"the table's vertices are not the graph's, such as {ours[int(np.argmin(order))]!r}; pass "
        "the graph that was measured, and read names from CSV with dtype={'vertex': str}"
    )


def _as_read(name: str) -> str:
    try:
        return f"{float(name):.15g}"
    except ValueError:
        return name.lower() if name.lower() in ("true", "false") else name
