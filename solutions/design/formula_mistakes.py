"""Formulas that are legal but never mean what their writer wanted.

Outside ``I(...)`` the operators of a formula act on terms, not on numbers, so arithmetic there is
silently something else: ``after - before ~ x`` would be ``after ~ x``, and ``y ~ 1/x`` would be
``y ~ x``.
"""

import ast
import re
from collections.abc import Callable, Sequence

import numpy as np

from solutions.common.errors import FormulaError

STRING = r"""(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')"""

_PART = r"_(?:col|call)\d+_"
_POWER = r"\s*(?:\*\*|\^)\s*"
_NUMBER = r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def check_operators(text: str, spell: Callable[[str], str]) -> None:
    """Refuse arithmetic between terms. ``spell`` puts the column names back into ``text``."""
    bare, calls = outline(text)

    def written(piece: str) -> str:
        return spell(restored(piece, calls).strip())

    left, tilde, right = bare.partition("~")
    if not tilde:
        return
    if not right.strip():
        raise FormulaError("The formula has nothing after '~'. Write '~ 1' for the mean alone.")
    if re.search(r"[<>=]", bare):
        raise FormulaError("A comparison goes inside I(...), as in I(x > 3) or I(g == 'a').")
    if re.search(rf"[-*/^]|{_NUMBER}", left):
        raise FormulaError(
            f"A formula does no arithmetic outside I(...). Write I({written(left)}) ~ ... for that "
            "response."
        )
    if power := re.search(rf"(?:⟦\s*({_PART})\s*⟧|({_PART})){_POWER}(-?[\d.]+)", right):
        name = written(power[1] or power[2])
        raise FormulaError(
            f"In a formula, {name}**{power[3]} means interactions of {name} with itself, "
            f"which is just {name}. Write I({name}**{power[3]}) for the power."
        )
    if square := re.search(r"(_col\d+_)\s*[*:]\s*\1", right):
        name = written(square[1])
        raise FormulaError(
            f"In a formula, {written(square[0])} is just {name}. Write I({name}**2) for the square."
        )
    for item in re.split(r"(?<![\d.][eE])[-+]|[⟦⟧]", re.sub(rf"{_POWER}\d+", "", right)):
        if re.search(_NUMBER, item) and item.strip() not in ("0", "1") and "|" not in item:
            raise FormulaError(
                f"A formula does no arithmetic outside I(...), so it cannot use {written(item)}. "
                "Write I(1/x), I(x/100) or I(x - 5), for example; 0 and 1 stand for the intercept."
            )


def check_bare_names(formula: str, columns: Sequence[str]) -> None:
    """Refuse a column's name, such as ``x-1`` or ``2020``, that would be read as formula."""
    bare = outline(re.sub(r"`[^`]*`", "`", formula))[0]
    for found in re.finditer(r"[\w.]+(?:[-/][\w.]+)+|(?<![\w.*^])\d{2,}(?![\w.])", bare):
        if found[0] in columns:
            raise FormulaError(
                f"For the column {found[0]!r}, write `{found[0]}` in backticks."
                + " For the operator, put spaces round it." * (not found[0].isdigit())
            )


def outline(text: str) -> tuple[str, list[str]]:
    """The text with a placeholder for each call and ⟦ ⟧ round each group, and the calls."""
    calls: list[str] = []

    def hide(found: re.Match[str]) -> str:
        calls.append(found[0])
        return f"_call{len(calls) - 1}_"

    text, changes = re.sub(STRING, hide, text), 1
    while changes:
        text, changes = re.subn(r"[\w.]+\s*\([^()]*\)|\{[^{}]*\}|\[[^][]*\]", hide, text)
        if not changes:
            text, changes = re.subn(r"\(([^()]*)\)", r"⟦\1⟧", text)
    return text, calls


def restored(piece: str, calls: Sequence[str]) -> str:
    """A piece of an outline as it was written."""
    while (whole := re.sub(r"_call(\d+)_", lambda m: calls[int(m[1])], piece)) != piece:
        piece = whole
    return piece.translate(str.maketrans("⟦⟧", "()"))


def check_expression(expression: str, label: str) -> None:
    """Refuse the Python, within one term, that means something else in R or in mathematics."""
    try:
        tree = ast.parse(expression, mode="eval")
    except SyntaxError:
        raise FormulaError(f"Cannot read {label!r} in the formula.") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp):
            comparisons = [isinstance(side, ast.Compare) for side in (node.left, node.right)]
            if isinstance(node.op, ast.BitXor) and not any(comparisons):
                raise FormulaError(f"In {label}, ^ is not a power. Write ** instead.")
        elif isinstance(node, ast.Compare):
            if any(_joins_too_early(side) for side in (node.left, *node.comparators)):
                raise FormulaError(
                    f"In {label}, & and | are worked out before the comparisons. Put each "
                    "comparison in brackets, as in (x > 3) & (z > 4)."
                )
        elif isinstance(node, ast.Call):
            name = ast.unparse(node.func).removeprefix("np.")
            function = vars(np).get(name)
            # NumPy would take the extra argument for the place to write the result.
            if isinstance(function, np.ufunc) and len(node.args) > function.nin:
                advice = " For another base, write log2, log10 or I(log(x) / log(3))."
                raise FormulaError(
                    f"{label} gives {name} {len(node.args)} arguments, but it takes "
                    f"{function.nin}.{advice * (name == 'log')}"
                )


def _joins_too_early(node: ast.expr) -> bool:
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd | ast.BitOr)):
        return False
    return not all(isinstance(side, ast.Compare | ast.Call) for side in (node.left, node.right))


def why_unreadable(text: str) -> str:
    """The likeliest cause of a formula that does not parse."""
    bare = re.sub(STRING, "x", text)
    if any(bare.count(a) != bare.count(b) for a, b in ("()", "[]", "{}")):
        return "Its brackets do not match."
    outer = outline(text)[0]
    if outer.count("~") != 1 or re.search(r"^\s*~", outer):
        return "It must have the form 'response ~ predictors', with one ~."
    if re.search(r"[&%]", outer):
        return "A computation goes inside I(...), as in I((x > 3) & (z > 4))."
    if re.search(r"[\w⟧]\s+[\w⟦]|⟧[\w⟦]|[,;]", outer):
        return "Join its terms with +."
    if wide := re.search(r"[！-～]", bare):
        return f"It has the full-width sign {wide[0]!r}. Type the plain one."
    if re.search(r"[-+*/:^]\s*([*/:^⟧~]|$)|[~⟦]\s*[*/:^⟧]", outer.replace("**", "^")):
        return "An operator lacks a term on one side."
    return "Check the Python inside its calls, and that +, :, * or / joins its terms."
