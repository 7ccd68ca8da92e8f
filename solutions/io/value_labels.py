"""Whether the labelled codes of an SPSS, Stata or SAS file are a factor or numbers."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solutions.common.errors import listing, warn
from solutions.io.cells import Cells, Rows
from solutions.io.choices import Choices
from solutions.io.codes import without_codes
from solutions.io.column_types import check_spellings, convert
from solutions.io.numerals import Notation
from solutions.io.table import Table
from solutions.io.typed_files import TypedFile

_NO_ANSWER = re.compile(
    r"(?i)refus|n.?t know|no (?:answer|response)|not (?:applicable|asked|stated)|inapplicable"
    r"|prefer not|missing|^(?:dk|na|n/a|iap)$|不知道|拒绝|拒答|不适用|缺失|无法回答|未回?答"
)
_DEGREE = re.compile(
    r"(?i)agree|satisf|likely|important|\b(?:very|strongly|somewhat|slightly|extremely|not at all"
    r"|never|rarely|sometimes|often|always|poor|fair|good|excellent|low|high(?! school)"
    r"|sehr|eher|très|muy)\b"
    r"|同意|满意|符合|重要|非常|比较|完全|一般|从不|偶尔|有时|经常|总是|很|^[-+]?\d+$"
)


def typed_columns(file: TypedFile, choices: Choices, notation: Notation) -> dict[str, Any]:
    """The values of each column, after the caller's choices and the file's labels."""
    result: dict[str, Any] = {}
    scales, unanswered = [], list[str]()
    for key, column in file.table.items():
        name, missing = str(key), choices.missing_in(str(key))
        labels = {code: text.strip() for code, text in file.labels.get(name, {}).items() if text}
        missing += [str(code) for code, text in labels.items() if text in missing]
        values = _values(column, name, missing, choices, notation)
        result[name] = values
        if name in choices.dates or not (labels or name in choices.text):
            continue
        if not labels:
            cells = as_cells(pd.Series(values), name)
            result[name] = cells[cells.filled].as_text()
            continue
        codes = sorted(pd.Series(values).dropna().unique().tolist())
        answers = {code: text for code, text in labels.items() if not _NO_ANSWER.search(text)}
        labelled = sum(code in answers for code in codes)
        others = sum(code not in labels for code in codes)
        factor = labelled > 2 * others
        scale = _is_scale(answers, name in file.ordinal)
        if name in choices.text or (name not in choices.numeric and factor and not scale):
            result[name] = _factor(values, codes, labels)
        elif name in choices.used:
            if labelled >= 2 and len(codes) <= 6 * labelled and name not in choices.numeric:
                scales.append(name)
            unanswered += [labels[c] for c in codes if c in labels and c not in answers]
    if scales:
        warn(
            f"The labelled codes of {listing(scales)} were kept as numbers, as for a rating scale. "
            f"Pass {choices.option('text', scales)} for factors, or "
            f"{choices.option('numeric', scales)} to confirm this."
        )
    if unanswered:
        warn(
            f"The code for {unanswered[0]!r} is not declared as missing, and was kept as a number. "
            f"If it means no value, pass {choices.option('missing', unanswered)}."
        )
    return result


def _is_scale(labels: Mapping[Any, str], ordinal: bool) -> bool:
    """Whether three or more consecutive codes are declared ordinal or labelled by degree."""
    codes = sorted(code for code in labels if not isinstance(code, str))
    if len(codes) < 3 or set(np.diff(codes)) != {1}:
        return False
    degrees = [bool(_DEGREE.search(labels[code])) for code in codes]
    return ordinal or (degrees[0] and degrees[-1]) or sum(degrees) > len(codes) / 2


def _factor(values: Any, codes: list[Any], labels: Mapping[Any, str]) -> "pd.Categorical[Any]":
    """The labels in the order of their codes. A code stands in for a label that it lacks."""
    texts = [labels.get(code) or _written(code) for code in codes]
    count = Counter(texts)
    levels = [
        text if count[text] == 1 else f"{text} ({_written(code)})"
        for code, text in zip(codes, texts, strict=True)
    ]
    return pd.Categorical.from_codes(pd.Index(codes).get_indexer(values), pd.Index(levels))


def _written(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def as_cells(column: "pd.Series[Any]", name: str) -> Cells:
    """A column as a text file would hold it."""
    try:
        codes, levels = pd.factorize(column)
    except TypeError:  # Lists cannot be hashed.
        codes, levels = pd.factorize(column.map(str, na_action="ignore"))
    texts = Cells.of([*(_written(level).strip() for level in levels), ""])
    return Cells.of(texts.array.take(codes % len(texts)), name)


def label_cells(values: Mapping[str, Any], rows: Rows) -> list[Cells]:
    """The columns in which a total could be named, and the first, which numbers the rows."""
    at, blank = np.arange(len(rows)), pd.Series("", rows)
    return [
        Cells(as_cells(pd.Series(v) if v.dtype.kind == "O" else blank, n).array, n, at, rows)
        for k, (n, v) in enumerate(values.items())
        if v.dtype.kind == "O" or k == 0
    ]


def _values(
    column: "pd.Series[Any]", name: str, missing: list[str], choices: Choices, notation: Notation
) -> Any:
    """A column in the file's own type, unless the caller chose another."""
    numbers = column.dtype.kind in "iuf"
    if numbers and name not in choices.dates:
        whole = column.dtype.kind in "iu" and not column.hasnans and column.max() < 2**63
        values = column.to_numpy(np.int64) if whole else column.to_numpy(float, na_value=np.nan)
        return without_codes(values, missing)
    if column.dtype.kind == "M" and name not in choices.text:
        return column.array
    if name in choices.numeric or name in choices.dates:
        return convert(Table([as_cells(column, name)]), choices, notation)[name]
    if isinstance(column.dtype, pd.CategoricalDtype):
        absent = [level for level in column.cat.categories if _written(level) in missing]
        return column.cat.remove_categories(absent).array
    kind = pd.api.types.infer_dtype(column)
    if kind == "boolean":
        return column.astype("boolean" if column.hasnans else bool).array
    if kind == "empty":
        return np.full(len(column), np.nan)
    if kind != "string" and name not in choices.text:
        return column.array
    cells = as_cells(column, name)
    cells = cells[~cells.isin({"", *missing})]
    if name in choices.used and name not in choices.text and len(cells):
        check_spellings(cells.levels)
    return cells.as_text()
