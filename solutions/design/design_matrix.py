"""The design: a model together with the rows that it is fitted to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.arrays import Array, read_only, row_blocks
from solutions.common.errors import DataError, FormulaError, listing
from solutions.design import columns
from solutions.design.alignment import Rows, as_clusters, as_weights
from solutions.design.column_types import with_standard_columns
from solutions.design.encoding import Evaluated, FormulaEncoder, date_notes
from solutions.design.formula import check_text, parse, parts_of, plain_sum
from solutions.design.missing_rows import usable_rows
from solutions.design.model import Model, Term
from solutions.design.numeric_columns import column_model, is_plain


@dataclass(frozen=True, eq=False)
class Design:
    """Finite, unweighted, read-only arrays for the rows in use.

    ``X`` is n x k and never holds the column of ones: ``model.intercept`` says whether there is
    one. ``Y`` is n x m. ``weights`` are positive, or ``None`` for equal weights.
    """

    model: Model
    X: Array
    Y: Array
    weights: Array | None
    index: pd.Index
    rows: NDArray[np.intp]
    """The position of each row in the user's table, whose labels need not be unique."""
    n_given: int
    """The number of rows in that table."""
    table: pd.DataFrame | None = None
    """The columns that the formula uses, in these rows; ``None`` for a fit from arrays."""
    weight_column: str | None = None
    n_missing: int = 0
    notes: tuple[str, ...] = ()
    checksum: int | None = None
    """Set while ``X`` is the user's own large array, borrowed to save a copy."""
    cluster: pd.Series | None = None
    """Each row's cluster, under the name of the user's column or else "cluster"."""

    def __post_init__(self) -> None:
        for name in ("X", "Y", "weights"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, read_only(getattr(self, name)))

    @property
    def y(self) -> Array:
        """The first response, which is the only one outside multivariate regression."""
        return self.Y[:, 0]

    @property
    def root_weights(self) -> Array:
        """The square roots of the weights; ones if there are none."""
        return np.ones(len(self.X)) if self.weights is None else np.sqrt(self.weights)

    @property
    def align(self) -> Rows:
        """What lines a user's values up with these rows."""
        return Rows(self.index, self.rows, self.n_given)

    def matrix(self) -> Array:
        """The n x p design matrix, with its column of ones."""
        return np.column_stack([np.ones((len(self.X), int(self.model.intercept))), self.X])

    def keep_columns(self, kept: Sequence[int]) -> "Design":
        """The same rows with only these predictor columns."""
        X = self.X[:, list(kept)]
        return replace(self, model=self.model.keep_columns(kept), X=X, checksum=None)

    def with_terms(self, terms: Iterable[Term], *, sum_coded: bool = False) -> "Design":
        """The same rows under the formula of these terms, coded afresh as that formula would be."""
        if self.table is None:
            return self.keep_columns([j for term in terms for j in term.columns])
        return self.under(self.model.formula(terms, sum_coded=sum_coded))

    def under(self, formula: str) -> "Design":
        """The same rows and responses under another formula in the same columns."""
        encoder = self.model.encoder
        if isinstance(encoder, FormulaEncoder):  # A lag needs the rows that were left out.
            table, index, rows = encoder.fitted.table, encoder.fitted.index, self.rows
        else:
            assert self.table is not None
            if plain_sum(formula, list(self.table.columns)) is not None:
                fresh = build_design(formula, self.table)
                return replace(
                    self, model=replace(fresh.model, responses=self.model.responses), X=fresh.X
                )
            table = columns.by_name(self.table)
            index, rows = self.index, np.arange(len(self.index))
        parsed = parse(formula, list(table))
        found = Evaluated.of(parsed, table, index, parts=parts_of(parsed.right)).learnt_from(rows)
        X, model = found.predictors(rows, self.model.responses)
        return replace(self, model=model, X=X)

    def with_response(self, y: Array, name: str | None = None) -> "Design":
        """The same predictors with another single response."""
        model = replace(self.model, responses=(name or self.model.responses[0],))
        return replace(self, model=model, Y=np.array(y, dtype=np.float64).reshape(-1, 1))

    def take(self, rows: NDArray[Any]) -> "Design":
        """Some of the rows, by position or mask, under the same coding."""
        return replace(
            self,
            X=self.X[rows],
            Y=self.Y[rows],
            weights=None if self.weights is None else self.weights[rows],
            index=self.index[rows],
            rows=self.rows[rows],
            cluster=None if self.cluster is None else self.cluster.iloc[rows],
            table=None if self.table is None else self.table.iloc[rows],
            checksum=None,
        )

    def owned(self) -> "Design":
        """The design with its own copy of a borrowed ``X``, which must be as it was."""
        if self.checksum is None:
            return self
        if checksum(self.X) != self.checksum:
            raise DataError(
                "X has been changed in place since the fit, which had borrowed it to save memory. "
                "Fit again, or pass X.copy()."
            )
        return replace(self, X=self.X.copy(order="K"), checksum=None)


