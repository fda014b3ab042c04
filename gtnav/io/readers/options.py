"""What the user can say about a file, where a guess is not enough."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from numbers import Integral
from typing import Any, TypedDict

from gtnav.base.errors import InputError, unknown
from gtnav.base.limits import Limits
from gtnav.graphs.readings import MERGES
from gtnav.io.readers.numbers import to_numbers, to_seconds
from gtnav.io.types import CoordsLike, WeightLike

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
DATE_ORDERS = ("day-first", "month-first", "year-first")


class ReadKeywords(TypedDict, total=False):
    """What every function that reads a network takes. `load` describes each."""

    format: str | None
    columns: Sequence[str | int] | None
    header: bool | None
    delimiter: str | None
    comments: str | None
    encoding: str | None
    names: str | None
    member: str | None
    weight: WeightLike | None
    quality: WeightLike | Sequence[WeightLike] | None
    merge: str | None
    default_weight: float | timedelta | None
    coords: CoordsLike | None
    weight_from_coords: bool
    invert_weight: bool
    drop_unplaced: bool
    dates: str | None
    limits: Mapping[str, int] | None


def _is_file(path: str) -> bool:
    return path == "-" or os.path.isfile(os.path.expanduser(path))  # noqa: PTH111, PTH113


def _listed(given: Any) -> list[Any]:
    """Several things may be given as a list, or as text with commas."""
    if isinstance(given, str):
        return [each.strip() for each in given.split(",")]
    return list(given) if isinstance(given, list | tuple) else [given]


def _link_key(option: str, given: Any) -> Any:
    if isinstance(given, Integral) and not isinstance(given, bool):
        return str(given)
    if isinstance(given, str) or hasattr(given, "key_type"):
        return given
    raise InputError(f"{option} must be a name, a column or a property map, not {given!r:.60}")


@dataclass
class ReadOptions:
    format: str | None = None
    columns: Sequence[str | int] | None = None
    header: bool | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    names: str | None = None
    limits: Limits = field(default_factory=Limits)
    weight: Any = None  # A name, a column from 1, or an edge property map.
    quality: Any = None  # One or two of the same; made a list below.
    merge: str | None = None  # One of MERGES.
    default_weight: Any = None  # A number, its text or a duration; made a float below.
    coords: Any = None  # A file, attributes, a mapping, a data frame, or a vertex property map.
    member: str | None = None
    weight_from_coords: bool = False
    invert_weight: bool = False
    drop_unplaced: bool = False
    dates: str | None = None  # One of DATE_ORDERS.
    time: Any = None  # One or two columns; made a list below.
    keeps_times: bool = False  # Whether the times of links are read, or dropped with a note.
    needs_times: bool = False  # Whether the user has said, by a window, that the links have times.

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "ReadOptions":
        if strangers := keywords.keys() - ReadKeywords.__optional_keys__:
            raise TypeError(f"got an unexpected keyword argument {min(strangers)!r}")
        return cls(**{**keywords, "limits": Limits.of(keywords.get("limits"))})

    def __post_init__(self) -> None:
        if isinstance(self.columns, str):
            self.columns = _listed(self.columns)
        if self.columns is not None and not len(self.columns) == len(set(self.columns)) == 2:
            raise InputError("columns must be two different names or numbers, as in from,to or 2,3")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
                raise InputError(f"the delimiter must be one character, not {self.delimiter!r}")
        try:
            "a".encode(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {self.encoding!r}") from None
        if self.dates not in (None, *DATE_ORDERS):
            raise unknown("order of dates", self.dates, DATE_ORDERS)
        if self.time is not None:
            self.time = [str(column).strip() for column in _listed(self.time)]
            if not all(self.time) or not 1 <= len(self.time) == len(set(self.time)) <= 2:
                raise InputError("time must be one column or two, as in start,end or 3,+duration")
        self._settle_lengths()

    def _settle_lengths(self) -> None:
        if self.merge not in (None, *MERGES):
            raise unknown("way to merge", self.merge, MERGES)
        if self.weight is not None:
            self.weight = _link_key("weight", self.weight)
        if self.quality is not None:
            self.quality = [_link_key("quality", key) for key in _listed(self.quality)]
            if len(self.quality) not in (1, 2) or "" in map(str, self.quality):
                raise InputError("quality must be one column, or one each way, as in pdr or 3,4")
        if (given := self.default_weight) is not None:
            if not self.link_keys:
                raise InputError("a default weight needs --weight or --quality")
            number = to_numbers([given], lambda _, cause: InputError(cause))[0]
            self.default_weight = float(to_seconds([given])[0] if math.isnan(number) else number)
            if not 0 <= self.default_weight < math.inf:
                raise InputError(f"a default weight must be a number of at least 0, not {given!r}")
        if self.weight is not None and self.quality:
            raise InputError("give --weight or --quality, not both")
        if self.weight_from_coords and self.link_keys:
            raise InputError(f"give {self.link_option} or --weight-from-coords, not both")
        if self.invert_weight and self.weight is None:
            raise InputError("--invert-weight needs --weight, to say which values to invert")

    @property
    def link_keys(self) -> list[Any]:
        """Where the links' lengths or qualities are: names, columns from 1, or property maps."""
        return self.quality or ([] if self.weight is None else [self.weight])

    @property
    def link_option(self) -> str:
        """The option that gave them."""
        return "--quality" if self.quality else "--weight"

    @property
    def changes_geometry(self) -> bool:
        """Whether anything is said about lengths or positions."""
        named = self.weight, self.quality, self.merge, self.coords
        is_flagged = self.weight_from_coords or self.invert_weight or self.drop_unplaced
        return is_flagged or any(each is not None for each in named)

    @property
    def coordinate_file(self) -> tuple[str, dict[str, str]] | None:
        """Its path, and what its columns are said to be, as in `FILE:lat=7,lon=8`."""
        if not isinstance(self.coords, str | os.PathLike):
            return None
        path, said = os.fsdecode(self.coords), {}
        if not _is_file(path) and (parts := re.fullmatch(r"(.+?):(\w+=.+)", path)):
            path, said = parts[1], dict(re.findall(r"(\w+)=([^,]*)", parts[2]))
        is_path = _is_file(path) or path.startswith("/") or not isinstance(self.coords, str)
        return (path, said) if is_path else None  # An absolute path may be a pipe.

    @property
    def coordinate_keys(self) -> list[str]:
        """The attributes that `coords` names; none if it is a file, or holds the positions."""
        keys = [] if self.coordinate_file else _listed(self.coords)
        return keys if all(isinstance(key, str) for key in keys) else []

    @property
    def leaves_guessing(self) -> bool:
        """Whether gtnav must find out what kind of table a file is, and where the ends are."""
        return self.format is None and self.columns is None

    @property
    def describes_table(self) -> bool:
        return any(value is not None for value in (self.columns, self.header, self.delimiter))

    @property
    def comment_marks(self) -> tuple[str, ...]:
        """What a comment line may start with."""
        if self.comments is None:
            return ("#", "%", "//")
        return () if self.comments in ("", "none") else (self.comments,)
