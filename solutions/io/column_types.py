"""Deciding what each column holds: numbers, truth values or text, and which cells are missing."""

import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import counted, warn
from solutions.io.cells import MANY_LEVELS, Cells, Mask, quoted
from solutions.io.choices import MOST_LISTED, Choices, ColumnError, Faults
from solutions.io.codes import without_codes
from solutions.io.dates import as_dates, to_dates
from solutions.io.numerals import (
    Notation,
    Numerals,
    file_mark,
    is_number,
    plain,
    recognise,
    to_numbers,
)
from solutions.io.table import Table

_NO_LABEL = {"NA", "N/A", "n/a", "N.A.", "n.a.", "#N/A", "#NA", "<NA>", "NaN", "nan"}
_NO_LABEL |= {"NULL", "null", "\\N", "缺失"}
_DASHES = {"-", "--", "---", "–", "—", "——", "－", ".", "..", "...", "…", "?", "/"}
_WORDS = {"None", "none", "NONE", "missing", "Missing", "MISSING", "(blank)"}
NO_NUMBER = {*_NO_LABEL, *_DASHES, *_WORDS, "na", "Na", "N/a", "n.a", "NAN", "Nan", "-nan", "Null"}
_EXCEL_ERROR = r"#(?:DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|####+)"
_QUANTITY = r"[<>≤≥~≈]? ?-?[0-9][0-9.,]* ?[^-0-9 .,:/]{1,6}(?:/[^0-9 ]{1,4})?[23]?"
_DIGITS = "0123456789"
_ANY_DIGIT = _DIGITS + "０１２３４５６７８９"


def convert(table: Table, choices: Choices, notation: Notation) -> dict[str, Any]:
    """The values of each column."""
    faults, as_written = Faults(choices), set(choices.text)
    filled = {c.name: c[~c.isin({"", *choices.missing_in(c.name)})] for c in table.columns}
    result: dict[str, Any] = {}
    found: dict[str, Numerals] = {}
    for name, cells in filled.items():
        if name in table.numbers:
            found[name] = table.numbers[name]
        if name in as_written or name in found:
            continue
        with faults.of(name):
            own = Notation(".") if name in table.stored else notation
            if name in choices.dates:
                result[name] = to_dates(cells[~cells.isin(NO_NUMBER)], choices.dates)
            elif isinstance(held := numerals_in(cells, own, name in choices.numeric), Numerals):
                found[name] = held
            else:
                result[name] = _labels(cells, held, table.in_quotes)
    faults.refuse(table.about_row)
    written = [numerals for name, numerals in found.items() if name not in table.stored]
    known = _known_mark(written, choices.used, notation, table.delimiter)
    for name, numerals in found.items():
        with faults.of(name):
            values = to_numbers(numerals, notation, known, table.delimiter)
            if name not in table.numbers:
                values = numerals.written.spread(values)
            result[name] = without_codes(values, choices.missing_in(name))
    return {name: result[name] if name in result else filled[name].as_text() for name in filled}


def _known_mark(
    columns: list[Numerals], used: Collection[str], notation: Notation, delimiter: str | None
) -> str | None:
    """The decimal mark that the columns in use show, or else the others."""
    telling = [column for column in columns if len(column.marks) == 1]
    if in_use := [column for column in telling if column.written.name in used]:
        return file_mark(in_use, notation)
    marks = {column.marks[0] for column in telling} - {delimiter}
    return marks.pop() if len(marks) == 1 else file_mark([], notation)


def numerals_in(cells: Cells, notation: Notation, required: bool) -> Numerals | Cells:
    """The column's numbers or, if it holds labels, the first cell with each."""
    if not required and not cells[:100].holds(_ANY_DIGIT):
        real = cells.levels[~cells.levels.isin(NO_NUMBER)]
        if len(real) and not real.holds(_ANY_DIGIT):
            return cells.levels
    filled = cells[~cells.isin(NO_NUMBER)]
    if not len(filled):
        return Numerals(filled, filled, ".,", values=np.empty(0))
    if not required and _are_ids(filled):
        return cells.levels
    if numerals := plain(filled, notation):
        return numerals
    levels = cells.levels
    real = levels[~levels.isin(NO_NUMBER)]
    numeric = is_number(real)
    if numeric.all():
        return recognise(filled, notation)
    if required or numeric.any():
        numbers = is_number(filled)
        distinct = len(filled[numbers].distinct())
        if required or numbers.mean() >= 0.5 or distinct >= max(3, len(filled.distinct()) / 2):
            raise _not_a_number(filled, numbers, required)
    return levels


