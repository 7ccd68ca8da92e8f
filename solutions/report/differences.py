"""The model of a series in differences: its formula, its code and what it shows."""

from solutions.common.display import number
from solutions.common.errors import RegressionError
from solutions.core.least_squares import ols
from solutions.design.columns import is_factor
from solutions.design.formula import quote
from solutions.report.evidence import Evidence
from solutions.report.finding import p_is
from solutions.report.script import Script
from solutions.report.variables import term_variables


def compared(seen: Evidence, script: Script) -> tuple[list[str], str]:
    """The code that fits the differences, and a sentence on its result; empty if there is no fit.

    The script's rows must be in order. In a panel, no difference crosses from a unit to the next.
    """
    fit, unit = seen.fit, seen.structure.unit
    change = ".diff()" if unit is None else f".groupby({quote(unit.name)}).diff()"
    options = {} if unit is None else {"cluster": unit.name}
    terms = _terms(seen, change)
    right = " + ".join(dict.fromkeys(new for successors in terms.values() for new in successors))
    formula = f"{_changed((fit.model.left,), change)} ~ {right}"
    try:
        changes = ols(formula, script.data, **{**script.options, **options, "aliased": "drop"})
    except RegressionError:
        return [], ""
    if changes.model.aliases:
        options["aliased"] = "drop"
    lines = [f"changes = {script.ols(formula, **options)}", "print(changes)"]
    for name in seen.dependence.trending:
        if name in fit.params and len(terms[name]) == 1:
            try:
                new = changes.model.term(terms[name][0]).name
            except RegressionError:
                continue
            if changes.bse.get(new, 0) > 0:
                return lines, (
                    f"In differences, the coefficient of {name!r} is "
                    f"{number(changes.params[new], 3)} ({p_is(changes.pvalues[new])}), against "
                    f"{number(fit.params[name], 3)} in levels."
                )
    return lines, ""


def _terms(seen: Evidence, change: str) -> dict[str, list[str]]:
    """Each term's successors. A factor stays, and the intercept takes the place of a trend."""
    fit, rows, table, found = seen.fit, seen.structure, seen.fit.design.table, {}
    clock = set(rows.time.names if rows.time else ())
    for term, uses in zip(fit.model.terms, term_variables(fit), strict=True):
        if rows.unit and uses == {rows.unit.name}:
            found[term.name] = list[str]()
        elif len(term.factors) == len(term.parts):
            found[term.name] = [":".join(term.parts)]
        elif len(term.columns) == 1 and not term.factors and not uses <= clock:
            found[term.name] = [_changed(term.parts, change)]
        else:
            numbers = [n for n in uses - clock if table is not None and not is_factor(table[n])]
            found[term.name] = [_changed((quote(name),), change) for name in sorted(numbers)]
    return found


def _changed(parts: tuple[str, ...], change: str) -> str:
    """The differences of a product of expressions.

    >>> print(*(_changed(parts, ".diff()") for parts in [("x",), ("log(x)",), ("a", "{b + 1}")]))
    x.diff() I(log(x).diff()) I((a * (b + 1)).diff())
    """
    bare = [f"({part[1:-1]})" if part.startswith("{") else part for part in parts]
    whole = bare[0] if len(bare) == 1 else f"({' * '.join(bare)})"
    return whole + change if whole.isidentifier() and change == ".diff()" else f"I({whole}{change})"
