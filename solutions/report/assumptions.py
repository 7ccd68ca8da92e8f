"""The findings on the mean, the variance and normality. Each weighs size with evidence."""

from dataclasses import replace

import numpy as np

from solutions.core.fit import Fit
from solutions.design.formula import quote
from solutions.report.curvature import MOST_ROWS
from solutions.report.dependence import ERROR_RATIO
from solutions.report.evidence import Evidence
from solutions.report.finding import VERDICTS, Finding, grade, hedge, p_is, percent, unchecked
from solutions.report.script import Script, literal

CURVE_SHARE, LARGE_SHARE, SPREAD_RATIO = 0.02, 0.1, 1.4
SKEWNESS, KURTOSIS, MANY_DF = 0.75, 4.5, 500


def mean(seen: Evidence, script: Script) -> Finding:
    """A1: does any square, logarithm, product or power of the fitted values explain residuals?"""
    fit, best, (reset_p, reset_share) = seen.fit, seen.addition, seen.cautious_reset
    signs, parts = [], []
    tests = int(np.isfinite(reset_p)) + (best is not None)
    if np.isfinite(reset_p):
        signs.append((pvalue := min(tests * reset_p, 1.0), reset_share))
        parts.append(f"RESET's powers of the fit remove {_share(reset_share)} ({p_is(pvalue)}).")
    if best:
        sample = f" in a sample of {MOST_ROWS:,} rows" if fit.nobs > MOST_ROWS else ""
        signs.append((pvalue := min(tests * best.pvalue, 1.0), best.share))
        added = "an intercept" if best.term == "1" else best.term
        among = f", the best of {best.tried} extra terms tried," if best.tried > 1 else ""
        parts.insert(
            0, f"Adding {added}{among} removes {_share(best.share)}{sample} ({p_is(pvalue)})."
        )
    if not signs:
        return unchecked("mean", "The form of the mean", seen.reset)
    grades = [grade(p, share >= CURVE_SHARE) for p, share in signs]
    verdict = min(grades, key=list(VERDICTS).index)
    parts[-1] += hedge(verdict, max(share for _, share in signs) >= LARGE_SHARE)
    parts.append(
        "Each p-value is the larger of the classical and the robust one, and allows for the "
        "number of terms tried."
    )
    statement = {
        "strong": "The model misses a pattern in the mean.",
        "small": "A departure from the model's mean is detectable, but small beside the noise.",
        "weak": "There is a weak hint of a pattern that the mean misses.",
        "faint": "Any departure from the model's mean is small, and the evidence for it is weak.",
        "none": "No sign that the form of the mean is wrong.",
    }[verdict]
    finding = Finding("mean", VERDICTS[verdict], statement, " ".join(parts), 6)
    if verdict not in ("strong", "weak"):
        return finding

    lines, advice = ["plots.residuals(fit)"], "Look at the residual plot for the shape."
    if best and grades[-1] == verdict:
        if best.variable:
            lines = [f"plots.residuals(fit, against={literal(best.variable)})"]
        lines += [f"larger = {script.ols(larger_formula(seen, script))}", "print(larger)"]
        advice = "Look at the residual plot, and try that term if it makes sense for the subject."
    if _can_transform(fit):
        lines.append(f"print(box_cox({script.unclustered_fit}))")
        advice += " The response is positive, so its logarithm or another power may do better."
    advice += " Until the mean is right, the coefficients describe only an approximation to it."
    return replace(finding, advice=advice, code=script.code(*lines, "plt.show()"))


def larger_formula(seen: Evidence, script: Script) -> str:
    """The formula with the term that would help most."""
    if seen.addition is None:
        return script.formula
    if seen.addition.term == "1":
        return replace(seen.fit.model, intercept=True).formula()
    return f"{script.formula} + {seen.addition.term}"


