"""Finishing a table: its options as columns, and its `attrs`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from gtnav.base import specs
from gtnav.graphs import backend
from gtnav.lookup.interface import Lookup
from gtnav.models.model import Model
from gtnav.schemes.scheme import Scheme


class Row(NamedTuple):
    """Its cells, and what it is about."""

    cells: dict[str, Any]
    scheme: Scheme
    lookup: Lookup | None
    network: str
    model: Model | None


def finished(rows: list[Row], seed: int, facts: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """`facts` are by network. The first one's are in `attrs` themselves."""
    cells, schemes, lookups, networks, models = zip(*rows, strict=True)
    table = measured = pd.DataFrame(list(cells))
    for written, configured, family in (
        ([row.get("stored") or row["scheme"] for row in cells], schemes, "family"),
        ([row.get("lookup", "") for row in cells], lookups, "lookup_family"),
        (list(networks), models, "model_family"),
    ):
        table = with_option_columns(table, written, configured, family)
    table.attrs = {"seed": seed, **next(iter(facts.values())), "versions": backend.versions()}
    table.attrs["option_columns"] = list(table.columns[len(measured.columns) :])
    if len(facts) > 1:
        table.attrs["networks"] = facts
    return table


def with_option_columns(
    table: pd.DataFrame, written: Sequence[str], configured: Sequence[Any], family: str
) -> pd.DataFrame:
    """Add a column for each option that any row spells out, and `family` for the bare names.

    `written` has each row's name with its options, such as `forest:trees=2`, and `configured` the
    scheme or model that it stands for. A row that has the option but does not name it gets its
    default. An option that is named like a column already there is called `NAME_option`.
    """
    parts = (part for spec in dict.fromkeys(written) for part in spec.split(":")[1:])
    named = [part.partition("=")[0].strip() for part in parts if "=" in part]
    known = [
        specs.option_names(each) if named and hasattr(each, "__dataclass_fields__") else []
        for each in configured
    ]
    options = [key for key in dict.fromkeys(named) if any(key in names for names in known)]
    columns: dict[str, Any] = {family: [spec.split(":")[0] for spec in written]} if options else {}
    for key in options:
        values = [
            getattr(each, key) if key in names else None
            for each, names in zip(configured, known, strict=True)
        ]
        values = [v if v is None or isinstance(v, int | float | str) else str(v) for v in values]
        kinds = {type(value) for value in values if value is not None}
        if len(kinds) > 1 and kinds & {str, bool}:  # Few formats hold a mixed column.
            values = list(map(_as_text, values))
        columns[f"{key}_option" if key in table else key] = values
    return table.assign(**columns)


def _as_text(value: float | str | None) -> str | None:
    if isinstance(value, bool | str):
        return str(value)
    return None if value is None else f"{value:g}"
