"""Exercises for Chapter 4, analysis of variance."""

import numpy as np
import pandas as pd
from scipy import stats

from solutions import anova, datasets, linear_hypothesis, ols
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


def groups_of_unequal_size(rng: Rng, count: int = 4) -> tuple[list[Array]]:
    sizes = rng.permutation(np.arange(3, 12))[:count]
    return ([rng.normal(rng.normal(10, 2), 2, int(size)) for size in sizes],)


@function(
    "ch04-one-way",
    title="Between and within",
    statement="""
        `groups` is a list of arrays, one for each group, and their lengths may differ. Return the
        $F$ statistic for the hypothesis that all groups have the same mean.
    """,
    problem=groups_of_unequal_size,
    edge_cases={
        "two groups": lambda rng: groups_of_unequal_size(rng, 2),
        "a group of one": lambda rng: ([*groups_of_unequal_size(rng)[0], rng.normal(10, 3, 1)],),
    },
    hints=[
        "No matrix is needed. What is the fitted value of an observation in a model with one "
        "factor?",
        "Find the two sums of squares of Proposition 4.4, and turn each into a mean square.",
    ],
    explanation="""
        Each observation contributes its group's squared distance from the overall mean, so a group
        counts as often as it has observations. A group of one adds a mean and nothing to the sum
        within groups.
    """,
)
def one_way(groups: list[Array]) -> float:
    """Return the F statistic of the one-way layout."""
    y = np.concatenate(groups)
    between = sum(len(group) * (group.mean() - y.mean()) ** 2 for group in groups)
    within = sum(np.sum((group - group.mean()) ** 2) for group in groups)
    return float((between / (len(groups) - 1)) / (within / (len(y) - len(groups))))


def _rescaled(groups: list[Array], counts: Array, centre: float) -> float:
    """The F of ``one_way`` with another sum of squares between groups."""
    means, sizes = np.array([(group.mean(), len(group)) for group in groups]).T
    between = sizes @ (means - np.concatenate(groups).mean()) ** 2
    return float(one_way(groups) * (counts @ (means - centre) ** 2) / between)


@one_way.working
def one_way_in_steps(groups: list[Array]) -> object:
    n, number_of_groups = sum(len(group) for group in groups), len(groups)
    group_sizes = np.array([len(group) for group in groups])
    group_means = np.array([group.mean() for group in groups])
    grand_mean = np.concatenate(groups).mean()
    sum_between_groups = np.sum(group_sizes * (group_means - grand_mean) ** 2)
    sum_within_groups = sum(len(group) * group.var(ddof=0) for group in groups)
    return (sum_between_groups / (number_of_groups - 1)) / (
        sum_within_groups / (n - number_of_groups)
    )


@one_way.misconception(
    "Each group's mean counts only once in your sum between groups. But RegSS is a sum over "
    "observations. How many observations have that mean as their fitted value?"
)
def forgets_the_group_sizes(groups: list[Array]) -> object:
    return _rescaled(groups, np.ones(len(groups)), np.concatenate(groups).mean())


@one_way.misconception(
    "You measured from the average of the group means, which is the overall mean only when the "
    "groups have the same size. What does the model with just an intercept fit?"
)
def averages_the_group_means(groups: list[Array]) -> object:
    means, sizes = np.array([(group.mean(), len(group)) for group in groups]).T
    return _rescaled(groups, sizes, means.mean())


@one_way.misconception(
    "That is the ratio of the sums of squares. They are spread over different numbers of "
    "dimensions: what must you do to each before it estimates σ²?"
)
def compares_sums_of_squares(groups: list[Array]) -> object:
    return one_way(groups) * (len(groups) - 1) / (sum(map(len, groups)) - len(groups))


@one_way.misconception(
    "You divided the sum between groups by the number of groups. The smaller model already has "
    "one mean. How many does the larger one add?"
)
def counts_every_group(groups: list[Array]) -> object:
    return one_way(groups) * (len(groups) - 1) / len(groups)


