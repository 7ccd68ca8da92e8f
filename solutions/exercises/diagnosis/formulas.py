"""The slips that can be made in a model's formula."""

import re
from collections.abc import Hashable, Iterator, Sequence

_MOST_COLUMNS = 8


def slips(formula: str, columns: Sequence[str]) -> Iterator[tuple[str, str, Hashable]]:
    """Each slip's name, the formula with it, and what it shares with its like in other formulas.

    >>> [text for name, text, _ in slips("y ~ a + b", []) if name == "missing predictor"]
    ['y ~ b', 'y ~ a']
    """
    response, _, right = (side.strip() for side in formula.partition("~"))
    terms = [term.strip() for term in re.split(r"\+(?![^()]*\))", right)]

    def model(left: str, rest: Sequence[str]) -> str:
        return f"{left} ~ {' + '.join(rest) or 1}"

    yield "missing intercept", f"{formula} - 1", "intercept"
    for term in terms:
        others = [other for other in terms if other != term]
        yield "missing predictor", model(response, others), ("without", term)
        if len(terms) > 2:
            yield "missing predictor", model(response, [term]), ("only", term)
        if not re.search(r"[*:.]", term):
            swapped = [response if other == term else other for other in terms]
            yield "wrong response", model(term, swapped), ("response", term)
    if " * " in right:
        yield "missing predictor", formula.replace(" * ", " + "), "additive"
        yield "missing predictor", formula.replace(" * ", ":"), "no main effects"
    elif len(terms) == 2:
        yield "extra predictor", model(response, [" * ".join(terms)]), "interaction"
    unused = [c for c in columns if c.isidentifier() and not re.search(rf"\b{c}\b", formula)]
    if unused and right != ".":
        yield "extra predictor", model(response, [*terms, *unused]), "all"
        for column in unused if 1 < len(unused) <= _MOST_COLUMNS else []:
            yield "extra predictor", model(response, [*terms, column]), ("with", column)
    logs = re.findall(r"log\((\w+)\)", formula)
    if logs:
        yield "logarithm", re.sub(r"log\((\w+)\)", r"\1", formula), "no logs"
        yield "logarithm", formula.replace("log(", "log10("), "base 10"
    for name in logs if len(logs) > 1 else []:
        yield "logarithm", formula.replace(f"log({name})", name), ("no log", name)
    for term in terms if logs else []:
        if term.isidentifier():
            logged = [f"log({term})" if other == term else other for other in terms]
            yield "logarithm", model(response, logged), ("log", term)
