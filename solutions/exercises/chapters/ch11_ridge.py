"""Exercises for Chapter 11, ridge regression."""

import numpy as np
import pandas as pd

from solutions import datasets
from solutions.common.arrays import Array
from solutions.exercises.authoring import (
    Rng,
    choice,
    derivation,
    flawed,
    function,
    mistake,
    right,
    sound,
    subsample,
    value,
    wrong,
)
from solutions.shrinkage.ridge_regression import ridge_path


def unit_length(X: Array) -> Array:
    centred = X - X.mean(axis=0)
    return np.asarray(centred / np.linalg.norm(centred, axis=0))


def raw_problem(rng: Rng, n: int = 20, k: int = 3) -> tuple[Array, Array, float]:
    X = rng.normal(size=(n, k)) + 2 * rng.normal(size=(n, 1))
    y = 30 + X @ rng.normal(1, 1, k) + rng.normal(size=n)
    return X * rng.uniform(0.5, 8, k) + rng.uniform(5, 20, k), y, float(rng.uniform(0.05, 0.6))


def scaled_problem(rng: Rng, n: int = 15, k: int = 4) -> tuple[Array, Array, float]:
    X, y, penalty = raw_problem(rng, n, k)
    return unit_length(X), y, penalty


def with_intercept(X: Array, y: Array, penalty: float, scale: Array) -> Array:
    Z = (X - X.mean(axis=0)) / scale
    slopes = np.linalg.solve(Z.T @ Z + penalty * np.eye(len(scale)), Z.T @ y) / scale
    return np.append(y.mean() - X.mean(axis=0) @ slopes, slopes)


def negative_problem(rng: Rng) -> tuple[Array, Array, float]:
    X, y, penalty = raw_problem(rng, 12, 2)
    return -X, y - 60, penalty


@function(
    "ch11-ridge-fit",
    title="Ridge from raw data",
    statement=r"""
        `X` is $n \times k$, with no column of ones. Fit ridge regression with the predictors
        centred and scaled to unit length, and the intercept not penalised. Return the $k + 1$
        coefficients in the original units, intercept first.
    """,
    problem=raw_problem,
    edge_cases={
        "more columns than rows": lambda rng: raw_problem(rng, 5, 8),
        "negative values": negative_problem,
    },
    hints=[
        "There are three stages: go to the scaled columns, solve there, and come back.",
        "Keep each column's mean and length. What happens to a slope when its column is divided "
        "by a number? Through which point must the fit pass?",
    ],
    explanation=r"""
        Solve $(Z^\top Z + \lambda I)b = Z^\top y$, divide each slope by its column's length, and
        put the fit through the point of means.
    """,
)
def ridge_fit(X: Array, y: Array, penalty: float) -> Array:
    """Return the intercept and the k slopes, in the units of X and y."""
    centred = X - X.mean(axis=0)
    length = np.linalg.norm(centred, axis=0)
    Z = centred / length
    slopes = np.linalg.solve(Z.T @ Z + penalty * np.eye(X.shape[1]), Z.T @ y) / length
    return np.append(y.mean() - X.mean(axis=0) @ slopes, slopes)


@ridge_fit.misconception(
    "You added the penalty to X'X with its column of ones, so the intercept is shrunk too. Add "
    "1000 to y: should the slopes change? How can you take the intercept out of the problem?"
)
def penalises_the_intercept(X: Array, y: Array, penalty: float) -> object:
    A = np.column_stack([np.ones(len(y)), X])
    return np.linalg.solve(A.T @ A + penalty * np.eye(A.shape[1]), A.T @ y)


@ridge_fit.misconception(
    "You centred the columns but did not scale them, so the fit depends on their units. What "
    "should the diagonal of Z'Z be?"
)
def centres_without_scaling(X: Array, y: Array, penalty: float) -> object:
    return with_intercept(X, y, penalty, np.ones(X.shape[1]))


