"""The decision flow: which findings come first, and which may be echoes of an earlier one."""

from dataclasses import replace

import pandas as pd

from solutions.common.errors import listing
from solutions.report import assumptions, rows, suitability, terms
from solutions.report.evidence import Evidence
from solutions.report.finding import LEVELS, Finding
from solutions.report.script import Script

_CHECKS = {
    "mean": assumptions.mean,
    "variance": assumptions.variance,
    "independence": assumptions.independence,
    "normality": assumptions.normality,
}
# A fault, how it misleads, and the checks that it can set off.
_ECHOES = {
    "response": (
        "A response with two values causes this by itself.",
        ("variance", "normality", "influence"),
    ),
    "mean": (
        "A wrong mean can cause this by itself, so mend the mean first and then look again.",
        ("variance", "independence", "normality", "influence", "signal"),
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
    fit = seen.fit
    steps = [rows.missing(fit, script, table), suitability.copies(fit, script, table)]
    steps += [suitability.response(fit), terms.size(fit), rows.leverage(seen, script)]
    if fit.ss_resid and fit.df_resid > 1:
        steps.append(rows.influence(seen, script))
        explained = False
        for topic, check in _CHECKS.items():
            finding = _unless_masked(check(seen, script), seen, script)
            finding = finding if explained else _unless_accident(finding, seen, script)
            steps.append(finding)
            explained |= topic in _ECHOES and finding.level == "warning"
    steps += [
        terms.collinearity(fit, script),
        terms.signal(fit, script, alpha),
        terms.uncertain(fit, script, term_tests, alpha),
        rows.extrapolation(predictions),
    ]
    found = {finding.topic: finding for finding in steps if finding}
    # Rows that explain another finding, or are far out by any standard, are nobody's echo.
    blamed = any(finding.after == "influence" for finding in found.values())
    for cause, (reason, topics) in _ECHOES.items():
        if cause in found and found[cause].level == "warning":
            for echo in (found[topic] for topic in topics if topic in found):
                firm = echo.topic == "influence" and (blamed or rows.is_gross(seen, cause))
                if echo.level == "warning" and not firm:
                    advice = f"{reason} {echo.advice}"
                    found[echo.topic] = replace(echo, level="recheck", after=cause, advice=advice)
    if "independence" in found and found["independence"].after == "mean":
        caveat = " In a series, correlated errors can also imitate a curve."
        found["mean"] = replace(found["mean"], advice=found["mean"].advice + caveat)
    return tuple(sorted(found.values(), key=lambda finding: list(LEVELS).index(finding.level)))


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
    labels = listing(seen.labels(seen.suspects))
    evidence = f"This shows only without {labels}. In the other rows: {hidden.evidence}"
    advice = f"Settle what to do about {labels} first, and then run the report again."
    return replace(
        hidden, level="recheck", after="influence", evidence=evidence, advice=advice, code=""
    )


def _unless_accident(finding: Finding, seen: Evidence, script: Script) -> Finding:
    """Put a departure down to the suspect rows if it goes when they do."""
    if finding.level != "warning" or finding.topic == "independence":
        return finding
    others = seen.without_suspects
    if others is None or rows.influence(seen, script).level != "warning":
        return finding
    # A check gives advice whenever even a hint of a sizeable departure is left.
    if others.fit.ss_resid and _CHECKS[finding.topic](others, script).advice:
        return finding
    advice = (
        f"The evidence fades without {listing(seen.labels(seen.suspects))}, so "
        f"check the data there first. {finding.advice}"
    )
    return replace(finding, level="recheck", after="influence", advice=advice)
