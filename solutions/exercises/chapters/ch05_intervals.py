"""Exercises for Chapter 5, intervals and prediction."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from solutions import datasets, ols, simultaneous_intervals, working_hotelling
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


def correlated_design(rng: Rng, n: int = 14, k: int = 3) -> Array:
    return np.column_stack([np.ones(n), 3 + rng.normal(size=(n, k)) + 2 * rng.normal(size=(n, 1))])


def a_combination(rng: Rng, n: int = 14) -> tuple[Array, Array, Array, float]:
    X = correlated_design(rng, n)
    y = X @ rng.normal(size=4) + rng.normal(scale=2, size=n)
    return X, y, rng.normal(size=4), float(rng.choice([0.01, 0.05, 0.1]))


def a_combination_of_two(rng: Rng) -> tuple[Array, Array, Array, float]:
    X, y, a, alpha = a_combination(rng, 9)
    return X[:, :2], y, a[:2], alpha


@function(
    "ch05-combination",
    title="An interval for a combination",
    statement=r"""
        Return the lower and upper limits of the $1 - \alpha$ marginal confidence interval for
        $a^\top \beta$. The design matrix `X` includes its column of ones.
    """,
    problem=a_combination,
    edge_cases={
        "one residual degree of freedom": lambda rng: a_combination(rng, 5),
        "one predictor": a_combination_of_two,
    },
    hints=[
        "You need three things: an estimate, its standard error and a multiplier.",
        "Fit the model and find $s$. Theorem 5.1 gives the variance, which involves the whole of "
        "$G$. The multiplier has the same degrees of freedom as $s$.",
    ],
    explanation=r"""
        The variance $\sigma^2 a^\top G a$ includes the covariances of the estimates. Fitting $p$
        coefficients leaves $n - p$ degrees of freedom, for $s$ and for $t$ alike.
    """,
)
def combination(X: Array, y: Array, a: Array, alpha: float) -> tuple[float, float]:
    """Return (lower, upper)."""
    b, df = np.linalg.lstsq(X, y)[0], len(y) - X.shape[1]
    variance = np.sum((y - X @ b) ** 2) / df * (a @ np.linalg.solve(X.T @ X, a))
    half = stats.t.isf(alpha / 2, df) * np.sqrt(variance)
    return a @ b - half, a @ b + half


def _stretched(limits: tuple[float, float], factor: float) -> tuple[float, float]:
    middle, half = (limits[0] + limits[1]) / 2, factor * (limits[1] - limits[0]) / 2
    return middle - half, middle + half


@combination.working
def combination_in_steps(X: Array, y: Array, a: Array, alpha: float) -> object:
    n, p = X.shape
    inverse = np.linalg.inv(X.T @ X)
    coefficients = inverse @ X.T @ y
    e = y - X @ coefficients
    s_squared = np.sum(e**2) / (n - p)
    se = np.sqrt(s_squared * (a @ inverse @ a))
    half_width = stats.t.ppf(1 - alpha / 2, n - p) * se
    return a @ coefficients - half_width, a @ coefficients + half_width


@combination.misconception(
    "Your t quantile has n − 2 degrees of freedom, which is right only for a line. How many "
    "coefficients did this model fit before s was computed?"
)
def takes_t_on_n_minus_two(X: Array, y: Array, a: Array, alpha: float) -> object:
    used, needed = (stats.t.isf(alpha / 2, len(y) - p) for p in (2, X.shape[1]))
    return _stretched(combination(X, y, a, alpha), used / needed)


@combination.misconception(
    "You added up the variances of the terms, as if the estimates were uncorrelated. Which "
    "entries of (X′X)⁻¹ have you not used?"
)
def ignores_the_covariances(X: Array, y: Array, a: Array, alpha: float) -> object:
    G = np.linalg.inv(X.T @ X)
    factor = float(np.sqrt(a**2 @ G.diagonal() / (a @ G @ a)))
    return _stretched(combination(X, y, a, alpha), factor)


@combination.misconception(
    "Your multiplier leaves α in each tail, so the interval misses with probability 2α. How "
    "should the risk be shared between its two ends?"
)
def puts_alpha_in_each_tail(X: Array, y: Array, a: Array, alpha: float) -> object:
    used, needed = (stats.t.isf(tail, len(y) - X.shape[1]) for tail in (alpha, alpha / 2))
    return _stretched(combination(X, y, a, alpha), used / needed)


@combination.misconception(
    "Your multiplier comes from the normal distribution, which would be right if σ were known. "
    "Which distribution allows for estimating it?"
)
def uses_the_normal_quantile(X: Array, y: Array, a: Array, alpha: float) -> object:
    factor = stats.norm.isf(alpha / 2) / stats.t.isf(alpha / 2, len(y) - X.shape[1])
    return _stretched(combination(X, y, a, alpha), factor)


def a_family(rng: Rng, rank: int = 3) -> tuple[Array, int, float]:
    basis = np.column_stack([np.eye(rank), rng.integers(-2, 3, (rank, 2))])
    mixes = np.vstack([np.eye(rank), rng.integers(1, 4, (rng.integers(3, 7), rank))])
    return mixes @ basis, int(rng.integers(6, 40)), float(rng.choice([0.01, 0.05, 0.1]))


@function(
    "ch05-multipliers",
    title="Two multipliers",
    statement=r"""
        Each row of `A` is a vector $a$, and you want intervals for all the $a^\top \beta$ with
        simultaneous coverage at least $1 - \alpha$. The fit has `df` residual degrees of freedom.
        Return Bonferroni's multiplier, and then Scheffé's for the smallest subspace that contains
        the rows.
    """,
    problem=a_family,
    edge_cases={
        "rows that are multiples of each other": lambda rng: a_family(rng, 1),
        "independent rows": lambda rng: (rng.normal(size=(4, 4)), 12, 0.05),
    },
    hints=[
        "One method counts intervals and the other counts dimensions.",
        "Theorems 5.3 and 5.4 give the formulas. `np.linalg.matrix_rank` finds a dimension.",
    ],
    explanation="""
        Bonferroni's multiplier grows with every row, even one that follows from the others.
        Scheffé's depends only on the rank. With rank 1 all the intervals cover or miss together,
        and his multiplier is $t$.
    """,
)
def multipliers(A: Array, df: int, alpha: float) -> tuple[float, float]:
    """Return (Bonferroni's multiplier, Scheffé's multiplier)."""
    m, d = len(A), np.linalg.matrix_rank(A)
    return float(stats.t.isf(alpha / (2 * m), df)), np.sqrt(d * stats.f.isf(alpha, d, df))


def _with_dimension(A: Array, df: int, alpha: float, d: int) -> tuple[float, float]:
    return multipliers(A, df, alpha)[0], multipliers(np.eye(d), df, alpha)[1]


@multipliers.misconception(
    "Your Bonferroni quantile leaves α/m in one tail. But each interval can miss at either end. "
    "What is the total risk of your m intervals?"
)
def forgets_the_second_tail(A: Array, df: int, alpha: float) -> object:
    return stats.t.isf(alpha / len(A), df), multipliers(A, df, alpha)[1]


@multipliers.misconception(
    "Your Scheffé multiplier counts the rows. Some of them are combinations of the others, and "
    "those are covered at no extra cost. How many dimensions do the rows span?"
)
def counts_rows_for_scheffe(A: Array, df: int, alpha: float) -> object:
    return _with_dimension(A, df, alpha, len(A))


@multipliers.misconception(
    "Your Scheffé multiplier covers every combination of all p coefficients. That is safe, but "
    "wider than it need be. Do these rows span all p dimensions?"
)
def counts_columns_for_scheffe(A: Array, df: int, alpha: float) -> object:
    return _with_dimension(A, df, alpha, A.shape[1])


@multipliers.misconception(
    "Your Scheffé multiplier is √F. The F statistic is an average over the dimensions, and the "
    "worst combination can collect all of them. How large can its t² be?"
)
def takes_the_root_of_f(A: Array, df: int, alpha: float) -> object:
    bonferroni, scheffe = multipliers(A, df, alpha)
    return bonferroni, scheffe / np.sqrt(np.linalg.matrix_rank(A))


def a_new_point(rng: Rng, k: int = 3) -> tuple[Array, Array]:
    Z = correlated_design(rng, 20, k)[:, 1:]
    return Z, rng.uniform(Z.min(axis=0), Z.max(axis=0))


def extreme_row_first(rng: Rng) -> tuple[Array, Array]:
    Z, z = a_new_point(rng, 2)
    return np.vstack([[15, -9], Z[:8]]), z


@function(
    "ch05-reach",
    title="How far out is a new point?",
    statement=r"""
        `Z` holds the predictors of a model with an intercept, *without* the column of ones, and `z`
        holds their values at a new point. Return $h_0/\max_i h_{ii}$, which exceeds 1 outside the
        ellipsoid that encloses the data.
    """,
    problem=a_new_point,
    edge_cases={
        "a single predictor": lambda rng: a_new_point(rng, 1),
        "its most extreme row first": extreme_row_first,
    },
    hints=[
        "The same quadratic form gives $h_0$ at the new point and $h_{ii}$ at observation $i$.",
        "Either put the ones back in both `Z` and `z`, or use Proposition 5.7.",
    ],
    explanation="""
        The column of ones makes the form measure distance from the centre of the data, and not
        from the origin. The inverse makes it allow for the correlations among the predictors.
    """,
)
def reach(Z: Array, z: Array) -> float:
    """Return the new point's leverage over the largest leverage in the data."""
    X, x0 = np.column_stack([np.ones(len(Z)), Z]), np.append(1, z)
    G = np.linalg.inv(X.T @ X)
    return float(x0 @ G @ x0 / np.sum(X @ G * X, axis=1).max())