@ridge_fit.misconception(
    "Your columns have unit variance, so Z'Z is n times the correlation matrix and the penalty is "
    "n times too weak. What is the length of such a column?"
)
def scales_to_unit_variance(X: Array, y: Array, penalty: float) -> object:
    return with_intercept(X, y, penalty, X.std(axis=0))


@ridge_fit.misconception(
    "You divided by the sample standard deviation, so Z'Z is n − 1 times the correlation matrix. "
    "What must you divide by for a column of length 1?"
)
def divides_by_the_sample_sd(X: Array, y: Array, penalty: float) -> object:
    return with_intercept(X, y, penalty, X.std(axis=0, ddof=1))


@ridge_fit.misconception(
    "These are the coefficients of the scaled columns. Which coefficients give the same fitted "
    "values from the original X?"
)
def stays_in_scaled_units(X: Array, y: Array, penalty: float) -> object:
    return ridge_fit(unit_length(X), y, penalty)


def smoother(Z: Array, penalty: float) -> Array:
    return np.asarray(Z @ np.linalg.solve(Z.T @ Z + penalty * np.eye(Z.shape[1]), Z.T))


def unrelated_columns(rng: Rng) -> tuple[Array, Array, float]:
    return unit_length(rng.normal(size=(12, 5))), rng.normal(size=12), 0.3


@function(
    "ch11-leave-one-out",
    title="Leave one out without refitting",
    statement="""
        The columns of `Z` are already centred and of unit length; `y` is not centred. Return the
        mean squared leave-one-out error of ridge regression with an unpenalised intercept. Each
        omitted observation gets a fresh intercept and slopes, but `Z` is not scaled again.
    """,
    problem=scaled_problem,
    edge_cases={
        "more columns than rows": lambda rng: scaled_problem(rng, 6, 9),
        "correlations of both signs": unrelated_columns,
    },
    hints=[
        "You need the ridge residuals, and the diagonal of the matrix that turns `y` into the fit.",
        "That matrix has two parts, for the mean and for the slopes. Then use Theorem 11.5.",
    ],
    explanation=r"""
        The errors are $e_i/(1 - h_{ii})$, where $h_{ii}$ is $1/n$ plus the diagonal of
        $Z(Z^\top Z + \lambda I)^{-1} Z^\top$.
    """,
)
def leave_one_out(Z: Array, y: Array, penalty: float) -> float:
    """Return the mean of the n squared leave-one-out errors."""
    H = 1 / len(y) + Z @ np.linalg.solve(Z.T @ Z + penalty * np.eye(Z.shape[1]), Z.T)
    return float(np.mean(((y - H @ y) / (1 - np.diag(H))) ** 2))


@leave_one_out.working
def leave_one_out_in_steps(Z: Array, y: Array, penalty: float) -> object:
    n, k = Z.shape
    hat_matrix = Z @ np.linalg.inv(Z.T @ Z + penalty * np.eye(k)) @ Z.T
    e = y - y.mean() - hat_matrix @ y
    h = 1 / n + np.diag(hat_matrix)
    return np.mean((e / (1 - h)) ** 2)


@leave_one_out.lookalikes
def leave_one_out_lookalikes(Z: Array, y: Array, penalty: float) -> dict[str, object]:
    X = np.column_stack([np.ones(len(y)), Z])
    H = X @ np.linalg.solve(X.T @ X + penalty * np.eye(X.shape[1]), X.T)
    return {
        "the error when the intercept is penalised too": np.mean(
            ((y - H @ y) / (1 - np.diag(H))) ** 2
        )
    }


@leave_one_out.misconception(
    "Your leverages leave out the intercept, so the omitted response still helps to predict "
    "itself through the mean. How much does each row contribute to ȳ?"
)
def omits_the_mean_from_leverage(Z: Array, y: Array, penalty: float) -> object:
    S = smoother(Z, penalty)
    return np.mean(((y - y.mean() - S @ y) / (1 - np.diag(S))) ** 2)


