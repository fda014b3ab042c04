"""The distribution of stretch behind a row of a comparison."""

from typing import Any, NamedTuple

import numpy as np

from gtnav.base.jit import Array

PERCENTILES = {"stretch_p50": 0.5, "stretch_p90": 0.9, "stretch_p99": 0.99}
_SLACK = 1e-9  # For numbers that went through text.


class Curve(NamedTuple):
    """The share of packets with at most each stretch; only a few percentiles unless `is_whole`."""

    stretch: Array
    share: Array
    is_whole: bool


def curve_of(row: Any, attrs: dict[Any, Any]) -> Curve:
    """The curve in `attrs`, if it is this row's: they outlive filtering and joining of tables."""
    own = attrs.get("networks", {}).get(row.network, attrs)
    if kept := own.get("stretch_curves", {}).get(row.scheme):
        stretch, share = np.array(kept["stretch"], float), np.array(kept["share"], float)
        if not len(stretch) or stretch[0] > 1:
            stretch, share = np.append(1, stretch), np.append(0, share)
        if _agrees(curve := Curve(stretch, share, True), row):
            return curve
    return _from_columns(row)


def _shortest_share(row: Any) -> float:
    """At least, among the pairs that have a stretch: those at distance 0 have none."""
    without = np.nan_to_num(row.zero_distance_share)
    return max(row.shortest_share - without, 0) / (1 - without) if without < 1 else 0


def _agrees(curve: Curve, row: Any) -> bool:
    stretch, share, _ = curve
    slack = _SLACK + np.nan_to_num(row.zero_distance_share)
    agreements = [
        abs(share[0] - row.shortest_share) <= slack,
        abs(share[-1] - row.delivered) <= slack,
    ]
    if np.isfinite(row.max_stretch):  # It may be that of a linked pair, which no curve has.
        agreements.append(stretch[-1] <= row.max_stretch * (1 + _SLACK))
    # The curve keeps only some of its points, so a percentile lies between two of them.
    bounds = np.concatenate(([0], stretch, [np.inf]))
    for column, level in PERCENTILES.items():
        place, value = np.searchsorted(share, level), getattr(row, column)
        agreements.append(bounds[place] * (1 + _SLACK) < value <= bounds[place + 1] * (1 + _SLACK))
    return all(agreements)


def _from_columns(row: Any) -> Curve:
    stretch = np.array([1, *(getattr(row, column) for column in PERCENTILES), row.max_stretch])
    share = np.maximum.accumulate([_shortest_share(row), *PERCENTILES.values(), 1])
    stretch, share = stretch[np.isfinite(stretch)], share[np.isfinite(stretch)]
    is_last = np.diff(stretch, append=np.inf) > 0
    return Curve(stretch[is_last], share[is_last], False)
