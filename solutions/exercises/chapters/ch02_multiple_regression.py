"""Exercises for Chapter 2, multiple regression."""

import numpy as np
import pandas as pd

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


def correlated_predictors(rng: Rng, n: int = 20, k: int = 3) -> tuple[Array, Array]:
    predictors = rng.normal(2, 1, (n, k)) + rng.normal(size=(n, 1))
    return predictors, 4 + predictors @ rng.normal(size=k) + rng.normal(scale=2, size=n)


def design_and_response(rng: Rng, n: int = 20, k: int = 3) -> tuple[Array, Array]:
    predictors, y = correlated_predictors(rng, n, k)
    return np.column_stack([np.ones(n), predictors]), y


def mixed_signs(rng: Rng) -> tuple[Array, Array]:
    predictors, y = correlated_predictors(rng, 12, 2)
    return predictors - 3, y - y.mean() - 1


@function(
    "ch02-coefficients",
    title="Solve the normal equations",
    statement=r"""
        `predictors` is $n \times k$ and has no column of ones. Return the $k + 1$ least-squares
        coefficients of the model with an intercept, the intercept first.
    """,
    problem=correlated_predictors,
    edge_cases={
        "one predictor": lambda rng: correlated_predictors(rng, k=1),
        "as many coefficients as rows": lambda rng: correlated_predictors(rng, n=4),
        "responses of both signs": mixed_signs,
    },
    hints=[
        "The formulas of the chapter are about the design matrix. How does it differ from "
        "`predictors`?",
        "`np.column_stack` joins columns, and `np.linalg.solve(A, b)` solves $Ax = b$.",
    ],
    explanation=r"Add the column of ones, and solve $X^\top X \hat\beta = X^\top y$.",
)
def coefficients(predictors: Array, y: Array) -> Array:
    """Return the k + 1 coefficients, intercept first."""
    X = np.column_stack([np.ones(len(y)), predictors])
    return np.asarray(np.linalg.solve(X.T @ X, X.T @ y))


@coefficients.working
def coefficients_in_steps(predictors: Array, y: Array) -> object:
    design_matrix = np.column_stack([np.ones(len(y)), predictors])
    inverse = np.linalg.inv(design_matrix.T @ design_matrix)
    return inverse @ design_matrix.T @ y


@coefficients.misconception(
    "You have one coefficient too few, and your plane is forced through the origin. Which column "
    "of the design matrix carries the intercept?"
)
def omits_the_ones(predictors: Array, y: Array) -> object:
    return np.linalg.lstsq(predictors, y)[0]


@coefficients.misconception(
    "Those are the slopes of k separate simple regressions. When the predictors are correlated, "
    "each of them takes credit for the others. What solves for all the slopes at once?"
)
def fits_each_predictor_alone(predictors: Array, y: Array) -> object:
    centred = predictors - predictors.mean(axis=0)
    slopes = centred.T @ y / (centred**2).sum(axis=0)
    return np.append(y.mean() - predictors.mean(axis=0) @ slopes, slopes)


@coefficients.misconception(
    "The numbers are right, but the intercept comes last. Where did you put the column of ones?"
)
def puts_the_intercept_last(predictors: Array, y: Array) -> object:
    return np.roll(coefficients(predictors, y), -1)


def design_with_mixed_signs(rng: Rng) -> tuple[Array, Array]:
    predictors, y = mixed_signs(rng)
    return np.column_stack([np.ones(len(y)), predictors]), y


@function(
    "ch02-standard-errors",
    title="Standard errors",
    statement=r"""
        `X` is an $n \times p$ design matrix that already has its column of ones. Return the
        standard errors of the $p$ coefficients.
    """,
    problem=design_and_response,
    edge_cases={
        "one residual degree of freedom": lambda rng: design_and_response(rng, n=5),
        "responses of both signs": design_with_mixed_signs,
    },
    hints=[
        "Theorem 2.3 gives the covariance matrix. Where in it are the variances?",
        r"Find the residuals, then $s^2$, then the diagonal of $s^2 (X^\top X)^{-1}$.",
    ],
    explanation=r"""
        The variances are the diagonal of $\sigma^2 (X^\top X)^{-1}$, and $\mathrm{RSS}/(n - p)$
        estimates $\sigma^2$.
    """,
)
def standard_errors(X: Array, y: Array) -> Array:
    """Return the p standard errors."""
    n, p = X.shape
    e = y - X @ np.linalg.solve(X.T @ X, X.T @ y)
    return np.asarray(np.sqrt(e @ e / (n - p) * np.diag(np.linalg.inv(X.T @ X))))


