"""A replayed history over time: a panel for each measure, and a line for each scheme."""

from collections.abc import Iterator
from itertools import count
from pathlib import PurePath

import numpy as np
import pandas as pd
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from gtnav.base.errors import InputError
from gtnav.base.jit import Array
from gtnav.plots import scales
from gtnav.plots.failures import SENT
from gtnav.plots.families import row_names
from gtnav.plots.grid import draw_grid, draw_overview
from gtnav.plots.panels import Lines, Measure
from gtnav.plots.style import family_of, in_grey, literal, scheme_label, with_looks
from gtnav.plots.tables import checked, told_apart

_MOST_POINTS = 150
_MOST_LINES = 7  # The default schemes fit.
_STEADY = 1.1  # Bits that stay within this factor get no panel.
_COUNTS = ["step", "staying", "changed", "told"]
_RATIOS = ["ratio", "fresh_ratio"]
_BITS = ["label_bits", "fresh_label_bits", "state_bits", "fresh_state_bits"]
_CHECKED = ["delivered", "stale_delivered", "sent_share", "mean_distance", *_RATIOS, *_BITS]
_OF_LOOKUP = ["records_changed", "records_staying"]
_MEASURES = (
    Measure("changed", "addresses changed in a step", scales.for_shares),
    Measure("told", "vertices told in a step", scales.for_amounts),
    Measure("records", "records changed in a step", scales.for_shares),
    SENT,
    Measure("delivered", "delivered after repair", scales.for_delivery),
    Measure("stale_delivered", "delivered to a stale address", scales.for_delivery),
    Measure("ratio", "route ÷ distance", scales.for_stretch, "fresh_ratio"),
    Measure("label_bits", "mean address, bits", scales.for_amounts, "fresh_label_bits"),
    Measure("state_bits", "mean state, bits", scales.for_amounts, "fresh_state_bits"),
)