@leave_one_out.misconception(
    "That is RSS/n, the error on the rows that were fitted, and it always favours a penalty of 0. "
    "By what factor does a residual grow when its row is left out?"
)
def gives_the_training_error(Z: Array, y: Array, penalty: float) -> object:
    return np.mean((y - y.mean() - smoother(Z, penalty) @ y) ** 2)


@leave_one_out.misconception(
    "That is GCV, which gives every row the average leverage. Which leverage belongs to row i?"
)
def gives_gcv(Z: Array, y: Array, penalty: float) -> object:
    H = 1 / len(y) + smoother(Z, penalty)
    return np.mean((y - H @ y) ** 2) / (1 - np.trace(H) / len(y)) ** 2


@leave_one_out.misconception("That is the sum of the squared errors, PRESS. What was asked for?")
def gives_the_sum(Z: Array, y: Array, penalty: float) -> object:
    return len(y) * leave_one_out(Z, y, penalty)


@function(
    "ch11-ridge-vif",
    title="Ridge VIFs",
    statement=r"""
        The columns of `Z` are centred and of unit length. Return the $k$ ridge VIFs: the variances
        of the ridge slopes under A1 to A3, divided by $\sigma^2$.
    """,
    problem=lambda rng: scaled_problem(rng)[::2],
    edge_cases={
        "a penalty of 0": lambda rng: (scaled_problem(rng)[0], 0.0),
        "correlations of both signs": lambda rng: unrelated_columns(rng)[::2],
    },
    hints=[
        "The slopes are a fixed matrix times $y$. Which matrix?",
        r"If $\operatorname{Var} y = \sigma^2 I$, what is $\operatorname{Var}(Cy)$?",
    ],
    explanation=r"""
        With $C = (Z^\top Z + \lambda I)^{-1} Z^\top$ the covariance is $\sigma^2 CC^\top$. It
        collapses to a single inverse only when $\lambda = 0$.
    """,
)
def ridge_vif(Z: Array, penalty: float) -> Array:
    """Return the k ridge variance inflation factors."""
    C = np.linalg.solve(Z.T @ Z + penalty * np.eye(Z.shape[1]), Z.T)
    return np.diag(C @ C.T)


@ridge_vif.working
def ridge_vif_in_steps(Z: Array, penalty: float) -> object:
    correlations = Z.T @ Z
    inverse = np.linalg.inv(correlations + penalty * np.eye(len(correlations)))
    return np.diag(inverse @ correlations @ inverse)


@ridge_vif.misconception(
    "You took the diagonal of (Z'Z + λI)⁻¹, by analogy with least squares. There the covariance "
    "is a product of three matrices, and two cancel. Do they still?"
)
def uses_a_single_inverse(Z: Array, penalty: float) -> object:
    return np.diag(np.linalg.inv(Z.T @ Z + penalty * np.eye(Z.shape[1])))


@ridge_vif.misconception(
    "You have (Z'Z + λI)⁻¹Z'Z, the matrix that turns the true slopes into the expected ones. "
    "How many times does a constant matrix appear in a variance?"
)
def gives_the_shrinkage_matrix(Z: Array, penalty: float) -> object:
    return np.diag(np.linalg.solve(Z.T @ Z + penalty * np.eye(Z.shape[1]), Z.T @ Z))


@value(
    "ch11-effective-df",
    title="Effective degrees of freedom",
    statement=r"""
        `careers` holds six career totals for 40 players. A ridge regression uses all six, centred
        and scaled to unit length, with $\lambda = 0.1$. Find the effective degrees of freedom of
        its slopes, not counting the intercept.
    """,
    data=subsample("hitters", 40, ["CAtBat", "CHits", "CHmRun", "CRuns", "CRBI", "CWalks"]),
    hints=[
        "You were given no response. Why is none needed?",
        "Start from the eigenvalues of the correlation matrix, and find each direction's factor.",
    ],
    explanation=r"""
        Add up $d_j^2/(d_j^2 + \lambda)$. The six totals mostly measure the length of a career, so
        together they use far fewer than six degrees of freedom.
    """,
)
def effective_df(careers: pd.DataFrame) -> float:
    eigenvalues = np.linalg.eigvalsh(careers.corr())
    return float(np.sum(eigenvalues / (eigenvalues + 0.1)))


