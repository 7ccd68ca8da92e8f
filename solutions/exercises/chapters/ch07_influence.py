"""Exercises for Chapter 7, leverage and influence."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from solutions import influence, ols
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


def scattered_rows(rng: Rng, n: int = 12, k: int = 2) -> tuple[Array, Array]:
    X = np.column_stack([np.ones(n), rng.standard_t(4, (n, k))])
    return X, X @ rng.normal(size=k + 1) + 2 * rng.standard_t(4, n)


def residuals_and_leverages(X: Array, y: Array) -> tuple[Array, Array]:
    Q = np.linalg.qr(X).Q
    return y - Q @ (Q.T @ y), np.sum(Q**2, axis=1)


def standardised(X: Array, y: Array) -> Array:
    e, h = residuals_and_leverages(X, y)
    return np.asarray(e / np.sqrt(e @ e / (len(y) - X.shape[1]) * (1 - h)))


@function(
    "ch07-studentised",
    title="Studentised residuals",
    statement="""
        Return all $n$ studentised residuals $t_i$ of the regression of `y` on `X`, whose first
        column is all ones. Each uses the estimate $s_{(i)}$ from the other observations. One fit is
        enough.
    """,
    problem=scattered_rows,
    edge_cases={
        "two residual degrees of freedom": lambda rng: scattered_rows(rng, 5),
        "four predictors": lambda rng: scattered_rows(rng, 15, 4),
    },
    hints=[
        "You need the residuals, the leverages, and an estimate of $\\sigma$ for each observation.",
        "Theorem 7.2 says how much RSS falls when an observation leaves. How many degrees of "
        "freedom does the smaller fit have?",
    ],
    explanation="""
        Without observation $i$, RSS falls by $e_i^2/(1 - h_{ii})$ and the degrees of freedom by
        one.
    """,
)
def studentised(X: Array, y: Array) -> Array:
    """Return the n studentised residuals for X (n x p, with its column of ones) and y (n)."""
    n, p = X.shape
    e, h = residuals_and_leverages(X, y)
    variance_without = (e @ e - e**2 / (1 - h)) / (n - p - 1)
    t: Array = e / np.sqrt(variance_without * (1 - h))
    return t


@studentised.working
def studentised_in_steps(X: Array, y: Array) -> object:
    n, p = X.shape
    hat_matrix = X @ np.linalg.inv(X.T @ X) @ X.T
    e, h = y - hat_matrix @ y, np.diag(hat_matrix)
    s = np.sqrt(np.sum(e**2) / (n - p))
    standardised_residuals = e / (s * np.sqrt(1 - h))
    return standardised_residuals * np.sqrt((n - p - 1) / (n - p - standardised_residuals**2))


@studentised.misconception(
    "These are the standardised residuals, which some programs also call studentised. They divide "
    "by an s that the observation itself has inflated. Which observations should estimate σ?"
)
def gives_the_standardised_residuals(X: Array, y: Array) -> object:
    return standardised(X, y)


@studentised.misconception(
    "You divided the smaller residual sum of squares by n − p. How many observations does that "
    "fit have?"
)
def keeps_the_degrees_of_freedom(X: Array, y: Array) -> object:
    df = len(y) - X.shape[1]
    return studentised(X, y) * np.sqrt(df / (df - 1))


@studentised.misconception(
    "You took only eᵢ² off RSS. Once the observation has gone, the fit moves closer to the "
    "others, so RSS falls by more. By how much?"
)
def only_removes_the_square(X: Array, y: Array) -> object:
    e, h = residuals_and_leverages(X, y)
    return e / np.sqrt((e @ e - e**2) / (len(y) - X.shape[1] - 1) * (1 - h))


@studentised.misconception(
    "You divided by the deleted s alone, as if each residual had variance σ². What is the variance "
    "of a residual whose observation has leverage h?"
)
def ignores_the_leverage(X: Array, y: Array) -> object:
    return studentised(X, y) * np.sqrt(1 - residuals_and_leverages(X, y)[1])


@function(
    "ch07-cooks-distance",
    title="Cook's distance",
    statement="Return Cook's distance $D_i$ for every observation. The first column of `X` is "
    "all ones.",
    problem=scattered_rows,
    edge_cases={
        "one predictor": lambda rng: scattered_rows(rng, k=1),
        "four predictors": lambda rng: scattered_rows(rng, 15, 4),
    },
    hints=[
        "Influence is discrepancy times leverage. Which residual measures the discrepancy here?",
        "Find $e$, $h$ and $s$ from one fit, and use Corollary 7.4. To check yourself, leave one "
        "observation out and apply the definition.",
    ],
    explanation="""
        Cook's distance uses the full fit's $s$, so that all observations are measured on one scale,
        and divides by the number of coefficients, intercept included.
    """,
)
def cooks_distance(X: Array, y: Array) -> Array:
    """Return the n Cook's distances for X (n x p, with its column of ones) and y (n)."""
    n, p = X.shape
    e, h = residuals_and_leverages(X, y)
    r_squared = e**2 / (e @ e / (n - p) * (1 - h))
    distances: Array = r_squared / p * h / (1 - h)
    return distances


