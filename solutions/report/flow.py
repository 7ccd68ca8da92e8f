"""The decision flow: which findings come first, and which may be echoes of an earlier one."""

from dataclasses import replace

import pandas as pd

from solutions.common.errors import RegressionError
from solutions.core.least_squares import ols
from solutions.report import assumptions, rows, suitability, terms
from solutions.report.evidence import Evidence
from solutions.report.finding import LEVELS, Finding, p_is
from solutions.report.independence import clustering, diagnose, independence
from solutions.report.script import Script

_CHECKS = {
    "mean": assumptions.mean,
    "variance": assumptions.variance,
    "independence": independence,
    "normality": assumptions.normality,
}
# A fault, how it misleads, and the checks that it can set off.
_ECHOES = {
    "response": (
        "A response with two values causes this by itself.",
        ("variance", "normality", "influence"),
    ),
    "independence": (
        "This check takes the errors to be independent, so deal with that first and look again.",
        ("mean", "variance", "normality", "influence"),
    ),
    "mean": (
        "A wrong mean can cause this by itself, so mend the mean first and then look again.",
        ("variance", "normality", "influence", "signal"),
    ),
    "variance": (
        "Unequal variances can cause this by themselves, so deal with them and then look again.",
        ("normality", "influence"),
    ),
    "normality": (
        "Such rows are to be expected from errors that are not normal, so start with those.",
        ("influence",),
    ),
}


def findings(
    seen: Evidence,
    script: Script,
    table: pd.DataFrame,
    term_tests: pd.DataFrame,
    predictions: pd.DataFrame | None,
    alpha: float,
) -> tuple[Finding, ...]:
    """Every finding that applies: the most pressing first, and otherwise in the flow's order."""
    fit = seen.reported
    steps = [
        suitability.lags(fit, script, seen.structure),
        suitability.dates(fit, script, seen.structure),
    ]
    steps += [rows.missing(fit, script, table), suitability.copies(fit, script, table)]
    steps += [suitability.response(fit), terms.size(fit), rows.leverage(seen, script)]
    if fit.ss_resid and fit.df_resid > 1:
        steps.append(rows.influence(seen, script))
        explained = False
        for topic, check in _CHECKS.items():
            finding = _unless_masked(check(seen, script), seen, script)
            finding = finding if explained else _unless_accident(finding, seen, script)
            steps.append(finding)
            explained |= topic != "independence" and finding.level == "warning"
    steps += [
        terms.collinearity(fit, script),
        terms.signal(fit, script, alpha),
        terms.uncertain(fit, script, term_tests, alpha),
        rows.extrapolation(predictions),
    ]
    found = {finding.topic: finding for finding in steps if finding}
    spared = _weigh_dependence(found, seen, script)
    # Rows that explain another finding, or are far out by any standard, are nobody's echo.
    blamed = any(finding.after == "influence" for finding in found.values())
    for cause, (reason, topics) in _ECHOES.items():
        if _warns(found, cause):
            for echo in (found[topic] for topic in topics if topic in found):
                firm = echo.topic == "influence" and (blamed or rows.is_gross(seen, cause))
                firm |= cause == "independence" and echo.topic in spared
                if echo.level == "warning" and not firm:
                    found[echo.topic] = _echo(echo, cause, reason)

    def order(finding: Finding) -> tuple[int, bool]:
        dependent = finding.topic == "independence" and finding.level == "warning"
        return list(LEVELS).index(finding.level), not dependent

    return tuple(sorted(found.values(), key=order))


def _warns(found: dict[str, Finding], topic: str) -> bool:
    return topic in found and found[topic].level == "warning"


def _echo(finding: Finding, cause: str, reason: str) -> Finding:
    advice = f"{reason} {finding.advice}".strip()
    return replace(finding, level="recheck", after=cause, advice=advice)


