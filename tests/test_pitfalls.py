"""Every awkward input through every public function that it can reach.

An awkward problem that has a tame twin must give the twin's numbers. One that has none must give a
result that prints, or a ``RegressionError``; never another exception or a warning from NumPy.
The data are simulated.
"""

import contextlib
import functools
import importlib
import inspect
import pickle
import warnings
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pytest

import solutions as s
from solutions.common.errors import RegressionError, RegressionWarning
from solutions.design.formula import quote

N = 36
PACKAGES = ("inference", "diagnostics", "remedies", "selection", "shrinkage", "multivariate")


def simulate():
    rng = np.random.default_rng(7)
    # Multiples of 1/64, so that adding a timestamp rounds nothing.
    x, z, e, f = np.round(64 * rng.normal(size=(4, N))) / 64
    g = rng.permutation(np.arange(N) % 3)
    y, v, w = 20 + 2 * x - z + g + x * (g == 1) + e, x + z + f, rng.uniform(0.5, 2, N)
    return pd.DataFrame(
        {"y": y, "v": v, "x": x, "z": z, "g": np.array([*"abc"])[g], "w": w}
    ).assign(c=np.arange(N) // 3)


DATA = simulate()


@dataclass(frozen=True)
class Problem:
    """A formula's right side, its data, and the way to fit it."""

    right: str = "{x} + {z} + {g}"
    data: pd.DataFrame = field(default_factory=DATA.copy)
    shared: dict = field(default_factory=dict)
    options: dict = field(default_factory=dict)
    renamed: dict = field(default_factory=dict)
    route: str = "formula"

    def name(self, column):
        return self.renamed.get(column, column)

    def spell(self, text):
        return text.format(**{column: quote(self.name(column)) for column in self.data})

    @functools.cached_property
    def table(self):
        return self.data.rename(columns=self.renamed)

    @functools.cached_property
    def new(self):
        return self.table.loc[self.data.x.notna() & (self.data.w > 0)].iloc[1:4, ::-1]

    def least_squares(self, right):
        formula, table = self.spell("{y} ~ " + right), self.table
        options = self.shared | self.options
        if self.route == "arrays":
            return s.ols_xy(table[[c for c in "xz" if c in right]], table.y, **options)
        if self.route == "chunks":
            return s.ols_chunks(formula, [table[:2], table[2:20], table[20:]], **options)
        if self.route == "moments":
            return s.ols_moments(formula, table[[*"yxz"]].mean(), table[[*"yxz"]].cov(), N)
        fit = s.ols(formula, table, **options)
        return {"pickle": thaw, "newey_west": s.newey_west}.get(self.route, lambda same: same)(fit)

    @functools.cached_property
    def fit(self):
        return self.least_squares(self.right)

    @functools.cached_property
    def smaller(self):
        return self.least_squares(self.fewer)

    @property
    def fewer(self):
        return "0 + {x}" if self.right.startswith("0") else "{x}"

    def several(self, right):
        options = self.shared | {k: v for k, v in self.options.items() if k == "aliased"}
        return s.multivariate_ols(self.spell("{y} + {v} ~ " + right), self.table, **options)

    @functools.cached_property
    def many(self):
        return self.several(self.right)

    def run(self, function, *arguments, **options):
        formula = self.spell("{y} ~ " + self.right)
        return function(formula, self.table, *arguments, **self.shared, **options)


def thaw(result):
    return pickle.loads(pickle.dumps(result))


def of_fit(name, *arguments, **options):
    return lambda p: getattr(s, name)(p.fit, *arguments, **options)


def of_table(name, *arguments, **options):
    return lambda p: p.run(getattr(s, name), *arguments, **options)


def banded(n):
    return 0.4 ** np.abs(np.subtract.outer(np.arange(n), np.arange(n)))


ALONE = """regression_anova simultaneous_intervals confidence_ellipsoid breusch_pagan white reset
condition_indices durbin_watson gvif vif mean_vif tolerance influence influence_cutoffs omnibus
influence_flags jarque_bera shapiro_wilk outlier_test box_cox fgls gls_ar1 huber newey_west criteria
holdout breusch_godfrey lack_of_fit"""
OF_FIT = {name: of_fit(name) for name in ALONE.split()} | {
    "ols": lambda p: p.fit,
    "predict": lambda p: p.fit.predict(p.new, "prediction", weights=1),
    **{f"anova {kind}": of_fit("anova", kind) for kind in (1, 2, 3)},
    **{
        f"bootstrap {kind}": of_fit("bootstrap", kind, 49) for kind in ("pairs", "wild", "residual")
    },
    "cross_validate": of_fit("cross_validate", 3),
    "compare": lambda p: s.compare(p.smaller, p.fit),
    "compare_models": lambda p: s.compare_models({"a": p.smaller, "b": p.fit}),
    "linear_hypothesis": lambda p: s.linear_hypothesis(p.fit, p.spell("{x} = 0")),
    "restricted_ols": lambda p: s.restricted_ols(p.fit, p.spell("{z} = 0")),
    "pairwise": lambda p: s.pairwise(p.fit, p.name("g")),
    "pairwise tukey": lambda p: s.pairwise(p.fit, p.name("g"), method="tukey"),
    "marginal_means": lambda p: s.marginal_means(p.fit, p.name("g")),
    "delta_method": lambda p: s.delta_method(p.fit, lambda b: b.iloc[-1] / b.iloc[-2:].sum()),
    "extrapolation": lambda p: s.extrapolation(p.fit, p.new),
    "simultaneous_predictions": lambda p: s.simultaneous_predictions(p.fit, p.new),
    "working_hotelling": lambda p: s.working_hotelling(p.fit, p.new),
    "added_variable": lambda p: s.added_variable(p.fit, p.name("z")),
    "partial_residuals": lambda p: s.partial_residuals(p.fit, p.name("z")),
    "fgls named": lambda p: s.fgls(p.fit, p.spell("{x}")),
    "gls": lambda p: s.gls(p.fit, banded(p.fit.nobs)),
}
OF_TABLE = {
    "ridge": of_table("ridge", 0.1),
    "lasso": of_table("lasso", 0.1),
    "elastic_net": of_table("elastic_net", 0.1, 0.5),
    "pcr": of_table("pcr", 1),
    "pls": of_table("pls", 1),
    **{f"{m}_path": of_table(f"{m}_path", [1, 0.1]) for m in ("ridge", "lasso", "elastic_net")},
    **{
        f"{m}_cv": of_table(f"{m}_cv", [1, 0.1], folds=3) for m in ("ridge", "lasso", "elastic_net")
    },
    **{f"{m}_cv": of_table(f"{m}_cv", folds=3) for m in ("pcr", "pls")},
    "best_subsets": of_table("best_subsets", progress=False),
    "stepwise": of_table("stepwise", progress=False),
    "bootstrap_selection": lambda p: s.bootstrap_selection(
        p.run(s.stepwise, direction="backward", progress=False), 2, progress=False
    ),
    "multivariate_ols": lambda p: p.many,
    **{f"manova {kind}": lambda p, kind=kind: s.manova(p.many, kind) for kind in (2, 3)},
    **{
        name: lambda p, name=name: getattr(s, name)(p.many)
        for name in ("sscp", "multivariate_criteria", "multivariate_diagnostics")
    },
    "residual_distances": lambda p: s.residual_distances(p.many),
    "multivariate_compare": lambda p: s.multivariate_compare(p.several(p.fewer), p.many),
    "multivariate_hypothesis": lambda p: s.multivariate_hypothesis(p.many, p.spell("{x} = 0")),
    "coefficient_region": lambda p: s.coefficient_region(p.many, p.spell("{x}")),
    "response_intervals": lambda p: s.response_intervals(p.many, p.new),
    "response_region": lambda p: s.response_region(p.many, p.new[:1]),
}
CALLS = OF_FIT | OF_TABLE


# Roots are not unique, and labels are not numbers.
NOT_COMPARED = ("effects_root", "cov_root", "has_rows", "row")


def parts(result, path=""):
    """Every number that a result offers, by where it was found."""
    if isinstance(result, pd.DataFrame):
        for j, name in enumerate(result.columns):
            yield from parts(result.iloc[:, j], f"{path}.{name}")
    elif isinstance(result, pd.Series | np.ndarray | float | int):
        if np.asarray(result).dtype.kind in "fiub":
            yield path, result
    elif not path and result is not None:
        for name in dir(result):
            if not name.startswith("_") and name not in NOT_COMPARED:
                with contextlib.suppress(RegressionError):
                    yield from parts(getattr(result, name), f".{name}")


def outcome(call, problem, *, printed=False):
    """The numbers of a call's result, or its ``RegressionError``."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", RegressionWarning)
        try:
            result = CALLS[call](problem)
        except RegressionError as error:
            return error
        if printed and not isinstance(result, pd.DataFrame):
            assert repr(result)
        return list(parts(thaw(result) if problem.route == "pickle" else result))


TWINS = {
    "sum": Problem("{x} + {z}"),
    "crossed": Problem("{x} * {g} + {z}"),
    "weighted": Problem(shared={"weights": "w"}),
    "robust": Problem("{x} + {z} * {g}", options={"cov_type": "HC3"}),
    "clustered": Problem(shared={"weights": "w"}, options={"cluster": "c", "cov_type": "CR3"}),
    "replicated": Problem("{x} + {g}", DATA.assign(x=DATA.x.round())),
    "origin": Problem("0 + {x} + {z} + {g}"),
}


@functools.cache
def expected(call, twin):
    return outcome(call, TWINS[twin])


def like(twin, **changes):
    return twin, replace(TWINS[twin], **changes)


def with_rows(**values):
    """The data with two more rows, which are to be left out, and one of them of a new level."""
    extra = DATA.iloc[:2].assign(g=["a", "only here"], y=1e6).assign(**values)
    return pd.concat([extra[:1], DATA, extra[1:]]).set_axis(range(-1, N + 1))


WILD = DATA.assign(x=DATA.x + 1.7e9, z=DATA.z * 2.0**-70)
ODD_NAMES = {"y": "收入（元）", "v": "class", "x": "x 1", "z": "partner.status", "g": "<b>`g`:$"}
TAKEN_NAMES = {"y": "C", "v": "fit", "x": "Sum", "z": "_col0_", "g": "log"}
NULLABLE = {"x": "Float64", "z": "float32", "y": object, "g": "category"}
PAIRS = pd.MultiIndex.from_product([[*"ab"], range(N // 2)])
SAME = {
    "timestamps, weighted": like("weighted", data=WILD),
    "timestamps, two-level labels": like("robust", data=WILD.set_axis(PAIRS)),
    "odd names": like("crossed", renamed=ODD_NAMES),
    "odd names, nullable sum": like("sum", renamed=ODD_NAMES, data=DATA.astype(NULLABLE)),
    "taken names, pickled": like("crossed", renamed=TAKEN_NAMES, route="pickle"),
    "missing values": like("origin", data=with_rows(x=np.nan).assign(unused=np.nan)),
    "zero weights, repeated labels": like(
        "weighted", data=with_rows(w=0.0).set_axis(["same"] * (N + 2))
    ),
    "aliased": like(
        "crossed",
        right="{x} * {g} + {z} + {twice}",
        data=DATA.assign(twice=85 + 5 * DATA.z),
        options={"aliased": "drop"},
    ),
    "timestamps, clustered": like("clustered", data=WILD.set_axis(PAIRS)),
    "timestamps, replicated": like("replicated", data=DATA.assign(x=DATA.x.round() + 1.7e9)),
    "zero weights, clustered, pickled": like(
        "clustered", data=with_rows(w=0.0, c=-1), route="pickle"
    ),
    "arrays": like("sum", route="arrays"),
    "moments": like("sum", route="moments"),
    "chunks": like("weighted", route="chunks"),
}

# What moves with a predictor's origin or units.
IN_UNITS = """params bse estimate se lower upper draws bias centre center x component
condition_indices confidence_ellipsoid coefficient_region"""


def comparable(case, call, path, values):
    """The numbers that the twins should share."""
    if case.startswith("timestamps"):
        words = {call, *path.split(".")}
        if words & set(IN_UNITS.split()) or "Intercept" in path:
            return np.empty(0)
        if isinstance(values, pd.Series):
            values = values.drop("Intercept", errors="ignore")
    return np.asarray(values, dtype=float)


def calls_for(problem):
    only_a_fit = problem.route not in ("formula", "pickle") or problem.options
    return OF_FIT if only_a_fit else CALLS


def differences(case, call):
    twin, problem = SAME[case]
    found, wanted = outcome(call, problem, printed=case == "odd names"), expected(call, twin)
    if isinstance(found, RegressionError):
        needs_rows = problem.route in ("chunks", "moments") and "needs the rows" in str(found)
        return [] if needs_rows or isinstance(wanted, RegressionError) else [str(found)]
    if problem.route in ("chunks", "moments"):
        offered = {path for path, _ in found if "press" not in path}
        found, wanted = ([part for part in each if part[0] in offered] for each in (found, wanted))
    faults = []
    for (path, ours), (theirs_path, theirs) in zip(found, wanted, strict=True):
        a, b = comparable(case, call, path, ours), comparable(case, call, theirs_path, theirs)
        if a.shape != b.shape or not np.allclose(a, b, rtol=1e-6, atol=1e-9, equal_nan=True):
            faults.append(path)
    return faults


@pytest.mark.parametrize("case", SAME)
def test_an_awkward_problem_gives_the_numbers_of_its_tame_twin(case):
    faults = {call: differences(case, call) for call in calls_for(SAME[case][1])}
    assert not {call: paths for call, paths in faults.items() if paths}


LONE = DATA.assign(g=["lone", *DATA.g[1:]])
DEGENERATE = {
    "intercept only": Problem("1"),
    "one column, no intercept": Problem("0 + {x}"),
    "perfect fit": Problem(data=DATA.assign(y=50 + 2 * DATA.x)),
    "constant response": Problem(data=DATA.assign(y=0.1)),
    "leverage 1": Problem(data=LONE.set_axis(PAIRS)),
    "leverage 1, HC3": Problem(data=LONE, options={"cov_type": "HC3"}),
    "one row": Problem("1", DATA[:1]),
    "no spare row": Problem("{x} + {z}", DATA[:3]),
    "one spare row": Problem("{x} + {z}", DATA[:4]),
    "two clusters": Problem(options={"cluster": np.arange(N) % 2}),
    "cluster dummies, CR3": Problem(options={"cluster": "g", "cov_type": "CR3"}),
    "clustered, perfect fit": Problem(data=DATA.assign(y=2 * DATA.x), options={"cluster": "c"}),
    "clustered, no spare row": Problem("{x} + {z}", DATA[:3], options={"cluster": "y"}),
    "Newey-West": Problem("{x} * {g} + {z}", route="newey_west"),
}


@pytest.mark.parametrize("case", DEGENERATE)
def test_a_degenerate_problem_gives_no_crash_and_no_stray_warning(case):
    problem = DEGENERATE[case]
    outcomes = {call: outcome(call, problem, printed=True) for call in calls_for(problem)}
    assert not isinstance(outcomes["ols"], RegressionError)


def test_every_public_function_is_in_the_cross_product():
    packages = [importlib.import_module(f"solutions.{name}") for name in PACKAGES]
    public = {n for m in packages for n in m.__all__ if inspect.isfunction(getattr(m, n))}
    assert public <= {call.split()[0] for call in CALLS}
