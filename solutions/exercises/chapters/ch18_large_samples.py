"""Exercises for Chapter 18, large samples and dependent data."""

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

curved_population = choice(
    "ch18-curved-population",
    title="A line through a curve",
    statement="""
        A line is fitted to a very large i.i.d. sample, with finite fourth moments, from a
        population whose true mean is curved. What does the 95% interval for the slope, with an HC3
        standard error, cover about 95% of the time?
    """,
    options=[
        right("The slope of the best linear predictor in that population"),
        wrong(
            "The slope of the true curve at the mean of $x$",
            "The two agree in special cases, such as a parabola with a symmetric x. But the line "
            "depends on the curve everywhere. What does least squares minimise?",
        ),
        wrong(
            "Nothing, since A1 fails",
            "The exact tests need A1. Which assumptions did the proof of Theorem 18.2 use?",
        ),
        wrong(
            "The slope that a large sample from any other range of $x$ would give",
            "Fit a line to the left half of a parabola, and then to the right half. Do they agree?",
        ),
    ],
    hints=[
        r"How does this chapter define $\beta$, when no model is assumed?",
        "Read the conditions of Theorems 18.2 and 18.3, and look for linearity among them.",
    ],
    explanation="""
        Least squares is consistent for the best linear predictor, and the sandwich gives its
        variance without A1. That target belongs to the population, and changes with the
        distribution of $x$.
    """,
)


