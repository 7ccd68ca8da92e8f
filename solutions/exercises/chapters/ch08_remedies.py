"""Exercises for Chapter 8, when assumptions fail."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from solutions import datasets, ols, ols_xy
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


def widening_scatter(rng: Rng, n: int = 25, k: int = 2) -> tuple[Array, Array]:
    X = np.column_stack([np.ones(n), rng.uniform(1, 10, (n, k))])
    return X, X @ rng.normal(size=k + 1) + X[:, -1] * rng.normal(size=n)


@function(
    "ch08-sandwich",
    title="HC3 standard errors",
    statement="""
        Return the HC3 standard errors of the least-squares coefficients of `y` on `X`. The matrix
        already holds its column of ones.
    """,
    problem=widening_scatter,
    edge_cases={"only an intercept": lambda rng: widening_scatter(rng, 8, 0)},
    hints=[
        r"Theorem 8.1 gives the variance. What does HC3 put on the diagonal of $\Omega$?",
        r"With $A = (X^\top X)^{-1}X^\top$, get the residuals and the diagonal of $XA$. Then take "
        r"the roots of the diagonal of $A \hat\Omega A^\top$.",
    ],
    explanation=r"""
        With a diagonal $\hat\Omega$, entry $j$ of the sandwich's diagonal is
        $\sum_i A_{ji}^2 \, e_i^2/(1 - h_{ii})^2$, so no $n \times n$ matrix is needed.
    """,
)
def sandwich(X: Array, y: Array) -> Array:
    """Return p standard errors, for X (n x p) and y (n)."""
    A = np.linalg.pinv(X)
    residuals, leverage = y - X @ (A @ y), (X * A.T).sum(axis=1)
    return np.asarray(np.sqrt(A**2 @ (residuals / (1 - leverage)) ** 2))


def _other_errors(X: Array, y: Array, cov_type: str) -> Array:
    return np.asarray(ols_xy(X, y, intercept=False, cov_type=cov_type).bse)


@sandwich.working
def sandwich_in_steps(X: Array, y: Array) -> object:
    inverse = np.linalg.inv(X.T @ X)
    e = y - X @ inverse @ X.T @ y
    h = np.diag(X @ inverse @ X.T)
    weights = e**2 / (1 - h) ** 2
    middle_factor = X.T @ np.diag(weights) @ X
    return np.sqrt(np.diag(inverse @ middle_factor @ inverse))


@sandwich.misconception(
    "That is HC0: you used the squared residuals as they are. An observation pulls the fit "
    "towards itself, so its residual understates its error. What measures that pull?"
)
def ignores_leverage(X: Array, y: Array) -> object:
    return _other_errors(X, y, "HC0")


@sandwich.misconception(
    "That is HC2, which divides e² by 1 − h once. HC3 squares the error of predicting the "
    "observation without it. What is that error?"
)
def divides_by_leverage_once(X: Array, y: Array) -> object:
    return _other_errors(X, y, "HC2")


@sandwich.misconception(
    "Those are the classical standard errors, which give every observation the same variance s². "
    "What should stand in for each observation's own?"
)
def pools_the_variances(X: Array, y: Array) -> object:
    return _other_errors(X, y, "classical")


@sandwich.misconception("Those are the variances. A standard error has its coefficient's units.")
def gives_the_variances(X: Array, y: Array) -> object:
    return sandwich(X, y) ** 2


def _log_variances(homes: pd.DataFrame) -> Array:
    e = ols("foodexp ~ income", homes).resid
    return np.asarray(ols("log(e**2) ~ log(income)", homes.assign(e=e)).fittedvalues)


def _weighted_slope(homes: pd.DataFrame, weights: object) -> float:
    return float(ols("foodexp ~ income", homes, weights=weights).params["income"])


@value(
    "ch08-feasible-weights",
    title="Estimate the weights",
    statement=r"""
        `homes` holds 60 of Engel's households. Find the FGLS slope of `foodexp` on `income`. Model
        the variance by one regression of $\log e_i^2$ on a constant and $\log(\text{income}_i)$,
        where $e$ are the ordinary residuals, and do not iterate.
    """,
    data=subsample("engel", 60),
    hints=[
        "There are three regressions. What do the fitted values of the second one estimate?",
        "Turn those fitted values into variances, and the variances into weights.",
    ],
    explanation=r"""
        The fitted values $g_i$ estimate $\log\sigma_i^2$ up to a constant, so the weights are
        $\exp(-g_i)$.
    """,
)
def feasible_weights(homes: pd.DataFrame) -> float:
    e = ols("foodexp ~ income", homes).resid
    g = ols("log(e**2) ~ log(income)", homes.assign(e=e)).fittedvalues
    return float(ols("foodexp ~ income", homes, weights=np.exp(-g)).params["income"])


@feasible_weights.working
def feasible_weights_in_steps(homes: pd.DataFrame) -> object:
    x, y = homes["income"].to_numpy(), homes["foodexp"].to_numpy()
    e = y - np.polyval(np.polyfit(x, y, 1), x)
    variance_model = np.polyfit(np.log(x), np.log(e**2), 1)
    variances = np.exp(np.polyval(variance_model, np.log(x)))
    weights = 1 / variances
    return np.polyfit(x, y, 1, w=np.sqrt(weights))[0]


@feasible_weights.lookalikes
def feasible_weights_lookalikes(homes: pd.DataFrame) -> dict[str, object]:
    x, y = homes["income"].to_numpy(), homes["foodexp"].to_numpy()
    ordinary = np.polyfit(x, y, 1)
    power = np.polyfit(np.log(x), np.log((y - np.polyval(ordinary, x)) ** 2), 1)[0]
    root = x ** (-power / 2)
    return {
        "the ordinary slope, with no weights": ordinary[0],
        "the slope of the variance model": power,
        "the intercept": np.polyfit(x, y, 1, w=root)[1],
        "the slope when the column of ones is not weighted with the rest": np.polyfit(
            x * root, y * root, 1
        )[0],
    }


@feasible_weights.misconception(
    "You took the fitted values of the second regression for the variances. What was the response "
    "of that regression, and how do you undo it?"
)
def does_not_exponentiate(homes: pd.DataFrame) -> float:
    return _weighted_slope(homes, 1 / np.abs(_log_variances(homes)))


@feasible_weights.misconception(
    "You weighted by the variances, so the noisiest households count most. Which should?"
)
def weights_by_the_variance(homes: pd.DataFrame) -> float:
    return _weighted_slope(homes, np.exp(_log_variances(homes)))


@feasible_weights.misconception(
    "Your weights are one over the standard deviation. That is what multiplies a row. What then "
    "multiplies its squared residual?"
)
def weights_by_the_root(homes: pd.DataFrame) -> float:
    return _weighted_slope(homes, np.exp(-_log_variances(homes) / 2))


@feasible_weights.misconception(
    "You weighted each observation by its own 1/e². That rewards the observations that happen to "
    "lie near the first line, and so nearly gives it back. What is the second regression for?"
)
def weights_by_each_residual(homes: pd.DataFrame) -> float:
    return _weighted_slope(homes, ols("foodexp ~ income", homes).resid ** -2)


def wandering_series(rng: Rng, sign: int = 1) -> tuple[Array, Array, float]:
    n, rho = 20, sign * round(rng.uniform(0.4, 0.9), 2)
    t = np.arange(n)
    X = np.column_stack([np.ones(n), t, rng.normal(size=n)])
    errors = np.linalg.cholesky(rho ** np.abs(t[:, None] - t)) @ rng.normal(size=n)
    return X, X @ rng.normal(size=3) + errors, rho


@function(
    "ch08-whiten",
    title="GLS with AR(1) errors",
    statement=r"""
        The rows of `X` and `y` are consecutive periods, and the errors are AR(1) with the known
        correlation `rho`. Return the GLS coefficients, using all $n$ rows. `X` already holds its
        column of ones.
    """,
    problem=wandering_series,
    edge_cases={"a negative correlation": lambda rng: wandering_series(rng, -1)},
    hints=[
        "Either build $V$ and use Theorem 8.3, or transform the rows by Proposition 8.4.",
        "If you transform: treat every column alike, and make sure that the first row's error ends "
        "up with the same variance as the others'.",
    ],
    explanation=r"""
        Subtracting $\rho$ times the previous row leaves errors of variance $(1 - \rho^2)\sigma^2$.
        The first row has no predecessor and keeps variance $\sigma^2$, so the two kinds of row must
        be put on one scale before least squares.
    """,
)
def whiten(X: Array, y: Array, rho: float) -> Array:
    """Return p coefficients, for X (n x p) and y (n)."""
    rows = np.column_stack([X, y])
    rows[1:] = (rows[1:] - rho * rows[:-1]) / np.sqrt(1 - rho**2)
    return np.asarray(np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0])


def _differenced(X: Array, y: Array, rho: float, first: float) -> object:
    rows = np.column_stack([X, y])
    rows = np.vstack([first * rows[0], rows[1:] - rho * rows[:-1]])
    return np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0]


@whiten.working
def whiten_in_steps(X: Array, y: Array, rho: float) -> object:
    first_factor = np.sqrt(1 - rho**2)
    whitened_design = np.vstack([first_factor * X[0], X[1:] - rho * X[:-1]])
    whitened_response = np.append(first_factor * y[0], y[1:] - rho * y[:-1])
    return np.linalg.lstsq(whitened_design, whitened_response)[0]


@whiten.misconception(
    "You dropped the first row, as the Cochrane-Orcutt method does. With a trend that row says a "
    "lot. Its error is uncorrelated with the later innovations: how can you keep it?"
)
def drops_the_first_row(X: Array, y: Array, rho: float) -> object:
    return _differenced(X, y, rho, 0.0)


@whiten.misconception(
    "Your errors are uncorrelated, but their variances differ. What is the variance of the first "
    "error, and what is that of an error minus ρ times the one before?"
)
def leaves_the_first_row_unscaled(X: Array, y: Array, rho: float) -> object:
    return _differenced(X, y, rho, 1.0)


@whiten.misconception(
    "You used V where its inverse belongs. Should correlated, repetitive observations count more "
    "or less?"
)
def does_not_invert(X: Array, y: Array, rho: float) -> object:
    t = np.arange(len(y))
    V = rho ** np.abs(t[:, None] - t)
    return np.linalg.solve(X.T @ V @ X, X.T @ V @ y)


@whiten.misconception(
    "You transformed the predictors but left the column of ones as it was. The intercept is a "
    "coefficient like any other: what multiplies it after the transformation?"
)
def leaves_the_ones(X: Array, y: Array, rho: float) -> object:
    rows = np.column_stack([X, y])
    rows[1:, 1:] = (rows[1:, 1:] - rho * rows[:-1, 1:]) / np.sqrt(1 - rho**2)
    return np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0]


def powers_of_spending() -> pd.DataFrame:
    homes = datasets.load("engel")
    y, rss = homes["foodexp"], {}
    for power in (-1, -0.5, 0, 0.5, 1):
        z = (y**power - 1) / power if power else np.log(y)
        rss[f"{power:g}"] = f"{ols('z ~ log(income)', homes.assign(z=z)).ss_resid:.3g}"
    return pd.DataFrame({"RSS": rss}).rename_axis("power").T


choose_a_power = mistake(
    "ch08-choose-a-power",
    title="Choosing a power",
    statement=r"""
        An analyst regresses $(y^\tau - 1)/\tau$ on $\log(\text{income})$, where $y$ is food
        spending in francs, and tabulates the residual sums of squares.
    """,
    exhibit=powers_of_spending,
    steps=[
        sound(
            r"Every $y$ is positive, so each power is defined, with $\log y$ at $\tau = 0$.",
            "The logarithm is the limit of the family at 0, and spending is positive.",
        ),
        sound(
            r"For a fixed $\tau$, least squares gives the most likely coefficients.",
            "With the power fixed this is an ordinary normal regression, so it does.",
        ),
        flawed(
            r"The five fits have the same $n$ and $p$, so the one with the smallest RSS has the "
            "greatest likelihood."
        ),
        sound(
            r"The smallest RSS is at $\tau = -1$, so we model the reciprocal of spending.",
            "The conclusion is wrong, but it follows from the step before. Look earlier.",
        ),
    ],
    hints=[
        "In what units is each of the five sums?",
        "Imagine the table again with spending in thousands of francs. Would the order hold?",
    ],
    explanation=r"""
        The five responses are in different units, and the reciprocal has the smallest RSS only
        because its values barely vary. The likelihood of the original data includes the derivative
        of the transformation. Dividing each response by $g^{\tau - 1}$ allows for it, and then
        the logarithm wins.
    """,
)


def values_with_outliers(rng: Rng, n: int = 15) -> tuple[Array, float, float]:
    y = rng.normal(20, 2, n)
    y[:2] += rng.uniform(10, 30, 2)
    return rng.permutation(y), round(rng.uniform(1.5, 2.5), 2), 1.345


@function(
    "ch08-huber-centre",
    title="Huber's estimate of a centre",
    statement=r"""
        With only an intercept, Huber's equation is $\sum_i \psi((y_i - b)/\tilde\sigma) = 0$, where
        $\psi$ clips at $\pm c$. Return its solution $b$, to six significant digits or better. The
        scale $\tilde\sigma$ is given as `scale`: keep it fixed.
    """,
    problem=values_with_outliers,
    edge_cases={"a threshold of 2": lambda rng: (*values_with_outliers(rng, 9)[:2], 2.0)},
    rtol=1e-5,
    hints=[
        "Write the equation as that of a weighted mean, whose weights depend on $b$.",
        "Start anywhere. Compute each residual in scale units, then its weight, then the weighted "
        "mean, and repeat until it stops moving.",
    ],
    explanation=r"""
        Since $\psi(u) = u \min(1, c/|u|)$, the solution is a weighted mean with those weights.
        Each pass lowers a convex loss (Proposition 8.7). A root finder does as well.
    """,
)
def huber_centre(y: Array, scale: float, c: float) -> float:
    """Return the solution b of Huber's equation for the values y."""
    b = y.mean()
    for _ in range(100):
        weights = c / np.maximum(np.abs(y - b) / scale, c)
        b = weights @ y / weights.sum()
    return float(b)


