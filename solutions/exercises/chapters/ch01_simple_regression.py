"""Exercises for Chapter 1, simple regression."""

import numpy as np
import pandas as pd
from scipy import stats

from solutions import datasets, ols
from solutions.common.arrays import Array
from solutions.exercises.authoring import (
    Read,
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


def points_near_a_line(rng: Rng, n: int = 15) -> tuple[Array, Array]:
    x = rng.uniform(1, 10, n)
    return x, rng.normal(5, 2) + rng.normal() * x + rng.normal(scale=2, size=n)


def negative_points(rng: Rng) -> tuple[Array, Array]:
    x, y = points_near_a_line(rng, 8)
    return -x, y - 40


@function(
    "ch01-fit-line",
    title="Fit a line",
    statement=r"""
        Return the least-squares estimates $(\hat\beta_0, \hat\beta_1)$ for the regression of `y` on
        `x`, in that order.
    """,
    problem=points_near_a_line,
    edge_cases={
        "only two points": lambda rng: points_near_a_line(rng, 2),
        "negative values": negative_points,
    },
    hints=[
        "Find the slope first. It depends only on the deviations from the means.",
        "Compute $S_{xx}$ and $S_{xy}$. Then use a point that the line is known to pass through.",
    ],
    explanation=r"""
        The slope is $S_{xy}/S_{xx}$. The first normal equation puts the line through
        $(\bar x, \bar y)$, which fixes the intercept.
    """,
)
def fit_line(x: Array, y: Array) -> tuple[float, float]:
    """Return (intercept, slope) for two vectors of length n."""
    dx = x - x.mean()
    slope = dx @ (y - y.mean()) / (dx @ dx)
    return y.mean() - slope * x.mean(), slope


@fit_line.working
def fit_line_in_steps(x: Array, y: Array) -> object:
    slope = np.sum((x - x.mean()) * (y - y.mean())) / np.sum((x - x.mean()) ** 2)
    intercept = y.mean() - slope * x.mean()
    return intercept, slope


@fit_line.working
def fit_line_another_way(x: Array, y: Array) -> object:
    slope = np.corrcoef(x, y)[0, 1] * np.std(y, ddof=1) / np.std(x, ddof=1)
    intercept = y.mean() - slope * x.mean()
    return intercept, slope


@fit_line.misconception(
    "You regressed x on y, which is a different line. Whose misses are being squared, and so whose "
    "sum of squares belongs in the denominator?"
)
def swaps_the_variables(x: Array, y: Array) -> object:
    return fit_line(y, x)


@fit_line.misconception(
    "Your slope is Σxy / Σx², the slope of a line forced through the origin. What must you "
    "subtract from x and y when the line has an intercept?"
)
def does_not_centre(x: Array, y: Array) -> object:
    slope = x @ y / (x @ x)
    return y.mean() - slope * x.mean(), slope


@fit_line.misconception(
    "Your slope is too large by n / (n − 1). np.cov divides by n − 1 and np.var by n, so the "
    "divisors did not cancel. Can you do without them?"
)
def mixes_divisors(x: Array, y: Array) -> object:
    slope = np.cov(x, y)[0, 1] / np.var(x)
    return y.mean() - slope * x.mean(), slope


@fit_line.misconception(
    "Both numbers are right, but the slope comes first, as np.polyfit gives them. Which order "
    "does the statement ask for?"
)
def returns_the_slope_first(x: Array, y: Array) -> object:
    return fit_line(x, y)[::-1]


@function(
    "ch01-slope-error",
    title="The standard error of a slope",
    statement=r"Return $\operatorname{se}(\hat\beta_1)$ for the regression of `y` on `x`.",
    problem=points_near_a_line,
    edge_cases={
        "only three points": lambda rng: points_near_a_line(rng, 3),
        "negative values": negative_points,
    },
    hints=[
        "Theorem 1.2 gives the slope's variance. Which part of it has to be estimated?",
        "Fit the line, compute the residuals, turn their sum of squares into $s$, and compare $s$ "
        "with the spread of $x$.",
    ],
    explanation=r"""
        The variance of the slope is $\sigma^2/S_{xx}$. Two coefficients were fitted, so
        $\mathrm{RSS}/(n - 2)$ estimates $\sigma^2$.
    """,
)
def slope_error(x: Array, y: Array) -> float:
    """Return the standard error of the least-squares slope."""
    dx, dy = x - x.mean(), y - y.mean()
    residuals = dy - (dx @ dy) / (dx @ dx) * dx
    s_squared = residuals @ residuals / (len(x) - 2)
    return float(np.sqrt(s_squared / (dx @ dx)))


@slope_error.working
def slope_error_in_steps(x: Array, y: Array) -> object:
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    e = y - (intercept + slope * x)
    s = np.sqrt(np.sum(e**2) / (n - 2))
    sum_of_squares_of_x = np.sum((x - x.mean()) ** 2)
    return s / np.sqrt(sum_of_squares_of_x)


@slope_error.misconception(
    "Your standard error is too small by √((n − 2) / n): it looks as if you divided RSS by n. "
    "How many coefficients were chosen to make the residuals small?"
)
def divides_by_n(x: Array, y: Array) -> object:
    return slope_error(x, y) * np.sqrt((len(x) - 2) / len(x))


@slope_error.misconception(
    "You divided RSS by n − 1, which is right when only a mean is fitted. How many normal "
    "equations do the residuals of a line obey?"
)
def divides_by_n_minus_one(x: Array, y: Array) -> object:
    return slope_error(x, y) * np.sqrt((len(x) - 2) / (len(x) - 1))


@slope_error.misconception(
    "That is the slope's estimated variance. A standard error has the units of the slope itself."
)
def gives_the_variance(x: Array, y: Array) -> object:
    return slope_error(x, y) ** 2


@slope_error.misconception(
    "That is s / √n, the standard error of a mean. It ignores x, but would you not trust a slope "
    "more if the x values were farther apart?"
)
def uses_the_error_of_a_mean(x: Array, y: Array) -> object:
    return slope_error(x, y) * np.std(x)


def _half_width(jobs: pd.DataFrame, interval: str, alpha: float = 0.05) -> float:
    fit = ols("prestige ~ education", jobs)
    row = fit.predict({"education": [14]}, interval, alpha, warn_extrapolation=False).iloc[0]
    return float(row["upper"] - row["fit"])


@value(
    "ch01-one-occupation",
    title="One more occupation",
    statement="""
        `jobs` holds 25 of the occupations. Regress `prestige` on `education` in these data. A
        further occupation averages 14 years of education. Give the half-width (the number after
        the ±) of the 95% interval for its prestige.
    """,
    data=subsample("prestige", 25, ["education", "prestige"]),
    hints=[
        "Is the question about the average of many occupations, or about one?",
        "You need a quantile of $t$, the estimate $s$, and $h_0$ at $x_0 = 14$: see Theorem 1.6.",
    ],
    explanation=r"""
        One occupation calls for the prediction interval, whose half-width is
        $t_{n-2,\,0.975}\, s \sqrt{1 + h_0}$.
    """,
)
def one_occupation(jobs: pd.DataFrame) -> float:
    x, n = jobs["education"], len(jobs)
    s = ols("prestige ~ education", jobs).sigma
    h0 = 1 / n + (14 - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
    return float(stats.t.ppf(0.975, n - 2) * s * np.sqrt(1 + h0))


@one_occupation.from_summary
def one_occupation_as_printed(jobs: pd.DataFrame, read: Read) -> float:
    s = ols("prestige ~ education", jobs).sigma
    return float(one_occupation(jobs) / s * read(s))


@one_occupation.working
def one_occupation_in_steps(jobs: pd.DataFrame) -> object:
    x, y = jobs["education"].to_numpy(), jobs["prestige"].to_numpy()
    n = len(x)
    slope, intercept = np.polyfit(x, y, 1)
    fitted_value = intercept + slope * 14
    e = y - (intercept + slope * x)
    s = np.sqrt(np.sum(e**2) / (n - 2))
    sum_of_squares_of_education = np.sum((x - x.mean()) ** 2)
    quantile = stats.t.ppf(0.975, n - 2)
    se = s * np.sqrt(1 + 1 / n + (14 - x.mean()) ** 2 / sum_of_squares_of_education)
    upper_limit = fitted_value + quantile * se
    return upper_limit - fitted_value


@one_occupation.lookalikes
def one_occupation_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    fit = ols("prestige ~ education", jobs)
    row = fit.predict({"education": [14]}, "prediction", warn_extrapolation=False).iloc[0]
    return {"the lower limit": row["lower"], "the full width": row["upper"] - row["lower"]}


@one_occupation.misconception(
    "That is the interval for the mean of all occupations with 14 years. What does a single "
    "occupation have that the mean has not?"
)
def uses_the_confidence_interval(jobs: pd.DataFrame) -> float:
    return _half_width(jobs, "confidence")


@one_occupation.misconception(
    "You used the normal quantile 1.96, which would be right if σ were known. Which distribution "
    "allows for having estimated it?"
)
def uses_the_normal_quantile(jobs: pd.DataFrame) -> float:
    return float(one_occupation(jobs) * stats.norm.ppf(0.975) / stats.t.ppf(0.975, len(jobs) - 2))


@one_occupation.misconception(
    "Your quantile leaves 5% in each tail, which makes a 90% interval. How much should each tail "
    "hold?"
)
def uses_a_one_sided_quantile(jobs: pd.DataFrame) -> float:
    return _half_width(jobs, "prediction", alpha=0.1)


@one_occupation.misconception(
    "You allowed for the new occupation's own error but treated the fitted line as exact. What "
    "else belongs under the root?"
)
def treats_the_line_as_known(jobs: pd.DataFrame) -> float:
    return float(stats.t.ppf(0.975, len(jobs) - 2) * ols("prestige ~ education", jobs).sigma)


def _market_t(days: pd.DataFrame, null: float) -> float:
    fit = ols("ge ~ crsp", days)
    return float((fit.params["crsp"] - null) / fit.bse["crsp"])


@value(
    "ch01-market-slope",
    title="Is the slope equal to 1?",
    statement=r"""
        `days` holds 120 daily returns on the shares of General Electric (`ge`) and on a market
        index (`crsp`). A share is a small part of a company, its return is the relative change in
        its price, and an index is an average over many companies. In the regression of `ge` on
        `crsp`, a slope of 1 means that the share tends to move exactly as far as the market. Give
        the $t$ statistic, with its sign, for the hypothesis $\beta_1 = 1$.
    """,
    data=subsample("crsp_daily", 120, ["ge", "crsp"]),
    hints=[
        "Which hypothesis does the `t` column of a summary test?",
        "Corollary 1.4 holds for any true slope. Put in the one that the hypothesis claims.",
    ],
    explanation=r"""
        A $t$ statistic counts the standard errors from the hypothesised value to the estimate:
        $(\hat\beta_1 - 1)/\operatorname{se}(\hat\beta_1)$.
    """,
)
def market_slope(days: pd.DataFrame) -> float:
    fit = ols("ge ~ crsp", days)
    return float((fit.params["crsp"] - 1) / fit.bse["crsp"])


@market_slope.from_summary
def market_slope_as_printed(days: pd.DataFrame, read: Read) -> float:
    fit = ols("ge ~ crsp", days)
    return (read(fit.params["crsp"]) - 1) / read(fit.bse["crsp"])


@market_slope.working
def market_slope_in_steps(days: pd.DataFrame) -> object:
    x, y = days["crsp"].to_numpy(), days["ge"].to_numpy()
    n = len(x)
    slope = np.cov(x, y)[0, 1] / np.var(x, ddof=1)
    intercept = y.mean() - slope * x.mean()
    e = y - intercept - slope * x
    s = np.sqrt(np.sum(e**2) / (n - 2))
    se = s / np.sqrt(np.sum((x - x.mean()) ** 2))
    return (slope - 1) / se


@market_slope.lookalikes
def market_slope_lookalikes(days: pd.DataFrame) -> dict[str, object]:
    fit, t = ols("ge ~ crsp", days), market_slope(days)
    return {
        "the p-value": 2 * stats.t.sf(abs(t), fit.df_resid),
        "the t statistic for an intercept of 1": (fit.params.iloc[0] - 1) / fit.bse.iloc[0],
        "t with the standard error divided by √n once more": t * np.sqrt(len(days)),
        "the distance from 1 in units of s": (fit.params["crsp"] - 1) / fit.sigma,
    }


@market_slope.misconception(
    "That is the summary's t, which measures the distance from a slope of 0. From which value "
    "should the distance be measured here?"
)
def tests_a_zero_slope(days: pd.DataFrame) -> float:
    return _market_t(days, 0)


@market_slope.misconception(
    "You subtracted 1 from the summary's t. But 1 is a value of the slope, not a number of "
    "standard errors. Should the subtraction come before the division, or after?"
)
def subtracts_after_dividing(days: pd.DataFrame) -> float:
    return _market_t(days, 0) - 1


@market_slope.misconception(
    "You regressed the market on the share. Which of the two is the response here?"
)
def regresses_the_market(days: pd.DataFrame) -> float:
    return _market_t(days.rename(columns={"ge": "crsp", "crsp": "ge"}), 1)


def ice_cream_summary() -> object:
    return ols("cons ~ temp", datasets.load("icecream")).summary()


read_summary = choice(
    "ch01-read-summary",
    title="Read a summary",
    statement="""
        The summary below is of ice-cream consumption (`cons`, pints per head) on temperature
        (`temp`, °F) over 30 four-week periods. Suppose that A1 to A4 hold. Which statement does
        it support?
    """,
    exhibit=ice_cream_summary,
    options=[
        wrong(
            "The p-value of `temp` is the probability that the true slope is zero.",
            "A p-value is computed by assuming that the slope is zero, so it cannot be the "
            "probability of that. Of what is it the probability?",
        ),
        wrong(
            "Consumption in about 95% of periods lies between the limits in the `temp` row.",
            "Those limits are for a slope, in pints per degree. Which interval describes a single "
            "period?",
        ),
        right("In periods 10 °F warmer, mean consumption is about 0.02 to 0.04 pints a head more."),
        wrong(
            "The slope is so close to zero that temperature hardly matters.",
            "The size of a slope depends on its units. How many degrees separate winter from "
            "summer, and what does R² say?",
        ),
        wrong(
            "The line predicts about 60% of the periods correctly.",
            "R² is not a count of successes: the line may hit no point at all. Of which sum of "
            "squares is it a share?",
        ),
    ],
    hints=[
        "Write down the units of each number that a statement uses.",
        "An interval for the slope can be multiplied by any change in the predictor.",
    ],
    explanation="""
        The slope is the difference in mean consumption per degree, so ten times its confidence
        interval is the interval for a difference of ten degrees.
    """,
)

five_points = mistake(
    "ch01-five-points",
    title="Five points by hand",
    statement="A line is fitted by hand to $(1, 2)$, $(2, 4)$, $(3, 5)$, $(4, 4)$ and $(5, 5)$.",
    steps=[
        sound(
            r"The means are $\bar x = 3$ and $\bar y = 4$.",
            "The x values sum to 15 and the y values to 20, so the means are right.",
        ),
        sound(
            r"$S_{xx} = 10$ and $\mathrm{TSS} = 6$.",
            "These are 4 + 1 + 0 + 1 + 4 and 4 + 0 + 1 + 0 + 1. Both are right.",
        ),
        flawed("$S_{xy} = 7$."),
        sound(
            r"The line is $\hat y = 1.9 + 0.7x$.",
            "This is not the least-squares line, but it does follow from the steps before it. "
            "Which of their numbers have you not checked?",
        ),
        sound(
            r"$\mathrm{RSS} = \mathrm{TSS} - \hat\beta_1^2 S_{xx} = 1.1$, so $R^2 = 0.817$.",
            "The formula is Theorem 1.5, and the arithmetic is right. It was fed a wrong slope.",
        ),
    ],
    hints=[
        r"Compute the residuals of the stated line. Do they satisfy both normal equations?",
        "Make a table of the deviations from the means, with their squares and products.",
    ],
    explanation=r"""
        The products of the deviations are $4, 0, 0, 0, 2$, so $S_{xy} = 6$. The line is
        $\hat y = 2.2 + 0.6x$, with $\mathrm{RSS} = 2.4$ and $R^2 = 0.6$. The wrong line's
        residuals do sum to zero, as those of any line through the means do. Only the second normal
        equation exposes it: $\sum x_i e_i = -1$.
    """,
)

best_weights = derivation(
    "ch01-best-weights",
    title="No better weights",
    statement=r"""
        Let $\tilde\beta_1 = \sum a_i y_i$ be any estimate of the slope whose weights $a_i$ do not
        depend on $y$, and which is unbiased whatever $\beta_0$ and $\beta_1$ are. Show that under
        A1 to A3 its variance is at least $\sigma^2/S_{xx}$, with equality only for least squares.
    """,
    hints=[
        r"What does unbiasedness for every $\beta_0$ and $\beta_1$ say about $\sum a_i$ and "
        r"$\sum a_i x_i$?",
        r"Write $a_i = c_i + d_i$, where the $c_i$ are the least-squares weights, and find "
        r"$\sum c_i d_i$.",
    ],
    solution=r"""
        By A1, $\operatorname{E}\tilde\beta_1 = \beta_0 \sum a_i + \beta_1 \sum a_i x_i$. This
        equals $\beta_1$ for all coefficients only if $\sum a_i = 0$ and $\sum a_i x_i = 1$.

        The weights $c_i = (x_i - \bar x)/S_{xx}$ satisfy the same two equations, so the differences
        $d_i = a_i - c_i$ have $\sum d_i = 0$ and $\sum d_i x_i = 0$. Hence
        $\sum c_i d_i = (\sum d_i x_i - \bar x \sum d_i)/S_{xx} = 0$, and by A2 and A3

        $$
        \operatorname{Var}\tilde\beta_1 = \sigma^2 \sum (c_i + d_i)^2
        = \frac{\sigma^2}{S_{xx}} + \sigma^2 \sum d_i^2 .
        $$

        The last term is positive unless every $d_i$ is zero.
    """,
)

noisy_predictor = derivation(
    "ch01-noisy-predictor",
    title="A predictor measured with error",
    statement=r"""
        The theorems assume that $x$ is measured exactly. Suppose instead that
        $y = \beta_0 + \beta_1 x + \varepsilon$ but we record $x^* = x + u$, where $x$, $u$ and
        $\varepsilon$ are independent, and $x$ and $u$ have variances $\sigma_x^2$ and $\sigma_u^2$.
        What does the slope of $y$ on $x^*$ approach in large random samples?
    """,
    hints=[
        "Divide the top and bottom of $S_{xy}/S_{xx}$ by $n$. What does each approach?",
        r"Find $\operatorname{Cov}(x^*, y)$ and $\operatorname{Var} x^*$ from the independence.",
    ],
    solution=r"""
        By the law of large numbers the slope approaches
        $\operatorname{Cov}(x^*, y)/\operatorname{Var} x^*$. The noise $u$ is independent of $y$, so
        the covariance is still $\beta_1 \sigma_x^2$, while the variance grows to
        $\sigma_x^2 + \sigma_u^2$. The limit is

        $$
        \beta_1 \, \frac{\sigma_x^2}{\sigma_x^2 + \sigma_u^2} .
        $$

        Noise in the predictor pulls the slope towards zero, and more data do not help. Independent
        noise in the response only adds to $\sigma^2$.
    """,
)
