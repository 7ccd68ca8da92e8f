"""Which character separates the cells of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from solutions.common.errors import DataError, warn

SAMPLE_CHARACTERS = 1_000_000
_DELIMITERS = ("\t", ";", ",", "|", "，", "；")
_LETTER = re.compile(r"[^\W\d]")
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_GAP = re.compile(r"[ \t]{2,}|\t")
_ODD_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?%?")
_DATE = re.compile(r"\s*(?:\d+ [A-Za-z]{3,9}|[A-Za-z]{3,9} \d+,?) \d{4}(?: \d+:[\d:]+)?\s*")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")


def read_rows(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    """The cells of each row."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def detect(text: str) -> str:
    """The delimiter that cuts the most rows into equally many cells; "\\0" for one column."""
    lines = _sample(text)
    tables = {delimiter: _regular_rows(lines, delimiter) for delimiter in _DELIMITERS}
    tables = {delimiter: rows for delimiter, rows in tables.items() if rows}
    body = _body(lines)
    if "," in tables and not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in body):
        # Every comma lies between digits, so it may be a decimal comma.
        headed = [d for d, rows in tables.items() if d != "," and _LETTER.search(rows[0][-1])]
        rivals = any(len(tables[d]) >= 0.8 * len(tables[","]) for d in headed)
        if rivals or _is_one_column(lines):
            del tables[","]
    settled = any(_is_headed(rows, len(lines), delimiter) for delimiter, rows in tables.items())
    if not settled and _is_spaced(_sample(_plain("\n".join(lines))), list(tables)):
        return " "
    if not tables:
        return "\0"
    most = max(map(len, tables.values()))
    best = [delimiter for delimiter, rows in tables.items() if len(rows) == most]
    if len(best) > 1 and best[0] != "\t":
        raise DataError(
            f"Both {best[0]!r} and {best[1]!r} cut the file into columns. "
            f"Pass delimiter={best[0]!r} or delimiter={best[1]!r}."
        )
    return best[0]


def _sample(text: str) -> list[str]:
    lines = text[:SAMPLE_CHARACTERS].split("\n", 300)[:300]
    return [line for line in lines if line.strip()] or [""]


