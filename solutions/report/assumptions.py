"""The findings on the four assumptions. Each weighs the size of a departure with its evidence."""

from dataclasses import replace

import numpy as np

from solutions.common.display import number
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.design.formula import quote
from solutions.report.curvature import MOST_ROWS
from solutions.report.evidence import Evidence
from solutions.report.finding import Finding, grade, p_is
from solutions.report.script import Script, literal

CURVE_SHARE, SPREAD_RATIO, ERROR_RATIO, CORRELATION = 0.02, 1.4, 1.25, 0.2
SKEWNESS, KURTOSIS, MANY_DF = 0.75, 4.5, 500

_LEVELS = {"strong": "warning", "small": "note", "weak": "note", "none": "clear"}


def mean(seen: Evidence, script: Script) -> Finding:
    """A1: does any square, logarithm, product or power of the fitted values explain residuals?"""
    fit, best, (reset_p, reset_share) = seen.fit, seen.addition, seen.cautious_reset
    signs = [(reset_p, reset_share)] * bool(np.isfinite(reset_p))
    parts = [f"RESET's powers of the fit remove {_share(reset_share)} ({p_is(reset_p)})."]
    parts *= len(signs)
    if best:
        sample = f" in a sample of {MOST_ROWS:,} rows" * (fit.nobs > MOST_ROWS)
        signs.append((best.pvalue, best.share))
        added = "an intercept" if best.term == "1" else best.term
        among = f", the best of {best.tried} extra terms tried," * (best.tried > 1)
        parts.insert(
            0, f"Adding {added}{among} removes {_share(best.share)}{sample} ({p_is(best.pvalue)})."
        )
    if not signs:
        return _unchecked("mean", "The form of the mean", seen.reset)
    parts.append("Each p-value is the larger of the classical and the robust one.")
    grades = [grade(len(signs) * p, share >= CURVE_SHARE) for p, share in signs]
    verdict = min(grades, key=list(_LEVELS).index)
    statement = {
        "strong": "The model misses a pattern in the mean.",
        "small": "A departure from the model's mean is detectable, but small beside the noise.",
        "weak": "There is a weak hint of a pattern that the mean misses.",
        "none": "No sign that the form of the mean is wrong.",
    }[verdict]
    finding = Finding("mean", _LEVELS[verdict], statement, " ".join(parts), 6)
    if verdict in ("none", "small"):
        return finding

    lines, advice = ["plots.residuals(fit)"], "Look at the residual plot for the shape."
    if best and grades[-1] == verdict:
        larger = f"{script.formula} + {best.term}"
        if best.term == "1":
            larger = replace(fit.model, intercept=True).formula()
        if best.variable:
            lines = [f"plots.residuals(fit, against={literal(best.variable)})"]
        lines += [f"larger = {script.ols(larger)}", "print(larger)"]
        advice = "Look at the residual plot, and try that term if it makes sense for the subject."
    if _can_transform(fit):
        lines.append("print(box_cox(fit))")
        advice += " The response is positive, so its logarithm or another power may do better."
    advice += " Until the mean is right, the coefficients describe only an approximation to it."
    return replace(finding, advice=advice, code=script.code(*lines, "plt.show()"))


def variance(seen: Evidence, script: Script) -> Finding:
    """A2: does the spread change, by enough to matter to standard errors or predictions?"""
    fit, every = seen.fit, seen.variance_tests
    tests = [test for test in every.values() if np.isfinite(test.pvalue)]
    if not tests:
        return _unchecked("variance", "The constancy of the variance", every["breusch_pagan"])
    test, (spread, along) = min(tests, key=lambda test: round(test.pvalue, 12)), seen.spread
    ratio, slope = seen.error_ratio
    pvalue = min(len({round(test.statistic, 6) for test in tests}) * test.pvalue, 1.0)
    verdict = grade(pvalue, spread >= SPREAD_RATIO or abs(np.log(ratio)) >= np.log(ERROR_RATIO))
    evidence = f"{test.name}: {p_is(pvalue)}, allowing for the other tests of the variance."
    if spread > 1:
        evidence += f" The residuals' spread varies by a factor of {spread:.2f} across {along}."
    if verdict == "none" and spread >= SPREAD_RATIO:
        evidence += " Chance, or a few large residuals, could produce that."
    if np.isfinite(ratio):
        evidence += f" For {slope!r}, the HC3 standard error is {ratio:.2f} times the classical."
    statement = {
        "strong": "The residuals do not have a constant variance.",
        "small": "A change in the variance is detectable, but too small to matter much.",
        "weak": "There is a weak hint that the variance is not constant.",
        "none": "No sign that the variance changes.",
    }[verdict]
    finding = Finding("variance", _LEVELS[verdict], statement, evidence, 6)
    if verdict in ("none", "small"):
        return finding

    lines = ["print(fgls(fit))"]
    if fit.cov_type == "classical":
        lines.insert(0, f"print({script.ols(cov_type=seen.sandwich)})")
        advice = (
            "Unequal variances do not bias the estimates, but spoil their standard errors and the "
            "prediction intervals. Use robust standard errors, or estimate weights."
        )
    else:
        finding = finding if seen.predicting else replace(finding, level="note")
        advice = (
            f"The {fit.cov_type} standard errors allow for this. Prediction intervals do not, and "
            "estimated weights may give more precise coefficients."
        )
    if _can_transform(fit):
        lines.append("print(box_cox(fit))")
        advice += " If the spread grows with the mean, a logarithm of the response may cure it."
    return replace(finding, chapter=8, advice=advice, code=script.code(*lines))


