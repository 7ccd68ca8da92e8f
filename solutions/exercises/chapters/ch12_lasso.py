"""Exercises for Chapter 12, the lasso and components."""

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


def standardised_data(rng: Rng, n: int = 30, k: int = 6) -> tuple[Array, Array]:
    X = rng.normal(size=(n, k)) + 0.7 * rng.normal(size=(n, 1))
    Z = (X - X.mean(axis=0)) / X.std(axis=0)
    y = Z[:, :3] @ [3, -2.5, 1] + rng.normal(size=n)
    return Z, y - y.mean()


def sweep_problem(rng: Rng, n: int = 30, k: int = 6) -> tuple[Array, Array, Array, float]:
    return *standardised_data(rng, n, k), rng.normal(size=k).round(1), float(rng.uniform(0.4, 0.9))


@function(
    "ch12-one-cycle",
    title="One cycle for the elastic net",
    statement=r"""
        `Z` has centred columns of unit variance (divisor $n$), and `y` is centred. The objective is
        the elastic net's with $a = 1/2$:
        $\lVert y - Zb \rVert^2/(2n) + \lambda (\sum |b_j|/2 + \sum b_j^2/4)$.
        Starting from `b`, minimise it exactly over the first slope, then the second, and so on to
        the last, once each. Return the slopes after this one cycle.
    """,
    problem=sweep_problem,
    edge_cases={"more columns than rows": lambda rng: sweep_problem(rng, 5, 8)},
    hints=[
        "With the other slopes fixed, write the objective as a function of $b_j$ alone.",
        "Repeat the proof of Lemma 12.1 with the extra squared term. Each step must see the "
        "residual that the step before it left.",
    ],
    explanation=r"""
        With $c = b_j + Z_j^\top e/n$, the minimum is at
        $\operatorname{soft}(c, \lambda a)/(1 + \lambda(1 - a))$: a lasso step and then a
        ridge step.
    """,
)
def one_cycle(Z: Array, y: Array, b: Array, penalty: float) -> Array:
    """Return the k slopes after one cycle of coordinate descent."""
    b = b.copy()
    for j in range(len(b)):
        c = b[j] + Z[:, j] @ (y - Z @ b) / len(y)
        b[j] = np.sign(c) * max(abs(c) - penalty / 2, 0) / (1 + penalty / 2)
    return b


def cycle(Z: Array, y: Array, b: Array, cut: float, divisor: float, own: float = 1) -> Array:
    b = b.copy()
    for j in range(len(b)):
        c = own * b[j] + Z[:, j] @ (y - Z @ b) / len(y)
        b[j] = np.sign(c) * max(abs(c) - cut, 0) / divisor
    return b


@one_cycle.misconception(
    "You updated every slope from the starting residual. With correlated columns they all chase "
    "the same error and can overshoot. When should the residual be recomputed?"
)
def updates_all_at_once(Z: Array, y: Array, b: Array, penalty: float) -> object:
    c = b + Z.T @ (y - Z @ b) / len(y)
    return np.sign(c) * np.maximum(np.abs(c) - penalty / 2, 0) / (1 + penalty / 2)


@one_cycle.misconception(
    "Your threshold is right, but the squared part of the penalty has no effect. What does it add "
    "to the derivative?"
)
def forgets_the_ridge_step(Z: Array, y: Array, b: Array, penalty: float) -> object:
    return cycle(Z, y, b, penalty / 2, 1)


@one_cycle.misconception(
    "That is a cycle for the plain lasso. Here only half of λ falls on the absolute values. "
    "Where does the other half act?"
)
def does_a_lasso_cycle(Z: Array, y: Array, b: Array, penalty: float) -> object:
    return cycle(Z, y, b, penalty, 1)


@one_cycle.misconception(
    "You thresholded the covariance with the full residual, from which predictor j's own "
    "contribution has already been removed. What must be put back before it is refitted?"
)
def omits_the_own_contribution(Z: Array, y: Array, b: Array, penalty: float) -> object:
    return cycle(Z, y, b, penalty / 2, 1 + penalty / 2, own=0)