def _ratio(Z: Array, z: Array, S: Array, floor: float = 0.0) -> float:
    rows = np.vstack([Z, z])
    h = floor + np.sum(rows @ np.linalg.inv(S) * rows, axis=1)
    return float(h[-1] / h[:-1].max())


@reach.working
def reach_in_steps(Z: Array, z: Array) -> object:
    design_matrix = np.column_stack([np.ones(len(Z)), Z])
    new_point = np.append(1, z)
    inverse = np.linalg.inv(design_matrix.T @ design_matrix)
    h = np.diag(design_matrix @ inverse @ design_matrix.T)
    return new_point @ inverse @ new_point / h.max()


@reach.misconception(
    "You used Z as the design matrix, so you measured distance from the origin. Which column does "
    "a model with an intercept also have?"
)
def leaves_out_the_ones(Z: Array, z: Array) -> object:
    return _ratio(Z, z, Z.T @ Z)


@reach.misconception(
    "That is a ratio of squared Mahalanobis distances. It gives the same verdict, but it is not "
    "the ratio of leverages. What is h₀ at the very centre of the data?"
)
def leaves_out_one_over_n(Z: Array, z: Array) -> object:
    centred = Z - Z.mean(axis=0)
    return _ratio(centred, z - Z.mean(axis=0), centred.T @ centred)


