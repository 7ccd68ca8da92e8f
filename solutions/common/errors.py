"""The errors and warnings of the library, and the argument checks that all of it shares."""

import difflib
import numbers
import warnings
from collections.abc import Collection, Iterable
from inspect import currentframe


class RegressionError(ValueError):
    """The base of every error that bad input causes."""


class FormulaError(RegressionError):
    """A formula cannot be read, or names something that the data do not hold."""


class DataError(RegressionError):
    """The data cannot be used as they are."""


class CollinearityError(DataError):
    """A column of the design is an exact linear combination of the others."""


class RegressionWarning(UserWarning):
    """The result stands, but there is something to know about it."""


class ExtrapolationWarning(RegressionWarning):
    """A prediction lies outside the region that the data cover."""


class ConvergenceWarning(RegressionWarning):
    """An iterative fit stopped before it converged."""


class SlowFitWarning(RegressionWarning):
    """A long computation is about to start."""


def warn(message: str, category: type[Warning] = RegressionWarning) -> None:
    """Warn, pointing at the caller's own line however deep in the library we are."""
    frame, level = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("solutions.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the closest known name, or else lists them.

    >>> suggestion("incom", ["income", "age"])
    "Did you mean 'income'?"
    """
    names = [str(item) for item in known]
    folded = {item.casefold(): item for item in names}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    if close:
        return f"Did you mean {folded[close[0]]!r}?"
    return f"The choices are {listing(names, most=12)}." if names else "There are none."


def listing(items: Iterable[object], most: int = 5) -> str:
    """The first few items for a message, with text in quotes.

    >>> listing(["a", 2, 3], most=2)
    "'a', 2 and 1 more"
    """
    every = list(items)
    shown = ", ".join(repr(str(i)) if isinstance(i, str) else str(i) for i in every[:most])
    return shown + (f" and {len(every) - most:,} more" if len(every) > most else "")


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a keyword argument that is not one of its choices."""
    if not isinstance(value, str | numbers.Number | None) or value not in choices:
        raise RegressionError(f"{name} must be one of {listing(choices, most=20)}, not {value!r}.")


def check_alpha(alpha: object, name: str = "alpha") -> None:
    """Refuse a significance level outside (0, 1)."""
    if not isinstance(alpha, numbers.Real) or not 0 < float(alpha) < 1:
        raise RegressionError(
            f"{name} must lie strictly between 0 and 1 (0.05 gives 95% confidence), not {alpha!r}."
        )
    if name == "alpha" and float(alpha) > 0.5:
        level = float(alpha)
        warn(
            f"alpha={level:g} gives {100 * (1 - level):g}% confidence. For {100 * level:g}%, as "
            f"with R's level={level:g}, pass alpha={1 - level:g}."
        )


def check_count(name: str, value: object, least: int = 1) -> None:
    """Refuse anything but a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise RegressionError(f"{name} must be a whole number, {least} or more, not {value!r}.")
