"""Exercises for Chapter 15, computing least squares."""

import numpy as np
import pandas as pd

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


def random_rows(rng: Rng, n: int, k: int = 2) -> Array:
    x = rng.normal(rng.normal(size=k), 1, (n, k))
    return np.column_stack([np.ones(n), x, 2 + x.sum(axis=1) + rng.normal(size=n)])


def a_triangle(rng: Rng, n: int = 12, k: int = 2) -> tuple[Array, int]:
    return np.asarray(np.linalg.qr(random_rows(rng, n, k), mode="r")), n


@function(
    "ch15-read-triangle",
    title="Standard errors from the triangular factor",
    statement=r"""
        `T` is the $(p + 1) \times (p + 1)$ triangular factor of $(X, y)$, from `n` rows that you no
        longer have. Return the usual (classical) standard errors of the $p$ coefficients.
    """,
    problem=a_triangle,
    edge_cases={
        "one residual degree of freedom": lambda rng: a_triangle(rng, 4),
        "four predictors": lambda rng: a_triangle(rng, 15, 4),
    },
    hints=[
        "Theorem 15.2 says where RSS and $R$ stand in `T`.",
        r"The diagonal of $R^{-1} R^{-\top}$ holds the squared lengths of the rows of one matrix.",
    ],
    explanation=r"""
        The corner of `T` is $\pm\sqrt{\mathrm{RSS}}$, and each standard error is $s$ times the
        length of a row of $R^{-1}$.
    """,
)
def read_triangle(T: Array, n: int) -> Array:
    """Return the p standard errors."""
    p = len(T) - 1
    s = abs(T[p, p]) / np.sqrt(n - p)
    return np.asarray(s * np.linalg.norm(np.linalg.inv(T[:p, :p]), axis=1))


@read_triangle.working
def read_triangle_in_steps(T: Array, n: int) -> object:
    p = T.shape[0] - 1
    R = T[:p, :p]
    s_squared = T[p, p] ** 2 / (n - p)
    return np.sqrt(s_squared * np.diag(np.linalg.inv(R.T @ R)))


@read_triangle.misconception(
    "You used the columns of the inverse of R, which give the diagonal of the inverse of RR'. But "
    "X'X is R'R. What happens to the order of a product when it is inverted?"
)
def uses_columns_of_the_inverse(T: Array, n: int) -> object:
    inverse = np.linalg.inv(T[:-1, :-1])
    return read_triangle(T, n) * np.linalg.norm(inverse, axis=0) / np.linalg.norm(inverse, axis=1)


@read_triangle.misconception(
    "You divided s by the diagonal of R. That adjusts each column only for those before it, so it "
    "is right for the last coefficient alone. Which entries of the inverse have you left out?"
)
def uses_only_the_diagonal(T: Array, n: int) -> object:
    return abs(T[-1, -1]) / np.sqrt(n - len(T) + 1) / np.abs(T.diagonal()[:-1])


@read_triangle.misconception(
    "You took the corner of T for s. Its square is RSS, which grows with n. What is missing?"
)
def takes_the_corner_for_s(T: Array, n: int) -> object:
    return read_triangle(T, n) * np.sqrt(n - len(T) + 1)


def two_triangles(rng: Rng, k: int = 2) -> tuple[Array, Array]:
    return a_triangle(rng, 8, k)[0], a_triangle(rng, 30, k)[0]


@function(
    "ch15-merge",
    title="Merge two chunks",
    statement=r"""
        `first` and `second` are the triangular factors of $(X, y)$ for two chunks of rows. Return
        `(coefficients, rss)` for the fit to all the rows together. You may use `np.linalg.qr`.
    """,
    problem=two_triangles,
    edge_cases={"an intercept only": lambda rng: two_triangles(rng, 0)},
    hints=[
        "A triangular factor can replace the rows that it came from.",
        'Factorise again as in Theorem 15.5 (`mode="r"` skips $Q$), then apply Theorem 15.2.',
    ],
    explanation="The stacked triangles have the same cross-products as the stacked rows.",
)
def merge(first: Array, second: Array) -> tuple[Array, float]:
    """Return (coefficients, rss) for both chunks together."""
    T = np.asarray(np.linalg.qr(np.vstack([first, second]), mode="r"))
    return np.asarray(np.linalg.solve(T[:-1, :-1], T[:-1, -1])), T[-1, -1] ** 2