def _weigh_dependence(found: dict[str, Finding], seen: Evidence, script: Script) -> tuple[str, ...]:
    """Settle what dependence does to the F test. Return the checks that it does not explain."""
    every = _ECHOES["independence"][1]
    if "independence" not in found or (best := diagnose(seen)) is None:
        return every
    if _warns(found, "independence") and _warns(found, "mean") and _is_a_curve(seen, script):
        found["independence"] = _echo(found["independence"], "mean", _ECHOES["mean"][0])
        caveat = " In a series, correlated errors can also imitate a curve."
        found["mean"] = replace(found["mean"], advice=found["mean"].advice + caveat)
        if seen.structure.kind == "independent":
            return every
    signal, trending = found.get("signal"), seen.dependence.trending
    if signal and found["independence"].level in ("warning", "recheck"):
        if best.groups and best.groups not in seen.structure.few and not seen.reported.n_clusters:
            by = clustering(seen, best.groups)
            if (pvalue := seen.dependence.clustered(by).f_pvalue) >= 0:
                evidence = f"{signal.evidence} Clustered by {by.name!r}, {p_is(pvalue)}."
                signal = replace(signal, evidence=evidence)
        if signal.level != "warning":
            statement = "The F test cannot be trusted until the dependence is allowed for."
            signal = replace(signal, statement=statement, advice="")
        found["signal"] = _echo(signal, "independence", _ECHOES["independence"][0])
    elif signal and signal.level == "clear" and trending:
        statement = "The predictors follow the response, but series that trend often do."
        found["signal"] = replace(signal, level="note", statement=statement)
    if not best.is_strong and not trending:
        return every
    # Along a sorted predictor, a curve and correlated errors look alike.
    return ("mean",) if seen.dependence.sorted_by and not trending and not best.groups else ()


def _is_a_curve(seen: Evidence, script: Script) -> bool:
    """Whether a wrong mean can account for the dependence."""
    found, structure = seen.dependence, seen.structure
    if found.trending:
        return False
    if found.sorted_by and not structure.time and not structure.unit:
        return True
    try:
        larger = ols(assumptions.larger_formula(seen, script), script.data, **script.options)
    except RegressionError:
        return False
    mended = replace(seen, reported=larger)
    return not larger.ss_resid or independence(mended, script).level != "warning"


def _unless_masked(finding: Finding, seen: Evidence, script: Script) -> Finding:
    """Gross outliers swell the RSS and can hide a fault, so look at the other rows too."""
    if finding.level != "clear" or not rows.is_gross(seen, finding.topic):
        return finding
    others = seen.without_suspects
    if others is None or not others.fit.ss_resid:
        return finding
    hidden = _CHECKS[finding.topic](others, script)
    if hidden.level != "warning":
        return finding
    labels = seen.listed(seen.suspects)
    evidence = f"This shows only without {labels}. In the other rows: {hidden.evidence}"
    advice = f"Settle what to do about {labels} first, and then run the report again."
    hidden = replace(hidden, level="recheck", after="influence", evidence=evidence)
    if hidden.topic == "independence":  # Its remedies do not depend on those rows.
        return replace(hidden, advice=f"{advice} {hidden.advice}")
    return replace(hidden, advice=advice, code="")


def _unless_accident(finding: Finding, seen: Evidence, script: Script) -> Finding:
    """Put a departure down to the suspect rows if it goes when they do."""
    if finding.level != "warning" or finding.topic == "independence":
        return finding
    others = seen.without_suspects
    if others is None or rows.influence(seen, script).level != "warning":
        return finding
    rest = _CHECKS[finding.topic](others, script) if others.fit.ss_resid else None
    # A check gives advice whenever even a hint of a sizeable departure is left.
    if rest and rest.advice:
        return finding
    left = (
        "The departure is small" if rest and rest.level == "note" else "No clear departure is left"
    )
    advice = (
        f"{left} without {seen.listed(seen.suspects)}, so check the data there first. "
        f"{finding.advice}"
    )
    return replace(finding, level="recheck", after="influence", advice=advice)
