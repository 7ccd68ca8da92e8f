"""What the text of a notebook's code tells: which cells to skip, and when to read each answer."""

import ast
import re
import warnings
from collections.abc import Mapping, Sequence


def only_asks(cell: str) -> bool:
    """Whether a cell does nothing but check an answer or show help, so that marking can skip it.

    >>> only_asks('check("a-b", a_b)  # again'), only_asks('a_b = 1; check("a-b", a_b)')
    (True, False)
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(cell).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return all(
        isinstance(statement, ast.Expr)
        and isinstance(statement.value, ast.Call)
        and ast.unparse(statement.value.func) in ("check", "hint", "show_solution")
        for statement in statements
    )


def mentions(code: Mapping[int, str], name: str) -> list[int]:
    """The numbers of the cells in which a name occurs."""
    return [number for number, cell in code.items() if re.search(rf"\b{name}\b", cell)]


def defines(cell: str, name: str) -> bool:
    """Whether a cell defines the name, and as something other than its untouched stub."""
    header = r'\([^:]{0,500}\):\s*("""[^"]{0,2000}"""\s*)?'
    function = rf"def {name}\b(?!{header}raise NotImplementedError)"
    value = rf"(?m:^|;)[ \t]*\(?(\w+, *)*{name}\b[\w, )]{{0,200}}[-+*/]?=(?!=| *\.\.\.)"
    return bool(re.search(f"{function}|{value}", re.sub(r"#.*", "", cell)))


def reading_points(code: Mapping[int, str], name: str, names: Sequence[str]) -> set[int]:
    """The cells after which to read an answer, among the cells that are run.

    They are the last cell that defines it, the cell before work on another of ``names`` begins,
    the last cell that mentions it, and the last of all. So a helper may come after the answer,
    and a later exercise may reuse the helper's name.

    >>> cells = ["a = 1", "a = 2", "helper = 3", "b = 4", "a = ...", "x = 5", "y = 6"]
    >>> sorted(reading_points(dict(enumerate(cells, 1)), "a", ["a", "b"]))
    [2, 3, 5, 7]
    """
    mine = mentions(code, name)
    points = {*mine[-1:], *list(code)[-1:]}
    if defined := [number for number in mine if defines(code[number], name)]:
        others = (n for other in names if other != name for n in mentions(code, other))
        moves_on = min((n for n in others if n > defined[-1]), default=max(code) + 1)
        points |= {defined[-1], max(number for number in code if number < moves_on)}
    return points


def checks_something_else(cells: Sequence[str], exercise_id: str, name: str) -> bool:
    """Whether ``check`` is given an answer that does not go by the exercise's name.

    >>> [checks_something_else([f"check('a-b', {given})"], "a-b", "a_b") for given in ("a_b", "f")]
    [False, True]
    """
    call = rf"""\bcheck\(\s*["']{exercise_id}["']\s*,(?!\s*(answer\s*=\s*)?{name}\b)"""
    return any(re.search(call, cell) for cell in cells)