@cooks_distance.working
def cooks_distance_in_steps(X: Array, y: Array) -> object:
    n, p = X.shape
    hat_matrix = X @ np.linalg.inv(X.T @ X) @ X.T
    e, h = y - hat_matrix @ y, np.diag(hat_matrix)
    s_squared = np.sum(e**2) / (n - p)
    return e**2 / (p * s_squared) * h / (1 - h) ** 2


@cooks_distance.misconception(
    "You divided by the number of predictors. How many coefficients can move when an observation "
    "leaves?"
)
def leaves_out_the_intercept(X: Array, y: Array) -> object:
    return cooks_distance(X, y) * X.shape[1] / (X.shape[1] - 1)


@cooks_distance.misconception(
    "You used the studentised residual, which gives DFFITS² / p. Which estimate of σ is in the "
    "definition of Cook's distance?"
)
def uses_the_studentised_residual(X: Array, y: Array) -> object:
    return cooks_distance(X, y) * (studentised(X, y) / standardised(X, y)) ** 2


@cooks_distance.misconception(
    "Each of your distances is too small by the factor 1 − h. That factor enters twice: once "
    "beside h, and once more where?"
)
def loses_one_factor(X: Array, y: Array) -> object:
    return cooks_distance(X, y) * (1 - residuals_and_leverages(X, y)[1])


@value(
    "ch07-outlier-test",
    title="An outlier among the households?",
    statement="""
        `homes` holds 20 of Engel's households. Fit `log(foodexp) ~ log(income)`. Give the largest
        absolute studentised residual, and the value that it must exceed for the two-sided
        Bonferroni outlier test to reject at the 5% level, as a tuple in that order.
    """,
    data=subsample("engel", 20),
    hints=[
        "`influence` has the residuals. The critical value is a quantile of their distribution.",
        "Share the 5% among all the observations, and then between the two tails. Theorem 7.3 "
        "gives the degrees of freedom.",
    ],
    explanation="""
        Each of 20 observations gets two tails of area $0.05/40$, under the $t$ distribution on
        $20 - 2 - 1 = 17$ degrees of freedom. The threshold is far above the familiar 2.
    """,
)
def household_outlier(homes: pd.DataFrame) -> tuple[float, float]:
    """Return (largest residual, critical value)."""
    fit = ols("log(foodexp) ~ log(income)", homes)
    largest = influence(fit)["studentized"].abs().max()
    return largest, float(stats.t.isf(0.05 / (2 * fit.nobs), fit.df_resid - 1))


@household_outlier.working
def household_outlier_in_steps(homes: pd.DataFrame) -> object:
    fit = ols("log(foodexp) ~ log(income)", homes)
    e, h = fit.resid.to_numpy(), np.asarray(fit.leverage)
    n, p = len(e), 2
    variance_without_the_row = (e @ e - e**2 / (1 - h)) / (n - p - 1)
    studentised_residuals = e / np.sqrt(variance_without_the_row * (1 - h))
    largest_residual = np.max(np.abs(studentised_residuals))
    critical_value = stats.t.ppf(1 - 0.05 / (2 * n), n - p - 1)
    return largest_residual, critical_value


@household_outlier.misconception(
    "Your critical value suits one observation that was named in advance. From how many did you "
    "pick the largest?"
)
def makes_no_correction(homes: pd.DataFrame) -> object:
    return household_outlier(homes)[0], stats.t.isf(0.025, 17)


@household_outlier.misconception(
    "You put each observation's whole share of the 5% in one tail. Can an outlier lie on either "
    "side?"
)
def uses_one_tail(homes: pd.DataFrame) -> object:
    return household_outlier(homes)[0], stats.t.isf(0.05 / 20, 17)


@household_outlier.misconception(
    "Your first number is the largest standardised residual, which has no t distribution. Which "
    "residual leaves the observation out of the estimate of σ?"
)
def tests_the_standardised_residual(homes: pd.DataFrame) -> object:
    table = influence(ols("log(foodexp) ~ log(income)", homes))
    return table["standardized"].abs().max(), household_outlier(homes)[1]


@household_outlier.misconception(
    "Your critical value has n − p degrees of freedom. From how many observations is σ estimated "
    "in a studentised residual?"
)
def uses_the_fits_degrees_of_freedom(homes: pd.DataFrame) -> object:
    return household_outlier(homes)[0], stats.t.isf(0.05 / 40, 18)