@value(
    "ch12-first-to-enter",
    title="Where the path begins",
    statement=r"""
        `patients` holds 60 observations of the diabetes data. For the lasso of `target` on the
        other columns, in this chapter's form (RSS over $2n$, predictors of unit variance with
        divisor $n$), find the smallest penalty at which every slope is zero.
    """,
    data=subsample("diabetes", 60),
    hints=[
        "What is the residual when every slope is zero?",
        "Put that residual into the KKT conditions. Which predictor breaks them first?",
    ],
    explanation=r"""
        It is $\max_j |Z_j^\top y|/n$: the largest absolute correlation with the response, times
        the response's standard deviation.
    """,
)
def first_to_enter(patients: pd.DataFrame) -> float:
    X, y = patients.drop(columns="target"), patients["target"]
    Z = (X - X.mean()) / X.std(ddof=0)
    return float((Z.T @ (y - y.mean())).abs().max() / len(y))


@first_to_enter.working
def first_to_enter_in_steps(patients: pd.DataFrame) -> object:
    X, y = patients.drop(columns="target").to_numpy(), patients["target"].to_numpy()
    n = len(y)
    scaled_columns = (X - X.mean(axis=0)) / X.std(axis=0, ddof=0)
    inner_products = scaled_columns.T @ (y - y.mean())
    return np.max(np.abs(inner_products)) / n


@first_to_enter.lookalikes
def first_to_enter_lookalikes(patients: pd.DataFrame) -> dict[str, object]:
    return {"what comes out with the response among the predictors": patients["target"].std(ddof=0)}


@first_to_enter.misconception(
    "That is the largest correlation, which has no units. The response was not scaled: in what "
    "units is the penalty?"
)
def scales_the_response(patients: pd.DataFrame) -> object:
    return first_to_enter(patients) / patients["target"].std(ddof=0)


@first_to_enter.misconception(
    "Your answer is n times too large. What does the 2n under RSS do to the gradient?"
)
def omits_the_divisor(patients: pd.DataFrame) -> object:
    return first_to_enter(patients) * len(patients)


@first_to_enter.misconception(
    "Nearly: your standard deviations divide by n − 1, as pandas does by default. Which divisor "
    "makes each column's sum of squares equal n?"
)
def uses_the_sample_sd(patients: pd.DataFrame) -> object:
    return first_to_enter(patients) * np.sqrt(1 - 1 / len(patients))


def fold_table(rng: Rng, folds: int = 4) -> tuple[Array, Array]:
    steps = np.arange(40)
    curve = 1 + ((steps - rng.uniform(10, 18)) / 25) ** 2
    noise = rng.normal(scale=0.3, size=(folds, 1)) * (0.4 + steps / 20)
    errors = curve + 1 + noise - noise.mean(axis=0) + rng.normal(scale=0.003, size=(folds, 40))
    order = rng.permutation(40)
    return (rng.uniform(0.005, 0.02) * 1.2**steps)[order], errors[:, order]


@function(
    "ch12-one-se-rule",
    title="The one-standard-error rule",
    statement=r"""
        `errors` is $K \times m$: the mean squared error in each of $K$ equal folds at each of the
        $m$ `penalties`, which are in no particular order. Return the penalty that the
        one-standard-error rule chooses. A standard error is the standard deviation over the folds
        (divisor $K - 1$), divided by $\sqrt K$.
    """,
    problem=fold_table,
    edge_cases={"only two folds": lambda rng: fold_table(rng, 2)},
    hints=[
        "Only one of the $m$ standard errors is used. Which?",
        "Find a limit for the average error, list the penalties that stay under it, and take the "
        "one with the simplest model.",
    ],
    explanation="""
        The limit is the smallest average plus the standard error at that same penalty. The rule
        takes the largest penalty whose average does not exceed it.
    """,
)
def one_se_rule(penalties: Array, errors: Array) -> float:
    """Return the chosen penalty."""
    mean = errors.mean(axis=0)
    best = mean.argmin()
    se = errors[:, best].std(ddof=1) / np.sqrt(len(errors))
    return float(penalties[mean <= mean[best] + se].max())


