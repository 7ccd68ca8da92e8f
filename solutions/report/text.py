"""The report as text for a terminal."""

import re
import textwrap

import pandas as pd

from solutions.common.terminal import legible
from solutions.report import sections
from solutions.report.contents import Contents


def as_text(report: Contents, encoding: str = "utf-8") -> str:
    """The whole report but its figure. Control characters in the data cannot reach the terminal."""

    def spelt(text: object) -> str:
        return legible(str(text), encoding)

    def wrapped(text: str) -> str:
        return textwrap.fill(spelt(text), 96, break_on_hyphens=False)

    lines = [wrapped(sections.title(report)), spelt(sections.description(report))]
    lines.append(wrapped(report.structure["statement"]))
    with pd.option_context("display.unicode.east_asian_width", True, "display.max_colwidth", None):
        for title, blocks in sections.sections(report).items():
            lines += ["", title, "-" * len(title)]
            for block in blocks:
                if isinstance(block, str):
                    lines.append(wrapped(block))
                else:  # Spelt first, since that changes the widths of the columns.
                    lines += [block.map(spelt).rename(index=spelt, columns=spelt).to_string(), ""]
    # The findings come last here, where the terminal leaves them in view.
    lines += ["", "Findings", "--------", report.headline]
    lines += [spelt(f"\n{finding!r}") for finding in report.findings]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines))
