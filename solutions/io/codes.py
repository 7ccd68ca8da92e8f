"""Numbers that stand for "no answer" in surveys, such as -9 and 99."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.errors import counted, listing, warn
from solutions.io.choices import Choices

_NINES = [10**k - 1 for k in range(2, 9)]
_LARGE = {n - less for n in _NINES for less in (0, 1, 2, 3)} | {
    n // 9 * digit for n in _NINES for digit in (6, 7, 8)
}
_NEGATIVE = {-code for code in (*range(1, 11), *_LARGE)}


def without_codes(values: NDArray[Any], missing: Iterable[str]) -> NDArray[Any]:
    """Numbers with NaN for each spelling of missing that is a number, however it was written."""
    for code in missing:
        with suppress(ValueError):
            if (found := values == float(code)).any():
                values = np.where(found, np.nan, values)
    return values


def likely_codes(values: NDArray[Any]) -> list[int]:
    """The customary codes that stand apart from all the other values.

    >>> likely_codes(np.array([1, 2, -3, 3, 4, 5, 98])), likely_codes(np.arange(-3, 4))
    ([-3, 98], [])
    """
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    top = high in _LARGE and not ((values > high / 3) & (values < 0.6 * high)).any()
    if low not in _NEGATIVE and not top and high not in (8, 9):
        return []
    values = values[~np.isnan(values)]
    levels = np.sort(pd.unique(values))
    # Large codes, of either sign, are over three times the size of any other value.
    large = np.isin(np.abs(levels), list(_LARGE))
    far = large & (np.abs(levels) > 3 * np.abs(levels[~large]).max(initial=0))
    if large.all() or (~np.isin(values, levels[far])).sum() < 5:
        far[:] = False
    codes = [*levels[far], *_negative_codes(levels[~far], values)]
    return sorted(map(int, codes + _high_codes(levels[~np.isin(levels, codes)], values)))


def _high_codes(levels: NDArray[Any], values: NDArray[Any]) -> list[float]:
    """7, 8 or 9, where a gap parts them from an item that runs from 1, or from 0 and 1."""
    if not 2 < len(levels) <= min(9, len(values) / 3):
        return []
    size = int(np.argmax(np.diff(levels) != 1)) + 1
    item, codes = levels[:size].tolist(), levels[size:].tolist()
    if size < 2 or not (item[0] == 1 or item == [0, 1]) or not {7, 8, 9}.issuperset(codes):
        return []
    # A count, such as a household's size, may reach 7 or 8 twice, or leave a gap in few rows.
    wide = codes[0] - item[-1] > 2 and np.isin(values, codes).sum() > 2 and len(values) >= 40
    return list(codes) if wide or (9 in codes and 7 not in codes) else []


def _negative_codes(levels: NDArray[Any], values: NDArray[Any]) -> list[float]:
    """All the negative values, if they are a few codes and not the tail of the others."""
    negative, rest = levels[levels < 0], levels[levels >= 0]
    codes: list[float] = negative[:6].tolist()
    if not len(rest) or not 1 <= len(codes) <= 5 or not _NEGATIVE.issuperset(codes):
        return []
    if np.array_equal(-negative[::-1], rest[rest > 0]):
        return []  # A contrast, such as -1 and 1.
    if len(codes) == 1 and -codes[0] in _NINES:
        return codes
    if len(rest) < 2 or (values >= 0).sum() < 5:
        return []
    gap, step = np.diff([*codes, rest[0]]).max(), np.diff(rest[:10]).max()
    if rest[-1] <= 10 and (rest % 1 == 0).all():
        return codes if gap >= 2 * step else []
    if np.isin(values, codes).sum() < 3:
        return codes if gap > 5 * max(step, 1) else []
    # Amounts, such as incomes, are zero or large.
    return codes if gap > 2 * step or rest[rest > 0][0] >= 100 else []


def check_codes(columns: Mapping[str, Any], choices: Choices) -> None:
    """Point out likely codes, with an option that leaves the same number alone elsewhere."""
    numbers = {
        name: values
        for name, values in columns.items()
        if isinstance(values, np.ndarray) and values.dtype.kind in "if"
    }
    found = {name: likely_codes(numbers[name]) for name in numbers if name in choices.used}
    found = {name: codes for name, codes in found.items() if codes}
    if not found:
        return
    entries = []
    for code in sorted({code for codes in found.values() for code in codes}):
        coded = [name for name in found if code in found[name]]
        others = (numbers[name] for name in numbers if code not in found.get(name, ()))
        ordinary = any(code in values for values in others)
        entries += [f"{name}={code}" for name in coded] if ordinary else [str(code)]
    name, *more = found
    codes = found[name]
    verb = "lies" if len(codes) == 1 else "lie"
    pronoun = "it means" if len(entries) == 1 else "they mean"
    likewise = "".join(f"; likewise {listing(found[other])} in {other!r}" for other in more[:4])
    if len(more) > 4:
        likewise += f", and codes in {counted(len(more) - 4, 'more column')}"
    warn(
        f"In column {name!r}, {listing(codes, most=9)} {verb} far from all other values{likewise}. "
        f"If {pronoun} no value, pass {choices.option('missing', entries)}."
    )