@huber_centre.misconception(
    "You clipped the residuals at c in the units of y, so your answer would change with those "
    "units. What should a residual be divided by first?"
)
def ignores_the_scale(y: Array, scale: float, c: float) -> object:
    return huber_centre(y, 1.0, c)


@huber_centre.misconception(
    "You reweighted once, from the mean. The weights were computed about a centre that you then "
    "moved. Does your answer satisfy the equation?"
)
def stops_after_one_pass(y: Array, scale: float, c: float) -> object:
    return np.average(y, weights=c / np.maximum(np.abs(y - y.mean()) / scale, c))


@huber_centre.misconception(
    "You removed the values beyond the threshold. Huber's ψ does not fall to zero there: how hard "
    "does such a value still pull?"
)
def deletes_the_outliers(y: Array, scale: float, c: float) -> object:
    return y[np.abs(y - huber_centre(y, scale, c)) <= c * scale].mean()


def shop_residuals() -> None:
    rng = np.random.default_rng(8)
    area = rng.uniform(20, 400, 300)
    fit = ols("sales ~ area", {"area": area, "sales": area * rng.normal(3, 0.6, 300)})
    _, ax = plt.subplots(figsize=(6, 3))
    ax.scatter(area, fit.resid, s=10)
    ax.set(xlabel="Floor area (square metres)", ylabel="Residual (sales a week)")
    plt.show()