@merge.misconception(
    "You averaged the two chunks' coefficients. The chunks differ in size and in spread, so they "
    "do not deserve equal say. Can you combine them before solving?"
)
def averages_the_coefficients(first: Array, second: Array) -> object:
    each = [np.linalg.solve(T[:-1, :-1], T[:-1, -1]) for T in (first, second)]
    return np.mean(each, axis=0), first[-1, -1] ** 2 + second[-1, -1] ** 2


@merge.misconception(
    "Your coefficients are right, but your RSS adds those of the separate fits. One set of "
    "coefficients cannot suit both chunks as well as their own do. Where is the merged RSS?"
)
def adds_the_separate_rss(first: Array, second: Array) -> object:
    return merge(first, second)[0], first[-1, -1] ** 2 + second[-1, -1] ** 2


@merge.misconception(
    "You added the triangles. It is the cross-products R'R that add, and not the factors R."
)
def adds_the_triangles(first: Array, second: Array) -> object:
    return merge(first + second, 0 * second)


def timestamps(rng: Rng, n: int = 30) -> tuple[Array, Array]:
    elapsed = np.sort(rng.choice(3600, n, replace=False)).astype(float)
    return 1.7e12 + elapsed, 20 + 0.002 * elapsed + rng.normal(size=n)


@function(
    "ch15-timestamps",
    title="A slope on timestamps",
    statement=r"""
        `t` holds times in milliseconds since 1970, all within a few seconds of each other. Return
        the least-squares slope of `y` on `t` (with an intercept), right to six digits.
    """,
    problem=timestamps,
    edge_cases={"three readings": lambda rng: timestamps(rng, 3)},
    atol=0,
    hints=[
        "How many leading digits do all the times share? What happens to the others in a square?",
        "Which change to `t` leaves the slope as it is and makes the problem well conditioned?",
    ],
    explanation="""
        Subtracting nearby floats is exact, so centring first loses nothing. Squaring first needs
        25 digits, since each time has 13, and a float has 16.
    """,
)
def timestamp_slope(t: Array, y: Array) -> float:
    """Return the slope of y on t."""
    dt = t - t.mean()
    return float(dt @ (y - y.mean()) / (dt @ dt))


@timestamp_slope.misconception(
    "That is the slope of a line through the origin. A solver that judges rank on the raw columns "
    "gives it too, because it takes t and the ones for parallel. How can you make them orthogonal?"
)
def loses_the_intercept(t: Array, y: Array) -> object:
    return t @ y / (t @ t)


@timestamp_slope.misconception(
    "You standardised t, which cures the conditioning, but your slope is per standard deviation. "
    "How do you get back to milliseconds?"
)
def forgets_to_unscale(t: Array, y: Array) -> object:
    return timestamp_slope(t, y) * t.std()


def _powers(lake: pd.DataFrame) -> Array:
    return np.asarray(np.vander(lake["year"].to_numpy(dtype=float), 3))


@value(
    "ch15-condition",
    title="How hard is a parabola in the year?",
    statement=r"""
        `lake` holds the level of Lake Huron in 20 years. Take the design with the columns 1, `year`
        and `year` squared. Scale each column to unit length, without centring, and give the
        condition number $\kappa$.
    """,
    data=subsample("lake_huron", 20),
    hints=[
        "The response plays no part.",
        "Divide each column by its norm, and compare the largest and smallest singular values.",
    ],
    explanation=r"""
        $\kappa$ is in the tens of thousands, so QR may lose four or five digits and the normal
        equations nine. Centring the year before squaring it would bring $\kappa$ below 10.
    """,
)
def condition(lake: pd.DataFrame) -> float:
    X = np.vander(lake["year"].to_numpy(dtype=float), 3)
    d = np.linalg.svd(X / np.linalg.norm(X, axis=0), compute_uv=False)
    return float(d[0] / d[-1])


@condition.working
def condition_in_steps(lake: pd.DataFrame) -> object:
    year = lake["year"].to_numpy()
    design_matrix = np.column_stack([np.ones(len(year)), year, year**2])
    scaled_columns = design_matrix / np.linalg.norm(design_matrix, axis=0)
    singular_values = np.linalg.svd(scaled_columns, compute_uv=False)
    return singular_values.max() / singular_values.min()


