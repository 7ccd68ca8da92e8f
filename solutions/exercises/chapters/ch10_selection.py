"""Exercises for Chapter 10, variable selection."""

from collections.abc import Callable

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


def sums_of_squares(rng: Rng, p: int = 4) -> tuple[float, float, int, int]:
    tss = float(rng.uniform(50, 500))
    return tss * float(rng.uniform(0.1, 0.4)), tss, int(rng.integers(20, 90)), p


@function(
    "ch10-three-scores",
    title="Three scores",
    statement=r"""
        A model with $p$ coefficients, the intercept among them, is fitted to $n$ observations. From
        its residual and total sums of squares, return $(\bar R^2, \mathrm{AIC}, \mathrm{BIC})$ as
        this chapter defines them.
    """,
    problem=sums_of_squares,
    edge_cases={"many coefficients": lambda rng: sums_of_squares(rng, 17)},
    hints=[
        "Adjusted $R^2$ compares two estimates of variance, each over its own degrees of freedom.",
        "AIC and BIC share a first term, built on the maximum-likelihood variance. They differ "
        "only in the penalty for a coefficient.",
    ],
    explanation=r"""
        The model's variance $\mathrm{RSS}/(n - p)$ is compared with that of the mean alone,
        $\mathrm{TSS}/(n - 1)$. A coefficient costs 2 under AIC and $\log n$ under BIC.
    """,
)
def three_scores(rss: float, tss: float, n: int, p: int) -> tuple[float, float, float]:
    """Return (adjusted R², AIC, BIC)."""
    misfit = n * np.log(rss / n)
    return 1 - (rss / (n - p)) / (tss / (n - 1)), misfit + 2 * p, misfit + p * np.log(n)


@three_scores.misconception(
    "Your AIC charges 1 for each coefficient. One unit pays for fitting the old noise; what pays "
    "for carrying that noise into new predictions?"
)
def charges_p_and_not_2p(rss: float, tss: float, n: int, p: int) -> object:
    adjusted, aic, bic = three_scores(rss, tss, n, p)
    return adjusted, aic - p, bic


@three_scores.misconception(
    "You took the logarithm of the regression sum of squares, TSS − RSS, so a better fit would "
    "score worse. Which sum of squares measures misfit?"
)
def uses_the_regression_sum(rss: float, tss: float, n: int, p: int) -> object:
    return three_scores(rss, tss, n, p)[0], *three_scores(tss - rss, tss, n, p)[1:]


@three_scores.misconception(
    "Your adjusted R² is 1 − (n − 1)s²/RSS, in which RSS cancels and the fit plays no part. Which "
    "sum of squares is the same for every model?"
)
def compares_rss_with_itself(rss: float, tss: float, n: int, p: int) -> object:
    return three_scores(rss, rss, n, p)


@three_scores.misconception(
    "You counted one coefficient too many. Does p already include the intercept?"
)
def counts_the_intercept_twice(rss: float, tss: float, n: int, p: int) -> object:
    return three_scores(rss, tss, n, p + 1)


@three_scores.misconception(
    "You used n log(RSS). That ranks the models in the same order, but it is another book's "
    "convention. What estimate of σ² belongs in the logarithm?"
)
def leaves_rss_undivided(rss: float, tss: float, n: int, p: int) -> object:
    return three_scores(rss * n, tss * n, n, p)


@value(
    "ch10-mallows-cp",
    title="Mallows's Cp",
    statement="""
        `patients` holds 60 observations of the diabetes data. Take as the full model the regression
        of `target` on all ten other columns, with an intercept. Find $C_p$ for the model with an
        intercept, `bmi` and `bp`.
    """,
    data=subsample("diabetes", 60),
    hints=[
        "You need two fits. What does each contribute?",
        "The small model gives RSS and $p$. Take $s^2$ from the model that is least likely to be "
        "biased.",
    ],
    explanation="""
        With $p = 3$, a value far above 3 says that the two predictors miss part of the mean.
    """,
)
def mallows_cp(patients: pd.DataFrame) -> float:
    full = ols("target ~ .", patients)
    small = ols("target ~ bmi + bp", patients)
    return float(small.ss_resid / full.sigma**2 + 2 * 3 - len(patients))


@mallows_cp.from_summary
def mallows_cp_as_printed(patients: pd.DataFrame, read: Read) -> float:
    full, small = ols("target ~ .", patients), ols("target ~ bmi + bp", patients)
    ratio = (read(small.sigma) / read(full.sigma)) ** 2
    return ratio * small.df_resid + 2 * 3 - len(patients)


