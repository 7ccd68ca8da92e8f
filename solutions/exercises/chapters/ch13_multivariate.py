"""Exercises for Chapter 13, multivariate regression."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from solutions import multivariate_hypothesis, multivariate_ols, ols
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


def several_responses(rng: Rng, n: int = 18, p: int = 5, m: int = 3) -> tuple[Array, Array]:
    X = np.column_stack([np.ones(n), rng.normal(size=(n, p - 1))])
    errors = rng.normal(size=(n, m)) + rng.normal(size=(n, 1))
    return X, X @ rng.normal(size=(p, m)) + errors * rng.uniform(0.5, 3, m)


def error_matrix(X: Array, Y: Array) -> Array:
    residuals = Y - X @ np.linalg.lstsq(X, Y)[0]
    return np.asarray(residuals.T @ residuals)


@function(
    "ch13-estimates",
    title="The coefficients and the error covariance",
    statement=r"""
        `X` is $n \times p$ with its column of ones, and `Y` is $n \times m$. Return the
        $p \times m$ matrix $\hat B$ and the *unbiased* estimate of $\Sigma$.
    """,
    problem=several_responses,
    edge_cases={"as many responses as coefficients": lambda rng: several_responses(rng, 12, 3, 3)},
    hints=[
        "`np.linalg.lstsq` accepts a matrix on the right side.",
        r"Form the $n \times m$ residuals. Their cross-products must come out $m \times m$, and "
        "Theorem 13.1 gives the divisor.",
    ],
    explanation="""
        Each column is an ordinary fit, so the diagonal holds each response's own $s^2$. The other
        entries have the same divisor, since all the residuals lie in the same $n - p$ dimensions.
    """,
)
def estimates(X: Array, Y: Array) -> tuple[Array, Array]:
    """Return (B, S)."""
    B = np.asarray(np.linalg.lstsq(X, Y)[0], dtype=float)
    residuals = Y - X @ B
    return B, residuals.T @ residuals / (len(X) - X.shape[1])


@estimates.misconception(
    "You divided E by n. That maximises the likelihood, but it is too small on average. In how "
    "many dimensions do the residuals of one response lie?"
)
def divides_by_n(X: Array, Y: Array) -> object:
    return estimates(X, Y)[0], error_matrix(X, Y) / len(X)


@estimates.misconception(
    "You divided E by n − 1, as np.cov does. That allows for fitting a mean. How many "
    "coefficients did each response fit?"
)
def takes_the_sample_covariance(X: Array, Y: Array) -> object:
    return estimates(X, Y)[0], error_matrix(X, Y) / (len(X) - 1)


@estimates.misconception(
    "Your matrix is n × n: it multiplies rows of residuals together. Σ has a row and a column "
    "for each response. Which factor takes the transpose?"
)
def transposes_the_wrong_factor(X: Array, Y: Array) -> object:
    B = estimates(X, Y)[0]
    return B, (Y - X @ B) @ (Y - X @ B).T / (len(X) - X.shape[1])


@estimates.misconception(
    "That is the covariance of the responses themselves, which includes what the predictors "
    "explain. Of what is Σ the covariance?"
)
def uses_the_responses(X: Array, Y: Array) -> object:
    return estimates(X, Y)[0], np.cov(Y.T)


def two_matrices(rng: Rng, m: int = 3, q: int = 2) -> tuple[Array, Array]:
    mix = rng.normal(size=(m, m)) + 2 * np.eye(m)
    gap, residuals = 2 * rng.normal(size=(q, m)) @ mix, rng.normal(size=(15, m)) @ mix
    return gap.T @ gap, residuals.T @ residuals


def from_roots(eta: Array) -> tuple[float, float, float, float]:
    return float(np.prod(1 / (1 + eta))), np.sum(eta / (1 + eta)), np.sum(eta), np.max(eta)


@function(
    "ch13-four-statistics",
    title="Four statistics",
    statement=r"""
        Given the hypothesis matrix `H` and the error matrix `E`, return the statistics of Wilks,
        Pillai, Hotelling-Lawley and Roy, in that order. Give Roy's as the largest eigenvalue
        $\eta_1$.
    """,
    problem=two_matrices,
    edge_cases={"more restrictions than responses": lambda rng: two_matrices(rng, 2, 4)},
    hints=[
        "All four are functions of the same eigenvalues.",
        "$E^{-1} H$ is not symmetric, so choose the eigenvalue routine with care and keep the real "
        "parts. Eigenvalues that are zero do no harm to any of the four formulas.",
    ],
    explanation="""
        The eigenvalues are real and not negative, though rounding may give them tiny imaginary
        parts. `scipy.linalg.eigvalsh(H, E)` solves the same problem and avoids that.
    """,
)
def four_statistics(H: Array, E: Array) -> tuple[float, float, float, float]:
    """Return (Wilks, Pillai, Hotelling-Lawley, Roy)."""
    return from_roots(np.linalg.eigvals(np.linalg.solve(E, H)).real)


@four_statistics.working
def four_statistics_in_steps(H: Array, E: Array) -> object:
    eigenvalues = np.linalg.eigvals(np.linalg.inv(E) @ H).real
    wilks = np.linalg.det(E) / np.linalg.det(E + H)
    pillai = np.trace(H @ np.linalg.inv(E + H))
    return wilks, pillai, np.trace(np.linalg.inv(E) @ H), eigenvalues.max()


@four_statistics.misconception(
    "Three are right, and your Roy is η/(1 + η). Some books do define it so, and it gives the "
    "same test. Which form does the statement ask for?"
)
def gives_roy_as_theta(H: Array, E: Array) -> object:
    *others, roy = four_statistics(H, E)
    return (*others, roy / (1 + roy))


@four_statistics.misconception(
    "Your roots are the ratios of the diagonal entries, which treats the responses one at a time. "
    "Where do the cross-products come in?"
)
def uses_only_the_diagonals(H: Array, E: Array) -> object:
    return from_roots(H.diagonal() / E.diagonal())


@four_statistics.misconception(
    "It looks as if you gave a product of H and E⁻¹ to eigh or eigvalsh, which read one triangle "
    "and assume the other. Is a product of two symmetric matrices symmetric?"
)
def treats_the_product_as_symmetric(H: Array, E: Array) -> object:
    return from_roots(np.linalg.eigvalsh(np.linalg.solve(E, H)).astype(float))


@four_statistics.misconception(
    "Your Wilks is above 1, so the ratio is upside down. It is the share of the generalised "
    "variance that the larger model leaves unexplained. Which determinant is smaller?"
)
def inverts_wilks(H: Array, E: Array) -> object:
    wilks, *others = four_statistics(H, E)
    return (1 / wilks, *others)


def nested_designs(rng: Rng, kept: int = 2, m: int = 2) -> tuple[Array, Array, Array]:
    X, Y = several_responses(rng, 20, 7, m)
    return X[:, :kept], X, Y


def unrelated_responses(rng: Rng) -> tuple[Array, Array, Array]:
    X, _ = several_responses(rng, 14, 4, 2)
    return X[:, :2], X, rng.normal(size=(14, 6))


@function(
    "ch13-bartlett",
    title="The likelihood ratio, corrected",
    statement=r"""
        `X0` and `X` are the design matrices of two nested models for `Y`, the smaller first.
        Return the likelihood-ratio statistic with Bartlett's correction, and the degrees of freedom
        of its $\chi^2$ distribution.
    """,
    problem=nested_designs,
    edge_cases={
        "a single column tested": lambda rng: nested_designs(rng, 6, 3),
        "unrelated responses": unrelated_responses,
    },
    hints=[
        "Each model has its own matrix of residual cross-products.",
        r"Find $\log \Lambda$ from two determinants. Then read $n$, $p$, $q$ and $m$ off the "
        "shapes, and count the entries of $B$ that the smaller model sets to zero.",
    ],
    explanation=r"""
        The smaller model sets $q$ rows of $B$ to zero, with $m$ entries in each. Bartlett's factor
        replaces $n$ so that the statistic's mean is close to that of $\chi^2_{mq}$.
    """,
)
def bartlett(X0: Array, X: Array, Y: Array) -> tuple[float, int]:
    """Return (statistic, degrees of freedom)."""
    (n, p), m = X.shape, Y.shape[1]
    q = p - X0.shape[1]
    E0, E = error_matrix(X0, Y), error_matrix(X, Y)
    log_wilks = np.linalg.slogdet(E)[1] - np.linalg.slogdet(E0)[1]
    return -(n - p - (m - q + 1) / 2) * log_wilks, m * q


def _with_factor(X0: Array, X: Array, Y: Array, factor: float) -> float:
    ratio = np.linalg.det(error_matrix(X0, Y)) / np.linalg.det(error_matrix(X, Y))
    return float(factor * np.log(ratio))


@bartlett.working
def bartlett_in_steps(X0: Array, X: Array, Y: Array) -> object:
    (n, p), m = X.shape, Y.shape[1]
    q = p - X0.shape[1]
    ratio_of_determinants = np.linalg.det(error_matrix(X, Y)) / np.linalg.det(error_matrix(X0, Y))
    multiplier = n - p - (m - q + 1) / 2
    return -multiplier * np.log(ratio_of_determinants), m * q


@bartlett.misconception(
    "That is −n log Λ, the statistic before correction. It rejects too often in a sample of this "
    "size. What takes the place of n?"
)
def leaves_it_uncorrected(X0: Array, X: Array, Y: Array) -> object:
    return _with_factor(X0, X, Y, len(X)), bartlett(X0, X, Y)[1]


@bartlett.misconception(
    "Your q counts the columns that the smaller model keeps. Which columns is the hypothesis about?"
)
def counts_the_columns_kept(X0: Array, X: Array, Y: Array) -> object:
    (n, p), m, q = X.shape, Y.shape[1], X0.shape[1]
    return _with_factor(X0, X, Y, n - p - (m - q + 1) / 2), m * q


@bartlett.misconception(
    "The statistic is right, but your degrees of freedom are those of one response. How many "
    "coefficients go when one column of X is removed?"
)
def counts_one_response(X0: Array, X: Array, Y: Array) -> object:
    return bartlett(X0, X, Y)[0], X.shape[1] - X0.shape[1]


def a_new_row(rng: Rng, m: int = 3) -> tuple[Array, Array, Array, float]:
    X, Y = several_responses(rng, 16, 4, m)
    return X, Y, np.append(1, rng.normal(size=3)), float(rng.choice([0.01, 0.05, 0.1]))


@function(
    "ch13-bonferroni",
    title="Limits for all the responses",
    statement=r"""
        `X` and `Y` are as in the first exercise. A new observation is to be made at `x0`, which
        starts with its 1. Return the half-widths of Bonferroni's *prediction* intervals for its $m$
        responses, which cover together with probability at least $1 - \alpha$.
    """,
    problem=a_new_row,
    edge_cases={
        "six responses": lambda rng: a_new_row(rng, 6),
        "one predictor": lambda rng: (*several_responses(rng, 9, 2, 2), np.array([1, 0.5]), 0.05),
    },
    hints=[
        "Each is the prediction interval of one response, with a larger multiplier.",
        r"You need $h_0$, the diagonal of $S$ and one $t$ quantile. How many tails are there?",
    ],
    explanation=r"""
        There are $m$ intervals with two ends each, so each tail gets $\alpha/(2m)$. The
        correlations are not used: Bonferroni's guarantee holds whatever they are.
    """,
)
def bonferroni(X: Array, Y: Array, x0: Array, alpha: float) -> Array:
    """Return the m half-widths."""
    df, m = len(X) - X.shape[1], Y.shape[1]
    h0 = x0 @ np.linalg.solve(X.T @ X, x0)
    se = np.sqrt((1 + h0) * error_matrix(X, Y).diagonal() / df)
    return np.asarray(stats.t.isf(alpha / (2 * m), df) * se)


@bonferroni.working
def bonferroni_in_steps(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    (n, p), number_of_responses = X.shape, Y.shape[1]
    inverse = np.linalg.inv(X.T @ X)
    e = Y - X @ inverse @ X.T @ Y
    error_variances = np.sum(e**2, axis=0) / (n - p)
    quantile = stats.t.ppf(1 - alpha / (2 * number_of_responses), n - p)
    return quantile * np.sqrt(error_variances * (1 + x0 @ inverse @ x0))


@bonferroni.misconception(
    "Your quantile leaves α/m in each tail, so the total risk can reach 2α. At how many ends can "
    "m intervals miss?"
)
def forgets_the_second_tail(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    return bonferroni(X, Y, x0, 2 * alpha)


@bonferroni.misconception(
    "Your t quantile is under the square root. What belongs there is a variance. What does the "
    "quantile multiply?"
)
def puts_t_under_the_root(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    t = stats.t.isf(alpha / (2 * Y.shape[1]), len(X) - X.shape[1])
    return bonferroni(X, Y, x0, alpha) / np.sqrt(t)


@bonferroni.misconception(
    "Those cover the mean responses at x0. What else makes a new observation differ from its "
    "prediction?"
)
def covers_only_the_mean(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    h0 = x0 @ np.linalg.solve(X.T @ X, x0)
    return bonferroni(X, Y, x0, alpha) * np.sqrt(h0 / (1 + h0))


@bonferroni.misconception(
    "You estimated Σ by E/n. The t distribution goes with the other estimate. Which divisor "
    "matches its degrees of freedom?"
)
def uses_the_likelihood_estimate(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    return bonferroni(X, Y, x0, alpha) * np.sqrt(1 - X.shape[1] / len(X))


@bonferroni.misconception(
    "Each of those covers its own response with probability 1 − α. How must the risk be shared "
    "if all m are to cover together?"
)
def does_not_adjust(X: Array, Y: Array, x0: Array, alpha: float) -> object:
    return bonferroni(X, Y, x0, alpha * Y.shape[1])


@value(
    "ch13-parallel-slopes",
    title="Equal slopes for two responses",
    statement=r"""
        `men` holds 16 members of a fitness club. Regress the two responses `Situps` and `Jumps` on
        `Weight` and `Waist`. Find Wilks's $\Lambda$ for the hypothesis that each predictor has the
        same slope for sit-ups as for jumps. The two intercepts may differ.
    """,
    data=subsample("linnerud", 16),
    hints=[
        "The hypothesis compares columns of $B$, and concerns only some of its rows.",
        "Write it as $LBM = 0$. Then $YM$ is a single response, so an ordinary fit would do.",
    ],
    explanation=r"""
        $L$ picks the two slopes and $M = (1, -1)^\top$. With one combined response, $\Lambda$ is
        $1 - R^2$ in the regression of `Situps - Jumps` on the two predictors.
    """,
)
def parallel_slopes(men: pd.DataFrame) -> float:
    fit = multivariate_ols("Situps + Jumps ~ Weight + Waist", men)
    test = multivariate_hypothesis(fit, "Weight, Waist", responses="Situps - Jumps")
    return test.statistic


def _wilks(men: pd.DataFrame, hypothesis: str, responses: str | None = None) -> float:
    fit = multivariate_ols("Situps + Jumps ~ Weight + Waist", men)
    return multivariate_hypothesis(fit, hypothesis, responses=responses).statistic


@parallel_slopes.working
def parallel_slopes_in_steps(men: pd.DataFrame) -> object:
    difference = men["Situps"] - men["Jumps"]
    rss = ols("d ~ Weight + Waist", men[["Weight", "Waist"]].assign(d=difference)).ss_resid
    d = difference.to_numpy()
    tss = np.sum((d - d.mean()) ** 2)
    return rss / tss


@parallel_slopes.lookalikes
def parallel_slopes_lookalikes(men: pd.DataFrame) -> dict[str, object]:
    fit = multivariate_ols("Situps + Jumps ~ Weight + Waist", men)
    wilks, df = float(parallel_slopes(men)), len(men) - 3
    alone = {
        name: multivariate_hypothesis(fit, name, responses="Situps - Jumps").statistic
        for name in ("Weight", "Waist")
    }
    return {
        "Pillai's trace": 1 - wilks,
        "the Hotelling-Lawley trace": 1 / wilks - 1,
        "the F statistic": (1 / wilks - 1) * df / 2,
        "the p-value": wilks ** (df / 2),
        **{f"Wilks's Λ for {name} alone": value for name, value in alone.items()},
    }


@parallel_slopes.misconception(
    "You tested whether Weight and Waist have the same slope, which compares two rows of B. On "
    "which side of B does a matrix act to compare responses?"
)
def compares_the_predictors(men: pd.DataFrame) -> float:
    return _wilks(men, "Weight = Waist")


@parallel_slopes.misconception(
    "You tested whether all four slopes are zero. They can be equal in pairs without being zero. "
    "Which combination of the responses would then have no slopes?"
)
def tests_for_no_effect(men: pd.DataFrame) -> float:
    return _wilks(men, "Weight, Waist")


@parallel_slopes.misconception(
    "You made the intercepts equal as well. Which rows of B does the hypothesis concern?"
)
def includes_the_intercept(men: pd.DataFrame) -> float:
    return _wilks(men, "Intercept, Weight, Waist", "Situps - Jumps")


def two_predictions() -> None:
    turn = np.linspace(0, 2 * np.pi, 200)
    shape = np.linalg.cholesky([[1, 0.9], [0.9, 1]])
    _, ax = plt.subplots(figsize=(5.4, 4))
    ax.fill(*(2.55 * shape @ [np.cos(turn), np.sin(turn)]), alpha=0.3, label="$T^2$ region")
    corners = 2.3 * np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
    ax.plot(*corners, "k--", label="Bonferroni")
    for name, point in {"A": (2.0, 2.0), "B": (1.1, -1.1), "C": (-2.4, -2.2)}.items():
        ax.plot(*point, "ko")
        ax.annotate(name, point, xytext=(-11, 3), textcoords="offset points")
    ax.set(xlabel="First response minus its prediction (standard errors)", aspect="equal")
    ax.set(ylabel="Second response, likewise", xlim=(-3, 3), ylim=(-3, 3))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    plt.show()


read_the_region = choice(
    "ch13-read-the-region",
    title="Which observation is the surprise?",
    statement="""
        The figure shows a 95% prediction region for two responses, and three invented
        observations. Which has the largest $T^2$?
    """,
    exhibit=two_predictions,
    alt="A thin ellipse along the rising diagonal of a square. A is inside both, near the top "
    "right. B is well inside the square and far outside the ellipse. C is just outside the square "
    "and inside the ellipse.",
    options=[
        wrong(
            "A, since both its responses are two standard errors too high",
            "These errors tend to be high together, so the second miss adds little to the first. "
            "Is A inside the ellipse?",
        ),
        right("B, since its two errors have opposite signs"),
        wrong(
            "C, since it alone is outside a Bonferroni interval",
            "The box looks at one response at a time, and T² does not. Which shape is a contour "
            "of T²?",
        ),
        wrong(
            "One cannot tell without being given the errors' correlation",
            "The correlation is in the picture: it sets the tilt and width of the ellipse. What is "
            "constant along its edge?",
        ),
    ],
    hints=[
        "The edge of the ellipse is a contour of $T^2$.",
        "By how much would the ellipse have to grow or shrink to pass through each point?",
    ],
    explanation="""
        The errors are strongly correlated, so their difference varies little. B has one error up
        and one down, which the model says almost never happens. No check of one response sees it.
    """,
)

which_test = mistake(
    "ch13-which-test",
    title="One test out of four",
    statement="""
        In an invented study, four responses are regressed on a factor with six levels, using 2,000
        observations. Software gives the factor p-values of 0.21 (Wilks), 0.21 (Pillai), 0.21
        (Hotelling-Lawley) and 0.01 (Roy).
    """,
    steps=[
        sound(
            "The hypothesis has $q = 5$ restrictions on each of $m = 4$ responses.",
            "Six levels need five columns. And q may exceed m: its only limit is p.",
        ),
        sound(
            "So $HE^{-1}$ has four eigenvalues that are not zero.",
            "H has rank min(m, q), which is 4 here.",
        ),
        sound(
            "Given its correct critical value, Roy's test does well against an effect that lies "
            "along one direction.",
            "It does: see Figure 13.3. Is the correct critical value what the software used?",
        ),
        flawed(
            "With so much data the $F$ approximations are all accurate, so Roy's p-value can be "
            "trusted as it is printed."
        ),
        sound(
            "So if Roy's test was chosen in advance, the factor is significant at the 5% level.",
            "This would follow if the p-value were right. Look earlier.",
        ),
    ],
    hints=[
        "Three tests agree. Is that a coincidence?",
        "Roy's $F$ belongs to one combination of the responses. How was that combination chosen?",
    ],
    explanation="""
        Roy's $F$ treats the best combination of the responses as if it had been fixed beforehand.
        More data do not correct that, so its p-value is only a lower bound. The other three tests
        become the same test in large samples, and they find nothing.
    """,
)

one_root = derivation(
    "ch13-one-root",
    title="One restriction, one test",
    statement=r"""
        For the hypothesis $a^\top B = 0$, put $d = \hat B^\top a$ and $c = a^\top G a$. Show that
        $E^{-1} H$ has only one eigenvalue that is not zero, and that it equals $T^2/\nu$, where
        $T^2 = d^\top S^{-1} d/c$. Deduce that the four tests agree, and find the combination of the
        responses that has the largest $t$ statistic.
    """,
    hints=["Write out $H$. What is its rank?", "Try $E^{-1} d$ as an eigenvector."],
    solution=r"""
        By Theorem 13.8, $H = d d^\top/c$, which has rank 1, so at most one eigenvalue is not zero.
        With $v = E^{-1} d$,

        $$
        E^{-1} H v = E^{-1} d\; \frac{d^\top E^{-1} d}{c} = \frac{d^\top E^{-1} d}{c}\, v .
        $$

        So $\eta = d^\top E^{-1} d/c$, which is $T^2/\nu$ because $E = \nu S$. The four statistics
        are $1/(1 + \eta)$, $\eta/(1 + \eta)$, $\eta$ and $\eta$. Each is a monotone function of
        $T^2$, so they reject for the same data. By Proposition 13.7 the best combination is $Yv$,
        and its $t^2$ is $\nu\eta = T^2$. Its weights are proportional to $S^{-1} d$ and not to $d$:
        a response with no effect of its own gets a weight if it helps to cancel the others' noise.
    """,
)

no_gain = derivation(
    "ch13-no-gain",
    title="Why the correlations do not improve the estimate",
    statement=r"""
        Suppose that $\Sigma$ is known. Generalised least squares would minimise
        $\operatorname{tr}\bigl(\Sigma^{-1} (Y - XB)^\top (Y - XB)\bigr)$. Show that the minimum is
        at $\hat B$ whatever $\Sigma$ is. Where does your argument fail if each response has its own
        predictors?
    """,
    hints=[
        "Use the first identity of Theorem 13.1.",
        r"Write $\Sigma^{-1} = K K^\top$, and recognise a sum of squares.",
    ],
    solution=r"""
        With $\Sigma^{-1} = K K^\top$ and $D = X(\hat B - B)$, Theorem 13.1 turns the criterion into

        $$
        \operatorname{tr}(\Sigma^{-1} E) + \operatorname{tr}\bigl((DK)^\top DK\bigr) .
        $$

        The first term does not involve $B$. The second is the sum of the squares of the entries of
        $DK$, which is zero only if $B = \hat B$, since $K$ is invertible and $X$ has full rank.

        The identity needs the residuals of *each* response to be orthogonal to the predictors of
        *every* response. With different predictors they are not, a cross term remains, and one
        response's residuals carry information about another's coefficients.
    """,
)