def nested_designs(rng: Rng, n: int = 25, signal: float = 0.4) -> tuple[Array, Array, Array]:
    X = np.column_stack([np.ones(n), rng.normal(size=(n, 4)) + rng.normal(size=(n, 1))])
    return X[:, : rng.integers(2, 5)].copy(), X, signal * X[:, 1:].sum(axis=1) + rng.normal(size=n)


def against_the_mean(rng: Rng) -> tuple[Array, Array, Array]:
    _, X, y = nested_designs(rng, 12)
    return X[:, :1], X[:, :3], y


@function(
    "ch04-partial-f",
    title="The partial F test",
    statement="""
        `X0` and `X` are the design matrices of two nested models, the smaller first. Each has full
        rank and includes its column of ones. Return the partial $F$ statistic and its p-value. The
        p-value must be right even when it is tiny.
    """,
    problem=nested_designs,
    edge_cases={
        "overwhelming evidence": lambda rng: nested_designs(rng, 60, 10.0),
        "only an intercept in the smaller model": against_the_mean,
    },
    atol=0,
    hints=[
        "Everything follows from two residual sums of squares and the shapes of the two matrices.",
        "Fit each model with `np.linalg.lstsq`. Count the degrees of freedom of the numerator and "
        "the denominator as in Theorem 4.3, and take the upper tail from `scipy.stats.f`.",
    ],
    explanation="""
        The numerator has as many degrees of freedom as coefficients were removed. The denominator
        comes from the larger model, whose $s^2$ is unbiased whether the hypothesis is true or not.
    """,
)
def partial_f(X0: Array, X: Array, y: Array) -> tuple[float, float]:
    """Return (F, p-value)."""
    rss0, rss = (np.sum((y - A @ np.linalg.lstsq(A, y)[0]) ** 2) for A in (X0, X))
    q, df = X.shape[1] - X0.shape[1], len(y) - X.shape[1]
    F = ((rss0 - rss) / q) / (rss / df)
    return F, float(stats.f.sf(F, q, df))


@partial_f.misconception(
    "Your numerator's degrees of freedom count the coefficients that remain. The extra sum of "
    "squares lives in the dimensions that the smaller model lacks. How many are those?"
)
def counts_the_kept_coefficients(X0: Array, X: Array, y: Array) -> object:
    kept = X0.shape[1]
    F = partial_f(X0, X, y)[0] * (X.shape[1] - kept) / kept
    return F, stats.f.sf(F, kept, len(y) - X.shape[1])


@partial_f.misconception(
    "Your F is right, but 1 − cdf has rounded a tiny p-value to 0. Which function of "
    "scipy.stats.f computes the upper tail directly?"
)
def subtracts_from_one(X0: Array, X: Array, y: Array) -> object:
    F = partial_f(X0, X, y)[0]
    return F, 1 - stats.f.cdf(F, X.shape[1] - X0.shape[1], len(y) - X.shape[1])


@partial_f.misconception(
    "You doubled the tail area. F squares the departures, so both directions already make it "
    "large. Would a very small F count against the smaller model?"
)
def doubles_the_tail(X0: Array, X: Array, y: Array) -> object:
    F, pvalue = partial_f(X0, X, y)
    return F, 2 * pvalue


@partial_f.misconception(
    "You divided by the smaller model's s². It contains the extra sum of squares, so it is not "
    "independent of the numerator. Which s² is valid even if the hypothesis is false?"
)
def uses_the_smaller_variance(X0: Array, X: Array, y: Array) -> object:
    q, df = X.shape[1] - X0.shape[1], len(y) - X.shape[1]
    F = partial_f(X0, X, y)[0]
    F *= (df + q) / (df + q * F)
    return F, stats.f.sf(F, q, df)


@partial_f.misconception(
    "For the smaller model you kept the larger fit's coefficients and set the others to zero. "
    "When predictors are correlated, are those the best that the smaller model can do?"
)
def does_not_refit(X0: Array, X: Array, y: Array) -> object:
    b, q, df = np.linalg.lstsq(X, y)[0], X.shape[1] - X0.shape[1], len(y) - X.shape[1]
    F = (np.sum((y - X0 @ b[:-q]) ** 2) / np.sum((y - X @ b) ** 2) - 1) * df / q
    return F, stats.f.sf(F, q, df)