@value(
    "ch07-one-coefficient",
    title="Who moves the slope of income?",
    statement="""
        `jobs` holds 50 Canadian occupations. Fit `prestige ~ education + income`, and find the
        observation whose DFBETAS for income is largest in absolute value. Give the coefficient of
        income without that observation, in points per 1000 dollars.
    """,
    data=subsample("prestige", 50, ["occupation", "education", "income", "prestige"]),
    hints=[
        "`influence` has a column for each coefficient. An observation can pull either way.",
        "Take `idxmax` of the absolute values, drop that observation and fit again. Income is "
        "recorded in dollars.",
    ],
    explanation="""
        Compare your answer with the full fit's. A few very high incomes have great leverage on
        this scale, and Chapter 6 showed that the line is the wrong shape for them. The cure is the
        logarithm of income, and not deletion.
    """,
)
def slope_without(jobs: pd.DataFrame) -> float:
    formula = "prestige ~ education + income"
    row = influence(ols(formula, jobs))["dfbetas_income"].abs().idxmax()
    return float(1000 * ols(formula, jobs.drop(index=row)).params["income"])


FORMULA = "prestige ~ education + income"


@slope_without.working
def slope_without_in_steps(jobs: pd.DataFrame) -> object:
    fit = ols("prestige ~ education + income", jobs)
    measure_of_influence = influence(fit)["dfbetas_income"].to_numpy()
    chosen_row = int(np.argmax(np.abs(measure_of_influence)))
    jobs = jobs.drop(index=jobs.index[chosen_row])
    slope = ols("prestige ~ education + income", jobs).params["income"]
    return 1000 * slope


@slope_without.lookalikes
def slope_without_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    fit = ols("prestige ~ education + income", jobs)
    whole, measure = 1000 * fit.params["income"], influence(fit)["dfbetas_income"]
    return {
        "the coefficient with every row still in": whole,
        "the change in the coefficient": whole - slope_without(jobs),
        "the largest DFBETAS itself": measure.abs().max(),
    }


@slope_without.misconception(
    "You dropped the observation with the largest positive DFBETAS. Is a negative one greater in "
    "size?"
)
def ignores_the_sign(jobs: pd.DataFrame) -> float:
    row = influence(ols(FORMULA, jobs))["dfbetas_income"].idxmax()
    return float(1000 * ols(FORMULA, jobs.drop(index=row)).params["income"])


@slope_without.misconception(
    "You moved the coefficient the wrong way. The deletion formula gives the full estimate minus "
    "the one without the observation. Should you add that, or subtract it?"
)
def adds_the_change(jobs: pd.DataFrame) -> float:
    return float(2000 * ols(FORMULA, jobs).params["income"] - slope_without(jobs))


@slope_without.misconception("That is in points per dollar. What is it per 1000 dollars?")
def stays_in_dollars(jobs: pd.DataFrame) -> float:
    return float(slope_without(jobs) / 1000)


def four_marked_points() -> None:
    rng = np.random.default_rng(3)
    x = rng.uniform(0, 6, 25)
    _, ax = plt.subplots(figsize=(5.6, 3.6))
    ax.scatter(x, 2 + x + rng.normal(scale=0.6, size=25))
    for letter, point in {"A": (3.6, 12), "B": (12, 13), "C": (-4, 4), "D": (4.5, 2)}.items():
        ax.scatter(*point, color="C3", marker="D")
        ax.annotate(letter, point, xytext=(7, -3), textcoords="offset points")
    ax.set(xlabel="x", ylabel="y", xlim=(-5, 15))
    plt.show()


most_influential = choice(
    "ch07-most-influential",
    title="Which point matters most?",
    statement="A line is fitted to all these simulated points. Whose Cook's distance is largest?",
    exhibit=four_marked_points,
    alt="A rising band of points. A is far above its middle, B is far to the right and in line "
    "with it, C is far to the left and above its line, and D is below its middle.",
    options=[
        wrong(
            "Point A",
            "A has the largest residual, but it stands near the mean of x, where a point can lift "
            "the line a little and cannot turn it. What is the other factor in Cook's distance?",
        ),
        wrong(
            "Point B",
            "B has the most leverage. But cover it and extend the line through the others: would "
            "that line pass far from B?",
        ),
        right("Point C"),
        wrong(
            "Point D",
            "D is well off the line, but its x is ordinary, and many neighbours hold the line in "
            "place there. Which points have no such neighbours?",
        ),
    ],
    hints=[
        "Cover each point in turn, and imagine the line through the rest.",
        "Rate each point twice: for its distance from the mean of $x$, and from that line.",
    ],
    explanation="""
        Only C has both high leverage and a large deleted residual. A and D are outliers with
        little leverage, and B has leverage but agrees with the rest.
    """,
)