@one_se_rule.misconception(
    "You took the smallest penalty under the limit, which gives the most complex model. Which "
    "way does the lasso get simpler?"
)
def goes_the_wrong_way(penalties: Array, errors: Array) -> object:
    return -one_se_rule(-penalties, errors)


@one_se_rule.misconception(
    "Your limit is too high: it adds the standard deviation of the folds' errors. How precise "
    "is the average of K of them?"
)
def adds_a_standard_deviation(penalties: Array, errors: Array) -> object:
    mean = errors.mean(axis=0)
    return penalties[mean <= mean.min() + errors[:, mean.argmin()].std(ddof=1)].max()


@one_se_rule.misconception(
    "You gave each penalty its own standard error, which rewards a model for being erratic. At "
    "which penalty is the standard error measured?"
)
def uses_each_penalty_s_own_error(penalties: Array, errors: Array) -> object:
    mean, se = errors.mean(axis=0), errors.std(axis=0, ddof=1) / np.sqrt(len(errors))
    return penalties[mean <= mean.min() + se].max()


@one_se_rule.misconception("That is the minimum rule. Is a simpler model nearly as good?")
def takes_the_minimum(penalties: Array, errors: Array) -> object:
    return penalties[errors.mean(axis=0).argmin()]


@function(
    "ch12-pcr-slopes",
    title="Principal components regression",
    statement="""
        `Z` is centred and standardised, and `y` is centred. Regress `y` on the first `count`
        principal components of `Z`, and return the result as one slope for each column of `Z`.
    """,
    problem=lambda rng: (*standardised_data(rng), int(rng.integers(2, 5))),
    edge_cases={"more columns than rows": lambda rng: (*standardised_data(rng, 6, 10), 3)},
    hints=[
        "`np.linalg.svd` lists the directions in order of falling variance, as rows.",
        "Form the components and regress on them. Each is `Z` times a vector, so the fit is `Z` "
        "times a combination of those vectors.",
    ],
    explanation=r"""
        Component $j$ is $Zv_j = d_j u_j$, with coefficient $u_j^\top y/d_j$. The slopes add up the
        $v_j$ with these coefficients, so the arbitrary signs of the vectors cancel.
    """,
)
def pcr_slopes(Z: Array, y: Array, count: int) -> Array:
    """Return the k slopes."""
    U, d, Vt = np.linalg.svd(Z, full_matrices=False)
    return np.asarray(Vt[:count].T @ (U[:, :count].T @ y / d[:count]))


@pcr_slopes.working
def pcr_slopes_in_steps(Z: Array, y: Array, count: int) -> object:
    directions = np.linalg.svd(Z, full_matrices=False)[2].T[:, :count]
    scores = Z @ directions
    return directions @ np.linalg.lstsq(scores, y)[0]


@pcr_slopes.misconception(
    "Those are the coefficients of the components. How is each component made from the columns "
    "of Z?"
)
def stops_at_the_components(Z: Array, y: Array, count: int) -> object:
    U, d, _ = np.linalg.svd(Z, full_matrices=False)
    return U[:, :count].T @ y / d[:count]


@pcr_slopes.misconception(
    "You regressed on the unit vectors u, and mapped back as if they were the components Zv. "
    "How long is Zv?"
)
def omits_the_singular_values(Z: Array, y: Array, count: int) -> object:
    U, _, Vt = np.linalg.svd(Z, full_matrices=False)
    return Vt[:count].T @ (U[:, :count].T @ y)


@pcr_slopes.misconception(
    "You kept the directions of least variance. In which order does np.linalg.eigh list its "
    "eigenvalues?"
)
def keeps_the_smallest(Z: Array, y: Array, count: int) -> object:
    V = np.linalg.eigh(Z.T @ Z)[1][:, :count]
    return V @ np.linalg.lstsq(Z @ V, y)[0]


