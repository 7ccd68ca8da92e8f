"""Numbers as people write them: 1,234.5 or 1.234,5, 12%, €3, (40), −2 and １２."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from solutions.common.errors import DataError, warn
from solutions.io.cells import Cells, Mask
from solutions.io.choices import ColumnError

# NFKC would do most of this, but it also turns 10² into 102.
_TO_ASCII = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–‐‑‒"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | {ord("’"): ord("'"), ord("￥"): ord("¥"), ord("￡"): ord("£")}
)
_CURRENCY = r"(?:(?:US|HK|R|A|C)?\$|[€£¥₹₩₽元]|USD|EUR|GBP|CNY|RMB|JPY|CHF)"
_FOREIGN = f"[{''.join(map(chr, _TO_ASCII))}]"
_SIGNS = f"(?:[-+() %]|{_CURRENCY})*"
_ROUGHLY = f"{_SIGNS}(?:[0-9., ']+(?:[eE][-+]?[0-9]+)?|[Ii]nf(?:inity)?){_SIGNS}"
# The characters that a number can start with, or at least their first bytes.
_OPENINGS = "0123456789-+.,(Ii$€£元UHRACEGJ−１"
BARE = "-+.,eE0123456789"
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

    ``marks`` holds the decimal marks under which every cell is a number, and ``values`` the
    numbers under the first of them, if they are known already.
    """

    written: Cells
    bare: Cells
    marks: Sequence[str]
    percent: bool = False
    values: NDArray[Any] | None = None


def is_number(cells: Cells) -> Mask:
    """Which cells are numbers in any notation.

    >>> is_number(Cells.of(["1.234,5", "12%", "１２", "1.2.3", "x1"])).tolist()
    [True, True, True, False, False]
    """
    found = cells.starts_with(_OPENINGS)
    if cells[:1].holds(":"):
        found &= cells.find(":") < 0  # Quicker than the pattern, on a column of times.
    found[found] = _ascii(cells[found]).matches(_ROUGHLY)
    if found.any():
        either = f"{Notation().pattern('.')}|{Notation().pattern(',')}"
        found[found] = _bare(cells[found]).matches(either)
    return found


def plain(cells: Cells, notation: Notation) -> Numerals | None:
    """The fast way, for a column of bare numbers with no thousands separator."""
    head, marks = cells[:100], notation.marks()
    if not head.only(BARE):
        return None
    try:
        if len(head) < len(cells):
            head.swap(",", ".").cast("float64")  # Arrow is slow to fail on a column of dates.
        if head.only("-0123456789") and cells.only("-0123456789"):
            return Numerals(cells, cells, marks, values=cells.cast("int64"))
        mark = "," if head.holds(",") else "."
        if mark not in marks or not cells.holds(mark):
            return None
        values = (cells.swap(",", ".") if mark == "," else cells).cast("float64")
    except ValueError:
        return None
    other = _OTHER_MARK[mark]
    if cells.holds(other):
        return None
    if other in marks and _could_be_thousands(cells, values, mark, notation):
        return Numerals(cells, cells, [mark, other], values=values)
    return Numerals(cells, cells, [mark], values=values)


def _could_be_thousands(cells: Cells, values: NDArray[Any], mark: str, notation: Notation) -> bool:
    """Whether every mark stands as in 1.234, between one to three digits and three more."""
    if not cells[:100].all_match(notation.pattern(_OTHER_MARK[mark])):
        return False
    place = cells.find(mark)
    size = np.abs(values)
    return bool(((place < 0) | ((place == cells.lengths - 4) & (size >= 1) & (size < 1000))).all())


def recognise(cells: Cells, notation: Notation) -> Numerals:
    """Cells that are all numbers in some notation, which must be the same one."""
    bare = _bare(cells)
    if marks := [mark for mark in notation.marks() if bare.all_match(notation.pattern(mark))]:
        return Numerals(cells, bare, marks, _check_units(cells, bare))
    fits = {mark: bare.matches(notation.pattern(mark)) for mark in notation.marks()}
    mark = max(fits, key=lambda mark: fits[mark].sum())
    raise ColumnError(
        f"{cells[~fits[mark]].first_cell()}, which is not a number when the decimal mark is "
        f"{mark!r}, as it is for this column.",
        "Correct the cell, check decimal= and thousands=, or pass {text} if the column holds "
        "labels.",
    )


def _ascii(cells: Cells) -> Cells:
    if cells.is_ascii() or not cells.contains(_FOREIGN).any():
        return cells
    texts = [text.translate(_TO_ASCII) for text in cells.texts]
    return cells.rewritten(pa.array(texts, pa.large_string()))