def restrictions(rng: Rng, q: int = 2) -> tuple[Array, Array, Array, Array]:
    _, X, y = nested_designs(rng)
    return X, y, rng.normal(size=(q, 5)), rng.normal(size=q)


def opposed_restrictions(rng: Rng) -> tuple[Array, Array, Array, Array]:
    X, y, L, c = restrictions(rng, 3)
    return X[:15, :4], y[:15], L[:, :4] + 2 * np.outer([1, -1, 1], rng.normal(size=4)), c


@function(
    "ch04-restricted",
    title="Restricted least squares",
    statement=r"""
        Return the $b$ that minimises $\lVert y - Xb \rVert^2$ subject to $Lb = c$. The matrix `X`
        has full column rank, `L` is $q \times p$ with rank $q$, and `c` has length $q$.
    """,
    problem=restrictions,
    edge_cases={
        "a single restriction": lambda rng: restrictions(rng, 1),
        "restrictions that pull against each other": opposed_restrictions,
    },
    hints=[
        "Start from the unrestricted estimate, and find by how much it misses each restriction.",
        r"Theorem 4.6 turns that miss into a correction by solving a $q \times q$ system. Check "
        "your result by multiplying it by `L`.",
    ],
    explanation=r"""
        Many corrections would satisfy the restrictions. The one along $G L^\top$ moves the fitted
        values least, because it moves the coefficients most where the data pin them down least.
    """,
)
def restricted(X: Array, y: Array, L: Array, c: Array) -> Array:
    """Return the p restricted coefficients."""
    b = np.linalg.lstsq(X, y)[0]
    GL = np.linalg.solve(X.T @ X, L.T)
    return np.asarray(b - GL @ np.linalg.solve(L @ GL, L @ b - c))


@restricted.working
def restricted_in_steps(X: Array, y: Array, L: Array, c: Array) -> object:
    inverse = np.linalg.inv(X.T @ X)
    unrestricted_coefficients = inverse @ X.T @ y
    departure = L @ unrestricted_coefficients - c
    correction = inverse @ L.T @ np.linalg.inv(L @ inverse @ L.T) @ departure
    return unrestricted_coefficients - correction


@restricted.misconception(
    "Your b obeys the restrictions, and is the nearest such point to β̂ in ordinary distance. But "
    "the task is to keep the fitted values near. Where does X enter your correction?"
)
def projects_the_coefficients(X: Array, y: Array, L: Array, c: Array) -> object:
    b = np.linalg.lstsq(X, y)[0]
    return b - np.linalg.pinv(L) @ (L @ b - c)


@restricted.misconception("Your b satisfies Lb = 0. By how much does β̂ miss the stated target?")
def ignores_the_right_side(X: Array, y: Array, L: Array, c: Array) -> object:
    return restricted(X, y, L, 0 * c)


@restricted.misconception(
    "Your correction has the right size but points the wrong way, so it doubles the miss. "
    "Compute Lb − c for your answer: what should it be?"
)
def adds_the_correction(X: Array, y: Array, L: Array, c: Array) -> object:
    return 2 * np.linalg.lstsq(X, y)[0] - restricted(X, y, L, c)


def litters_in_every_cell(rng: Rng) -> pd.DataFrame:
    rats = datasets.load("genotype").sample(frac=1, random_state=rng)
    spare = rats.index[rats.duplicated(["Litter", "Mother"])]
    return rats.drop(spare[:9]).sort_index().reset_index(drop=True)


@value(
    "ch04-foster-mothers",
    title="Foster mothers",
    statement="""
        `rats` holds the weight gain `Wt` of 52 litters (young rats that were born together). Each
        was raised by a foster mother, one that was not its own. `Litter` and `Mother` are the
        genotypes (genetic types) of the litter and of that mother. In the model with both factors
        and their interaction, find $F$ for this hypothesis: the mean gain, averaged with equal
        weights over the four genotypes of litter, is the same for every genotype of mother.
    """,
    data=litters_in_every_cell,
    hints=[
        "The cells have unequal sizes, so the three types of table differ.",
        "Read again what each type tests. Which one does not let the cell sizes set the weights?",
    ],
    explanation="""
        Equal weights over the other factor's levels make this the type III hypothesis. Outside
        `solutions`, both factors must first be coded to sum to zero.
    """,
)
def foster_mothers(rats: pd.DataFrame) -> float:
    table = anova(ols("Wt ~ Mother * Litter", rats), type=3)
    return float(table["F"]["Mother"])


