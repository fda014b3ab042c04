"""What a source says about its vertices or its links, by name."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from gtnav.base.jit import Array


class Attributes(NamedTuple):
    """Values are fetched on demand, as most are never wanted. A missing one is None."""

    keys: Collection[str]
    values: Callable[[str], Any]

    @classmethod
    def of_columns(cls, columns: Mapping[str, Any]) -> "Attributes":
        return cls(columns.keys(), columns.__getitem__)

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[Any, Any]], defaults: Mapping[str, Any] = {}
    ) -> "Attributes":
        if dict in set(map(type, chain.from_iterable(record.values() for record in records))):
            records = list(map(flattened, records))
        keys = {str(key): key for key in dict.fromkeys(chain(defaults, *records))}

        def values(name: str) -> list[Any]:
            key, default = keys[name], defaults.get(name)
            return [record.get(key, default) for record in records]

        return cls(keys, values)

    def only(self, is_kept: Array) -> "Attributes":
        def values(key: str) -> Any:
            whole = self.values(key)
            return whole[is_kept] if isinstance(whole, np.ndarray) else [*compress(whole, is_kept)]

        return Attributes(self.keys, values)

    def find(self, wanted: str) -> str | None:
        """The key as spelled; or the only one that differs by case, or by where it is nested.

        If links have just one value, it is also column 3, as in an edge list.
        """
        if wanted == "3" and len(self.keys) == 1:
            return next(iter(self.keys))
        if wanted in self.keys:
            return wanted
        for fits in (str.__eq__, lambda key, end: key.endswith(f".{end}")):
            if found := [key for key in self.keys if fits(key.lower(), wanted.lower())]:
                return found[0] if len(found) == 1 else None
        return None

    def lacks(self, owners: str, wanted: str) -> str:
        """What to say if `wanted` is not found."""
        listed = ", ".join(key for key in self.keys if key)
        advice = f"; choose from {listed:.400}" if listed else ", nor any other data"
        return f"the {owners} have no {wanted!r}{advice}"


NO_ATTRIBUTES = Attributes.of_columns({})


def only_value(values: Any) -> Attributes:
    """For links that have one value with no name, as the entries of a matrix do."""
    if len(values) and all(value is None for value in values):
        return NO_ATTRIBUTES
    return Attributes.of_columns({"weight": values})


def flattened(record: Mapping[Any, Any]) -> dict[str, Any]:
    """With nested keys spelled as in `location.latitude`."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": each for inner, each in flattened(value).items()}
        else:
            flat[str(key)] = value
    return flat