which_remedy = choice(
    "ch08-which-remedy",
    title="A valid interval",
    statement="""
        These are the residuals of sales on floor area, for 300 simulated shops drawn independently.
        You must report the ordinary least-squares slope. Which confidence interval for it is valid?
    """,
    exhibit=shop_residuals,
    alt="Residuals against floor area for 300 simulated shops, centred on zero and fanning out.",
    options=[
        wrong(
            "The classical one, since 300 observations are enough for the central limit theorem",
            "That theorem makes the slope nearly normal, but does not make the formula for its "
            "variance right. What does the formula assume?",
        ),
        wrong(
            "A residual bootstrap, since a bootstrap makes no assumptions",
            "It would hand a large shop's residual to a small shop. What does that assume?",
        ),
        wrong(
            "The interval from Huber's regression, since it is robust",
            "That belongs to another estimate, and its formula takes the errors to share one "
            "distribution. Robust to outliers is not robust to this.",
        ),
        right("A wild bootstrap, since each shop keeps the size of its own residual"),
        wrong(
            "None, since this pattern makes the slope biased",
            "The band is centred on zero all along. Which assumption does unbiasedness need?",
        ),
    ],
    hints=[
        "Name the assumption that the plot contradicts, and those that it does not.",
        "For each method, ask whether it lets the variance differ from observation to observation.",
    ],
    explanation="""
        The mean looks right and the variance grows, so the slope is unbiased and needs the
        sandwich. The wild bootstrap reproduces HC2 (Proposition 8.8). HC3 or the pairs bootstrap
        would also do.
    """,
)

