"""The speed of fitting, influence, VIFs and importing, against statsmodels."""

import os
import subprocess
import sys
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.stats.outliers_influence import variance_inflation_factor

from benchmarks.harness import correlated, report, timed
from solutions import influence, ols, ols_xy, vif


def fit_and_errors() -> None:
    X, y = correlated(1_000_000, 50)
    ours, errors = timed(lambda: ols_xy(X, y).bse)
    tracemalloc.start()
    params = ols_xy(X, y).coef_table()["estimate"]
    peak = tracemalloc.get_traced_memory()[1] / X.nbytes
    tracemalloc.stop()

    with_ones = sm.add_constant(X)
    peer, theirs = timed(lambda: (lambda fit: (fit.params, fit.bse))(sm.OLS(y, with_ones).fit()), 2)
    assert_allclose([params, errors], theirs, rtol=1e-7)
    report("fit and standard errors, 1,000,000 x 50", ours, peer, goal=10)
    print(f"  extra memory: {peak:.2f} of the size of X (goal: under 0.5)")


def all_influence() -> None:
    X, y = correlated(5_000, 10)
    with_ones = sm.add_constant(X)
    ours, table = timed(lambda: influence(ols_xy(X, y)), 20)
    peer, frame = timed(lambda: sm.OLS(y, with_ones).fit().get_influence().summary_frame(), 1)
    names = ["hat_diag", "standard_resid", "student_resid", "cooks_d", "dffits"]
    assert_allclose(table, frame[[*names, *frame.filter(like="dfb_")]], rtol=1e-7, atol=1e-10)
    report("fit and all influence measures, 5,000 x 10", ours, peer, goal=1000)


def all_vifs() -> None:
    X, y = correlated(20_000, 50)
    with_ones = sm.add_constant(X)
    ours, values = timed(lambda: vif(ols_xy(X, y)), 10)
    peer, theirs = timed(lambda: [variance_inflation_factor(with_ones, j) for j in range(1, 51)], 2)
    assert_allclose(values, theirs, rtol=1e-9)
    report("fit and all VIFs, 20,000 x 50", ours, peer, goal=100)


def small_models() -> None:
    """Students fit small models in loops, where all the time goes on the formula and the table."""
    X, y = correlated(50, 3)
    table = pd.DataFrame(X, columns=list("abc")).assign(y=y, g=np.resize(list("uvw"), 50))

    def loop(fit: Callable[[str], Any], formula: str) -> tuple[float, list[Any]]:
        return timed(lambda: [fit(formula).params for _ in range(100)], 7)

    for formula, goal in [("y ~ a + b + c", 3), ("y ~ g + a + np.exp(b)", 1)]:
        ours, params = loop(lambda text: ols(text, table), formula)
        peer, theirs = loop(lambda text: smf.ols(text, table).fit(), formula)
        assert_allclose(params[0], theirs[0], rtol=1e-9)
        report(f"100 fits of `{formula}`, 50 rows", ours, peer, goal)


def import_time(statement: str) -> float:
    """The least processor time of a statement in a new interpreter, with bytecode cached."""
    code = f"import time; t = time.process_time(); {statement}; print(time.process_time() - t)"
    env = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    runs = [subprocess.check_output([sys.executable, "-c", code], env=env) for _ in range(5)]
    return float(np.min([float(run) for run in runs]))


def imports() -> None:
    peer = import_time("import statsmodels.api")
    for statement in ("import solutions", "from solutions import ols"):
        report(f"`{statement}`", import_time(statement), peer, goal=2)


if __name__ == "__main__":
    for job in (fit_and_errors, all_influence, all_vifs, small_models, imports):
        job()
