"""The book's data sets, real and simulated."""

from typing import TYPE_CHECKING, Any

from solutions.datasets.bundled import load, names
from solutions.datasets.catalogue import describe
from solutions.datasets.simulated_collinear import simulate_collinear
from solutions.datasets.simulated_winds import simulate_winds
from solutions.datasets.summaries import certified, moments

if TYPE_CHECKING:
    from solutions.io.reading import read_table

__all__ = [
    "certified",
    "describe",
    "load",
    "moments",
    "names",
    "read_table",
    "simulate_collinear",
    "simulate_winds",
]


def __getattr__(name: str) -> Any:
    """The file reader is offered here too. It needs pyarrow, so it loads only when asked for."""
    if name != "read_table":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from solutions.io.reading import read_table

    return read_table
