"""Writing a table so that a spreadsheet shows it as it is, and runs none of it."""

import codecs
import re
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from pandas.api import types

from solutions.common.errors import RegressionError

# A spreadsheet may split a line at semicolons, so a formula can start after one too.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@＝＋－＠])|^(?=[\t\r])""")
_HARMLESS = re.compile(r"[+-]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][+-]?\d+)?%?|[+-]")
_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_TEXT = 1_048_575, 16_384, 32_767


def write(table: pd.DataFrame, file: BinaryIO, suffix: str) -> None:
    """Write the columns, without the index, in the format that ``suffix`` names."""
    if suffix == ".xlsx":
        _write_workbook(table, file)
    else:
        _write_text(table, file, "\t" if suffix == ".tsv" else ",")


def inert(text: str) -> str:
    """Text with an apostrophe before whatever a spreadsheet would take for a formula.

    >>> inert("=SUM(A1)"), inert("a;=B2"), inert("a-b"), inert("-3.5")
    ("'=SUM(A1)", "a;'=B2", 'a-b', '-3.5')
    """
    return text if _HARMLESS.fullmatch(text) else _FORMULA.sub("'", text)


def _is_number(column: pd.Series) -> bool:
    return types.is_numeric_dtype(column) and not types.is_complex_dtype(column)


def _write_text(table: pd.DataFrame, file: BinaryIO, delimiter: str) -> None:
    import pyarrow as pa
    from pyarrow import csv

    columns = [
        column if _is_number(column) else column.astype("string").map(inert, na_action="ignore")
        for _, column in table.items()
    ]
    names = [inert(str(name)) for name in table.columns]
    arrow = pa.Table.from_arrays([pa.array(c, from_pandas=True) for c in columns], names=names)
    file.write(codecs.BOM_UTF8)  # Without the mark, Excel reads UTF-8 as a local code page.
    csv.write_csv(arrow, file, csv.WriteOptions(delimiter=delimiter))


def _write_workbook(table: pd.DataFrame, file: BinaryIO) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if len(table) > _EXCEL_ROWS or table.shape[1] > _EXCEL_COLUMNS:
        raise RegressionError("The table is too large for an Excel sheet. Save it as .csv.")
    rows = [
        list(table.columns),
        *zip(*(_values(column) for _, column in table.items()), strict=True),
    ]
    for text in (value for row in rows for value in row if isinstance(value, str)):
        if len(text) > _EXCEL_TEXT or ILLEGAL_CHARACTERS_RE.search(text):
            raise RegressionError(f"Excel cannot hold the cell {text[:30]!r}. Save it as .csv.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("data")

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(file)


def _values(column: pd.Series) -> list[Any]:
    """Numbers where Excel's 15 digits can hold them, and otherwise text."""
    if not _is_number(column):
        column = column.astype("string")
    values = column.astype(object).where(column.notna(), None).tolist()
    return [
        str(v) if v in (np.inf, -np.inf) or (isinstance(v, int) and abs(v) >= 1e15) else v
        for v in values
    ]
