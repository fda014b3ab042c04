"""Rows that differ in one numeric option, as `forest:trees=1/2/4` do, are points of one curve."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from gtnav.lookup import LOOKUPS
from gtnav.plots.style import percent, scheme_label
from gtnav.schemes import SCHEMES

WITH = " + "  # Between a scheme and its lookup, in the name of a row.
_Option = tuple[int, str, str]  # Which part of a name it is in, that part's family, and its key.
_is_number = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?").fullmatch


class Joined(NamedTuple):
    """The names along a curve, by ascending value of the option that varies."""

    names: list[str]
    values: list[str]
    option: _Option | None = None

    def short_label(self, name: str) -> str:
        """A curve is named in full at its first point, and by the option's value at the others."""
        if turn := self.names.index(name):
            return self.values[turn]
        parts = name.split(WITH)
        if self.option and self.option not in _written(name):  # It has the default.
            parts[self.option[0]] += f":{self.option[2]}={self.values[0]}"
        return row_label(WITH.join(parts))


def row_names(schemes: Iterable[str], lookups: Iterable[str]) -> list[str]:
    return [WITH.join(filter(None, parts)) for parts in zip(schemes, lookups, strict=True)]


def row_label(name: str) -> str:
    return WITH.join(map(scheme_label, name.split(WITH)))


def joined(names: Iterable[str]) -> list[Joined]:
    """Every name is on one curve, if only by itself. The longest curves are taken first."""
    left = _with_defaults({name: _written(name) for name in names})
    order, curves = list(left), []
    while left:
        alike: dict[Any, dict[float, tuple[str, str]]] = {}
        for name, options in left.items():
            for option, value in options.items():
                if option[2] != "root" and _is_number(value):
                    others = frozenset(item for item in options.items() if item[0] != option)
                    alike.setdefault((option, others), {}).setdefault(float(value), (name, value))
        if max(map(len, alike.values()), default=0) < 2:
            break
        (option, _), points = max(alike.items(), key=lambda item: len(item[1]))
        on_curve, values = zip(*(points[value] for value in sorted(points)), strict=True)
        curves.append(Joined(list(on_curve), list(values), option))
        left = {name: options for name, options in left.items() if name not in curves[-1].names}
    curves += [Joined([name], [""]) for name in left]
    return sorted(curves, key=lambda curve: min(map(order.index, curve.names)))


def _written(name: str) -> dict[_Option, str]:
    options = {}
    for place, part in enumerate(name.split(WITH)):
        family, *written = part.split(":")
        options[place, family, ""] = ""
        for key, _, value in (each.partition("=") for each in written):
            options[place, family, key] = value
    return options


def _with_defaults(named: dict[str, dict[_Option, str]]) -> dict[str, dict[_Option, str]]:
    """A plain `forest` is on the curve of `forest:trees=2/4`, with its 8 trees."""
    for place, family, key in {option for options in named.values() for option in options}:
        default = getattr((LOOKUPS if place else SCHEMES).get(family), key, None)
        # A count of 0 stands for one that depends on the network.
        if type(default) in (int, float) and (default or key != "count"):
            for options in named.values():
                if (place, family, "") in options:
                    options.setdefault((place, family, key), f"{default:g}")
    return named


def about_losses(rows: pd.DataFrame, delivered: str) -> Iterator[str]:
    """For figures in which no name beside a point can say so."""
    for name, least in rows[rows[delivered] < 1].groupby("name")[delivered].min().items():
        yield f"{row_label(name)} loses up to {percent(1 - least)}; stretch is that of the rest."


def about_curves(names: Iterable[str]) -> str:
    if all(len(curve.names) == 1 for curve in joined(names)):
        return ""
    return "A line joins the values of one option; those after the first are written beside it."