@mallows_cp.working
def mallows_cp_in_steps(patients: pd.DataFrame) -> object:
    full_model, smaller_model = ols("target ~ .", patients), ols("target ~ bmi + bp", patients)
    n, p, size_of_the_full_model = len(patients), 3, 11
    s_squared = full_model.ss_resid / (n - size_of_the_full_model)
    rss = smaller_model.ss_resid
    return rss / s_squared - n + 2 * p


@mallows_cp.lookalikes
def mallows_cp_lookalikes(patients: pd.DataFrame) -> dict[str, object]:
    full, small = ols("target ~ .", patients), ols("target ~ bmi + bp", patients)
    scaled = [(small.ss_resid + 2 * d * full.sigma**2) / len(patients) for d in (2, 3)]
    return {
        "the form (RSS + 2kσ²)/n of some other books, not this chapter's": scaled[0],
        "the form (RSS + 2pσ²)/n of some other books, not this chapter's": scaled[1],
    }


@mallows_cp.misconception(
    "You got exactly p, as happens for any model that is measured against its own s². Which "
    "model's s² is free of the bias that Cp is meant to detect?"
)
def uses_its_own_variance(patients: pd.DataFrame) -> float:
    return 3.0


@mallows_cp.misconception("You are 2 too low. How many coefficients does the small model have?")
def forgets_the_intercept(patients: pd.DataFrame) -> float:
    return float(mallows_cp(patients) - 2)


@mallows_cp.misconception(
    "You estimated σ² by the full model's RSS over n. What divisor makes it unbiased?"
)
def divides_by_n(patients: pd.DataFrame) -> float:
    full, small = ols("target ~ .", patients), ols("target ~ bmi + bp", patients)
    return float(small.ss_resid / (full.ss_resid / full.nobs) + 2 * 3 - full.nobs)


def design_and_response(rng: Rng, n: int = 20, k: int = 3) -> tuple[Array, Array]:
    X = np.column_stack([np.ones(n), rng.normal(size=(n, k))])
    return X, X @ rng.normal(size=k + 1) + rng.normal(size=n)


@function(
    "ch10-press",
    title="PRESS from one fit",
    statement="""
        Return PRESS, the sum of the squared errors made in predicting each observation from a fit
        to all the others. `X` already has its column of ones. One fit is enough.
    """,
    problem=design_and_response,
    edge_cases={"two rows to spare": lambda rng: design_and_response(rng, 6)},
    hints=[
        "An observation pulls the fit towards itself. Which number measures how hard?",
        "Get the residuals and the leverages from one fit, as in Chapter 7. Theorem 7.2 turns "
        "each residual into the error made without its observation.",
    ],
    explanation="The error in predicting observation $i$ without it is $e_i/(1 - h_{ii})$.",
)
def press(X: Array, y: Array) -> float:
    """Return PRESS for an n x p design matrix and a response of length n."""
    Q = np.linalg.qr(X)[0]
    e = y - Q @ (Q.T @ y)
    return float(np.sum((e / (1 - np.sum(Q**2, axis=1))) ** 2))


def inflated(X: Array, y: Array, power: int) -> float:
    Q = np.linalg.qr(X)[0]
    return float(np.sum((y - Q @ (Q.T @ y)) ** 2 / (1 - np.sum(Q**2, axis=1)) ** power))


@press.working
def press_in_steps(X: Array, y: Array) -> object:
    hat_matrix = X @ np.linalg.inv(X.T @ X) @ X.T
    e, h = y - hat_matrix @ y, np.diag(hat_matrix)
    return np.sum((e / (1 - h)) ** 2)


@press.misconception(
    "That is RSS: every row helped to make its own prediction. What changes without it?"
)
def returns_rss(X: Array, y: Array) -> object:
    return inflated(X, y, 0)


@press.misconception(
    "You divided e² by 1 − h once, which standardises a residual. Is it the error or its square "
    "that grows by 1/(1 − h) when the row is left out?"
)
def does_not_square_the_divisor(X: Array, y: Array) -> object:
    return inflated(X, y, 1)


@press.misconception(
    "That is the mean of the squared errors. What does the last S in PRESS ask for?"
)
def averages(X: Array, y: Array) -> object:
    return press(X, y) / len(y)


