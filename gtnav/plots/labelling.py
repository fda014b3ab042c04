"""Names beside points, which adjustText moves apart."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from gtnav.base.jit import Array

_MOVABLE = "_name of a point"  # The underscore keeps it out of legends.
_MARK_WIDTH, _REACHES = 9, (7, 16, 28)  # In points.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_ROUNDS = 300  # Not a time, so that a figure comes out the same on every machine.


def name_point(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """The name lies on its point until `place_names` is called."""
    axes.annotate(
        text, (x, y), ha="center", va="center", fontsize=7.5, zorder=6, in_layout=False,
        label=_MOVABLE, **style,
    )  # fmt: skip


def place_names(figure: Figure) -> None:
    """Call this last. Where a name fits depends on the layout, which is therefore fixed."""
    for axes in figure.axes:
        if names := [text for text in axes.texts if text.get_label() == _MOVABLE]:
            figure.draw_without_rendering()
            figure.set_layout_engine("none")
            _move_apart(axes, names)


def _move_apart(axes: Axes, names: list[Any]) -> None:
    from adjustText import adjust_text  # It imports pyplot, which is slow.

    pixels, (x, y) = axes.figure.dpi / 72, np.array([name.xy for name in names], float).T
    points = axes.transData.transform(np.column_stack((x, y)))
    # Pushed from both sides, adjustText leaves a name on a mark. So each starts in a free place.
    taken = [_box(point, _MARK_WIDTH * pixels) for point in points]
    for name, point in zip(names, points, strict=True):
        size = name.get_window_extent().size + 2 * pixels
        boxes = [
            _box(point + reach * pixels * side / np.hypot(*side) + side * size / 2, size)
            for reach, side in product(_REACHES, _SIDES)
        ]
        taken.append(min(boxes, key=partial(_clashes, point, taken, axes.bbox)))
        name.set_position(axes.transData.inverted().transform(taken[-1].corners().mean(axis=0)))
    adjust_text(
        names, x, y, target_x=x, target_y=y, ax=axes, iter_lim=_ROUNDS,
        avoid_self=False, prevent_crossings=False, force_explode=(0, 0), force_pull=(0, 0),
        force_text=(0.2, 0.6), expand=(1, 1.1), min_arrow_len=10 * pixels,
        arrowprops={"arrowstyle": "-", "color": "0.45", "linewidth": 0.5, "shrinkA": 0},
    )  # fmt: skip


def _clashes(point: Array, taken: list[Bbox], frame: Bbox, box: Bbox) -> tuple[int, int]:
    """How many things a name there would cover; and then, how many its thread might cross."""
    outside = 4 - frame.count_contains(box.corners())
    thread = Bbox([point, box.corners().mean(axis=0)])
    return outside + box.count_overlaps(taken), thread.count_overlaps(taken)


def _box(centre: Array, size: Any) -> Bbox:
    return Bbox([centre - size / 2, centre + size / 2])
