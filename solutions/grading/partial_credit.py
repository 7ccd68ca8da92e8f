"""How many parts of an answer are right, where the exercise asks for several."""

from solutions.exercises.compare import difference, parts
from solutions.exercises.judging import Key, Result
from solutions.exercises.plain_values import Plain
from solutions.exercises.running import Outcome


def _by_place(value: Plain) -> dict[int | str, Plain]:
    if isinstance(value, dict) and isinstance(value.get("dict"), dict):
        return dict(value["dict"])
    return dict(enumerate(parts(value) or ()))


def right_parts(key: Key, outcome: Outcome, result: Result) -> tuple[int, int]:
    """The items of a tuple or dict that are right on every problem, and the number of items."""
    several = all(isinstance(e, dict) and e.keys() & {"tuple", "dict"} for e in key.expected)
    expected = list(map(_by_place, key.expected))
    places = list(expected[0])
    if result.flagged or not several or not places or any(list(e) != places for e in expected):
        return 0, 1
    given = [_by_place(output.get("value")) for output in outcome["outputs"]]
    if len(given) != len(expected) or any(mine.keys() != set(places) for mine in given):
        return 0, len(places)
    pairs = list(zip(given, expected, strict=True))
    right = sum(
        all(difference(mine[place], theirs[place], key.tolerance) is None for mine, theirs in pairs)
        for place in places
    )
    return right, len(places)
