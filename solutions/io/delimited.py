"""From the text of a CSV or TSV file to its cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest

import pandas as pd
import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
import pyarrow.csv as arrow_csv  # type: ignore[import-untyped, unused-ignore]

from solutions.common.errors import DataError
from solutions.io.grid import TEXT, Grid, check_size, numbered

_DELIMITERS = ("\t", ";", ",", "|", "，", "；")
_SAMPLE_CHARACTERS = 1_000_000
_FRAME_CHARACTERS = 20_000
_LETTER = re.compile(r"[^\W\d]")


def split(text: str, delimiter: str | None) -> Grid:
    """Split text into cells, finding the delimiter unless it is given.

    >>> split("a;b\\n1,5; 2\\n", None).cells.to_numpy().tolist()
    [['a', 'b'], ['1,5', '2']]
    """
    text = unicodedata.normalize("NFC", text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        # The line stays, empty, so that row numbers are those of the file.
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    delimiter = delimiter or _detect(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    cells, fields = (
        _split_rectangle(text, delimiter)
        or _split_framed(text, delimiter)
        or _split_rows(text, delimiter)
    )
    cells = numbered(cells)
    if '="' in text:  # Exporters write ="007" to protect an id from Excel.
        cells = cells.apply(lambda column: column.str.replace(r'^="([^"]*)"$', r"\1", regex=True))
    return Grid(cells, pd.Series(fields, index=cells.index, dtype=int), delimiter)


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _detect(text: str) -> str:
    """The delimiter that cuts the most rows into equally many cells; "\\0" for one column."""
    lines = [line for line in text[:_SAMPLE_CHARACTERS].split("\n")[:300] if line.strip()]
    tables = {delimiter: _regular_rows(lines, delimiter) for delimiter in _DELIMITERS}
    tables = {delimiter: rows for delimiter, rows in tables.items() if rows}
    body = lines[len(lines) // 2 :][:-3] or lines[-1:]
    if "," in tables and not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in body):
        # Every comma lies between digits, so it may be a decimal comma.
        headed = [d for d, rows in tables.items() if d != "," and _LETTER.search(rows[0][-1])]
        rivals = any(len(tables[d]) >= 0.8 * len(tables[","]) for d in headed)
        if rivals or _is_one_column(lines):
            del tables[","]
    if not tables:
        if len(lines) > 1 and all(_spaced_numbers(line) for line in body):
            raise DataError(
                "The cells seem to be separated by spaces. If so, pass delimiter=' '; "
                "if the file has one column, pass delimiter=','."
            )
        return "\0"
    most = max(map(len, tables.values()))
    best = [delimiter for delimiter, rows in tables.items() if len(rows) == most]
    if len(best) > 1 and best[0] != "\t":
        raise DataError(
            f"Both {best[0]!r} and {best[1]!r} cut the file into columns. "
            f"Pass delimiter={best[0]!r} or delimiter={best[1]!r}."
        )
    return best[0]


def _regular_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """The rows that have the usual number of cells; none if the delimiter is out of place."""
    try:
        rows = list(_reader(lines, delimiter))
    except csv.Error:
        rows = [line.split(delimiter) for line in lines]
    cut = [row for row in rows if len(row) > 1]
    # Below a first row of one cell, a few rows with the delimiter in them do not make a table.
    if not cut or (len(rows[0]) == 1 and len(cut) < max(2, len(rows) / 4)):
        return []
    width = Counter(map(len, cut)).most_common(1)[0][0]
    return [row for row in cut if len(row) == width]


def _is_one_column(lines: list[str]) -> bool:
    """Whether a name with no comma stands above numbers such as 1,5 or 1,234,567."""
    named = [line for line in lines if "," in line and len(_LETTER.findall(line)) > 1]
    number = r"\D{0,2}(\d+,\d+|[\d.]+\.\d{3},\d+|\d{1,3}(,\d{3})+(\.\d+)?)\D{0,2}"
    commas = [line.strip() for line in lines if "," in line]
    return "," not in lines[0] and not named and all(re.fullmatch(number, c) for c in commas)


def _spaced_numbers(line: str) -> bool:
    if re.fullmatch(r"\s*-?\d{1,3}( \d{3})+([.,]\d+)?\s*", line):
        return False
    words = line.split()
    return sum(bool(re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", word)) for word in words) > 1


def _split_rectangle(text: str, delimiter: str) -> tuple[pd.DataFrame, list[int]] | None:
    """The fast way, for a file in which every line is a row of the same length."""
    if not delimiter.isascii() or delimiter in " \0" or f'{delimiter} "' in text:
        return None
    last = text[text.rfind("\n", 0, -1) + 1 :]
    if last.count('"') % 2:
        return None
    try:
        width = len(next(_reader([text[:_SAMPLE_CHARACTERS].partition("\n")[0]], delimiter)))
    except csv.Error:
        return None
    rows = text.count("\n") + (not text.endswith("\n"))
    check_size(rows, width)
    names = [str(j) for j in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(text.encode()),
            arrow_csv.ReadOptions(column_names=names, block_size=1 << 24),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if not width or table.num_rows != rows:
        return None
    return table.to_pandas(types_mapper=lambda _: TEXT).set_axis(range(width), axis=1), [
        width
    ] * rows


def _split_framed(text: str, delimiter: str) -> tuple[pd.DataFrame, list[int]] | None:
    """The fast way for the middle of a long file, between its titles and its notes."""
    start = text.find("\n", _FRAME_CHARACTERS) + 1
    end = text.rfind("\n", 0, -_FRAME_CHARACTERS) + 1
    if not 0 < start < end:
        return None
    head, foot = text[:start], text[end:]
    if any(line.count('"') % 2 for line in (head + foot).split("\n")):
        return None
    if not (middle := _split_rectangle(text[start:end], delimiter)):
        return None
    try:
        top, bottom = _split_rows(head, delimiter), _split_rows(foot, delimiter)
    except DataError:
        return None  # The general way will raise it with the right row number.
    fields = top[1] + middle[1] + bottom[1]
    check_size(len(fields), max(fields))
    return _stacked([top[0], middle[0], bottom[0]]), fields


def _stacked(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(blocks, ignore_index=True).astype(TEXT).fillna("")


def _split_rows(text: str, delimiter: str) -> tuple[pd.DataFrame, list[int]]:
    """The general way: rows of any length, and line breaks inside quotes."""
    rows = _checked_rows(text, delimiter)
    blocks, fields, width = [], list[int](), 1
    while block := list(islice(rows, 20_000)):
        fields += map(len, block)
        width = max(width, *map(len, block))
        check_size(len(fields), width)
        columns = dict(enumerate(zip_longest(*block, fillvalue="")))
        blocks.append(pd.DataFrame(columns or {0: ("",) * len(block)}, dtype=TEXT))
    return _stacked(blocks), fields


def _checked_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """The rows, refusing a stray quotation mark, which would swallow the rows below it."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8"):
            taken.append(line)
            yield line
        taken.append("")  # A row that is still open here counts as spanning lines.

    number = 1
    try:
        for row in _reader(lines(), delimiter):
            if len(taken) > 1:
                list(_reader(taken, delimiter, strict=True))
                # Two ditto marks make a valid pair of quotes round the rows between them.
                whole = all(line.count(delimiter) == len(row) - 1 for line in taken)
                if whole and '"' in (cell.strip() for cell in taken[0].split(delimiter)):
                    raise csv.Error
            taken.clear()
            number += 1
            yield row
    except csv.Error:
        raise DataError(
            f"Row {number} has a quotation mark that is not closed, or a cell of more than "
            f"{csv.field_size_limit():,} characters. Correct that row."
        ) from None
