"""From an Excel workbook to the cells of one sheet."""

import datetime
import io
import re
import unicodedata
import zipfile
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from solutions.common.errors import DataError, RegressionWarning, listing, suggestion, warn
from solutions.io.grid import MAX_BYTES, TOO_LARGE, Grid, check_size, trimmed

_NUMBER = re.compile(r"\W?\d[-+\d.,e]*\W?")
_CELL = rb"<(?:\w+:)?c\s"
_ADDRESS = rb"""\br=["']([A-Z]+)(\d+)["']"""
_FORMULA = rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)"
_NO_VALUE = rb"\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"


def read_sheet(raw: bytes, sheet: str | int | None) -> Grid:
    """The cells of a sheet, chosen by name or by position from 1, or of the only one in use."""
    try:
        archive = _open_archive(raw) if raw.startswith(b"PK") else None
        with CalamineWorkbook.from_filelike(io.BytesIO(raw)) as book:
            name = _choose(book, archive, sheet)
            xml = _sheet_xml(archive, name) if archive else b""
            _check_extent(xml)
            _check_formulas(xml)
            return _grid(book.get_sheet_by_name(name), xml)
    except (DataError, RegressionWarning, MemoryError):
        raise
    except BaseException as error:
        # Damage shows as errors of many kinds, and a panic in calamine is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise DataError(
            "The workbook cannot be opened: it is damaged, protected by a password or not from "
            "Excel. Save it again as .xlsx or CSV, without a password."
        ) from None


def _open_archive(raw: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_BYTES:
        raise DataError(
            f"The workbook expands to {size / 1e6:,.0f} MB; the limit is "
            f"{MAX_BYTES / 1e6:,.0f} MB. Save the sheet as CSV, which is smaller. {TOO_LARGE}"
        )
    if "xl/workbook.xml" not in archive.namelist():
        raise DataError("This is a zip archive but not an .xlsx workbook. Save it as .xlsx or CSV.")
    # zipfile stops at each member's declared size, so a member that is larger fails its checksum.
    if archive.testzip():
        raise zipfile.BadZipFile
    return archive


def _sheet_xml(archive: zipfile.ZipFile, name: str) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = {s.get("name"): v for s in sheets for key, v in s.items() if key.endswith("}id")}
    target = {link.get("Id"): link.get("Target", "") for link in links}[ids[name]]
    return archive.read("xl/" + target.removeprefix("/").removeprefix("xl/"))


def _choose(
    book: CalamineWorkbook, archive: zipfile.ZipFile | None, sheet: str | int | None
) -> str:
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    names = [entry.name for entry in sheets]
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if sheet is not None:
        if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
            return names[int(sheet) - 1]
        raise DataError(
            f"The workbook has no sheet {sheet!r} (positions count from 1). "
            + suggestion(sheet, names)
        )

    visible = [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
    return visible[0] if len(visible) == 1 else _sheet_with_data(book, archive, visible)


def _sheet_with_data(
    book: CalamineWorkbook, archive: zipfile.ZipFile | None, names: list[str]
) -> str:
    """The only sheet in use, or else the only one with numbers."""
    used, numeric = [], []
    for name in names:
        _check_extent(_sheet_xml(archive, name) if archive else b"")
        values = [v for row in book.get_sheet_by_name(name).to_python(nrows=1000) for v in row]
        if any(value != "" for value in values):
            used.append(name)
        if any(_NUMBER.fullmatch(str(value)) for value in values):
            numeric.append(name)
    if not used:
        raise DataError("Every visible sheet of the workbook is empty.")
    if len(used) == 1:
        return used[0]
    if len(numeric) == 1:
        warn(
            f"Of the sheets {listing(used)}, only {numeric[0]!r} holds numbers, so it was read. "
            "To choose, pass sheet=."
        )
        return numeric[0]
    raise DataError(
        f"The workbook has several sheets: {listing(used, most=12)}. "
        f"Choose one, as in sheet={(numeric or used)[0]!r}."
    )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(letters)))


def _check_extent(xml: bytes) -> None:
    """calamine fills the whole rectangle, so one far-away cell could exhaust the memory."""
    rows, letters = 0, set()
    for cell in re.finditer(_CELL + rb"[^>]*?" + _ADDRESS + rb"[^>]*(?<!/)>(?!</)", xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    check_size(rows, max(map(_column_number, letters), default=0))


def _check_formulas(xml: bytes) -> None:
    """A formula that was never calculated would otherwise pass for a missing value."""
    if not re.search(_FORMULA + _NO_VALUE, xml):
        return
    for cell in re.finditer(_CELL + rb"([^>]*)>\s*" + _FORMULA + _NO_VALUE, xml):
        address = re.search(_ADDRESS, cell[1])
        if address and b't="str"' not in cell[1]:
            raise DataError(
                f"Cell {(address[1] + address[2]).decode()} holds a formula with no saved result. "
                "Open the workbook in a spreadsheet program and save it again."
            )


def _grid(sheet: CalamineSheet, xml: bytes) -> Grid:
    rows = sheet.to_python(skip_empty_area=False)
    columns = list(zip(*rows, strict=True))
    check_size(len(rows), len(columns))
    texts = [list(map(_as_text, column)) for column in columns]

    def put(row: int, column: int, text: str) -> None:
        if column < len(texts) and row < len(rows):
            texts[column][row] = text

    if b't="e"' in xml:  # calamine gives error cells as empty ones.
        for cell in re.finditer(_CELL + rb'([^>]*\bt="e"[^>]*)(?<!/)>.*?>(#[^<]+)<', xml, re.S):
            if address := re.search(_ADDRESS, cell[1]):
                put(int(address[2]) - 1, _column_number(address[1]) - 1, cell[2].decode())
    # A label merged down several rows belongs to each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and left < len(texts):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                put(row, left, texts[left][top])
    if not texts:
        raise DataError(f"Sheet {sheet.name!r} is empty.")
    cells = [trimmed(pa.array(column, pa.large_string())) for column in texts]
    stored = frozenset(
        j
        for j, column in enumerate(columns, start=1)
        if any(isinstance(value, float) and not value.is_integer() for value in column)
    )
    return Grid(cells, np.full(len(rows), len(columns)), stored=stored)


def _as_text(value: object) -> str:
    """A cell as a clean CSV file would hold it; a float keeps every digit."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return unicodedata.normalize("NFC", str(value))
