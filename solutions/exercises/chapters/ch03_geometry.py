"""Exercises for Chapter 3, the geometry of least squares."""

import numpy as np
import pandas as pd

from solutions import ols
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


def columns_and_vector(rng: Rng, k: int = 3) -> tuple[Array, Array]:
    return rng.normal(1, 1, (8, k)), rng.normal(2, 2, 8)


def with_a_repeated_column(rng: Rng) -> tuple[Array, Array]:
    X, y = columns_and_vector(rng, 2)
    return np.column_stack([X, X[:, 0]]), y


@function(
    "ch03-project",
    title="Project on a column space",
    statement=r"""
        Return the projection of `y` on the column space of `X`, exactly as given: add no intercept.
        Theorem 3.1 does not need full rank, and your function must also work when a column is
        repeated. Any routine of `np.linalg` is allowed.
    """,
    problem=columns_and_vector,
    edge_cases={
        "a single column": lambda rng: columns_and_vector(rng, 1),
        "a repeated column": with_a_repeated_column,
    },
    hints=[
        r"With a repeated column $X^\top X$ has no inverse and many $b$ minimise RSS. Do they give "
        "different vectors $Xb$?",
        "Look for a routine in `np.linalg` that returns one minimiser whatever the rank.",
    ],
    explanation="""
        Every minimiser gives the same projection, so any will do. `np.linalg.lstsq` returns the
        shortest one.
    """,
)
def project(X: Array, y: Array) -> Array:
    """Return the vector of length n in the column space of X that is nearest to y."""
    b = np.linalg.lstsq(X, y)[0]
    return np.asarray(X @ b)


@project.misconception(
    "You projected on each column and added the results. That works only for orthogonal columns: "
    "otherwise the direction that they share is counted more than once."
)
def adds_separate_projections(X: Array, y: Array) -> object:
    return X @ (X.T @ y / (X**2).sum(axis=0))


@project.misconception(
    "That is the residual, the part of y that is orthogonal to the column space. Which part lies "
    "in it?"
)
def gives_the_residual(X: Array, y: Array) -> object:
    return y - project(X, y)


@project.misconception(
    "Those are the coefficients, which say how much of each column to take. The projection is a "
    "vector with n entries, like y."
)
def gives_the_coefficients(X: Array, y: Array) -> object:
    return np.linalg.lstsq(X, y)[0]


@project.misconception(
    "You used XX'y. That is the projection only if the columns are orthonormal, as those of Q are."
)
def takes_the_columns_as_orthonormal(X: Array, y: Array) -> object:
    return X @ (X.T @ y)


@project.misconception(
    "You used QQ'y with Q from a QR factorisation, which is right for full rank. With a repeated "
    "column, Q still has as many columns as X. How many dimensions has the column space?"
)
def trusts_qr_without_full_rank(X: Array, y: Array) -> object:
    Q = np.linalg.qr(X)[0]
    return Q @ (Q.T @ y)


def sample_moments(rng: Rng, k: int = 3) -> tuple[Array, Array]:
    rows = rng.normal(size=(30, k + 1)) @ rng.normal(size=(k + 1, k + 1)) + rng.normal(3, 1, k + 1)
    return rows.mean(axis=0), np.cov(rows.T)


@function(
    "ch03-from-moments",
    title="A fit from moments",
    statement=r"""
        `mean` and `covariance` describe $k + 1$ variables, of which the *first* is the response.
        Return `(intercept, slopes, r_squared)` for its regression on the other $k$, with the slopes
        as an array.
    """,
    problem=sample_moments,
    edge_cases={"one predictor": lambda rng: sample_moments(rng, 1)},
    hints=[
        "Cut the covariance matrix into the three blocks of Corollary 3.8.",
        r"Solve for the slopes first. In $R^2 = \mathrm{RegSS}/\mathrm{TSS}$ the factor $n - 1$ "
        "cancels.",
    ],
    explanation=r"""
        The slopes solve $V_{xx} \hat\beta_x = v_{xy}$, the plane passes through the means, and
        $R^2 = v_{xy}^\top \hat\beta_x / v_{yy}$.
    """,
)
def from_moments(mean: Array, covariance: Array) -> tuple[float, Array, float]:
    """Return (intercept, slopes, r_squared); the response is variable 0."""
    with_y = covariance[1:, 0]
    slopes = np.asarray(np.linalg.solve(covariance[1:, 1:], with_y))
    return mean[0] - mean[1:] @ slopes, slopes, with_y @ slopes / covariance[0, 0]


@from_moments.misconception(
    "You divided each covariance by that predictor's variance, which gives the simple slopes. "
    "Which entries of the matrix have you not used?"
)
def ignores_the_predictors_covariances(mean: Array, covariance: Array) -> object:
    slopes = covariance[1:, 0] / covariance.diagonal()[1:]
    return mean[0] - mean[1:] @ slopes, slopes, covariance[1:, 0] @ slopes / covariance[0, 0]


