"""Data and frozen answers that the inference tests share."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from solutions import datasets

R, MEANS, CLUSTERS = (
    json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text("utf-8"))
    for name in ("inference", "means", "clusters")
)


def table(name):
    if name == "gappy":
        return datasets.load("genotype").query("not (Litter == 'A' and Mother == 'B')")
    return datasets.load(name).dropna()


def simulated(n=60, seed=0):
    """Three correlated predictors, two unbalanced factors, weights and a response."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(n, 3)) + rng.normal(size=(n, 1)) + [1, 2, 3]
    data = pd.DataFrame(x, columns=["x1", "x2", "x3"])
    data["a"] = rng.choice(list("pqr"), n, p=[0.45, 0.3, 0.25])
    data["b"] = rng.choice(list("uv"), n, p=[0.6, 0.4])
    data["w"] = rng.uniform(0.5, 3, n)
    data["y"] = 1 + x @ [0.5, 0.3, 0] + (data["a"] == "q") + rng.normal(size=n)
    return data


def rss(y, *columns):
    """By NumPy's SVD, which allows dependent columns; with the rank."""
    X = np.column_stack(columns).astype(float)
    b, _, rank, _ = np.linalg.lstsq(X, y, rcond=1e-10)
    return float(np.sum((y - X @ b) ** 2)), rank


def assert_rate(hits, rate):
    """The share of hits lies in the central 99.9% of its binomial distribution."""
    low, high = stats.binom.interval(0.999, len(hits), rate)
    assert low <= np.sum(hits) <= high
