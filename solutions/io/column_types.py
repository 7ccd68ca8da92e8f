"""Deciding what each column holds: numbers, truth values or text, and which cells are missing."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import pandas as pd

from solutions.common.errors import DataError, counted, warn
from solutions.io.grid import TEXT, Cells, Mask, first_cell, quoted
from solutions.io.numerals import Notation, Numerals, file_mark, recognise, to_numbers

_NO_LABEL = ["NA", "N/A", "n/a", "N.A.", "n.a.", "#N/A", "#NA", "<NA>", "NaN", "nan"]
_NO_LABEL += ["NULL", "null", "\\N", "缺失"]
_DASHES = ["-", "--", "---", "–", "—", "——", "－", ".", "..", "...", "…", "?", "/"]
_WORDS = ["None", "none", "NONE", "missing", "Missing", "MISSING", "(blank)"]
NO_NUMBER = [*_NO_LABEL, *_DASHES, *_WORDS, "na", "Na", "N/a", "n.a", "NAN", "Nan", "-nan", "Null"]
_CODES = (99, 999, 9999, 99999)
_EXCEL_ERROR = r"#(?:DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|####+)"
_QUANTITY = r"[<>≤≥~≈]? ?-?[0-9][0-9.,]* ?[^-0-9 .,:/]{1,6}(?:/[^0-9 ]{1,4})?[23]?"


def convert(
    table: pd.DataFrame,
    *,
    notation: Notation,
    missing: Collection[str],
    text: Collection[str],
    numeric: Collection[str],
    stored: Collection[str],
    delimiter: str | None,
) -> pd.DataFrame:
    """Give each column of cells its type. ``stored`` columns have a workbook's own numbers."""
    result: dict[str, pd.Series[Any]] = {}
    found: dict[str, Numerals] = {}
    for name in map(str, table):
        cells = table[name][~table[name].isin(["", *missing])]
        if name in text:
            result[name] = cells
            continue
        own = Notation(".") if name in stored else notation
        numerals = _numerals(cells, own, required=name in numeric)
        if numerals is None:
            result[name] = _labels(cells)
        else:
            found[name] = numerals
    known = file_mark([found[name] for name in found if name not in stored], notation)
    for name, numerals in found.items():
        values = to_numbers(numerals, notation, known, delimiter)
        result[name] = _without_codes(values, missing)
    whole = pd.DataFrame({name: result[str(name)].reindex(table.index) for name in table})
    truths = whole.select_dtypes("boolean")
    types: dict[Any, Any] = {name: bool for name in truths if truths[name].notna().all()}
    # Text gets the type that the installed pandas gives it, which is object before version 3.
    types |= dict.fromkeys(whole.columns[whole.dtypes == TEXT], pd.Series([""]).dtype)
    return whole.astype(types)


def _numerals(cells: Cells, notation: Notation, required: bool) -> Numerals | None:
    """The column's numbers, or None if it holds labels."""
    filled = cells[~cells.isin(NO_NUMBER)]
    if filled.empty:
        return Numerals(filled, filled, ".,", values=pd.Series(dtype=float))
    digits = (part.str.contains("[0-9０-９]").any() for part in (filled.iloc[:100], filled))
    if not required and not any(digits):
        return None
    if not required and _are_ids(filled):
        return None
    numerals = recognise(filled, notation)
    if isinstance(numerals, Numerals):
        return numerals
    if required or _mostly(filled, numerals):
        raise _not_a_number(filled, numerals)
    return None


def _mostly(cells: Cells, numbers: Mask) -> bool:
    """Whether numbers make up half of the cells, or most of the distinct values."""
    if numbers.mean() >= 0.5:
        return True
    distinct = cells[numbers].nunique()
    return distinct >= 3 and distinct >= cells.nunique() / 2


def _not_a_number(cells: Cells, numbers: Mask) -> DataError:
    odd = cells[~numbers]
    others = f" (with {counted(len(odd) - 1, 'other such cell')})" if len(odd) > 1 else ""
    row = odd.index[0]
    above = ""
    if row == cells.index[0]:
        above = f" If that row holds the names, pass header={row}; if units, skip=[{row}]."
    return DataError(
        f"{first_cell(odd)}, which is not a number{others}. Correct it, or pass "
        f"missing=[{quoted(odd.iloc[0])}] if it means no value, or text=[{cells.name!r}] if the "
        f"column holds labels.{above}"
    )


