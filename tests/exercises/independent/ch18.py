"""Chapter 18's exercises, solved from their statements by other methods than the book's."""

import numpy as np
import statsmodels.formula.api as smf
from scipy import linalg


def clusters_by_the_whole_matrix(X, y, cluster):
    (n, p), g = X.shape, len(set(cluster))
    A = np.linalg.pinv(X)
    e = y - X @ A @ y
    omega = np.outer(e, e) * (cluster[:, None] == cluster)
    return np.sqrt(np.diag(A @ omega @ A.T) * g * (n - 1) / (g - 1) / (n - p))


def autocorrelation_by_partialling_out(X, y, lags):
    residual_space = linalg.null_space(X.T)
    e = residual_space @ residual_space.T @ y
    Z = residual_space.T @ linalg.toeplitz(e, np.zeros(lags + 1))[:, 1:]
    return len(y) * np.cos(linalg.subspace_angles(Z, residual_space.T @ y[:, None])[0]) ** 2


def ratio_by_a_linear_test(jobs):
    fit = smf.ols("prestige ~ income + education", jobs).fit()
    _, top, bottom = fit.params
    return fit.t_test([0, 1, -top / bottom]).sd.item() / abs(bottom)


def within_by_centring(firms):
    logs = np.log(firms[["invest", "value"]])
    y, x = (logs - logs.groupby(firms.firm).transform("mean")).to_numpy().T
    slope, df = x @ y / (x @ x), len(y) - firms.firm.nunique() - 1
    return slope, np.sqrt(np.sum((y - slope * x) ** 2) / df / (x @ x))


FUNCTIONS = {
    "ch18-cluster-errors": clusters_by_the_whole_matrix,
    "ch18-breusch-godfrey": autocorrelation_by_partialling_out,
}
VALUES = {"ch18-ratio": ratio_by_a_linear_test, "ch18-within": within_by_centring}
