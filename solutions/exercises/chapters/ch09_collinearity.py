"""Exercises for Chapter 9, collinearity."""

import numpy as np
import pandas as pd

from solutions import condition_indices, gvif, ols, vif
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


def overlapping_predictors(rng: Rng, k: int = 4, offset: float = 5.0) -> tuple[Array]:
    X = rng.normal(size=(30, k)) + rng.normal(size=(30, 1)) * rng.uniform(0.5, 2, k)
    return ((X + offset) * rng.uniform(0.5, 20, k),)


@function(
    "ch09-vif",
    title="Variance inflation factors",
    statement="""
        Return the VIF of each column of `X`, for a model with an intercept. `X` holds the
        predictors only, without a column of ones.
    """,
    problem=overlapping_predictors,
    edge_cases={
        "two predictors": lambda rng: overlapping_predictors(rng, 2),
        "predictors far from zero": lambda rng: overlapping_predictors(rng, 3, 100.0),
        "correlations of both signs": lambda rng: (rng.normal(size=(20, 6)),),
    },
    hints=[
        "You can run one regression for each column, or invert one matrix.",
        "If you regress, include a constant. If you invert, Theorem 9.4 says which matrix, and "
        "which of its entries you need.",
    ],
    explanation="""
        The VIFs are the diagonal of the inverse correlation matrix. Correlations are centred, which
        takes care of the intercept.
    """,
)
def inflation(X: Array) -> Array:
    """Return k VIFs, for predictors X (n x k)."""
    return np.diag(np.linalg.inv(np.corrcoef(X, rowvar=False)))


@inflation.working
def inflation_in_steps(X: Array) -> object:
    factors = []
    for j in range(X.shape[1]):
        other_columns = np.column_stack([np.ones(len(X)), np.delete(X, j, axis=1)])
        e = X[:, j] - other_columns @ np.linalg.lstsq(other_columns, X[:, j])[0]
        share_explained = 1 - np.sum(e**2) / np.sum((X[:, j] - X[:, j].mean()) ** 2)
        factors.append(1 / (1 - share_explained))
    return factors


@inflation.misconception(
    "Your auxiliary regressions have no constant, so columns look alike merely for being far from "
    "zero. Should adding 100 to a predictor change its VIF?"
)
def omits_the_constant(X: Array) -> object:
    return np.diag(np.linalg.inv(X.T @ X)) * (X**2).sum(axis=0)


@inflation.misconception(
    "Those are the tolerances, 1 − R², which shrink as collinearity grows. Can a VIF be below 1?"
)
def gives_the_tolerances(X: Array) -> object:
    return 1 / inflation(X)


@inflation.misconception(
    "You inverted the covariance matrix, so your answer has units. Which matrix has none?"
)
def inverts_the_covariance(X: Array) -> object:
    return np.diag(np.linalg.inv(np.cov(X, rowvar=False)))


@inflation.misconception(
    "You used each column's largest correlation with one other column. How well do all the others "
    "explain it together?"
)
def looks_only_at_pairs(X: Array) -> object:
    r = np.corrcoef(X, rowvar=False) - np.eye(X.shape[1])
    return 1 / (1 - (r**2).max(axis=0))


def design_in_mixed_units(rng: Rng, k: int = 3) -> tuple[Array]:
    return (np.column_stack([np.ones(30), overlapping_predictors(rng, k)[0]]),)


@function(
    "ch09-condition-indices",
    title="Condition indices",
    statement="""
        Return the condition indices of `X` in increasing order, with its columns scaled to unit
        length and not centred. `X` already holds its column of ones.
    """,
    problem=design_in_mixed_units,
    edge_cases={"one predictor": lambda rng: design_in_mixed_units(rng, 1)},
    hints=[
        "What must you do to the columns so that their units do not matter?",
        "Take the singular values of the scaled matrix, and compare each with the largest.",
    ],
    explanation=r"""
        The indices are $d_1/d_l$ for the singular values of the scaled matrix. The eigenvalues of
        its $X^\top X$ are the squares of those.
    """,
)
def indices(X: Array) -> Array:
    """Return p condition indices, the first of which is 1, for X (n x p)."""
    d = np.linalg.svd(X / np.linalg.norm(X, axis=0), compute_uv=False)
    return np.asarray(d[0] / d)