@effective_df.working
def effective_df_in_steps(careers: pd.DataFrame) -> object:
    X = careers.to_numpy(dtype=float)
    centred_columns = X - X.mean(axis=0)
    scaled_columns = centred_columns / np.linalg.norm(centred_columns, axis=0)
    singular_values = np.linalg.svd(scaled_columns, compute_uv=False)
    penalty = 0.1
    shrinkage_factors = singular_values**2 / (singular_values**2 + penalty)
    return np.sum(shrinkage_factors)


@effective_df.working
def effective_df_another_way(careers: pd.DataFrame) -> object:
    X = careers.to_numpy(dtype=float)
    Z = (X - X.mean(axis=0)) / (X.std(axis=0, ddof=0) * np.sqrt(len(X)))
    penalised_matrix = Z.T @ Z + 0.1 * np.eye(Z.shape[1])
    hat_matrix = Z @ np.linalg.inv(penalised_matrix) @ Z.T
    return np.trace(hat_matrix)


@effective_df.misconception(
    "You used the singular values of Z where their squares belong. To which matrix is λ added?"
)
def does_not_square_singular_values(careers: pd.DataFrame) -> object:
    d = np.sqrt(np.linalg.eigvalsh(careers.corr()))
    return np.sum(d / (d + 0.1))


@effective_df.misconception(
    "Your columns have unit variance, which makes every eigenvalue n times too large. Which "
    "matrix is Z'Z when the columns have unit length?"
)
def uses_unit_variance(careers: pd.DataFrame) -> object:
    eigenvalues = len(careers) * np.linalg.eigvalsh(careers.corr())
    return np.sum(eigenvalues / (eigenvalues + 0.1))


@effective_df.misconception("That is the trace of the whole hat matrix. What else does it count?")
def counts_the_intercept(careers: pd.DataFrame) -> object:
    return effective_df(careers) + 1


def cement_path() -> pd.DataFrame:
    cement = datasets.load("hald_cement")
    path = ridge_path("y ~ .", cement, [0, 0.002, 0.01, 0.02, 0.05, 0.1])
    return path.table[["ss_resid", "max_vif", "loo"]]


read_rules = choice(
    "ch11-read-rules",
    title="Apply two rules",
    statement=r"""
        The table is a ridge path for Hald's cement data. Among its rows, which penalty does the
        VIF rule choose with a limit of 10, and which does the RSS rule choose with $c = 1.05$?
    """,
    exhibit=cement_path,
    options=[
        wrong(
            "VIF rule 0.1, RSS rule 0.02",
            "The VIFs keep falling for ever, and the bias keeps growing. Does the rule want the "
            "lowest VIFs, or the least shrinkage that makes them acceptable?",
        ),
        right("VIF rule 0.01, RSS rule 0.02"),
        wrong(
            "VIF rule 0.1, RSS rule 0",
            "Those rows have the smallest VIF and the smallest RSS, but neither rule minimises. "
            "Each sets a limit: which rows obey it?",
        ),
        wrong(
            "VIF rule 0.01, RSS rule 0.05",
            "That is the first row to break the limit on RSS. Must the choice obey the limit?",
        ),
    ],
    hints=[
        "One rule gives a lower limit for the penalty, and the other an upper limit.",
        "Work out the largest RSS allowed, from the first row. Mark the rows that each allows.",
    ],
    explanation="""
        The VIF rule takes the smallest penalty that is enough, and the RSS rule the largest that
        is allowed. Here the lower limit is below the upper one, so both can be met. That need not
        be so.
    """,
)