@foster_mothers.working
def foster_mothers_in_steps(rats: pd.DataFrame) -> object:
    fit = ols("Wt ~ Mother * Litter", rats)
    table = anova(fit, type=3)
    sum_of_squares = table["F"]["Mother"] * 3 * fit.sigma**2
    mean_square = sum_of_squares / 3
    s_squared = fit.ss_resid / fit.df_resid
    return mean_square / s_squared


@foster_mothers.lookalikes
def foster_mothers_lookalikes(rats: pd.DataFrame) -> dict[str, object]:
    table = anova(ols("Wt ~ Mother * Litter", rats), type=3)
    means = rats.groupby(["Mother", "Litter"], observed=True, as_index=False)["Wt"].mean()
    return {
        "the p-value": table["pvalue"]["Mother"],
        "the one-way F, which ignores the litter": ols("Wt ~ Mother", rats).fvalue,
        "the F of the model without interaction": anova(ols("Wt ~ Litter + Mother", rats))["F"][
            "Mother"
        ],
        "the overall F of the model": ols("Wt ~ Mother * Litter", rats).fvalue,
        "the one-way F of the cell means": ols("Wt ~ Mother", means).fvalue,
    }


@foster_mothers.misconception(
    "That F ignores the litter's genotype, so each mother's mean is weighted by the litters that "
    "she happened to rear. Which weights does the hypothesis ask for?"
)
def takes_the_first_sequential_row(rats: pd.DataFrame) -> float:
    return float(anova(ols("Wt ~ Mother * Litter", rats))["F"]["Mother"])


@foster_mothers.misconception(
    "That F adjusts for the litter's genotype but not for the interaction, so larger cells count "
    "for more. Which type gives every cell the same weight?"
)
def pools_by_precision(rats: pd.DataFrame) -> float:
    return float(anova(ols("Wt ~ Mother * Litter", rats), type=2)["F"]["Mother"])


@foster_mothers.misconception(
    "That F compares the mothers for litters of genotype A only. In baseline coding, that is what "
    "the columns of Mother hold. How must the factors be coded for them to hold averages?"
)
def keeps_the_baseline_coding(rats: pd.DataFrame) -> float:
    return float(linear_hypothesis(ols("Wt ~ Mother * Litter", rats), "Mother = 0").statistic)


@value(
    "ch04-two-restrictions",
    title="Two restrictions at once",
    statement="""
        `jobs` holds 35 of Duncan's occupations. In the model `prestige ~ income + education`,
        find $F$ for the joint hypothesis that the two slopes are equal and that they add up to 1.
    """,
    data=subsample("duncan", 35),
    hints=[
        "Write the hypothesis as $L\\beta = c$. How many rows has $L$, and how many columns?",
        "Use Corollary 4.7, or give both equations to `linear_hypothesis` in one call.",
    ],
    explanation="""
        Together the equations say that both slopes are one half. Any two independent equations
        with that solution give the same $F$, because they describe the same restricted model.
    """,
)
def two_restrictions(jobs: pd.DataFrame) -> float:
    fit = ols("prestige ~ income + education", jobs)
    test = linear_hypothesis(fit, "income = education, income + education = 1")
    return float(test.statistic)


def _f(jobs: pd.DataFrame, hypothesis: str) -> float:
    fit = ols("prestige ~ income + education", jobs)
    return float(linear_hypothesis(fit, hypothesis).statistic)


@two_restrictions.working
def two_restrictions_in_steps(jobs: pd.DataFrame) -> object:
    fit = ols("prestige ~ income + education", jobs)
    L, q = np.array([[0, 1, -1], [0, 1, 1]]), 2
    hypothesised_values = np.array([0, 1])
    departure = L @ fit.params.to_numpy() - hypothesised_values
    s_squared = fit.ss_resid / fit.df_resid
    X = np.column_stack([np.ones(len(jobs)), jobs["income"], jobs["education"]])
    covariance = s_squared * (L @ np.linalg.inv(X.T @ X) @ L.T)
    return departure @ np.linalg.inv(covariance) @ departure / q