def proposed_fit() -> pd.DataFrame:
    return pd.DataFrame(
        {"slope b": [1.8, 0.0, -0.1, 0.0], "covariance g": [0.5, 0.49, -0.5, -0.7]},
        index=["x1", "x2", "x3", "x4"],
    )


certificate = choice(
    "ch12-certificate",
    title="Has it converged?",
    statement=r"""
        A program was asked for the lasso with $\lambda = 0.5$. The constructed table shows its
        slopes, and each standardised predictor's covariance with its residual. Is this the optimum?
    """,
    exhibit=proposed_fit,
    options=[
        wrong(
            "Yes: no covariance is greater than 0.5.",
            "A slope can move in either direction. Is the condition on g, or on its size?",
        ),
        wrong(
            "No: x1 and x3 are in the model, so their covariances should be 0.",
            "That is the condition for least squares. What does the penalty charge for one more "
            "unit of an active slope?",
        ),
        wrong(
            "No: the slope of x3 is smaller in size than 0.5, so it should be 0.",
            "The threshold acts on a slope before shrinking. What is left afterwards can be as "
            "small as you like.",
        ),
        right("No: giving x4 a small negative slope would lower the objective."),
    ],
    hints=[
        "Theorem 12.2 has one condition for zero slopes and another for the rest.",
        "For each zero slope, compare what a small step would gain in fit with what it would cost.",
    ],
    explanation=r"""
        A zero slope needs $|g_j| \le \lambda$. A small negative step in the slope of x4 gains 0.7
        per unit and costs only 0.5. The other three rows satisfy their conditions.
    """,
)

leak = mistake(
    "ch12-find-the-leak",
    title="Find the leak",
    statement="An analyst wants to know how well PLS with five components predicts from spectra.",
    steps=[
        sound(
            "Convert every reading $R$ to $\\log(1/R)$, in all the rows.",
            "Each new value depends on its own reading alone. Nothing is learnt from other rows.",
        ),
        sound(
            "Divide the samples, each measured once, into ten folds at random.",
            "With one row for each unrelated sample, random folds are right.",
        ),
        flawed("Compute the five PLS components from all the rows, to save time."),
        sound(
            "For each fold, regress the response on the components in the other nine, and predict.",
            "This step does keep the fold out. But where did its predictors come from?",
        ),
        sound(
            "Average the squared errors over all the rows.",
            "That is the right summary of honest errors. Look earlier.",
        ),
    ],
    hints=[
        "For each step, ask whether you could do it before a new sample's response was known.",
        "Which quantities are computed from the responses?",
    ],
    explanation=r"""
        PLS weights come from $Z^\top y$, so the components already contain the held-out responses.
        With many more columns than rows they can seem to predict pure noise. They must be rebuilt
        inside each fold.
    """,
)

same_fit = derivation(
    "ch12-unique-fit",
    title="Many solutions, one fit",
    statement=r"""
        With duplicated columns the lasso can have many solutions. Show that for $\lambda > 0$ any
        two solutions $b$ and $b'$ have the same fitted values and the same $\sum |b_j|$.
    """,
    hints=[
        "Consider the point halfway between them.",
        r"Use $\lVert (u + v)/2 \rVert^2 = (\lVert u \rVert^2 + \lVert v \rVert^2)/2 "
        r"- \lVert u - v \rVert^2/4$ on the two residuals.",
    ],
    solution=r"""
        Let $m$ be the minimum of the objective. The residual of $(b + b')/2$ is the average of the
        two residuals, so its RSS is the average of theirs less $\lVert Zb - Zb' \rVert^2/4$. By the
        triangle inequality its penalty is at most the average of theirs. So its objective cannot
        exceed

        $$
        m - \frac{\lVert Zb - Zb' \rVert^2}{8n} .
        $$

        Nothing is below $m$, so $Zb = Zb'$. The two solutions then have equal RSS and equal
        objectives, and hence equal penalties. The data determine the lasso's fit at the observed
        rows even when they do not determine which predictors have nonzero slopes.
    """,
)