@standard_errors.misconception(
    "Your errors are too small by √((n − p) / n): you used the maximum-likelihood variance RSS / "
    "n. What is the expected value of RSS?"
)
def divides_by_n(X: Array, y: Array) -> object:
    return standard_errors(X, y) * np.sqrt(1 - X.shape[1] / len(X))


@standard_errors.misconception(
    "You divided RSS by n − 2, as for a line. How many coefficients does this model have?"
)
def divides_by_n_minus_two(X: Array, y: Array) -> object:
    return standard_errors(X, y) * np.sqrt((len(X) - X.shape[1]) / (len(X) - 2))


@standard_errors.misconception(
    "You took the reciprocals of the diagonal of X'X. That equals the diagonal of the inverse only "
    "if the columns are orthogonal. Which comes first, inverting or taking the diagonal?"
)
def inverts_only_the_diagonal(X: Array, y: Array) -> object:
    return standard_errors(X, y) / np.sqrt(np.diag(np.linalg.inv(X.T @ X)) * np.diag(X.T @ X))


@standard_errors.misconception("Those are variances. What has the units of the coefficients?")
def gives_the_variances(X: Array, y: Array) -> object:
    return standard_errors(X, y) ** 2


@value(
    "ch02-standardised",
    title="A standardised coefficient",
    statement="""
        `patients` holds 80 people with diabetes. Regress the progress of the disease (`target`) on
        body mass index (`bmi`), blood pressure (`bp`) and `age`. Give the standardised coefficient
        of `bmi`. Divide by $n - 1$ in both standard deviations, as pandas' `std` does.
    """,
    data=subsample("diabetes", 80, ["target", "bmi", "bp", "age"]),
    hints=[
        "It counts standard deviations of the response per standard deviation of the predictor.",
        "Write down the units of the ordinary slope, and multiply and divide until none is left.",
    ],
    explanation="Multiply the slope by the predictor's standard deviation and divide by the "
    "response's. Standardising every column before fitting gives the same number.",
)
def standardised(patients: pd.DataFrame) -> float:
    slope = ols("target ~ bmi + bp + age", patients).params["bmi"]
    return float(slope * patients["bmi"].std() / patients["target"].std())


@standardised.from_summary
def standardised_as_printed(patients: pd.DataFrame, read: Read) -> float:
    slope = ols("target ~ bmi + bp + age", patients).params["bmi"]
    return float(read(slope) * patients["bmi"].std() / patients["target"].std())


@standardised.working
def standardised_in_steps(patients: pd.DataFrame) -> object:
    slope = ols("target ~ bmi + bp + age", patients).params["bmi"]
    spread_of_the_predictor = patients["bmi"].std(ddof=1)
    spread_of_the_response = patients["target"].std(ddof=1)
    return slope * spread_of_the_predictor / spread_of_the_response


@standardised.lookalikes
def standardised_lookalikes(patients: pd.DataFrame) -> dict[str, object]:
    fit = ols("target ~ bmi + bp + age", patients)
    scaled = (patients - patients.mean()) / patients.std()
    return {
        "the t statistic": fit.tvalues["bmi"],
        "the standardised coefficient of bp": ols(fit.formula or "", scaled).params["bp"],
        "the standardised coefficient of age": ols(fit.formula or "", scaled).params["age"],
    }


@standardised.misconception(
    "That is the correlation of bmi with target, which is the standardised slope only when bmi is "
    "the sole predictor. What must be held fixed here?"
)
def gives_the_correlation(patients: pd.DataFrame) -> float:
    return patients["bmi"].corr(patients["target"])