def independence(seen: Evidence, script: Script) -> Finding:
    """A3: are the residuals of neighbouring rows alike? Only the user knows what order means."""
    test, steps = seen.durbin_watson, np.diff(seen.fit.design.y)
    if not np.isfinite(test.pvalue):
        return _unchecked("independence", "Correlation between errors", test)
    if (steps >= 0).all() or (steps <= 0).all():
        sorted_rows = (
            "The response never changes direction from row to row. If the table was sorted by it, "
            "neighbouring residuals are alike for that reason alone."
        )
    else:
        sorted_rows = ""
    r, pvalue = 1 - test.statistic / 2, 2 * min(test.pvalue, 1 - test.pvalue)
    verdict = grade(pvalue, abs(r) >= CORRELATION)
    # The upper tail comes from a subtraction, which resolves nothing smaller.
    chance = p_is(pvalue) if r > 0 or pvalue > 1e-12 else "p < 1e-12"
    evidence = (
        f"Durbin-Watson d = {number(test.statistic, 3)}, a correlation of about {r:z.2f} between "
        f"neighbouring rows (two-sided {chance})."
    )
    statement = {
        "strong": "If the rows are in order of time or place, the errors are correlated.",
        "small": "A correlation between neighbouring rows is detectable, but small.",
        "weak": "If the rows are in order of time or place, there is a hint of correlated errors.",
        "none": "No sign that neighbouring rows have correlated errors.",
    }[verdict]
    if verdict in ("none", "small"):
        caveat = " This looks only at the order of the rows, and cannot see clusters or repeats."
        return Finding("independence", _LEVELS[verdict], statement, evidence + caveat, 6)
    advice = (
        "For a series in time, use Newey-West standard errors or model the correlation. If the "
        "rows are only sorted or grouped, neither applies: ask whether what they are sorted by "
        "belongs in the model."
    )
    lines = ["plots.residual_order(fit)", "print(newey_west(fit))", "print(gls_ar1(fit))"]
    level = "note" if sorted_rows else _LEVELS[verdict]
    evidence, code = f"{evidence} {sorted_rows}".strip(), script.code(*lines, "plt.show()")
    return Finding("independence", level, statement, evidence, 8, advice, code)


def normality(seen: Evidence, script: Script) -> Finding:
    """A4: are the residuals skewed or heavy-tailed, and does anything here depend on it?"""
    fit, tests = seen.fit, seen.normality_tests
    test = next((test for test in tests.values() if np.isfinite(test.pvalue)), None)
    if test is None:
        return _unchecked("normality", "The normality of the errors", tests["shapiro_wilk"])
    skewed = abs(test.skewness) >= SKEWNESS
    verdict = grade(test.pvalue, skewed or test.kurtosis >= KURTOSIS)
    shape = "heavy-tailed"
    if skewed and test.kurtosis < 6 + 3 * test.skewness**2:
        shape = f"skewed to the {'right' if test.skewness > 0 else 'left'}"
    statement = {
        "strong": f"The residuals are not normal: they are {shape}.",
        "small": "A departure from normality is detectable, but with no marked skew or long tails.",
        "weak": f"There is a weak hint that the errors are {shape}.",
        "none": "No sign that the errors are far from normal.",
    }[verdict]
    evidence = (
        f"{test.name}: {p_is(test.pvalue)}. Skewness {test.skewness:z.2f} and kurtosis "
        f"{test.kurtosis:.2f}, against 0 and 3 for normal errors."
    )
    finding = Finding("normality", _LEVELS[verdict], statement, evidence, 6)
    if verdict in ("none", "small"):
        return finding
    lines = ["plots.qq(fit)", "print(huber(fit))"]
    advice = "Prediction intervals rely on normality however many rows there are. "
    if fit.df_resid < max(MANY_DF, 10 * test.kurtosis):
        few = fit.nobs <= MOST_ROWS
        # Resampling residuals takes their variance to be constant, as a robust fit does not.
        scheme = "residual" if fit.cov_type == "classical" else "wild"
        lines += [f"print(bootstrap(fit, {literal(scheme)}))"] * few
        advice += f"For the coefficients, compare a robust fit{' and bootstrap intervals' * few}."
    else:
        finding = finding if seen.predicting else replace(finding, level="note")
        advice += "With this many, the coefficients' tests and intervals are usually little harmed."
    if skewed and _can_transform(fit):
        lines.append("print(box_cox(fit))")
        power = "its logarithm" if test.skewness > 0 else "a power above 1"
        advice += f" The response is positive, so {power} may remove the skew."
    return replace(finding, chapter=8, advice=advice, code=script.code(*lines, "plt.show()"))


def _share(share: float) -> str:
    size = f"{share:.1%}" if share >= 0.0005 else "under 0.1%"
    return f"{size} of the residual sum of squares"


def _can_transform(fit: Fit) -> bool:
    """Whether the response is a positive column, as yet untransformed."""
    plain = fit.model.left == quote(fit.model.responses[0])
    return bool(plain and fit.model.intercept and fit.design.y.min() > 0)


def _unchecked(topic: str, subject: str, test: HypothesisTest) -> Finding:
    reason = next((note for note in test.notes if note.startswith(("Undefined", "No p-"))), "")
    return Finding(topic, "unchecked", f"{subject} could not be checked.", reason, 6)