@condition.lookalikes
def condition_lookalikes(lake: pd.DataFrame) -> dict[str, object]:
    year = lake["year"].to_numpy(dtype=float)
    designs = {
        "with the years centred": np.vander(year - year.mean(), 3),
        "without the column of ones": np.vander(year, 3)[:, :2],
        "without the square": np.vander(year, 2),
        "with the columns centred": np.vander(year, 3) - [np.mean(year**2), year.mean(), 0],
    }
    return {
        f"the condition number {how}": np.linalg.cond(X / np.linalg.norm(X, axis=0))
        for how, X in designs.items()
    }


@condition.misconception(
    "That is the condition number of the raw columns, which mostly measures their units. What "
    "should each column be divided by?"
)
def does_not_scale(lake: pd.DataFrame) -> float:
    return float(np.linalg.cond(_powers(lake)))


@condition.misconception(
    "That is the condition number of X'X, the ratio of its eigenvalues. How are they related to "
    "the singular values of X?"
)
def uses_the_cross_products(lake: pd.DataFrame) -> float:
    return float(condition(lake) ** 2)


how_many_digits = choice(
    "ch15-how-many-digits",
    title="Predict the digits",
    statement=r"""
        A design has $\kappa = 10^6$ after scaling, and the fit is almost perfect. According to the
        two lines of Figure 15.1, about how many right digits can you expect in `float64`?
    """,
    options=[
        right("10 from QR and 4 from the normal equations."),
        wrong(
            "10 from QR and 10 from the normal equations.",
            "The problem is the same, but one method first builds a worse one. What is the "
            "condition number of X'X?",
        ),
        wrong(
            "16 from QR and 10 from the normal equations.",
            "QR is backward stable, which means exact for slightly different data. By how much "
            "can that slight difference be magnified?",
        ),
        wrong(
            "6 from QR and 12 from the normal equations.",
            "Those are the numbers of digits that are lost. How many were there to begin with?",
        ),
    ],
    hints=[
        r"A relative error of $10^{-d}$ means $d$ right digits.",
        "Find the height of each line at this condition number. Which method follows which line?",
    ],
    explanation=r"""
        The errors are about $u\kappa = 10^{-10}$ and $u\kappa^2 = 10^{-4}$. With large residuals QR
        could also fall to four digits.
    """,
)

shortest_solution = mistake(
    "ch15-shortest-solution",
    title="A unique answer",
    statement="""
        A design holds the same temperatures twice, in Celsius and in Fahrenheit, and an intercept.
    """,
    steps=[
        sound(
            r"One singular value of $X$ is zero, so $X^\top X$ has no inverse.",
            "Right: Fahrenheit is 32 times the ones plus 1.8 times Celsius.",
        ),
        sound(
            "$b = X^+ y$ minimises RSS, and is the only shortest vector that does.",
            "This is Theorem 15.3.",
        ),
        sound(
            "The fitted values $Xb$ are the same as if either temperature had been left out.",
            "Right: the column space is the same, and so is the projection.",
        ),
        flawed("The Celsius entry of $b$ estimates the change in the mean per degree Celsius."),
        sound(
            "So a warming of 10 degrees Celsius moves the fitted mean by ten times that entry.",
            "This is false, but it only applies the step before. Look earlier.",
        ),
    ],
    hints=[
        "Is $b$ unique because of the data, or because of a rule that we added?",
        "Which columns change when the temperature does?",
    ],
    explanation="""
        The effect is shared between the two columns in a way that depends only on their units. The
        data determine the Celsius coefficient plus 1.8 times the Fahrenheit one, and neither alone.
    """,
)

sequential_squares = derivation(
    "ch15-nested-fits",
    title="Many fits in one triangular factor",
    statement=r"""
        In the notation of Theorem 15.2, show that the fit to the first $j$ columns of $X$ has
        $\mathrm{RSS} = z_{j+1}^2 + \dots + z_p^2 + r^2$. Which table of Chapter 4 do the $z_j^2$
        make?
    """,
    hints=[
        "Fitting the first $j$ columns is minimising over those $b$ whose other entries are zero.",
        "For such a $b$, which entries of $Rb$ can differ from zero?",
    ],
    solution=r"""
        For every $b$, $\lVert y - Xb \rVert^2 = \lVert z - Rb \rVert^2 + r^2$. If only the first
        $j$ entries of $b$ may be non-zero, the same is true of $Rb$, because $R$ is upper
        triangular. The leading $j \times j$ block of $R$ is invertible, so those entries can match
        $z_1, \dots, z_j$ exactly, and the rest of $z$ is left over.

        Adding column $j$ to the ones before it therefore lowers RSS by $z_j^2$. These are the
        sequential (type I) sums of squares, and one factorisation gives them all.
    """,
)
