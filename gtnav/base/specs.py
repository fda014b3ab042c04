"""Names with options, such as `forest:trees=8` and `hk:triad=0.5`."""

import dataclasses
import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from types import NoneType
from typing import Any, TypeVar, get_args

from gtnav.base.errors import InputError, unknown

Configurable = TypeVar("Configurable")

_MOST_COMBINATIONS = 1000
_ROOT_RULES = {"center", "centre", "degree", "closeness", "random", "measured"}
_CONSTANTS = {"true": True, "false": False, "none": None}
_is_plain = re.compile(
    r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[a-z]+(-[a-z]+)*|(?i:true|false|none)"
).fullmatch


def split_list(text: str) -> list[str]:
    """Split at commas. An option after a comma stays with the name before it.

    >>> split_list("asd,forest:trees=8,root=degree")
    ['asd', 'forest:trees=8:root=degree']
    """
    specs: list[str] = []
    for part in filter(None, map(str.strip, text.split(","))):
        if specs and "=" in part.split(":")[0]:
            specs[-1] += ":" + part
        else:
            specs.append(part)
    return specs


def expand(spec: str) -> list[str]:
    """A name for each combination of the values that its options list between slashes.

    Only numbers and plain words are values. A vertex may have any name, and a file any path, so
    those stay whole.

    >>> expand("hk:99:triad=0/0.5:degree=4")
    ['hk:99:triad=0:degree=4', 'hk:99:triad=0.5:degree=4']
    >>> expand("asd:root=1/2")
    ['asd:root=1/2']
    >>> expand("asd:root=degree/closeness")
    ['asd:root=degree', 'asd:root=closeness']
    """
    if os.path.exists(spec):  # noqa: PTH110
        return [spec]
    name, *parts = re.split("(?=[:,])", spec)
    choices = list(map(_choices, parts))
    if (combinations := math.prod(map(len, choices))) > _MOST_COMBINATIONS:
        raise InputError(
            f"{name}: the options' values make {combinations:,} combinations, "
            f"and {_MOST_COMBINATIONS:,} is the most"
        )
    return [name + "".join(chosen) for chosen in product(*choices)]


def expand_any(spec: Any) -> list[Any]:
    """The same, where anything but text stands for itself."""
    return expand(spec.strip()) if isinstance(spec, str) else [spec]


def _choices(part: str) -> list[str]:
    """`part` is an option, with the colon or comma before it."""
    key, _, text = part.partition("=")
    values = [value.strip() for value in text.split("/")]
    is_vertex = key[1:].strip() == "root" and not _ROOT_RULES.issuperset(values)
    is_name = is_vertex or os.path.exists(text.strip())  # noqa: PTH110
    if len(values) == 1 or is_name or not all(map(_is_plain, values)):
        return [part]
    return [f"{key}={value}" for value in values]


def parse_options(parts: Iterable[str], context: str) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for part in parts:
        key, equals, value = map(str.strip, part.partition("="))
        if not (key and equals and value):
            raise InputError(f"{context}: write options as name=value, not {part!r}")
        if key in options:
            raise InputError(f"{context}: the option {key} is given twice")
        options[key] = value
    return options


def parse(spec: str, kind: str, known: Iterable[str]) -> tuple[str, dict[str, Any]]:
    """The name and the options, still as text."""
    if not isinstance(spec, str):
        raise unknown(kind, spec, known)
    name, *parts = spec.strip().split(":")
    if name.lower() not in known:
        raise unknown(kind, name, known)
    if len(several := expand(spec.strip())) > 1:
        raise InputError(f"{spec} names {len(several)} {kind}s; give one, such as {several[0]}")
    return name.lower(), parse_options(parts, spec)


def value_of(text: str) -> bool | int | float | str | None:
    """For an option whose type nobody has declared.

    >>> [value_of(text) for text in ("2", "0.5", "FALSE", "None", "ring")]
    [2, 0.5, False, None, 'ring']
    """
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return _CONSTANTS.get(text.lower(), text)


def option_names(configurable: Any) -> list[str]:
    """A field with `repr=False` is the class's own business, and no option."""
    return [field.name for field in dataclasses.fields(configurable) if field.repr]


def _declared_type(configurable: Any, key: str) -> Any:
    return next(field.type for field in dataclasses.fields(configurable) if field.name == key)


def _option_type(configurable: Any, key: str) -> type:
    """That of the default, or of the number in `int | None` or `float | None`."""
    declared = _declared_type(configurable, key)
    numbers = (number for number in (int, float) if declared == number | None)
    return next(numbers, type(getattr(configurable, key)))


def configure(cls: type[Configurable], name: str, options: Mapping[str, Any]) -> Configurable:
    """Make a dataclass from options, turning text into the type of each field's default."""
    values = dict(options)
    for key, value in options.items():
        if not option_names(cls):
            raise InputError(f"{name} takes no options, but was given {key}")
        if key not in option_names(cls):
            raise unknown(f"{name} option", key, option_names(cls))
        wanted = _option_type(cls, key)
        if str(value).lower() == "none" and NoneType in get_args(_declared_type(cls, key)):
            values[key] = None
        elif isinstance(value, str) and wanted in (int, float):
            try:
                values[key] = wanted(value)
            except ValueError:
                if _declared_type(cls, key) == wanted | str:  # The class checks its words.
                    continue
                kind = "a whole number" if wanted is int else "a number"
                raise InputError(f"{name}: {key} must be {kind}, not {value!r}") from None
    return cls(**values)


def one_of(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise unknown(name, value, choices)


def number_if_digits(value: Any) -> Any:
    """For arguments that are a number or a word. Python converts no number of endless digits."""
    return int(value) if isinstance(value, str) and value.isdecimal() and len(value) < 99 else value