@from_moments.misconception(
    "Your intercept is the mean of y, which is right for centred predictors only. Through which "
    "point does the plane pass?"
)
def uses_the_mean_as_intercept(mean: Array, covariance: Array) -> object:
    return mean[0], *from_moments(mean, covariance)[1:]


@from_moments.misconception(
    "Your third number is the variance of the fitted values. R² is a share: of what?"
)
def gives_the_explained_variance(mean: Array, covariance: Array) -> object:
    intercept, slopes, share = from_moments(mean, covariance)
    return intercept, slopes, share * covariance[0, 0]


def _angle(u: pd.Series, v: pd.Series) -> float:
    return float(np.degrees(np.arccos(u @ v / np.sqrt((u @ u) * (v @ v)))))


@value(
    "ch03-adjusted-angle",
    title="The angle after adjusting",
    statement="""
        `jobs` holds 60 occupations. Regress `prestige` on `education`, and `income` on `education`,
        each with an intercept, as in Theorem 3.5. Give the angle, in degrees, between the two
        vectors of residuals. Its cosine is called their **partial correlation**.
    """,
    data=subsample("prestige", 60, ["prestige", "income", "education"]),
    hints=[
        "What is left of a variable is its vector of residuals from a regression.",
        "Fit two regressions on `education`. Then use the formula for the cosine, and "
        "`np.degrees`.",
    ],
    explanation="""
        Both residual vectors have mean zero, so the cosine of their angle is their correlation. It
        has the sign of the coefficient of `income` in the multiple regression.
    """,
)
def adjusted_angle(jobs: pd.DataFrame) -> float:
    prestige_left = ols("prestige ~ education", jobs).resid
    income_left = ols("income ~ education", jobs).resid
    return float(np.degrees(np.arccos(prestige_left.corr(income_left))))


@adjusted_angle.working
def adjusted_angle_in_steps(jobs: pd.DataFrame) -> object:
    rest_of_prestige = ols("prestige ~ education", jobs).resid.to_numpy()
    rest_of_income = ols("income ~ education", jobs).resid.to_numpy()
    u, v = rest_of_prestige, rest_of_income
    cosine = u @ v / (np.linalg.norm(u) * np.linalg.norm(v))
    return np.degrees(np.arccos(cosine))


@adjusted_angle.working
def adjusted_angle_another_way(jobs: pd.DataFrame) -> object:
    u = ols("prestige ~ education", jobs).resid.to_numpy()
    v = ols("income ~ education", jobs).resid.to_numpy()
    cosine = np.cov(u, v)[0, 1] / (np.std(u, ddof=1) * np.std(v, ddof=1))
    return np.degrees(np.arccos(cosine))


@adjusted_angle.lookalikes
def adjusted_angle_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    y, x = jobs["prestige"], jobs["income"]
    raw = np.degrees(np.arccos(x @ y / np.sqrt((x @ x) * (y @ y))))
    return {"the angle between the columns as they stand": raw}


@adjusted_angle.misconception(
    "That is the angle between the centred variables, with education still in both. What should "
    "each be regressed on first?"
)
def only_centres(jobs: pd.DataFrame) -> float:
    centred = jobs - jobs.mean()
    return _angle(centred["prestige"], centred["income"])


@adjusted_angle.misconception(
    "You removed education from prestige but not from income. The theorem puts a tilde on both."
)
def adjusts_only_the_response(jobs: pd.DataFrame) -> float:
    return _angle(ols("prestige ~ education", jobs).resid, jobs["income"] - jobs["income"].mean())


@adjusted_angle.misconception("Your angle is right but its unit is not: np.arccos gives radians.")
def gives_radians(jobs: pd.DataFrame) -> float:
    return float(np.radians(adjusted_angle(jobs)))


which_way = choice(
    "ch03-which-way",
    title="Which way does the slope move?",
    statement="""
        In an imagined study of houses, the regression of price on floor area and age gives area a
        positive coefficient and age a negative one. In these data the older houses tend to be the
        larger ones. What happens to the coefficient of area if age is left out?
    """,
    options=[
        wrong(
            "It rises, because area now takes over the work of age.",
            "Area does take over some of age's work, but that work is to lower the price. What is "
            "the sign of the product in Proposition 3.7?",
        ),
        right("It falls, and it may fall far enough to change its sign."),
        wrong(
            "It stays the same, and only its standard error changes.",
            "That needs age to be uncorrelated with area, or to have a zero coefficient. Is either "
            "true here?",
        ),
        wrong(
            "It moves, but the direction cannot be known without the data.",
            "The size of the move needs the data. Its direction needs only two signs, and the "
            "statement gives both.",
        ),
    ],
    hints=[
        "Compare a large house with a small one without knowing their ages. What else differs?",
        "Find the sign of each factor of the extra term in Proposition 3.7.",
    ],
    explanation="""
        The short slope is the long one plus the slope of age on area (positive) times the
        coefficient of age (negative). Nothing stops that product from outweighing the long slope.
    """,
)

