"""Options as columns, so that results can be plotted against them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from gtnav.base import specs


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
        columns[f"{key}_option" if key in table else key] = values
    return table.assign(**columns)
