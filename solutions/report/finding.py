"""One step's verdict, and the thresholds that all the steps share."""

import html
import textwrap
from dataclasses import dataclass

from solutions.common import terminal
from solutions.common.display import p_value
from solutions.common.hypothesis_test import HypothesisTest

# About five checks are made, so each gets 1%: a sound model is then seldom accused by any.
STRONG, WEAK = 0.01, 0.05

LEVELS = {
    "warning": "Look into this",
    "recheck": "Check again later",
    "note": "Note",
    "unchecked": "Not checked",
    "clear": "No warning",
}
# The level of each result of ``grade``, the gravest first.
VERDICTS = {"strong": "warning", "small": "note", "weak": "note", "faint": "clear", "none": "clear"}
CHAPTERS = {
    4: "Analysis of variance",
    5: "Intervals and prediction",
    6: "Residual diagnostics",
    7: "Leverage and influence",
    8: "When assumptions fail",
    9: "Collinearity",
    10: "Variable selection",
    14: "A complete analysis",
    18: "Large samples and dependent data",
}


@dataclass(frozen=True, repr=False)
class Finding:
    """A plain ``statement``, its ``evidence``, ``advice`` with ``code``, and a ``chapter`` to read.

    ``level`` is ``"warning"``, ``"recheck"`` (perhaps an echo of the topic in ``after``),
    ``"note"``, ``"clear"`` (no sign, which is no proof) or ``"unchecked"``.
    """

    topic: str
    level: str
    statement: str
    evidence: str
    chapter: int
    advice: str = ""
    code: str = ""
    after: str | None = None

    @property
    def _reading(self) -> str:
        return f"Chapter {self.chapter}, {CHAPTERS[self.chapter]}"

    def __repr__(self) -> str:
        lines = [textwrap.fill(f"[{self.level}] {self.statement}", 96, subsequent_indent="  ")]
        for text in (self.evidence, f"{self.advice} See {self._reading}.".strip()):
            lines += textwrap.wrap(text, 96, initial_indent="  ", subsequent_indent="  ")
        return "\n".join([*lines, *(f"      {line}".rstrip() for line in self.code.splitlines())])

    def __str__(self) -> str:
        return terminal.legible(repr(self), terminal.encoding())

    def _repr_html_(self) -> str:
        classes = "regbook-result tex2jax_ignore mathjax_ignore"
        body = f"<p><strong>{html.escape(f'[{self.level}] {self.statement}')}</strong></p>"
        for text in (self.evidence, f"{self.advice} See {self._reading}."):
            body += f"<p>{html.escape(text)}</p>"
        if self.code:
            body += f'<pre style="color: inherit">{html.escape(self.code)}</pre>'
        return f'<div class="{classes}">{body}</div>'


def grade(pvalue: float, material: bool) -> str:
    """``"strong"`` needs both evidence and size. The other grades fall short in one or both.

    >>> grade(1e-9, True), grade(1e-9, False), grade(0.03, True), grade(0.03, False), grade(1, True)
    ('strong', 'small', 'weak', 'faint', 'none')
    """
    if pvalue < STRONG:
        return "strong" if material else "small"
    if pvalue < WEAK:
        return "weak" if material else "faint"
    return "none"


def hedge(verdict: str, material: bool) -> str:
    """What must follow a size that looks large, where the verdict is that nothing shows."""
    if verdict == "none" and material:
        return " Chance could produce that, though these data cannot rule out a real fault."
    return ""


def unchecked(topic: str, subject: str, test: HypothesisTest) -> Finding:
    """The finding that a test could not be made, with its reason."""
    reason = next((note for note in test.notes if note.startswith(("Undefined", "No p-"))), "")
    return Finding(topic, "unchecked", f"{subject} could not be checked.", reason, 6)


def percent(share: float) -> str:
    """A share, which is not rounded to nothing or to all.

    >>> percent(0.25), percent(1e-6), percent(0.99999)
    ('25.0%', 'under 0.1%', 'over 99.9%')
    """
    return "under 0.1%" if share < 0.0005 else "over 99.9%" if share > 0.9995 else f"{share:.1%}"


def p_is(value: float) -> str:
    """A p-value as part of a sentence.

    >>> p_is(0.01234), p_is(0.0)
    ('p = 0.0123', 'p < 1e-300')
    """
    text = p_value(value)
    return f"p < {text[1:]}" if text.startswith("<") else f"p = {text}"