@indices.working
def indices_in_steps(X: Array) -> object:
    scaled_columns = X / np.sqrt(np.sum(X**2, axis=0))
    eigenvalues = np.linalg.eigvalsh(scaled_columns.T @ scaled_columns)[::-1]
    return np.sqrt(eigenvalues[0] / eigenvalues)


@indices.misconception(
    "You decomposed X as it stands, so a change from metres to millimetres would change your "
    "answer. What should be done to each column first?"
)
def does_not_scale(X: Array) -> object:
    d = np.linalg.svd(X, compute_uv=False)
    return d[0] / d


@indices.misconception(
    "Those are ratios of the eigenvalues of XᵀX. How is an eigenvalue related to a singular value?"
)
def uses_the_eigenvalues(X: Array) -> object:
    return indices(X) ** 2


@indices.misconception(
    "Your ratios are upside down. A weak direction has a small singular value: should its index "
    "be large or small?"
)
def inverts_the_ratio(X: Array) -> object:
    return 1 / indices(X)


@value(
    "ch09-cost-of-overlap",
    title="What collinearity costs",
    statement=r"""
        `jobs` holds 50 Canadian occupations. Regress `prestige` on `education`, `income` and
        `women`. What would the classical standard error of the `income` coefficient be if income
        were uncorrelated with the other two predictors, while $s$ and the spread of income stayed
        as they are in this fit? Keep the units of the data, points per dollar.
    """,
    data=subsample("prestige", 50, ["prestige", "education", "income", "women"]),
    hints=[
        "Which factor of the coefficient's variance would change, and to what?",
        "Find the standard error and the VIF. Which quantity does a VIF multiply?",
    ],
    explanation=r"""
        The standard error is $s\sqrt{\mathrm{VIF}_j/S_{jj}}$. Without collinearity the VIF is 1,
        which leaves $s/\sqrt{S_{jj}}$.
    """,
)
def cost_of_overlap(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ education + income + women", jobs)
    return float(fit.bse["income"] / np.sqrt(vif(fit)["income"]))


@cost_of_overlap.from_summary
def cost_of_overlap_as_printed(jobs: pd.DataFrame, read: Read) -> float:
    fit = ols("prestige ~ education + income + women", jobs)
    return float(read(fit.bse["income"]) / np.sqrt(read(vif(fit)["income"])))


@cost_of_overlap.working
def cost_of_overlap_in_steps(jobs: pd.DataFrame) -> object:
    fit = ols("prestige ~ education + income + women", jobs)
    auxiliary_fit = ols("income ~ education + women", jobs)
    inflation_factor = 1 / (1 - auxiliary_fit.rsquared)
    se = fit.bse["income"]
    return se / np.sqrt(inflation_factor)


@cost_of_overlap.working
def cost_of_overlap_another_way(jobs: pd.DataFrame) -> object:
    fit = ols("prestige ~ education + income + women", jobs)
    x = jobs["income"].to_numpy(dtype=float)
    n, p = len(x), 4
    s = np.sqrt(fit.ss_resid / (n - p))
    sum_of_squares_of_income = np.sum((x - x.mean()) ** 2)
    return s / np.sqrt(sum_of_squares_of_income)


@cost_of_overlap.misconception(
    "You divided the standard error by the whole VIF. What does the V stand for?"
)
def divides_by_the_vif(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ education + income + women", jobs)
    return float(fit.bse["income"] / vif(fit)["income"])


@cost_of_overlap.misconception(
    "That is the standard error from regressing on income alone. Dropping the others removes the "
    "overlap, but what does it do to s?"
)
def drops_the_other_predictors(jobs: pd.DataFrame) -> float:
    return float(ols("prestige ~ income", jobs).bse["income"])


@cost_of_overlap.misconception(
    "You multiplied by the root of the VIF. The fitted standard error already contains the "
    "inflation: which way should removing it go?"
)
def inflates_twice(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ education + income + women", jobs)
    return float(fit.bse["income"] * np.sqrt(vif(fit)["income"]))


def _type_gvif(jobs: pd.DataFrame) -> float:
    return float(gvif(ols("prestige ~ education + income + type", jobs))["gvif"]["type"])


@value(
    "ch09-factor-inflation",
    title="The inflation of a factor",
    statement=r"""
        `jobs` holds 70 Canadian occupations of three types. In the regression of `prestige` on
        `education`, `income` and the factor `type`, find $\mathrm{GVIF}^{1/(2q)}$ for `type`.
    """,
    data=subsample("prestige", 70, ["prestige", "education", "income", "type"]),
    hints=[
        "How many columns does a factor of three levels add to a model with an intercept?",
        "Form the correlation matrix of all the predictor columns, dummies included, and use the "
        "three determinants of Proposition 9.5.",
    ],
    explanation="""
        Three levels take $q = 2$ columns, so we want the fourth root of the generalised VIF. Any
        reference level gives the same answer.
    """,
)
def factor_inflation(jobs: pd.DataFrame) -> float:
    columns = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True, dtype=float)
    C = columns.corr().to_numpy()
    generalised = np.linalg.det(C[:2, :2]) * np.linalg.det(C[2:, 2:]) / np.linalg.det(C)
    return float(generalised ** (1 / 4))


@factor_inflation.working
def factor_inflation_in_steps(jobs: pd.DataFrame) -> object:
    columns = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True, dtype=float)
    correlations = np.corrcoef(columns.to_numpy(), rowvar=False)
    determinant_for_the_factor = np.linalg.det(correlations[2:, 2:])
    determinant_for_the_others = np.linalg.det(correlations[:2, :2])
    whole_determinant = np.linalg.det(correlations)
    generalised_factor = determinant_for_the_factor * determinant_for_the_others / whole_determinant
    number_of_dummies = 2
    return generalised_factor ** (1 / (2 * number_of_dummies))


@factor_inflation.lookalikes
def factor_inflation_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    columns = pd.get_dummies(jobs[["education", "income", "type"]], drop_first=True, dtype=float)
    separate = np.diag(np.linalg.inv(columns.corr()))[2:]
    coded = jobs[["education", "income"]].assign(type=pd.factorize(jobs["type"], sort=True)[0])
    return {
        "the fourth root of the product of the dummies' own VIFs": separate.prod() ** 0.25,
        "the fourth root of the mean of the dummies' own VIFs": separate.mean() ** 0.25,
        "the fourth root of the larger of the dummies' own VIFs": separate.max() ** 0.25,
        "the root of the VIF when the types are coded 0, 1 and 2": np.linalg.inv(coded.corr())[2, 2]
        ** 0.5,
    }


@factor_inflation.misconception(
    "That is the generalised VIF itself, a ratio of squared volumes. Which root makes it a ratio "
    "of lengths?"
)
def takes_no_root(jobs: pd.DataFrame) -> float:
    return _type_gvif(jobs)


@factor_inflation.misconception(
    "You took q to be the number of levels. How many coefficients does the factor have?"
)
def counts_the_levels(jobs: pd.DataFrame) -> float:
    return float(_type_gvif(jobs) ** (1 / 6))


@factor_inflation.misconception(
    "You took the square root, which gives a ratio of areas here, on the scale of a VIF. Which "
    "root is 1/(2q)?"
)
def takes_the_square_root(jobs: pd.DataFrame) -> float:
    return float(np.sqrt(_type_gvif(jobs)))


def five_predictors() -> object:
    rng = np.random.default_rng(9)
    data = pd.DataFrame(rng.normal(size=(200, 6)), columns=[*"abcde", "y"])
    data["d"] = data["a"] + 0.01 * data["d"]
    data["e"] = data["b"] - data["c"] + 0.06 * data["e"]
    return condition_indices(ols("y ~ .", data))


read_proportions = choice(
    "ch09-read-proportions",
    title="Read the variance proportions",
    statement="These five simulated predictors have VIFs above 100. What else does the table show?",
    exhibit=five_predictors,
    options=[
        wrong(
            "There is one near relation, among all five, so dropping any one would end it",
            "One relation gives one large index. How many rows have an index above 30?",
        ),
        right("There are two near relations: one of `a` and `d`, and one of `b`, `c` and `e`"),
        wrong(
            "There is one near relation, of `a` and `d`; the slopes of `b`, `c` and `e` are "
            "precise",
            "You read only the last row. Is its index the only one above 30?",
        ),
        wrong(
            "The intercept is in a near relation, because it has a proportion above one half",
            "Every coefficient's variance has to lie somewhere. A large proportion matters only "
            "in a row with a large index.",
        ),
    ],
    hints=[
        "Start from the column of indices, and ignore the rows where it is small.",
        "In each remaining row, list the coefficients with most of their variance there.",
    ],
    explanation="""
        Two indices exceed 30, so there are two relations. The weakest direction holds the variance
        of `a` and `d`, and the next that of `b`, `c` and `e`. Dropping one column would leave the
        other relation as it is.
    """,
)

four_rows = mistake(
    "ch09-four-rows",
    title="Three equations in three unknowns",
    statement="""
        A worked example regresses $y = (12, 17, 19, 26)$ on an intercept, $x_1 = (2, 3, 5, 6)$ and
        $x_2 = (16, 19, 25, 28)$.
    """,
    steps=[
        sound(
            r"Any least-squares solution satisfies $X^\top X b = X^\top y$.",
            "The normal equations hold at every minimum, whatever the columns are.",
        ),
        sound(
            "Neither predictor is constant, and neither is a multiple of the other.",
            "That is true: the ratios of x₂ to x₁ are 8, 6.33, 5 and 4.67. Is it enough?",
        ),
        flawed("So the three columns of $X$ are linearly independent."),
        sound(
            r"Hence $\hat\beta = (X^\top X)^{-1} X^\top y$ is the only solution.",
            "It would be, if the step before were true.",
        ),
    ],
    hints=[
        "The design has three columns. Has each been compared with the other two together?",
        "When $x_1$ rises by one, what does $x_2$ do?",
    ],
    explanation=r"""
        For every observation $x_2 = 10 + 3x_1$, a relation that involves the column of ones. The
        rank is 2 and there is no inverse. Of the slopes, only $\beta_1 + 3\beta_2$ can be
        estimated.
    """,
)

what_is_harmed = choice(
    "ch09-what-is-harmed",
    title="What collinearity harms",
    statement="""
        A model satisfies A1 to A4, and two of its predictors have a correlation of 0.99. Which
        statement is true?
    """,
    options=[
        wrong(
            "An assumption fails, because the predictors must be independent",
            "Read A1 to A4 again: they are about the errors. What is asked of X?",
        ),
        wrong(
            "Least squares is inefficient: another linear unbiased estimate has a smaller variance",
            "The variance is large, but does the Gauss-Markov theorem ask anything of the "
            "correlations?",
        ),
        wrong(
            "The 95% intervals for the two slopes cover less often than 95% of the time",
            "The standard errors contain the VIF. Did coverage fall in the simulation?",
        ),
        wrong(
            "$R^2$ must be lower than with uncorrelated predictors that span the same space",
            "The fit is a projection on the column space. Can a change of basis move it?",
        ),
        right("The $t$ tests of the two slopes keep their level, but lose power"),
    ],
    hints=[
        "List what the theorems of Chapters 2 and 3 require of $X$.",
        "Separate an estimate that is imprecise from one whose precision is misreported.",
    ],
    explanation="""
        Full rank is all that is needed, so every theorem holds. The variances are large and are
        correctly reported as large. The loss is one of power.
    """,
)

equal_correlations = derivation(
    "ch09-equal-correlations",
    title="Small correlations, large VIFs",
    statement=r"""
        Every pair among $k$ predictors has the same correlation $r$. Find the eigenvalues of their
        correlation matrix, and from them the VIF. For which $r$ is the collinearity exact? What
        does that say about a search for large correlations when $k = 11$?
    """,
    hints=[
        r"Write $C = (1 - r) I + r \mathbf 1 \mathbf 1^\top$. Apply it to $\mathbf 1$, and to a "
        "vector perpendicular to that.",
        "By symmetry all the VIFs are equal, so each equals their mean.",
    ],
    solution=r"""
        The vector $\mathbf 1$ has eigenvalue $1 + (k - 1) r$, and the $k - 1$ directions
        perpendicular to it have eigenvalue $1 - r$. By symmetry and Theorem 9.4, every VIF is

        $$
        \frac1k \left( \frac{1}{1 + (k - 1) r} + \frac{k - 1}{1 - r} \right)
        = \frac{1 + (k - 2) r}{(1 - r)\,(1 + (k - 1) r)} .
        $$

        For $k = 2$ this is $1/(1 - r^2)$, as in Theorem 9.2. It is infinite at $r = 1$, and also at
        $r = -1/(k - 1)$, where the standardised predictors sum to zero for every observation. So
        eleven predictors with correlations of only $-0.1$ are exactly collinear. Shares of a whole
        behave in this way, and no table of correlations would raise an alarm.
    """,
)