def variance(seen: Evidence, script: Script) -> Finding:
    """A2: does the spread change, by enough to matter to standard errors or predictions?"""
    fit, every = seen.fit, seen.variance_tests
    tests = [test for test in every.values() if np.isfinite(test.pvalue)]
    if not tests:
        return unchecked("variance", "The constancy of the variance", every["breusch_pagan"])
    test, (spread, along) = min(tests, key=lambda test: round(test.pvalue, 12)), seen.spread
    ratio, slope = seen.error_ratio
    pvalue = min(len({round(test.statistic, 6) for test in tests}) * test.pvalue, 1.0)
    material = bool(spread >= SPREAD_RATIO or abs(np.log(ratio)) >= np.log(ERROR_RATIO))
    verdict = grade(pvalue, material)
    evidence = f"{test.name}: {p_is(pvalue)}, allowing for the other tests of the variance."
    if spread > 1:
        evidence += f" The residuals' spread varies by a factor of {spread:.2f} across {along}."
    if np.isfinite(ratio):
        evidence += f" For {slope!r}, the HC3 standard error is {ratio:.2f} times the classical."
    if verdict == "none" and material:
        evidence += " Chance, or a few large residuals, could produce that."
    statement = {
        "strong": "The residuals do not have a constant variance.",
        "small": "A change in the variance is detectable, but too small to matter much.",
        "weak": "There is a weak hint that the variance is not constant.",
        "faint": "Any change in the variance is small, and the evidence for it is weak.",
        "none": "No sign that the variance changes.",
    }[verdict]
    finding = Finding("variance", VERDICTS[verdict], statement, evidence, 6)
    if verdict not in ("strong", "weak"):
        return finding

    lines = ["print(fgls(fit))"]
    if (cov_type := seen.reported.cov_type) == "classical":
        lines.insert(0, f"print({script.ols(cov_type=seen.sandwich)})")
        advice = (
            "Unequal variances do not bias the estimates, but spoil their standard errors and the "
            "prediction intervals. Use robust standard errors, or estimate weights."
        )
    else:
        finding = finding if seen.predicting else replace(finding, level="note")
        advice = (
            f"The {cov_type} standard errors allow for this. Prediction intervals do not, and "
            "estimated weights may give more precise coefficients."
        )
    if _can_transform(fit):
        lines.append(f"print(box_cox({script.unclustered_fit}))")
        advice += " If the spread grows with the mean, a logarithm of the response may cure it."
    return replace(finding, chapter=8, advice=advice, code=script.code(*lines))


def normality(seen: Evidence, script: Script) -> Finding:
    """A4: are the residuals skewed or heavy-tailed, and does anything here depend on it?"""
    fit, tests = seen.fit, seen.normality_tests
    test = next((test for test in tests.values() if np.isfinite(test.pvalue)), None)
    if test is None:
        return unchecked("normality", "The normality of the errors", tests["shapiro_wilk"])
    skewed = abs(test.skewness) >= SKEWNESS
    verdict = grade(test.pvalue, material := skewed or test.kurtosis >= KURTOSIS)
    shape = "heavy-tailed"
    if skewed and test.kurtosis < 6 + 3 * test.skewness**2:
        shape = f"skewed to the {'right' if test.skewness > 0 else 'left'}"
    statement = {
        "strong": f"The residuals are not normal: they are {shape}.",
        "small": "A departure from normality is detectable, but with no marked skew or long tails.",
        "weak": f"There is a weak hint that the errors are {shape}.",
        "faint": "Any departure from normality is small, and the evidence for it is weak.",
        "none": "No sign that the errors are far from normal.",
    }[verdict]
    evidence = (
        f"{test.name}: {p_is(test.pvalue)}. Skewness {test.skewness:z.2f} and kurtosis "
        f"{test.kurtosis:.2f}, against 0 and 3 for normal errors.{hedge(verdict, material)}"
    )
    finding = Finding("normality", VERDICTS[verdict], statement, evidence, 6)
    if verdict not in ("strong", "weak"):
        return finding
    lines = ["plots.qq(fit)", f"print(huber({script.unclustered_fit}))"]
    advice = "Prediction intervals rely on normality however many rows there are. "
    if fit.df_resid < max(MANY_DF, 10 * test.kurtosis):
        advice += "For the coefficients, compare a robust fit"
        # Resampling residuals takes their variance to be constant, as a robust fit does not.
        scheme = "residual" if seen.reported.cov_type == "classical" else "wild"
        if fit.nobs <= MOST_ROWS:
            lines.append(f"print(bootstrap(fit, {literal(scheme)}))")
            advice += " and bootstrap intervals"
        advice += "."
    else:
        finding = finding if seen.predicting else replace(finding, level="note")
        advice += "With this many, the coefficients' tests and intervals are usually little harmed."
    if skewed and _can_transform(fit):
        lines.append(f"print(box_cox({script.unclustered_fit}))")
        power = "its logarithm" if test.skewness > 0 else "a power above 1"
        advice += f" The response is positive, so {power} may remove the skew."
    return replace(finding, chapter=8, advice=advice, code=script.code(*lines, "plt.show()"))


def _share(share: float) -> str:
    return f"{percent(share)} of the residual sum of squares"


def _can_transform(fit: Fit) -> bool:
    """Whether the response is a positive column, as yet untransformed."""
    plain = fit.model.left == quote(fit.model.responses[0])
    return bool(plain and fit.model.intercept and fit.design.y.min() > 0)