def _bare(cells: Cells) -> Cells:
    """The cells without currency, percent and plus signs, and with brackets as a minus."""
    if cells.only("-.,0123456789eE"):
        return cells
    bare = _ascii(cells).replace(f"^([-+(]?) ?{_CURRENCY} ?", r"\1")
    bare = bare.replace(f" ?(?:{_CURRENCY}|%)(\\)?)$", r"\1")
    # Brackets on every cell, as in (1), (2), (3), mark labels rather than losses.
    if bare.holds("(") and not cells.all_match("[(（][0-9]{1,2}[)）]"):
        bare = bare.replace(r"^\(([^-+]*)\)$", r"-\1")
    return bare.replace(r"^(?:\+|(-)) ?([0-9.,Ii])", r"\1\2") if bare.holds("+ ") else bare


def _check_units(cells: Cells, bare: Cells) -> bool:
    """Refuse a column that mixes units; say whether it holds percentages."""
    if bare is cells:
        return False
    written = _ascii(cells)
    priced = written.contains(_CURRENCY)
    signs = written[priced].replace(f"^.*?({_CURRENCY}).*$", r"\1").swap("元", "¥")
    if len(signs) and (foreign := ~signs.isin([signs.first])).any():
        raise ColumnError(
            f"{cells[priced][foreign].first_cell()}, but other cells are in {signs.first}.",
            "Convert the column to one currency, or pass {text}.",
        )
    percent = written.contains("%")
    others = ~percent & bare.contains("[1-9]")
    if percent.any() and others.any():
        odd = cells[others] if others.sum() <= percent.sum() else cells[percent]
        raise ColumnError(
            f"{odd.first_cell()}, in a column where only some cells have a percent sign, so 12 "
            "could mean 12 or 0.12.",
            "Write them all one way, or pass {text}.",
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
) -> NDArray[Any]:
    """The values of a column; ``known`` is the decimal mark that the rest of the file shows."""
    digits, mark = column.bare, column.marks[0]
    if len(column.marks) > 1 and digits.holds(".,"):
        if known == delimiter == "," and digits.holds("."):
            # Here the other column's commas may be those of lists, such as answers "1,3".
            raise _two_readings(column, digits.contains("[.]"))
        mark = known or _guess(column, delimiter)
    if column.values is not None and mark == column.marks[0]:
        return column.values
    if notation == Notation():
        _check_slip(column, mark)
    for separator in _OTHER_MARK[mark] + " '":
        digits = digits.swap(separator, "")
    digits = digits.swap(",", ".")
    if column.percent:
        # Shifting the exponent rounds once; 1.1 / 100 is not the float nearest to 0.011.
        if digits.holds("eEIi"):
            return np.asarray(digits.cast("float64") / 100)
        return digits.replace("(.)$", r"\1e-2").cast("float64")
    try:
        return digits.cast("int64")
    except ValueError:
        return digits.cast("float64")


def _guess(column: Numerals, delimiter: str | None) -> str:
    """The decimal mark where only cells such as 1,234 or 1.234 have one."""
    if delimiter in (",", " ") and not column.bare.holds(","):
        return "."
    two_ways = column.bare.matches(_TWO_WAYS)
    if not two_ways.any():
        return "."
    hundreds = column.bare.matches("-?[0-9]{3}").any()
    if "," in column.bare[two_ways].first:
        if delimiter == "," and hundreds:
            return "."
    elif delimiter == "," or (delimiter != ";" and not hundreds):
        return "."
    raise _two_readings(column, two_ways)


def _check_slip(column: Numerals, mark: str) -> None:
    """Refuse 3,456 among values such as 2.871: more likely the wrong key than a thousandfold."""
    if not column.bare.holds(_OTHER_MARK[mark]):
        return
    grouped = column.bare.find(_OTHER_MARK[mark]) >= 0
    if not column.bare[grouped].all_match(_TWO_WAYS):
        return
    rest = column.bare[~grouped]
    three_decimals = rest.contains(f"[{mark}][0-9]{{3}}").any()
    if three_decimals or (rest.holds(mark) and not rest.contains("^-?[0-9]{3}").any()):
        raise DataError(
            f"{column.written[grouped].first_cell()}, among numbers with the decimal mark "
            f"{mark!r}. Correct the cell if it is a slip, or pass thousands={_OTHER_MARK[mark]!r}."
        )


def _two_readings(column: Numerals, cells: Mask) -> DataError:
    digits = column.bare[cells].first
    mark = "," if "," in digits else "."
    fraction = f"{digits.replace(',', '.')} (decimal={mark!r})"
    whole = f"{digits.replace(mark, '')} (thousands={mark!r})"
    return DataError(
        f"{column.written[cells].first_cell()}, which can mean {whole} or {fraction}. "
        "Pass the option that says which."
    )