def overlapping_predictors(rng: Rng, signal: float = 0.5) -> tuple[Array, Array]:
    X = rng.normal(size=(60, 8)) + rng.normal(size=(60, 1))
    return X, 4 + X @ rng.normal(scale=signal, size=8) + rng.normal(size=60)


def aic_of(X: Array, y: Array, columns: list[int], price: float = 2) -> float:
    design = np.column_stack([np.ones(len(y)), X[:, columns]])
    e = y - design @ np.linalg.lstsq(design, y)[0]
    return float(len(y) * np.log(e @ e / len(y)) + price * design.shape[1])


def useless_predictors(rng: Rng) -> tuple[Array, Array]:
    X, noise = rng.normal(size=(20, 3)), rng.normal(size=20)
    design = np.column_stack([np.ones(20), X])
    return X, noise - 0.9 * design @ np.linalg.lstsq(design, noise)[0]


@function(
    "ch10-forward",
    title="Forward selection",
    statement="""
        Start from the intercept alone, which is not among the columns of `X`. At each step add the
        column that gives the lowest AIC, and stop when none lowers it. Return the list of the
        columns' positions, counted from 0, in the order in which they entered.
    """,
    problem=overlapping_predictors,
    edge_cases={
        "weak effects": lambda rng: overlapping_predictors(rng, 0.2),
        "no useful column": useless_predictors,
    },
    hints=[
        "First write a helper that gives the AIC of a list of columns.",
        "In each round, score the current list plus each unused column. Compare the best of "
        "those scores with the current one before you accept it.",
    ],
    explanation="Every round refits, since what a column adds depends on those already in.",
)
def forward(X: Array, y: Array) -> list[int]:
    """Return the columns of the n x k matrix X that enter, in order."""
    chosen: list[int] = []
    while rest := [j for j in range(X.shape[1]) if j not in chosen]:
        best = min(rest, key=lambda j: aic_of(X, y, [*chosen, j]))
        if aic_of(X, y, [*chosen, best]) >= aic_of(X, y, chosen):
            break
        chosen.append(best)
    return chosen


def forward_at(X: Array, y: Array, price: float) -> list[int]:
    order: list[int] = []
    while rest := [j for j in range(X.shape[1]) if j not in order]:
        order.append(min(rest, key=lambda j: aic_of(X, y, [*order, j])))
    return while_it_helps(X, y, order, price)


def while_it_helps(X: Array, y: Array, order: list[int], price: float) -> list[int]:
    scores = [aic_of(X, y, order[:size], price) for size in range(len(order) + 1)]
    return order[: int(np.argmax(np.diff([*scores, np.inf]) >= 0))]


@forward.misconception(
    "Every column entered, as it must if you judge by RSS or never stop. What makes a step too "
    "expensive?"
)
def never_stops(X: Array, y: Array) -> object:
    return forward_at(X, y, 0)


@forward.misconception(
    "You ranked the columns once, by their correlation with y. Is a column as useful after a "
    "similar one has entered?"
)
def ranks_the_columns_once(X: Array, y: Array) -> object:
    return while_it_helps(X, y, sorted(range(X.shape[1]), key=lambda j: aic_of(X, y, [j])), 2)


@forward.misconception("These are the right columns, but sorted. In what order did they enter?")
def sorts_the_columns(X: Array, y: Array) -> object:
    return sorted(forward(X, y))


def many_weak_predictors(rng: Rng, folds: int = 4) -> tuple[Array, Array, Array]:
    X = rng.normal(size=(22, 30))
    return X, 2 + 0.3 * X[:, 0] + rng.normal(size=22), rng.permutation(np.arange(22) % folds)


def fewer_observations(rng: Rng) -> tuple[Array, ...]:
    X, y, fold = many_weak_predictors(rng)
    return X[:16, :6], y[:16], fold[:16]