def _not_a_number(cells: Cells, numbers: Mask, required: bool) -> ColumnError:
    odd = cells[~numbers]
    others = f" (with {counted(len(odd) - 1, 'other such cell')})" if len(odd) > 1 else ""
    as_labels = "" if required else ", or {text} if the column holds labels"
    return ColumnError(
        f"{odd.first_cell()}, which is not a number{others}.",
        f"Correct it, or pass {{missing}} if it means no value{as_labels}.",
        odd.distinct()[: MOST_LISTED + 1].texts,
        odd.rows[odd.at[0]],
    )


def _are_ids(cells: Cells) -> bool:
    """Whether whole numbers would lose something as numbers: leading zeros, or late digits."""
    if not cells[:100].only(_DIGITS):
        return False
    lengths = cells.lengths
    if lengths.max() <= 2 or not cells.only(_DIGITS):
        return False
    padded = cells.starts_with("0") & (lengths > 1)
    if lengths.min() < lengths.max() and padded.any():
        raise ColumnError(
            f"{cells[padded].first_cell()}, which may be an id or a number.",
            "Pass {text} for labels or {numeric} for numbers.",
        )
    if not padded.any() and not 17 <= lengths.min() == lengths.max():
        return False
    warn(
        f"{(cells[padded] if padded.any() else cells).first_cell()}, so the column was kept as "
        f"text. To choose, pass text=[{cells.name!r}] for labels or numeric=[{cells.name!r}] for "
        "numbers."
    )
    return True


def _labels(cells: Cells, levels: Cells, in_quotes: Collection[str]) -> Any:
    """A column of labels or of truth values."""
    name = cells.name
    if levels.holds("#") and len(errors := levels[levels.matches(_EXCEL_ERROR)]):
        cause = f"{errors.first_cell()}, a spreadsheet error."
        raise ColumnError(cause, "Correct it, or pass {missing}.", errors.texts)
    real = levels[~levels.isin(NO_NUMBER)]
    if real.all_match("(?i:true|false)"):
        known = cells[cells.isin(real.texts)]
        truth = known.spread(known.isin([text for text in real.texts if text.lower() == "true"]))
        return truth if truth.dtype == bool else pd.array(truth, dtype="boolean")
    # R puts every label in quotes, and a missing value in none.
    bare = real.first in in_quotes and "NA" not in in_quotes
    doubtful = not bare and real.all_match("[A-Z]{1,5}") and real.lengths.max() > 1
    if doubtful and len(code := levels[levels.isin(["NA"])]):
        raise ColumnError(
            f"{code.first_cell()}, among codes such as {real.first!r}.",
            "Pass {missing} if it means no value, or {text} if it is a code.",
            ["NA"],
        )
    if len(real) < len(levels) and len(words := levels[levels.isin(_WORDS)]):
        warn(
            f"{words.first_cell()}, which was kept as a label. If it means no value, pass "
            f"missing={words.texts}; text=[{name!r}] confirms that it is a label."
        )
    quantities = real[real.starts_with("<>≤≥~≈-" + _DIGITS)]
    if quantities[:1].holds(":") and quantities.only(_DIGITS + "-:/. "):
        quantities = quantities[:0]  # Times have no unit.
    quantities = quantities[quantities.matches(_QUANTITY)]
    most = len(quantities) > 4 and len(quantities.distinct()) > max(len(real.distinct()) / 2, 4)
    if most and as_dates(pd.Series(real[:100].texts)) is None:
        warn(
            f"{quantities.first_cell()}, so the column was kept as text. For numbers, move the "
            f"unit to the column's name; text=[{name!r}] confirms that it holds labels."
        )
    check_spellings(real)
    if len(real) == len(levels):
        return cells.as_text()
    signs = real.holds("+±") and real.matches("[+±]+").any()  # Beside "+", "-" is a level.
    return cells[~cells.isin(_NO_LABEL if signs else _NO_LABEL | _DASHES)].as_text()


def check_spellings(levels: Cells) -> None:
    """Point out labels that differ only in case or spaces, and would split a level in two."""
    if len(levels) > MANY_LEVELS:
        return
    seen: dict[str, str] = {}
    for k, label in enumerate(levels.texts):
        key = "".join(unicodedata.normalize("NFKC", label).split())
        folded = key.casefold().rstrip(".")
        # Case often carries the meaning in short codes: AA, Aa and aa are three genotypes.
        other = seen.setdefault(folded if len(folded) > 2 else key, label)
        if other != label:
            warn(
                f"{levels[k:].first_cell()}, which was kept apart from {quoted(other)}. Spell "
                f"them alike if they mean the same; text=[{levels.name!r}] confirms that they "
                "differ."
            )
            return
