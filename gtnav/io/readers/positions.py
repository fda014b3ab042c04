"""The positions of vertices, from their attributes or from values given by name."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.graphs.as_given import POSITIONS_KEY, RawGraph, parse_positions_mark
from gtnav.graphs.spaces import Axes, are_degrees
from gtnav.io.readers.attributes import Attributes
from gtnav.io.readers.numbers import is_blank, to_numbers
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.headings import words

_LATITUDE, _LONGITUDE = "lat|latitude?", "lon|long|lng|longitude?"
# Headings that say what the coordinates are, and fix their order.
_SYSTEMS = (
    (Axes.LATITUDE_LONGITUDE, (_LATITUDE, _LONGITUDE)),
    (Axes.POLAR, ("r|radius|rad|radial", "theta|θ|angle|angular|phi|φ")),
    (Axes.X_Y, ("x", "y", "z")),
    (Axes.X_Y, ("x", "y")),
)
_is_filler = re.compile(
    r"coord(inate)?s?|pos(ition)?|hyp(erbolic)?|inf(erred)?|node|point"
).fullmatch
# EPSG numbers its systems of latitude and longitude from 4000 to 4999.
_is_geographic = re.compile(
    r"(?is).*(epsg\D+4\d{3}|crs:?84)\W*|4\d{3}|wgs\W?84|.*proj=(longlat|latlon).*|geog(cs|crs).*"
    r"|(\+init=)?epsg\D+4\d{3}\b.*"
).fullmatch
_is_other_epsg = re.compile(r"(?i)epsg\D+4(?!326)").search


def _is_headed(axis: str, heading: str) -> bool:
    """A latitude may have any words beside it, as in stop_lat. Other words are too common."""
    own = words(heading.rpartition(".")[2] if axis in "xyz" else heading)
    if axis in (_LATITUDE, _LONGITUDE):
        return own != ("long", "name") and any(re.fullmatch(axis, word) for word in own)
    if axis.startswith("theta") and own[1:] in (("rad",), ("radians",)):
        own = own[:1]
    return bool(re.fullmatch(axis, "".join(word for word in own if not _is_filler(word))))


def named_axes(headings: Sequence[str]) -> list[tuple[Axes, list[int]]]:
    """Each system of coordinates that the headings name, with its columns."""
    found: list[tuple[Axes, list[int]]] = []
    for system, axes in _SYSTEMS:
        matches = [[c for c, h in enumerate(headings) if _is_headed(axis, h)] for axis in axes]
        # Beside `lat`, a column `lat_error` is something else.
        matches = [[c for c in m if len(words(headings[c])) == 1] or m for m in matches]
        columns = [each[0] for each in matches if len(each) == 1]
        is_new = not any(set(columns) <= set(others) for _, others in found)
        if len(set(columns)) == len(axes) and is_new:
            found.append((system, columns))
    return found


def take_positions(source: Source, raw: RawGraph, data: Attributes) -> None:
    """From an attribute for each axis, or from one that holds vectors.

    `lat=y` says that the attribute y is the latitude.
    """
    if not (asked := source.options.coordinate_keys):
        return
    said = [(key, key) if key in data.keys else re.split(r"\s*=\s*", key) for key in asked]
    headings, wanted = [each[0] for each in said], [each[-1] for each in said]
    keys = [data.find(key) or "" for key in wanted]
    if "" in keys:
        no_file = f"there is no file {wanted[0]!r}, and " if len(wanted) == 1 else ""
        raise source.error(no_file + data.lacks("vertices", wanted[keys.index("")]))
    whole = (each for each in named_axes(headings) if len(each[1]) == len(keys))
    system, order = next(whole, (Axes.UNNAMED, []))
    if headings != wanted and not order:
        raise source.error("say what attributes are as in lat=y,lon=x, or r=A,theta=B")
    if order[:2] == [1, 0] and system is Axes.X_Y:
        system = Axes.Y_X
    elif order[:2] == [1, 0]:
        source.notes.append(f"positions are read as {wanted[1]}, {wanted[0]}")
        keys.reverse()
    axes = list(map(data.values, keys))
    if len(axes) == 1:
        axes = axes_of(source, raw.names, axes[0])
    raw.positions = to_positions(source, raw.names, axes)
    raw.axes = with_crs(system, source.of_graph.get("crs"), raw.positions, is_vector=len(keys) == 1)
    if POSITIONS_KEY in source.of_graph and headings == wanted:
        # gtnav calls its maps x and y whatever they hold, and its mark says what that is.
        own_keys, _, own_axes = parse_positions_mark(source.of_graph[POSITIONS_KEY])
        raw.axes = own_axes if own_keys == keys else raw.axes


def with_crs(axes: Axes, crs: object, positions: Array, *, is_vector: bool = False) -> Axes:
    """A coordinate reference system says whether x and y are degrees, or a projection."""
    if crs is None or not (is_vector or axes in (Axes.X_Y, Axes.Y_X)) or positions.shape[1] != 2:
        return axes
    one, other = positions.T
    may_be_degrees = are_degrees(one, other) or are_degrees(other, one)
    # A few of those numbers are projections, but not that of GPS.
    if _is_geographic(str(crs).strip()) and (may_be_degrees or not _is_other_epsg(str(crs))):
        return Axes.LATITUDE_LONGITUDE if axes is Axes.Y_X else Axes.LONGITUDE_LATITUDE
    # Some systems of degrees have other numbers, so small coordinates prove nothing.
    return axes if may_be_degrees else Axes.PROJECTED


def axes_of(source: Source, names: Any, vectors: Sequence[Any]) -> list[list[Any]]:
    """A vector is a sequence, or text such as `1.5,2` or `(1.5, 2)`."""
    rows = list(map(_components, vectors))
    size = next((len(row) for row in rows if row), 2)
    for name, row in zip(names, rows, strict=True):
        if row and (len(row) != size or size < 2):
            cause = f"must be {max(size, 2)} numbers, not {row!r:.80}"
            raise source.error(f"the position of {str(name)!r} {cause}")
    return [[row[axis] if row else None for row in rows] for axis in range(size)]


def _components(vector: Any) -> list[Any]:
    if isinstance(vector, str):
        text = vector.strip().strip("()[]!").strip()  # In DOT, ! pins a position.
        return [] if is_blank(text) else re.split(r"\s*;\s*" if ";" in text else r"[\s,]+", text)
    if hasattr(vector, "__len__") and not isinstance(vector, dict | set):
        return list(vector)
    return [] if vector is None or is_blank(str(vector)) else [vector]


def to_positions(
    source: Source, names: Any, axes: Sequence[Any], lines: Sequence[int] | None = None
) -> Array:
    """A row for each name; of NaN where a coordinate is missing."""

    def error_at(row: int, cause: str) -> InputError:
        line = lines[row] if lines else None
        return source.error(f"the position of {str(names[row])!r}: {cause}", line)

    commas = source.expects_decimal_commas
    positions = np.column_stack([to_numbers(a, error_at, expects_commas=commas) for a in axes])
    unusable = ~np.isfinite(positions)
    for row, axis in np.argwhere(unusable):
        if not is_blank(text := str(axes[axis][row]).strip()):
            raise error_at(row, f"{text[:40]!r} is not a finite number such as -18.25")
    positions[unusable.any(axis=1)] = np.nan
    return positions
