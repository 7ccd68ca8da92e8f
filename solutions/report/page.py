"""The report as HTML that needs no other file and runs no script."""

import base64
import io
import re
import warnings

import solutions
from solutions.common.errors import warn
from solutions.core.fit import Fit
from solutions.report import sections
from solutions.report.contents import Contents
from solutions.report.finding import LEVELS
from solutions.report.templating import filled
from solutions.report.text import as_text


def render(report: Contents, figures: list[tuple[str, str]], *, whole: bool) -> str:
    """A ``whole`` document, or a fragment for a notebook whose styles touch nothing else."""
    return filled(
        "page.html" if whole else "report.html",
        footnote=sections.FOOTNOTE,
        report=report,
        formula=sections.shortened(report.fit.formula),
        equation=sections.shortened(report.equation),
        description=sections.description(report),
        measures=sections.measures(report),
        sections=sections.sections(report),
        panels=figures,
        levels=LEVELS,
        version=solutions.__version__,
        whole=whole,
        font=_font(as_text(report)) if whole else "",
    )


def _font(text: str) -> str:
    """The Chinese glyphs that a page needs, as WOFF in base 64, for a machine that has none."""
    if not (needed := set(re.findall("[\u2e80-\uffef]", text))):
        return ""
    from fontTools import subset, ttLib
    from matplotlib.font_manager import findfont

    from solutions.plots.canvas import _chinese_font

    cutter, file = subset.Subsetter(subset.Options(layout_features=[])), io.BytesIO()
    cutter.populate(text="".join(needed))
    with ttLib.TTFont(str(findfont(_chinese_font())), recalcTimestamp=False) as font:
        cutter.subset(font)
        font.flavor = "woff"
        font.save(file)
    return base64.b64encode(file.getvalue()).decode()


def panels(fit: Fit, alpha: float) -> list[tuple[str, str]]:
    """Each panel's description and PNG in base 64; apart, so that they reflow on a phone."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    from solutions.notebook import _STYLE
    from solutions.plots.overview_plots import PANELS, draw_panel

    drawn = []
    with (
        mpl.rc_context(_STYLE | {"text.usetex": False}),
        warnings.catch_warnings(record=True) as log,
    ):
        warnings.filterwarnings("always", "Glyph")
        for name, text in PANELS.items():
            figure, image = Figure((3.7, 3.1), layout="constrained"), io.BytesIO()
            draw_panel(name, fit, alpha, figure.subplots())
            figure.savefig(image, format="png", dpi=160, metadata={"Software": None})
            drawn.append((text, base64.b64encode(image.getvalue()).decode()))
    for entry in log:
        if not str(entry.message).startswith("Glyph"):
            warnings.warn(entry.message, stacklevel=2)
    if any(str(entry.message).startswith("Glyph") for entry in log):
        warn("The plots' fonts lack some characters of the names. The tables show them in full.")
    return drawn
