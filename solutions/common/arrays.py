"""Array types, and the walk over blocks of rows that keeps memory flat."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

EPS = float(np.finfo(np.float64).eps)

# A block of this many numbers (512 KiB) stays in the processor's cache.
_BLOCK = 65_536


def row_blocks(n_rows: int, n_columns: int) -> Iterator[slice]:
    """Slices that cover ``n_rows`` rows, a cache-sized block at a time."""
    step = max(_BLOCK // max(n_columns, 1), 256)
    return (slice(start, min(start + step, n_rows)) for start in range(0, n_rows, step))


def by_blocks(function: Callable[[Array], Array], X: Array) -> Array:
    """``function(X)`` for a function of single rows, without temporary arrays the size of ``X``."""
    return np.concatenate([function(X[rows]) for rows in row_blocks(*X.shape)] or [function(X)])


def lengths(A: Array, axis: int = 0) -> Array:
    """Euclidean lengths along an axis, without the overflow that squaring would risk."""
    result: Array = np.hypot.reduce(A, axis=axis, initial=0.0)
    return result


def squared_lengths(A: Array) -> Array:
    """The squared length of each row."""
    squares: Array = np.einsum("ij,ij->i", A, A)
    return squares


def read_only(values: Array) -> Array:
    """A view that cannot be written to."""
    view = values.view()
    view.flags.writeable = False
    return view
