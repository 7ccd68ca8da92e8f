"""The tables that ship with the library."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from solutions.common.errors import DataError, suggestion

FILES = Path(__file__).parent / "files"
MOMENTS_ONLY = ("two_stocks", "twelve_stocks")


def names() -> list[str]:
    """The names that ``load`` accepts, in alphabetical order.

    >>> names()[:3]
    ['anorexia', 'anscombe', 'crsp_daily']
    """
    paths = FILES.rglob("*.csv")
    return sorted(path.relative_to(FILES).with_suffix("").as_posix() for path in paths)


def load(name: str) -> pd.DataFrame:
    """A fresh copy of a bundled data set: a row per observation, numbered from 0.

    ``names()`` lists the data sets, and ``describe(name)`` explains the columns of one.

    >>> load("duncan").shape
    (45, 5)
    >>> list(load("nist/Filip").columns)
    ['y', 'x']
    """
    if isinstance(name, str) and name in MOMENTS_ONLY:
        raise DataError(
            f"{name!r} has no rows, only means and covariances: use datasets.moments({name!r})."
        )
    if isinstance(name, Path) or str(name).lower().endswith((".csv", ".tsv", ".xls", ".xlsx")):
        raise DataError(
            f"load takes the name of a bundled data set. For a file, use read_table({str(name)!r})."
        )
    check_name(name, names(), "bundled data set")
    # pandas' own parser may miss a decimal's last bit, which the NIST problems depend on.
    file = FILES / f"{name}.csv"
    table, text = pd.read_csv(file), pd.read_csv(file, dtype=object)
    exact = [column for column, dtype in table.dtypes.items() if dtype.kind == "f"]
    values = text[exact].to_numpy().astype(float)
    columns = dict(table.items()) | dict(zip(exact, values.T, strict=True))
    return pd.DataFrame(columns)


def check_name(name: object, known: Collection[str], kind: str) -> None:
    """Refuse a name that is not known, offering the closest."""
    if not isinstance(name, str) or name not in known:
        raise DataError(f"There is no {kind} called {name!r}. {suggestion(name, known)}")
