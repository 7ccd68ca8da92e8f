"""The finding on independence: correlated errors in a series, shared trends, and repeated units."""

from dataclasses import dataclass

from solutions.common.display import number
from solutions.common.errors import counted, listing
from solutions.core.cluster_covariance import FEW_CLUSTERS
from solutions.design.formula import quote
from solutions.report import differences
from solutions.report.dependence import LARGE, Dependence, Sign
from solutions.report.evidence import Evidence
from solutions.report.finding import VERDICTS, Finding, hedge, p_is, percent, unchecked
from solutions.report.script import Script, literal
from solutions.report.structure import Groups

CHAPTER, _MOST_DUMMIES = 18, 200


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The sign that says most, its verdict, and whether the fit's clusters allow for it."""

    sign: Sign
    verdict: str
    allowed_for: bool
    groups: Groups | None
    """The groups whose rows are alike, unless it is a matter of one series."""

    @property
    def is_strong(self) -> bool:
        """Whether the other checks, which assume independence, are not to be believed."""
        return self.groups is not None or abs(self.sign.size) >= LARGE


def diagnose(seen: Evidence) -> Diagnosis | None:
    """The most pressing kind of dependence; ``None`` if no test could be made."""
    found, rows = seen.dependence, seen.structure
    every = []
    for sign in found.signs:
        groups = sign.groups or rows.unit
        allowed = bool(groups and _within_clusters(groups, seen))
        every.append(Diagnosis(sign, found.verdict(sign), allowed, groups))

    def order(one: Diagnosis) -> tuple[bool, int, bool, float]:
        pressing = one.verdict == "strong" and not one.allowed_for
        first = one.sign.groups is not None
        if first and not rows.unit and (rows.time or one.groups in (rows.periods, *rows.few)):
            # Any stretch of a series that wanders is alike, but its neighbours are more so.
            if pressing and 1 - found.serial.size < 0.75 * (1 - one.sign.size):
                return False, 1, False, 0.0
            first = pressing
        return not pressing, list(VERDICTS).index(one.verdict), not first, one.sign.pvalue

    return min(every, key=order, default=None)


def independence(seen: Evidence, script: Script) -> Finding:
    """A3: are the errors of neighbouring rows, or of the rows of one unit, alike?"""
    found, best = seen.dependence, diagnose(seen)
    if best is None:
        return unchecked("independence", "Correlation between errors", found.durbin_watson)
    if best.groups and best.verdict in ("strong", "weak"):
        return _in_groups(seen, script, best, best.groups)
    if found.trending and not seen.structure.unit:
        return _spurious(seen, script, best)
    if best.verdict in ("strong", "weak"):
        return _in_series(seen, script, best)
    between = "neighbouring rows"
    if best.verdict == "none" and seen.structure.groups:
        between += ", or the rows of one group,"
    elif best.sign.groups:
        between = f"rows with the same {best.sign.groups.name!r}"
    statement = {
        "small": f"A correlation between {between} is detectable, but small.",
        "faint": f"Any correlation between {between} is small, and the evidence for it is weak.",
        "none": f"No sign that {between} have correlated errors.",
    }[best.verdict]
    evidence = _evidence(found, best.sign) + hedge(best.verdict, best.sign.material)
    if seen.structure.kind == "independent":
        evidence += " This looks only at the order of the rows."
    return Finding("independence", VERDICTS[best.verdict], statement, evidence, 6)


