"""Exercises for Chapter 14, a complete analysis."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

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


def written_cells(rng: Rng) -> tuple[list[str]]:
    cells = [
        f"{rng.integers(1, 99)}.{rng.integers(100, 999)},{rng.integers(1, 99)}",
        f" {rng.integers(1, 999)}.{rng.integers(100, 999)} ",
        f"-{rng.integers(1, 99)},{rng.integers(1, 9)}",
        f"{rng.integers(1, 99)},{rng.integers(1, 9)}%",
        f"{rng.integers(1, 999)}",
    ]
    return ([cells[i] for i in rng.permutation(len(cells))],)


@function(
    "ch14-read-numbers",
    title="Numbers as people write them",
    statement="""
        A file writes the decimal mark as a comma and puts a full stop between groups of three
        digits. A cell may have spaces at either end, and may end in a percent sign. Return the
        values of the cells, so that `"1.234,5"` gives `1234.5` and `"12,5%"` gives `0.125`. No cell
        is missing.
    """,
    problem=written_cells,
    edge_cases={
        "millions": lambda rng: ([f"{rng.integers(1, 9)}.050.000,5", "1.000", "0%", "2%"],),
        "spaces round a percentage": lambda rng: ([f" {rng.integers(1, 99)},5% ", " -1.200% "],),
    },
    hints=[
        "Turn each cell into text that `float` reads. Does the order of your replacements matter?",
        "Three characters need attention. Trace `1.234,5%` by hand through each of your steps.",
    ],
    explanation="""
        The full stops must go before the comma becomes one. The other order, like a forgotten
        percent sign, gives a wrong number and no error. That is why a program that reads `1.234`
        and has no other evidence should ask, and not guess.
    """,
)
def read_numbers(cells: list[str]) -> list[float]:
    """Return one number for each cell."""
    values = []
    for cell in cells:
        text = cell.strip().replace(".", "").replace(",", ".")
        values.append(float(text[:-1]) / 100 if text.endswith("%") else float(text))
    return values


@read_numbers.misconception(
    "The percent sign is gone, but the value is 100 times too large. What does the sign mean?"
)
def only_drops_the_percent_sign(cells: list[str]) -> object:
    return read_numbers([cell.replace("%", "") for cell in cells])


@read_numbers.misconception(
    "Your values have lost their decimal marks. If commas become full stops first, which full "
    "stops does the next step remove?"
)
def replaces_in_the_wrong_order(cells: list[str]) -> object:
    return read_numbers([cell.replace(",", "") for cell in cells])


@read_numbers.misconception(
    "A cell with a full stop and no comma came out 1000 times too small. What does a full stop "
    "mean in this file, whether or not the cell has a comma?"
)
def guesses_cell_by_cell(cells: list[str]) -> object:
    return read_numbers([cell if "," in cell else cell.replace(".", ",") for cell in cells])


def fitted_sample(rng: Rng, n: int = 25, k: int = 3) -> tuple[Array, Array, int]:
    X = np.column_stack([np.ones(n), rng.normal(size=(n, k))])
    y = X @ rng.normal(1, 1, k + 1) + rng.normal(scale=2, size=n)
    return y, X @ np.linalg.lstsq(X, y)[0], k


def poor_fit(rng: Rng) -> tuple[Array, Array, int]:
    y, fitted, k = fitted_sample(rng, 12, 2)
    weak = y.mean() + (fitted - y.mean()) / 50
    return (weak + y - fitted) / 100, weak / 100, k


@function(
    "ch14-fit-measures",
    title="The measures of fit",
    statement=r"""
        A least-squares fit with an intercept and `k` predictors gave the values `fitted` for the
        response `y`. Return $(\bar R^2, \mathrm{RMSE}, \mathrm{AIC})$, each as this chapter's
        table of formulas defines it.
    """,
    problem=fitted_sample,
    edge_cases={
        "one predictor": lambda rng: fitted_sample(rng, 8, 1),
        "a poor fit to small values": poor_fit,
    },
    hints=[
        "All three need the RSS. Which of them also need the number of coefficients?",
        "Find $n$, $p$, RSS and TSS first. Only one of the three divides RSS by $n - p$.",
    ],
    explanation=r"""
        Here $p = k + 1$. RMSE and AIC use $\mathrm{RSS}/n$, the maximum-likelihood estimate of
        $\sigma^2$, while $\bar R^2$ compares two unbiased estimates of variance.
    """,
)
def fit_measures(y: Array, fitted: Array, k: int) -> tuple[float, float, float]:
    """Return (adjusted R squared, RMSE, AIC)."""
    n, p = len(y), k + 1
    rss, tss = np.sum((y - fitted) ** 2), np.sum((y - y.mean()) ** 2)
    adjusted = 1 - (rss / (n - p)) / (tss / (n - 1))
    return adjusted, np.sqrt(rss / n), n * np.log(rss / n) + 2 * p


@fit_measures.misconception(
    "Your second number is s, which some programs do call the root mean squared error. What does "
    "this chapter's RMSE divide the RSS by?"
)
def gives_s_for_rmse(y: Array, fitted: Array, k: int) -> object:
    adjusted, rmse, aic = fit_measures(y, fitted, k)
    return adjusted, rmse * np.sqrt(len(y) / (len(y) - k - 1)), aic


@fit_measures.misconception("Your AIC is 2 too small. Which coefficient did the penalty miss?")
def does_not_count_the_intercept(y: Array, fitted: Array, k: int) -> object:
    adjusted, rmse, aic = fit_measures(y, fitted, k)
    return adjusted, rmse, aic - 2


@fit_measures.misconception(
    "Your AIC is −2 log L + 2p, as statsmodels prints it. It ranks models in the same way, but "
    "holds a constant that depends on n. Which form does the chapter's table use?"
)
def uses_the_full_likelihood(y: Array, fitted: Array, k: int) -> object:
    adjusted, rmse, aic = fit_measures(y, fitted, k)
    return adjusted, rmse, aic + len(y) * (1 + np.log(2 * np.pi))


@value(
    "ch14-percent",
    title="A coefficient in words",
    statement="""
        `players` holds 120 of the batters. Regress the natural logarithm of `Salary` on `Hits` and
        `Years`. By what percentage is the median salary higher for a player with 30 more hits and
        the same years? For 25%, give 25 and not 0.25.
    """,
    data=subsample("hitters", 120, ["Salary", "Hits", "Years"]),
    hints=[
        "A difference of logarithms is the logarithm of a ratio.",
        "Find the difference in the fitted logarithm for 30 hits, and only then undo the log.",
    ],
    explanation=r"""
        The ratio of median salaries is $\exp(30\hat\beta)$. The short cut $100 \times 30\hat\beta$
        is good only while the product is small.
    """,
)
def percent(players: pd.DataFrame) -> float:
    slope = ols("log(Salary) ~ Hits + Years", players).params["Hits"]
    return float(100 * (np.exp(30 * slope) - 1))


@percent.from_summary
def percent_as_printed(players: pd.DataFrame, read: Read) -> float:
    slope = ols("log(Salary) ~ Hits + Years", players).params["Hits"]
    return float(100 * (np.exp(30 * read(slope)) - 1))


@percent.working
def percent_in_steps(players: pd.DataFrame) -> object:
    slope = ols("log(Salary) ~ Hits + Years", players).params["Hits"]
    change_in_the_logarithm = 30 * slope
    ratio_of_salaries = np.exp(change_in_the_logarithm)
    return 100 * (ratio_of_salaries - 1)


@percent.lookalikes
def percent_lookalikes(players: pd.DataFrame) -> dict[str, object]:
    slope = ols("log(Salary) ~ Hits + Years", players).params["Hits"]
    return {
        "the percentage by which the other player earns less": 100 * (1 - np.exp(-30 * slope)),
        "the slope compounded as a rate of interest, not as a logarithm": 100
        * ((1 + slope) ** 30 - 1),
    }


@percent.misconception(
    "That is 100 times the difference in the logarithm, which is near the percentage only for "
    "small differences. How do you get a ratio back from its logarithm?"
)
def reads_the_log_as_a_percentage(players: pd.DataFrame) -> float:
    return float(100 * np.log1p(percent(players) / 100))


@percent.misconception(
    "You multiplied the percentage for one hit by 30. Do percentage rises add, or compound?"
)
def adds_percentages(players: pd.DataFrame) -> float:
    return float(3000 * ((1 + percent(players) / 100) ** (1 / 30) - 1))


@percent.misconception(
    "That is one salary as a percentage of the other. How much higher does that make it?"
)
def gives_the_ratio(players: pd.DataFrame) -> float:
    return float(percent(players) + 100)


@value(
    "ch14-size-of-a-curve",
    title="The size of a curve",
    statement="""
        `players` holds 120 of the batters. Start from `log(Salary) ~ Hits + Years`, and add the
        square of `Years`. What share of the first model's residual sum of squares does the square
        remove? Give a fraction between 0 and 1.
    """,
    data=subsample("hitters", 120, ["Salary", "Hits", "Years"]),
    hints=[
        "This is the $f$ of Proposition 14.2. In a formula, a square goes inside `I(...)`.",
        "Fit both models and compare their `ss_resid`. Or get there from the square's $t$.",
    ],
    explanation=r"""
        The share is $1 - \mathrm{RSS}/\mathrm{RSS}_0$, which equals $t^2/(t^2 + \nu)$. Unlike
        the p-value, it tends to a constant as observations are added.
    """,
)
def size_of_a_curve(players: pd.DataFrame) -> float:
    line = ols("log(Salary) ~ Hits + Years", players)
    curve = ols("log(Salary) ~ Hits + Years + I(Years**2)", players)
    return float(1 - curve.ss_resid / line.ss_resid)


@size_of_a_curve.from_summary
def size_of_a_curve_as_printed(players: pd.DataFrame, read: Read) -> float:
    line = ols("log(Salary) ~ Hits + Years", players)
    curve = ols("log(Salary) ~ Hits + Years + I(Years**2)", players)
    return 1 - (read(curve.sigma) / read(line.sigma)) ** 2 * curve.df_resid / line.df_resid


@size_of_a_curve.working
def size_of_a_curve_in_steps(players: pd.DataFrame) -> object:
    first_model = ols("log(Salary) ~ Hits + Years", players)
    second_model = ols("log(Salary) ~ Hits + Years + I(Years**2)", players)
    first_sum_of_squares, second_sum_of_squares = first_model.ss_resid, second_model.ss_resid
    reduction = first_sum_of_squares - second_sum_of_squares
    return reduction / first_sum_of_squares


@size_of_a_curve.lookalikes
def size_of_a_curve_lookalikes(players: pd.DataFrame) -> dict[str, object]:
    line = ols("log(Salary) ~ Hits + Years", players)
    curve = ols("log(Salary) ~ Hits + Years + I(Years**2)", players)
    return {
        "the share by which s² falls, not the RSS": 1 - (curve.sigma / line.sigma) ** 2,
        "the share by which s falls, not the RSS": 1 - curve.sigma / line.sigma,
        "the F statistic for the square": (line.ss_resid - curve.ss_resid) / curve.sigma**2,
        "the rise in adjusted R²": curve.rsquared_adj - line.rsquared_adj,
        "the R² of the larger model": curve.rsquared,
    }


@size_of_a_curve.misconception(
    "That is the rise in R², a share of the total sum of squares. A share of what was asked for?"
)
def gives_the_rise_in_r_squared(players: pd.DataFrame) -> float:
    line = ols("log(Salary) ~ Hits + Years", players)
    return float(size_of_a_curve(players) * (1 - line.rsquared))


@size_of_a_curve.misconception(
    "You divided by the larger model's RSS, as an F statistic does. Whose RSS is being reduced?"
)
def divides_by_the_new_rss(players: pd.DataFrame) -> float:
    return float(1 / (1 - size_of_a_curve(players)) - 1)


def doses_in_order() -> None:
    rng = np.random.default_rng(3)
    dose = np.sort(rng.uniform(0, 10, 120))
    fit = ols("y ~ dose", {"dose": dose, "y": np.exp(0.4 * dose) + rng.normal(size=120)})
    _, ax = plt.subplots()
    ax.scatter(fit.fittedvalues, fit.resid)
    ax.set(xlabel="Fitted value", ylabel="Residual")
    plt.show()


first_step = choice(
    "ch14-first-step",
    title="Several alarms",
    statement="""
        These simulated residuals come from separate specimens, listed in order of dose. Tests
        reject constant variance, independence and normality. What should be done first?
    """,
    exhibit=doses_in_order,
    alt="Residuals against fitted values for 120 simulated specimens. They lie in a narrow band "
    "of even width, which is above zero at both ends and below it in the middle.",
    options=[
        wrong(
            "Use Newey-West standard errors, since neighbouring residuals are alike.",
            "They are alike because neighbours have similar doses. Would shuffling the rows change "
            "the experiment? Would it change the Durbin-Watson statistic?",
        ),
        wrong(
            "Use HC3 standard errors, since they are valid whatever the errors' variances.",
            "They change the standard errors and leave the fitted line as it is. Look at the plot: "
            "is it the width of the band that changes?",
        ),
        right("Add a curve in dose, since the residuals follow the fitted values."),
        wrong(
            "Remove the observations with the largest residuals, since they cause the skew.",
            "Those rows continue the pattern of their neighbours. If they went, which rows would "
            "have the largest residuals next?",
        ),
    ],
    hints=[
        "Each of those three tests takes one assumption for granted. Which?",
        "Follow the middle of the band from left to right, and then look at its width.",
    ],
    explanation="""
        The errors were independent and normal with one variance. The residuals hold the curve that
        the line missed, and every test reacts to that.
    """,
)

many_rows = choice(
    "ch14-many-rows",
    title="A million observations",
    statement=r"""
        In a fit to a million independent observations, Breusch-Pagan gives $p < 10^{-20}$. The
        spread of the residuals varies by 2% across the data, and each HC3 standard error is within
        1% of the classical one. Which sentence belongs in the paper?
    """,
    options=[
        wrong(
            "The variance is severely non-constant, so the standard errors are invalid.",
            "A p-value measures evidence, and grows more extreme with n for any departure at all. "
            "Which numbers here say how wrong the standard errors are?",
        ),
        right("The variance is not quite constant, but the conclusions do not depend on it."),
        wrong(
            "The variance is constant; the test gave a false alarm.",
            "So small a p-value is hardly chance. Can a departure be real and yet unimportant?",
        ),
        wrong(
            "The test was repeated on 100 observations and passed, which confirms the assumption.",
            "Throwing data away makes any test pass. What can a test with almost no power confirm?",
        ),
    ],
    hints=[
        "Separate two questions: is there a departure, and how large is it?",
        "What would the reader do differently if the HC3 errors were printed instead?",
    ],
    explanation="""
        The p-value shows that the variance is not exactly constant. The two ratios show that the
        departure is too small to change an interval noticeably. A paper should give both.
    """,
)

worked_report = mistake(
    "ch14-worked-report",
    title="A report by hand",
    statement=r"""
        The 19-row table, with four predictors, has $\mathrm{TSS} = 133.769$ and
        $\mathrm{RegSS} = 18.952$. Someone completes the report by hand.
    """,
    steps=[
        sound(
            r"$\mathrm{RSS} = 114.817$, on 14 degrees of freedom.",
            "The sums of squares add up, and 19 rows less 5 coefficients leave 14.",
        ),
        sound(
            r"$\bar R^2 = 1 - (114.817/14)/(133.769/18) = -0.104$.",
            "Adjusted R² can be negative: it is so whenever F is below 1. Look further on.",
        ),
        flawed(r"$\mathrm{AIC} = 19 \log(18.952/19) + 10 = 9.95$."),
        sound(
            r"The intercept alone has $\mathrm{AIC} = 19 \log(133.769/19) + 2 = 39.08$, so the "
            "four predictors are a great improvement.",
            "The 39.08 is right, and the verdict follows from the step before. Can four predictors "
            "with F below 1 really lower the AIC?",
        ),
    ],
    hints=[
        "Should a model that explains less get a better score or a worse one?",
        "See which sum of squares each formula needs, and which it was given.",
    ],
    explanation=r"""
        AIC takes the residual sum of squares: $19 \log(114.817/19) + 10 = 44.18$, which is worse
        than the intercept's. The abbreviation SSR means the regression sum in some books and the
        residual sum in others, so check a borrowed formula on a case whose answer you know.
    """,
)

selected_on_the_response = derivation(
    "ch14-selected-response",
    title="When the response decides who is seen",
    statement=r"""
        Let $x$ and $y$ be jointly normal with correlation $\rho$, and let $\beta$ be the slope of
        $y$ on $x$. Observations are kept by a rule that looks only at $y$. Among them, the variance
        of $y$ is $c < 1$ times what it was. Show that the least-squares slope among those kept
        tends to $\beta c / (1 - \rho^2 + c\rho^2)$. When is there no bias?
    """,
    hints=[
        "Proposition 14.1 says that one of the two regressions is unharmed. Which one?",
        r"Write $x = a + by + u$ with $u$ independent of $y$, and find "
        r"$\operatorname{Cov}(x, y)$ and $\operatorname{Var} x$ after the selection.",
    ],
    solution=r"""
        By joint normality $x = a + by + u$, where $b = \rho\sigma_x/\sigma_y$, and $u$ is
        independent of $y$ with variance $(1 - \rho^2)\sigma_x^2$. A rule that looks only at $y$
        leaves $u$ as it was. So among those kept

        $$
        \begin{aligned}
        \operatorname{Cov}(x, y) &= b\,c\,\sigma_y^2 = c\rho\,\sigma_x\sigma_y, \\
        \operatorname{Var} x &= c\rho^2\sigma_x^2 + (1 - \rho^2)\sigma_x^2 .
        \end{aligned}
        $$

        The slope tends to their ratio, and $\beta = \rho\sigma_y/\sigma_x$ gives the result. The
        denominator exceeds $c$ by $(1 - c)(1 - \rho^2)$, so the slope shrinks towards zero. It is
        unbiased only if $\beta = 0$ or the fit is perfect, and more data do not help.
    """,
)
