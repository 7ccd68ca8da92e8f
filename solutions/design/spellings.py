"""How R, Stata and statsmodels spell things in a formula, and how to write them here."""

import re

import numpy as np

from solutions.common.errors import FormulaError

_ADVICE = {
    "factor as.factor as.character pd.Categorical": "Write C(x) to make a factor.",
    "ordered as.ordered": "Write C(x, Poly) for the polynomial contrasts of an ordered factor.",
    "relevel": "Write C(g, Treatment('b')) to make 'b' the baseline.",
    "droplevels": "Write the column alone: levels that do not occur are left out.",
    "interaction": "Write C(a):C(b), or C(a) * C(b) with the main effects.",
    "offset": "Subtract an offset on the left, as in I(y - z) ~ x.",
    "cbind": "Join the responses with +, as in 'y1 + y2 ~ x', and fit with multivariate_ols.",
    "c list": "Write a list in square brackets, as in knots=[4, 8].",
    "seq": "Write a list in square brackets, or use np.linspace(start, stop, count).",
    "cut pd.cut pd.qcut findInterval": "Write C(np.digitize(x, [4, 8], right=True)) for the groups "
    "that 4 and 8 divide, or make the column with pandas.cut before fitting.",
    "ifelse if_else": "Write np.where(x > 0, a, b).",
    "pmin": "Write np.minimum(a, b).",
    "pmax": "Write np.maximum(a, b).",
    "min max": "Write x.min() or x.max() for a column, and np.minimum(a, b) or np.maximum(a, b) "
    "for each row.",
    "mean median sum": "Write it as a method, as in I(x - x.mean()), or use center(x).",
    "sd var": "Write x.std() or x.var(), or use scale(x).",
    "length len nrow seq_along": "To number the rows, pass data.assign(t=range(len(data))).",
    "quantile": "Write x.quantile([0.25, 0.75]).",
    "rank": "Write x.rank().",
    "ave": "Write x.groupby(g).transform('mean').",
    "lag L shift": "Write x.shift(1) for the previous row's value, or x.groupby(unit).shift(1).",
    "lead": "Write x.shift(-1) for the next row's value.",
    "diff d D": "Write x.diff() for the change since the previous row.",
    "is.na pd.isna pd.isnull": "Write x.isna(), or x.fillna(0) to fill the gaps.",
    "as.numeric as.integer as.double unclass": "A column of numbers or of true and false needs "
    "nothing. For the position of a factor's level, write I(g.cat.codes + 1).",
    "int float str bool": "Write it as x.astype(int), for example.",
    "ln": "Write log(x) for the natural logarithm.",
    "pow": "Write I(x**2).",
    "ceiling": "Write np.ceil(x).",
    "asin acos atan": "Write np.arcsin(x), np.arccos(x) or np.arctan(x).",
    "qlogis logit": "Write log(p / (1 - p)).",
    "polym": "Write poly(x, 2) * poly(z, 2) for a surface.",
    "s lo te rcs pspline": "Write ns(x, df=4) or bs(x, df=5) for a spline.",
    "Error": "There are no error strata. Enter the blocks as a factor, or pass cluster=.",
    "TRUE T": "Write True.",
    "FALSE F": "Write False.",
    "NA NaN": "Write np.nan.",
    "NULL": "Write None.",
    "Inf": "Write np.inf.",
    "pi": "Write np.pi.",
}
_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}

_SIGNS = {
    r"['\"`]": "A quotation mark or backtick is not closed.",
    r"\blambda\s+\w+\s*:": "Write np.where(x > 4, a, b), or compute the column before fitting.",
    r"%in%": "For R's a %in% g between terms, write g / a or g:a. For membership of a list, write "
    "g.isin(['a', 'b']).",
    r"%%|%/%": "Write % for R's %%, and // for %/%, inside I(...).",
    r"&&|\|\|": "Write & or |, with each comparison in brackets: I((x > 3) & (z > 4)).",
    r"!(?!=)": "Write ~ for 'not', inside I(...): I(~(x > 3)).",
    r"\$": "Write a column's name alone, without its table and $.",
    r"::": "Write a function's name alone, without its package and ::.",
    r"#": "Write an interaction as a:b, or a * b with the main effects.",
    r"\bBoundary\.knots\b": "Write lower_bound= and upper_bound= for R's Boundary.knots.",
    r"\bcontr\.treatment\s*\(\s*\d+\s*,": "Write C(g, Treatment('b')) to make 'b' the baseline.",
    r"\bcontr\.(sum|helmert|poly)\s*\(\s*\d": "Write C(g, Sum), C(g, Helmert) or C(g, Poly).",
    r"\bC\([^()]*,\s*(sum|helmert|poly|treatment|SAS)\s*\)": "Write Sum, Helmert, Poly or "
    "Treatment for the coding.",
    r"[~+]\s*\([\w+ ]+\|": "There are no random effects. Enter the groups as a factor, or pass "
    "cluster=.",
}


def advice_for(name: str) -> str | None:
    """How to write what another language calls ``name``, if that is known."""
    if name in _BY_NAME:
        return _BY_NAME[name]
    bare = name.removeprefix("numpy.").removeprefix("math.")
    if callable(vars(np).get(bare)):
        return f"Write np.{bare}."
    return "Compute that column before fitting." if name.startswith("pd.") else None


def check_signs(formula: str, bare: str) -> None:
    """Refuse another language's operators in ``bare``, the formula without its quoted text."""
    for pattern, advice in _SIGNS.items():
        if re.search(pattern, bare):
            raise FormulaError(f"Cannot read the formula {formula!r}. {advice}")