expectation = mistake(
    "ch11-expectation",
    title="The bias of ridge",
    statement=r"""
        The predictors in $Z$ are centred, scaled and correlated, $Z$ has full rank, A1 holds and
        $\lambda > 0$ is fixed. Write $W = (Z^\top Z + \lambda I)^{-1}$.
    """,
    steps=[
        sound(
            r"$\operatorname{E}\hat\beta(\lambda) = W Z^\top \operatorname{E} y$.",
            "With λ fixed, WZ' is a constant matrix, so it passes through the expectation.",
        ),
        sound(
            r"That equals $W Z^\top Z \beta$, since $Z^\top \mathbf 1 = 0$.",
            "E y is β₀1 + Zβ, and centred columns remove the first part. The final β is needed.",
        ),
        sound(
            r"So the bias is $-\lambda W \beta$.",
            "Write Z'Z as (Z'Z + λI) − λI, and this follows.",
        ),
        flawed(
            r"$W$ is positive definite, so each slope's bias has the opposite sign to that slope."
        ),
        sound(
            "Hence a predictor whose true slope is 0 has an unbiased estimate.",
            "This is false, but it only carries on the reasoning of the step before. Look earlier.",
        ),
    ],
    hints=[
        "Which steps are about the whole vector, and which about single entries?",
        r"Try two predictors with a high correlation and $\beta = (1, 0)$.",
    ],
    explanation=r"""
        Positive definiteness gives $\beta^\top W \beta > 0$, a statement about the vector as a
        whole. $W$ is not diagonal, so one entry of $W\beta$ can have any sign. Ridge gives part of
        a real effect to a correlated predictor that has none.
    """,
)

extra_rows = derivation(
    "ch11-extra-rows",
    title="Ridge is least squares with invented rows",
    statement=r"""
        Let $y$ be centred. Put the $k$ rows of $\sqrt\lambda \, I$ under $Z$, and $k$ zeros under
        $y$. Show that least squares on the longer data, without an intercept, gives the ridge
        slopes. If invented row $j$ were a real observation, what would it say about $\beta_j$?
    """,
    hints=[
        "Split the residual sum of squares into the real rows and the invented ones.",
        "What is the residual of invented row $j$ for a candidate $b$?",
    ],
    solution=r"""
        Invented row $j$ has response 0 and fitted value $\sqrt\lambda \, b_j$. So the residual sum
        of squares of the longer data is

        $$
        \lVert y - Zb \rVert^2 + \sum_j (0 - \sqrt\lambda \, b_j)^2
        = \lVert y - Zb \rVert^2 + \lambda \lVert b \rVert^2 ,
        $$

        which is the ridge objective. The row says $0 = \sqrt\lambda \, \beta_j + \varepsilon$:
        that $\beta_j$ was measured directly and found to be 0, with variance $\sigma^2/\lambda$.
        The invented rows are perpendicular, so they remove any exact collinearity. They were never
        observed, and that is the source of the bias.
    """,
)

best_penalty = derivation(
    "ch11-best-penalty",
    title="The best penalty, if only we knew",
    statement=r"""
        Suppose that the predictors are uncorrelated, so that $Z^\top Z = I$, and that
        $\beta \ne 0$. Find the penalty with the smallest mean squared error, and the ratio of that
        error to the error of least squares.
    """,
    hints=[
        "Every $d_j$ is 1. Simplify Theorem 11.4.",
        r"The $v_j$ are orthonormal, so $\sum \theta_j^2 = \lVert \beta \rVert^2$. Differentiate.",
    ],
    solution=r"""
        With $B = \lVert \beta \rVert^2$, the mean squared error is
        $(k\sigma^2 + \lambda^2 B)/(1 + \lambda)^2$. Its derivative is
        $2(\lambda B - k\sigma^2)/(1 + \lambda)^3$, which changes from negative to positive at

        $$
        \lambda = \frac{k\sigma^2}{B} .
        $$

        There the error is $k\sigma^2 B/(B + k\sigma^2)$, against $k\sigma^2$ for least squares. The
        ratio is $B/(B + k\sigma^2)$. So ridge helps even without collinearity, and helps most when
        there are many predictors, much noise and little signal.
    """,
)