@two_restrictions.working
def two_restrictions_another_way(jobs: pd.DataFrame) -> object:
    n, p, q = len(jobs), 3, 2
    rss = ols("prestige ~ income + education", jobs).ss_resid
    rest = (jobs["prestige"] - 0.5 * (jobs["income"] + jobs["education"])).to_numpy()
    restricted_sum_of_squares = np.sum((rest - rest.mean()) ** 2)
    return ((restricted_sum_of_squares - rss) / q) / (rss / (n - p))


@two_restrictions.lookalikes
def two_restrictions_lookalikes(jobs: pd.DataFrame) -> dict[str, object]:
    fit = ols("prestige ~ income + education", jobs)
    equal, total = (
        linear_hypothesis(fit, h).statistic
        for h in ("income = education", "income + education = 1")
    )
    return {
        "the F for equal slopes alone": equal,
        "the F for the sum of the slopes alone": total,
        "the sum of the two separate F statistics": equal + total,
        "the overall F of the model": fit.fvalue,
        "the p-value": stats.f.sf(two_restrictions(jobs), 2, fit.df_resid),
    }


@two_restrictions.misconception(
    "That is the whole rise in RSS over s². How many restrictions share that rise?"
)
def does_not_divide_by_q(jobs: pd.DataFrame) -> float:
    return float(2 * two_restrictions(jobs))


@two_restrictions.misconception(
    "You averaged two separate tests. That is right only if the difference and the sum of the "
    "slopes are uncorrelated. Which entries of LGL′ did you leave out?"
)
def averages_separate_tests(jobs: pd.DataFrame) -> float:
    return (_f(jobs, "income = education") + _f(jobs, "income + education = 1")) / 2


@two_restrictions.misconception(
    "That is the overall F, which tests that both slopes are 0. What is c in this hypothesis?"
)
def leaves_out_c(jobs: pd.DataFrame) -> float:
    return _f(jobs, "income = education = 0")


def sequential_table() -> object:
    return anova(ols("y ~ x4 + x1 + x2", datasets.load("hald_cement")))


read_table = choice(
    "ch04-read-table",
    title="Read a sequential table",
    statement="""
        The type I table below is for the regression of `y`, the heat produced by each of 13
        cements, on the percentages of three of their ingredients. Which statement follows from it?
    """,
    exhibit=sequential_table,
    options=[
        wrong(
            "The coefficient of `x4` in this model has a tiny p-value.",
            "A coefficient's t test adjusts for all the other terms. For which terms is the first "
            "row of a sequential table adjusted?",
        ),
        wrong(
            "`x2` has little to do with the heat.",
            "The row of x2 shows only what it adds to x4 and x1. Could it be strongly related to "
            "the heat and still add little?",
        ),
        wrong(
            "`x4` is the most important ingredient, since it has the largest sum of squares.",
            "x4 came first, so it was credited with all that it shares with the others. Would the "
            "ranking survive another order?",
        ),
        right("The $t$ statistic of `x2` in this model is about 2.2 in size."),
        wrong(
            "A type II table would show the same three sums of squares.",
            "That needs uncorrelated predictors, which this table cannot show. Which single row "
            "must be the same in both tables?",
        ),
    ],
    hints=[
        "For each row, write down the two models whose RSS it compares.",
        "One of the rows compares the whole model with the model that lacks a single coefficient.",
    ],
    explanation="""
        Only the last term is adjusted for all the others, so only its $F$ is the square of a $t$
        statistic of this fit. The earlier rows change with the order: with the other two already
        in the model, `x4` adds very little.
    """,
)

