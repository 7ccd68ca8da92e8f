"""Exercises for Chapter 17, experiments and causes."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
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

Labels = NDArray[np.intp]


def paired_responses(rng: Rng, pairs: int = 9, effect: float = 2) -> tuple[Array, Array]:
    level = rng.integers(20, 60, pairs)
    noise = rng.normal(scale=4, size=(2, pairs))
    return np.round(level + effect + noise[0]), np.round(level + noise[1])


@function(
    "ch17-randomisation-test",
    title="A randomisation test for pairs",
    statement="""
        In each of at most 12 pairs, a fair coin chose the treated unit. Return the exact two-sided
        p-value for the sharp null hypothesis: the share of all possible assignments, the observed
        one included, whose sum of differences is at least as far from zero as the observed sum.
        The responses are whole numbers, so ties occur.
    """,
    problem=paired_responses,
    edge_cases={"a harmful treatment": lambda rng: paired_responses(rng, 6, -4)},
    hints=[
        "If the treatment does nothing and one pair's coin had fallen the other way, what would "
        "that pair's difference have been?",
        "`itertools.product([1, -1], repeat=b)` lists the results of $b$ coins.",
    ],
    explanation="""
        Under the sharp null hypothesis each coin only sets the sign of its pair's difference, so
        the $2^b$ patterns of signs are equally likely.
    """,
)
def randomisation_test(treated: Array, control: Array) -> float:
    """Return the p-value, for two vectors that hold one response for each pair."""
    differences = treated - control
    totals = np.array(list(product([1, -1], repeat=len(differences)))) @ differences
    return float(np.mean(np.abs(totals) >= abs(differences.sum())))


def _totals(differences: Array) -> Array:
    return np.asarray(np.array(list(product([1, -1], repeat=len(differences)))) @ differences)


@randomisation_test.misconception(
    "You counted only the assignments that are strictly more extreme, so your p-value could even "
    "be zero. Is the observed assignment at least as extreme as itself?"
)
def leaves_out_ties(treated: Array, control: Array) -> object:
    return np.mean(np.abs(_totals(treated - control)) > abs(np.sum(treated - control)))


@randomisation_test.misconception(
    "That is one tail only. Would a sum as large, but of the other sign, also be evidence?"
)
def counts_one_tail(treated: Array, control: Array) -> object:
    return np.mean(_totals(treated - control) >= np.sum(treated - control))


@randomisation_test.misconception(
    "That is the paired t test, which approximates the answer by a normal model. Which results "
    "could the coins have given?"
)
def uses_the_t_test(treated: Array, control: Array) -> object:
    return stats.ttest_rel(treated, control).pvalue


def _some_plots(rng: Rng) -> pd.DataFrame:
    oats = datasets.load("oats")
    table = oats.pivot(index=["B", "V"], columns="N", values="Y")
    return table.iloc[np.sort(rng.choice(len(table), 8, replace=False))].reset_index(drop=True)


@value(
    "ch17-tukey",
    title="Tukey's honestly significant difference",
    statement="""
        `yields` holds 8 blocks of the oats, with a row for each block and a column for each of the
        4 doses. Under the additive model of blocks and doses, find the half-width of Tukey's 95%
        intervals for the differences between doses. `scipy.stats.studentized_range` has the
        quantiles.
    """,
    data=_some_plots,
    hints=[
        "Theorem 17.3 needs $s$, its degrees of freedom, and the number of yields in each mean.",
        "A residual is the yield minus its row mean and its column mean, plus the overall mean.",
    ],
    explanation=r"""
        There are $(8 - 1)(4 - 1) = 21$ residual degrees of freedom, and each mean has 8 yields, so
        the half-width is $Q_{4,21,\,0.95}\, s/\sqrt8$.
    """,
)
def tukey(yields: pd.DataFrame) -> float:
    Y = yields.to_numpy()
    residuals = Y - Y.mean(axis=0) - Y.mean(axis=1, keepdims=True) + Y.mean()
    s = np.sqrt(np.sum(residuals**2) / 21)
    return float(stats.studentized_range.ppf(0.95, 4, 21) * s / np.sqrt(8))


def _se_of_a_difference(yields: pd.DataFrame) -> float:
    within = yields.sub(yields.mean(axis="columns"), axis="index")
    return float(np.sqrt(7 * within.var().sum() / 21 * 2 / 8))


@tukey.misconception(
    "Too wide by √2: you multiplied Q by the standard error of a difference. The studentised range "
    "is measured in standard errors of what?"
)
def uses_the_error_of_a_difference(yields: pd.DataFrame) -> float:
    return float(tukey(yields) * np.sqrt(2))


@tukey.misconception(
    "You used the one-way analysis, in which the differences between blocks count as error. Do "
    "those differences affect a comparison of two doses?"
)
def ignores_the_blocks(yields: pd.DataFrame) -> float:
    return float(stats.studentized_range.ppf(0.95, 4, 28) * np.sqrt(yields.var().mean() / 8))


@tukey.misconception(
    "That is the t interval for one pair chosen in advance. Which distribution describes the "
    "largest of all the differences?"
)
def does_not_adjust(yields: pd.DataFrame) -> float:
    return float(stats.t.isf(0.025, 21) * _se_of_a_difference(yields))


@tukey.misconception(
    "That is Bonferroni's half-width for six pairs, which is valid but longer than it need be. "
    "Which distribution is exact for all pairs?"
)
def uses_bonferroni(yields: pd.DataFrame) -> float:
    return float(stats.t.isf(0.025 / 6, 21) * _se_of_a_difference(yields))


fish_tanks = mistake(
    "ch17-fish-tanks",
    title="Two diets for fish",
    statement="""
        Four tanks hold 25 fish each. Two tanks are chosen at random to get a new diet, which is put
        in the water, and the other two keep the old one. After a month every fish is weighed.
    """,
    steps=[
        flawed("Each diet was given to 50 fish, so each has 50 experimental units."),
        sound(
            "A comparison of two groups of 50 independent units has 98 degrees of freedom.",
            "That is right for two groups of 50 independent units. Are these such groups?",
        ),
        sound(
            "The statistic is $t = 3.1$, and on 98 degrees of freedom its p-value is below 0.01.",
            "The arithmetic is right. Where did the 98 come from?",
        ),
        sound(
            "The diets were assigned at random, so a real difference would be an effect of diet.",
            "Randomisation does allow that reading. The trouble is whether there is a difference.",
        ),
    ],
    hints=[
        "What exactly did the lottery assign?",
        "Suppose that one tank is a little warmer than the rest. How many fish does that affect?",
    ],
    explanation="""
        The lottery assigned tanks, so each diet has two experimental units. Fish in one tank share
        its water, light and infections, and to treat them as independent is pseudoreplication.
        Compare the four tank means, on 2 degrees of freedom.
    """,
)


def groups_with_a_covariate(
    rng: Rng, sizes: tuple[int, ...] = (5, 9, 7)
) -> tuple[Labels, Array, Array]:
    group = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    x = rng.normal(10 + 2 * group, 2)
    return group, x, 3 * group + 1.5 * x + rng.normal(size=len(x))


@function(
    "ch17-adjusted-means",
    title="Adjusted means",
    statement="""
        `group` holds the labels $0, 1, \\dots, g - 1$, in any order. Under the model with parallel
        lines, return the $g$ adjusted means in the order of their labels. Adjust to the mean of `x`
        over all the observations.
    """,
    problem=groups_with_a_covariate,
    edge_cases={"two very unequal groups": lambda rng: groups_with_a_covariate(rng, (12, 2))},
    hints=[
        "The common slope uses only the variation within the groups.",
        "Centre `x` and `y` in each group to get the slope. Then move each group's mean along a "
        "line with that slope.",
    ],
    explanation=r"""
        This is Proposition 17.4. Equally, regress $y$ on the $g$ indicators and $x - \bar x$, with
        no intercept: the coefficients of the indicators are the adjusted means.
    """,
)
def adjusted_means(group: Labels, x: Array, y: Array) -> Array:
    """Return g adjusted means, for three vectors of length n."""
    sizes = np.bincount(group)
    x_means, y_means = np.bincount(group, x) / sizes, np.bincount(group, y) / sizes
    within = x - x_means[group]
    slope = within @ y / (within @ within)
    return np.asarray(y_means - slope * (x_means - x.mean()))


def _means(group: Labels, values: Array) -> Array:
    return np.asarray(np.bincount(group, values) / np.bincount(group))


def _common_slope(group: Labels, x: Array, y: Array) -> float:
    within = x - _means(group, x)[group]
    return float(within @ y / (within @ within))


@adjusted_means.misconception(
    "Those are the plain means. The groups differ in x: what would each mean be at one common x?"
)
def gives_the_raw_means(group: Labels, x: Array, y: Array) -> object:
    return _means(group, y)


@adjusted_means.misconception(
    "Your slope is that of one line through all the points, so it has absorbed part of the "
    "differences between the groups. What should be removed from x first?"
)
def uses_the_overall_slope(group: Labels, x: Array, y: Array) -> object:
    return _means(group, y) - np.polyfit(x, y, 1)[0] * (_means(group, x) - x.mean())


@adjusted_means.misconception(
    "Those are the intercepts: the heights of the lines at x = 0, far from the data. At which x "
    "are adjusted means read?"
)
def gives_the_intercepts(group: Labels, x: Array, y: Array) -> object:
    return _means(group, y) - _common_slope(group, x, y) * _means(group, x)


@adjusted_means.misconception(
    "You adjusted to the plain average of the groups' means of x. With unequal groups, is that "
    "the mean of all the observations?"
)
def averages_the_group_means(group: Labels, x: Array, y: Array) -> object:
    centres = _means(group, x)
    return _means(group, y) - _common_slope(group, x, y) * (centres - centres.mean())


@value(
    "ch17-separate-lines",
    title="An average effect with separate lines",
    statement="""
        `women` holds 55 of the patients. Regress `Postwt` on `Prewt`, with a separate intercept and
        slope for each level of `Treat`. Estimate the effect of `FT` against `Cont`, in pounds,
        averaged over the starting weights of all 55 women. (The chapter calls these columns
        `after`, `before` and `group`.)
    """,
    data=subsample("anorexia", 55),
    hints=[
        "The gap between two lines depends on the starting weight. How does it depend on it?",
        "Predict every woman's final weight under each of the two treatments, or centre `Prewt`.",
    ],
    explanation="""
        The gap is linear in the starting weight, so its average is the gap at the mean weight.
        After centring, each indicator's coefficient is its group's gap from the reference level.
        That level is `CBT` here, so we subtract two coefficients.
    """,
)
def separate_lines(women: pd.DataFrame) -> float:
    fit = ols("Postwt ~ center(Prewt) * Treat", women)
    return float(fit.params["Treat[T.FT]"] - fit.params["Treat[T.Cont]"])


@separate_lines.from_summary
def separate_lines_as_printed(women: pd.DataFrame, read: Read) -> float:
    params = ols("Postwt ~ center(Prewt) * Treat", women).params
    return read(params["Treat[T.FT]"]) - read(params["Treat[T.Cont]"])


def _gap(formula: str, women: pd.DataFrame) -> float:
    params = ols(formula, women).params
    return float(params["Treat[T.FT]"] - params["Treat[T.Cont]"])


@separate_lines.misconception(
    "That is the gap between the lines for a woman who weighed nothing. With an interaction, at "
    "which value of the covariate does the indicator's coefficient apply?"
)
def reads_the_gap_at_zero(women: pd.DataFrame) -> float:
    return _gap("Postwt ~ Prewt * Treat", women)


@separate_lines.misconception(
    "That is the estimate from parallel lines. Which term gives each group its own slope?"
)
def keeps_the_lines_parallel(women: pd.DataFrame) -> float:
    return _gap("Postwt ~ Prewt + Treat", women)


@separate_lines.misconception(
    "That is the plain difference of means, which reads each line at its own group's mean weight. "
    "Where should both be read?"
)
def compares_the_raw_means(women: pd.DataFrame) -> float:
    return _gap("Postwt ~ Treat", women)


@separate_lines.misconception(
    "That compares FT with CBT, which comes first in alphabetical order. Which level is the "
    "reference level of your fit?"
)
def takes_the_wrong_baseline(women: pd.DataFrame) -> float:
    return float(ols("Postwt ~ center(Prewt) * Treat", women).params["Treat[T.FT]"])


def planned_experiment(rng: Rng, groups: int = 4) -> tuple[Array, float, int, float]:
    means = rng.permutation(np.linspace(48, 52, groups)) + rng.normal(scale=0.5, size=groups)
    return means, rng.uniform(3, 5), int(rng.integers(5, 15)), float(rng.choice([0.01, 0.05, 0.1]))


@function(
    "ch17-power",
    title="The power of a one-way experiment",
    statement="""
        A completely randomised experiment, without blocks, will have `size` units in each group.
        The groups' true means are `means`, and the errors are normal with standard deviation
        `sigma`. Return the power, between 0 and 1, of the $F$ test of equal means at level `alpha`.
        You may use `scipy.stats.f` and `scipy.stats.ncf`.
    """,
    problem=planned_experiment,
    edge_cases={"two groups": lambda rng: planned_experiment(rng, 2)},
    hints=[
        "The critical value comes from the null hypothesis, and the probability from the "
        "alternative.",
        r"For $\delta^2$, find the sum of squares between groups for data without noise, and "
        r"divide it by $\sigma^2$.",
    ],
    explanation=r"""
        With $g$ groups of $b$, the test has $g - 1$ and $g(b - 1)$ degrees of freedom, and
        $\delta^2 = b \sum_j (\mu_j - \bar\mu)^2/\sigma^2$.
    """,
)
def power(means: Array, sigma: float, size: int, alpha: float) -> float:
    """Return the probability that the F test rejects."""
    q, df = len(means) - 1, len(means) * (size - 1)
    noncentrality = size * np.sum((means - means.mean()) ** 2) / sigma**2
    return float(stats.ncf.sf(stats.f.isf(alpha, q, df), q, df, noncentrality))


@power.misconception(
    "Your noncentrality has no factor for the size of the groups. The extra sum of squares adds "
    "over observations: how many have each mean?"
)
def forgets_the_group_size(means: Array, sigma: float, size: int, alpha: float) -> object:
    return power(means, sigma * np.sqrt(size), size, alpha)


@power.misconception(
    "You divided the sum of squares by σ. The noncentrality has no units: what are those of a sum "
    "of squares?"
)
def divides_by_sigma(means: Array, sigma: float, size: int, alpha: float) -> object:
    return power(means, np.sqrt(sigma), size, alpha)


@power.misconception(
    "That is the probability of a type II error. On which side of the critical value does the "
    "test reject?"
)
def gives_the_type_two_error(means: Array, sigma: float, size: int, alpha: float) -> object:
    return 1 - power(means, sigma, size, alpha)


@power.misconception(
    "Your residual degrees of freedom are those of a design with blocks. How many coefficients "
    "does this model have?"
)
def counts_blocks(means: Array, sigma: float, size: int, alpha: float) -> object:
    q, df = len(means) - 1, (len(means) - 1) * (size - 1)
    noncentrality = size * len(means) * means.var() / sigma**2
    return stats.ncf.sf(stats.f.isf(alpha, q, df), q, df, noncentrality)


what_to_adjust_for = choice(
    "ch17-what-to-adjust-for",
    title="What to adjust for",
    statement="""
        An observational study wants the total effect of physical exercise on blood pressure. Assume
        that the following are the only causal links, and that all are linear. Age affects exercise
        and blood pressure. Exercise affects blood pressure, both directly and through body weight.
        Exercise and blood pressure both affect the number of visits to a doctor. Which other
        predictors should the regression of blood pressure on exercise include?
    """,
    options=[
        wrong(
            "None",
            "One of the variables affects both exercise and blood pressure. What does it do to the "
            "slope if you leave it out?",
        ),
        wrong(
            "Age and body weight",
            "Part of the effect of exercise passes through one of these. If you hold it fixed, is "
            "the effect that remains the total?",
        ),
        wrong(
            "Age and visits to a doctor",
            "One of these is caused by both the treatment and the response. What does holding a "
            "common effect fixed do?",
        ),
        wrong(
            "Whichever set has the smallest cross-validated error",
            "That finds the best predictors. Mediators and colliders predict well too, so can a "
            "measure of fit tell them from confounders?",
        ),
        right("Age alone"),
    ],
    hints=[
        "Draw the diagram, and name the role of each of the three other variables.",
        "Which of them could exercise have changed?",
    ],
    explanation="""
        Age is a confounder, and must be held fixed. Weight is a mediator, so adjusting for it would
        give only the direct effect. Visits are a collider, and adjusting for them creates a bias.
    """,
)

worst_readers = mistake(
    "ch17-worst-readers",
    title="A course for weak readers",
    statement="""
        A school tests 400 children, and gives a course to the 40 with the lowest scores. A second
        test has the same mean and standard deviation as the first. In other years, without a
        course, the two tests have been jointly normal with correlation 0.7.
    """,
    steps=[
        sound(
            "The 40 averaged 20 points below the mean at first, and 14 below it afterwards: a gain "
            "of 6.",
            "That only describes the scores, and the subtraction is right.",
        ),
        flawed("Without the course they would have stayed about 20 below the mean."),
        sound(
            "The effect on these children is their mean score minus the mean that they would have "
            "had without the course.",
            "That is the definition of the average effect on the treated. Was the second mean "
            "found correctly?",
        ),
        sound(
            "So the course raised their scores by 6 points.",
            "This follows from the steps before it. Look earlier.",
        ),
    ],
    hints=[
        "Why does a child come in the lowest tenth on one day? Is it ability alone?",
        "Use Theorem 3.9 to predict the second score from the first, in a year without a course.",
    ],
    explanation=r"""
        Children who are chosen for low scores had, on average, bad luck that will not be repeated.
        With no course we would expect them to be $0.7 \times 20 = 14$ points below the mean. The
        whole gain is regression to the mean.
    """,
)

neyman_is_hc2 = derivation(
    "ch17-neyman-is-hc2",
    title="Neyman's standard error is HC2",
    statement=r"""
        Regress $y$ on an intercept and the indicator $d$. Show that the HC2 variance of the slope
        is $s_1^2/n_1 + s_0^2/n_0$. Then show that the classical variance equals it if $n_1 = n_0$.
    """,
    hints=[
        r"The slope is $\sum_i a_i y_i$. Find the weights $a_i$, the residuals and the leverages.",
        r"HC2 is $\sum_i a_i^2 e_i^2/(1 - h_{ii})$. Add up each group separately.",
    ],
    solution=r"""
        The fitted values are the group means. So the slope is $\bar y_1 - \bar y_0$, with
        $a_i = \pm 1/n_j$ in group $j$, and the leverage there is $1/n_j$. Group $j$ contributes

        $$
        \frac{1}{n_j^2} \cdot \frac{(n_j - 1)\, s_j^2}{1 - 1/n_j} = \frac{s_j^2}{n_j}
        $$

        to HC2. The classical variance is $s^2 (1/n_1 + 1/n_0)$, where $s^2$ averages $s_1^2$ and
        $s_0^2$ with weights $n_j - 1$. For equal groups it is $(s_1^2 + s_0^2)/n_1$, the same.
        Otherwise it gives more weight to the variance of the larger group, although the mean of the
        smaller group is the less certain one.
    """,
)

noisy_confounder = derivation(
    "ch17-noisy-confounder",
    title="A confounder measured with error",
    statement=r"""
        In the confounder model of Proposition 17.6, we observe only $w = z + u$, where
        $u \sim N(0, v)$ is independent of everything else. Find the coefficient of $d$ in
        $\operatorname{E}(y \mid d, w)$. What share of the bias remains if $a = 1$ and $v = 1$?
    """,
    hints=[
        r"$\operatorname{E}(y \mid d, w) = \tau d + c \operatorname{E}(z \mid d, w)$.",
        "Write down the covariance matrix of $(d, w)$ and their covariances with $z$, and use "
        "Theorem 3.9.",
    ],
    solution=r"""
        We have $\operatorname{Var} d = 1 + a^2$, $\operatorname{Var} w = 1 + v$ and
        $\operatorname{Cov}(d, w) = a$. The covariances of $d$ and $w$ with $z$ are $a$ and 1. By
        Theorem 3.9, the coefficient of $d$ in $\operatorname{E}(z \mid d, w)$ is

        $$
        \frac{(1 + v)\,a - a}{(1 + a^2)(1 + v) - a^2} = \frac{av}{1 + v + a^2 v} .
        $$

        So the coefficient that we want is $\tau + acv/(1 + v + a^2 v)$. The bias is zero at
        $v = 0$, and tends to the unadjusted $ac/(1 + a^2)$ as $v$ grows. At $a = v = 1$ it is $c/3$
        against $c/2$: two thirds of the bias remains, though we have "adjusted for" $z$.
    """,
)