def _in_series(seen: Evidence, script: Script, best: Diagnosis) -> Finding:
    found, time = seen.dependence, seen.structure.time
    claim = "there is a hint of correlated errors"
    if best.verdict == "strong":
        claim = "the errors are correlated"
    level, evidence = VERDICTS[best.verdict], _evidence(found, best.sign)
    advice = "use Newey-West standard errors or model the correlation."
    if time:
        statement, advice = f"From one period to the next, {claim}.", f"For intervals, {advice}"
    else:
        statement = f"If the rows are in order of time or place, {claim}."
        advice = (
            f"For a series in time, {advice} If the rows are only sorted or grouped, neither "
            "applies: ask whether what they are sorted by belongs in the model."
        )
        if found.sorted_by == "response":
            level = "note"
            evidence += (
                " The response never changes direction from row to row. If the table was sorted "
                "by it, neighbouring residuals are alike for that reason alone."
            )
    series = script.in_order(seen.structure).without_clusters()
    lines = ["plots.residual_order(fit)", "print(newey_west(fit))", "print(gls_ar1(fit))"]
    if found.breusch_godfrey:
        advice = (
            "With the response's own past among the predictors, correlated errors bias the "
            "estimates, and other standard errors do not mend that. Try one more lag."
        )
        lines[1:] = ["print(breusch_godfrey(fit))"]
    elif found.sorted_by and best.sign.size >= LARGE:
        advice += " On anything that rises with time, a wandering series can show a spurious slope."
    code = series.code(*lines, "plt.show()")
    return Finding("independence", level, statement, evidence, 8, advice, code)


def _spurious(seen: Evidence, script: Script, best: Diagnosis) -> Finding:
    found, names = seen.dependence, listing(seen.dependence.trending)
    along = "over time" if seen.structure.time else "along the rows"
    subject = f"The response and {names} trend or wander {along}"
    series = script.in_order(seen.structure).without_clusters()
    lines, outcome = differences.compared(seen, series)
    made = [sign for sign in (found.serial, found.trend) if sign in found.signs]
    evidence = " ".join([*(_test(found, sign, sign.pvalue) for sign in made), outcome]).strip()
    advice = (
        "Unrelated series that trend give a high R² and small p-values: a spurious regression. "
        "See whether the changes from one period to the next are related too."
    )
    if not seen.structure.time:
        advice = f"This matters if the rows are in order of time. {advice}"
    if best.verdict == "strong":
        level, statement = "warning", f"{subject}, so this may be a spurious regression."
        advice += " Newey-West standard errors do not cure it."
    else:
        level, statement = "note", f"{subject}, which by itself raises R²."
    code = series.code(*lines) if lines else ""
    return Finding("independence", level, statement, evidence, CHAPTER, advice, code)


