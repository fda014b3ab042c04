"""How an axis fits the values on it: shares, bits, stretch or dates, in plain numbers."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from gtnav.base.jit import Array

_NEAR_ONE = 0.01
# For ticks that are years, months, days, hours, minutes or seconds apart. A day names its month.
_DATE_TICKS = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"]
_FIRST_DATE_TICKS = ["%Y", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
_DATE_OFFSETS = ["", "%Y", "%Y", "%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%d %H:%M"]


class Scale(NamedTuple):
    limits: tuple[float, float]
    ticks: ticker.Locator
    numbers: ticker.Formatter
    kind: tuple[str, dict[str, Any]] = ("linear", {})  # As `Axes.set_xscale` takes it.
    remark: str = ""  # What the axis's label must add.

    def set_on(self, axes: Axes, which: str) -> None:
        """`which` is "x" or "y"."""
        getattr(axes, f"set_{which}scale")(self.kind[0], **self.kind[1])
        axes.set(**{f"{which}lim": self.limits})
        getattr(axes, f"{which}axis").set(
            major_locator=self.ticks,
            major_formatter=self.numbers,
            minor_locator=ticker.NullLocator(),
        )


def plain_ticks() -> ticker.FuncFormatter:
    """From 10k on in short, as long numbers would run into each other."""

    def written(number: float, place: int) -> str:
        size, letter = (1e6, "M") if number >= 1e6 else (1e3, "k") if number >= 1e4 else (1, "")
        return f"{number / size:,.10g}{letter}"

    return ticker.FuncFormatter(written)


def percent_ticks() -> ticker.FuncFormatter:
    return ticker.FuncFormatter(
        lambda share, _: f"{round(100 * share, 9):.9f}".rstrip("0").rstrip(".") + "%"
    )


def _linear(least: float, most: float, *, whole: bool = False) -> Scale:
    room = 0.06 * (most - least) or 0.7
    ticks = ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
    return Scale((least - room, most + room), ticks, plain_ticks())


def _logarithmic_from_zero(linear_to: float, most: float) -> Scale:
    ticks = ticker.FixedLocator([0, *(linear_to * 10.0 ** np.arange(12))])
    kind = "symlog", {"linthresh": linear_to, "linscale": 0.5}
    return Scale((-0.3 * linear_to, 1.5 * most), ticks, plain_ticks(), kind, "(log scale)")


def for_range(values: Array) -> Scale:
    """From the least to the greatest, as for steps or distances."""
    return _linear(values.min(), values.max(), whole=not (values % 1).any())


def for_sizes(values: Array) -> Scale:
    """Logarithmic, as for bits."""
    least, most = (values.min(), values.max()) if len(values) else (1, 1)
    if least <= 0:  # A logarithm has no place for a scheme that stores nothing.
        return _logarithmic_from_zero(1, max(most, 1))
    room = np.clip((most / least) ** 0.14, 1.5, 2)
    ticks = ticker.LogLocator(subs=(1, 2, 5) if most < 20 * least else (1,))
    return Scale((least / room, most * room), ticks, plain_ticks(), ("log", {}), "(log scale)")


def for_amounts(values: Array) -> Scale:
    """From 0; or logarithmic, if a quarter of the values would otherwise lie flat."""
    highest = np.max(values, initial=0) or 1
    low = np.quantile(values[values > 0], 0.25) if values.any() else highest
    if highest <= 12 * low:
        return _linear(0, highest)
    if values.min() > 0:
        return for_sizes(values)
    return _logarithmic_from_zero(10 ** np.floor(np.log10(low)), highest)


def for_shares(shares: Array) -> Scale:
    return for_amounts(shares)._replace(numbers=percent_ticks())


def for_delivery(shares: Array) -> Scale:
    """From the lowest share up to all."""
    lowest = np.clip(min(shares, default=0), 0, 0.98)
    return _linear(lowest, 1)._replace(numbers=percent_ticks())


def for_stretch(values: Array) -> Scale:
    """Linear from 1, unless most values would then lie in the lowest fifth or so."""
    highest, upper_quartile = np.max(values, initial=1.02), np.quantile([1, *values], 0.75)
    if highest <= np.clip(1 + 4.5 * (upper_quartile - 1), 1.3, 5):
        return _linear(1, highest)
    # Logarithmic in the excess over 1, so that 1.01 and 1.1 stand apart beside 1000.
    functions = (lambda y: np.arcsinh((y - 1) / _NEAR_ONE), lambda y: 1 + _NEAR_ONE * np.sinh(y))
    ticks = [1, 1.02, 1.1, 1.3, 2, 4] if highest < 5 else [1, 1.1, 2, 10, 100, 1e3, 1e4, 1e5]
    kind, remark = ("function", {"functions": functions}), "(log scale of the excess over 1)"
    return Scale((0.993, 2 * highest - 1), ticker.FixedLocator(ticks), plain_ticks(), kind, remark)


def for_dates(days: Array) -> Scale:
    ticks = AutoDateLocator(minticks=3, maxticks=6)
    dates = ConciseDateFormatter(
        ticks, formats=_DATE_TICKS, zero_formats=_FIRST_DATE_TICKS, offset_formats=_DATE_OFFSETS
    )
    return for_range(days)._replace(ticks=ticks, numbers=dates)
