"""What the caller said about the columns, and refusals whose advice covers every like column."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from solutions.common.errors import DataError, RegressionError, listing, suggestion

# Advice lists at most this many rows or spellings.
MOST_LISTED = 30


@dataclass(frozen=True)
class Choices:
    """The options of ``read_table`` that name columns. ``dates`` gives each one's format or ""."""

    missing: Sequence[str]
    text: Sequence[str]
    numeric: Sequence[str]
    dates: Mapping[str, str]
    used: frozenset[str]

    def missing_in(self, name: str) -> list[str]:
        """The spellings of a missing value in one column, to which "name=9" adds 9."""
        return [entry.removeprefix(f"{name}=") for entry in self.missing]

    def option(self, name: str, more: Iterable[str]) -> str:
        """An option as it should be passed: with further entries, and those that it has."""
        return f"{name}={list(dict.fromkeys([*getattr(self, name), *more]))}"


def choose(
    names: list[str], *, missing: object, text: object, numeric: object, dates: object, used: object
) -> Choices:
    """Check the options against the names of the columns."""

    def columns(option: str, chosen: Iterable[object]) -> list[str]:
        for name in map(str, chosen):
            if name not in known:
                raise DataError(f"{option}= names no column: {name!r}. {suggestion(name, names)}")
        return list(map(str, chosen))

    known = frozenset(names)
    entries = [str(entry) for entry in listed(dates)]
    pairs = [entry.rsplit("=", 1) if entry not in known else [entry] for entry in entries]
    formats = {pair[0]: "".join(pair[1:]) for pair in pairs}
    numbers, days = columns("numeric", listed(numeric)), columns("dates", formats)
    if isinstance(text, bool):
        text = [name for name in names if text and name not in numbers and name not in days]
    words = columns("text", listed(text))
    kinds = {"text": set(words), "numeric": set(numbers), "dates": set(days)}
    for one, other in (("text", "numeric"), ("text", "dates"), ("numeric", "dates")):
        if both := kinds[one] & kinds[other]:
            raise RegressionError(f"Column {min(both)!r} cannot be in both {one}= and {other}=.")
    wanted = used(list(names)) if callable(used) else used
    checked = known if wanted is None else known.intersection(map(str, listed(wanted)))
    if isinstance(missing, Mapping):
        missing = [
            f"{name}={s}" for name in columns("missing", missing) for s in listed(missing[name])
        ]
    spellings = [str(spelling).strip() for spelling in listed(missing)]
    return Choices(spellings, words, numbers, formats, checked)


def listed(value: object) -> list[Any]:
    """An option that takes one value or several, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


class ColumnError(DataError):
    """A fault in one column. ``advice`` has a gap such as ``{text}`` for each option it names."""

    def __init__(self, cause: str, advice: str, spellings: Sequence[str] = (), row: int = 0):
        super().__init__(cause)
        self.advice, self.spellings, self.row = advice, spellings, row


class Faults:
    """Collects the faults of the columns in use, so that one answer settles all of a kind."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.found: dict[str, ColumnError] = {}

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        """Work on a column. One that is not in use neither warns nor raises."""
        if name in self.choices.used:
            try:
                yield
            except ColumnError as error:
                self.found[name] = error
        else:
            with warnings.catch_warnings(action="ignore"), suppress(DataError):
                yield

    def refuse(self, about_row: Callable[[int], str]) -> None:
        """Raise the first fault, if there is one. ``about_row`` may explain it by its row."""
        if not self.found:
            return
        first = next(iter(self.found.values()))
        alike = {name: e for name, e in self.found.items() if e.advice == first.advice}
        spellings = list(dict.fromkeys(s for error in alike.values() for s in error.spellings))
        options = {kind: self.choices.option(kind, alike) for kind in ("text", "numeric")}
        missing = self.choices.option("missing", spellings)
        if len(spellings) > MOST_LISTED or any(len(spelling) > 100 for spelling in spellings):
            missing = "each such spelling in missing="
        advice = first.advice.format(missing=missing, **options)
        others = f" The same goes for {listing(list(alike)[1:])}." if len(alike) > 1 else ""
        raise DataError(f"{first}{others}{about_row(first.row)} {advice}")
