"""Ridge and lasso paths against scikit-learn: ``python -m benchmarks.shrinkage``.

Both sides start from the same DataFrame and end with coefficients in its units. The lasso peer is
timed at its default tolerance, which is much looser than ours. The answers are compared with an
untimed run at a tight one.
"""

import numpy as np
import pandas as pd
from sklearn import linear_model

from benchmarks.harness import correlated, report, timed
from solutions.common.arrays import Array
from solutions.shrinkage import lasso_path, ridge_path

N, K = 10_000, 200


def standardized(data: pd.DataFrame) -> tuple[Array, Array, Array]:
    """Predictors with unit variance, the centred response, and the standard deviations."""
    X, y = data.drop(columns="y").to_numpy(), data["y"].to_numpy()
    sd = X.std(axis=0)
    return (X - X.mean(axis=0)) / sd, y - y.mean(), sd


def time_ridge(data: pd.DataFrame) -> None:
    """100 penalties with leave-one-out errors, against ``RidgeCV``."""
    penalties = np.geomspace(1e-6, 10, 100)

    def ours() -> tuple[pd.DataFrame, pd.Series]:
        path = ridge_path("y ~ .", data, penalties)
        return path.params, path.loo

    def peer() -> tuple[Array, Array]:
        Z, y, sd = standardized(data)
        fit = linear_model.RidgeCV(N * penalties, store_cv_results=True).fit(Z, y)
        return fit.coef_ / sd, fit.cv_results_.mean(axis=0)

    (our_time, (params, loo)), (peer_time, (slopes, errors)) = timed(ours, 5), timed(peer)
    np.testing.assert_allclose(loo, errors, rtol=1e-9)
    np.testing.assert_allclose(params.to_numpy()[loo.argmin(), 1:], slopes, atol=1e-9)
    report(f"ridge, 100 penalties with leave-one-out, {N:,} x {K}", our_time, peer_time, 10)


def time_lasso(data: pd.DataFrame, label: str) -> None:
    """The default path of 100 penalties, against ``lasso_path``."""

    def peer(tol: float = 1e-4, max_iter: int = 1000) -> tuple[Array, Array]:
        Z, y, sd = standardized(data)
        alphas, B, _ = linear_model.lasso_path(Z, y, tol=tol, max_iter=max_iter)
        return alphas, B.T / sd

    our_time, params = timed(lambda: lasso_path("y ~ .", data).params, 9)
    peer_time, _ = timed(peer, 9)
    alphas, slopes = peer(1e-13, 100_000)
    np.testing.assert_allclose(params.index, alphas, rtol=1e-10)
    np.testing.assert_allclose(params.iloc[:, 1:], slopes, atol=1e-8)
    report(f"lasso path, {N:,} x {K}, {label}", our_time, peer_time, 0.5)


def table(true_terms: int) -> pd.DataFrame:
    """Simulated, correlated predictors and a response."""
    X, y = correlated(N, K, true_terms=true_terms)
    return pd.DataFrame(X, columns=[f"x{j}" for j in range(K)]).assign(y=y)


def main() -> None:
    """Print job, our seconds, the peer's seconds, ratio and goal."""
    time_ridge(table(5))
    for true_terms in (5, 100):
        time_lasso(table(true_terms), f"{true_terms} true terms")


if __name__ == "__main__":
    main()
