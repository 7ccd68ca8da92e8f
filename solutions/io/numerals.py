"""Numbers as people write them: 1,234.5 or 1.234,5, 12%, €3, (40), −2 and １２."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import pyarrow as pa

from solutions.common.errors import DataError, warn
from solutions.io.grid import Cells, Mask, first_cell

# NFKC would do most of this, but it also turns 10² into 102.
_TO_ASCII = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–‐‑‒"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | {ord("’"): ord("'"), ord("￥"): ord("¥"), ord("￡"): ord("£")}
)
_CURRENCY = r"(?:(?:US|HK|R|A|C)?\$|[€£¥₹₩₽元]|USD|EUR|GBP|CNY|RMB|JPY|CHF)"
_TWO_WAYS = r"-?[1-9][0-9]{0,2}[.,][0-9]{3}"
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Notation:
    """The decimal mark and thousands separator that the caller chose, if any."""

    decimal: str | None = None
    thousands: str | None = None

    def marks(self) -> list[str]:
        """The decimal marks that remain possible."""
        return [self.decimal] if self.decimal else [m for m in ".," if m != self.thousands]

    def pattern(self, mark: str) -> str:
        """A regular expression for a number with this decimal mark."""
        separators = _OTHER_MARK[mark] + " '" if self.thousands is None else self.thousands
        wholes = ["[0-9]+", *(f"[1-9][0-9]{{0,2}}(?:[{s}][0-9]{{3}})+" for s in separators)]
        if "," in separators:
            wholes.append("[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")  # Lakhs and crores.
        digits = f"(?:(?:{'|'.join(wholes)})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        return f"(?:-?(?:{digits}(?:[eE][-+]?[0-9]+)?|[Ii]nf(?:inity)?))"


@dataclass(frozen=True)
class Numerals:
    """The filled cells of a numeric column, as written and as bare signed digits.

    ``marks`` holds the decimal marks under which every cell is a number.
    """

    written: Cells
    bare: Cells
    marks: Sequence[str]
    percent: bool = False
    values: "pd.Series[Any] | None" = None


def is_number(cells: Cells) -> Mask:
    """Which cells are numbers in any notation.

    >>> is_number(pd.Series(["1.234,5", "12%", "１２", "1.2.3", "x1"])).tolist()
    [True, True, True, False, False]
    """
    return _bare(cells).str.fullmatch(f"(?:{Notation().pattern('.')}|{Notation().pattern(',')})")


def recognise(cells: Cells, notation: Notation) -> "Numerals | Mask":
    """The cells as numerals; or, if some are not numbers at all, a mask of those that are."""
    if plain := _plain(cells, notation):
        return plain
    bare = _bare(cells)
    fits = {mark: bare.str.fullmatch(notation.pattern(mark)) for mark in notation.marks()}
    if marks := [mark for mark, fit in fits.items() if fit.all()]:
        return Numerals(cells, bare, marks, _check_units(cells, bare))
    numbers = is_number(cells)
    if not numbers.all():
        return numbers
    mark = max(fits, key=lambda mark: fits[mark].sum())
    raise DataError(
        f"{first_cell(cells[~fits[mark]])}, which is not a number when the decimal mark is "
        f"{mark!r}, as it is for this column. Correct the cell, check decimal= and thousands=, "
        f"or pass text=[{cells.name!r}] if the column holds labels."
    )


def _plain(cells: Cells, notation: Notation) -> Numerals | None:
    """The fast way, for a column that Arrow reads as it stands and in one way only."""
    head = cells.iloc[:1000]
    fractions = head.str.contains(".", regex=False)
    if "." not in notation.marks() or not head.str.fullmatch("[-+.eE0-9]+").all():
        return None
    if not (fractions & ~head.str.fullmatch(_TWO_WAYS)).any():
        return None
    try:
        return Numerals(cells, cells, ["."], values=_cast(cells, "float64"))
    except ValueError:
        return None


def _cast(cells: Cells, dtype: str) -> "pd.Series[Any]":
    values = pa.array(cells.array).cast(dtype).to_numpy(zero_copy_only=False)
    return pd.Series(values, cells.index, name=cells.name)


def _ascii(cells: Cells) -> Cells:
    foreign = cells.str.contains(r"[^ -~]")
    if not foreign.any():
        return cells
    return cells.mask(foreign, cells[foreign].str.translate(_TO_ASCII))


def _bare(cells: Cells) -> Cells:
    """The cells without currency, percent and plus signs, and with brackets as a minus."""
    decorated = cells.str.contains("[^-.,0-9eE]")
    if not decorated.any():
        return cells
    bare = _ascii(cells[decorated])
    bare = bare.str.replace(f"^([-+(]?) ?{_CURRENCY} ?", r"\1", regex=True)
    bare = bare.str.replace(f" ?(?:{_CURRENCY}|%)(\\)?)$", r"\1", regex=True)
    # Brackets on every cell, as in (1), (2), (3), mark labels rather than losses.
    if not (decorated.all() and cells.str.fullmatch("[(（][0-9]{1,2}[)）]").all()):
        bare = bare.str.replace(r"^\(([^-+]*)\)$", r"-\1", regex=True)
    bare = bare.str.replace(r"^(?:\+|(-)) ?([0-9.,Ii])", r"\1\2", regex=True)
    return cells.mask(decorated, bare)


def _check_units(cells: Cells, bare: Cells) -> bool:
    """Refuse a column that mixes units; say whether it holds percentages."""
    if bare is cells:
        return False
    written = _ascii(cells)
    currencies = written[written.str.contains(_CURRENCY)]
    signs = currencies.str.replace(f"^.*?({_CURRENCY}).*$", r"\1", regex=True).replace("元", "¥")
    if signs.nunique() > 1:
        raise DataError(
            f"{first_cell(cells[signs.index[signs != signs.iloc[0]]])}, but other cells are in "
            f"{signs.iloc[0]}. Convert the column to one currency, or pass text=[{cells.name!r}]."
        )
    percent = written.str.contains("%", regex=False)
    others = ~percent & bare.str.contains("[1-9]")
    if percent.any() and others.any():
        odd = cells[others] if others.sum() <= percent.sum() else cells[percent]
        raise DataError(
            f"{first_cell(odd)}, in a column where only some cells have a percent sign, so 12 "
            f"could mean 12 or 0.12. Write them all one way, or pass text=[{cells.name!r}]."
        )
    return bool(percent.any())


def file_mark(columns: Sequence[Numerals], notation: Notation) -> str | None:
    """The decimal mark of a file, if some columns show one and none shows the other."""
    shown = {column.marks[0]: column for column in columns if len(column.marks) == 1}
    if len(shown) > 1:
        warn(
            f"Column {shown['.'].written.name!r} was read with a decimal point and column "
            f"{shown[','].written.name!r} with a decimal comma. If one holds labels or lists, "
            "name it in text=."
        )
    marks = list(shown) or notation.marks()
    return marks[0] if len(marks) == 1 else None


def to_numbers(
    column: Numerals, notation: Notation, known: str | None, delimiter: str | None
) -> "pd.Series[Any]":
    """The values of a column; ``known`` is the decimal mark that the rest of the file shows."""
    if column.values is not None:
        return column.values
    digits = column.bare
    if digits.str.contains("[., ']").any():
        if known == delimiter == "," and len(column.marks) > 1 and not notation.decimal:
            # Here the other column's commas may be those of lists, such as answers "1,3".
            dotted = digits.str.contains(".", regex=False)
            if dotted.any():
                raise _two_readings(column, dotted)
        mark = column.marks[0] if len(column.marks) == 1 else known or _guess(column, delimiter)
        if notation == Notation():
            _check_slip(column, mark)
        for separator in _OTHER_MARK[mark] + " '":
            digits = digits.str.replace(separator, "", regex=False)
        digits = digits.str.replace(",", ".", regex=False)
    if column.percent:
        # Shifting the exponent rounds once; 1.1 / 100 is not the float nearest to 0.011.
        if digits.str.contains("[eEIi]").any():
            return _cast(digits, "float64") / 100
        return _cast(digits + "e-2", "float64")
    try:
        return _cast(digits, "int64")
    except ValueError:
        return _cast(digits, "float64")


def _guess(column: Numerals, delimiter: str | None) -> str:
    """The decimal mark where only cells such as 1,234 or 1.234 have one."""
    two_ways = column.bare.str.fullmatch(_TWO_WAYS)
    if not two_ways.any():
        return "."
    hundreds = column.bare.str.fullmatch("-?[0-9]{3}").any()
    if "," in column.bare[two_ways].iloc[0]:
        if delimiter == "," and hundreds:
            return "."
    elif delimiter == "," or (delimiter != ";" and not hundreds):
        return "."
    raise _two_readings(column, two_ways)


def _check_slip(column: Numerals, mark: str) -> None:
    """Refuse 3,456 among values such as 2.871: more likely the wrong key than a thousandfold."""
    grouped = column.bare.str.contains(_OTHER_MARK[mark], regex=False)
    if not grouped.any() or not column.bare[grouped].str.fullmatch(_TWO_WAYS).all():
        return
    rest = column.bare[~grouped]
    three_decimals = rest.str.contains(f"[{mark}][0-9]{{3}}").any()
    small = not rest.str.contains("^-?[0-9]{3}").any()
    if three_decimals or (small and rest.str.contains(mark, regex=False).any()):
        raise _two_readings(column, grouped, "Correct the cell if it is a slip, or pass")


def _two_readings(column: Numerals, cells: Mask, advice: str = "Pass") -> DataError:
    digits = column.bare[cells].iloc[0]
    mark = digits[-4]
    fraction = f"{digits.replace(',', '.')} (decimal={mark!r})"
    whole = f"{digits.replace(mark, '')} (thousands={mark!r})"
    return DataError(
        f"{first_cell(column.written[cells])}, which can mean {whole} or "
        f"{fraction}. {advice} the option that says which."
    )
