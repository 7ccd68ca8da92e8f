"""Reading a formula: which columns it uses and which terms it asks for.

formulaic parses formulas, whose expressions are Python. So every column name is first replaced by a
placeholder: whatever a column is called, its name is never read as code.
formulaic is slow to import, so it is loaded only for a formula that needs it.
"""

import ast
import functools
import keyword
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from solutions.common.errors import FormulaError, suggestion
from solutions.design.expansion import expand
from solutions.design.formula_mistakes import (
    STRING,
    check_bare_names,
    check_expression,
    check_operators,
    outline,
    restored,
    why_unreadable,
)
from solutions.design.spellings import advice_for, check_signs
from solutions.design.transforms import CODINGS, FUNCTIONS, TYPES, syntax_tree

_TOKEN = re.compile(
    rf"`(?P<quoted>[^`]*)`|\bQ\(\s*(?P<literal>{STRING})\s*\)|{STRING}"
    r"|\d[\w.]*|\.[^\W\d]\w*|(?P<name>[^\W\d]\w*(?:\.\w+)*)"
)
_PLACEHOLDER = re.compile(r"_col(\d+)_")
_CONSTANTS = ("TRUE", "FALSE", "NA", "NaN", "NULL", "Inf", "pi")


def quote(name: object) -> str:
    """A column name as a formula must spell it.

    >>> print(quote("income"), quote("x 1"), quote("class"))
    income `x 1` `class`
    """
    text = str(name)
    if re.fullmatch(r"[^\W\d]\w*(\.\w+)*", text) and not keyword.iskeyword(text):
        return text
    return f"Q({text!r})" if "`" in text else f"`{text}`"


@dataclass(frozen=True)
class ParsedFormula:
    """The two sides of a formula, as formulaic terms over placeholders for ``columns``."""

    text: str
    columns: tuple[str, ...]
    left: Any
    right: Any

    def variables(self, side: Any) -> dict[str, str]:
        """Placeholder -> column name, for each column that one side uses."""
        used = (_PLACEHOLDER.finditer(factor.expr) for term in side for factor in term.factors)
        return {found[0]: self.columns[int(found[1])] for each in used for found in each}

    def columns_in(self, expression: str) -> list[str]:
        """The columns that an expression uses."""
        return list(dict.fromkeys(self.columns[int(j)] for j in _PLACEHOLDER.findall(expression)))

    def source(self, expression: str) -> str:
        """An expression as a formula spells it, with the column names back in place."""
        text = self.spell(expression)
        whole = syntax_tree(expression)
        is_call = isinstance(whole, ast.Call) and re.fullmatch(r"[\w.]+", ast.unparse(whole.func))
        return text if is_call or isinstance(whole, ast.Name) else f"{{{text}}}"

    def spell(self, text: str) -> str:
        """Any piece of the formula, with the column names back in place and quoted."""
        return _PLACEHOLDER.sub(lambda found: quote(self.columns[int(found[1])]), text)

    def label(self, expression: str) -> str:
        """An expression as a table shows it: a lone column needs no backticks."""
        lone = _PLACEHOLDER.fullmatch(expression)
        return self.columns[int(lone[1])] if lone else self.source(expression)


def terms_of(side: Iterable[Any]) -> list[tuple[str, ...]]:
    """The expressions that each term of a side multiplies; none for the intercept."""
    return [tuple(f.expr for f in term.factors if f.expr != "1") for term in side]


def parts_of(side: Iterable[Any]) -> list[str]:
    """The distinct expressions of a side."""
    return list(dict.fromkeys(part for term in terms_of(side) for part in term))


def plain_sum(
    formula: str, columns: Sequence[str], *, reserved: Sequence[str] = ()
) -> list[str] | None:
    """The response and then the predictors, if the formula does no more than add columns.

    >>> plain_sum("y ~ b + .", ["a", "b", "y"]), plain_sum("y ~ a * b", ["a", "b", "y"])
    (['y', 'b', 'a'], None)
    """
    check_text(formula)
    left, _, right = _with_placeholders(formula, tuple(columns)).partition("~")
    names: list[str] = []
    for item in map(str.strip, [left, *right.split("+")]):
        if found := _PLACEHOLDER.fullmatch(item):
            names.append(columns[int(found[1])])
        elif item == "." and names:
            names += [name for name in columns if name != names[0] and name not in reserved]
        else:
            return None
    return None if names[0] in names[1:] else list(dict.fromkeys(names))


def parse(formula: str, columns: Sequence[str], *, reserved: Sequence[str] = ()) -> ParsedFormula:
    """Read ``formula``; ``.`` stands for every column but the response's and the ``reserved``."""
    check_text(formula)
    return _parse(formula, tuple(columns), tuple(reserved))