@function(
    "ch10-honest-folds",
    title="Cross-validate the whole procedure",
    statement="""
        A procedure picks the one column of `X` whose correlation with `y` is largest in absolute
        value, and fits a line with an intercept to it. Estimate its error of prediction by
        cross-validation. `fold[i]` labels the fold of observation $i$; hold out each fold in turn.
        Return the mean of all $n$ squared errors.
    """,
    problem=many_weak_predictors,
    edge_cases={
        "folds of one or two rows": lambda rng: many_weak_predictors(rng, 15),
        "fewer observations": fewer_observations,
    },
    hints=[
        "List everything in the procedure that looks at `y`. None of it may see held-out data.",
        "For each fold: choose the column, fit the line, predict, and store the errors. Average "
        "once, at the end.",
    ],
    explanation="Choosing the column is part of the fit, so each fold makes its own choice.",
)
def honest_folds(X: Array, y: Array, fold: Array) -> float:
    """Return the cross-validated mean squared error; X is n x k, y and fold have length n."""
    errors = np.empty(len(y))
    for label in np.unique(fold):
        test, train = fold == label, fold != label
        j = np.argmax(np.abs(np.corrcoef(X[train].T, y[train])[-1, :-1]))
        errors[test] = y[test] - np.polyval(np.polyfit(X[train, j], y[train], 1), X[test, j])
    return float(np.mean(errors**2))


def fold_errors(
    X: Array, y: Array, fold: Array, rank: Callable[[Array], Array] = np.abs
) -> list[Array]:
    errors = []
    for label in np.unique(fold):
        test, train = fold == label, fold != label
        j = np.argmax(rank(np.corrcoef(X[train].T, y[train])[-1, :-1]))
        errors.append(y[test] - np.polyval(np.polyfit(X[train, j], y[train], 1), X[test, j]))
    return errors


@honest_folds.misconception(
    "You chose the column once, from all the rows, and cross-validated only the line. Were the "
    "held-out rows really unseen?"
)
def selects_before_splitting(X: Array, y: Array, fold: Array) -> object:
    return honest_folds(X[:, [np.argmax(np.abs(np.corrcoef(X.T, y)[-1, :-1]))]], y, fold)


@honest_folds.misconception(
    "You averaged the folds' means, but the folds differ in size. Does each row count equally?"
)
def averages_the_fold_means(X: Array, y: Array, fold: Array) -> object:
    return np.mean([np.mean(errors**2) for errors in fold_errors(X, y, fold)])


@honest_folds.misconception(
    "You took the largest correlation with its sign. Does −0.8 predict worse than 0.3?"
)
def ignores_negative_correlations(X: Array, y: Array, fold: Array) -> object:
    return np.mean(np.concatenate(fold_errors(X, y, fold, np.positive)) ** 2)


def eight_models() -> pd.DataFrame:
    rng = np.random.default_rng(3)
    shared, gap, blur, error = rng.normal(size=(4, 50))
    u, v, w = shared + 0.15 * gap, shared - 0.15 * gap, gap + blur
    data = {"u": u, "v": v, "w": w, "y": gap + 0.6 * error}
    rights = ["1", "u", "v", "w", "u + v", "u + w", "v + w", "u + v + w"]
    rss = np.array([ols(f"y ~ {terms}", data).ss_resid for terms in rights])
    p = np.array([1, 2, 2, 2, 3, 3, 3, 4])
    return pd.DataFrame({"AIC": 50 * np.log(rss / 50) + 2 * p}, index=rights)


where_it_stops = choice(
    "ch10-where-it-stops",
    title="Where does the search stop?",
    statement="""
        The table gives the AIC of all eight models in three simulated predictors. A stepwise search
        by AIC starts from the intercept, and at each step adds or drops the one term that lowers
        AIC most. Where does it end?
    """,
    exhibit=eight_models,
    options=[
        wrong(
            "At `u + v`",
            "That is the best subset, but stepwise search does not promise the best. Is there a "
            "way to it on which every single step lowers AIC and is the best step on offer?",
        ),
        wrong(
            "At `u + v + w`",
            "Its AIC is low, but the search would have to pass through a model with two terms. "
            "Would it accept that step?",
        ),
        right("At `w`"),
        wrong("At the intercept", "Compare it with each model of one term. Is none better?"),
    ],
    hints=[
        "The search sees only the models that differ from the current one by a single term.",
        "Make the best first step. Then list that model's three neighbours and their scores.",
    ],
    explanation="""
        `w` enters, and each of its neighbours is worse. The signal lies in the difference of `u`
        and `v`, so either does little without the other, and the best single step leads away
        from the pair.
    """,
)

