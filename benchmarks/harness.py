"""Timing a job against a peer in one run, on one thread.

Times are processor times, the best of several runs, so other work on the machine matters little.
Run a benchmark from the root of the project: ``python -m benchmarks.NAME``.
"""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from solutions.common.arrays import Array

T = TypeVar("T")


def timed(job: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least processor time that ``job`` took on one thread, and its result."""
    best = np.inf
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            result = job()
            best = min(best, time.process_time() - start)
    return best, result


def correlated(n: int, k: int, *, true_terms: int = 5, seed: int = 0) -> tuple[Array, Array]:
    """Simulated predictors with correlation 0.7 ** |i - j|, and a response to a few of them."""
    rng = np.random.default_rng(seed)
    lags = np.abs(np.subtract.outer(np.arange(k), np.arange(k)))
    X = rng.standard_normal((n, k)) @ np.linalg.cholesky(0.7**lags).T
    beta = np.zeros(k)
    beta[np.linspace(0, k - 1, true_terms).astype(int)] = 1.0
    return X, X @ beta + rng.standard_normal(n)


def report(job: str, ours: float, peer: float, goal: float) -> None:
    """Print one row of a Markdown table: job, our time, the peer's, ratio, goal and verdict."""
    ratio = peer / ours
    shown = f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.1f}"
    verdict = "met" if ratio >= goal else "MISSED"
    print(
        f"| {job} | {ours:.3g} s | {peer:.3g} s | {shown}x | {goal:,g}x | {verdict} |", flush=True
    )
