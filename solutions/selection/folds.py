"""Splitting the rows for cross-validation, so that nothing leaks from the held-out ones."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solutions.common.errors import DataError, RegressionError, check_count, counted, listing
from solutions.core.cluster_covariance import cluster_codes
from solutions.design import columns
from solutions.design.design_matrix import Design
from solutions.design.encoding import FormulaEncoder
from solutions.design.transforms import reach


def generator(seed: Any) -> np.random.Generator:
    """A random generator from a whole number, a generator, or ``None`` for a fresh one."""
    if seed is not None and not isinstance(seed, np.random.Generator):
        check_count("seed", seed, least=0)
    return np.random.default_rng(seed)


def make_folds(n: int, folds: int = 10, seed: Any = 0) -> NDArray[np.intp]:
    """Deal ``n`` rows at random into folds 0, 1, ... whose sizes differ by at most one.

    >>> np.bincount(make_folds(11, 3)).tolist()
    [4, 4, 3]
    """
    check_count("folds", folds, least=2)
    if folds > n:
        advice = f"folds={n} leaves out one at a time." if n > 1 else "It takes at least 2 rows."
        raise RegressionError(f"{counted(n, 'row')} cannot fill {folds} folds. {advice}")
    return generator(seed).permutation(np.arange(n, dtype=np.intp) % folds)


def assign_folds(
    design: Design, folds: Any = 10, seed: Any = 0, data: Any = None
) -> NDArray[np.intp]:
    """The fold, 0, 1, ..., of each row of a design.

    ``folds`` is a number of random folds, or a label for each row (see ``row_values``): rows with
    the same label are held out together. Random folds keep each of a design's clusters whole.
    """
    if not isinstance(folds, str) and np.ndim(folds) == 0:
        unit = sampling_units(design)
        count = int(unit.max()) + 1
        check_count("folds", folds, least=2)
        if design.cluster is not None and folds > count:
            raise RegressionError(
                f"{count} clusters cannot fill {folds} folds. folds={count} leaves out one "
                "cluster at a time."
            )
        return make_folds(count, folds, seed)[unit]
    codes, labels = pd.factorize(row_values(design, folds, "folds", data), sort=True)
    if len(labels) < 2:
        raise RegressionError("folds puts every row in one fold, which leaves none to fit to.")
    return np.asarray(codes, dtype=np.intp)


def sampling_units(design: Design) -> NDArray[np.intp]:
    """The independent unit, 0, 1, ..., that each row belongs to: its cluster, or else itself."""
    return np.arange(len(design.X)) if design.cluster is None else cluster_codes(design.cluster)


def check_whole_clusters(design: Design, fold: NDArray[np.intp]) -> None:
    """Refuse folds that split a cluster, whose training rows would give away its other errors."""
    if design.cluster is None:
        return
    unit = sampling_units(design)
    if (split := fold != fold[np.unique(unit, return_index=True)[1]][unit]).any():
        raise RegressionError(
            f"The cluster {listing(design.cluster.iloc[[split.argmax()]])} is only partly held "
            "out. Hold out whole clusters; or, to predict within them, fit without cluster=."
        )


def row_values(design: Design, values: Any, name: str, data: Any = None) -> pd.Series:
    """A value for each row in use, from a column of ``data``, a Series or an array.

    An array has one value for each row of ``data``, or for each row in use.
    """
    if isinstance(values, str):
        if data is None:
            raise RegressionError(f"Pass {name} as the column itself, such as data[{values!r}].")
        values = columns.pick(columns.as_table(data), [values])[values]
    return design.align.column(values, name)


def learns_from_rows(design: Design) -> bool:
    """Whether a column depends on other rows than its own, as ``scale(x)`` and ``bs(x)`` do."""
    encoder = design.model.encoder
    return isinstance(encoder, FormulaEncoder) and any(
        reach(factor.expr) != "row" for term in encoder.parsed.right for factor in term.factors
    )


def split_design(design: Design, held_out: NDArray[np.bool_]) -> tuple[Design, Design]:
    """The training and the held-out rows, with every transform learnt from the former alone."""
    train, test = design.take(~held_out), design.take(held_out)
    encoder = design.model.encoder
    if train.table is None or not isinstance(encoder, FormulaEncoder):
        return train, test
    if not learns_from_rows(design):
        return train, test
    try:
        X, X_test, learnt = encoder.split(train.rows, test.rows)
    except RegressionError as error:
        raise type(error)(f"With {counted(len(test.X), 'row')} held out: {error}") from None
    if learnt.width != encoder.width:
        raise DataError(
            f"With {counted(len(test.X), 'row')} held out, a level of a factor does not occur."
        )
    model, wanted = replace(design.model, encoder=learnt, aliases=()), list(design.model.positions)
    train = replace(train, model=model, X=X[:, wanted])
    return train, replace(test, model=model, X=X_test[:, wanted])


def fold_designs(design: Design, fold: NDArray[np.intp]) -> Iterator[tuple[Design, Design]]:
    """``split_design`` for each fold of ``assign_folds`` in turn."""
    return (split_design(design, fold == number) for number in range(fold.max() + 1))