@standardised.misconception(
    "Your ratio of standard deviations is upside down. The slope is in units of target per unit of "
    "bmi: which of the two must you divide by?"
)
def inverts_the_ratio(patients: pd.DataFrame) -> float:
    return float(standardised(patients) * patients["target"].var() / patients["bmi"].var())


@standardised.misconception(
    "You standardised the predictor but not the response, so your number is still in the units of "
    "target."
)
def leaves_the_response_raw(patients: pd.DataFrame) -> float:
    return float(standardised(patients) * patients["target"].std())


def _separate_lines(jobs: pd.DataFrame) -> pd.Series:
    return ols("prestige ~ education * type", jobs).params


@value(
    "ch02-gap",
    title="A gap in a model with an interaction",
    statement="""
        `jobs` holds 70 occupations. Fit `prestige ~ education * type`. By how many points does the
        fitted prestige of a white-collar occupation (`wc`) exceed that of a blue-collar one (`bc`)
        when both average 10 years of education? The answer may be negative.
    """,
    data=subsample("prestige", 70, ["prestige", "education", "type"]),
    hints=[
        "Write out the fitted line of each of the two types.",
        "Subtract one line from the other. Two coefficients survive, and one of them is multiplied "
        "by education.",
    ],
    explanation="""
        The lines differ in intercept and in slope, so the gap depends on education. Subtracting two
        predictions gives the same answer.
    """,
)
def gap(jobs: pd.DataFrame) -> float:
    b = ols("prestige ~ education * type", jobs).params
    return float(b["type[T.wc]"] + 10 * b["education:type[T.wc]"])


@gap.from_summary
def gap_as_printed(jobs: pd.DataFrame, read: Read) -> float:
    b = ols("prestige ~ education * type", jobs).params
    return read(b["type[T.wc]"]) + 10 * read(b["education:type[T.wc]"])


@gap.working
def gap_in_steps(jobs: pd.DataFrame) -> object:
    b = ols("prestige ~ education * type", jobs).params
    baseline_intercept, common_slope = b["Intercept"], b["education"]
    shift, change_of_slope = b["type[T.wc]"], b["education:type[T.wc]"]
    fitted_blue_collar_prestige = baseline_intercept + common_slope * 10
    fitted_white_collar_prestige = (
        baseline_intercept + shift + (common_slope + change_of_slope) * 10
    )
    return fitted_white_collar_prestige - fitted_blue_collar_prestige


@gap.lookalikes
def gap_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    new = pd.DataFrame({"education": 10, "type": ["bc", "prof", "wc"]})
    fit = ols("prestige ~ education * type", jobs)
    bc, prof, wc = fit.predict(new, warn_extrapolation=False)["fit"]
    means = jobs.groupby("type", observed=True)["prestige"].mean()
    return {
        "the gap between professional and blue-collar occupations": prof - bc,
        "the gap between white-collar and professional occupations": wc - prof,
        "the gap between the two means, whatever the education": means["wc"] - means["bc"],
    }


@gap.misconception(
    "That is the dummy's coefficient, which is the gap at zero years of education. The lines are "
    "not parallel: how does the gap change over 10 years?"
)
def reads_only_the_dummy(jobs: pd.DataFrame) -> float:
    return float(_separate_lines(jobs)["type[T.wc]"])


@gap.misconception(
    "That is how much the gap changes from 0 to 10 years. Do the two lines start at the same "
    "height?"
)
def reads_only_the_interaction(jobs: pd.DataFrame) -> float:
    return float(10 * _separate_lines(jobs)["education:type[T.wc]"])


@gap.misconception(
    "That is the gap between parallel lines, from education + type. Which symbol in the formula "
    "lets the slopes differ?"
)
def fits_parallel_lines(jobs: pd.DataFrame) -> float:
    return float(ols("prestige ~ education + type", jobs).params["type[T.wc]"])


def duncan_table() -> object:
    return ols("prestige ~ income + type", datasets.load("duncan")).coef_table().iloc[:, :4]


