"""Files whose columns have types of their own: Parquet, SPSS, Stata and SAS."""

import importlib
import io
import pickle
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from solutions.common.errors import DataError, RegressionError
from solutions.io.cells import Rows
from solutions.io.grid import MAX_CELLS, check_size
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
    except RegressionError:
        raise
    except Exception as error:  # The parsers raise errors of many kinds for a damaged file.
        advice = "Save it again, or as CSV."
        if kind != "parquet" and re.search("(?i)encod|decod|character", str(error)):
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
        importlib.import_module("pyreadstat")
    except ImportError:
        raise DataError(
            f"Reading {_PROGRAMS[kind]} files needs pyreadstat, which is in the extra 'spss'. "
            "Run: pip install pyreadstat (or install regbook[spss]), or save the table as CSV."
        ) from None
    done = subprocess.run(
        [sys.executable, "-P", str(Path(__file__).with_name("readstat_process.py"))],
        input=pickle.dumps((sys.path, (kind, path, encoding, MAX_CELLS))),
        capture_output=True,
    )
    if done.returncode:
        lines = done.stderr.decode(errors="replace").splitlines()
        raise ChildProcessError(lines[-1] if lines else "pyreadstat crashed.")
    answer = pickle.loads(done.stdout)
    check_size(*answer["size"])
    table = pd.DataFrame(answer["columns"]).infer_objects()
    table.columns = [name or f"column{k}" for k, name in enumerate(table.columns, start=1)]
    for name in table.columns[table.dtypes == "object"]:
        if pd.api.types.infer_dtype(table[name]) in ("date", "datetime"):
            table[name] = pd.to_datetime(table[name])
    ordinal = [name for name, level in answer["levels"].items() if level == "ordinal"]
    return TypedFile(table, answer["labels"], frozenset(ordinal))