wrong_count = mistake(
    "ch04-one-of-six",
    title="One coefficient of six",
    statement=r"""
        A model with $p = 6$ coefficients is fitted to 30 observations, with $\mathrm{RSS} = 48$.
        Without its last predictor, the residual sum of squares is 60. Does that predictor matter?
    """,
    steps=[
        sound(
            "The models are nested, and the extra sum of squares is $60 - 48 = 12$.",
            "Dropping a column always gives a nested model, and the subtraction is right.",
        ),
        sound(
            "The estimate of the variance is $s^2 = 48/24 = 2$.",
            "The larger model has 30 − 6 residual degrees of freedom, and its s² is the right one.",
        ),
        flawed(
            "With $q = 1$ coefficient tested, the numerator has $p - q = 5$ degrees of freedom."
        ),
        sound(
            "So $F = (12/5)/2 = 1.2$.",
            "This follows from the steps before it. Is each of their numbers right?",
        ),
        sound(
            "That is below the 5% critical value of $F_{5,24}$, which is 2.62, so we drop the "
            "predictor.",
            "The quantile is right for those degrees of freedom. Should this test not agree with "
            "the t test of that one coefficient?",
        ),
    ],
    hints=[
        "With one coefficient tested, $F$ must be the square of a familiar statistic.",
        "In Lemma 4.1, what is the dimension of the subspace that holds the extra sum of squares?",
    ],
    explanation="""
        The numerator has $q = 1$ degree of freedom, so $F = 6$. That exceeds the 5% critical value
        of $F_{1,24}$, which is 4.26, and the verdict is reversed. The faulty test would reject a
        true hypothesis about once in 700 times, and not once in 20.
    """,
)

null_r_squared = derivation(
    "ch04-null-r-squared",
    title="What noise explains",
    statement=r"""
        A model has an intercept and $k$ predictors, and A1 to A4 hold with every slope zero. Show
        that $\operatorname{E} R^2 = k/(n - 1)$. What is the mean of the adjusted $R^2$?
    """,
    hints=[
        "Write RegSS and TSS in coordinates, along an orthonormal basis that leaves out the ones.",
        "Each coordinate's share of the total has the same mean, and the shares add up to 1.",
    ],
    solution=r"""
        Take an orthonormal basis of the vectors orthogonal to $\mathbf 1$, whose first $k$ members
        lie in $\mathcal C(X)$. The mean of $y$ is a multiple of $\mathbf 1$, so the coordinates
        $z_1, \dots, z_{n-1}$ of $y$ are independent $N(0, \sigma^2)$ variables, and

        $$
        R^2 = \frac{z_1^2 + \dots + z_k^2}{z_1^2 + \dots + z_{n-1}^2} .
        $$

        The $n - 1$ shares $z_j^2/\sum_l z_l^2$ have the same distribution and add up to 1, so each
        has mean $1/(n - 1)$. Hence $\operatorname{E} R^2 = k/(n - 1)$: ten useless predictors and
        21 observations explain half of the variation, on average. Finally

        $$
        \operatorname{E} \bar R^2 = 1 - \frac{n - 1}{n - 1 - k}\,(1 - \operatorname{E} R^2) = 0 .
        $$
    """,
)

restating = derivation(
    "ch04-restating",
    title="The same hypothesis in other words",
    statement=r"""
        Let $M$ be an invertible $q \times q$ matrix. Show that $ML\beta = Mc$ has the same $F$
        statistic as $L\beta = c$. Deduce that the partial $F$ test of a factor in an additive model
        does not depend on its baseline. Is that true of the $t$ tests of its coefficients?
    """,
    hints=[
        r"Put $ML$ and $Mc$ into the formula for $\mathrm{SS}_H$.",
        "The differences from one baseline are linear combinations of those from another.",
    ],
    solution=r"""
        Write $d = L\hat\beta - c$. The restated hypothesis has the sum of squares

        $$
        (Md)^\top (M L G L^\top M^\top)^{-1} (Md) = d^\top (L G L^\top)^{-1} d ,
        $$

        since the inverse of the product is $(M^\top)^{-1} (L G L^\top)^{-1} M^{-1}$. Neither $q$
        nor $s^2$ has changed, so $F$ has not.

        The $g - 1$ differences from one baseline determine those from any other, and conversely,
        so the two sets are related by an invertible $M$. Each $t$ test is of a single difference,
        and a new baseline tests different ones. So judge a factor by its $F$, and not by how many
        of its coefficients have small p-values.
    """,
)
