"""Expanding a formula's operators into terms, with formulaic, and stopping before it takes long."""

import functools
import re
from collections.abc import Iterable
from typing import Any

from solutions.common.errors import FormulaError

MOST_TERMS = 20_000


def expand(text: str, available: list[str]) -> Any:
    """formulaic's formula for ``text``, in which ``.`` stands for the ``available`` names."""
    import formulaic

    context = {"__formulaic_variables_available__": available}
    return formulaic.Formula.from_spec(text, parser=_parser(), context=context)


@functools.cache
def _parser() -> Any:
    """formulaic's parser, with operators that count terms as they make them."""
    from formulaic.parser import DefaultFormulaParser

    parser = DefaultFormulaParser()
    ours = {":": _interact, "*": _cross, "**": _power, "^": _power}
    for symbol, to_terms in ours.items():
        for operator in parser.operator_resolver.operator_table[symbol]:
            operator._to_terms = to_terms
    return parser


def _counted(terms: Iterable[Any]) -> Any:
    from formulaic.parser.types import OrderedSet

    distinct: dict[Any, None] = {}
    for made, term in enumerate(terms):
        distinct[term] = None
        if len(distinct) > MOST_TERMS or made > 10 * MOST_TERMS:
            raise FormulaError(
                f"The formula expands to too many terms: the limit is {MOST_TERMS:,}. Ask for "
                "interactions of lower order, such as (a + b + c)**2, or among fewer columns."
            )
    return OrderedSet(distinct)


def _interact(left: Any, right: Any) -> Any:
    return _counted(a * b for a in left for b in right)


def _cross(left: Any, right: Any) -> Any:
    return _counted([*left, *right, *_interact(left, right)])


def _power(terms: Any, power: Any) -> Any:
    """Multiply once at a time: formulaic would list all k^n products to find the distinct ones."""
    text = " + ".join(map(str, power))
    if not re.fullmatch(r"[1-9]\d*", text):
        raise FormulaError(
            "Outside I(...), ** gives the highest order of interaction, and must be a whole "
            "number. For a power of a column, write it as in I(x**0.5)."
        )
    result = terms
    for _ in range(min(int(text), len(terms)) - 1):
        result = _interact(result, terms)
    return result