def plot_churn(steps: pd.DataFrame) -> Figure:
    """Draw a replayed history over time. A long one is pooled in equal bins.

    Parameters
    ----------
    steps : pandas.DataFrame
        From `churn` with ``by_step=True``. It may be concatenated or read back from CSV. If its
        steps have dates, they are drawn on the calendar.

    Returns
    -------
    matplotlib.figure.Figure
        With a panel for each measure that moves, and a line for each scheme. More than seven
        schemes are drawn in an overview, by their figures for the whole history.

    Examples
    --------
    >>> import gtnav
    >>> steps = gtnav.churn("er:30", "tree", events=3, pairs=25, seed=1, by_step=True)
    >>> plot_churn(steps).axes[-1].get_xlabel()
    'step'
    """
    if isinstance(steps, pd.DataFrame) and "changed_share" in steps and "step" not in steps:
        raise InputError("plot_churn draws each step, so call churn with by_step=True")
    rows = checked(
        steps,
        "plot_churn needs the table that churn returned with by_step=True",
        names=["scheme", "title"],
        numbers=_CHECKED,
        optional=_OF_LOOKUP,
        filled=_COUNTS,
    )
    if "lookup" in steps:
        rows["scheme"] = row_names(rows.scheme, steps.lookup.fillna(""))
    days = _days(steps)
    rows = rows.assign(name=told_apart(rows, "step"), x=rows.step if days is None else days)
    if rows.name.nunique() > _MOST_LINES:
        return _overview(rows)
    width = _bin_width(rows.step)
    points = _pooled(rows, (rows.step - rows.step.min()) // width)
    time = Measure("x", "step" if width == 1 else f"step, in bins of {width:,}", scales.for_range)
    if days is not None:
        time = Measure("x", "", scales.for_dates)
    panels, remarks = [], list(_remarks(rows, "Dotted"))
    for measure in _MEASURES:
        if flat := _how_flat(points, measure):
            remarks.append(flat)
        elif points[measure.column].notna().any():
            own = points.assign(x=points.checked_x) if measure.column in _CHECKED else points
            panels.append(Lines(in_grey(own) if measure is SENT else own, time, measure))
    if width > 1:
        remarks.append(f"A point is the mean of {width:,} steps, so single steps reach further.")
    return draw_grid(panels, remarks, across=2, key=points)


def _overview(rows: pd.DataFrame) -> Figure:
    totals = _pooled(rows, 0 * rows.step)
    totals["title"] = [scheme_label(family_of(name)) for name in totals.name]
    remark = (
        f"Figures are for all {rows.step.nunique():,} steps, and bits are those at the end. "
        f"With up to {_MOST_LINES} schemes, each step is drawn."
    )
    return draw_overview(totals, _MEASURES, [remark, *_remarks(rows, "Ticks")])


def _days(steps: pd.DataFrame) -> Array | None:
    """The dates of the steps as matplotlib counts them, if all have one and they differ."""
    if "time" not in steps:
        return None
    dates = pd.to_datetime(steps["time"].astype(str), format="ISO8601", errors="coerce")
    return None if dates.hasnans or dates.nunique() < 2 else date2num(dates.to_numpy())


def _bin_width(steps: pd.Series) -> int:
    span = steps.max() - steps.min() + 1
    widths = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(width for width in widths if span <= width * _MOST_POINTS)


def _pooled(rows: pd.DataFrame, bins: pd.Series) -> pd.DataFrame:
    """A row for each name and bin, whose figures are defined as those of a whole history are."""
    groups = [rows.name, bins.rename("bin")]
    is_checked = rows.delivered.notna() | (rows.sent_share == 0)
    rows = rows[["x", *_COUNTS, *_CHECKED, *_OF_LOOKUP]].assign(
        checked_x=rows.x.where(is_checked),
        sent_share=rows.sent_share.where(is_checked),
        **{column: rows[column] * rows.mean_distance for column in _RATIOS},
    )
    # Some versions of pandas make NaN of a sum with infinity in it.
    is_infinite = np.isinf(rows).groupby(groups, sort=False).any()
    means = rows.groupby(groups, sort=False).mean().mask(is_infinite, np.inf)
    means["changed"] /= means.staying
    means["records"] = means.records_changed / means.records_staying
    means[_RATIOS] = means[_RATIOS].div(means.mean_distance, axis=0)
    means[_BITS] = rows[_BITS].groupby(groups, sort=False).last()
    return with_looks(means.reset_index())


def _how_flat(points: pd.DataFrame, measure: Measure) -> str:
    """What the caption says in place of a panel that would show nothing; or else no text."""
    if measure.scale is scales.for_delivery and points[measure.column].min() == 1:
        return f"{measure.label.capitalize()}: always 100%."
    if measure.column in _BITS:
        bits = points.groupby("name")[[measure.column, measure.reference]]
        if (bits.max().max(axis=1) <= _STEADY * bits.min().min(axis=1)).all():
            return f"{measure.label.capitalize()}: steady within {_STEADY - 1:.0%}."
    return ""


def _remarks(rows: pd.DataFrame, fresh: str) -> Iterator[str]:
    titles = rows.drop_duplicates(["step", "title"]).sort_values("step")
    is_numbered = (pd.to_numeric(titles.title, errors="coerce") == titles.step).all()
    if titles.step.is_unique and not is_numbered:
        for row in titles.iloc[[0, -1]].itertuples():
            yield f"Step {row.step:,.0f} is {literal(PurePath(row.title).name)}."
    yield "Stale: the sender has the address of the step before."
    yield f"{fresh}: indexed anew, on the same pairs."
    if rows.records_staying.any():
        yield "Records: the share of the lookup's that are written anew."
    sent = rows.step[rows.delivered.notna()].nunique()
    if sent < rows.step.nunique():
        yield f"Packets were sent at {sent:,} of {rows.step.nunique():,} steps."
    if np.isinf(rows[_RATIOS]).any(axis=None):
        yield "Where a packet was lost, route ÷ distance is infinite and not drawn."
