"""From the text of a CSV or TSV file to its cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from solutions.common.errors import DataError
from solutions.io.cells import Rows
from solutions.io.delimiters import SAMPLE_CHARACTERS, detect, read_rows, respaced
from solutions.io.grid import Grid, check_size, trimmed

_FRAME_CHARACTERS = 20_000

# The Arrow arrays of some rows, and the number of cells written in each row.
_Block: TypeAlias = tuple[list[Any], Rows]


def split(text: str, delimiter: str | None) -> Grid:
    """Split text into cells, finding the delimiter unless it is given.

    >>> [column.to_pylist() for column in split("a;b\\n1,5; 2\\n", None).columns]
    [['a', '1,5'], ['b', '2']]
    """
    text = unicodedata.normalize("NFC", text)
    if "\r" in text:
        unix = text.replace("\r\n", "\n")
        text = re.sub("\r\r?\n|\r", "\n", text) if "\r" in unix else unix
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        # The line stays, empty, so that row numbers are those of the file.
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    cut = delimiter = delimiter or detect(text)
    if delimiter == " ":
        text, cut = respaced(text)
    columns, fields = (
        _split_rectangle(text, cut) or _split_framed(text, cut) or _split_rows(text, cut)
    )
    columns = [trimmed(column) for column in columns]
    in_quotes: set[str] = set()
    if '"' in text:
        in_quotes.update(re.findall(r'"([^"\n]*)"', text[:100_000]))
        if '"NA"' in text:
            in_quotes.add("NA")
        if "=" in text and '="' in text:  # Exporters write ="007" to protect an id from Excel.
            columns = [pc.replace_substring_regex(c, r'^="([^"]*)"$', r"\1") for c in columns]
    return Grid(columns, fields, delimiter, in_quotes=frozenset(in_quotes))


def _split_rectangle(text: str, delimiter: str) -> _Block | None:
    """The fast way, for a file in which every line is a row of the same length."""
    if delimiter == "\0" and "\x1f" not in text:
        delimiter = "\x1f"  # Arrow wants a real character, even for one column.
    if not delimiter.isascii() or delimiter == "\0" or (delimiter == " " and "  " in text):
        return None
    if '"' in text and " " in text and f'{delimiter} "' in text:
        return None
    last = text[text.rfind("\n", 0, -1) + 1 :]
    if last.count('"') % 2:
        return None
    try:
        width = len(next(read_rows([text[:SAMPLE_CHARACTERS].partition("\n")[0]], delimiter)))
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
    return [column.combine_chunks() for column in table.columns], np.full(rows, width)


def _split_framed(text: str, delimiter: str) -> _Block | None:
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
    return _stacked([top, middle, bottom])


def _stacked(blocks: list[_Block]) -> _Block:
    fields = np.concatenate([fields for _, fields in blocks])
    width = max(len(columns) for columns, _ in blocks)
    check_size(len(fields), width)
    empty = pa.scalar("", pa.large_string())
    padded = [c + [pa.repeat(empty, len(f))] * (width - len(c)) for c, f in blocks]
    return [pa.concat_arrays(parts) for parts in zip(*padded, strict=True)], fields


def _split_rows(text: str, delimiter: str) -> _Block:
    """The general way: rows of any length, and line breaks inside quotes."""
    rows = _checked_rows(text, delimiter)
    blocks, size, width = list[_Block](), 0, 1
    while block := list(islice(rows, 20_000)):
        size, width = size + len(block), max(width, *map(len, block))
        check_size(size, width)
        columns = list(zip_longest(*block, fillvalue="")) or [("",) * len(block)]
        arrays = [pa.array(column, pa.large_string()) for column in columns]
        blocks.append((arrays, np.array(list(map(len, block)))))
    return _stacked(blocks)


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
        for row in read_rows(lines(), delimiter):
            if len(taken) > 1:
                list(read_rows(taken, delimiter, strict=True))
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