bounded_residual = mistake(
    "ch07-no-outliers",
    title="No outliers?",
    statement=r"""
        In an invented experiment, 3 predictors and an intercept are fitted to 8 observations, with
        $s = 5$. Observation 6 has the largest standardised residual. Its raw residual is 7.96 and
        its leverage 0.36. The software's column of "studentised residuals" holds
        $e_i/(s\sqrt{1 - h_{ii}})$.
    """,
    steps=[
        sound(
            "The mean leverage is $4/8$, so the leverage of observation 6 is below average.",
            "The leverages sum to the number of coefficients, which is 4 with the intercept.",
        ),
        sound(
            r"The software's value for observation 6 is $7.96/(5 \times 0.8) = 1.99$.",
            "The root of 1 − 0.36 is 0.8, and the arithmetic is right. Which residual is it?",
        ),
        flawed("Under the model it has a $t$ distribution on $8 - 4 - 1 = 3$ degrees of freedom."),
        sound(
            "It is below 3.18, the two-sided 5% critical value of that distribution, so there is "
            "no outlier even before Bonferroni's correction.",
            "The quantile is right, and the verdict would follow from the step before. Could any "
            "data have pushed this value past 3.18?",
        ),
    ],
    hints=[
        "Go by the formula, and not by the name of the column.",
        "What is the largest value that this residual can take when $n - p = 4$?",
    ],
    explanation=r"""
        The column holds $r_i$, which cannot exceed $\sqrt{n - p} = 2$. The residual with a $t$
        distribution is $t_i = 1.99\sqrt{3/(4 - 1.99^2)} = 17.3$. Its Bonferroni p-value is below
        0.01: observation 6 is a very clear outlier.
    """,
)

what_next = choice(
    "ch07-what-next",
    title="What next?",
    statement="""
        In an invented study of 60 shops, one has a Cook's distance of 1.4, and no other is above
        0.1. Its record is correct, and it belongs to the population under study. The effect of
        advertising is significant with this shop, and near zero without it. What should you report?
    """,
    options=[
        right("Both fits, saying that the evidence for an effect comes from one shop."),
        wrong(
            "The fit without the shop, since a distance above 1 marks an invalid observation.",
            "Cook's distance measures how much an observation matters, and not whether it is "
            "wrong. What happened to coverage when flagged observations were dropped?",
        ),
        wrong(
            "The fit with the shop and nothing more, since the record is correct.",
            "Keeping the shop is reasonable. But would a reader who sees n = 60 guess how much "
            "evidence there really is?",
        ),
        wrong(
            "The fit with the shop if the outlier test does not reject, and otherwise the one "
            "without.",
            "That test asks whether the response is surprising. Whichever way it comes out, does "
            "the conclusion stop depending on one shop?",
        ),
    ],
    hints=[
        "Is there any reason, apart from its effect on the fit, to remove the shop?",
        "What would a reader need to know in order to weigh the result?",
    ],
    explanation="""
        There are no grounds for deletion, and none for hiding how fragile the result is. The two
        fits also point to the next step: find more shops like this one.
    """,
)

dummy_for_a_row = derivation(
    "ch07-dummy-for-a-row",
    title="A dummy for one observation",
    statement=r"""
        Add to the model a column $u_i$ that is 1 in row $i$ and 0 elsewhere. Show that its
        estimated coefficient is the deleted residual $d_i$, and that its $t$ statistic is the
        studentised residual $t_i$.
    """,
    hints=[
        "Use the Frisch-Waugh-Lovell theorem. What are the residuals of $u_i$ and of $y$ on $X$?",
        r"Show that $(I - H)u_i$ has squared length $1 - h_{ii}$. Then find by how much the new "
        "column lowers RSS.",
    ],
    solution=r"""
        The residuals of $y$ and $u_i$ on $X$ are $e$ and $\tilde u = (I - H)u_i$. Since $I - H$ is
        a projection, $\tilde u^\top \tilde u = u_i^\top (I - H) u_i = 1 - h_{ii}$ and
        $\tilde u^\top e = e_i$. By the Frisch-Waugh-Lovell theorem the coefficient is

        $$
        \frac{\tilde u^\top e}{\tilde u^\top \tilde u} = \frac{e_i}{1 - h_{ii}} = d_i ,
        $$

        with variance $\sigma^2/(1 - h_{ii})$. The column lowers RSS by $e_i^2/(1 - h_{ii})$, which
        leaves $\mathrm{RSS}_{(i)}$ on $n - p - 1$ degrees of freedom. So the larger model estimates
        $\sigma$ by $s_{(i)}$, and the $t$ statistic is $d_i\sqrt{1 - h_{ii}}/s_{(i)} = t_i$.

        Giving an observation a parameter of its own is the same as deleting it, and the outlier
        test is an ordinary $t$ test of that parameter.
    """,
)
