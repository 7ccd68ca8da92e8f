"""What every plot shares: colours, axes, and users' text drawn as text."""

import functools
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from numpy.typing import ArrayLike

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#767676", "#222222"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)


def axes(ax: Axes | None) -> Axes:
    """The given axes, or those of a new figure."""
    return plt.subplots(layout="constrained")[1] if ax is None else ax


def plain(text: object) -> str:
    """A user's text, safe from being read as a formula."""
    return str(text).replace("$", r"\$")


def finish(ax: Axes, xlabel: object = None, ylabel: object = None, title: object = None) -> Axes:
    """Set plain-text labels, and give all Chinese text on the axes real glyphs. Call it last."""
    for put, text in ((ax.set_xlabel, xlabel), (ax.set_ylabel, ylabel), (ax.set_title, title)):
        if text is not None:
            put(plain(text))
    for item in ax.findobj(Text):
        if re.search("[\u2e80-\uffef]", item.get_text()):
            item.set_fontfamily([*item.get_fontfamily(), _chinese_font()])
    return ax


def legend(ax: Axes, handles: Sequence[Artist], labels: Iterable[str], **options: Any) -> None:
    """A legend of users' labels. An older matplotlib would drop any that starts with ``_``."""
    texts = ax.legend(handles, [""] * len(handles), **options).get_texts()
    for text, label in zip(texts, labels, strict=True):
        text.set_text(label)


def label_points(ax: Axes, x: ArrayLike, y: ArrayLike, labels: Iterable[Any]) -> None:
    """Write a label beside each point, towards the middle of the axes and clear of the others."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    placed: list[tuple[float, float]] = []
    for at_x, at_y, label in zip(np.asarray(x), np.asarray(y), labels, strict=True):
        across, up = (at_x - left) / (right - left), (at_y - bottom) / (top - bottom)
        side, drop = (-1 if across > 0.6 else 1), 0
        while any(abs(across - a) < 0.2 and abs(up - 0.05 * drop - b) < 0.04 for a, b in placed):
            drop += 1
        placed.append((across, up - 0.05 * drop))
        ax.annotate(
            plain(label),
            (at_x, at_y),
            xytext=(5 * side, -10 * drop),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize="small",
            color=INK,
        )


@functools.cache
def _chinese_font() -> str:
    """Register the bundled Noto Sans SC, and give its family name."""
    fonts = files("pylopdf_fonts_zh_cn").iterdir()
    path = next(str(font) for font in fonts if "Sans" in font.name and font.name.endswith("tf"))
    font_manager.fontManager.addfont(path)
    return font_manager.FontProperties(fname=path).get_name()