def checksum(X: Array) -> int:
    """A number that changes when a value or the order of the rows does."""
    bits = X.view(np.uint64)
    sums = np.concatenate([bits[rows].sum(axis=1) for rows in row_blocks(*X.shape)])
    mixed = sums ^ (sums >> np.uint64(32))
    return int(mixed @ np.arange(1, 2 * len(X), 2, dtype=np.uint64))


def build_design(
    formula: str,
    data: Any,
    *,
    weights: Any = None,
    cluster: Any = None,
    missing: str = "drop",
    many: bool = False,
) -> Design:
    """Validate a table and turn it into a design; ``many`` allows several responses.

    >>> design = build_design("y ~ x + g", {"y": [1, 2, 4], "x": [0, 1, 3], "g": ["a", "b", "b"]})
    >>> design.model.names
    ['Intercept', 'x', 'g[T.b]']
    """
    check_text(formula)
    whole = columns.as_table(data)
    names, weight_column = whole.columns.tolist(), weights if isinstance(weights, str) else None
    reserved = [name for name in (weights, cluster) if isinstance(name, str)]
    groups = None if cluster is None else as_clusters(cluster, whole)
    w = None if weights is None else as_weights(weights, whole)
    plain = plain_sum(formula, names, reserved=reserved)
    if plain is not None and is_plain(table := columns.pick(whole, plain)):
        values = columns.as_matrix(table)
        gaps = {plain[j]: np.isnan(values[:, j]) for j in columns.suspects(values)}
        rows, n_missing, notes = usable_rows(gaps, whole.index, w, missing, groups)
        table = pd.DataFrame(values, table.index, table.columns, copy=False)
        if len(rows) < len(table):
            table, values = table.iloc[rows], values[rows]
        Y, X, model = values[:, :1], values[:, 1:], column_model(plain[1:], plain[0])
    else:
        parsed = parse(formula, names, reserved=reserved)
        table = columns.pick(whole, list(parsed.variables([*parsed.left, *parsed.right]).values()))
        table = with_standard_columns(table).copy()
        found = Evaluated.of(parsed, columns.by_name(table), whole.index)
        rows, n_missing, notes = usable_rows(found.gaps(), whole.index, w, missing, groups)
        found, table = (
            found.learnt_from(rows),
            table.iloc[rows] if len(rows) < len(table) else table,
        )
        Y, responses = found.responses(rows)
        if not many:
            check_one_response(responses)
        X, model = found.predictors(rows, responses, advise=True)
        notes += date_notes(found.evaluator.table, model)
    w = None if w is None else w[rows]
    groups = None if groups is None else groups.iloc[rows]
    return Design(
        model,
        X,
        Y,
        w,
        table.index,
        rows,
        len(whole),
        table,
        weight_column,
        n_missing,
        notes,
        cluster=groups,
    )


def check_one_response(responses: Sequence[str]) -> None:
    """Refuse a formula with several responses."""
    if len(responses) > 1:
        raise FormulaError(
            f"The formula has {len(responses)} responses ({listing(responses)}). Use "
            "multivariate_ols for several, or I(...) to compute one from several columns."
        )