def _in_groups(seen: Evidence, script: Script, best: Diagnosis, groups: Groups) -> Finding:
    found, fit, rows = seen.dependence, seen.fit, seen.structure
    alike = f"with the same {groups.name!r} have correlated errors"
    statement = f"Rows {alike}, so they are not independent cases."
    if best.verdict == "weak":
        statement = f"There is a hint that rows {alike}."
    evidence = _evidence(found, best.sign)
    if best.allowed_for:
        advice = f"The {seen.reported.cov_type} standard errors allow for this."
        if groups.count(fit) < FEW_CLUSTERS:
            advice += " With so few clusters they are rough."
        if found.trending:
            advice += " They do not allow for a trend that all the units share."
        return Finding("independence", "note", statement, evidence, CHAPTER, advice)

    if groups in rows.few:
        flat = script.with_columns([groups.name])
        advice = (
            f"So few groups cannot serve as clusters. Put {groups.name!r} into the model as a "
            "factor, unless the question calls for leaving it out."
        )
        larger = flat.ols(f"{flat.formula} + C({quote(groups.name)})", aliased="drop")
        code = flat.code(f"effects = {larger}", "print(effects)")
        return Finding("independence", "warning", statement, evidence, CHAPTER, advice, code)

    by = clustering(seen, groups)
    ratio, name = found.widening(by)
    if name:
        evidence += (
            f" Clustered by {by.name!r}, the standard error of {name!r} is {ratio:.2f} times the "
            f"{fit.cov_type} one, with {p_is(found.clustered(by).pvalues[name])} against "
            f"{p_is(fit.pvalues[name])}."
        )
    advice = f"Cluster the standard errors by {by.name!r}."
    if by.count(fit) < FEW_CLUSTERS:
        advice += (
            f" With only {counted(by.count(fit), 'cluster')}, even those tend to be too small."
        )
    effects = [
        sign.groups.name
        for sign in found.signs
        if sign.groups in (by, groups, rows.unit, rows.periods)
        and sign.groups
        and found.verdict(sign) in ("strong", "weak")
        and sign.groups.count(fit) <= _MOST_DUMMIES
    ]
    flat = script.with_columns([g.name for g in (by, groups, rows.unit, rows.periods) if g])
    flat = (flat.in_order(rows) if found.trending else flat).without_clusters(classical=True)
    lines = [f"clustered = {flat.ols(cluster=by.name)}", "print(clustered)"]
    if effects:
        terms = [f"C({quote(name)})" for name in effects]
        larger = flat.ols(" + ".join([flat.formula, *terms]), cluster=by.name, aliased="drop")
        lines += [
            f"effects = {larger}",
            f"print(regression_table([clustered, effects], omit={literal(terms)}))",
        ]
        advice += (
            " Clustering changes no estimate. If the predictors go with whatever sets the "
            f"groups apart, also give each {' and each '.join(map(repr, effects))} its own "
            "intercept (fixed effects)."
        )
    if found.trending:
        advice += (
            f" The response and {listing(found.trending)} also trend over time, which can give a "
            "spurious regression: see whether their changes within each unit are related."
        )
        changes, outcome = differences.compared(seen, flat)
        lines, evidence = lines + changes, f"{evidence} {outcome}".strip()
    level = VERDICTS[best.verdict]
    if not rows.time and best.sign is found.serial and found.sorted_by == "response":
        level, evidence = "note", f"{evidence} Sorting each group by the response causes this."
    return Finding("independence", level, statement, evidence, CHAPTER, advice, flat.code(*lines))


def clustering(seen: Evidence, groups: Groups) -> Groups:
    """The clusters to use where these groups' rows are alike. A few periods get dummies instead."""
    rows = seen.structure
    few_periods = groups is rows.periods and groups.count(seen.fit) < FEW_CLUSTERS
    return rows.unit if rows.unit and few_periods else groups


def _within_clusters(groups: Groups, seen: Evidence) -> bool:
    """Whether each group lies inside one of the fit's clusters."""
    cluster = seen.reported.design.cluster
    return cluster is not None and bool(cluster.groupby(groups.of(seen.fit)).nunique().max() == 1)


def _evidence(found: Dependence, sign: Sign) -> str:
    text = _test(found, sign, found.signs[sign].pvalue)
    if len(found.signs) > 1:
        text += " The p-value allows for the other tests of independence."
    return text


def _test(found: Dependence, sign: Sign, pvalue: float) -> str:
    """One test in words, with the given p-value."""
    rows, chance = found.structure, p_is(pvalue)
    if sign.groups:
        count = counted(sign.groups.count(found.fit), "group")
        return (
            f"Within the {count} of {sign.groups.name!r}, the errors have a correlation of about "
            f"{sign.size:.2f} (F test, {chance})."
        )
    if sign is not found.serial:
        return (
            f"Adding a trend in time removes {percent(sign.size)} of the residual sum of squares "
            f"({chance})."
        )
    about = f"a correlation of about {sign.size:z.2f} between neighbouring rows"
    if rows.unit:
        return f"Within each {rows.unit.name!r}, the errors have {about} (two-sided {chance})."
    if found.breusch_godfrey:
        return f"The residuals have {about} (Breusch-Godfrey, for a lagged response: {chance})."
    # The upper tail comes from a subtraction, which resolves nothing smaller.
    chance = chance if sign.size > 0 or pvalue > 1e-12 else "p < 1e-12"
    d = number(found.durbin_watson.statistic, 3)
    return f"Durbin-Watson d = {d}, {about} (two-sided {chance})."