@value(
    "ch18-ratio",
    title="The standard error of a ratio",
    statement=r"""
        `jobs` holds 35 of Duncan's occupations. Regress `prestige` on `income` and `education`,
        with an intercept. Find the delta-method standard error of the ratio
        $\hat\beta_{\text{income}}/\hat\beta_{\text{education}}$, from the classical covariance
        matrix.
    """,
    data=subsample("duncan", 35, ["prestige", "income", "education"]),
    hints=[
        "Differentiate the ratio with respect to its numerator, and then to its denominator.",
        r"`fit.cov_params()` is $\hat V$. You need the whole $2 \times 2$ block of the two slopes.",
    ],
    explanation=r"""
        The gradient of $b_1/b_2$ is $(1/b_2,\; -b_1/b_2^2)$. The two slopes are negatively
        correlated, so their covariance makes the ratio less certain.
    """,
)
def ratio(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ income + education", jobs)
    _, top, bottom = fit.params
    gradient = np.array([0, 1 / bottom, -top / bottom**2])
    return float(np.sqrt(gradient @ fit.cov_params() @ gradient))


def _ratio_with_covariance_times(jobs: pd.DataFrame, factor: float) -> float:
    fit = ols("prestige ~ income + education", jobs)
    _, top, bottom = fit.params
    gradient = np.array([1 / bottom, -top / bottom**2])
    V = fit.cov_params().to_numpy()[1:, 1:] * np.array([[1, factor], [factor, 1]])
    return float(np.sqrt(gradient @ V @ gradient))


@ratio.misconception(
    "You used the two variances and left out the covariance. Are the two slopes uncorrelated?"
)
def ignores_the_covariance(jobs: pd.DataFrame) -> float:
    return _ratio_with_covariance_times(jobs, 0)


@ratio.misconception(
    "The covariance has entered with the wrong sign. Does a ratio rise or fall when its "
    "denominator rises?"
)
def drops_the_minus_sign(jobs: pd.DataFrame) -> float:
    return _ratio_with_covariance_times(jobs, -1)


@ratio.misconception(
    "You divided the numerator's standard error by the denominator, as if that were known. Is it?"
)
def treats_the_denominator_as_known(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ income + education", jobs)
    return float(fit.bse["income"] / fit.params["education"])


@ratio.misconception(
    "That is the ratio of the two standard errors. How far does the ratio move when each slope "
    "moves a little?"
)
def divides_the_standard_errors(jobs: pd.DataFrame) -> float:
    se = ols("prestige ~ income + education", jobs).bse
    return float(se["income"] / se["education"])


def clustered_sample(rng: Rng, g: int = 8, k: int = 2) -> tuple[Array, ...]:
    cluster = rng.permutation(np.repeat(np.arange(g), rng.integers(2, 8, g)))
    n = len(cluster)
    X = np.column_stack([np.ones(n), rng.normal(size=(g, k))[cluster] + rng.normal(size=(n, k))])
    return X, X.sum(axis=1) + 2 * rng.normal(size=g)[cluster] + rng.normal(size=n), cluster


@function(
    "ch18-cluster-errors",
    title="Cluster-robust standard errors",
    statement=r"""
        Return the CR1 standard errors of the least-squares coefficients, with the factor
        $\frac{g}{g - 1} \cdot \frac{n - 1}{n - p}$ on the variance. `X` already holds its column of
        ones. `cluster` holds the labels $0, 1, \dots, g - 1$, in any order.
    """,
    problem=clustered_sample,
    edge_cases={"only an intercept": lambda rng: clustered_sample(rng, 4, 0)},
    hints=[
        "Which sums of score vectors are independent of each other?",
        r"Make a $g \times p$ matrix whose row $c$ is $e_c^\top X_c$. The middle of the sandwich "
        "is its transpose times itself.",
    ],
    explanation=r"""
        Add the score vectors within each cluster *before* squaring. The square of a total contains
        the products of every pair in the cluster, which is how their correlation is counted.
    """,
)
def cluster_errors(X: Array, y: Array, cluster: Array) -> Array:
    """Return p standard errors, for X (n x p), y (n) and cluster (n)."""
    (n, p), g = X.shape, cluster.max() + 1
    G = np.linalg.inv(X.T @ X)
    e = y - X @ G @ X.T @ y
    totals = np.array([e[cluster == c] @ X[cluster == c] for c in range(g)])
    variance = g / (g - 1) * (n - 1) / (n - p) * G @ totals.T @ totals @ G
    return np.asarray(np.sqrt(np.diag(variance)))


def _correction(X: Array, cluster: Array) -> float:
    (n, p), g = X.shape, cluster.max() + 1
    return float(np.sqrt(g / (g - 1) * (n - 1) / (n - p)))


@cluster_errors.misconception(
    "That is the sandwich without its correction for small samples. Which factor makes it CR1?"
)
def omits_the_correction(X: Array, y: Array, cluster: Array) -> object:
    return cluster_errors(X, y, cluster) / _correction(X, cluster)


@cluster_errors.misconception(
    "You squared each observation's score and then added, which treats the observations as "
    "independent. In which order should you add and square?"
)
def squares_before_adding(X: Array, y: Array, cluster: Array) -> object:
    return ols_xy(X, y, intercept=False, cov_type="HC0").bse * _correction(X, cluster)


@cluster_errors.misconception(
    "You applied the correction to the standard errors. Does it multiply them, or the variance?"
)
def corrects_after_the_root(X: Array, y: Array, cluster: Array) -> object:
    return cluster_errors(X, y, cluster) * _correction(X, cluster)


more_pupils = choice(
    "ch18-more-pupils",
    title="More students or more schools?",
    statement="""
        A trial assigns whole schools to two teaching methods. The intraclass correlation is 0.1.
        Which of these designs gives the estimated effect the smallest variance? Each has half of
        its schools on each method. Ignore the cost.
    """,
    options=[
        wrong(
            "20 schools of 500 students",
            "That has the most students. But does adding students reduce the error that a whole "
            "school shares?",
        ),
        wrong(
            "30 schools of 50 students",
            "That beats any number of students in 20 schools. Compute the effective sample size "
            "of each design: can a smaller study do better still?",
        ),
        right("60 schools of 10 students"),
        wrong(
            "100 schools of 2 students",
            "That has the smallest design effect, but the variance also depends on n. What is n "
            "divided by the design effect?",
        ),
    ],
    hints=[
        "Use Proposition 18.5.",
        r"For each design, compute $gm/(1 + (m - 1)\rho)$.",
    ],
    explanation=r"""
        The effective sample sizes are 196, 254, 316 and 182. With $g$ schools the effective size
        can never exceed $g/\rho$, however many students are tested. So 600 students in 60 schools
        are worth more than 10,000 in 20.
    """,
)


def _unbalanced_panel(rng: Rng) -> pd.DataFrame:
    firms = datasets.load("grunfeld")
    return firms.iloc[np.sort(rng.choice(len(firms), 120, replace=False))]


@value(
    "ch18-within",
    title="The within estimator",
    statement="""
        `firms` holds 120 of Grunfeld's observations, so the firms have unequal numbers of years.
        The amounts are raw, not logarithms. Regress log `invest` on log `value` alone, with fixed
        effects for the firms and none for the years. Give the slope and its *classical* standard
        error, as a pair in that order.
    """,
    data=_unbalanced_panel,
    hints=[
        "Either give each firm an intercept, or subtract each firm's means from the logarithms.",
        "If you subtract the means, count how many coefficients have really been estimated.",
    ],
    explanation="""
        Both routes give the same slope and residuals. With $g$ firms there are $n - g - 1$ residual
        degrees of freedom, which the regression with indicators counts correctly.
    """,
)
def within(firms: pd.DataFrame) -> tuple[float, float]:
    fit = ols("log(invest) ~ log(value) + firm", firms)
    return float(fit.params["log(value)"]), float(fit.bse["log(value)"])


def _slope_and_error(formula: str, table: pd.DataFrame) -> tuple[float, float]:
    fit = ols(formula, table)
    return float(fit.params.iloc[-1]), float(fit.bse.iloc[-1])


def _logs(firms: pd.DataFrame) -> pd.DataFrame:
    return firms[["invest", "value"]].apply(np.log)


@within.misconception(
    "The slope is right, but the standard error is too small. The regression on centred data does "
    "not know that you estimated a mean for each firm. How many degrees of freedom are left?"
)
def forgets_the_means(firms: pd.DataFrame) -> tuple[float, float]:
    centred = _logs(firms) - _logs(firms).groupby(firms["firm"]).transform("mean")
    return _slope_and_error("invest ~ value", centred)


@within.misconception(
    "That is the pooled regression, which mostly compares large firms with small ones. What lets "
    "each firm be compared only with itself?"
)
def pools_the_firms(firms: pd.DataFrame) -> tuple[float, float]:
    return _slope_and_error("invest ~ value", _logs(firms))


@within.misconception(
    "You regressed the firms' means on each other, which uses only the variation between firms. "
    "Which variation do fixed effects keep?"
)
def uses_the_firm_means(firms: pd.DataFrame) -> tuple[float, float]:
    return _slope_and_error("invest ~ value", _logs(firms).groupby(firms["firm"]).mean())


two_prices = mistake(
    "ch18-two-prices",
    title="Two wandering prices",
    statement="""
        An analyst regresses one daily price on another, over 2,000 days. Each behaves like a random
        walk. She finds $t = 31$, and residuals that wander like a random walk too.
    """,
    steps=[
        sound(
            "The residuals are strongly autocorrelated, so A3 fails.",
            "Residuals that wander are as autocorrelated as they can be.",
        ),
        sound(
            "So the classical standard error cannot be trusted.",
            "True: it assumes uncorrelated errors.",
        ),
        sound(
            "HC3 would not help, since it assumes uncorrelated errors too.",
            "True: HC3 allows for unequal variances only.",
        ),
        flawed(
            "Newey-West allows for autocorrelation, and 2,000 days is a large sample, so its "
            "$t = 11$ establishes the relation."
        ),
    ],
    hints=[
        "What does Newey-West assume about observations that are far apart?",
        "Does the slope of one random walk on another converge as the series grow?",
    ],
    explanation="""
        Newey-West needs stationary series whose dependence tends to zero. Each step of a random
        walk stays in all its later values, and with such errors the slope is not even consistent.
        She should regress the daily changes of one price on those of the other.
    """,
)


def dynamic_sample(rng: Rng, lags: int = 2, n: int = 40) -> tuple[Array, Array, int]:
    x, y = rng.normal(size=(2, n + 1))
    for t in range(1, n + 1):
        y[t] += 1 + 0.6 * y[t - 1] + x[t]
    return np.column_stack([np.ones(n), x[1:], y[:-1]]), y[1:], lags


@function(
    "ch18-breusch-godfrey",
    title="The Breusch-Godfrey statistic",
    statement="""
        The rows of `X` and `y` are consecutive periods, and `X` already holds its column of ones.
        Return the statistic $nR^2$ for autocorrelation at lags 1 to `lags`. Keep all $n$ rows in
        the auxiliary regression, with 0 for any residual from before the start.
    """,
    problem=dynamic_sample,
    edge_cases={
        "one lag": lambda rng: dynamic_sample(rng, 1),
        "four lags": lambda rng: dynamic_sample(rng, 4),
        "a short series": lambda rng: dynamic_sample(rng, 2, 25),
    },
    hints=[
        "There are two regressions. The residuals of the first are the response of the second.",
        "The column for lag $l$ is $l$ zeros followed by the first $n - l$ residuals. Put these "
        "columns beside `X`.",
    ],
    explanation="""
        The residuals have mean zero, so $R^2$ is the share of their sum of squares that the
        auxiliary regression fits.
    """,
)
def breusch_godfrey(X: Array, y: Array, lags: int) -> float:
    """Return n times the R-squared of the auxiliary regression, for X (n x p) and y (n)."""
    e = y - X @ np.linalg.lstsq(X, y)[0]
    earlier = [np.concatenate([np.zeros(lag), e[:-lag]]) for lag in range(1, lags + 1)]
    Z = np.column_stack([X, *earlier])
    fitted = Z @ np.linalg.lstsq(Z, e)[0]
    return float(len(y) * (fitted @ fitted) / (e @ e))


def _residual_and_lags(X: Array, y: Array, lags: int) -> tuple[Array, Array]:
    e = ols_xy(X, y, intercept=False).resid
    return e.to_numpy(), np.column_stack([e.shift(j + 1, fill_value=0) for j in range(lags)])


@breusch_godfrey.misconception(
    "Your auxiliary regression has the lagged residuals but not the model's predictors. The "
    "residuals are orthogonal to those, but are the lagged residuals?"
)
def leaves_out_the_predictors(X: Array, y: Array, lags: int) -> object:
    e, earlier = _residual_and_lags(X, y, lags)
    return len(y) * ols_xy(earlier, e).rsquared


@breusch_godfrey.misconception(
    "You dropped the first rows, whose lags are unknown. Some programs do, but what does the "
    "statement put in their place?"
)
def drops_the_first_rows(X: Array, y: Array, lags: int) -> object:
    e, earlier = _residual_and_lags(X, y, lags)
    return (len(y) - lags) * ols_xy(np.c_[X[:, 1:], earlier][lags:], e[lags:]).rsquared


@breusch_godfrey.misconception(
    "Your lags wrap round, as np.roll does, so the last residuals stand before the first. What "
    "should stand there?"
)
def wraps_the_lags(X: Array, y: Array, lags: int) -> object:
    e, _ = _residual_and_lags(X, y, lags)
    rolled = [np.roll(e, lag) for lag in range(1, lags + 1)]
    return len(y) * ols_xy(np.column_stack([X[:, 1:], *rolled]), e).rsquared


lagged_response = mistake(
    "ch18-lagged-response",
    title="Checking a dynamic model",
    statement="""
        Monthly sales, a stationary series, are regressed on advertising and on the sales of the
        month before.
    """,
    steps=[
        sound(
            "If the errors are autocorrelated, last month's sales are correlated with this month's "
            "error.",
            "They are: last month's sales contain last month's error.",
        ),
        sound(
            "The estimates would then be inconsistent, so the errors must be checked.",
            "True: a predictor that is correlated with the error is endogenous.",
        ),
        flawed("The Durbin-Watson statistic is 1.9, close to 2, so the errors are uncorrelated."),
        sound(
            "With uncorrelated errors, HC3 intervals are valid in a long series.",
            "That holds if the errors cannot be predicted from the past. Has that been shown?",
        ),
    ],
    hints=[
        "What does the Durbin-Watson test assume about the predictors?",
        "If the errors are autocorrelated, where does least squares put that autocorrelation?",
    ],
    explanation="""
        The coefficient of the lagged response absorbs much of the autocorrelation, which pulls the
        Durbin-Watson statistic towards 2 just when the estimate is wrong. Use Breusch-Godfrey.
    """,
)

attenuation = derivation(
    "ch18-attenuation",
    title="Measurement error flattens a slope",
    statement=r"""
        Let $y = \beta_0 + \beta_1 z + \varepsilon$, but suppose that we observe only $x = z + u$.
        The variables $z$, $u$ and $\varepsilon$ are uncorrelated, and the sample is i.i.d. To what
        does the least-squares slope of $y$ on $x$ converge? What if the error of measurement is in
        $y$ instead?
    """,
    hints=[
        "By Theorem 18.2, it converges to the slope of the best linear predictor.",
        r"That slope is $\operatorname{Cov}(x, y)/\operatorname{Var} x$.",
    ],
    solution=r"""
        We have $\operatorname{Cov}(x, y) = \beta_1 \sigma_z^2$ and
        $\operatorname{Var} x = \sigma_z^2 + \sigma_u^2$, so

        $$
        \hat\beta_1 \to_p \beta_1\, \frac{\sigma_z^2}{\sigma_z^2 + \sigma_u^2} .
        $$

        The fraction is the **reliability** of $x$, and the shrinkage towards zero is called
        **attenuation**. More data do not remove it. An uncorrelated error in $y$ changes neither
        the covariance nor $\operatorname{Var} z$. It only adds to the noise, and the slope stays
        consistent.
    """,
)

differenced_errors = derivation(
    "ch18-differenced-errors",
    title="What differencing does to errors",
    statement=r"""
        Let the $\varepsilon_t$ be AR(1), with variance $\sigma^2$ and correlation $\rho$ between
        neighbours. Find the variance of $\Delta\varepsilon_t$, and the correlation of
        $\Delta\varepsilon_t$ with $\Delta\varepsilon_{t-1}$. For which $\rho$ does differencing
        give a correlation that is smaller in absolute value than $\rho$?
    """,
    hints=[
        r"By Proposition 8.4, errors $l$ periods apart have covariance $\rho^l \sigma^2$.",
        "Expand the covariance of the two differences into four terms.",
    ],
    solution=r"""
        The variance is $2\sigma^2 - 2\rho\sigma^2 = 2(1 - \rho)\sigma^2$. The covariance is

        $$
        (\rho - \rho^2 - 1 + \rho)\,\sigma^2 = -(1 - \rho)^2 \sigma^2 ,
        $$

        so the correlation is $-(1 - \rho)/2$. It tends to zero as $\rho$ tends to 1, and it is
        $-1/2$ for errors that were uncorrelated, which is called **overdifferencing**. It is
        smaller in absolute value than $\rho$ only if $\rho > 1/3$.
    """,
)
