"""Least squares on more rows than memory holds: one pass, merging the chunks' QR factors."""

import ast
import functools
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from solutions.common.errors import DataError, FormulaError, RegressionError, check_choice
from solutions.core.chunk_digest import Digest
from solutions.core.fit import Fit
from solutions.core.least_squares import fit_triangle
from solutions.design import columns
from solutions.design.alignment import as_weights
from solutions.design.column_types import with_standard_columns
from solutions.design.containers import as_pandas
from solutions.design.encoding import Evaluated, date_notes
from solutions.design.formula import ParsedFormula, check_text, parse, parts_of
from solutions.design.missing_rows import Omissions, sift
from solutions.design.transforms import reach, role, syntax_tree

# A large chunk is digested this many rows at a time, so that its dummy columns stay small.
_SLICE = 100_000


def ols_chunks(
    formula: str,
    chunks: Any,
    *,
    weights: str | None = None,
    missing: str = "drop",
    aliased: str = "raise",
) -> Fit:
    """Fit as ``ols`` does, from an iterable of DataFrames or a Dask DataFrame, in one pass.

    Memory does not grow with the number of chunks, and a level may first appear in any of them. A
    Dask DataFrame is digested and merged by Dask's current scheduler, so on a cluster only small
    triangles travel. ``weights`` names a column.

    The rows are not kept: the fit has classical standard errors, no residuals and no iterative
    refinement. A transformation that needs a whole column, such as ``scale(x)``, is refused.

    >>> parts = [pd.DataFrame({"x": [1, 2], "y": [2, 4]}), pd.DataFrame({"x": [3, 4], "y": [5, 4]})]
    >>> ols_chunks("y ~ x", parts).params.round(3).to_dict()
    {'Intercept': 2.0, 'x': 0.7}
    """
    check_text(formula)
    check_choice("missing", missing, ("drop", "raise"))
    check_choice("aliased", aliased, ("raise", "drop"))
    if weights is not None and not isinstance(weights, str):
        raise DataError("With chunks, weights must be the name of a column.")
    if hasattr(chunks, "to_delayed"):
        reader = _Reader.of(formula, list(map(str, chunks.columns)), weights, missing)
        tally = _on_dask(reader, chunks)
    else:
        chunks = chunks if isinstance(chunks, list | tuple) else as_pandas(chunks)
        if isinstance(chunks, str | Mapping) or not isinstance(chunks, Iterable):
            raise DataError(
                "chunks must be an iterable of DataFrames, such as pandas.read_csv(path, "
                f"chunksize=100_000), or a Dask DataFrame; not a {type(chunks).__name__}."
            )
        rest = iter([chunks] if isinstance(chunks, pd.DataFrame) else chunks)
        if (first := next(rest, None)) is None:
            raise DataError("There are 0 chunks. A generator or file reader can be used only once.")
        reader = _Reader.of(
            formula, list(columns.as_table(first, "chunks").columns), weights, missing
        )
        tallies = map(reader.read, itertools.chain([first], rest), itertools.count(1))
        tally = functools.reduce(_Tally.merge, tallies)

    notes = tally.omissions.announce()
    assert tally.digest is not None  # with no rows, announce has raised
    model, rows = tally.digest.coded(reader.parsed)
    notes += date_notes(columns.by_name(tally.digest.examples), model)
    return fit_triangle(model, rows, None, weights is not None, notes, aliased=aliased)


@dataclass(frozen=True, eq=False)
class _Tally:
    """A digest of the usable rows, if there were any, and counts of the others."""

    digest: Digest | None = None
    omissions: Omissions = field(default_factory=Omissions)

    def merge(self, other: "_Tally", join_categories: bool = False) -> "_Tally":
        a, b = self.digest, other.digest
        digest = a.merge(b, join_categories) if a and b else a or b
        return _Tally(digest, self.omissions.merge(other.omissions))


@dataclass(frozen=True, eq=False)
class _Reader:
    """Turns one chunk into its tally."""

    parsed: ParsedFormula
    used: list[str]
    weights: str | None
    missing: str

    @classmethod
    def of(cls, formula: str, names: list[str], weights: str | None, missing: str) -> "_Reader":
        parsed = parse(formula, names, reserved=[weights] if weights else [])
        terms = [*parsed.left, *parsed.right]
        for part in (part for term in terms for part in term.factors):
            if reach(part.expr) != "row":
                raise FormulaError(
                    f"{parsed.label(part.expr)} may need the whole column, and a chunk holds only "
                    "part of it. Compute that column first, or write it with fixed numbers, as in "
                    "I((x - 50) / 10) or I(x**2)."
                )
        return cls(parsed, list(parsed.variables(terms).values()), weights, missing)

    def read(self, chunk: Any, number: int) -> _Tally:
        try:
            whole = columns.as_table(chunk, "chunks")
            slices = (whole.iloc[i : i + _SLICE] for i in range(0, len(whole), _SLICE))
            return functools.reduce(_Tally.merge, map(self._tally, slices), _Tally())
        except RegressionError as error:
            raise type(error)(f"In chunk {number:,}: {error}") from None

    def _tally(self, whole: pd.DataFrame) -> _Tally:
        table = with_standard_columns(columns.pick(whole, self.used))
        w = None if self.weights is None else as_weights(self.weights, whole)
        if table.isna().all().any() and not self._fills:  # An empty column has no type to go by.
            found, gaps = None, {str(name): c.isna().to_numpy() for name, c in table.items()}
        else:
            found = Evaluated.of(self.parsed, columns.by_name(table), table.index)
            gaps = found.gaps()
        rows, omissions = sift(gaps, table.index, w, self.missing, self.weights or "weights")
        if found is None or not len(rows):
            return _Tally(None, omissions)
        return _Tally(Digest.of(found, table, rows, None if w is None else w[rows]), omissions)

    @property
    def _fills(self) -> bool:
        parts = parts_of([*self.parsed.left, *self.parsed.right])
        return any(role(node) == "fills" for part in parts for node in ast.walk(syntax_tree(part)))


def _on_dask(reader: _Reader, frame: Any) -> _Tally:
    """Digest each partition where it lives, and merge the results in pairs."""
    from dask.delayed import delayed

    wanted = [name for name in frame.columns if str(name) in (*reader.used, reader.weights)]
    parts = enumerate(frame[wanted].to_delayed(), start=1)
    tallies = [delayed(reader.read)(part, number) for number, part in parts]
    while len(tallies) > 1:
        pairs = zip(tallies[::2], tallies[1::2], strict=False)
        tallies = [delayed(_Tally.merge)(a, b, True) for a, b in pairs] + tallies[
            len(tallies) // 2 * 2 :
        ]
    tally: _Tally = tallies[0].compute()
    return tally
