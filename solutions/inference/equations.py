"""Reading text such as ``"x1 = 2*x2, x3 = 0"`` as linear equations in the coefficients.

Names are looked up and never evaluated. An expression is a vector: a weight for each coefficient,
then a constant.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solutions.common.arrays import Array
from solutions.common.errors import RegressionError, suggestion
from solutions.design.model import Model

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_SYMBOL = re.compile(r"==|[-+*/()=,;\n−]")
_QUOTED = re.compile(r"`([^`]*)`")
_SPELLINGS = {"==": "=", ";": ",", "\n": ",", "−": "-"}
_DEEPEST = 50


@dataclass(frozen=True)
class _Token:
    kind: str
    """``"name"``, ``"number"``, or the symbol itself."""
    value: str
    start: int
    stop: int


def read_equations(text: str, model: Model) -> Iterator[tuple[str, Array]]:
    """Each equation's label, and its left side minus its right side."""
    names, first = model.names, int(model.intercept)
    groups = {t.name: t.columns for t in model.terms if t.name not in names}
    known = [*names, *groups, *(alias.name for alias in model.aliases)]
    tokens = list(_scan(text, known))
    _refuse_ambiguity(text, tokens, known)
    for clause in _split(tokens, ","):
        shape = [token.value for token in clause]
        if shape and shape[0] in groups and shape[1:] in ([], ["=", "0"]):
            for j in groups[shape[0]]:
                yield names[first + j], np.eye(1, len(names) + 1, first + j)[0]
        elif clause:
            sides = [
                (_Reader(text, side, model).read(), text[side[0].start : side[-1].stop])
                for side in _split(clause, "=")
            ]
            if len(sides) == 1:
                yield sides[0][1], sides[0][0]
            for (left, left_text), (right, right_text) in pairwise(sides):
                yield f"{left_text} = {right_text}", left - right


def _split(tokens: Sequence[_Token], kind: str) -> list[list[_Token]]:
    parts: list[list[_Token]] = [[]]
    for token in tokens:
        if token.kind == kind:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _pattern(name: str) -> re.Pattern[str]:
    """A name, whatever the spaces round its punctuation and the kind of its quotation marks."""
    pieces = re.findall(r"\w+|\S", name)
    spelt = ["['\"]" if piece in "'\"" else re.escape(piece) for piece in pieces]
    ends = [r"(?!\w)" if re.match(r"\w", piece) else "" for piece in pieces]
    return re.compile(" *".join(map(str.__add__, spelt, ends)) or "(?!)")


def _scan(text: str, known: Sequence[str]) -> Iterator[_Token]:
    """The tokens of the text; at each place the longest name wins, and an exact one before all."""
    patterns = {name: _pattern(name) for name in known if not _NUMBER.fullmatch(name)}
    at = 0
    while at < len(text):
        if text[at].isspace() and text[at] != "\n":
            at += 1
            continue
        matches = [
            (found.end(), found[0] == name, name)
            for name, pattern in patterns.items()
            if (found := pattern.match(text, at))
        ]
        if matches:
            token = _Token("name", max(matches)[2], at, max(matches)[0])
        elif (found := _QUOTED.match(text, at)) and found[1] in known:
            token = _Token("name", found[1], at, found.end())
        elif found := _NUMBER.match(text, at):
            token = _Token("number", found[0], at, found.end())
        elif found := _SYMBOL.match(text, at):
            symbol = _SPELLINGS.get(found[0], found[0])
            token = _Token(symbol, symbol, at, found.end())
        else:
            raise _unknown(text, at, known)
        yield token
        at = token.stop


def _unknown(text: str, at: int, known: Sequence[str]) -> RegressionError:
    if text[at] in "<>!≤≥≠":
        return RegressionError(f"{text!r} must state equalities: an F test has no direction.")
    if text[at] in "[:.":
        at = len(re.sub(r"[^\s=+*/,;-]*$", "", text[:at]))
    word = re.match(r"`([^`]*)`|.[^\s=+*/,;-]*", text[at:])
    name = (word[1] or word[0]) if word else text[at:]
    return RegressionError(f"The model has no coefficient {name!r}. {suggestion(name, known)}")


