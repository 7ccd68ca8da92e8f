"""A table in LaTeX that needs no package, and in which users' text stays text."""

import re
from collections.abc import Collection, Sequence

from solutions.common.terminal import printable

_SPELLINGS = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",
    # After the \\ that ends a row, a bare [ or * would be read as its argument.
    "[": "{[}",
    "*": "{*}",
    "²": r"\textsuperscript{2}",
    "×": r"$\times$",
    "\n": " ",
}
_NUMBER = re.compile(r"(?<![\w.])(-?\d[\d.]*)(?:e([-+]\d+))?(\**)")


def escaped(text: str) -> str:
    r"""Text that LaTeX sets as it is written.

    >>> print(escaped("a_b & 50%"))
    a\_b \& 50\%
    """
    spelt = "".join(_SPELLINGS.get(mark, mark) for mark in printable(text))
    return re.sub("-(?=-)", "-{}", spelt)


def numbers(text: str) -> str:
    r"""A cell of our own numbers, with true minus signs, powers of ten and raised stars.

    >>> print(numbers("-1.5e-07**"))
    $-1.5\times10^{-7}$\rlap{$^{**}$}
    """

    def spell(found: re.Match[str]) -> str:
        power = rf"\times10^{{{int(found[2])}}}" if found[2] else ""
        return f"${found[1]}{power}$" + (rf"\rlap{{$^{{{found[3]}}}$}}" if found[3] else "")

    return _NUMBER.sub(spell, text)


def table(
    rows: Sequence[Sequence[str]], rules: Collection[int], notes: Sequence[str], title: str | None
) -> str:
    """A tabular of cells that are already LaTeX; with a ``title``, inside a floating table."""
    width = len(rows[0])
    lines = [rf"\begin{{tabular}}{{l*{{{width - 1}}}{{c@{{\hspace{{1.8em}}}}}}}}", r"\hline"]
    for i, row in enumerate(rows):
        if i in rules:
            lines.append(r"\hline")
        lines.append(" & ".join(row) + r" \\")
    lines.append(r"\hline")
    lines += [rf"\multicolumn{{{width}}}{{l}}{{\footnotesize {escaped(n)}}} \\" for n in notes]
    lines.append(r"\end{tabular}")
    if title:
        caption = rf"\caption{{{escaped(title)}}}"
        lines = [r"\begin{table}[htbp]", r"\centering", caption, *lines, r"\end{table}"]
    if re.search("[^\x00-\u017f]", "".join(lines)):
        lines.insert(0, r"% Some names need XeLaTeX or LuaLaTeX; for Chinese, \usepackage{ctex}.")
    return "\n".join(lines) + "\n"
