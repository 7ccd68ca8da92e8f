"""Simulated tables with one planted fault each, or none."""

import numpy as np
import pandas as pd

from solutions.report.result import Report

FORMULA = "y ~ a + b + c"

DEPENDENT = (
    "random walks",
    "random walks, no dates",
    "trending series",
    "panel",
    "groups, shuffled",
)
# The topic that should be named for each fault.
FAULTS = {
    "curve": "mean",
    "interaction": "mean",
    "fan": "variance",
    "autocorrelation": "independence",
    "skew": "normality",
    "outlier": "influence",
    "far row": "influence",
    "overlap": "collinearity",
    "noise": "signal",
    **dict.fromkeys(DEPENDENT, "independence"),
}
CLEAN = (
    "nothing",
    "skewed predictors",
    "nothing, with dates",
    "nothing, with groups",
    "nothing, as a panel",
    "a trend in a predictor",
)
UNIT_SIZE = 5


def simulate(fault: str, n: int, seed: int, size: float = 1.0) -> pd.DataFrame:
    """y = 1 + a + b + c + N(0, 1) on standard normal predictors, but for the fault.

    Random walks and trending series are unrelated to y. A unit has five rows, and its own effect
    on ``a`` and on the error, which holds half the variance of each.
    """
    rng = np.random.default_rng([seed, n])
    a, b, c, e = rng.standard_normal((4, n))
    if fault == "overlap":
        b = a + 0.1 * b
    if fault == "skewed predictors":
        a, b = np.exp(0.7 * a), (b > 0.8).astype(float)
    time, unit = np.arange(n), np.arange(n) // UNIT_SIZE
    if fault.startswith("random walks"):
        a, b, c, e = np.cumsum([a, b, c, e], axis=1)
    elif fault == "trending series":
        a, e = a + size * 5 * time / n, e + size * 5 * time / n
    elif fault == "a trend in a predictor":
        a += 5 * time / n
    elif fault in ("panel", "groups, shuffled"):
        a, e = np.array([a, e]) + size * rng.standard_normal((2, n))[:, unit]
    mean = 1 + a + b + c
    if fault == "curve":
        mean += size * 0.6 * a**2
    elif fault == "interaction":
        mean += size * 0.8 * a * b
    elif fault == "fan":
        e *= np.exp(size * 0.5 * a)
    elif fault == "autocorrelation":
        for i in range(1, n):
            e[i] += size * 0.6 * e[i - 1]
    elif fault == "skew":
        e = size * (rng.exponential(size=n) - 1) + (1 - size) * e
    elif fault == "outlier":
        e[n // 2] = 10
    elif fault == "far row":
        a[n // 2] = 15
    elif fault.startswith(("noise", "random walks", "trending")):
        mean *= 0
    table = pd.DataFrame({"y": mean + e, "a": a, "b": b, "c": c})
    if fault in (
        "random walks",
        "trending series",
        "nothing, with dates",
        "a trend in a predictor",
    ):
        table["date"] = pd.date_range("2000", periods=n, freq="MS")
    if "panel" in fault or "groups" in fault:
        table["place"] = [f"P{i}" for i in unit]
    if "panel" in fault:
        table["year"] = 2010 + time % UNIT_SIZE
    return table.sample(frac=1, random_state=rng) if "shuffled" in fault else table


def warned(report: Report) -> set[str]:
    """The topics of a report's warnings."""
    return {finding.topic for finding in report.findings if finding.level == "warning"}