def _are_ids(cells: Cells) -> bool:
    """Whether whole numbers would lose something as numbers: leading zeros, or late digits."""
    if not cells.iloc[:100].str.fullmatch("[0-9]+").all():
        return False
    if not cells.str.fullmatch("[0-9]+").all():
        return False
    lengths = cells.str.len()
    padded = cells[cells.str.startswith("0") & (lengths > 1)]
    choice = f"text=[{cells.name!r}] for labels or numeric=[{cells.name!r}] for numbers"
    if lengths.max() <= 2 or (padded.empty and lengths.min() < 17):
        return False
    if lengths.nunique() > 1:
        if padded.empty:
            return False
        raise DataError(f"{first_cell(padded)}, which may be an id or a number. Pass {choice}.")
    example = cells if padded.empty else padded
    warn(f"{first_cell(example)}, so the column was kept as text. To choose, pass {choice}.")
    return True


def _labels(cells: Cells) -> "pd.Series[Any]":
    """A column of labels without its missing cells, or of truth values."""
    name = cells.name
    levels = cells.drop_duplicates()
    if (errors := levels[levels.str.fullmatch(_EXCEL_ERROR)]).size:
        raise DataError(
            f"{first_cell(errors)}, a spreadsheet error. Correct it, or pass "
            f"missing=[{errors.iloc[0]!r}]."
        )
    real = levels[~levels.isin(NO_NUMBER)]
    if real.str.lower().isin(["true", "false"]).all():
        truth = cells[cells.isin(real)].str.lower() == "true"
        return truth.astype("boolean")
    codes = real.str.fullmatch("[A-Z]{1,5}").all() and (real.str.len() > 1).any()
    if codes and (levels == "NA").any():
        raise DataError(
            f"{first_cell(levels[levels == 'NA'])}, among codes such as {real.iloc[0]!r}. Pass "
            f"missing=['NA'] if it means no value, or text=[{name!r}] if it is a code."
        )
    if (words := levels[levels.isin(_WORDS)]).size:
        warn(
            f"{first_cell(words)}, which was kept as a label. If it means no value, pass "
            f"missing=[{words.iloc[0]!r}]; text=[{name!r}] confirms that it is a label."
        )
    quantities = real[real.str.fullmatch(_QUANTITY)]
    if len(quantities) > max(len(real) / 2, 4):
        warn(
            f"{first_cell(quantities)}, so the column was kept as text. For numbers, move the "
            f"unit to the column's name; text=[{name!r}] confirms that it holds labels."
        )
    _check_spellings(real)
    signs = real.str.fullmatch("[+±]+").any()  # Beside "+", "-" is a level.
    return cells[~cells.isin(_NO_LABEL if signs else _NO_LABEL + _DASHES)]


def _check_spellings(levels: Cells) -> None:
    """Point out labels such as Male and male, which would split one level of a factor in two."""
    if len(levels) > 200:
        return
    folded = levels.str.normalize("NFKC").str.casefold().str.rstrip(".")
    # Case often carries the meaning in short codes: AA, Aa and aa are three genotypes.
    twins = levels[folded.duplicated() & (folded.str.len() > 2)]
    if len(twins):
        other = levels[folded == folded[twins.index[0]]].iloc[0]
        warn(
            f"{first_cell(twins)}, which was kept apart from {quoted(other)}. Spell them alike if "
            f"they mean the same; text=[{levels.name!r}] confirms that they differ."
        )


def _without_codes(values: "pd.Series[Any]", missing: Collection[str]) -> "pd.Series[Any]":
    """Drop numeric codes for missing however they are written, and point out a likely one."""
    for code in missing:
        with suppress(ValueError):
            values = values[values != float(code)]
    for sign, end in ((-1, values.min()), (1, values.max())):
        if sign * end not in _CODES:
            continue
        rest = sign * values[values != end]
        if sign < 0 and len(rest) and rest.max() <= 0:
            sign_of_a_code = f"The only negative value in column {values.name!r} is {end:.0f}."
        elif len(rest) >= 5 and rest.abs().max() < abs(end) / 3:
            sign_of_a_code = f"In column {values.name!r}, {end:.0f} lies far from all other values."
        else:
            continue
        warn(f"{sign_of_a_code} If it means no value, pass missing=['{end:.0f}'].")
    return values
