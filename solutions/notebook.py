"""The settings that the chapters share."""

import warnings
from typing import Any, TextIO

import matplotlib as mpl
import numpy as np
import pandas as pd
from cycler import cycler

from solutions.common.display import number
from solutions.common.errors import RegressionWarning
from solutions.plots.canvas import PALETTE

_STYLE: dict[Any, Any] = {
    "figure.figsize": (6.8, 4.0),
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#ececec",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
    "image.cmap": "cividis",
}


def setup() -> None:
    """Set the book's figure style and print precision, and show warnings without file paths.

    Unlike the rest of the library, this changes global settings: call it only in a notebook.
    """
    mpl.rcParams.update(_STYLE)
    np.set_printoptions(precision=4, suppress=True, linewidth=96, legacy="1.25")
    pd.set_option("display.float_format", number, "display.width", 96, "display.max_columns", 20)
    warnings.simplefilter("always", RegressionWarning)
    warnings.showwarning = _show_warning


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: TextIO | None = None,
    line: str | None = None,
) -> None:
    print(f"{category.__name__}: {message}", file=file)