def _body(lines: list[str]) -> list[str]:
    """Lines that are unlikely to be titles or notes."""
    return lines[len(lines) // 2 :][:-3] or lines[-1:]


def _regular_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """The rows that have the usual number of cells; none if the delimiter is out of place."""
    try:
        rows = list(read_rows(lines, delimiter))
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


def _is_headed(rows: list[list[str]], lines: int, delimiter: str) -> bool:
    """Whether a delimiter gives most lines as names above data, so that spaces need no trial."""
    names, *data = rows
    if len(rows) < 0.6 * lines or not data or any(_NUMBER.match(name.strip()) for name in names):
        return False
    if any(re.search(r"\d\.\d", name) or _several_numbers(name) for name in names):
        return False
    if delimiter != "\t":
        return True
    # Tabs are mere spaces if they leave numbers together, each with a name, and none on its own.
    if any(_NUMBER.fullmatch(cell.strip()) for row in data for cell in row):
        return True
    together = (p for row in data for p in zip(names, row, strict=True) if _several_numbers(p[1]))
    return not any(
        "  " in cell or len(name.split()) == len(cell.split()) for name, cell in together
    )


def respaced(text: str) -> tuple[str, str]:
    """A table separated by spaces, rewritten to be cut at one character, and that character."""
    text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", plain := _plain(text))
    if _has_wide_gaps(_sample(plain)):
        return _GAP.sub("\t", text), "\t"
    return text.replace("\t", " "), " "


def _plain(text: str) -> str:
    """A spaced table without its comments, and with ordinary spaces between its cells.

    Non-breaking and Chinese spaces can also stand inside a number or a name. They separate cells
    beside an ordinary space, or where no ordinary spaces do.
    """
    if any(space in text for space in _ODD_SPACES):
        odd = f"[{_ODD_SPACES}]+"
        lines = _sample(re.sub(rf"(?<=\d){odd}(?=\d{{3}})", "_", text[:SAMPLE_CHARACTERS]))
        alone = not re.search("[ \t]", "".join(line.strip() for line in _body(lines)))
        alone &= any(re.search(odd, line) for line in lines)
        pattern = odd if alone else f"(?m)(?<![^ \t\n]){odd}|{odd}(?![^ \t\n{_ODD_SPACES}])"
        text = re.sub(pattern, lambda found: " " * len(found[0]), text)
    return _uncommented(text)


def _uncommented(text: str) -> str:
    """The text with its opening comments left blank, but for names, as NumPy writes them."""
    if not (found := re.match(r"((?:#.*\n)+)(.*)", text)):
        return text
    *comments, last = found[1].split("\n")[:-1]
    names, below = _WORD.findall(last), _WORD.findall(found[2])
    if not any(map(_NUMBER.fullmatch, below)):
        last = ""
    elif len(names) != len(below) or names[0] != "#":
        last = last.lstrip("# ") if len(_WORD.findall(last.lstrip("# "))) == len(below) else ""
    return "\n" * len(comments) + last + text[found.end(1) - 1 :]


def _is_spaced(lines: list[str], rivals: list[str]) -> bool:
    """Whether spaces separate the cells, and are not just part of labels and numbers."""
    rows = [_WORD.findall(line) for line in lines]
    counts = Counter(map(len, rows[len(rows) // 2 :] if len(rows) > 6 else rows[1:] or rows))
    width = counts.most_common(1)[0][0]
    end = max(k for k, row in enumerate(rows) if len(row) == width)  # Notes may follow.
    body = _body(lines[: end + 1])
    data = [k for k, row in enumerate(rows) if len(row) == width and any(map(_is_value, row))]
    if len(lines) < 2 or not data or width < 2 or all(map(_DATE.fullmatch, body)):
        return False
    # The names stand above the first row that has numbers like those of the last.
    numeric = [j for j, word in enumerate(rows[data[-1]]) if _NUMBER.fullmatch(word)]
    like = (k for k in data if any(_NUMBER.fullmatch(rows[k][j]) for j in numeric))
    first = next(like, data[0] + (data[0] == 0 or len(rows[data[0] - 1]) != width - 1))
    header = lines[max(first - 1, 0)]
    names = len(_WORD.findall(header))
    # R gives the column of row names no name.
    short = names == width - 1 and (header.startswith('"') or (width > 2 and any(numeric)))
    if not all(_yields_to_spaces(rival, header, body, names == width, short) for rival in rivals):
        return False
    if all(map(_several_numbers, body)) or all("  " in line.strip() for line in (header, *body)):
        return True
    if not (names == width or short) or len(data) < 0.8 * (max(end + 1, len(rows) - 3) - first):
        return False
    if all(_GROUPED.fullmatch(line.strip()) for line in lines[first:]):
        warn(
            f"{lines[-1].strip()!r} was read as {width} cells. If it is one number, pass "
            "delimiter=','; delimiter=' ' confirms that it is not."
        )
        return True
    # In "Student 1" and "12 kg", the word that never changes is part of the cell.
    columns = list(zip(*(rows[k] for k in data if k >= first), strict=True))
    fixed = [c for c in columns if len(c) > 1 and len(set(c)) == 1 and not _is_value(c[0])]
    return len(columns) - len(fixed) > 1


def _yields_to_spaces(rival: str, header: str, body: list[str], named: bool, short: bool) -> bool:
    """Whether another delimiter is only part of some cells, or is a tab among spaces."""
    header, *bare = (re.sub(r'"[^"]*"', '""', line) for line in (header, *body))
    if rival != "\t":
        in_every_row = all(rival in re.sub(r"\d,\d", "", line) for line in bare)
        return rival not in header and not (in_every_row and not named)
    crowded = all(any(map(_several_numbers, line.split("\t"))) for line in bare)
    uneven = len({line.strip().count("\t") for line in bare}) > 1
    return (named and (crowded or "\t" not in header)) or (short and crowded and uneven)


def _is_value(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word)) or word.startswith('"')


def _several_numbers(cell: str) -> bool:
    if _GROUPED.fullmatch(cell.strip()) or _DATE.fullmatch(cell):
        return False
    return sum(bool(_NUMBER.fullmatch(word)) for word in _WORD.findall(cell)) > 1


def _has_wide_gaps(lines: list[str]) -> bool:
    """Whether only the wider gaps separate the columns, since the single spaces do not add up."""
    rows = [_GAP.split(line.strip()) for line in lines]
    usual = len(rows[len(rows) // 2])
    table = {k: row for k, row in enumerate(rows) if len(row) == usual}
    if usual < 2 or len(table) < max(0.8 * len(lines), 3):
        return False
    if any(_several_numbers(cell) for row in list(table.values())[1:] for cell in row):
        return False
    counts = {tuple(len(_WORD.findall(cell)) for cell in row) for row in table.values()}
    if len(set(map(sum, counts))) > 1:
        return True
    # With as many words in each row, they must also keep to their gaps, or line up as in print.
    columns = zip(*(_WORD.finditer(lines[k]) for k in table), strict=False)
    return len(counts) > 1 and not all(
        len({word.start() for word in words}) == 1 or len({word.end() for word in words}) == 1
        for words in columns
    )