@functools.lru_cache(maxsize=128)
def _parse(formula: str, columns: tuple[str, ...], reserved: tuple[str, ...]) -> ParsedFormula:
    import formulaic

    safe = _with_placeholders(formula, columns)
    unread = ParsedFormula(formula, tuple(columns), (), ())
    check_operators(safe, unread.spell)
    available = [f"_col{j}_" for j, name in enumerate(columns) if name not in reserved]
    on_left = {found[0] for found in _PLACEHOLDER.finditer(safe.partition("~")[0])}
    try:
        sides = expand(
            _with_chains_braced(safe), [name for name in available if name not in on_left]
        )
    except FormulaError:
        raise
    except Exception:  # formulaic's parser raises errors of many types.
        raise FormulaError(f"Cannot read the formula {formula!r}. {why_unreadable(safe)}") from None
    left, right = getattr(sides, "lhs", None), getattr(sides, "rhs", None)
    if not all(isinstance(side, formulaic.SimpleFormula) for side in (left, right)) or not left:
        raise FormulaError(f"The formula {formula!r} must have the form 'response ~ predictors'.")
    parsed = ParsedFormula(formula, tuple(columns), left, right)
    _check_terms(parsed)
    return parsed


def check_text(formula: object) -> None:
    """Refuse a formula that is not text, which usually means that the arguments are swapped."""
    if not isinstance(formula, str):
        raise FormulaError(
            f"The formula must be text such as 'y ~ x', not a {type(formula).__name__}. "
            "It comes first, and the data second."
        )


@functools.lru_cache(maxsize=128)
def _with_placeholders(formula: str, columns: tuple[str, ...]) -> str:
    check_signs(formula, re.sub(rf"`[^`]*`|{STRING}", "x", formula))
    check_bare_names(formula, columns)
    position = {name: j for j, name in enumerate(columns)}
    return _TOKEN.sub(lambda token: _substitute(token, position), formula)


def _with_chains_braced(text: str) -> str:
    """``log(x).diff()`` in braces, since formulaic would end the term at the first bracket."""
    bare, calls = outline(text)
    if "_." not in bare and not re.search(r"_call\d+__call", bare):
        return text
    return restored(re.sub(r"_call\d+_(?:_call\d+_|\.\w+)+", r"{\g<0>}", bare), calls)


def _substitute(token: re.Match[str], position: dict[str, int]) -> str:
    """A token's placeholder, if it names a column; any other known token as it is."""
    if token["quoted"] is not None or token["literal"]:
        name = token["quoted"] if token["literal"] is None else ast.literal_eval(token["literal"])
        if name not in position:
            raise FormulaError(f"The data have no column {name!r}. {suggestion(name, position)}")
        return f"_col{position[name]}_"
    if token[0][0] in "'\"":
        # formulaic counts brackets even in a string, such as the level '[20, 30)'.
        return re.sub(r"[][(){}`]", lambda found: f"\\x{ord(found[0]):x}", token[0])
    name, after = token["name"], token.string[token.end() :].lstrip()
    if not name or re.match(r"=(?!=)", after):
        return token[0]
    called = after.startswith("(")
    column, _, method = name.rpartition(".") if called else (name, "", "")
    if column in position and column not in ("np", "contr"):
        return f"_col{position[column]}_" + (f".{method}" if called else "")
    if not called and name in position:
        return f"_col{position[name]}_"
    root, dot, rest = name.partition(".")
    accessor = rest.partition(".")[0] in ("dt", "str", "cat", "iloc", "values", "size")
    if (called or accessor) and dot and root in position and root not in ("np", "contr"):
        return f"_col{position[root]}_.{rest}"
    inside_call = token.string.count("(", 0, token.start()) > token.string.count(
        ")", 0, token.start()
    )
    if (root in FUNCTIONS and (called or inside_call)) or (keyword.iskeyword(name) and inside_call):
        return str(name)
    if name in TYPES and inside_call and not called:
        return str(name)
    # A one-letter name is far more likely to be a mistyped column, unless it is an option's value.
    as_option = token.string[: token.start()].rstrip().endswith("=")
    foreign = called or (inside_call and (name in _CONSTANTS or (as_option and name in "TF")))
    if foreign and (ours := advice_for(name)):
        raise FormulaError(f"A formula knows no {'function ' if called else ''}{name!r}. {ours}")
    if called:
        offered = [function for function in FUNCTIONS if function not in (*CODINGS, "np")]
        raise FormulaError(
            f"A formula knows no function {name!r}. {suggestion(name, offered)} "
            "You can also compute the column first, or put a column's name in backticks."
        )
    advice = " Put a name with spaces or punctuation in backticks."
    plain = all(quote(known) == known for known in position)
    raise FormulaError(
        f"The data have no column {name!r}. {suggestion(name, position)}{'' if plain else advice}"
    )


def _check_terms(parsed: ParsedFormula) -> None:
    for part in parts_of([*parsed.left, *parsed.right]):
        if not _PLACEHOLDER.fullmatch(part):
            check_expression(part, parsed.spell(part))
    if not all(terms_of(parsed.left)) or not parsed.variables(parsed.left):
        raise FormulaError(f"The left side of {parsed.text!r} must be a numeric column.")
    responses = {str(term) for term in parsed.left}
    for term in parsed.right:
        if len(term.factors) > 1 and any(factor.expr == "1" for factor in term.factors):
            raise FormulaError("1 cannot be part of an interaction. Write (1 + x):g as g + x:g.")
        if str(term) in responses:
            raise FormulaError(f"{parsed.label(str(term))!r} is on both sides of the formula.")
