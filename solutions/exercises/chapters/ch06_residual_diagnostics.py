"""Exercises for Chapter 6, residual diagnostics."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from solutions import ols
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


def residuals_of(X: Array, y: Array) -> Array:
    return np.asarray(y - X @ np.linalg.lstsq(X, y)[0])


def r_squared(X: Array, y: Array) -> float:
    return float(1 - residuals_of(X, y).var() / y.var())


def wandering_residuals(rng: Rng, n: int = 20) -> tuple[Array]:
    errors = np.convolve(rng.normal(size=n + 1), [1, rng.uniform(-1, 1)], "valid")
    return (errors - errors.mean(),)


@function(
    "ch06-durbin-watson",
    title="The Durbin-Watson statistic",
    statement="Return the Durbin-Watson statistic $d$ of the residuals `e`, given in time order.",
    problem=wandering_residuals,
    edge_cases={"only four residuals": lambda rng: wandering_residuals(rng, 4)},
    hints=[
        "How many pairs of neighbours are there among $n$ residuals?",
        "`np.diff` gives the step from each residual to the next. Compare the squared steps with "
        "the squared residuals.",
    ],
    explanation="""
        The numerator has $n - 1$ terms, one for each pair of neighbours, and the denominator has
        all $n$. The first residual has no predecessor.
    """,
)
def durbin_watson_statistic(e: Array) -> float:
    """Return d for a vector of n residuals."""
    return float(np.sum(np.diff(e) ** 2) / np.sum(e**2))


@durbin_watson_statistic.misconception(
    "Your numerator also compares the first residual with the last, as np.roll does, or e[i - 1] "
    "when i is 0. Are those two neighbours in time?"
)
def wraps_round(e: Array) -> object:
    return np.sum((e - np.roll(e, 1)) ** 2) / np.sum(e**2)


@durbin_watson_statistic.misconception(
    "Your numerator stops one pair short, so the last residual never enters it. At which i should "
    "the sum of (eᵢ − eᵢ₋₁)² start, and at which should it end?"
)
def drops_the_last_difference(e: Array) -> object:
    return np.sum(np.diff(e[:-1]) ** 2) / np.sum(e**2)


@durbin_watson_statistic.misconception(
    "That is 2(1 − ρ̂), which leaves out a term in the first and last residuals and is only an "
    "approximation to d. What is the definition?"
)
def uses_the_approximation(e: Array) -> object:
    return 2 * (1 - e[1:] @ e[:-1] / (e @ e))


@durbin_watson_statistic.misconception(
    "You compared the first residual with a zero before it, which adds e₁² to the numerator. Does "
    "the first residual have a predecessor?"
)
def invents_a_first_residual(e: Array) -> object:
    return np.sum(np.diff(e, prepend=0) ** 2) / np.sum(e**2)


def funnel(rng: Rng, k: int = 2) -> tuple[Array, Array]:
    X = np.column_stack([np.ones(40), rng.uniform(1, 5, (40, k))])
    return X, X @ rng.normal(size=k + 1) + X[:, 1] * rng.normal(size=40)


@function(
    "ch06-breusch-pagan",
    title="The Breusch-Pagan test",
    statement="""
        Regress `y` on `X`, whose first column is all ones. Return Koenker's form of the
        Breusch-Pagan statistic, with the model's own predictors as the $z$, and its p-value.
    """,
    problem=funnel,
    edge_cases={
        "one predictor": lambda rng: funnel(rng, 1),
        "fewer observations": lambda rng: tuple(part[:25] for part in funnel(rng)),
    },
    hints=[
        "There are two regressions on the same `X`. What is the response of the second?",
        "Find the $R^2$ of the second regression and scale it by the number of observations. For "
        "the degrees of freedom, count the slopes that the null hypothesis sets to zero.",
    ],
    explanation="""
        The statistic is $n$ times the $R^2$ of $e^2$ on `X`. Under the null hypothesis the
        intercept of that regression is the common variance, so only the $p - 1$ slopes are tested.
    """,
)
def koenker_test(X: Array, y: Array) -> tuple[float, float]:
    """Return (statistic, p-value) for X (n x p, with its column of ones) and y (n)."""
    n, p = X.shape
    statistic = n * r_squared(X, residuals_of(X, y) ** 2)
    return statistic, float(stats.chi2.sf(statistic, p - 1))


@koenker_test.working
def koenker_test_in_steps(X: Array, y: Array) -> object:
    n, p = X.shape
    hat_matrix = X @ np.linalg.inv(X.T @ X) @ X.T
    e = y - hat_matrix @ y
    auxiliary_response = e**2
    rss = np.sum((auxiliary_response - hat_matrix @ auxiliary_response) ** 2)
    tss = np.sum((auxiliary_response - auxiliary_response.mean()) ** 2)
    statistic = n * (1 - rss / tss)
    return statistic, stats.chi2.sf(statistic, p - 1)


@koenker_test.misconception(
    "Your statistic is right, but your p-value has one degree of freedom too many. Does constant "
    "variance say that the intercept of the second regression is zero?"
)
def counts_the_intercept(X: Array, y: Array) -> object:
    statistic = koenker_test(X, y)[0]
    return statistic, stats.chi2.sf(statistic, X.shape[1])


@koenker_test.misconception(
    "Your statistic is zero, because residuals are perpendicular to X by construction. Which "
    "function of an error has the variance as its mean?"
)
def does_not_square(X: Array, y: Array) -> object:
    return 0.0, 1.0


@koenker_test.misconception(
    "That is the original form, which takes the variance of ε² to be 2σ⁴ and so needs normal "
    "errors. How does Koenker's form scale the regression sum of squares?"
)
def uses_the_original_form(X: Array, y: Array) -> object:
    statistic = koenker_test(X, y)[0] * (stats.kurtosis(residuals_of(X, y)) + 2) / 2
    return statistic, stats.chi2.sf(statistic, X.shape[1] - 1)


@koenker_test.misconception(
    "You used the R² of y on X, which measures how well the mean is fitted. Which regression "
    "describes the variance?"
)
def uses_the_first_regression(X: Array, y: Array) -> object:
    statistic = len(y) * r_squared(X, y)
    return statistic, stats.chi2.sf(statistic, X.shape[1] - 1)


@value(
    "ch06-reset",
    title="Does spending on food bend?",
    statement=r"""
        `homes` holds 80 of Engel's households. For `foodexp ~ income`, find the $F$ statistic of
        RESET with $\hat y^2$ and $\hat y^3$. Try it by fitting two models, and then compare with
        `solutions.reset`.
    """,
    data=subsample("engel", 80),
    hints=[
        "RESET is a partial $F$ test. What are the smaller and the larger model?",
        "Add the fitted values to the table as a new column, and put their square and cube in the "
        "formula with `I(...)`. Compare the two residual sums of squares.",
    ],
    explanation="""
        The larger model has 4 coefficients, so $F$ is on 2 and 76 degrees of freedom. With one
        predictor the fitted values are a linear function of it, and adding the square and cube of
        income gives the same test. The variance here is far from constant, so the p-value from the
        $F$ distribution should not be taken at face value.
    """,
)
def food_reset(homes: pd.DataFrame) -> float:
    small = ols("foodexp ~ income", homes)
    large = ols("foodexp ~ income + I(f**2) + I(f**3)", homes.assign(f=small.fittedvalues))
    return float((small.ss_resid - large.ss_resid) / 2 / large.sigma**2)


CUBIC = "foodexp ~ income + I(income**2) + I(income**3)"


@food_reset.from_summary
def food_reset_as_printed(homes: pd.DataFrame, read: Read) -> float:
    small = ols("foodexp ~ income", homes)
    large = ols("foodexp ~ income + I(f**2) + I(f**3)", homes.assign(f=small.fittedvalues))
    ratio = (read(small.sigma) / read(large.sigma)) ** 2
    return (ratio * small.df_resid - large.df_resid) / 2


@food_reset.working
def food_reset_in_steps(homes: pd.DataFrame) -> object:
    smaller_model = ols("foodexp ~ income", homes)
    fitted_values = smaller_model.fittedvalues
    larger_model = ols("foodexp ~ income + I(f**2) + I(f**3)", homes.assign(f=fitted_values / 1000))
    n, p, q = len(homes), 4, 2
    smaller_models_sum_of_squares, larger_models_sum_of_squares = (
        smaller_model.ss_resid,
        larger_model.ss_resid,
    )
    reduction = smaller_models_sum_of_squares - larger_models_sum_of_squares
    return (reduction / q) / (larger_models_sum_of_squares / (n - p))


@food_reset.lookalikes
def food_reset_lookalikes(homes: pd.DataFrame) -> dict[str, object]:
    small = ols("foodexp ~ income", homes)
    table = homes.assign(f=small.fittedvalues / 1000, y=homes["foodexp"] / 1000)
    observed = ols("foodexp ~ income + I(y**2) + I(y**3)", table)
    large = ols("foodexp ~ income + I(f**2) + I(f**3)", table)
    return {
        "the p-value": stats.f.sf(food_reset(homes), 2, large.df_resid),
        "the F for powers of the response, not of the fitted values": (
            small.ss_resid - observed.ss_resid
        )
        / 2
        / observed.sigma**2,
        "the statistic n R² of the auxiliary regression": len(homes)
        * (1 - large.ss_resid / small.ss_resid),
    }


@food_reset.misconception(
    "That is the overall F of the larger model, which also tests income itself. Which two "
    "coefficients does RESET ask about?"
)
def gives_the_overall_f(homes: pd.DataFrame) -> float:
    return float(ols(CUBIC, homes).fvalue)


@food_reset.misconception("You added only the square of the fitted values. Which power is missing?")
def adds_only_the_square(homes: pd.DataFrame) -> float:
    return float(ols("foodexp ~ income + I(income**2)", homes).tvalues.iloc[-1] ** 2)


@food_reset.misconception(
    "You divided by s² of the smaller model, which is inflated if the mean bends. Which model's "
    "estimate of σ² is sound under both hypotheses?"
)
def divides_by_the_smaller_model(homes: pd.DataFrame) -> float:
    ratio = ols(CUBIC, homes).sigma / ols("foodexp ~ income", homes).sigma
    return float(food_reset(homes) * ratio**2)


@value(
    "ch06-jarque-bera",
    title="The tails of the market",
    statement="""
        `days` holds 300 trading days. Fit `crsp ~ ge + ibm + mobil`, and find the Jarque-Bera
        statistic for the normality of its errors. Scale the residuals by $\\sqrt{\\mathrm{RSS}/n}$,
        and not by $s$.
    """,
    data=subsample("crsp_daily", 300),
    hints=[
        "Which 300 numbers stand in for the errors?",
        "Scale them to mean square 1, average their third and fourth powers, and measure each "
        "average from the value that a normal distribution has.",
    ],
    explanation="""
        The 5% critical value of $\\chi^2_2$ is about 6. Compare the two terms of your statistic to
        see whether skewness or heavy tails contribute more.
    """,
)
def market_jarque_bera(days: pd.DataFrame) -> float:
    e = ols("crsp ~ ge + ibm + mobil", days).resid
    z = e / np.sqrt(np.mean(e**2))
    S, K = np.mean(z**3), np.mean(z**4)
    return float(len(z) * (S**2 / 6 + (K - 3) ** 2 / 24))


def jarque_bera_about(days: pd.DataFrame, kurtosis: float) -> float:
    e = ols("crsp ~ ge + ibm + mobil", days).resid.to_numpy()
    return float(len(e) * (stats.skew(e) ** 2 / 6 + (stats.kurtosis(e) + 3 - kurtosis) ** 2 / 24))


@market_jarque_bera.working
def market_jarque_bera_in_steps(days: pd.DataFrame) -> object:
    e = ols("crsp ~ ge + ibm + mobil", days).resid.to_numpy()
    n = len(e)
    z = e / np.std(e, ddof=0)
    skewness, kurtosis = np.mean(z**3), np.mean(z**4)
    return n / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4)


@market_jarque_bera.lookalikes
def market_jarque_bera_lookalikes(days: pd.DataFrame) -> dict[str, object]:
    e = ols("crsp ~ ge + ibm + mobil", days).resid.to_numpy()
    skew, excess = stats.skew(e, bias=False), stats.kurtosis(e, bias=False)
    return {
        "the p-value": stats.chi2.sf(market_jarque_bera(days), 2),
        "the statistic from moments that are corrected for bias, as those of pandas are": len(e)
        * (skew**2 / 6 + excess**2 / 24),
    }


@market_jarque_bera.misconception(
    "You tested the response. Its shape mixes that of the errors with that of the predictors. "
    "Which of them is assumed to be normal?"
)
def tests_the_response(days: pd.DataFrame) -> float:
    return float(stats.jarque_bera(days["crsp"]).statistic)


@market_jarque_bera.misconception(
    "You squared the kurtosis itself, so even normal errors would score highly. What is the "
    "kurtosis of a normal distribution?"
)
def forgets_the_three(days: pd.DataFrame) -> float:
    return jarque_bera_about(days, 0)


@market_jarque_bera.misconception(
    "The 3 has been subtracted twice. What does scipy.stats.kurtosis return for a normal sample?"
)
def subtracts_three_twice(days: pd.DataFrame) -> float:
    return jarque_bera_about(days, 6)


def quantile_plot() -> None:
    errors = np.sort(-np.random.default_rng(4).gamma(2, size=150))
    _, ax = plt.subplots(figsize=(4.6, 3.6))
    ax.scatter(stats.norm.ppf((np.arange(150) + 0.5) / 150), stats.zscore(errors), s=12)
    ax.axline((0, 0), slope=1, color="0.4")
    ax.set(xlabel="Normal quantile", ylabel="Standardised residual")
    plt.show()


read_qq = choice(
    "ch06-read-qq",
    title="Read a Q-Q plot",
    statement="What does this plot of simulated residuals say about the errors?",
    exhibit=quantile_plot,
    alt="A Q-Q plot that arches: the points are below the diagonal at both ends and above it in "
    "the middle.",
    options=[
        wrong(
            "Both tails are heavier than a normal distribution's.",
            "Then the largest residuals would be larger than the normal quantiles. Is the right "
            "end above the line or below it?",
        ),
        wrong(
            "They are skewed to the right.",
            "A long right tail would put the largest residuals far above the line. At which end "
            "are the residuals more extreme than their quantiles?",
        ),
        wrong(
            "Their mean is a curved function of the predictors.",
            "An arch would suggest that in a plot against fitted values. Here the residuals have "
            "been sorted. Do the predictors appear on either axis?",
        ),
        right("They are skewed to the left."),
        wrong(
            "Both tails are lighter than a normal distribution's.",
            "That fits the right end. Is the smallest residual closer to zero than its quantile?",
        ),
    ],
    hints=[
        "Take the two ends one at a time.",
        "At each end, is the residual further from zero than the normal quantile, or closer?",
    ],
    explanation="""
        The smallest residuals are much further from zero than their quantiles, and the largest are
        closer. So the left tail is long and the right one short.
    """,
)

white_degrees = mistake(
    "ch06-white-degrees",
    title="White's test with a dummy",
    statement="""
        In an invented study, 200 wages are regressed on years of experience $x$ and a dummy $g$
        for membership of a union. The analyst then makes White's test.
    """,
    steps=[
        sound(
            "Regress $e^2$ on an intercept and $x$, $g$, $x^2$, $g^2$ and $xg$, leaving out any "
            "column that is redundant. This gives $R^2 = 0.052$.",
            "These are the predictors, their squares and their product, as the test requires. "
            "Write out the columns for a few rows, and read on.",
        ),
        sound(
            r"The statistic is $200 \times 0.052 = 10.4$.",
            "White's statistic is n times the auxiliary R², and the arithmetic is right.",
        ),
        flawed(r"Five variables were listed, so we compare it with $\chi^2_5$."),
        sound(
            "The 5% critical value of that distribution is 11.07, so we do not reject constant "
            "variance.",
            "The quantile is right for that distribution, and the verdict follows. Is it the "
            "right distribution?",
        ),
    ],
    hints=[
        "What do the degrees of freedom of White's test count?",
        "Write out the five columns for one member of a union and one non-member.",
    ],
    explanation=r"""
        A dummy equals its own square, so there are 4 distinct columns. The 5% critical value of
        $\chi^2_4$ is 9.49, and the test rejects.
    """,
)

what_survives = choice(
    "ch06-what-survives",
    title="What can still be believed?",
    statement="""
        A model is fitted to 5000 independently sampled customers. The residual, partial-residual
        and scale-location plots are horizontal, and no observation has a large $h_{ii}$. The Q-Q
        plot shows strong skewness, and the Jarque-Bera p-value is below $10^{-100}$. Which result
        should you distrust most?
    """,
    options=[
        wrong(
            "The estimated coefficients, which are now biased.",
            "Which of the four assumptions did the proof of unbiasedness use?",
        ),
        right("The 99% prediction interval for one new observation."),
        wrong(
            "The 99% confidence interval for one of the slopes.",
            "A slope is a weighted sum of 5000 independent errors, none of which dominates. What "
            "shape does such a sum have?",
        ),
        wrong(
            "The standard errors of the coefficients.",
            "The formula σ²(XᵀX)⁻¹ needs uncorrelated errors of equal variance. Does it need them "
            "to have any particular shape?",
        ),
    ],
    hints=[
        "The tiny p-value says that the errors are not normal. It does not say what that harms.",
        "Which of these results gains nothing from the central limit theorem?",
    ],
    explanation="""
        A prediction interval must hold one new error, whose shape stays the same however many
        observations there are. With skewed errors a symmetric interval reaches too far on one side
        and not far enough on the other.
    """,
)

against_the_response = derivation(
    "ch06-against-the-response",
    title="Why not plot residuals against the response?",
    statement=r"""
        For a fit with an intercept, show that the least-squares line of $e$ on $y$ has slope
        $1 - R^2$, and that the correlation of $e$ and $y$ is $\sqrt{1 - R^2}$. What will that plot
        look like when the model is true but explains little?
    """,
    hints=[
        r"Write $y = \hat y + e$.",
        r"The residuals have mean zero, so the centred sum of products is $e^\top y$. Use "
        "Proposition 6.1.",
    ],
    solution=r"""
        The residuals have mean zero, so the centred sum of products is

        $$
        e^\top y = e^\top \hat y + e^\top e = \mathrm{RSS} .
        $$

        The centred sums of squares of $y$ and $e$ are TSS and RSS. So the slope is
        $\mathrm{RSS}/\mathrm{TSS} = 1 - R^2$, and the correlation is
        $\mathrm{RSS}/\sqrt{\mathrm{RSS} \cdot \mathrm{TSS}} = \sqrt{1 - R^2}$.

        We used no assumption about the errors. When $R^2$ is small, the points lie close to a line
        of slope nearly 1, however right the model is.
    """,
)