read_dummies = choice(
    "ch02-read-dummies",
    title="Read the dummies",
    statement="""
        The table is from a regression of prestige for 45 American occupations, of types `bc`,
        `prof` and `wc`. What does the coefficient `type[T.wc]` say?
    """,
    exhibit=duncan_table,
    options=[
        wrong(
            "White-collar occupations average 4.3 points less than blue-collar ones.",
            "That compares raw averages, but the model also holds income. White-collar work may "
            "well be better paid. Between which occupations is the comparison made?",
        ),
        wrong(
            "At equal income, white collar is predicted to be 4.3 points below the mean of the "
            "three types.",
            "A dummy's coefficient is not a distance from an overall average. Which level has no "
            "row in the table?",
        ),
        wrong(
            "The slope of income is lower by 4.3 among white-collar occupations.",
            "This model gives every type the same slope. Which kind of term would let it differ?",
        ),
        right("At equal income, white collar is predicted to be 4.3 points below blue collar."),
    ],
    hints=[
        "Write the fitted equation for a white-collar occupation, and for the baseline.",
        "Subtract the two equations. What must be the same in both for the income term to cancel?",
    ],
    explanation="""
        A dummy's coefficient is the gap from the baseline, here `bc`, with the other predictors
        held fixed. Its standard error shows that this gap is poorly determined.
    """,
)

residual_variance = mistake(
    "ch02-residual-variance",
    title="The variance of a residual",
    statement="Under A1 to A3, this argument claims that residuals are just like errors.",
    steps=[
        sound(
            r"$e = (I - H) y = (I - H)\varepsilon$.",
            "This is right: (I − H)X = 0, so the term in β drops out.",
        ),
        sound(
            r"So $\operatorname{Var} e = \sigma^2 (I - H)(I - H)^\top$.",
            "This is the rule Var(Az) = A Var(z) A', with Var(ε) = σ²I.",
        ),
        sound(
            r"$I - H$ is symmetric and idempotent, so $\operatorname{Var} e = \sigma^2 (I - H)$.",
            "Both properties are in Proposition 2.2, and together they give this.",
        ),
        flawed(r"Multiplying $(I - H)^2 = I - H$ by $(I - H)^{-1}$ gives $I - H = I$."),
        sound(
            r"Hence the residuals are uncorrelated, each with variance $\sigma^2$.",
            "The conclusion is false, but it does follow from the line before it. Look earlier.",
        ),
    ],
    hints=[
        "Compare the traces of the matrices that are said to be equal.",
        "Which operations on numbers are not always possible with matrices?",
    ],
    explanation=r"""
        $I - H$ has no inverse, because it sends every column of $X$ to zero. The residuals are
        correlated, and $\operatorname{Var} e_i = \sigma^2 (1 - h_{ii})$ is smallest where the
        leverage is greatest.
    """,
)

leverage_bounds = derivation(
    "ch02-leverage-bounds",
    title="Leverages lie between 0 and 1",
    statement=r"""
        Show that $0 \le h_{ii} \le 1$, and that the leverages average $p/n$. What is $\hat y_i$ if
        $h_{ii} = 1$?
    """,
    hints=[
        "Write out the diagonal entry $i$ of the equation $H = H^2$.",
        "Use the symmetry of $H$ to make that entry a sum of squares, and split off one term.",
    ],
    solution=r"""
        Since $H = H^2$ and $H$ is symmetric,

        $$
        h_{ii} = \sum_j h_{ij} h_{ji} = h_{ii}^2 + \sum_{j \ne i} h_{ij}^2 .
        $$

        So $h_{ii} \ge h_{ii}^2$, which holds only between 0 and 1. The leverages sum to
        $\operatorname{tr} H = p$, so they average $p/n$.

        If $h_{ii} = 1$, the last sum is zero, so the rest of row $i$ of $H$ is zero and
        $\hat y_i = y_i$. The fit passes through that point wherever it is, as it does in the fourth
        of Anscombe's data sets.
    """,
)
