"""Exercises for Chapter 16, curves."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from solutions import datasets, ols, ols_xy, plots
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


@value(
    "ch16-half-as-much-again",
    title="Reading a logarithm",
    statement="""
        `jobs` holds 60 Canadian occupations. Regress `prestige` on `education` and the logarithm of
        `income`, with an intercept. Two occupations have the same education, and one has 50% more
        income than the other. By how many points is its fitted prestige higher?
    """,
    data=subsample("prestige", 60, ["prestige", "education", "income"]),
    hints=[
        "Write the fitted values at incomes $x$ and $1.5x$, and subtract.",
        "The logarithm of a product is a sum. Use the same base as in your fit.",
    ],
    explanation=r"""
        The difference is $\hat\beta \log(1.5x) - \hat\beta \log x = \hat\beta \log 1.5$, at every
        income $x$ and in any base.
    """,
)
def half_as_much_again(jobs: pd.DataFrame) -> float:
    slope = ols("prestige ~ education + log(income)", jobs).params["log(income)"]
    return float(slope * np.log(1.5))


@half_as_much_again.from_summary
def half_as_much_again_as_printed(jobs: pd.DataFrame, read: Read) -> float:
    return float(read(half_as_much_again(jobs) / np.log(1.5)) * np.log(1.5))


@half_as_much_again.misconception(
    "You took half of the natural-log slope. That rule is a tangent, good only for changes of a "
    "few per cent. By exactly how much does the logarithm rise?"
)
def uses_the_rule_for_small_changes(jobs: pd.DataFrame) -> float:
    return float(half_as_much_again(jobs) / np.log(1.5) / 2)


@half_as_much_again.misconception(
    "You took half of the gain from a doubling. Do two rises of 50% make a doubling?"
)
def halves_a_doubling(jobs: pd.DataFrame) -> float:
    return float(half_as_much_again(jobs) / np.log2(1.5) / 2)


@half_as_much_again.misconception(
    "That is the coefficient of the natural logarithm: the gain when income is multiplied by "
    "2.718. By what is it multiplied here?"
)
def gives_the_coefficient(jobs: pd.DataFrame) -> float:
    return float(half_as_much_again(jobs) / np.log(1.5))


dropping_powers = mistake(
    "ch16-dropping-powers",
    title="Dropping a power",
    statement="""
        The yield of a reaction (the amount produced) is fitted by a quadratic in the temperature
        $x$, which runs from 10 to 90 degrees Celsius. The model has an intercept and the raw powers
        $x$ and $x^2$.
    """,
    steps=[
        sound(
            "The coefficient of $x^2$ has $t = 6$, so a straight line is not enough.",
            "The test of the highest power is the test of the line against the quadratic.",
        ),
        flawed(
            "The coefficient of $x$ has $t = 0.4$, so there is no evidence that the yield rises or "
            "falls overall from 10 to 90 degrees."
        ),
        sound(
            "A model without $x$ has one coefficient fewer, and nearly the same RSS.",
            "With so small a t, RSS does rise very little. But what did that t test?",
        ),
        sound(
            "That model's curve has its turning point at 0 degrees Celsius.",
            "It has: the slope of a constant plus a multiple of x² is zero at x = 0.",
        ),
    ],
    hints=[
        r"Differentiate $\beta_0 + \beta_1 x + \beta_2 x^2$. Where is the slope equal to "
        r"$\beta_1$?",
        "Would the $t$ statistic of $x$ be the same in degrees Fahrenheit?",
    ],
    explanation=r"""
        When $x^2$ is in the model, the coefficient of $x$ is the slope at $x = 0$, which is outside
        the data and depends on the scale of temperature. Over the data the slope is
        $\beta_1 + 2\beta_2 x$, which can be large although $\beta_1$ is near zero. The overall
        trend is the term of the first *orthogonal* polynomial.
    """,
)


def bent_line(rng: Rng, count: int = 2) -> tuple[Array, Array, Array]:
    x = rng.permutation(np.linspace(0, 10, 40) + rng.uniform(0, 0.2, 40))
    knots = np.linspace(0, 10, count + 2)[1:-1] + rng.uniform(-0.5, 0.5, count)
    return x, 4 * np.sin(x / 2) + rng.normal(size=40), knots


@function(
    "ch16-piecewise-slopes",
    title="The slopes of a piecewise line",
    statement="""
        Fit a continuous piecewise line, with an intercept, by least squares. The $K$ knots are
        given in increasing order. Return the slopes of its $K + 1$ pieces, from left to right.
    """,
    problem=bent_line,
    edge_cases={
        "one knot": lambda rng: bent_line(rng, 1),
        "fewer observations": lambda rng: tuple(part[:30] for part in bent_line(rng)),
    },
    hints=[
        "The design matrix has a column of ones, $x$, and a hinge for each knot.",
        "To the right of the second knot, which of the columns are changing with $x$?",
    ],
    explanation="""
        A hinge's coefficient is the change of slope at its knot, so the slopes are the running
        totals of the coefficients after the intercept.
    """,
)
def piecewise_slopes(x: Array, y: Array, knots: Array) -> Array:
    """Return K + 1 slopes, for x (n), y (n) and knots (K)."""
    X = np.column_stack([np.ones(len(x)), x, np.maximum(x[:, None] - knots, 0)])
    return np.asarray(np.linalg.lstsq(X, y)[0][1:].cumsum())


@piecewise_slopes.misconception(
    "Those are the coefficients. The first is a slope, but what does a hinge's coefficient measure?"
)
def gives_the_changes_of_slope(x: Array, y: Array, knots: Array) -> object:
    return np.diff(piecewise_slopes(x, y, knots), prepend=0)


@piecewise_slopes.misconception(
    "You fitted a separate line to each piece, and those lines need not meet. Which columns change "
    "the slope at a knot without a jump?"
)
def fits_each_piece_alone(x: Array, y: Array, knots: Array) -> object:
    piece = np.searchsorted(knots, x)
    return [np.polyfit(x[piece == j], y[piece == j], 1)[0] for j in range(len(knots) + 1)]


@piecewise_slopes.misconception(
    "Beyond a knot your column equals x, so it jumps there from 0 to the knot's value. What must "
    "be subtracted for it to start from 0?"
)
def does_not_shift_the_hinge(x: Array, y: Array, knots: Array) -> object:
    columns = np.column_stack([x, x[:, None] * (x[:, None] > knots)])
    return ols_xy(columns, y).params.to_numpy()[1:].cumsum()


counting_coefficients = choice(
    "ch16-counting-coefficients",
    title="Counting coefficients",
    statement="""
        A natural cubic spline has 4 interior knots and 2 boundary knots. How many coefficients has
        the model, with its intercept?
    """,
    options=[
        wrong("5", "That is df, the number of columns of the term. What else does the model have?"),
        right("6"),
        wrong(
            "8",
            "That is the count for an ordinary cubic spline. What does a natural spline require at "
            "each end?",
        ),
        wrong(
            "20",
            "That is five separate cubics. How many conditions join two of them at a knot?",
        ),
    ],
    hints=[
        "Start with four coefficients for each piece, and subtract one for each condition.",
        "At an interior knot the value and two derivatives agree. At a boundary knot the second "
        "derivative is zero, so that a line can continue the curve.",
    ],
    explanation=r"""
        Five cubics have 20 coefficients. The four interior knots impose $4 \times 3$ conditions,
        and the two ends one each, which leaves 6. This is the $K + 2$ of Proposition 16.5, and the
        formula is `ns(x, df=5)`.
    """,
)


def curve_and_new_points(rng: Rng, count: int = 3) -> tuple[Array, Array, int, Array]:
    x = rng.uniform(0, 3, 50)
    return x, np.sin(3 * x) + rng.normal(scale=0.2, size=50), count, rng.uniform(0.5, 2.5, 12)


def fewer_points(rng: Rng) -> tuple[Array, Array, int, Array]:
    x, y, count, new = curve_and_new_points(rng)
    return x[:35], y[:35], count, new[:5]


@function(
    "ch16-spline-prediction",
    title="Predict from a cubic spline",
    statement=r"""
        Fit a cubic spline (not a natural one), with an intercept, and return its values at `new`.
        It has $K$ = `count` interior knots, at the quantiles $1/(K + 1), \dots, K/(K + 1)$ of `x`,
        as `np.quantile` computes them by default. Every new point is inside the range of `x`.
    """,
    problem=curve_and_new_points,
    edge_cases={
        "one knot": lambda rng: curve_and_new_points(rng, 1),
        "fewer observations": fewer_points,
    },
    hints=[
        "Any basis gives the same curve, and that of Theorem 16.3 is the easiest to write.",
        "Write one function that makes the $K + 4$ columns, and call it for `x` and for `new`.",
    ],
    explanation="""
        The knots are part of the fitted model. They are computed once, from the data, and the new
        points go through the same basis functions.
    """,
)
def spline_prediction(x: Array, y: Array, count: int, new: Array) -> Array:
    """Return a fitted value for each entry of new."""
    knots = np.quantile(x, np.arange(1, count + 1) / (count + 1))
    both = np.concatenate([x, new])
    B = np.column_stack([np.vander(both, 4), np.maximum(both[:, None] - knots, 0) ** 3])
    return np.asarray(B[len(x) :] @ np.linalg.lstsq(B[: len(x)], y)[0])


def _quantiles(x: Array, count: int) -> Array:
    return np.asarray(np.quantile(x, np.arange(1, count + 1) / (count + 1)))


def _basis(x: Array, knots: Array, degree: int = 3) -> Array:
    return np.column_stack([np.vander(x, degree + 1), np.maximum(x[:, None] - knots, 0) ** 3])


@spline_prediction.misconception(
    "You placed new knots at the quantiles of the new points, so the coefficients multiply other "
    "functions than those that were fitted. Which knots belong to the model?"
)
def moves_the_knots(x: Array, y: Array, count: int, new: Array) -> object:
    coefficients = np.linalg.lstsq(_basis(x, _quantiles(x, count)), y)[0]
    return _basis(new, _quantiles(new, count)) @ coefficients


@spline_prediction.misconception(
    "Your basis has 1, x and the truncated cubes, so its first piece is a straight line. Which "
    "columns does a whole cubic need?"
)
def omits_the_square_and_cube(x: Array, y: Array, count: int, new: Array) -> object:
    knots = _quantiles(x, count)
    return _basis(new, knots, 1) @ np.linalg.lstsq(_basis(x, knots, 1), y)[0]


@spline_prediction.misconception(
    "That is one cubic for the whole range. Without truncation, the cube of x − ξ is itself a "
    "cubic and adds nothing. What should it be to the left of the knot?"
)
def does_not_truncate(x: Array, y: Array, count: int, new: Array) -> object:
    return np.polyval(np.polyfit(x, y, 3), new)


@spline_prediction.misconception(
    "Your knots are equally spaced over the range of x. Where does the statement put them?"
)
def spaces_the_knots_equally(x: Array, y: Array, count: int, new: Array) -> object:
    knots = np.linspace(x.min(), x.max(), count + 2)[1:-1]
    return _basis(new, knots) @ np.linalg.lstsq(_basis(x, knots), y)[0]


def replicated_doses(rng: Rng, sizes: tuple[int, ...] = (3, 2, 4, 2, 5)) -> tuple[Array, Array]:
    x = rng.permutation(np.repeat(np.arange(1.0, len(sizes) + 1), sizes))
    return x, 4 * np.sqrt(x) + rng.normal(scale=0.5, size=len(x))


@function(
    "ch16-lack-of-fit",
    title="The lack-of-fit statistic",
    statement="""
        Return the $F$ statistic for the lack of fit of a straight line, with an intercept, against
        pure error. The values of `x` are in no order, and some may occur only once.
    """,
    problem=replicated_doses,
    edge_cases={
        "values without a replicate": lambda rng: replicated_doses(rng, (1, 4, 1, 3, 1)),
        "three values": lambda rng: replicated_doses(rng, (2, 3, 2)),
    },
    hints=[
        "Compare two fits: the line, and a separate mean for each value of `x`.",
        "`np.unique(x, return_inverse=True)` gives the different values and each observation's "
        "group. Count the coefficients of each fit to get the degrees of freedom.",
    ],
    explanation="""
        This is the partial $F$ test of the line, with 2 coefficients, against the $m$ means. A
        value that occurs once adds nothing to pure error, but still counts in $m$.
    """,
)
def lack_of_fit(x: Array, y: Array) -> float:
    """Return F, for two vectors of length n."""
    values, group = np.unique(x, return_inverse=True)
    means = (np.bincount(group, y) / np.bincount(group))[group]
    line = np.polyval(np.polyfit(x, y, 1), x)
    n, m = len(x), len(values)
    return float((np.sum((means - line) ** 2) / (m - 2)) / (np.sum((y - means) ** 2) / (n - m)))


def _misses_and_pure_error(x: Array, y: Array) -> tuple[Array, float]:
    """The line's miss of each group's mean, and the mean square for pure error."""
    groups = ols_xy(x, y).resid.groupby(x)
    pure = (groups.var(ddof=0) * groups.size()).sum() / (len(x) - groups.ngroups)
    return groups.mean().to_numpy(), float(pure)


@lack_of_fit.misconception(
    "You counted each group's squared miss once. A mean of five observations is better known than "
    "a mean of two: how many times should each miss count?"
)
def ignores_the_group_sizes(x: Array, y: Array) -> object:
    misses, pure = _misses_and_pure_error(x, y)
    return misses @ misses / (len(misses) - 2) / pure


@lack_of_fit.misconception(
    "Your denominator is the line's own s², which contains the lack of fit. Which estimate of σ² "
    "holds whatever the true curve?"
)
def divides_by_the_residual_variance(x: Array, y: Array) -> object:
    return lack_of_fit(x, y) * _misses_and_pure_error(x, y)[1] / ols_xy(x, y).sigma ** 2


@lack_of_fit.misconception(
    "You gave the lack of fit m − 1 degrees of freedom, as in a one-way analysis. How many "
    "coefficients has the line?"
)
def counts_one_coefficient(x: Array, y: Array) -> object:
    m = len(np.unique(x))
    return lack_of_fit(x, y) * (m - 2) / (m - 1)


@lack_of_fit.misconception(
    "Your numerator is the line's whole residual mean square. Which part of RSS is not pure error?"
)
def keeps_pure_error_on_top(x: Array, y: Array) -> object:
    return ols_xy(x, y).sigma ** 2 / _misses_and_pure_error(x, y)[1]


two_splines = mistake(
    "ch16-two-splines",
    title="Comparing two splines",
    statement="""
        An analyst fits `ns(x, df=4)` and `ns(x, df=5)` to the same 200 observations, with knots at
        equally spaced quantiles. The errors are independent and normal, with a constant variance.
    """,
    steps=[
        flawed("The second model is the first with one more column, so the two are nested."),
        sound(
            "Their residual degrees of freedom are 195 and 194.",
            "They are: with the intercept, the models have 5 and 6 coefficients.",
        ),
        sound(
            "Nested models with those degrees of freedom are compared by $F_{1,194}$.",
            "That is Theorem 4.3, for models that are nested. Are these?",
        ),
        sound(
            "The statistic is 9, and $F_{1,194}$ exceeds that less than 1% of the time.",
            "The tail probability is right. But has this statistic that distribution?",
        ),
    ],
    hints=[
        "At which quantiles are the knots of each model?",
        "Can the second model's third derivative jump at the median of $x$?",
    ],
    explanation="""
        The first has knots at the quartiles, and the second at the quintiles, so neither space
        contains the other. The larger model can even have the larger RSS. Compare them by
        cross-validation or AIC, or keep the old knots and add one.
    """,
)


def income_effect() -> None:
    jobs = datasets.load("prestige")
    _, ax = plt.subplots(figsize=(6, 3.2))
    plots.effect(ols("prestige ~ education + bs(income, df=6)", jobs), "income", ax=ax)
    ax.set(xlabel="Income (dollars a year)", ylabel="Prestige (points)")
    plt.show()


read_an_effect_plot = choice(
    "ch16-read-an-effect-plot",
    title="Read an effect plot",
    statement="""
        This is the effect plot of income, with a pointwise 95% band, from an additive model with
        education and a cubic spline in income. Which statement does it support?
    """,
    exhibit=income_effect,
    alt="Fitted prestige against income. It rises up to 10,000 dollars in a narrow band. Beyond "
    "15,000 the curve bends gently in a wide band, above a rug with very few marks.",
    options=[
        wrong(
            "Mean prestige begins to rise more steeply again above 20,000 dollars",
            "Look at the rug and the band there. Would a straight line fit inside the band too?",
        ),
        wrong(
            "About 95% of the occupations lie inside the band",
            "The band is for the mean. What more would an interval for one occupation include?",
        ),
        wrong(
            "Raising an occupation's pay from 4,000 to 8,000 dollars would raise its prestige",
            "Nobody assigned these incomes. Does the name of the plot make the relation causal?",
        ),
        right("At equal education, mean prestige is higher at 8,000 dollars than at 2,000"),
    ],
    hints=[
        "Where are the observations, and where is the band narrow?",
        "For each statement, ask whether it is about a mean, about single occupations, or about an "
        "intervention.",
    ],
    explanation="""
        The rise is large compared with the band, and rests on most of the data. The bend on the
        right rests on four occupations, in a cubic spline's least stable piece.
    """,
)

three_terms = derivation(
    "ch16-three-terms",
    title="The three-term recurrence",
    statement=r"""
        The chapter makes $q_{j+1}$ from the residual of the vector $x q_j$, with entries
        $x_i q_j(x_i)$, on $q_0, \dots, q_j$. Show that only $q_j$ and $q_{j-1}$ can have nonzero
        coefficients in that regression. Then find the orthogonal polynomials of degrees 1 and 2,
        without scaling, for $x = (-3, -1, 1, 3)$.
    """,
    hints=[
        r"The coefficient of $q_l$ is $\sum_i x_i\, q_j(x_i)\, q_l(x_i)$. Move $x_i$ to the other "
        "factor.",
        "What is the degree of $x q_l$, and to which polynomials is $q_j$ orthogonal?",
    ],
    solution=r"""
        The coefficient is $(x q_j)^\top q_l = q_j^\top (x q_l)$. The polynomial $x q_l$ has degree
        $l + 1$, and $q_j$ is orthogonal to every polynomial of degree below $j$. So the coefficient
        is zero if $l < j - 1$, and each new column needs only the two before it.

        The given $x$ has mean zero, so it is itself the polynomial of degree 1. Its square is
        $(9, 1, 1, 9)$, which is orthogonal to $x$ and has mean 5. So the quadratic is $x^2 - 5$,
        proportional to $(1, -1, -1, 1)$. Up to scale, the two columns are the same for any four
        equally spaced values with equal numbers of observations.
    """,
)

smoothest_curve = derivation(
    "ch16-smoothest-curve",
    title="The natural spline is the smoothest curve",
    statement=r"""
        Let $f$ be a natural cubic spline with knots $\xi_0 < \dots < \xi_{K+1}$. Let $g$ have two
        continuous derivatives, and equal $f$ at every knot. Show that
        $\int g''(x)^2\,dx \ge \int f''(x)^2\,dx$, with both integrals from $\xi_0$ to $\xi_{K+1}$.
    """,
    hints=[
        r"Put $h = g - f$, and expand $(f'' + h'')^2$. It is enough that $\int f'' h'' = 0$.",
        r"Integrate by parts. What is $f''$ at the two ends, and what is $f'''$ between two knots?",
    ],
    solution=r"""
        Let $h = g - f$, which is zero at every knot. Integrate by parts, using $f'' = 0$ at both
        ends, and let $c_j$ be the constant value of $f'''$ between $\xi_j$ and $\xi_{j+1}$:

        $$
        \int f'' h'' = -\int f''' h' = -\sum_j c_j \bigl( h(\xi_{j+1}) - h(\xi_j) \bigr) = 0 .
        $$

        So $\int g''^2 = \int f''^2 + \int h''^2 \ge \int f''^2$.

        Now suppose that we minimise $\mathrm{RSS} + \lambda \int g''^2$ over *all* smooth curves. A
        natural spline with a knot at each different $x_i$ has one coefficient for each knot, and
        can match any curve's fitted values with no larger penalty. So the minimum is such a spline.
        It is called the **smoothing spline**.
    """,
)
