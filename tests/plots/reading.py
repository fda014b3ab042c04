"""Reading a figure back, as its viewer would."""

import io
from itertools import combinations

import pandas as pd

from gtnav.plots.style import house_style


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def caption(figure):
    return " ".join(figure.get_supxlabel().split())


def line(axes, label):
    (found,) = (each for each in axes.lines if each.get_label() == label)
    return found.get_xydata()


def marks(axes, label):
    (found,) = (each for each in axes.collections if each.get_label() == label)
    return found


def names(axes):
    return [text.get_text() for text in axes.texts if text.get_text()]


def key(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


def titles(figure):
    return [title for axes in figure.axes if (title := axes.get_title("left").strip())]


def panel(figure, words):
    """The first with these words on an axis."""
    return next(axes for axes in figure.axes if words in axes.get_xlabel() + axes.get_ylabel())


def misprints(figure):
    """Texts that overlap each other, or leave the figure."""
    with house_style():
        figure.draw_without_rendering()
        texts = [text for axes in figure.axes for text in axes.texts if text.get_text()]
        boxes = [(text.get_text(), text.get_window_extent()) for text in texts]
        frames = [part for axes in figure.axes for part in (axes.xaxis.label, axes.yaxis.label)]
        boxes += [(t.get_text(), t.get_window_extent()) for t in frames if t.get_text()]
        around = [*figure.legends, *figure.texts]  # The key, the heading and the caption.
        boxes += [(str(each), each.get_window_extent()) for each in around]
    page = figure.bbox.padded(1)
    outside = [text for text, box in boxes if page.count_contains(box.corners()) < 4]
    pairs = combinations(boxes, 2)
    return outside + [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]
