"""Axes for shares, bits and stretch, with ticks in plain numbers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import (
    FixedLocator,
    FuncFormatter,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    NullLocator,
)
from numpy.typing import ArrayLike

_STRETCH_TICKS = (1, 1.01, 1.03, 1.1, 1.3, 2, 4, 10, 100, 1e3, 1e4, 1e5, 1e6)
_NEAR_ONE = 0.01


def plain_ticks() -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{value:,.10g}")


def percent_ticks() -> FuncFormatter:
    return FuncFormatter(
        lambda share, _: f"{round(100 * share, 9):.9f}".rstrip("0").rstrip(".") + "%"
    )


def scale_for_stretch(axes: Axes, which: str, values: ArrayLike) -> str:
    """Fit the axis "x" or "y" to stretches. Returns what its label must add about the scale."""
    values = np.asarray(values, float)
    highest = np.max(values[np.isfinite(values)], initial=1.02)
    axis = axes.xaxis if which == "x" else axes.yaxis
    upper_quartile = np.quantile(np.append(values[np.isfinite(values)], 1), 0.75)
    # Linear, unless most values would then lie in the lowest fifth or so.
    if highest <= np.clip(1 + 4.5 * (upper_quartile - 1), 1.3, 10):
        room = 0.08 * (highest - 1)
        axes.set(**{f"{which}lim": (1 - room, highest + room)})
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(1, highest + room)
        axis.set(major_locator=FixedLocator(list(ticks)), major_formatter=plain_ticks())
        return ""
    # Logarithmic in the excess over 1, so that 1.01 and 1.1 stand apart beside 1000.
    functions = (lambda y: np.arcsinh((y - 1) / _NEAR_ONE), lambda y: 1 + _NEAR_ONE * np.sinh(y))
    (axes.set_xscale if which == "x" else axes.set_yscale)("function", functions=functions)
    axes.set(**{f"{which}lim": (0.993, 2 * highest - 1)})
    is_tight = which == "x" or axes.bbox.height < 1.8 * axes.figure.dpi
    sparse = (1, 1.1, 2, 10, 100, 1e4, 1e6)
    axis.set(
        major_locator=FixedLocator(sparse if is_tight else _STRETCH_TICKS),
        major_formatter=plain_ticks(),
        minor_locator=NullLocator(),
    )
    return "(log scale of the excess over 1)"


def scale_for_delivery(axes: Axes, which: str, shares: ArrayLike) -> None:
    """From the lowest share up to all."""
    shares = np.asarray(shares, float)
    lowest = np.clip(min(shares[np.isfinite(shares)], default=0), 0, 0.98)
    room = 0.06 * (1 - lowest)
    axes.set(**{f"{which}lim": (lowest - room, 1 + room)})
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(max(lowest - room, 0), 1)
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set(major_locator=FixedLocator(list(ticks)), major_formatter=percent_ticks())


def scale_for_bits(axes: Axes, which: str, bits: ArrayLike) -> str:
    """Logarithmic. Returns what the label must add about that."""
    bits = np.asarray(bits, float)
    bits = bits if len(bits) else np.ones(1)
    least, most = max(bits.min(), 1), max(bits.max(), 1)
    room, axis = max(1.5, (most / least) ** 0.14), axes.xaxis if which == "x" else axes.yaxis
    if bits.min() < 1:  # A logarithm has no place for a scheme that stores nothing.
        (axes.set_xscale if which == "x" else axes.set_yscale)("symlog", linthresh=1, linscale=0.5)
        axes.set(**{f"{which}lim": (-0.4, most * room)})
    else:
        axes.set(**{f"{which}scale": "log", f"{which}lim": (least / room, most * room)})
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 20 * least else (1,)))
    axis.set(major_formatter=FuncFormatter(_in_short), minor_formatter=NullFormatter())
    return "(log scale)"


def _in_short(bits: float, place: int) -> str:
    """Long numbers would run into each other."""
    size, letter = (1e6, "M") if bits >= 1e6 else (1e3, "k") if bits >= 1e4 else (1, "")
    return f"{bits / size:,.10g}{letter}"


def scale_for_amounts(axes: Axes, which: str, values: ArrayLike) -> str:
    """From 0; or logarithmic, if a quarter of the values would otherwise lie flat."""
    values, axis = np.asarray(values, float), axes.xaxis if which == "x" else axes.yaxis
    highest = np.max(values, initial=0) or 1
    low = np.quantile(values[values > 0], 0.25) if values.any() else highest
    if highest <= 12 * low:
        axes.set(**{f"{which}lim": (-0.04 * highest, 1.06 * highest)})
        axis.set(major_locator=MaxNLocator(6, steps=[1, 2, 5, 10]), major_formatter=plain_ticks())
        return ""
    if values.min() >= 1:
        return scale_for_bits(axes, which, values)
    linear = 10 ** np.floor(np.log10(low))
    (axes.set_xscale if which == "x" else axes.set_yscale)("symlog", linthresh=linear)
    axes.set(**{f"{which}lim": (-0.15 * linear, 1.5 * highest)})
    axis.set_major_formatter(plain_ticks())
    return "(log scale)"


def scale_for_shares(axes: Axes, which: str, shares: ArrayLike) -> str:
    remark = scale_for_amounts(axes, which, shares)
    (axes.xaxis if which == "x" else axes.yaxis).set_major_formatter(percent_ticks())
    return remark


def scale_for_counts(axes: Axes, which: str, values: ArrayLike) -> None:
    """Whole numbers, such as steps, over the range that they cover."""
    ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set(major_locator=ticks, major_formatter=plain_ticks())