wind_direction = mistake(
    "ch10-wind-direction",
    title="Does the direction matter?",
    statement="""
        An analyst has 1,114 wind readings, with the direction `Dir1` recorded from 0 to 360, and
        asks whether direction improves on the model `CSpd ~ Spd1`.
    """,
    steps=[
        sound(
            "Directions 359 and 1 are neighbours, so direction enters by its sine and cosine.",
            "This is right: a straight line in the angle would jump at north.",
        ),
        flawed("The larger model is therefore `CSpd ~ Spd1 * (sin(Dir1) + cos(Dir1))`."),
        sound(
            "It has 6 coefficients against 2, so its AIC penalty is larger by 8.",
            "Count them: an intercept, three main effects and two products, at 2 each.",
        ),
        sound(
            "Both models have the same response and observations, so their AICs can be compared.",
            "They can. That is all that a comparison by AIC needs.",
        ),
        sound(
            "The larger model's AIC is higher, so its extra columns do not help.",
            "That is a fair reading of those columns. Are they the columns that were intended?",
        ),
    ],
    hints=[
        "A criterion scores the columns that it is given, whatever was meant.",
        "Take a wind from due east, at 90. Does the formula give the values that you expect?",
    ],
    explanation="""
        `sin` and `cos` take radians. Given degrees, they go round 57 times as the wind goes round
        once, and the columns are as good as noise. The model needs `sin(np.radians(Dir1))`.
    """,
)

noise_rsquared = derivation(
    "ch10-noise-rsquared",
    title="The best fit to pure noise",
    statement=r"""
        A response is independent normal noise with a constant mean $\mu$ and a known
        $\sigma^2 = 1$, so that $C_p = \mathrm{RSS} + 2p - n$. The candidate predictors are centred
        and orthonormal, and $z_j = X_j^\top y$. Which of them does the subset with the least $C_p$
        keep? Show that each one kept lowers $C_p$, and yet adds more than 2 to the error
        $\lVert \hat y - \mu \mathbf 1 \rVert^2$ that $C_p$ estimates. Why does that not contradict
        Theorem 10.1?
    """,
    hints=[
        "With orthonormal columns, what one of them does to the fit does not depend on the others.",
        r"Find what column $j$ adds to $\hat y$. Then apply Pythagoras to the residuals, and again "
        "to the error.",
    ],
    solution=r"""
        Column $j$ adds $z_j X_j$ to $\hat y$, whatever else is in the model. That lowers RSS by
        $z_j^2$ and changes $C_p$ by $2 - z_j^2$, so the best subset keeps exactly the columns with
        $z_j^2 > 2$. The true mean has no part along any of them, so

        $$
        \lVert \hat y - \mu \mathbf 1 \rVert^2 = n (\bar y - \mu)^2 + \sum_{j \text{ kept}} z_j^2 ,
        $$

        and each term of the sum exceeds 2. The more a column improves the score, the more it harms
        the fit.

        The $z_j$ are standard normal. For a column fixed in advance, $z_j^2$ has mean 1, so $C_p$
        and the error both rise by 1 on average, as Theorem 10.1 says. The search keeps only the
        large $z_j^2$. For the same reason the best $k$ columns have a larger $R^2$, on average,
        than the $k/(n - 1)$ that Exercise 4.8 found for $k$ fixed ones.
    """,
)

no_cycles = derivation(
    "ch10-no-cycles",
    title="Why the search stops",
    statement=r"""
        Every term has one column. A term enters if its partial $F$ test has a p-value under
        $\alpha_{\text{enter}}$, and leaves if that is at least $\alpha_{\text{remove}}$. Show that
        the search cannot return to an earlier model if
        $\alpha_{\text{enter}} \le \alpha_{\text{remove}}$.
    """,
    hints=[
        "Turn each test into a condition on the ratio of two residual sums of squares.",
        "Multiply RSS by a factor that depends only on $p$, so that no move can raise the product.",
    ],
    solution=r"""
        Let $c_p = 1 + F_{1,\,n-p,\,1-\alpha_{\text{enter}}}/(n - p)$. A move from $p - 1$
        coefficients up to $p$ needs $\mathrm{RSS}_{p-1} > c_p\,\mathrm{RSS}_p$. A move down needs a
        p-value of at least $\alpha_{\text{remove}} \ge \alpha_{\text{enter}}$, and so
        $\mathrm{RSS}_{p-1} \le c_p\,\mathrm{RSS}_p$. Give each model the score

        $$
        c_1 c_2 \cdots c_p\,\mathrm{RSS} .
        $$

        Every entry lowers it strictly, and no removal raises it. A return to an earlier model would
        include an entry, so that model would score less than itself.
    """,
)
