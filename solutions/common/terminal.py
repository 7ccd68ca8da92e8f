"""Text that any terminal can show, and that cannot command it."""

import re
import sys

_IN_ASCII = {"²": "^2", "×": "*", "·": "|", "–": "-", "−": "-", "…": "...", "±": "+/-", "√": "sqrt"}


def printable(text: str) -> str:
    r"""Text with its control characters spelt out.

    >>> print(printable("a\x1b[2J"))
    a\x1b[2J
    """
    unsafe = r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]"
    return re.sub(unsafe, lambda found: ascii(found[0])[1:-1], text)


def encoding() -> str:
    """The encoding in which ``print`` writes."""
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def legible(text: str, encoding: str) -> str:
    r"""Printable text in which a symbol that the encoding lacks is spelt in ASCII.

    Any other character that it lacks is escaped as in Python, so suggested code still runs.

    >>> print(legible("R² of 收入", "gbk"), legible("R² of 收入", "cp1252"))
    R^2 of 收入 R² of \u6536\u5165
    """
    text = printable(text)
    if encoding.lower().startswith("utf"):
        return text
    for symbol, spelling in _IN_ASCII.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)