def _refuse_ambiguity(text: str, tokens: Sequence[_Token], known: Sequence[str]) -> None:
    """A name such as ``2020`` or ``a-b`` may also read as arithmetic; backticks settle it."""
    for token in tokens:
        if token.kind == "number":
            doubtful = token.value in known and "`" not in text
        else:
            written = text[token.start : token.stop]
            doubtful = token.kind == "name" and _is_arithmetic(written, token.value, known)
        if doubtful:
            raise RegressionError(
                f"In {text!r}, {token.value!r} could be a coefficient's name or arithmetic. "
                "Put each name in backticks."
            )


def _is_arithmetic(written: str, name: str, known: Sequence[str]) -> bool:
    if written.startswith("`") or not re.search(r"[-+*/=,;−]|^[0-9(]", written):
        return False
    try:
        return len(list(_scan(written, [other for other in known if other != name]))) > 1
    except RegressionError:
        return False


class _Reader:
    """Recursive descent through one side of an equation: sums of products of atoms."""

    def __init__(self, text: str, tokens: Sequence[_Token], model: Model) -> None:
        self.text, self.model, self.names = text, model, model.names
        self.pending = list(reversed(tokens))

    def read(self) -> Array:
        with np.errstate(all="ignore"):
            value = self._sum(0)
        if self.pending:
            raise self._fault(f"{self.pending[-1].value!r} is out of place")
        if not np.isfinite(value).all():
            raise self._fault("it divides by zero or overflows")
        return value

    def _take(self, *kinds: str) -> _Token | None:
        return self.pending.pop() if self.pending and self.pending[-1].kind in kinds else None

    def _sum(self, depth: int) -> Array:
        value = self._product(depth)
        while sign := self._take("+", "-"):
            term = self._product(depth)
            value = value + term if sign.kind == "+" else value - term
        return value

    def _product(self, depth: int) -> Array:
        value = self._atom(depth)
        while operator := self._take("*", "/"):
            other = self._atom(depth)
            if other[:-1].any() and (operator.kind == "/" or value[:-1].any()):
                raise self._fault("it is not linear in the coefficients")
            if operator.kind == "/":
                value = value / other[-1]
            else:
                value = other * value[-1] if other[:-1].any() else value * other[-1]
        return value

    def _atom(self, depth: int) -> Array:
        token, value = self._take("+", "-", "(", "number", "name"), np.zeros(len(self.names) + 1)
        if token is None or depth > _DEEPEST:
            raise self._fault("a name or a number is missing, or the brackets run too deep")
        if token.kind in "+-":
            return self._atom(depth + 1) * (1.0 if token.kind == "+" else -1.0)
        if token.kind == "(":
            value = self._sum(depth + 1)
            if not self._take(")"):
                raise self._fault("a bracket is not closed")
        elif token.kind == "name":
            value[self._position(token.value)] = 1.0
        elif name := self._take("name"):
            value[self._position(name.value)] = float(token.value)
        else:
            value[-1] = float(token.value)
        return value

    def _position(self, name: str) -> int:
        if name in self.names:
            return self.names.index(name)
        if any(alias.name == name for alias in self.model.aliases):
            raise RegressionError(f"{name!r} was dropped as aliased, so it has no coefficient.")
        own = [self.model.columns[j] for j in self.model.term(name).columns]
        raise RegressionError(
            f"{name!r} is a whole term, which can only be set to 0. Otherwise name one of its "
            f"coefficients, such as {own[0]!r}."
        )

    def _fault(self, reason: str) -> RegressionError:
        return RegressionError(
            f"Cannot read {self.text!r}: {reason}. Write equations such as 'x1 = 2*x2, x3 = 0'."
        )
