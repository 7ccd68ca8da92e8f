"""Files whose columns have types of their own: Parquet, SPSS, Stata and SAS."""

import io
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solutions.common.errors import DataError, RegressionError, RegressionWarning, warn
from solutions.io.cells import Rows
from solutions.io.grid import check_size
from solutions.io.layout import Layout, check_rows, own_names

_SIGNATURES = {
    "parquet": rb"PAR1\x15",
    "sav": rb"\$FL[23]",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_PROGRAMS = {"parquet": "Parquet", "sav": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}


@dataclass(frozen=True)
class TypedFile:
    """A table in which declared missing codes are NaN, and each column's value labels."""

    table: pd.DataFrame
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    ordinal: frozenset[str] = frozenset()

    @property
    def rows(self) -> Rows:
        """The number of each observation in the file."""
        return np.asarray(self.table.index + 1)

    def arranged(self, layout: Layout) -> "TypedFile":
        """The table under the caller's names, and without the rows to skip."""
        if layout.header is not None or layout.transpose:
            raise DataError("This file names its own columns. Leave out header= and transpose=.")
        given = list(self.table.columns)
        names = given if layout.names is None else own_names(layout.names, len(given))
        if len(set(names)) < len(names):
            raise DataError("Some columns have the same name. List every column in names=.")
        check_rows(layout.skip, len(self.table))
        table = self.table.drop(index=[row - 1 for row in layout.skip]).set_axis(names, axis=1)
        if table.empty:
            raise DataError("The file holds no data.")
        new = dict(zip(given, names, strict=True))
        labels = {new[name]: codes for name, codes in self.labels.items() if name in new}
        return TypedFile(table, labels, frozenset(new[n] for n in self.ordinal if n in new))


def typed_format(raw: bytes) -> str | None:
    """The format that a file's first bytes show, if it is one of these."""
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, raw)), None)


def read_typed(kind: str, raw: bytes, path: Path, encoding: str | None) -> TypedFile:
    """Read a file of one of these formats."""
    try:
        return _read_parquet(raw) if kind == "parquet" else _read_statistical(kind, path, encoding)
    except (RegressionError, RegressionWarning):
        raise
    except Exception as error:  # The parsers raise errors of many kinds for a damaged file.
        wrong_text = isinstance(error, UnicodeError) or re.search("encod|character", str(error))
        advice = "Save it again, or as CSV."
        if wrong_text and kind != "parquet":
            advice = "If it comes from an older version, name its encoding with encoding=."
        raise DataError(f"The {_PROGRAMS[kind]} file cannot be read. {advice}") from error


def _read_parquet(raw: bytes) -> TypedFile:
    import pyarrow.parquet as parquet

    file = parquet.ParquetFile(io.BytesIO(raw))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    arrow = file.read()
    arrow.validate(full=True)
    for j, column in enumerate(arrow.schema):
        if pa.types.is_decimal(column.type):
            # By way of text, since Arrow's own cast does not give the nearest float.
            arrow = arrow.set_column(j, column.name, arrow[j].cast("string").cast("float64"))
    table = arrow.to_pandas(date_as_object=False)
    if any(table.index.names) or not pd.api.types.is_integer_dtype(table.index):
        table = table.reset_index()
    names = ["_".join(filter(None, map(str, n))) if isinstance(n, tuple) else str(n) for n in table]
    return TypedFile(table.set_axis(names, axis=1).reset_index(drop=True))


def _read_statistical(kind: str, path: Path, encoding: str | None) -> TypedFile:
    try:
        import pyreadstat
    except ImportError:
        raise DataError(
            f"Reading {_PROGRAMS[kind]} files needs pyreadstat, which is in the extra 'spss'. "
            "Run: pip install pyreadstat (or install regbook[spss]), or save the table as CSV."
        ) from None
    read = getattr(pyreadstat, f"read_{kind}")
    _, about = read(str(path), metadataonly=True, encoding=encoding)
    check_size(about.number_rows or 0, about.number_columns)
    table, about = read(str(path), encoding=encoding, dates_as_pandas_datetime=True)
    labels = about.variable_value_labels
    if kind == "sas7bdat":
        # SAS keeps value labels in a catalogue, and each column names its entry there.
        places = (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat"))
        if catalogue := next((place for place in places if place.is_file()), None):
            entries = pyreadstat.read_sas7bcat(str(catalogue), encoding=encoding)[1].value_labels
            labels = {n: entries[e] for n, e in about.variable_to_label.items() if e in entries}
    if unnamed := [name for name in table if not isinstance(name, str)]:
        warn(f"{len(unnamed)} of the file's columns have no name, and were left out.")
        table = table.drop(columns=unnamed)
    ordinal = [name for name, level in about.variable_measure.items() if level == "ordinal"]
    return TypedFile(table, labels, frozenset(ordinal))