trend_in_a_series = mistake(
    "ch08-trend-in-a-series",
    title="A trend in a series",
    statement="""
        A line is fitted to 60 monthly readings, and A1 holds. The Durbin-Watson statistic
        is 0.4.
    """,
    steps=[
        sound(
            "Consecutive residuals have a correlation of about 0.8.",
            "The statistic is about 2(1 − ρ), so this is right.",
        ),
        flawed("HC3 does not assume a constant variance, so its standard error allows for this."),
        sound(
            "The slope is five HC3 standard errors from zero, so the trend is established.",
            "This would follow if that standard error were right. Look earlier.",
        ),
    ],
    hints=[
        r"Which entries of $\Omega$ does this fault change?",
        r"Which entries of $\Omega$ does HC3 estimate, and what does it put in the rest?",
    ],
    explanation=r"""
        HC3 frees the diagonal of $\Omega$ and still takes the rest to be zero. With $\rho = 0.8$
        the variance of a trend is up to $(1 + \rho)/(1 - \rho) = 9$ times as large, so five
        standard errors may be fewer than two. Use GLS, or Newey-West in a long series.
    """,
)

ratio_estimate = derivation(
    "ch08-three-slopes",
    title="Three slopes through the origin",
    statement=r"""
        Let $y_i = \beta x_i + \varepsilon_i$, with $x_i > 0$ and uncorrelated errors of variance
        $\sigma^2 x_i^a$. Find the best linear unbiased estimate of $\beta$ for $a = 0, 1, 2$.
        For $a = 2$, show directly that ordinary least squares has a variance at least as large.
    """,
    hints=[
        r"Minimise $\sum w_i (y_i - b x_i)^2$ for general weights, and then choose them.",
        r"Get the ordinary estimate's variance from Theorem 8.1, and compare $n \sum x_i^4$ with "
        r"$(\sum x_i^2)^2$.",
    ],
    solution=r"""
        By Theorem 8.3 the weights are $w_i = x_i^{-a}$. Setting the derivative to zero gives

        $$
        \hat\beta_w = \frac{\sum w_i x_i y_i}{\sum w_i x_i^2}, \qquad
        \operatorname{Var}\hat\beta_w = \frac{\sigma^2}{\sum w_i x_i^2} .
        $$

        For $a = 0$ this is $\sum x_i y_i/\sum x_i^2$. For $a = 1$ it is the ratio of the means,
        $\bar y/\bar x$. For $a = 2$ it is the mean of the ratios $y_i/x_i$, with variance
        $\sigma^2/n$. Each everyday way to estimate a rate is the best one under its own variances.

        For $a = 2$ the sandwich gives the ordinary estimate the variance
        $\sigma^2 \sum x_i^4/(\sum x_i^2)^2$. By Cauchy-Schwarz,
        $(\sum 1 \cdot x_i^2)^2 \le n \sum x_i^4$, so that is at least $\sigma^2/n$, with equality
        only if all the $x_i$ are equal.
    """,
)
