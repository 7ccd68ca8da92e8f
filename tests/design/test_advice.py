"""A formula that cannot be fitted is answered in our words, and before any long computation."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solutions as s
from solutions.common.errors import SlowFitWarning

ADVICE = {
    "factor(g)": "C(x)",
    "relevel(g, ref='b')": "Treatment('b')",
    "x + offset(z)": "I(y - z)",
    "poly(x, 2, raw=TRUE)": "Write True",
    "poly(x, 2, raw=T)": "Write True",
    "bs(x, knots=c(4, 8))": "[4, 8]",
    "g + x %in% g": "g / a",
    "cut(x, 3)": "np.digitize",
    "pd.cut(x, 3)": "np.digitize",
    "lag(x)": "x.shift(1)",
    "diff(x)": "x.diff()",
    "np.diff(x)": "x.diff()",
    "floor(x)": "np.floor",
    "I(x - mean(x))": "x.mean()",
    "I(x > 3 && z > 0)": "(x > 3) & (z > 4)",
    "I(x > 3 & z > 0)": "(x > 3) & (z > 4)",
    "x + (1 | g)": "cluster=",
    "d$x": "without its table",
    "splines::ns(x, 3)": "without its package",
    "x > 3": "I(x > 3)",
    "x z": "with +",
    "x, z": "with +",
    "x + log(z": "brackets do not match",
    "x + C(g, Treatment('a))": "not closed",
    "x * ": "lacks a term",
    "x ~ z": "one ~",
    "(x + z)**g": "whole number",
    "poly(x > 50, 2)": "3 distinct values",
    "poly(x, z, degree=2)": "poly takes 'degree', 'raw'",
    "poly(x, 2.5)": "whole number",
    "bs(x, df=2)": "3 or more",
    "bs(x, df=10**7)": "at most 1,000",
    "bs(x, knots=[500])": "outside the range",
    "bs(x, intercept=True)": "include_intercept",
    "ns(x, df=3, knots=[50])": "not both",
    "ns(x > 50, df=3)": "falls on a bound",
    "log(x, base=2)": "log2",
    "log(g)": "row 'r0' holds the text 'b'",
    "scale(g)": "must hold numbers",
    "x.lag(1)": "no method 'lag'",
    "np.lg(x)": "no function 'lg'",
    "C(g, Treatment('q'))": "levels 'a', 'b', 'c'",
    "C(g, ref='b')": "C takes 'contrasts', 'levels'",
    "x.mean()": "one value for each row",
}


@pytest.mark.parametrize("right", ADVICE)
def test_the_refusal_says_what_to_write(data, right):
    with pytest.raises(s.FormulaError) as caught:
        s.ols(f"y ~ {right}", data)
    assert ADVICE[right] in str(caught.value)


PIECES = "x z g 1 0 2 . + - * : / ** ( ) ( ) I( log( C( poly( bs( ns( scale("
PIECES += " , > == & 'a' [ ] .shift( = ~ { }"


@pytest.mark.filterwarnings("ignore::solutions.RegressionWarning")
@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES.split()), min_size=1, max_size=7))
def test_any_text_gives_a_fit_or_an_error_in_our_words(pieces):
    rng = np.random.default_rng(0)
    table = {"y": rng.random(20), "x": rng.random(20), "z": rng.random(20), "g": ["a", "b"] * 10}
    right = " ".join(pieces)
    right += ")" * (right.count("(") - right.count(")"))
    try:
        said = str(s.ols(f"y ~ {right}", table).summary())
    except s.RegressionError as error:
        said = str(error)
    assert not any(word in said for word in ("_col", "Error", "dtype", "Token", "⧛", "operand"))


def test_a_confidence_level_given_for_alpha_gets_a_warning(data):
    with pytest.warns(s.RegressionWarning, match=r"gives 5% confidence.*alpha=0\.05"):
        s.ols("y ~ x", data).conf_int(0.95)


WIDE = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 26))).add_prefix("x")


@pytest.mark.parametrize("right", ["(.)^10", "*".join(WIDE.columns[1:]), "(.):(.):(.):(.):(.)"])
def test_too_many_terms_are_refused(right):
    with pytest.raises(s.FormulaError, match="limit is 20,000"):
        s.ols(f"x0 ~ {right}", WIDE)


def test_a_high_power_of_a_few_terms_is_all_their_interactions():
    names = list(WIDE.columns[1:9])
    fit = s.ridge(f"x0 ~ ({' + '.join(names)})^30", WIDE, 1.0)
    subsets = (c for k in range(1, 9) for c in itertools.combinations(names, k))
    assert list(fit.params.index[1:]) == [":".join(subset) for subset in subsets]


def test_too_many_columns_are_refused():
    table = pd.DataFrame({name: np.arange(600) % 150 for name in "abc"}).assign(y=1.0)
    with pytest.raises(s.DataError, match="too many: the limits are 20,000 columns"):
        s.ols("y ~ C(a) * C(b) * C(c)", table)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", ["y ~ .", "y ~ C(id)"])
def test_thousands_of_levels_get_a_warning_before_the_fit(formula):
    table = pd.DataFrame({"y": np.arange(20_000.0), "id": [f"u{i % 2000}" for i in range(20_000)]})
    with pytest.raises(SlowFitWarning, match="1,999 columns"):
        s.ols(formula, table)
