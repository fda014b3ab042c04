"""The look that all figures share, and saving them."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from gtnav.base.destinations import FIGURE_SUFFIXES, PathLike, check_destination, replacing
from gtnav.base.report import printable
from gtnav.schemes import PAPER_SCHEMES, SCHEMES

PALETTE = sns.color_palette("colorblind")
BLUE, ORANGE, GREEN, RED = PALETTE[:4]
GREY, PALE = "0.35", "0.85"
# One for each built-in scheme and some to spare, far apart in hue or in lightness.
_COLOURS = (
    "#0173b2", "#e69f00", "#029e73", "#d62718", "#7b2a9e", "#7a4a1e", "#f78fc5", "#4fcbea",
    "#9db300", "#101c58", "#8c8c8c", "#111111", "#d6007f", "#17530f", "#a08ff5", "#dcbf94",
    "#2b3cff", "#35e03a",
)  # fmt: skip
_MARKERS = "os^vDPX<>*phd"
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1, 1, 1)), (0, (2, 1)))


class NotebookFigure(Figure):
    """Shows itself in a notebook, without touching pyplot's list of open figures."""

    def _repr_png_(self) -> bytes:
        return _render(self, "png", dpi=110)


@contextmanager
def house_style() -> Iterator[None]:
    settings = {**sns.axes_style("ticks"), **sns.plotting_context("paper")}
    settings |= {"font.family": "DejaVu Sans", "pdf.fonttype": 42, "legend.frameon": False}
    settings |= {"text.usetex": False, "svg.hashsalt": "gtnav"}
    settings["text.hinting"] = "none"  # Or text that fits when laid out is cut off when saved.
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # Names come in any script.
        yield


def new_figure(width: float, height: float) -> Figure:
    figure = NotebookFigure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)  # To measure text with.
    return figure


def add_caption(figure: Figure, sentences: Iterable[str]) -> None:
    """What a reader needs to know travels with the figure, below it."""
    text = " ".join(dict.fromkeys(filter(None, sentences)))
    lines = textwrap.fill(text, int(17.3 * figure.get_figwidth()))
    figure.supxlabel(lines, x=0.008, ha="left", fontsize=7.5, color=GREY)


def literal(text: object, most: int = 40) -> str:
    """The user's text as a label, where dollar signs start no mathematics."""
    shown = printable(text)
    if len(shown) > most:  # Addresses and paths often differ only at the end.
        shown = shown[: (most - 1) // 2] + "…" + shown[-(most // 2) :]
    return shown.replace("$", r"\$")


def scheme_label(name: str) -> str:
    unnumbered = re.sub(r" \(\d+\)$", "", name)  # A repeat is "asd (2)".
    is_acronym = unnumbered in (*PAPER_SCHEMES, "asd+")
    return name.upper() if is_acronym else literal(name, 60)


def scheme_looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour for each family of schemes, and a marker and dashes for each of its members.

    A built-in scheme has the same in every figure.
    """
    families: dict[str, list[str]] = {}
    for name in sorted(dict.fromkeys(names), key=lambda name: name != family_of(name)):
        families.setdefault(family_of(name), []).append(name)
    built_in = list(SCHEMES)
    places = {family: built_in.index(family) for family in families if family in SCHEMES}
    preferred = [*range(len(built_in), len(_COLOURS)), *range(len(built_in))]
    spare = (p for p in chain(preferred, count(len(_COLOURS))) if p not in places.values())
    places |= {family: next(spare) for family in families if family not in places}
    return {
        name: {
            "color": _COLOURS[places[family] % len(_COLOURS)],
            "marker": _MARKERS[(places[family] + turn) % len(_MARKERS)],
            "linestyle": _DASHES[turn % len(_DASHES)],
        }
        for family, members in families.items()
        for turn, name in enumerate(members)
    }


def with_looks(rows: pd.DataFrame) -> pd.DataFrame:
    """Add the `look` of each row's `name`."""
    looks = scheme_looks(rows.name)
    return rows.assign(look=[looks[name] for name in rows.name])


def in_grey(rows: pd.DataFrame) -> pd.DataFrame:
    """For a measure of the network, in which the schemes' lines coincide."""
    return rows.assign(look=[{"color": GREY, "marker": "."}] * len(rows))


def family_of(name: str) -> str:
    return name.partition(":")[0].partition(" + ")[0]


def percent(share: float) -> str:
    """Three digits, or as many as keep a share that is not all from reading as 100%."""
    digits = next((d for d in range(3, 12) if float(f"{share:.{d}g}") != 1), 3)
    return np.format_float_positional(100 * share, digits, fractional=False, trim="-") + "%"


def _render(figure: Figure, format: str, dpi: int) -> bytes:
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    content = io.BytesIO()
    with house_style():
        figure.savefig(content, format=format, dpi=dpi, metadata=undated.get(format))
    return content.getvalue()


def save(figure: Figure, path: PathLike) -> None:
    content = _render(figure, check_destination(path, FIGURE_SUFFIXES)[1:], dpi=200)
    with replacing(path) as file:
        file.write(content)


def save_both(figure: Figure, stem: Path) -> None:
    save(figure, stem.with_suffix(".png"))
    figure.set_layout_engine("none")  # The layout is done, and is the slow part.
    save(figure, stem.with_suffix(".pdf"))