@reach.misconception(
    "You scaled each predictor by its own variance, and so cannot see a point that is unusual "
    "only in combination. What else does the covariance matrix hold?"
)
def ignores_the_correlations(Z: Array, z: Array) -> object:
    centred = Z - Z.mean(axis=0)
    return _ratio(centred, z - Z.mean(axis=0), np.diag(np.sum(centred**2, axis=0)), 1 / len(Z))


@value(
    "ch05-band",
    title="A band for a plane",
    statement="""
        `jobs` holds 30 of Duncan's occupations. Fit `prestige ~ income + education`. You want a
        band that contains the whole true plane with 95% confidence. Find its half-width at an
        income of 50 and an education of 60.
    """,
    data=subsample("duncan", 30),
    hints=[
        "The claim is about the mean response at every point at once.",
        "Find the standard error of the fitted mean there, and the multiplier of Corollary 5.5.",
    ],
    explanation=r"""
        The plane has three coefficients, so the half-width is
        $\sqrt{3 F_{3,\,27,\,0.95}}\; s \sqrt{h_0}$.
    """,
)
def band(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ income + education", jobs)
    row = working_hotelling(fit, {"income": [50], "education": [60]}).iloc[0]
    return float(row["upper"] - row["fit"])


def _band_with(jobs: pd.DataFrame, d: int) -> float:
    used, needed = (size * stats.f.isf(0.05, size, len(jobs) - 3) for size in (d, 3))
    return float(band(jobs) * np.sqrt(used / needed))


@band.working
def band_in_steps(jobs: pd.DataFrame) -> object:
    fit = ols("prestige ~ income + education", jobs)
    X = np.column_stack([np.ones(len(jobs)), jobs["income"], jobs["education"]])
    n, p = X.shape
    new_point = np.array([1, 50, 60])
    fitted_value = new_point @ fit.params.to_numpy()
    s = np.sqrt(fit.ss_resid / (n - p))
    se = s * np.sqrt(new_point @ np.linalg.inv(X.T @ X) @ new_point)
    multiplier = np.sqrt(p * stats.f.ppf(0.95, p, n - p))
    upper_limit = fitted_value + multiplier * se
    return upper_limit - fitted_value


@band.lookalikes
def band_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    fit = ols("prestige ~ income + education", jobs)
    se = band(jobs) / np.sqrt(3 * stats.f.ppf(0.95, 3, fit.df_resid))
    return {
        "the reach of Bonferroni's interval for three": stats.t.isf(0.05 / 6, fit.df_resid) * se
    }


@band.misconception(
    "That is the pointwise interval, which covers the mean at this one point. Which multiplier "
    "covers every point at once?"
)
def gives_the_pointwise_interval(jobs: pd.DataFrame) -> float:
    return _band_with(jobs, 1)


@band.misconception(
    "Your multiplier is √(2F), with 2 numerator degrees of freedom. That suits a line. In how many "
    "ways can a fitted plane be wrong, counting its height?"
)
def counts_only_the_slopes(jobs: pd.DataFrame) -> float:
    return _band_with(jobs, 2)


@band.misconception(
    "You have 1 + h₀ under the root, as for a new observation. Does the true plane have an error "
    "of its own?"
)
def adds_a_new_error(jobs: pd.DataFrame) -> float:
    s = ols("prestige ~ income + education", jobs).sigma
    return float(np.hypot(band(jobs), s * np.sqrt(3 * stats.f.isf(0.05, 3, len(jobs) - 3))))


@value(
    "ch05-after-looking",
    title="A contrast chosen after looking",
    statement="""
        `rats` holds 50 litters. Fit `Wt ~ Mother`, where the foster mother has genotype A, B, I or
        J. Having studied the four means, a colleague decides to report the mean for B minus the
        average of the means for I and J. She could have chosen any other contrast of the four
        means. Find the half-width of a 95% interval that is valid for all such contrasts together,
        and for nothing more.
    """,
    data=subsample("genotype", 50),
    hints=[
        "The contrast was on no list. Which method covers a whole subspace?",
        "Count the dimensions of the space of contrasts among four means. Then find the contrast's "
        "standard error, from the group sizes or from the fit.",
    ],
    explanation="""
        The weights of a contrast add up to zero, so contrasts among four means fill three
        dimensions. Scheffé's interval with $d = 3$ covers them all, and so the chosen one too.
    """,
)
def after_looking(rats: pd.DataFrame) -> float:
    contrast = "Mother[T.B] - (Mother[T.I] + Mother[T.J]) / 2"
    fit = ols("Wt ~ Mother", rats)
    row = simultaneous_intervals(fit, contrast, method="scheffe", dimension=3).iloc[0]
    return float(row["upper"] - row["estimate"])


def _searching(rats: pd.DataFrame, family: Array, method: int) -> float:
    df = len(rats) - 4
    factor = multipliers(family, df, 0.05)[method] / multipliers(np.eye(3), df, 0.05)[1]
    return float(after_looking(rats) * factor)


@after_looking.working
def after_looking_in_steps(rats: pd.DataFrame) -> object:
    fit = ols("Wt ~ Mother", rats)
    n, p = len(rats), 4
    group_sizes = rats["Mother"].value_counts().sort_index().to_numpy()
    weights = np.array([0, 1, -0.5, -0.5])
    s_squared = fit.ss_resid / (n - p)
    se = np.sqrt(s_squared * np.sum(weights**2 / group_sizes))
    dimension = p - 1
    multiplier = np.sqrt(dimension * stats.f.ppf(0.95, dimension, n - p))
    return multiplier * se


@after_looking.lookalikes
def after_looking_lookalikes(rats: pd.DataFrame) -> dict[str, object]:
    fit = ols("Wt ~ Mother", rats)
    df, groups = fit.df_resid, rats.groupby("Mother", observed=True)["Wt"]
    weights, multiplier = np.array([0, 1, -0.5, -0.5]), np.sqrt(3 * stats.f.ppf(0.95, 3, df))
    half = after_looking(rats)
    se, estimate = half / multiplier, weights @ groups.mean().to_numpy()
    separate = np.sqrt(weights**2 @ (groups.var() / groups.size()).to_numpy())
    alone = np.sqrt(weights[1:] ** 2 @ fit.bse.to_numpy()[1:] ** 2)
    return {
        "the contrast itself": estimate,
        "the upper limit": estimate + half,
        "Tukey's half-width, which covers only pairs": se
        * stats.studentized_range.ppf(0.95, 4, df)
        / np.sqrt(2),
        "Bonferroni's half-width for three contrasts": se * stats.t.isf(0.05 / 6, df),
        "Bonferroni's half-width for four contrasts": se * stats.t.isf(0.05 / 8, df),
        "the half-width with a variance for each group, not a pooled one": multiplier * separate,
        "the half-width if the coefficients were uncorrelated": multiplier * alone,
        "the half-width if the groups were of one size": multiplier
        * fit.sigma
        * np.sqrt(6 / len(rats)),
    }


@after_looking.misconception(
    "That is the interval for one contrast fixed in advance. Scheffé's method gives it too, if it "
    "is told of only one dimension. How many did your colleague search?"
)
def pays_for_one_contrast(rats: pd.DataFrame) -> float:
    return _searching(rats, np.eye(1), 1)


@after_looking.misconception(
    "You allowed for four dimensions, which covers the means themselves as well as their "
    "contrasts. What condition do the weights of a contrast obey?"
)
def counts_four_dimensions(rats: pd.DataFrame) -> float:
    return _searching(rats, np.eye(4), 1)


@after_looking.misconception(
    "You used Bonferroni's multiplier for the six pairs. Is this contrast one of those six?"
)
def pays_for_six_pairs(rats: pd.DataFrame) -> float:
    return _searching(rats, np.eye(6), 0)


def ellipse_and_box() -> None:
    from solutions import plots

    fit = ols("prestige ~ income + education", datasets.load("duncan"))
    ax = plots.confidence_ellipse(fit)
    for name, point in {"P": (0.42, 0.39), "Q": (0.86, 0.335), "R": (0.7, 0.48)}.items():
        ax.plot(*point, "kX")
        ax.annotate(name, point, xytext=(5, 4), textcoords="offset points")
    ax.set(xlabel="Slope of income (points per %)", ylabel="Slope of education (points per %)")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    plt.show()


read_ellipse = choice(
    "ch05-read-ellipse",
    title="Read an ellipse",
    statement="""
        The figure shows the 95% joint region for two slopes in Duncan's data, and the box made of
        their 95% marginal intervals. P, Q and R are three hypotheses about the pair. Which
        statement is right?
    """,
    exhibit=ellipse_and_box,
    alt="An ellipse that falls from left to right, and a box. P is in the lower left corner of the "
    "box, outside the ellipse. Q is in the ellipse, beyond the box's lower right corner. R is in "
    "both.",
    options=[
        wrong(
            "The $F$ test at 5% rejects Q, since both $t$ tests do.",
            "Both t tests do reject Q. But which of the two shapes collects the points that the F "
            "test keeps?",
        ),
        right("The sum of the slopes is known more precisely than their difference."),
        wrong(
            "The data are compatible with P, since each slope is inside its interval.",
            "Either value is plausible if the other slope may adjust. Can both slopes be that low "
            "at the same time?",
        ),
        wrong(
            "Income and education are negatively correlated across occupations.",
            "The tilt shows how the estimates are correlated. If two predictors rise together and "
            "one slope is overestimated, what must the other do to keep the fit?",
        ),
        wrong(
            "The box contains the true pair with probability 95%.",
            "Each of the two intervals has that coverage on its own. What is the chance that "
            "neither misses?",
        ),
    ],
    hints=[
        "The ellipse is the set of pairs that the joint test keeps.",
        "Move along the long axis of the ellipse, and then across it. Which combinations of the "
        "slopes change?",
    ],
    explanation="""
        Along the long axis one slope rises as the other falls, so their difference changes a lot
        and their sum very little. The predictors are positively correlated, which makes the
        estimates negatively correlated. The $F$ test rejects P and keeps Q and R.
    """,
)

borrowed_formula = mistake(
    "ch05-nine-predictors",
    title="A prediction from nine predictors",
    statement=r"""
        A model with an intercept and nine predictors is fitted to 15 observations, with
        $\mathrm{RSS} = 20$. At a new point $\hat y_0 = 50$ and $h_0 = 0.44$. We want a 95%
        interval for one new observation there.
    """,
    steps=[
        sound(
            "There are ten coefficients, so $s^2 = 20/5 = 4$.",
            "Nine slopes and an intercept leave 15 − 10 degrees of freedom. This is right.",
        ),
        sound(
            r"The prediction error has standard error $2\sqrt{1 + 0.44} = 2.4$.",
            "The 1 is the new observation's own error, and h₀ that of the fit. This is right.",
        ),
        sound(
            "Only one interval is wanted, so each tail gets 2.5% and no adjustment is needed.",
            "One point, chosen in advance, needs neither Bonferroni nor Scheffé.",
        ),
        flawed(r"The multiplier is $t_{n-2,\,0.975} = 2.160$."),
        sound(
            r"The interval is $50 \pm 5.18$.",
            "The product is right. Are both of its factors?",
        ),
    ],
    hints=[
        "Compare each step with Theorem 5.1.",
        "Where do the degrees of freedom of a $t$ statistic come from?",
    ],
    explanation=r"""
        The $t$ distribution takes its degrees of freedom from $s$, which has $n - p = 5$. The
        multiplier is 2.571 and the interval $50 \pm 6.17$. With $n - 2$, borrowed from the
        straight line, the coverage is 91.7%.
    """,
)

worst_contrast = derivation(
    "ch05-worst-combination",
    title="The combination behind an F test",
    statement=r"""
        The $F$ test of $L\beta = 0$, with $q$ restrictions, rejects at level $\alpha$. Find a
        vector $a$ in the row space of $L$ whose Scheffé interval, with $d = q$, excludes zero. Must
        the interval of one of the rows of $L$ exclude zero too?
    """,
    hints=[
        "When does the Cauchy-Schwarz inequality in the proof of Theorem 5.4 become an equality?",
        r"Write $a = L^\top u$, and follow $v = z$ back to $u$, with $L\beta = 0$.",
    ],
    solution=r"""
        Take $u = (L G L^\top)^{-1} L\hat\beta$ and $a = L^\top u$. Then both $a^\top \hat\beta$ and
        $a^\top G a$ equal $\mathrm{SS}_H$, so

        $$
        t^2 = \frac{(a^\top \hat\beta)^2}{s^2\, a^\top G a} = \frac{\mathrm{SS}_H}{s^2} = qF .
        $$

        The test rejects when $qF > q F_{q,\,n-p,\,1-\alpha}$, which says that $|t|$ exceeds
        Scheffé's multiplier. So the interval for this $a$ excludes zero.

        It can happen that no row of $L$ does so. In Figure 5.1 the origin is outside the ellipse
        and inside both of its projections on the axes. The combination whose interval excludes zero
        is close to the difference of the two slopes.
    """,
)