no_intercept = mistake(
    "ch03-no-intercept",
    title="Sums of squares without an intercept",
    statement=r"""
        The model $y = \beta x + \varepsilon$, with no intercept, is fitted by least squares to a
        predictor that is not constant.
    """,
    steps=[
        sound(
            r"$\hat y$ is the projection of $y$ on the line through $x$, so $\hat y^\top e = 0$.",
            "This is Theorem 3.1, which holds for any column space.",
        ),
        flawed(r"The errors have mean zero, so the residuals sum to zero: $\mathbf 1^\top e = 0$."),
        sound(
            r"Therefore $(\hat y - \bar y \mathbf 1)^\top e = 0$.",
            "This is just the two steps before it combined. Are both of them right?",
        ),
        sound(
            r"By Pythagoras, $\mathrm{TSS} = \mathrm{RegSS} + \mathrm{RSS}$.",
            "This can fail for such a model, but it does follow from the step before. Look "
            "earlier.",
        ),
    ],
    hints=[
        "To which vectors is $e$ guaranteed to be orthogonal?",
        "Try the two points $(1, 1)$ and $(2, 0)$, and check each step in numbers.",
    ],
    explanation=r"""
        Residuals sum to zero because $\mathbf 1$ lies in the column space, and not because of any
        assumption about the errors. Here it does not lie there. For the points $(1, 1)$ and
        $(2, 0)$ the slope is $1/5$, the residuals sum to $2/5$, and $\mathrm{RSS} = 4/5$ is larger
        than $\mathrm{TSS} = 1/2$.
    """,
)

one_more_column = derivation(
    "ch03-one-more-column",
    title="What one more column is worth",
    statement=r"""
        A column is added to a model. Show that RSS falls by $t^2 s^2$, where $t$ is the new
        column's $t$ statistic and $s^2$ belongs to the larger model. Deduce that the adjusted $R^2$
        rises exactly when $|t| > 1$.
    """,
    hints=[
        r"In the proof of Theorem 3.5, $\tilde y$ is the residual vector of the smaller model.",
        r"Apply Pythagoras to $\tilde y = \tilde X_j \hat\beta_j + e$, and use Corollary 3.6. The "
        r"adjusted $R^2$ rises when $s^2$ falls.",
    ],
    solution=r"""
        The two parts of $\tilde y = \tilde X_j \hat\beta_j + e$ are orthogonal, and
        $\operatorname{se}(\hat\beta_j) = s/\lVert \tilde X_j \rVert$. So the smaller model has

        $$
        \mathrm{RSS}_0 = \hat\beta_j^2 \lVert \tilde X_j \rVert^2 + \mathrm{RSS}
        = s^2 (t^2 + n - p) ,
        $$

        where $p$ counts the larger model's coefficients. The smaller model's estimate of the
        variance is $\mathrm{RSS}_0/(n - p + 1)$, which exceeds $s^2$ exactly when $t^2 > 1$. TSS is
        the same for both, so that is also when the adjusted $R^2$ rises.
    """,
)

best_linear_predictor = derivation(
    "ch03-best-linear-predictor",
    title="The best linear predictor",
    statement=r"""
        Drop normality from Theorem 3.9, keeping finite variances. Show that
        $\mu_y + (x - \mu_x)^\top \beta_x$ still has the least mean squared error among all
        predictors of the form $a + b^\top x$.
    """,
    hints=[
        r"Which facts about $\varepsilon$ in that proof did not use normality?",
        r"Write the rival's error as $\varepsilon$ plus a linear function of $x$, and square it.",
    ],
    solution=r"""
        As before, $\varepsilon = y - \mu_y - (x - \mu_x)^\top \beta_x$ has mean zero and is
        uncorrelated with $x$. A rival's error is $\varepsilon + d$, where $d$, the difference
        between the two predictors, is a linear function of $x$. Hence
        $\operatorname{E}(\varepsilon d) = 0$, and

        $$
        \operatorname{E}(\varepsilon + d)^2 = \operatorname{E}\varepsilon^2 + \operatorname{E} d^2
        \ge \operatorname{E}\varepsilon^2 .
        $$

        This is Pythagoras' theorem for random variables. Normality was needed only to pass from
        "uncorrelated" to "independent".
    """,
)
