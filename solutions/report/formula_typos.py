"""Slips in a formula typed at a terminal: what a shell removes, and what a keyboard adds."""

import re
import unicodedata
from collections.abc import Sequence

from solutions.common.errors import FormulaError
from solutions.design.formula import parse, quote

QUOTING = "Put a formula with backticks in single quotes, or most shells remove the name."
_QUOTED = r"""`[^`]*`|'[^']*'|"[^"]*\""""
_GAP = re.compile(r"^\s*~|[~+]\s*\+|[~+]\s*$")


def check_whole(formula: str) -> None:
    """Refuse a gap such as ``y ~ a +  + b``, which would fit without the term that was there."""
    if _GAP.search(re.sub(_QUOTED, "x", formula)):
        raise FormulaError(f"The formula {formula!r} has a gap where a name should be. {QUOTING}")


def has_dot(formula: str) -> bool:
    """Whether a formula has the dot that stands for all other columns.

    >>> has_dot("y ~ . - a"), has_dot("y.diff() ~ a.b + `c .` + I(d * .5)")
    (True, False)
    """
    return bool(re.search(r"(?<![\w)\]])\.(?!\w)", re.sub(_QUOTED, "x", formula)))


def mended(formula: str, columns: Sequence[str]) -> str | None:
    """The formula as it was probably meant, if that differs from it and can be read.

    >>> print(mended("net pay ＝ ln(age)", ["net pay", "age"]))
    `net pay` ~ log(age)
    """
    longest_first = sorted(filter(None, columns), key=len, reverse=True)
    names = "|".join(re.escape(name) for name in longest_first if not name.isdecimal()) or "(?!)"

    def mend(found: re.Match[str]) -> str:
        if found["name"]:
            return quote(found["name"])
        if found["wide"]:
            return unicodedata.normalize("NFKC", found["wide"])
        return "log" if found["ln"] else found[0]

    slips = r"(?P<wide>[！-～])|(?P<ln>\bln(?=[(（]))"
    text = re.sub(rf"{_QUOTED}|(?<!\w)(?P<name>{names})(?!\w)|{slips}", mend, formula)
    if "~" not in text:
        text = re.sub(rf"^((?:{_QUOTED}|[^=`])*)=", r"\1~", text)
    try:
        parse(text, columns)
    except FormulaError:
        return None
    return None if text == formula else text
