"""Fits and data that the tests of the diagnostics share."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from solutions import datasets, ols
from solutions.common.errors import RegressionWarning

R = json.loads((Path(__file__).parent / "reference" / "diagnostics.json").read_text("utf-8"))


def quiet_ols(*args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RegressionWarning)
        return ols(*args, **options)


def r_fit(case, **options):
    """Our fit of the model whose answers from R are ``R[case]``."""
    spec = R[case]
    data = datasets.load(spec["data"])
    return quiet_ols(spec["formula"], data, weights=spec.get("weights"), **options)


def simulated(n=40, seed=0):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({"a": rng.integers(0, 1000, n) / 8, "b": rng.normal(size=n)})
    data["g"], data["w"] = np.resize(["u", "v", "v", "t"], n), rng.uniform(0.5, 4, n)
    return data.assign(y=1 + data.a / 50 - data.b + rng.normal(size=n))
